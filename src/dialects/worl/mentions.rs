//! The terms that the program writes, and which argument positions hold individuals and which data values.
//!
//! The positions of the ontology's predicates and of `sameAs` are known; any other is like those with which
//! it shares a variable.

use indexmap::{IndexMap, IndexSet};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::spelling::Spelling;
use super::{RuleBase, Setting, equality};
use crate::analysis::binding::Sort;
use crate::analysis::values;
use crate::dialects::layers::Layer;
use crate::dialects::statements::{self, atoms, for_each_rule, predicates};
use crate::program::Program;
use crate::program::lexer::{Kind, Lexer, unquote};
use crate::program::source::{Sources, Span};
use crate::program::tree::{Literal, Rule, StatementKind, Term, TermKind};
use owlingo_base::error::Result;
use owlingo_clingo::{Signature, Symbol};
use owlingo_ontology::datatype::Value;

use super::clause::Clause;

type Ordered<Key, Item> = IndexMap<Key, Item, FxBuildHasher>;

#[derive(Default)]
pub(super) struct Mentions {
    sorts: FxHashMap<(Signature, usize), Sort>,
    /// The constants and strings at an individual position, each with its first place.
    pub placed: Ordered<String, Span>,
    /// Those at a position of unknown sort, or in no atom.
    pub elsewhere: IndexSet<String, FxBuildHasher>,
    /// Every term that may be a data value, by its text. Collected only if some axiom tests a range.
    pub values: Ordered<String, Value>,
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
        let tests_equality = tested.any(|atom| predicates(sources, atom).any(|predicate| predicate == equality()))
            || statements()
                .any(|it| matches!(&it.kind, StatementKind::ShowPredicate(Some(shown)) if *shown == equality()));
        let mut mentions = Self { sorts: sorts(sources, rules(), spelling), tests_equality, ..Self::default() };
        let tests_ranges =
            bases.iter().flat_map(|base| &base.clauses).any(|(_, it)| matches!(it, Clause::InRange { .. }));
        for statement in statements() {
            if let StatementKind::Constant(name) = statement.kind {
                mentions.constants.insert(sources.text(name).to_owned());
                let mut lexer = Lexer::new(sources, name.after().to(statement.span));
                while let Ok(token) = lexer.next()
                    && token.kind != Kind::End
                {
                    if matches!(token.kind, Kind::Identifier | Kind::String) {
                        mentions.replacement(token.text);
                    }
                }
            }
        }
        for (name, value) in setting.options.constants.iter().filter_map(|constant| constant.split_once('=')) {
            mentions.constants.insert(name.trim().to_owned());
            mentions.replacement(value.trim());
        }
        let has_individuals = bases.iter().any(|base| !base.ontology.vocabulary.individuals.is_empty());
        for layer in layers {
            mentions.individuals.push(IndexSet::default());
            for statement in layer.statements.iter().filter(|_| has_individuals || tests_ranges || tests_equality) {
                for_each_rule(sources, statement, &mut |_, rule| {
                    setting.options.cancel.poll()?;
                    for (term, sort) in mentions.terms(sources, rule) {
                        mentions.mention(sources, term, sort);
                        if tests_ranges && let Some(value) = value(sources, term)? {
                            mentions.values.insert(sources.text(term.span).to_owned(), value);
                        }
                    }
                    Ok(())
                })?;
            }
        }
        Ok(mentions)
    }

    pub fn sort(&self, predicate: &Signature, index: usize) -> Option<Sort> {
        self.sorts.get(&(predicate.clone(), index)).copied()
    }

    /// Replaces names by others, except where they are data values.
    pub fn respell(&self, program: &mut Program, replacements: &FxHashMap<String, String>) -> Result<()> {
        statements::edit(
            program,
            |_, _| !replacements.is_empty(),
            |sources, rule, edits| {
                for (term, _) in self.terms(sources, rule).into_iter().filter(|(_, sort)| *sort != Some(Sort::Value)) {
                    if let Some(replacement) = replacements.get(sources.text(term.span)) {
                        edits.replace_by_text(term.span, replacement);
                    }
                }
            },
        )
    }

    /// Each term of the rule once, with its sort if it is an argument at a known position.
    fn terms<'r>(&self, sources: &Sources, rule: &'r Rule) -> Vec<(&'r Term, Option<Sort>)> {
        let mut terms = Ordered::default();
        for atom in atoms(rule) {
            for (arguments, predicate) in atom.arguments.iter().zip(predicates(sources, atom)) {
                for (index, argument) in arguments.iter().enumerate() {
                    let sort = self.sort(&predicate, index);
                    terms.extend(argument.unpooled().into_iter().map(|term| (term.span, (term, sort))));
                }
            }
        }
        let mut waiting = rule.global_terms();
        waiting.extend(rule.elements().flat_map(|element| element.all_terms()));
        while let Some(term) = waiting.pop() {
            terms.entry(term.span).or_insert((term, None));
            if literal_parts(sources, term).is_none() {
                waiting.extend(term.parts());
            }
        }
        terms.into_values().collect()
    }

    fn mention(&mut self, sources: &Sources, term: &Term, sort: Option<Sort>) {
        let (text, is_name) = (sources.text(term.span), matches!(term.kind, TermKind::Constant | TermKind::String));
        match sort {
            Some(Sort::Individual) if is_name && !self.placed.contains_key(text) => {
                self.placed.insert(text.to_owned(), term.span);
            }
            None if is_name && !self.elsewhere.contains(text) => _ = self.elsewhere.insert(text.to_owned()),
            _ => {}
        }
        let is_ground = || !term.contains(&|kind| matches!(kind, TermKind::Variable | TermKind::Anonymous));
        if self.tests_equality
            && sort.map_or(matches!(term.kind, TermKind::Constant), |sort| sort == Sort::Individual && is_ground())
            && let Some(individuals) = self.individuals.last_mut()
        {
            individuals.insert(text.to_owned());
        }
    }

    /// A name that a constant stands for may end up at any position.
    fn replacement(&mut self, text: &str) {
        if text.len() > 1 && text.starts_with('"') && text.ends_with('"') {
            self.values.insert(text.to_owned(), Value::string(&unquote(text)));
        } else if !crate::program::lexer::is_constant(text) {
            return;
        }
        self.elsewhere.insert(text.to_owned());
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Slot<'a> {
    Argument(Signature, usize),
    /// With the number of its rule.
    Variable(&'a str, usize),
}

fn sorts<'a>(
    sources: &'a Sources,
    rules: impl Iterator<Item = &'a Rule>,
    spelling: &Spelling,
) -> FxHashMap<(Signature, usize), Sort> {
    let (mut slots, mut links) = (IndexSet::<_, FxBuildHasher>::default(), Vec::new());
    for (number, rule) in rules.enumerate() {
        for (predicate, terms) in atoms(rule).flat_map(|atom| atom.alternatives(sources)) {
            for (index, term) in terms.iter().enumerate().filter(|(_, term)| matches!(term.kind, TermKind::Variable)) {
                let ends = [Slot::Argument(predicate.clone(), index), Slot::Variable(sources.text(term.span), number)];
                links.push(ends.map(|slot| slots.insert_full(slot).0));
            }
        }
    }
    let mut classes = UnionFind::new(slots.len());
    links.into_iter().for_each(|[argument, variable]| _ = classes.union(argument, variable));
    let (mut sorts, mut by_class) = (FxHashMap::default(), FxHashMap::default());
    for (predicate, known) in spelling.predicates().chain([(equality(), &[Sort::Individual; 2][..])]) {
        for (index, &sort) in known.iter().enumerate() {
            if let Some(slot) = slots.get_index_of(&Slot::Argument(predicate.clone(), index)) {
                let common = by_class.entry(classes.find_mut(slot)).or_insert(sort);
                *common = if *common == sort { sort } else { Sort::Individual };
            }
            sorts.insert((predicate.clone(), index), sort);
        }
    }
    for (slot, kind) in slots.into_iter().enumerate() {
        if let (Slot::Argument(predicate, index), Some(&sort)) = (kind, by_class.get(&classes.find_mut(slot))) {
            sorts.entry((predicate, index)).or_insert(sort);
        }
    }
    sorts
}

/// The two strings of `literal("1.5","xsd:decimal")`.
fn literal_parts<'t>(sources: &Sources, term: &'t Term) -> Option<&'t [Term]> {
    let TermKind::Function { name, arguments } = &term.kind else { return None };
    let [parts] = &arguments[..] else { return None };
    let is_literal = sources.text(*name) == "literal" && parts.iter().all(|part| matches!(part.kind, TermKind::String));
    (is_literal && parts.len() == 2).then_some(parts)
}

fn value(sources: &Sources, term: &Term) -> Result<Option<Value>> {
    let string = |term: &Term| unquote(sources.text(term.span));
    if let Some(parts) = literal_parts(sources, term) {
        let symbol =
            Symbol::function("literal", &[Symbol::string(&string(&parts[0]))?, Symbol::string(&string(&parts[1]))?])?;
        return Ok(values::from_symbol(symbol).map_err(|message| sources.error(term.span, message))?);
    }
    Ok(match (&term.kind, sources.text(term.span)) {
        (TermKind::String, _) => Some(Value::string(&string(term))),
        (TermKind::Constant, truth @ ("true" | "false")) => Some(Value::boolean(truth == "true")),
        _ => None,
    })
}
