//! Grounds rules and keys: a new fact is joined with those that have been true before.

use std::cmp::Ordering;

use super::Engine;
use super::graph::{Fact, Kind, NodeId};
use crate::normal::Condition;
use crate::sat::Literal;
use crate::tableau::patterns::{RulePattern, Shape, Term};
use owlingo_base::error::Result;
use owlingo_ontology::axiom::{Argument, Comparison, VariableId};
use owlingo_ontology::datatype::Value;

/// A partial match.
struct Join<'a> {
    rule: &'a RulePattern,
    binding: Vec<Option<NodeId>>,
    /// By premise, the fact that it has matched.
    matched: Vec<Option<Literal>>,
}

impl Engine {
    /// Grounds the matches in which a premise is the given fact about `nodes`.
    pub(super) fn match_rule(
        &mut self,
        rule: &RulePattern,
        premise: usize,
        nodes: &[NodeId],
        fact: Literal,
    ) -> Result<()> {
        if !nodes.iter().all(|&node| self.graph[node].kind.is_permanent()) {
            return Ok(());
        }
        let mut join = Join { rule, binding: vec![None; rule.variables], matched: vec![None; rule.premises.len()] };
        for (term, &node) in rule.premises[premise].terms().zip(nodes) {
            match self.resolve(term, &join) {
                Ok(bound) if bound == node => {}
                Err(variable) if self.can_bind(node) => join.binding[variable.index()] = Some(node),
                Ok(_) | Err(_) => return Ok(()),
            }
        }
        join.matched[premise] = Some(fact);
        self.extend(&mut join)
    }

    fn can_bind(&self, node: NodeId) -> bool {
        matches!(self.graph[node].kind, Kind::Named(_) | Kind::Constant(_))
    }

    /// The node of a term, or its variable if that is free.
    fn resolve(&mut self, term: &Term, join: &Join) -> Result<NodeId, VariableId> {
        match term {
            Term::Variable(variable) => join.binding[variable.index()].ok_or(*variable),
            Term::Individual(individual) => Ok(self.individual(*individual)),
            Term::Value(value) => Ok(self.constant(value)),
        }
    }

    fn extend(&mut self, join: &mut Join) -> Result<()> {
        self.cancel.poll()?;
        // The free variable with the fewest candidates: the neighbours of a node, or else all individuals.
        let mut best = None;
        for (premise, shape) in join.rule.premises.iter().enumerate() {
            if join.matched[premise].is_some() {
                continue;
            }
            let (variable, around) = match shape {
                Shape::Label(label, member) => match self.resolve(member, join) {
                    Ok(node) => return self.check(join, premise, Fact::Label(node, *label)),
                    Err(variable) => (variable, None),
                },
                Shape::Edge(link, from, to) => match (self.resolve(from, join), self.resolve(to, join)) {
                    (Ok(from), Ok(to)) => return self.check(join, premise, Fact::Edge(*link, from, to)),
                    (Ok(from), Err(to)) => (to, Some((from, *link))),
                    (Err(from), Ok(to)) => (from, Some((to, link.inverse()))),
                    (Err(from), Err(_)) => (from, None),
                },
                Shape::Same(..) => unreachable!("equality is only concluded"),
            };
            let size = around.map_or(usize::MAX, |(node, link)| self.graph[node].neighbours(link).len());
            if best.is_none_or(|(least, _, _)| size < least) {
                best = Some((size, variable, around));
            }
        }
        let Some((_, variable, around)) = best else {
            self.conclude(join);
            return Ok(());
        };
        let candidates: Vec<NodeId> = match around {
            Some((node, link)) => self.graph[node].neighbours(link).iter().map(|&(neighbour, _)| neighbour).collect(),
            None => self.graph.node_by_individual.clone(),
        };
        for candidate in candidates {
            if self.can_bind(candidate) {
                join.binding[variable.index()] = Some(candidate);
                self.extend(join)?;
            }
        }
        join.binding[variable.index()] = None;
        Ok(())
    }

    fn check(&mut self, join: &mut Join, premise: usize, fact: Fact) -> Result<()> {
        if let Some(literal) = self.graph.find(fact).filter(|&literal| self.is_grounded(literal)) {
            join.matched[premise] = Some(literal);
            self.extend(join)?;
            join.matched[premise] = None;
        }
        Ok(())
    }

    fn conclude(&mut self, join: &Join) {
        if !join.rule.conditions.iter().all(|condition| self.meets(condition, join)) {
            return;
        }
        let mut clause: Vec<Literal> = join.matched.iter().flatten().map(|&fact| !fact).collect();
        for value in join.rule.known.iter().filter_map(|variable| join.binding[variable.index()]) {
            clause.push(!self.label(value, self.index.known()));
        }
        for conclusion in &join.rule.conclusions {
            let nodes: Vec<NodeId> =
                conclusion.terms().map(|term| self.resolve(term, join).expect("the premises bind it")).collect();
            clause.push(match *conclusion {
                Shape::Label(label, _) => self.label(nodes[0], label),
                Shape::Edge(link, ..) => self.edge(link, nodes[0], nodes[1]),
                Shape::Same(..) => self.same(nodes[0], nodes[1]),
            });
        }
        self.solver.add(clause, None);
    }

    fn meets(&self, condition: &Condition, join: &Join) -> bool {
        let value = |argument: &Argument<Value>| match argument {
            Argument::Constant(value) => value.clone(),
            Argument::Variable(variable) => {
                let bound = join.binding[variable.index()].and_then(|node| self.graph.value(node));
                bound.expect("a data property binds it").clone()
            }
        };
        match condition {
            Condition::InRange(range, argument) => range.contains(&value(argument)),
            Condition::Compare { comparison, left, right, holds } => {
                let order = value(left).compare(&value(right));
                let outcome = match comparison {
                    Comparison::Equal => order.is_some_and(Ordering::is_eq),
                    Comparison::NotEqual => order.is_none_or(Ordering::is_ne),
                    Comparison::Less => order.is_some_and(Ordering::is_lt),
                    Comparison::LessOrEqual => order.is_some_and(Ordering::is_le),
                    Comparison::Greater => order.is_some_and(Ordering::is_gt),
                    Comparison::GreaterOrEqual => order.is_some_and(Ordering::is_ge),
                };
                outcome == *holds
            }
        }
    }
}
