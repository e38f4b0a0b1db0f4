//! What stands inside `DL[...]`: a class expression, a property, equality or an inclusion.

use std::borrow::Cow;

use super::expression::at;
use super::{
    Cursor, DatatypeNames, Dialect, Evidence, Kind, Parsed, Parser, Property, Scope, SyntaxError, Token, unquote,
};
use crate::axiom::{Concept, Role};
use crate::datatype::Datatype;
use crate::definitions::Definitions;
use crate::iri::{OWL_DATATYPE_NAMESPACES, is_absolute};
use crate::names::{Entity, Names};
use crate::vocabulary::{ClassId, DataPropertyId, IndividualId, local_name};
use owlingo_base::diagnostic::Diagnostic;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expression {
    Concept(Concept),
    Role { role: Role, negated: bool },
    Data { property: DataPropertyId, negated: bool },
    Same { negated: bool },
    Inclusion { sub: Concept, sup: Concept, negated: bool },
    PropertyInclusion { sub: Property, sup: Property },
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Hint {
    /// Settles a name that is both a class and a property.
    pub arity: Option<usize>,
    /// An unknown name is declared, with a warning in [`Names::warnings`].
    pub lenient: bool,
}

type NewIndividual<'a> = dyn FnMut(&str) -> Result<IndividualId, String> + 'a;

/// Parses a query or the left side of an input. `new_individual` gets the spelling of every individual in it.
pub fn parse_expression(
    text: &str,
    names: &mut Names<'_>,
    new_individual: &mut NewIndividual<'_>,
    hint: Hint,
) -> Result<Expression, SyntaxError> {
    let mut parser = Parser::new(Cursor::new(text, Dialect::Query)?, Query { names, new_individual, hint });
    let expression = parser.expression()?;
    let next = parser.cursor.peek();
    if next.kind != Kind::End {
        return Err(next.unexpected("`and`, `or` or the end of the expression"));
    }
    parser.unsupported.map_or(Ok(expression), Err)
}

struct Query<'a, 'o, 'f> {
    names: &'a mut Names<'o>,
    new_individual: &'a mut NewIndividual<'f>,
    hint: Hint,
}

fn is_negation(token: &Token<'_>) -> bool {
    token.is("not") || token.is("-")
}

impl Parser<'_, Query<'_, '_, '_>> {
    fn expression(&mut self) -> Parsed<Expression> {
        let tokens = self.cursor.rest();
        if let Some(at) = tokens.iter().position(|token| token.is("SubClassOf") || token.is("SubClassOf:")) {
            let count = |sign| tokens[..at].iter().filter(|token| token.is(sign)).count();
            return self.inclusion(count("(").saturating_sub(count(")")));
        }
        if let Some(&keyword) = tokens.iter().find(|token| token.is("SubPropertyOf") || token.is("SubPropertyOf:")) {
            return self.property_inclusion(keyword);
        }
        match self.binary()? {
            Some(expression) => Ok(expression),
            None => Ok(Expression::Concept(self.checked_concept()?)),
        }
    }

    /// The keyword stands inside `depth` parentheses.
    fn inclusion(&mut self, depth: usize) -> Parsed<Expression> {
        let mut negated = false;
        for _ in 0..depth {
            while self.cursor.eat("not") || self.cursor.eat("-") {
                negated = !negated;
            }
            self.cursor.expect("(")?;
        }
        let sub = self.checked_concept()?;
        if !self.cursor.eat("SubClassOf:") {
            self.cursor.expect("SubClassOf")?;
        }
        let sup = self.checked_concept()?;
        (0..depth).try_for_each(|_| self.cursor.expect(")"))?;
        Ok(Expression::Inclusion { sub, sup, negated })
    }

