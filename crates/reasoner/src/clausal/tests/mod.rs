//! The clausal engine against the tableau, which is itself tested against the Direct Semantics.

mod modelled;
mod reasons;

use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;
use itertools::Itertools;

use reasons::Reasons;

use super::Budget;
use crate::audit::Audit;
use crate::normal::Theory;
use crate::question::{AssumptionId, Goal, InputId, Pattern, Predicate, QueryId, Questions, Tuple, World};
use crate::setting::Tuning;
use crate::tableau::tests::random::{self, Generator};
use crate::tableau::tests::{seeds, theory};
use crate::{Bound, Context, Engine, Inputs};
use owlingo_base::error::Cancel;
use owlingo_ontology::axiom::Statement;
use owlingo_ontology::vocabulary::IndividualId;

struct Case {
    statements: Vec<Statement>,
    questions: Questions,
    theory: Arc<Theory>,
    assumptions: Vec<(InputId, Tuple)>,
    /// An input that is closed, with its exceptions.
    closure: Option<(InputId, Vec<(IndividualId, IndividualId)>)>,
    goals: Vec<(QueryId, Tuple)>,
}

impl Case {
    fn describe(&self) -> String {
        let lines = self.statements.iter().map(|statement| format!("{statement:?}")).join("\n");
        format!("{lines}\n{:?}\n{:?}\n{:?}\n{:?}", self.theory.world, self.questions, self.assumptions, self.closure)
    }

    fn context(&self, inputs: Inputs, engine: Engine, tuning: Tuning) -> Context {
        let mut context = Context::tuned(self.theory.clone(), 0, inputs, engine, tuning, &Cancel::default()).unwrap();
        if let Some((input, listed)) = &self.closure {
            context.close(*input);
            listed.iter().for_each(|&(subject, object)| context.exempt(*input, subject, object));
        }
        context
    }
}

/// Every construct, among few individuals.
fn wild(seed: u64) -> Case {
    let mut generator = Generator::new(seed);
    let statements = generator.ontology();
    let questions = Questions {
        inputs: (0..3).map(|_| generator.predicate(false)).collect(),
        queries: (0..3).map(|_| generator.predicate(true)).collect(),
    };
    let rng = &mut generator.rng;
    let world = World { unique_names: rng.bool(), closed_domain: rng.u8(..8) == 0, individuals: random::INDIVIDUALS };
    let newcomer = (!world.closed_domain && rng.u8(..4) == 0).then_some(random::INDIVIDUALS);
    let individuals = (0..random::NAMED).chain(newcomer).map(IndividualId::new).collect_vec();
    let mut some = |predicates: &[Predicate], count: usize| {
        let tuples =
            |(id, predicate)| random::tuples(predicate, &individuals).into_iter().map(move |tuple| (id, tuple));
        rng.choose_multiple(predicates.iter().enumerate().flat_map(tuples), count)
    };
    Case {
        assumptions: some(&questions.inputs, 7).into_iter().map(|(id, tuple)| (InputId::new(id), tuple)).collect(),
        goals: some(&questions.queries, 12).into_iter().map(|(id, tuple)| (QueryId::new(id), tuple)).collect(),
        theory: theory(&random::vocabulary(), &statements, world, &questions),
        closure: None,
        statements,
        questions,
    }
}

