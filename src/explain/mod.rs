//! Proofs and minimal conflicts, across rules and ontology.
//!
//! The solver runs once, as for `solve`. From its answer, [`proof`] unfolds the rule [`instances`] that matter, and
//! asks [`justification`] for the axioms behind each dl-atom. Without an answer, [`conflict`] finds what clashes.

mod answer;
mod blame;
mod conflict;
mod graph;
mod instances;
mod justification;
mod narrowing;
mod proof;
mod shrink;
mod situation;
mod solving;
mod wording;

use answer::Inquiry;
pub(crate) use blame::{Blame, Culprits};
use conflict::{Conflict, Wishes};
use graph::Graph;
pub use graph::{Explanation, Kind, Node};
use instances::interpretation::{Interpretation, Truth};
use instances::reasoning::Reasoning;
use instances::rules::Rules;
use instances::search::World;
use instances::term::Term;
use itertools::Itertools;
use justification::{Entailment, Inputs, Library, Member, Pool};
use proof::Prover;
pub(crate) use situation::Situation;
use solving::Run;
pub(crate) use wording::one_line;

use crate::analysis::Analysis;
use crate::analysis::constants::{self, Constants};
use crate::analysis::ontologies::BaseId;
use crate::job::{Core, Job};
use crate::lint::inconsistency::is_inconsistent;
use crate::options::{Options, Semantics};
use crate::program::Parser;
use crate::program::source::{Source, Sources, Span};
use crate::report::Listener;
use crate::session::{Assumption, Choice};
use owlingo_base::diagnostic::{Diagnostic, Place};
use owlingo_base::error::Result;
use owlingo_clingo::Symbol;
use owlingo_ontology::render;

/// How far the side issues of a proof are followed. What makes an atom true is never cut short in depth.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    /// How many false atoms are followed along one path.
    pub depth: usize,
    /// How many instances of one rule, or elements of one aggregate, are listed.
    pub width: usize,
}

impl Default for Extent {
    fn default() -> Self {
        Self { depth: 4, width: 10 }
    }
}

/// Which answer set is explained.
#[derive(Clone, Debug)]
pub(crate) enum Pick {
    /// The one with which `solve` ends.
    Default,
    /// Counted from 1, as `solve -n 0` does.
    Number(u64),
    /// The one that shows exactly the atoms in this text.
    Given(Source),
}

#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub atom: Option<String>,
    /// The text of each atom, and whether it is chosen or rejected.
    pub choices: Vec<(String, bool)>,
    pub pick: Pick,
    pub extent: Extent,
}

/// The listener hears warnings and phases. Needs a large stack: see [`owlingo_base::parallel`].
pub(crate) fn explain(mut job: Job, request: Request, listener: &mut dyn Listener) -> Result<Explanation> {
    // An answer set is explained, not the consequences.
    job.options.consequences = None;
    let Core { mut program, ontologies, mut options } = job.prepare(listener)?;
    program.write_out_rules()?;
    options.iris = false;
    options.lints = true;
    let asked = request.atom.map(|text| answer::Asked::read(&mut program, &options, text)).transpose()?;
    let constants = constants::evaluate(&program, &options)?;
    let read = |(text, holds): &(String, bool)| {
        Choice::read(if *holds { "--choose" } else { "--reject" }, text, *holds, &constants)
    };
    let choices: Vec<_> = request.choices.iter().unique().map(read).try_collect()?;
    let (wanted, given) = match request.pick {
        Pick::Default => (None, None),
        Pick::Number(number) => (Some(number), None),
        Pick::Given(source) => {
            let span = program.sources.add(source)?;
            (None, Some((span, ground_terms(&program.sources, span)?)))
        }
    };
    options.models = wanted.map(|_| 0).or(options.models);
    let run = Run { program: &program, ontologies: &ontologies, options: &options, wanted, assumptions: &[] };
    if asked.is_none()
        && let Some(explanation) = inconsistency(&run)?
    {
        return Ok(explanation);
    }
    let is_empty = program.rules().next().is_none() && program.fact_predicates.is_empty();
    if asked.is_none() && choices.is_empty() && is_empty {
        let nodes = vec![Node::new(Kind::Summary, "the ontology is consistent")];
        let question = "Why is the ontology inconsistent?".to_owned();
        return Ok(Explanation { question, verdict: "consistent ontology", notes: Vec::new(), nodes });
    }
    let demanded = given.iter().filter(|_| options.semantics != Semantics::WellFounded);
    let demanded = demanded.map(|(_, atoms)| Assumption::ShownExactly(atoms.clone()));
    let assumptions = &demanded.chain(choices.iter().copied().map(Assumption::Chosen)).collect_vec();
    let mut solved = Run { assumptions, ..run }.solve(Some(listener))?;
    if let Some((span, atoms)) = &given
        && solved
            .last
            .as_ref()
            .is_none_or(|found| !found.shown.iter().sorted().dedup().eq(atoms.iter().sorted().dedup()))
    {
        let place = Place::on_line(&program.sources.get(span.source).name, 0);
        return Err(Diagnostic::new("no answer set shows exactly these atoms").at(place).into());
    }
    match (solved.last.take(), wanted) {
        (Some(found), _) => {
            let (is_given, extent) = (given.is_some(), request.extent);
            Inquiry { run, solved, choices: &choices, is_given, extent }.explain(found, asked)
        }
        (None, Some(number)) if solved.summary.answers > 0 => Err(Diagnostic::new(format!(
            "there is no answer set {number}: the last is number {}",
            solved.summary.answers
        ))
        .into()),
        (None, _) => {
            let notes = Vec::from_iter(
                asked.as_ref().map(|asked| format!("There is no answer set in which to look for {}.", asked.text)),
            );
            if asked.is_some()
                && let Some(explanation) = inconsistency(&run)?
            {
                return Ok(Explanation { notes: [notes, explanation.notes].concat(), ..explanation });
            }
            let wishes = Wishes { choices: &choices, ..Wishes::default() };
            Conflict::new(&run, wishes, request.extent, solved.grounding_time)?.explain(notes)
        }
    }
}

