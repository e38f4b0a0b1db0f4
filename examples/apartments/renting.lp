% Which apartment to rent, in SWORL: OWL axioms and rules in one stratified program, above a layer of data.
% The problem is that of Cao, Nguyen and Szałas, "WORL: a nonmonotonic rule language for the semantic web", section 4.1.
#layer "listings.lp".
#rules "wishes.omn".

% Carlos pays 300 for 45 square metres in the centre and 250 elsewhere, 5 for each further one, and 2 for each of garden.
base(X,300) :- apartment(X), central(X).
base(X,250) :- apartment(X), not central(X).
gardenSize(X,G) :- garden(X,G).
gardenSize(X,0) :- apartment(X), not withGarden(X).
offer(X, B + 5*(S-45) + 2*G) :- base(X,B), hasSize(X,S), gardenSize(X,G).
excluded(X) :- offer(X,O), hasPrice(X,P), O < P.

% What takes a comparison between two apartments is a rule; the axioms draw the conclusions.
dearer(X) :- acceptable(X), acceptable(Y), hasPrice(X,P), hasPrice(Y,Q), Q < P.
barer(X) :- cheapest(X), cheapest(Y), withGarden(Y), not withGarden(X).
smaller(X) :- greenest(X), greenest(Y), hasSize(X,S), hasSize(Y,T), S < T.

#show acceptable/1.
#show mayRent/1.
