//! The dl-atoms whose terms are classes and properties, and the ordinary questions that they stand for.
//!
//! `rdf:type` stands for one query, or one input, for each class. Inclusions are read off a taxonomy, unless inputs may
//! change them. That takes a nominal or a closed domain, and then each pair is a query.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::binding::{Base, Binding, InputList, Question, Sort, sorts};
use super::constants;
use super::entities::{Entities, as_property, without_universal};
use super::ontologies::BaseId;
use crate::program::Program;
use crate::program::tree::{DlAtom, Name, Term};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Error, Result};
use owlingo_clingo::Symbol;
use owlingo_ontology::axiom::Concept;
use owlingo_ontology::iri::{RDF, RDFS};
use owlingo_ontology::names::Names;
use owlingo_ontology::vocabulary::Entity;
use owlingo_reasoner::question::{InputId, Predicate, QueryId, Schema};
use owlingo_reasoner::taxonomy::is_independent_of_assertions;

/// So many inclusions may be asked one by one, under the inputs of one dl-atom.
const PAIRS: usize = 100_000;

/// What the text between the brackets asks or tells, if it is one of these dl-atoms.
pub(crate) fn read(text: &Name, names: &Names<'_>) -> Result<Option<Schema>, Diagnostic> {
    let (modifier, name) = match text.trim().split_once(char::is_whitespace) {
        Some((word @ ("direct" | "not"), name)) => (word, name.trim()),
        _ => text.trim().strip_prefix('-').map_or(("", text.trim()), |name| ("not", name)),
    };
    let name = name.strip_prefix('"').and_then(|name| name.strip_suffix('"')).unwrap_or(name);
    let iri = names.expand(name).unwrap_or_else(|| name.to_owned());
    Ok(Some(match (modifier, iri.strip_prefix(RDF), iri.strip_prefix(RDFS)) {
        ("", Some("type"), _) => Schema::Type,
        ("not", Some("type"), _) => Schema::NotType,
        ("direct", Some("type"), _) => Schema::DirectType,
        ("", _, Some("subClassOf")) => Schema::Subclass,
        ("direct", _, Some("subClassOf")) => Schema::DirectSubclass,
        ("", _, Some("subPropertyOf")) => Schema::Subproperty,
        ("direct", _, Some("subPropertyOf")) => Schema::DirectSubproperty,
        ("not", _, Some("subClassOf" | "subPropertyOf")) => {
            let fault = Diagnostic::new(format!("`{name}` cannot be negated inside the brackets"));
            return Err(fault.note("`not DL[...]` says that an inclusion is not entailed"));
        }
        // The parser of class expressions says best why a name is ambiguous.
        ("", ..) if names.find_among(name, &|_| true).is_ok() => {
            return Ok(names.find_annotation_property(name)?.map(Schema::Annotation));
        }
        _ => return Ok(None),
    }))
}

/// Only `rdf:type` has a negation.
pub(crate) fn signed(schema: Schema, negate: bool) -> Schema {
    match schema {
        Schema::Type if negate => Schema::NotType,
        Schema::NotType if negate => Schema::Type,
        other => other,
    }
}

/// What `rdf:type` and its negation say of the members of one class.
pub(crate) fn membership(schema: Schema, class: Entity) -> Option<Predicate> {
    let Entity::Class(class) = class else { return None };
    let concept = Concept::Class(class);
    Some(Predicate::Concept(if schema == Schema::NotType { concept.complement() } else { concept }))
}

pub(crate) fn inclusion(sub: Entity, sup: Entity) -> Option<Predicate> {
    match (sub, sup) {
        (Entity::Class(sub), Entity::Class(sup)) => {
            Some(Predicate::Inclusion(Concept::Class(sub), Concept::Class(sup)))
        }
        (Entity::ObjectProperty(_), Entity::ObjectProperty(_)) | (Entity::DataProperty(_), Entity::DataProperty(_)) => {
            Some(Predicate::PropertyInclusion(as_property(sub)?, as_property(sup)?))
        }
        _ => None,
    }
}

impl InputList {
    pub fn query_id(&self, query: &Predicate) -> Option<QueryId> {
        self.queries.get_index_of(query).map(QueryId::new)
    }

    /// The reasoner's input for an atom of `rdf:type += p` that has this class.
    pub fn typed_input(
        &self,
        schema: Schema,
        class: Symbol,
        entities: &mut Entities<'_>,
    ) -> Result<InputId, Diagnostic> {
        let told = entities.find(Sort::Class, class)?.and_then(|class| membership(schema, class));
        match told.and_then(|told| self.further_inputs.get_index_of(&told)) {
            Some(index) => Ok(InputId::new(self.inputs.len() + index)),
            None => Err(entities.names.unknown(class.to_string().trim_matches('"'), "class")),
        }
    }
}

