//! A program: the statements of several texts, with their includes in place.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::roles::Role;
use super::source::{Source, Sources, Span};
use super::tree::{
    Atom, Definition, Directive, FileName, Head, Literal, LiteralKind, Rule, Statement, StatementKind, Term, TermKind,
};
use super::{MAXINT, Parser};
use owlingo_base::diagnostic::{Diagnostic, Place};
use owlingo_base::files::Files;
use owlingo_base::text;
use owlingo_clingo::Signature;

const INCLUDE_DEPTH_LIMIT: usize = 1000;

#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub sources: Sources,
    pub statements: Vec<Statement>,
    /// The predicates of the statements of kind [`StatementKind::Facts`].
    pub fact_predicates: IndexSet<Signature, FxBuildHasher>,
    /// Predicates whose names start with one of these are helpers, and are not shown by default.
    pub hidden_prefixes: Vec<String>,
    /// By the name of a helper predicate.
    pub roles: FxHashMap<String, Role>,
    /// The user has written something that only dlvhex has.
    pub has_dlvhex_notation: bool,
    /// About its tables.
    pub warnings: Vec<Diagnostic>,
    /// As in clingo, a file is read once, however often it is named.
    read: FxHashSet<PathBuf>,
    include_depth: usize,
    outside_base: bool,
}

impl Program {
    /// A program without statements, in which the spans of this one keep their meaning.
    pub fn without_statements(&self) -> Self {
        Self { sources: self.sources.clone(), ..Self::default() }
    }

    pub fn add_file(&mut self, files: &Files, path: &Path) -> Result<(), Diagnostic> {
        self.add_named_file(files, path, None)
    }

    /// Adds the file that a directive names.
    pub fn include(&mut self, files: &Files, name: &FileName) -> Result<(), Diagnostic> {
        self.add_named_file(files, &name.path, Some(name.span))
    }

    /// Adds the file that a directive names, and all that it includes, even where they have been read before.
    pub fn include_anew(&mut self, files: &Files, name: &FileName) -> Result<(), Diagnostic> {
        self.read.clear();
        self.include(files, name)
    }

    /// Adds the content of a file, in any encoding.
    pub fn add_bytes(&mut self, files: &Files, name: &str, folder: PathBuf, bytes: Vec<u8>) -> Result<(), Diagnostic> {
        self.add(files, decode(name, folder, bytes))
    }

    pub fn add(&mut self, files: &Files, source: Source) -> Result<(), Diagnostic> {
        let mut rest = self.sources.add(source)?;
        if let Some(at) = memchr::memchr(0, self.sources.text(rest).as_bytes()) {
            return Err(self.sources.error(rest.part(at..at + 1), "a program cannot hold a NUL character"));
        }
        while let Some(Statement { span, kind }) = self.read_until_file(rest)? {
            match kind {
                StatementKind::Include(name) => {
                    // Clingo also looks in the current folder.
                    let written = name.path.strip_prefix(&self.sources.get(span.source).folder).unwrap_or(&name.path);
                    let path = if !files.exists(&name.path) && files.exists(written) { written } else { &name.path };
                    self.include(files, &FileName { span: name.span, path: path.to_owned() })?;
                }
                StatementKind::Directive(Directive::Table(table)) if !self.outside_base => {
                    self.add_table(files, span, *table)?
                }
                _ => {}
            }
            rest.start = span.end;
        }
        self.outside_base = false;
        Ok(())
    }

    pub fn rules(&self) -> impl Iterator<Item = (Span, &Rule)> {
        self.statements.iter().filter_map(|statement| Some((statement.span, statement.rule()?)))
    }

    pub fn directives(&self) -> impl Iterator<Item = (Span, &Directive)> {
        self.statements.iter().filter_map(|statement| match &statement.kind {
            StatementKind::Directive(directive) => Some((statement.span, directive)),
            _ => None,
        })
    }

    pub fn definitions(&self) -> impl Iterator<Item = &Definition> {
        self.statements.iter().filter_map(|statement| match &statement.kind {
            StatementKind::Constant(definition) => Some(&**definition),
            _ => None,
        })
    }

    /// Parses the facts anew, one at a time: their trees would take many times the memory of their text.
    pub fn for_each_fact(&self, mut visit: impl FnMut(&Atom)) {
        for run in self.statements.iter().filter(|statement| matches!(statement.kind, StatementKind::Facts)) {
            for (_, fact) in facts_in(&self.sources, run.span) {
                fact.head.atom().map(&mut visit);
            }
        }
    }

    /// Whether a statement only asks about the program.
    pub fn is_question(&self, statement: Span) -> bool {
        self.sources.get(statement.source).is_question
    }

    /// Whether the program says which predicates it shows.
    pub fn has_selection(&self) -> bool {
        self.statements.iter().any(|statement| matches!(statement.kind, StatementKind::ShowPredicate(_)))
    }

