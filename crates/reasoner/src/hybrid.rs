//! The clausal engine, with the tableau behind it for what that leaves in doubt.

use fixedbitset::FixedBitSet;
use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::circuit::{Circuit, Node, Shortcut};
use super::clausal::{Cause, Clausal, Compilation};
use super::normal::{Feed, Test};
use super::question::{AssumptionId, Goal, IslandId, Pattern, QueryId, Tuple};
use super::setting::Setting;
use super::{Bound, Inputs, Tableau, oracle};
use owlingo_base::error::Result;
use owlingo_ontology::vocabulary::IndividualId;

/// A reason to call the tableau during the search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Fallback {
    pub cause: Cause,
    /// It holds whatever is guessed.
    pub is_certain: bool,
}

/// For inputs that are only possible. Both engines are started when they are first needed.
pub(super) struct Hybrid {
    queries: Vec<QueryId>,
    /// Each with how many of the assumptions it has.
    clausal: Option<(Clausal, usize)>,
    tableau: Option<(Tableau, usize)>,
    /// Whether some upper bound has been given that further inputs may raise.
    has_retrieved: bool,
    pub fallbacks: IndexSet<Fallback, FxBuildHasher>,
}

/// The doubts of a compilation that some inputs make true, by island.
struct Doubts {
    /// Those that concern all goals and the clash, and those that take a denial.
    by_island: IndexMap<IslandId, [Vec<Node>; 2], FxBuildHasher>,
    possible: FixedBitSet,
    certain: FixedBitSet,
}

impl Hybrid {
    pub fn new(queries: Vec<QueryId>) -> Self {
        Self { queries, clausal: None, tableau: None, has_retrieved: false, fallbacks: IndexSet::default() }
    }

    pub fn uses_tableau(&self) -> bool {
        self.tableau.is_some()
    }

    /// Whether some choice of inputs may clash.
    pub fn may_clash(&mut self, setting: &Setting) -> Result<bool> {
        if setting.inputs != Inputs::Possible(Bound::Entailed) || !setting.closures.is_empty() {
            return Ok(true);
        }
        if !self.clausal(setting)?.may_clash()? {
            return Ok(false);
        }
        // A clash makes every tuple a candidate, which is worth the tableau's time only where those are pairs.
        let has_pairs = self.queries.iter().any(|&query| is_of_pairs(setting.test(query)));
        Ok(!has_pairs || self.tableau(setting)?.clash()?.is_some())
    }

    /// The tuples that some consistent inputs may entail; `None` for all.
    pub fn possible(&mut self, setting: &Setting, query: QueryId, pattern: &Pattern) -> Result<Option<Vec<Tuple>>> {
        let test = setting.test(query);
        if !setting.closures.is_empty() {
            return Ok(None);
        }
        self.has_retrieved = true;
        let clausal = self.clausal(setting)?;
        if let Some(tuples) = clausal.possible(test, pattern)?
            && !clausal.has_gaps()?
        {
            return Ok(Some(tuples));
        }
        if !is_of_pairs(test) || self.tableau(setting)?.clash()?.is_some() {
            return Ok(None);
        }
        self.tableau(setting)?.retrieve(query, pattern).map(Some)
    }

    /// The subjects whose upper bounds may have grown; `None` if that may be any.
    pub fn revised(&mut self, setting: &Setting, since: &mut usize) -> Result<Option<Vec<IndividualId>>> {
        if !self.has_retrieved {
            return Ok(Some(Vec::new()));
        }
        let is_read_off = !self.uses_tableau();
        let clausal = self.clausal(setting)?;
        (is_read_off && !clausal.has_gaps()?).then(|| clausal.revised(since)).transpose()
    }

