//! The clausal engine: compiles entailment under any inputs into a circuit, for axioms that are not Horn.
//!
//! 1. [`ground`] writes the module as propositional constraints over the individuals, with the lemmas of [`star`]
//!    in place of the anonymous elements.
//! 2. [`formula`] turns all that needs no choice into gates.
//! 3. [`consistency`] says where the rest has no model, and [`goals`] where it has none without a goal.
//!
//! What it compiles is always sound. Wherever it may be incomplete it says so by a *doubt*, a node of its own, so the
//! search needs help only under inputs that make the doubt true: from [`cases`] where a goal was too hard to compile, and
//! from the tableau where the constraints have a gap.

mod bounds;
mod cases;
mod clauses;
mod consistency;
mod elimination;
mod formula;
mod gaps;
mod goals;
mod ground;
mod index;
mod links;
mod patches;
mod patterns;
mod pigeons;
mod propagation;
mod shapes;
mod star;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use itertools::{Itertools, izip};

pub use cases::{Cases, Judgement, Patcher};
use clauses::Clauses;
use consistency::{Autarky, Consistency};
use formula::{Formula, Meaning};
pub(super) use gaps::Concern;
use gaps::Premises;
use goals::Judge;
pub(super) use ground::Closure;
use ground::{Denial, Element, Fact, Gap, Ground, Store};
use index::Index;
use patches::Variables;
pub(super) use patches::Verdict;
use propagation::Propagation;
use shapes::Shapes;

use crate::circuit::{Circuit, Constraint, Node};
use crate::normal::{ClauseId, Feed, Module, Test, Theory};
use crate::question::Tuple;
use crate::sat::{Literal, Variable};
use owlingo_base::error::{Cancel, Result};
use owlingo_ontology::axiom::Role;
use owlingo_ontology::vocabulary::{IndividualId, ObjectPropertyId};

/// How much work each step may take before it leaves a doubt instead. No answer depends on it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Budget {
    /// Named elements that are tried as the witnesses of one need.
    pub candidates: usize,
    /// The same where an input may give the witness, which spares trying any.
    pub fed_candidates: usize,
    /// With this many tried in their place, and all names taken to differ, the constraints have no gap but are no longer sound.
    /// Their models are still models, which is all that [`Clausal::countermodels`] needs.
    pub sample: Option<usize>,
    /// Kinds of neighbours of one star.
    pub profiles: usize,
    /// Hopeless and hardest situations of one star.
    pub situations: usize,
    /// Steps for all stars together.
    pub star_work: usize,
    /// Constraints in one shape.
    pub shape_size: usize,
    /// Literals within the horizon of a goal.
    pub horizon: usize,
    /// Resolvents for one shape.
    pub resolvents: usize,
    /// Resolvents for each constraint, in all new shapes of a query together.
    pub shape_work: usize,
    /// How often each constraint may be looked at, on average, for single goals.
    pub reach_work: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self {
            candidates: 256,
            fed_candidates: 16,
            sample: None,
            profiles: 256,
            situations: 4096,
            star_work: 20_000_000,
            shape_size: 1000,
            horizon: 128,
            resolvents: 20_000,
            shape_work: 2,
            reach_work: 16,
        }
    }
}

/// Why there is a doubt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, thiserror::Error)]
pub enum Reason {
    #[default]
    #[error("individuals that are not known to differ may have to be the same")]
    Equality,
    #[error("the top property, or a negated inclusion, speaks of all elements")]
    Everywhere,
    #[error("the domain is closed, and an element without a name must be one of its individuals")]
    ClosedDomain,
    #[error("an element without a name may have to be an individual, a scarce value or its own neighbour")]
    Anonymous,
    #[error("too many individuals could be the neighbour that it asks for")]
    Witnesses,
    #[error("a property chain may lead through an element without a name")]
    Path,
    #[error("it combines with other restrictions in too many ways")]
    Size,
    #[error("its cases link too many individuals")]
    Cases,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Cause {
    pub reason: Reason,
    pub clause: Option<ClauseId>,
}

/// Where its node is true, the circuit may be incomplete around an individual.
pub(super) struct Doubt {
    pub node: Node,
    /// `None` for an element without a name.
    pub owner: Option<IndividualId>,
    pub concern: Concern,
    pub cause: Cause,
}

pub(super) struct Compilation {
    pub clash: Node,
    /// Beside the clash, these must have a model for the inputs to be consistent. Each is with an individual of it.
    pub residue: Vec<(Constraint, Option<IndividualId>)>,
    pub goals: Vec<CompiledGoal>,
    pub doubts: Vec<Doubt>,
    /// The constraints around the goals whose verdicts are in doubt, and the nodes of their guards.
    pub cases: (Cases, Vec<Node>),
    /// A disjunction to name where a verdict is in doubt, or a residue is left.
    pub tangle: Cause,
}

#[derive(Clone, Copy)]
pub(super) struct CompiledGoal {
    /// Given that there is no clash, and no gap.
    pub verdict: Verdict,
    /// In [`Compilation::cases`], if the verdict is in doubt.
    pub denial: Option<Literal>,
    /// One of its gaps of [`Concern::Near`] is open.
    pub near_gap: Node,
    /// Whether those of [`Concern::Denials`] concern it.
    pub meets_gap: bool,
}

/// What a search for models tells of a goal.
#[derive(Clone, Copy)]
pub(super) enum Finding {
    Countermodel,
    Entailed,
    /// It holds in all models that were searched, but there are others.
    Unknown,
}

pub(super) struct Clausal {
    index: Arc<Index>,
    ground: Ground,
    budget: Budget,
    cancel: Cancel,
}

fn role_of(property: usize) -> Role {
    ObjectPropertyId::new(property).into()
}

impl Clausal {
    /// For the module of these tests, which the input list `context` may extend.
    pub fn new(
        theory: Arc<Theory>,
        module: Module,
        context: usize,
        tests: &[Test],
        closures: Vec<Closure>,
        budget: Budget,
        cancel: &Cancel,
    ) -> Result<Self> {
        let index = Arc::new(Index::new(theory, module, context, tests)?);
        Ok(Self {
            ground: Ground::new(index.clone(), closures, budget, cancel)?,
            index,
            budget,
            cancel: cancel.clone(),
        })
    }