    /// Every predicate that a fact or a head has.
    pub fn derived_predicates(&self) -> IndexSet<Signature, FxBuildHasher> {
        let from_rules = self.rules().flat_map(|(_, rule)| rule.derived_predicates());
        self.fact_predicates.iter().cloned().chain(from_rules).collect()
    }

    pub fn is_hidden(&self, predicate: &Signature) -> bool {
        self.hidden_prefixes.iter().any(|prefix| predicate.name.starts_with(prefix))
    }

    /// A start for the names of helper predicates, which no text of the program holds.
    pub fn unused_prefix(&self, stem: &str) -> String {
        let mut prefix = format!("__{stem}");
        while self.sources.iter().any(|source| source.text().contains(&prefix)) {
            prefix = format!("{}{prefix}", "_".repeat(prefix.len()));
        }
        prefix
    }

    fn add_named_file(&mut self, files: &Files, path: &Path, named_at: Option<Span>) -> Result<(), Diagnostic> {
        let name = path.display().to_string();
        let place = || named_at.map_or_else(|| Place::on_line(&name, 0), |span| self.sources.place(span));
        if self.include_depth > INCLUDE_DEPTH_LIMIT {
            return Err(Diagnostic::new("includes nested deeper than 1,000 levels").at(place()));
        }
        let bytes =
            files.read(path).map_err(|error| Diagnostic::new(format!("cannot read `{name}`: {error}")).at(place()))?;
        if !self.read.insert(files.identity(path)) {
            return Ok(());
        }
        self.include_depth += 1;
        let added = self.add_bytes(files, &name, path.parent().map(Path::to_owned).unwrap_or_default(), bytes);
        self.include_depth -= 1;
        added.map_err(|fault| match path.extension().and_then(OsStr::to_str) {
            Some(extension) if owlingo_ontology::EXTENSIONS.contains(&extension.to_lowercase().as_str()) => {
                let advice = format!(
                    "`{name}` seems to be an ontology: give it with `-o {name}`, or with `#ontology` in a program"
                );
                fault.note(advice)
            }
            _ => fault,
        })
    }

    /// Reads statements until the text ends, or until an `#include` or a `#table`, which is returned.
    fn read_until_file(&mut self, text: Span) -> Result<Option<Statement>, Diagnostic> {
        let mut parser = Parser::new(&self.sources, text);
        while let Some(statement) = parser.statement()? {
            self.has_dlvhex_notation |= parser.has_seen_dlvhex;
            match statement.kind {
                StatementKind::Include(_) | StatementKind::Directive(Directive::Table(_)) => {
                    return Ok(Some(statement));
                }
                StatementKind::Part { is_base } => self.outside_base = !is_base,
                StatementKind::Rule(_) if self.outside_base => continue,
                _ => {}
            }
            let Some(fact) = as_fact(&statement) else {
                self.statements.push(statement);
                continue;
            };
            self.fact_predicates.extend(fact.predicates());
            match self.statements.last_mut() {
                Some(Statement { span, kind: StatementKind::Facts })
                    if span.source == text.source && span.start >= text.start =>
                {
                    *span = span.to(statement.span);
                }
                _ => self.statements.push(Statement { span: statement.span, kind: StatementKind::Facts }),
            }
        }
        Ok(None)
    }
}

/// The text of a file in any encoding.
pub(crate) fn decode(name: &str, folder: PathBuf, bytes: Vec<u8>) -> Source {
    let decoded = text::decode(bytes);
    // With carriage returns alone, the first comment would swallow the whole file.
    let text = if decoded.text.contains('\n') { decoded.text } else { decoded.text.replace('\r', "\n") };
    let mut source = Source::written(name, folder, text);
    source.lossy = decoded.lossy;
    source
}

fn as_fact(statement: &Statement) -> Option<&Atom> {
    let StatementKind::Rule(rule) = &statement.kind else { return None };
    let Head::Literal(Literal { negations: 0, kind: LiteralKind::Atom(atom), .. }) = &rule.head else { return None };
    // Clingo gets the text of a fact, and does not know `#maxint`.
    let is_plain = |term: &Term| {
        term.is_ground() && !term.contains(&|it| matches!(it, TermKind::Constant(name) if name == MAXINT))
    };
    (rule.body.is_empty() && atom.arguments.iter().flatten().all(is_plain)).then_some(atom)
}

/// The facts of a run, each as a rule with its span.
pub(crate) fn facts_in(sources: &Sources, run: Span) -> impl Iterator<Item = (Span, Box<Rule>)> {
    let mut parser = Parser::new(sources, run);
    std::iter::from_fn(move || match parser.statement() {
        Ok(Some(Statement { span, kind: StatementKind::Rule(fact) })) => Some((span, fact)),
        _ => None,
    })
}
