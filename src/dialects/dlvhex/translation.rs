//! Puts dl-atoms in place of the external atoms of a rule.

use std::path::{Path, PathBuf};

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::conjunctive;
use super::external::{Call, FEEDS};
use super::external_atoms;
use super::flow::{Flow, Names, Values};
use crate::options::{Options, Semantics};
use crate::program::Program;
use crate::program::print::quoted;
use crate::program::source::Span;
use crate::program::tree::{
    Atom, DlAtom, DlInput, ExternalAtom, FileName, Literal, LiteralKind, Name, Rule, Statement, StatementKind, Term,
};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_base::files::{Files, path_in_uri};
use owlingo_clingo::Signature;

/// A rule is copied no more often than this.
const COPIES: usize = 100_000;

/// For each variable that stands for a file or a query, its value in one copy of the rule.
type Choice<'a> = FxHashMap<&'a str, &'a Term>;

/// The start of a name such as `"-Flier"`.
pub(super) const QUOTED_NEGATION: &str = "\"-";

pub(super) struct Translation<'p> {
    /// Of the helper predicates.
    pub prefix: String,
    pub warnings: Vec<Diagnostic>,
    program: &'p Program,
    files: &'p Files,
    options: &'p Options,
    flow: Flow<'p>,
    derived: IndexSet<Signature, FxBuildHasher>,
    /// For each input predicate, the names in its first argument, each with the helper that has the others.
    helpers: IndexMap<Signature, Vec<(Term, String)>>,
}

impl<'p> Translation<'p> {
    pub fn new(program: &'p Program, files: &'p Files, options: &'p Options) -> Self {
        let (prefix, flow, derived) =
            (program.unused_prefix("input"), Flow::new(program), program.derived_predicates());
        Self { prefix, warnings: Vec::new(), program, files, options, flow, derived, helpers: IndexMap::new() }
    }

    pub fn rule(&mut self, span: Span, rule: &'p Rule, out: &mut Vec<Statement>) -> Result<()> {
        let sources = &self.program.sources;
        let mut variables = IndexMap::new();
        for atom in external_atoms(rule) {
            let call = Call::new(sources, atom)?;
            for term in call.query.into_iter().chain([call.file]) {
                let values = self.flow.of_term(term, rule);
                let names = self.listed(values, term.span, "the file and the query of an external atom")?;
                if let Some(variable) = term.as_variable() {
                    variables.insert(variable, names.into_values().collect_vec());
                } else if term.as_name().is_none() {
                    return Err(sources.error(term.span, "expected one name, or a variable").into());
                }
            }
            for (term, (arity, _)) in call.predicates.iter().zip(FEEDS) {
                self.define_helpers(term, arity, out)?;
            }
        }
        if variables.values().fold(1_usize, |count, values| count.saturating_mul(values.len())) > COPIES {
            return Err(sources
                .error(span, "the files and queries of this rule have more than 100,000 combinations")
                .into());
        }
        for values in variables.values().multi_cartesian_product() {
            self.options.cancel.poll()?;
            let choice: Choice<'_> = variables.keys().copied().zip(values).collect();
            let mut copy = rule.clone();
            for literal in copy.literals_mut() {
                match &mut literal.kind {
                    LiteralKind::External(atom) => {
                        *literal = self.dl_literal(literal.span, literal.negations, atom, &choice)?
                    }
                    LiteralKind::Dl(atom) => {
                        let names = atom.inputs.iter_mut().map(|input| &mut input.target).chain([&mut atom.query]);
                        for name in names {
                            if let Some(rest) = name.strip_prefix(QUOTED_NEGATION) {
                                *name = Name::new(name.span, format!("-\"{rest}"));
                            }
                        }
                    }
                    _ => {}
                }
            }
            let start = rule.body.first().map_or(span, |part| part.span()).generated();
            let fixed =
                |name: &&str| Literal::equation(start, Term::variable(start, name), choice[name].clone()).into();
            copy.body.splice(..0, variables.keys().map(fixed));
            out.push(generated(span, copy));
        }
        Ok(())
    }

