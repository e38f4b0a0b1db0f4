//! Output in the shape of clingo's `--outf=2`, written piece by piece so that answers stream.

use std::fmt::Write as _;
use std::io::{Result, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::{Value, json};

use super::record::{Closing, Witness};
use super::status::NAME_AND_VERSION;
use crate::{Consequences, Cost, Diagnostic, Place, Statistics, Term};

/// Standard output is to hold one JSON object, and holds none yet.
static OWES_ERRORS: AtomicBool = AtomicBool::new(false);

/// Whether an error is to be written as JSON too. That ends once other JSON has been begun.
pub(super) fn owe_errors(is_owed: bool) {
    OWES_ERRORS.store(is_owed, Ordering::Relaxed);
}

pub(super) fn error(fault: &Diagnostic) {
    if OWES_ERRORS.swap(false, Ordering::Relaxed) {
        let report = json!({"Solver": NAME_AND_VERSION, "Result": "ERROR", "Error": diagnostic_as_json(fault)});
        // The message goes to standard error in any case.
        _ = writeln!(std::io::stdout(), "{report}");
    }
}

pub(super) fn opening(out: &mut impl Write, inputs: &[String]) -> Result<()> {
    owe_errors(false);
    write!(
        out,
        "{{\n  \"Solver\": \"{NAME_AND_VERSION}\",\n  \"Input\": {},\n  \"Call\": [{{\"Witnesses\": [",
        json!(inputs)
    )
}

pub(super) fn witness(out: &mut impl Write, witness: &Witness, is_first: bool) -> Result<()> {
    write!(out, "{}\n    {{\"Value\": ", if is_first { "" } else { "," })?;
    atoms(out, witness.answer.atoms())?;
    if let Some(undefined) = witness.undefined() {
        write!(out, ", \"Undefined\": ")?;
        atoms(out, undefined)?;
    }
    if !witness.answer.costs().is_empty() {
        write!(out, ", \"Costs\": {}", costs(witness.answer.exact_costs()))?;
    }
    write!(out, "}}")
}

pub(super) fn atoms(out: &mut impl Write, atoms: &[Term]) -> Result<()> {
    let mut text = String::new();
    out.write_all(b"[")?;
    for (index, atom) in atoms.iter().enumerate() {
        text.clear();
        _ = write!(text, "{atom}");
        out.write_all(if index == 0 { b"" } else { b", " })?;
        serde_json::to_writer(&mut *out, &text)?;
    }
    out.write_all(b"]")
}

pub(super) fn closing(out: &mut impl Write, closing: &Closing<'_>) -> Result<()> {
    let summary = closing.summary;
    let yes_or = |is_yes, otherwise| json!(if is_yes { "yes" } else { otherwise });
    let mut models = json!({"Number": summary.answers, "More": yes_or(!summary.exhausted, "no")});
    if let Some(consequences) = closing.consequences {
        models[if consequences == Consequences::Brave { "Brave" } else { "Cautious" }] =
            yes_or(summary.exhausted, "unknown");
    }
    if !summary.costs.is_empty() {
        models["Optimum"] = yes_or(summary.optimal_answers > 0, "unknown");
        models["Optimal"] = json!(summary.optimal_answers);
    }
    let mut models = models.to_string();
    if !summary.costs.is_empty() {
        models.insert_str(1, &format!("\"Costs\":{},", costs(&summary.costs)));
    }
    let fields = [
        Some(("Result", json!(closing.result()).to_string())),
        summary.interrupted.then(|| ("INTERRUPTED", "1".to_owned())),
        closing.fault.map(|fault| ("Error", diagnostic_as_json(fault).to_string())),
        Some(("Models", models)),
        Some(("Calls", "1".to_owned())),
        Some(("Time", json!({"Total": seconds(closing.time)}).to_string())),
        closing.with_statistics.then(|| ("Stats", statistics(&summary.statistics).to_string())),
    ];
    write!(out, "\n  ]}}]")?;
    fields.into_iter().flatten().try_for_each(|(name, value)| write!(out, ",\n  \"{name}\": {value}"))?;
    writeln!(out, "\n}}")
}

/// With all their digits, which a float would lose. A fraction that is no decimal has to be a string.
pub(super) fn costs(costs: &[Cost]) -> String {
    let exact = |text: String| if text.contains('/') { json!(text).to_string() } else { text };
    format!("[{}]", costs.iter().map(|cost| exact(cost.to_string())).collect::<Vec<_>>().join(","))
}

fn seconds(time: std::time::Duration) -> f64 {
    time.as_millis() as f64 / 1000.0
}

fn statistics(statistics: &Statistics) -> Value {
    let phases = statistics.phases.iter().map(|phase| {
        json!({"Phase": phase.phase.name(), "Time": seconds(phase.time), "ReasonerCalls": phase.reasoner_calls, "CacheHits": phase.cache_hits})
    });
    json!({
        "Phases": phases.collect::<Value>(),
        "Engines": statistics.engines,
        "CompiledRules": statistics.compiled_rules,
        "SlowPaths": statistics.slow_paths.iter().map(super::text::on_one_line).collect::<Value>(),
        "ClausesLearnt": statistics.learnt.clauses,
        "MeanClauseLength": statistics.learnt.mean_length(),
        "Choices": statistics.choices,
        "Conflicts": statistics.conflicts,
    })
}

pub(super) fn diagnostic_as_json(diagnostic: &Diagnostic) -> Value {
    let place = diagnostic.place();
    json!({
        "Message": diagnostic.message(),
        "File": place.map(Place::file),
        "Line": place.and_then(Place::line),
        "Column": place.and_then(Place::column),
        "Notes": diagnostic.notes(),
    })
}
