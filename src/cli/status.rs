//! What every command says of itself.

pub(super) const NAME_AND_VERSION: &str = concat!("owlingo ", env!("CARGO_PKG_VERSION"));

/// How a command ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Found = 0,
    NoAnswer = 1,
    BadInput = 2,
    Stopped = 3,
}
