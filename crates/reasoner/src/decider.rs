//! Answers under inputs that hold: the clausal engine decides whole extensions, and the tableau what that leaves.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Tableau;
use super::circuit::{Circuit, Constraint, Node};
use super::clausal::Clausal;
use super::extension::Extension;
use super::normal::{Feed, Test};
use super::question::{Goal, Pattern, QueryId, Tuple};
use super::setting::Setting;
use owlingo_base::error::Result;
use owlingo_ontology::vocabulary::IndividualId;

/// The clausal engine starts afresh for each batch of inputs. A longer recursion is left to the tableau.
const MOST_BATCHES: usize = 4;

pub(super) struct Decider {
    queries: Vec<QueryId>,
    /// With how many of the assumptions it has.
    tableau: Option<(Tableau, usize)>,
    /// How many assumptions there were when `clashes` and `extensions` were found.
    told: usize,
    batches: usize,
    clashes: Option<bool>,
    extensions: FxHashMap<QueryId, Extension>,
}

impl Decider {
    pub fn new(queries: Vec<QueryId>) -> Self {
        Self { queries, tableau: None, told: 0, batches: 0, clashes: None, extensions: FxHashMap::default() }
    }

    pub fn uses_tableau(&self) -> bool {
        self.tableau.is_some()
    }

    pub fn has_given_up(&self) -> bool {
        self.batches > MOST_BATCHES
    }

    pub fn clashes(&mut self, setting: &Setting) -> Result<bool> {
        if std::mem::replace(&mut self.told, setting.assumptions.len()) != self.told {
            self.clashes = None;
            self.extensions.clear();
        }
        if self.clashes.is_none() {
            self.batches += 1;
            // The queries that read a fact add nothing to the constraints, so they come along.
            let is_read =
                |query: &QueryId| matches!(setting.test(*query), Test::Member(_) | Test::Edge(_) | Test::Value(_));
            self.decide(setting, &self.queries.iter().copied().filter(is_read).collect_vec())?;
        }
        Ok(self.clashes == Some(true))
    }

    pub fn holds(&mut self, setting: &Setting, query: QueryId, tuple: &Tuple) -> Result<bool> {
        let is_old = tuple.individuals().all(|individual| {
            individual.index() < setting.theory.world.individuals && setting.theory.is_named(individual)
        });
        let is_listed = is_old && !matches!(setting.test(query), Test::Path(_) | Test::Value(_));
        match is_listed.then(|| self.extension(setting, query)).transpose()?.flatten() {
            Some(extension) => Ok(extension.contains(tuple)),
            None => Ok(self.tableau(setting)?.entails(&Goal::Holds(query, tuple.clone()))?.is_some()),
        }
    }

    /// There must be no clash.
    pub fn retrieve(&mut self, setting: &Setting, query: QueryId, pattern: &Pattern) -> Result<Vec<Tuple>> {
        let is_old = [pattern.subject, pattern.object]
            .iter()
            .flatten()
            .all(|own| own.index() < setting.theory.world.individuals);
        match is_old.then(|| self.extension(setting, query)).transpose()?.flatten() {
            Some(extension) => Ok(extension.matching(pattern)),
            None => self.tableau(setting)?.retrieve(query, pattern),
        }
    }

    fn extension(&mut self, setting: &Setting, query: QueryId) -> Result<Option<&mut Extension>> {
        let is_sparse = !matches!(setting.test(query), Test::Same | Test::Refute(_))
            || matches!(setting.test(query), Test::Refute(Feed::Member(_)));
        if !self.clashes(setting)? && is_sparse && !self.extensions.contains_key(&query) {
            self.decide(setting, &[query])?;
        }
        Ok(self.extensions.get_mut(&query))
    }

    /// Finds whether there is a clash and, unless it gives up, the extensions of the queries.
    fn decide(&mut self, setting: &Setting, queries: &[QueryId]) -> Result<()> {
        if self.has_given_up() {
            return self.give_up(setting);
        }
        let mut clausal = setting.clausal(&self.queries)?;
        for (input, tuple) in &setting.assumptions {
            clausal.add(setting.feed(*input), tuple, Node::TRUE);
        }
        let mut goals = Vec::new();
        for &query in queries {
            goals.extend(candidates(setting, &mut clausal, query)?.into_iter().map(|tuple| (query, tuple)));
        }
        let mut circuit = Circuit::new(0);
        let tests = goals.iter().map(|(query, tuple)| (setting.test(*query), tuple)).collect_vec();
        let compilation = clausal.compile(&mut circuit, &tests)?;
        let holds = circuit.evaluate(&|_| true, &[]);
        if holds[compilation.clash.index()] {
            self.clashes = Some(true);
            return Ok(());
        }
        let open = || compilation.doubts.iter().filter(|doubt| holds[doubt.node.index()]);
        if open().any(|doubt| !doubt.takes_denial) {
            return self.give_up(setting);
        }
        if self.clashes.is_none() {
            let residue = compilation.residue.iter().map(|(constraint, _)| constraint);
            let required = residue.filter(|constraint| holds[constraint.guard.index()]);
            self.clashes = Some(!Constraint::are_satisfiable(required, &setting.cancel)?);
        }
        if self.clashes == Some(true) {
            return Ok(());
        }
        let has_open_gap = open().next().is_some();
        let mut answers: FxHashMap<_, _> = queries.iter().map(|&query| (query, Vec::new())).collect();
        for (place, ((query, tuple), verdict)) in goals.into_iter().zip(&compilation.verdicts).enumerate() {
            let is_in_doubt = holds[verdict.doubt.index()] || (has_open_gap && compilation.meets_gap.contains(place));
            if holds[verdict.refuted.index()]
                || (is_in_doubt && self.tableau(setting)?.entails(&Goal::Holds(query, tuple.clone()))?.is_some())
            {
                answers.entry(query).or_default().push(tuple);
            }
        }
        self.extensions.extend(answers.into_iter().map(|(query, tuples)| (query, Extension::new(tuples))));
        Ok(())
    }

    fn give_up(&mut self, setting: &Setting) -> Result<()> {
        self.batches = MOST_BATCHES + 1;
        if self.clashes.is_none() {
            self.clashes = Some(self.tableau(setting)?.clash()?.is_some());
        }
        Ok(())
    }

    pub fn into_tableau(mut self, setting: &Setting) -> Result<Tableau> {
        self.tableau(setting)?;
        Ok(self.tableau.expect("it was just started").0)
    }

    fn tableau(&mut self, setting: &Setting) -> Result<&mut Tableau> {
        if self.tableau.is_none() {
            self.tableau = Some((setting.tableau(&self.queries)?, 0));
        }
        let (tableau, told) = self.tableau.as_mut().expect("it was just started");
        setting.tell(tableau, told);
        Ok(tableau)
    }
}

/// The tuples of a query that may be entailed if no gap is open.
fn candidates(setting: &Setting, clausal: &mut Clausal, query: QueryId) -> Result<Vec<Tuple>> {
    let theory = &setting.theory;
    if theory.contexts[setting.index].queries[query.index()].is_closed {
        return Ok(vec![Tuple::Empty]);
    }
    if let Some(tuples) = clausal.possible(setting.test(query), &Pattern::default())? {
        return Ok(tuples);
    }
    let newcomers = setting.assumptions.iter().flat_map(|(_, tuple)| tuple.individuals());
    let individuals = (0..theory.world.individuals).map(IndividualId::new).chain(newcomers).unique();
    Ok(individuals.filter(|&individual| theory.is_named(individual)).map(Tuple::One).collect())
}
