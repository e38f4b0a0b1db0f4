//! What all encodings work with: the names, the text so far, and the questions.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::lexicon::{Lexicon, Reading, Subject};
use super::purpose::Purpose;
use super::writer::{Assumed, Encoded, Writer, atom};
use crate::analysis::binding::Sort;
use crate::analysis::constants;
use crate::dialects::selection;
use crate::job::Job;
use crate::options::{Captions, Consequences};
use crate::program::Parser;
use crate::values;

use crate::program::source::{Source, Sources, Span};
use crate::program::tree::{Term, TermKind};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_clingo::{Signature, Symbol};
use owlingo_ontology::Ontology;
use owlingo_reasoner::question::{Predicate, Questions, World};
use owlingo_reasoner::{Doubts, Theory};

pub(super) type Subjects = IndexSet<Rc<Subject>, FxBuildHasher>;

/// An `--ask` of the ontology.
pub(super) struct Ask {
    pub span: Span,
    pub reading: Reading,
}

impl Ask {
    /// What a countermodel has to satisfy.
    pub fn denial(&self) -> Predicate {
        self.reading.subject.predicate(!self.reading.is_true)
    }
}

pub(super) struct Encoder<'a> {
    pub job: &'a Job,
    pub sources: &'a Sources,
    pub lexicon: Lexicon<'a>,
    pub out: Writer<'a>,
    /// The cause of what no single default, rule or flag accounts for.
    pub title: Span,
    pub asks: Vec<Span>,
    /// With either kind, and nothing that tells single answer sets apart, the questions need not be guessed.
    pub consequences: Option<Consequences>,
    /// What `#const` and `-c` define.
    constants: FxHashMap<String, Symbol>,
    pub warnings: Vec<Diagnostic>,
    /// The data values that the user's files add to the ontology's.
    pub further_values: IndexSet<&'a str, FxBuildHasher>,
    needs_values: bool,
    guessed: FxHashSet<Rc<Subject>>,
    /// Of `holds`.
    captions: Captions,
}

impl<'a> Encoder<'a> {
    pub fn new(
        job: &'a Job,
        ontology: &'a Ontology,
        template: &'static str,
        title: Span,
        asks: Vec<Span>,
    ) -> Result<Self> {
        let sources = &job.program.sources;
        Ok(Self {
            job,
            sources,
            lexicon: Lexicon::new(&job.program, ontology, job.options.closed_domain),
            out: Writer::new(template, sources, title),
            title,
            asks: asks.into_iter().unique_by(|&ask| sources.text(ask)).collect(),
            consequences: job.options.consequences.filter(|&kind| {
                job.program.rules().next().is_none()
                    && job.query.as_deref().is_none_or(|query| goes_atom_by_atom(query, kind))
            }),
            constants: constants(job)?,
            warnings: Vec::new(),
            further_values: IndexSet::default(),
            needs_values: false,
            guessed: FxHashSet::default(),
            captions: Captions::default(),
        })
    }

    pub fn finish(self) -> Result<(Encoded, Captions, Vec<Diagnostic>)> {
        let mut out = self.out.clone();
        self.list_values(&mut out)?;
        for arity in self.captions.keys().map(|(predicate, _)| predicate.arity).chain([2, 3]).sorted().dedup() {
            out.emit(self.title, "show", &[("predicate", &format_args!("holds/{arity}"))]);
        }
        Ok((out.finish(), self.captions, self.warnings))
    }

    /// The job with another version of the text, for a trial.
    pub fn draft(&self, mut out: Writer<'a>) -> Result<Job> {
        self.list_values(&mut out)?;
        let mut job = Job { is_exported: false, ..self.job.clone() };
        super::add_generated(&mut job, out.finish())?;
        Ok(job)
    }

    pub fn read_asks(&mut self) -> Result<Vec<Ask>> {
        self.asks.iter().map(|&span| Ok(Ask { span, reading: self.lexicon.read(span, None)? })).collect()
    }

    /// The term, if it has one value.
    pub fn constant(&self, term: &Term) -> Result<Option<Symbol>> {
        constants::symbol(term, &self.constants)
    }

