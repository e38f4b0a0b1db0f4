//! The predicate for each class and property, and the term for each individual: one for each IRI, in all layers.

use std::borrow::Cow;
use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::mentions::Mentions;
use super::{RuleBase, equality};
use crate::analysis::binding::Sort;
use crate::dialects::layers::Layer;
use crate::options::Options;
use crate::program::lexer::{is_constant, unquote};
use crate::program::source::Sources;
use crate::program::tree::Directive;
use crate::report::Listener;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_clingo::{Signature, Symbol};
use owlingo_ontology::Ontology;
use owlingo_ontology::names::Names;
use owlingo_ontology::vocabulary::{Entity, IndividualId, Interner, local_name};

/// The sorts of a class, an object property and a data property.
const SORTS: [&[Sort]; 3] = [&[Sort::Individual], &[Sort::Individual; 2], &[Sort::Individual, Sort::Value]];
/// How many of each kind are built in.
const BUILT_IN: usize = 2;
/// More warnings about spellings would only bury the others.
const WARNINGS: usize = 5;

pub(super) struct Spelling {
    /// By layer, kind and id.
    predicates: Vec<[Vec<String>; 3]>,
    /// By layer and id.
    individuals: Vec<Vec<Box<str>>>,
    /// The names that the program must write differently, since they are further spellings of an individual.
    pub replacements: FxHashMap<String, String>,
}

fn entities(ontology: &Ontology) -> [&Interner; 3] {
    let vocabulary = &ontology.vocabulary;
    [&vocabulary.classes, &vocabulary.object_properties, &vocabulary.data_properties]
}

/// The prefixes of all layers, and the default namespace of the highest that has one.
fn namespaces(layers: &[Layer], bases: &[RuleBase]) -> Ontology {
    let mut merged = Ontology::default();
    for base in bases.iter().rev() {
        merged.prefixes.append(&base.ontology.prefixes);
        merged.default_namespace = merged.default_namespace.or_else(|| base.ontology.default_namespace.clone());
    }
    declared_prefixes(layers).for_each(|(name, iri)| merged.prefixes.declare(name, iri));
    merged
}

fn declared_prefixes(layers: &[Layer]) -> impl Iterator<Item = (&str, &str)> {
    layers.iter().flat_map(Layer::directives).filter_map(|(_, directive)| match directive {
        Directive::Prefix { name, iri } => Some((name.as_str(), iri.as_str())),
        _ => None,
    })
}

/// `hasPart` stays, `Person` becomes `person`, and what clingo does not allow in a name is spelled around.
fn predicate_name(name: &str) -> String {
    let mut spelled = String::new();
    for letter in name.chars() {
        match letter {
            _ if letter.is_ascii_alphanumeric() && spelled.is_empty() => spelled.push(letter.to_ascii_lowercase()),
            _ if letter.is_ascii_alphanumeric() => spelled.push(letter),
            _ if letter.is_ascii() => spelled.push('_'),
            _ => spelled.push_str(&format!("u{:04x}", u32::from(letter))),
        }
    }
    if is_constant(&spelled) && !spelled.starts_with('_') { spelled } else { format!("x{spelled}") }
}

impl Spelling {
    /// Names the predicates. Of several that would be one, that of the default namespace keeps the name, and the
    /// others get their prefix before it.
    pub fn new(layers: &[Layer], bases: &[RuleBase]) -> Result<Self> {
        let merged = namespaces(layers, bases);
        let mut rivals: BTreeMap<Signature, Vec<&str>> = BTreeMap::new();
        for (kind, iris) in bases.iter().flat_map(|base| entities(&base.ontology).into_iter().enumerate()) {
            for iri in iris.iter().skip(BUILT_IN) {
                let known =
                    rivals.entry(Signature::new(predicate_name(local_name(iri)), SORTS[kind].len())).or_default();
                known.extend((!known.contains(&iri)).then_some(iri));
            }
        }
        let is_home = |iri: &str| iri.strip_suffix(local_name(iri)) == merged.default_namespace.as_deref();
        let (mut names, mut owners) = (FxHashMap::default(), FxHashMap::default());
        owners.insert(equality(), "http://www.w3.org/2002/07/owl#sameAs");
        for (predicate, iris) in &rivals {
            for &iri in iris {
                let keeps_name = *predicate != equality() && (iris.len() == 1 || is_home(iri));
                let prefixed = || merged.prefixes.abbreviations(iri).into_iter().find(|name| !name.starts_with(':'));
                let name =
                    (!keeps_name).then(prefixed).flatten().map_or(predicate.name.clone(), |it| predicate_name(&it));
                let named = Signature::new(&name, predicate.arity);
                if let Some(other) = owners.insert(named.clone(), iri) {
                    let error = Diagnostic::new(format!(
                        "`#rules` would make one predicate `{named}` of <{other}> and <{iri}>"
                    ));
                    return Err(error
                        .note("rename one, or give its namespace a prefix with `#prefix name: <iri>.`")
                        .into());
                }
                names.insert((iri, predicate.arity), name);
            }
        }
        let of_base = |base: &RuleBase| {
            let entities = entities(&base.ontology);
            std::array::from_fn(|kind| {
                entities[kind]
                    .iter()
                    .map(|iri| names.get(&(iri, SORTS[kind].len())).cloned().unwrap_or_default())
                    .collect()
            })
        };
        Ok(Self {
            predicates: bases.iter().map(of_base).collect(),
            individuals: Vec::new(),
            replacements: FxHashMap::default(),
        })
    }

