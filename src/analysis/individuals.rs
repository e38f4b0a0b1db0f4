//! Which individual a term names, and which terms name an individual.
//!
//! Ids follow the ontology's own: first the program's part of the universe, then those that only the class
//! expressions of a question name, and then, during grounding, every other term that is fed or asked about.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::program::lexer::is_constant;
use owlingo_base::error::Result;
use owlingo_clingo::{Shape, Symbol};
use owlingo_ontology::names::Names;
use owlingo_ontology::vocabulary::IndividualId;

pub(crate) struct Individuals<'o> {
    pub names: Names<'o>,
    /// See [`crate::options::Options::reaches_anonymous`].
    pub(super) reaches_anonymous: bool,
    closed_domain: bool,
    universe_end: usize,
    named_end: usize,
    suggested: Vec<(IndividualId, Symbol)>,
    by_symbol: FxHashMap<Symbol, IndividualId>,
    /// Those that the ontology lacks, by IRI or else by name, so that `zoe` and `"zoe"` are one.
    new_by_name: FxHashMap<String, IndividualId>,
    /// `None` until the program spells the individual, or it is first returned.
    first_spellings: Vec<Option<Symbol>>,
    further_spellings: FxHashMap<IndividualId, Vec<Symbol>>,
}

/// The name in a constant or a string.
pub(crate) fn name_in(symbol: Symbol) -> Option<&'static str> {
    match symbol.shape() {
        Shape::String(name) => Some(name),
        Shape::Function { name, arguments: [], negated: false } if !name.is_empty() => Some(name),
        _ => None,
    }
}

/// A name as a constant if it is a valid one, and else as a string.
pub(crate) fn spell(name: &str) -> Result<Symbol> {
    if is_constant(name) { Symbol::constant(name) } else { Symbol::string(name) }
}

impl<'o> Individuals<'o> {
    pub fn new(names: Names<'o>, closed_domain: bool) -> Self {
        let count = names.ontology().vocabulary.individuals.len();
        Self {
            names,
            reaches_anonymous: false,
            closed_domain,
            universe_end: usize::MAX,
            named_end: usize::MAX,
            suggested: Vec::new(),
            by_symbol: FxHashMap::default(),
            new_by_name: FxHashMap::default(),
            first_spellings: vec![None; count],
            further_spellings: FxHashMap::default(),
        }
    }

    /// The individual that a term names; `None` if the closed domain has no room for it.
    /// The error says why a name is ambiguous.
    pub fn resolve(&mut self, symbol: Symbol) -> Result<Option<IndividualId>, String> {
        if let Some(&known) = self.by_symbol.get(&symbol) {
            return Ok(Some(known));
        }
        let individual = match name_in(symbol) {
            Some(name) => self.resolve_name(name)?,
            None => self.create(),
        };
        if let Some(individual) = individual {
            self.by_symbol.insert(symbol, individual);
            if individual.index() >= self.universe_end {
                self.add_spelling(individual, symbol);
            }
        }
        Ok(individual)
    }

    /// The individual that a name stands for, without making it one.
    pub fn find(&self, name: &str) -> Result<Option<IndividualId>, String> {
        let label =
            Some(name.trim_matches(['<', '>'])).filter(|label| self.reaches_anonymous && label.starts_with("_:"));
        if let Some(index) = label.and_then(|label| self.names.ontology().vocabulary.individuals.find(label)) {
            return Ok(Some(IndividualId::new(index)));
        }
        let new = || self.new_by_name.get(self.names.expand(name).as_deref().unwrap_or(name)).copied();
        Ok(self.names.find_individual(name)?.or_else(new))
    }

    pub(super) fn resolve_name(&mut self, name: &str) -> Result<Option<IndividualId>, String> {
        if let Some(known) = self.find(name)? {
            return Ok(Some(known));
        }
        let created = self.create();
        self.new_by_name.extend(created.map(|new| (self.names.expand(name).unwrap_or_else(|| name.to_owned()), new)));
        Ok(created)
    }

    /// Lets the individual come back as this term. Gives the earlier spelling, if this is a further one.
    pub(super) fn add_spelling(&mut self, individual: IndividualId, symbol: Symbol) -> Option<Symbol> {
        let first = *self.first_spellings[individual.index()].get_or_insert(symbol);
        let further = (first != symbol).then(|| self.further_spellings.entry(individual).or_default())?;
        (!further.contains(&symbol)).then(|| further.push(symbol)).map(|()| first)
    }

    /// A spelling for a new individual that only a class expression may mention.
    pub(super) fn suggest_spelling(&mut self, individual: IndividualId, symbol: Symbol) {
        if individual.index() >= self.names.ontology().vocabulary.individuals.len() {
            self.suggested.push((individual, symbol));
        }
    }

    pub(super) fn is_spelled(&self, individual: IndividualId) -> bool {
        self.first_spellings[individual.index()].is_some()
    }

    /// Makes the individuals so far the universe.
    pub(super) fn close_universe(&mut self) {
        self.universe_end = self.first_spellings.len();
    }

    /// Makes the individuals so far those that the reasoner knows from the start.
    pub(super) fn close_names(&mut self) {
        self.named_end = self.first_spellings.len();
        // Sorted, so that the order of the statements does not choose among spellings.
        self.suggested.sort_unstable();
        for (individual, symbol) in std::mem::take(&mut self.suggested) {
            self.first_spellings[individual.index()].get_or_insert(symbol);
        }
    }

    /// One more than the highest id that the reasoner knows from the start.
    pub fn named_end(&self) -> usize {
        self.named_end
    }

    /// One more than the highest id in the universe.
    pub fn universe_end(&self) -> usize {
        self.universe_end
    }

    pub fn is_in_universe(&self, individual: IndividualId) -> bool {
        individual.index() < self.universe_end && !self.names.ontology().vocabulary.is_anonymous(individual)
    }

    pub fn universe(&self) -> impl Iterator<Item = IndividualId> {
        (0..self.universe_end).map(IndividualId::new).filter(|&individual| self.is_in_universe(individual))
    }

    /// The term as which the individual comes back first.
    pub fn spelling(&mut self, individual: IndividualId) -> Result<Symbol> {
        if let Some(symbol) = self.first_spellings[individual.index()] {
            return Ok(symbol);
        }
        let symbol = spell(&self.names.shortest_spelling(individual))?;
        self.first_spellings[individual.index()] = Some(symbol);
        self.by_symbol.insert(symbol, individual);
        Ok(symbol)
    }

    pub fn spellings(&mut self, individual: IndividualId) -> Result<SmallVec<[Symbol; 2]>> {
        let mut symbols = smallvec![self.spelling(individual)?];
        symbols.extend(self.further_spellings.get(&individual).into_iter().flatten().copied());
        Ok(symbols)
    }

    /// The IRI of the individual that a term names, if it has one.
    pub fn iri(&self, symbol: Symbol) -> Option<String> {
        let name = name_in(symbol)?;
        match self.names.find_individual(name) {
            Ok(Some(individual)) => {
                Some(self.names.ontology().vocabulary.individuals.get(individual.index()).to_owned())
            }
            _ => self.by_symbol.get(&symbol).and_then(|_| self.names.expand(name)),
        }
    }

    fn create(&mut self) -> Option<IndividualId> {
        (!self.closed_domain).then(|| {
            self.first_spellings.push(None);
            IndividualId::new(self.first_spellings.len() - 1)
        })
    }
}
