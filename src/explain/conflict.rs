//! Why a program has no answer set: a set of rules, facts and axioms that has none, and from which no member can go.
//!
//! Under default negation such a set alone may mislead: `:- not a.` has no answer set even where `a` is a fact of
//! the program. So it is taken from a larger set, which has no answer set whatever else of the program is added
//! (strong inconsistency: Brewka, Thimm and Ulbricht 2019), and the rest of that set is given as its context.

use std::cell::{Cell, RefCell};
use std::time::Duration;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::graph::{Explanation, Graph, Kind, Node, NodeId};
use super::shrink::{LARGE, shrink, tighten};
use super::solving::{Found, Patience, Run, Solved};
use super::wording::{self, Wording};
use super::{Extent, prover};
use crate::analysis::binding::declared_names;
use crate::analysis::ontologies::{BaseId, Ontologies};
use crate::explain::instances::rules::Rules;
use crate::options::Options;
use crate::program::source::Span;
use crate::program::tree::{
    Aggregate, Atom, Directive, Element, Head, Literal, Rule, Statement, StatementKind, Steering, Term,
};
use crate::program::{Parser, Program, facts_in};
use owlingo_base::error::{Error, Result};
use owlingo_ontology::Ontology;
use owlingo_ontology::names::Names;
use owlingo_reasoner::question::World;

/// A part of the program may take this many times as long to ground as the whole, and this much longer.
const GROUNDING_FACTOR: u32 = 10;
const GROUNDING_MARGIN: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Item {
    /// Constraints and rules by their position among the statements.
    Constraint(usize),
    Rule(usize),
    /// With its full stop.
    Fact(Span),
    Axiom(BaseId, usize),
    UniqueNames,
    ClosedDomain,
}

impl Item {
    fn is_derivation(&self) -> bool {
        matches!(self, Self::Rule(_) | Self::Fact(_))
    }
}

pub(super) struct Conflict<'a> {
    program: &'a Program,
    ontologies: &'a Ontologies,
    options: &'a Options,
    patience: Patience,
    /// The program without its items, and the ontologies without axioms.
    frame: Program,
    vocabularies: Ontologies,
    items: Vec<Item>,
    /// A test was given up, and so kept what it tried to drop.
    has_doubt: Cell<bool>,
    smallest: RefCell<Vec<Item>>,
}

impl<'a> Conflict<'a> {
    pub fn new(run: &Run<'a>, grounding_time: Duration) -> Result<Self> {
        let Run { program, ontologies, options, .. } = *run;
        let (mut frame, mut items) = (program.without_statements(), Vec::new());
        frame.fact_predicates = program.derived_predicates();
        items.extend(options.unique_names.then_some(Item::UniqueNames));
        items.extend(options.closed_domain.then_some(Item::ClosedDomain));
        for (index, statement) in program.statements.iter().enumerate() {
            match &statement.kind {
                StatementKind::Rule(rule) => items.extend(match rule.head {
                    Head::Show(_) | Head::Optimise(_) | Head::Steer(Steering::Heuristic(..) | Steering::Project(_)) => {
                        None
                    }
                    _ if rule.head.derived_atoms().next().is_none() => Some(Item::Constraint(index)),
                    _ => Some(Item::Rule(index)),
                }),
                StatementKind::Facts => {
                    items.extend(facts_in(&program.sources, statement.span).map(|(span, _)| Item::Fact(span)))
                }
                StatementKind::Directive(Directive::UniqueNames) => items.push(Item::UniqueNames),
                StatementKind::Directive(Directive::ClosedDomain) => items.push(Item::ClosedDomain),
                _ => frame.statements.push(statement.clone()),
            }
        }
        for (base, ontology) in ontologies.iter().enumerate() {
            items.extend((0..ontology.axioms.len()).map(|index| Item::Axiom(BaseId::new(base), index)));
        }
        let items = items.into_iter().sorted().dedup().collect_vec();
        Ok(Self {
            program,
            ontologies,
            options,
            patience: Patience::Grounding(grounding_time * GROUNDING_FACTOR + GROUNDING_MARGIN),
            frame,
            vocabularies: ontologies.map(|_, ontology| Ontology { axioms: Vec::new(), ..ontology.clone() }),
            smallest: RefCell::new(items.clone()),
            items,
            has_doubt: Cell::new(false),
        })
    }

