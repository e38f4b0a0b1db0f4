//! What the readers of SWRL rules share.

use super::flaws::Flaws;
use crate::axiom::{Argument, Comparison, Role, Rule, RuleAtom, Statement, VariableId};
use crate::datatype::{BuiltIn, Value};
use crate::iri::{self, SWRLB};
use crate::vocabulary::{IndividualId, Interner, OWL, Vocabulary, local_name};

type Individual = Argument<IndividualId>;

/// The variables of one rule, by IRI.
#[derive(Default)]
pub(super) struct Variables(Interner);

impl Variables {
    pub fn get<Constant>(&mut self, iri: &str) -> Argument<Constant> {
        Argument::Variable(VariableId::new(self.0.intern(iri)))
    }

    pub fn into_rule(self, body: Vec<RuleAtom>, head: Vec<RuleAtom>) -> Statement {
        let variables = self.0.iter().map(|iri| local_name(iri).to_owned()).collect();
        Statement::Rule(Box::new(Rule { variables, body, head }))
    }
}

/// Some editors write equality and inequality as atoms of these properties.
pub(super) fn related(vocabulary: &Vocabulary, role: Role, from: Individual, to: Individual) -> RuleAtom {
    match vocabulary.object_properties.get(role.property.index()).strip_prefix(OWL) {
        Some("sameAs") => RuleAtom::Same(from, to),
        Some("differentFrom") => RuleAtom::Different(from, to),
        _ => RuleAtom::Related(role, from, to),
    }
}

fn comparison(iri: &str) -> Option<Comparison> {
    Comparison::ALL.into_iter().find(|comparison| iri.strip_prefix(SWRLB) == Some(comparison.name()))
}

fn operation(iri: &str) -> Option<BuiltIn> {
    BuiltIn::named(iri.strip_prefix(SWRLB)?)
}

pub(super) fn is_supported(iri: &str) -> bool {
    comparison(iri).is_some() || operation(iri).is_some()
}

/// A built-in that cannot be handled may hold or not. One of SQWRL makes the rule a stored query.
pub(super) fn built_in_or_gap(
    iri: &str,
    arguments: Vec<Argument<Value>>,
    variables: &mut Variables,
    flaws: &mut Flaws,
) -> RuleAtom {
    built_in(iri, arguments).unwrap_or_else(|message| {
        flaws.is_query |=
            iri.contains("/sqwrl.owl#") || (iri.contains("swrl.stanford.edu/") && iri.contains("/query.owl#"));
        RuleAtom::Member(flaws.unknown(message), variables.get(""))
    })
}

fn built_in(iri: &str, arguments: Vec<Argument<Value>>) -> Result<RuleAtom, String> {
    let fault = match (comparison(iri), operation(iri), &arguments[..]) {
        (Some(comparison), _, [left, right]) => return Ok(RuleAtom::Compare(comparison, left.clone(), right.clone())),
        (_, Some(built_in), _) if built_in.takes(arguments.len()) => return Ok(RuleAtom::BuiltIn(built_in, arguments)),
        (None, None, _) => "is not supported: only those for comparisons, numbers, strings and dates are".to_owned(),
        _ => format!("does not take {} arguments", arguments.len()),
    };
    Err(format!("the SWRL built-in {} {fault}", iri::brief(iri)))
}