    /// Adds an input that holds where `guard` does.
    pub fn add(&mut self, feed: Feed, tuple: &Tuple, guard: Node) {
        self.ground.feed(feed, tuple, guard);
    }

    pub fn saturate(&mut self) -> Result<()> {
        self.ground.saturate()
    }

    /// Whether the constraints are plain clauses and have no gap, so that a search for models does as well as compiling.
    pub fn is_plain(&self) -> bool {
        !self.ground.has_gaps() && !self.ground.has_counts()
    }

    /// Whether some need has had only a sample of its candidates.
    pub fn has_samples(&self) -> bool {
        self.ground.has_samples()
    }

    pub fn compile(mut self, circuit: &mut Circuit, goals: &[(Test, &Tuple)]) -> Result<Compilation> {
        let denials = goals.iter().map(|&(test, tuple)| self.ground.deny(test, tuple)).collect_vec();
        self.ground.saturate()?;
        let (output, store) = self.ground.finish();
        let switches = denials.iter().filter_map(|denial| denial.switch()).collect_vec();
        let variables = store.fact_count();
        let inputs = output.constraints.iter().filter(|own| own.guard != Node::TRUE).flat_map(Constraint::literals);
        let inputs = inputs.filter(|own| !matches!(store.fact(own.variable()), Fact::Auxiliary(_))).collect_vec();

        let ground = Clauses::plain(output.constraints, variables);
        let premises = Premises::new(&output.gaps, &ground, &switches, circuit);
        let formula = Formula::new(ground, &switches, circuit, &self.cancel)?;
        let autarky = Autarky::new(&formula.clauses);
        let mut shapes = Shapes::new(self.budget);
        let consistency = Consistency::new(&formula.clauses, &autarky, &mut shapes, circuit, &self.cancel)?;

        let mut fed = FixedBitSet::with_capacity(variables);
        fed.extend(
            inputs.into_iter().filter_map(|input| formula.meaning(input).hidden()).map(|own| own.variable().index()),
        );
        let mut verdicts = vec![Verdict::exact(Node::FALSE); goals.len()];
        let mut open = indexmap::IndexMap::<Test, (Vec<_>, Vec<_>), rustc_hash::FxBuildHasher>::default();
        for (goal, denial) in denials.iter().enumerate() {
            match formula.meaning(denial.literal(&store)) {
                Meaning::Constant(holds) => verdicts[goal].refuted = if holds { Node::FALSE } else { Node::TRUE },
                Meaning::Determined(node) => verdicts[goal].refuted = node,
                Meaning::Hidden(literal) => open.entry(goals[goal].0).or_default().extend([(goal, literal)]),
            }
        }
        let subjects = (0..variables).map(|index| store.fact(Variable::new(index)).subject()).collect();
        let judge = Judge {
            clauses: &formula.clauses,
            autarky: &autarky,
            variables: &Variables { fed, subjects },
            budget: self.budget,
            cancel: &self.cancel,
        };
        let queries = open.values().map(|(_, literals)| &literals[..]).collect_vec();
        let mut in_doubt = vec![None; goals.len()];
        for ((goals, literals), judged) in open.values().zip(judge.verdicts(&queries, &mut shapes, circuit)?) {
            for (&goal, &literal, verdict) in izip!(goals, literals, judged) {
                verdicts[goal] = verdict;
                in_doubt[goal] = (verdict.doubt != Node::FALSE).then_some(literal);
            }
        }

        let mut propagation = Propagation::new(&formula.clauses);
        let mut doubts = Vec::new();
        for (position, gap) in output.gaps.iter().enumerate() {
            let node = openness(gap, premises.nodes[position], &formula, &mut propagation, circuit);
            let concern = premises.concerns[position];
            doubts.push(Doubt { node, owner: name(&store, gap.owner), concern, cause: gap.cause });
        }
        let mut goals = Vec::new();
        for (verdict, &denial, switch) in izip!(verdicts, &in_doubt, denials.iter().map(Denial::switch)) {
            let near = switch.and_then(|switch| premises.near.get(&switch)).into_iter().flatten();
            let near_gap = circuit.any(near.map(|&gap| doubts[gap].node));
            let meets_gap = switch.is_some_and(|switch| premises.leads_to_gap.contains(switch.variable().index()));
            goals.push(CompiledGoal { verdict, denial, near_gap, meets_gap });
        }
        let in_doubt = in_doubt.into_iter().flatten().collect_vec();
        let owner =
            |constraint: &Constraint| name(&store, store.fact(constraint.literals().next()?.variable()).subject());
        let tangled = consistency.residue.iter().flat_map(Constraint::literals).chain(in_doubt.iter().copied());
        Ok(Compilation {
            clash: circuit.any(formula.clashes.iter().chain(&consistency.clashes).copied()),
            cases: Cases::new(formula.clauses.around(&in_doubt).into_iter(), variables),
            tangle: Cause { reason: Reason::Cases, clause: disjunction(&self.index, &store, tangled) },
            residue: consistency.residue.iter().map(|constraint| (constraint.clone(), owner(constraint))).collect(),
            goals,
            doubts,
        })
    }

