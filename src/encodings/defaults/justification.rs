//! When a justification is contradicted.
//!
//! A conjunction can be contradicted though none of its literals is, so it is asked as one class expression about
//! its first term, the anchor. No variable can stand inside such an expression. If it speaks of further variables,
//! it is written out for each instance that can be ready, and a trial run finds those.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::DefaultRule;
use crate::analysis::binding::Sort;
use crate::analysis::individuals::name_in;
use crate::dialects::selection;
use crate::encodings::Trial;
use crate::encodings::encoder::Encoder;
use crate::encodings::literal::{Literal, is_variable};
use crate::encodings::purpose::Purpose;
use crate::encodings::writer::{Assumed, atom};
use crate::options::{Consequences, Options, Semantics};
use crate::program::source::{Sources, Span};
use crate::program::tree::Term;
use crate::values;
use owlingo_base::error::Result;
use owlingo_clingo::Symbol;
use owlingo_ontology::render::show;

/// The terms that some variables take.
type Instance<'a> = [(&'a str, Symbol)];

pub(super) struct Justifier<'d, 'a> {
    /// The new property from an anchor to the other individuals, and the predicate that feeds it.
    link: (String, String),
    /// The justifications that have to be written out, each with the variables to be replaced.
    waiting: Vec<(&'d DefaultRule<'a>, &'d [Literal<'a>], Vec<&'a str>)>,
}

fn replacement(instance: &Instance<'_>, variable: &str) -> Option<Symbol> {
    instance.iter().find(|(name, _)| *name == variable).map(|(_, term)| *term)
}

fn anchor<'s>(sources: &'s Sources, justification: &[Literal<'_>]) -> &'s str {
    sources.text(justification[0].terms[0].span)
}

/// The first terms of the literals, other than the anchor.
fn others<'a>(sources: &Sources, justification: &[Literal<'a>]) -> Vec<&'a Term> {
    let firsts = justification.iter().map(|literal| literal.terms[0]);
    firsts.unique_by(|term| sources.text(term.span)).skip(1).collect()
}