    fn property_inclusion(&mut self, keyword: Token<'_>) -> Parsed<Expression> {
        if is_negation(&self.cursor.peek()) {
            return Err(self.cursor.peek().fault("an inclusion of properties cannot be negated inside the brackets"));
        }
        let before = self.cursor.rest().iter().take_while(|token| token.start < keyword.start);
        let depth: isize = before.map(|token| isize::from(token.is("(")) - isize::from(token.is(")"))).sum();
        (0..depth).try_for_each(|_| self.cursor.expect("("))?;
        let sub = self.side_of_inclusion()?;
        if !self.cursor.eat("SubPropertyOf:") {
            self.cursor.expect("SubPropertyOf")?;
        }
        let sup = self.side_of_inclusion()?;
        (0..depth).try_for_each(|_| self.cursor.expect(")"))?;
        if matches!(sub, Property::Data(_)) != matches!(sup, Property::Data(_)) {
            return Err(keyword.fault("one of these is an object property, and the other a data property"));
        }
        Ok(Expression::PropertyInclusion { sub, sup })
    }

    fn side_of_inclusion(&mut self) -> Parsed<Property> {
        let is_inverted = self.cursor.eat("inverse");
        let is_enclosed = self.cursor.eat("(");
        let name = self.cursor.name("a property")?;
        if is_enclosed {
            self.cursor.expect(")")?;
        }
        match self.scope.property(name.text, Evidence::None).map_err(at(name))? {
            Property::Object(role) if is_inverted => Ok(Property::Object(role.inverse())),
            Property::Data(_) if is_inverted => Err(name.fault("a data property has no inverse")),
            property => Ok(property),
        }
    }

    /// Reads the whole text if it is one property, or equality, under negations, inversions and parentheses.
    fn binary(&mut self) -> Parsed<Option<Expression>> {
        let tokens = self.cursor.rest();
        let before = tokens.iter().take_while(|token| is_negation(token) || token.is("(") || token.is("inverse"));
        let (before, rest) = tokens.split_at(before.count());
        let count = |sign| before.iter().filter(|token| token.is(sign)).count();
        let [name, closing @ .., _] = rest else { return Ok(None) };
        if !name.is_name() || closing.len() != count("(") || !closing.iter().all(|token| token.is(")")) {
            return Ok(None);
        }
        let (name, inversions, length) = (*name, count("inverse"), tokens.len() - 1);
        let negated = before.iter().filter(|token| is_negation(token)).count() % 2 == 1;
        let expression = if name.is("SameAs") {
            Expression::Same { negated }
        } else if inversions > 0 || self.scope.means_property(name.text).map_err(at(name))? {
            let evidence = if inversions > 0 { Evidence::Object } else { Evidence::None };
            match self.scope.property(name.text, evidence).map_err(at(name))? {
                Property::Object(role) if inversions % 2 == 1 => Expression::Role { role: role.inverse(), negated },
                Property::Object(role) => Expression::Role { role, negated },
                Property::Data(_) if inversions > 0 => return Err(name.fault("a data property has no inverse")),
                Property::Data(property) => Expression::Data { property, negated },
            }
        } else {
            return Ok(None);
        };
        self.cursor.position += length;
        Ok(Some(expression))
    }

    fn checked_concept(&mut self) -> Parsed<Concept> {
        let first = self.cursor.peek();
        let concept = self.concept()?;
        // What stands in for a faulty data range would be blamed in its place.
        self.unsupported.take().map_or(Ok(()), Err)?;
        let verdict = self.scope.names.ontology().check_concept(&concept);
        verdict.map(|()| concept).map_err(|fault| SyntaxError::from_diagnostic(&fault, self.cursor.since(first)))
    }
}

/// dlvhex writes names in double quotes, and IRIs there without brackets.
fn plain(name: &str) -> Cow<'_, str> {
    if name.starts_with('"') { unquote(name) } else { name.into() }
}

fn is_class(entity: Entity) -> bool {
    matches!(entity, Entity::Class(_))
}

