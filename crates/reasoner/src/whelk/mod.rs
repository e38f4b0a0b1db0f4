//! The Whelk reasoner as a second opinion. It is given the original axioms, and shares no reasoning with our engines.
//!
//! Whelk's values cannot leave their thread. So each ontology has one, which saturates it once and runs the
//! requests of all its input lists.

mod fragment;
mod state;
mod supports;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crossbeam::channel::{self, Sender};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use whelk_el::{ElAxiom, ReasonerState, Saturation, translate};

use super::circuit::{Circuit, Node};
use super::question::{AssumptionId, InputId, Pattern, Predicate, QueryId, Questions, Tuple, World};
use fragment::{Translation, WORLD};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};
use owlingo_base::parallel::STACK_BYTES;
use owlingo_ontology::names::Names;
use owlingo_ontology::render::{Naming, show};
use owlingo_ontology::vocabulary::IndividualId;
use state::{List, State};
use supports::{Problem, Supports};

/// What lives on Whelk's thread.
struct Worker {
    base: Result<ReasonerState>,
    /// By session: the state without assumptions, and that with all so far.
    sessions: FxHashMap<usize, [State; 2]>,
}

type Request = Box<dyn FnOnce(&mut Worker) + Send>;

/// An ontology, saturated by Whelk.
#[derive(Clone, Debug)]
pub struct Base(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    requests: Sender<Request>,
    lists: Vec<List>,
    edges: Option<Vec<(IndividualId, IndividualId)>>,
    individuals: usize,
    sessions: AtomicUsize,
    cancel: Cancel,
}

/// The reasoner for one input list.
pub(super) struct Whelk {
    base: Base,
    session: usize,
    assumptions: Vec<(InputId, Tuple)>,
    /// How many of the assumptions the worker has.
    told: usize,
}

fn refusal(what: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(format!("Whelk cannot be complete for {what}"))
        .note("it covers EL without ranges, data and equality; leave `--engine` out for more")
}

fn describe(naming: &dyn Naming, predicate: &Predicate) -> String {
    match predicate {
        Predicate::Concept(concept) => show(naming, concept).to_string(),
        Predicate::Role(role) => show(naming, role).to_string(),
        Predicate::NotRole(role) => format!("not {}", show(naming, role)),
        Predicate::Data(property) => show(naming, property).to_string(),
        Predicate::NotData(property) => format!("not {}", show(naming, property)),
        Predicate::Same => "SameAs".to_owned(),
        Predicate::Different => "not SameAs".to_owned(),
        Predicate::Inclusion(sub, sup) => format!("{} SubClassOf {}", show(naming, sub), show(naming, sup)),
        Predicate::NotInclusion(sub, sup) => format!("not ({} SubClassOf {})", show(naming, sub), show(naming, sup)),
        Predicate::PropertyInclusion(..) | Predicate::Schema(_) => "SubPropertyOf".to_owned(),
        Predicate::Inconsistent => "Nothing".to_owned(),
    }
}

