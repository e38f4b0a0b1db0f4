//! Sessions against the list of all answer sets, on seeded random programs and steps.

use std::collections::BTreeSet;

use fastrand::Rng;
use owlingo::{Choice, Engine, NodeKind, Ontology, Semantics, Session, Solver, Term};

use super::solver;
use crate::explain::properties::{axiom, declared, pick, program};
use crate::support::{case_count, ontology, sorted};

type Atoms = BTreeSet<String>;

/// All answer sets, each with all its atoms and its costs.
struct Listing {
    answer_sets: Vec<(Atoms, Vec<i64>)>,
    is_shown: fn(&str) -> bool,
}

fn texts(terms: &[Term]) -> Atoms {
    terms.iter().map(Term::to_string).collect()
}

fn meets(atoms: &Atoms, choices: &[Choice]) -> bool {
    choices.iter().all(|choice| atoms.contains(&choice.atom().to_string()) == choice.is_chosen())
}

fn except(choices: &[Choice], dropped: &[Choice]) -> Vec<Choice> {
    choices.iter().copied().filter(|choice| !dropped.contains(choice)).collect()
}

impl Listing {
    fn new(solver: Solver, is_shown: fn(&str) -> bool) -> Self {
        let answers = solver.models(0).clingo_argument("--opt-mode=enum").answers().map(Result::unwrap);
        Self { answer_sets: answers.map(|answer| (texts(answer.atoms()), answer.costs().to_vec())).collect(), is_shown }
    }

    fn meeting<'a>(&'a self, choices: &'a [Choice]) -> impl Iterator<Item = &'a (Atoms, Vec<i64>)> {
        self.answer_sets.iter().filter(|(atoms, _)| meets(atoms, choices))
    }

    fn fits(&self, choices: &[Choice]) -> bool {
        self.meeting(choices).next().is_some()
    }

    fn shown<'a>(&self, atoms: impl IntoIterator<Item = &'a String>) -> Atoms {
        atoms.into_iter().filter(|atom| (self.is_shown)(atom)).cloned().collect()
    }

    fn brave(&self, choices: &[Choice]) -> Atoms {
        self.shown(self.meeting(choices).flat_map(|(atoms, _)| atoms))
    }

    /// Gives whether the choices fit.
    fn check(&self, session: &mut Session, context: &str) -> bool {
        let choices = &session.choices();
        let context = format!("{choices:?} in {context}");
        let Some(state) = session.state().unwrap() else {
            assert!(!self.fits(choices) && session.best().unwrap().is_none(), "{context}");
            self.check_clash(session, &context);
            return false;
        };
        let brave = self.brave(choices);
        let (forced, open): (Atoms, Atoms) =
            brave.iter().cloned().partition(|atom| self.meeting(choices).all(|(atoms, _)| atoms.contains(atom)));
        let found = [&state.forced, &state.open, &state.excluded].map(|terms| texts(terms));
        assert_eq!(found, [forced, open, &self.brave(&[]) - &brave], "{context}");
        let best = session.best().unwrap().unwrap();
        let (shown, costs) = (texts(best.answer.atoms()), best.answer.costs());
        assert!(best.is_optimal && self.meeting(choices).all(|(_, other)| costs <= other), "{context}");
        assert!(self.meeting(choices).any(|(atoms, other)| self.shown(atoms) == shown && costs == other), "{context}");
        assert!(session.conflict().unwrap().is_none() && session.repairs(9).unwrap().is_empty(), "{context}");
        true
    }

    fn check_clash(&self, session: &mut Session, context: &str) {
        let (choices, conflict) = (session.choices(), session.conflict().unwrap().unwrap());
        assert!(!self.fits(&conflict) && except(&conflict, &choices).is_empty(), "{context}");
        assert!(conflict.iter().all(|&member| self.fits(&except(&conflict, &[member]))), "{context}");
        let subset = |bits: usize| (0..choices.len()).filter(|at| bits >> at & 1 == 1).map(|at| choices[at]).collect();
        let mends = |given_up: &[Choice]| self.fits(&except(&choices, given_up));
        let is_repair = |set: &Vec<Choice>| mends(set) && set.iter().all(|&member| !mends(&except(set, &[member])));
        let expected: Vec<_> = (0..1 << choices.len()).map(subset).filter(is_repair).collect();
        let found = session.repairs(usize::MAX).unwrap();
        assert!(found.len() == expected.len() && expected.iter().all(|repair| found.contains(repair)), "{context}");
        let sizes = |repairs: Vec<Vec<Choice>>| repairs.iter().map(Vec::len).collect::<Vec<_>>();
        let smallest = sorted(sizes(expected)).into_iter().take(2).collect::<Vec<_>>();
        assert_eq!(sizes(session.repairs(2).unwrap()), smallest, "{context}");
    }

    /// The verdict is right, and the choices that it names suffice for it.
    fn check_why(&self, session: &mut Session, atom: &str, context: &str) {
        let (choices, Ok(explanation)) = (session.choices(), session.why(atom).map_err(|error| error.to_string()))
        else {
            return assert!(session.choose(atom).is_err(), "{atom} in {context}");
        };
        let verdict = |choices: &[Choice]| {
            let having = self.meeting(choices).filter(|(atoms, _)| atoms.contains(atom)).count();
            match having {
                0 if self.answer_sets.iter().all(|(atoms, _)| !atoms.contains(atom)) => "impossible",
                0 => "excluded",
                _ if having == self.meeting(choices).count() => "forced",
                _ => "open",
            }
        };
        let is_named = |choice: &Choice| {
            let wishes =
                explanation.nodes.iter().filter(|node| matches!(node.kind, NodeKind::Chosen | NodeKind::Rejected));
            wishes.into_iter().any(|node| node.atom == Some(choice.atom().to_string()))
        };
        let named: Vec<_> = choices.iter().copied().filter(is_named).collect();
        assert_eq!([explanation.verdict; 2], [verdict(&choices), verdict(&named)], "{atom}, {choices:?} in {context}");
    }
}

