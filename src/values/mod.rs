//! Data values as terms: their order, exact expressions over them, functions, and costs.
//!
//! [`crate::analysis::flow`] finds where a program may have values, and [`crate::ground::exact`] has clingo call this
//! module there.

mod costs;
mod expression;
mod functions;
mod order;
mod terms;

pub use costs::Cost;
pub(crate) use costs::{Costs, common_unit};
pub(crate) use expression::{Expression, is_computation};
pub(crate) use functions::Functions;
pub(crate) use order::{extreme_key, is_extreme, is_null, order, relates, sort_rows};
pub(crate) use terms::{Reader, from_symbol, is_literal, numeral, to_symbol, written};

/// The error says why an operation has no result, and names its operands.
pub(crate) type Outcome<T> = Result<T, String>;
