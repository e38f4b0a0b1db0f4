//! Poole's scenarios and Reiter's extensions. They differ in what a prerequisite may follow from.
//!
//! A default stands for its instances over the universe, and over the data values that the ontology mentions.

mod file;
mod justification;

use std::path::PathBuf;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};

pub(super) use file::{Written, parse};

use super::encoder::Encoder;
use super::literal::Literal;
use super::scanner::Atom;
use super::writer::{Assumed, atom, body};
use crate::analysis::binding::{Sort, declared_names};
use crate::encodings::purpose::Purpose;
use crate::job::Job;
use crate::program::lexer::is_constant;
use crate::program::source::{Rewrite, Source, Sources, Span};
use crate::program::tree::TermKind;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_ontology::Ontology;
use owlingo_ontology::names::Names;
use owlingo_reasoner::question::Questions;
use owlingo_reasoner::{Context, Engine, Inputs};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Logic {
    Poole,
    Reiter,
}

struct DefaultRule<'a> {
    /// Counted from 1.
    number: usize,
    written: &'a Written,
    prerequisite: Vec<Literal<'a>>,
    justifications: Vec<Vec<Literal<'a>>>,
    conclusion: Vec<Literal<'a>>,
    /// Those that stand outside the typing atoms.
    variables: IndexMap<&'a str, Sort, FxBuildHasher>,
}

pub(super) fn encode<'a>(encoder: &mut Encoder<'a>, logic: Logic, written: &'a [Written]) -> Result<()> {
    let defaults: Vec<_> =
        written.iter().zip(1..).map(|(written, number)| DefaultRule::read(encoder, written, number)).try_collect()?;
    if logic == Logic::Poole {
        defaults.iter().try_for_each(|default| default.check_normal(encoder.sources))?;
    }
    let asks = encoder.read_asks()?;
    let mut assumed = Assumed::default();
    for literal in defaults.iter().flat_map(|default| &default.conclusion) {
        assumed.tell(&literal.subject.text, literal.is_true, &literal.input(encoder));
    }
    let mut justifier = justification::Justifier::new(encoder, &defaults, &mut assumed);
    let premises = if logic == Logic::Reiter { format!("{assumed}; ") } else { String::new() };
    for default in &defaults {
        encoder.job.options.cancel.poll()?;
        let span = default.written.span;
        encoder.out.heading(span, format_args!("Default {}", default.number), encoder.sources.text(span));
        default.write_ready(encoder, &premises);
        justifier.write_general(encoder, default, &assumed)?;
        default.write_application(encoder);
    }
    // An inconsistent extension blocks every default that has a justification. Saying so spares the grounder
    // all that would follow from one.
    if logic == Logic::Poole
        || (defaults.iter().all(|default| !default.justifications.is_empty()) && is_consistent(encoder)?)
    {
        encoder.require_consistency(&assumed);
    }
    asks.iter().try_for_each(|ask| encoder.answer_by_entailment(ask, &assumed))?;
    justifier.write_instances(encoder, &assumed)
}

fn is_consistent(encoder: &Encoder<'_>) -> Result<bool> {
    let theory = encoder.theory(&[Questions::default()])?;
    Ok(!Context::new(theory, 0, Inputs::None, Engine::Auto, &encoder.job.options.cancel)?.is_inconsistent()?)
}

impl<'a> DefaultRule<'a> {
    fn read(encoder: &mut Encoder<'a>, written: &'a Written, number: usize) -> Result<Self> {
        let sources = encoder.sources;
        let mut read =
            |atoms: &'a Vec<Atom>| atoms.iter().map(|atom| Literal::read(encoder, atom)).collect::<Result<Vec<_>>>();
        let prerequisite = read(&written.prerequisite)?;
        let justifications: Vec<_> = written.justifications.iter().map(&mut read).try_collect()?;
        let conclusion = read(&written.conclusion)?;
        let mut variables = IndexMap::default();
        for (index, literal) in
            prerequisite.iter().chain(justifications.iter().flatten()).chain(&conclusion).enumerate()
        {
            for (term, sort) in literal.arguments() {
                let name = sources.text(term.span);
                let fault = match term.kind {
                    TermKind::Anonymous if index >= prerequisite.len() => "`_` can only stand in a prerequisite".into(),
                    TermKind::Variable(_) if *variables.entry(name).or_insert(sort) != sort => {
                        format!("`{name}` stands both for an individual and for a data value")
                    }
                    _ => continue,
                };
                return Err(sources.error(term.span, fault).into());
            }
        }
        if let Some(typing) = written.typing.iter().find(|atom| !is_constant(sources.text(atom.name))) {
            let error =
                sources.error(typing.name, "expected a predicate of a program, which starts with a small letter");
            return Err(error.note("a class belongs in the prerequisite").into());
        }
        Ok(Self { number, written, prerequisite, justifications, conclusion, variables })
    }

