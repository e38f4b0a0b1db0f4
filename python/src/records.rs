//! Explanations and violations as tuples, in the order of the fields of their Python classes.

use owlingo::{Error, Explanation, Node, Violation};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::errors::{self, PlaceRecord};
use crate::values::Reader;

/// The kind, the text, the atom, the place and the children.
type NodeRecord = (&'static str, String, Option<String>, Option<PlaceRecord>, Vec<usize>);
/// The question, the verdict, the notes, the nodes, and all that as a tree of text.
pub type ExplanationRecord = (String, &'static str, Vec<String>, Vec<NodeRecord>, String);
/// The kind, the message, the place, the variables, their values and the axioms.
pub type ViolationRecord<'py> =
    (&'static str, String, Option<PlaceRecord>, Vec<String>, Bound<'py, PyTuple>, Vec<NodeRecord>);

fn nodes(nodes: Vec<Node>) -> Vec<NodeRecord> {
    let record =
        |node: Node| (node.kind.name(), node.text, node.atom, node.place.as_ref().map(errors::place), node.children);
    nodes.into_iter().map(record).collect()
}

/// One that was cut short is refused, so that nobody takes it for the whole.
pub fn explanation(explanation: Explanation) -> Result<ExplanationRecord, Error> {
    if explanation.verdict == Explanation::STOPPED {
        return Err(Error::Cancelled);
    }
    let text = explanation.to_string();
    Ok((explanation.question, explanation.verdict, explanation.notes, nodes(explanation.nodes), text))
}

pub fn violation<'py>(violation: Violation, reader: &mut Reader<'py>) -> PyResult<ViolationRecord<'py>> {
    let (variables, terms): (Vec<_>, Vec<_>) = violation.bindings.into_iter().unzip();
    let (place, values) = (violation.place.as_ref().map(errors::place), reader.row(terms.into_iter())?);
    Ok((violation.kind.name(), violation.message, place, variables, values, nodes(violation.axioms)))
}
