//! Sessions, `owlingo configure`, and optimisation by strategies in turn.

mod command;
mod enumeration;
mod optimum;
mod session;

use owlingo::{Program, Solver};

const PARTS: &str = "ClassAssertion(:Motor :motor) ClassAssertion(:Rim :rim) ClassAssertion(:Brake :disc)
ClassAssertion(:Part :bell) SubClassOf(:Rim :Brake) SubClassOf(:Brake :Part) SubClassOf(:Motor :Part)
DisjointClasses(ObjectSomeValuesFrom(:has :Motor) ObjectSomeValuesFrom(:has :Rim))";

const BIKE: &str = "{ part(P) } :- DL[Part](P).
has(bike,P) :- part(P).
:- DL[has += has; Nothing].
:- not DL[has += has; has some Brake](bike).
price(motor,400). price(rim,19.5). price(disc,60). price(bell,5).
#minimize { E,P : part(P), price(P,E) }.
#external night. :- night, not part(bell).
#show part/1.";

/// Takes for ever to show that `hard` has no answer set.
const PIGEONS: &str = "1 { in(P,1..15) } 1 :- P = 1..16, hard. :- in(P,H), in(Q,H), P < Q.";

fn solver(text: &str) -> Solver {
    Solver::new(Program::new().text("p.lp", text).unwrap())
}
