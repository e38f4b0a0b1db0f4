//! The reasoner for one input list, whose assumptions only grow.
//!
//! All queries start in the Horn engine. When that halts, those that did not cause it get a second try,
//! the others move to the clausal engine or the tableau, and the question is asked again. No answer depends on where
//! a query is.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::aside::Watch;
use super::audit::Audit;
use super::circuit::{Circuit, Node};
use super::computable::computable;
use super::extension::Extension;
use super::group::Group;
use super::horn::{Beyond, Halt, Patience};
use super::hybrid::Fallback;
use super::normal::{Feed, Test, Theory};
use super::question::{AssumptionId, InputId, Pattern, QueryId, Tuple};
use super::setting::{Setting, Tuning};
use super::{Bound, Effort, Engine, Inputs};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};
use owlingo_ontology::axiom::Source;
use owlingo_ontology::datatype::Value;
use owlingo_ontology::vocabulary::IndividualId;

/// After this many single questions about a query, the tableau retrieves its whole extension.
const SINGLE_QUESTIONS: usize = 16;
/// Each module takes a pass over the theory, so more queries than this are sorted in batches.
const MODULES: usize = 256;

/// What is known of a query under the present assumptions.
#[derive(Default)]
struct Cache {
    questions: usize,
    decided: FxHashMap<Tuple, bool>,
    extension: Option<Extension>,
    computable: Option<Vec<Value>>,
}

pub struct Context {
    setting: Setting,
    engine: Engine,
    /// The first one decides consistency.
    groups: Vec<Group>,
    /// By query.
    group_of: Vec<usize>,
    caches: FxHashMap<QueryId, Cache>,
    clashes: Option<bool>,
    /// The closures have changed since the groups were made.
    is_outdated: bool,
    /// Counts the changes of engine, after which old positions in its store mean nothing.
    generation: usize,
    effort: Effort,
    watch: Watch,
}

/// How far someone has followed the answers to a query.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    generation: usize,
    position: usize,
}

/// Why the search has to call a reasoner.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SlowPath {
    pub reason: String,
    /// The axiom behind it, unless it is a dl-atom or a directive.
    pub source: Option<Source>,
    /// Otherwise only some guesses lead to it, which the program may never make.
    pub is_certain: bool,
    /// Otherwise the ground constraints decide.
    pub takes_tableau: bool,
}

impl Context {
    /// For the input list with this index in the theory.
    pub fn new(theory: Arc<Theory>, index: usize, inputs: Inputs, engine: Engine, cancel: &Cancel) -> Result<Self> {
        let mut tuning = Tuning::default();
        if engine == Engine::Horn {
            // No other engine may take over.
            tuning.horn = Patience::LONG;
        }
        Self::tuned(theory, index, inputs, engine, tuning, cancel)
    }

    pub(super) fn tuned(
        theory: Arc<Theory>,
        index: usize,
        inputs: Inputs,
        engine: Engine,
        tuning: Tuning,
        cancel: &Cancel,
    ) -> Result<Self> {
        let queries = (0..theory.contexts[index].queries.len()).map(QueryId::new).collect_vec();
        let (assumptions, closures, cancel) = (Vec::new(), Default::default(), cancel.clone());
        let setting = Setting { theory, index, inputs, assumptions, closures, tuning, cancel };
        let first = if engine == Engine::Tableau {
            Ok(Group::tableau(&setting, queries.clone())?)
        } else if let Some(base) = setting.theory.whelk.as_ref().filter(|_| engine == Engine::Whelk) {
            Ok(Group::whelk(base.session(index)?, queries.clone()))
        } else if !tuning.tries_horn {
            Ok(Group::general(&setting, queries.clone())?)
        } else {
            Group::horn(&setting, queries.clone())
        };
        let (group_of, caches, effort) = (vec![0; queries.len()], FxHashMap::default(), Effort::default());
        let mut context = Self {
            setting,
            engine,
            groups: Vec::new(),
            group_of,
            caches,
            clashes: None,
            is_outdated: false,
            generation: 0,
            effort,
            watch: Watch::default(),
        };
        match first {
            Ok(group) => context.groups.push(group),
            Err(halt) => context.regroup(queries, halt)?,
        }
        Ok(context)
    }

