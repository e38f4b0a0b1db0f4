//! `owlingo explain`.

mod atoms;
mod conflicts;
mod dialects;
mod interface;
pub mod properties;

use serde_json::Value;

use crate::support::{Folder, Run, ontology, sorted};

/// An explanation in JSON, known to be a graph without cycles in which the root reaches every node.
struct Explanation {
    json: Value,
    nodes: Vec<Value>,
}

fn children(node: &Value) -> Vec<usize> {
    node["Children"].as_array().unwrap().iter().map(|id| id.as_u64().unwrap() as usize).collect()
}

impl Explanation {
    #[track_caller]
    fn new(run: &Run) -> Self {
        assert_eq!(run.status, 0, "{}{}", run.stdout, run.stderr);
        assert!(!run.stdout.contains("__"), "a helper shows in {}", run.stdout);
        let json = run.json();
        let nodes = json["Nodes"].as_array().unwrap().clone();
        let mut parents = vec![0; nodes.len()];
        nodes.iter().flat_map(children).for_each(|child| parents[child] += 1);
        let (mut ready, mut reached) = (vec![json["Root"].as_u64().unwrap() as usize], 0);
        while let Some(id) = ready.pop() {
            assert_eq!((nodes[id]["Id"].as_u64(), parents[id]), (Some(id as u64), 0));
            reached += 1;
            for child in children(&nodes[id]) {
                parents[child] -= 1;
                ready.extend((parents[child] == 0).then_some(child));
            }
        }
        assert_eq!(reached, nodes.len(), "{}", run.stdout);
        Self { json, nodes }
    }

    #[track_caller]
    fn of(folder: &Folder, arguments: &[&str]) -> Self {
        Self::new(&folder.run(&[arguments, &["--format", "json"]].concat()))
    }

    fn verdict(&self) -> &str {
        self.json["Verdict"].as_str().unwrap()
    }

    fn notes(&self) -> String {
        self.json["Notes"].as_array().unwrap().iter().map(|note| note.as_str().unwrap()).collect()
    }

    fn of_kind<'a>(&'a self, kind: &'a str) -> impl Iterator<Item = &'a Value> {
        self.nodes.iter().filter(move |node| node["Kind"] == kind)
    }

    /// The sorted texts of the nodes of a kind.
    fn texts<'a>(&'a self, kind: &'a str) -> Vec<&'a str> {
        sorted(self.of_kind(kind).map(|node| node["Text"].as_str().unwrap()))
    }

    fn under(&self, node: &Value) -> impl Iterator<Item = &Value> {
        children(node).into_iter().map(|id| &self.nodes[id])
    }

    #[track_caller]
    fn assert_says(&self, parts: &[&str]) {
        for part in parts {
            assert!(
                self.nodes.iter().any(|node| node["Text"].as_str().unwrap().contains(part)),
                "no {part:?} in {:#}",
                self.json
            );
        }
    }
}

/// Explains `p.lp` over `o.ofn`.
#[track_caller]
fn explain(axioms: &str, program: &str, options: &[&str]) -> Explanation {
    let folder = Folder::with(&[("o.ofn", &ontology(axioms)), ("p.lp", program)]);
    Explanation::of(&folder, &[&["explain", "p.lp", "-o", "o.ofn"], options].concat())
}

#[track_caller]
fn why(axioms: &str, program: &str, atom: &str) -> Explanation {
    explain(axioms, program, &["--atom", atom])
}

const BIRDS: &str = "SubClassOf(:Penguin :Bird)
SubClassOf(:Penguin ObjectComplementOf(:Flier))
ClassAssertion(:Penguin :pingu)
ClassAssertion(:Bird :tweety)
ClassAssertion(:Dog :rex)";

const FLIGHT: &str = "flies(X) :- DL[Bird](X), % by default
    not walks(X).
walks(X) :- DL[Flier += flies; not Flier](X).";
