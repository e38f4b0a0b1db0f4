//! What is wrong with the axiom that is being read, and what is then kept of it and what set aside.
//!
//! A reader goes on past a part that it cannot handle. A class expression becomes a *gap*, and a value or a data range
//! becomes an opaque one.

use crate::aside::{Direction, Effect, Property, approximate};
use crate::axiom::{Argument, Cardinality, Concept, Rule, RuleAtom, Statement};
use crate::datatype::{DataRange, Datatype};
use crate::restrictions::check_data_variables;
use crate::vocabulary::ClassId;

/// Gaps are classes, numbered down from here.
const FIRST_GAP: usize = u32::MAX as usize - 1;

#[derive(Default)]
pub(super) struct Flaws {
    /// The first one.
    pub message: Option<String>,
    gaps: Vec<Gap>,
    /// The axiom is only what was probably meant, so none of it is kept.
    pub is_guess: bool,
    /// Its opaque values and ranges stand for ones that could not be read.
    has_stand_ins: bool,
    /// It is a stored query, and says nothing.
    pub is_query: bool,
    effects: Vec<Effect>,
}

/// A class that lies between two others.
struct Gap {
    least: Concept,
    most: Concept,
    /// If not, it may also be a class of which nothing is said.
    is_certain: bool,
}

impl Flaws {
    /// For a flaw that leaves the axiom as it is read.
    pub fn note(&mut self, message: impl Into<String>) {
        self.message.get_or_insert_with(|| message.into());
    }

    pub fn guess(&mut self, message: impl Into<String>) {
        self.note(message);
        self.is_guess = true;
    }

    pub fn stand_in(&mut self, message: impl Into<String>) {
        self.note(message);
        self.has_stand_ins = true;
    }

    pub fn effect(&mut self, message: impl Into<String>, effect: Effect) {
        self.note(message);
        self.effects.push(effect);
    }

    pub fn between(&mut self, message: impl Into<String>, least: Concept, most: Concept) -> Concept {
        self.gap(message, Gap { least, most, is_certain: true })
    }

    /// A class that may be any.
    pub fn unknown(&mut self, message: impl Into<String>) -> Concept {
        self.between(message, Concept::NOTHING, Concept::THING)
    }

    /// A class that is one of these, or all of them at once, if anything is said of it.
    pub fn guessed(&mut self, message: impl Into<String>, readings: Vec<Concept>) -> Concept {
        self.gap(
            message,
            Gap { least: Concept::all(readings.clone()), most: Concept::any(readings), is_certain: false },
        )
    }

    fn gap(&mut self, message: impl Into<String>, gap: Gap) -> Concept {
        self.note(message);
        self.gaps.push(gap);
        Concept::Class(ClassId::new(FIRST_GAP - (self.gaps.len() - 1)))
    }

    /// What the statements surely say, and the effects of the rest.
    pub fn divide(mut self, statements: Vec<Statement>) -> (Vec<Statement>, Vec<Effect>) {
        let mut kept = Vec::new();
        for statement in statements {
            if let Some((cause, effect)) = self.unnamed_value(&statement) {
                kept.push(cause);
                self.effects.push(effect);
            } else if self.gaps.is_empty() && !self.has_stand_ins && !self.is_guess {
                kept.push(statement);
            } else {
                let weak = self.weaken(&statement);
                for strong in approximate(&statement, Direction::Shrink, &|part, way| self.fill(part, way, false)) {
                    self.effects.extend((!weak.contains(&strong)).then(|| effect_of(strong)));
                }
                kept.extend(weak);
            }
        }
        (kept, self.effects)
    }

    fn unnamed_value(&self, statement: &Statement) -> Option<(Statement, Effect)> {
        let Statement::Valued(property, owner, value) = statement else { return None };
        let datatype = value.opaque_datatype().filter(|_| self.has_stand_ins && !self.is_guess)?;
        let range = DataRange::Datatype(Datatype::from_iri(datatype)?, Box::default());
        let cause = Statement::Member(Concept::DataSome(*property, Box::new(range)), *owner);
        let property = Property::Data(*property);
        Some((cause.clone(), Effect::Hidden { property, cause, stand_in: Some(statement.clone()) }))
    }

    fn weaken(&self, statement: &Statement) -> Vec<Statement> {
        let mut weak = approximate(statement, Direction::Grow, &|part, way| self.fill(part, way, true));
        weak.retain(|statement| !(self.is_guess || (self.has_stand_ins && statement.opaque_datatype().is_some())));
        weak
    }

    fn fill(&self, concept: Concept, direction: Direction, weakens: bool) -> Concept {
        let is_unread = weakens && self.has_stand_ins && concept.own_opaque_datatype().is_some();
        match concept {
            Concept::Class(class) => match self.gaps.get(FIRST_GAP - class.index()) {
                None => concept,
                Some(gap) if weakens && !gap.is_certain => direction.limit(),
                Some(Gap { least, most, .. }) => {
                    let side = if direction == Direction::Grow { most } else { least };
                    side.approximate(direction, &|part, way| self.fill(part, way, weakens))
                }
            },
            Concept::DataSome(property, _)
            | Concept::DataHasValue(property, _)
            | Concept::DataCount(Cardinality::Min(1..) | Cardinality::Exactly(1..), property, _)
                if is_unread && direction == Direction::Grow =>
            {
                Property::Data(property).holders()
            }
            _ if is_unread => direction.limit(),
            _ => concept,
        }
    }
}

/// That of an axiom that is set aside whole. Where the values in a rule are not known, it may apply to any.
pub(crate) fn effect_of(statement: Statement) -> Effect {
    let Statement::Rule(rule) = &statement else { return Effect::at_most(vec![statement]) };
    let is_opaque = |atom: &RuleAtom| atom.opaque_datatype().is_some();
    if check_data_variables(rule).is_ok() && !rule.body.iter().chain(&rule.head).any(is_opaque) {
        return Effect::at_most(vec![statement]);
    }
    let individuals = || rule.body.iter().chain(&rule.head).flat_map(RuleAtom::individuals);
    let is_individual = |variable| individuals().any(|other| *other == Argument::Variable(variable));
    let mut values = rule.body.iter().flat_map(RuleAtom::values);
    if values.any(|value| matches!(value, Argument::Variable(variable) if is_individual(*variable))) {
        return Effect::anything();
    }
    let relaxed = |atom: &RuleAtom| match atom {
        RuleAtom::Valued(property, owner, _) => {
            Some(RuleAtom::Member(Property::Data(*property).holders(), owner.clone()))
        }
        _ => atom.values().next().is_none().then(|| atom.clone()),
    };
    let body: Vec<_> = rule.body.iter().filter_map(relaxed).collect();
    let with_head =
        |head| Statement::Rule(Box::new(Rule { variables: rule.variables.clone(), body: body.clone(), head }));
    let (mut bound, mut likeness) = (Vec::new(), Vec::new());
    for atom in &rule.head {
        let is_plain = atom.values().next().is_none();
        bound.push(with_head(is_plain.then(|| atom.clone()).into_iter().collect()));
        likeness.push(with_head(relaxed(atom).into_iter().collect()));
    }
    if rule.head.is_empty() {
        Effect::at_most(vec![with_head(Vec::new())])
    } else {
        Effect::Bounded { bound, likeness }
    }
}