    /// What a model may be told of a question that the encoding leaves open.
    pub fn suppositions(&self, ask: &Ask) -> Vec<Predicate> {
        let claim = ask.reading.subject.predicate(ask.reading.is_true);
        match self.consequences {
            Some(Consequences::Cautious) => vec![ask.denial()],
            Some(Consequences::Brave) => vec![claim],
            None => vec![claim, ask.denial()],
        }
    }

    pub fn theory(&self, questions: &[Questions]) -> Result<Arc<Theory>> {
        let (ontology, options) = (self.lexicon.names.ontology(), &self.job.options);
        let world = World {
            unique_names: options.unique_names,
            closed_domain: options.closed_domain,
            individuals: self.lexicon.individual_count(),
        };
        owlingo_reasoner::aside::check(ontology, world, questions, &options.cancel)?;
        Theory::new(&ontology.vocabulary, &ontology.axioms, world, questions, &options.cancel).map(Arc::new)
    }

    /// Those of the subjects that may hold by cases once the `settled` inputs, and any of the `open` ones, are
    /// fed; and whether two names may then have to be one individual.
    pub fn doubtful(&self, subjects: &Subjects, settled: &[Predicate], open: &[Predicate]) -> Result<(Subjects, bool)> {
        let queries = subjects.iter().map(|subject| subject.predicate(true)).collect();
        let theory = self.theory(&[Questions { inputs: [settled, open].concat(), queries }])?;
        let Doubts { queries, has_equalities } = Doubts::new(&theory, settled.len());
        let doubtful = subjects.iter().zip(queries).filter(|(_, is_doubtful)| *is_doubtful);
        Ok((doubtful.map(|(subject, _)| subject.clone()).collect(), has_equalities))
    }

    /// A literal that lets the variable take everything of its sort.
    pub fn range_of(&mut self, variable: &str, sort: Sort) -> String {
        self.needs_values |= sort == Sort::Value;
        match sort {
            Sort::Individual => format!("DL[Thing]({variable})"),
            _ => atom(&self.out.helper(Purpose::Known, "value"), [variable]),
        }
    }

    /// All tuples for the subject's variables.
    pub fn range(&mut self, subject: &Subject) -> String {
        subject
            .variables()
            .iter()
            .zip(subject.sorts())
            .map(|(variable, &sort)| self.range_of(variable, sort))
            .join(", ")
    }

    /// The helper predicate that has this purpose for the subject.
    pub fn helper(&self, purpose: Purpose, subject: &Subject) -> String {
        self.out.helper(purpose, &subject.stem)
    }

    /// The same, with the subject's variables.
    pub fn helper_atom(&self, purpose: Purpose, subject: &Subject) -> String {
        atom(&self.helper(purpose, subject), subject.variables())
    }

    /// The predicate of the tuples that [`Self::guess`] makes true, or of those that it makes false.
    pub fn guessed(&self, subject: &Subject, is_true: bool) -> String {
        self.helper(if is_true { Purpose::True } else { Purpose::False }, subject)
    }

    /// Tells the ontology what [`Self::guess`] decides.
    pub fn assume_guess(&self, subject: &Subject, assumed: &mut Assumed) {
        for is_true in [true, false] {
            assumed.tell(&subject.text, is_true, &self.guessed(subject, is_true));
        }
    }

    /// Decides the subject on a range, unless it is guessed already.
    pub fn guess(&mut self, cause: Span, subject: &Rc<Subject>, range: &str) {
        if self.guessed.insert(subject.clone()) {
            let [yes, no] = [true, false].map(|is_true| atom(&self.guessed(subject, is_true), subject.variables()));
            let (name, terms) = (&subject.text, subject.variables().join(","));
            let values: &[(_, &dyn std::fmt::Display)] =
                &[("true", &yes), ("false", &no), ("range", &range), ("name", name), ("terms", &terms)];
            self.out.emit(cause, "guess", values);
        }
    }

    pub fn require_consistency(&mut self, assumed: &Assumed) {
        self.out.emit(self.title, "consistent", &[("assumed", assumed)]);
    }

    /// `holds` with the expression as it was typed.
    pub fn holds(&mut self, ask: Span, variables: &[&str], sorts: &[Sort]) -> Result<String> {
        let typed = Symbol::string(self.sources.text(ask))?;
        self.captions.insert((Signature::new("holds", 1 + sorts.len()), typed), sorts.to_vec());
        Ok(atom("holds", [typed.to_string().as_str()].iter().chain(variables)))
    }

