//! Closed worlds, defaults and DL-safe rules as dl-programs (Eiter, Ianni, Lukasiewicz, Schindlauer and Tompits
//! 2008, section 6). The rules are those of the templates in `encodings/`.
//!
//! Invariant: the only text of the user's that enters a generated rule is a term that has been parsed. Names are
//! resolved first, and spelled anew by [`lexicon`]. Each rule is charged to the default, rule or flag behind it.

mod closure;
mod cwa;
mod defaults;
mod dl_safe;
mod ecwa;
mod encoder;
mod evaluation;
mod lexicon;
mod literal;
mod purpose;
mod repair;
mod scanner;
mod writer;

use std::ops::ControlFlow;
use std::path::PathBuf;

use itertools::Itertools;

use crate::analysis::ontologies::Ontologies;
use crate::dialects::listing::COMMENTED;
use crate::job::Job;
use crate::program::source::{Source, Span};
use crate::program::tree::Directive;
use crate::report::{Answer, Listener};
use defaults::Logic;
use encoder::Encoder;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use writer::Encoded;

/// A kind of reasoning that needs no program, as `owlingo run` offers it. A string may hold several names between commas.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Encoding {
    /// What is not entailed is false.
    Cwa {
        /// The classes and properties to close. With none, all are closed.
        close: Vec<String>,
    },
    /// Minimal models, with unique names and a closed domain.
    Ecwa {
        /// The classes and properties to minimise.
        minimize: Vec<String>,
        /// Those that may change to that end. All others are fixed.
        vary: Vec<String>,
    },
    /// Maximal scenarios of normal defaults, without chaining.
    Poole {
        /// Files of defaults.
        defaults: Vec<PathBuf>,
    },
    /// Extensions of any defaults, with chaining.
    Reiter {
        /// Files of defaults.
        defaults: Vec<PathBuf>,
    },
    /// Models of the ontology with DL-safe rules.
    DlSafe {
        /// Files of rules.
        rules: Vec<PathBuf>,
    },
    /// Maximal sets of assertions that are consistent with the other axioms. The rest show as `dropped("...")`.
    Repair,
}

/// An encoding whose input has been read, but not yet against the ontology.
enum Input {
    Cwa { close: Vec<Span> },
    Ecwa { minimize: Vec<Span>, vary: Vec<Span> },
    Defaults(Logic, Vec<defaults::Written>),
    DlSafe(Vec<Vec<dl_safe::Written>>),
    Repair,
}

/// Adds the encoding to a job that has the ontologies, the options and any further programs. Its query and its
/// kind of consequences must be set, since certain answers take fewer guesses. Needs a large stack.
pub(crate) fn lower(mut job: Job, encoding: &Encoding, asks: &[String]) -> Result<Job> {
    let (title, template) = match encoding {
        Encoding::Cwa { .. } => ("run cwa", include_str!("../../encodings/cwa.lp")),
        Encoding::Ecwa { .. } => ("run ecwa", include_str!("../../encodings/ecwa.lp")),
        Encoding::Poole { .. } => ("run poole", include_str!("../../encodings/poole.lp")),
        Encoding::Reiter { .. } => ("run reiter", include_str!("../../encodings/reiter.lp")),
        Encoding::DlSafe { .. } => ("run dl-safe", include_str!("../../encodings/dl-safe.lp")),
        Encoding::Repair => ("run repair", include_str!("../../encodings/repair.lp")),
    };
    let title = flag(&mut job, "the command line", title)?;
    job.asks = asks.iter().map(|ask| flag(&mut job, "--ask", ask)).try_collect()?;
    let input = read(&mut job, encoding)?;
    let mut ontologies = load(&mut job)?;
    let mut suspects = Vec::new();
    match &input {
        Input::Repair => suspects = repair::take_suspects(&mut job, &mut ontologies.main)?,
        Input::Defaults(_, defaults) => defaults::declare_conclusions(&mut job, &ontologies.main, defaults)?,
        Input::Cwa { .. } | Input::Ecwa { .. } | Input::DlSafe(_) => {}
    }
    let mut encoder = Encoder::new(&job, &ontologies.main, template, title, job.asks.clone())?;
    match &input {
        Input::Cwa { close } => cwa::encode(&mut encoder, close)?,
        Input::Ecwa { minimize, vary } => ecwa::encode(&mut encoder, minimize, vary)?,
        Input::Defaults(logic, defaults) => defaults::encode(&mut encoder, *logic, defaults)?,
        Input::DlSafe(rules) => dl_safe::encode(&mut encoder, rules)?,
        Input::Repair => repair::encode(&mut encoder, &suspects)?,
    }
    let (text, captions, warnings) = encoder.finish()?;
    job.options.captions = captions;
    job.warnings.extend(warnings);
    add_generated(&mut job, text)?;
    Ok(job)
}

