//! The rules of a program as steps, by the predicates that they derive.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::compiler::{Compiler, patterns};
use super::interpretation::Predicate;
use super::step::{Pattern, Step};
use super::term::{Bindings, Reading, VariableId, rows};
use crate::analysis::Analysis;
use crate::analysis::constants::Constants;
use crate::analysis::dependencies::{Dependencies, Dependency};
use crate::analysis::flow::Flow;
use crate::analysis::ontologies::Ontologies;
use crate::options::Options;
use crate::program::Program;
use crate::program::source::Span;
use crate::program::tree;
use owlingo_base::error::{Cancel, Result};
use owlingo_base::id;
use owlingo_clingo::Symbol;

id! {
    /// Predicates that depend on each other positively.
    pub(crate) ComponentId
}

/// In the order in which a proof prefers them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum HeadKind {
    Normal,
    Disjunction,
    Choice,
    External,
}

#[derive(Debug)]
pub(crate) struct Head {
    pub literal: Step,
    pub condition: Vec<Step>,
}

#[derive(Debug)]
pub(crate) struct Rule<'p> {
    pub span: Span,
    pub syntax: &'p tree::Rule,
    pub kind: HeadKind,
    pub heads: Vec<Head>,
    pub body: Vec<Step>,
    /// The global variables have the ids below this.
    pub globals: usize,
    /// Each place at which a variable stands, in order.
    pub variables: Vec<(Span, VariableId)>,
}

pub(crate) struct Rules<'p> {
    pub program: &'p Program,
    pub all: Vec<Rule<'p>>,
    /// The positions of rule, head and pattern.
    by_head: FxHashMap<Predicate, Vec<[usize; 3]>>,
    /// Only of recursive predicates.
    components: FxHashMap<Predicate, ComponentId>,
    constants: Constants,
    flow: Flow,
}

impl<'p> Rules<'p> {
    /// Also gives the analysis by which the dl-atoms were read.
    pub fn new(program: &'p Program, ontologies: &'p Ontologies, options: &'p Options) -> Result<(Self, Analysis<'p>)> {
        let analysis = Analysis::new(program, ontologies, options)?;
        let matters = |rule: &tree::Rule| !matches!(rule.head, tree::Head::Optimise(_) | tree::Head::Steer(_));
        let read = |(span, rule)| Compiler::rule(&analysis, span, rule);
        let mut all: Vec<_> = program.rules().filter(|(_, rule)| matters(rule)).map(read).try_collect()?;
        all.sort_by_key(|rule| rule.kind);
        let mut by_head = FxHashMap::<_, Vec<_>>::default();
        for (index, rule) in all.iter().enumerate() {
            for (position, head) in rule.heads.iter().enumerate().filter(|(_, head)| head.literal.negations == 0) {
                for (alternative, pattern) in head.literal.patterns().iter().enumerate() {
                    by_head.entry(pattern.predicate).or_default().push([index, position, alternative]);
                }
            }
        }
        let (components, constants) = (components(&analysis.layers.dependencies)?, analysis.binding.constants.clone());
        Ok((Self { program, all, by_head, components, constants, flow: analysis.flow.clone() }, analysis))
    }

    pub fn deriving(&self, predicate: Predicate) -> impl Iterator<Item = (&Rule<'p>, &Head, &Pattern)> {
        self.by_head.get(&predicate).into_iter().flatten().map(|&[rule, head, alternative]| {
            let head = &self.all[rule].heads[head];
            (&self.all[rule], head, &head.literal.patterns()[alternative])
        })
    }

    pub fn component(&self, predicate: Predicate) -> Option<ComponentId> {
        self.components.get(&predicate).copied()
    }

    /// Where each atom is first stated as a fact.
    pub fn facts(&self, cancel: &Cancel) -> Result<FxHashMap<Symbol, Span>> {
        let (mut facts, mut outcome) = (FxHashMap::default(), Ok(()));
        let reading = Reading {
            constants: &self.constants,
            flow: &self.flow,
            variables: &Default::default(),
            is_beside_value: false,
        };
        let mut add = |fact: &tree::Atom| {
            for Pattern { predicate, arguments } in patterns(fact, reading, &mut |_| VariableId::new(0))? {
                for row in rows(&arguments, &Bindings::default()) {
                    facts.entry(predicate.name.with_arguments(&row)).or_insert(fact.span);
                }
            }
            cancel.poll()
        };
        self.program.for_each_fact(|fact| outcome = outcome.clone().and_then(|()| add(fact)));
        outcome.map(|()| facts)
    }
}

/// The predicates that may support themselves, each with its component.
fn components(dependencies: &Dependencies) -> Result<FxHashMap<Predicate, ComponentId>> {
    let components = dependencies.components(Dependency::supports);
    let on_loops =
        dependencies.edges().filter(|it| it.dependency.supports() && components[it.head] == components[it.body]);
    let member = |head: usize| {
        Ok((Predicate::with_signature(&dependencies.predicates[head])?, ComponentId::new(components[head])))
    };
    on_loops.map(|edge| edge.head).unique().map(member).collect()
}
