//! Puts a helper predicate in place of each dl-atom with a conjunctive query, and defines it by plain dl-atoms:
//!
//! ```text
//! p(X) :- DL[Shop(X), sells(X,Y), Tool(Y)](X).      p(X) :- query0(X).
//!                                                   query0(X) :- DL[Shop](X), DL[sells some Tool](X).
//! ```

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::conjunctive::{self, Argument, Conjunction, is_conjunctive};
use super::rolling::{Part, Roller};
use crate::analysis::Analysis;
use crate::analysis::binding::declared_names;
use crate::analysis::individuals::name_in;
use crate::analysis::ontologies::Ontologies;
use crate::dialects::helpers::Helpers;
use crate::options::Options;
use crate::program::Program;
use crate::program::lexer::is_constant;
use crate::program::print::quoted;
use crate::program::source::{Sources, Span};
use crate::program::tree::{Atom, BodyPart, DlAtom, Literal, LiteralKind, Name, Rule, Term, TermKind};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_clingo::{Shape, Symbol};
use owlingo_ontology::names::Names;

/// A query is asked for no more combinations of individuals than this.
const COPIES: usize = 20_000;

struct Query<'a> {
    atom: DlAtom,
    union: Vec<Conjunction>,
    /// Variables of the query.
    outputs: Vec<String>,
    helper: String,
    names: Names<'a>,
}

pub(crate) fn lower_queries(program: &mut Program, ontologies: &Ontologies, options: &Options) -> Result<()> {
    if !program.rules().flat_map(|(_, rule)| rule.dl_atoms()).any(|atom| is_conjunctive(&atom.query)) {
        return Ok(());
    }
    let (helpers, mut atoms) = (Helpers::new(program, "query"), Vec::new());
    let sources = program.sources.clone();
    program.edit_rules(|rule| {
        let before = atoms.len();
        for literal in rule.literals_mut() {
            let Some(atom) = literal.dl_atom().filter(|atom| is_conjunctive(&atom.query)).cloned() else { continue };
            let union = conjunctive::parse(&sources, &atom.query)?;
            let (outputs, terms) = outputs(&sources, &atom, &union)?.into_iter().unzip();
            literal.kind = LiteralKind::Atom(Atom::new(atom.span.generated(), &helpers.name(atoms.len()), vec![terms]));
            atoms.push((atom, union, outputs));
        }
        Ok(atoms.len() > before)
    })?;
    let mut waiting = Vec::new();
    for (number, (atom, union, outputs)) in atoms.into_iter().enumerate() {
        let ontology = ontologies.iter().nth(ontologies.base_of(&atom).index()).unwrap_or(&ontologies.main);
        let names = declared_names(program, Names::new(ontology));
        let query = Query { atom, union, outputs, helper: helpers.name(number), names };
        match query.rule(program, &[])? {
            (rule, fixed) if fixed.is_empty() => program.push_rule(query.atom.span, rule),
            (draft, fixed) => waiting.push((query, draft, fixed)),
        }
    }
    if waiting.is_empty() {
        return Ok(());
    }
    // The drafts have the same inputs and names, and so the same universe.
    let mut trial = program.clone();
    for (query, draft, _) in &waiting {
        trial.push_rule(query.atom.span, draft.clone());
    }
    let mut analysis = Analysis::new(&trial, ontologies, options)?;
    for (query, draft, fixed) in waiting {
        if draft.dl_atoms().any(|atom| analysis.may_feed_outsiders(atom)) {
            return Err(query
                .refusal(program, "its inputs may hold terms from outside this ontology's universe")
                .into());
        }
        let individuals = &mut analysis.binding.bases[ontologies.base_of(&query.atom).index()].individuals;
        let universe = individuals.universe().collect_vec();
        let terms: Vec<_> = universe.into_iter().map(|it| individuals.spellings(it)).flatten_ok().try_collect()?;
        if terms.len().saturating_pow(fixed.len() as u32) > COPIES {
            let cause =
                format!("`{}` would have to be tried with more than 20,000 individuals", fixed.iter().join("` and `"));
            return Err(query.refusal(program, &cause).into());
        }
        for choice in
            fixed.iter().map(|name| terms.iter().map(move |&term| (name.as_str(), term))).multi_cartesian_product()
        {
            options.cancel.poll()?;
            let (rule, _) = query.rule(program, &choice)?;
            program.push_rule(query.atom.span, rule);
        }
    }
    Ok(())
}

