//! What dialects build and change trees with.

use std::path::PathBuf;

use super::source::{Rewrite, Source, Span};
use super::tree::{
    Arguments, Atom, BodyPart, Element, Head, Literal, LiteralKind, Name, Objective, Relation, Rule, Statement,
    StatementKind, Steering, Term,
};
use super::{Parser, Program};
use owlingo_base::error::Result;
use owlingo_clingo::Signature;

impl Program {
    /// Adds a statement of ours, on account of `cause`.
    pub fn push(&mut self, cause: Span, kind: StatementKind) {
        self.statements.push(Statement { span: cause.generated(), kind });
    }

    pub fn push_rule(&mut self, cause: Span, rule: Rule) {
        self.push(cause, StatementKind::Rule(Box::new(rule)));
    }

    /// Lets `edit` change each rule in place. It tells whether it did.
    pub fn edit_rules(&mut self, mut edit: impl FnMut(&mut Rule) -> Result<bool>) -> Result<()> {
        for Statement { span, kind } in &mut self.statements {
            if let StatementKind::Rule(rule) = kind
                && edit(rule)?
            {
                *span = span.generated();
            }
        }
        Ok(())
    }

    /// Lets `edit` change each fact, as a rule that must remain a fact. It tells whether it did. The facts stay text.
    pub fn edit_facts(&mut self, mut edit: impl FnMut(&mut Rule) -> Result<bool>) -> Result<()> {
        self.fact_predicates.clear();
        for run in self.statements.iter_mut().filter(|run| matches!(run.kind, StatementKind::Facts)) {
            let (mut text, mut unchanged) = (Rewrite::default(), run.span);
            for (span, mut fact) in super::loading::facts_in(&self.sources, run.span) {
                if edit(&mut fact)? {
                    text.copy(&self.sources, Span { end: span.start, ..unchanged });
                    text.rule(span, &fact);
                    unchanged.start = span.end;
                }
                self.fact_predicates.extend(fact.derived_predicates());
            }
            if unchanged != run.span {
                text.copy(&self.sources, unchanged);
                let name = self.sources.get(run.span.source).name.clone();
                run.span = self.sources.add(Source::derived(name, PathBuf::new(), text))?;
            }
        }
        Ok(())
    }

    /// Gives each rule that a dialect has changed or added a text of its own, so that its spans can be quoted.
    pub fn write_out_rules(&mut self) -> Result<()> {
        for statement in self.statements.iter_mut().filter(|statement| statement.span.is_generated) {
            let StatementKind::Rule(rule) = &statement.kind else { continue };
            let (mut text, original) = (Rewrite::default(), self.sources.get(statement.span.source));
            text.rule(statement.span, rule);
            let mut source = Source::derived(&original.name, PathBuf::new(), text);
            source.is_question = original.is_question;
            let whole = self.sources.add(source)?;
            if let Some(written) = Parser::new(&self.sources, whole).statement()? {
                *statement = written;
            }
        }
        Ok(())
    }
}

impl Atom {
    pub fn new(span: Span, name: &str, arguments: Arguments) -> Self {
        Self { span, negated: false, name: Name::new(span, name), arguments }
    }

    pub fn of(span: Span, predicate: &Signature, terms: Vec<Term>) -> Self {
        Self { negated: predicate.negated, ..Self::new(span, &predicate.name, vec![terms]) }
    }

    /// With the variables `X1`, `X2`, ...
    pub fn pattern(span: Span, predicate: &Signature) -> Self {
        let variables = (1..=predicate.arity).map(|number| Term::variable(span, &format!("X{number}")));
        Self::of(span, predicate, variables.collect())
    }
}

impl From<Atom> for Literal {
    fn from(atom: Atom) -> Self {
        Self { span: atom.span, negations: 0, kind: LiteralKind::Atom(atom) }
    }
}

impl From<Literal> for BodyPart {
    fn from(literal: Literal) -> Self {
        Self::Literal(literal)
    }
}

impl From<Atom> for BodyPart {
    fn from(atom: Atom) -> Self {
        Self::Literal(atom.into())
    }
}

impl Literal {
    pub fn equation(span: Span, left: Term, right: Term) -> Self {
        Self { span, negations: 0, kind: LiteralKind::Comparison(vec![left, right], vec![Relation::Equal]) }
    }

