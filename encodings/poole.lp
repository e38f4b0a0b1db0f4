% Poole's scenarios (Poole 1988). Each answer set is a maximal set of conclusions that is consistent with the
% ontology, taken from the defaults whose prerequisites follow from the ontology alone.

%% ready
% A default is ready where the ontology entails its prerequisite.
$ready :- $prerequisite.

%% blocked
% It is blocked where the scenario contradicts its conclusion.
$blocked :- $ready, DL[$assumed; $refutation]($terms).

%% applied
% Everywhere else it is applied, which makes the scenario maximal.
$applied :- $ready$unless_blocked.

%% conclusion
% The scenario.
$concluded :- $applied.