/// Takes random steps, and gives how many left an answer set and how many did not.
fn walk(random: &mut Rng, session: &mut Session, listings: &[Listing], atoms: &[String], context: &str) -> [usize; 2] {
    let (mut is_set, mut counts) = (false, [0; 2]);
    for _ in 0..16 {
        let (atom, before) = (&atoms[random.usize(..atoms.len())], session.choices());
        let step = match random.usize(..10) {
            0 if listings.len() > 1 => {
                is_set = !is_set;
                session.set("e", is_set)
            }
            0..3 => session.choose(atom),
            3..6 => session.reject(atom),
            _ => random.choice(&before).map_or(Ok(()), |choice| session.undo(&choice.atom().to_string())),
        };
        let listing = &listings[usize::from(is_set)];
        if step.is_err() {
            assert!(session.choices() == before && listing.answer_sets.iter().all(|(atoms, _)| !atoms.contains(atom)));
        }
        let fits = listing.check(session, context);
        if fits && random.usize(..8) == 0 {
            listing.check_why(session, atom, context);
        }
        counts[usize::from(!fits)] += 1;
    }
    counts
}

fn load(axioms: &str) -> Ontology {
    Ontology::builder().text("o.ofn", ontology(axioms)).load().unwrap()
}

#[test]
fn every_answer_of_a_session_is_that_of_the_list_of_all_answer_sets() {
    let atoms: Vec<_> =
        ["p", "q", "t", "u"].iter().flat_map(|name| ["a", "b"].map(|it| format!("{name}({it})"))).collect();
    let mut counts = [0; 2];
    for seed in 0..case_count(40) {
        let random = &mut Rng::with_seed(seed);
        let axioms = declared(&(0..3).map(|_| axiom(random)).collect::<Vec<_>>());
        let constraints = random.usize(..2);
        let rules = program(random, false, constraints).join("\n")
            + "{ u(X); q(X) } :- d(X). t(b) :- e, u(a). :- e, u(b), q(a)."
            + pick(random, &["", ":- DL[A += p, B += u; Nothing]."])
            + pick(random, &["", ":~ u(X). [-2,X] :~ q(X). [3,X] :~ not p(a). [1@1]"]);
        let semantics = [Semantics::Strong, Semantics::Weak, Semantics::Flp][seed as usize % 3];
        let engine = if seed % 4 == 0 { Engine::Tableau } else { Engine::Auto };
        let prepared = |text: &str| solver(&format!("{rules} {text}")).ontology(&load(&axioms)).semantics(semantics);
        let is_shown = |atom: &str| !atom.starts_with(['t', 'd', 'e']);
        let listings = ["#external e.", "e."].map(|text| Listing::new(prepared(text), is_shown));
        let argument = pick(random, &["--seed=1", "--project", "--sat-prepro=2", "--parallel-mode=2"]);
        let solver = prepared("#external e. #show p/1. #show q/1. #show u(X) : u(X).");
        let mut session = solver.engine(engine).clingo_argument(argument).session().unwrap();
        let [fit, clashed] = walk(random, &mut session, &listings, &atoms, &format!("seed {seed}\n{axioms}\n{rules}"));
        counts = [counts[0] + fit, counts[1] + clashed];
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

#[test]
fn hidden_variables_change_no_answer_of_a_session() {
    let (axioms, rules) = crate::clausal::masts();
    let solver = solver(&format!("{rules} :~ low(X). [1,X] :~ mid(n0). [-2]")).ontology(&load(&axioms));
    let listings = [Listing::new(solver.clone(), |_| true)];
    assert_eq!(listings[0].answer_sets.len(), 27 - 6);
    let atoms = Vec::from_iter(listings[0].brave(&[]));
    for seed in 0..case_count(4) {
        walk(&mut Rng::with_seed(seed), &mut solver.clone().session().unwrap(), &listings, &atoms, "masts");
    }
}
