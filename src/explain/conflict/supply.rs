//! What there is to meet a demand that nothing meets, such as `:- not ok.` where no part on offer gives `ok`.
//!
//! No option helps such a demand, so the search for options finds none. Yet the reader wants to see what falls short:
//! the rules and facts that offer the atoms which it asks for, and where there are none, the rules that might have.

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::causes::Clash;
use super::parts::{Grain, Item, Parts};
use super::switches::{Board, Switch};
use crate::analysis::definitions;
use crate::analysis::dependencies::tested;
use crate::program::tree::{Element, Head, Literal, Rule};
use crate::values::Functions;
use owlingo_base::error::Result;
use owlingo_clingo::{GroundAtom, Signature, Symbol};

/// A part of a cause that asks for atoms which no member of the clash gives.
pub(super) struct Demand {
    predicates: Vec<Signature>,
    terms: FxHashSet<Symbol>,
}

impl Parts<'_> {
    /// Of each statement, only the first instance is looked at.
    pub(super) fn unmet_demands(&self, clash: &Clash) -> Vec<Demand> {
        let mut given = FxHashSet::default();
        for item in clash.items() {
            given.extend(self.rule(item).into_iter().flat_map(|(_, rule)| rule.derived_predicates()));
            given.extend(self.fact(item).iter().flat_map(|(_, fact)| fact.derived_predicates()));
        }
        let mut demands = Vec::new();
        for cause in clash.causes.iter().unique_by(|cause| cause.item) {
            let Some((span, rule)) = self.rule(cause.item) else { continue };
            // A constraint that depends on no guess comes with a proof.
            if span.is_generated || self.is_switched(cause.item, Grain::SettledConstraints) {
                continue;
            }
            for literals in demanded(rule) {
                let predicates = self.predicates(literals.into_iter());
                if !predicates.is_empty() && predicates.iter().all(|predicate| !given.contains(predicate)) {
                    demands.push(Demand { predicates, terms: self.terms(cause) });
                }
            }
        }
        demands
    }

    pub(super) fn predicates<'r>(&self, literals: impl Iterator<Item = &'r Literal>) -> Vec<Signature> {
        literals.flat_map(|literal| tested(&self.analysis.binding, literal)).unique().collect()
    }

    /// Those of the instance or the choice, and those that the rule's atoms spell out.
    pub(super) fn terms(&self, switch: &Switch) -> FxHashSet<Symbol> {
        if matches!(switch.item, Item::Fact(_)) {
            return FxHashSet::default();
        }
        let (constants, functions) = (&self.analysis.binding.constants, &Functions::default());
        let mut terms = FxHashSet::from_iter(switch.atom.arguments().iter().copied());
        if let Some((_, rule)) = self.rule(switch.item) {
            let asked = rule.tested_literals().filter(|it| it.dl_atom().is_some()).flat_map(Literal::terms);
            let spelled = rule.atoms().flat_map(|atom| atom.arguments.iter().flatten()).chain(asked);
            terms.extend(spelled.filter_map(|term| definitions::ground(term, constants, functions).ok()));
        }
        terms
    }
}

/// The groups of literals of which a constraint, or a choice with bounds, may ask that enough be true.
fn demanded(rule: &Rule) -> Vec<Vec<&Literal>> {
    match &rule.head {
        Head::Empty => {
            let negated = rule.plain_literals().filter(|literal| literal.negations == 1).map(|literal| vec![literal]);
            let counted = rule.body.iter().map(|part| part.elements().iter().flat_map(Element::literals).collect());
            negated.chain(counted).collect()
        }
        Head::Aggregate(choice) if !choice.guards.is_empty() => {
            vec![choice.elements.iter().flat_map(Element::conditions).collect()]
        }
        _ => Vec::new(),
    }
}

impl Demand {
    /// Adds to the clash what offers the atoms, and else the rules for them, whose bodies are then looked at in turn.
    pub fn add_supply(&self, parts: &Parts<'_>, board: &mut Board<'_, '_>, clash: &mut Clash) -> Result<()> {
        let mut queue = VecDeque::from(self.predicates.clone());
        let mut seen = FxHashSet::default();
        while let Some(predicate) = queue.pop_front() {
            if !seen.insert(predicate.clone()) {
                continue;
            }
            let (atoms, mut is_offered) = (self.nearest(board.session.atoms(&predicate)?), false);
            clash.has_further_options |= atoms.len() > clash.width;
            for ground in atoms.iter().take(clash.width) {
                is_offered |= clash.add_options_for(board, ground.atom.positive())?;
            }
            if is_offered {
                continue;
            }
            for &item in &parts.items {
                let Some((_, rule)) = parts.rule(item) else { continue };
                if clash.idle_rules.contains(&item) || !rule.derived_predicates().contains(&predicate) {
                    continue;
                }
                if clash.idle_rules.len() >= clash.width {
                    clash.has_further_options = true;
                    return Ok(());
                }
                clash.idle_rules.push(item);
                queue.extend(parts.predicates(rule.tested_literals()));
            }
        }
        Ok(())
    }

    /// The atoms that have the most of the demand's terms; all, if it has none.
    fn nearest(&self, atoms: Vec<GroundAtom>) -> Vec<GroundAtom> {
        let shared = |it: &GroundAtom| it.symbol.arguments().iter().filter(|term| self.terms.contains(term)).count();
        let is_related = |it: &GroundAtom| self.terms.is_empty() || it.symbol.arguments().is_empty() || shared(it) > 0;
        atoms.into_iter().filter(is_related).max_set_by_key(shared)
    }
}
