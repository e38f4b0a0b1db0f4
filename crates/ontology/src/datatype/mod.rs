//! The OWL 2 datatype map (Structural Specification, section 4): values, data ranges, and which
//! values a range has.
//!
//! Everything is exact. Work that would pass a size limit ends in an error, never in an estimate.

mod assign;
mod automaton;
mod date_time;
mod facet;
mod float;
mod lexical;
mod line;
mod map;
mod number;
mod opaque;
mod pattern;
mod range;
mod regex;
mod region;
mod set;
mod space;
#[cfg(test)]
mod tests;
mod value;
mod words;
mod xml;

pub use assign::assignable;
pub use facet::Facet;
pub use map::Datatype;
pub use range::DataRange;
pub use set::ValueSet;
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
