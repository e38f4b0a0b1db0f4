//! A lowered program as text that `solve` accepts from any folder, for `--print-program`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use itertools::Itertools;

use super::{encodings, helpers};
use crate::options::{Consequences, Options, Semantics};
use crate::program::Program;
use crate::program::source::{Edits, Rewrite};
use crate::program::tree::{Directive, StatementKind};
use owlingo_base::error::Result;
use owlingo_base::files::Files;
use owlingo_clingo::Symbol;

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
        |name| options.constants.iter().any(|constant| constant.split('=').next().map(str::trim) == Some(name));
    let mut commented = 0;
    for statement in &program.statements {
        let source = program.sources.get(statement.span.source);
        if source.name == encodings::GENERATED {
            let before = &source.text()[commented..statement.span.bytes().start];
            let comments =
                before.lines().skip(commented.min(1)).filter(|line| line.is_empty() || line.starts_with('%'));
            comments.for_each(|line| text.push(format_args!("{line}\n")));
            commented = statement.span.bytes().end;
        }
        let named = match &statement.kind {
            StatementKind::Part { .. } | StatementKind::Include(_) => continue,
            StatementKind::Constant(name) if is_replaced(program.sources.text(*name)) => continue,
            StatementKind::Directive(Directive::Ontology(name)) => vec![name],
            StatementKind::Rule(rule) => rule.dl_atoms().filter_map(|atom| atom.ontology.as_ref()).collect(),
            _ => Vec::new(),
        };
        let mut edits = Edits::default();
        for name in named {
            edits.replace_by_text(name.span, quoted(&name.path)?);
        }
        edits.apply(&program.sources, statement.span, &mut text);
        text.push('\n');
    }
    if !program.hidden_prefixes.is_empty() && !helpers::has_selection(program) {
        text.append(&helpers::show(&helpers::shown_by_default(program)));
    }
    Ok(text.text().to_owned())
}

fn flags(program: &Program, options: &Options) -> Vec<String> {
    let is_stated = program.directives().any(|(_, directive)| matches!(directive, Directive::WellSupported));
    let is_default = is_stated || matches!(options.semantics, Semantics::Strong | Semantics::Standard);
    let semantics = options.semantics.to_possible_value().filter(|_| !is_default);
    let mut flags = semantics.iter().map(|value| format!("--semantics {}", value.get_name())).collect_vec();
    flags.extend(options.consequences.map(|consequences| match consequences {
        Consequences::Brave => "--brave".to_owned(),
        Consequences::Cautious => "--cautious".to_owned(),
    }));
    flags.extend((!options.clingo_arguments.is_empty()).then(|| format!("-- {}", options.clingo_arguments.join(" "))));
    flags
}
