//! Ways through the tree.

use super::source::Span;
use super::tree::{
    Aggregate, Atom, BodyPart, DlAtom, Element, Head, Literal, LiteralKind, Name, Objective, Relation, Rule, Statement,
    StatementKind, Steering, Term,
};
use owlingo_clingo::Signature;

impl Literal {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let (flat, more, nested): (&[Term], &[Term], &[Vec<Term>]) = match &self.kind {
            LiteralKind::Boolean(_) => (&[], &[], &[]),
            LiteralKind::Atom(atom) => (&[], &[], &atom.arguments),
            LiteralKind::Comparison(terms, _) => (terms, &[], &[]),
            LiteralKind::Dl(atom) => (&[], &[], &atom.arguments),
            LiteralKind::External(atom) => (&atom.inputs, &atom.outputs, &[]),
        };
        flat.iter().chain(more).chain(nested.iter().flatten())
    }

    /// The comparisons that all hold where this literal does. A negated chain has none: it is a disjunction.
    pub fn links(&self) -> impl Iterator<Item = (&Term, Relation, &Term)> {
        let (terms, relations): (&[Term], &[Relation]) = match &self.kind {
            LiteralKind::Comparison(terms, relations) if self.negations != 1 || relations.len() == 1 => {
                (terms, relations)
            }
            _ => (&[], &[]),
        };
        let signed = |relation: Relation| if self.negations == 1 { relation.complement() } else { relation };
        terms.windows(2).zip(relations).map(move |(pair, &relation)| (&pair[0], signed(relation), &pair[1]))
    }

    pub fn atom(&self) -> Option<&Atom> {
        if let LiteralKind::Atom(atom) = &self.kind { Some(atom) } else { None }
    }

    pub fn dl_atom(&self) -> Option<&DlAtom> {
        if let LiteralKind::Dl(atom) = &self.kind { Some(atom) } else { None }
    }
}

impl Element {
    pub fn conditions(&self) -> &[Literal] {
        self.condition.as_deref().unwrap_or_default()
    }

    pub fn literals(&self) -> impl Iterator<Item = &Literal> {
        self.literal.iter().chain(self.conditions())
    }

    pub fn all_terms(&self) -> impl Iterator<Item = &Term> {
        self.terms.iter().chain(self.literals().flat_map(Literal::terms))
    }
}

impl BodyPart {
    pub fn span(&self) -> Span {
        match self {
            Self::Literal(Literal { span, .. })
            | Self::Conditional(Element { span, .. })
            | Self::Aggregate(Aggregate { span, .. })
            | Self::Theory(Name { span, .. }) => *span,
        }
    }

    pub fn literal(&self) -> Option<&Literal> {
        if let Self::Literal(literal) = self { Some(literal) } else { None }
    }

    pub fn aggregate(&self) -> Option<&Aggregate> {
        if let Self::Aggregate(aggregate) = self { Some(aggregate) } else { None }
    }

    pub fn elements(&self) -> &[Element] {
        match self {
            Self::Conditional(element) => std::slice::from_ref(element),
            Self::Aggregate(aggregate) => &aggregate.elements,
            Self::Literal(_) | Self::Theory(_) => &[],
        }
    }
}

impl Head {
    pub fn elements(&self) -> &[Element] {
        match self {
            Self::Disjunction(elements)
            | Self::Optimise(Objective::Minimize(elements) | Objective::Maximize(elements))
            | Self::Aggregate(Aggregate { elements, .. }) => elements,
            _ => &[],
        }
    }

    /// The atom that stands in the head outside any element.
    pub fn atom(&self) -> Option<&Atom> {
        match self {
            Self::Literal(literal) => literal.atom(),
            Self::External(atom, _) | Self::Steer(Steering::Heuristic(atom, _) | Steering::Project(atom)) => Some(atom),
            _ => None,
        }
    }

