% Configures the cheapest workstation. The catalogue and its compatibility rules are in the ontology.
#ontology "catalogue.omn".
#unique_names.

% Any component may go into the order.
{ part(order,C) } :- DL[Component](C).

% The order must not contradict the ontology, and must be what the customer wants.
:- DL[hasPart += part; Nothing].
:- not DL[hasPart += part; Workstation](order).

% OWL cannot demand that a part be listed, since it may exist unmentioned. A rule can.
:- DL[hasPart += part; Hot](order), not DL[hasPart += part; hasPart some Cooler](order).

#minimize { Euros,C : part(order,C), DL[price](C,Euros) }.

#show C : part(order,C).
#show.
