//! The rules that give an atom, and what blocks the rules for one that is false.

use indexmap::IndexMap;
use itertools::Itertools;

use super::foundation::Foundation;
use super::{Draft, Limit, Prover, Task};
use crate::explain::graph::{Kind, Node, NodeId};
use crate::explain::instances::interpretation::{Goal, Predicate, Truth};
use crate::explain::instances::rules::{HeadKind, Rule};
use crate::explain::instances::search::{Instance, Outcome, Premise, Search};
use crate::explain::instances::step::Test;
use crate::explain::instances::term::Bindings;
use crate::explain::wording;
use crate::program::source::Span;
use owlingo_base::error::Result;
use owlingo_clingo::Symbol;

impl<'r> Prover<'r> {
    /// An instance of the constraint at `span` whose body holds.
    pub(in crate::explain) fn explain_violation(&mut self, span: Span) -> Result<Option<NodeId>> {
        let Some(rule) = self.world.rules.all.iter().find(|rule| rule.span == span) else { return Ok(None) };
        let mut search = Search::new(&rule.body, vec![Bindings::default()], Truth::True);
        let Some((bindings, premises)) = search.next_holding(&mut self.world)? else { return Ok(None) };
        let draft = self.applied(&Instance { rule, bindings, premises, rivals: Vec::new() }, None);
        self.unfold(Task::Draft(draft)).map(Some)
    }

    /// The only literal of the constraint at `span`.
    pub(in crate::explain) fn explain_literal(&mut self, span: Span) -> Result<(NodeId, Truth)> {
        let sources = &self.world.rules.program.sources;
        let refusal = || wording::not_ground(sources, span);
        let rule = self.world.rules.all.iter().find(|rule| rule.span == span && rule.variables.is_empty());
        let Some(rule @ Rule { body, .. }) = rule.filter(|rule| rule.body.len() == 1) else {
            return Err(refusal().into());
        };
        let premise =
            self.world.read(&body[0], &Bindings::default())?.into_iter().exactly_one().map_err(|_| refusal())?;
        let task = self.premise(rule, &premise, None).ok_or_else(refusal)?;
        Ok((self.unfold(task)?, premise.truth))
    }

    pub(super) fn atom(&mut self, atom: Symbol) -> Result<Draft> {
        let truth = self.world.atoms.truth(atom);
        let node = self.wording.atom(&Goal::of(atom), truth);
        if truth == Truth::Undefined {
            let instances = self.world.supports(atom, |found| found.len() > self.extent.width)?;
            let drafts = instances.iter().map(|instance| vec![Task::Draft(self.applied(instance, None))]);
            return Ok(Draft::detour(node, self.cut(drafts, "rules")));
        }
        if let Some(&span) = self.facts.get(&atom) {
            self.used_facts.insert(span.part(0..0));
            let text = if node.atom.is_some() { format!("{}.", crate::values::written(atom)) } else { node.text };
            let node = Node { kind: Kind::Fact, text, ..node };
            return Ok(Draft::new(node.at(self.world.rules.program.sources.place(span)), Vec::new()));
        }
        let (instance, limit) = match self.world.rules.component(Predicate::of(atom)) {
            Some(component) => {
                let foundation = self.foundations.entry(component).or_insert_with(|| Foundation::new(component));
                let (instance, rank) = foundation.support(atom, &mut self.world, &self.facts)?;
                (instance, Some((component, rank)))
            }
            None => {
                let mut found =
                    self.world.supports(atom, |found| found.last().is_some_and(|last| last.rivals.is_empty()))?;
                (found.pop().ok_or_else(|| self.world.disagreement(&node.text))?, None)
            }
        };
        Ok(Draft::new(node, vec![Task::Draft(self.applied(&instance, limit))]))
    }

    fn applied(&self, Instance { rule, bindings, premises, rivals }: &Instance<'r>, limit: Limit) -> Draft {
        let kind = if rule.kind == HeadKind::Normal { Kind::Rule } else { Kind::Choice };
        let mut node = self.wording.instance(kind, rule, bindings);
        if !rivals.is_empty() {
            node.text += " (no part of this head can be true without the others)";
        }
        Draft::new(node, self.premises(rule, premises, limit))
    }

    pub(super) fn absent(&mut self, goal: &Goal) -> Result<Draft> {
        let mut tasks = Vec::new();
        for place @ (rule, ..) in self.world.rules.deriving(goal.predicate) {
            let (mut search, mut reasons) = (Search::from_head(goal, place, Truth::Undefined), IndexMap::new());
            while reasons.len() <= self.extent.width
                && let Some(outcome) = search.next(&mut self.world)?
            {
                let (key, draft) = match outcome {
                    Outcome::Holds(bindings, _) => (None, self.passed_over(goal, rule, &bindings)?),
                    Outcome::Fails(step, bindings, readings) => {
                        let literal = self.wording.part(rule, step.span, &bindings);
                        let mut node = self.wording.instance(Kind::Blocked, rule, &bindings);
                        let is_literal = !matches!(step.test, Test::InRange(..));
                        if is_literal && rule.syntax.body.len() > 1 && self.wording.is_verbatim(rule) {
                            node.text += &format!(" It fails at: {literal}");
                        }
                        (Some(literal), Draft::new(node, self.obstacles(rule, &readings)))
                    }
                };
                reasons.entry(key.unwrap_or_else(|| draft.node.text.clone())).or_insert(draft);
            }
            tasks.extend(
                self.cut(reasons.into_values().map(|draft| vec![Task::Draft(draft)]), "instances of this rule"),
            );
        }
        let mut node = self.wording.atom(goal, Truth::False);
        if tasks.is_empty() && node.atom.is_some() {
            node.text += ": it is no fact, and no rule has it in the head";
        }
        Ok(Draft::detour(node, tasks))
    }

    fn obstacles(&self, rule: &Rule<'r>, readings: &[Premise<'r>]) -> Vec<Task> {
        if readings.is_empty() {
            return vec![
                Node::new(
                    Kind::Comparison,
                    "a term here has no value: its arithmetic is undefined, or its interval empty",
                )
                .into(),
            ];
        }
        self.cut(readings.iter().map(|reading| Vec::from_iter(self.premise(rule, reading, None))), "alternatives")
    }

    /// An instance whose body holds, and which still does not give the atom.
    fn passed_over(&mut self, goal: &Goal, rule: &'r Rule<'r>, bindings: &Bindings<'r>) -> Result<Draft> {
        let mut node = self.wording.instance(Kind::Choice, rule, bindings);
        let taken = self.world.taken(rule, bindings, self.extent.width.saturating_add(1))?;
        let has_theory = rule.body.iter().any(|step| matches!(step.test, Test::Theory));
        node.text += match rule.kind {
            _ if has_theory => " This answer set does not take it, or its theory atom.",
            HeadKind::Normal => return Err(self.world.disagreement(self.wording.atom(goal, Truth::False).text).into()),
            HeadKind::External => " It is not set.",
            HeadKind::Choice | HeadKind::Disjunction if taken.is_empty() => " This answer set does not take it.",
            HeadKind::Choice | HeadKind::Disjunction => " This answer set does not take it, but these:",
        };
        let names = taken.iter().map(|premise| self.wording.part(rule, premise.step.span, &premise.bindings));
        let others = names.unique().map(|name| vec![Node::about(Kind::Summary, name, "is taken").into()]);
        Ok(Draft::new(node, self.cut(others, "atoms")))
    }
}
