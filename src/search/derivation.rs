//! Least fixpoints over parts of the ground program, in which the oracles derive the guessed atoms.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::wiring::Link;
use owlingo_base::error::Result;
use owlingo_clingo::{Atom, GroundProgram, GroundRule, Literal};
use owlingo_reasoner::Tableau;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Guess {
    pub link: usize,
    pub goal: usize,
}

/// The ground program, by what derives each atom.
#[derive(Default)]
pub(crate) struct Definitions<'a> {
    pub program: GroundProgram,
    pub links: &'a [Link],
    /// By atom, without the choice rules of `guesses`.
    rules: Vec<SmallVec<[u32; 2]>>,
    /// Those that must be founded.
    guesses: FxHashMap<Atom, Guess>,
}

/// A strongly connected part of the ground program.
#[derive(Default)]
pub(crate) struct Cycle {
    pub atoms: Vec<Atom>,
    /// The scopes that it runs through, each with its link.
    pub scopes: Vec<(usize, usize)>,
}

impl<'a> Definitions<'a> {
    pub fn new(program: GroundProgram, links: &'a [Link]) -> Self {
        let founded = links.iter().enumerate().filter(|(_, link)| link.must_be_founded);
        let guesses: FxHashMap<_, _> = founded
            .flat_map(|(link, Link { guesses, .. })| {
                guesses.iter().enumerate().map(move |(goal, &atom)| (atom, Guess { link, goal }))
            })
            .collect();
        let mut rules = vec![SmallVec::new(); program.atom_limit];
        for (index, rule) in program.rules().enumerate() {
            let heads = rule.head.iter().filter(|atom| !rule.choice || !guesses.contains_key(atom));
            heads.for_each(|atom| rules[atom.index()].push(index as u32));
        }
        Self { program, links, rules, guesses }
    }

    pub fn rules_for(&self, atom: Atom) -> impl Iterator<Item = GroundRule<'_>> {
        self.rule_numbers(atom).map(|index| self.program.rule(index))
    }

    pub fn guess(&self, atom: Atom) -> Option<Guess> {
        self.guesses.get(&atom).copied()
    }

    /// The link of a guess, and its scope there.
    pub fn scope(&self, Guess { link, goal }: Guess) -> (usize, usize) {
        (link, self.links[link].oracle.goals[goal].scope)
    }

    /// The inputs that can matter to a guess.
    pub fn inputs(&self, guess: Guess) -> impl Iterator<Item = Literal> {
        let (link, scope) = self.scope(guess);
        self.links[link].scope_inputs(scope).map(|(_, input)| input)
    }

    /// The components of the graph from heads to the body literals that `follows` picks, from guesses
    /// to their inputs, and from the first atoms of each of `bundles` to its second ones.
    /// Each comes after those that it depends on.
    pub fn cycles(
        &self,
        follows: impl Fn(Literal) -> bool,
        bundles: &[(Vec<Atom>, Vec<Atom>)],
    ) -> impl Iterator<Item = Cycle> {
        let mut graph = DiGraph::<Option<(usize, usize)>, ()>::new();
        (0..self.program.atom_limit).for_each(|_| _ = graph.add_node(None));
        let node = |atom: Atom| NodeIndex::new(atom.index());
        for rule in self.program.rules() {
            let bodies = rule.body.iter().map(|&(literal, _)| literal).filter(|&literal| follows(literal));
            graph.extend_with_edges(
                bodies.flat_map(|body| rule.head.iter().map(move |&head| (node(head), node(body.atom())))),
            );
        }
        // A node in between keeps the number of edges linear.
        for (index, link) in self.links.iter().enumerate().filter(|(_, link)| link.must_be_founded) {
            let hubs = (0..link.oracle.scopes.len()).map(|scope| graph.add_node(Some((index, scope)))).collect_vec();
            for (scope, &hub) in hubs.iter().enumerate() {
                let inputs = link
                    .scope_inputs(scope)
                    .map(|(_, input)| input.atom())
                    .filter(|atom| atom.index() < self.program.atom_limit);
                graph.extend_with_edges(inputs.map(|input| (hub, node(input))));
            }
            graph.extend_with_edges(
                link.guesses.iter().zip(&link.oracle.goals).map(|(&guess, goal)| (node(guess), hubs[goal.scope])),
            );
        }
        for (dependants, dependencies) in bundles {
            let (hub, known) = (graph.add_node(None), |atom: &&Atom| atom.index() < self.program.atom_limit);
            graph.extend_with_edges(dependants.iter().filter(known).map(|&atom| (node(atom), hub)));
            graph.extend_with_edges(dependencies.iter().filter(known).map(|&atom| (hub, node(atom))));
        }
        kosaraju_scc(&graph).into_iter().map(move |members| Cycle {
            atoms: members.iter().filter_map(|member| self.program.atom(member.index())).collect(),
            scopes: members.iter().filter_map(|&member| graph[member]).collect(),
        })
    }

    fn rule_numbers(&self, atom: Atom) -> impl Iterator<Item = usize> {
        self.rules.get(atom.index()).into_iter().flatten().map(|&index| index as usize)
    }
}

