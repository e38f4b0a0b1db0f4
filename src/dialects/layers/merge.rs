//! Makes one program of the layers, in which nothing feeds back.
//!
//! A predicate has a new version in each layer that derives it or joins several lower versions of it; a rule
//! copies each of those up. The version that the top layer sees keeps the name, so a predicate that only one
//! layer derives costs nothing. By the splitting theorem, the answer sets are those of the layers in turn.

use std::collections::BTreeMap;

use super::{Layer, LayerId, Predicates};
use crate::dialects::helpers::Helpers;

use crate::options::Options;
use crate::program::Program;
use crate::program::edit::NodeMut;
use crate::program::roles::{Quotation, Role};
use crate::program::source::Span;
use crate::program::tree::{Atom, DlInput, Literal, LiteralKind, Name, Rule, StatementKind};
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
    fn new<'a>(layers: &[Layer], helpers: &'a Helpers) -> Naming<'a> {
        let mut versions: Vec<Versions> = Vec::new();
        for (index, layer) in layers.iter().enumerate() {
            let (own, mut seen) = (LayerId::new(index), Versions::new());
            for (name, &version) in layer.lower.iter().flat_map(|(lower, _)| &versions[lower.index()]) {
                let known = seen.entry(name.clone()).or_insert(version);
                *known = if *known == version { version } else { own };
            }
            seen.extend(layer.derived().into_iter().map(|predicate| (predicate.name, own)));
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
    let naming = Naming::new(&layers, helpers);
    let (mut merged, mut visible, mut hides_choice) = (Layer::default(), Vec::<Predicates>::new(), false);
    let mut has_choice = Vec::new();
    for (index, mut layer) in layers.into_iter().enumerate() {
        options.cancel.poll()?;
        let (id, mut copies) = (LayerId::new(index), Vec::new());
        let mut own = layer.derived();
        has_choice.push(
            layer.lower.iter().any(|(lower, _)| has_choice[lower.index()])
                || super::check_stratified(program, &layer.statements).is_err(),
        );
        hides_choice |= has_choice[index] && own.iter().any(|predicate| naming.alias(id, &predicate.name).is_some());
        for &(lower, cause) in &layer.lower {
            for predicate in &visible[lower.index()] {
                own.insert(predicate.clone());
                let [above, below] = [id, lower].map(|layer| naming.predicate(layer, predicate));
                if above != below {
                    let [head, body] = [above, below].map(|predicate| Atom::pattern(cause.generated(), &predicate));
                    copies.push((cause, Rule::normal(head, vec![body.into()])));
                }
            }
        }
        for predicate in &own {
            let role = |alias| (alias, lower_role(&predicate.name));
            program.roles.extend(naming.alias(id, &predicate.name).filter(|_| !helpers.has(predicate)).map(role));
        }
        visible.push(own);
        layer.change(program, |program| {
            rename(program, &|name| naming.alias(id, name))?;
            for (cause, copy) in copies {
                program.push_rule(cause, copy);
            }
            Ok(())
        })?;
        merged.absorb(layer);
    }
    merged.swap(program);
    // Two answer sets of a lower layer may give one of the top layer.
    let projects = options.clingo_arguments.iter().any(|argument| argument.starts_with("--project"));
    let is_wanted = hides_choice && !projects && options.consequences.is_none();
    if let Some(cause) = program.statements.last().map(|statement| statement.span).filter(|_| is_wanted) {
        for predicate in visible.pop().into_iter().flatten() {
            if !program.is_hidden(&predicate) {
                program.push(cause, StatementKind::ProjectPredicate(predicate.clone()));
                program.push(cause, StatementKind::Defined(predicate));
            }
        }
        options.clingo_arguments.push("--project".to_owned());
    }
    Ok(())
}

fn lower_role(name: &str) -> Role {
    let phrases = Some(["$atom is true in a lower layer", "$atom is false in a lower layer"]);
    Role { subject: name.to_owned(), phrases, quotation: Quotation::Original }
}

/// Gives the predicates of a layer their aliases, and declares those, since some are never derived.
fn rename(program: &mut Program, alias: &dyn Fn(&str) -> Option<String>) -> Result<()> {
    let mut used: BTreeMap<Signature, Span> = BTreeMap::new();
    for (span, rule) in program.rules() {
        let inputs = rule.dl_atoms().flat_map(|atom| &atom.inputs).flat_map(DlInput::possible_predicates);
        for predicate in rule.atoms().flat_map(Atom::predicates).chain(inputs) {
            used.entry(predicate).or_insert(span);
        }
    }
    for (predicate, cause) in used {
        let Some(name) = alias(&predicate.name) else { continue };
        if !program.is_hidden(&predicate) {
            program.roles.insert(name.clone(), lower_role(&predicate.name));
        }
        program.push(cause, StatementKind::Defined(Signature { name, ..predicate }));
    }
    let edit = |rule: &mut Rule| {
        let mut is_changed = false;
        for name in names(rule) {
            if let Some(alias) = alias(name) {
                name.text = alias.into();
                is_changed = true;
            }
        }
        Ok(is_changed)
    };
    if program.fact_predicates.iter().any(|predicate| alias(&predicate.name).is_some()) {
        program.edit_facts(edit)?;
    }
    program.edit_rules(edit)
}

/// Each place at which a rule names a predicate.
fn names(rule: &mut Rule) -> Vec<&mut Name> {
    let mut names = Vec::new();
    for node in rule.nodes_mut() {
        match node {
            NodeMut::Atom(atom) | NodeMut::Literal(Literal { kind: LiteralKind::Atom(atom), .. }) => {
                names.push(&mut atom.name)
            }
            NodeMut::Literal(Literal { kind: LiteralKind::Dl(atom), .. }) => {
                names.extend(atom.inputs.iter_mut().map(|input| &mut input.predicate));
            }
            NodeMut::Literal(_) | NodeMut::Term(_) => {}
        }
    }
    names
}
