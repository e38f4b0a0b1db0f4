//! Where a goal is entailed, given that there is no clash.
//!
//! Take any model, and make the goal's denial true. That may break the constraints with its complement, which their
//! other literals can mend, and so on. The literals that this *reaches* are all that a countermodel need change: values
//! for them that satisfy the constraints which they touch are a *patch* (a conditional autarky; Kiesl, Heule and Biere
//! 2019). So only the guards of those constraints matter, however the individuals are linked.
//!
//! A literal that reaches no variable which is reached in both signs is *simple*. All simple literals that unit
//! propagation does not refute can be made true together, so for them it is complete. The others form a shape.

mod horizon;

use fixedbitset::FixedBitSet;
use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Budget;
use super::clauses::Clauses;
use super::consistency::Autarky;
use super::ground::Element;
use super::propagation::Propagation;
use super::shapes::Shapes;
use crate::circuit::Constraint;
use crate::circuit::{Circuit, Node};
use crate::sat::Literal;
use owlingo_base::error::{Cancel, Result};

/// A denial that is a disjunction is split into its disjuncts, to this depth.
const DEEPEST_SPLIT: usize = 6;

/// Goals of one query are alike, so after this many horizons that were too hard no more are tried.
const MOST_FAILURES: usize = 8;

/// A problem with fewer constraints may take as much work as one with so many.
const SMALL_PROBLEM: usize = 20_000;

type Literals = IndexSet<Literal, FxBuildHasher>;

/// Unless `doubt` is true, a literal holds in no model exactly where `refuted` is true.
#[derive(Clone, Copy)]
pub struct Verdict {
    pub refuted: Node,
    pub doubt: Node,
}

impl Verdict {
    pub fn exact(refuted: Node) -> Self {
        Self { refuted, doubt: Node::FALSE }
    }
}

/// What a horizon needs to know of each variable.
pub(super) struct Variables {
    /// Whether an input can set it directly.
    pub fed: FixedBitSet,
    pub subjects: Vec<Element>,
}

struct Reach {
    literals: Literals,
    /// The constraints that they touch, each with whether all its literals are reached.
    touched: IndexMap<usize, bool, FxBuildHasher>,
}

pub(super) struct Patches<'a> {
    clauses: &'a Clauses,
    autarky: &'a Autarky,
    propagation: Propagation<'a>,
    shapes: &'a mut Shapes,
    variables: &'a Variables,
    budget: Budget,
    /// How many more constraints may be looked at for the single goals of the present query.
    work_left: usize,
    /// The literals that are simple for all the present goals together, and so for each.
    simple: FixedBitSet,
    /// How many more horizons of the present query may fail than succeed.
    failures_left: usize,
    /// `None` where there is no exact one.
    verdicts: FxHashMap<Literal, Option<Verdict>>,
    /// The nodes of [`Self::directly_derived`].
    direct: FxHashMap<Literal, Node>,
}

impl<'a> Patches<'a> {
    pub fn new(
        clauses: &'a Clauses,
        autarky: &'a Autarky,
        shapes: &'a mut Shapes,
        variables: &'a Variables,
        budget: Budget,
    ) -> Self {
        Self {
            clauses,
            autarky,
            propagation: Propagation::new(clauses),
            shapes,
            variables,
            budget,
            work_left: 0,
            failures_left: 0,
            simple: FixedBitSet::with_capacity(2 * clauses.variables()),
            verdicts: FxHashMap::default(),
            direct: FxHashMap::default(),
        }
    }

    /// Judges the denials of the goals of one query, unless one of them would take a horizon.
    pub fn judge_exactly(
        &mut self,
        denials: &[Literal],
        circuit: &mut Circuit,
        cancel: &Cancel,
    ) -> Result<Option<Vec<Verdict>>> {
        self.begin(denials);
        denials.iter().map(|&denial| cancel.poll().map(|()| self.exact_verdict(denial, 0, circuit))).collect()
    }

    pub fn judge(&mut self, denials: &[Literal], circuit: &mut Circuit, cancel: &Cancel) -> Result<Vec<Verdict>> {
        self.begin(denials);
        denials.iter().map(|&denial| cancel.poll().map(|()| self.verdict(denial, 0, circuit))).collect()
    }