    fn dl_literal(&self, span: Span, negations: u8, atom: &ExternalAtom, choice: &Choice<'_>) -> Result<Literal> {
        let call = Call::new(&self.program.sources, atom)?;
        let value = |term: &Term| term.as_variable().map_or(term, |name| choice[name]).clone();
        // Consistency is `not DL[...; Nothing]`. Three negations are one; the well-founded semantics takes two for none.
        let negations = match (call.query, negations) {
            (Some(_), _) => negations,
            (None, 1) if self.options.semantics == Semantics::WellFounded => 0,
            (None, _) => negations % 2 + 1,
        };
        let mut inputs = Vec::new();
        for (term, (arity, operator)) in call.predicates.iter().zip(FEEDS) {
            for (name, helper) in &self.helpers[&Signature::new(content(term), arity)] {
                let predicate = Name::new(name.span.generated(), helper);
                inputs.push(DlInput { target: expression(name), operator, predicate, negated: false });
            }
        }
        let query = match call.query.map(value) {
            None => Name::new(atom.span.generated(), "Nothing"),
            Some(term) if call.is_conjunctive => {
                let query = Name::new(term.span.generated(), content(&term));
                conjunctive::parse(&self.program.sources, &query)?;
                query
            }
            Some(term) => expression(&term),
        };
        let file = value(call.file);
        let atom = DlAtom {
            span: atom.span,
            ontology: Some(FileName { span: file.span, path: self.file(&file, atom.span)? }),
            inputs,
            query,
            arguments: vec![atom.outputs.clone()],
        };
        Ok(Literal { span, negations, kind: LiteralKind::Dl(Box::new(atom)) })
    }

    /// A predicate that the program lacks is how an unused input is written.
    fn define_helpers(&mut self, term: &Term, arity: usize, out: &mut Vec<Statement>) -> Result<()> {
        let sources = &self.program.sources;
        if term.as_name().is_none() {
            return Err(sources.error(term.span, "expected the name of an input predicate").into());
        }
        let predicate = Signature::new(content(term), arity);
        if self.helpers.contains_key(&predicate) {
            return Ok(());
        }
        let other = self.derived.iter().find(|other| other.name == predicate.name && !other.negated);
        if let Some(other) = other.filter(|_| !self.derived.contains(&predicate)) {
            let warning =
                sources.error(term.span, format!("this input reads `{predicate}`, but the program has `{other}`"));
            self.warnings.push(warning.note("the four inputs are a(Class,x), b(Class,x), c(role,x,y) and d(role,x,y)"));
        }
        let values = self.flow.of_first_argument(&predicate);
        let names = self.listed(values, term.span, &format!("the first argument of `{predicate}`"))?;
        let (mut helpers, span) = (Vec::new(), term.span.generated());
        let variables = ["X", "Y"][..arity - 1].iter().map(|name| Term::variable(span, name)).collect_vec();
        for (number, name) in names.into_values().enumerate() {
            let helper = format!("{}{}_{number}", self.prefix, self.helpers.len());
            let given = Atom::of(span, &predicate, [name.clone()].into_iter().chain(variables.clone()).collect());
            out.push(generated(
                span,
                Rule::normal(Atom::new(span, &helper, vec![variables.clone()]), vec![given.into()]),
            ));
            helpers.push((name, helper));
        }
        self.helpers.insert(predicate, helpers);
        Ok(())
    }

    fn listed(&self, values: Values, needed_at: Span, what: &str) -> Result<Names> {
        let sources = &self.program.sources;
        let replaced =
            |names: &Names| self.program.definitions().find_map(|it| names.get(&*it.name).map(|term| term.span));
        values.and_then(|names| replaced(&names).map_or(Ok(names), Err)).map_err(|span| {
            let error = sources.error(span, format!("cannot tell before grounding which names `{}` stands for", sources.text(span)));
            let error = error.note(format!("it gives {what}, at {}", sources.place(needed_at)));
            error.note("such a name must be a string or a plain constant, or come from one through ordinary atoms of the body").into()
        })
    }

    /// The file that a name stands for: beside the program that has the atom, or else where dlvhex would look.
    fn file(&self, name: &Term, atom: Span) -> Result<PathBuf> {
        let (sources, content) = (&self.program.sources, content(name));
        let content = content.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(content);
        let path = path_in_uri(content).unwrap_or_else(|| content.to_owned());
        let beside = sources.get(atom.source).folder.join(&path);
        if self.files.exists(&beside) {
            return Ok(beside);
        }
        if path.contains("://") {
            let error =
                sources.error(name.span, format!("`{path}` is not a file, and owlingo never touches the network"));
            return Err(error.note("save the ontology, and name that file").into());
        }
        let here = self.files.exists(Path::new(&path)).then(|| std::path::absolute(&path).ok()).flatten();
        Ok(here.unwrap_or(beside))
    }
}

fn generated(cause: Span, rule: Rule) -> Statement {
    Statement { span: cause.generated(), kind: StatementKind::Rule(Box::new(rule)) }
}

/// The text of a constant, or of a string without its quotes.
fn content(name: &Term) -> &str {
    name.as_name().unwrap_or_default()
}

/// The class or property that a name stands for, in the syntax of dl-atoms.
fn expression(name: &Term) -> Name {
    let text =
        content(name).strip_prefix('-').map_or_else(|| quoted(content(name)), |rest| format!("-{}", quoted(rest)));
    Name::new(name.span.generated(), text)
}