    pub fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        let (flat, more, nested): (&mut [Term], &mut [Term], &mut [Vec<Term>]) = match &mut self.kind {
            LiteralKind::Boolean(_) => (&mut [], &mut [], &mut []),
            LiteralKind::Atom(atom) => (&mut [], &mut [], &mut atom.arguments),
            LiteralKind::Comparison(terms, _) => (terms, &mut [], &mut []),
            LiteralKind::Dl(atom) => (&mut [], &mut [], &mut atom.arguments),
            LiteralKind::External(atom) => (&mut atom.inputs, &mut atom.outputs, &mut []),
        };
        flat.iter_mut().chain(more).chain(nested.iter_mut().flatten())
    }
}

/// The outermost nodes of a rule, which hold all its atoms and terms.
pub(crate) enum NodeMut<'r> {
    Literal(&'r mut Literal),
    /// Of `#external`, `#heuristic` or `#project`.
    Atom(&'r mut Atom),
    /// In a tuple, a guard or a directive.
    Term(&'r mut Term),
}

impl Element {
    fn nodes_mut(&mut self) -> impl Iterator<Item = NodeMut<'_>> {
        let literals = self.literal.iter_mut().chain(self.condition.iter_mut().flatten());
        self.terms.iter_mut().map(NodeMut::Term).chain(literals.map(NodeMut::Literal))
    }
}

impl Rule {
    pub fn normal(head: Atom, body: Vec<BodyPart>) -> Self {
        Self { head: Head::Literal(head.into()), body }
    }

    pub fn nodes_mut(&mut self) -> Vec<NodeMut<'_>> {
        let (mut nodes, mut aggregates) = (Vec::new(), Vec::new());
        match &mut self.head {
            Head::Empty | Head::Theory(_) => {}
            Head::Literal(literal) => nodes.push(NodeMut::Literal(literal)),
            Head::Aggregate(aggregate) => aggregates.push(aggregate),
            Head::Disjunction(elements)
            | Head::Optimise(Objective::Minimize(elements) | Objective::Maximize(elements)) => {
                nodes.extend(elements.iter_mut().flat_map(Element::nodes_mut));
            }
            Head::Optimise(Objective::Weak(terms)) => nodes.extend(terms.iter_mut().map(NodeMut::Term)),
            Head::Show(term) | Head::Steer(Steering::Edge(term)) => nodes.push(NodeMut::Term(term)),
            Head::Steer(Steering::Project(atom)) => nodes.push(NodeMut::Atom(atom)),
            Head::External(atom, value) => {
                nodes.extend([NodeMut::Atom(atom)].into_iter().chain(value.iter_mut().map(NodeMut::Term)));
            }
            Head::Steer(Steering::Heuristic(atom, terms)) => {
                nodes.extend([NodeMut::Atom(atom)].into_iter().chain(terms.iter_mut().map(NodeMut::Term)));
            }
        }
        for part in &mut self.body {
            match part {
                BodyPart::Literal(literal) => nodes.push(NodeMut::Literal(literal)),
                BodyPart::Conditional(element) => nodes.extend(element.nodes_mut()),
                BodyPart::Aggregate(aggregate) => aggregates.push(aggregate),
                BodyPart::Theory(_) => {}
            }
        }
        for aggregate in aggregates {
            nodes.extend(aggregate.guards.iter_mut().map(|guard| NodeMut::Term(&mut guard.term)));
            nodes.extend(aggregate.elements.iter_mut().flat_map(Element::nodes_mut));
        }
        nodes
    }

    /// Those of head and body, also in elements.
    pub fn literals_mut(&mut self) -> impl Iterator<Item = &mut Literal> {
        self.nodes_mut().into_iter().filter_map(|node| match node {
            NodeMut::Literal(literal) => Some(literal),
            NodeMut::Atom(_) | NodeMut::Term(_) => None,
        })
    }

    /// All that stand in no other term.
    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        let mut terms = Vec::new();
        for node in self.nodes_mut() {
            match node {
                NodeMut::Literal(literal) => terms.extend(literal.terms_mut()),
                NodeMut::Atom(atom) => terms.extend(atom.arguments.iter_mut().flatten()),
                NodeMut::Term(term) => terms.push(term),
            }
        }
        terms
    }
}
