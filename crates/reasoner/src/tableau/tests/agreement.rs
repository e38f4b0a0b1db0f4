//! The reasoner against the search for finite models.

use itertools::Itertools;

use super::oracle::has_model;
use super::random::{Generator, INDIVIDUALS, NAMED, PROPERTIES, property, statement, tuples, vocabulary};
use super::{seeds, tableau, theory};
use crate::question::{Pattern, Predicate, QueryId, Questions, World};
use owlingo_ontology::axiom::{Cardinality, Concept, Statement};
use owlingo_ontology::vocabulary::IndividualId;

const LARGEST: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Bound {
    ClosedDomain,
    /// Everything points to one individual, which allows few neighbours.
    Spy,
    /// A model may be larger than any that is tried, so only entailments can be checked.
    None,
}

fn agree(bound: Bound) {
    let named = (0..NAMED).map(IndividualId::new).collect_vec();
    // How often the oracle found no model, found one, and gave up.
    let mut verdicts = [0; 3];
    for seed in seeds(150) {
        let mut generator = Generator::new(seed);
        let (mut told, unique_names) = (generator.ontology(), generator.rng.u8(..3) == 0);
        let mut meant = told.clone();
        if bound == Bound::ClosedDomain {
            meant.push(Statement::SubClassOf(Box::new([Concept::THING, Concept::OneOf(named.clone().into())])));
        } else if bound == Bound::Spy {
            let spy = property(PROPERTIES);
            let few = Concept::Count(Cardinality::Max(LARGEST as u32), spy.inverse(), Box::new(Concept::THING));
            told.push(Statement::SubClassOf(Box::new([Concept::THING, Concept::HasValue(spy, named[0])])));
            told.push(Statement::Member(few, named[0]));
        }
        let mut check = |is_entailed: bool, statements: &[Statement], denied: Option<&Statement>| {
            let found = (1..=LARGEST).map(|size| has_model(statements, denied, size, unique_names));
            let verdict = found.map(|found| found.map_or(1, |found| 2 * usize::from(found))).find(|&rank| rank > 0);
            let is_right = match verdict {
                None => is_entailed || bound == Bound::None,
                Some(rank) => rank == 1 || !is_entailed,
            };
            assert!(is_right, "seed {seed}: entailed is {is_entailed} for {denied:?} from {statements:#?}");
            verdicts[verdict.map_or(0, |rank| 3 - rank)] += 1;
        };
        let world = World { unique_names, closed_domain: bound == Bound::ClosedDomain, individuals: INDIVIDUALS };
        let questions = Questions { inputs: Vec::new(), queries: (0..3).map(|_| generator.predicate(true)).collect() };
        let theory = theory(&vocabulary(), &told, world, &questions);
        let is_inconsistent = tableau(&theory, []).clash().unwrap().is_some();
        check(is_inconsistent, &meant, None);
        let mut shared = tableau(&theory, 0..questions.queries.len());
        assert_eq!(shared.clash().unwrap().is_some(), is_inconsistent, "seed {seed}");
        for (id, query) in questions.queries.iter().enumerate().filter(|_| !is_inconsistent) {
            let answers = shared.retrieve(QueryId::new(id), &Pattern::default()).unwrap();
            let mut alone = tableau(&theory, [id]);
            let same = alone.retrieve(QueryId::new(id), &Pattern::default()).unwrap();
            assert!(same.len() == answers.len() && same.iter().all(|tuple| answers.contains(tuple)), "seed {seed}");
            for tuple in tuples(query, &named) {
                let claim = statement(query, &tuple);
                match query {
                    Predicate::NotInclusion(..) => {
                        check(answers.contains(&tuple), &[&meant[..], &[claim]].concat(), None)
                    }
                    _ => check(answers.contains(&tuple), &meant, Some(&claim)),
                }
            }
        }
    }
    let [refuted, found, abandoned] = verdicts;
    assert!(refuted > 10 * abandoned && found > 10 * abandoned, "{verdicts:?}");
}

#[test]
fn agrees_in_a_closed_domain() {
    agree(Bound::ClosedDomain);
}

#[test]
fn agrees_where_a_nominal_bounds_the_domain() {
    agree(Bound::Spy);
}

#[test]
fn entails_nothing_that_a_small_model_refutes() {
    agree(Bound::None);
}
