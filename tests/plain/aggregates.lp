item(1..4).
1 { pick(X) : item(X), X != 2; extra } 2.
2 <= #sum { X,a : mark(X) : item(X); 0 : spare } <= 3 :- extra.
{ } :- extra. #count { } 0.
total(S) :- S = #sum { X : pick(X); -1 : extra }.
plus :- #sum+ { X-3 : pick(X) } > 0.
least(M) :- #min { X : pick(X) } = M. most :- 4 #max { X : pick(X) }.
few :- not 2 { pick(_); not extra : item(1) }. none :- #count { : extra; 1 } = 1.
all :- pick(X) : item(X), X > 2; not extra. empty :- extra : ; item(1).
:- #false : not few; plus.
