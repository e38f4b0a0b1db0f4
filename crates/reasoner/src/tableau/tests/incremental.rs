//! One reasoner under changing assumptions, against fresh ones that are told the same as axioms.

use itertools::Itertools;

use super::random::{Generator, INDIVIDUALS, NAMED, statement, tuples, vocabulary};
use super::{seeds, tableau, theory};
use crate::question::{AssumptionId, Goal, InputId, Pattern, Predicate, QueryId, Questions, Tuple, World};
use crate::tableau::Tableau;
use crate::tableau::registry::individuals;
use owlingo_ontology::axiom::Statement;
use owlingo_ontology::vocabulary::IndividualId;

/// Exists only where an assumption or a goal has it.
const NEWCOMER: IndividualId = IndividualId::new(INDIVIDUALS);

struct Case {
    seed: u64,
    generator: Generator,
    ontology: Vec<Statement>,
    world: World,
    questions: Questions,
    reasoner: Tableau,
    registered: Vec<(usize, Tuple)>,
    active: Vec<AssumptionId>,
}

impl Case {
    fn new(seed: u64) -> Self {
        let mut generator = Generator::new(seed);
        let mut ontology = generator.ontology();
        ontology.truncate(9);
        let unique_names = generator.rng.bool();
        let world = World { unique_names, closed_domain: generator.rng.u8(..8) == 0, individuals: INDIVIDUALS };
        let inputs = (0..4).map(|_| generator.predicate(false)).collect();
        let questions = Questions { inputs, queries: (0..3).map(|_| generator.predicate(true)).collect() };
        let reasoner = tableau(&theory(&vocabulary(), &ontology, world, &questions), 0..3);
        Self { seed, generator, ontology, world, questions, reasoner, registered: Vec::new(), active: Vec::new() }
    }

    fn tuple(&mut self, predicate: &Predicate) -> Tuple {
        let individuals = (0..NAMED).map(IndividualId::new).chain([NEWCOMER]).collect_vec();
        self.generator.rng.choice(tuples(predicate, &individuals)).unwrap()
    }

    fn has_newcomer(&self, assumptions: &[AssumptionId]) -> bool {
        assumptions.iter().any(|id| individuals(&self.registered[id.index()].1).contains(&NEWCOMER))
    }

    /// Whether a fresh reasoner finds a clash or, if one is given, the answer to a query.
    fn follows(&self, assumptions: &[AssumptionId], asked: Option<(QueryId, &Tuple)>) -> bool {
        let assumed = assumptions.iter().map(|id| &self.registered[id.index()]);
        let told = assumed.map(|(input, tuple)| statement(&self.questions.inputs[*input], tuple));
        let statements = self.ontology.iter().cloned().chain(told).collect_vec();
        let is_there =
            self.has_newcomer(assumptions) || asked.is_some_and(|(_, tuple)| individuals(tuple).contains(&NEWCOMER));
        let world = World { individuals: INDIVIDUALS + usize::from(is_there), ..self.world };
        let questions = Questions { inputs: Vec::new(), queries: self.questions.queries.clone() };
        let mut fresh =
            tableau(&theory(&vocabulary(), &statements, world, &questions), asked.map(|(id, _)| id.index()));
        fresh.clash().unwrap().is_some()
            || asked.is_some_and(|(id, tuple)| fresh.entails(&Goal::Holds(id, tuple.clone())).unwrap().is_some())
    }

    fn change(&mut self) {
        if self.registered.len() < 3 || self.generator.rng.u8(..4) == 0 {
            let input = self.generator.rng.usize(..self.questions.inputs.len());
            let tuple = self.tuple(&self.questions.inputs[input].clone());
            self.reasoner.register(InputId::new(input), tuple.clone());
            self.registered.push((input, tuple));
        }
        let id = AssumptionId::new(self.generator.rng.usize(..self.registered.len()));
        if let Some(position) = self.active.iter().position(|&active| active == id) {
            self.reasoner.retract(self.active.remove(position));
        } else {
            self.reasoner.assume(id);
            self.active.push(id);
        }
    }

