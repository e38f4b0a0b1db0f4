//! What it takes to hand an answer on: as tables, or as assertions.

mod export;
mod headings;

pub(crate) use export::Exports;
pub(crate) use headings::Headings;

/// The same for all answers of a solve.
#[derive(Debug, Default)]
pub(crate) struct Layout {
    pub headings: Headings,
    /// Only if the answers are to be exported.
    pub exports: Option<Exports>,
}