    /// Spells the individuals as the program does, and the others as briefly as can be.
    pub fn follow(
        &mut self,
        sources: &Sources,
        layers: &[Layer],
        bases: &[RuleBase],
        mentions: &Mentions,
        options: &Options,
        listener: &mut dyn Listener,
    ) -> Result<()> {
        let whole = if let [base] = bases { Cow::Borrowed(&base.ontology) } else { Cow::Owned(union(layers, bases)) };
        let (mut names, iris) = (Names::new(&whole), &whole.vocabulary.individuals);
        declared_prefixes(layers).for_each(|(name, iri)| names.declare_prefix(name, iri));
        let as_iri = |individual: IndividualId| Symbol::string(&format!("<{}>", iris.get(individual.index())));
        let mut chosen: FxHashMap<IndividualId, &str> = FxHashMap::default();
        let placed = mentions.placed.iter().map(|(text, &span)| (text, Some(span)));
        let written = placed.chain(mentions.elsewhere.iter().map(|text| (text, None)));
        for (text, span) in written.filter(|(text, _)| !mentions.constants.contains(*text)) {
            let found = names.find_individual(&if text.starts_with('"') { unquote(text) } else { text.clone() });
            let individual = match (found, span) {
                (Ok(Some(individual)), _) => individual,
                (Err(ambiguity), Some(span)) => return Err(sources.error(span, ambiguity).into()),
                (Ok(None) | Err(_), _) => continue,
            };
            let first = *chosen.entry(individual).or_insert(text);
            if options.iris {
                self.replacements.insert(text.clone(), as_iri(individual)?.to_string());
            } else if let Some(span) = span.filter(|_| first != text) {
                if self.replacements.len() < WARNINGS {
                    let warning =
                        sources.error(span, format!("`{first}` and `{text}` are two spellings of one individual"));
                    listener.warning(warning.note(format!("answers have `{first}` for both")));
                }
                self.replacements.insert(text.clone(), first.to_owned());
            }
        }
        let term = |individual: IndividualId| -> Result<Box<str>> {
            options.cancel.poll()?;
            if options.iris && !whole.vocabulary.is_anonymous(individual) {
                return Ok(as_iri(individual)?.to_string().into());
            }
            if let Some(&text) = chosen.get(&individual) {
                return Ok(text.into());
            }
            let name = names.shortest_spelling(individual);
            let is_plain = is_constant(&name) && !mentions.constants.contains(&*name);
            Ok(if is_plain { name.into() } else { Symbol::string(&name)?.to_string().into() })
        };
        for (layer, base) in bases.iter().enumerate() {
            let own = base.ontology.vocabulary.individuals.iter().enumerate();
            let index = |(index, iri)| if bases.len() == 1 { Some(index) } else { iris.find(&in_layer(iri, layer)) };
            self.individuals.push(own.filter_map(index).map(IndividualId::new).map(&term).try_collect()?);
        }
        Ok(())
    }

    /// The predicates of all layers, with the sorts of their arguments.
    pub fn predicates(&self) -> impl Iterator<Item = (Signature, &'static [Sort])> {
        let kinds = self.predicates.iter().flat_map(|kinds| kinds.iter().zip(SORTS));
        kinds.flat_map(|(names, sorts)| {
            names[BUILT_IN..].iter().map(move |name| (Signature::new(name, sorts.len()), sorts))
        })
    }

    pub fn predicate(&self, layer: usize, entity: Entity) -> &str {
        let [classes, object_properties, data_properties] = &self.predicates[layer];
        match entity {
            Entity::Class(class) => &classes[class.index()],
            Entity::ObjectProperty(property) => &object_properties[property.index()],
            Entity::DataProperty(property) => &data_properties[property.index()],
        }
    }

    pub fn individuals(&self, layer: usize) -> &[Box<str>] {
        &self.individuals[layer]
    }
}

/// The individuals of all layers, without axioms.
fn union(layers: &[Layer], bases: &[RuleBase]) -> Ontology {
    let mut merged = namespaces(layers, bases);
    for (layer, base) in bases.iter().enumerate() {
        base.ontology
            .vocabulary
            .individuals
            .iter()
            .for_each(|iri| _ = merged.vocabulary.individual(&in_layer(iri, layer)));
    }
    merged
}

/// The name of an anonymous individual is unique only within its layer.
fn in_layer(iri: &str, layer: usize) -> Cow<'_, str> {
    if iri.starts_with("_:") { format!("{iri}.{layer}").into() } else { iri.into() }
}
