//! The components of the ground program in which an atom could support itself unseen by clingo.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::derivation::{Definitions, Fragment};
use super::replacement::Replacements;
use super::wiring::Link;
use crate::options::Semantics;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_clingo::{Atom, GroundProgram, Literal};
use owlingo_reasoner::circuit::Node;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TotalCheck {
    Minimality,
    Support,
}

pub(super) struct Component {
    /// Its atoms, without replacement atoms that are nonmonotonic.
    pub fragment: Fragment,
    /// The literals of its rules that are such replacement atoms, and lie on its cycles.
    pub nonmonotonic: Vec<Literal>,
    pub total_check: Option<TotalCheck>,
    /// Each atom whose value matters to it.
    pub involved: Vec<Atom>,
}

#[derive(Default)]
pub(crate) struct Loops<'a> {
    pub(super) definitions: Definitions<'a>,
    pub(super) components: Vec<Component>,
    pub(super) lists: &'a [Replacements],
    /// The replacement atoms whose inputs the semantics looks through although they have `?=`: list and node.
    pub(super) nonmonotonic: FxHashMap<Atom, (usize, Node)>,
}

impl<'a> Loops<'a> {
    pub fn new(
        program: GroundProgram,
        links: &'a [Link],
        lists: &'a [Replacements],
        semantics: Semantics,
    ) -> Result<Self> {
        let looks_through = matches!(semantics, Semantics::Flp | Semantics::WellSupported);
        let (mut nonmonotonic, mut bundles) = (FxHashMap::default(), Vec::new());
        for (index, list) in lists.iter().enumerate().filter(|(_, list)| looks_through && !list.is_monotonic) {
            nonmonotonic.extend(list.answers.iter().map(|&(atom, node)| (atom, (index, node))));
            let deciders = list.conditions.iter().flat_map(|condition| condition.deciders()).copied().collect();
            bundles.push((list.answers.iter().map(|&(atom, _)| atom).collect(), deciders));
        }
        if nonmonotonic.is_empty() && links.iter().all(|link| !link.must_be_founded) {
            return Ok(Self::default());
        }
        let mut loops =
            Self { definitions: Definitions::new(program, links), components: Vec::new(), lists, nonmonotonic };
        let follows = |literal: Literal| literal.is_positive() || loops.nonmonotonic.contains_key(&literal.atom());
        let cycles = loops.definitions.cycles(follows, &bundles).filter(|cycle| cycle.atoms.len() > 1);
        loops.components =
            cycles.filter_map(|cycle| loops.component(&cycle.atoms, semantics).transpose()).try_collect()?;
        Ok(loops)
    }

    /// The atoms whose values keep some of `unfounded` so: those of the rules for one of them, and so on inside the set.
    pub(super) fn surroundings(&self, unfounded: &[Atom]) -> Vec<Atom> {
        let members: FxHashSet<_> = unfounded.iter().collect();
        let mut reached: IndexSet<_, FxBuildHasher> = unfounded[..1].iter().copied().collect();
        let mut next = 0;
        while let Some(&atom) = reached.get_index(next) {
            next += 1;
            if let Some(&(list, node)) = self.nonmonotonic.get(&atom) {
                let Replacements { circuit, conditions, .. } = &self.lists[list];
                reached
                    .extend(circuit.cone(node).iter().flat_map(|assumption| conditions[assumption.index()].deciders()));
            } else if members.contains(&atom) {
                reached.extend(self.neighbours(atom));
            }
        }
        reached.into_iter().collect()
    }

    fn component(&self, members: &[Atom], semantics: Semantics) -> Result<Option<Component>> {
        let definitions = &self.definitions;
        let (replaced, atoms): (Vec<Atom>, Vec<Atom>) =
            members.iter().partition(|atom| self.nonmonotonic.contains_key(atom));
        if replaced.is_empty() && atoms.iter().all(|&atom| definitions.guess(atom).is_none()) {
            return Ok(None);
        }
        let fragment = Fragment::new(definitions, &atoms, &[]);
        let replaced: FxHashSet<_> = replaced.into_iter().collect();
        let bodies = fragment.rules(definitions).flat_map(|rule| rule.body).map(|&(literal, _)| literal);
        let nonmonotonic = bodies.filter(|literal| replaced.contains(&literal.atom())).unique().collect_vec();
        let inside =
            |head: &[Atom]| head.iter().filter(|atom| fragment.tracked.contains(&atom.positive())).unique().count();
        let has_head_cycle = fragment.rules(definitions).any(|rule| !rule.choice && inside(rule.head) > 1);
        let total_check = match (semantics, nonmonotonic.is_empty(), has_head_cycle) {
            (_, true, false) => None,
            (Semantics::WellSupported, false, false) => Some(TotalCheck::Support),
            (Semantics::WellSupported, false, true) => {
                let error = Diagnostic::new(
                    "the well-supported semantics is not defined for two disjuncts on one cycle through `?=`",
                );
                return Err(error.note("`--semantics flp` covers such programs").into());
            }
            _ => Some(TotalCheck::Minimality),
        };
        let mut involved: IndexSet<Atom, FxBuildHasher> =
            fragment.rules(definitions).flat_map(|rule| rule.atoms()).collect();
        involved.extend(&atoms);
        let scope = |&(_, guess): &(usize, _)| definitions.scope(guess);
        involved.extend(
            fragment
                .guesses
                .iter()
                .unique_by(|guess| scope(guess))
                .flat_map(|&(_, guess)| definitions.inputs(guess))
                .map(Literal::atom),
        );
        let lists = involved
            .iter()
            .filter_map(|atom| self.nonmonotonic.get(atom))
            .map(|&(list, _)| list)
            .unique()
            .collect_vec();
        involved.extend(
            lists.into_iter().flat_map(|list| &self.lists[list].conditions).flat_map(|condition| condition.deciders()),
        );
        Ok(Some(Component { fragment, nonmonotonic, total_check, involved: involved.into_iter().collect() }))
    }

    fn neighbours(&self, atom: Atom) -> impl Iterator<Item = Atom> {
        let inputs = self
            .definitions
            .guess(atom)
            .into_iter()
            .flat_map(|guess| self.definitions.inputs(guess))
            .map(Literal::atom);
        self.definitions.rules_for(atom).flat_map(|rule| rule.atoms()).chain(inputs)
    }
}
