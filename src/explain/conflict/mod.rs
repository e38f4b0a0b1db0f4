//! Why a program has no answer set: one list of choices, rules, facts and axioms.
//!
//! Under default negation a minimal set without an answer set may mislead: `:- not a.` has none even where `a` is a fact
//! of the program. So the *causes* have none whatever else of the program is added (strong inconsistency: Brewka, Thimm
//! and Ulbricht 2019). They never include what there is to choose from, since less of that only makes things worse.
//! So the list also has the *options*, with which the causes have an answer set once any one of them is dropped.
//!
//! [`causes`] finds both among the ground instances of the statements, in one grounding with [`switches`].
//! [`supply`] adds what falls short of a demand, and [`backing`] then finds the axioms.

mod backing;
mod bystanders;
mod causes;
mod listing;
mod parts;
mod supply;
mod switches;

use std::cell::RefCell;
use std::time::Duration;

use itertools::Itertools;

use backing::Trials;
use causes::Clash;
pub(super) use parts::Wishes;
use parts::{Grain, Item, Narrowed, Parts};

use super::graph::{Explanation, Graph, Kind, Node, NodeId};
use super::instances::rules::Rules;
use super::shrink::LARGE;
use super::solving::Run;
use super::{Extent, prover, wording};
use crate::values::written;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Error, Result};

const ABOUT_OPTIONS: &str = "The lines marked `option` show what there is to choose from; having more might help.";
const ABOUT_DOUBT: &str =
    "Some members may be needless: without them the program is refused, or does not finish grounding.";

pub(super) struct Conflict<'a> {
    parts: Parts<'a>,
    extent: Extent,
    smallest: RefCell<Vec<Item>>,
}

/// A constraint whose body holds whatever is guessed.
struct Violation {
    graph: Graph,
    proof: NodeId,
    /// The constraint, and what its proof names.
    items: Vec<Item>,
}

impl<'a> Conflict<'a> {
    /// The program must have no answer set that meets the wishes.
    pub fn new(run: &Run<'a>, wishes: Wishes<'a>, extent: Extent, grounding_time: Duration) -> Result<Self> {
        let parts = Parts::new(run, wishes, grounding_time)?;
        Ok(Self { smallest: RefCell::new(parts.items.clone()), parts, extent })
    }

    /// If the work is cancelled, the smallest set so far is given, unless that is still large.
    pub fn explain(&self, mut notes: Vec<String>) -> Result<Explanation> {
        let (verdict, nodes) = match self.minimise(&mut notes) {
            Ok(nodes) => ("no answer set", nodes),
            Err(Error::Cancelled) if self.smallest.borrow().len() <= LARGE => (Explanation::STOPPED, self.so_far()),
            Err(error) => return Err(error),
        };
        Ok(Explanation { question: "Why is there no answer set?".to_owned(), verdict, notes, nodes })
    }

    fn so_far(&self) -> Vec<Node> {
        let (mut graph, items) = (Graph::default(), self.smallest.borrow());
        let lines = items.iter().sorted().filter_map(|&item| self.parts.line(item, &Narrowed::default()));
        let children = lines.map(|line| graph.leaf(line)).collect();
        let text = format!("{}; the search for fewer was stopped", self.headline());
        let root = graph.add(Node { children, ..Node::new(Kind::Clash, text) });
        graph.finish(root)
    }

