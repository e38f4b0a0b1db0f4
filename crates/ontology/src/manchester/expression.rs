//! Class expressions in Manchester syntax, by recursive descent.
//!
//! The syntax does not tell a data restriction from an object restriction: the kind of the property does.

use super::lexer::INFIXES;
use super::{Cursor, DatatypeNames, Parsed, SyntaxError, Token};
use crate::aside::Property;
use crate::axiom::{Cardinality, Concept, Role};
use crate::datatype::{DataRange, Value};
use crate::definitions::{Definitions, WrittenRange};
use crate::vocabulary::{ClassId, IndividualId};
use crate::{MAX_NESTING, TOO_DEEP};
use owlingo_base::diagnostic::Diagnostic;

const RESTRICTIONS: [&str; 7] = ["some", "only", "value", "Self", "min", "max", "exactly"];

/// What the use of a property suggests about its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    Object,
    Data,
    None,
}

/// What names mean. Each is passed as it is written, with its brackets or quotes.
pub trait Scope: DatatypeNames {
    fn class(&mut self, name: &str) -> Result<ClassId, Diagnostic>;
    fn property(&mut self, name: &str, evidence: Evidence) -> Result<Property, Diagnostic>;
    fn individual(&mut self, name: &str) -> Result<IndividualId, Diagnostic>;
    fn is_datatype(&self, name: &str) -> bool;
    fn definitions(&self) -> &Definitions;
}

pub struct Parser<'t, S> {
    pub cursor: Cursor<'t>,
    pub scope: S,
    /// The first part that is well-formed but cannot be handled. Parsing goes on past it with a placeholder,
    /// so the caller must take this before it uses a result.
    pub unsupported: Option<SyntaxError>,
    depth: usize,
}

impl<'t, S: Scope> Parser<'t, S> {
    pub fn new(cursor: Cursor<'t>, scope: S) -> Self {
        Self { cursor, scope, unsupported: None, depth: 0 }
    }

    pub fn concept(&mut self) -> Parsed<Concept> {
        Ok(Concept::any(
            self.separated(&["or"], |parser| Ok(Concept::all(parser.separated(&["and", "that"], Self::primary)?)))?,
        ))
    }

