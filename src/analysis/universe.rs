//! Completes the universe with the names that the program writes, and learns how it spells individuals.
//!
//! A constant or string at an individual position joins the universe, and is a spelling. One that stands
//! anywhere else only spells an individual that has no spelling of the first kind.

use super::binding::{Binding, Sort};
use super::individuals::name_in;
use super::ontologies::BaseId;
use super::sorts::{Holder, Positions, for_each_argument, for_each_argument_of};
use crate::options::Options;
use crate::program::Program;
use crate::program::lexer::unquote;
use crate::program::source::Span;
use crate::program::tree::{Element, Term, TermKind};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_clingo::Symbol;

/// More warnings about spellings would only bury the others.
const SPELLING_WARNINGS: usize = 5;

pub(super) fn complete(
    program: &Program,
    positions: &Positions,
    options: &Options,
    binding: &mut Binding<'_>,
) -> Result<()> {
    let mut names = Names { positions, placed: Vec::new(), elsewhere: Vec::new() };
    if !binding.lists.is_empty() {
        program.for_each_fact(|fact| {
            for_each_argument_of(&program.sources, fact, &mut |holder, term| names.argument(holder, term))
        });
        for (_, rule) in program.rules() {
            for_each_argument(&program.sources, rule, binding, &mut |holder, term, _| names.argument(holder, term));
            let comparisons =
                rule.tested_literals().filter(|literal| literal.atom().is_none() && literal.dl_atom().is_none());
            let others = comparisons
                .flat_map(|literal| literal.terms())
                .chain(rule.elements().flat_map(|Element { terms, .. }| terms));
            others.chain(rule.guards()).for_each(|term| names.mention(term));
        }
    }
    let constants = binding.constants.clone();
    let symbol = |span: Span| match program.sources.text(span) {
        text if text.starts_with('"') => Symbol::string(&unquote(text)),
        text => constants.get(text).map_or_else(|| Symbol::constant(text), |&value| Ok(value)),
    };
    let mut doubled = 0;
    for (base, span) in names.placed {
        options.cancel.poll()?;
        let (symbol, individuals) = (symbol(span)?, &mut binding.bases[base.index()].individuals);
        let Some(name) = name_in(symbol) else { continue };
        let individual = individuals.resolve(symbol).map_err(|message| program.sources.error(span, message))?;
        if individual.is_none_or(|known| known.index() >= individuals.names.ontology().vocabulary.individuals.len()) {
            binding.newcomers.entry((base, name)).or_insert(span);
        }
        if let Some(individual) = individual
            && let Some(first) = individuals.add_spelling(individual, symbol)
            && doubled < SPELLING_WARNINGS
        {
            doubled += 1;
            binding.warnings.push(two_spellings(program, span, first, symbol));
        }
    }
    for base in &mut binding.bases {
        let mut mentions = Vec::new();
        for &span in &names.elsewhere {
            let symbol = symbol(span)?;
            let individual = name_in(symbol).and_then(|name| base.individuals.find(name).ok().flatten());
            mentions.extend(individual.map(|individual| (individual, symbol)));
        }
        base.individuals.close_universe(mentions);
    }
    Ok(())
}

fn two_spellings(program: &Program, span: Span, first: Symbol, second: Symbol) -> Diagnostic {
    let warning = program.sources.error(span, format!("`{first}` and `{second}` are two spellings of one individual"));
    warning.note("dl-atoms return both, and rules take them for different terms; keep to one")
}

/// The constants and strings of the program.
struct Names<'a> {
    positions: &'a Positions,
    placed: Vec<(BaseId, Span)>,
    elsewhere: Vec<Span>,
}

impl Names<'_> {
    fn argument(&mut self, holder: Holder<'_>, term: &Term) {
        let (bases, holds_values) = match &holder {
            Holder::Dl(base, Sort::Individual) => (std::slice::from_ref(base), false),
            Holder::Dl(_, Sort::Value) => (&[][..], true),
            Holder::Predicate(predicate, index) => self
                .positions
                .usage(predicate, *index)
                .map_or((&[][..], false), |usage| (&usage.bases, usage.holds_values)),
        };
        if is_name(term) && !bases.is_empty() {
            self.placed.extend(bases.iter().map(|&base| (base, term.span)));
        } else if !holds_values {
            self.mention(term);
        }
    }

    fn mention(&mut self, term: &Term) {
        term.visit(&mut |part| self.elsewhere.extend(is_name(part).then_some(part.span)));
    }
}

fn is_name(term: &Term) -> bool {
    matches!(term.kind, TermKind::Constant | TermKind::String)
}