    /// If the work is cancelled, the smallest set so far is given, unless that is still large.
    pub fn explain(&self, extent: Extent, mut notes: Vec<String>) -> Result<Explanation> {
        let (verdict, nodes) = match self.minimise(extent, &mut notes) {
            Ok(nodes) => ("no answer set", nodes),
            Err(Error::Cancelled) if self.smallest.borrow().len() <= LARGE => {
                let mut graph = Graph::default();
                let children = self.nodes(&self.smallest.borrow(), &mut graph)?;
                let text = "these have no answer set together; the search for fewer was stopped";
                let root = graph.add(Node { children, ..Node::new(Kind::Clash, text) });
                (Explanation::STOPPED, graph.finish(root))
            }
            Err(error) => return Err(error),
        };
        Ok(Explanation { question: "Why is there no answer set?".to_owned(), verdict, notes, nodes })
    }

    fn minimise(&self, extent: Extent, notes: &mut Vec<String>) -> Result<Vec<Node>> {
        let (constraints, others): (Vec<_>, Vec<_>) =
            self.items.iter().partition(|item| matches!(item, Item::Constraint(_)));
        let constraints = shrink(constraints, true, |part| self.clashes(&[part, &others].concat(), &[]))?;
        let (mut graph, mut context, clashes) = (Graph::default(), None, |part: &[Item]| self.clashes(part, &[]));
        let (members, caveat) = if let Some((proofs, proof, named)) = self.violation(&constraints, &others, extent)? {
            (graph, context) = (proofs, Some(("the constraint is violated whatever is chosen", vec![proof])));
            self.has_doubt.set(false);
            if self.clashes(&named, &[])? {
                let members = tighten(named, false, clashes)?;
                let caveat = wording::caveat(members.len());
                (members, caveat)
            } else {
                (shrink([constraints, others].concat(), false, clashes)?, None)
            }
        } else {
            let wider = self.inevitable(&constraints, &others)?;
            self.has_doubt.set(false);
            let members = shrink(wider.clone().unwrap_or_else(|| [constraints, others].concat()), false, clashes)?;
            let included: FxHashSet<_> = members.iter().collect();
            let rest = wider.into_iter().flatten().filter(|item| !included.contains(item)).collect_vec();
            if !rest.is_empty() {
                let text = "other statements could prevent that, but not together with these";
                context = Some((text, self.nodes(&rest, &mut graph)?));
            }
            (members, None)
        };
        let mut text = "these have no answer set together".to_owned();
        if self.has_doubt.get() {
            notes.push(
                "Some members may be needless: without them the program is refused, or does not finish grounding."
                    .to_owned(),
            );
        } else if caveat.is_none() {
            text += ", and none of them can be dropped";
        }
        let mut children = self.nodes(&members, &mut graph)?;
        children.extend(caveat.map(|caveat| graph.leaf(caveat)));
        children.extend(context.map(|(text, children)| graph.add(Node { children, ..Node::new(Kind::Context, text) })));
        let root = graph.add(Node { children, ..Node::new(Kind::Clash, text) });
        Ok(graph.finish(root))
    }

