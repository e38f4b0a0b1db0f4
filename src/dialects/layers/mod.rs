//! `#layer`: a knowledge base as an acyclic graph of programs (Cao, Nguyen and Szałas 2014, sections 3.3, 3.4 and 4).
//!
//! Each answer set of the lower layers is a set of facts to the layer above. A file is one layer however many
//! import it, so all of them see the same answer set of it.

mod merge;
mod stratification;

use std::path::PathBuf;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

pub(super) use merge::merge;
pub(super) use stratification::check_stratified;

use crate::options::{Options, Semantics};
use crate::program::Program;
use crate::program::source::Span;
use crate::program::tree::{Directive, FileName, Head, Rule, Statement, StatementKind, Steering};
use owlingo_base::error::{Cancel, Result};
use owlingo_base::files::Files;
use owlingo_base::id;
use owlingo_clingo::Signature;

const DEPTH_LIMIT: usize = 1000;

id!(pub(super) LayerId);

pub(super) type Predicates = IndexSet<Signature, FxBuildHasher>;

/// The statements of one layer. Their texts stay in the program.
#[derive(Default)]
pub(super) struct Layer {
    pub statements: Vec<Statement>,
    fact_predicates: Predicates,
    /// Those that it imports, each with the directive.
    pub lower: Vec<(LayerId, Span)>,
}

impl Layer {
    /// Lets `change` treat this layer as the whole program, which must have no statements of its own.
    pub fn change(&mut self, program: &mut Program, change: impl FnOnce(&mut Program) -> Result<()>) -> Result<()> {
        self.swap(program);
        change(program)?;
        self.swap(program);
        Ok(())
    }

    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.statements.iter().filter_map(Statement::rule)
    }

    pub fn directives(&self) -> impl Iterator<Item = (Span, &Directive)> {
        self.statements.iter().filter_map(|statement| match &statement.kind {
            StatementKind::Directive(directive) => Some((statement.span, directive)),
            _ => None,
        })
    }

    /// The predicates of its own facts and heads.
    pub fn derived(&self) -> Predicates {
        self.fact_predicates.iter().cloned().chain(self.rules().flat_map(Rule::derived_predicates)).collect()
    }

    fn swap(&mut self, program: &mut Program) {
        std::mem::swap(&mut self.statements, &mut program.statements);
        std::mem::swap(&mut self.fact_predicates, &mut program.fact_predicates);
    }

    fn absorb(&mut self, other: Self) {
        self.statements.extend(other.statements);
        self.fact_predicates.extend(other.fact_predicates);
    }
}

/// Moves the program's statements into the top layer, and reads the others. Each comes after those that it imports.
/// Under the well-founded semantics they are flattened to one.
pub(super) fn read(program: &mut Program, files: &Files, options: &Options) -> Result<Vec<Layer>> {
    let mut top = Layer::default();
    top.swap(program);
    let mut reader = Reader {
        program,
        files,
        cancel: &options.cancel,
        layers: Vec::new(),
        open: Vec::new(),
        done: FxHashMap::default(),
    };
    reader.complete(top)?;
    let mut layers = reader.layers;
    let sources = &program.sources;
    let shared = layers.iter().flat_map(Layer::directives).find(|(_, kind)| matches!(kind, Directive::Share { .. }));
    if let Some((span, _)) = shared.filter(|_| layers.len() > 1) {
        let error = sources.error(span, "`#share` cannot be used with `#layer`");
        return Err(error.note("through the ontology, an upper layer would feed a lower one; use `#include`").into());
    }
    // Constants are global, and several layers may include one definition.
    let mut constants = FxHashSet::default();
    for layer in &mut layers {
        layer.statements.retain(|statement| match &statement.kind {
            StatementKind::Constant(it) => {
                constants.insert((it.name.clone(), it.value.to_string(), it.precedence.clone()))
            }
            _ => true,
        });
    }
    if options.semantics == Semantics::WellFounded {
        let mut flat = Layer::default();
        layers.into_iter().for_each(|layer| flat.absorb(layer));
        return Ok(vec![flat]);
    }
    Ok(layers)
}

struct Reader<'a> {
    program: &'a mut Program,
    files: &'a Files,
    cancel: &'a Cancel,
    layers: Vec<Layer>,
    /// The chain of imports that is being followed: each file's identity, and its name.
    open: Vec<(PathBuf, String)>,
    done: FxHashMap<PathBuf, LayerId>,
}

impl Reader<'_> {
    fn complete(&mut self, mut layer: Layer) -> Result<LayerId> {
        for statement in std::mem::take(&mut layer.statements) {
            match &statement.kind {
                StatementKind::Directive(Directive::Layer(name)) => layer.lower.push((self.import(name)?, name.span)),
                _ => layer.statements.push(statement),
            }
        }
        self.layers.push(layer);
        Ok(LayerId::new(self.layers.len() - 1))
    }

    fn import(&mut self, name: &FileName) -> Result<LayerId> {
        self.cancel.poll()?;
        let identity = self.files.identity(&name.path);
        if let Some(&known) = self.done.get(&identity) {
            return Ok(known);
        }
        if let Some(start) = self.open.iter().position(|(open, _)| *open == identity) {
            let cycle = self.open[start..].iter().chain([&self.open[start]]).map(|(_, name)| name).join(" -> ");
            let error =
                self.program.sources.error(name.span, format!("the layers import each other in a cycle: {cycle}"));
            return Err(error.note("rules that need each other belong in one layer").into());
        }
        if self.open.len() >= DEPTH_LIMIT {
            return Err(self.program.sources.error(name.span, "layers nested deeper than 1,000 levels").into());
        }
        let mut layer = Layer::default();
        layer.change(self.program, |program| Ok(program.include_anew(self.files, name)?))?;
        let sources = &self.program.sources;
        let optimises =
            |kind: &StatementKind| matches!(kind, StatementKind::Rule(rule) if matches!(rule.head, Head::Optimise(_)));
        if let Some(statement) = layer.statements.iter().find(|statement| optimises(&statement.kind)) {
            let error = sources.error(statement.span, "only the top layer can optimise");
            return Err(error.note("a lower layer hands on each of its answer sets").into());
        }
        layer.statements.retain(|statement| !selects_output(statement));
        self.open.push((identity.clone(), name.path.display().to_string()));
        let id = self.complete(layer)?;
        self.open.pop();
        self.done.insert(identity, id);
        Ok(id)
    }
}

/// Whether it is a `#show` or a `#project`, which say what a program prints when it is the top layer.
fn selects_output(statement: &Statement) -> bool {
    match &statement.kind {
        StatementKind::Rule(rule) => matches!(rule.head, Head::Show(_) | Head::Steer(Steering::Project(_))),
        other => matches!(other, StatementKind::ShowPredicate(_) | StatementKind::ProjectPredicate(_)),
    }
}
