//! The lines of a conflict.

use itertools::Itertools;

use super::backing::Backing;
use super::causes::Clash;
use super::parts::{Item, Narrowed, Parts};
use super::switches::{Switch, switched_variables};
use crate::analysis::ontologies::BaseId;
use crate::explain::graph::{Kind, Node};
use crate::explain::wording::{self, Wording};
use crate::program::tree::{Atom, Head, Rule};
use crate::values::written;
use owlingo_clingo::Signature;
use owlingo_reasoner::question::World;

/// More instances than this do not fit on the line of their rule.
const INSTANCES_ON_A_LINE: usize = 4;

impl Parts<'_> {
    /// The options come last. A rule that has instances of both kinds counts as a cause.
    pub(super) fn lines(&self, clash: &Clash, backing: &Backing, width: usize) -> Vec<Node> {
        let causes = clash.causes.iter().into_group_map_by(|switch| switch.item);
        let options = clash.options.iter().into_group_map_by(|switch| switch.item);
        let constraints = causes.keys().filter(|item| matches!(item, Item::Constraint(_)));
        let atoms = constraints.filter_map(|&item| self.rule(item)).flat_map(|(_, rule)| rule.atoms());
        let tested = atoms.flat_map(Atom::predicates).unique().collect_vec();
        let blamed = causes.keys().chain(&clash.guards).chain(&backing.causes);
        let offered = options.keys().chain(&clash.idle_rules).unique().filter(|item| !causes.contains_key(item));
        let offered = offered.chain(&backing.options);
        let all = blamed.map(|item| (item, false)).chain(offered.map(|item| (item, self.offers(*item, &tested))));
        let mut lines = Vec::new();
        for (item, is_option) in all.sorted_by_key(|&(item, is_option)| (is_option, item)) {
            let Some(mut line) = self.line(*item, &backing.narrowed) else { continue };
            let switches = causes.get(item).into_iter().chain(options.get(item)).flatten().copied();
            line.text += &self.instances(switches.collect(), &line.text, width);
            lines.push(if is_option { Node { kind: Kind::Option, ..line } } else { line });
        }
        lines
    }

    /// Whether the item is called an option where it is no cause. An axiom, a plain rule, or a fact of a `tested`
    /// predicate often both offers a way and bars it.
    fn offers(&self, item: Item, tested: &[Signature]) -> bool {
        let is_guess = |(_, rule): (_, &Rule)| matches!(rule.head, Head::Aggregate(_) | Head::Disjunction(_));
        let is_untested = |(_, fact): (_, Box<Rule>)| fact.derived_predicates().all(|it| !tested.contains(&it));
        self.fact(item).is_some_and(is_untested) || self.rule(item).is_some_and(is_guess)
    }

    pub(super) fn line(&self, item: Item, narrowed: &Narrowed) -> Option<Node> {
        let wording = Wording::new(self.program);
        let names = |base: BaseId| &self.analysis.binding.bases[base.index()].names;
        match item {
            Item::Supposed(_) => None,
            Item::Choice(index) => Some(wording::choice(self.wishes.choices[index])),
            Item::Setting(index) => Some(wording::setting(self.wishes.settings[index])),
            Item::Constraint(_) | Item::Rule(_) => {
                self.rule(item).map(|(span, rule)| wording.statement(Kind::Rule, span, rule))
            }
            Item::Fact(_) => self.fact(item).map(|(span, fact)| wording.statement(Kind::Fact, span, &fact)),
            Item::Axiom(base, _) => self
                .axiom(item)
                .map(|axiom| wording::axiom(names(base), axiom, narrowed.get(&item).unwrap_or(&axiom.statement))),
            Item::UniqueNames => wording::premises(World { unique_names: true, ..World::default() }).next(),
            Item::ClosedDomain => wording::premises(World { closed_domain: true, ..World::default() }).next(),
        }
    }

    /// The values of those variables that the rule's `text` has.
    fn instances(&self, switches: Vec<&Switch>, text: &str, width: usize) -> String {
        let values = |switch: &Switch| {
            let (_, rule) = self.rule(switch.item)?;
            let pairs = switched_variables(rule, switch.element).into_iter().zip(switch.atom.arguments());
            let pairs = pairs.filter(|(name, _)| wording::mentions(text, name));
            Some(pairs.map(|(name, &value)| format!("{name} = {}", written(value))).join(", "))
        };
        // An element's values include those of its rule.
        let has_elements = switches.iter().any(|switch| switch.element.is_some());
        let is_implied = |switch: &Switch| {
            let includes =
                |it: &&Switch| it.element.is_some() && it.atom.arguments().starts_with(switch.atom.arguments());
            has_elements && switch.element.is_none() && switches.iter().any(includes)
        };
        let told =
            switches.iter().copied().filter(|switch| !is_implied(switch)).sorted_by_key(|it| it.atom.arguments());
        let all = told.filter_map(values).filter(|values| !values.is_empty()).unique().collect_vec();
        let most = if width == usize::MAX { width } else { width.min(INSTANCES_ON_A_LINE) };
        match all.len() {
            0 => String::new(),
            count if count <= most => format!(" (with {})", all.join("; ")),
            count => format!(" (with {}; and {} more)", all[..most].join("; "), count - most),
        }
    }
}