/// The outputs among the variables of a query, each with the term that the dl-atom has for it. A variable stands for
/// itself, and `_` for none. Names and values stand for the remaining variables, in order.
fn outputs(sources: &Sources, atom: &DlAtom, union: &[Conjunction]) -> Result<Vec<(String, Term)>> {
    let [terms] = &atom.arguments[..] else {
        return Err(sources.error(atom.span, "the outputs of a conjunctive query cannot be a pool").into());
    };
    let arguments = union.iter().flatten().flat_map(|atom| &atom.arguments);
    let variables = arguments.filter_map(Argument::named_variable).unique();
    let mut outputs = terms.iter().filter_map(|term| Some((term.as_variable()?, term))).collect_vec();
    let others = terms.iter().filter(|term| term.as_variable().is_none()).collect_vec();
    let remaining = variables.filter(|name| outputs.iter().all(|(own, _)| own != name)).collect_vec();
    let is_given = |term: &Term| !matches!(term.kind, TermKind::Anonymous);
    if let Some(term) = others.iter().find(|term| is_given(term)).filter(|_| others.len() != remaining.len()) {
        let fault = sources.error(term.span, "cannot tell which variable of the conjunctive query this stands for");
        return Err(fault.note("write the query's own variables as its outputs").into());
    }
    outputs.extend(remaining.into_iter().zip(others).filter(|(_, term)| is_given(term)));
    Ok(outputs.into_iter().map(|(name, term)| (name.to_owned(), term.clone())).collect())
}

impl Query<'_> {
    /// The rule for one choice of individuals, and the outputs that need one.
    fn rule(&self, program: &Program, choice: &[(&str, Symbol)]) -> Result<(Rule, IndexSet<String>)> {
        let span = self.atom.span.generated();
        let outputs = self.outputs.iter().map(String::as_str).collect_vec();
        let individuals: FxHashMap<_, _> = choice.iter().filter_map(|&(it, term)| Some((it, name_in(term)?))).collect();
        let mut roller = Roller { names: &self.names, outputs: &outputs, choice: &individuals, fixed: IndexSet::new() };
        let mut parts = roller.parts(&self.union).map_err(|cause| self.refusal(program, &cause))?;
        let open = roller.fixed.iter().filter(|_| choice.is_empty()).cloned();
        parts.extend(open.map(|name| Part { query: "Thing".to_owned(), arguments: vec![Argument::Variable(name)] }));
        let term = |argument: &Argument| {
            let chosen = |name: &str| choice.iter().find(|(fixed, _)| *fixed == name).map(|(_, term)| term.shape());
            let kind = match argument {
                Argument::Variable(name) => match chosen(name) {
                    Some(Shape::String(text)) => TermKind::String(text.into()),
                    Some(Shape::Function { name, .. }) => TermKind::Constant(name.into()),
                    _ => TermKind::Variable(name.into()),
                },
                Argument::Name(name) => name_term(name, program),
                Argument::Number(text) => {
                    text.parse().map_or_else(|_| TermKind::Numeral(text.into()), TermKind::Number)
                }
            };
            Term { span, kind }
        };
        let literal =
            |part: &Part| dl_literal(span, &self.atom, &part.query, part.arguments.iter().map(term).collect());
        let terms = outputs.iter().map(|&name| term(&Argument::Variable(name.to_owned()))).collect();
        Ok((
            Rule::normal(Atom::new(span, &self.helper, vec![terms]), parts.iter().map(literal).collect()),
            roller.fixed,
        ))
    }

    fn refusal(&self, program: &Program, cause: &str) -> Diagnostic {
        let fault = program.sources.error(self.atom.span, format!("this conjunctive query cannot be decided: {cause}"));
        fault.note("a variable that is an output ranges over named individuals, and may be joined in any way")
    }
}

/// A string if the program has that string, so that the query adds no second spelling.
fn name_term(name: &str, program: &Program) -> TermKind {
    let string = quoted(name);
    let is_string = !is_constant(name) || program.sources.iter().any(|source| source.text().contains(&string));
    if is_string { TermKind::String(name.into()) } else { TermKind::Constant(name.into()) }
}

fn dl_literal(span: Span, original: &DlAtom, query: &str, terms: Vec<Term>) -> BodyPart {
    let query = Name::new(original.query.span.generated(), query);
    let atom = DlAtom { span, query, arguments: vec![terms], ..original.clone() };
    Literal { span, negations: 0, kind: LiteralKind::Dl(Box::new(atom)) }.into()
}