    /// Where one constraint is to blame and nothing that it tests is guessed: a proof of its body, and the items
    /// that it names. Those are likely to clash, which saves tests of the whole input.
    fn violation(
        &self,
        constraints: &[Item],
        others: &[Item],
        extent: Extent,
    ) -> Result<Option<(Graph, NodeId, Vec<Item>)>> {
        let &[constraint @ Item::Constraint(index)] = constraints else { return Ok(None) };
        let span = self.program.statements[index].span;
        let (rules, analysis) = Rules::new(self.program, self.ontologies, self.options)?;
        let is_settled = |rule: &Rule| matches!(rule.head, Head::Empty) && analysis.is_settled(rule);
        if !self.rule(index).is_some_and(is_settled) {
            return Ok(None);
        }
        let Some(Found { atoms, .. }) = self.solve(others, &[])?.and_then(|solved| solved.last) else {
            return Ok(None);
        };
        let mut prover = prover(&rules, analysis, self.options, atoms, extent)?;
        let Some(proof) = prover.explain_violation(span)? else { return Ok(None) };
        let is_used = |item: &Item| match *item {
            Item::Fact(span) => prover.used_facts.contains(&span.part(0..0)),
            Item::Axiom(base, index) => prover.used_axioms.contains(&(base, index)),
            Item::Constraint(_) | Item::Rule(_) | Item::UniqueNames | Item::ClosedDomain => true,
        };
        let named = [constraint].into_iter().chain(others.iter().copied().filter(is_used)).collect_vec();
        Ok(Some((prover.graph, proof, named)))
    }

    /// Items that have no answer set, whichever other rules and facts are added; `None` if that cannot be tested.
    fn inevitable(&self, constraints: &[Item], others: &[Item]) -> Result<Option<Vec<Item>>> {
        let (derivations, axioms): (Vec<_>, Vec<_>) = others.iter().copied().partition(Item::is_derivation);
        let is_doomed = |rules: &[Item], axioms: &[Item]| {
            let kept: FxHashSet<_> = rules.iter().collect();
            let optional = derivations.iter().copied().filter(|item| !kept.contains(item)).collect_vec();
            // Once optional rules have kept grounding from ending, they will again.
            Ok(!self.has_doubt.get() && self.clashes(&[rules, axioms].concat(), &optional)?)
        };
        let is_hopeless = is_doomed(constraints, &axioms)?;
        if self.has_doubt.get() {
            return Ok(None);
        }
        let needed = match is_hopeless {
            true => Vec::new(),
            false => shrink(derivations.clone(), true, |part| is_doomed(&[constraints, part].concat(), &axioms))?,
        };
        let rules = [constraints, &needed].concat();
        // Dropping an axiom that helps would trade the real clash for a simpler one, in which fewer rules take part.
        let is_same_clash = |axioms: &[Item]| {
            let mut is_same = is_doomed(&rules, axioms)?;
            for rule in rules.iter().filter(|item| !matches!(item, Item::Fact(_))) {
                is_same =
                    is_same && !is_doomed(&rules.iter().copied().filter(|other| other != rule).collect_vec(), axioms)?;
            }
            Ok(is_same)
        };
        let wider = [&rules[..], &shrink(axioms.clone(), true, is_same_clash)?].concat();
        // What is left out no longer adds its constants to the universe.
        Ok((self.clashes(&wider, &[])? && !self.has_doubt.get()).then_some(wider))
    }

    fn clashes(&self, items: &[Item], optional: &[Item]) -> Result<bool> {
        let solved = self.solve(items, optional)?;
        self.has_doubt.set(self.has_doubt.get() || solved.is_none());
        let clashes = solved.is_some_and(|solved| solved.last.is_none());
        if clashes && items.len() < self.smallest.borrow().len() {
            self.smallest.replace(items.to_vec());
        }
        Ok(clashes)
    }

