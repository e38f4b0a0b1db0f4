#!shebang lines are comments
%* block %* nested *% % a line comment hides this *%
   comment *%
#const n = 3. [default]
#const name = f(n, "x").
p(1..n; 0x1F; 0o17; 0b101; -2147483648; #inf; #sup; #infimum).
q(name; (); (1,); (1,2,); (a;b,c); g(); -h(1); "a\"b\\c\nd"; "% no comment"; _a'; 'b).
r(X+1, X*2-1, X**2, X/2, X\2, X&1, X?2, X^3, ~X, |X-5|, -X) :- X = 1..2.
s(|1;-2|). -t(1,2;3). u(X) :- p(X+1), X < 3, X > 0.
v(X) :- 1 <= X < n. w :- 1 != 2, 1 <> 3, 2 == 2, not 1 > 2. x(DL) :- s(DL), not not w, #true.
y(Y) :- q((Y,_)). z :- not q(f(_,_,_)).