impl Query<'_, '_, '_> {
    fn means_property(&self, name: &str) -> Result<bool, Diagnostic> {
        let name = plain(name);
        let binary = self.hint.arity == Some(2);
        if self.hint.arity.is_some() && self.names.find_among(&name, &|entity| is_class(entity) != binary)?.is_some() {
            return Ok(binary);
        }
        Ok(self.names.find_among(&name, &|_| true)?.map_or(binary, |entity| !is_class(entity)))
    }

    /// Fails unless a name that is not of the wanted kind may be declared as one.
    fn may_declare(&mut self, name: &str, kind: &str) -> Result<(), Diagnostic> {
        if let Ok(Some(entity)) = self.names.find_among(name, &|_| true) {
            let actual = if is_class(entity) { "class" } else { "property" };
            return Err(Diagnostic::new(format!("`{name}` is a {actual}, but a {kind} is needed here")));
        }
        if self.is_datatype(name) {
            return Err(Diagnostic::new(format!("`{name}` is a datatype, but a {kind} is needed here")));
        }
        if self.names.find_annotation_property(name)?.is_some() {
            let fault = Diagnostic::new(format!("`{name}` is an annotation property, which has no logical meaning"));
            return Err(fault.note(format!("it can only be asked on its own: DL[{name}](X,Y)")));
        }
        let unknown = self.names.unknown(name, kind);
        if !self.hint.lenient {
            return Err(unknown);
        }
        let warning = Diagnostic::new(format!("the ontology has no {kind} `{name}`, so it is taken as a new one"));
        self.names.warnings.push(unknown.notes().iter().fold(warning, Diagnostic::note));
        Ok(())
    }
}

impl DatatypeNames for Query<'_, '_, '_> {
    fn datatype_iri(&self, name: &str) -> Result<String, String> {
        let name = plain(name);
        if let Some(iri) = self.names.expand(&name) {
            return Ok(iri);
        }
        let defined: Vec<_> = self.definitions().datatypes().filter(|iri| local_name(iri) == name).collect();
        let mut built_in = OWL_DATATYPE_NAMESPACES.iter().map(|namespace| format!("{namespace}{name}"));
        match defined[..] {
            [iri] => Ok(iri.to_owned()),
            [] if is_absolute(&name) => Ok(name.into_owned()),
            [] => built_in.find(|iri| Datatype::from_iri(iri).is_some()).ok_or(format!("unknown datatype `{name}`")),
            _ => Err(format!("`{name}` is ambiguous: it may be <{}>", defined.join("> or <"))),
        }
    }
}

impl Scope for Query<'_, '_, '_> {
    fn class(&mut self, name: &str) -> Result<ClassId, Diagnostic> {
        let name = plain(name);
        if let Some(Entity::Class(class)) = self.names.find_among(&name, &is_class)? {
            return Ok(class);
        }
        self.may_declare(&name, "class")?;
        Ok(self.names.declare_class(&name))
    }

    fn property(&mut self, name: &str, evidence: Evidence) -> Result<Property, Diagnostic> {
        let name = plain(name);
        let fitting = |entity| match entity {
            Entity::Class(_) => false,
            Entity::ObjectProperty(_) => evidence != Evidence::Data,
            Entity::DataProperty(_) => evidence != Evidence::Object,
        };
        let found = match self.names.find_among(&name, &fitting)? {
            None => self.names.find_among(&name, &|entity| !is_class(entity))?,
            found => found,
        };
        match found {
            Some(Entity::ObjectProperty(property)) => Ok(Property::Object(property.into())),
            Some(Entity::DataProperty(property)) => Ok(Property::Data(property)),
            Some(Entity::Class(_)) | None => {
                self.may_declare(&name, "property")?;
                Ok(Property::Object(self.names.declare_role(&name).into()))
            }
        }
    }

    fn individual(&mut self, name: &str) -> Result<IndividualId, Diagnostic> {
        let spelling = if name.starts_with('\'') {
            let label = unquote(name);
            match self.names.find_labelled_individual(&label).map_err(Diagnostic::new)? {
                Some(iri) => iri.into(),
                None if self.names.find_individual(&label) != Ok(None) => label,
                None => return Err(Diagnostic::new(format!("no individual has the label {name}"))),
            }
        } else {
            plain(name)
        };
        (self.new_individual)(&spelling).map_err(Diagnostic::new)
    }

    fn is_datatype(&self, name: &str) -> bool {
        self.datatype_iri(name).is_ok_and(|iri| self.definitions().is_datatype(&iri))
            && matches!(self.names.find_among(&plain(name), &is_class), Ok(None))
    }

    fn definitions(&self) -> &Definitions {
        &self.names.ontology().definitions
    }
}
