% The closed-world assumption (Reiter 1978): an atom of a closed name is false unless the ontology entails it.
% There is one answer set if these assumptions are consistent, and none otherwise.
%
% The ontology is told of an assumption only where a case distinction or a question can depend on it.

%% closure
% What is not entailed is assumed false.
$absent :- $range, not DL[$name]($terms).

%% pair
% Of a closed property, the pairs that some model would use although they are not entailed.
$absent.
