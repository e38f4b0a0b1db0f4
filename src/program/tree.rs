//! The structure of a program. It holds all that a statement means, so [`super::print`] needs no other text.
//!
//! Each node has a span. It tells where messages point, and is no identity: a copy keeps it, and a node that a
//! dialect adds has the [generated](Span::generated) span of its cause.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Deref, Range};
use std::path::PathBuf;

use smol_str::SmolStr;

use super::source::Span;
pub(crate) use super::term::{Arguments, BinaryOperator, Term, TermKind, UnaryOperator};
use owlingo_clingo::Signature;

/// A word, or an expression in Manchester syntax. Two are equal if their texts are.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub span: Span,
    pub text: SmolStr,
}

impl Name {
    pub fn new(span: Span, text: impl Into<SmolStr>) -> Self {
        Self { span, text: text.into() }
    }

    /// The place of some bytes of the text.
    pub fn part(&self, bytes: Range<usize>) -> Span {
        if self.span.is_generated { self.span } else { self.span.part(bytes) }
    }
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Eq for Name {}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text.hash(state);
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Atom {
    pub span: Span,
    /// Classically.
    pub negated: bool,
    pub name: Name,
    pub arguments: Arguments,
}

impl Atom {
    /// The predicate and the terms of each alternative.
    pub fn alternatives(&self) -> impl Iterator<Item = (Signature, &[Term])> {
        let predicate = |arity| Signature { name: self.name.text.as_str().to_owned(), arity, negated: self.negated };
        self.arguments.iter().map(move |terms| (predicate(terms.len()), &terms[..]))
    }

