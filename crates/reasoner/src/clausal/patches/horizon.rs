//! Patches that end near their goal, where the whole reach is too large for a shape.
//!
//! What *may* be linked often spans the whole problem, while any one guess links little. So the reach is cut at a
//! *horizon*, and a shape asks which of its literals form a patch. Two readings of those beyond the horizon bound the
//! truth: if there is no patch although they come free, the goal is entailed; if there is one without them, it is not.
//! Only the inputs in between leave a doubt.

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{Literals, Patches, Reach, Verdict};
use crate::circuit::{Circuit, Constraint, Node};
use crate::sat::{Literal, Variable};

/// A fed literal that touches more constraints is never taken to change nothing, nor derived from a longer count.
const MOST_LISTED: usize = 32;

impl Patches<'_> {
    pub(super) fn solve_up_to_horizon(&mut self, denial: Literal, circuit: &mut Circuit) -> Option<Verdict> {
        let inner = self.within_horizon(denial);
        let reach = self.reach(&[denial], |own| !inner.contains(&own), &mut (16 * self.budget.shape_size))?;
        let mut hard = self.conditions_for_a_patch(&reach, &inner);
        let mut soft = Vec::new();
        for (position, &literal) in reach.literals.iter().enumerate() {
            let is_left_out = |guard: Node| Constraint::clause([!in_patch(position)]).guarded(guard);
            if inner.contains(&literal) {
                hard.push(is_left_out(self.clauses.given(!literal)));
            } else if self.simple[literal.index()] {
                hard.push(is_left_out(self.propagation.derived(!literal, circuit)));
            } else if self.variables.fed[literal.variable().index()] {
                hard.push(is_left_out(self.directly_derived(!literal, circuit)));
                soft.push(is_left_out(self.has_consequences(literal, circuit)));
            } else {
                soft.push(is_left_out(Node::TRUE));
            }
        }
        self.shapes.bounds(&hard, &soft, Some(in_patch(0)), circuit)
    }

    /// The literals that a denial reaches, nearest first and through no fed variable, about the elements that are at
    /// most one guard away.
    fn within_horizon(&self, denial: Literal) -> Literals {
        let mut inner = Literals::default();
        let mut near = FxHashSet::default();
        let subject = |literal: Literal| self.variables.subjects[literal.variable().index()];
        let mut queue = VecDeque::from([(denial, false)]);
        let mut beyond_a_guard = VecDeque::new();
        while let Some((literal, has_crossed)) = queue.pop_front().or_else(|| beyond_a_guard.pop_front()) {
            let touched = self.clauses.containing(!literal);
            let is_border = self.simple[literal.index()] || self.variables.fed[literal.variable().index()];
            let has_room = inner.len() + touched.len() <= self.budget.horizon;
            if (literal != denial && (is_border || !has_room)) || !inner.insert(literal) {
                continue;
            }
            near.insert(subject(literal));
            for constraint in touched.map(|id| &self.clauses.constraints[id]) {
                let others = constraint.literals().filter(|&other| other != !literal).take(self.budget.horizon);
                match (constraint.guard == Node::TRUE, has_crossed) {
                    (true, false) => queue.extend(others.map(|other| (other, false))),
                    (true, true) | (false, false) => beyond_a_guard.extend(others.map(|other| (other, true))),
                    (false, true) => {
                        let back = others.filter(|&other| near.contains(&subject(other)));
                        beyond_a_guard.extend(back.map(|other| (other, true)));
                    }
                }
            }
        }
        inner
    }

    /// ```text
    /// l is in the patch    guard
    /// --------------------------------   ¬l ∨ l₁ ∨ … ∨ lₙ where guard
    /// one of l₁ … lₙ is in the patch
    /// ```
    fn conditions_for_a_patch(&self, reach: &Reach, inner: &Literals) -> Vec<Constraint> {
        let variable = |literal: Literal| reach.literals.get_index_of(&literal).map_or(Literal::FALSE, in_patch);
        let mut conditions = Vec::new();
        for (place, &id) in reach.touched.keys().enumerate() {
            let constraint = &self.clauses.constraints[id];
            let Some(mut mended) = constraint.mapped(variable) else { continue };
            let triggers = constraint.literals().map(|own| !own).filter(|own| inner.contains(own)).map(variable);
            let is_touched = match triggers.filter(|&own| own != Literal::FALSE).exactly_one() {
                Ok(trigger) => trigger,
                Err(triggers) => {
                    let is_touched = in_patch(reach.literals.len() + place);
                    conditions.extend(triggers.map(|trigger| Constraint::clause([!trigger, is_touched])));
                    is_touched
                }
            };
            mended.plain.push(!is_touched);
            conditions.push(mended);
        }
        for &literal in reach.literals.iter().filter(|own| own.is_positive() && reach.literals.contains(&!**own)) {
            conditions.push(Constraint::clause([!variable(literal), !variable(!literal)]));
        }
        conditions
    }

    /// False where making a literal true breaks nothing, or where the inputs have made it so. Programs mostly decide
    /// what they feed.
    fn has_consequences(&mut self, literal: Literal, circuit: &mut Circuit) -> Node {
        let touched = self.clauses.containing(!literal);
        let guards = touched.clone().map(|id| self.clauses.constraints[id].guard);
        let breaks = if touched.len() > MOST_LISTED { Node::TRUE } else { circuit.any(guards) };
        if breaks == Node::FALSE {
            return breaks;
        }
        let is_known = self.directly_derived(literal, circuit);
        let is_unknown = circuit.not(is_known);
        circuit.all([breaks, is_unknown])
    }

    /// Derived by one step from what is given.
    pub(super) fn directly_derived(&mut self, literal: Literal, circuit: &mut Circuit) -> Node {
        let clauses = self.clauses;
        *self.direct.entry(literal).or_insert_with(|| {
            let mut ways = vec![clauses.given(literal)];
            let constraints = clauses.containing(literal).map(|id| &clauses.constraints[id]);
            for constraint in constraints.filter(|own| own.counted.len() <= MOST_LISTED) {
                let body = constraint.refutation(Some(literal), circuit, |other, _| clauses.given(!other));
                ways.push(circuit.all(body));
            }
            circuit.any(ways)
        })
    }
}

/// The variable that says that the literal at a position of a reach is in the patch.
fn in_patch(position: usize) -> Literal {
    Variable::new(position + 1).into()
}