    pub fn separated<T>(&mut self, signs: &[&str], mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while signs.iter().any(|sign| self.cursor.eat(sign)) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn primary(&mut self) -> Parsed<Concept> {
        let first = self.cursor.peek();
        if self.cursor.eat("not") || self.cursor.eat("-") {
            return Ok(Concept::Not(Box::new(self.nested()?)));
        }
        if let Some(length) = self.property_length()
            && RESTRICTIONS.iter().any(|keyword| self.cursor.ahead(length).is(keyword))
        {
            return self.restriction(length);
        }
        let (concept, closing) = if self.cursor.eat("(") {
            (self.concept()?, ")")
        } else if self.cursor.eat("{") {
            (Concept::OneOf(self.separated(&[","], Self::individual)?.into()), "}")
        } else if first.is("inverse") {
            self.role()?;
            return Err(self.cursor.peek().unexpected("`some`, `only`, `value`, `Self`, `min`, `max` or `exactly`"));
        } else if self.starts_operand(0) {
            return Ok(Concept::Class(self.class()?));
        } else {
            return Err(first.unexpected("a class expression"));
        };
        self.cursor.expect(closing)?;
        Ok(concept)
    }

    fn nested(&mut self) -> Parsed<Concept> {
        if self.depth == MAX_NESTING {
            return Err(self.cursor.peek().fault(TOO_DEEP));
        }
        self.depth += 1;
        let concept = self.primary();
        self.depth -= 1;
        concept
    }

    fn starts_operand(&self, distance: usize) -> bool {
        let token = self.cursor.ahead(distance);
        ["(", "{", "-"].iter().any(|sign| token.is(sign))
            || (token.is_name() && !INFIXES.iter().any(|word| token.is(word)))
    }

    /// How many tokens the property expression here has, if there is one.
    pub fn property_length(&self) -> Option<usize> {
        let rest = self.cursor.rest();
        let before = rest.iter().take_while(|token| token.is("(") || token.is("inverse")).count();
        let opened = rest[..before].iter().filter(|token| token.is("(")).count();
        let closed = (1..=opened).all(|distance| self.cursor.ahead(before + distance).is(")"));
        (rest[before].is_name() && !rest[before].is("not") && closed).then_some(before + 1 + opened)
    }

    pub fn property(&mut self, evidence: Evidence) -> Parsed<Property> {
        let (mut opened, mut inversions) = (0, 0);
        loop {
            if self.cursor.eat("(") {
                opened += 1;
            } else if self.cursor.eat("inverse") {
                inversions += 1;
            } else {
                break;
            }
        }
        let name = self.cursor.name("a property")?;
        (0..opened).try_for_each(|_| self.cursor.expect(")"))?;
        let evidence = if inversions > 0 { Evidence::Object } else { evidence };
        match self.scope.property(name.text, evidence).map_err(at(name))? {
            Property::Object(role) if inversions % 2 == 1 => Ok(Property::Object(role.inverse())),
            Property::Data(_) if inversions > 0 => Err(name.fault("a data property has no inverse")),
            property => Ok(property),
        }
    }

    pub fn role(&mut self) -> Parsed<Role> {
        let first = self.cursor.peek();
        match self.property(Evidence::Object)? {
            Property::Object(role) => Ok(role),
            Property::Data(_) => Err(first.unexpected("an object property, not a data property")),
        }
    }

    pub fn class(&mut self) -> Parsed<ClassId> {
        let name = self.cursor.name("a class")?;
        self.scope.class(name.text).map_err(at(name))
    }

    pub fn individual(&mut self) -> Parsed<IndividualId> {
        let name = self.cursor.name("an individual")?;
        self.scope.individual(name.text).map_err(at(name))
    }

    pub fn value(&mut self) -> Parsed<Value> {
        let first = self.cursor.peek();
        let literal = self.cursor.literal(&self.scope)?;
        let value = self.scope.definitions().value(&literal);
        Ok(self.supported(value, first).unwrap_or_else(|| literal.stand_in()))
    }

    pub fn data_range(&mut self) -> Parsed<DataRange> {
        let first = self.cursor.peek();
        let range = self.cursor.data_range(&self.scope, self.depth)?;
        Ok(self.expand(&range, first))
    }

    pub fn data_primary(&mut self) -> Parsed<DataRange> {
        let first = self.cursor.peek();
        let range = self.cursor.data_primary(&self.scope, self.depth)?;
        Ok(self.expand(&range, first))
    }

    fn expand(&mut self, range: &WrittenRange, first: Token<'_>) -> DataRange {
        let expanded = self.scope.definitions().expand(range);
        self.supported(expanded, first).unwrap_or_else(|| range.stand_in())
    }

    /// Notes an error in [`Self::unsupported`], about what was read since `first`.
    pub fn supported<T>(&mut self, result: Result<T, String>, first: Token<'_>) -> Option<T> {
        let range = self.cursor.since(first);
        result.map_err(|message| self.unsupported.get_or_insert(SyntaxError::new(message, range))).ok()
    }

    /// What the filler that starts this far ahead says about its property.
    pub fn filler_evidence(&self, distance: usize) -> Evidence {
        let opening = |at: &usize| self.cursor.ahead(*at).is("(") || self.cursor.ahead(*at).is("not");
        let at = distance + (distance..).take_while(opening).count();
        let (first, second) = (self.cursor.ahead(at), self.cursor.ahead(at + 1));
        if !self.starts_operand(at) {
            Evidence::None
        } else if first.is("{") {
            self.value_evidence(at + 1)
        } else if second.is("[") || self.scope.is_datatype(first.text) {
            Evidence::Data
        } else {
            Evidence::Object
        }
    }

    pub fn value_evidence(&self, distance: usize) -> Evidence {
        if self.cursor.ahead(distance).is_literal() { Evidence::Data } else { Evidence::Object }
    }

    fn restriction(&mut self, length: usize) -> Parsed<Concept> {
        let keyword = self.cursor.ahead(length);
        let property = self.property(match keyword {
            _ if keyword.is("Self") => Evidence::Object,
            _ if keyword.is("value") => self.value_evidence(length + 1),
            _ if keyword.is("some") || keyword.is("only") => self.filler_evidence(length + 1),
            _ => self.filler_evidence(length + 2),
        })?;
        self.cursor.advance();
        let bound = self.bound(keyword)?;
        let unqualified = !self.starts_operand(0);
        Ok(match (property, bound) {
            (Property::Object(role), Some(bound)) => {
                Concept::Count(bound, role, Box::new(if unqualified { Concept::THING } else { self.nested()? }))
            }
            (Property::Object(role), None) => match keyword {
                _ if keyword.is("Self") || (keyword.is("some") && self.cursor.eat("Self")) => Concept::HasSelf(role),
                _ if keyword.is("value") => Concept::HasValue(role, self.individual()?),
                _ if keyword.is("some") => Concept::Some(role, Box::new(self.nested()?)),
                _ => Concept::Only(role, Box::new(self.nested()?)),
            },
            (Property::Data(property), Some(bound)) => {
                let range = if unqualified { DataRange::literal() } else { self.data_primary()? };
                Concept::DataCount(bound, property, Box::new(range))
            }
            (Property::Data(property), None) => match keyword {
                _ if keyword.is("Self") => return Err(keyword.fault("a data property cannot take `Self`")),
                _ if keyword.is("value") => Concept::DataHasValue(property, self.value()?),
                _ if keyword.is("some") => Concept::DataSome(property, Box::new(self.data_primary()?)),
                _ => Concept::DataOnly(property, Box::new(self.data_primary()?)),
            },
        })
    }

    fn bound(&mut self, keyword: Token<'_>) -> Parsed<Option<Cardinality>> {
        let bound = match keyword {
            _ if keyword.is("min") => Cardinality::Min,
            _ if keyword.is("max") => Cardinality::Max,
            _ if keyword.is("exactly") => Cardinality::Exactly,
            _ => return Ok(None),
        };
        let number = self.cursor.advance();
        number.text.parse().map(bound).map(Some).map_err(|_| number.unexpected("a count that fits 32 bits"))
    }
}

pub(super) fn at(token: Token<'_>) -> impl Fn(Diagnostic) -> SyntaxError {
    move |fault| SyntaxError::from_diagnostic(&fault, token.range())
}
