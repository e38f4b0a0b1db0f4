//! Writes a rule anew, with dl-atoms in place of its external atoms.

use std::path::Path;

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::external::{Call, FEEDS};
use super::flow::{Flow, Names, Values};
use super::{external_atoms, quoted_negations};
use crate::options::{Options, Semantics};
use crate::program::Program;
use crate::program::lexer::unquote;
use crate::program::source::{Edits, Rewrite, Span};
use crate::program::tree::{ExternalAtom, Rule, StatementKind, Term, TermKind};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_base::files::{Files, path_in_uri};
use owlingo_clingo::Signature;

/// A rule is copied no more often than this.
const COPIES: usize = 100_000;

/// For each variable that stands for a file or a query, the place of its value in one copy of the rule.
type Choice<'p> = FxHashMap<&'p str, Span>;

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
    helpers: IndexMap<Signature, Vec<(Span, String)>>,
}

impl<'p> Translation<'p> {
    pub fn new(program: &'p Program, files: &'p Files, options: &'p Options) -> Self {
        let (prefix, flow, derived) =
            (program.unused_prefix("input"), Flow::new(program), program.derived_predicates());
        Self { prefix, warnings: Vec::new(), program, files, options, flow, derived, helpers: IndexMap::new() }
    }

    pub fn rule(&mut self, span: Span, rule: &'p Rule, out: &mut Rewrite) -> Result<()> {
        let sources = &self.program.sources;
        let mut variables = IndexMap::new();
        for (_, _, atom) in external_atoms(rule) {
            let call = Call::new(sources, atom)?;
            for term in call.query.into_iter().chain([call.file]) {
                let values = self.flow.of_term(term, rule);
                let names = self.listed(values, term.span, "the file and the query of an external atom")?;
                match term.kind {
                    TermKind::Variable => {
                        _ = variables.insert(sources.text(term.span), names.into_values().collect_vec())
                    }
                    TermKind::Constant | TermKind::String => {}
                    _ => return Err(sources.error(term.span, "expected one name, or a variable").into()),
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
        for values in variables.values().map(|values| values.iter().copied()).multi_cartesian_product() {
            self.options.cancel.poll()?;
            let (choice, mut edits): (Choice<'_>, _) =
                (variables.keys().copied().zip(values).collect(), Edits::default());
            for variable in variables.keys() {
                let (start, value) = (rule.body[0].span().part(0..0), sources.text(choice[variable]));
                edits.replace_by_text(start, format_args!("{variable} = {value}; "));
            }
            for (literal, negations, atom) in external_atoms(rule) {
                edits.replace(literal, self.dl_atom(negations, atom, &choice)?);
            }
            for opening in rule.dl_atoms().flat_map(|atom| quoted_negations(sources, atom)) {
                edits.replace_by_text(opening, "-\"");
            }
            edits.apply(sources, span, out);
            out.push('\n');
        }
        Ok(())
    }

    fn dl_atom(&self, negations: u8, atom: &ExternalAtom, choice: &Choice<'_>) -> Result<Rewrite> {
        let sources = &self.program.sources;
        let call = Call::new(sources, atom)?;
        let value = |term: &Term| choice.get(sources.text(term.span)).copied().unwrap_or(term.span);
        // Consistency is `not DL[...; Nothing]`. Three negations are one; the well-founded semantics takes two for none.
        let negations = match (call.query, negations) {
            (Some(_), _) => negations,
            (None, 1) if self.options.semantics == Semantics::WellFounded => 0,
            (None, _) => negations % 2 + 1,
        };
        let mut text = Rewrite::default();
        text.write(atom.span, format_args!("{}DL(", "not ".repeat(negations.into())));
        text.write(value(call.file), quoted(&self.file(value(call.file), atom.span)?));
        text.write(atom.span, ")[");
        let mut separator = "";
        for (term, (arity, operator)) in call.predicates.iter().zip(FEEDS) {
            for (name, helper) in &self.helpers[&Signature::new(self.content(term.span), arity)] {
                text.write(*name, format_args!("{separator}{} {operator} {helper}", self.expression(*name)));
                separator = ", ";
            }
        }
        text.write(atom.span, ";");
        match call.query.map(value) {
            Some(name) => text.write(name, self.expression(name)),
            None => text.push("Nothing"),
        }
        text.write(atom.span, "](");
        for (index, term) in atom.outputs.iter().enumerate() {
            text.write(atom.span, if index == 0 { "" } else { "," });
            text.copy(sources, term.span);
        }
        text.write(atom.span, ")");
        Ok(text)
    }

    /// A predicate that the program lacks is how an unused input is written.
    fn define_helpers(&mut self, term: &Term, arity: usize, out: &mut Rewrite) -> Result<()> {
        let sources = &self.program.sources;
        if !matches!(term.kind, TermKind::Constant | TermKind::String) {
            return Err(sources.error(term.span, "expected the name of an input predicate").into());
        }
        let predicate = Signature::new(self.content(term.span), arity);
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
        let (mut helpers, variables) = (Vec::new(), ["X", "X,Y"][arity - 2]);
        for (number, (name, place)) in names.into_iter().enumerate() {
            let helper = format!("{}{}_{number}", self.prefix, self.helpers.len());
            out.write(term.span, format_args!("{helper}({variables}) :- {}({name},{variables}).\n", predicate.name));
            helpers.push((place, helper));
        }
        self.helpers.insert(predicate, helpers);
        Ok(())
    }

    fn listed(&self, values: Values<'p>, needed_at: Span, what: &str) -> Result<Names<'p>> {
        let sources = &self.program.sources;
        let defined = self.program.statements.iter().filter_map(|statement| match statement.kind {
            StatementKind::Constant(name) => Some(sources.text(name)),
            _ => None,
        });
        let given = self.options.constants.iter().filter_map(|constant| Some(constant.split_once('=')?.0.trim()));
        let mut replaced = defined.chain(given);
        values.and_then(|names| replaced.find_map(|name| names.get(name).copied()).map_or(Ok(names), Err)).map_err(|span| {
            let error = sources.error(span, format!("cannot tell before grounding which names `{}` stands for", sources.text(span)));
            let error = error.note(format!("it gives {what}, at {}", sources.place(needed_at)));
            error.note("such a name must be a string or a plain constant, or come from one through ordinary atoms of the body").into()
        })
    }

    /// The text of a constant, or of a string without its quotes.
    fn content(&self, name: Span) -> String {
        let text = self.program.sources.text(name);
        if text.starts_with('"') { unquote(text) } else { text.to_owned() }
    }

    /// The class or property that a name stands for, in the syntax of dl-atoms.
    fn expression(&self, name: Span) -> String {
        let content = self.content(name);
        content.strip_prefix('-').map_or_else(|| quoted(&content), |rest| format!("-{}", quoted(rest)))
    }

    /// The file that a name stands for: beside the program that has the atom, or else where dlvhex would look.
    fn file(&self, name: Span, atom: Span) -> Result<String> {
        let (sources, content) = (&self.program.sources, self.content(name));
        let content = content.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(&content);
        let path = path_in_uri(content).unwrap_or_else(|| content.to_owned());
        if self.files.exists(&sources.get(atom.source).folder.join(&path)) {
            return Ok(path);
        }
        if path.contains("://") {
            let error = sources.error(name, format!("`{path}` is not a file, and owlingo never touches the network"));
            return Err(error.note("save the ontology, and name that file").into());
        }
        let here = self.files.exists(Path::new(&path)).then(|| std::path::absolute(&path).ok()).flatten();
        Ok(here.map_or(path, |here| here.display().to_string()))
    }
}

fn quoted(content: &str) -> String {
    format!("\"{}\"", content.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}