/// Some literals that count as true only once derived, with the rules for their atoms.
pub(crate) struct Fragment {
    pub tracked: IndexSet<Literal, FxBuildHasher>,
    /// The guesses among them, by their index in `tracked`.
    pub guesses: Vec<(usize, Guess)>,
    rules: Vec<usize>,
    /// By tracked literal: the rules that have it in the body, and its weight there.
    uses: Vec<Vec<(u32, i32)>>,
}

impl Fragment {
    /// The literals `asserted` are tracked too, but no rule derives them.
    pub fn new(definitions: &Definitions<'_>, atoms: &[Atom], asserted: &[Literal]) -> Self {
        let tracked: IndexSet<_, _> =
            atoms.iter().map(|atom| atom.positive()).chain(asserted.iter().copied()).collect();
        let guesses =
            atoms.iter().enumerate().filter_map(|(index, &atom)| Some((index, definitions.guess(atom)?))).collect();
        let rules =
            atoms.iter().flat_map(|&atom| definitions.rule_numbers(atom)).sorted_unstable().dedup().collect_vec();
        let mut uses = vec![Vec::new(); tracked.len()];
        for (position, &rule) in rules.iter().enumerate() {
            for (literal, weight) in definitions.program.rule(rule).body {
                tracked
                    .get_index_of(literal)
                    .into_iter()
                    .for_each(|index| uses[index].push((position as u32, *weight)));
            }
        }
        Self { tracked, guesses, rules, uses }
    }

    pub fn rules<'a>(&self, definitions: &'a Definitions<'_>) -> impl Iterator<Item = GroundRule<'a>> {
        self.rules.iter().map(|&index| definitions.program.rule(index))
    }

    /// The derivable literals, by index. `holds` decides those that are not tracked, and `admits` whether a
    /// rule may derive one of its heads. Whenever the rules come to rest, `extend` may name more literals.
    pub fn derive(
        &self,
        definitions: &Definitions<'_>,
        holds: &dyn Fn(Literal) -> bool,
        admits: &mut dyn FnMut(GroundRule<'_>, Atom) -> bool,
        extend: &mut dyn FnMut(&FixedBitSet) -> Result<Vec<usize>>,
    ) -> Result<FixedBitSet> {
        let given = |rule: GroundRule<'_>| -> i64 {
            let outer = rule.body.iter().filter(|(literal, _)| !self.tracked.contains(literal) && holds(*literal));
            outer.map(|&(_, weight)| i64::from(weight)).sum()
        };
        let mut missing = self.rules(definitions).map(|rule| rule.bound - given(rule)).collect_vec();
        let mut firing = missing.iter().positions(|&missing| missing <= 0).collect_vec();
        let (mut derived, mut found) = (FixedBitSet::with_capacity(self.tracked.len()), Vec::new());
        loop {
            if let Some(position) = firing.pop() {
                let rule = definitions.program.rule(self.rules[position]);
                let heads =
                    rule.head.iter().filter_map(|&head| Some((head, self.tracked.get_index_of(&head.positive())?)));
                found.extend(
                    heads.filter(|&(head, index)| !derived[index] && admits(rule, head)).map(|(_, index)| index),
                );
            } else {
                found = extend(&derived)?;
                if found.is_empty() {
                    return Ok(derived);
                }
            }
            for &(position, weight) in
                found.drain(..).filter(|&index| !derived.put(index)).flat_map(|index| &self.uses[index])
            {
                let missing = &mut missing[position as usize];
                firing.extend((*missing > 0 && *missing <= i64::from(weight)).then_some(position as usize));
                *missing -= i64::from(weight);
            }
        }
    }

