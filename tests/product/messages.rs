//! Messages name the real cause, and a remedy that works.

use crate::support::{Folder, Run, ontology};

fn run(axioms: &str, program: &str, arguments: &[&str]) -> Run {
    Folder::with(&[("o.ofn", &ontology(axioms)), ("p.lp", program)]).run(arguments)
}

fn warnings(axioms: &str, program: &str, options: &[&str]) -> String {
    run(axioms, program, &[&["solve", "p.lp", "-o", "o.ofn"], options].concat()).stderr
}

#[test]
fn an_assumption_that_makes_the_ontology_inconsistent_is_blamed() {
    let lonely = "SubClassOf(:Plan ObjectSomeValuesFrom(:owner ObjectComplementOf(:Plan))) ClassAssertion(:Plan :p)";
    let both = ["--closed-domain", "--unique-names"];
    let closed = warnings(lonely, "a :- DL[Plan](p).", &both);
    assert!(closed.contains("in a closed domain, so") && closed.contains("explain --closed-domain"), "{closed}");
    let unique = run("SameIndividual(:a :b)", "#unique_names.", &["check", "p.lp", "-o", "o.ofn"]).stderr;
    assert!(unique.contains("under unique names, so") && unique.contains("explain --unique-names"), "{unique}");
    let itself = warnings("ClassAssertion(owl:Nothing :a)", "a :- DL[Thing](a).", &both);
    assert!(itself.contains("is inconsistent, so") && !itself.contains("--"), "{itself}");
}

#[test]
fn a_variable_that_is_spelled_as_an_individual_is_warned_of() {
    let people = "ClassAssertion(:Senior :Ada) ClassAssertion(:Person :Bob) ClassAssertion(:Person :X)";
    for slip in
        ["ok :- DL[Senior](Bob).", "ok :- DL[Senior](Bob), DL[Person](Bob).", "s(X) :- DL[Senior](X). :- s(Bob)."]
    {
        assert!(warnings(people, slip, &[]).contains("write `\"Bob\"`"), "{slip}");
    }
    for meant in ["s(Bob) :- DL[Senior](Bob).", "ok :- DL[Senior](X), DL[Person](X).", "ok :- DL[Senior](Who)."] {
        assert_eq!(warnings(people, meant, &[]), "");
    }
    run(people, "", &["explain", "-o", "o.ofn", "--atom", "DL[Senior](Ada)"]).assert_refused(&["in quotes"]);
    assert!(warnings(people, "senior(Bob).", &[]).contains("write `\"Bob\"`"));
}

#[test]
fn an_unknown_name_may_be_a_variable_or_want_an_ontology() {
    for program in ["t(X,C) :- DL[C](X).", "r(C). t(X) :- r(C), DL[C some A](X).", "t(X,C) :- DL[C += p; A](X)."] {
        run("ClassAssertion(:A :a)", program, &["solve", "p.lp", "-o", "o.ofn"])
            .assert_refused(&["variable `C`", "p.lp:1"]);
    }
    for query in ["r min N", "age some xsd:integer[> N]"] {
        let axioms = "Declaration(ObjectProperty(:r)) Declaration(DataProperty(:age))";
        run(axioms, &format!("t(X) :- DL[{query}](X), N = 1."), &["solve", "p.lp", "-o", "o.ofn"])
            .assert_refused(&["variable cannot stand inside"]);
    }
    run("", "", &["run", "cwa", "--ask", "Brake"]).assert_refused(&["no ontology", "-o FILE"]);
    for program in ["b(X) :- DL[Brake](X).", "b(X) :- DL[has](X,_).", "b(X) :- DL[ex:Brake](X)."] {
        run("", program, &["solve", "p.lp"]).assert_refused(&["no ontology", "-o FILE"]);
    }
}

#[test]
fn an_ontology_in_the_place_of_a_program_is_recognised() {
    for command in ["check", "solve", "explain", "configure"] {
        run("ClassAssertion(:A :a)", "", &[command, "o.ofn"]).assert_refused(&["`-o o.ofn`"]);
    }
}

#[test]
fn a_closed_world_says_what_it_cannot_rule_out() {
    let axioms = "ClassAssertion(:Employee :bob) ObjectPropertyAssertion(:boss :ann :bob) DataPropertyAssertion(:age :ann \"7\")";
    let asked = |ask, options: &[&str]| {
        run(axioms, "", &[&["run", "cwa", "-o", "o.ofn", "--ask", ask], options].concat()).stderr
    };
    for ask in ["Employee and not (boss some Thing)", "boss only Employee", "boss max 1", "not (boss min 1)"] {
        assert!(asked(ask, &[]).contains("--closed-domain"), "{ask}");
        assert!(!asked(ask, &["--closed-domain"]).contains("--closed-domain"), "{ask}");
    }
    assert!(asked("age max 0", &["--closed-domain"]).contains("not DL[age](X,_)"));
    assert_eq!(asked("boss some (not Employee)", &[]) + &asked("boss only Employee", &["--close", "Employee"]), "");
}

#[test]
fn the_hint_on_an_empty_class_leads_to_its_axioms() {
    let axioms = "DisjointClasses(:Bird :Fish) SubClassOf(:Duck ObjectIntersectionOf(:Bird :Fish))";
    let hints = run(axioms, "a(X) :- DL[Bird and Fish](X).", &["check", "p.lp", "-o", "o.ofn"]).stderr;
    let atoms: Vec<_> = hints.split('\'').skip(1).step_by(2).collect();
    assert_eq!(atoms.len(), 2, "{hints}");
    for atom in atoms {
        assert!(run(axioms, "", &["explain", "-o", "o.ofn", "--atom", atom]).stdout.contains("Bird DisjointWith Fish"));
    }
}

#[test]
fn an_input_is_not_idle_just_because_the_data_have_no_exception_yet() {
    let axioms = "DisjointClasses(:Penguin :Flier) ClassAssertion(:Bird :robin)";
    let program = "flies(X) :- DL[Bird](X), not walks(X). walks(X) :- DL[Flier += flies; not Flier](X).";
    assert_eq!(warnings(axioms, program, &[]), "");
}