/// The usual thresholds, or each of them at a value that small cases exceed.
fn tuning(seed: u64, rng: &mut Rng) -> Tuning {
    let (usual, is_tight) = (Budget::default(), rng.u8(..3) == 0);
    let mut pick = |usual: usize, tight: usize| if is_tight && rng.u8(..3) == 0 { rng.usize(..tight) } else { usual };
    let budget = Budget {
        candidates: pick(usual.candidates, 4),
        fed_candidates: pick(usual.fed_candidates, 2),
        sample: None,
        profiles: pick(usual.profiles, 4),
        situations: pick(usual.situations, 6),
        star_work: pick(usual.star_work, 2000),
        shape_size: pick(usual.shape_size, 12),
        horizon: pick(usual.horizon, 8),
        resolvents: pick(usual.resolvents, 12),
        shape_work: pick(usual.shape_work, 1),
        reach_work: pick(usual.reach_work, 2),
    };
    // Without any work for whole patches, every goal that takes cases gets a horizon.
    let budget = if seed.is_multiple_of(3) { Budget { reach_work: 0, ..budget } } else { budget };
    // Without any shapes, all that takes cases is left to the search.
    let budget = if seed.is_multiple_of(5) { Budget { shape_size: 0, ..budget } } else { budget };
    Tuning {
        budget,
        many_individuals: 0,
        many_goals: pick(64, 2),
        large_scope: if seed.is_multiple_of(2) { 0 } else { 64 },
        searches_first: seed % 4 < 2,
        tries_horn: false,
        ..Tuning::default()
    }
}

fn check_circuits(make: fn(u64) -> Case, count: u64) -> BTreeMap<&'static str, usize> {
    let mut paths = BTreeMap::new();
    for seed in seeds(count) {
        let (case, mut rng) = (make(seed), Rng::with_seed(seed));
        let bound = if rng.bool() { Bound::Entailed } else { Bound::ConsistentlyEntailed };
        let mut context = case.context(Inputs::Possible(bound), Engine::Auto, tuning(seed, &mut rng));
        case.assumptions.iter().for_each(|(input, tuple)| _ = context.add(*input, tuple.clone()));
        let queries = (0..case.questions.queries.len()).map(QueryId::new);
        let is_open = |query: &QueryId| case.goals.iter().any(|(own, tuple)| own == query && *tuple != Tuple::Empty);
        let retrieve = |query| Some((query, context.retrieve(query, &Pattern::default()).unwrap()?));
        let bounds: BTreeMap<_, _> = queries.filter(is_open).filter_map(retrieve).collect();
        let is_certain = |assumption: AssumptionId| (assumption.index() as u64 + seed).is_multiple_of(11);
        let (circuit, clash, mut nodes) = context.compile(&case.goals, &is_certain).unwrap();
        nodes.push(clash);
        let circuit = circuit.simplified(&is_certain, &mut nodes);
        let clash = nodes.pop().unwrap();
        let audit = Audit { setting: context.setting(), circuit: &circuit, clash, goals: &case.goals, nodes: &nodes };
        let mut reasons = Reasons::new(&circuit);
        for round in 0..10 {
            let chosen = case.assumptions.iter().map(|_| rng.u8(..12) < round).collect_vec();
            let holds = |assumption: AssumptionId| is_certain(assumption) || chosen[assumption.index()];
            let fault = audit.fault(&holds).unwrap();
            assert_eq!(fault, None, "seed {seed}, under {chosen:?}:\n{}", case.describe());
            let fault = reasons.fault(&audit, &holds);
            assert_eq!(fault, None, "seed {seed}, under {chosen:?}:\n{}", case.describe());
            if round % 4 == 1 {
                let missed = missed_by_bounds(&case, &context, &bounds, &holds);
                assert_eq!(missed, None, "seed {seed}, under {chosen:?}:\n{}", case.describe());
            }
        }
        let oracle_goals = || circuit.oracles().iter().flat_map(|oracle| &oracle.goals);
        let reached = [
            ("exact", context.slow_paths().next().is_none() && circuit.gates().len() > 0),
            ("requirements", !circuit.requirements().is_empty()),
            ("shortcut", oracle_goals().any(|goal| goal.shortcut.is_some())),
            ("oracle", oracle_goals().any(|goal| goal.shortcut.is_none())),
            ("negation", !circuit.negations().is_empty()),
            ("patch", reasons.reused_patches > 0),
            ("border", reasons.reused_borders > 0),
        ];
        reached.into_iter().for_each(|(path, is_reached)| *paths.entry(path).or_default() += usize::from(is_reached));
    }
    paths
}

