% Assigns reviewers to papers. The ontology knows who is competent, and when a paper is covered.
#ontology "conference.omn".
#unique_names.

% The submissions are not in the ontology. `+=` tells it their keywords, and it infers their areas.
keyword(p1,tableaux).  keyword(p2,grounding).  keyword(p2,datalog).
paper(P) :- keyword(P,_).
area(P,A) :- paper(P), DL[hasKeyword += keyword; inArea](P,A).

conflict(ada,p2).

{ assign(P,R) } :- area(P,A), DL[expertIn](R,A), not conflict(R,P).

% Two reviewers cover a paper although the rank of neither is known: the ontology reasons by cases.
:- paper(P), not DL[reviewedBy += assign; Covered](P).

% Nobody reviews more than one paper.
:- DL[Reviewer](R), 2 { assign(P,R) }.

#show assign/2.
