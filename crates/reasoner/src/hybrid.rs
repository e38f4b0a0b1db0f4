//! The clausal engine, with the tableau behind it for what that leaves in doubt.

use fixedbitset::FixedBitSet;
use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::circuit::{Circuit, HiddenLiteral, Locality, Node, Shortcut};
use super::clausal::{Cause, Clausal, Compilation, Concern, Verdict};
use super::normal::{Feed, Test};
use super::question::{AssumptionId, Goal, IslandId, Pattern, QueryId, Tuple};
use super::setting::Setting;
use super::{Bound, Inputs, Tableau, oracle};
use owlingo_base::error::Result;
use owlingo_ontology::vocabulary::IndividualId;

/// A reason to call a reasoner during the search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Fallback {
    pub cause: Cause,
    /// It holds whatever is guessed.
    pub is_certain: bool,
    pub takes_tableau: bool,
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

/// The doubts of a compilation that some inputs make true.
struct Doubts {
    /// The nodes that say that a gap of [`Concern::All`] is open, and one of [`Concern::Denials`].
    by_island: IndexMap<IslandId, [Node; 2], FxBuildHasher>,
    possible: FixedBitSet,
    certain: FixedBitSet,
    unions: FxHashMap<Vec<Node>, Node>,
    /// Where the circuit finds a clash it is not exact about anything else.
    spoilt: Node,
    /// Doubts that only grow with the inputs hold under all subsets too, so outside them no guess is needed.
    are_monotone: bool,
}

impl Doubts {
    /// `None` if no inputs put the goal in doubt.
    fn shortcut(
        &mut self,
        verdict: Verdict,
        denial: Option<HiddenLiteral>,
        gaps: Vec<Node>,
        circuit: &mut Circuit,
    ) -> Option<Shortcut> {
        let gap = self.union(gaps, circuit);
        let doubt = self.union(vec![gap, verdict.doubt], circuit);
        (doubt != Node::FALSE).then(|| Shortcut {
            lower: verdict.refuted,
            doubt: self.union(vec![doubt, self.spoilt], circuit),
            otherwise: if self.are_monotone { Node::FALSE } else { verdict.refuted },
            gap,
            denial,
        })
    }

    /// One node for each set of them, and a constant where it is one.
    fn union(&mut self, mut nodes: Vec<Node>, circuit: &mut Circuit) -> Node {
        if nodes.iter().any(|node| self.certain.contains(node.index())) {
            return Node::TRUE;
        }
        nodes.retain(|node| self.possible.contains(node.index()));
        *self.unions.entry(nodes).or_insert_with_key(|nodes| {
            let union = circuit.any(nodes.iter().copied());
            if union != Node::FALSE {
                self.possible.grow_and_insert(union.index());
            }
            union
        })
    }
}

impl Hybrid {
    pub fn new(queries: Vec<QueryId>) -> Self {
        Self { queries, clausal: None, tableau: None, has_retrieved: false, fallbacks: IndexSet::default() }
    }

    pub fn uses_tableau(&self) -> bool {
        self.tableau.is_some()
    }

    /// Grounds the assertions.
    pub fn warm_up(&mut self, setting: &Setting) -> Result<()> {
        self.clausal(setting).map(drop)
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
        let mut nodes = compilation.goals.iter().map(|goal| goal.verdict.refuted).collect_vec();
        let is_exact = compilation.goals.iter().all(|goal| goal.denial.is_none());
        if is_exact && compilation.residue.is_empty() && compilation.doubts.is_empty() {
            return Ok((compilation.clash, nodes));
        }
        let Some(mut doubts) = self.doubts(setting, &compilation, circuit, is_certain)? else {
            return Ok((compilation.clash, nodes));
        };

        let tableau = self.tableau(setting)?;
        let (mut asked, mut places) = (Vec::new(), Vec::new());
        for (island, [gap, _]) in doubts.by_island.clone() {
            let shortcut = doubts.shortcut(Verdict::exact(Node::FALSE), None, vec![gap], circuit);
            asked.extend(shortcut.map(|shortcut| (Goal::Clash(island), Some(shortcut))));
        }
        let clashes = asked.len();
        for (place, (&(query, tuple), compiled)) in goals.iter().zip(&compilation.goals).enumerate() {
            let goal = Goal::Holds(*query, tuple.clone());
            let around = tableau.islands_of(&goal).filter_map(|island| doubts.by_island.get(&island));
            let gaps = around.flat_map(|gaps| &gaps[..1 + usize::from(compiled.meets_gap)]).copied();
            let gaps = gaps.chain([compiled.near_gap]).collect();
            if compiled.verdict.refuted != Node::TRUE
                && let Some(shortcut) = doubts.shortcut(compiled.verdict, compiled.denial, gaps, circuit)
            {
                asked.push((goal, Some(shortcut)));
                places.push(place);
            }
        }
        let clash = circuit.node();
        let (cases, guards) = compilation.cases;
        let locality =
            Locality { clash: if setting.forbids_clash() { Node::FALSE } else { clash }, cases: cases.into(), guards };
        let guesses = oracle::attach(circuit, tableau, asked, Some(locality), is_certain, &setting.tuning)?;
        for (place, &guess) in places.into_iter().zip(&guesses[clashes..]) {
            nodes[place] = circuit.any([nodes[place], guess]);
        }
        for &cause in guesses[..clashes].iter().chain([&compilation.clash]) {
            circuit.add_rule(clash, [cause]);
        }
        Ok((clash, nodes))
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
        let residue = residue.map(|owner| (Node::TRUE, owner, Concern::All, compilation.tangle));
        let gaps = compilation.doubts.iter().map(|doubt| (doubt.node, doubt.owner, doubt.concern, doubt.cause));
        let mut by_island = IndexMap::<_, [Vec<Node>; 2], FxBuildHasher>::default();
        for (node, owner, concern, cause) in gaps.chain(residue).filter(|(node, ..)| possible[node.index()]) {
            self.fallbacks.insert(Fallback { cause, is_certain: certain[node.index()], takes_tableau: true });
            if concern != Concern::Near {
                let island = self.tableau(setting)?.island_of(owner);
                by_island.entry(island).or_default()[usize::from(concern == Concern::Denials)].push(node);
            }
        }
        for doubt in compilation.goals.iter().map(|goal| goal.verdict.doubt).filter(|doubt| possible[doubt.index()]) {
            let (cause, is_certain) = (compilation.tangle, certain[doubt.index()]);
            self.fallbacks.insert(Fallback { cause, is_certain, takes_tableau: false });
        }
        if self.fallbacks.is_empty() {
            return Ok(None);
        }
        let mut doubts = Doubts {
            by_island: IndexMap::default(),
            possible,
            certain,
            unions: FxHashMap::default(),
            spoilt: if setting.forbids_clash() { Node::FALSE } else { compilation.clash },
            are_monotone: circuit.negations().is_empty(),
        };
        for (island, gaps) in by_island {
            let gaps = gaps.map(|gaps| doubts.union(gaps, circuit));
            doubts.by_island.insert(island, gaps);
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
        setting.current_tableau(&mut self.tableau, &self.queries)
    }
}

fn is_of_pairs(test: Test) -> bool {
    !matches!(test, Test::Member(_) | Test::Subsumption { .. } | Test::Refute(Feed::Member(_)))
}
