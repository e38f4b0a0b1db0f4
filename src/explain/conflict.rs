//! Why a program has no answer set: a set of rules, facts and axioms that has none, and from which no member can go.
//!
//! Under default negation such a set alone may mislead: `:- not a.` has no answer set even where `a` is a fact of
//! the program. So it is taken from a larger set, which has no answer set whatever else of the program is added
//! (strong inconsistency: Brewka, Thimm and Ulbricht 2019), and the rest of that set is given as its context.

use std::cell::Cell;
use std::time::Duration;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::graph::{Graph, Kind, Node, NodeId};
use super::shrink::shrink;
use super::solving::{Found, Patience, Run, Solved};
use super::wording::{self, Wording};
use super::{Extent, prover, variants};
use crate::error::Result;
use crate::explain::instances::rules::Rules;
use crate::ontology::Ontology;
use crate::ontology::names::Names;
use crate::reasoner::question::World;
use crate::solve::binding::declared_names;
use crate::solve::ontologies::{BaseId, Ontologies};
use crate::solve::options::Options;
use crate::syntax::source::{Rewrite, Span};
use crate::syntax::tree::{Directive, Head, Rule, Statement, StatementKind};
use crate::syntax::{Parser, Program};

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
                    Head::Show(_) | Head::Optimise(_) | Head::Steer(Some(_)) => None,
                    _ if rule.head.derived_atoms().next().is_none() => Some(Item::Constraint(index)),
                    _ => Some(Item::Rule(index)),
                }),
                StatementKind::Facts => {
                    let mut parser = Parser::new(&program.sources, statement.span);
                    while let Some(fact) = parser.statement()? {
                        items.push(Item::Fact(fact.span));
                    }
                }
                StatementKind::Directive(Directive::UniqueNames) => items.push(Item::UniqueNames),
                StatementKind::Directive(Directive::ClosedDomain) => items.push(Item::ClosedDomain),
                _ => frame.statements.push(statement.clone()),
            }
        }
        for (base, ontology) in ontologies.iter().enumerate() {
            items.extend((0..ontology.axioms.len()).map(|index| Item::Axiom(BaseId::new(base), index)));
        }
        Ok(Self {
            program,
            ontologies,
            options,
            patience: Patience::Grounding(grounding_time * GROUNDING_FACTOR + GROUNDING_MARGIN),
            frame,
            vocabularies: ontologies.map(|_, ontology| Ontology { axioms: Vec::new(), ..ontology.clone() }),
            items: items.into_iter().sorted().dedup().collect(),
            has_doubt: Cell::new(false),
        })
    }

    pub fn explain(&self, extent: Extent, notes: &mut Vec<String>) -> Result<Vec<Node>> {
        let (constraints, others): (Vec<_>, Vec<_>) =
            self.items.iter().partition(|item| matches!(item, Item::Constraint(_)));
        let constraints = shrink(constraints, true, |part| self.clashes(&[part, &others].concat(), &[]))?;
        let (mut graph, wider, violation) = match self.violation(&constraints, &others, extent)? {
            Some((graph, proof, wider)) => (graph, wider, Some(proof)),
            None => (Graph::default(), self.inevitable(&constraints, &others)?, None),
        };
        let is_wider_sound = !self.has_doubt.take();
        let members = shrink(wider.clone(), false, |part| self.clashes(part, &[]))?;
        if self.has_doubt.get() {
            notes.push(
                "Some members may be needless: without them the program is refused, or does not finish grounding."
                    .to_owned(),
            );
        }
        let mut children = self.nodes(&members, &mut graph);
        let included: FxHashSet<_> = members.iter().collect();
        let rest = wider.iter().copied().filter(|item| !included.contains(item)).collect_vec();
        let context = match violation {
            Some(proof) => Some(("the constraint is violated in every case", vec![proof])),
            None => (is_wider_sound && !rest.is_empty()).then(|| {
                ("the rest of the program could prevent this, were it not for these", self.nodes(&rest, &mut graph))
            }),
        };
        children.extend(context.map(|(text, children)| graph.add(Node { children, ..Node::new(Kind::Context, text) })));
        let text = "these have no answer set together, and none of them can be dropped";
        let root = graph.add(Node { children, ..Node::new(Kind::Clash, text) });
        Ok(graph.finish(root))
    }

    /// Where one constraint is to blame and nothing that it tests is guessed: a proof of its body, and the items
    /// that clash. The proof names those directly, which saves tests of the whole input.
    fn violation(
        &self,
        constraints: &[Item],
        others: &[Item],
        extent: Extent,
    ) -> Result<Option<(Graph, NodeId, Vec<Item>)>> {
        let &[constraint @ Item::Constraint(index)] = constraints else { return Ok(None) };
        let span = self.program.statements[index].span;
        let (rules, analysis) = Rules::new(self.program, self.ontologies, self.options)?;
        let is_settled = |rule: &Rule| matches!(rule.head, Head::Empty) && analysis.is_settled(self.program, rule);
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
        let wider = if self.clashes(&named, &[])? { named } else { [constraints, others].concat() };
        Ok(Some((prover.graph, proof, wider)))
    }

    /// Items that have no answer set, whichever other rules and facts are added.
    fn inevitable(&self, constraints: &[Item], others: &[Item]) -> Result<Vec<Item>> {
        let (derivations, axioms): (Vec<_>, Vec<_>) = others.iter().copied().partition(Item::is_derivation);
        let is_doomed = |rules: &[Item], axioms: &[Item]| {
            let kept: FxHashSet<_> = rules.iter().collect();
            let optional = derivations.iter().copied().filter(|item| !kept.contains(item)).collect_vec();
            // Once optional rules have kept grounding from ending, they will again.
            Ok(!self.has_doubt.get() && self.clashes(&[rules, axioms].concat(), &optional)?)
        };
        let needed = shrink(derivations.clone(), true, |part| is_doomed(&[constraints, part].concat(), &axioms))?;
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
        Ok(if self.clashes(&wider, &[])? { wider } else { [constraints, others].concat() })
    }

    fn clashes(&self, items: &[Item], optional: &[Item]) -> Result<bool> {
        let solved = self.solve(items, optional)?;
        self.has_doubt.set(self.has_doubt.get() || solved.is_none());
        Ok(solved.is_some_and(|solved| solved.last.is_none()))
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
        for (_, group) in
            &optional.iter().filter_map(|&item| Some((item, self.span(item)?))).chunk_by(|(_, span)| span.source)
        {
            let (mut text, mut cause) = (Rewrite::default(), None);
            for (item, span) in group {
                cause = Some(span);
                self.write_optional(item, span, &switch, &mut text);
            }
            cause.map(|cause| variants::add(&mut program, cause, text)).transpose()?;
        }
        let ontologies = self.vocabularies.map(|base, empty| {
            let whole = self.ontologies.iter().nth(base.index()).map_or(&[][..], |whole| &whole.axioms);
            let axioms = items.iter().filter_map(|item| match *item {
                Item::Axiom(other, index) if other == base => Some(whole[index].clone()),
                _ => None,
            });
            Ontology { axioms: axioms.collect(), ..empty.clone() }
        });
        let (unique_names, closed_domain) = (items.contains(&Item::UniqueNames), items.contains(&Item::ClosedDomain));
        let options = Options { unique_names, closed_domain, ..self.options.clone() };
        Run { program: &program, ontologies: &ontologies, options: &options, wanted: Some(1) }.attempt(self.patience)
    }

    fn write_optional(&self, item: Item, span: Span, switch: &str, text: &mut Rewrite) {
        let (sources, unended) = (&self.program.sources, Span { end: span.end - 1, ..span });
        match item {
            Item::Rule(index) if self.rule(index).is_some_and(|rule| !matches!(rule.head, Head::External(_))) => {
                let has_body = self.rule(index).is_some_and(|rule| !rule.body.is_empty());
                let has_neck = sources.text(unended).trim_end().ends_with(":-");
                text.copy(sources, unended);
                let joint = if has_body {
                    ";"
                } else if has_neck {
                    ""
                } else {
                    ":-"
                };
                text.write(span, format_args!(" {joint} {switch}({index}). {{ {switch}({index}) }}.\n"));
            }
            Item::Fact(_) => {
                text.write(span, "{ ");
                text.copy(sources, unended);
                text.write(span, " }.\n");
            }
            _ => text.copy(sources, span),
        }
    }

    fn rule(&self, index: usize) -> Option<&Rule> {
        if let StatementKind::Rule(rule) = &self.program.statements[index].kind { Some(rule) } else { None }
    }

    fn span(&self, item: Item) -> Option<Span> {
        match item {
            Item::Constraint(index) | Item::Rule(index) => Some(self.program.statements[index].span),
            Item::Fact(span) => Some(span),
            Item::Axiom(..) | Item::UniqueNames | Item::ClosedDomain => None,
        }
    }

    fn nodes(&self, items: &[Item], graph: &mut Graph) -> Vec<NodeId> {
        let wording = Wording::new(&self.program.sources);
        let names =
            self.ontologies.iter().map(|ontology| declared_names(self.program, Names::new(ontology))).collect_vec();
        let node = |&item: &Item| match item {
            Item::Constraint(index) | Item::Rule(index) => {
                Some(wording.statement(Kind::Rule, self.program.statements[index].span))
            }
            Item::Fact(span) => Some(wording.statement(Kind::Fact, span)),
            Item::Axiom(base, index) => {
                let names = &names[base.index()];
                Some(wording::axiom(names, &names.ontology().axioms[index], &names.ontology().axioms[index].statement))
            }
            Item::UniqueNames | Item::ClosedDomain => {
                let unique_names = item == Item::UniqueNames;
                wording::premises(World { unique_names, closed_domain: !unique_names, individuals: 0 }).next()
            }
        };
        items.iter().sorted().filter_map(node).map(|node| graph.leaf(node)).collect()
    }
}
