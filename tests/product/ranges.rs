//! Which terms a variable takes, and how they come back.

use crate::support::{Folder, ontology, solve};

const NAMES: &str =
    "Declaration(Class(:A)) Declaration(Class(:B)) Declaration(Class(:C)) Declaration(NamedIndividual(:a))";

#[test]
fn a_variable_takes_what_any_of_its_positive_dl_atoms_feeds() {
    let axioms = format!("{NAMES} SubClassOf(owl:Thing :A)");
    for body in ["DL[B += p; A](X), DL[C += q; A](X)", "DL[C += q; A](X), DL[A](X), DL[B += p; A](X)"] {
        let found = solve(&axioms, &format!("p(1). {{ q(2) }}. x(X) :- {body}. #show x/1."), &[]).answer_sets();
        assert_eq!(found, ["x(1) x(2) x(a)", "x(1) x(a)"]);
    }
    let values =
        "Declaration(DataProperty(:d)) Declaration(NamedIndividual(:a)) SubClassOf(owl:Thing DataMaxCardinality(0 :d))";
    let program = "p(a,7). x(V) :- DL[not d](a,V), DL[d -= p; not d](a,V). #show x/1.";
    assert_eq!(solve(values, program, &[]).answer_sets(), ["x(7)"]);
}

#[test]
fn what_clingo_binds_is_simply_asked_about() {
    for binder in
        ["N = 2, 0 < X <= N", "0 < 2*X < 5", "not X > 2, not X < 1", "0 < X < Y, Y <= 3", "n(X+1)", "X < 2..3, X > 0"]
    {
        let program = format!("n(2..3). x(X) :- {binder}, not DL[B](X). #show x/1.");
        assert_eq!(solve(NAMES, &program, &[]).answer_sets(), ["x(1) x(2)"], "{binder}");
        let shared = format!("#share s/1 as A. n(2..3). x(X) :- {binder}, DL[not A](X). #show x/1.");
        assert_eq!(solve(NAMES, &shared, &[]).answer_sets(), ["x(1) x(2)"], "{binder}");
    }
}

#[test]
fn a_query_keeps_the_universe_that_shown_terms_make() {
    let program = "colour(red). thing(X) :- DL[Thing](X). #show f(X) : colour(X), DL[A](X).";
    assert_eq!(solve(NAMES, program, &["--query", "thing(X)"]).answer_sets(), ["answer(a) answer(red)"]);
}

#[test]
fn a_comment_makes_no_individual_known() {
    for program in ["% \"Zed\"\nq(X) :- DL[{Zed}](X).", "q(X) :- DL[{Zed} %* \"Zed\" *% or A](X)."] {
        solve(NAMES, program, &[]).assert_refused(&["unknown individual `Zed`"]);
    }
    assert_eq!(solve(NAMES, "n(\"Zed\"). q(X) :- DL[{Zed}](X). #show q/1.", &[]).answer_sets(), ["q(\"Zed\")"]);
}

#[test]
fn a_constant_renames_no_counted_atom() {
    let program = "#const n = 1. #const m = 1. n. m. x :- 3 { n; m; DL[Thing](a) }.";
    assert_eq!(solve(NAMES, program, &[]).answer_sets(), ["m n x"]);
}

#[test]
fn both_spellings_come_back_wherever_they_stand() {
    let run = solve(NAMES, "u(a). v(\"a\"). x(X) :- DL[Thing](X). #show x/1.", &[]);
    assert_eq!(run.answer_sets(), ["x(\"a\") x(a)"]);
    assert!(run.stderr.contains("two spellings"));
}

#[test]
fn iris_leave_a_string_value_alone_through_any_number_of_rules() {
    let axioms = "DataPropertyAssertion(:name :Ann \"Bob\") ObjectPropertyAssertion(:knows :Bob :Ann)";
    let program = "v(X,Y) :- DL[name](X,Y). v(X,Y) :- DL[knows](X,Y). w(Y) :- v(_,Y). #show w/1.";
    assert_eq!(solve(axioms, program, &["--iris"]).answer_sets(), ["w(\"<http://example.org/o#Ann>\") w(\"Bob\")"]);
}

#[test]
fn an_input_feeds_the_values_in_its_class_expression() {
    let rule = "Declaration(Class(:Adult)) Declaration(DataProperty(:age)) FunctionalDataProperty(:age) \
        DLSafeRule(Body(DataPropertyAtom(:age Variable(:x) Variable(:v)) DataRangeAtom(DatatypeRestriction(xsd:integer \
        xsd:minInclusive \"18\"^^xsd:integer) Variable(:v))) Head(ClassAtom(:Adult Variable(:x))))";
    let inputs = "age value 30 += old, age value 7 += young";
    let program =
        format!("1 {{ old(a); young(a) }} 1. is(V) :- DL[{inputs}; age](a,V). adult :- DL[{inputs}; Adult](a).");
    for engine in ["auto", "tableau"] {
        assert_eq!(
            solve(rule, &program, &["--engine", engine]).answer_sets(),
            ["adult is(30) old(a)", "is(7) young(a)"]
        );
    }
}

#[test]
fn a_fixed_property_may_have_values_that_nothing_mentions() {
    let axioms = "Declaration(NamedIndividual(:a)) SubDataPropertyOf(:age :years) SubClassOf(DataSomeValuesFrom(:years \
        DatatypeRestriction(xsd:integer xsd:minExclusive \"17\"^^xsd:integer)) :Adult)";
    let folder = Folder::with(&[("o.ofn", &ontology(axioms))]);
    let run = folder.run_all(&[
        "run",
        "ecwa",
        "-o",
        "o.ofn",
        "--minimize",
        "Adult",
        "--vary",
        "years",
        "--ask",
        "Adult",
        "--brave",
    ]);
    assert_eq!(run.answer_sets(), ["holds(\"Adult\",a)"]);
}

#[test]
fn a_long_chain_of_dl_atoms_joins() {
    let body: Vec<_> = (0..300).map(|index| format!("DL[r += e; r](X{index},X{})", index + 1)).collect();
    let program = format!("{{ e(a,a) }}. x :- {}.", body.join(", "));
    assert_eq!(solve("Declaration(ObjectProperty(:r))", &program, &[]).answer_sets(), ["", "e(a,a) x"]);
}
