% The extended closed-world assumption (Gelfond, Przymusinska and Przymusinski 1989), which is circumscription.
% Each answer set is a model in which no atom of a minimised name can be given up, unless a fixed name changes.
%
% First the fixed names that bear on the minimised ones are guessed. Then the minimised ones are made as small as
% that allows. Last, the questions that this leaves open are guessed.

%% minimal
% An atom of a minimised name is false unless the falsity of the others, with the fixed names, forces it.
$absent :- $range, not $forced, not DL[$name]($terms).
$forced :- $range, not DL[$name]($terms), DL[$assumed; $name]($terms).