impl Base {
    /// Refuses, by name, any axiom, input or query outside the fragment.
    pub fn new(names: &Names<'_>, world: World, questions: &[Questions], cancel: &Cancel) -> Result<Self> {
        if world.closed_domain {
            return Err(refusal("a closed domain").into());
        }
        let (ontology, naming, mut translation) =
            (names.ontology(), names.naming(|_| "...".to_owned()), Translation::default());
        for axiom in &ontology.axioms {
            cancel.poll()?;
            let refuse = || refusal(format_args!("the axiom `{}`", show(&naming, &axiom.statement)));
            translation
                .statement(&axiom.statement)
                .ok_or_else(|| refuse().at(ontology.vocabulary.place(axiom.source)))?;
        }
        let refuse = |kind: &str, predicate| refusal(format_args!("the {kind} `{}`", describe(&naming, predicate)));
        let mut lists = Vec::new();
        for Questions { inputs, queries } in questions {
            lists.push(List {
                inputs: inputs
                    .iter()
                    .map(|input| translation.claim(input).ok_or_else(|| refuse("input", input)))
                    .try_collect()?,
                queries: queries
                    .iter()
                    .map(|query| translation.query(query).ok_or_else(|| refuse("query", query)))
                    .try_collect()?,
            });
        }
        let Translation { mut axioms, edges, links_freely, .. } = translation;
        axioms.push(ElAxiom::DeclareClass(WORLD.to_owned()));
        let ((requests, inbox), flag) = (channel::unbounded::<Request>(), cancel.clone());
        let work = move || {
            let base = state::finish(Saturation::new(&translate(&std::mem::take(&mut axioms))), &flag);
            let mut worker = Worker { base, sessions: FxHashMap::default() };
            inbox.into_iter().for_each(|request| request(&mut worker));
        };
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work);
        thread.map_err(|error| Diagnostic::new(format!("cannot start a thread: {error}")))?;
        let (edges, sessions) = ((!links_freely).then_some(edges), AtomicUsize::new(0));
        Ok(Self(Arc::new(Shared {
            requests,
            lists,
            edges,
            individuals: world.individuals,
            sessions,
            cancel: cancel.clone(),
        })))
    }

    /// For the input list with this index.
    pub(super) fn session(&self, list: usize) -> Result<Whelk> {
        let (session, individuals) = (self.0.sessions.fetch_add(1, Ordering::Relaxed), self.0.individuals);
        let (list, cancel) = (self.0.lists[list].clone(), self.0.cancel.clone());
        self.request(move |worker| {
            let state = State::new(worker.base.as_ref().map_err(Clone::clone)?, list, individuals, &cancel)?;
            worker.sessions.insert(session, [state.clone(), state]);
            Ok(())
        })?;
        Ok(Whelk { base: self.clone(), session, assumptions: Vec::new(), told: 0 })
    }

    fn request<T: Send + 'static>(&self, work: impl FnOnce(&mut Worker) -> Result<T> + Send + 'static) -> Result<T> {
        let (reply, replies) = channel::bounded(1);
        _ = self.0.requests.send(Box::new(move |worker| _ = reply.send(work(worker))));
        replies
            .recv()
            .unwrap_or_else(|_| Err(Diagnostic::new("Whelk has failed; please report it with the input").into()))
    }
}

impl Whelk {
    pub fn add(&mut self, input: InputId, tuple: Tuple) {
        self.assumptions.push((input, tuple));
    }

    pub fn clashes(&mut self) -> Result<bool> {
        self.ask(Vec::new(), |[_, state]| Ok(state.clashes()))
    }

    pub fn holds(&mut self, query: QueryId, tuple: Tuple) -> Result<bool> {
        self.ask(tuple.individuals().collect(), move |[_, state]| state.holds(query, &tuple))
    }

    pub fn retrieve(&mut self, query: QueryId, pattern: Pattern) -> Result<Vec<Tuple>> {
        self.ask(pattern.subject.into_iter().chain(pattern.object).collect(), move |[_, state]| {
            state.retrieve(query, &pattern)
        })
    }

    /// The nodes of the clash and of the goals.
    pub fn compile(
        &mut self,
        circuit: &mut Circuit,
        goals: &[&(QueryId, Tuple)],
        is_certain: &dyn Fn(AssumptionId) -> bool,
    ) -> Result<(Node, Vec<Node>)> {
        let problem = Problem {
            assumptions: self.assumptions.iter().cloned().zip((0..).map(AssumptionId::new).map(is_certain)).collect(),
            goals: goals.iter().map(|&goal| goal.clone()).collect(),
            edges: self.base.0.edges.clone(),
        };
        let (clashes, goals) = self.ask(Vec::new(), move |[start, _]| problem.solve(start))?;
        let mut node = |supports: Supports| {
            let each =
                supports.into_iter().map(|support| circuit.all(support.into_iter().map(Node::input))).collect_vec();
            circuit.any(each)
        };
        Ok((node(clashes), goals.into_iter().map(node).collect()))
    }

    /// Puts a question once the assumptions so far are told, and the individuals exist.
    fn ask<T: Send + 'static>(
        &mut self,
        individuals: Vec<IndividualId>,
        question: impl FnOnce(&[State; 2]) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (session, news) =
            (self.session, self.assumptions[std::mem::replace(&mut self.told, self.assumptions.len())..].to_vec());
        self.base.request(move |worker| {
            let states = worker.sessions.get_mut(&session).expect("a session is opened before it is asked");
            states[1] = states[1].assuming(&news)?.introducing(individuals)?;
            question(states)
        })
    }
}
