//! Model expansion: which unknowns are computed and which are guessed, and the checks on the rest.
//!
//! Definitions are taken in the order of their dependencies. One computes each of its names that nothing has
//! interpreted yet. For any other it derives a copy that must be equal, since each definition is judged alone.

use itertools::Itertools;

use super::definition::Induction;
use super::formula::{Atom, Formula, Variable};
use super::kinds::Symbols;
use super::rules::Rules;
use super::theory::{Definition, NameId, Shape, Theory, strongly_connected};
use crate::dialects::helpers::Helpers;
use crate::dialects::statements::pattern;
use crate::program::Program;
use crate::program::source::Rewrite;
use owlingo_base::error::{Cancel, Result};
use owlingo_clingo::Signature;

/// Where the extension of a name comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// It is fixed, or computed from such names.
    Structure,
    Guess,
    /// It is computed from a guess.
    Consequence,
}

struct Expansion<'a> {
    theory: &'a Theory,
    /// Reads each name as its own predicate.
    plain: Induction<'a>,
    origins: Vec<Option<Origin>>,
    rules: Rules<'a>,
}

pub(super) fn lower(
    theory: &Theory,
    symbols: &Symbols,
    structure: &Program,
    helpers: &Helpers,
    shows_unknowns: bool,
    cancel: &Cancel,
) -> Result<Rewrite> {
    let mut spans = symbols.names.iter().map(|symbol| symbol.span).chain(theory.inclusions.iter().map(|it| it.span));
    let Some(first) = spans.next() else {
        let mut text = Rewrite::default();
        text.push("#show.\n");
        return Ok(text);
    };
    let origins = symbols.names.iter().map(|symbol| symbol.is_fixed.then_some(Origin::Structure)).collect();
    let plain = Induction { symbols: &symbols.names, copies: Default::default() };
    let mut expansion = Expansion { theory, plain, origins, rules: Rules::new(helpers, first) };
    for definition in expansion.order() {
        cancel.poll()?;
        expansion.definition(definition);
    }
    expansion.guess();
    let Expansion { plain, mut rules, .. } = expansion;
    for (inclusion, &arity) in theory.inclusions.iter().zip(&symbols.inclusions) {
        cancel.poll()?;
        rules.cause = inclusion.span;
        for (sub, sup) in inclusion.directions() {
            let sides = [(sub, true), (sup, false)].map(|(side, holds)| {
                Formula::new(side, holds, arity, &|name, holds, at| plain.settled(name, holds, at))
            });
            rules.forbid(&Variable::FREE[..arity], Formula::connect(true, sides));
        }
    }
    if rules.needs_domain {
        let domain = rules.domain();
        for predicate in &structure.fact_predicates {
            let atom = pattern(predicate, None);
            (1..=predicate.arity).for_each(|index| rules.write(format_args!("{domain}(X{index}) :- {atom}.")));
        }
        rules.derived.insert(Signature::new(domain, 1));
    }
    let mut declared = std::mem::take(&mut rules.derived);
    declared.extend(symbols.names.iter().map(|symbol| symbol.predicate.clone()));
    rules.write(declared.iter().map(|predicate| format!("#defined {predicate}.")).format(" "));
    let shown = symbols.names.iter().filter(|symbol| shows_unknowns && !symbol.is_fixed);
    rules.write(format_args!("#show.{}", shown.map(|symbol| format!(" #show {}.", symbol.predicate)).format("")));
    Ok(rules.text)
}

impl<'a> Expansion<'a> {
    /// Puts each definition after one that can compute each unknown that it uses, where there is such an order.
    fn order(&self) -> Vec<&'a Definition> {
        let definitions = &self.theory.definitions;
        let needs = definitions.iter().map(|definition| self.open_names(definition)).collect_vec();
        let definers = self.theory.definers();
        let edges = needs.iter().enumerate().flat_map(|(user, names)| {
            let unknown = names.iter().filter(|name| self.origins[name.index()].is_none());
            unknown.flat_map(|name| &definers[name.index()]).map(move |&definer| (user, definer))
        });
        let (mut order, mut is_known) = (Vec::new(), self.origins.iter().map(Option::is_some).collect_vec());
        for mut cycle in strongly_connected(definitions.len(), edges) {
            let unknowns =
                |is_known: &[bool], index: usize| needs[index].iter().filter(|it| !is_known[it.index()]).count();
            while let Some(best) = cycle.iter().position_min_by_key(|&index| unknowns(&is_known, index)) {
                let index = cycle.remove(best);
                let heads = definitions[index].rules.iter().map(|rule| rule.head);
                heads.chain(needs[index].iter().copied()).for_each(|name| is_known[name.index()] = true);
                order.push(&definitions[index]);
            }
        }
        order
    }

    fn open_names(&self, definition: &Definition) -> Vec<NameId> {
        let defined = definition.rules.iter().map(|rule| rule.head).counts();
        let used = definition.rules.iter().flat_map(|rule| rule.body.occurrences()).map(|used| used.name);
        used.filter(|name| !defined.contains_key(name)).unique().collect()
    }

    fn definition(&mut self, definition: &Definition) {
        let mut origin = Origin::Structure;
        for name in self.open_names(definition) {
            if *self.origins[name.index()].get_or_insert(Origin::Guess) != Origin::Structure {
                origin = Origin::Consequence;
            }
        }
        let mut induction = Induction { symbols: self.plain.symbols, copies: Default::default() };
        for rule in definition.rules.iter().unique_by(|rule| rule.head) {
            if self.origins[rule.head.index()].is_none() {
                self.origins[rule.head.index()] = Some(origin);
                continue;
            }
            self.rules.cause = rule.span;
            induction.copies.insert(rule.head, self.rules.fresh("defined"));
            let at = self.plain.arguments(rule.head);
            for holds in [true, false] {
                let differ = [self.plain.settled(rule.head, holds, at), induction.settled(rule.head, !holds, at)];
                self.rules.forbid(at, Formula::connect(true, differ));
            }
        }
        induction.derive(definition, &mut self.rules);
    }

    /// An unknown that is included in something known is guessed only there.
    fn guess(&mut self) {
        for (index, symbol) in self.plain.symbols.iter().enumerate() {
            if self.origins[index].is_some_and(|origin| origin != Origin::Guess) {
                continue;
            }
            let (name, at) = (NameId::new(index), self.plain.arguments(NameId::new(index)));
            let directions = self.theory.inclusions.iter().flat_map(|inclusion| inclusion.directions());
            let above = directions.filter(|(sub, _)| matches!(sub.shape, Shape::Name(other) if other == name));
            let known = above.map(|(_, sup)| sup).filter(|sup| {
                sup.occurrences().iter().all(|used| self.origins[used.name.index()] == Some(Origin::Structure))
            });
            let bounds = known
                .map(|sup| Formula::new(sup, true, at.len(), &|name, holds, at| self.plain.settled(name, holds, at)));
            let body = Formula::connect(true, bounds);
            self.rules.cause = symbol.span;
            self.rules.choose(&Atom::new(&symbol.predicate.name, at.iter().copied()), body);
        }
    }
}
