//! Reads the user's names against the ontology, and spells them so that a dl-atom reads them back.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::binding::{self, Sort, declared_names};
use crate::analysis::individuals::Individuals;
use crate::program::Program;
use crate::program::lexer::is_constant;
use crate::program::source::{Sources, Span};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_clingo::Symbol;
use owlingo_ontology::Ontology;
use owlingo_ontology::axiom::Concept;
use owlingo_ontology::manchester::{Expression, Hint, parse_expression};
use owlingo_ontology::names::{Entity, Names};
use owlingo_ontology::render::{Naming, show};
use owlingo_ontology::vocabulary::{ClassId, DataPropertyId, IndividualId, ObjectPropertyId, local_name};
use owlingo_reasoner::question::Predicate;

/// Words that a class expression may take for its own, in any case.
const KEYWORDS: [&str; 16] = [
    "and",
    "or",
    "not",
    "that",
    "some",
    "only",
    "value",
    "self",
    "min",
    "max",
    "exactly",
    "inverse",
    "sameas",
    "true",
    "false",
    "subclassof",
];

/// A class expression, a property or equality. There is one for each meaning.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Subject {
    /// Neither negated nor inverted, unless inside a class expression.
    pub expression: Expression,
    /// Fit to be an operand.
    pub text: String,
    /// For the names of its helper predicates.
    pub stem: String,
}

impl Subject {
    pub fn predicate(&self, is_true: bool) -> Predicate {
        binding::predicate(self.expression.clone(), !is_true)
    }

    pub fn sorts(&self) -> &'static [Sort] {
        match self.expression {
            Expression::Concept(_) => &[Sort::Individual],
            Expression::Role { .. } | Expression::Same { .. } => &[Sort::Individual; 2],
            Expression::Data { .. } => &[Sort::Individual, Sort::Value],
            Expression::Inclusion { .. } | Expression::PropertyInclusion { .. } => &[],
        }
    }

    /// One for each argument.
    pub fn variables(&self) -> &'static [&'static str] {
        &["X", "Y"][..self.sorts().len()]
    }

    pub fn is_binary(&self) -> bool {
        self.sorts().len() == 2
    }

    pub fn is_equality(&self) -> bool {
        matches!(self.expression, Expression::Same { .. })
    }

    pub fn entity(&self) -> Option<Entity> {
        entity(&self.expression)
    }

    /// As a query.
    pub fn signed(&self, is_true: bool) -> String {
        if is_true { self.text.clone() } else { format!("not {}", self.text) }
    }
}

fn entity(expression: &Expression) -> Option<Entity> {
    match expression {
        Expression::Concept(Concept::Class(class)) => Some(Entity::Class(*class)),
        Expression::Role { role, .. } => Some(Entity::ObjectProperty(role.property)),
        Expression::Data { property, .. } => Some(Entity::DataProperty(*property)),
        Expression::Concept(_)
        | Expression::Same { .. }
        | Expression::Inclusion { .. }
        | Expression::PropertyInclusion { .. } => None,
    }
}

fn expression(entity: Entity) -> Expression {
    match entity {
        Entity::Class(class) => Expression::Concept(Concept::Class(class)),
        Entity::ObjectProperty(property) => Expression::Role { role: property.into(), negated: false },
        Entity::DataProperty(property) => Expression::Data { property, negated: false },
    }
}

/// A subject as the user wrote it.
#[derive(Clone, Debug)]
pub(super) struct Reading {
    pub subject: Rc<Subject>,
    pub is_true: bool,
    pub is_inverted: bool,
}

impl Reading {
    /// Puts the arguments in the order of the subject.
    pub fn order<T>(&self, mut arguments: Vec<T>) -> Vec<T> {
        if self.is_inverted {
            arguments.reverse();
        }
        arguments
    }
}

pub(super) struct Lexicon<'a> {
    pub names: Names<'a>,
    sources: &'a Sources,
    individuals: Individuals<'a>,
    /// The names of the individuals that the ontology lacks, in the order of their ids.
    newcomers: Vec<String>,
    subjects: FxHashMap<Expression, Rc<Subject>>,
    stems: FxHashSet<String>,
}

impl<'a> Lexicon<'a> {
    pub fn new(program: &'a Program, ontology: &'a Ontology, closed_domain: bool) -> Self {
        let names = declared_names(program, Names::new(ontology));
        Self {
            individuals: Individuals::new(names.clone(), closed_domain),
            names,
            sources: &program.sources,
            newcomers: Vec::new(),
            subjects: FxHashMap::default(),
            stems: FxHashSet::default(),
        }
    }

    /// All classes and properties but the built-in ones.
    pub fn entities(&self) -> impl Iterator<Item = Entity> + use<> {
        let classes = (2..self.names.class_count()).map(ClassId::new).map(Entity::Class);
        let roles = (2..self.names.object_property_count()).map(ObjectPropertyId::new).map(Entity::ObjectProperty);
        let data = (2..self.names.data_property_count()).map(DataPropertyId::new).map(Entity::DataProperty);
        classes.chain(roles).chain(data)
    }

    pub fn individual_count(&self) -> usize {
        self.names.ontology().vocabulary.individuals.len() + self.newcomers.len()
    }

    /// The individual with this name, new if there is none. Errors point at `span`.
    pub fn individual(&mut self, name: &str, span: Span) -> Result<IndividualId> {
        let known = self.names.ontology().vocabulary.individuals.len();
        let found = resolve(&mut self.individuals, &mut self.newcomers, known, name);
        Ok(found.map_err(|message| self.sources.error(span, message))?)
    }

