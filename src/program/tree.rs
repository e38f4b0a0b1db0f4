//! The structure of a program. Names are spans, since clingo is handed the text itself.

use std::path::PathBuf;

use super::source::{Sources, Span};
use owlingo_clingo::Signature;

#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub span: Span,
    pub kind: TermKind,
}

#[derive(Clone, Debug)]
pub(crate) enum TermKind {
    Constant,
    String,
    /// Also `#inf` and `#sup`.
    Number,
    Variable,
    Anonymous,
    Function {
        name: Span,
        arguments: Arguments,
    },
    Tuple(Vec<Term>),
    /// `(a; b)`, or a term in parentheses.
    Pool(Vec<Term>),
    Minus(Box<Term>),
    /// Arithmetic or an interval. Clingo can solve for a variable where there are only `+`, `-` and `*`.
    Operation {
        operands: Vec<Term>,
        solvable: bool,
    },
}

/// The alternatives in `(a, b; c, d)`. There is always one, which may be empty.
pub(crate) type Arguments = Vec<Vec<Term>>;

#[derive(Clone, Debug)]
pub(crate) struct Atom {
    pub span: Span,
    /// Classically.
    pub negated: bool,
    pub name: Span,
    pub arguments: Arguments,
}

impl Atom {
    /// The predicate and the terms of each alternative.
    pub fn alternatives<'a>(&'a self, sources: &'a Sources) -> impl Iterator<Item = (Signature, &'a [Term])> {
        self.arguments.iter().map(|terms| {
            (
                Signature { name: sources.text(self.name).to_owned(), arity: terms.len(), negated: self.negated },
                &terms[..],
            )
        })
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

#[derive(Clone, Debug)]
pub(crate) struct DlInput {
    /// A class expression or a property, to be read once the ontology is known.
    pub target: Span,
    pub operator: Operator,
    /// The predicate's name, without its classical negation.
    pub predicate: Span,
    pub negated: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct DlAtom {
    pub span: Span,
    /// The file in `DL("file")[...]`, which is an ontology of its own.
    pub ontology: Option<FileName>,
    pub inputs: Vec<DlInput>,
    pub query: Span,
    pub arguments: Arguments,
}

/// `&name[inputs](outputs)`, as dlvhex writes it.
#[derive(Clone, Debug)]
pub(crate) struct ExternalAtom {
    pub span: Span,
    pub name: Span,
    pub inputs: Vec<Term>,
    pub outputs: Vec<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal,
    NotEqual,
    /// `<` or `<=`
    Below,
    /// `>` or `>=`
    Above,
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
    Boolean,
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

#[derive(Clone, Debug)]
pub(crate) struct Aggregate {
    pub span: Span,
    pub negations: u8,
    /// The opening brace of an aggregate without a function, which counts literals.
    pub bare_brace: Option<Span>,
    /// The terms on both sides, each with whether it is compared by `=`.
    pub guards: Vec<(Term, bool)>,
    pub elements: Vec<Element>,
}

#[derive(Clone, Debug)]
pub(crate) enum BodyPart {
    Literal(Literal),
    Conditional(Element),
    Aggregate(Aggregate),
    Theory(Span),
}

#[derive(Clone, Debug)]
pub(crate) enum Head {
    /// A constraint.
    Empty,
    Literal(Literal),
    Disjunction(Vec<Element>),
    /// Also a choice.
    Aggregate(Aggregate),
    Theory,
    /// `#external`
    External(Atom),
    /// `#show term : body.`
    Show(Term),
    /// `#minimize`, `#maximize`, and a weak constraint, which has no elements.
    Optimise(Vec<Element>),
    /// `#heuristic`, `#project` and `#edge`, which steer the search.
    Steer(Option<Atom>),
}

/// Any statement that has variables to ground.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub head: Head,
    pub body: Vec<BodyPart>,
    /// Terms outside head and body: weights, priorities and the like.
    pub annotations: Vec<Term>,
    /// Each `v` between disjuncts, as dlvhex writes them.
    pub letter_disjunctions: Vec<Span>,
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
    Classes(Vec<Span>),
    Roles(Vec<Span>),
    UniqueNames,
    ClosedDomain,
    /// Asks for the well-supported semantics, as a lowered program with shared predicates does.
    WellSupported,
    Share {
        predicate: Signature,
        target: Span,
    },
    Rules(FileName),
    Layer(FileName),
}

#[derive(Clone, Debug)]
pub(crate) enum StatementKind {
    /// A run of ground facts, kept as text only: see [`super::Program::for_each_fact`].
    Facts,
    Rule(Box<Rule>),
    /// `#show p/1.`, or `#show.`
    ShowPredicate(Option<Signature>),
    /// `#const`, with the name.
    Constant(Span),
    Include(FileName),
    /// `#program`. Only the base part is ever grounded, so the rules of the others are left out.
    Part {
        is_base: bool,
    },
    /// `#defined`, `#theory` and `#project p/1.`, which only clingo reads.
    Verbatim,
    Directive(Directive),
}

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub span: Span,
    pub kind: StatementKind,
}
