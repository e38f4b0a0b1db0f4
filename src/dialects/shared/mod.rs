//! `#share`: normal DL logic programs (Shen and Wang 2011), whose answer sets are the well-supported models of Def. 4.
//!
//! With `s` shared as `S`, and `ns` its complement over the domain,
//!
//! ```text
//! s(X) :- DL[S += s, S -= ns; S](X).      what the ontology supports is derived, Def. 4 (i)
//! :- DL[S += s, S -= ns; Nothing].        a model is consistent with the ontology
//! ```
//!
//! By Proposition 1, a query holds in all interpretations between the derived atoms and the answer set exactly if
//! it holds with these inputs, which are monotonic. Its default negation has no such short cut, and gets `S ?= s`
//! under the well-supported semantics; but only in a rule that a shared predicate depends on, since any other
//! can wait until all shared atoms are derived.

mod domain;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::helpers::Helpers;
use crate::analysis::constants;
use crate::analysis::dependencies::Dependencies;
use domain::{Domain, Rules};

use crate::analysis::binding::declared_names;
use crate::options::{Options, Semantics};
use crate::program::Program;
use crate::program::source::Span;
use crate::program::tree::{
    Arguments, Atom, BodyPart, Directive, DlAtom, DlInput, Head, Literal, LiteralKind, Name, Operator, Rule,
    StatementKind,
};
use owlingo_base::error::Result;
use owlingo_clingo::Signature;
use owlingo_ontology::Ontology;
use owlingo_ontology::manchester::{Expression, Hint, parse_expression};
use owlingo_ontology::names::Names;
use owlingo_ontology::vocabulary::IndividualId;

struct Share {
    predicate: Signature,
    /// The class or property.
    target: Name,
    is_data: bool,
    complement: Signature,
}

/// Both `#share` and `#well_supported` leave no choice of semantics.
fn choose_semantics(program: &Program, options: &mut Options) -> Result<()> {
    let mut directives = program.directives();
    let Some((span, _)) =
        directives.find(|(_, kind)| matches!(kind, Directive::Share { .. } | Directive::WellSupported))
    else {
        return Ok(());
    };
    if !matches!(options.semantics, Semantics::Strong | Semantics::WellSupported) {
        let error = program.sources.error(span, "this program has well-supported answer sets, and no other semantics");
        return Err(error.note("leave out `--semantics`").into());
    }
    options.semantics = Semantics::WellSupported;
    Ok(())
}

pub(crate) fn lower(program: &mut Program, ontology: &Ontology, options: &mut Options) -> Result<()> {
    choose_semantics(program, options)?;
    if !program.directives().any(|(_, directive)| matches!(directive, Directive::Share { .. })) {
        return Ok(());
    }
    let helpers = &Helpers::new(program, "share_");
    let shares = read(program, ontology, helpers)?;
    program.statements.retain(|statement| !matches!(statement.kind, StatementKind::Directive(Directive::Share { .. })));
    let (domain, constants) = (Domain(helpers.name("domain")), constants::evaluate(program, options)?);
    let has_further_terms = domain::has_further_terms(program, &constants);
    let dependencies = Dependencies::new(program.rules().map(|(_, rule)| rule), None);
    let supporters = dependencies.below(shares.iter().map(|share| share.predicate.clone()));
    let lowering = Lowering { shares, supporters, has_further_terms };
    let mut asked = Rules::new();
    for (_, rule) in program.rules().filter(|_| has_further_terms) {
        domain.add_asked(rule, &constants, &mut asked);
    }
    for (cause, rule) in asked {
        program.push_rule(cause, rule);
    }
    program.edit_rules(|rule| Ok(lowering.rule(rule)))?;
    program.push(lowering.shares[0].target.span, StatementKind::Directive(Directive::WellSupported));
    for (cause, rule) in
        domain.complements(&lowering.shares, has_further_terms).into_iter().chain(lowering.connections())
    {
        program.push_rule(cause, rule);
    }
    Ok(())
}

fn read(program: &Program, ontology: &Ontology, helpers: &Helpers) -> Result<Vec<Share>> {
    let (sources, mut names) = (&program.sources, declared_names(program, Names::new(ontology)));
    let mut shares = Vec::new();
    for (span, directive) in program.directives() {
        let Directive::Share { predicate, target } = directive else { continue };
        let hint = Hint { arity: Some(predicate.arity), lenient: false };
        // Only the kind matters here: individuals are resolved with the dl-atoms.
        let expression =
            parse_expression(target, &mut names, &mut |_| Ok(IndividualId::new(0)), hint).map_err(|error| {
                let fault = sources.error(target.part(error.range), error.message);
                error.notes.into_iter().fold(fault, |fault, note| fault.note(note))
            })?;
        let (kind, arity) = match expression {
            Expression::Concept(_) => ("a class", 1),
            Expression::Role { .. } | Expression::Data { .. } | Expression::Same { .. } => ("a property", 2),
            Expression::Inclusion { .. } | Expression::PropertyInclusion { .. } => {
                return Err(sources.error(target.span, "an inclusion cannot be shared").into());
            }
        };
        if arity != predicate.arity {
            let wanted = Signature { arity, ..predicate.clone() };
            let message =
                format!("wrong arity: `{target}` is {kind}, so it is shared with `{wanted}`, not `{predicate}`");
            return Err(sources.error(span, message).into());
        }
        shares.push(Share {
            predicate: predicate.clone(),
            target: target.clone(),
            is_data: matches!(expression, Expression::Data { .. }),
            complement: Signature::new(helpers.name(format_args!("not{}_{}", shares.len() + 1, predicate.name)), arity),
        });
    }
    Ok(shares)
}

