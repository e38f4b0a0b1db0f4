//! Which pairs a closed property has to be denied for, and which assumptions clash.
//!
//! A pair is denied only once a model uses it. When a model uses none but entailed pairs, it satisfies the whole
//! assumption. Such a model is sought for consistency, and as a countermodel to each answer that is not one.

use std::rc::Rc;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Trial;
use super::encoder::{Ask, Encoder, Subjects};
use super::lexicon::Subject;
use super::writer::atom;
use crate::analysis::Analysis;
use crate::analysis::binding::Sort;
use crate::analysis::individuals::name_in;
use crate::values;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};
use owlingo_clingo::Symbol;
use owlingo_ontology::datatype::Value;
use owlingo_ontology::vocabulary::IndividualId;
use owlingo_reasoner::question::{AssumptionId, InputId, Pattern, QueryId, Questions, Tuple};
use owlingo_reasoner::{Context, Engine, Inputs, Tableau};

/// How many clashing assumptions the first line of the message has room for.
const IN_ONE_LINE: usize = 8;

type Universe = IndexMap<IndividualId, Symbol, FxBuildHasher>;

/// The inputs and the queries are numbered alike: first the closed subjects, then the questions.
struct Search<'a> {
    tableau: Tableau,
    cancel: &'a Cancel,
    /// The closed properties, then the questions whose answers can be read off a model.
    readable: Vec<QueryId>,
    /// By closed subject: the tuples that are entailed or denied.
    settled: Vec<FxHashSet<Tuple>>,
    known_values: FxHashSet<Value>,
    denied: IndexMap<AssumptionId, (usize, Tuple), FxBuildHasher>,
}

enum Outcome {
    /// The tuples of the readable queries, in a model of the whole assumption.
    Model(Vec<Vec<Tuple>>),
    Clash(Vec<AssumptionId>),
}

/// With these pairs denied, and the classes closed, the answers are those of denying all pairs that are not
/// entailed. If that is inconsistent, the encoder gets a warning.
pub(super) fn pairs_that_matter(
    encoder: &mut Encoder<'_>,
    closed: &Subjects,
    asks: &[Ask],
) -> Result<Vec<(Rc<Subject>, Vec<Symbol>)>> {
    let asks = if closed.iter().any(|subject| subject.is_binary()) { asks } else { &[] };
    let universe = universe(encoder)?;
    let Some(mut search) = Search::new(encoder, closed, asks, &universe)? else { return Ok(Vec::new()) };
    let terms = |tuple: &Tuple| -> Result<Vec<Symbol>> {
        let value = if let Tuple::Valued(_, value) = tuple { Some(values::to_symbol(value)?) } else { None };
        Ok(tuple.individuals().map(|individual| universe[&individual]).chain(value).collect())
    };
    match search.close()? {
        Outcome::Clash(clash) => {
            let clash = search.minimise(clash)?.into_iter().sorted().map(|assumption| &search.denied[&assumption]);
            let atoms: Result<Vec<_>> =
                clash.map(|(index, tuple)| Ok(atom(&closed[*index].signed(false), terms(tuple)?))).collect();
            encoder.warnings.push(inconsistency(&atoms?));
        }
        Outcome::Model(model) => {
            let mut in_model: FxHashMap<_, _> = search.readable.iter().copied().zip(model).collect();
            for (index, ask) in (closed.len()..).zip(asks) {
                let tuples = in_model.remove(&QueryId::new(index));
                let tuples = tuples.unwrap_or_else(|| search.all_tuples(&ask.reading.subject, &universe));
                search.find_countermodels(index, tuples)?;
            }
        }
    }
    let pairs = search.denied.values().filter(|(index, _)| closed[*index].is_binary());
    pairs.map(|(index, tuple)| Ok((closed[*index].clone(), terms(tuple)?))).collect()
}

/// The individuals, with those that further programs add, as the whole program spells them.
fn universe(encoder: &mut Encoder<'_>) -> Result<Universe> {
    let draft = encoder.draft(encoder.out.clone())?.prepare(&mut Trial::default())?;
    let mut analysis = Analysis::new(&draft.program, &draft.ontologies, &draft.options)?;
    let individuals = &mut analysis.binding.bases[0].individuals;
    let mut universe = Universe::default();
    for individual in individuals.universe().collect_vec() {
        let term = individuals.spelling(individual)?;
        universe.insert(encoder.lexicon.individual(name_in(term).unwrap_or_default(), encoder.title)?, term);
    }
    Ok(universe)
}

fn inconsistency(clash: &[String]) -> Diagnostic {
    let (first, rest) = clash.split_at(clash.len().min(IN_ONE_LINE));
    let message = format!("the closed-world assumption is inconsistent: it assumes {}", first.join(", "));
    let lines = rest.chunks(IN_ONE_LINE).map(|line| format!("and {}", line.join(", ")));
    lines
        .fold(Diagnostic::new(message), Diagnostic::note)
        .note("the ontology entails that one of these atoms holds, but not which")
        .note("close fewer names with `--close`, or let `owlingo run ecwa` take the cases one by one")
}

