//! What a [`Session`] does beside answering.

use std::time::Duration;

use owlingo::{Cancel, Choice, Error, Semantics, Session};

use super::{PIGEONS, solver};
use crate::support::sorted;

fn open(session: &mut Session) -> String {
    format!("{:?}", session.state().unwrap().unwrap().open)
}

#[test]
fn a_session_moves_between_threads() {
    fn shared<T: Send + Sync>(value: T) -> T {
        value
    }
    let mut session = shared(solver("{ a; b }. :- a, b.").session().unwrap());
    session.choose("a").unwrap();
    assert_eq!(std::thread::spawn(move || open(&mut session)).join().unwrap(), "[]");
}

#[test]
fn atoms_are_read_as_the_program_would_write_them() {
    let mut session =
        solver("#const n = 2. { -p(1..3); q(\"A b\",19.99) }. #show -p/1. #show t(X) : -p(X).").session().unwrap();
    for atom in ["-p(n+1)", " t( 1 ). ", "q(\"A b\", 19.990)"] {
        session.choose(atom).unwrap();
    }
    assert_eq!(open(&mut session), "[t(2), -p(2)]");
    for faulty in ["", "q(X,1)", "t(1) t(2)", "t(1", "t(1..2)", "t(4)", "t(\0)"] {
        assert!(matches!(session.choose(faulty), Err(Error::Input(_))), "{faulty}");
    }
    assert!(session.reset(&["t(1)"], &["t(4)"]).is_err() && session.undo("t(2)").is_err());
    assert_eq!(session.choices().len(), 3);
}

#[test]
fn a_cancelled_question_leaves_the_session_as_it_was() {
    let mut session =
        solver(&format!("#external hard. {{ a; b }}. {PIGEONS} #show a/0. #show b/0.")).session().unwrap();
    session.choose("a").unwrap();
    session.set("hard", true).unwrap();
    let cancel = Cancel::default();
    session.cancel(&cancel);
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_millis(50));
        cancel.cancel();
    });
    assert!(matches!(session.state(), Err(Error::Cancelled)));
    session.cancel(&Cancel::default());
    session.set("hard", false).unwrap();
    assert_eq!(open(&mut session), "[b]");
}

#[test]
fn what_leaves_nothing_to_choose_is_refused() {
    assert!(solver("a.").semantics(Semantics::WellFounded).session().is_err());
    let mut session = solver("{ a }.").session().unwrap();
    assert!(session.set("a", true).unwrap_err().to_string().contains("not `#external`"));
    assert!(session.why_conflict().is_err());
}

#[test]
fn a_program_without_an_answer_set_has_an_empty_conflict() {
    let mut session = solver("{ a }. b. :- b.").session().unwrap();
    session.choose("a").unwrap();
    assert_eq!((session.conflict().unwrap(), session.repairs(5).unwrap()), (Some(Vec::new()), Vec::new()));
    assert_eq!(session.why("a").unwrap().nodes[1].text, ":- b.");
}

#[test]
fn under_a_budget_the_repairs_are_all_found_and_the_smallest_come_first() {
    let price = |wish: usize| wish * 37 % 101 + 20;
    for (wishes, budget, most) in [(11, 400, usize::MAX), (18, 600, 20)] {
        let last = wishes - 1;
        let text = format!("{{ p(0..{last}) }}. :- #sum {{ X * 37 \\ 101 + 20, X : p(X) }} > {budget}.");
        let mut session = solver(&text).session().unwrap();
        for wish in 0..wishes {
            session.choose(&format!("p({wish})")).unwrap();
        }
        let excess = (0..wishes).map(price).sum::<usize>() - budget;
        let is_repair = |set: &u32| {
            let prices = (0..wishes).filter(|wish| set >> wish & 1 == 1).map(price);
            let saved: usize = prices.clone().sum();
            saved >= excess && saved - prices.min().unwrap() < excess
        };
        let expected = sorted((0..1 << wishes).filter(is_repair).map(u32::count_ones));
        let as_set = |repair: &Vec<Choice>| {
            repair.iter().map(|it| 1 << it.atom().arguments().next().unwrap().as_number().unwrap()).sum::<u32>()
        };
        let found = Vec::from_iter(session.repairs(most).unwrap().iter().map(as_set));
        assert!(found.iter().all(is_repair) && sorted(found.clone()).is_sorted_by(|one, next| one < next));
        assert_eq!(Vec::from_iter(found.iter().map(|set| set.count_ones())), expected[..most.min(expected.len())]);
        assert_eq!(session.conflict().unwrap().map(|conflict| conflict.is_empty()), Some(false));
    }
}

#[test]
fn atoms_that_each_need_an_answer_set_of_their_own_are_all_found() {
    let text =
        "1 { a(1..300) } 1. 1 { b(1..200) } 1. c(X/2) :- a(X). :- a(X), X \\ 7 = 0. { odd }. :- odd, b(X), X \\ 2 = 0.";
    let mut session = solver(text).session().unwrap();
    session.choose("odd").unwrap();
    let state = session.state().unwrap().unwrap();
    assert_eq!([state.forced.len(), state.open.len(), state.excluded.len()], [1, (300 - 42) + 151 + 100, 100]);
}
