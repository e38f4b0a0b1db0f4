//! A question about one answer set, and what the other answer sets say to it.

use std::time::Duration;

use itertools::Itertools;

use super::conflict::{Conflict, Wishes};
use super::graph::{Explanation, Kind, Node, NodeId};
use super::instances::interpretation::{Predicate, Truth};
use super::instances::rules::Rules;
use super::instances::search::World;
use super::instances::term::{Bindings, Term};
use super::proof::Prover;
use super::solving::{Found, Patience, Run, Solved};
use super::{Extent, prover, wording};
use crate::analysis::constants;
use crate::options::{Options, Semantics};
use crate::program::source::{Source, Span};
use crate::program::tree::{BodyPart, Literal, LiteralKind, Statement, StatementKind};
use crate::program::{Parser, Program};
use crate::session::{Assumption, Choice};
use crate::values::{Costs, written};
use owlingo_base::error::Result;
use owlingo_clingo::{Signature, Symbol};

/// The search for an answer set that differs may take twice as long as the first, and this much longer.
const SECOND_SEARCH: Duration = Duration::from_secs(2);

pub(super) struct Asked {
    pub text: String,
    span: Span,
    /// An atom or a shown term; `None` for a dl-atom.
    symbol: Option<Symbol>,
}

impl Asked {
    pub fn read(program: &mut Program, options: &Options, text: String) -> Result<Self> {
        let whole = program.sources.add(Source::question("--atom", text))?;
        let (sources, constants) = (&program.sources, constants::evaluate(program, options)?);
        let refusal = || wording::not_ground(sources, whole).into();

        let (symbol, span) = match Parser::new(sources, whole).query() {
            Ok((rule, span)) => match &rule.body[..] {
                [BodyPart::Literal(Literal { negations: 0, kind: LiteralKind::Dl(_), .. })] => (None, span),
                [BodyPart::Literal(Literal { negations: 0, kind: LiteralKind::Atom(atom), .. })] => {
                    let [terms] = &atom.arguments[..] else { return Err(refusal()) };
                    let mut arguments = Vec::new();
                    for term in terms {
                        arguments.push(Term::evaluate(term, &constants)?.ok_or_else(refusal)?);
                    }
                    let predicate = Predicate::named(&atom.name, atom.negated, terms.len())?;
                    (Some(predicate.name.with_arguments(&arguments)), span)
                }
                _ => return Err(refusal()),
            },
            // A shown term need not look like an atom.
            Err(fault) => match super::ground_terms(sources, whole).as_deref() {
                Ok(&[term]) => (Some(term), whole),
                _ => return Err(fault.into()),
            },
        };
        Ok(Self { text: symbol.map_or_else(|| sources.text(span).to_owned(), written), span, symbol })
    }
}

pub(super) struct Inquiry<'a> {
    pub run: Run<'a>,
    pub solved: Solved,
    pub choices: &'a [Choice],
    pub is_given: bool,
    pub extent: Extent,
}

