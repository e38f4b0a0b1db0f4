//! Defined classes are replaced by what they mean, so that each use gets only the half that it needs.
//!
//! Read as two inclusions, `A ≡ B ⊓ ∃r.C` would give a new `r`-successor to whatever is found to be an `A`,
//! and `A ≡ ∀r.C` would make every element choose between `A` and `∃r.¬C`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::clause::Atom;
use super::expression::Expression;
use super::statements::Builder;
use owlingo_base::error::Result;
use owlingo_ontology::axiom::{Axiom, Concept, Statement};
use owlingo_ontology::vocabulary::ClassId;

/// Definitions are replaced to this depth, which bounds recursion.
const DEEPEST: usize = 40;

#[derive(Clone, Copy)]
enum State<'a> {
    Unread(&'a Concept),
    Reading,
    /// With the depth of the definitions in it.
    Read(Expression, usize),
}

#[derive(Default)]
pub(super) struct Definitions<'a> {
    states: FxHashMap<ClassId, State<'a>>,
    /// The classes with a superclass or a second definition.
    constrained: FxHashSet<ClassId>,
    /// For the atoms that only stand for a definite expression, and are in no clause.
    meanings: FxHashMap<Expression, Expression>,
    /// For each definition that is being read, the greatest depth found in it.
    depths: Vec<usize>,
}

impl<'a> Definitions<'a> {
    pub fn new(axioms: &'a [Axiom]) -> Self {
        let mut definitions = Self::default();
        for axiom in axioms {
            if let Statement::EquivalentClasses(concepts) = &axiom.statement
                && let [Concept::Class(class), meaning] | [meaning, Concept::Class(class)] = &concepts[..]
            {
                if definitions.states.insert(*class, State::Unread(meaning)).is_some() {
                    definitions.constrained.insert(*class);
                }
            } else if let Statement::SubClassOf(sides) = &axiom.statement
                && let Concept::Class(class) = sides[0]
                && sides[1] != Concept::THING
            {
                definitions.constrained.insert(class);
            }
        }
        definitions.states.retain(|class, _| ![ClassId::THING, ClassId::NOTHING].contains(class));
        definitions
    }

    pub fn meaning(&self, expression: Expression) -> Expression {
        self.meanings.get(&expression).copied().unwrap_or(expression)
    }
}

impl Builder<'_> {
    pub fn class(&mut self, class: ClassId) -> Result<Expression> {
        let own = Expression::from(Atom::new(class.index()));
        let (expression, depth) = match self.definitions.states.get(&class).copied() {
            None if class.index() < self.vocabulary.classes.len() => return Ok(own),
            None => (self.fresh().into(), 0),
            Some(State::Read(expression, depth)) => (expression, depth),
            Some(State::Unread(concept)) if self.definitions.depths.len() < DEEPEST => {
                self.define(class, own, concept)?
            }
            // A class that is too deep, or part of its own definition, keeps its name.
            Some(State::Unread(_) | State::Reading) => (own, 0),
        };
        self.definitions.states.insert(class, State::Read(expression, depth));
        if let Some(deepest) = self.definitions.depths.last_mut() {
            *deepest = depth.max(*deepest);
        }
        Ok(expression)
    }

    fn define(&mut self, class: ClassId, own: Expression, concept: &Concept) -> Result<(Expression, usize)> {
        self.definitions.states.insert(class, State::Reading);
        self.definitions.depths.push(0);
        let meaning = self.concept(concept)?;
        let definitions = &mut self.definitions;
        let depth = 1 + definitions.depths.pop().unwrap_or(0);
        let is_cyclic = matches!(definitions.states[&class], State::Read(..));
        Ok(if is_cyclic || depth > DEEPEST {
            (own, 0)
        } else if meaning.atom().is_some() {
            (meaning, depth)
        } else if self.expressions.is_definite(meaning) {
            // The atom keeps conjunctions from being spelled out in every use.
            definitions.meanings.insert(own, meaning);
            (own, depth)
        } else if definitions.constrained.contains(&class) {
            // Each of its superclasses would become a case distinction.
            (own, 0)
        } else {
            (meaning, depth)
        })
    }
}
