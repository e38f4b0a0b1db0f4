//! A job's whole program as one text.

use std::fmt::Write;
use std::path::Path;

use itertools::Itertools;

use super::GENERATED;
use crate::asp::Symbol;
use crate::error::Result;
use crate::job::Job;
use crate::syntax::source::{Edits, Rewrite};
use crate::syntax::tree::{Directive, FileName, StatementKind};

/// The program of a job that [`super::lower`] has made, for `owlingo solve` in the current folder.
pub(crate) fn listing(job: &Job) -> Result<String> {
    let (sources, statements) = (&job.program.sources, &job.program.statements);
    let quoted = |path: &Path| Symbol::string(&path.to_string_lossy());
    let mut text = Rewrite::default();
    for path in &job.ontology_paths {
        text.push(format_args!("#ontology {}.\n", quoted(path)?));
    }
    text.push(if job.options.unique_names { "#unique_names.\n" } else { "" });
    text.push(if job.options.closed_domain { "#closed_domain.\n" } else { "" });
    let given = job.options.constants.iter().filter_map(|constant| constant.split_once('=')).collect_vec();
    given.iter().for_each(|(name, value)| text.push(format_args!("#const {name}={value}.\n")));
    for statement in statements.iter().filter(|statement| sources.get(statement.span.source).name != GENERATED) {
        let files: Vec<&FileName> = match &statement.kind {
            StatementKind::Directive(Directive::Ontology(_) | Directive::UniqueNames | Directive::ClosedDomain)
            | StatementKind::Part { .. } => continue,
            StatementKind::Constant(name) if given.iter().any(|(given, _)| given.trim() == sources.text(*name)) => {
                continue;
            }
            StatementKind::Directive(Directive::Rules(file) | Directive::Layer(file)) => vec![file],
            StatementKind::Rule(rule) => rule.dl_atoms().filter_map(|atom| atom.ontology.as_ref()).collect(),
            _ => Vec::new(),
        };
        // A file was named from the folder of its program.
        let mut edits = Edits::default();
        for file in files {
            edits.replace_by_text(file.span, quoted(&file.path)?);
        }
        edits.apply(sources, statement.span, &mut text);
        text.push('\n');
    }
    let mut text = text.text().to_owned();
    for source in sources.iter().filter(|source| source.name == GENERATED) {
        _ = write!(text, "\n{}", source.text());
    }
    Ok(text)
}
