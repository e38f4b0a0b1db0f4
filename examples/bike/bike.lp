% Configures a bike, click by click. The ontology has the parts, their prices and what goes together.
#ontology "parts.omn".

1 { frame(P) : DL[Frame](P) } 1.
1 { brakes(P) : DL[Brake](P) } 1.
1 { gears(P) : DL[Gears](P) } 1.
{ extra(P) : DL[Extra](P) }.

has(bike,P) :- frame(P).
has(bike,P) :- brakes(P).
has(bike,P) :- gears(P).
has(bike,P) :- extra(P).

% The bike must not contradict the ontology.
:- DL[has += has; Nothing].
% A bike with a motor needs lights.
:- DL[has += has; Electric](bike), not extra(lights).

#minimize { Euros,P : has(bike,P), DL[price](P,Euros) }.
#show frame/1. #show brakes/1. #show gears/1. #show extra/1.
