//! The language, construct by construct.

use crate::support::solve;

#[test]
fn a_default_gives_way_to_the_ontology() {
    let axioms = "SubClassOf(:Penguin :Bird) DisjointClasses(:Penguin :Flier) ClassAssertion(:Bird :tweety) ClassAssertion(:Penguin :tux)";
    let program = "flies(X) :- DL[Bird](X), not walks(X). walks(X) :- DL[Flier += flies; not Flier](X).";
    assert_eq!(solve(axioms, program, &[]).answer_sets(), ["flies(tweety) walks(tux)"]);
}
