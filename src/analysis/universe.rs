//! Completes the universe with the names that the program writes, and learns how it spells individuals.
//!
//! A constant or string at an individual position joins the universe, and is a spelling. Those that stand
//! anywhere else only spell an individual that has no spelling of the first kind. A question does neither.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smol_str::SmolStr;

use super::binding::{Base, Binding, Sort};
use super::constants::{self, Constants, is_name};
use super::individuals::name_in;
use super::ontologies::BaseId;
use super::sorts::{Place, Position, Sorts, for_each_argument, for_each_argument_of};
use crate::program::Program;
use crate::program::source::Span;
use crate::program::tree::{Atom, Element, Rule, Term, TermKind};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};
use owlingo_clingo::Symbol;
use owlingo_ontology::vocabulary::IndividualId;

/// More warnings about spellings would only bury the others.
const SPELLING_WARNINGS: usize = 5;

/// Gives the individual positions at which a fact has a term that is no name.
pub(super) fn complete(
    program: &Program,
    sorts: &Sorts,
    binding: &mut Binding<'_>,
    cancel: &Cancel,
) -> Result<FxHashSet<Position>> {
    let constants = binding.constants.clone();
    let mut names = Names::new(sorts, &constants);
    if program.rules().any(|(_, rule)| rule.dl_atoms().next().is_some()) {
        program.for_each_fact(|fact| names.fact(fact, program.sources.get(fact.span.source).table.is_some()));
        for (_, rule) in program.rules().filter(|(span, _)| !program.is_question(*span)) {
            names.rule(rule, binding);
        }
    }
    if binding.has_schema() {
        note_entities(program, &mut names, binding)?;
    }
    let mut doubles = Vec::new();
    for ((base, name), span) in names.placed {
        cancel.poll()?;
        let (symbol, individuals) = (name.symbol(&constants)?, &mut binding.bases[base.index()].individuals);
        let Some(name) = name_in(symbol) else { continue };
        let individual = individuals.resolve(symbol).map_err(|message| program.sources.error(span, message))?;
        if individual.is_none_or(|known| known.index() >= individuals.names.ontology().vocabulary.individuals.len()) {
            binding.newcomers.entry((base, name)).or_insert(span);
        }
        let first = individual.and_then(|individual| individuals.add_spelling(individual, symbol));
        doubles.extend(first.map(|first| (first, symbol, span)));
    }
    for base in &mut binding.bases {
        let mut mentions: Vec<(IndividualId, Symbol, Span)> = Vec::new();
        for (name, &span) in &names.elsewhere {
            let symbol = name.symbol(&constants)?;
            let individual = name_in(symbol).and_then(|name| base.individuals.find(name).ok().flatten());
            mentions.extend(individual.filter(|&it| !base.individuals.is_spelled(it)).map(|it| (it, symbol, span)));
        }
        for (individual, symbol, span) in mentions {
            doubles.extend(base.individuals.add_spelling(individual, symbol).map(|first| (first, symbol, span)));
        }
        base.individuals.close_universe();
    }
    for (first, second, span) in doubles.into_iter().take(SPELLING_WARNINGS) {
        let warning =
            program.sources.error(span, format!("`{first}` and `{second}` are two spellings of one individual"));
        binding
            .warnings
            .push(warning.note("dl-atoms return both, and rules take them for different terms; keep to one"));
    }
    Ok(names.unnamed)
}

/// Learns how the program spells classes and properties. Where an individual could stand as well, the name of one
/// of those makes no new individual.
fn note_entities(program: &Program, names: &mut Names<'_>, binding: &mut Binding<'_>) -> Result<()> {
    let mut unknown = Vec::new();
    for ((base, sort, name), &span) in &names.entities {
        let (symbol, Base { individuals, entities, .. }) =
            (name.symbol(names.constants)?, &mut binding.bases[base.index()]);
        let Some(text) = name_in(symbol) else { continue };
        entities.note_written(symbol, true);
        let is_entity = entities.names.find_among(text, &|_| true) != Ok(None);
        if individuals.find(text) != Ok(None) {
            continue;
        }
        let key = (*base, name.clone());
        if is_entity && !names.only_individuals.contains(&key) {
            names.placed.swap_remove(&key);
        } else if !is_entity && *sort != Sort::Annotated && !names.placed.contains_key(&key) {
            unknown.push((*base, if *sort == Sort::Class { "class" } else { "property" }, text, span));
        }
    }
    for name in names.elsewhere.keys() {
        let symbol = name.symbol(names.constants)?;
        for base in &mut binding.bases {
            base.entities.note_written(symbol, false);
        }
    }
    for (base, kind, name, span) in unknown.into_iter().take(SPELLING_WARNINGS) {
        let warning = program.sources.error(span, format!("the ontology has no {kind} `{name}`"));
        let hints = binding.bases[base.index()].names.unknown(name, kind);
        binding.warnings.push(hints.notes().iter().fold(warning, Diagnostic::note));
    }
    Ok(())
}

