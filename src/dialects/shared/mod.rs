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

use super::dependencies::Dependencies;
use super::helpers::Helpers;
use super::statements::{self, heads, pattern, predicates};
use crate::analysis::binding::declared_names;
use crate::options::{Options, Semantics};
use crate::program::Program;
use crate::program::source::{Edits, Rewrite, Sources, Span};
use crate::program::tree::{Directive, DlAtom, Literal, Operator, Rule, Statement, StatementKind};
use owlingo_base::error::Result;
use owlingo_clingo::Signature;
use owlingo_ontology::Ontology;
use owlingo_ontology::manchester::{Expression, Hint, parse_expression};
use owlingo_ontology::names::Names;
use owlingo_ontology::vocabulary::IndividualId;

struct Share {
    predicate: Signature,
    /// The class or property.
    target: Span,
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
    let mut text = Rewrite::default();
    text.push("#well_supported.\n");
    let has_further_terms = domain::define(program, &shares, helpers, &mut text);
    let supporters = Dependencies::new(&program.sources, &program.statements)
        .below(shares.iter().map(|share| share.predicate.clone()));
    let lowering = Lowering { shares, supporters, has_further_terms };
    lowering.connect(&program.sources, &mut text);
    let is_touched = |_: &Sources, statement: &Statement| matches!(statement.kind, StatementKind::Rule(_));
    statements::edit(program, is_touched, |sources, rule, edits| lowering.rule(sources, rule, edits))?;
    statements::add(program, text)
}

fn read(program: &Program, ontology: &Ontology, helpers: &Helpers) -> Result<Vec<Share>> {
    let (sources, mut names) = (&program.sources, declared_names(program, Names::new(ontology)));
    let mut shares = Vec::new();
    for (span, directive) in program.directives() {
        let Directive::Share { predicate, target } = directive else { continue };
        let hint = Hint { arity: Some(predicate.arity), lenient: false };
        // Only the kind matters here: individuals are resolved with the dl-atoms.
        let expression = parse_expression(sources.text(*target), &mut names, &mut |_| Ok(IndividualId::new(0)), hint)
            .map_err(|error| {
            let fault = sources.error(target.part(error.range), error.message);
            error.notes.into_iter().fold(fault, |fault, note| fault.note(note))
        })?;
        let (kind, arity) = match expression {
            Expression::Concept(_) => ("a class", 1),
            Expression::Role { .. } | Expression::Data { .. } | Expression::Same { .. } => ("a property", 2),
            Expression::Inclusion { .. } => return Err(sources.error(*target, "an inclusion cannot be shared").into()),
        };
        if arity != predicate.arity {
            let (target, wanted) = (sources.text(*target), Signature { arity, ..predicate.clone() });
            let message =
                format!("wrong arity: `{target}` is {kind}, so it is shared with `{wanted}`, not `{predicate}`");
            return Err(sources.error(span, message).into());
        }
        shares.push(Share {
            predicate: predicate.clone(),
            target: *target,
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
    fn connect(&self, sources: &Sources, text: &mut Rewrite) {
        for share in &self.shares {
            let atom = pattern(&share.predicate, None);
            text.write(share.target, format_args!("{atom} :- "));
            self.query(sources, share, text);
            text.write(share.target, if share.predicate.arity == 1 { "(X1).\n" } else { "(X1,X2).\n" });
        }
        text.push(":- ");
        self.inconsistency(sources, Reading::Bounds, text);
        text.push(".\n");
    }

    fn rule(&self, sources: &Sources, rule: &Rule, edits: &mut Edits) {
        let is_support = heads(sources, rule).any(|head| self.supporters.contains(&head));
        for literal in rule.tested_literals() {
            if let Some(atom) = literal.dl_atom().filter(|atom| atom.ontology.is_none()) {
                let is_monotonic = atom.inputs.iter().all(|input| input.operator != Operator::Constrain);
                let is_between = is_support && (literal.negations == 1 || !is_monotonic);
                self.dl_atom(sources, atom, if is_between { Reading::Between } else { Reading::Bounds }, edits);
            }
        }
        let mut needs_consistency = is_support;
        for literal in rule.plain_literals().filter(|literal| literal.negations == 1) {
            self.negated_atom(sources, literal, &mut needs_consistency, edits);
        }
    }

    fn dl_atom(&self, sources: &Sources, atom: &DlAtom, reading: Reading, edits: &mut Edits) {
        let (first, separator) = atom.inputs.first().map_or((atom.query, "; "), |input| (input.target, ", "));
        let mut text = Rewrite::default();
        text.write(atom.span, "DL[");
        self.inputs(sources, reading, &mut text);
        text.write(atom.span, separator);
        edits.replace(Span { end: first.start, ..atom.span }, text);
    }

    /// A shared atom is a query, and an inconsistent interpretation entails it. So `not s(t)` holds in all
    /// interpretations in between exactly if the answer set lacks `s(t)` and all of them are consistent.
    fn negated_atom(&self, sources: &Sources, literal: &Literal, needs_consistency: &mut bool, edits: &mut Edits) {
        let Some(atom) = literal.atom() else { return };
        let Ok(predicate) = predicates(sources, atom).dedup().exactly_one() else { return };
        let Some(share) = self.shares.iter().find(|share| share.predicate == predicate) else { return };
        let mut text = Rewrite::default();
        if std::mem::take(needs_consistency) {
            text.write(literal.span, "not ");
            self.inconsistency(sources, Reading::Between, &mut text);
            text.write(literal.span, ", ");
        }
        // As a dl-atom, it lets a variable that nothing else binds range over the universe.
        text.write(literal.span, "not ");
        self.query(sources, share, &mut text);
        edits.replace(literal.span.to(atom.name), text);
    }

    /// Writes the dl-atom that asks for a shared predicate, without its terms.
    fn query(&self, sources: &Sources, share: &Share, text: &mut Rewrite) {
        text.push("DL[");
        self.inputs(sources, Reading::Bounds, text);
        text.push("; ");
        text.copy(sources, share.target);
        text.write(share.target, "]");
    }

    fn inconsistency(&self, sources: &Sources, reading: Reading, text: &mut Rewrite) {
        text.push("DL[");
        self.inputs(sources, reading, text);
        text.push("; Nothing]");
    }

    fn inputs(&self, sources: &Sources, reading: Reading, text: &mut Rewrite) {
        let mut separator = "";
        for share in &self.shares {
            let inputs = [
                ("+=", &share.predicate, true),
                ("?=", &share.predicate, reading == Reading::Between),
                ("-=", &share.complement, reading == Reading::Bounds || self.has_further_terms || share.is_data),
            ];
            for (operator, predicate, _) in inputs.into_iter().filter(|(_, _, is_needed)| *is_needed) {
                text.push(std::mem::replace(&mut separator, ", "));
                text.copy(sources, share.target);
                let sign = if predicate.negated { "-" } else { "" };
                text.write(share.target, format_args!(" {operator} {sign}{}", predicate.name));
            }
        }
    }
}
