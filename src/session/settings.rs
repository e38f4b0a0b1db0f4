//! Clingo's options for one search. Those that the user passes hold unless they would falsify the result.

use crate::options::Consequences;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_clingo::Control;

const MODELS: &str = "solve.models";
const ENUMERATION: &str = "solve.enum_mode";
const OPTIMISATION: &str = "solve.opt_mode";
const UNSET: &str = "-1";

/// The options as the user left them.
pub(super) struct Settings {
    models: String,
    enumeration: String,
    optimisation: String,
    has_costs: bool,
}

impl Settings {
    pub fn new(control: &Control, has_costs: bool) -> Self {
        let [models, enumeration, optimisation] = [MODELS, ENUMERATION, OPTIMISATION].map(|path| control.option(path));
        Self { models, enumeration, optimisation, has_costs }
    }

    pub fn apply(&self, control: &mut Control, models: Option<u64>, consequences: Option<Consequences>) -> Result<()> {
        let Some(consequences) = consequences else {
            let wanted = models.filter(|_| self.models == UNSET).map(|count| count.min(i32::MAX as u64).to_string());
            control.set_option(MODELS, wanted.as_ref().unwrap_or(&self.models))?;
            control.set_option(ENUMERATION, &self.enumeration)?;
            return control.set_option(OPTIMISATION, &self.optimisation);
        };
        let mode = match (consequences, self.enumeration.as_str()) {
            (Consequences::Brave, "auto" | "brave") => "brave",
            (Consequences::Cautious, "auto" | "cautious") => "cautious",
            (Consequences::Cautious, "query") => "query",
            (_, other) => {
                let error =
                    Diagnostic::new(format!("clingo's `--enum-mode={other}` would not give these consequences"));
                return Err(error.note("leave it out: `--brave`, `--cautious` and `--query` choose the mode").into());
            }
        };
        control.set_option(MODELS, "0")?;
        control.set_option(ENUMERATION, mode)?;
        // Consequences are those of all optimal answer sets. Bounds may follow the mode.
        match self.optimisation.strip_prefix("opt").filter(|rest| self.has_costs && !rest.starts_with('N')) {
            Some(bounds) => control.set_option(OPTIMISATION, &format!("optN{bounds}")),
            None => control.set_option(OPTIMISATION, &self.optimisation),
        }
    }
}

/// Inferences of the ontology become rules, whose loops clingo must not take for support.
pub(super) fn require_foundedness(control: &Control) -> Result<()> {
    for (path, flag) in [("asp.supp_models", "--supp-models"), ("asp.no_ufs_check", "--no-ufs-check")] {
        if matches!(control.option(path).as_str(), "1" | "true") {
            let error =
                Diagnostic::new(format!("clingo's `{flag}` would let the ontology's inferences support themselves"));
            return Err(error
                .note("leave it out; `--semantics weak` lets loops through dl-atoms support themselves")
                .into());
        }
    }
    Ok(())
}