    /// Whether a literal counts as true, with `holds` for those that are not tracked.
    pub fn counts(&self, literal: Literal, derived: &FixedBitSet, holds: &dyn Fn(Literal) -> bool) -> bool {
        self.tracked.get_index_of(&literal).map_or_else(|| holds(literal), |index| derived[index])
    }
}

/// A tableau for each link, to be asked under any inputs.
pub(crate) struct Askers<'a> {
    links: &'a [Link],
    tableaux: Vec<Option<Tableau>>,
    pub calls: u64,
}

impl<'a> Askers<'a> {
    pub fn new(links: &'a [Link]) -> Self {
        Self { links, tableaux: vec![None; links.len()], calls: 0 }
    }

    /// Makes exactly the inputs of a scope that `holds` picks active.
    pub fn set_scope(&mut self, link: usize, scope: usize, holds: &dyn Fn(Literal) -> bool) {
        let (inputs, tableau) = (self.links[link].scope_inputs(scope), self.tableau(link));
        inputs.for_each(
            |(assumption, input)| if holds(input) { tableau.assume(assumption) } else { tableau.retract(assumption) },
        );
    }

    /// The inputs of a proof, if the active ones entail the goal.
    pub fn proof(&mut self, Guess { link, goal }: Guess) -> Result<Option<Vec<Literal>>> {
        self.calls += 1;
        let Link { oracle, inputs, .. } = &self.links[link];
        let proof = self.tableau(link).entails(&oracle.goals[goal].goal)?;
        Ok(proof.map(|proof| proof.iter().filter_map(|assumption| inputs[assumption.index()]).collect()))
    }

    /// Inactive inputs of which the goal needs one.
    pub fn obstacles(&mut self, Guess { link, goal }: Guess) -> Result<Vec<Literal>> {
        self.calls += 1;
        let Link { oracle, inputs, .. } = &self.links[link];
        let obstacles = self.tableau(link).obstacles(&oracle.goals[goal].goal)?;
        Ok(obstacles.iter().filter_map(|assumption| inputs[assumption.index()]).collect())
    }

    /// The guesses of a fragment that `wanted` picks and that are newly entailed, by index and with their proofs.
    pub fn entailed(
        &mut self,
        fragment: &Fragment,
        derived: &FixedBitSet,
        holds: &dyn Fn(Literal) -> bool,
        wanted: &dyn Fn(Literal) -> bool,
    ) -> Result<Vec<(usize, Vec<Literal>)>> {
        let open = fragment
            .guesses
            .iter()
            .filter(|(index, _)| !derived[*index] && wanted(fragment.tracked[*index]))
            .collect_vec();
        let links = self.links;
        for (link, scope) in
            open.iter().map(|(_, guess)| (guess.link, links[guess.link].oracle.goals[guess.goal].scope)).unique()
        {
            self.set_scope(link, scope, &|input| fragment.counts(input, derived, holds));
        }
        open.into_iter()
            .filter_map(|&(index, guess)| Some(self.proof(guess).transpose()?.map(|proof| (index, proof))))
            .collect()
    }

    fn tableau(&mut self, link: usize) -> &mut Tableau {
        self.tableaux[link].get_or_insert_with(|| self.links[link].oracle.tableau.clone())
    }
}
