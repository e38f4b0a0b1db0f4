//! `Rule:` frames, as the OWL API writes them: `Person(?x), age(?x, ?a), swrlb:lessThan(?a, 18) -> Minor(?x)`.

use super::frames::FileParser;
use crate::axiom::{Argument, RuleAtom, Statement};
use crate::iri::SWRLB;
use crate::manchester::{Evidence, Kind, Parsed, Property};
use crate::read::rules::{self, Variables};

impl FileParser<'_, '_> {
    pub(super) fn rule(&mut self) -> Parsed<Statement> {
        let mut variables = Variables::default();
        let body = self.atoms(&mut variables)?;
        self.cursor.expect("->")?;
        let head = self.atoms(&mut variables)?;
        Ok(variables.into_rule(body, head))
    }

    fn atoms(&mut self, variables: &mut Variables) -> Parsed<Vec<RuleAtom>> {
        let next = self.cursor.peek();
        if next.is("->") || [Kind::Frame, Kind::Section, Kind::End].contains(&next.kind) {
            return Ok(Vec::new());
        }
        self.separated(&[",", "^"], |parser| {
            let atom = parser.atom(variables)?;
            parser.cursor.expect(")").map(|()| atom)
        })
    }

    /// Up to the closing parenthesis.
    fn atom(&mut self, variables: &mut Variables) -> Parsed<RuleAtom> {
        let first = self.cursor.peek();
        if let Some(iri) = self.built_in() {
            self.cursor.advance();
            self.cursor.expect("(")?;
            let arguments = self.separated(&[","], |parser| parser.argument(variables, Self::value))?;
            return Ok(rules::built_in_or_gap(&iri, arguments, variables, &mut self.scope.builder.flaws));
        }
        let equality = ["SameAs", "DifferentFrom"].into_iter().position(|word| first.text.eq_ignore_ascii_case(word));
        // The second argument of a binary atom, if this is one.
        let second = self.property_length().filter(|&length| self.cursor.ahead(length).is("(")).and_then(|length| {
            let comma = length + 2 + usize::from(self.cursor.ahead(length + 1).is("?"));
            self.cursor.ahead(comma).is(",").then_some(comma + 1)
        });
        let Some(second) = second else {
            return Ok(if self.filler_evidence(0) == Evidence::Data {
                RuleAtom::InRange(self.data_primary()?, self.after("(", variables, Self::value)?)
            } else {
                RuleAtom::Member(self.primary()?, self.after("(", variables, Self::individual)?)
            });
        };
        let evidence = if self.cursor.ahead(second).is("?") { Evidence::None } else { self.value_evidence(second) };
        let property =
            if equality.is_some() { self.cursor.name("a name").map(|_| None)? } else { Some(self.property(evidence)?) };
        let subject = self.after("(", variables, Self::individual)?;
        Ok(match property {
            Some(Property::Data(property)) => {
                RuleAtom::Valued(property, subject, self.after(",", variables, Self::value)?)
            }
            Some(Property::Object(role)) => {
                let object = self.after(",", variables, Self::individual)?;
                rules::related(&self.scope.builder.ontology.vocabulary, role, subject, object)
            }
            None if equality == Some(0) => RuleAtom::Same(subject, self.after(",", variables, Self::individual)?),
            None => RuleAtom::Different(subject, self.after(",", variables, Self::individual)?),
        })
    }

    /// The IRI of the built-in that starts here. It needs no prefix, unless a property has its name.
    fn built_in(&self) -> Option<String> {
        let name = Some(self.cursor.peek()).filter(|token| token.is_name())?.text;
        let iri = self.scope.iri(name).ok().filter(|iri| self.scope.kinds(iri) == (false, false))?;
        let libraries = [SWRLB, "http://swrl.stanford.edu/", "http://sqwrl.stanford.edu/"];
        let arguments = self.cursor.rest().iter().skip(2).take_while(|token| !token.is(")"));
        let commas = arguments.filter(|token| token.is(",")).count();
        let many = self.cursor.ahead(1).is("(") && name != "inverse" && commas > 1;
        let bare = Some([SWRLB, name].concat()).filter(|iri| commas > 0 && rules::is_supported(iri));
        bare.or_else(|| (many || libraries.iter().any(|library| iri.starts_with(library))).then_some(iri))
    }

    fn after<T>(
        &mut self,
        sign: &str,
        variables: &mut Variables,
        constant: fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Argument<T>> {
        self.cursor.expect(sign)?;
        self.argument(variables, constant)
    }

    fn argument<T>(&mut self, variables: &mut Variables, constant: fn(&mut Self) -> Parsed<T>) -> Parsed<Argument<T>> {
        if !self.cursor.eat("?") {
            return constant(self).map(Argument::Constant);
        }
        let name = self.cursor.name("a variable")?;
        Ok(variables.get(&self.scope.spellings.iri(name.text).map_err(|message| name.fault(message))?))
    }
}
