//! Grounds rules and keys: a new fact is joined with those that have been true before.

use super::Engine;
use super::graph::{Fact, Kind, NodeId};
use crate::sat::Literal;
use crate::tableau::patterns::{RulePattern, Shape, Term};
use owlingo_base::error::Result;
use owlingo_ontology::axiom::VariableId;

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
        let Some((_, variable, around)) = best else { return self.calculate(join) };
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

    /// Concludes for each way in which the built-ins hold.
    fn calculate(&mut self, join: &mut Join) -> Result<()> {
        if join.rule.conditions.is_empty() {
            self.conclude(join);
            return Ok(());
        }
        let matched = join.binding.clone();
        let given = matched.iter().map(|node| self.graph.value((*node)?).cloned()).collect();
        for values in self.data.calculator.solutions(&join.rule.conditions, given)? {
            for &variable in &join.rule.computed {
                let node = self.constant(values[variable.index()].as_ref().expect("a built-in binds it"));
                join.binding[variable.index()] = Some(node);
                if self.index.known_values.is_some() {
                    let mut clause = self.unmatched(join);
                    clause.push(self.label(node, self.index.known()));
                    self.solver.add(clause, None);
                }
            }
            self.conclude(join);
        }
        join.binding = matched;
        Ok(())
    }

    /// The literals of which one holds unless the premises do.
    fn unmatched(&mut self, join: &Join) -> Vec<Literal> {
        let mut clause: Vec<Literal> = join.matched.iter().flatten().map(|&fact| !fact).collect();
        for value in join.rule.known.iter().filter_map(|variable| join.binding[variable.index()]) {
            clause.push(!self.label(value, self.index.known()));
        }
        clause
    }

    fn conclude(&mut self, join: &Join) {
        let mut clause = self.unmatched(join);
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
}
