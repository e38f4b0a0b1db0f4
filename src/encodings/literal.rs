//! An atom of the ontology, in a default or a DL-safe rule.

use std::rc::Rc;

use super::encoder::Encoder;
use super::lexicon::Subject;
use super::purpose::Purpose;
use super::scanner::Atom;
use super::writer::atom;
use crate::analysis::binding::Sort;
use crate::analysis::individuals::name_in;
use crate::program::source::{Sources, Span};
use crate::program::tree::{Term, TermKind};
use crate::values;
use owlingo_base::error::Result;

#[derive(Clone, Debug)]
pub(super) struct Literal<'a> {
    pub span: Span,
    pub subject: Rc<Subject>,
    pub is_true: bool,
    /// In the order of the subject.
    pub terms: Vec<&'a Term>,
}

impl<'a> Literal<'a> {
    pub fn read(encoder: &mut Encoder<'_>, written: &'a Atom) -> Result<Self> {
        let (sources, found) = (encoder.sources, written.terms.len());
        let reading = encoder.lexicon.read(written.name, Some(found))?;
        if reading.subject.sorts().len() != found {
            let kind = if reading.subject.is_binary() {
                "a property and takes two terms"
            } else {
                "a class and takes one term"
            };
            let message = format!("wrong arity: `{}` is {kind}, but has {found}", sources.text(written.name));
            return Err(sources.error(written.span, message).into());
        }
        let (is_true, terms) = (reading.is_true != written.is_negated, reading.order(written.terms.iter().collect()));
        let literal = Self { span: written.span, subject: reading.subject, is_true, terms };
        for (term, sort) in literal.arguments().filter(|(term, _)| !is_variable(term)) {
            let fault = |message: String| sources.error(term.span, message);
            let symbol = encoder.constant(term)?;
            match (sort, symbol.map(values::from_symbol).transpose().map_err(fault)?, symbol.and_then(name_in)) {
                (Sort::Value, Some(Some(_)), _) => {}
                (Sort::Value, ..) => {
                    let note = r#"values are integers, strings, true, false and literal("1.5","xsd:decimal")"#;
                    return Err(fault("expected a variable or a data value".into()).note(note).into());
                }
                (_, _, Some(name)) => _ = encoder.lexicon.individual(name, term.span)?,
                (_, _, None) => return Err(fault("expected a variable or an individual".into()).into()),
            }
        }
        Ok(literal)
    }

    pub fn arguments(&self) -> impl Iterator<Item = (&'a Term, Sort)> + Clone {
        self.terms.iter().copied().zip(self.subject.sorts().iter().copied())
    }

    /// A predicate or a dl-atom applied to the terms.
    pub fn applied(&self, sources: &Sources, predicate: &str) -> String {
        atom(predicate, self.terms.iter().map(|term| sources.text(term.span)))
    }

    /// The predicate that tells the ontology this literal.
    pub fn input(&self, encoder: &Encoder<'_>) -> String {
        encoder.helper(if self.is_true { Purpose::Concluded } else { Purpose::Denied }, &self.subject)
    }
}

pub(super) fn is_variable(term: &Term) -> bool {
    matches!(term.kind, TermKind::Variable(_) | TermKind::Anonymous)
}
