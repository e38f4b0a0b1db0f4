//! Rules and keys, as patterns over labels and edges.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use super::index::{Index, Label, Link, Trigger};
use crate::normal::{Atom, Conclusion, Condition, Premise, SafeRule};
use owlingo_ontology::axiom::{Argument, VariableId};
use owlingo_ontology::datatype::Value;
use owlingo_ontology::vocabulary::IndividualId;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Term {
    Variable(VariableId),
    Individual(IndividualId),
    Value(Value),
}

impl From<&Argument<IndividualId>> for Term {
    fn from(argument: &Argument<IndividualId>) -> Self {
        match *argument {
            Argument::Variable(variable) => Self::Variable(variable),
            Argument::Constant(individual) => Self::Individual(individual),
        }
    }
}

impl From<&Argument<Value>> for Term {
    fn from(argument: &Argument<Value>) -> Self {
        match argument {
            Argument::Variable(variable) => Self::Variable(*variable),
            Argument::Constant(value) => Self::Value(value.clone()),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    Label(Label, Term),
    /// The link is not inverted, so only the second term can be a value.
    Edge(Link, Term, Term),
    /// Only concluded.
    Same(Term, Term),
}

impl Shape {
    fn edge(link: Link, from: Term, to: Term) -> Self {
        if link.is_inverted() { Self::Edge(link.inverse(), to, from) } else { Self::Edge(link, from, to) }
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let (first, second) = match self {
            Self::Label(_, term) => (term, None),
            Self::Edge(_, first, second) | Self::Same(first, second) => (first, Some(second)),
        };
        [first].into_iter().chain(second)
    }
}

#[derive(Clone, Debug)]
pub(super) struct RulePattern {
    pub variables: usize,
    /// Not empty, and every variable of the conclusions occurs here.
    pub premises: Vec<Shape>,
    pub conditions: Vec<Condition>,
    pub conclusions: Vec<Shape>,
    /// The data variables that range over known values only.
    pub known: Vec<VariableId>,
    /// The data variables of the conclusions that built-ins bind. Their values become known.
    pub computed: Vec<VariableId>,
    is_local: bool,
}

impl RulePattern {
    /// Whether the individuals of any match are connected by edges.
    pub fn is_local(&self) -> bool {
        self.is_local
    }
}

impl Index {
    pub fn add_rule(&mut self, rule: &SafeRule) {
        let mut known = Vec::new();
        let mut premises = Vec::new();
        for premise in &rule.premises {
            premises.push(match premise {
                Premise::Member(atom, member) => Shape::Label((*atom).into(), member.into()),
                Premise::Edge(role, from, to) => Shape::edge((*role).into(), from.into(), to.into()),
                Premise::Path(path, from, to) => {
                    self.on(Atom::TOP, Trigger::Start(path.start));
                    Shape::Edge(self.closure(*path), from.into(), to.into())
                }
                Premise::Value(property, owner, value) => {
                    if let (Argument::Variable(variable), false) = (value, rule.is_key) {
                        known.push(*variable);
                    }
                    Shape::Edge(self.data_link(*property), owner.into(), value.into())
                }
            });
        }
        let conclusions = rule.conclusions.iter().map(|conclusion| match conclusion {
            Conclusion::Member(atom, member) => Shape::Label((*atom).into(), member.into()),
            Conclusion::Edge(role, from, to) => Shape::edge((*role).into(), from.into(), to.into()),
            Conclusion::Value(property, owner, value) => {
                Shape::Edge(self.data_link(*property), owner.into(), value.into())
            }
            Conclusion::Same(one, other) => Shape::Same(one.into(), other.into()),
        });
        let conclusions = conclusions.collect_vec();
        let computed = rule.conclusions.iter().filter_map(|conclusion| match conclusion {
            Conclusion::Value(_, _, Argument::Variable(variable)) if !known.contains(variable) => Some(*variable),
            _ => None,
        });
        let computed = computed.collect_vec();
        for term in conclusions.iter().flat_map(Shape::terms).filter(|term| !matches!(term, Term::Value(_))) {
            let is_computed = matches!(term, Term::Variable(variable) if computed.contains(variable));
            if !is_computed && !premises.iter().flat_map(Shape::terms).contains(term) {
                premises.push(Shape::Label(Label::TOP, term.clone()));
            }
        }
        let mut variables = rule.variables;
        if premises.is_empty() {
            premises.push(Shape::Label(Label::TOP, Term::Variable(VariableId::new(variables))));
            variables += 1;
        }
        let number = self.rules.len() as u32;
        for (premise, shape) in (0..).zip(&premises) {
            match *shape {
                Shape::Label(label, _) => self.on(Atom::new(label.index()), Trigger::Rule { rule: number, premise }),
                Shape::Edge(link, ..) => self.link_mut(link).rules.push((number, premise)),
                Shape::Same(..) => unreachable!("equality is only concluded"),
            }
        }
        let is_local = self.are_connected(&premises, variables);
        let conditions = rule.conditions.clone();
        self.rules.push(RulePattern { variables, premises, conditions, conclusions, known, computed, is_local });
    }

    fn are_connected(&self, premises: &[Shape], variables: usize) -> bool {
        let mut components = UnionFind::new(variables);
        let mut individuals = Vec::new();
        for premise in premises {
            let is_data = matches!(premise, Shape::Edge(link, ..) if self.is_data(*link));
            let start = individuals.len();
            for term in premise.terms().take(if is_data { 1 } else { 2 }) {
                let Term::Variable(variable) = term else { return false };
                individuals.push(variable.index());
                components.union(individuals[start], variable.index());
            }
        }
        individuals.into_iter().map(|variable| components.find(variable)).all_equal()
    }
}
