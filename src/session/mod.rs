//! Solves a core dl-program.
//!
//! [`analysis`] binds the dl-atoms and splits the program. [`ground`] lets clingo ground it, which solves the
//! lower layer, and defines the upper layer's replacement atoms. Then clingo searches, with [`search`] beside
//! it; or [`search::well_founded`] computes its model.

mod grounded;
mod iris;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

use crate::analysis::Analysis;
use crate::analysis::ontologies::Ontologies;
use crate::options::{Options, Semantics};
use crate::report::{Answer, Listener, Phase, Statistics, Summary};
use grounded::Ground;
use iris::Iris;

use crate::program::Program;
use crate::search::{self, Loops, well_founded::WellFoundedModel};
use owlingo_base::error::{Error, Result};
use owlingo_clingo::{Control, Symbol};
use owlingo_reasoner::Effort;

/// Puts the shown atoms in their final form.
type Present<'a> = dyn Fn(Vec<Symbol>) -> Vec<Symbol> + Sync + 'a;

/// `statistics` holds the phases that the caller has been through. Needs a large stack: see [`crate::parallel`].
pub(crate) fn solve(
    program: &Program,
    ontologies: &Ontologies,
    options: &Options,
    mut statistics: Statistics,
    listener: &mut dyn Listener,
) -> Result<Summary> {
    let axioms: usize = ontologies.iter().map(|ontology| ontology.axioms.len()).sum();
    statistics.begin(Phase::Normalising, &format!("{axioms} axioms"), listener);
    let mut analysis = Analysis::new(program, ontologies, options)?;
    analysis.binding.warnings.drain(..).for_each(|warning| listener.warning(warning));
    let Ground { mut control, lowered, lists, links, effort } =
        Ground::new(program, &mut analysis, options, &mut statistics, listener)?;
    let iris = options.iris.then(|| Iris::new(&analysis.binding, &analysis.positions, &options.captions));
    let present = |atoms| if let Some(iris) = &iris { iris.apply(atoms) } else { atoms };
    let recording = control.take_recording();
    statistics.begin(Phase::Searching, "", listener);
    let mut summary = Summary { statistics, ..Summary::default() };
    let calls = if options.semantics == Semantics::WellFounded {
        let model = WellFoundedModel::new(recording.unwrap_or_default(), &control.shown(), &links, &options.cancel)?;
        model.violations(program, &lowered, &control)?.into_iter().for_each(|violation| listener.warning(violation));
        listener.interpretation(&|| model.atoms(program, &control));
        let (atoms, undefined) = (present(model.shown_true), Some(present(model.shown_undefined)));
        _ = listener.answer(Answer { atoms: &|| atoms.clone(), undefined, costs: Vec::new() });
        (summary.answers, summary.exhausted) = (1, true);
        model.reasoner_calls
    } else {
        let loops = recording.map(|recording| Loops::new(recording, &links, &lists, options.semantics)).transpose()?;
        let enumerate = |control: &mut Control| enumerate(control, options, &present, &mut summary, listener);
        let ((), work) = search::checked(&mut control, &links, &loops.unwrap_or_default(), &options.cancel, enumerate)?;
        summary.statistics.learnt = work.learnt;
        work.reasoner_calls
    };
    summary.statistics.end(effort + Effort { calls, cache_hits: 0 });
    listener.finish(&summary);
    Ok(summary)
}

/// Gives the listener each answer set; or, of the estimates on the way to the consequences, the final one.
fn enumerate(
    control: &mut Control,
    options: &Options,
    present: &Present<'_>,
    summary: &mut Summary,
    listener: &mut dyn Listener,
) -> Result<()> {
    let (mut estimate, mut was_stopped) = (None, false);
    let outcome = control.search(&[], |model| {
        (summary.costs, summary.optimal) = (model.costs(), model.is_proven_optimal());
        // On the way to an optimum, plain answer sets come before the estimates.
        if model.is_estimate() || options.consequences.is_some() {
            estimate = Some(model.shown());
            return ControlFlow::Continue(());
        }
        summary.answers += 1;
        listener.interpretation(&|| Ok([model.atoms(), Vec::new()]));
        let flow = listener.answer(Answer {
            atoms: &|| present(model.shown()),
            undefined: None,
            costs: summary.costs.clone(),
        });
        was_stopped = flow.is_break();
        flow
    });
    match outcome {
        Ok(outcome) => {
            // Clingo's own limits end a search without a word.
            let gave_up = !outcome.exhausted && !was_stopped && !control.has_found_enough(!summary.costs.is_empty());
            (summary.exhausted, summary.interrupted) =
                (outcome.exhausted, !outcome.exhausted && (outcome.interrupted || gave_up));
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
    let count = |name: &str| control.statistic(&format!("solving.solvers.{name}")).unwrap_or_default() as u64;
    (summary.statistics.choices, summary.statistics.conflicts) = (count("choices"), count("conflicts"));
    Ok(())
}
