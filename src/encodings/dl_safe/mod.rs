//! The first-order models of an ontology with DL-safe rules.
//!
//! Any model can be thinned out, without a change to the atoms that are guessed, until the ordinary predicates
//! hold only where a rule demands it, and the other atoms of the rules only where they are entailed.

mod file;
mod rules;

use std::rc::Rc;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

pub(super) use file::{Written, parse};
use rules::{Ordinary, Part, Rule, Rules};

use super::encoder::{Ask, Encoder, Subjects};
use super::lexicon::{Reading, Subject};
use super::literal::{Literal, is_variable};
use super::writer::{Assumed, atom, body};
use crate::analysis::binding::Sort;
use crate::analysis::individuals::name_in;
use crate::encodings::purpose::Purpose;
use crate::options::Consequences;
use crate::program::source::Span;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_clingo::Signature;
use owlingo_ontology::manchester::Expression;

/// How the atoms of the ontology are decided.
struct Plan {
    same: Rc<Subject>,
    has_unique_names: bool,
    doubtful: Subjects,
    has_equalities: bool,
    assumed: Assumed,
}

pub(super) fn encode<'a>(encoder: &mut Encoder<'a>, written: &'a [Vec<Written>]) -> Result<()> {
    let rules = Rules::read(encoder, written.iter().flatten())?;
    declare(encoder, &rules)?;
    let mut asks = Vec::new();
    for span in encoder.asks.clone() {
        if !ask_ordinary(encoder, &rules, span)? {
            asks.push(Ask { span, reading: encoder.lexicon.read(span, None)? });
        }
    }
    let mut plan = Plan::new(encoder, &rules, &asks)?;
    let decided = if encoder.consequences.is_some() { &[][..] } else { &asks };
    let mut guessed = decided.iter().map(|ask| (ask.span, ask.reading.subject.clone())).collect_vec();
    for rule in &rules.rules {
        guessed.extend(plan.guessed(rule).map(|literal| (rule.span, literal.subject.clone())));
        if let Some(literal) = plan.concluded(rule) {
            plan.assumed.tell(&literal.subject.text, literal.is_true, &literal.input(encoder));
        }
    }
    let has_individuals = rules.ordinary.values().any(|ordinary| ordinary.sorts.contains(&Sort::Individual));
    guessed.extend((plan.guesses_equality() && has_individuals).then(|| (encoder.title, plan.same.clone())));
    guessed.iter().for_each(|(_, subject)| encoder.assume_guess(subject, &mut plan.assumed));

    for rule in &rules.rules {
        encoder.job.options.cancel.poll()?;
        plan.write_rule(encoder, &rules, rule);
    }
    rules.ordinary.values().filter(|_| plan.has_equalities).for_each(|ordinary| plan.write_equals(encoder, ordinary));
    for Ask { span, reading: Reading { subject, .. } } in decided {
        let (relevant, range) = (encoder.helper_atom(Purpose::Relevant, subject), encoder.range(subject));
        encoder.out.emit(*span, "relevant", &[("relevant", &relevant), ("condition", &range)]);
    }
    for (cause, subject) in guessed {
        encoder.guess(cause, &subject, &encoder.helper_atom(Purpose::Relevant, &subject));
    }
    encoder.require_consistency(&plan.assumed);
    asks.iter().try_for_each(|ask| encoder.answer_open(ask, &plan.assumed))
}

fn variables(ordinary: &Ordinary) -> Vec<String> {
    (1..=ordinary.sorts.len()).map(|number| format!("X{number}")).collect()
}

