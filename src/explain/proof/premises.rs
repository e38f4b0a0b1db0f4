//! The parts of a body, whether they hold or fail.

use std::cmp::Ordering;

use itertools::Itertools;

use super::{Claim, Draft, Limit, Prover, Task};
use crate::explain::graph::{Kind, Node};
use crate::explain::instances::aggregate::Tally;
use crate::explain::instances::interpretation::Truth;
use crate::explain::instances::rules::Rule;
use crate::explain::instances::search::{Premise, Subject};
use crate::explain::instances::step::Test;
use crate::values::written;

impl<'r> Prover<'r> {
    pub(super) fn premises(&self, rule: &Rule<'r>, premises: &[Premise<'r>], limit: Limit) -> Vec<Task> {
        premises.iter().filter_map(|premise| self.premise(rule, premise, limit)).collect()
    }

    /// `None` where the instance of the rule says it all.
    pub(super) fn premise(&self, rule: &Rule<'r>, premise: &Premise<'r>, limit: Limit) -> Option<Task> {
        let Premise { step, bindings, truth, subject } = premise;
        let (holds, limit) = (premise.literal_truth() != Truth::False, limit.filter(|_| step.negations == 0));
        let node = |kind, detail: &str| {
            let verdict = if holds { "holds" } else { "fails" };
            Node::new(kind, format!("{} {verdict}{detail}", self.wording.part(rule, step.span, bindings)))
        };
        let draft = |node, tasks| Task::Draft(Draft { node, tasks, is_detour: step.negations > 0 });
        let fitting = if bindings.has_open_equation() { " for which the rule's arithmetic comes out" } else { "" };
        let absent = |reason| Some(node(Kind::Absent, &format!(": {reason}{fitting}")).into());
        let claim = match subject {
            Subject::Atom(atom) => self.claim(*atom),
            Subject::NoAtom(Some(goal)) => Claim::Absent(goal.clone()),
            Subject::NoAtom(None) => return absent("no true atom has this form"),
            Subject::NoDl => return absent("the query has no such answer"),
            Subject::Dl(goal) => {
                let rank = |(component, _)| Some((component, self.foundations.get(&component)?.entailment(goal)?.0));
                Claim::Dl(goal.clone(), *truth, limit.and_then(rank))
            }
            Subject::Aggregate(tally) => {
                let node = node(Kind::Aggregate, &format!(": the value is {}", written(tally.value())));
                return Some(draft(node, self.tally(rule, tally, *truth, limit)));
            }
            Subject::Conditional(cases) if holds => {
                let tasks = cases.iter().map(|case| Vec::from_iter(self.premise(rule, &case.literal, limit)));
                let detail = if cases.is_empty() { ": its condition never does" } else { " in each case" };
                return Some(draft(node(Kind::Condition, detail), self.cut(tasks, "cases")));
            }
            Subject::Conditional(cases) => {
                let parts = cases.iter().flat_map(|case| case.condition.iter().chain([&case.literal]));
                let tasks = parts.filter_map(|part| self.premise(rule, part, None)).collect();
                return Some(draft(node(Kind::Condition, " in this case"), tasks));
            }
            Subject::Plain if holds => return None,
            Subject::Plain => {
                let Test::InRange(term, _) = &step.test else {
                    let detail = if bindings.has_open_equation() { " for all values that fit the rest" } else { "" };
                    return Some(node(Kind::Comparison, detail).into());
                };
                let text = term.value(bindings).map_or("the universe is empty".to_owned(), |term| {
                    format!("only dl-atoms bind the variable, and {term} is not in the universe under this spelling")
                });
                return Some(Node::new(Kind::Absent, text).into());
            }
        };
        Some(if step.negations == 2 && holds {
            draft(node(Kind::Condition, ""), vec![Task::Claim(claim)])
        } else {
            Task::Claim(claim)
        })
    }

    /// The elements that count: as few as will do, where more cannot harm. If it fails, also some that do not count.
    fn tally(&self, rule: &Rule<'r>, tally: &Tally<'r>, truth: Truth, limit: Limit) -> Vec<Task> {
        let is_derived = |condition: &&Vec<Premise<'r>>| {
            limit.is_none_or(|(component, rank)| self.foundations[&component].bears(condition, rank, &self.world))
        };
        let mut counted =
            tally.tuples.iter().filter_map(|(tuple, all)| Some((tuple, all.iter().find(is_derived)?))).collect_vec();
        let value = |part: &[(&_, _)]| tally.function.apply(part.iter().map(|(tuple, _)| *tuple));
        if truth == Truth::True && !tally.accepts(value(&counted)) {
            counted = tally.tuples.iter().map(|(tuple, all)| (tuple, &all[0])).collect();
        }
        if truth == Truth::True && tally.is_monotonic() {
            let lengths = (0..counted.len()).collect_vec();
            counted.truncate(lengths.partition_point(|&length| !tally.accepts(value(&counted[..length]))));
        }
        let mut tasks =
            self.cut(counted.iter().map(|(_, condition)| self.premises(rule, condition, limit)), "elements");
        if truth == Truth::False
            && tally.guards.iter().any(|(relation, bound)| {
                !relation.holds(Ordering::Less)
                    && crate::values::relates(tally.value(), crate::program::tree::Relation::AtMost, *bound)
            })
        {
            let misses = tally.misses.iter().filter(|miss| !matches!(miss.subject, Subject::Plain));
            let misses = misses.map(|miss| Vec::from_iter(self.premise(rule, miss, None)));
            let node = Node::new(Kind::Summary, "these keep elements from counting");
            let draft = Draft::detour(node, self.cut(misses, "elements"));
            tasks.extend((!draft.tasks.is_empty()).then_some(Task::Draft(draft)));
        }
        tasks
    }
}