fn span(justification: &[Literal<'_>]) -> Span {
    justification[0].span.to(justification[justification.len() - 1].span)
}

impl<'d, 'a> Justifier<'d, 'a> {
    pub fn new(encoder: &mut Encoder<'_>, defaults: &[DefaultRule<'_>], assumed: &mut Assumed) -> Self {
        let (mut role, predicate) = ("alongside".to_owned(), encoder.out.helper(Purpose::Link, "alongside"));
        while !matches!(encoder.lexicon.names.find_among(&role, &|_| true), Ok(None)) {
            role.push('_');
        }
        let mut justifications = defaults.iter().flat_map(|default| &default.justifications);
        if justifications.any(|justification| !others(encoder.sources, justification).is_empty()) {
            encoder.out.emit(encoder.title, "link role", &[("role", &role)]);
            assumed.tell(&role, true, &predicate);
        }
        Self { link: (role, predicate), waiting: Vec::new() }
    }

    /// Writes what can be written for all instances at once.
    pub fn write_general(
        &mut self,
        encoder: &mut Encoder<'a>,
        default: &'d DefaultRule<'a>,
        assumed: &Assumed,
    ) -> Result<()> {
        let (sources, ready) = (encoder.sources, default.atom(encoder, Purpose::Ready));
        for justification in &default.justifications {
            let others = others(sources, justification);
            for other in &others {
                let link = atom(&self.link.1, [anchor(sources, justification), sources.text(other.span)]);
                encoder.out.emit(span(justification), "link", &[("link", &link), ("ready", &ready)]);
            }
            let inner =
                others.into_iter().chain(justification.iter().filter_map(|literal| literal.terms.get(1).copied()));
            let variables =
                inner.filter(|term| is_variable(term)).map(|term| sources.text(term.span)).unique().collect_vec();
            if variables.is_empty() || justification.len() == 1 {
                self.write_blocked(encoder, (default, justification), &[], assumed)?;
            } else {
                self.waiting.push((default, justification, variables));
            }
        }
        Ok(())
    }

    /// Writes out the rest. All other rules must have been written.
    pub fn write_instances(&self, encoder: &mut Encoder<'a>, assumed: &Assumed) -> Result<()> {
        let ready = if self.waiting.is_empty() { Vec::new() } else { self.ready_in_some_answer_set(encoder)? };
        for (default, justification, variables) in &self.waiting {
            let (cause, name) = (default.written.span, default.predicate(encoder, Purpose::Ready));
            encoder.out.heading(cause, "Instance by instance", encoder.sources.text(span(justification)));
            encoder.out.declare(cause, &default.predicate(encoder, Purpose::Blocked), default.variables.len());
            let own = ready.iter().filter(|atom| atom.signature().is_some_and(|signature| signature.name == name));
            let instance = |atom: &Symbol| {
                let pairs = default.variables.keys().copied().zip(atom.arguments().iter().copied());
                pairs.filter(|(variable, _)| variables.contains(variable)).collect_vec()
            };
            for instance in own.sorted().map(instance).collect::<IndexSet<_, FxBuildHasher>>() {
                encoder.job.options.cancel.poll()?;
                self.write_blocked(encoder, (default, justification), &instance, assumed)?;
            }
        }
        Ok(())
    }

    /// With the waiting justifications contradicted at will, each true answer set is among the trial's.
    fn ready_in_some_answer_set(&self, encoder: &Encoder<'a>) -> Result<Vec<Symbol>> {
        let (mut out, mut shown) = (encoder.out.clone(), Vec::new());
        for (default, ..) in &self.waiting {
            let [ready, blocked] = [Purpose::Ready, Purpose::Blocked].map(|role| default.atom(encoder, role));
            out.emit(default.written.span, "maybe blocked", &[("blocked", &blocked), ("ready", &ready)]);
            shown.push(format!("{}/{}", default.predicate(encoder, Purpose::Ready), default.variables.len()));
        }
        let mut job = encoder.draft(out)?;
        job.query.take().iter().try_for_each(|query| selection::query(&mut job.program, query))?;
        job.shown = shown;
        job.options = Options {
            semantics: if job.options.semantics == Semantics::Weak { Semantics::Weak } else { Semantics::Strong },
            consequences: Some(Consequences::Brave),
            clingo_arguments: vec!["--opt-mode=ignore".to_owned()],
            iris: false,
            ..job.options
        };
        let mut trial = Trial::default();
        job.solve(&mut trial)?;
        encoder.job.options.cancel.poll().map(|()| trial.0)
    }

    fn write_blocked(
        &self,
        encoder: &mut Encoder<'a>,
        (default, justification): (&DefaultRule<'a>, &[Literal<'a>]),
        instance: &Instance<'_>,
        assumed: &Assumed,
    ) -> Result<()> {
        let sources = encoder.sources;
        let term = |text: &str| replacement(instance, text).map_or_else(|| text.to_owned(), |term| term.to_string());
        let (refutation, terms) = match justification {
            [only] => {
                (only.subject.signed(!only.is_true), only.terms.iter().map(|term| sources.text(term.span)).join(","))
            }
            _ => (
                format!("not ({})", self.as_class(encoder, justification, instance)?),
                term(anchor(sources, justification)),
            ),
        };
        let [blocked, ready] = [Purpose::Blocked, Purpose::Ready]
            .map(|role| atom(&default.predicate(encoder, role), default.variables.keys().map(|name| term(name))));
        let values: &[(_, &dyn std::fmt::Display)] = &[
            ("blocked", &blocked),
            ("ready", &ready),
            ("assumed", assumed),
            ("refutation", &refutation),
            ("terms", &terms),
        ];
        encoder.out.emit(span(justification), "blocked", values);
        Ok(())
    }

    /// The class that the anchor is in just where the conjunction holds.
    fn as_class(
        &self,
        encoder: &mut Encoder<'_>,
        conjunction: &[Literal<'_>],
        instance: &Instance<'_>,
    ) -> Result<String> {
        let (sources, mut parts) = (encoder.sources, Vec::new());
        for literal in conjunction {
            let mut spell = |position: usize| {
                spelling(encoder, literal.terms[position], literal.subject.sorts()[position], instance)
            };
            let class = match &literal.subject {
                subject if subject.is_equality() => format!("{{{}}}", spell(1)?),
                subject if subject.is_binary() => format!("({} value {})", subject.text, spell(1)?),
                subject => subject.text.clone(),
            };
            let class = if literal.is_true { class } else { format!("not {class}") };
            parts.push(if sources.text(literal.terms[0].span) == anchor(sources, conjunction) {
                class
            } else {
                format!("({} only (not {{{}}} or {class}))", self.link.0, spell(0)?)
            });
        }
        Ok(parts.join(" and "))
    }
}

/// How a class expression writes what the term stands for.
fn spelling(encoder: &mut Encoder<'_>, term: &Term, sort: Sort, instance: &Instance<'_>) -> Result<String> {
    let (sources, text) = (encoder.sources, encoder.sources.text(term.span));
    let symbol = replacement(instance, text).or(encoder.constant(term)?).expect("an instance has each inner variable");
    match (sort, name_in(symbol), values::from_symbol(symbol)) {
        (Sort::Individual, Some(name), _) => {
            let individual = encoder.lexicon.individual(name, term.span)?;
            Ok(show(&encoder.lexicon, &individual).to_string())
        }
        (Sort::Value, _, Ok(Some(value))) => Ok(value.to_string()),
        _ => {
            let wanted = if sort == Sort::Value { "a data value" } else { "a constant or a string" };
            Err(sources.error(term.span, format!("`{text}` may be `{symbol}`, but must be {wanted} here")).into())
        }
    }
}
