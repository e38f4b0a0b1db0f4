//! The truth of dl-atoms in the interpretation. Each input list is fed once, when it is first asked.

use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::interpretation::{Interpretation, Predicate as AtomPredicate, Truth};
use super::term::Symbols;
use crate::analysis::Analysis;
use crate::analysis::binding::{Base, Binding, Input, ListId, Question, Sort, sorts};
use crate::analysis::entities::is_built_in;
use crate::analysis::ontologies::BaseId;
use crate::analysis::safety::ranges::Range;
use crate::analysis::schema::{inclusion, membership};
use crate::ground::calls::{Element, FedList, KnownValues, Matcher, Reduction, Slot, everything, key, reduce, tuple};
use crate::options::Options;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_clingo::Symbol;
use owlingo_ontology::axiom::Source;
use owlingo_reasoner::question::{InputId, Predicate, Schema, Tuple};
use owlingo_reasoner::{Context, Inputs, Theory};

/// A ground dl-atom.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DlGoal {
    pub question: Question,
    pub terms: Symbols,
}

/// What one input tells the ontology of one tuple.
#[derive(Clone, Debug)]
pub(crate) struct Told {
    pub input: InputId,
    pub tuple: Tuple,
    pub atom: Symbol,
    /// It is told because the atom is not true.
    pub is_absent: bool,
}

pub(crate) struct Reasoning<'a> {
    pub analysis: Analysis<'a>,
    pub options: &'a Options,
    /// By base; empty until a dl-atom is asked.
    theories: Vec<Arc<Theory>>,
    known_values: Vec<KnownValues>,
    /// Each fed with the atoms that have at least this truth.
    lists: FxHashMap<(ListId, Truth), Fed>,
}

impl<'a> Reasoning<'a> {
    pub fn new(analysis: Analysis<'a>, options: &'a Options) -> Self {
        Self { analysis, options, theories: Vec::new(), known_values: Vec::new(), lists: FxHashMap::default() }
    }

