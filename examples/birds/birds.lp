% Birds fly by default: a rule that OWL cannot state, since it has exceptions.
#ontology "birds.omn".

% A bird flies unless it is known not to.
flies(X) :- DL[Bird](X), not grounded(X).

% It is known not to if the ontology, told who flies, says so.
grounded(X) :- DL[Flier += flies; not Flier](X).
