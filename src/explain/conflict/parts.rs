//! A program and its ontologies as a list of items, and the runs of the solver on some of them.

use std::time::Duration;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::switches::{Board, Switchboard};
use crate::analysis::Analysis;
use crate::analysis::ontologies::{BaseId, Ontologies};
use crate::explain::solving::{Found, Patience, Run};
use crate::options::Options;
use crate::program::source::Span;
use crate::program::tree::{Directive, Head, Rule, Statement, StatementKind, Steering};
use crate::program::{Program, facts_in};
use crate::session::{Assumption, Choice};
use owlingo_base::error::Result;
use owlingo_ontology::Ontology;
use owlingo_ontology::axiom::{self, Axiom};

/// A part of the program may take this many times as long to ground as the whole, and this much longer.
const GROUNDING_FACTOR: u32 = 10;
const GROUNDING_MARGIN: Duration = Duration::from_secs(2);

/// In the order in which they are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Item {
    Supposed(Choice),
    /// Choices and settings by their position in the [`Wishes`].
    Choice(usize),
    Setting(usize),
    /// Constraints and rules by their position among the statements.
    Constraint(usize),
    Rule(usize),
    /// By its position in [`Parts::facts`].
    Fact(usize),
    Axiom(BaseId, usize),
    UniqueNames,
    ClosedDomain,
}

/// What the user adds to the program.
#[derive(Clone, Copy, Default)]
pub(in crate::explain) struct Wishes<'a> {
    pub choices: &'a [Choice],
    /// Of `#external` atoms.
    pub settings: &'a [Choice],
    /// What is to be refuted. It belongs to the question, and so is not listed.
    pub supposed: Option<Choice>,
}

/// Which statements get switches. Choices always have one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grain {
    /// The constraints that test nothing that is guessed.
    SettledConstraints,
    Statements,
    Constraints,
    Nothing,
}

/// The axioms of which a part will do, with that part.
pub(super) type Narrowed = FxHashMap<Item, axiom::Statement>;

pub(super) struct Parts<'a> {
    pub program: &'a Program,
    pub ontologies: &'a Ontologies,
    pub options: &'a Options,
    pub wishes: Wishes<'a>,
    pub analysis: Analysis<'a>,
    pub items: Vec<Item>,
    /// Each with its full stop.
    pub facts: Vec<Span>,
    /// Each `:- DL[...; Nothing].` The reasoner relies on these, and would be slow if they had switches.
    pub guards: FxHashSet<Item>,
    patience: Patience,
    /// The program without its items, and the ontologies without axioms.
    frame: Program,
    vocabularies: Ontologies,
    /// Of the names of the switches.
    prefix: String,
}

impl<'a> Parts<'a> {
    pub fn new(run: &Run<'a>, wishes: Wishes<'a>, grounding_time: Duration) -> Result<Self> {
        let Run { program, ontologies, options, .. } = *run;
        let (mut frame, mut facts) = (program.without_statements(), Vec::new());
        let prefix = program.unused_prefix("on");
        frame.fact_predicates = program.derived_predicates();
        frame.hidden_prefixes.push(prefix.clone());

        let mut items = Vec::from_iter(wishes.supposed.map(Item::Supposed));
        items.extend((0..wishes.choices.len()).map(Item::Choice));
        let has_wishes = !items.is_empty();
        items.extend((0..wishes.settings.len()).map(Item::Setting));
        items.extend(options.unique_names.then_some(Item::UniqueNames));
        items.extend(options.closed_domain.then_some(Item::ClosedDomain));
        for (index, statement) in program.statements.iter().enumerate() {
            match &statement.kind {
                StatementKind::Rule(rule) => items.extend(match rule.head {
                    Head::Show(_) => has_wishes.then_some(Item::Rule(index)),
                    Head::Optimise(_) | Head::Steer(Steering::Heuristic(..) | Steering::Project(_)) => None,
                    _ if rule.head.derived_atoms().next().is_none() => Some(Item::Constraint(index)),
                    _ => Some(Item::Rule(index)),
                }),
                StatementKind::Facts => facts.extend(facts_in(&program.sources, statement.span).map(|(span, _)| span)),
                StatementKind::Directive(Directive::UniqueNames) => items.push(Item::UniqueNames),
                StatementKind::Directive(Directive::ClosedDomain) => items.push(Item::ClosedDomain),
                _ => frame.statements.push(statement.clone()),
            }
        }
        items.extend((0..facts.len()).map(Item::Fact));
        for (base, ontology) in ontologies.iter().enumerate() {
            items.extend((0..ontology.axioms.len()).map(|index| Item::Axiom(BaseId::new(base), index)));
        }

        let analysis = Analysis::new(program, ontologies, options)?;
        let is_guard = |statement: &Statement| statement.rule().is_some_and(|it| analysis.guarded_list(it).is_some());
        Ok(Self {
            guards: program.statements.iter().positions(is_guard).map(Item::Constraint).collect(),
            program,
            ontologies,
            options,
            wishes,
            analysis,
            items: items.into_iter().sorted().dedup().collect(),
            facts,
            patience: Patience::Grounding(grounding_time * GROUNDING_FACTOR + GROUNDING_MARGIN),
            frame,
            vocabularies: ontologies.map(|_, ontology| Ontology { axioms: Vec::new(), ..ontology.clone() }),
            prefix,
        })
    }

