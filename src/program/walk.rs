//! Ways through the tree.

use super::source::Span;
use super::tree::{Aggregate, Atom, BodyPart, DlAtom, Element, Head, Literal, LiteralKind, Rule, Term, TermKind};

impl Term {
    pub fn parts(&self) -> impl Iterator<Item = &Term> {
        let (flat, nested): (&[Term], &[Vec<Term>]) = match &self.kind {
            TermKind::Function { arguments, .. } => (&[], arguments),
            TermKind::Tuple(terms) | TermKind::Pool(terms) | TermKind::Operation { operands: terms, .. } => {
                (terms, &[])
            }
            TermKind::Minus(term) => (std::slice::from_ref(term), &[]),
            TermKind::Constant | TermKind::String | TermKind::Number | TermKind::Variable | TermKind::Anonymous => {
                (&[], &[])
            }
        };
        flat.iter().chain(nested.iter().flatten())
    }

    /// Visits this term and all inside it, in the order of the text.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Term)) {
        visitor(self);
        self.parts().for_each(|part| part.visit(visitor));
    }

    pub fn contains(&self, test: &impl Fn(&TermKind) -> bool) -> bool {
        test(&self.kind) || self.parts().any(|part| part.contains(test))
    }

    /// Each occurrence of a named variable.
    pub fn variables(&self) -> Vec<Span> {
        let mut variables = Vec::new();
        self.visit(&mut |term| variables.extend(matches!(term.kind, TermKind::Variable).then_some(term.span)));
        variables
    }

    /// The terms that this one stands for once pools and parentheses are gone.
    pub fn unpooled(&self) -> Vec<&Term> {
        match &self.kind {
            TermKind::Pool(terms) => terms.iter().flat_map(Self::unpooled).collect(),
            _ => vec![self],
        }
    }
}

impl Literal {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let (flat, more, nested): (&[Term], &[Term], &[Vec<Term>]) = match &self.kind {
            LiteralKind::Boolean => (&[], &[], &[]),
            LiteralKind::Atom(atom) => (&[], &[], &atom.arguments),
            LiteralKind::Comparison(terms, _) => (terms, &[], &[]),
            LiteralKind::Dl(atom) => (&[], &[], &atom.arguments),
            LiteralKind::External(atom) => (&atom.inputs, &atom.outputs, &[]),
        };
        flat.iter().chain(more).chain(nested.iter().flatten())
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
            | Self::Theory(span) => *span,
        }
    }

    pub fn literal(&self) -> Option<&Literal> {
        if let Self::Literal(literal) = self { Some(literal) } else { None }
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
            Self::Disjunction(elements) | Self::Optimise(elements) | Self::Aggregate(Aggregate { elements, .. }) => {
                elements
            }
            Self::Empty | Self::Literal(_) | Self::Theory | Self::External(_) | Self::Show(_) | Self::Steer(_) => &[],
        }
    }

    /// The atom that stands in the head outside any element.
    pub fn atom(&self) -> Option<&Atom> {
        match self {
            Self::Literal(literal) => literal.atom(),
            Self::External(atom) | Self::Steer(Some(atom)) => Some(atom),
            _ => None,
        }
    }

    /// The atoms that the head can make true.
    pub fn derived_atoms(&self) -> impl Iterator<Item = &Atom> {
        let (literal, external) = match self {
            Self::Literal(literal) => (Some(literal), None),
            Self::External(atom) => (None, Some(atom)),
            _ => (None, None),
        };
        let literals = literal.into_iter().chain(self.elements().iter().filter_map(|element| element.literal.as_ref()));
        literals.filter(|literal| literal.negations == 0).filter_map(Literal::atom).chain(external)
    }
}

impl Rule {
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

    /// The terms that the aggregates of the body are compared with.
    pub fn guards(&self) -> impl Iterator<Item = &Term> {
        let aggregates = self
            .body
            .iter()
            .filter_map(|part| if let BodyPart::Aggregate(aggregate) = part { Some(aggregate) } else { None });
        aggregates.flat_map(|aggregate| &aggregate.guards).map(|(term, _)| term)
    }

    /// The terms whose variables are global, in the order of head, body and annotations.
    pub fn global_terms(&self) -> Vec<&Term> {
        let mut terms: Vec<&Term> = match &self.head {
            Head::Literal(literal) => literal.terms().collect(),
            Head::Aggregate(aggregate) => aggregate.guards.iter().map(|(term, _)| term).collect(),
            Head::Show(term) => vec![term],
            Head::Disjunction(elements) => {
                elements.iter().filter(|element| element.condition.is_none()).flat_map(Element::all_terms).collect()
            }
            other => other.atom().into_iter().flat_map(|atom| atom.arguments.iter().flatten()).collect(),
        };
        for part in &self.body {
            match part {
                BodyPart::Literal(literal) => terms.extend(literal.terms()),
                BodyPart::Aggregate(aggregate) => terms.extend(aggregate.guards.iter().map(|(term, _)| term)),
                BodyPart::Conditional(_) | BodyPart::Theory(_) => {}
            }
        }
        terms.extend(&self.annotations);
        terms
    }
}
