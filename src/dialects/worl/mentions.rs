//! The terms that the program writes, and which argument positions hold individuals and which data values.
//!
//! The positions of the ontology's predicates and of `sameAs` are known; any other is like those with which
//! it shares a variable.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::spelling::Spelling;
use super::{RuleBase, Setting, equality};
use crate::analysis::binding::Sort;
use crate::analysis::ontologies::BaseId;
use crate::analysis::sorts::{Links, Sorts};
use crate::dialects::layers::Layer;
use crate::program::lexer::unquote;
use crate::program::source::{Sources, Span};
use crate::program::tree::{Atom, Literal, Rule, StatementKind, Term, TermKind};
use crate::program::{Program, facts_in};
use owlingo_base::error::Result;
use owlingo_clingo::Signature;

type Ordered<Key, Item> = IndexMap<Key, Item, FxBuildHasher>;

#[derive(Default)]
pub(super) struct Mentions {
    /// Of the ontology's predicates, whatever shares a variable with them.
    known: FxHashMap<Signature, &'static [Sort]>,
    sorts: Sorts,
    /// The constants and strings at an individual position, each with its first place.
    pub placed: Ordered<String, Span>,
    /// Those at a position of unknown sort, or in no atom.
    pub elsewhere: IndexSet<String, FxBuildHasher>,
    /// The names that `#const` or `-c` replaces.
    pub constants: IndexSet<String, FxBuildHasher>,
    /// The program asks for `sameAs`, and so can tell whether it is reflexive.
    pub tests_equality: bool,
    /// By layer, if `tests_equality`: the ground terms that may be individuals.
    pub individuals: Vec<IndexSet<String, FxBuildHasher>>,
}

impl Mentions {
    pub fn new(
        sources: &Sources,
        layers: &[Layer],
        bases: &[RuleBase],
        spelling: &Spelling,
        setting: &Setting<'_>,
    ) -> Result<Self> {
        let rules = || layers.iter().flat_map(Layer::rules);
        let statements = || layers.iter().flat_map(|layer| &layer.statements);
        let mut tested = rules().flat_map(Rule::tested_literals).filter_map(Literal::atom);
        let tests_equality = tested.any(|atom| atom.predicates().any(|predicate| predicate == equality()))
            || statements()
                .any(|it| matches!(&it.kind, StatementKind::ShowPredicate(Some(shown)) if *shown == equality()));
        let known: FxHashMap<_, _> = spelling.predicates().chain([(equality(), &[Sort::Individual; 2][..])]).collect();
        let mut links = Links::default();
        links.add_rules(rules(), None);
        for (predicate, sorts) in &known {
            links.seed_predicate(predicate, BaseId::MAIN, sorts);
        }
        let mut mentions = Self { known, sorts: links.into_sorts(), tests_equality, ..Self::default() };
        for statement in statements() {
            if let StatementKind::Constant(definition) = &statement.kind {
                mentions.constants.insert(definition.name.to_string());
                definition.value.visit(&mut |term| mentions.replacement(term));
            }
        }
        let has_individuals = bases.iter().any(|base| !base.ontology.vocabulary.individuals.is_empty());
        for layer in layers {
            mentions.individuals.push(IndexSet::default());
            for statement in layer.statements.iter().filter(|_| has_individuals || tests_equality) {
                let mut read = |rule: &Rule| -> Result<()> {
                    setting.options.cancel.poll()?;
                    for (term, sort) in mentions.terms(rule) {
                        mentions.mention(term, sort);
                    }
                    Ok(())
                };
                match &statement.kind {
                    StatementKind::Rule(rule) => read(rule)?,
                    StatementKind::Facts => facts_in(sources, statement.span).try_for_each(|(_, fact)| read(&fact))?,
                    _ => {}
                }
            }
        }
        Ok(mentions)
    }

    pub fn sort(&self, predicate: &Signature, index: usize) -> Option<Sort> {
        self.known.get(predicate).map(|sorts| sorts[index]).or_else(|| self.sorts.usage(predicate, index)?.sort())
    }

    /// Replaces names by others, except where they are data values.
    pub fn respell(&self, program: &mut Program, replacements: &FxHashMap<String, String>) -> Result<()> {
        let edit = |rule: &mut Rule| {
            let names =
                self.terms(rule).into_iter().filter(|(it, sort)| it.as_name().is_some() && *sort != Some(Sort::Value));
            let changes: FxHashMap<_, _> = names
                .filter_map(|(term, _)| Some((std::ptr::from_ref(term), replacements.get(&term.to_string())?)))
                .collect();
            for term in rule.terms_mut().into_iter().filter(|_| !changes.is_empty()) {
                term.visit_mut(&mut |part| {
                    if let Some(name) = changes.get(&std::ptr::from_ref(part)) {
                        part.kind = match name.starts_with('"') {
                            true => TermKind::String(unquote(name).into()),
                            false => TermKind::Constant(name.as_str().into()),
                        };
                    }
                });
            }
            Ok(!changes.is_empty())
        };
        if !replacements.is_empty() {
            program.edit_facts(edit)?;
            program.edit_rules(edit)?;
        }
        Ok(())
    }

    /// Each term of the rule once, with its sort if it is an argument at a known position.
    fn terms<'r>(&self, rule: &'r Rule) -> Vec<(&'r Term, Option<Sort>)> {
        let mut terms = Ordered::default();
        for (predicate, arguments) in rule.atoms().flat_map(Atom::alternatives) {
            for (index, argument) in arguments.iter().enumerate() {
                let sort = self.sort(&predicate, index);
                terms.extend(argument.unpooled().into_iter().map(|term| (std::ptr::from_ref(term), (term, sort))));
            }
        }
        let mut waiting: Vec<_> = rule.terms().collect();
        while let Some(term) = waiting.pop() {
            terms.entry(std::ptr::from_ref(term)).or_insert((term, None));
            if !is_typed_literal(term) {
                waiting.extend(term.parts());
            }
        }
        terms.into_values().collect()
    }

    fn mention(&mut self, term: &Term, sort: Option<Sort>) {
        match sort {
            Some(Sort::Individual) if term.as_name().is_some() => {
                _ = self.placed.entry(term.to_string()).or_insert(term.span)
            }
            None if term.as_name().is_some() => _ = self.elsewhere.insert(term.to_string()),
            _ => {}
        }
        if self.tests_equality
            && sort
                .map_or(matches!(term.kind, TermKind::Constant(_)), |sort| sort == Sort::Individual && term.is_ground())
            && let Some(individuals) = self.individuals.last_mut()
        {
            individuals.insert(term.to_string());
        }
    }

    /// A name that a constant stands for may end up at any position.
    fn replacement(&mut self, term: &Term) {
        self.elsewhere.extend(term.as_name().map(|_| term.to_string()));
    }
}

/// Whether it is like `literal("1.5","xsd:decimal")`.
fn is_typed_literal(term: &Term) -> bool {
    let TermKind::Function { name, arguments } = &term.kind else { return false };
    let are_strings = || term.parts().all(|part| matches!(part.kind, TermKind::String(_)));
    name == "literal" && matches!(&arguments[..], [parts] if parts.len() == 2) && are_strings()
}
