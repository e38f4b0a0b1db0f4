//! From a dl-program to plain clingo, in which `@` functions call the reasoner during grounding.
//!
//! Clingo's semi-naive grounding is the fixpoint engine. With `p` an input predicate of list 0,
//!
//! ```text
//! fed0(@feed(0,0,X)) :- p(X).
//! wake1(R) :- fed0(R).
//! dl1(@answers(1,R)) :- wake1(R).
//! ```
//!
//! `@feed` tells the reasoner an input, and names the next round. `@answers` gives what has become entailed
//! since its last call. So inputs arrive in batches, and recursion through a dl-atom is incremental.
//! In the lower layer these are rules, and all atoms become facts. In the upper layer they are `#external`
//! statements, which only find the atoms that may be true; [`crate::search::replacement`] then defines those.
//! Where all inputs are known before a rule is grounded, its dl-atom is a mere comparison: `@holds(1,X) = 1`.

mod exact;
mod inputs;
mod occurrence;
mod origins;
mod ranges;
mod rule;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::analysis::Analysis;
use crate::analysis::binding::{Binding, Question};
use crate::analysis::layers::Layers;
use crate::ground::exact::{Plan, Sites};
use crate::options::Options;
use crate::program::Program;
use crate::program::source::{Rewrite, Span};
use crate::program::tree::{Atom, StatementKind};
use owlingo_base::error::Result;
use owlingo_base::id;
use owlingo_clingo::Signature;

id! {
    /// A dl-atom of the program, or several that retrieve the same extension.
    pub(crate) OccurrenceId
}

/// How a dl-atom comes by one of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// The rest of the rule binds it.
    Given,
    /// It ranges over the universe and the terms that the inputs feed.
    Free,
    /// It ranges over terms that the rest of the rule lists apart from the given argument, so that the
    /// pairs are retrieved and not tried one by one.
    Listed,
}

#[derive(Clone, Debug)]
pub(crate) struct Occurrence {
    pub question: Question,
    pub modes: SmallVec<[Mode; 2]>,
    pub span: Span,
}

/// The names of the helper predicates. No message and no answer set ever shows one.
#[derive(Clone, Debug)]
pub(crate) struct Helpers {
    prefix: String,
}

impl Helpers {
    fn name(&self, stem: &str, number: usize) -> String {
        format!("{}{stem}{number}", self.prefix)
    }

    pub fn replacement(&self, id: OccurrenceId, occurrence: &Occurrence) -> Signature {
        Signature::new(self.name("dl", id.index()), occurrence.modes.len())
    }

    /// Holds an occurrence and a term that it is asked about, which the closed domain lacks.
    pub fn foreign(&self) -> Signature {
        Signature::new(self.name("foreign", 0), 2)
    }

    /// Holds an atom, the index of one of its arguments, and a [`crate::analysis::binding::Sort`] that this may have.
    pub fn origin(&self) -> Signature {
        Signature::new(self.name("origin", 0), 3)
    }

    /// Holds an index into [`Lowered::constraints`].
    pub fn violated(&self) -> Signature {
        Signature::new(self.name("violated", 0), 1)
    }
}

pub(crate) struct Lowered {
    pub text: Rewrite,
    pub helpers: Helpers,
    pub occurrences: Vec<Occurrence>,
    /// By list and input: the predicate whose true atoms are fed. For `?=` it is a helper.
    pub fed_predicates: Vec<Vec<Signature>>,
    /// The external helper predicates that only pace the grounding.
    pub pacemakers: Vec<Signature>,
    /// Their likes in the lower layer, which must end as facts, each with its dl-atom.
    pub lower_wakers: Vec<(Signature, Span)>,
    /// The external helper predicates whose atoms are all true.
    pub late_facts: Vec<Signature>,
    /// Under the well-founded semantics, the constraints, which are turned into rules.
    pub constraints: Vec<Span>,
    /// Each dl-atom once for each of its variables that ranges over the whole universe.
    pub ranging: Vec<Span>,
    pub sites: Sites,
}

struct Lowering<'a, 'o> {
    program: &'a Program,
    analysis: &'a Analysis<'o>,
    binding: &'a Binding<'o>,
    layers: &'a Layers,
    options: &'a Options,
    plan: &'a Plan,
    /// The objective goes through [`crate::ground::exact`].
    weighs_values: bool,
    out: Lowered,
    /// The occurrences that retrieve a whole extension.
    extensions: FxHashMap<Question, OccurrenceId>,
    /// By base: whether its universe has been listed.
    has_universe: Vec<bool>,
    /// How many predicates list a range.
    ranges: usize,
}

pub(crate) fn lower(program: &Program, analysis: &Analysis<'_>, plan: &Plan, options: &Options) -> Result<Lowered> {
    let Analysis { binding, layers, .. } = analysis;
    let prefix = program.unused_prefix("owl_");
    let out = Lowered {
        sites: Sites::new(&prefix),
        text: Rewrite::default(),
        helpers: Helpers { prefix },
        occurrences: Vec::new(),
        fed_predicates: Vec::new(),
        pacemakers: Vec::new(),
        lower_wakers: Vec::new(),
        late_facts: Vec::new(),
        constraints: Vec::new(),
        ranging: Vec::new(),
    };
    let has_universe = vec![false; binding.bases.len()];
    let mut lowering = Lowering {
        program,
        analysis,
        binding,
        layers,
        options,
        plan,
        weighs_values: false,
        out,
        extensions: FxHashMap::default(),
        has_universe,
        ranges: 0,
    };
    lowering.weighs_values = lowering.finds_valued_weight();
    for statement in &program.statements {
        if let Some(table) = program.whole_table(statement.span) {
            let (atom, number) = (Atom::pattern(table.span, &table.predicate), statement.span.source.index());
            lowering.out.text.write(table.span, format_args!("{atom} :- {atom} = @table({number}).\n"));
            continue;
        }
        match &statement.kind {
            StatementKind::Rule(rule) => lowering.rule(statement.span, rule)?,
            StatementKind::Facts if analysis.flow.computed_facts.contains(&statement.span) => {
                lowering.computed_facts(statement.span)?
            }
            StatementKind::Constant(definition) if analysis.flow.is_valued_constant(&definition.name) => {
                lowering.computed_constant(statement.span, definition)
            }
            StatementKind::Include(_) | StatementKind::Part { .. } | StatementKind::Directive(_) => {}
            _ => lowering.out.text.statement(&program.sources, statement),
        }
    }
    lowering.feed_inputs();
    let has_helpers =
        !binding.lists.is_empty() || !lowering.out.constraints.is_empty() || !program.hidden_prefixes.is_empty();
    if (has_helpers || lowering.weighs_values) && !program.has_selection() {
        let shown = program
            .derived_predicates()
            .into_iter()
            .filter(|predicate| !program.is_hidden(predicate))
            .map(|predicate| format!("#show {predicate}. #defined {predicate}."));
        lowering.out.text.push(format_args!("#show.\n{}\n", shown.format("\n")));
    }
    Ok(lowering.out)
}

/// The two halves of a helper statement: a rule in the lower layer, and an `#external` in the upper.
fn form(is_lower: bool) -> (&'static str, &'static str) {
    if is_lower { ("", ":-") } else { ("#external ", ":") }
}
