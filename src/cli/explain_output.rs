//! An explanation as an indented tree, as JSON, or for Graphviz.

use std::collections::VecDeque;
use std::fmt;
use std::io::{Result, Write};

use clap::ValueEnum;
use itertools::Itertools;
use serde_json::json;

use super::status::NAME_AND_VERSION;
use crate::{Explanation, Node, NodeKind as Kind, Place};

/// A deeper subtree starts again at the left margin, so that the text grows with the proof and not with its square.
const DEEPEST: usize = 18;
/// Of a line in a box of the drawing.
const LABEL_WIDTH: usize = 60;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum Form {
    /// An indented tree
    #[default]
    Text,
    /// A list of nodes, each with the ids of its children
    Json,
    /// A graph for Graphviz
    Dot,
}

pub(super) fn write(out: &mut impl Write, explanation: &Explanation, form: Form) -> Result<()> {
    match form {
        Form::Text => write!(out, "{explanation}"),
        Form::Json => as_json(out, explanation),
        Form::Dot => dot(out, explanation),
    }
}

/// Without the column, which says nothing of a whole statement.
fn place(place: &Place) -> String {
    place.line().map_or_else(|| place.file().to_owned(), |line| format!("{}:{line}", place.file()))
}

/// The text, after a word for its kind where it does not tell that itself.
fn caption(node: &Node) -> String {
    let named = || format!("{}: {}", node.kind.name(), node.text);
    match node.kind {
        Kind::Rule | Kind::Fact | Kind::Choice | Kind::Blocked | Kind::Axiom | Kind::Input => named(),
        Kind::Chosen | Kind::Rejected | Kind::Option => named(),
        _ => node.text.clone(),
    }
}

/// A name from a file must not steer the terminal, or start a line of its own.
pub(super) fn printable(text: &str) -> String {
    text.chars()
        .map(|letter| if letter.is_control() { letter.escape_default().to_string() } else { letter.into() })
        .collect()
}

/// The indented tree that `owlingo explain` prints.
impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        text(out, self)
    }
}

fn text(out: &mut fmt::Formatter<'_>, Explanation { question, notes, nodes, .. }: &Explanation) -> fmt::Result {
    [question].into_iter().chain(notes).try_for_each(|line| writeln!(out, "{}", printable(line)))?;
    let parents = nodes.iter().flat_map(|node| &node.children).counts();
    let (mut labels, mut count) = (vec![None; nodes.len()], 0);
    let mut roots = VecDeque::from([0_usize]);
    while let Some(root) = roots.pop_front() {
        writeln!(out)?;
        // Each node with the start of its own line, and that of the lines under it.
        let mut open = vec![(root, String::new(), String::new())];
        while let Some((id, branch, margin)) = open.pop() {
            let (node, label) = (&nodes[id], &mut labels[id]);
            let is_inner = !node.children.is_empty() && !branch.is_empty();
            let (is_known, is_deep) = (is_inner && label.is_some(), is_inner && margin.chars().count() >= 3 * DEEPEST);
            if is_inner && !is_known && (is_deep || parents[&id] > 1) {
                count += 1;
                *label = Some(count);
                roots.extend(is_deep.then_some(id));
            }
            let line = printable(&caption(node));
            let at = node.place.as_ref().map_or(String::new(), |at| format!("  ({})", printable(&place(at))));
            match label {
                Some(label) if is_known || is_deep => {
                    writeln!(out, "{branch}{line}{at}  see [{label}]")?;
                    continue;
                }
                Some(label) => writeln!(out, "{branch}[{label}] {line}{at}")?,
                None => writeln!(out, "{branch}{line}{at}")?,
            }
            for (index, &child) in node.children.iter().rev().enumerate() {
                let (branch, trunk) = if index == 0 { ("└─ ", "   ") } else { ("├─ ", "│  ") };
                open.push((child, format!("{margin}{branch}"), format!("{margin}{trunk}")));
            }
        }
    }
    Ok(())
}

fn as_json(out: &mut impl Write, explanation: &Explanation) -> Result<()> {
    writeln!(out, "{{\n  \"Solver\": \"{NAME_AND_VERSION}\",\n  {}\n}}", json_fields(explanation, "\n  "))
}

/// The fields of the JSON object, with `gap` between them.
pub(super) fn json_fields(Explanation { question, verdict, notes, nodes }: &Explanation, gap: &str) -> String {
    let indent = if gap.contains('\n') { "  " } else { "" };
    let nodes = nodes.iter().enumerate().map(|(id, node)| {
        let fields = [
            Some(("Id", json!(id))),
            Some(("Kind", json!(node.kind.name()))),
            Some(("Text", json!(node.text))),
            node.atom.as_ref().map(|atom| ("Atom", json!(atom))),
            node.place.as_ref().map(|place| ("File", json!(place.file()))),
            node.place.as_ref().and_then(Place::line).map(|line| ("Line", json!(line))),
            Some(("Children", json!(node.children))),
        ];
        let fields = fields.into_iter().flatten().map(|(name, value)| format!("\"{name}\": {value}"));
        format!("{gap}{indent}{{{}}}", fields.format(", "))
    });
    let fields = [
        format!("\"Question\": {}", json!(question)),
        format!("\"Verdict\": {}", json!(verdict)),
        format!("\"Notes\": {}", json!(notes)),
        "\"Root\": 0".to_owned(),
        format!("\"Nodes\": [{}{gap}]", nodes.format(",")),
    ];
    fields.join(&format!(",{gap}"))
}

/// Lines for a label in double quotes, broken at spaces and flush left. Graphviz also reads `&` as an escape.
fn label<'t>(lines: impl IntoIterator<Item = &'t String>) -> String {
    let mut label = String::new();
    for line in lines {
        let mut width = 0;
        for word in printable(line).split_inclusive(' ') {
            if width > 0 && width + word.len() > LABEL_WIDTH {
                (label, width) = (label + "\\l", 0);
            }
            width += word.len();
            label += &word.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        }
        label += "\\l";
    }
    label
}

fn dot(out: &mut impl Write, Explanation { question, notes, nodes, .. }: &Explanation) -> Result<()> {
    writeln!(out, "digraph explanation {{\n  label=\"{}\";", label([question].into_iter().chain(notes)))?;
    writeln!(out, "  labelloc=t; labeljust=l; fontname=Helvetica;")?;
    writeln!(out, "  node [shape=box, style=\"filled,rounded\", fontname=Helvetica];")?;
    for (id, node) in nodes.iter().enumerate() {
        let colour = match node.kind {
            Kind::Atom | Kind::Fact => "#d9f0d3",
            Kind::Absent | Kind::Blocked | Kind::Clash | Kind::Comparison => "#fddbc7",
            Kind::DlAtom | Kind::Input | Kind::Axiom | Kind::Premise => "#d1e5f0",
            Kind::Undefined | Kind::Loop | Kind::SelfSupport => "#fff2b2",
            Kind::Rule | Kind::Choice | Kind::Aggregate | Kind::Condition | Kind::Option => "#ffffff",
            Kind::Chosen | Kind::Rejected => "#e7d4e8",
            Kind::Context | Kind::Omitted | Kind::Summary => "#eeeeee",
        };
        let lines = [caption(node)].into_iter().chain(node.place.as_ref().map(place)).collect_vec();
        writeln!(out, "  n{id} [label=\"{}\", fillcolor=\"{colour}\"];", label(&lines))?;
        node.children.iter().try_for_each(|child| writeln!(out, "  n{id} -> n{child};"))?;
    }
    writeln!(out, "}}")
}
