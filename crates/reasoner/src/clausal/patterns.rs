//! DL-safe rules and keys in terms of links.

use super::links::{Link, Links};
use crate::normal::{self, Atom, ClauseId, Conclusion, Condition, Premise, SafeRule};
use owlingo_ontology::axiom::Argument;
use owlingo_ontology::datatype::Value;
use owlingo_ontology::vocabulary::IndividualId;

#[derive(Clone, PartialEq)]
pub(super) enum Term {
    Variable(usize),
    Individual(IndividualId),
    Value(Value),
}

#[derive(Clone, PartialEq)]
pub(super) enum Pattern {
    Label(Atom, Term),
    Edge(Link, Term, Term),
    /// Only concluded.
    Same(Term, Term),
}

impl Pattern {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let (first, second) = match self {
            Self::Label(_, member) => (member, None),
            Self::Edge(_, one, other) | Self::Same(one, other) => (one, Some(other)),
        };
        [first].into_iter().chain(second)
    }

    pub fn link(&self) -> Option<Link> {
        if let Self::Edge(link, ..) = self { Some(*link) } else { None }
    }

    pub fn atom(&self) -> Option<Atom> {
        if let Self::Label(atom, _) = self { Some(*atom) } else { None }
    }
}

/// Its premises bind every individual variable. Those of a key are the same for its two owners, one after the other.
pub(super) struct RulePattern {
    pub variables: usize,
    pub premises: Vec<Pattern>,
    pub conditions: Vec<Condition>,
    pub conclusions: Vec<Pattern>,
    pub is_key: bool,
    pub clause: ClauseId,
}

fn individual(term: &normal::Term) -> Term {
    match *term {
        Argument::Variable(variable) => Term::Variable(variable.index()),
        Argument::Constant(individual) => Term::Individual(individual),
    }
}

fn value(term: &Argument<Value>) -> Term {
    match term {
        Argument::Variable(variable) => Term::Variable(variable.index()),
        Argument::Constant(value) => Term::Value(value.clone()),
    }
}

impl RulePattern {
    pub fn new(rule: &SafeRule, links: &Links, clause: ClauseId) -> Self {
        let premise = |premise: &Premise| match premise {
            Premise::Member(atom, member) => Pattern::Label(*atom, individual(member)),
            Premise::Edge(role, from, to) => Pattern::Edge(links.role(*role), individual(from), individual(to)),
            Premise::Path(path, from, to) => Pattern::Edge(links.path(*path), individual(from), individual(to)),
            Premise::Value(property, owner, to) => Pattern::Edge(links.data(*property), individual(owner), value(to)),
        };
        let mut premises: Vec<_> = rule.premises.iter().map(premise).collect();
        let mut conclusions = Vec::new();
        for conclusion in &rule.conclusions {
            let pattern = match conclusion {
                Conclusion::Member(atom, member) => Pattern::Label(*atom, individual(member)),
                Conclusion::Edge(role, from, to) => Pattern::Edge(links.role(*role), individual(from), individual(to)),
                Conclusion::Value(property, owner, to) => {
                    Pattern::Edge(links.data(*property), individual(owner), value(to))
                }
                Conclusion::Same(one, other) => Pattern::Same(individual(one), individual(other)),
            };
            let individuals = if matches!(conclusion, Conclusion::Value(..)) { 1 } else { 2 };
            for term in pattern.terms().take(individuals) {
                if !premises.iter().flat_map(Pattern::terms).any(|bound| bound == term) {
                    premises.push(Pattern::Label(Atom::TOP, term.clone()));
                }
            }
            conclusions.push(pattern);
        }
        let conditions = rule.conditions.clone();
        Self { variables: rule.variables, premises, conditions, conclusions, is_key: rule.is_key, clause }
    }

    pub fn reads_values(&self, links: &Links) -> bool {
        self.premises.iter().filter_map(Pattern::link).any(|link| links.is_data(link))
    }
}