    /// Looks for a model of the constraints in which no gap is open, and for one against each goal.
    /// `None` if no model at all is found soon. The inputs must all be certain.
    pub fn countermodels(mut self, goals: &[(Test, &Tuple)]) -> Result<Option<Vec<Finding>>> {
        let denials = goals.iter().map(|&(test, tuple)| self.ground.deny(test, tuple)).collect_vec();
        self.ground.saturate()?;
        let (output, store) = self.ground.finish();
        let is_exact = output.gaps.is_empty() && self.budget.sample.is_none();
        let closed = output.gaps.iter().map(|gap| Constraint::clause(gap.when.iter().map(|&literal| !literal)));
        let conflicts = output.constraints.len() + self.budget.resolvents;
        let (cases, _) = Cases::new(output.constraints.into_iter().chain(closed), store.fact_count());
        let mut patcher = Patcher::new(cases.into(), &self.cancel);
        if !patcher.finds_model(conflicts)? {
            return Ok(None);
        }
        let otherwise = if is_exact { Finding::Entailed } else { Finding::Unknown };
        let finding = |is_refuted| Some(if is_refuted { otherwise } else { Finding::Countermodel });
        denials.iter().map(|denial| patcher.is_refuted(denial.literal(&store)).map(finding)).collect()
    }
}

impl Denial {
    fn switch(&self) -> Option<Literal> {
        if let Self::Switch(switch) = *self { Some(switch) } else { None }
    }

    fn literal(&self, store: &Store) -> Literal {
        match *self {
            Self::Absent(fact) => !store.find(fact),
            Self::Switch(switch) => switch,
            Self::Harmless => Literal::TRUE,
        }
    }
}

fn name(store: &Store, element: Element) -> Option<IndividualId> {
    store[element].names.first().copied()
}

/// The node that says that a gap is open, given the one that says that its premises may hold.
fn openness(
    gap: &Gap,
    premises: Node,
    formula: &Formula,
    propagation: &mut Propagation<'_>,
    circuit: &mut Circuit,
) -> Node {
    if gap.when.iter().any(|&literal| matches!(formula.meaning(literal), Meaning::Constant(false))) {
        return Node::FALSE;
    }
    let mut exemptions = Vec::new();
    for &literal in &gap.unless {
        exemptions.push(match formula.meaning(literal) {
            Meaning::Constant(true) => Node::TRUE,
            Meaning::Constant(false) => Node::FALSE,
            Meaning::Determined(node) => node,
            Meaning::Hidden(literal) => propagation.derived(literal, circuit),
        });
    }
    let is_exempt = circuit.any(exemptions);
    let is_not_exempt = circuit.not(is_exempt);
    circuit.all([premises, is_not_exempt])
}

/// A clause that leaves a choice about one of some literals.
fn disjunction(index: &Index, store: &Store, literals: impl Iterator<Item = Literal>) -> Option<ClauseId> {
    let facts = literals.map(|literal| store.fact(literal.variable()));
    let atoms = facts.filter_map(|fact| if let Fact::Label(_, atom) = fact { Some(atom) } else { None });
    let choices = || index.implications.iter().filter(|implication| implication.head.len() > 1);
    let mut culprits = atoms.unique().filter_map(|atom| choices().find(|choice| choice.head.contains(&atom)));
    let any_count = || index.limits.first().map(|limit| limit.clause).or(index.needs.first().map(|need| need.clause));
    culprits.next().or_else(|| choices().next()).map(|choice| choice.clause).or_else(any_count)
}