    fn check_goal(&mut self, goal: &Goal) {
        let seed = self.seed;
        let asked = if let Goal::Holds(query, tuple) = goal { Some((*query, tuple)) } else { None };
        let (active, inactive): (Vec<_>, Vec<_>) =
            self.reasoner.scope(goal).into_iter().partition(|id| self.active.contains(id));
        if let Some(reason) = self.reasoner.entails(goal).unwrap() {
            assert!(reason.iter().all(|id| active.contains(id)), "seed {seed}");
            assert!(self.follows(&reason, asked), "seed {seed}: {reason:?} do not entail {goal:?}");
            return;
        }
        let is_innocent = self.follows(&self.active, None) || !self.follows(&self.active, asked);
        assert!(is_innocent && !self.follows(&active, asked), "seed {seed}: {goal:?} is entailed");
        let obstacles = self.reasoner.obstacles(goal).unwrap();
        assert!(obstacles.iter().all(|id| inactive.contains(id)), "seed {seed}");
        let others = active.into_iter().chain(inactive).filter(|id| !obstacles.contains(id)).collect_vec();
        assert!(!self.follows(&others, asked), "seed {seed}: {obstacles:?} do not stop {goal:?}");
        for obstacle in obstacles {
            assert!(self.follows(&[&others[..], &[obstacle]].concat(), asked), "seed {seed}: {obstacle:?} is idle");
        }
    }

    fn check_retrieval(&mut self, query: QueryId) {
        let seed = self.seed;
        let is_inconsistent = self.follows(&self.active, None);
        let clash = self.reasoner.clash().unwrap();
        assert_eq!(clash.is_some(), is_inconsistent, "seed {seed}");
        if let Some(clash) = clash {
            assert!(clash.iter().all(|id| self.active.contains(id)) && self.follows(&clash, None), "seed {seed}");
            return;
        }
        let predicate = self.questions.queries[query.index()].clone();
        let sample = self.tuple(&predicate);
        let mut given = individuals(&sample).map(|individual| self.generator.rng.bool().then_some(individual));
        let pattern = Pattern { subject: given.next().flatten(), object: given.next().flatten() };
        let exists = self.has_newcomer(&self.active);
        let fits = |(individual, given): (IndividualId, Option<IndividualId>)| {
            given.map_or(individual != NEWCOMER || exists, |given| given == individual)
        };
        let everyone = (0..NAMED).map(IndividualId::new).chain([NEWCOMER]).collect_vec();
        // A newcomer that cannot exist has every answer, of which a retrieval lists only some.
        let is_impossible = |tuple: &Tuple| individuals(tuple).contains(&NEWCOMER) && !exists;
        let answers = self.reasoner.retrieve(query, &pattern).unwrap();
        assert!(answers.iter().all_unique(), "seed {seed}");
        for tuple in tuples(&predicate, &everyone) {
            let is_wanted = individuals(&tuple).zip([pattern.subject, pattern.object]).all(fits);
            let is_answer = is_wanted && self.follows(&self.active, Some((query, &tuple)));
            assert!(
                answers.contains(&tuple) == is_answer || is_answer && is_impossible(&tuple),
                "seed {seed}: {tuple:?}"
            );
        }
    }
}

#[test]
fn answers_reasons_and_obstacles_hold_after_any_changes() {
    let mut consistent = 0;
    for mut case in seeds(250).map(Case::new).filter(|case| !case.follows(&[], None)) {
        consistent += 1;
        for _ in 0..25 {
            (0..case.generator.rng.u8(1..4)).for_each(|_| case.change());
            let query = QueryId::new(case.generator.rng.usize(..case.questions.queries.len()));
            match case.generator.rng.u8(..8) {
                0 => case.check_retrieval(query),
                1 => {
                    let island = case.generator.rng.choice(case.reasoner.islands().collect_vec()).unwrap();
                    case.check_goal(&Goal::Clash(island));
                }
                _ => {
                    let tuple = case.tuple(&case.questions.queries[query.index()].clone());
                    case.check_goal(&Goal::Holds(query, tuple));
                }
            }
        }
    }
    assert!(consistent > 0);
}