    /// Answers with the tuples for which the condition holds of the subject's variables.
    pub fn answer(&mut self, Ask { span, reading }: &Ask, condition: &str) -> Result<()> {
        let holds = self.holds(*span, &reading.order(reading.subject.variables().to_vec()), reading.subject.sorts())?;
        self.out.emit(*span, "answer", &[("holds", &holds), ("condition", &condition)]);
        Ok(())
    }

    pub fn answer_by_guess(&mut self, ask: &Ask) -> Result<()> {
        let Reading { subject, is_true, .. } = &ask.reading;
        self.answer(ask, &atom(&self.guessed(subject, *is_true), subject.variables()))
    }

    /// For a question that the encoding leaves open. Unless only consequences are wanted, it must be guessed.
    pub fn answer_open(&mut self, ask: &Ask, assumed: &Assumed) -> Result<()> {
        match self.consequences {
            None => self.answer_by_guess(ask),
            Some(Consequences::Cautious) => self.answer_by_entailment(ask, assumed),
            Some(Consequences::Brave) => {
                let Reading { subject, is_true, .. } = &ask.reading;
                let refuted = atom(&format!("DL[{assumed}; {}]", subject.signed(!is_true)), subject.variables());
                let range = self.range(subject);
                self.answer(ask, &format!("{range}, not {refuted}"))
            }
        }
    }

    pub fn answer_by_entailment(&mut self, Ask { span, reading }: &Ask, assumed: &Assumed) -> Result<()> {
        let variables = reading.subject.variables();
        let holds = self.holds(*span, &reading.order(variables.to_vec()), reading.subject.sorts())?;
        let (question, terms) = (reading.subject.signed(reading.is_true), variables.join(","));
        let values: &[(_, &dyn std::fmt::Display)] =
            &[("holds", &holds), ("assumed", assumed), ("question", &question), ("terms", &terms)];
        self.out.emit(*span, "entailed answer", values);
        Ok(())
    }

    /// For a subject that is false wherever the ontology alone does not entail it.
    pub fn answer_as_closed(&mut self, ask: &Ask) -> Result<()> {
        let subject = &ask.reading.subject;
        let entailed = atom(&format!("DL[{}]", subject.text), subject.variables());
        let condition = if ask.reading.is_true { entailed } else { format!("{}, not {entailed}", self.range(subject)) };
        self.answer(ask, &condition)
    }

    fn list_values(&self, out: &mut Writer<'_>) -> Result<()> {
        if self.needs_values {
            let (theory, name) = (self.theory(&[])?, self.out.helper(Purpose::Known, "value"));
            let known: Vec<_> = theory.known_values().unique().map(values::to_symbol).try_collect()?;
            for value in known.iter().map(Symbol::to_string).chain(self.further_values.iter().map(|&text| text.into()))
            {
                out.emit(self.title, "value", &[("value", &atom(&name, [value]))]);
            }
            out.declare(self.title, &name, 1);
        }
        Ok(())
    }
}

fn constants(job: &Job) -> Result<FxHashMap<String, Symbol>> {
    let mut program = Cow::Borrowed(&job.program);
    job.options.constants.iter().try_for_each(|definition| selection::define(program.to_mut(), definition))?;
    constants::evaluate(&program, &job.options)
}

/// Whether a query is a consequence of this kind just where each of its atoms is.
fn goes_atom_by_atom(query: &str, kind: Consequences) -> bool {
    let mut sources = Sources::default();
    let span = sources.add(Source::written("--query", Default::default(), query.to_owned()));
    span.and_then(|span| Parser::new(&sources, span).query()).is_ok_and(|(rule, _)| {
        let is_plain = |kind: &TermKind| {
            matches!(
                kind,
                TermKind::Variable(_)
                    | TermKind::Constant(_)
                    | TermKind::String(_)
                    | TermKind::Number(_)
                    | TermKind::Numeral(_)
            )
        };
        (kind == Consequences::Cautious || rule.body.len() == 1)
            && rule.body.iter().all(|part| {
                part.literal().is_some_and(|literal| {
                    let has_one_tuple = literal.atom().is_none_or(|atom| atom.arguments.len() == 1);
                    literal.negations == 0 && has_one_tuple && literal.terms().all(|term| is_plain(&term.kind))
                })
            })
    })
}
