#theory lines {
    term { + : 1, binary, left; - : 2, unary; .. : 0, binary, left };
    &sum/0 : term, {<=, =, .=, <;}, term, any;
    &note/1 : term, directive
}.
{ p(1..2) }.
&sum { X + -1, (a,b), [c], {d} : p(X), X > 0; 1 .. 2 } <= 3 :- p(1).
q :- &sum { 1 } = 2, p(2).
r :- &sum { 1 } .= 2; &sum { 2 } <; 1 .. 3; p(2).
&note(1) { a }.
