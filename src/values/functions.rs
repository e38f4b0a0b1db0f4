//! The functions that a program calls as `@name(...)`.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Outcome;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_clingo::Symbol;
use owlingo_ontology::Ontology;
use owlingo_ontology::axiom::Concept;
use owlingo_ontology::datatype::{self, DataRange, Fault, Field, Value};
use owlingo_ontology::manchester::{Expression, Hint, parse_expression};
use owlingo_ontology::names::Names;

type Callback = dyn Fn(&[Symbol]) -> Outcome<Symbol> + Send + Sync;

/// What a function makes of an argument that is no data value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OtherTerms {
    Refused,
    /// A constant is taken for its text, since an individual comes back as a constant or a string by its name alone.
    Name,
    /// It is taken for its text.
    Text,
    /// The result is `false`.
    False,
}

pub(super) struct BuiltIn {
    name: &'static str,
    arity: RangeInclusive<usize>,
    pub other_terms: OtherTerms,
    pub apply: fn(&[Value]) -> datatype::Outcome,
}

const fn on_values(
    name: &'static str,
    arity: RangeInclusive<usize>,
    apply: fn(&[Value]) -> datatype::Outcome,
) -> BuiltIn {
    BuiltIn { name, arity, other_terms: OtherTerms::Refused, apply }
}

const fn on_strings(
    name: &'static str,
    arity: RangeInclusive<usize>,
    apply: fn(&[Value]) -> datatype::Outcome,
) -> BuiltIn {
    BuiltIn { name, arity, other_terms: OtherTerms::Name, apply }
}

static BUILT_INS: [BuiltIn; 18] = [
    on_values("divide", 2..=2, |values| values[0].divide(&values[1])),
    on_values("round", 1..=2, |values| values[0].round(values.get(1).unwrap_or(&Value::integer(0)))),
    on_values("floor", 1..=1, |values| values[0].floor()),
    on_values("ceiling", 1..=1, |values| values[0].ceiling()),
    on_values("year", 1..=1, |values| values[0].field(Field::Year)),
    on_values("month", 1..=1, |values| values[0].field(Field::Month)),
    on_values("day", 1..=1, |values| values[0].field(Field::Day)),
    on_values("days", 2..=2, |values| values[0].days_until(&values[1])),
    on_values("seconds", 2..=2, |values| values[0].seconds_until(&values[1])),
    BuiltIn { other_terms: OtherTerms::Text, ..on_values("concat", 0..=usize::MAX, Value::concatenate) },
    on_strings("length", 1..=1, |values| values[0].length()),
    on_strings("lower", 1..=1, |values| values[0].map_text(str::to_lowercase)),
    on_strings("upper", 1..=1, |values| values[0].map_text(str::to_uppercase)),
    on_strings("matches", 2..=2, |values| values[0].matches(&values[1]).map(Value::boolean)),
    BuiltIn { other_terms: OtherTerms::Text, ..on_values("text", 1..=1, |values| Ok(values[0].lexical_form())) },
    BuiltIn {
        other_terms: OtherTerms::Text,
        ..on_values("language", 1..=1, |values| Ok(Value::string(values[0].language())))
    },
    on_values("number", 1..=1, |values| values[0].to_number()),
    BuiltIn { other_terms: OtherTerms::False, ..on_values("instance", 2..=2, instance) },
];

/// Whether a value lies in a data range, which is written in Manchester syntax.
fn instance(values: &[Value]) -> datatype::Outcome {
    thread_local! {
        static RANGES: RefCell<FxHashMap<Value, DataRange>> = RefCell::default();
    }
    RANGES.with_borrow_mut(|ranges| {
        let range = match ranges.entry(values[1].clone()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(data_range(values[1].text()?).map_err(Fault::Undefined)?),
        };
        Ok(Value::boolean(range.contains(&values[0])))
    })
}

fn data_range(text: &str) -> Result<DataRange, String> {
    let mut ontology = Ontology::default();
    ontology.vocabulary.data_property("urn:owlingo#p");
    let no_individual = &mut |_: &str| Err("expected a value".to_owned());
    match parse_expression(&format!("p some ({text})"), &mut Names::new(&ontology), no_individual, Hint::default()) {
        Ok(Expression::Concept(Concept::DataSome(_, range))) => Ok(*range),
        _ => Err("expected a data range such as xsd:decimal[>= 0]".to_owned()),
    }
}

#[derive(Clone)]
pub(super) enum Function {
    BuiltIn(&'static BuiltIn),
    Added(Arc<Callback>),
}

/// The built-in functions, and those of a caller, which prevail.
#[derive(Clone, Default)]
pub(crate) struct Functions(BTreeMap<String, Arc<Callback>>);

impl Functions {
    pub fn add(&mut self, name: &str, function: impl Fn(&[Symbol]) -> Outcome<Symbol> + Send + Sync + 'static) {
        self.0.insert(name.to_owned(), Arc::new(function));
    }

    pub fn check(&self, name: &str, arity: usize) -> Result<(), Diagnostic> {
        self.find(name, arity).map(drop)
    }

    pub(super) fn find(&self, name: &str, arity: usize) -> Result<Function, Diagnostic> {
        if let Some(added) = self.0.get(name) {
            return Ok(Function::Added(added.clone()));
        }
        let Some(built_in) = BUILT_INS.iter().find(|built_in| built_in.name == name) else {
            let known = BUILT_INS.iter().map(|built_in| built_in.name).chain(self.0.keys().map(String::as_str));
            let error = Diagnostic::new(format!("unknown function `@{name}`"));
            return Err(error.note(format!("the functions are @{}", known.format(", @"))));
        };
        if !built_in.arity.contains(&arity) {
            let wanted = built_in.arity.clone().format(" or ");
            let plural = if *built_in.arity.end() == 1 { "" } else { "s" };
            return Err(Diagnostic::new(format!("`@{name}` takes {wanted} argument{plural}, not {arity}")));
        }
        Ok(Function::BuiltIn(built_in))
    }
}

impl fmt::Debug for Functions {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_set().entries(self.0.keys()).finish()
    }
}
