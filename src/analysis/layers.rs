//! The split of a program at its stratification splitting set (Eiter, Ianni, Lukasiewicz, Schindlauer and
//! Tompits 2008, section 8.1).
//!
//! A predicate is in the lower layer if only normal rules derive it, from the lower layer, and any recursion
//! is positive and monotonic. It then has the same extension in all answer sets, which grounding computes.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::binding::{Binding, InputList, ListId};
use super::dependencies::{Dependencies, Dependency, Edge, Setting, tested};
use crate::options::Semantics;
use crate::program::Program;
use crate::program::tree::{BodyPart, Head, Literal, Rule};
use owlingo_clingo::Signature;

/// A predicate that no rule mentions is in the lower layer.
pub(crate) struct Layers {
    pub dependencies: Dependencies,
    /// By predicate.
    components: Vec<usize>,
    /// By component.
    upper: Vec<bool>,
    positive_loops: FxHashSet<ListId>,
}

impl Layers {
    pub fn new(program: &Program, binding: &Binding<'_>, semantics: Semantics) -> Self {
        let dependencies = Dependencies::new(program.rules().map(|(_, rule)| rule), Some(binding));
        let positive = dependencies.components(|dependency| !dependency.is_negated);
        let on_loops =
            dependencies.edges().filter(|it| !it.dependency.is_negated && positive[it.head] == positive[it.body]);
        let mut layers = Self {
            positive_loops: on_loops.filter_map(|edge| edge.dependency.through).collect(),
            components: dependencies.components(|_| true),
            upper: vec![false; dependencies.predicates.len()],
            dependencies,
        };
        for (_, rule) in program.rules() {
            if layers.is_guess(binding, rule) {
                for head in layers.head_components(rule).collect_vec() {
                    layers.upper[head] = true;
                }
            }
        }
        // A least fixpoint can run through these.
        let is_monotonic = |dependency: &Dependency| {
            let passes = |list| binding.list(list).is_monotonic() && semantics != Semantics::Weak;
            dependency.setting == Setting::Plain && !dependency.is_negated && dependency.through.is_none_or(passes)
        };
        let Self { dependencies, components, upper, .. } = &mut layers;
        for Edge { head, body, dependency } in dependencies.edges().sorted_by_key(|edge| components[edge.head]) {
            let (head, body) = (components[head], components[body]);
            upper[head] |= if head == body { !is_monotonic(dependency) } else { upper[body] };
        }
        layers
    }

    /// Whether grounding leaves the head undecided, whatever it knows of the body.
    fn is_guess(&self, binding: &Binding<'_>, rule: &Rule) -> bool {
        let is_open = |part: &BodyPart| match part {
            BodyPart::Theory(_) => true,
            // Clingo leaves a negated aggregate undecided in a recursive rule.
            BodyPart::Aggregate(aggregate) => aggregate.negations > 0 && self.depends_on_itself(binding, rule),
            BodyPart::Literal(_) | BodyPart::Conditional(_) => false,
        };
        !matches!(rule.head, Head::Literal(_)) || rule.body.iter().any(is_open)
    }

    /// Whether a dl-atom with this list may help to derive its own inputs.
    pub fn has_positive_loop(&self, list: ListId) -> bool {
        self.positive_loops.contains(&list)
    }

    pub fn is_lower(&self, predicate: &Signature) -> bool {
        self.component(predicate).is_none_or(|component| !self.upper[component])
    }

    /// Whether the inputs are known once grounding is done.
    pub fn is_lower_list(&self, list: &InputList) -> bool {
        list.inputs.iter().all(|(input, _)| self.is_lower(&input.predicate))
    }

    pub fn depends_on_itself(&self, binding: &Binding<'_>, rule: &Rule) -> bool {
        let heads: Vec<_> = self.head_components(rule).collect();
        let mut bodies = rule.tested_literals().flat_map(|literal| tested(binding, literal));
        bodies.any(|body| self.component(&body).is_some_and(|component| heads.contains(&component)))
    }

    /// Whether what the rule derives may come back to it through these inputs.
    pub fn is_recursive(&self, rule: &Rule, list: &InputList) -> bool {
        let mut heads = self.head_components(rule);
        heads.any(|head| list.inputs.iter().any(|(input, _)| self.component(&input.predicate) == Some(head)))
    }

    /// Whether a rule on a cycle through negation waits for nothing but positive dl-atoms, as the exceptions to
    /// a default do. What it derives without their inputs is then a fact, which spares much grounding and search.
    pub fn has_certain_part(&self, binding: &Binding<'_>, rule: &Rule) -> bool {
        let is_upper = |literal: &&Literal| !self.is_settled(binding, literal);
        let is_awaited = |literal: &Literal| {
            let list = literal.dl_atom().filter(|_| literal.negations == 0).map(|atom| binding.question(atom).list);
            list.is_some_and(|list| !self.has_positive_loop(list) && self.is_recursive(rule, binding.list(list)))
        };
        let mut upper = rule.plain_literals().filter(is_upper).peekable();
        let is_normal = matches!(rule.head, Head::Literal(_)) && rule.plain_literals().count() == rule.body.len();
        is_normal && upper.peek().is_some() && upper.all(is_awaited)
    }

    /// Whether the literal has the same truth in every answer set.
    pub fn is_settled(&self, binding: &Binding<'_>, literal: &Literal) -> bool {
        tested(binding, literal).all(|predicate| self.is_lower(&predicate))
    }

    fn head_components(&self, rule: &Rule) -> impl Iterator<Item = usize> {
        rule.derived_predicates().filter_map(|head| self.component(&head))
    }

    fn component(&self, predicate: &Signature) -> Option<usize> {
        self.dependencies.predicates.get_index_of(predicate).map(|index| self.components[index])
    }
}
