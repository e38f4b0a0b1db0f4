//! A free atom for each fact and each ground instance of a rule, so that one grounding serves for all parts of a program.
//!
//! ```text
//! h(X) :- b(X).        h(X) :- b(X), not not on1(X).       #external on1(X) : b(X). [free]
//! p(a).                p(X) :- stated(K,X), not not on(K).  #external on(K) : stated(K,X). [free]  stated(7,a).
//! ```
//!
//! A switch that is assumed keeps its instance in, and one that is free lets the search take it or leave it.

use std::path::PathBuf;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::parts::{Item, Parts};
use crate::analysis::safety::variables;
use crate::program::Program;
use crate::program::source::{Rewrite, Source, Span};
use crate::program::tree::{
    Aggregate, Atom, BodyPart, Head, Literal, LiteralKind, Rule, Statement, StatementKind, Term, TermKind,
};
use crate::session::{Assumption, Choice, Session};
use owlingo_base::error::Result;
use owlingo_clingo::{self as clingo, Signature, Symbol};

/// The same in all groundings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Switch {
    pub item: Item,
    /// An element of the head has its own where it asks the ontology, which then says what there is to choose from.
    pub element: Option<usize>,
    /// That of a rule has the values of its [`switched_variables`].
    pub atom: Symbol,
}

/// The switches that a program has been given.
#[derive(Default)]
pub(super) struct Switchboard {
    choices: Vec<(Item, Choice)>,
    of_rules: Vec<(Item, Option<usize>, Signature)>,
    of_facts: Option<Signature>,
}

/// A ground program with its switches, in the order of their items.
pub(super) struct Board<'s, 'a> {
    pub session: &'s mut Session<'a>,
    pub switches: IndexMap<Switch, clingo::Literal, FxBuildHasher>,
}

impl Switchboard {
    /// Adds the items to the program, with switches.
    pub fn install(parts: &Parts<'_>, items: &[Item], prefix: &str, program: &mut Program) -> Result<Self> {
        let mut switchboard = Self::default();
        for &item in items {
            switchboard.choices.extend(parts.choice(item).map(|choice| (item, choice)));
            if let (Item::Constraint(index) | Item::Rule(index), Some((span, rule))) = (item, parts.rule(item)) {
                switchboard.add_rule(item, span.generated(), rule, &format!("{prefix}{index}"), program);
            }
        }
        switchboard.add_facts(parts, items, prefix, program)?;
        Ok(switchboard)
    }

    fn add_rule(&mut self, item: Item, span: Span, rule: &Rule, name: &str, program: &mut Program) {
        let mut switch = |element: Option<usize>, body: Vec<BodyPart>| {
            let name = element.map_or_else(|| name.to_owned(), |index| format!("{name}_{index}"));
            let terms = switched_variables(rule, element).into_iter().map(|it| Term::variable(span, it)).collect_vec();
            self.of_rules.push((item, element, Signature::new(&name, terms.len())));
            declare(program, Atom::new(span, &name, vec![terms]), body)
        };
        let own = switch(None, rule.body.iter().filter(|part| !matches!(part, BodyPart::Theory(_))).cloned().collect());
        let mut switched = rule.clone();
        if let Head::Disjunction(elements) | Head::Aggregate(Aggregate { elements, .. }) = &mut switched.head {
            for (index, condition) in
                elements.iter_mut().enumerate().filter_map(|(at, it)| Some((at, it.condition.as_mut()?)))
            {
                if condition.iter().any(|literal| literal.dl_atom().is_some()) {
                    let body = [own.clone().into()].into_iter().chain(condition.iter().cloned().map(BodyPart::from));
                    let atom = switch(Some(index), body.collect());
                    condition.push(tested(atom));
                }
            }
        }
        switched.body.push(tested(own).into());
        program.push_rule(span, switched);
    }

