//! Where the constraints may be incomplete: a node for each gap, true under all inputs that could open it.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::clauses::Clauses;
use super::ground::Gap;
use crate::circuit::{Circuit, Node};
use crate::sat::Literal;

/// The denials behind a gap are listed if they are found among this many literals.
const MOST_TRACED: usize = 64;

/// What the premises of the gaps depend on.
#[derive(Default)]
pub(super) struct Premises {
    /// By gap: the node that says that all its premises may hold.
    pub nodes: Vec<Node>,
    /// By gap.
    pub concerns: Vec<Concern>,
    /// By variable: whether a denial with this switch can lead to a gap of [`Concern::Denials`].
    pub leads_to_gap: FixedBitSet,
    /// By switch: the gaps of [`Concern::Near`] that it can lead to.
    pub near: FxHashMap<Literal, Vec<usize>>,
}

/// What a gap puts in doubt.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Concern {
    /// The clash, and all goals of its island.
    All,
    /// It takes a denial, so only the goals whose denials can lead to such gaps.
    Denials,
    /// It takes one of a few denials, which are listed.
    Near,
}

impl Premises {
    /// A variable *may* hold where forward chaining derives it, with every disjunct and every switch taken as true.
    pub fn new(gaps: &[Gap], clauses: &Clauses, switches: &[Literal], circuit: &mut Circuit) -> Self {
        if gaps.is_empty() {
            return Self::default();
        }
        let supported = clauses.forced(true, &[], |_| true).0;
        let is_supposed = |literal: &Literal| *literal != Literal::TRUE && !supported[literal.variable().index()];
        let is_switch: FxHashSet<_> = switches.iter().collect();
        let (mut concerns, mut wide) = (Vec::new(), Vec::new());
        let mut near = FxHashMap::<_, Vec<_>>::default();
        for (position, gap) in gaps.iter().enumerate() {
            let supposed = gap.when.iter().copied().filter(is_supposed);
            let causes = causes(supposed.clone(), clauses, &is_supposed, MOST_TRACED);
            concerns.push(match causes.len() {
                0 => Concern::All,
                1..=MOST_TRACED => {
                    for switch in causes.into_iter().filter(|own| is_switch.contains(own)) {
                        near.entry(switch).or_default().push(position);
                    }
                    Concern::Near
                }
                _ => {
                    wide.extend(supposed);
                    Concern::Denials
                }
            });
        }
        let causes = causes(wide.into_iter(), clauses, &is_supposed, usize::MAX);
        let leads_to_gap = causes.iter().map(|literal| literal.variable().index()).collect();

        let settled = switches.iter().chain([&Literal::TRUE]).map(|&literal| (literal, Node::TRUE));
        let mut upper = UpperBound { nodes: settled.collect(), unwired: Vec::new() };
        let mut nodes = Vec::new();
        for gap in gaps {
            let premises = gap.when.iter().map(|&literal| upper.node(literal, circuit)).collect_vec();
            nodes.push(circuit.all(premises));
        }
        upper.wire(clauses, circuit);
        Self { nodes, concerns, leads_to_gap, near }
    }
}

/// Some supposed literals, and those that can lead to them. It is cut short once it has more than `most`.
fn causes(
    effects: impl Iterator<Item = Literal>,
    clauses: &Clauses,
    is_supposed: &dyn Fn(&Literal) -> bool,
    most: usize,
) -> IndexSet<Literal, FxBuildHasher> {
    let mut causes: IndexSet<_, _> = effects.collect();
    let mut next = 0;
    while let Some(&literal) = causes.get_index(next).filter(|_| causes.len() <= most) {
        next += 1;
        let others = clauses.containing(literal).flat_map(|id| clauses.constraints[id].literals());
        causes.extend(others.filter(|other| !other.is_positive()).map(|other| !other).filter(is_supposed));
    }
    causes
}

struct UpperBound {
    nodes: FxHashMap<Literal, Node>,
    unwired: Vec<Literal>,
}

impl UpperBound {
    fn node(&mut self, literal: Literal, circuit: &mut Circuit) -> Node {
        *self.nodes.entry(literal).or_insert_with(|| {
            self.unwired.push(literal);
            circuit.node()
        })
    }

    fn wire(&mut self, clauses: &Clauses, circuit: &mut Circuit) {
        while let Some(literal) = self.unwired.pop() {
            for constraint in clauses.containing(literal).map(|id| &clauses.constraints[id]) {
                let [mut body, counted] = [&constraint.plain[..], &constraint.counted].map(|literals| {
                    let negative = literals.iter().filter(|own| !own.is_positive());
                    negative.map(|&own| self.node(!own, circuit)).collect_vec()
                });
                let bound = (counted.len() + 1).saturating_sub(constraint.needed);
                body.extend([circuit.at_least(bound, counted), constraint.guard]);
                circuit.add_rule(self.nodes[&literal], body);
            }
        }
    }
}
