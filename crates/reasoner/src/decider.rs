//! Answers under inputs that hold: the clausal engine decides whole extensions, and the tableau what that leaves.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Tableau;
use super::circuit::{Circuit, Constraint, Node};
use super::clausal::{Budget, Clausal, Concern, Finding, Patcher};
use super::extension::Extension;
use super::normal::{Feed, Test};
use super::question::{Goal, Pattern, QueryId, Tuple};
use super::setting::Setting;
use owlingo_base::error::Result;
use owlingo_ontology::vocabulary::IndividualId;

/// The clausal engine starts afresh for each batch of inputs. A longer recursion is left to the tableau.
const MOST_BATCHES: usize = 4;

/// How many spare witnesses each need is offered, in one attempt after the other.
const SAMPLES: [usize; 3] = [2, 12, 64];

type Asked = (QueryId, Tuple);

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
            None => self.asks_tableau(setting, &(query, tuple.clone())),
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
        let (mut clausal, mut goals) = self.prepare(setting, queries, setting.tuning.budget)?;
        if clausal.is_plain() && setting.tuning.searches_first {
            if self.decide_by_models(setting, queries, (clausal, goals), &FxHashSet::default())? {
                return Ok(());
            }
            (clausal, goals) = self.prepare(setting, queries, setting.tuning.budget)?;
        }
        let mut circuit = Circuit::new(0);
        let compilation = clausal.compile(&mut circuit, &tests(setting, &goals))?;
        let holds = circuit.evaluate(&|_| true, &[]);
        let holds = |node: Node| holds[node.index()];
        if holds(compilation.clash) {
            self.clashes = Some(true);
            return Ok(());
        }
        let is_open = |concern| compilation.doubts.iter().any(|doubt| doubt.concern == concern && holds(doubt.node));
        if is_open(Concern::All) {
            let proven = goals.into_iter().zip(&compilation.goals).filter(|(_, own)| holds(own.verdict.refuted));
            return self.decide_by_samples(setting, queries, &proven.map(|(goal, _)| goal).collect());
        }
        if self.clashes.is_none() {
            let residue = compilation.residue.iter().map(|(constraint, _)| constraint);
            let required = residue.filter(|constraint| holds(constraint.guard));
            self.clashes = Some(!Constraint::are_satisfiable(required, &setting.cancel)?);
        }
        if self.clashes == Some(true) {
            return Ok(());
        }
        let has_open_gap = is_open(Concern::Denials);
        let (cases, guards) = compilation.cases;
        let mut patcher = Patcher::new(cases.into(), &setting.cancel);
        patcher.set_guards(|guard| holds(guards[guard]));
        let mut answers = Vec::new();
        for (goal, own) in goals.into_iter().zip(&compilation.goals) {
            let is_entailed = match own.denial.filter(|_| holds(own.verdict.doubt)) {
                _ if holds(own.verdict.refuted) => true,
                _ if holds(own.near_gap) || (has_open_gap && own.meets_gap) => self.asks_tableau(setting, &goal)?,
                Some(denial) => patcher.is_refuted(denial)?,
                None => false,
            };
            answers.extend(is_entailed.then_some(goal));
        }
        self.keep(queries, answers);
        Ok(())
    }

    /// Where a gap is open, a model may still do without it. That shows consistency, and that most goals are not entailed.
    fn decide_by_samples(&mut self, setting: &Setting, queries: &[QueryId], proven: &FxHashSet<Asked>) -> Result<()> {
        for spare in SAMPLES {
            let (clausal, goals) =
                self.prepare(setting, queries, Budget { sample: Some(spare), ..setting.tuning.budget })?;
            let has_samples = clausal.has_samples();
            if self.decide_by_models(setting, queries, (clausal, goals), proven)? {
                return Ok(());
            }
            if !has_samples {
                break;
            }
        }
        self.give_up(setting)
    }

    /// Does nothing, and says so, unless it finds a model.
    fn decide_by_models(
        &mut self,
        setting: &Setting,
        queries: &[QueryId],
        (clausal, goals): (Clausal, Vec<Asked>),
        proven: &FxHashSet<Asked>,
    ) -> Result<bool> {
        let Some(findings) = clausal.countermodels(&tests(setting, &goals))? else { return Ok(false) };
        self.clashes = Some(false);
        let mut answers = Vec::new();
        for (goal, finding) in goals.into_iter().zip(findings) {
            let is_entailed = match finding {
                Finding::Countermodel => false,
                Finding::Entailed => true,
                Finding::Unknown => proven.contains(&goal) || self.asks_tableau(setting, &goal)?,
            };
            answers.extend(is_entailed.then_some(goal));
        }
        self.keep(queries, answers);
        Ok(true)
    }

    /// An engine with all assumptions, and the goals that it may entail.
    fn prepare(&self, setting: &Setting, queries: &[QueryId], budget: Budget) -> Result<(Clausal, Vec<Asked>)> {
        let mut clausal = setting.clausal_within(&self.queries, budget)?;
        for (input, tuple) in &setting.assumptions {
            clausal.add(setting.feed(*input), tuple, Node::TRUE);
        }
        clausal.saturate()?;
        let mut goals = Vec::new();
        for &query in queries {
            goals.extend(candidates(setting, &mut clausal, query)?.into_iter().map(|tuple| (query, tuple)));
        }
        Ok((clausal, goals))
    }

    fn keep(&mut self, queries: &[QueryId], answers: Vec<Asked>) {
        let mut answers = answers.into_iter().into_group_map();
        for query in queries {
            self.extensions.insert(*query, Extension::new(answers.remove(query).unwrap_or_default()));
        }
    }

    fn asks_tableau(&mut self, setting: &Setting, (query, tuple): &Asked) -> Result<bool> {
        Ok(self.tableau(setting)?.entails(&Goal::Holds(*query, tuple.clone()))?.is_some())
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
        setting.current_tableau(&mut self.tableau, &self.queries)
    }
}

fn tests<'a>(setting: &Setting, goals: &'a [Asked]) -> Vec<(Test, &'a Tuple)> {
    goals.iter().map(|(query, tuple)| (setting.test(*query), tuple)).collect()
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
