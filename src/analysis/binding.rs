//! The dl-atoms as the reasoner sees them: which input list each has, and which query.

use std::path::{Path, PathBuf};

use indexmap::{Equivalent, IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::constants::Constants;
use super::entities::Entities;
use super::individuals::Individuals;
use super::ontologies::BaseId;
use crate::program::Program;
use crate::program::source::Span;
pub(crate) use crate::program::tree::Sort;
use crate::program::tree::{Directive, DlAtom, DlInput, Name};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::id;
use owlingo_clingo::Signature;
use owlingo_ontology::axiom::Concept;
use owlingo_ontology::manchester::Expression;
use owlingo_ontology::names::Names;
use owlingo_reasoner::question::{InputId, Predicate, QueryId, Questions, Schema, World};

id! {
    /// A distinct input list. All dl-atoms that have it share one context of the reasoner.
    pub(crate) ListId
}

pub(crate) fn sorts(predicate: &Predicate) -> &'static [Sort] {
    match predicate {
        Predicate::Concept(_) => &[Sort::Individual],
        Predicate::Role(_) | Predicate::NotRole(_) | Predicate::Same | Predicate::Different => &[Sort::Individual; 2],
        Predicate::Data(_) | Predicate::NotData(_) => &[Sort::Individual, Sort::Value],
        Predicate::Inclusion(..) | Predicate::NotInclusion(..) | Predicate::PropertyInclusion(..) => &[],
        Predicate::Inconsistent => &[],
        Predicate::Schema(Schema::Type | Schema::NotType | Schema::DirectType) => &[Sort::Individual, Sort::Class],
        Predicate::Schema(Schema::Subclass | Schema::DirectSubclass) => &[Sort::Class; 2],
        Predicate::Schema(Schema::Subproperty | Schema::DirectSubproperty) => &[Sort::Property; 2],
        Predicate::Schema(Schema::Annotation(_)) => &[Sort::Annotated, Sort::Value],
    }
}

/// `S op p`, with the negation of `-=` and `?=` moved into what is told.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Input {
    pub told: Predicate,
    pub predicate: Signature,
    /// It is told of the tuples for which the predicate is false: `?=`.
    pub of_absent: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct InputList {
    pub base: BaseId,
    /// Each with the place at which its predicate is first named. Indexed by `InputId`.
    pub inputs: Vec<(Input, Span)>,
    /// What `rdf:type` stands for among the inputs. Their ids follow those of the others.
    pub further_inputs: IndexSet<Predicate, FxBuildHasher>,
    /// The inputs may change the hierarchy, so each inclusion is a query: see [`super::schema`].
    pub asks_pairs: bool,
    /// The inputs that deny all pairs at once: see [`super::closures`].
    pub closed: Vec<InputId>,
    /// Indexed by `QueryId`.
    pub queries: IndexSet<Predicate, FxBuildHasher>,
    /// The first dl-atom with this list.
    pub span: Span,
}

impl InputList {
    pub fn is_monotonic(&self) -> bool {
        self.inputs.iter().all(|(input, _)| !input.of_absent)
    }

    pub fn told(&self, input: InputId) -> &Predicate {
        match input.index().checked_sub(self.inputs.len()) {
            Some(index) => &self.further_inputs[index],
            None => &self.inputs[input.index()].0.told,
        }
    }

    /// What the reasoner does not know keeps its id, with a stand-in that costs nothing.
    pub fn questions(&self) -> Questions {
        let or = |predicate: &Predicate, stand_in| match predicate {
            Predicate::Schema(_) => stand_in,
            known => known.clone(),
        };
        let inputs = self.inputs.iter().map(|(input, _)| or(&input.told, Predicate::Concept(Concept::THING)));
        Questions {
            inputs: inputs.chain(self.further_inputs.iter().cloned()).collect(),
            queries: self.queries.iter().map(|query| or(query, Predicate::Inconsistent)).collect(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Question {
    pub list: ListId,
    pub query: QueryId,
}

/// An ontology with the names that the program adds to it.
pub(crate) struct Base<'o> {
    pub names: Names<'o>,
    pub individuals: Individuals<'o>,
    pub entities: Entities<'o>,
}

pub(crate) struct Binding<'o> {
    pub bases: Vec<Base<'o>>,
    /// Each ontology that is asked anything has a list without inputs, which tells whether it is consistent.
    pub lists: Vec<InputList>,
    /// How many of the lists the program has without its questions.
    pub lists_of_program: usize,
    pub unique_names: bool,
    pub closed_domain: bool,
    pub warnings: Vec<Diagnostic>,
    /// The names at individual positions that an ontology lacks, each with its first place.
    pub newcomers: IndexMap<(BaseId, &'static str), Span, FxBuildHasher>,
    pub constants: Constants,
    pub(super) questions: IndexMap<Brackets, Question, FxBuildHasher>,
}

/// All of a dl-atom that decides its question.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Brackets {
    ontology: Option<PathBuf>,
    inputs: Vec<DlInput>,
    query: Name,
    arity: usize,
}

/// Hashes as [`Brackets`] does.
#[derive(Hash)]
pub(super) struct BracketsOf<'a> {
    ontology: Option<&'a Path>,
    inputs: &'a [DlInput],
    query: &'a Name,
    arity: usize,
}

impl<'a> BracketsOf<'a> {
    pub fn new(atom: &'a DlAtom) -> Self {
        let ontology = atom.ontology.as_ref().map(|name| name.path.as_path());
        Self { ontology, inputs: &atom.inputs, query: &atom.query, arity: atom.arguments[0].len() }
    }