/// Which interpretations a dl-atom speaks of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    /// The derived atoms, and the negations of those that the answer set lacks.
    Bounds,
    /// Each one between the derived atoms and the answer set.
    Between,
}

struct Lowering {
    shares: Vec<Share>,
    /// The predicates on which a shared one depends.
    supporters: FxHashSet<Signature>,
    /// The domain may have terms outside the universe, which `?=` does not reach.
    has_further_terms: bool,
}

impl Lowering {
    /// Lets the ontology derive shared atoms, and forbids that they contradict it.
    fn connections(&self) -> Rules {
        let mut rules = Rules::new();
        for share in &self.shares {
            let atom = Atom::pattern(share.target.span.generated(), &share.predicate);
            let body = vec![self.query(share, &atom, 0).into()];
            rules.push((atom.span, Rule::normal(atom, body)));
        }
        let span = self.shares[0].target.span;
        rules.push((span, Rule { head: Head::Empty, body: vec![self.inconsistency(span, Reading::Bounds, 0).into()] }));
        rules
    }

    /// Tells whether the rule has changed.
    fn rule(&self, rule: &mut Rule) -> bool {
        let is_support = rule.derived_predicates().any(|head| self.supporters.contains(&head));
        let mut is_changed = false;
        for Literal { negations, kind, .. } in rule.literals_mut() {
            if let LiteralKind::Dl(atom) = kind
                && atom.ontology.is_none()
            {
                let is_monotonic = atom.inputs.iter().all(|input| input.operator != Operator::Constrain);
                let is_between = is_support && (*negations == 1 || !is_monotonic);
                atom.inputs.splice(..0, self.inputs(if is_between { Reading::Between } else { Reading::Bounds }));
                atom.span = atom.span.generated();
                is_changed = true;
            }
        }
        // A shared atom is a query, and an inconsistent interpretation entails it. So `not s(t)` holds in all
        // interpretations in between exactly if the answer set lacks `s(t)` and all of them are consistent.
        let mut needs_consistency = is_support;
        for part in std::mem::take(&mut rule.body) {
            let Some((share, atom)) = self.negated_shared_atom(&part) else {
                rule.body.push(part);
                continue;
            };
            if std::mem::take(&mut needs_consistency) {
                rule.body.push(self.inconsistency(part.span(), Reading::Between, 1).into());
            }
            // As a dl-atom, it lets a variable that nothing else binds range over the universe.
            rule.body.push(self.query(share, atom, 1).into());
            is_changed = true;
        }
        is_changed
    }

    fn negated_shared_atom<'r>(&self, part: &'r BodyPart) -> Option<(&Share, &'r Atom)> {
        let atom = part.literal().filter(|literal| literal.negations == 1)?.atom()?;
        let predicate = atom.predicates().dedup().exactly_one().ok()?;
        Some((self.shares.iter().find(|share| share.predicate == predicate)?, atom))
    }

    /// The dl-atom that asks for an atom of a shared predicate.
    fn query(&self, share: &Share, atom: &Atom, negations: u8) -> Literal {
        dl_literal(atom.span, negations, self.inputs(Reading::Bounds), share.target.clone(), atom.arguments.clone())
    }

    fn inconsistency(&self, cause: Span, reading: Reading, negations: u8) -> Literal {
        dl_literal(cause, negations, self.inputs(reading), Name::new(cause.generated(), "Nothing"), vec![Vec::new()])
    }

    fn inputs(&self, reading: Reading) -> Vec<DlInput> {
        let mut inputs = Vec::new();
        for share in &self.shares {
            let mut add = |operator, predicate: &Signature| {
                let name = Name::new(share.target.span.generated(), &predicate.name);
                inputs.push(DlInput {
                    target: share.target.clone(),
                    operator,
                    predicate: name,
                    negated: predicate.negated,
                });
            };
            add(Operator::Add, &share.predicate);
            if reading == Reading::Between {
                add(Operator::Constrain, &share.predicate);
            }
            if reading == Reading::Bounds || self.has_further_terms || share.is_data {
                add(Operator::Deny, &share.complement);
            }
        }
        inputs
    }
}

fn dl_literal(cause: Span, negations: u8, inputs: Vec<DlInput>, query: Name, arguments: Arguments) -> Literal {
    let span = cause.generated();
    Literal {
        span,
        negations,
        kind: LiteralKind::Dl(Box::new(DlAtom { span, ontology: None, inputs, query, arguments })),
    }
}
