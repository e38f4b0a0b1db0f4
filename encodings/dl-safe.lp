% DL-safe rules (Motik, Sattler and Studer 2005). The rules are first-order implications, and each answer set
% stands for the models of rules and ontology that agree on the atoms that are guessed or derived here.
%
% An atom of the ontology is guessed only if it is asked about, or if a rule depends on it and it can hold by
% cases. Any other holds just where it is entailed.

%% relevant
% The atoms that must be decided.
$relevant :- $condition.

%% rule
$head :- $body.

%% fact
$head.

%% free
% Nothing but the rules limits a predicate that the ontology lacks.
$true :- $range, not $false.
$false :- $range, not $true.

%% equals
% What holds of an individual holds under each of its names.
$renamed :- $atom, $same.

%% individual
% The individuals that only the rules name.
$individual.

%% individuals
$individual :- DL[Thing](X).
