//! Replaces one dl-atom, by a comparison or by a replacement atom with its helper statements.

use itertools::Itertools;
use smallvec::SmallVec;

use super::rule::{Pending, RuleLowering, Scope};
use super::steps::{self, Step, Text};
use super::{Lowering, Mode, Occurrence, OccurrenceId, form};
use crate::analysis::binding::{Sort, sorts};
use crate::program::source::{Rewrite, Span};
use crate::program::tree::{DlAtom, Literal, Term, TermKind};
use owlingo_clingo::Signature;
use owlingo_reasoner::question::Predicate;

type Modes = SmallVec<[Mode; 2]>;

fn has_anonymous(term: &Term) -> bool {
    term.contains(&|kind| matches!(kind, TermKind::Anonymous))
}

impl<'p> RuleLowering<'_, 'p, '_> {
    pub(super) fn occurrence(&mut self, literal: &'p Literal, atom: &'p DlAtom, scope: &mut Scope<'p>) {
        let Lowering { program, binding, layers, .. } = *self.lowering;
        let (sources, question) = (&program.sources, self.question(atom));
        let list = binding.list(question.list);
        let is_lower = layers.is_lower_list(list);
        let is_complete = is_lower && !layers.is_recursive(sources, self.rule, list);
        let (needs, binds): (Vec<_>, Vec<_>) =
            steps::variables(sources, literal.terms()).into_iter().partition(|name| scope.steps.is_bound(name));
        let is_binder = literal.negations == 0 && atom.arguments.len() == 1;
        let column = |position: usize| atom.arguments.iter().map(move |terms| &terms[position]);
        let mode = |position| {
            let is_open =
                is_binder && steps::variables(sources, column(position)).iter().any(|name| binds.contains(name));
            if is_open || column(position).any(has_anonymous) { Mode::Free } else { Mode::Given }
        };
        let mut modes: Modes = (0..atom.arguments[0].len()).map(mode).collect();
        let free =
            || literal.terms().zip(modes.iter().cycle()).filter(|(_, mode)| **mode == Mode::Free).map(|(term, _)| term);
        let (only_exists, matched) = (free().all(|term| matches!(term.kind, TermKind::Anonymous)), free().next());
        if is_complete && !only_exists && !is_binder {
            modes.fill(Mode::Free);
        }
        if is_binder && self.is_product(atom, &modes, scope, is_lower) {
            modes[1] = Mode::Listed;
        }
        let is_extension = !modes.contains(&Mode::Given);
        let known = self.lowering.extensions.get(&question).copied().filter(|_| is_extension);
        let id = known.unwrap_or_else(|| {
            self.lowering.out.occurrences.push(Occurrence { question, modes: modes.clone(), span: atom.span });
            OccurrenceId::new(self.lowering.out.occurrences.len() - 1)
        });
        let mut text = Rewrite::default();
        if is_complete && !is_extension && !modes.contains(&Mode::Listed) {
            if let Some(term) = matched.filter(|_| !only_exists) {
                text.copy(sources, term.span);
                self.call(&mut text, " = @partners", id, atom, &modes, Mode::Given);
            } else {
                self.call(&mut text, "@holds", id, atom, &modes, Mode::Given);
                text.push(if literal.negations == 1 { " = 0" } else { " = 1" });
            }
            // This literal makes clingo ground the rule only after the inputs.
            if !list.inputs.is_empty() {
                let ready = format!("{}(0)", self.lowering.fed(question.list));
                if scope.stands_alone {
                    scope.additions.push((atom.span, ready));
                } else {
                    text.push(format_args!(", {ready}"));
                }
            }
        } else {
            let name = self.lowering.out.helpers.name("dl", id.index());
            text.write(atom.span, format_args!("{}{name}(", "not ".repeat(literal.negations.into())));
            self.arguments(&mut text, atom, "", |_| true);
            if known.is_none() {
                self.lowering.extensions.extend(is_extension.then_some((question, id)));
                self.retrieve(id, atom, &modes, scope, is_lower);
            }
        }
        self.edits.replace(literal.span, text);
        if binding.closed_domain {
            self.watch_domain(id, atom, &modes, scope);
        }
        if is_binder && !binds.is_empty() {
            scope.steps.take(Step {
                is_lower,
                is_single: is_extension && steps::is_flat(literal),
                ..Step::new(Text::Written(literal.span), needs, binds)
            });
        }
    }

    /// Whether the rest of the rule would offer a property all pairs from two unrelated sets.
    fn is_product(&self, atom: &DlAtom, modes: &Modes, scope: &Scope<'p>, is_lower: bool) -> bool {
        let Lowering { program, binding, layers, .. } = *self.lowering;
        let is_property =
            matches!(binding.query(self.question(atom)), Predicate::Role(_) | Predicate::Data(_) | Predicate::Same);
        // Helper rules for a condition could make its aggregate recursive.
        let is_risky =
            || is_lower && scope.is_condition && layers.depends_on_itself(&program.sources, binding, self.rule);
        if !is_property || modes[..] != [Mode::Given; 2] || is_risky() {
            return false;
        }
        let domains = atom.arguments[0]
            .iter()
            .map(|term| scope.steps.domain(&steps::variables(&program.sources, [term])))
            .collect_vec();
        // In the lower layer helper statements are rules, which must not depend on a guess.
        let is_usable =
            |domain: &Vec<Step<'_>>| !domain.is_empty() && (!is_lower || domain.iter().all(|step| step.is_lower));
        domains.iter().all(is_usable) && !steps::are_joined(&domains[0], &domains[1])
    }

