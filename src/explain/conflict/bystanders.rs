//! The inputs of a guard that have nothing to do with a clash.
//!
//! Inconsistent inputs entail everything. So without the guard, any demand on the ontology could be met by a clash
//! among bystanders, and the search for options would list that as a way out.

use std::collections::HashMap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::causes::Clash;
use super::parts::{Grain, Item, Parts};
use super::switches::Board;
use crate::analysis::individuals::name_in;
use crate::analysis::ontologies::BaseId;
use owlingo_base::error::Result;
use owlingo_clingo::{GroundAtom, Literal, Symbol};
use owlingo_ontology::axiom::Statement;

impl Parts<'_> {
    /// The inputs that speak neither of a term of the clash nor of its parts, as other inputs give them.
    /// There is none if no other rule asks with these inputs.
    pub(super) fn bystanders(&self, clash: &Clash, guard: Item, board: &Board<'_, '_>) -> Result<Vec<Literal>> {
        let guard = self.rule(guard).filter(|_| clash.grain == Grain::Statements);
        let Some((guard, list)) = guard.and_then(|(_, rule)| Some((rule, self.analysis.guarded_list(rule)?))) else {
            return Ok(Vec::new());
        };
        let binding = &self.analysis.binding;
        let others = self.items.iter().filter(|item| !self.guards.contains(item)).filter_map(|&item| self.rule(item));
        if others.flat_map(|(_, rule)| rule.dl_atoms()).all(|atom| binding.question(atom).list != list) {
            return Ok(Vec::new());
        }
        let mut inputs = Vec::new();
        for predicate in self.predicates(guard.tested_literals()) {
            inputs.extend(board.session.atoms(&predicate)?.into_iter().filter(|input| !input.is_fact));
        }
        let terms: FxHashSet<_> = clash.causes.iter().chain(&clash.options).flat_map(|it| self.terms(it)).collect();
        let subjects = with_parts(&terms, &inputs);
        let is_bystander = |input: &&GroundAtom| {
            let arguments = input.symbol.arguments();
            arguments.first().is_some_and(|it| !subjects.contains(it)) && !arguments.iter().any(|it| terms.contains(it))
        };
        let bystanders = inputs.iter().filter(is_bystander).map(|input| input.atom.positive()).collect_vec();
        // Then only the ontology could tell which inputs matter.
        if bystanders.len() == inputs.len() && (terms.is_empty() || self.has_links(binding.list(list).base, &terms)) {
            return Ok(Vec::new());
        }
        Ok(bystanders)
    }

    /// Whether the ontology relates one of the terms to an individual.
    fn has_links(&self, base: BaseId, terms: &FxHashSet<Symbol>) -> bool {
        let individuals = &self.analysis.binding.bases[base.index()].individuals;
        let named: FxHashSet<_> = terms.iter().filter_map(|&term| individuals.find(name_in(term)?).ok()?).collect();
        let mut axioms = self.ontologies.iter().nth(base.index()).into_iter().flat_map(|ontology| &ontology.axioms);
        axioms.any(|axiom| {
            matches!(&axiom.statement, Statement::Related(_, from, to) if named.contains(from) || named.contains(to))
        })
    }
}

/// The terms, and all that the inputs lead to from them, from subject to object.
fn with_parts(terms: &FxHashSet<Symbol>, inputs: &[GroundAtom]) -> FxHashSet<Symbol> {
    let objects = inputs.iter().filter_map(|input| input.symbol.arguments().iter().copied().collect_tuple());
    let objects: HashMap<Symbol, Vec<Symbol>> = objects.into_group_map();
    let (mut reached, mut waiting) = (terms.clone(), terms.iter().copied().collect_vec());
    while let Some(subject) = waiting.pop() {
        waiting.extend(objects.get(&subject).into_iter().flatten().copied().filter(|&object| reached.insert(object)));
    }
    reached
}