/// Makes the individuals and values of the rules known, and warns of predicates that nothing makes true.
fn declare<'a>(encoder: &mut Encoder<'a>, rules: &Rules<'a>) -> Result<()> {
    let (sources, given) = (encoder.sources, encoder.job.program.derived_predicates());
    for ordinary @ Ordinary { name, sorts, span, .. } in rules.ordinary.values() {
        if !ordinary.is_derived && !given.contains(&Signature::new(name, sorts.len())) {
            let text = sources.text(*span);
            let warning = sources.error(*span, format!("the ontology lacks `{text}`, and no fact or rule gives it"));
            let notes = encoder.lexicon.names.unknown(text, "name").notes().to_vec();
            encoder.warnings.push(notes.into_iter().fold(warning, Diagnostic::note));
            encoder.out.declare(*span, name, sorts.len());
        }
    }
    let mut newcomers = IndexSet::<_, FxBuildHasher>::default();
    for part in rules.rules.iter().flat_map(|rule| rule.head.iter().chain(&rule.body)) {
        let arguments = match part {
            Part::Told(literal) => literal.arguments().collect_vec(),
            Part::Ordinary(index, atom) => atom.terms.iter().zip(rules.ordinary[*index].sorts.clone()).collect(),
            Part::Comparison(..) => continue,
        };
        for (term, sort) in arguments.into_iter().filter(|(term, _)| !is_variable(term)) {
            if sort == Sort::Value {
                encoder.further_values.insert(sources.text(term.span));
            } else if let Some(name) = encoder.constant(term)?.and_then(name_in)
                && encoder.lexicon.individual(name, term.span)?.index()
                    >= encoder.lexicon.names.ontology().vocabulary.individuals.len()
                && newcomers.insert(name)
            {
                let individual = atom(&encoder.out.helper(Purpose::Named, "individual"), [sources.text(term.span)]);
                encoder.out.emit(term.span, "individual", &[("individual", &individual)]);
            }
        }
    }
    if !newcomers.is_empty() {
        let individual = atom(&encoder.out.helper(Purpose::Named, "individual"), ["X"]);
        encoder.out.emit(encoder.title, "individuals", &[("individual", &individual)]);
    }
    Ok(())
}

/// Answers a question about an ordinary predicate, at all its arities. False if it is about none.
fn ask_ordinary(encoder: &mut Encoder<'_>, rules: &Rules<'_>, span: Span) -> Result<bool> {
    let text = encoder.sources.text(span).trim();
    let negated = text.strip_prefix("not ").or(text.strip_prefix('-')).map(str::trim_start);
    let asked = rules.ordinary.iter().filter(|((name, _), _)| *name == negated.unwrap_or(text)).collect_vec();
    for (_, ordinary) in &asked {
        let variables = variables(ordinary);
        let [yes, no] =
            [&ordinary.name, &encoder.out.helper(Purpose::Lacking, &ordinary.name)].map(|name| atom(name, &variables));
        if negated.is_some() || encoder.consequences != Some(Consequences::Cautious) {
            let range = variables.iter().zip(&ordinary.sorts).map(|(name, &sort)| encoder.range_of(name, sort));
            let range = body(&range.collect_vec());
            encoder.out.emit(span, "free", &[("true", &yes), ("false", &no), ("range", &range)]);
        }
        let holds = encoder.holds(span, &variables.iter().map(String::as_str).collect_vec(), &ordinary.sorts)?;
        encoder.out.emit(
            span,
            "answer",
            &[("holds", &holds), ("condition", if negated.is_some() { &no } else { &yes })],
        );
    }
    Ok(!asked.is_empty())
}

impl Plan {
    fn new(encoder: &mut Encoder<'_>, rules: &Rules<'_>, asks: &[Ask]) -> Result<Self> {
        let mut plan = Self {
            same: encoder.lexicon.subject(Expression::Same { negated: false }),
            has_unique_names: encoder.job.options.unique_names,
            doubtful: Subjects::default(),
            has_equalities: false,
            assumed: Assumed::default(),
        };
        let (mut tested, mut told) = (Subjects::from_iter([plan.same.clone()]), Subjects::default());
        for rule in &rules.rules {
            tested.extend(plan.literals(&rule.body).map(|literal| literal.subject.clone()));
            told.extend(
                plan.literals(&rule.head).chain(plan.literals(&rule.body)).map(|literal| literal.subject.clone()),
            );
        }
        let mut open = Vec::new();
        if encoder.consequences.is_some() {
            open.extend(asks.iter().flat_map(|ask| encoder.suppositions(ask)));
        } else {
            told.extend(asks.iter().map(|ask| ask.reading.subject.clone()));
        }
        let settled = told.iter().flat_map(|subject| [true, false].map(|sign| subject.predicate(sign))).collect_vec();
        (plan.doubtful, plan.has_equalities) = encoder.doubtful(&tested, &settled, &open)?;
        Ok(plan)
    }

    /// Under unique names an equation is no business of the ontology's: it is true or false as it stands.
    fn is_evident(&self, literal: &Literal<'_>) -> bool {
        self.has_unique_names && literal.subject.is_equality()
    }

    fn guesses_equality(&self) -> bool {
        self.has_equalities && self.doubtful.contains(&self.same)
    }

