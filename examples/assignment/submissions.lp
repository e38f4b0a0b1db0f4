paper(p1; p2).
listedIn(tableaux,p1). listedIn(grounding,p2).

similar(ontologies,tableaux). similar(answerSets,grounding).
keywordFor(ontologies,logics). keywordFor(answerSets,programming).

expertIn(ada,logics). expertIn(ben,logics). expertIn(ben,programming). expertIn(cy,programming).
authorOf(cy,p2).
rivalOf(ada,ben).
