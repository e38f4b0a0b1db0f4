//! A lowered program as text that `solve` accepts from any folder, for `--print-program`.

use std::path::{Path, PathBuf};

use super::helpers;
use crate::options::{Consequences, Options, Semantics};
use crate::program::Program;
use crate::program::source::{Rewrite, Span};
use crate::program::tree::{Directive, FileName, LiteralKind, StatementKind};
use owlingo_base::error::Result;
use owlingo_base::files::Files;
use owlingo_clingo::Symbol;

/// The name of a generated text whose comments are listed too.
pub(crate) const COMMENTED: &str = "<encoding>";

/// The program, with the options that a directive can state. The first line names the others that answers depend on.
pub(crate) fn listing(program: &Program, ontologies: &[PathBuf], files: &Files, options: &Options) -> Result<String> {
    let quoted = |path: &Path| Symbol::string(&files.identity(path).to_string_lossy());
    let mut text = Rewrite::default();
    let flags = flags(program, options);
    if !flags.is_empty() {
        text.push(format_args!("% Solve with: {}\n", flags.join(" ")));
    }
    for path in ontologies {
        text.push(format_args!("#ontology {}.\n", quoted(path)?));
    }
    text.push(if options.unique_names { "#unique_names.\n" } else { "" });
    text.push(if options.closed_domain { "#closed_domain.\n" } else { "" });
    options.constants.iter().for_each(|constant| text.push(format_args!("#const {constant}.\n")));
    let is_replaced =
        |name: &str| options.constants.iter().any(|constant| constant.split('=').next().map(str::trim) == Some(name));
    let mut commented = 0;
    for statement in &program.statements {
        let source = program.sources.get(statement.span.source);
        if source.name == COMMENTED
            && let Some(before) = source.text().get(commented..statement.span.bytes().start)
        {
            let comments =
                before.lines().skip(commented.min(1)).filter(|line| line.is_empty() || line.starts_with('%'));
            comments.for_each(|line| text.push(format_args!("{line}\n")));
            commented = statement.span.bytes().end;
        }
        if let Some(table) = program.whole_table(statement.span) {
            let file = &table.declaration.file;
            text.copy(&program.sources, Span { end: file.span.start, ..table.span });
            text.push(quoted(&file.path)?);
            text.copy(&program.sources, Span { start: file.span.end, ..table.span });
            text.push('\n');
            continue;
        }
        let mut statement = statement.clone();
        let mut named: Vec<&mut FileName> = match &mut statement.kind {
            StatementKind::Part { .. } | StatementKind::Include(_) => continue,
            StatementKind::Constant(definition) if is_replaced(&definition.name) => continue,
            StatementKind::Directive(Directive::Ontology(name)) => vec![name],
            StatementKind::Rule(rule) => {
                let names = rule.literals_mut().filter_map(|literal| match &mut literal.kind {
                    LiteralKind::Dl(atom) => atom.ontology.as_mut(),
                    _ => None,
                });
                names.collect()
            }
            _ => Vec::new(),
        };
        for name in &mut named {
            name.path = files.identity(&name.path);
        }
        if named.is_empty() && !statement.span.is_generated {
            text.copy(&program.sources, statement.span);
            text.push('\n');
        } else {
            text.statement(&program.sources, &statement);
        }
    }
    if !program.hidden_prefixes.is_empty() && !program.has_selection() {
        text.push(helpers::show(&helpers::shown_by_default(program)).text());
    }
    Ok(text.text().to_owned())
}

fn flags(program: &Program, options: &Options) -> Vec<String> {
    let is_stated = program.directives().any(|(_, directive)| matches!(directive, Directive::WellSupported));
    let is_default = is_stated || matches!(options.semantics, Semantics::Strong | Semantics::Standard);
    let mut flags = Vec::from_iter((!is_default).then(|| format!("--semantics {}", options.semantics.name())));
    flags.extend(options.consequences.map(|consequences| match consequences {
        Consequences::Brave => "--brave".to_owned(),
        Consequences::Cautious => "--cautious".to_owned(),
    }));
    flags.extend((!options.clingo_arguments.is_empty()).then(|| format!("-- {}", options.clingo_arguments.join(" "))));
    flags
}