    pub fn add(&mut self, input: InputId, tuple: Tuple) -> AssumptionId {
        self.setting.assumptions.push((input, tuple));
        self.clashes = None;
        self.caches.clear();
        AssumptionId::new(self.setting.assumptions.len() - 1)
    }

    /// The values that the class expression of an input writes.
    pub fn literals(&self, input: InputId) -> &[Value] {
        &self.setting.theory.contexts[self.setting.index].literals[input.index()]
    }

    /// Takes a negated simple role as told of all pairs of the world's named individuals, but for those that are exempted.
    /// All exemptions must come before the first question whose answer is to be exact.
    pub fn close(&mut self, input: InputId) {
        self.setting.closures.entry(input).or_default();
        self.is_outdated = true;
    }

    /// The pair is denied only if it is added.
    pub fn exempt(&mut self, input: InputId, subject: IndividualId, object: IndividualId) {
        self.setting.closures.entry(input).or_default().push((subject, object));
        self.is_outdated = true;
        self.clashes = None;
        self.caches.clear();
    }

    /// Does the work that needs no input, so that it can run beside that of other contexts.
    pub fn warm_up(&mut self) -> Result<()> {
        match self.setting.inputs {
            Inputs::None => self.is_inconsistent().map(drop),
            _ if self.is_outdated => Ok(()),
            _ => self.groups.iter_mut().try_for_each(|group| group.warm_up(&self.setting)),
        }
    }

    /// With possible inputs: whether some choice of them may be.
    pub fn is_inconsistent(&mut self) -> Result<bool> {
        if self.clashes.is_none() {
            self.watch.check(&self.setting.theory, self.setting.index, &self.setting.assumptions)?;
            self.effort.calls += 1;
            self.clashes = Some(self.attempt(|_| 0, Group::clashes)?);
        }
        Ok(self.clashes == Some(true))
    }

    /// Whether the query is entailed or, with possible inputs, may be. `None` is a tuple of which nothing can be said.
    pub fn holds(&mut self, query: QueryId, tuple: Option<&Tuple>) -> Result<bool> {
        let explodes = self.explodes(query)?;
        let Some(tuple) = tuple.filter(|_| !explodes) else { return Ok(explodes) };
        let reads_off = self.group(query).reads_off();
        // With possible inputs, each question comes only once a round.
        if reads_off
            && (matches!(self.setting.inputs, Inputs::Possible(_))
                || !matches!(self.setting.test(query), Test::Refute(_)))
        {
            return self.decide(query, tuple);
        }
        let is_old = tuple.individuals().all(|individual| individual.index() < self.setting.theory.world.individuals);
        if is_old
            && !reads_off
            && *tuple != Tuple::Empty
            && let Some(extension) = self.extension(query, false)?
        {
            return Ok(extension.contains(tuple));
        }
        if let Some(&holds) = self.caches.get(&query).and_then(|cache| cache.decided.get(tuple)) {
            self.effort.cache_hits += 1;
            return Ok(holds);
        }
        let holds = self.decide(query, tuple)?;
        self.caches.entry(query).or_default().decided.insert(tuple.clone(), holds);
        Ok(holds)
    }

    /// The tuples of which [`Self::holds`] is true, over the individuals that exist; `None` if all are.
    pub fn retrieve(&mut self, query: QueryId, pattern: &Pattern) -> Result<Option<Vec<Tuple>>> {
        if self.explodes(query)? {
            return Ok(None);
        }
        // The Horn engine follows paths from their start only.
        let is_backwards =
            matches!(self.setting.test(query), Test::Path(_)) && pattern.subject.is_none() && pattern.object.is_some();
        let is_old = pattern.subject.is_none_or(|subject| subject.index() < self.setting.theory.world.individuals);
        if is_old
            && (is_backwards || !self.group(query).reads_off())
            && let Some(extension) = self.extension(query, *pattern == Pattern::default() || is_backwards)?
        {
            return Ok(Some(extension.matching(pattern)));
        }
        self.fetch(query, pattern)
    }

