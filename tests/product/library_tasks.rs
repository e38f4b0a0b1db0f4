//! All that the command line does beside solving, done from Rust.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use owlingo::{Consequences, Encoding, Event, Files, NodeKind, Phase, Program, Question, Solver, Theory};

const BIRDS: &str = "Class: Flier Class: Bird Class: Penguin SubClassOf: Bird, not Flier \
    Individual: tweety Types: Bird Individual: tux Types: Penguin";

fn solver(rules: &str) -> Solver {
    let mut files = Files::sealed();
    files.hold("birds.omn", BIRDS);
    files.hold("birds.df", "[Bird(X); Flier(X)]/[Flier(X)]");
    Solver::new(Program::with_files(files).text("p.lp", rules).unwrap()).ontology_file("birds.omn")
}

fn answers(solver: Solver) -> Vec<String> {
    solver.answers().map(|answer| answer.unwrap().to_string()).collect()
}

#[test]
fn an_explanation_reaches_the_axioms() {
    let explanation = solver("bird(X) :- DL[Bird](X).").explain(Question::default().atom("bird(tux)")).unwrap();
    let axioms = explanation.nodes.iter().filter(|node| node.kind == NodeKind::Axiom);
    assert_eq!((explanation.verdict, axioms.count()), ("true", 2));
}

#[test]
fn a_check_counts_and_warns() {
    let report = solver("q :- DL[Bird += lost; Bird](tux).").check().unwrap();
    assert_eq!((report.ontologies[0].classes, report.program.unwrap().dl_atoms), (3, 1));
    assert!(report.warnings[0].message().contains("`lost/1`"));
}

#[test]
fn an_encoding_has_the_answers_of_its_core_program() {
    let reiter = solver("").encoding(Encoding::Reiter { defaults: vec!["birds.df".into()] }).ask("Flier");
    assert_eq!(answers(reiter.clone().consequences(Consequences::Cautious)), [r#"holds("Flier",tweety)"#]);
    assert_eq!(answers(solver(&reiter.core_program().unwrap())), [r#"holds("Flier",tweety)"#]);
    assert!(solver("").ask("Flier").core_program().is_err());
}

#[test]
fn a_theory_is_expanded_over_facts() {
    let structure = Program::new().text("s.lp", "start(a). edge(b,a). edge(c,d).").unwrap();
    let theory = Theory::new("t.dlid", "Reached := Start or Edge some Reached.");
    assert!(theory.unguarded().unwrap().is_empty());
    let found = answers(Solver::new(structure).expand(theory));
    assert_eq!(crate::support::sorted(found[0].split(' ')), ["reached(a)", "reached(b)"]);
}

#[test]
fn events_tell_the_phases_that_the_statistics_have() {
    let phases = Arc::new(Mutex::new(Vec::new()));
    let heard = phases.clone();
    let observer = move |event: Event<'_>| {
        if let Event::Phase(phase, _) = event {
            heard.lock().unwrap().push(phase);
        }
    };
    let outcome = solver("b(X) :- DL[Bird](X).").on_event(observer).solve(|_| ControlFlow::Continue(())).unwrap();
    let timed: Vec<_> = outcome.statistics().phases.iter().map(|phase| phase.phase).collect();
    assert_eq!(timed, [Phase::Reading, Phase::Normalising, Phase::Grounding, Phase::Searching]);
    assert_eq!(*phases.lock().unwrap(), timed);
}

#[test]
fn sealed_files_keep_a_program_from_the_disk() {
    let manifest = concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml");
    let error = Program::with_files(Files::sealed()).text("p.lp", format!("#include {manifest:?}.")).unwrap_err();
    assert!(error.to_string().contains("no such file was submitted"));
}
