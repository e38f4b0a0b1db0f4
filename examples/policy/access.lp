% An access policy with shared predicates: rules conclude about the ontology, and the ontology about the rules.
#ontology "staff.omn".
#share admin/1 as Admin.
#share auditor/1 as Auditor.
#share privileged/1 as Privileged.
#share mustUseToken/1 as MustUseToken.

onCall(ana; raj).
suspended(raj).

% Whoever is on call is an administrator, unless suspended. The ontology then makes them privileged.
admin(X) :- onCall(X), not suspended(X).

% Kim is privileged, so an administrator or an auditor, and no contractor administers: the ontology derives the rest.
mayRead(X,logs) :- auditor(X).
mayRead(X,wiki) :- DL[Employee and not Privileged](X).

#show admin/1.
#show auditor/1.
#show mustUseToken/1.
#show mayRead/2.
