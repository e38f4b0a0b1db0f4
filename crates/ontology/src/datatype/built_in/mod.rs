//! The built-ins of SWRL (W3C submission of 2004, section 8) for numbers, truth values, strings, dates and durations.
//!
//! Each is a relation, which does not hold where XPath has a type error or divides by zero.

mod dates;
mod numbers;
mod strings;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::RangeInclusive;

use super::arithmetic::{Fault, Outcome};
use super::value::Value;

const ANY: usize = usize::MAX;

struct Definition {
    name: &'static str,
    /// How many arguments it takes, the first included.
    arity: RangeInclusive<usize>,
    meaning: Meaning,
}

enum Meaning {
    Test(fn(&[Value]) -> Outcome<bool>),
    /// The first argument, from the others.
    Function(fn(&[Value]) -> Outcome),
    /// Each first argument that goes with the others.
    Relation(fn(&[Value]) -> Outcome<Vec<Value>>),
    /// The first argument is made of the others, and can be taken apart.
    Compound {
        make: fn(&[Value]) -> Outcome,
        split: fn(&Value) -> Outcome<Vec<Value>>,
    },
}

const fn function(name: &'static str, arity: RangeInclusive<usize>, apply: fn(&[Value]) -> Outcome) -> Definition {
    Definition { name, arity, meaning: Meaning::Function(apply) }
}

/// A built-in other than the comparisons.
#[derive(Clone, Copy)]
pub struct BuiltIn(&'static Definition);

impl BuiltIn {
    /// By its local name.
    pub fn named(name: &str) -> Option<Self> {
        let mut all = numbers::ALL.iter().chain(strings::ALL).chain(dates::ALL);
        all.find(|definition| definition.name == name).map(Self)
    }

    pub fn name(self) -> &'static str {
        self.0.name
    }

    pub fn takes(self, arguments: usize) -> bool {
        self.0.arity.contains(&arguments)
    }

    /// Whether [`Self::solve`] can find the other arguments, once these are bound.
    pub fn can_solve(self, bound: &[bool]) -> bool {
        let has_operands = !bound[1..].contains(&false);
        match self.0.meaning {
            Meaning::Test(_) => bound[0] && has_operands,
            Meaning::Function(_) | Meaning::Relation(_) => has_operands,
            Meaning::Compound { .. } => bound[0] || has_operands,
        }
    }

    /// The tuples of the relation that agree with the given arguments. Fails only at a limit of ours.
    pub fn solve(self, given: &[Option<Value>]) -> Result<Vec<Vec<Value>>, String> {
        let mut tuples = match self.candidates(given) {
            Ok(tuples) => tuples,
            Err(Fault::Undefined(_)) => Vec::new(),
            Err(Fault::Unsupported(reason)) => return Err(reason),
        };
        let agrees = |(given, found): (&Option<Value>, &Value)| {
            given.as_ref().is_none_or(|given| given == found || given.compare(found).is_some_and(|order| order.is_eq()))
        };
        tuples.retain(|tuple| given.iter().zip(tuple).all(agrees));
        Ok(tuples)
    }

    fn candidates(self, given: &[Option<Value>]) -> Outcome<Vec<Vec<Value>>> {
        let operands: Vec<Value> = given[1..].iter().flatten().cloned().collect();
        let after = |first: Value, rest: &[Value]| [&[first], rest].concat();
        Ok(match (&self.0.meaning, &given[0]) {
            (Meaning::Test(holds), first) => {
                let tuple = after(first.clone().expect("a test binds nothing"), &operands);
                if holds(&tuple)? { vec![tuple] } else { Vec::new() }
            }
            (Meaning::Compound { split, .. }, Some(whole)) if operands.len() + 1 < given.len() => {
                vec![after(whole.clone(), &split(whole)?)]
            }
            (Meaning::Function(make) | Meaning::Compound { make, .. }, _) => vec![after(make(&operands)?, &operands)],
            (Meaning::Relation(list), _) => list(&operands)?.into_iter().map(|first| after(first, &operands)).collect(),
        })
    }
}

impl PartialEq for BuiltIn {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Eq for BuiltIn {}

impl Hash for BuiltIn {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name().hash(state);
    }
}

impl fmt::Debug for BuiltIn {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}