    fn check_normal(&self, sources: &Sources) -> Result<()> {
        let meaning = |literals: &[Literal<'_>]| -> FxHashSet<_> {
            literals.iter().map(|literal| literal.applied(sources, &literal.subject.signed(literal.is_true))).collect()
        };
        if matches!(&self.justifications[..], [only] if meaning(only) == meaning(&self.conclusion)) {
            return Ok(());
        }
        let spans = self.justifications.iter().flatten().map(|literal| literal.span);
        let error = sources.error(spans.reduce(Span::to).unwrap_or(self.written.span), "this default is not normal");
        Err(error.note("for `run poole` its one justification must be its conclusion; `run reiter` takes any").into())
    }

    /// A helper predicate, such as `blocked_default2`.
    fn predicate(&self, encoder: &Encoder<'_>, role: Purpose) -> String {
        encoder.out.helper(role, self.number)
    }

    /// The same, with all variables.
    fn atom(&self, encoder: &Encoder<'_>, role: Purpose) -> String {
        atom(&self.predicate(encoder, role), self.variables.keys())
    }

    /// `premises` is the input list with its semicolon, if there is one.
    fn write_ready(&self, encoder: &mut Encoder<'_>, premises: &str) {
        let sources = encoder.sources;
        let mut literals = self.written.typing.iter().map(|typing| sources.text(typing.span).to_owned()).collect_vec();
        literals.extend(self.prerequisite.iter().map(|literal| {
            literal.applied(sources, &format!("DL[{premises}{}]", literal.subject.signed(literal.is_true)))
        }));
        let typed = self.written.typing.iter().flat_map(|typing| &typing.terms);
        let bound = typed.chain(self.prerequisite.iter().flat_map(|literal| literal.terms.iter().copied()));
        let bound: FxHashSet<_> = bound.flat_map(|term| term.variables()).collect();
        let free = self.variables.iter().filter(|(name, _)| !bound.contains(*name));
        literals.extend(free.map(|(name, &sort)| encoder.range_of(name, sort)));
        let ready = self.atom(encoder, Purpose::Ready);
        encoder.out.emit(self.written.span, "ready", &[("ready", &ready), ("prerequisite", &body(&literals))]);
    }

    fn write_application(&self, encoder: &mut Encoder<'_>) {
        let [ready, blocked, applied] =
            [Purpose::Ready, Purpose::Blocked, Purpose::Applied].map(|role| self.atom(encoder, role));
        let unless = if self.justifications.is_empty() { String::new() } else { format!(", not {blocked}") };
        let span = self.written.span;
        encoder.out.emit(span, "applied", &[("applied", &applied), ("ready", &ready), ("unless_blocked", &unless)]);
        for literal in &self.conclusion {
            let concluded = literal.applied(encoder.sources, &literal.input(encoder));
            encoder.out.emit(span, "conclusion", &[("concluded", &concluded), ("applied", &applied)]);
        }
    }
}

/// Declares the names that a default concludes and the ontology lacks, as files for dlvhex expect.
pub(super) fn declare_conclusions(job: &mut Job, ontology: &Ontology, defaults: &[Written]) -> Result<()> {
    let (sources, mut text) = (&job.program.sources, Rewrite::default());
    let mut names = declared_names(&job.program, Names::new(ontology));
    for atom in defaults.iter().flat_map(|default| &default.conclusion) {
        let name = sources.text(atom.name);
        let (kind, directive) = if atom.terms.len() == 1 { ("class", "#class") } else { ("property", "#role") };
        let is_name = !name.starts_with(['(', '"']) && name != "SameAs" && atom.terms.len() <= 2;
        if !is_name || names.find_among(name, &|_| true) != Ok(None) || names.find_annotation_property(name) != Ok(None)
        {
            continue;
        }
        let warning =
            sources.error(atom.name, format!("the ontology has no {kind} `{name}`, so it is taken as a new one"));
        job.warnings.push(names.unknown(name, kind).notes().iter().fold(warning, Diagnostic::note));
        text.write(atom.name, format_args!("{directive} {name}.\n"));
        if atom.terms.len() == 1 {
            names.declare_class(name);
        } else {
            names.declare_property(name);
        }
    }
    Ok(job.program.add(&job.files, Source::derived("the defaults", PathBuf::new(), text))?)
}