/// A goal of the world that consistent inputs entail, although the upper bound lacks it.
fn missed_by_bounds(
    case: &Case,
    context: &Context,
    bounds: &BTreeMap<QueryId, Vec<Tuple>>,
    holds: &dyn Fn(AssumptionId) -> bool,
) -> Option<(QueryId, Tuple)> {
    let mut tableau = context.setting().tableau(&bounds.keys().copied().collect_vec()).unwrap();
    context.setting().tell(&mut tableau, &mut 0);
    tableau.keep_only(holds);
    let is_consistent = tableau.clash().unwrap().is_none();
    let is_old = |tuple: &Tuple| tuple.individuals().all(|own| own.index() < case.theory.world.individuals);
    let is_left_out = |(query, tuple): &&(QueryId, Tuple)| {
        is_consistent && is_old(tuple) && bounds.get(query).is_some_and(|bound| !bound.contains(tuple))
    };
    let is_entailed =
        |(query, tuple): &&(QueryId, Tuple)| tableau.entails(&Goal::Holds(*query, tuple.clone())).unwrap().is_some();
    case.goals.iter().filter(is_left_out).find(is_entailed).cloned()
}

fn check_decisions(make: fn(u64) -> Case, count: u64) {
    let mut without_tableau = 0;
    for seed in seeds(count) {
        let (case, mut rng) = (make(seed), Rng::with_seed(seed));
        let tuning = tuning(seed, &mut rng);
        let mut contexts = [Engine::Auto, Engine::Tableau].map(|engine| case.context(Inputs::Certain, engine, tuning));
        for batch in case.assumptions.chunks(2).take(rng.usize(1..7)) {
            let [ours, theirs] = contexts.each_mut().map(|context| {
                batch.iter().for_each(|(input, tuple)| _ = context.add(*input, tuple.clone()));
                let verdicts =
                    case.goals.iter().map(|(query, tuple)| context.holds(*query, Some(tuple)).unwrap()).collect_vec();
                let mut extensions = Vec::new();
                for (query, _) in case.goals.iter().filter(|(_, tuple)| *tuple != Tuple::Empty).unique_by(|goal| goal.0)
                {
                    let tuples = context.retrieve(*query, &Pattern::default()).unwrap();
                    extensions.push(
                        tuples.map(|tuples| {
                            tuples.iter().map(|tuple| format!("{tuple:?}")).sorted().dedup().collect_vec()
                        }),
                    );
                }
                (context.is_inconsistent().unwrap(), verdicts, extensions)
            });
            assert_eq!(ours, theirs, "seed {seed}, after {batch:?}, of {:?}:\n{}", case.goals, case.describe());
        }
        without_tableau += u64::from(contexts[0].engines().eq(["clausal"]));
    }
    assert!(without_tableau > count / 20, "{without_tableau}");
}

#[test]
fn circuits_agree_with_the_tableau_on_every_construct() {
    let paths = check_circuits(wild, 400);
    assert!(["exact", "shortcut", "oracle"].iter().all(|path| paths[path] > 10), "{paths:?}");
}

#[test]
fn circuits_agree_with_the_tableau_on_models_of_products() {
    let paths = check_circuits(modelled::case, 400);
    assert!(paths["exact"] > 100, "{paths:?}");
    assert!(["shortcut", "oracle", "negation", "border"].iter().all(|path| paths[path] > 0), "{paths:?}");
}

#[test]
fn circuits_agree_with_the_tableau_on_linked_cases() {
    let paths = check_circuits(modelled::tangled, 300);
    assert!(["exact", "requirements", "patch"].iter().all(|path| paths[path] > 0), "{paths:?}");
}

#[test]
fn decisions_agree_with_the_tableau_on_every_construct() {
    check_decisions(wild, 300);
}

#[test]
fn decisions_agree_with_the_tableau_on_models_of_products() {
    check_decisions(modelled::case, 300);
}
