//! Tests of entailment on a few statements.

use std::cell::RefCell;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Entailment;
use super::renumbering::Renumbering;
use owlingo_base::error::{Cancel, Result};
use owlingo_ontology::axiom::{Axiom, Concept, Source, Statement};
use owlingo_ontology::visit::Part;
use owlingo_ontology::vocabulary::{FileId, ObjectPropertyId, Vocabulary};
use owlingo_reasoner::question::{QueryId, Questions, World};
use owlingo_reasoner::{Context, Engine, Inputs, Theory};

/// Only tests of up to this many axioms and individuals are remembered, and only so many of them.
const SMALL: usize = 32;
const MEMORY: usize = 10_000;

/// After renumbering, the same situation at other individuals is the same test.
#[derive(PartialEq, Eq, Hash)]
struct Trial {
    axioms: Vec<Axiom>,
    goal: Entailment,
    /// By individual.
    anonymous: Vec<bool>,
    unique_names: bool,
    closed_domain: bool,
}

pub(super) struct Trials<'o> {
    vocabulary: &'o Vocabulary,
    cancel: &'o Cancel,
    outcomes: RefCell<FxHashMap<Trial, bool>>,
}

impl<'o> Trials<'o> {
    pub fn new(vocabulary: &'o Vocabulary, cancel: &'o Cancel) -> Self {
        Self { vocabulary, cancel, outcomes: RefCell::default() }
    }

    pub fn entails<'s>(
        &self,
        statements: impl Iterator<Item = &'s Statement>,
        world: World,
        goal: &Entailment,
    ) -> Result<bool> {
        let source = Source { file: FileId::new(0), line: 0 };
        let mut axioms = statements.map(|statement| Axiom { statement: statement.clone(), source }).collect_vec();
        let mut renumbering =
            Renumbering::new(if counts_everyone(&axioms, world, goal) { world.individuals } else { 0 });
        axioms.iter_mut().for_each(|axiom| renumbering.statement(&mut axiom.statement));
        let mut goal = goal.clone();
        renumbering.question(&mut goal.predicate, &mut goal.tuple);
        let anonymous = renumbering.old_individuals().map(|old| self.vocabulary.is_anonymous(old)).collect();
        let trial =
            Trial { axioms, goal, anonymous, unique_names: world.unique_names, closed_domain: world.closed_domain };
        let (is_small, outcomes) =
            (trial.axioms.len().max(trial.anonymous.len()) <= SMALL, &mut *self.outcomes.borrow_mut());
        if is_small && let Some(&holds) = outcomes.get(&trial) {
            return Ok(holds);
        }
        let world = World { individuals: trial.anonymous.len(), ..world };
        let questions = [Questions { inputs: Vec::new(), queries: vec![trial.goal.predicate.clone()] }];
        let theory =
            Theory::new(&renumbering.vocabulary(self.vocabulary), &trial.axioms, world, &questions, self.cancel)?;
        let mut context = Context::new(Arc::new(theory), 0, Inputs::None, Engine::Auto, self.cancel)?;
        let holds = context.holds(QueryId::new(0), Some(&trial.goal.tuple))?;
        if is_small && outcomes.len() < MEMORY {
            outcomes.insert(trial, holds);
        }
        Ok(holds)
    }
}

/// Whether individuals that nothing mentions may matter: they fill a closed domain or the variables of a rule, and
/// with unique names they need room that an enumeration, a key or the universal property may deny.
fn counts_everyone(axioms: &[Axiom], world: World, goal: &Entailment) -> bool {
    let mut bounds = false;
    let mut see = |part: Part<'_>| {
        bounds |= match part {
            Part::Concept(concept) => matches!(concept, Concept::OneOf(_) | Concept::HasValue(..)),
            Part::Role(role) => role.property == ObjectPropertyId::TOP,
            Part::Class(_) | Part::DataProperty(_) | Part::Individual(_) => false,
        }
    };
    axioms.iter().for_each(|axiom| axiom.statement.visit(&mut see));
    goal.visit(&mut see);
    let has = |test: fn(&Statement) -> bool| axioms.iter().any(|axiom| test(&axiom.statement));
    world.closed_domain
        || has(|statement| matches!(statement, Statement::Rule(_)))
        || (world.unique_names && (bounds || has(|statement| matches!(statement, Statement::HasKey(_)))))
}
