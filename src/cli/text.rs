//! Output that looks like clingo's.

use std::io::{Result, Write};

use itertools::Itertools;

use super::record::{Closing, Witness};
use crate::{Consequences, Statistics};

pub(super) fn opening(out: &mut impl Write, inputs: &[String]) -> Result<()> {
    writeln!(out, "owlingo version {}\nReading from {}\nSolving...", env!("CARGO_PKG_VERSION"), inputs.join(", "))
}

pub(super) fn witness(out: &mut impl Write, witness: &Witness) -> Result<()> {
    let costs = witness.answer.exact_costs();
    writeln!(out, "Answer: {}\n{}", witness.number, witness.answer)?;
    if let Some(undefined) = witness.undefined() {
        writeln!(out, "Undefined:{}", undefined.iter().format_with("", |atom, write| write(&format_args!(" {atom}"))))?;
    }
    if costs.is_empty() { Ok(()) } else { writeln!(out, "Optimization: {}", costs.iter().format(" ")) }
}

pub(super) fn closing(out: &mut impl Write, closing: &Closing<'_>) -> Result<()> {
    let summary = closing.summary;
    let yes_or = |is_yes, otherwise| if is_yes { "yes" } else { otherwise };
    writeln!(out, "{}\n", closing.result())?;
    if summary.interrupted {
        writeln!(out, "INTERRUPTED  : 1")?;
    }
    writeln!(out, "Models       : {}{}", summary.answers, if summary.exhausted { "" } else { "+" })?;
    if let Some(consequences) = closing.consequences {
        let name = if consequences == Consequences::Brave { "Brave" } else { "Cautious" };
        writeln!(out, "  {name:<11}: {}", yes_or(summary.exhausted, "unknown"))?;
    }
    if !summary.costs.is_empty() {
        writeln!(out, "  Optimum    : {}", yes_or(summary.optimal_answers > 0, "unknown"))?;
        writeln!(out, "Optimization : {}", summary.costs.iter().format(" "))?;
    }
    writeln!(out, "Time         : {:.3}s", closing.time.as_secs_f64())?;
    if closing.with_statistics { statistics(out, &summary.statistics) } else { Ok(()) }
}

pub(super) fn statistics(out: &mut impl Write, statistics: &Statistics) -> Result<()> {
    writeln!(out, "\nPhase             Time  Reasoner calls  Cache hits")?;
    for phase in &statistics.phases {
        let (name, seconds) = (phase.phase.name(), phase.time.as_secs_f64());
        writeln!(out, "  {name:<11} {seconds:>7.3}s  {:>14}  {:>10}", phase.reasoner_calls, phase.cache_hits)?;
    }
    writeln!(
        out,
        "\nEngines      : {}",
        if statistics.engines.is_empty() { "none".to_owned() } else { statistics.engines.join(", ") }
    )?;
    writeln!(out, "Compiled     : {} rules", statistics.compiled_rules)?;
    for cause in &statistics.slow_paths {
        writeln!(out, "Slow path    : {}", on_one_line(cause))?;
    }
    writeln!(
        out,
        "Learnt       : {} clauses (mean length {:.1})",
        statistics.learnt.clauses,
        statistics.learnt.mean_length()
    )?;
    writeln!(out, "Choices      : {}\nConflicts    : {}", statistics.choices, statistics.conflicts)
}

/// The place and the message.
pub(super) fn on_one_line(diagnostic: &crate::Diagnostic) -> String {
    let place = diagnostic.place().map(|place| format!("{place}: "));
    format!("{}{}", place.unwrap_or_default(), diagnostic.message())
}