    pub fn predicates(&self) -> impl Iterator<Item = Signature> {
        self.alternatives().map(|(predicate, _)| predicate)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    /// `+=`
    Add,
    /// `-=`
    Deny,
    /// `?=`
    Constrain,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DlInput {
    /// A class expression or a property, to be read once the ontology is known.
    pub target: Name,
    pub operator: Operator,
    /// Without its classical negation.
    pub predicate: Name,
    pub negated: bool,
}

impl DlInput {
    pub fn span(&self) -> Span {
        self.target.span.to(self.predicate.span)
    }

    /// Only the ontology can tell the arity.
    pub fn possible_predicates(&self) -> [Signature; 2] {
        [1, 2].map(|arity| Signature { name: self.predicate.to_string(), arity, negated: self.negated })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct DlAtom {
    pub span: Span,
    /// The file in `DL("file")[...]`, which is an ontology of its own.
    pub ontology: Option<FileName>,
    pub inputs: Vec<DlInput>,
    pub query: Name,
    pub arguments: Arguments,
}

/// What an argument of a dl-atom, or of an input predicate, stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    Individual,
    /// Also the object of an annotation, even if that is an IRI.
    Value,
    Class,
    Property,
    /// The subject of an annotation, which is of any kind.
    Annotated,
}

/// `&name[inputs](outputs)`, as dlvhex writes it.
#[derive(Clone, Debug)]
pub(crate) struct ExternalAtom {
    pub span: Span,
    pub name: Name,
    pub inputs: Vec<Term>,
    pub outputs: Vec<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Relation {
    pub fn holds(self, ordering: Ordering) -> bool {
        match self {
            Self::Equal => ordering.is_eq(),
            Self::NotEqual => ordering.is_ne(),
            Self::Less => ordering.is_lt(),
            Self::AtMost => ordering.is_le(),
            Self::Greater => ordering.is_gt(),
            Self::AtLeast => ordering.is_ge(),
        }
    }

    /// With its sides exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Greater => Self::Less,
            Self::AtLeast => Self::AtMost,
        }
    }

    pub fn complement(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Greater => Self::AtMost,
            Self::AtLeast => Self::Less,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Literal {
    pub span: Span,
    /// How often `not` stands before it: 0, 1 or 2.
    pub negations: u8,
    pub kind: LiteralKind,
}

#[derive(Clone, Debug)]
pub(crate) enum LiteralKind {
    Boolean(bool),
    Atom(Atom),
    /// A chain such as `1 < X <= N`, with one relation fewer than terms.
    Comparison(Vec<Term>, Vec<Relation>),
    Dl(Box<DlAtom>),
    External(Box<ExternalAtom>),
}

/// `terms : literal : condition`, of which each construct has some parts. It is the scope of local variables.
#[derive(Clone, Debug)]
pub(crate) struct Element {
    pub span: Span,
    pub terms: Vec<Term>,
    pub literal: Option<Literal>,
    /// `None` without a colon.
    pub condition: Option<Vec<Literal>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Count,
    Sum,
    PositiveSum,
    Min,
    Max,
}

/// Reads `value relation term`, on whichever side of the aggregate it stands.
#[derive(Clone, Debug)]
pub(crate) struct Guard {
    pub relation: Relation,
    pub term: Term,
}

#[derive(Clone, Debug)]
pub(crate) struct Aggregate {
    pub span: Span,
    pub negations: u8,
    /// `None` for bare braces, which count literals.
    pub function: Option<Function>,
    /// Two at most.
    pub guards: Vec<Guard>,
    pub elements: Vec<Element>,
}

#[derive(Clone, Debug)]
pub(crate) enum BodyPart {
    Literal(Literal),
    Conditional(Element),
    Aggregate(Aggregate),
    /// Its terms follow a grammar that the program defines, so it stays text.
    Theory(Name),
}

/// Each tuple is the weight, the priority, and the further terms. A priority that is left out is 0.
#[derive(Clone, Debug)]
pub(crate) enum Objective {
    Minimize(Vec<Element>),
    Maximize(Vec<Element>),
    /// `:~ body. [tuple]`
    Weak(Vec<Term>),
}

#[derive(Clone, Debug)]
pub(crate) enum Steering {
    /// With the value, the priority and the modifier.
    Heuristic(Atom, Vec<Term>),
    Project(Atom),
    Edge(Term),
}

#[derive(Clone, Debug)]
pub(crate) enum Head {
    /// A constraint.
    Empty,
    Literal(Literal),
    Disjunction(Vec<Element>),
    /// Also a choice.
    Aggregate(Aggregate),
    Theory(Name),
    /// `#external`, with the value in brackets.
    External(Atom, Option<Term>),
    /// `#show term : body.`
    Show(Term),
    Optimise(Objective),
    Steer(Steering),
}

/// Any statement that has variables to ground.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub head: Head,
    pub body: Vec<BodyPart>,
}

#[derive(Clone, Debug)]
pub(crate) struct FileName {
    pub span: Span,
    /// Joined to the folder of the program that names it.
    pub path: PathBuf,
}

/// A statement that clingo does not know.
#[derive(Clone, Debug)]
pub(crate) enum Directive {
    Ontology(FileName),
    /// Also dlvhex's `#namespace`.
    Prefix {
        name: String,
        iri: String,
    },
    Classes(Vec<Name>),
    Roles(Vec<Name>),
    UniqueNames,
    ClosedDomain,
    /// Asks for the well-supported semantics, as a lowered program with shared predicates does.
    WellSupported,
    Share {
        predicate: Signature,
        target: Name,
    },
    Rules(FileName),
    Layer(FileName),
    /// Loading puts its facts in its place.
    Table(Box<TableDeclaration>),
    Export(Vec<DlInput>),
}

#[derive(Clone, Debug)]
pub(crate) struct TableDeclaration {
    pub predicate: Name,
    /// The arguments that hold the number of the row. The others are the request's columns.
    pub row_positions: Vec<usize>,
    pub file: FileName,
    pub request: owlingo_tables::Request,
}

/// `#const name = value. [precedence]`
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub name: Name,
    pub value: Term,
    pub precedence: Option<Name>,
}

#[derive(Clone, Debug)]
pub(crate) enum StatementKind {
    /// A run of ground facts, kept as text only: see [`super::Program::for_each_fact`].
    Facts,
    Rule(Box<Rule>),
    /// `#show p/1.`, or `#show.`
    ShowPredicate(Option<Signature>),
    /// `#project p/1.`
    ProjectPredicate(Signature),
    Defined(Signature),
    Constant(Box<Definition>),
    Include(FileName),
    /// `#program`. Only the base part is ever grounded, so the rules of the others are left out.
    Part {
        is_base: bool,
    },
    /// `#theory`, which only clingo reads, and which stays text.
    Theory,
    Directive(Directive),
}

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub span: Span,
    pub kind: StatementKind,
}