    fn minimise(&self, notes: &mut Vec<String>) -> Result<Vec<Node>> {
        let violation = self.violation()?;
        let (clash, items) = self.clash(violation.as_ref())?;
        let backing = Trials::new(&self.parts, &clash, &self.smallest).backing(items)?;
        let lines = self.parts.lines(&clash, &backing, self.extent.width);
        let caveat = wording::caveat(clash.causes.len().max(backing.causes.len()));
        let has_options = lines.iter().any(|line| line.kind == Kind::Option);
        notes.extend((has_options && !clash.has_further_options).then(|| ABOUT_OPTIONS.to_owned()));
        notes.extend(backing.has_doubt.then(|| ABOUT_DOUBT.to_owned()));
        let claim = match clash.options.is_empty() && clash.idle_rules.is_empty() && backing.options.is_empty() {
            _ if backing.has_doubt || caveat.is_some() => "",
            true => ", and none of them can be dropped",
            false => ", and each has a part in that",
        };
        let text = match self.parts.wishes.supposed {
            Some(supposed) if lines.is_empty() => {
                format!("nothing in the program makes {} true", written(supposed.atom))
            }
            _ => self.headline() + claim,
        };
        let further = clash.has_further_options.then(|| Node::new(Kind::Omitted, "further options are not listed"));

        let (mut graph, proof) = violation.map_or((Graph::default(), None), |it| (it.graph, Some(it.proof)));
        let mut children = lines.into_iter().chain(further).chain(caveat).map(|line| graph.leaf(line)).collect_vec();
        children.extend(proof.map(|proof| {
            let context = Node::new(Kind::Context, "the constraint is violated whatever is chosen");
            graph.add(Node { children: vec![proof], ..context })
        }));
        let root = graph.add(Node { children, ..Node::new(Kind::Clash, text) });
        Ok(graph.finish(root))
    }

    fn headline(&self) -> String {
        match self.parts.wishes.supposed {
            None => "these have no answer set together".to_owned(),
            Some(it) => {
                format!("these have no answer set {} {}", if it.holds { "with" } else { "without" }, written(it.atom))
            }
        }
    }

    /// Also gives the items among which it was found. With fewer switches, more is left to the slower [`Trials`].
    fn clash<'s>(&'s self, violation: Option<&'s Violation>) -> Result<(Clash, &'s [Item])> {
        let scopes = violation.map(|violation| &violation.items).into_iter().chain([&self.parts.items]);
        for (items, grain) in scopes.cartesian_product([Grain::Statements, Grain::Constraints, Grain::Nothing]) {
            if let Some(clash) = Clash::find(&self.parts, items, grain, self.extent.width)? {
                return Ok((clash, items));
            }
        }
        Err(Diagnostic::new("found no statements that clash").note("a limit passed to clingo may be the cause").into())
    }

    /// A proof names few facts and axioms, which saves tests of the whole input.
    fn violation(&self) -> Result<Option<Violation>> {
        let Parts { program, ontologies, options, items, wishes, .. } = &self.parts;
        let is_settled = |item: &Item| self.parts.is_switched(*item, Grain::SettledConstraints);
        if wishes.supposed.is_some() || !wishes.choices.is_empty() || !items.iter().any(is_settled) {
            return Ok(None);
        }
        // Grounding keeps only the instances whose bodies hold.
        let first = self.parts.with_board(items, Grain::SettledConstraints, &Narrowed::default(), |board| {
            Ok(board.switches.first().map(|(switch, _)| switch.item))
        })?;
        let Some((constraint, (span, _))) = first.flatten().and_then(|item| Some((item, self.parts.rule(item)?)))
        else {
            return Ok(None);
        };
        let others = items.iter().copied().filter(|item| !matches!(item, Item::Constraint(_))).collect_vec();
        let Some(found) = self.parts.answer_set(&others)? else { return Ok(None) };
        let (rules, analysis) = Rules::new(program, ontologies, options)?;
        let mut prover = prover(&rules, analysis, options, found.atoms, self.extent)?;
        let Some(proof) = prover.explain_violation(span)? else { return Ok(None) };
        let is_used = |item: &Item| match *item {
            Item::Fact(index) => prover.used_facts.contains(&self.parts.facts[index].part(0..0)),
            Item::Axiom(base, index) => prover.used_axioms.contains(&(base, index)),
            _ => true,
        };
        let items = [constraint].into_iter().chain(others.into_iter().filter(is_used)).collect();
        Ok(Some(Violation { graph: prover.graph, proof, items }))
    }
}