    /// Reads a name or an expression. `arity` settles a name that is both a class and a property.
    pub fn read(&mut self, span: Span, arity: Option<usize>) -> Result<Reading> {
        let (sources, text) = (self.sources, self.sources.text(span));
        let fits = |entity| arity.is_none_or(|arity| matches!(entity, Entity::Class(_)) == (arity == 1));
        // A name alone may hold characters that would end it inside an expression.
        let written = match self.names.find_among(text.trim(), &fits) {
            Ok(Some(entity)) => expression(entity),
            _ => self.parse(span, arity)?,
        };
        let (plain, negated, is_inverted) = match written {
            Expression::Concept(Concept::Not(inner)) => (Expression::Concept(*inner), true, false),
            Expression::Concept(_) => (written, false, false),
            Expression::Role { role, negated } => {
                (expression(Entity::ObjectProperty(role.property)), negated, role.inverted)
            }
            Expression::Data { property, negated } => (expression(Entity::DataProperty(property)), negated, false),
            Expression::Same { negated } => (Expression::Same { negated: false }, negated, false),
            Expression::Inclusion { .. } | Expression::PropertyInclusion { .. } => {
                return Err(sources
                    .error(span, "expected a class expression or a property, found an inclusion")
                    .into());
            }
        };
        Ok(Reading { subject: self.subject(plain), is_true: !negated, is_inverted })
    }

    /// Reads a class or a property.
    pub fn name(&mut self, span: Span) -> Result<Rc<Subject>> {
        let fault = self.sources.error(span, "expected the name of a class or a property");
        if span.bytes().is_empty() {
            return Err(fault.into());
        }
        let Reading { subject, is_true, is_inverted } = self.read(span, None)?;
        if is_true && !is_inverted && subject.entity().is_some() { Ok(subject) } else { Err(fault.into()) }
    }

    pub fn of_entity(&mut self, entity: Entity) -> Rc<Subject> {
        self.subject(expression(entity))
    }

    pub fn subject(&mut self, expression: Expression) -> Rc<Subject> {
        if let Some(known) = self.subjects.get(&expression) {
            return known.clone();
        }
        let text = match (entity(&expression), &expression) {
            (Some(entity), _) => self.entity(entity).into_owned(),
            (None, Expression::Concept(concept)) => format!("({})", show(self, concept)),
            (None, _) => "SameAs".to_owned(),
        };
        let words = if text.starts_with('<') { local_name(&text) } else { &text };
        let words = words.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        let base = words.take(6).collect::<Vec<_>>().join("_");
        let mut stems = std::iter::once(base.clone()).chain((2..).map(|number| format!("{base}_{number}")));
        let stem = stems.find(|stem| self.stems.insert(stem.clone())).unwrap_or_default();
        self.subjects.entry(expression.clone()).or_insert(Rc::new(Subject { expression, text, stem })).clone()
    }

    fn parse(&mut self, span: Span, arity: Option<usize>) -> Result<Expression> {
        let Self { names, sources, individuals, newcomers, .. } = self;
        let (text, known) = (sources.text(span), names.ontology().vocabulary.individuals.len());
        let mut individual = |name: &str| {
            let may_be_new = is_constant(name) || name.contains(':') || text.contains(&format!("\"{name}\""));
            if individuals.find(name)?.is_some() || may_be_new {
                return resolve(individuals, newcomers, known, name);
            }
            let nearest = individuals.names.nearest_individual(name);
            let hint = nearest.map(|nearest| format!("; did you mean `{nearest}`?")).unwrap_or_default();
            Err(format!("unknown individual `{name}`{hint}"))
        };
        parse_expression(text, names, &mut individual, Hint { arity, ..Hint::default() }).map_err(|error| {
            error.notes.into_iter().fold(sources.error(span.part(error.range), error.message), Diagnostic::note).into()
        })
    }
}

fn resolve(
    individuals: &mut Individuals<'_>,
    newcomers: &mut Vec<String>,
    known: usize,
    name: &str,
) -> Result<IndividualId, String> {
    let found = individuals.resolve(Symbol::string(name).map_err(|error| error.to_string())?)?;
    let found = found.ok_or_else(|| format!("`{name}` is no individual of the ontology, whose domain is closed"))?;
    if found.index() == known + newcomers.len() {
        newcomers.push(name.to_owned());
    }
    Ok(found)
}

fn is_plain(word: &str) -> bool {
    word.starts_with(|letter: char| letter.is_alphabetic() || letter == ':')
        && word.chars().all(|letter| letter.is_alphanumeric() || "_-:".contains(letter))
        && !KEYWORDS.iter().any(|keyword| word.eq_ignore_ascii_case(keyword))
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

fn in_full(iri: &str) -> String {
    let bracketed = format!("<{iri}>");
    let is_odd = iri.contains(|letter: char| letter.is_whitespace() || "<>\"".contains(letter));
    if is_odd { quoted(&bracketed) } else { bracketed }
}

impl Naming for Lexicon<'_> {
    fn entity(&self, entity: Entity) -> Cow<'_, str> {
        let short = self.names.entity_spelling(entity);
        if is_plain(&short) || short.starts_with('\'') { short } else { in_full(self.names.entity_iri(entity)).into() }
    }

    fn individual(&self, individual: IndividualId) -> Cow<'_, str> {
        let known = &self.names.ontology().vocabulary.individuals;
        if let Some(name) = individual.index().checked_sub(known.len()).map(|index| &self.newcomers[index]) {
            return if is_plain(name) && is_constant(name) { name.into() } else { quoted(name).into() };
        }
        let short = self.names.shortest_spelling(individual);
        if is_plain(&short) { short } else { in_full(known.get(individual.index())).into() }
    }
}
