//! The `@` functions through which clingo's grounder calls the reasoner; [`super::lowering`] writes the calls.

mod annotations;
mod element;
mod matches;
mod retrieval;
mod schema;

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

pub(crate) use element::{Element, Key, key, tuple};
pub(crate) use matches::{Matcher, Slot};
use retrieval::Retrieval;
pub(crate) use schema::{Reduction, reduce};

use super::lowering::{Lowered, Mode, OccurrenceId};
use crate::analysis::binding::{Base, Binding, InputList, ListId, Sort, sorts};
use crate::analysis::individuals::Individuals;
use crate::program::source::{SourceId, Sources, Span};
use crate::values;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Error, Result};
use owlingo_clingo::Symbol;
use owlingo_ontology::annotations::AnnotationId;
use owlingo_ontology::datatype::Value;
use owlingo_reasoner::question::{AssumptionId, InputId, Predicate, Tuple};
use owlingo_reasoner::{Context, Theory};

/// An input list with all that may be fed to it.
pub(crate) struct FedList {
    pub context: Context,
    /// By `AssumptionId`: the input, and the arguments of the atom that feeds it.
    pub fed: Vec<(InputId, Key)>,
    /// The values, and the individuals outside the universe, each with the assumptions that have it.
    pub extras: IndexMap<Element, Vec<AssumptionId>, FxBuildHasher>,
    /// The inputs may clash, so a data property has given values of all types.
    gives_every_value: bool,
    /// What `rdf:type` gives, and what its negation does.
    types: [schema::Types; 2],
    annotations: FxHashMap<AnnotationId, annotations::Annotations>,
    /// The last round that `@feed` announced.
    announced: i32,
}

impl FedList {
    pub fn new(context: Context) -> Self {
        Self {
            context,
            fed: Vec::new(),
            extras: IndexMap::default(),
            gives_every_value: false,
            types: Default::default(),
            annotations: FxHashMap::default(),
            announced: 0,
        }
    }

    /// Tells the reasoner an input: the `terms` of its atom, which stand for the `row`. Gives what was told.
    pub fn feed(
        &mut self,
        (declared, input): (&InputList, InputId),
        terms: &[Symbol],
        row: &[Element],
        Base { individuals, entities, .. }: &mut Base<'_>,
    ) -> Result<Option<(InputId, Tuple)>, Diagnostic> {
        let (told, row) = match *declared.told(input) {
            Predicate::Schema(schema) => (declared.typed_input(schema, terms[1], entities)?, &row[..1]),
            _ => (input, row),
        };
        let Some(tuple) = tuple(row) else { return Ok(None) };
        let assumption = self.context.add(told, tuple.clone());
        self.fed.push((input, key(terms)));
        self.types = Default::default();
        for element in row.iter().filter(|it| it.individual().is_none_or(|it| it.index() >= individuals.universe_end()))
        {
            self.extras.entry(element.clone()).or_default().push(assumption);
        }
        for value in self.context.literals(input) {
            self.extras.entry(Element::Value(value.clone())).or_default().push(assumption);
        }
        Ok(Some((told, tuple)))
    }
}

/// The values that an ontology mentions, collected when first needed.
pub(crate) struct KnownValues {
    theory: Arc<Theory>,
    values: Option<IndexSet<Value, FxBuildHasher>>,
}

impl KnownValues {
    pub fn new(theory: Arc<Theory>) -> Self {
        Self { theory, values: None }
    }

    pub fn get(&mut self) -> &IndexSet<Value, FxBuildHasher> {
        self.values.get_or_insert_with(|| self.theory.known_values().cloned().collect())
    }
}

/// All that a variable of this sort ranges over, unless more is fed.
pub(crate) fn everything(sort: Sort, individuals: &Individuals<'_>, known_values: &mut KnownValues) -> Vec<Element> {
    match sort {
        Sort::Individual => individuals.universe().map(Element::Individual).collect(),
        Sort::Value => known_values.get().iter().cloned().map(Element::Value).collect(),
        Sort::Class | Sort::Property | Sort::Annotated => unreachable!("these terms stand for no elements"),
    }
}

pub(crate) struct Grounding<'a, 'o> {
    pub binding: &'a mut Binding<'o>,
    pub lists: Vec<FedList>,
    /// By base.
    pub known_values: Vec<KnownValues>,
    pub retrievals: Vec<Retrieval>,
    sources: &'a Sources,
    lowered: &'a Lowered,
    cancel: &'a Cancel,
    /// Moves on with each call of `@answers`, so that what is fed or asked later wakes its rule again.
    round: i32,
}

/// The round that a call returns; with `once`, nothing if such a call has returned it before.
fn announce(round: i32, announced: &mut i32, once: bool) -> Option<Symbol> {
    (!once || std::mem::replace(announced, round) != round).then(|| Symbol::number(round))
}