    /// The atoms that the head can make true.
    pub fn derived_atoms(&self) -> impl Iterator<Item = &Atom> {
        let (literal, external) = match self {
            Self::Literal(literal) => (Some(literal), None),
            Self::External(atom, _) => (None, Some(atom)),
            _ => (None, None),
        };
        let literals = literal.into_iter().chain(self.elements().iter().filter_map(|element| element.literal.as_ref()));
        literals.filter(|literal| literal.negations == 0).filter_map(Literal::atom).chain(external)
    }
}

impl Rule {
    /// Whether a dialect has given it a body that never holds.
    pub fn is_muted(&self) -> bool {
        self.plain_literals()
            .any(|it| it.span.is_generated && it.negations == 0 && matches!(it.kind, LiteralKind::Boolean(false)))
    }

    /// The elements of head and body.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.head.elements().iter().chain(self.body.iter().flat_map(BodyPart::elements))
    }

    /// The literals of the body that stand outside all elements.
    pub fn plain_literals(&self) -> impl Iterator<Item = &Literal> {
        self.body.iter().filter_map(BodyPart::literal)
    }

    /// Every literal that is tested and not derived: those of the body, and the conditions in the head.
    pub fn tested_literals(&self) -> impl Iterator<Item = &Literal> {
        let nested = self.body.iter().flat_map(BodyPart::elements).flat_map(Element::literals);
        self.plain_literals().chain(nested).chain(self.head.elements().iter().flat_map(Element::conditions))
    }

    pub fn dl_atoms(&self) -> impl Iterator<Item = &DlAtom> {
        self.tested_literals().filter_map(Literal::dl_atom)
    }

    /// The ordinary atoms of head and body.
    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        let literals = self.plain_literals().chain(self.elements().flat_map(Element::literals));
        self.head.atom().into_iter().chain(literals.filter_map(Literal::atom))
    }

    pub fn derived_predicates(&self) -> impl Iterator<Item = Signature> {
        self.head.derived_atoms().flat_map(Atom::predicates)
    }

    /// The terms that the aggregates of the body are compared with.
    pub fn guards(&self) -> impl Iterator<Item = &Term> {
        self.body.iter().filter_map(BodyPart::aggregate).flat_map(Aggregate::guard_terms)
    }

    /// The terms whose variables are global, those of the head first.
    pub fn global_terms(&self) -> Vec<&Term> {
        let mut terms: Vec<&Term> = match &self.head {
            Head::Empty | Head::Theory(_) => Vec::new(),
            Head::Literal(literal) => literal.terms().collect(),
            Head::Aggregate(aggregate) => aggregate.guard_terms().collect(),
            Head::Show(term) | Head::Steer(Steering::Edge(term)) => vec![term],
            Head::Disjunction(elements) => {
                elements.iter().filter(|element| element.condition.is_none()).flat_map(Element::all_terms).collect()
            }
            Head::Optimise(Objective::Weak(tuple)) => tuple.iter().collect(),
            Head::Optimise(Objective::Minimize(_) | Objective::Maximize(_)) => Vec::new(),
            Head::External(atom, value) => atom.arguments.iter().flatten().chain(value).collect(),
            Head::Steer(Steering::Heuristic(atom, tuple)) => atom.arguments.iter().flatten().chain(tuple).collect(),
            Head::Steer(Steering::Project(atom)) => atom.arguments.iter().flatten().collect(),
        };
        for part in &self.body {
            match part {
                BodyPart::Literal(literal) => terms.extend(literal.terms()),
                BodyPart::Aggregate(aggregate) => terms.extend(aggregate.guard_terms()),
                BodyPart::Conditional(_) | BodyPart::Theory(_) => {}
            }
        }
        terms
    }

    /// All that stand in no other term. Those of a plain disjunct come twice.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.global_terms().into_iter().chain(self.elements().flat_map(Element::all_terms))
    }
}

impl Aggregate {
    pub fn guard_terms(&self) -> impl Iterator<Item = &Term> {
        self.guards.iter().map(|guard| &guard.term)
    }
}

impl Statement {
    pub fn rule(&self) -> Option<&Rule> {
        if let StatementKind::Rule(rule) = &self.kind { Some(rule) } else { None }
    }
}