fn read(job: &mut Job, encoding: &Encoding) -> Result<Input> {
    Ok(match encoding {
        Encoding::Cwa { close } => Input::Cwa { close: names(job, "--close", close)? },
        Encoding::Ecwa { minimize, vary } => {
            (job.options.unique_names, job.options.closed_domain) = (true, true);
            Input::Ecwa { minimize: names(job, "--minimize", minimize)?, vary: names(job, "--vary", vary)? }
        }
        Encoding::Poole { defaults } => Input::Defaults(Logic::Poole, scanner::read(job, defaults, defaults::parse)?),
        Encoding::Reiter { defaults } => Input::Defaults(Logic::Reiter, scanner::read(job, defaults, defaults::parse)?),
        Encoding::DlSafe { rules } => Input::DlSafe(scanner::read(job, rules, dl_safe::parse)?),
        Encoding::Repair => Input::Repair,
    })
}

/// Makes the value of a flag a text that messages can point into.
fn flag(job: &mut Job, name: &str, value: &str) -> Result<Span> {
    Ok(job.program.sources.add(Source::written(name, PathBuf::new(), value.to_owned()))?)
}

fn names(job: &mut Job, name: &str, lists: &[String]) -> Result<Vec<Span>> {
    let mut names = Vec::new();
    for list in lists {
        let whole = flag(job, name, list)?;
        names.extend(scanner::split_list(list).into_iter().map(|bytes| whole.part(bytes)));
    }
    Ok(names)
}

/// Loads the ontologies, and moves what directives say of them into the job, so that they are not loaded again.
fn load(job: &mut Job) -> Result<Ontologies> {
    let Job { program, ontology_paths, loaded, files, options, ignore_unsupported, .. } = job;

    let ontologies =
        Ontologies::load(program, ontology_paths, loaded.as_ref(), files, *ignore_unsupported, &options.cancel)?;
    for (_, directive) in program.directives() {
        options.unique_names |= matches!(directive, Directive::UniqueNames);
        options.closed_domain |= matches!(directive, Directive::ClosedDomain);
        if let Directive::Ontology(name) = directive
            && !ontology_paths.iter().any(|path| files.identity(path) == files.identity(&name.path))
        {
            ontology_paths.push(name.path.clone());
        }
    }
    *loaded = Some(ontologies.main.clone());
    Ok(ontologies)
}

fn add_generated(job: &mut Job, Encoded { text, roles }: Encoded) -> Result<()> {
    job.program.roles.extend(roles);
    Ok(job.program.add(&job.files, Source::derived(COMMENTED, PathBuf::new(), text))?)
}

/// Collects the atoms of a trial run. Its warnings are left for the real one to give.
#[derive(Default)]
struct Trial(Vec<owlingo_clingo::Symbol>);

impl Listener for Trial {
    fn warning(&mut self, _: Diagnostic) {}

    fn answer(&mut self, answer: Answer<'_>) -> ControlFlow<()> {
        self.0.extend((answer.atoms)());
        ControlFlow::Continue(())
    }
}