impl<'a, 'o> Grounding<'a, 'o> {
    /// `theories` are by base, and `contexts` by list, each with whether it is in the upper layer.
    pub fn new(
        sources: &'a Sources,
        binding: &'a mut Binding<'o>,
        lowered: &'a Lowered,
        theories: &[Arc<Theory>],
        contexts: Vec<(Context, bool)>,
        cancel: &'a Cancel,
    ) -> Self {
        let retrievals = lowered.occurrences.iter().enumerate().map(|(index, occurrence)| {
            let name = lowered.helpers.replacement(OccurrenceId::new(index), occurrence).name;
            Retrieval::new(name, &occurrence.modes, contexts[occurrence.question.list.index()].1)
        });
        Self {
            retrievals: retrievals.collect(),
            lists: contexts.into_iter().map(|(context, _)| FedList::new(context)).collect(),
            known_values: theories.iter().cloned().map(KnownValues::new).collect(),
            binding,
            sources,
            lowered,
            cancel,
            round: 1,
        }
    }

    /// Evaluates `@name(arguments)`. The first argument is always the number of a list, an occurrence, a base
    /// or a source.
    pub fn call(&mut self, name: &str, arguments: &[Symbol], out: &mut Vec<Symbol>) -> Result<()> {
        self.evaluate(name, arguments, out).map_err(|error| match (error, name, arguments.first()) {
            (Error::Input(fault), "holds" | "partners" | "answers", Some(first)) if fault.place().is_none() => {
                let occurrence = &self.lowered.occurrences[first.as_number().unwrap_or_default() as usize];
                fault.at(self.sources.place(occurrence.span)).into()
            }
            (error, ..) => error,
        })
    }

    fn evaluate(&mut self, name: &str, arguments: &[Symbol], out: &mut Vec<Symbol>) -> Result<()> {
        self.cancel.poll()?;
        let number = |symbol: &Symbol| symbol.as_number().unwrap_or_default() as usize;
        let (index, terms) = arguments.split_first().map_or((0, arguments), |(first, rest)| (number(first), rest));
        match (name, terms) {
            ("table", _) => out.extend(self.sources.get(SourceId::new(index)).table.iter().flat_map(|it| &it.atoms)),
            ("holds", _) => {
                let (slots, mut holds) = (self.slots(index, terms)?, false);
                self.matcher(index).0.each(&slots, &mut |_, _| holds = true)?;
                out.push(Symbol::number(holds.into()));
            }
            ("partners", _) => {
                let slots = self.slots(index, terms)?;
                let free = slots.iter().position(|slot| *slot == Slot::Free).unwrap_or_default();
                self.matcher(index).0.each(&slots, &mut |symbols, _| out.push(symbols[free]))?;
            }
            ("feed", [input, terms @ ..]) => {
                self.feed(ListId::new(index), InputId::new(number(input)), terms)?;
                out.extend(announce(self.round, &mut self.lists[index].announced, true));
            }
            ("exempt", &[input, subject, object]) => {
                self.exempt(ListId::new(index), InputId::new(number(&input)), [subject, object])?;
                out.extend(announce(self.round, &mut self.lists[index].announced, true));
            }
            ("ask" | "ask_once", _) => {
                let slots = self.slots(index, terms)?;
                self.retrievals[index].ask(slots);
                out.extend(announce(self.round, &mut self.retrievals[index].announced, name == "ask_once"));
            }
            ("list" | "list_once", &[term]) => {
                let element =
                    self.argument(index, sorts(self.binding.query(self.lowered.occurrences[index].question))[1], term)?;
                self.retrievals[index].list(term, element);
                out.extend(announce(self.round, &mut self.retrievals[index].announced, name == "list_once"));
            }
            ("answers", _) => {
                self.round += 1;
                let (matcher, retrieval) = self.matcher(index);
                retrieval.answer(matcher, out)?;
            }
            _ => self.call_on_base(name, index, terms, out)?,
        }
        Ok(())
    }

    /// Adds a possible cause to an error about a value.
    pub fn with_cause(&self, error: Error) -> Error {
        match error {
            Error::Input(fault) if self.lists.iter().any(|list| list.gives_every_value) => fault
                .note("where its inputs may be inconsistent, a data property gives every value of the ontology")
                .note("`:- DL[...; Nothing].` with the same inputs rules that out; @instance(V,Range) filters by type")
                .into(),
            other => other,
        }
    }

    /// The error for a term that a closed domain lacks.
    pub fn foreign(&self, term: Symbol, span: Span) -> Diagnostic {
        let error =
            self.sources.error(span, format!("`{term}` is no individual of the ontology, whose domain is closed"));
        error.note("add it to the ontology, or leave the domain open")
    }