impl Inquiry<'_> {
    pub fn explain(&self, mut found: Found, asked: Option<Asked>) -> Result<Explanation> {
        let mut notes = vec![self.description(&found)];
        // A dl-atom is read as the body of a constraint, which the solver has not seen.
        let dl_atom = asked.as_ref().filter(|asked| asked.symbol.is_none());
        let extended = dl_atom.map(|asked| forbidding(self.run.program, asked.span)).transpose()?;
        let program = extended.as_ref().unwrap_or(self.run.program);
        let (rules, analysis) = Rules::new(program, self.run.ontologies, self.run.options)?;
        let mut prover = prover(&rules, analysis, self.run.options, std::mem::take(&mut found.atoms), self.extent)?;
        let shown = Predicate::shown()?;
        if rules.deriving(shown).next().is_some() {
            for (terms, truth) in [(&found.shown, Truth::True), (&found.shown_undefined, Truth::Undefined)] {
                terms.iter().for_each(|&term| prover.world.atoms.add(shown.name.with_arguments(&[term]), truth));
            }
        }
        let Some(Asked { text, span, symbol }) = asked else {
            notes.push("Name an atom to learn why it is true or false.".to_owned());
            let (root, question) = (self.overview(&found, &mut prover)?, "What is the answer, and why?".to_owned());
            return Ok(Explanation { question, verdict: "answer found", notes, nodes: prover.graph.finish(root) });
        };
        let mut refuted = None;
        let (mut root, truth) = match symbol {
            None => prover.explain_literal(program.statements.last().map_or(span, |constraint| constraint.span))?,
            Some(symbol) => {
                let atom = subject(symbol, &prover.world)?;
                notes.extend(self.comment(symbol, atom, span, &found.costs, &prover.world, &mut refuted)?);
                (prover.explain_atom(atom)?, prover.world.atoms.truth(atom))
            }
        };
        if let Some(supposed) = refuted {
            let wishes = Wishes { choices: self.choices, settings: &[], supposed: Some(supposed) };
            let conflict = Conflict::new(&self.run, wishes, self.extent, self.solved.grounding_time)?.explain(notes)?;
            let children = vec![root, prover.graph.graft(conflict.nodes)];
            let text = format!("{text} is {} here, and the choices leave no other way", truth.name());
            (root, notes) = (prover.graph.add(Node { children, ..Node::new(Kind::Summary, text) }), conflict.notes);
        }
        let question = format!("Why is {text} {}?", truth.name());
        Ok(Explanation { question, verdict: truth.name(), notes, nodes: prover.graph.finish(root) })
    }

    /// The proofs of the first shown atoms.
    fn overview(&self, found: &Found, prover: &mut Prover<'_>) -> Result<NodeId> {
        let shown = found.shown.iter().chain(&found.shown_undefined).sorted().dedup().collect_vec();
        let mut children = Vec::new();
        for &&symbol in shown.iter().take(self.extent.width) {
            children.push(prover.explain_atom(subject(symbol, &prover.world)?)?);
        }
        let more =
            (shown.len() > children.len()).then(|| format!("{} more are not listed", shown.len() - children.len()));
        children.extend(more.map(|text| prover.graph.leaf(Node::new(Kind::Omitted, text))));
        let text = format!("there is an answer, and it shows {}", if shown.is_empty() { "nothing" } else { "these" });
        Ok(prover.graph.add(Node { children, ..Node::new(Kind::Summary, text) }))
    }

    /// That nothing could give the symbol asked for, or else how `atom`, which stands for it, fares elsewhere.
    /// Where choices are made and the opposite cannot be, that is `refuted`.
    fn comment(
        &self,
        symbol: Symbol,
        atom: Symbol,
        span: Span,
        costs: &Costs,
        world: &World<'_>,
        refuted: &mut Option<Choice>,
    ) -> Result<Option<String>> {
        let (program, analysis, truth) = (self.run.program, &world.reasoning.analysis, world.atoms.truth(atom));
        let is_settled = if atom == symbol {
            let signature = symbol.signature().filter(|signature| !signature.name.is_empty());
            let unfit = || program.sources.error(span, "this is no atom, and nothing shows such a term");
            let (signature, derived) = (signature.ok_or_else(unfit)?, program.derived_predicates());
            if !derived.contains(&signature) {
                return Ok(Some(unknown(
                    &signature,
                    derived.iter().filter(|other| program.role(&other.name).is_none()),
                )));
            }
            analysis.layers.is_lower(&signature)
        } else {
            world.rules.deriving(Predicate::of(atom)).all(|(rule, ..)| analysis.is_settled(rule.syntax))
        };
        if self.run.options.semantics == Semantics::WellFounded {
            return Ok(None);
        }
        let opposite = if atom == symbol { Assumption::Atom } else { Assumption::Shown }(symbol, truth == Truth::False);
        let (atom, here) = (written(symbol), truth.name());
        if is_settled {
            return Ok(Some(format!("{atom} is {here} in every answer set.")));
        }
        if let Some(note) = self.elsewhere(&atom, truth, costs, opposite)? {
            return Ok(Some(note));
        }
        if self.choices.is_empty() {
            let constraint = format!("`:- {}{atom}.`", if truth == Truth::True { "" } else { "not " });
            let advice = format!("To see what rules out the opposite, add {constraint} and explain again.");
            return Ok(Some(format!("{atom} is {here} in every answer set. {advice}")));
        }
        *refuted = Some(Choice { atom: symbol, holds: truth == Truth::False });
        Ok(Some(format!("{atom} is {here} in every answer set that meets the choices.")))
    }

    fn description(&self, found: &Found) -> String {
        let summary = &self.solved.summary;
        let which = match self.run.wanted {
            _ if self.run.options.semantics == Semantics::WellFounded => "the well-founded model".to_owned(),
            _ if self.is_given => "the answer set with the atoms given".to_owned(),
            Some(number) if !self.choices.is_empty() => format!("answer set {number} of those that meet the choices"),
            Some(number) => format!("answer set {number}"),
            None if !self.choices.is_empty() && summary.optimal => {
                "the best answer set that meets the choices".to_owned()
            }
            None if !self.choices.is_empty() => "an answer set that meets the choices".to_owned(),
            None if summary.optimal => "the optimal answer set with which `solve` ends".to_owned(),
            None if summary.answers > 1 => format!("answer set {}, with which `solve` ends", summary.answers),
            None => "answer set 1, which `solve` prints".to_owned(),
        };
        let costs =
            if found.costs.is_empty() { String::new() } else { format!(" (cost {})", found.costs.iter().format(" ")) };
        format!("This is about {which}{costs}.")
    }

    /// How the atom fares in the answer sets that the `opposite` asks for; `None` if there are none.
    fn elsewhere(&self, atom: &str, truth: Truth, costs: &Costs, opposite: Assumption) -> Result<Option<String>> {
        let there = truth.under(1).name();
        let spent: Duration = self.solved.summary.statistics.phases.iter().map(|phase| phase.time).sum();
        let options = &Options { models: None, ..self.run.options.clone() };
        let assumptions = &self.choices.iter().copied().map(Assumption::Chosen).chain([opposite]).collect_vec();
        let run = Run { assumptions, options, wanted: costs.is_empty().then_some(1), ..self.run };
        let Some(solved) = run.attempt(Patience::Whole(2 * spent + SECOND_SEARCH))? else {
            return Ok(Some(format!("A short search did not settle whether {atom} is {there} in another answer set.")));
        };
        Ok(solved.last.map(|other| {
            if other.costs > *costs {
                let best = other.costs.iter().format(" ");
                return format!("{atom} is {there} only in answer sets that cost more: at best {best}.");
            }
            let rank = if costs.is_empty() || other.costs != *costs { "" } else { " of the same cost" };
            format!("{atom} is {there} in another answer set{rank}. `--answer` and `--given` pick the one to explain.")
        }))
    }
}

