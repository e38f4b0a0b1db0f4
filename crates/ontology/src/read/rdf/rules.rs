//! SWRL rules in RDF.

use super::keyword::Keyword as K;
use super::kinds::VARIABLE;
use super::nodes::Fields;
use super::{Mapped, Mapper, Term};
use crate::axiom::{Argument, RuleAtom, Statement};
use crate::read::rules::{self, Variables};

impl Mapper<'_, '_> {
    pub(super) fn rule(&mut self, node: Term) -> Mapped<Statement> {
        self.nested(node, |mapper, fields| {
            let mut variables = Variables::default();
            let mut atoms = |side| {
                let list = fields.require(mapper.graph, side)?;
                mapper.each(list, |mapper, atom| {
                    mapper.nested(atom, |mapper, fields| mapper.atom(fields, &mut variables))
                })
            };
            let (body, head) = (atoms(K::Body)?, atoms(K::Head)?);
            Ok(variables.into_rule(body, head))
        })
    }

    fn atom(&mut self, fields: &mut Fields, variables: &mut Variables) -> Mapped<RuleAtom> {
        let graph = self.graph;
        let mut field = |name| fields.require(graph, name);
        let object = |mapper: &mut Self, variables: &mut _, term| mapper.argument(variables, term, Self::individual);
        let data = |mapper: &mut Self, variables: &mut _, term| {
            mapper.argument(variables, term, |mapper, term| Ok(mapper.value(term)))
        };
        let kind = field(K::Type)?.keyword();
        if kind == Some(K::BuiltinAtom) {
            let iri = graph.text(field(K::BuiltinPredicate)?);
            let list = field(K::Arguments)?;
            let list = if rules::is_supported(iri) { list } else { K::Nil.into() };
            let arguments = self.each(list, |mapper, term| data(mapper, variables, term))?;
            return Ok(rules::built_in_or_gap(iri, arguments, variables, &mut self.builder.flaws));
        }
        let first = field(K::Argument1)?;
        if kind == Some(K::DataRangeAtom) {
            return Ok(RuleAtom::InRange(*self.data_range(field(K::RangePredicate)?)?, data(self, variables, first)?));
        }
        let first = object(self, variables, first)?;
        if kind == Some(K::ClassAtom) {
            return Ok(RuleAtom::Member(self.concept(field(K::ClassPredicate)?)?, first));
        }
        let second = field(K::Argument2)?;
        Ok(match kind {
            Some(K::DatavaluedPropertyAtom) => RuleAtom::Valued(
                self.data_property(field(K::PropertyPredicate)?)?,
                first,
                data(self, variables, second)?,
            ),
            Some(K::IndividualPropertyAtom) => match field(K::PropertyPredicate)? {
                same if same == K::SameAs.into() => RuleAtom::Same(first, object(self, variables, second)?),
                other if other == K::DifferentFrom.into() => {
                    RuleAtom::Different(first, object(self, variables, second)?)
                }
                property => RuleAtom::Related(self.role(property)?, first, object(self, variables, second)?),
            },
            Some(K::SameIndividualAtom) => RuleAtom::Same(first, object(self, variables, second)?),
            _ => RuleAtom::Different(first, object(self, variables, second)?),
        })
    }

    fn argument<T>(
        &mut self,
        variables: &mut Variables,
        term: Term,
        constant: fn(&mut Self, Term) -> Mapped<T>,
    ) -> Mapped<Argument<T>> {
        if self.kinds.is(term, VARIABLE) {
            return Ok(variables.get(self.graph.text(term)));
        }
        constant(self, term).map(Argument::Constant)
    }
}