    /// What a term stands for in an input or a query of this list. Errors point at `span`.
    pub fn element(&mut self, list: ListId, sort: Sort, term: Symbol, span: Span) -> Result<Element> {
        let base = self.binding.list(list).base;
        Ok(Element::new(sort, term, &mut self.binding.bases[base.index()].individuals)
            .map_err(|message| self.sources.error(span, message))?)
    }

    fn call_on_base(&mut self, name: &str, base: usize, terms: &[Symbol], out: &mut Vec<Symbol>) -> Result<()> {
        let Base { individuals, entities, .. } = &mut self.binding.bases[base];
        match (name, terms) {
            ("classes" | "properties", []) => {
                for entity in entities.listed(if name == "classes" { Sort::Class } else { Sort::Property }) {
                    out.extend(entities.spellings(entity)?);
                }
            }
            ("universe" | "individuals", []) => {
                for individual in individuals.universe().collect::<Vec<_>>() {
                    out.extend(individuals.spellings(individual)?.into_iter().take(if name == "universe" {
                        usize::MAX
                    } else {
                        1
                    }));
                }
            }
            ("values", []) => {
                for value in self.known_values[base].get() {
                    out.push(values::to_symbol(value)?);
                }
            }
            ("first_spelling", &[term]) => {
                let individual = individuals.resolve(term).map_err(Diagnostic::new)?;
                out.extend(individual.map(|individual| individuals.spelling(individual)).transpose()?);
            }
            ("standard_value", &[term]) => {
                out.extend(
                    values::from_symbol(term).map_err(Diagnostic::new)?.as_ref().map(values::to_symbol).transpose()?,
                );
            }
            ("foreign", &[term]) => out.extend((individuals.resolve(term) == Ok(None)).then_some(term)),
            _ => return Err(Diagnostic::new(format!("unknown function `@{name}`")).into()),
        }
        Ok(())
    }

    fn feed(&mut self, list: ListId, input: InputId, terms: &[Symbol]) -> Result<()> {
        let (declared, span) = &self.binding.list(list).inputs[input.index()];
        let (sorts, span) = (sorts(&declared.told), *span);
        let mut elements = SmallVec::<[Element; 2]>::new();
        for (&sort, &term) in sorts.iter().zip(terms) {
            elements.push(match (self.element(list, sort, term, span)?, sort) {
                (Element::Nothing, Sort::Individual) => return Err(self.foreign(term, span).into()),
                (Element::Nothing, Sort::Value) => {
                    let error =
                        self.sources.error(span, format!("this feeds a data property, but `{term}` is no data value"));
                    return Err(error
                        .note(r#"values are integers, strings, true, false and literal("1.5","xsd:decimal")"#)
                        .into());
                }
                (element, _) => element,
            });
        }
        let declared = &self.binding.lists[list.index()];
        let base = &mut self.binding.bases[declared.base.index()];
        let told = self.lists[list.index()].feed((declared, input), terms, &elements, base);
        told.map_err(|fault| fault.at(self.sources.place(span)))?;
        Ok(())
    }

    fn exempt(&mut self, list: ListId, input: InputId, terms: [Symbol; 2]) -> Result<()> {
        let span = self.binding.list(list).inputs[input.index()].1;
        let [subject, object] = terms.map(|term| self.element(list, Sort::Individual, term, span));
        if let Some((subject, object)) = subject?.individual().zip(object?.individual()) {
            self.lists[list.index()].context.exempt(input, subject, object);
        }
        Ok(())
    }

    fn argument(&mut self, occurrence: usize, sort: Sort, term: Symbol) -> Result<Element> {
        let occurrence = &self.lowered.occurrences[occurrence];
        self.element(occurrence.question.list, sort, term, occurrence.span)
    }

    /// Spreads the given terms over the positions of an occurrence.
    fn slots(&mut self, index: usize, given: &[Symbol]) -> Result<SmallVec<[Slot; 2]>> {
        let (occurrence, mut given) = (&self.lowered.occurrences[index], given.iter());
        let positions = occurrence.modes.iter().zip(sorts(self.binding.query(occurrence.question)));
        positions
            .map(|(mode, &sort)| match (mode, (*mode == Mode::Given).then(|| given.next()).flatten()) {
                (_, Some(&term)) => Ok(Slot::Given(term, self.argument(index, sort, term)?)),
                (Mode::Listed, None) => Ok(Slot::Listed),
                (_, None) => Ok(Slot::Free),
            })
            .collect()
    }

    fn matcher(&mut self, occurrence: usize) -> (Matcher<'_, 'o>, &mut Retrieval) {
        let question = self.lowered.occurrences[occurrence].question;
        let Binding { bases, lists, .. } = &mut *self.binding;
        let declared = &lists[question.list.index()];
        let (list, base) = (&mut self.lists[question.list.index()], declared.base.index());
        let matcher =
            Matcher::new(list, (declared, question.query), &mut bases[base], &mut self.known_values[base], self.cancel);
        (matcher, &mut self.retrievals[occurrence])
    }
}