/// Notes the names at individual positions of a question that the ontology and the program lack, which may be slips.
pub(super) fn note_newcomers(question: &Rule, sorts: &Sorts, binding: &mut Binding<'_>) -> Result<()> {
    let constants = binding.constants.clone();
    let mut names = Names::new(sorts, &constants);
    names.rule(question, binding);
    for ((base, name), span) in names.placed {
        if let Some(name) = name_in(name.symbol(&constants)?)
            && binding.bases[base.index()].individuals.find(name) == Ok(None)
        {
            binding.newcomers.entry((base, name)).or_insert(span);
        }
    }
    Ok(())
}

/// A constant or a string, as it is written.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Name {
    text: SmolStr,
    is_string: bool,
}

impl Name {
    fn of(term: &Term) -> Option<Self> {
        let (TermKind::Constant(text) | TermKind::String(text)) = &term.kind else { return None };
        Some(Self { text: text.clone(), is_string: matches!(term.kind, TermKind::String(_)) })
    }

    fn symbol(&self, constants: &Constants) -> Result<Symbol> {
        if self.is_string { Symbol::string(&self.text) } else { constants::replaced(&self.text, constants) }
    }
}

/// The names of the program, each with its first place.
struct Names<'a> {
    sorts: &'a Sorts,
    constants: &'a Constants,
    placed: IndexMap<(BaseId, Name), Span, FxBuildHasher>,
    /// Those of them that stand where no class or property could. Only kept if a dl-atom has such terms.
    only_individuals: FxHashSet<(BaseId, Name)>,
    /// Those that stand where a class, a property or the subject of an annotation does.
    entities: IndexMap<(BaseId, Sort, Name), Span, FxBuildHasher>,
    elsewhere: IndexMap<Name, Span, FxBuildHasher>,
    unnamed: FxHashSet<Position>,
}

impl<'a> Names<'a> {
    fn new(sorts: &'a Sorts, constants: &'a Constants) -> Self {
        Self {
            sorts,
            constants,
            placed: IndexMap::default(),
            only_individuals: FxHashSet::default(),
            entities: IndexMap::default(),
            elsewhere: IndexMap::default(),
            unnamed: FxHashSet::default(),
        }
    }

    fn rule(&mut self, rule: &Rule, binding: &Binding<'_>) {
        for_each_argument(rule, Some(binding), &mut |place, term, _| self.argument(place, term));

        let comparisons = rule.tested_literals().filter(|it| it.atom().is_none() && it.dl_atom().is_none());
        let tuples = rule.elements().flat_map(|Element { terms, .. }| terms);
        for term in comparisons.flat_map(|literal| literal.terms()).chain(tuples).chain(rule.guards()) {
            self.mention(term);
        }
    }

    fn fact(&mut self, fact: &Atom, is_of_table: bool) {
        for_each_argument_of(fact, &mut |place, term| {
            // An empty cell, a truth value or a date names nothing.
            let is_nameless = is_of_table && !matches!(term.kind, TermKind::String(_));
            if let Place::Predicate(predicate, index) = place
                && (is_nameless || !is_name(term, self.constants))
                && self.sorts.usage(predicate, index).is_some_and(|usage| !usage.bases.is_empty())
            {
                self.unnamed.insert((predicate.clone(), index));
            }
            if !is_nameless {
                self.argument(place, term);
            }
        });
    }

    fn argument(&mut self, place: Place<'_>, term: &Term) {
        let (bases, holds_values) = match &place {
            Place::Dl(base, Sort::Individual) => (std::slice::from_ref(base), false),
            Place::Dl(_, sort) => (&[][..], *sort == Sort::Value),
            Place::Predicate(predicate, index) => {
                self.sorts.usage(predicate, *index).map_or((&[][..], false), |it| (&it.bases, it.holds_values))
            }
        };
        let others = match &place {
            Place::Dl(_, Sort::Individual | Sort::Value) => &[][..],
            Place::Dl(base, sort) => &[(*base, *sort)],
            Place::Predicate(predicate, index) => self.sorts.usage(predicate, *index).map_or(&[][..], |it| &it.names),
        };
        for key in others.iter().filter_map(|&(base, sort)| Some((base, sort, Name::of(term)?))) {
            self.entities.entry(key).or_insert(term.span);
        }
        if others.is_empty() && self.sorts.has_entities {
            self.only_individuals.extend(bases.iter().filter_map(|&base| Some((base, Name::of(term)?))));
        }
        if term.as_name().is_some() && !bases.is_empty() {
            for key in bases.iter().filter_map(|&base| Some((base, Name::of(term)?))) {
                self.placed.entry(key).or_insert(term.span);
            }
        } else if !holds_values {
            self.mention(term);
        }
    }

    fn mention(&mut self, term: &Term) {
        term.visit(&mut |part| {
            if let Some(name) = Name::of(part) {
                self.elsewhere.entry(name).or_insert(part.span);
            }
        });
    }
}