    /// The nodes of the clash and of the goals.
    pub fn compile(
        &mut self,
        setting: &Setting,
        circuit: &mut Circuit,
        goals: &[&(QueryId, Tuple)],
        is_certain: &dyn Fn(AssumptionId) -> bool,
    ) -> Result<(Node, Vec<Node>)> {
        self.clausal(setting)?;
        let (clausal, _) = self.clausal.take().expect("it was just started");
        let tests = goals.iter().map(|(query, tuple)| (setting.test(*query), tuple)).collect_vec();
        let mut compilation = clausal.compile(circuit, &tests)?;
        if setting.forbids_clash() {
            circuit.require(compilation.residue.drain(..).map(|(constraint, _)| constraint));
        }
        let mut nodes = compilation.verdicts.iter().map(|verdict| verdict.refuted).collect_vec();
        let is_exact = compilation.verdicts.iter().all(|verdict| verdict.doubt == Node::FALSE);
        if is_exact && compilation.residue.is_empty() && compilation.doubts.is_empty() {
            return Ok((compilation.clash, nodes));
        }
        let Some(doubts) = self.doubts(setting, &compilation, circuit, is_certain)? else {
            return Ok((compilation.clash, nodes));
        };

        // Where the circuit finds a clash it is not exact about anything else.
        let spoilt = if setting.forbids_clash() { Node::FALSE } else { compilation.clash };
        // Doubts that only grow with the inputs hold under all subsets too, so outside them no guess is needed.
        let is_monotone = circuit.negations().is_empty();
        let mut merged = FxHashMap::default();
        let mut shortcut = |lower: Node, mut open: Vec<Node>| {
            open.retain(|node| doubts.possible[node.index()]);
            let is_certain = open.iter().any(|node| doubts.certain.contains(node.index()));
            let merge = |open: &Vec<Node>| circuit.any(open.iter().copied().chain([spoilt]));
            (!open.is_empty()).then(|| {
                (!is_certain).then(|| Shortcut { lower, doubt: *merged.entry(open).or_insert_with_key(merge) })
            })
        };
        let tableau = self.tableau(setting)?;
        let (mut asked, mut places) = (Vec::new(), Vec::new());
        for (&island, [open, _]) in &doubts.by_island {
            asked.extend(shortcut(Node::FALSE, open.clone()).map(|shortcut| (Goal::Clash(island), shortcut)));
        }
        let clashes = asked.len();
        for (place, (&(query, tuple), verdict)) in goals.iter().zip(&compilation.verdicts).enumerate() {
            let goal = Goal::Holds(*query, tuple.clone());
            let kinds = 1 + usize::from(compilation.meets_gap.contains(place));
            let around = tableau.islands_of(&goal).filter_map(|island| doubts.by_island.get(&island));
            let open = around.flat_map(|open| open[..kinds].iter().flatten()).copied().chain([verdict.doubt]);
            if let Some(shortcut) = shortcut(if is_monotone { Node::FALSE } else { verdict.refuted }, open.collect())
                .filter(|_| verdict.refuted != Node::TRUE)
            {
                asked.push((goal, shortcut));
                places.push(place);
            }
        }
        let guesses = oracle::attach(circuit, tableau, asked.into_iter(), is_certain, setting.tuning.many_goals)?;
        for (place, &guess) in places.into_iter().zip(&guesses[clashes..]) {
            nodes[place] = circuit.any([nodes[place], guess]);
        }
        Ok((circuit.any(guesses[..clashes].iter().copied().chain([compilation.clash])), nodes))
    }

    /// `None` if no inputs make any doubt true.
    fn doubts(
        &mut self,
        setting: &Setting,
        compilation: &Compilation,
        circuit: &mut Circuit,
        is_certain: &dyn Fn(AssumptionId) -> bool,
    ) -> Result<Option<Doubts>> {
        let [certain, possible] = circuit.bounds(is_certain);
        let residue = compilation.residue.iter().map(|&(_, owner)| owner).dedup();
        let residue = residue.map(|owner| (Node::TRUE, owner, false, compilation.cases));
        let gaps = compilation.doubts.iter().map(|doubt| (doubt.node, doubt.owner, doubt.takes_denial, doubt.cause));
        let mut by_island = IndexMap::<_, [Vec<Node>; 2], _>::default();
        for (node, owner, takes_denial, cause) in gaps.chain(residue).filter(|(node, ..)| possible[node.index()]) {
            self.fallbacks.insert(Fallback { cause, is_certain: certain[node.index()] });
            let island = self.tableau(setting)?.island_of(owner);
            by_island.entry(island).or_default()[usize::from(takes_denial)].push(node);
        }
        for doubt in compilation.verdicts.iter().map(|verdict| verdict.doubt).filter(|doubt| possible[doubt.index()]) {
            self.fallbacks.insert(Fallback { cause: compilation.cases, is_certain: certain[doubt.index()] });
        }
        if self.fallbacks.is_empty() {
            return Ok(None);
        }
        let mut doubts = Doubts { by_island, possible, certain };
        for open in doubts.by_island.values_mut().flatten().filter(|open| open.len() > 1) {
            let is_certain = open.iter().any(|node| doubts.certain.contains(node.index()));
            *open = vec![if is_certain { Node::TRUE } else { circuit.any(open.drain(..)) }];
            doubts.possible.grow_and_insert(open[0].index());
        }
        Ok(Some(doubts))
    }

    fn clausal(&mut self, setting: &Setting) -> Result<&mut Clausal> {
        if self.clausal.is_none() {
            self.clausal = Some((setting.clausal(&self.queries)?, 0));
        }
        let (clausal, told) = self.clausal.as_mut().expect("it was just started");
        for (id, (input, tuple)) in setting.assumptions.iter().enumerate().skip(*told) {
            clausal.add(setting.feed(*input), tuple, Node::input(AssumptionId::new(id)));
        }
        *told = setting.assumptions.len();
        Ok(clausal)
    }

    /// With all assumptions active.
    fn tableau(&mut self, setting: &Setting) -> Result<&mut Tableau> {
        if self.tableau.is_none() {
            self.tableau = Some((setting.tableau(&self.queries)?, 0));
        }
        let (tableau, told) = self.tableau.as_mut().expect("it was just started");
        setting.tell(tableau, told);
        Ok(tableau)
    }
}

fn is_of_pairs(test: Test) -> bool {
    !matches!(test, Test::Member(_) | Test::Subsumption { .. } | Test::Refute(Feed::Member(_)))
}
