{ a(1..3) }. :- not a(1), not a(2).
#minimize { X@2,a : a(X); 1 }.
#maximise { 1@1,X : a(X), X > 1 }.
:~ a(3), not a(1). [-2@2, x]
:~ . [1]