    pub fn binding(&self) -> &Binding<'a> {
        &self.analysis.binding
    }

    fn prepare(&mut self) -> Result<()> {
        if self.theories.is_empty() {
            self.theories = self.analysis.theories(self.options)?;
            self.known_values = self.theories.iter().cloned().map(KnownValues::new).collect();
        }
        Ok(())
    }

    /// A reasoner for the list that has been told nothing.
    pub fn context(&mut self, id: ListId) -> Result<Context> {
        self.prepare()?;
        let list = self.binding().list(id);
        let index = self.binding().index_in_base(id);
        let inputs = if list.inputs.is_empty() { Inputs::None } else { Inputs::Certain };
        Context::new(self.theories[list.base.index()].clone(), index, inputs, self.options.engine, &self.options.cancel)
    }

    /// What the list tells the ontology, given the atoms that have at least this truth.
    pub fn told(&mut self, id: ListId, least: Truth, atoms: &Interpretation) -> Result<Rc<[Told]>> {
        Ok(self.list(id, least, atoms)?.1.clone())
    }

    pub fn is_inconsistent(&mut self, id: ListId, least: Truth, atoms: &Interpretation) -> Result<bool> {
        self.list(id, least, atoms)?.0.context.is_inconsistent()
    }

    /// The answers that agree with the terms given and are not false.
    pub fn answers(
        &mut self,
        question: Question,
        given: &[Option<Symbol>],
        atoms: &Interpretation,
    ) -> Result<Vec<(Symbols, Truth)>> {
        let certain = self.retrieve(question, given, Truth::True, atoms)?;
        let mut undefined = Vec::new();
        if atoms.is_partial() {
            let known: FxHashSet<_> = certain.iter().collect();
            undefined = self.retrieve(question, given, Truth::Undefined, atoms)?;
            undefined.retain(|terms| !known.contains(terms));
        }
        let marked = |all: Vec<Symbols>, truth| all.into_iter().map(move |terms| (terms, truth));
        Ok(marked(certain, Truth::True).chain(marked(undefined, Truth::Undefined)).collect())
    }

    /// What decides a dl-atom that may have inputs.
    pub fn reduction(&mut self, goal: &DlGoal) -> Result<Reduction> {
        let Binding { bases, lists, .. } = &mut self.analysis.binding;
        let list = &lists[goal.question.list.index()];
        if let Predicate::Schema(schema) = list.queries[goal.question.query.index()] {
            return reduce(schema, key(&goal.terms), list, &mut bases[list.base.index()]);
        }
        Ok(self.tuple(goal)?.map_or(Reduction::Settled(false), |tuple| Reduction::Asked(goal.question.query, tuple)))
    }

    /// What a dl-atom claims, apart from being direct. `None` if a term is not of its sort, or for an annotation.
    pub fn claim(&mut self, goal: &DlGoal) -> Result<Option<(Predicate, Tuple)>> {
        let query = self.binding().query(goal.question).clone();
        let (base, sorts) = (self.binding().list(goal.question.list).base, sorts(&query));
        let schema = match query {
            Predicate::Schema(Schema::Annotation(_)) => return Ok(None),
            Predicate::Schema(schema) => schema,
            plain => return Ok(self.tuple(goal)?.map(|tuple| (plain, tuple))),
        };
        let Base { individuals, entities, .. } = &mut self.analysis.binding.bases[base.index()];
        let Some(second) = entities.find(sorts[1], goal.terms[1])? else { return Ok(None) };
        if sorts[0] == Sort::Individual {
            let member = individuals.resolve(goal.terms[0]).map_err(Diagnostic::new)?;
            return Ok(membership(schema, second).zip(member.map(Tuple::One)));
        }
        let first = entities.find(sorts[0], goal.terms[0])?;
        Ok(first.and_then(|first| inclusion(first, second)).map(|query| (query, Tuple::Empty)))
    }

    /// Where the files state the annotation that a dl-atom asks for.
    pub fn annotation_source(&mut self, goal: &DlGoal, atoms: &Interpretation) -> Result<Option<Source>> {
        let Predicate::Schema(Schema::Annotation(property)) = *self.binding().query(goal.question) else {
            return Ok(None);
        };
        let slots = self.slots(goal.question, &goal.terms.iter().copied().map(Some).collect_vec())?;
        self.matcher(goal.question, Truth::True, atoms)?.annotation_source(property, &slots)
    }

    fn tuple(&mut self, goal: &DlGoal) -> Result<Option<Tuple>> {
        let (base, sorts) = (self.binding().list(goal.question.list).base, sorts(self.binding().query(goal.question)));
        self.elements(base, sorts, &goal.terms).map(|elements| tuple(&elements))
    }

    /// Whether a term that only dl-atoms bind can be this one. Any value can, since it may be an entailed one.
    pub fn is_in_range(&mut self, term: Symbol, range: &Range, atoms: &Interpretation) -> Result<bool> {
        if range.sort == Sort::Value {
            return Ok(true);
        }
        for &base in &range.bases {
            if range.sort != Sort::Individual {
                let entities = &mut self.analysis.binding.bases[base.index()].entities;
                let entity = entities.find(range.sort, term)?.filter(|&entity| !is_built_in(entity));
                if entity.map(|entity| entities.spellings(entity)).transpose()?.is_some_and(|all| all.contains(&term)) {
                    return Ok(true);
                }
                continue;
            }
            let element = self.element(base, range.sort, term)?;
            let Some(individual) = element.individual() else { continue };
            let individuals = &mut self.analysis.binding.bases[base.index()].individuals;
            let is_spelled = individuals.spellings(individual)?.contains(&term);
            let mut exists = individuals.is_in_universe(individual);
            for feeder in &range.feeders {
                let is_of_base = self.binding().list(feeder.list).base == base;
                exists = exists
                    || (is_of_base && self.list(feeder.list, Truth::Undefined, atoms)?.0.extras.contains_key(&element));
            }
            if is_spelled && exists {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A range in all its spellings.
    pub fn members(&mut self, range: &Range, atoms: &Interpretation) -> Result<Vec<Symbol>> {
        let mut elements = Vec::new();
        for feeder in &range.feeders {
            let base = self.binding().list(feeder.list).base;
            let fed = self.list(feeder.list, Truth::Undefined, atoms)?.0.extras.keys();
            elements.extend(fed.filter(|element| element.sort() == Some(range.sort)).map(|it| (base, it.clone())));
        }
        for &base in &range.bases {
            elements.extend(self.everything(base, range.sort)?.into_iter().map(|element| (base, element)));
        }
        let spelled =
            elements.iter().map(|(base, it)| it.spellings(&mut self.analysis.binding.bases[base.index()].individuals));
        Ok(spelled.flatten_ok().collect::<Result<Vec<_>>>()?.into_iter().unique().collect())
    }

    /// The universe, the values that the ontology mentions, its classes or its properties.
    pub fn everything(&mut self, base: BaseId, sort: Sort) -> Result<Vec<Element>> {
        if matches!(sort, Sort::Class | Sort::Property) {
            let entities = &mut self.analysis.binding.bases[base.index()].entities;
            return entities.listed(sort).map(|it| entities.spellings(it)).flatten_ok().map_ok(Element::Term).collect();
        }
        self.prepare()?;
        Ok(everything(
            sort,
            &self.analysis.binding.bases[base.index()].individuals,
            &mut self.known_values[base.index()],
        ))
    }

    /// The atom of an input's predicate for these elements.
    pub fn atom(&mut self, base: BaseId, input: &Input, row: &[Element]) -> Result<Symbol> {
        let individuals = &mut self.analysis.binding.bases[base.index()].individuals;
        let spelled = row.iter().filter_map(|it| it.spellings(individuals).map(|all| all.first().copied()).transpose());
        Ok(AtomPredicate::with_signature(&input.predicate)?.name.with_arguments(&spelled.collect::<Result<Symbols>>()?))
    }

    fn retrieve(
        &mut self,
        question: Question,
        given: &[Option<Symbol>],
        least: Truth,
        atoms: &Interpretation,
    ) -> Result<Vec<Symbols>> {
        let (slots, mut found) = (self.slots(question, given)?, Vec::new());
        self.matcher(question, least, atoms)?.each(&slots, &mut |terms, _| found.push(Symbols::from_slice(terms)))?;
        Ok(found)
    }

    fn slots(&mut self, question: Question, given: &[Option<Symbol>]) -> Result<Vec<Slot>> {
        let (base, sorts) = (self.binding().list(question.list).base, sorts(self.binding().query(question)));
        let slot = |(term, &sort): (&Option<Symbol>, _)| match *term {
            Some(term) => self.element(base, sort, term).map(|element| Slot::Given(term, element)),
            None => Ok(Slot::Free),
        };
        given.iter().zip(sorts).map(slot).try_collect()
    }

    fn matcher(&mut self, question: Question, least: Truth, atoms: &Interpretation) -> Result<Matcher<'_, 'a>> {
        let key = self.feed(question.list, least, atoms)?;
        let (list, _) = self.lists.get_mut(&key).expect("the list has been fed");
        let Binding { bases, lists, .. } = &mut self.analysis.binding;
        let declared = &lists[question.list.index()];
        let (base, known_values) = (&mut bases[declared.base.index()], &mut self.known_values[declared.base.index()]);
        Ok(Matcher::new(list, (declared, question.query), base, known_values, &self.options.cancel))
    }

    fn list(&mut self, id: ListId, least: Truth, atoms: &Interpretation) -> Result<&mut Fed> {
        let key = self.feed(id, least, atoms)?;
        Ok(self.lists.get_mut(&key).expect("the list has been fed"))
    }

    /// Feeds the list unless that has been done, and gives its key.
    fn feed(&mut self, id: ListId, least: Truth, atoms: &Interpretation) -> Result<(ListId, Truth)> {
        let key = (id, if atoms.is_partial() { least } else { Truth::True });
        if self.lists.contains_key(&key) {
            return Ok(key);
        }
        let (mut list, mut told) = (FedList::new(self.context(id)?), Vec::new());
        let (base, inputs) = (self.binding().list(id).base, self.binding().list(id).inputs.clone());
        for (index, (input, _)) in inputs.iter().enumerate() {
            for (atom, row) in self.fed_rows(base, input, least, atoms)? {
                self.options.cancel.poll()?;
                let Binding { bases, lists, .. } = &mut self.analysis.binding;
                let declared = (&lists[id.index()], InputId::new(index));
                if let Some((input_id, tuple)) =
                    list.feed(declared, atom.arguments(), &row, &mut bases[base.index()])?
                {
                    told.push(Told { input: input_id, tuple, atom, is_absent: input.of_absent });
                }
            }
        }
        self.lists.insert(key, (list, told.into()));
        Ok(key)
    }

    fn fed_rows(
        &mut self,
        base: BaseId,
        input: &Input,
        least: Truth,
        atoms: &Interpretation,
    ) -> Result<Vec<(Symbol, Row)>> {
        let (sorts, extension) =
            (sorts(&input.told), atoms.extension(AtomPredicate::with_signature(&input.predicate)?));
        let holding = extension.iter().filter(|&&atom| atoms.truth(atom) >= least);
        let present: Vec<_> =
            holding.map(|&atom| self.elements(base, sorts, atom.arguments()).map(|row| (atom, row))).try_collect()?;
        if !input.of_absent {
            return Ok(present);
        }
        let present: FxHashSet<Row> = present.into_iter().map(|(_, row)| row).collect();
        let ranges: Vec<_> = sorts.iter().map(|&sort| self.everything(base, sort)).try_collect()?;
        let all = ranges.into_iter().multi_cartesian_product().map(Row::from_vec);
        all.filter(|row| !present.contains(row)).map(|row| Ok((self.atom(base, input, &row)?, row))).collect()
    }

    fn elements(&mut self, base: BaseId, sorts: &[Sort], terms: &[Symbol]) -> Result<Row> {
        sorts.iter().zip(terms).map(|(&sort, &term)| self.element(base, sort, term)).collect()
    }

    fn element(&mut self, base: BaseId, sort: Sort, term: Symbol) -> Result<Element> {
        let individuals = &mut self.analysis.binding.bases[base.index()].individuals;
        Ok(Element::new(sort, term, individuals).map_err(Diagnostic::new)?)
    }
}

type Row = SmallVec<[Element; 2]>;
type Fed = (FedList, Rc<[Told]>);