/// Adds the inputs and the queries that the program's dl-atoms stand for.
pub(super) fn expand(program: &Program, binding: &mut Binding<'_>) -> Result<()> {
    if !binding.has_schema() {
        return Ok(());
    }
    for index in 0..binding.bases.len() {
        let world = binding.world(BaseId::new(index));
        let Base { names, entities, .. } = &mut binding.bases[index];
        entities.settle(names.clone(), world);
    }
    for InputList { base, inputs, further_inputs, .. } in &mut binding.lists {
        for (input, _) in inputs {
            if let Predicate::Schema(schema) = input.told {
                let classes = binding.bases[base.index()].entities.all(Sort::Class);
                further_inputs.extend(classes.filter_map(|class| membership(schema, class)));
            }
        }
    }
    let mut complete = FxHashSet::default();
    for atom in program.rules().flat_map(|(_, rule)| rule.dl_atoms()) {
        let question = binding.question(atom);
        for question in [question].into_iter().chain(binding.without_inputs(question)) {
            if let Predicate::Schema(schema) = *binding.query(question)
                && !complete.contains(&question)
            {
                let is_open = |term: &Term| term.as_variable().is_some();
                complete.extend(atom.arguments.iter().flatten().all(is_open).then_some(question));
                add_queries(atom, question, schema, binding).map_err(|error| match error {
                    Error::Input(fault) => fault.at(program.sources.place(atom.span)).into(),
                    other => other,
                })?;
            }
        }
    }
    Ok(())
}

fn add_queries(atom: &DlAtom, question: Question, schema: Schema, binding: &mut Binding<'_>) -> Result<()> {
    let queries = match schema {
        Schema::Type | Schema::NotType => {
            candidates(atom, 1, question, binding)?.into_iter().filter_map(|it| membership(schema, it)).collect_vec()
        }
        Schema::DirectType => {
            let classes = binding.bases[binding.list(question.list).base.index()].entities.all(Sort::Class);
            classes.filter_map(|class| membership(schema, class)).collect()
        }
        Schema::Subclass | Schema::Subproperty if may_change_inclusions(binding, binding.list(question.list)) => {
            binding.lists[question.list.index()].asks_pairs = true;
            let (subs, sups) = (candidates(atom, 0, question, binding)?, candidates(atom, 1, question, binding)?);
            if subs.len() * sups.len() > PAIRS {
                let message = "under these inputs, more than 100,000 inclusions would have to be tested one by one";
                let remedy = "with nominals or a closed domain, inputs can change the hierarchy; \
                              leave them out, or name one of the two terms";
                return Err(Diagnostic::new(message).note(remedy).into());
            }
            let pairs = subs.into_iter().map(without_universal).cartesian_product(sups);
            pairs.filter_map(|(sub, sup)| inclusion(sub, without_universal(sup))).collect()
        }
        _ => Vec::new(),
    };
    binding.lists[question.list.index()].queries.extend(queries);
    Ok(())
}

fn may_change_inclusions(binding: &Binding<'_>, list: &InputList) -> bool {
    let ontology = binding.bases[list.base.index()].names.ontology();
    let inputs = list.inputs.iter().map(|(input, _)| &input.told);
    !list.inputs.is_empty() && !is_independent_of_assertions(ontology, binding.world(list.base), inputs)
}

/// What the terms at one position of a dl-atom may name.
fn candidates(atom: &DlAtom, position: usize, question: Question, binding: &mut Binding<'_>) -> Result<Vec<Entity>> {
    let (sort, base) = (sorts(binding.query(question))[position], binding.list(question.list).base);
    let (entities, mut named) = (&mut binding.bases[base.index()].entities, Vec::new());
    // Otherwise grounding may retrieve the whole extension.
    let is_simple =
        atom.arguments.len() == 1 && !atom.arguments[0].iter().flat_map(Term::parts).any(Term::has_anonymous);
    for term in atom.arguments.iter().flat_map(|terms| terms[position].unpooled()) {
        match constants::symbol(term, &binding.constants)?.filter(|_| is_simple) {
            Some(symbol) => named.extend(entities.find(sort, symbol)?),
            None => return Ok(entities.all(sort).collect()),
        }
    }
    Ok(named)
}