/// The ground terms of a text, each with or without a full stop behind it.
fn ground_terms(sources: &Sources, text: Span) -> Result<Vec<Symbol>> {
    let mut symbols = Vec::new();
    for term in Parser::new(sources, text).listed_terms()? {
        let value = Term::evaluate(&term, &Constants::default())?;
        symbols.push(value.ok_or_else(|| sources.error(term.span, "expected one ground atom, without variables"))?);
    }
    Ok(symbols)
}

fn prover<'r>(
    rules: &'r Rules<'r>,
    analysis: Analysis<'r>,
    options: &'r Options,
    [certain, undefined]: [Vec<Symbol>; 2],
    extent: Extent,
) -> Result<Prover<'r>> {
    let mut atoms = Interpretation::default();
    certain.into_iter().for_each(|atom| atoms.add(atom, Truth::True));
    undefined.into_iter().for_each(|atom| atoms.add(atom, Truth::Undefined));
    Prover::new(World { rules, atoms, reasoning: Reasoning::new(analysis, options) }, extent)
}

/// The axioms that clash, if one of the ontologies is inconsistent.
fn inconsistency(&Run { program, ontologies, options, .. }: &Run<'_>) -> Result<Option<Explanation>> {
    let binding = Analysis::new(program, ontologies, options)?.binding;
    for index in 0..binding.bases.len() {
        let (world, base) = (binding.world(BaseId::new(index)), &binding.bases[index]);
        let (names, ontology) = (&base.names, base.names.ontology());
        if !is_inconsistent(ontology, world, options.engine, &options.cancel)? {
            continue;
        }
        let library = Library::new(ontology, world, &options.cancel);
        let pool = Pool { library: &library, inputs: &Inputs::default(), is_usable: &|_| true };
        let (justification, mut graph) = (pool.justify(&Entailment::CLASH)?, Graph::default());
        let axioms = justification.members.iter().filter_map(|(member, part)| match *member {
            Member::Axiom(index) => Some(wording::axiom(names, &ontology.axioms[index as usize], part)),
            Member::Input(_) => None,
        });
        let caveat = wording::caveat(justification.members.len());
        let text =
            if caveat.is_some() { "these axioms clash" } else { "these axioms clash, and none of them can be dropped" };
        let children =
            axioms.chain(wording::premises(justification.world)).chain(caveat).map(|node| graph.leaf(node)).collect();
        let root = graph.add(Node { children, ..Node::new(Kind::Clash, text) });
        let involved = justification.members.iter().flat_map(|(_, part)| justification::individuals(part)).unique();
        let involved = involved.map(|one| render::show(&wording::naming(names), &one).to_string()).join(", ");
        let note = match involved.is_empty() {
            true => "No individual is involved: these axioms leave no room for any.".to_owned(),
            false => format!("Individuals involved: {involved}."),
        };
        let question = "Why is the ontology inconsistent?".to_owned();
        return Ok(Some(Explanation {
            question,
            verdict: "inconsistent ontology",
            notes: vec![note],
            nodes: graph.finish(root),
        }));
    }
    Ok(None)
}
