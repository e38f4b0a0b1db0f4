% Repairs (Lembo, Lenzerini, Rosati, Ruzzi and Savo 2010). Each answer set is a maximal set of assertions that is
% consistent with the other axioms.
%
% Only the assertions that may have a part in a clash are decided here. All others stay in the ontology.

%% assertion
% The assertions that are in doubt, by their terms.
$doubted.

%% kept
% One is kept unless it is dropped.
$kept :- $doubted, not dropped(Text).

%% refuted
% It is dropped where those that are kept contradict it, which makes the repair maximal.
dropped(Text) :- $doubted, DL[$assumed; $refutation]($terms).

%% refuted list
% A list of individuals is contradicted as a whole.
dropped($text) :- DL[$assumed; Nothing].