    /// Of a rule or a constraint.
    pub fn rule(&self, item: Item) -> Option<(Span, &'a Rule)> {
        let (Item::Constraint(index) | Item::Rule(index)) = item else { return None };
        let statement = &self.program.statements[index];
        Some((statement.span, statement.rule()?))
    }

    pub fn fact(&self, item: Item) -> Option<(Span, Box<Rule>)> {
        let Item::Fact(index) = item else { return None };
        facts_in(&self.program.sources, self.facts[index]).next()
    }

    pub fn axiom(&self, item: Item) -> Option<&'a Axiom> {
        let Item::Axiom(base, index) = item else { return None };
        Some(&self.ontologies.iter().nth(base.index())?.axioms[index])
    }

    pub fn choice(&self, item: Item) -> Option<Choice> {
        match item {
            Item::Supposed(choice) => Some(choice),
            Item::Choice(index) => Some(self.wishes.choices[index]),
            _ => None,
        }
    }

    pub fn is_switched(&self, item: Item, grain: Grain) -> bool {
        let rule = self.rule(item).map(|(_, rule)| rule);
        match (item, grain) {
            (Item::Supposed(_) | Item::Choice(_), _) => true,
            (Item::Constraint(_), Grain::SettledConstraints) => {
                rule.is_some_and(|rule| matches!(rule.head, Head::Empty) && self.analysis.is_settled(rule))
            }
            (Item::Constraint(_), Grain::Statements | Grain::Constraints) => !self.guards.contains(&item),
            // The body of an `#external` only says which atoms there are.
            (Item::Rule(_) | Item::Fact(_), Grain::Statements) => {
                rule.is_none_or(|rule| !matches!(rule.head, Head::External(..)))
            }
            _ => false,
        }
    }

    /// Grounds the items with switches, and lets `work` search. `None` if they are refused, or ground for too long.
    pub fn with_board<T>(
        &self,
        items: &[Item],
        grain: Grain,
        narrowed: &Narrowed,
        work: impl FnOnce(&mut Board<'_, '_>) -> Result<T>,
    ) -> Result<Option<T>> {
        let (switched, plain): (Vec<_>, Vec<_>) = items.iter().partition(|&&item| self.is_switched(item, grain));
        let mut program = self.program_of(&plain);
        let switchboard = Switchboard::install(self, &switched, &self.prefix, &mut program)?;
        let (ontologies, options) = (&self.ontologies_of(items, narrowed), &self.options_of(items));
        let run = Run { program: &program, ontologies, options, wanted: None, assumptions: &self.settings_of(items) };
        run.attempt_session(self.patience, |session| work(&mut switchboard.connect(session)?))
    }

    /// An answer set of the items, if one is found.
    pub fn answer_set(&self, items: &[Item]) -> Result<Option<Found>> {
        let (program, ontologies) = (&self.program_of(items), &self.ontologies_of(items, &Narrowed::default()));
        let (options, assumptions) = (&self.options_of(items), &self.settings_of(items));
        let run = Run { program, ontologies, options, wanted: Some(1), assumptions };
        Ok(run.attempt(self.patience)?.and_then(|solved| solved.last))
    }

    fn program_of(&self, items: &[Item]) -> Program {
        let mut program = self.frame.clone();
        program.statements.extend(items.iter().filter_map(|item| match *item {
            Item::Constraint(index) | Item::Rule(index) => Some(self.program.statements[index].clone()),
            Item::Fact(index) => Some(Statement { span: self.facts[index], kind: StatementKind::Facts }),
            _ => None,
        }));
        program
    }

    fn ontologies_of(&self, items: &[Item], narrowed: &Narrowed) -> Ontologies {
        self.vocabularies.map(|base, empty| {
            let own = items.iter().filter(|item| matches!(item, Item::Axiom(other, _) if *other == base));
            let axioms = own.filter_map(|&item| {
                let Axiom { statement, source } = self.axiom(item)?;
                Some(Axiom { statement: narrowed.get(&item).unwrap_or(statement).clone(), source: *source })
            });
            Ontology { axioms: axioms.collect(), ignores_unsupported: true, ..empty.clone() }
        })
    }

    fn options_of(&self, items: &[Item]) -> Options {
        let (unique_names, closed_domain) = (items.contains(&Item::UniqueNames), items.contains(&Item::ClosedDomain));
        Options { unique_names, closed_domain, ..self.options.clone() }
    }

    fn settings_of(&self, items: &[Item]) -> Vec<Assumption> {
        let setting = |item: &Item| if let Item::Setting(index) = *item { Some(index) } else { None };
        items.iter().filter_map(setting).map(|index| Assumption::Set(self.wishes.settings[index])).collect()
    }
}

pub(super) fn without<T: Copy + PartialEq>(items: &[T], dropped: T) -> Vec<T> {
    items.iter().copied().filter(|&item| item != dropped).collect()
}
