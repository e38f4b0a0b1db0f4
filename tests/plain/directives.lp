#defined unused/1.
#external x(1..2). [true]
#external y : x(1). [free]
#external z.
{ a; b; -c } :- not z, not unused(1).
#heuristic a : b. [1@2, level]
#project a/0. #project b : a.
#edge (1,2; 3,4) : a.
#edge (2,1) : b.
#show a/0. #show -c/0. #show y/0.
#show both(X) : x(X), b. #show 7. #show (a,"b") : a.
#program step(t).
never(t). #show hidden : a.
#program base.
:- y, -c.