    fn begin(&mut self, denials: &[Literal]) {
        let size = self.clauses.constraints.len() + SMALL_PROBLEM;
        self.work_left = self.budget.reach_work.saturating_mul(size);
        self.failures_left = MOST_FAILURES;
        self.shapes.allow(size);
        self.simple.clear();
        let mut unlimited = usize::MAX;
        if let Some(reach) = self.reach(denials, |_| false, &mut unlimited) {
            let tangled = self.tangled(&reach);
            self.simple.extend(reach.literals.iter().filter(|own| !tangled.contains(*own)).map(|own| own.index()));
        }
    }

    fn exact_verdict(&mut self, literal: Literal, depth: usize, circuit: &mut Circuit) -> Option<Verdict> {
        if self.simple[literal.index()] {
            return Some(Verdict::exact(self.propagation.derived(!literal, circuit)));
        }
        if let Some(&verdict) = self.verdicts.get(&literal) {
            return verdict;
        }
        let verdict = match self.disjuncts(literal, depth) {
            Some(clause) => {
                self.split(literal, clause, circuit, |this, own, circuit| this.exact_verdict(own, depth + 1, circuit))
            }
            None => self.solve(literal, circuit),
        };
        self.verdicts.insert(literal, verdict);
        verdict
    }

    fn verdict(&mut self, literal: Literal, depth: usize, circuit: &mut Circuit) -> Verdict {
        if let Some(verdict) = self.exact_verdict(literal, depth, circuit) {
            return verdict;
        }
        // Beyond a guard, the horizon would lie around a neighbour.
        let verdict = match self.disjuncts(literal, depth).filter(|clause| clause.guard == Node::TRUE) {
            Some(clause) => {
                self.split(literal, clause, circuit, |this, own, circuit| Some(this.verdict(own, depth + 1, circuit)))
            }
            // Programs mostly decide what they feed.
            None if self.variables.fed[literal.variable().index()] => None,
            None if self.failures_left == 0 => None,
            None => {
                let verdict = self.solve_up_to_horizon(literal, circuit);
                self.failures_left = if verdict.is_some() { self.failures_left + 1 } else { self.failures_left - 1 };
                verdict
            }
        };
        verdict.unwrap_or_else(|| self.at_first_sight(literal, circuit))
    }

    /// In doubt unless one step from the inputs decides the literal.
    fn at_first_sight(&mut self, literal: Literal, circuit: &mut Circuit) -> Verdict {
        let [refuted, holds] = [!literal, literal].map(|own| self.directly_derived(own, circuit));
        let is_decided = circuit.any([refuted, holds]);
        Verdict { refuted, doubt: circuit.not(is_decided) }
    }

