n(1..2).
a | b; c, d.
e(X) : n(X), X > 0; f :- a.
g :- b. b :- g. g; b :- c.
not a; -h :- f. h :- not -h. -h :- not h.
not not c :- d. #false :- c, d. 1 < 2 :- a. i :- .
