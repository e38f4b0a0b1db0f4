% The parts that several encodings share.
%
% A template is made of sections, each of which starts with a line `%% name`. Its rules are written once for each
% default, name or question, with atoms and class expressions in place of the words that start with `$`; its
% comments are written the first time only.

%% consistent
% The ontology must have a model together with all that is assumed.
:- DL[$assumed; Nothing].

%% guess
% Where a model is free to go either way, try both.
$true :- $range, not $false.
$false :- $range, not $true, not DL[$name]($terms).

%% answer
% The questions.
$holds :- $condition.

%% entailed answer
% The questions, put to the ontology with all that is assumed.
$holds :- DL[$assumed; $question]($terms).

%% member
% The domain is closed and these names are decided, so rules can evaluate the question part by part.
$member :- $condition.

%% value
% The data values that are spoken of.
$value.

%% declaration
#defined $predicate.

%% show
% Only the answers are shown.
#show $predicate. #defined $predicate.

%% link role
% A class expression speaks of one individual. This new property leads from it to the others in a justification.
#role $role.

%% link
$link :- $ready.

%% maybe blocked
% A stand-in, to find the instances of a justification that has to be written out.
{ $blocked } :- $ready.
