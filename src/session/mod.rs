//! Grounds a core program once, and searches it any number of times.
//!
//! [`Grounded`] has the program analysed and ground, its lower layer solved, and the replacement atoms of its upper
//! layer defined. A [`Session`] on it keeps the propagator of [`search`] in place, and with it all that is learnt.

mod assumptions;
mod configurator;
mod consequences;
mod cores;
mod grounded;
mod iris;
mod labels;
mod optimum;
mod repairs;
mod settings;
mod spelling;
#[cfg(test)]
mod tests;
mod witnesses;

use std::ops::ControlFlow;

use assumptions::Literals;
pub(crate) use assumptions::{Assumption, Choice};
pub(crate) use configurator::{Completion, Configurator, Sorted};
pub(crate) use cores::Verdict;
use grounded::Ground;
use iris::Iris;
pub(crate) use labels::labels;
use settings::Settings;

use crate::analysis::Analysis;
use crate::analysis::constants::Constants;
use crate::analysis::ontologies::Ontologies;
use crate::ground::exact::Plan;
use crate::ground::lowering::Lowered;
use crate::options::{Consequences, Options, Semantics};
use crate::program::Program;
use crate::program::tree::Head;
use crate::report::{Answer, Listener, Phase, Statistics, Summary, Unrepeated};
use crate::search::{self, Loops, well_founded::WellFoundedModel};
use crate::values::Costs;
use num_rational::BigRational;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Error, Result};
use owlingo_clingo::{Control, Symbol};
use owlingo_reasoner::Effort;

/// One search, as the options ask for it. `statistics` holds the phases that the caller has been through.
/// Needs a large stack: see [`owlingo_base::parallel`].
pub(crate) fn solve(
    program: &Program,
    ontologies: &Ontologies,
    options: &Options,
    assumptions: &[Assumption],
    statistics: Statistics,
    listener: &mut dyn Listener,
) -> Result<Summary> {
    let mut grounded = Grounded::new(program, ontologies, options, statistics, listener)?;
    grounded.statistics.begin(Phase::Searching, "", listener);
    let search = Search { assumptions, models: options.models, consequences: options.consequences };
    let summary = grounded.session(|session| session.search(&search, listener))?;
    if grounded.statistics.phases.last().is_some_and(|search| search.reasoner_calls >= search::slow_paths::MANY_CALLS) {
        for cause in grounded.ground.unannounced.drain(..) {
            listener.warning(cause);
        }
    }
    let summary = Summary { statistics: grounded.statistics.clone(), ..summary };
    listener.finish(&summary);
    Ok(summary)
}

pub(crate) struct Grounded<'a> {
    program: &'a Program,
    options: &'a Options,
    analysis: Analysis<'a>,
    ground: Ground,
    pub statistics: Statistics,
}

impl<'a> Grounded<'a> {
    pub fn new(
        program: &'a Program,
        ontologies: &'a Ontologies,
        options: &'a Options,
        mut statistics: Statistics,
        listener: &mut dyn Listener,
    ) -> Result<Self> {
        let axioms: usize = ontologies.iter().map(|ontology| ontology.axioms.len()).sum();
        let (mut plan, mut listener) = (Plan::default(), Unrepeated::new(listener));
        loop {
            statistics.begin(Phase::Normalising, &format!("{axioms} axioms"), &mut listener);
            let mut analysis = Analysis::new(program, ontologies, options)?;
            for warning in analysis.binding.warnings.drain(..) {
                listener.warning(warning);
            }
            match Ground::new(program, &mut analysis, &mut plan, options, &mut statistics, &mut listener)? {
                Some(ground) => return Ok(Self { program, options, analysis, ground, statistics }),
                None => statistics.start_over(),
            }
        }
    }

    pub fn constants(&self) -> &Constants {
        &self.analysis.binding.constants
    }

    /// Lets `work` search. There is only one session, since clingo cannot forget a propagator.
    pub fn session<T>(&mut self, work: impl FnOnce(&mut Session<'_>) -> Result<T>) -> Result<T> {
        let Self { program, options, analysis, statistics, .. } = self;
        let Ground { control, lowered, lists, links, effort, units, .. } = &mut self.ground;
        let iris = options.iris.then(|| Iris::new(analysis, &options.captions, lowered, control)).transpose()?;
        let present = &|atoms| if let Some(iris) = &iris { iris.apply(atoms) } else { atoms };
        let has_costs = program.rules().any(|(_, rule)| matches!(rule.head, Head::Optimise(_)));
        let recording = control.take_recording();
        let run = |control: &mut Control, model: Option<&WellFoundedModel>, statistics: &mut Statistics| {
            let (settings, literals) = (Settings::new(control, has_costs), Literals::default());
            work(&mut Session {
                program,
                options,
                lowered,
                units,
                control,
                model,
                present,
                settings,
                literals,
                statistics,
            })
        };
        let (result, calls) = if options.semantics == Semantics::WellFounded {
            let model = WellFoundedModel::new(recording.unwrap_or_default(), &control.shown(), links, &options.cancel)?;
            (run(control, Some(&model), statistics)?, model.reasoner_calls)
        } else {
            let loops =
                recording.map(|recording| Loops::new(recording, links, lists, options.semantics)).transpose()?;
            let run = |control: &mut Control| run(control, None, statistics);
            let (result, work) = search::checked(control, links, &loops.unwrap_or_default(), &options.cancel, run)?;
            statistics.learnt = work.learnt;
            (result, work.reasoner_calls)
        };
        statistics.end(*effort + Effort { calls, cache_hits: 0 });
        Ok(result)
    }
}

/// What one search is for.
pub(crate) struct Search<'a> {
    pub assumptions: &'a [Assumption],
    /// 0 is all; the default is one, or all on the way to an optimum.
    pub models: Option<u64>,
    pub consequences: Option<Consequences>,
}