    /// The tuples of a data property that consistent inputs may entail, for where [`Self::retrieve`] answers "all".
    /// Their values may be mentioned nowhere, such as the results of SWRL's built-ins.
    pub fn derivable(&mut self, query: QueryId, pattern: &Pattern) -> Result<Vec<Tuple>> {
        if !matches!(self.setting.inputs, Inputs::Possible(_)) {
            return Ok(Vec::new());
        }
        if self.group(query).reads_off()
            && let Some(tuples) = self.fetch(query, pattern)?
        {
            return Ok(tuples);
        }
        let cache = self.caches.entry(query).or_default();
        if cache.computable.is_none() {
            cache.computable = Some(computable(&self.setting, query)?);
        }
        let subjects = match pattern.subject {
            Some(subject) => vec![subject],
            None => {
                let fed = self.setting.assumptions.iter().flat_map(|(_, tuple)| tuple.individuals());
                (0..self.setting.theory.world.individuals).map(IndividualId::new).chain(fed).unique().collect()
            }
        };
        let pairs = subjects.into_iter().cartesian_product(cache.computable.iter().flatten());
        Ok(pairs.map(|(subject, value)| Tuple::Valued(subject, value.clone())).collect())
    }

    /// As [`Self::retrieve`], for the tuples of a data property that have one value.
    pub fn retrieve_by_value(&mut self, query: QueryId, value: &Value) -> Result<Option<Vec<Tuple>>> {
        if self.explodes(query)? {
            return Ok(None);
        }
        Ok(self.extension(query, true)?.map(|extension| extension.with_value(value)))
    }

    /// Retrieves the whole extensions that will be asked of an engine other than the Horn one, which reads them off.
    pub fn prefetch(&mut self, queries: &[QueryId]) -> Result<()> {
        for index in 0..self.groups.len() {
            let own =
                queries.iter().copied().filter(|query| self.group_of[query.index()] == index).unique().collect_vec();
            if !self.is_inconsistent()? && !self.groups[index].reads_off() {
                self.effort.calls += own.len() as u64;
                let extensions = self.attempt(|_| index, |group, setting| group.retrieve_each(setting, &own))?;
                own.into_iter().zip(extensions).for_each(|(query, tuples)| {
                    self.caches.entry(query).or_default().extension = Some(Extension::new(tuples))
                });
            }
        }
        Ok(())
    }

    /// The subjects whose answers may have grown since the cursor was last here; `None` if that may be any.
    pub fn revised(&mut self, query: QueryId, cursor: &mut Cursor) -> Result<Option<Vec<IndividualId>>> {
        if self.explodes(query)? {
            return Ok(None);
        }
        let (mut position, generation) =
            (if cursor.generation == self.generation { cursor.position } else { 0 }, self.generation);
        let revised = self.attempt(
            |context| context.group_of[query.index()],
            |group, setting| group.revised(setting, query, &mut position),
        )?;
        let is_current = cursor.generation == self.generation;
        *cursor = Cursor { generation, position };
        Ok(revised.filter(|_| is_current))
    }