    /// Looks for an answer set of the items and any choice among the `optional` ones.
    fn solve(&self, items: &[Item], optional: &[Item]) -> Result<Option<Solved>> {
        let mut program = self.frame.clone();
        program.statements.extend(items.iter().filter_map(|item| match *item {
            Item::Constraint(index) | Item::Rule(index) => Some(self.program.statements[index].clone()),
            Item::Fact(span) => Some(Statement { span, kind: StatementKind::Facts }),
            Item::Axiom(..) | Item::UniqueNames | Item::ClosedDomain => None,
        }));
        let switch = self.program.unused_prefix("on");
        for (number, &item) in optional.iter().enumerate() {
            let statement = match item {
                Item::Fact(span) => facts_in(&self.program.sources, span).next().map(|(span, fact)| (span, *fact)),
                Item::Constraint(index) | Item::Rule(index) => {
                    self.rule(index).map(|it| (self.program.statements[index].span, it.clone()))
                }
                Item::Axiom(..) | Item::UniqueNames | Item::ClosedDomain => None,
            };
            if let Some((span, rule)) = statement {
                let switch = Atom::new(span.generated(), &switch, vec![vec![Term::number(span, number as i32)]]);
                add_optional(&mut program, span, rule, switch);
            }
        }
        let ontologies = self.vocabularies.map(|base, empty| {
            let whole = self.ontologies.iter().nth(base.index()).map_or(&[][..], |whole| &whole.axioms);
            let axioms = items.iter().filter_map(|item| match *item {
                Item::Axiom(other, index) if other == base => Some(whole[index].clone()),
                _ => None,
            });
            Ontology { axioms: axioms.collect(), ignores_unsupported: true, ..empty.clone() }
        });
        let (unique_names, closed_domain) = (items.contains(&Item::UniqueNames), items.contains(&Item::ClosedDomain));
        let options = Options { unique_names, closed_domain, ..self.options.clone() };
        Run { program: &program, ontologies: &ontologies, options: &options, wanted: Some(1), assumptions: &[] }
            .attempt(self.patience)
    }

    fn rule(&self, index: usize) -> Option<&Rule> {
        self.program.statements[index].rule()
    }

    fn nodes(&self, items: &[Item], graph: &mut Graph) -> Result<Vec<NodeId>> {
        let (wording, sources) = (Wording::new(self.program), &self.program.sources);
        let names =
            self.ontologies.iter().map(|ontology| declared_names(self.program, Names::new(ontology))).collect_vec();
        let quote = |kind, statement: &Statement| match &statement.kind {
            StatementKind::Rule(rule) => Some(wording.statement(kind, statement.span, rule)),
            _ => None,
        };
        let mut nodes = Vec::new();
        for &item in items.iter().sorted() {
            nodes.extend(match item {
                Item::Constraint(index) | Item::Rule(index) => quote(Kind::Rule, &self.program.statements[index]),
                Item::Fact(span) => Parser::new(sources, span).statement()?.and_then(|fact| quote(Kind::Fact, &fact)),
                Item::Axiom(base, index) => {
                    let axiom = &names[base.index()].ontology().axioms[index];
                    Some(wording::axiom(&names[base.index()], axiom, &axiom.statement))
                }
                Item::UniqueNames => wording::premises(World { unique_names: true, ..World::default() }).next(),
                Item::ClosedDomain => wording::premises(World { closed_domain: true, ..World::default() }).next(),
            });
        }
        Ok(nodes.into_iter().map(|node| graph.leaf(node)).collect())
    }
}

/// Adds a fact as a choice, and a rule with the free `switch` in its body.
fn add_optional(program: &mut Program, span: Span, mut rule: Rule, switch: Atom) {
    let choice = |literal: Literal| {
        let elements = vec![Element { span, terms: Vec::new(), literal: Some(literal), condition: None }];
        Head::Aggregate(Aggregate { span, negations: 0, function: None, guards: Vec::new(), elements })
    };
    match &rule.head {
        Head::Literal(fact) if rule.body.is_empty() => rule.head = choice(fact.clone()),
        // Only an `#external` with a value in brackets can make its atom true.
        Head::External(atom, Some(_)) => rule.head = choice(atom.clone().into()),
        Head::External(_, None) => {}
        _ => {
            rule.body.push(switch.clone().into());
            program.push_rule(span, Rule { head: choice(switch.into()), body: Vec::new() });
        }
    }
    program.push_rule(span, rule);
}