    fn literals<'r, 'a>(&self, parts: &'r [Part<'a>]) -> impl Iterator<Item = &'r Literal<'a>> {
        let told = parts.iter().filter_map(|part| if let Part::Told(literal) = part { Some(literal) } else { None });
        told.filter(|literal| !self.is_evident(literal))
    }

    /// The head, if it leaves no choice and speaks to the ontology.
    fn concluded<'r, 'a>(&self, rule: &'r Rule<'a>) -> Option<&'r Literal<'a>> {
        let has_ordinary = rule.head.iter().any(|part| matches!(part, Part::Ordinary(..)));
        self.literals(&rule.head).exactly_one().ok().filter(|_| !has_ordinary)
    }

    fn is_guessed_in_body(&self, literal: &Literal<'_>) -> bool {
        !literal.is_true || self.doubtful.contains(&literal.subject)
    }

    fn guessed<'r, 'a>(&self, rule: &'r Rule<'a>) -> impl Iterator<Item = &'r Literal<'a>> {
        let in_body = self.literals(&rule.body).filter(|literal| self.is_guessed_in_body(literal));
        in_body.chain(self.literals(&rule.head).filter(|_| self.concluded(rule).is_none()))
    }

    /// The atoms of the head that are guessed or evident move to the body, negated.
    fn write_rule(&self, encoder: &mut Encoder<'_>, rules: &Rules<'_>, rule: &Rule<'_>) {
        let (sources, concluded) = (encoder.sources, self.concluded(rule));
        let (mut head, mut conditions, mut guesses) = (Vec::new(), Vec::new(), Vec::new());
        let negation = |is_negated| if is_negated { "not " } else { "" };
        for (part, is_head) in
            rule.body.iter().map(|part| (part, false)).chain(rule.head.iter().map(|part| (part, true)))
        {
            match part {
                Part::Ordinary(index, written) => {
                    let terms = written.terms.iter().map(|term| sources.text(term.span));
                    if is_head { &mut head } else { &mut conditions }.push(atom(&rules.ordinary[*index].name, terms));
                }
                Part::Comparison(span, ..) => conditions.push(format!("{}{}", negation(is_head), sources.text(*span))),
                Part::Told(literal) if self.is_evident(literal) => {
                    conditions
                        .push(literal.applied(sources, &format!("{}DL[SameAs]", negation(is_head == literal.is_true))));
                }
                Part::Told(literal) if is_head && concluded.is_some() => {
                    head.push(literal.applied(sources, &literal.input(encoder)));
                }
                Part::Told(literal) if is_head || self.is_guessed_in_body(literal) => {
                    guesses
                        .push(literal.applied(sources, &encoder.guessed(&literal.subject, literal.is_true != is_head)));
                }
                Part::Told(literal) => {
                    conditions
                        .push(literal.applied(sources, &format!("DL[{}; {}]", self.assumed, literal.subject.text)));
                }
            }
        }
        if rule.head.len() + rule.body.len() > 1 {
            encoder.out.heading(rule.span, "Rule", sources.text(rule.span));
        }
        for literal in self.guessed(rule) {
            let relevant = literal.applied(sources, &encoder.helper(Purpose::Relevant, &literal.subject));
            encoder.out.emit(rule.span, "relevant", &[("relevant", &relevant), ("condition", &body(&conditions))]);
        }
        conditions.append(&mut guesses);
        let section = if conditions.is_empty() { "fact" } else { "rule" };
        encoder.out.emit(rule.span, section, &[("head", &head.join("; ")), ("body", &conditions.join(", "))]);
    }

    fn write_equals(&self, encoder: &mut Encoder<'_>, ordinary: &Ordinary) {
        let variables = variables(ordinary);
        let original = atom(&ordinary.name, &variables);
        for position in ordinary.sorts.iter().positions(|&sort| sort == Sort::Individual) {
            let pair = [variables[position].as_str(), "Y"];
            let mut same = atom(&format!("DL[{}; SameAs]", self.assumed), pair);
            if self.guesses_equality() {
                let relevant = atom(&encoder.helper(Purpose::Relevant, &self.same), pair);
                let condition = format!("{original}, DL[Thing](Y), {} != Y", pair[0]);
                encoder.out.emit(ordinary.span, "relevant", &[("relevant", &relevant), ("condition", &condition)]);
                same = atom(&encoder.guessed(&self.same, true), pair);
            }
            let renamed = variables.iter().enumerate().map(|(index, name)| if index == position { "Y" } else { name });
            let renamed = atom(&ordinary.name, renamed);
            encoder.out.emit(ordinary.span, "equals", &[("renamed", &renamed), ("atom", &original), ("same", &same)]);
        }
    }
}
