//! Makes one program of the layers, in which nothing feeds back.
//!
//! A predicate has a new version in each layer that derives it or joins several lower versions of it; a rule
//! copies each of those up. The version that the top layer sees keeps the name, so a predicate that only one
//! layer derives costs nothing. By the splitting theorem, the answer sets are those of the layers in turn.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::{Layer, LayerId, Predicates};
use crate::dialects::helpers::Helpers;
use crate::dialects::statements::{self, atoms, pattern, predicates};
use crate::options::Options;
use crate::program::Program;
use crate::program::source::{Rewrite, Sources, Span};
use crate::program::tree::{Rule, Statement, StatementKind};
use owlingo_base::error::Result;
use owlingo_clingo::Signature;

/// By name, the layer whose version is seen. All arities go together, and `-p` goes with `p`.
type Versions = BTreeMap<String, LayerId>;

struct Naming<'a> {
    helpers: &'a Helpers,
    /// By layer.
    versions: Vec<Versions>,
}

impl Naming<'_> {
    fn new<'a>(sources: &Sources, layers: &[Layer], helpers: &'a Helpers) -> Naming<'a> {
        let mut versions: Vec<Versions> = Vec::new();
        for (index, layer) in layers.iter().enumerate() {
            let (own, mut seen) = (LayerId::new(index), Versions::new());
            for (name, &version) in layer.lower.iter().flat_map(|(lower, _)| &versions[lower.index()]) {
                let known = seen.entry(name.clone()).or_insert(version);
                *known = if *known == version { version } else { own };
            }
            seen.extend(layer.derived(sources).into_iter().map(|predicate| (predicate.name, own)));
            versions.push(seen);
        }
        Naming { helpers, versions }
    }

    fn version(&self, layer: LayerId, name: &str) -> Option<LayerId> {
        self.versions[layer.index()].get(name).copied()
    }

    /// What a layer must call a predicate, unless that is its name.
    fn alias(&self, layer: LayerId, name: &str) -> Option<String> {
        let version = self.version(layer, name);
        (version != self.version(LayerId::new(self.versions.len() - 1), name))
            .then(|| self.helpers.name(format_args!("layer{}_{name}", version.unwrap_or(layer).index() + 1)))
    }

    fn predicate(&self, layer: LayerId, predicate: &Signature) -> Signature {
        Signature { name: self.alias(layer, &predicate.name).unwrap_or_else(|| predicate.name.clone()), ..*predicate }
    }
}

pub(in crate::dialects) fn merge(
    program: &mut Program,
    layers: Vec<Layer>,
    helpers: &Helpers,
    options: &mut Options,
) -> Result<()> {
    let naming = Naming::new(&program.sources, &layers, helpers);
    let (mut merged, mut visible, mut hides_choice) = (Layer::default(), Vec::<Predicates>::new(), false);
    let mut has_choice = Vec::new();
    for (index, mut layer) in layers.into_iter().enumerate() {
        options.cancel.poll()?;
        let (id, mut text) = (LayerId::new(index), Rewrite::default());
        let mut own = layer.derived(&program.sources);
        has_choice.push(
            layer.lower.iter().any(|(lower, _)| has_choice[lower.index()])
                || super::check_stratified(program, &layer.statements).is_err(),
        );
        hides_choice |= has_choice[index] && own.iter().any(|predicate| naming.alias(id, &predicate.name).is_some());
        for &(lower, cause) in &layer.lower {
            for predicate in &visible[lower.index()] {
                own.insert(predicate.clone());
                let [above, below] = [id, lower].map(|layer| pattern(&naming.predicate(layer, predicate), None));
                if above != below {
                    text.write(cause, format_args!("{above} :- {below}.\n"));
                }
            }
        }
        visible.push(own);
        rename(program, &mut layer, &|name| naming.alias(id, name), &mut text)?;
        layer.change(program, |program| statements::add(program, text))?;
        merged.absorb(layer);
    }
    merged.swap(program);
    // Two answer sets of a lower layer may give one of the top layer.
    let projects = options.clingo_arguments.iter().any(|argument| argument.starts_with("--project"));
    if hides_choice && !projects && options.consequences.is_none() {
        let mut text = Rewrite::default();
        for predicate in visible.last().into_iter().flatten().filter(|predicate| !program.is_hidden(predicate)) {
            text.push(format_args!("#project {predicate}. #defined {predicate}.\n"));
        }
        options.clingo_arguments.push("--project".to_owned());
        statements::add(program, text)?;
    }
    Ok(())
}

/// Gives the layer's predicates their aliases, and declares those in `declarations`, since some are never derived.
fn rename(
    program: &mut Program,
    layer: &mut Layer,
    alias: &dyn Fn(&str) -> Option<String>,
    declarations: &mut Rewrite,
) -> Result<()> {
    let sources = &program.sources;
    let used = layer.rules().flat_map(atoms).flat_map(|atom| predicates(sources, atom));
    let mut aliased: BTreeSet<_> =
        used.filter_map(|predicate| Some(Signature { name: alias(&predicate.name)?, ..predicate })).collect();
    for input in layer.rules().flat_map(Rule::dl_atoms).flat_map(|atom| &atom.inputs) {
        let names = alias(sources.text(input.predicate)).into_iter().cartesian_product([1, 2]);
        aliased.extend(names.map(|(name, arity)| Signature { name, arity, negated: input.negated }));
    }
    aliased.iter().for_each(|predicate| declarations.push(format_args!("#defined {predicate}.\n")));
    let facts = layer.fact_predicates.len();
    layer.fact_predicates.retain(|predicate| alias(&predicate.name).is_none());
    let renames_facts = layer.fact_predicates.len() < facts;
    let is_touched = |sources: &Sources, statement: &Statement| match &statement.kind {
        StatementKind::Rule(rule) => names(rule).any(|name| alias(sources.text(name)).is_some()),
        _ => renames_facts,
    };
    layer.change(program, |program| {
        statements::edit(program, is_touched, |sources, rule, edits| {
            for name in names(rule) {
                alias(sources.text(name)).into_iter().for_each(|alias| edits.replace_by_text(name, alias));
            }
        })
    })
}

/// Each place at which a rule names a predicate.
fn names(rule: &Rule) -> impl Iterator<Item = Span> {
    let inputs = rule.dl_atoms().flat_map(|atom| &atom.inputs).map(|input| input.predicate);
    atoms(rule).map(|atom| atom.name).chain(inputs)
}
