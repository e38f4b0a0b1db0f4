//! A look at a program just before it is grounded.

use std::sync::Arc;

use super::lowering::{self, Lowered};
use super::messages::Translator;
use crate::analysis::Analysis;
use crate::options::Options;
use crate::program::Program;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_clingo::Control;
use owlingo_reasoner::Theory;

#[derive(Clone, Copy)]
pub(crate) struct Subject<'a, 'o> {
    pub program: &'a Program,
    pub analysis: &'a Analysis<'o>,
    pub lowered: &'a Lowered,
    /// By base.
    pub theories: &'a [Arc<Theory>],
    pub options: &'a Options,
}

/// Lowers a program and lets clingo find all that it can without grounding. Gives clingo's warnings too.
pub(crate) fn vet(program: &Program, analysis: &Analysis<'_>, options: &Options) -> Result<(Lowered, Vec<Diagnostic>)> {
    let lowered = lowering::lower(program, analysis, &Default::default(), options)?;
    let mut control = Control::new(&[], &options.cancel)?;
    let vetted = control.add(lowered.text.text()).and_then(|()| control.check_safety());
    let warnings = Translator::new(&program.sources, &lowered.text).translate(vetted, &control.take_messages())?;
    Ok((lowered, warnings))
}