    /// A circuit over the assumptions, its node for "inconsistent", and a node for each goal.
    /// A goal is entailed exactly where one of the two is true. This ends the use of the context.
    pub fn compile(
        &mut self,
        goals: &[(QueryId, Tuple)],
        is_certain: &dyn Fn(AssumptionId) -> bool,
    ) -> Result<(Circuit, Node, Vec<Node>)> {
        self.effort.calls += goals.len() as u64;
        self.renew()?;
        'anew: loop {
            let (mut circuit, mut clash, mut nodes) =
                (Circuit::new(self.setting.assumptions.len()), Node::FALSE, vec![Node::FALSE; goals.len()]);
            for index in 0..self.groups.len() {
                let (places, own): (Vec<_>, Vec<_>) =
                    goals.iter().enumerate().filter(|(_, (query, _))| self.group_of[query.index()] == index).unzip();
                let group = self.groups[index].catch_up(&self.setting);
                match group.and_then(|group| group.compile(&self.setting, &mut circuit, (&own, index == 0), is_certain))
                {
                    Ok((own_clash, own_nodes)) => {
                        clash = if index == 0 { own_clash } else { clash };
                        places.into_iter().zip(own_nodes).for_each(|(place, node)| nodes[place] = node);
                    }
                    Err(halt) => {
                        self.replace(index, halt)?;
                        continue 'anew;
                    }
                }
            }
            if cfg!(debug_assertions) && self.has_compiled_cases() {
                let audit = Audit { setting: &self.setting, circuit: &circuit, clash, goals, nodes: &nodes };
                for period in (1..4).filter(|_| audit.is_cheap()) {
                    let fault = audit.fault(&|own| is_certain(own) || own.index() % period == 0)?;
                    debug_assert_eq!(fault, None);
                }
            }
            return Ok((circuit, clash, nodes));
        }
    }

    pub fn assumptions(&self) -> usize {
        self.setting.assumptions.len()
    }

    pub fn must_stay_consistent(&self) -> bool {
        self.setting.forbids_clash()
    }

    pub fn engines(&self) -> impl Iterator<Item = &'static str> {
        self.groups.iter().flat_map(Group::names).copied().unique()
    }

    /// Whether [`Self::compile`] has used the clausal engine.
    pub fn has_compiled_cases(&self) -> bool {
        self.engines().contains(&"clausal")
    }

    /// What [`Self::compile`] has left to the search although it was not asked to.
    pub fn slow_paths(&self) -> impl Iterator<Item = SlowPath> {
        self.groups.iter().flat_map(Group::fallbacks).map(|Fallback { cause, is_certain, takes_tableau }| SlowPath {
            reason: cause.reason.to_string(),
            source: cause.clause.and_then(|clause| self.setting.theory.source(clause)),
            is_certain,
            takes_tableau,
        })
    }

    /// Whether inputs yet to come might move some query to the tableau.
    pub fn may_change_engine(&self) -> bool {
        let is_open = self.engine == Engine::Auto && self.setting.inputs != Inputs::None;
        is_open && self.groups.iter().any(|group| group.is_horn() && !self.setting.is_plainly_horn(&group.queries))
    }

    pub fn effort(&self) -> Effort {
        self.effort
    }

    fn group(&self, query: QueryId) -> &Group {
        &self.groups[self.group_of[query.index()]]
    }

    /// Whether every tuple counts as an answer. Where inconsistent inputs do not matter, an engine that
    /// reads off answers still tells what the others may entail.
    fn explodes(&mut self, query: QueryId) -> Result<bool> {
        if self.setting.inputs == Inputs::Possible(Bound::Everything) {
            return Ok(true);
        }
        Ok(self.is_inconsistent()? && !(self.must_stay_consistent() && self.group(query).reads_off()))
    }

    fn decide(&mut self, query: QueryId, tuple: &Tuple) -> Result<bool> {
        self.effort.calls += 1;
        self.attempt(|context| context.group_of[query.index()], |group, setting| group.holds(setting, query, tuple))
    }

    fn fetch(&mut self, query: QueryId, pattern: &Pattern) -> Result<Option<Vec<Tuple>>> {
        self.effort.calls += 1;
        self.attempt(
            |context| context.group_of[query.index()],
            |group, setting| group.retrieve(setting, query, pattern),
        )
    }

    /// The whole extension, if it is at hand, wanted `now`, or worth retrieving after so many questions.
    fn extension(&mut self, query: QueryId, now: bool) -> Result<Option<&mut Extension>> {
        let is_sparse = !matches!(self.setting.test(query), Test::Refute(Feed::Edge(_) | Feed::Value(_) | Feed::Same));
        let cache = self.caches.entry(query).or_default();
        cache.questions += 1;
        if cache.extension.is_some() {
            self.effort.cache_hits += 1;
        } else if is_sparse && (now || cache.questions > SINGLE_QUESTIONS) {
            let extension = self.fetch(query, &Pattern::default())?.map(Extension::new);
            self.caches.entry(query).or_default().extension = extension;
        }
        Ok(self.caches.get_mut(&query).and_then(|cache| cache.extension.as_mut()))
    }

    /// Asks the group that `choose` names, until one answers.
    fn attempt<T>(
        &mut self,
        choose: impl Fn(&Self) -> usize,
        mut ask: impl FnMut(&mut Group, &Setting) -> Result<T, Halt>,
    ) -> Result<T> {
        self.renew()?;
        loop {
            let index = choose(self);
            match self.groups[index].catch_up(&self.setting).and_then(|group| ask(group, &self.setting)) {
                Ok(answer) => return Ok(answer),
                Err(halt) => self.replace(index, halt)?,
            }
        }
    }

    /// Starts afresh, with an engine that knows the closures.
    fn renew(&mut self) -> Result<()> {
        if std::mem::take(&mut self.is_outdated) {
            let start = if self.engine == Engine::Tableau { Group::tableau } else { Group::general };
            self.groups = vec![start(&self.setting, (0..self.group_of.len()).map(QueryId::new).collect())?];
            self.group_of.fill(0);
            self.generation += 1;
        }
        Ok(())
    }

    #[cfg(test)]
    pub(super) fn setting(&self) -> &Setting {
        &self.setting
    }

    fn replace(&mut self, index: usize, halt: Halt) -> Result<()> {
        let queries = self.groups.remove(index).queries;
        self.regroup(queries, halt)
    }

    /// Finds new groups for queries on which the Horn engine has halted.
    fn regroup(&mut self, queries: Vec<QueryId>, halt: Halt) -> Result<()> {
        let beyond = match halt {
            Halt::Error(error) => return Err(error),
            Halt::Beyond(beyond) => beyond,
        };
        if self.engine == Engine::Horn {
            return Err(refusal(beyond).into());
        }
        self.generation += 1;
        let setting = &self.setting;
        if matches!(setting.inputs, Inputs::Possible(_)) {
            self.groups.push(Group::general(setting, queries)?);
            return Ok(());
        }
        // The queries that may be spared the tableau: those with a Horn module, or else those that suppose nothing.
        let has_horn_base = setting.is_plainly_horn(&[]) && !setting.is_plainly_horn(&queries);
        let (mut plain, mut rest) = (Vec::new(), Vec::new());
        for batch in queries.chunks(if has_horn_base { queries.len().div_ceil(MODULES) } else { 1 }) {
            let is_spared =
                || if has_horn_base { setting.is_plainly_horn(batch) } else { !setting.is_supposing(batch[0]) };
            if self.generation == 1 && is_spared() { &mut plain } else { &mut rest }.extend_from_slice(batch);
        }
        let may_split = self.generation == 1 && !rest.is_empty() && (has_horn_base || !plain.is_empty());
        match may_split.then(|| Group::horn(setting, plain.clone())) {
            Some(Ok(group)) => self.groups.insert(0, group),
            Some(Err(Halt::Error(error))) => return Err(error),
            Some(Err(Halt::Beyond(_))) | None => rest.extend(plain),
        }
        self.groups.push(Group::general(setting, rest)?);
        for (index, group) in self.groups.iter().enumerate() {
            group.queries.iter().for_each(|query| self.group_of[query.index()] = index);
        }
        Ok(())
    }
}

pub(super) fn refusal(beyond: Beyond) -> Diagnostic {
    Diagnostic::new(format!("the Horn engine cannot be complete for this input: {beyond}"))
        .note("leave `--engine` out, and the tableau takes over")
}
