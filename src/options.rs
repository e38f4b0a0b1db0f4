//! What a solve is asked to do.

use rustc_hash::FxHashMap;

use crate::program::Program;
use crate::program::tree::{Directive, Sort};
use crate::values::Functions;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};
use owlingo_clingo::{Signature, Symbol};
use owlingo_reasoner::Engine;
use owlingo_reasoner::question::World;

/// Which interpretations count as answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Semantics {
    /// No atom supports itself, not even through a monotonic dl-atom
    #[default]
    Strong,
    /// Dl-atoms are guessed and checked, so loops through them may support themselves
    Weak,
    /// One model with true and undefined atoms, found without search
    WellFounded,
    /// Minimal models of the rules whose bodies hold, as in dlvhex
    Flp,
    /// No atom supports itself, not even by cases through `?=`
    WellSupported,
    /// The one model of stratified layers
    Standard,
}

impl Semantics {
    /// As `--semantics` takes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Strong => "strong",
            Self::Weak => "weak",
            Self::WellFounded => "well-founded",
            Self::Flp => "flp",
            Self::WellSupported => "well-supported",
            Self::Standard => "standard",
        }
    }
}

/// One result in place of many answer sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Consequences {
    /// The shown atoms that are in some answer set.
    Brave,
    /// The shown atoms that are in every answer set.
    Cautious,
}

/// Atoms whose first argument only says what they are about, by predicate and that argument, with the sorts
/// of their other arguments.
pub(crate) type Captions = FxHashMap<(Signature, Symbol), Vec<Sort>>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub semantics: Semantics,
    pub engine: Engine,
    /// 0 is all; the default is one, or all on the way to an optimum.
    pub models: Option<u64>,
    pub consequences: Option<Consequences>,
    /// Of the search; the default is one.
    pub threads: Option<usize>,
    /// Each is `name=value`. [`crate::dialects::selection::define`] puts them into the program.
    pub constants: Vec<String>,
    pub clingo_arguments: Vec<String>,
    pub unique_names: bool,
    pub closed_domain: bool,
    /// Individuals are shown as `"<iri>"`.
    pub iris: bool,
    pub captions: Captions,
    /// A class or property that the ontology lacks is declared with a warning, as dlvhex programs expect.
    pub lenient_names: bool,
    /// An anonymous individual may be fed, by its label in the vocabulary. It is never returned.
    pub reaches_anonymous: bool,
    /// Likely mistakes that cost little to find are warned of.
    pub lints: bool,
    pub functions: Functions,
    pub cancel: Cancel,
}

impl Options {
    /// By the flags and by the program's directives.
    pub fn world(&self, program: &Program, individuals: usize) -> World {
        let has = |test: fn(&Directive) -> bool| program.directives().any(|(_, directive)| test(directive));
        World {
            unique_names: self.unique_names || has(|directive| matches!(directive, Directive::UniqueNames)),
            closed_domain: self.closed_domain || has(|directive| matches!(directive, Directive::ClosedDomain)),
            individuals,
        }
    }

    pub fn check_clingo_arguments(&self) -> Result<()> {
        // Clingo takes any unambiguous start of a name.
        if self.clingo_arguments.iter().any(|argument| argument.starts_with("-c") || argument.starts_with("--cons")) {
            let message = "give `-c` before `--`: a constant may name an individual, so owlingo must see it";
            return Err(Diagnostic::new(message).into());
        }
        Ok(())
    }

    /// Whether the user has a say in how clingo optimises, or for how long. Several threads try several ways anyway.
    pub fn chooses_strategy(&self) -> bool {
        let starts = ["--opt-s", "--opt-u", "--opt-b", "--conf", "--solve-l", "--enum", "-e", "-t", "--parallel"];
        let has_own = self.clingo_arguments.iter().any(|it| starts.iter().any(|start| it.starts_with(start)));
        has_own || self.threads.is_some_and(|threads| threads > 1)
    }

    /// Clingo's command line. It refuses an option that is given twice, so the user's own prevails.
    pub fn search_arguments(&self) -> Vec<String> {
        let has_own = self.clingo_arguments.iter().any(|it| it.starts_with("-t") || it.starts_with("--parallel"));
        let threads = self.threads.filter(|_| !has_own).map(|threads| format!("--parallel-mode={threads}"));
        self.clingo_arguments.iter().cloned().chain(threads).collect()
    }
}
