//! The Rust API.

use std::ops::ControlFlow;

use owlingo::{Answer, Cancel, Consequences, Error, Ontology, Program, Semantics, Solver, Term};

use crate::support::{Folder, ontology, sorted};

/// Has no answer set, and takes for ever to show that.
const PIGEONS: &str = "1 { in(P,1..15) } 1 :- P = 1..16, hard. :- in(P,H), in(Q,H), P < Q.";

fn solver(text: &str) -> Solver {
    Solver::new(Program::new().text("p.lp", text).unwrap())
}

fn lines(solver: Solver) -> Vec<String> {
    sorted(solver.answers().map(|answer| sorted(answer.unwrap().atoms().iter().map(Term::to_string)).join(" ")))
}

#[test]
fn one_loaded_ontology_serves_many_threads_without_its_file() {
    let folder = Folder::with(&[
        ("o.ofn", &ontology("SubClassOf(:Penguin :Bird)")),
        ("p.lp", "bird(X) :- DL[Penguin += p; Bird](X)."),
    ]);
    let birds = Ontology::load(folder.path().join("o.ofn")).unwrap();
    let rules = Program::new().file(folder.path().join("p.lp")).unwrap();
    drop(folder);
    let threads = [0, 1, 2, 3].map(|number| {
        let (birds, rules) = (birds.clone(), rules.clone());
        let numbers = 5000 * number..5000 * (number + 1);
        let expected = sorted(numbers.clone().map(|number| format!("bird({number})"))).join(" ");
        // So many facts make the groundings overlap.
        let mut facts = numbers.map(|number| Term::function("p", [Term::number(number)]).unwrap());
        let program = facts.try_fold(rules, Program::fact).unwrap();
        std::thread::spawn(move || assert_eq!(lines(Solver::new(program).ontology(&birds).show("bird/1")), [expected]))
    });
    threads.into_iter().for_each(|thread| thread.join().unwrap());
}

#[test]
fn facts_come_back_as_they_went_in() {
    let text = Term::string("a \"b\". \\ \n\r % é").unwrap();
    let tuple = Term::function("", [Term::number(i32::MIN)]).unwrap();
    let fact = Term::function("-p", [text, tuple, Term::constant("-c").unwrap()]).unwrap();
    let answer = Solver::new(Program::new().fact(fact).unwrap()).answers().next().unwrap().unwrap();
    assert_eq!(answer.atoms(), [fact]);
    assert_eq!((fact.name(), fact.is_negated(), fact.arguments().len()), (Some("p"), true, 3));
    assert_eq!(
        (text.as_string().map(str::len), tuple.arguments().next().unwrap().as_number()),
        (Some(16), Some(i32::MIN))
    );
    assert!(["P", "not", "a. b", "-"].iter().all(|name| Term::constant(name).is_err()) && Term::string("\0").is_err());
    assert!([text, tuple].iter().all(|&term| Program::new().fact(term).is_err()));
}

#[test]
fn options_reach_the_solver() {
    let choice =
        || solver("#const n = 1. 1 { p(1..n) } 1. q.").constant("n", Term::number(3)).constant("n", Term::number(2));
    assert_eq!(lines(choice()).len(), 1);
    assert_eq!(lines(choice().models(0).threads(2)), ["p(1) q", "p(2) q"]);
    assert_eq!(lines(choice().consequences(Consequences::Cautious)), ["q"]);
    assert_eq!(lines(choice().query("p(X)")), [""]);
    assert_eq!(lines(choice().consequences(Consequences::Brave).query("p(X)")), ["answer(1) answer(2)"]);
    let model: Answer = solver("a :- not a. b.").semantics(Semantics::WellFounded).answers().next().unwrap().unwrap();
    assert_eq!((model.to_string(), model.undefined()), ("b".to_owned(), &[Term::constant("a").unwrap()][..]));
}

#[test]
fn errors_and_warnings_have_places() {
    let Err(Error::Input(fault)) = Program::new().text("p.lp", "a.\nb :- .c") else { panic!("a syntax error") };
    assert_eq!(fault.place().map(|place| (place.file(), place.line())), Some(("p.lp", Some(2))));
    let mut unsafe_rule = solver("p(X).").answers();
    assert!(matches!(unsafe_rule.next(), Some(Err(Error::Input(_)))) && unsafe_rule.next().is_none());
    let mut none = solver("#class A. :- not DL[A += p; A](x).").answers();
    assert!(none.next().is_none());
    let outcome = none.outcome().unwrap();
    assert_eq!((outcome.answers(), outcome.is_exhausted(), outcome.warnings().len()), (0, true, 1));
}

#[test]
fn a_solve_stops_by_break_by_drop_and_by_flag() {
    let outcome = solver("{ p(1..60) }.").models(0).solve(|_| ControlFlow::Break(())).unwrap();
    assert_eq!((outcome.answers(), outcome.is_exhausted()), (1, false));

    let cancel = Cancel::default();
    let endless = || solver(&format!("{{ hard }}. {PIGEONS}")).models(0).cancel(&cancel);
    assert!(endless().answers().next().unwrap().is_ok());
    assert_eq!(solver("{ p(1..60) }.").models(0).answers().take(100).count(), 100);
    assert!(!cancel.is_cancelled());

    let cancelled = endless().solve(|_| {
        cancel.cancel();
        ControlFlow::Continue(())
    });
    assert!(matches!(cancelled, Err(Error::Cancelled)));
}

#[test]
fn deep_nesting_needs_no_large_stack_of_the_caller() {
    let class = format!("{}:A{}", "ObjectSomeValuesFrom(:r ".repeat(900), ")".repeat(900));
    let deep = Ontology::builder().text("o.ofn", ontology(&format!("ClassAssertion({class} :a)"))).load().unwrap();
    let rules =
        solver(&format!("p(X) :- DL[r some Thing](X), X != {}0{}.", "f(".repeat(900), ")".repeat(900))).ontology(&deep);
    assert_eq!((lines(rules.clone()), lines(rules)), (vec!["p(a)".to_owned()], vec!["p(a)".to_owned()]));
}