    /// Writes the statements that derive a replacement atom for each answer.
    fn retrieve(&mut self, id: OccurrenceId, atom: &'p DlAtom, modes: &Modes, scope: &Scope<'p>, is_lower: bool) {
        let sources = &self.lowering.program.sources;
        let (opening, neck) = form(is_lower);
        let fed = self.lowering.fed(self.question(atom).list);
        let out = &mut self.lowering.out;
        let (wake, name) = (out.helpers.name("wake", id.index()), out.helpers.name("dl", id.index()));
        out.text.write(atom.span, format_args!("{opening}{wake}(R) {neck} {fed}(R).\n"));
        let answers = format!("@answers({},R)", id.index());
        out.text.push(match modes.len() {
            1 => format!("{opening}{name}({answers}) {neck} {wake}(R).\n"),
            arity => format!(
                "{opening}{name}({0}) {neck} {wake}(R), {name}({0}) = {answers}.\n",
                ["X", "Y"][..arity].join(",")
            ),
        });
        if is_lower {
            out.lower_wakers.push((Signature::new(&wake, 1), atom.span))
        } else {
            out.pacemakers.push(Signature::new(&wake, 1))
        }
        for (mode, function) in [(Mode::Given, "@ask"), (Mode::Listed, "@list")] {
            let terms =
                atom.arguments.iter().flat_map(|terms| terms.iter().zip(modes)).filter(|(_, other)| **other == mode);
            if modes.contains(&mode) {
                let body = scope.steps.domain(&steps::variables(sources, terms.map(|(term, _)| term)));
                // With one literal, the result of each call is used, so one wake-up a round is enough.
                let (mut head, once) =
                    (Rewrite::default(), if body.len() < 2 && body.iter().all(Step::is_plain) { "_once" } else { "" });
                self.call(&mut head, &format!("{opening}{wake}({function}{once}"), id, atom, modes, mode);
                head.push(")");
                self.pending.push(Pending { head, neck, body, cause: atom.span });
            }
        }
    }

    /// Finds the terms outside a closed domain that the dl-atom is really asked about. The calls cannot
    /// tell, since clingo may make them before it has checked the rest of the body.
    fn watch_domain(&mut self, id: OccurrenceId, atom: &'p DlAtom, modes: &Modes, scope: &Scope<'p>) {
        let Lowering { program, binding, .. } = *self.lowering;
        let question = self.question(atom);
        let (foreign, base) = (self.lowering.out.helpers.foreign(), binding.list(question.list).base);
        let kinds = sorts(binding.query(question)).iter().zip(modes);
        for (term, kind) in atom.arguments.iter().flat_map(|terms| terms.iter().zip(kinds.clone())) {
            if matches!(kind, (Sort::Individual, Mode::Given | Mode::Listed)) {
                let mut head = Rewrite::default();
                head.write(
                    atom.span,
                    format_args!("#external {}({},@foreign({},", foreign.name, id.index(), base.index()),
                );
                head.copy(&program.sources, term.span);
                head.write(atom.span, "))");
                let mut body = scope
                    .steps
                    .domain(&[steps::variables(&program.sources, [term]), scope.steps.bound_by_atoms()].concat());
                let bound = body.iter().flat_map(|step| step.binds.clone()).collect_vec();
                let is_safe = |(_, names): &&(Span, Vec<&str>)| names.iter().all(|name| bound.contains(name));
                body.extend(
                    scope
                        .filters
                        .iter()
                        .filter(is_safe)
                        .map(|&(span, _)| Step::new(Text::Written(span), Vec::new(), Vec::new())),
                );
                self.pending.push(Pending { head, neck: ":", body, cause: atom.span });
            }
        }
    }

    /// Writes `function(id, arguments of this mode)`.
    fn call(&self, text: &mut Rewrite, function: &str, id: OccurrenceId, atom: &DlAtom, modes: &Modes, mode: Mode) {
        text.write(atom.span, format_args!("{function}("));
        self.arguments(text, atom, &format!("{},", id.index()), |position| modes[position] == mode);
    }

    /// Writes some arguments of each alternative behind `prefix`, and the closing parenthesis.
    fn arguments(&self, text: &mut Rewrite, atom: &DlAtom, prefix: &str, keep: impl Fn(usize) -> bool) {
        for (alternative, terms) in atom.arguments.iter().enumerate() {
            text.write(atom.span, format_args!("{}{prefix}", if alternative == 0 { "" } else { ";" }));
            for (index, (_, term)) in terms.iter().enumerate().filter(|&(position, _)| keep(position)).enumerate() {
                text.write(atom.span, if index == 0 { "" } else { "," });
                text.copy(&self.lowering.program.sources, term.span);
            }
        }
        text.write(atom.span, ")");
    }
}