impl<'a> Search<'a> {
    /// With the classes closed. `None` if the ontology is inconsistent by itself.
    fn new(encoder: &Encoder<'a>, closed: &Subjects, asks: &[Ask], universe: &Universe) -> Result<Option<Self>> {
        let cancel = &encoder.job.options.cancel;
        let readings = closed.iter().map(|subject| (subject, true));
        let readings = readings.chain(asks.iter().map(|ask| (&ask.reading.subject, ask.reading.is_true))).collect_vec();
        let queries = readings.iter().map(|(subject, is_true)| subject.predicate(*is_true)).collect_vec();
        let inputs = readings.iter().map(|(subject, is_true)| subject.predicate(!is_true)).collect();
        let alone = Questions { inputs: Vec::new(), queries: queries[..closed.len()].to_vec() };
        let theory = encoder.theory(&[alone, Questions { inputs, queries }])?;
        let mut ontology = Context::new(theory.clone(), 0, Inputs::None, Engine::Auto, cancel)?;
        let mut settled = Vec::new();
        for query in (0..closed.len()).map(QueryId::new) {
            let Some(entailed) = ontology.retrieve(query, &Pattern::default())? else { return Ok(None) };
            settled.push(FxHashSet::from_iter(entailed));
        }
        let readable = readings.iter().positions(|(subject, is_true)| subject.is_binary() && *is_true);
        let mut search = Self {
            readable: readable.map(QueryId::new).collect(),
            known_values: theory.known_values().cloned().collect(),
            tableau: Tableau::new(theory, 1, &(0..readings.len()).map(QueryId::new).collect_vec(), cancel.clone())?,
            cancel,
            settled,
            denied: IndexMap::default(),
        };
        for index in closed.iter().positions(|subject| !subject.is_binary()) {
            cancel.poll()?;
            universe.keys().for_each(|&individual| search.deny(index, Tuple::One(individual)));
        }
        Ok(Some(search))
    }

    fn all_tuples(&self, subject: &Subject, universe: &Universe) -> Vec<Tuple> {
        let everyone = || universe.keys().copied();
        match subject.sorts().get(1) {
            None => everyone().map(Tuple::One).collect(),
            Some(Sort::Individual) => {
                everyone().cartesian_product(everyone()).map(|(x, y)| Tuple::Pair(x, y)).collect()
            }
            Some(_) => {
                everyone().cartesian_product(&self.known_values).map(|(x, y)| Tuple::Valued(x, y.clone())).collect()
            }
        }
    }

    /// Assumes the tuple false, unless it is entailed or has a value that nothing mentions.
    fn deny(&mut self, index: usize, tuple: Tuple) {
        let is_unknown = matches!(&tuple, Tuple::Valued(_, value) if !self.known_values.contains(value));
        if !is_unknown && self.settled[index].insert(tuple.clone()) {
            let assumption = self.tableau.register(InputId::new(index), tuple.clone());
            self.tableau.assume(assumption);
            self.denied.insert(assumption, (index, tuple));
        }
    }

    /// Denies the pairs that models use, until one uses none or there is none.
    fn close(&mut self) -> Result<Outcome> {
        loop {
            self.cancel.poll()?;
            if let Some(clash) = self.tableau.clash()? {
                return Ok(Outcome::Clash(clash));
            }
            let (model, before) = (self.tableau.pairs_in_model(&self.readable)?, self.denied.len());
            for (query, tuples) in self.readable.clone().into_iter().zip(&model) {
                if query.index() < self.settled.len() {
                    tuples.iter().for_each(|tuple| self.deny(query.index(), tuple.clone()));
                }
            }
            if self.denied.len() == before {
                return Ok(Outcome::Model(model));
            }
        }
    }

    /// Refutes the question for as many tuples at once as go together. One that clashes alone is an answer.
    fn find_countermodels(&mut self, index: usize, tuples: Vec<Tuple>) -> Result<()> {
        let mut waiting =
            tuples.into_iter().map(|tuple| self.tableau.register(InputId::new(index), tuple)).collect_vec();
        while !waiting.is_empty() {
            let batch = std::mem::take(&mut waiting);
            batch.iter().for_each(|&assumption| self.tableau.assume(assumption));
            while let Outcome::Clash(clash) = self.close()? {
                let supposed = clash.into_iter().filter(|one| !self.denied.contains_key(one)).unique().collect_vec();
                let (&last, others) = supposed.split_last().expect("the assumption alone is consistent");
                self.tableau.retract(last);
                waiting.extend((!others.is_empty()).then_some(last));
            }
            batch.iter().for_each(|&assumption| self.tableau.retract(assumption));
        }
        Ok(())
    }

    /// A part of the clash from which no assumption can be dropped.
    fn minimise(&mut self, clash: Vec<AssumptionId>) -> Result<Vec<AssumptionId>> {
        let mut clash = clash.into_iter().unique().collect_vec();
        self.denied.keys().for_each(|&assumption| self.tableau.retract(assumption));
        clash.iter().for_each(|&assumption| self.tableau.assume(assumption));
        for assumption in std::mem::take(&mut clash) {
            self.tableau.retract(assumption);
            if self.tableau.clash()?.is_none() {
                self.tableau.assume(assumption);
                clash.push(assumption);
            }
        }
        Ok(clash)
    }
}