/// The program with a constraint, as its last statement, that has this text for its body.
fn forbidding(program: &Program, body: Span) -> Result<Program> {
    let (rule, span) = Parser::new(&program.sources, body).query()?;
    let mut variant = program.clone();
    variant.statements.push(Statement { span, kind: StatementKind::Rule(Box::new(rule)) });
    Ok(variant)
}

/// The atom that stands for a symbol: itself, unless it takes a `#show` of a term to give it.
fn subject(symbol: Symbol, world: &World<'_>) -> Result<Symbol> {
    let (shown, predicate) = (Predicate::shown()?, Predicate::of(symbol));
    let term = shown.name.with_arguments(&[symbol]);
    let fits =
        world.rules.deriving(shown).any(|(.., pattern)| !pattern.matching(term, &Bindings::default()).is_empty());
    let is_atom = world.rules.deriving(predicate).next().is_some() || !world.atoms.extension(predicate).is_empty();
    Ok(if fits && (!is_atom || world.atoms.truth(term) > world.atoms.truth(symbol)) { term } else { symbol })
}

fn unknown<'s>(wanted: &Signature, known: impl Iterator<Item = &'s Signature>) -> String {
    let distance = |other: &&Signature| strsim::osa_distance(&wanted.name, &other.name);
    let nearest = known
        .min_by_key(distance)
        .filter(|other| distance(other) <= wanted.name.len().div_ceil(3).min(wanted.name.len() - 1));
    let advice = nearest.map_or(String::new(), |nearest| format!(" Did you mean {nearest}?"));
    format!("No rule or fact has the predicate {wanted}.{advice}")
}