    /// The clause that a literal touches, if it touches nothing else.
    fn disjuncts(&self, literal: Literal, depth: usize) -> Option<&'a Constraint> {
        let constraint = &self.clauses.constraints[self.clauses.containing(!literal).exactly_one().ok()?];
        let is_open = constraint.is_clause() && !self.is_safe(constraint, |own| own == literal);
        (depth < DEEPEST_SPLIT && is_open).then_some(constraint)
    }

    /// Such a literal can be true wherever one of the clause's others can.
    fn split(
        &mut self,
        literal: Literal,
        clause: &Constraint,
        circuit: &mut Circuit,
        mut judge: impl FnMut(&mut Self, Literal, &mut Circuit) -> Option<Verdict>,
    ) -> Option<Verdict> {
        let others = clause.plain.iter().filter(|&&other| other != !literal);
        let verdicts: Vec<_> = others.map(|&other| judge(self, other, circuit)).collect::<Option<_>>()?;
        let all = circuit.all(verdicts.iter().map(|verdict| verdict.refuted).chain([clause.guard]));
        let doubt = circuit.any(verdicts.iter().map(|verdict| verdict.doubt));
        Some(Verdict { refuted: circuit.any([all, self.clauses.given(!literal)]), doubt })
    }

    fn solve(&mut self, literal: Literal, circuit: &mut Circuit) -> Option<Verdict> {
        let reach = self.limited_reach(literal)?;
        let tangled = self.tangled(&reach);
        if !tangled.contains(&literal) {
            return Some(Verdict::exact(self.propagation.derived(!literal, circuit)));
        }
        if tangled.len() > self.budget.shape_size {
            return None;
        }
        let constraints = self.neighbourhood(&reach, &tangled, circuit);
        self.shapes.refutation(&constraints, Some(literal), circuit).map(Verdict::exact)
    }

    /// The constraints that the inner literals touch. Each other literal in them is simple, so it only must not be refuted.
    fn neighbourhood(&mut self, reach: &Reach, inner: &Literals, circuit: &mut Circuit) -> Vec<Constraint> {
        let clauses = self.clauses;
        let touched = reach.touched.keys().map(|&id| &clauses.constraints[id]);
        let mut constraints =
            touched.filter(|own| own.literals().any(|literal| inner.contains(&!literal))).cloned().collect_vec();
        let mentioned: Literals =
            constraints.iter().flat_map(Constraint::literals).chain(inner.iter().copied()).collect();
        for literal in mentioned.into_iter().filter(|literal| reach.literals.contains(literal)) {
            let guard = if inner.contains(&literal) {
                clauses.given(!literal)
            } else {
                self.propagation.derived(!literal, circuit)
            };
            if guard != Node::FALSE {
                constraints.push(Constraint::clause([!literal]).guarded(guard));
            }
        }
        constraints
    }

    fn limited_reach(&mut self, literal: Literal) -> Option<Reach> {
        // A few goals may look far, as long as the others do not, and as long as that leads to an end.
        let allowed = (self.work_left / 16).max(self.budget.reach_work * 16);
        let mut left = allowed;
        let reach = self.reach(&[literal], |own| self.simple[own.index()], &mut left);
        self.work_left =
            if reach.is_some() { self.work_left.saturating_sub(allowed - left) } else { self.work_left / 2 };
        reach
    }

    /// Whether a value of the autarky satisfies a constraint, and is not in danger.
    fn is_safe(&self, constraint: &Constraint, is_reached: impl Fn(Literal) -> bool) -> bool {
        constraint.plain.iter().any(|&literal| self.autarky.holds(literal) && !is_reached(!literal))
    }

    fn reach(&self, seeds: &[Literal], is_border: impl Fn(Literal) -> bool, work_left: &mut usize) -> Option<Reach> {
        let mut reach = Reach { literals: seeds.iter().copied().collect(), touched: IndexMap::default() };
        let mut next = 0;
        while let Some(&literal) = reach.literals.get_index(next) {
            next += 1;
            if is_border(literal) {
                continue;
            }
            for id in self.clauses.containing(!literal) {
                *work_left = work_left.checked_sub(1)?;
                let constraint = &self.clauses.constraints[id];
                if reach.touched.get(&id) == Some(&true)
                    || self.is_safe(constraint, |own| reach.literals.contains(&own))
                {
                    continue;
                }
                let is_trigger = |own: &Literal| reach.literals.contains(&!*own) && !is_border(!*own);
                let is_whole = constraint.literals().filter(is_trigger).count() > 1;
                reach.touched.insert(id, is_whole);
                reach.literals.extend(constraint.literals().filter(|&other| is_whole || other != !literal));
            }
        }
        Some(reach)
    }

    /// The literals that are not simple.
    fn tangled(&self, reach: &Reach) -> Literals {
        let mut tangled: Literals =
            reach.literals.iter().copied().filter(|own| reach.literals.contains(&!*own)).collect();
        let mut is_done = FixedBitSet::with_capacity(reach.touched.len());
        let mut next = 0;
        while let Some(&literal) = tangled.get_index(next) {
            next += 1;
            for id in self.clauses.containing(literal) {
                if reach.touched.get_index_of(&id).is_some_and(|position| !is_done.put(position)) {
                    let triggers = self.clauses.constraints[id].literals().map(|own| !own);
                    tangled.extend(triggers.filter(|trigger| reach.literals.contains(trigger)));
                }
            }
        }
        tangled
    }
}