pub(crate) struct Session<'a> {
    program: &'a Program,
    options: &'a Options,
    lowered: &'a Lowered,
    units: &'a [BigRational],
    control: &'a mut Control,
    /// Under the well-founded semantics, which takes no search.
    model: Option<&'a WellFoundedModel>,
    /// Puts the shown atoms in their final form.
    present: &'a (dyn Fn(Vec<Symbol>) -> Vec<Symbol> + Sync),
    settings: Settings,
    literals: Literals,
    statistics: &'a mut Statistics,
}

impl Session<'_> {
    /// Gives the listener the answers. The statistics are left to [`Grounded`], which adds up all searches.
    pub fn search(&mut self, search: &Search<'_>, listener: &mut dyn Listener) -> Result<Summary> {
        let Some(model) = self.model else { return self.enumerate(search, listener) };
        if !search.assumptions.is_empty() {
            return Err(Diagnostic::new("the well-founded model leaves nothing to choose").into());
        }
        for violation in model.violations(self.program, self.lowered, self.control)? {
            listener.warning(violation);
        }
        listener.interpretation(&|| model.atoms(self.program, self.control));
        let undefined = Some((self.present)(model.shown_undefined.clone()));
        _ = listener.answer(Answer {
            atoms: &|| (self.present)(model.shown_true.clone()),
            undefined,
            costs: Costs::default(),
        });
        Ok(Summary { answers: 1, exhausted: true, ..Summary::default() })
    }

    /// Gives the listener each answer set; or, of the estimates on the way to the consequences, the final one.
    fn enumerate(&mut self, search: &Search<'_>, listener: &mut dyn Listener) -> Result<Summary> {
        self.settings.apply(self.control, search.models, search.consequences)?;
        let assumed = self.literals.of(search.assumptions, self.program, self.control)?;
        if let Some(kind) = search.consequences.filter(|_| self.repays_steering())
            && let Some(summary) = self.consequences(kind, &assumed, listener)?
        {
            return Ok(summary);
        }
        let (control, present, units) = (&mut *self.control, self.present, self.units);
        let mut summary = Summary::default();
        let (mut estimate, mut was_stopped) = (None, false);
        let may_alternate = !self.options.chooses_strategy();
        let outcome = optimum::search(control, &assumed, may_alternate, self.statistics, |model| {
            summary.costs = Costs::new(model.costs(), units);
            summary.optimal = model.is_proven_optimal();
            // On the way to an optimum, plain answer sets come before the estimates.
            if model.is_estimate() || search.consequences.is_some() {
                estimate = Some(model.shown());
                return ControlFlow::Continue(());
            }
            summary.answers += 1;
            summary.optimal_answers += u64::from(summary.optimal);
            listener.interpretation(&|| Ok([model.atoms(), Vec::new()]));
            let atoms = || present(model.shown());
            let flow = listener.answer(Answer { atoms: &atoms, undefined: None, costs: summary.costs.clone() });
            was_stopped = flow.is_break();
            flow
        });
        match outcome {
            Ok(outcome) => {
                // Clingo's own limits end a search without a word.
                let gave_up =
                    !outcome.exhausted && !was_stopped && !control.has_found_enough(!summary.costs.is_empty());
                summary.exhausted = outcome.exhausted;
                summary.interrupted = !outcome.exhausted && (outcome.interrupted || gave_up);
            }
            Err(Error::Cancelled) => summary.interrupted = true,
            Err(error) => return Err(error),
        }
        summary.optimal |= summary.exhausted && !summary.costs.is_empty() && control.optimises();
        if let Some(atoms) = estimate.filter(|_| summary.exhausted) {
            summary.answers = 1;
            _ = listener.answer(Answer {
                atoms: &|| present(atoms.clone()),
                undefined: None,
                costs: summary.costs.clone(),
            });
        }
        summary.optimal_answers = summary.optimal_answers.max(summary.answers.min(summary.optimal.into()));
        Ok(summary)
    }
}
