//! What both output formats write.

use std::time::Duration;

use crate::{Answer, Consequences, Cost, Diagnostic, Outcome, Statistics, Term};

pub(super) struct Witness {
    /// Counted from 1.
    pub number: u64,
    pub answer: Answer,
}

impl Witness {
    pub fn undefined(&self) -> Option<&[Term]> {
        self.answer.is_well_founded().then(|| self.answer.undefined())
    }
}

/// How far a search has come. Unlike an [`Outcome`], it is there even if the search never ends.
#[derive(Clone, Default)]
pub(super) struct Summary {
    pub answers: u64,
    pub optimal_answers: u64,
    pub exhausted: bool,
    pub interrupted: bool,
    pub costs: Vec<Cost>,
    pub statistics: Statistics,
}

impl From<&Outcome> for Summary {
    fn from(outcome: &Outcome) -> Self {
        Self {
            answers: outcome.answers(),
            optimal_answers: outcome.optimal_answers(),
            exhausted: outcome.is_exhausted(),
            interrupted: outcome.is_interrupted(),
            costs: outcome.exact_costs().to_vec(),
            statistics: outcome.statistics().clone(),
        }
    }
}

/// The end of a run.
pub(super) struct Closing<'a> {
    pub summary: &'a Summary,
    pub consequences: Option<Consequences>,
    pub time: Duration,
    pub with_statistics: bool,
    /// It ended the run after some answers.
    pub fault: Option<&'a Diagnostic>,
}

impl Closing<'_> {
    /// In clingo's words.
    pub fn result(&self) -> &'static str {
        match self.summary {
            Summary { optimal_answers: 1.., .. } => "OPTIMUM FOUND",
            Summary { answers: 1.., .. } => "SATISFIABLE",
            Summary { exhausted: true, .. } => "UNSATISFIABLE",
            _ => "UNKNOWN",
        }
    }
}