    /// The facts stay text, and one rule for each predicate reads them.
    fn add_facts(&mut self, parts: &Parts<'_>, items: &[Item], prefix: &str, program: &mut Program) -> Result<()> {
        let (mut text, mut predicates) = (Rewrite::default(), IndexMap::<_, _, FxBuildHasher>::default());
        let stated = |predicate: &Signature| Signature {
            name: format!("{prefix}_{}", predicate.name),
            arity: predicate.arity + 1,
            negated: predicate.negated,
        };
        for &item in items {
            let (Item::Fact(number), Some((span, fact))) = (item, parts.fact(item)) else { continue };
            for (predicate, terms) in fact.head.atom().into_iter().flat_map(Atom::alternatives) {
                let terms = [Term::number(span.generated(), number as i32)].into_iter().chain(terms.iter().cloned());
                let atom = Atom::of(span.generated(), &stated(&predicate), terms.collect());
                text.rule(span, &Rule::normal(atom, Vec::new()));
                predicates.entry(predicate).or_insert(span.generated());
            }
        }
        if predicates.is_empty() {
            return Ok(());
        }
        let facts = program.sources.add(Source::derived("<facts>", PathBuf::new(), text))?;
        program.statements.push(Statement { span: facts, kind: StatementKind::Facts });
        for (predicate, span) in predicates {
            let (head, number) = (Atom::pattern(span, &predicate), Term::variable(span, "K"));
            let source =
                Atom::of(span, &stated(&predicate), [std::slice::from_ref(&number), &head.arguments[0][..]].concat());
            let switch = declare(program, Atom::new(span, prefix, vec![vec![number]]), vec![source.clone().into()]);
            program.push_rule(span, Rule::normal(head, vec![source.into(), tested(switch).into()]));
            program.fact_predicates.insert(stated(&predicate));
        }
        self.of_facts = Some(Signature::new(prefix, 1));
        Ok(())
    }

    pub fn connect<'s, 'a>(&self, session: &'s mut Session<'a>) -> Result<Board<'s, 'a>> {
        let mut switches = IndexMap::default();
        let supposed = self.choices.iter().map(|&(_, choice)| Assumption::Supposed(choice)).collect_vec();
        for (&(item, choice), literal) in self.choices.iter().zip(session.literals(&supposed)?) {
            switches.insert(Switch { item, element: None, atom: choice.atom }, literal);
        }
        for &(item, element, ref predicate) in &self.of_rules {
            for ground in session.atoms(predicate)? {
                switches.insert(Switch { item, element, atom: ground.symbol }, ground.atom.positive());
            }
        }
        for ground in self.of_facts.iter().map(|predicate| session.atoms(predicate)).flatten_ok() {
            let ground = ground?;
            let item = Item::Fact(ground.symbol.arguments()[0].as_number().unwrap_or_default() as usize);
            switches.insert(Switch { item, element: None, atom: ground.symbol }, ground.atom.positive());
        }
        switches.sort_by(|one, _, other, _| one.item.cmp(&other.item));
        Ok(Board { session, switches })
    }
}

impl Board<'_, '_> {
    /// Of those that this grounding has.
    pub fn literals(&self, switches: &[Switch]) -> Vec<clingo::Literal> {
        switches.iter().filter_map(|switch| self.switches.get(switch).copied()).collect()
    }

    pub fn has_all<'i>(&self, switches: impl IntoIterator<Item = &'i Switch>) -> bool {
        switches.into_iter().all(|switch| self.switches.contains_key(switch))
    }

    /// Whether there is no answer set with these, whichever others are on.
    pub fn clashes(&mut self, switches: &[Switch]) -> Result<bool> {
        Ok(!self.session.is_satisfiable(&self.literals(switches))?)
    }
}

/// The global variables, and those of an element's condition.
pub(super) fn switched_variables(rule: &Rule, element: Option<usize>) -> Vec<&str> {
    let conditions = element.into_iter().flat_map(|index| rule.head.elements()[index].conditions());
    variables(rule.global_terms().into_iter().chain(conditions.flat_map(Literal::terms)))
}

fn declare(program: &mut Program, switch: Atom, body: Vec<BodyPart>) -> Atom {
    let free = Term { span: switch.span, kind: TermKind::Constant("free".into()) };
    program.push_rule(switch.span, Rule { head: Head::External(switch.clone(), Some(free)), body });
    switch
}

/// Under double negation, so that it binds no variable.
fn tested(switch: Atom) -> Literal {
    Literal { span: switch.span, negations: 2, kind: LiteralKind::Atom(switch) }
}