    pub fn owned(&self) -> Brackets {
        let Self { ontology, inputs, query, arity } = *self;
        Brackets { ontology: ontology.map(Path::to_owned), inputs: inputs.to_vec(), query: query.clone(), arity }
    }
}

impl Equivalent<Brackets> for BracketsOf<'_> {
    fn equivalent(&self, key: &Brackets) -> bool {
        (self.ontology, self.inputs, self.query, self.arity)
            == (key.ontology.as_deref(), &key.inputs, &key.query, key.arity)
    }
}

impl Binding<'_> {
    /// Of a dl-atom of the program, or of a copy of one with other terms.
    pub fn question(&self, atom: &DlAtom) -> Question {
        self.questions[&BracketsOf::new(atom)]
    }

    /// A question that the program has, or that [`Self::ask`] has added.
    pub fn find(&self, list: ListId, query: &Predicate) -> Option<Question> {
        Some(Question { list, query: QueryId::new(self.list(list).queries.get_index_of(query)?) })
    }

    pub(super) fn ask(&mut self, list: ListId, query: Predicate) -> Question {
        Question { list, query: QueryId::new(self.lists[list.index()].queries.insert_full(query).0) }
    }

    /// The same query with no inputs, if [`Self::ask_without_inputs`] has added it.
    pub fn without_inputs(&self, question: Question) -> Option<Question> {
        self.find(self.plain_list(question)?, self.query(question))
    }

    pub(super) fn ask_without_inputs(&mut self, question: Question) {
        if let Some(list) = self.plain_list(question) {
            self.ask(list, self.query(question).clone());
        }
    }

    fn plain_list(&self, question: Question) -> Option<ListId> {
        let base = self.list(question.list).base;
        self.lists.iter().position(|list| list.base == base && list.inputs.is_empty()).map(ListId::new)
    }

    pub fn list(&self, id: ListId) -> &InputList {
        &self.lists[id.index()]
    }

    /// The position of a list among those of its ontology.
    pub fn index_in_base(&self, id: ListId) -> usize {
        self.lists[..id.index()].iter().filter(|other| other.base == self.list(id).base).count()
    }

    pub fn query(&self, question: Question) -> &Predicate {
        &self.list(question.list).queries[question.query.index()]
    }

    /// Whether some dl-atom has classes or properties among its terms, or in its inputs.
    pub fn has_schema(&self) -> bool {
        let told = self.lists.iter().flat_map(|list| &list.inputs).map(|(input, _)| &input.told);
        told.chain(self.lists.iter().flat_map(|list| &list.queries)).any(|it| matches!(it, Predicate::Schema(_)))
    }

    pub fn world(&self, base: BaseId) -> World {
        let individuals = self.bases[base.index()].individuals.named_end();
        World { unique_names: self.unique_names, closed_domain: self.closed_domain, individuals }
    }
}

/// The names of an ontology with those of the program's `#prefix`, `#class` and `#role`.
pub(crate) fn declared_names<'o>(program: &Program, mut names: Names<'o>) -> Names<'o> {
    for (_, directive) in program.directives() {
        if let Directive::Prefix { name, iri } = directive {
            names.declare_prefix(name, iri);
        }
    }
    for (_, directive) in program.directives() {
        if let Directive::Classes(declared) | Directive::Roles(declared) = directive {
            for name in declared {
                match directive {
                    Directive::Classes(_) => _ = names.declare_class(name),
                    _ => names.declare_property(name),
                }
            }
        }
    }
    names
}

pub(crate) fn predicate(expression: Expression, negate: bool) -> Predicate {
    match expression {
        Expression::Concept(concept) => Predicate::Concept(if negate { concept.complement() } else { concept }),
        Expression::Role { role, negated } if negated == negate => Predicate::Role(role),
        Expression::Role { role, .. } => Predicate::NotRole(role),
        Expression::Data { property, negated } if negated == negate => Predicate::Data(property),
        Expression::Data { property, .. } => Predicate::NotData(property),
        Expression::Same { negated } if negated == negate => Predicate::Same,
        Expression::Same { .. } => Predicate::Different,
        Expression::Inclusion { sub, sup, negated } if negated == negate => Predicate::Inclusion(sub, sup),
        Expression::Inclusion { sub, sup, .. } => Predicate::NotInclusion(sub, sup),
        Expression::PropertyInclusion { sub, sup } => Predicate::PropertyInclusion(sub, sup),
    }
}
