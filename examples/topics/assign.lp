% Gives each paper the cheapest reviewer whose topic includes the paper's own.
#ontology "topics.ttl".
#table reviewer(name, topic, fee) from "reviewers.csv".

knows(R,Class) :- reviewer(R,Topic,_), DL[rdfs:label](Class,Topic).
fits(R,P) :- knows(R,Class), DL[rdf:type](P,Class).

1 { assigned(Reviewer,Paper) : fits(Reviewer,Paper) } 1 :- DL[Paper](Paper).
#minimize { Fee,P : assigned(R,P), reviewer(R,_,Fee) }.

#show assigned/2.
#export reviews += assigned.
