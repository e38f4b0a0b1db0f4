//! The OWL 2 datatype map (Structural Specification, section 4) with the other dates, times and durations of
//! XML Schema 1.1: values, operations on them, data ranges, and which values a range has.
//!
//! Everything is exact. Work that would pass a size limit ends in an error, never in an estimate.

mod arithmetic;
mod assign;
mod automaton;
mod built_in;
mod calendar;
mod date_time;
mod duration;
mod facet;
mod float;
mod lexical;
mod line;
mod map;
mod number;
mod opaque;
mod order;
mod pattern;
mod range;
mod regex;
mod region;
mod set;
mod space;
mod temporal;
#[cfg(test)]
mod tests;
mod text;
mod time_space;
mod value;
mod words;
mod xml;

pub use arithmetic::{Fault, Outcome};
pub use assign::assignable;
pub use built_in::BuiltIn;
pub use facet::Facet;
pub use map::Datatype;
pub use range::DataRange;
pub use set::ValueSet;
pub use temporal::Field;
pub use value::Value;

/// Sizes saturate here: this one stands for itself and every greater one, infinity included.
const MANY: u64 = u64::MAX;

/// Quotes input for a message, which a hostile literal must not flood.
fn excerpt(text: &str) -> String {
    match text.char_indices().nth(100) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
