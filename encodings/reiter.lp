% Reiter's default logic (Reiter 1980). Each answer set is one extension: the ontology with the conclusions of the
% defaults that are applied.
%
% Nothing is guessed. In a strong answer set no conclusion supports its own prerequisite, and `not` is judged
% against the finished set, just as a justification is judged against the finished extension.

%% ready
% A default is ready where the extension entails its prerequisite.
$ready :- $prerequisite.

%% blocked
% It is blocked where the extension contradicts one of its justifications.
$blocked :- $ready, DL[$assumed; $refutation]($terms).

%% applied
% Everywhere else it is applied.
$applied :- $ready$unless_blocked.

%% conclusion
% The conclusions that make up the extension.
$concluded :- $applied.
