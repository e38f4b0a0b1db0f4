//! Replaces one dl-atom, by a comparison or by a replacement atom with its helper statements.

use itertools::Itertools;
use smallvec::{SmallVec, smallvec};

use super::rule::{Conjunction, RuleLowering, Written, is_flat};
use super::{Lowering, Mode, Occurrence, OccurrenceId, form};
use crate::analysis::binding::{Question, Sort, sorts};
use crate::analysis::safety::{Step, domain, variables};
use crate::program::source::Span;
use crate::program::tree::{Atom, BodyPart, DlAtom, Head, Literal, Rule, Term, TermKind};
use owlingo_clingo::Signature;
use owlingo_reasoner::question::Predicate;

type Modes = SmallVec<[Mode; 2]>;

impl Lowering<'_, '_> {
    /// The replacement predicate that has all answers to a question.
    pub(super) fn extension(&mut self, question: Question, span: Span) -> String {
        let id = self.extensions.get(&question).copied().unwrap_or_else(|| {
            let id =
                self.add_occurrence(question, smallvec![Mode::Free; sorts(self.binding.query(question)).len()], span);
            self.extensions.insert(question, id);
            self.retrieve(id)
        });
        self.out.helpers.name("dl", id.index())
    }

    fn add_occurrence(&mut self, question: Question, modes: Modes, span: Span) -> OccurrenceId {
        self.out.occurrences.push(Occurrence { question, modes, span });
        OccurrenceId::new(self.out.occurrences.len() - 1)
    }

    /// Writes the statements that derive a replacement atom for each answer.
    fn retrieve(&mut self, id: OccurrenceId) -> OccurrenceId {
        let occurrence @ &Occurrence { question, span, .. } = &self.out.occurrences[id.index()];
        let replacement = Atom::pattern(span, &self.out.helpers.replacement(id, occurrence));
        let is_lower = self.layers.is_lower_list(self.binding.list(question.list));
        let ((opening, neck), fed) = (form(is_lower), self.fed(question.list));
        let out = &mut self.out;
        let (wake, answers) = (out.helpers.name("wake", id.index()), format!("@answers({},R)", id.index()));
        out.text.write(span, format_args!("{opening}{wake}(R) {neck} {fed}(R).\n"));
        out.text.push(match replacement.arguments[0].len() {
            1 => format!("{opening}{}({answers}) {neck} {wake}(R).\n", replacement.name),
            _ => format!("{opening}{replacement} {neck} {wake}(R), {replacement} = {answers}.\n"),
        });
        if is_lower {
            out.lower_wakers.push((Signature::new(&wake, 1), span));
        } else {
            out.pacemakers.push(Signature::new(&wake, 1));
        }
        id
    }
}

impl<'p> RuleLowering<'_, 'p, '_> {
    /// Gives the literal that takes the dl-atom's place, and perhaps one more to stand beside it.
    pub(super) fn occurrence(
        &mut self,
        literal: &'p Literal,
        atom: &'p DlAtom,
        narrows: bool,
        out: &mut Conjunction<'p>,
    ) -> Vec<Literal> {
        let Lowering { binding, layers, .. } = *self.lowering;
        let question = self.question(atom);
        let (list, is_lower) = (binding.list(question.list), self.is_lower(question));
        let is_complete = is_lower && !layers.is_recursive(self.rule, list);
        let is_binder = literal.negations == 0 && atom.arguments.len() == 1;
        let (mut needs, mut binds): (Vec<_>, Vec<_>) =
            variables(literal.terms()).into_iter().partition(|name| !is_binder || out.bound.contains(name));
        let column = |position: usize| atom.arguments.iter().map(move |terms| &terms[position]);
        let is_open = |term: &Term| term.has_anonymous() || term.variables().iter().any(|name| binds.contains(name));
        let mode = |position| if column(position).any(is_open) { Mode::Free } else { Mode::Given };
        let mut modes: Modes = (0..atom.arguments[0].len()).map(mode).collect();
        let free = modes.iter().positions(|mode| *mode == Mode::Free).flat_map(column).collect_vec();
        let only_exists = free.iter().all(|term| matches!(term.kind, TermKind::Anonymous));
        if is_complete && !only_exists && !is_binder {
            modes.fill(Mode::Free);
        }
        if is_binder && self.is_product(atom, &modes, out, is_lower) {
            modes[1] = Mode::Listed;
        }
        let is_extension = !modes.contains(&Mode::Given);
        let is_call =
            is_complete && !is_extension && !modes.contains(&Mode::Listed) && (only_exists || free.len() == 1);
        let replacement_atom = |name: &str| Literal {
            span: literal.span,
            negations: literal.negations,
            ..Atom::new(atom.span, name, atom.arguments.clone()).into()
        };
        let mut literals = Vec::new();
        if is_extension {
            literals.push(replacement_atom(&self.lowering.extension(question, atom.span)));
        } else {
            let id = self.lowering.add_occurrence(question, modes.clone(), atom.span);
            if is_call {
                let (result, function) = match only_exists {
                    true => (Term::number(atom.span, (literal.negations != 1).into()), "holds"),
                    false => (free[0].clone(), "partners"),
                };
                literals.push(Literal::equation(literal.span, result, call(function, id, atom, &modes, Mode::Given)));
                // This literal makes clingo ground the rule only after the inputs.
                let ready =
                    Atom::new(atom.span, &self.lowering.fed(question.list), vec![vec![Term::number(atom.span, 0)]]);
                literals.extend((!list.inputs.is_empty()).then(|| ready.into()));
            } else {
                literals.push(replacement_atom(&self.lowering.out.helpers.name("dl", id.index())));
                self.lowering.retrieve(id);
                self.ask(id, atom, &modes, out, is_lower);
            }
            if binding.closed_domain {
                self.watch_domain(id, atom, &modes, out);
            }
        }
        if !binds.is_empty() || narrows {
            let individuals =
                literal.terms().zip(sorts(binding.query(question))).filter(|(_, sort)| **sort == Sort::Individual);
            out.individuals
                .extend(individuals.filter_map(|(term, _)| term.as_variable()).filter(|name| binds.contains(name)));
            // A replacement atom holds only of what it was asked about, so it needs no other step.
            if !is_call && is_flat(literal) {
                binds.append(&mut needs);
            }
            let parts = literals.iter().cloned().map(BodyPart::from).collect();
            let by = Written { parts, is_lower, is_single: is_extension && is_flat(literal) };
            out.take(Step { by, needs, binds, narrows });
        }
        literals
    }

    /// Whether the rest of the rule would offer a property all pairs from two unrelated sets.
    fn is_product(&self, atom: &'p DlAtom, modes: &Modes, scope: &Conjunction<'p>, is_lower: bool) -> bool {
        let Lowering { binding, layers, .. } = *self.lowering;
        let is_property =
            matches!(binding.query(self.question(atom)), Predicate::Role(_) | Predicate::Data(_) | Predicate::Same);
        // Helper rules for a condition could make its aggregate recursive.
        let is_risky = || is_lower && scope.is_condition && layers.depends_on_itself(binding, self.rule);
        if !is_property || modes[..] != [Mode::Given; 2] || is_risky() {
            return false;
        }
        let [one, other] = [0, 1].map(|position| domain(&scope.steps, &atom.arguments[0][position].variables()));
        let are_joined = one
            .iter()
            .flat_map(|step| step.variables())
            .any(|name| other.iter().any(|step| step.variables().contains(&name)));
        // In the lower layer helper statements are rules, which must not depend on a guess.
        let is_usable = |steps: &[&Step<'_, Written>]| {
            !steps.is_empty() && (!is_lower || steps.iter().all(|step| step.by.is_lower))
        };
        is_usable(&one) && is_usable(&other) && !are_joined
    }

    /// Writes the statements that tell the reasoner which terms the rule offers.
    fn ask(&mut self, id: OccurrenceId, atom: &'p DlAtom, modes: &Modes, scope: &Conjunction<'p>, is_lower: bool) {
        let wake = self.lowering.out.helpers.name("wake", id.index());
        for (mode, function) in
            [(Mode::Given, "ask"), (Mode::Listed, "list")].into_iter().filter(|(it, _)| modes.contains(it))
        {
            let terms = atom.arguments.iter().flat_map(|terms| of_mode(terms, modes, mode));
            let steps = domain(&scope.steps, &variables(terms));
            // With one literal, the result of each call is used, so one wake-up a round is enough.
            let once = if steps.len() < 2 && steps.iter().all(|step| step.by.is_single) { "_once" } else { "" };
            let head =
                Atom::new(atom.span, &wake, vec![vec![call(&format!("{function}{once}"), id, atom, modes, mode)]]);
            let head = if is_lower { Head::Literal(head.into()) } else { Head::External(head, None) };
            self.helpers.push((atom.span, Rule { head, body: parts(&steps) }));
        }
    }

    /// Finds the terms outside a closed domain that the dl-atom is really asked about. The calls cannot
    /// tell, since clingo may make them before it has checked the rest of the body.
    fn watch_domain(&mut self, id: OccurrenceId, atom: &'p DlAtom, modes: &Modes, scope: &Conjunction<'p>) {
        let (binding, question, span) = (self.lowering.binding, self.question(atom), atom.span);
        let is_retrieved = |term: &Term| {
            binding.bases.len() == 1 && term.as_variable().is_some_and(|name| scope.individuals.contains(name))
        };
        let kinds = sorts(binding.query(question)).iter().zip(modes);
        for (term, kind) in atom.arguments.iter().flat_map(|terms| terms.iter().zip(kinds.clone())) {
            if !matches!(kind, (Sort::Individual, Mode::Given | Mode::Listed)) || is_retrieved(term) {
                continue;
            }
            let base = Term::number(span, binding.list(question.list).base.index() as i32);
            let terms = vec![
                Term::number(span, id.index() as i32),
                Term::call(span, "foreign", vec![vec![base, term.clone()]]),
            ];
            let joined = scope.steps.iter().filter(|step| step.narrows).flat_map(|step| step.binds.iter().copied());
            let steps = domain(&scope.steps, &joined.chain(term.variables()).collect_vec());
            let is_bound = |name: &&str| steps.iter().any(|step| step.binds.contains(name));
            let filters = scope.filters.iter().filter(|(_, needed)| needed.iter().all(is_bound));
            let body = parts(&steps).into_iter().chain(filters.map(|(part, _)| part.clone())).collect();
            let head = Head::External(Atom::of(span, &self.lowering.out.helpers.foreign(), terms), None);
            self.helpers.push((span, Rule { head, body }));
        }
    }
}

fn parts(steps: &[&Step<'_, Written>]) -> Vec<BodyPart> {
    steps.iter().flat_map(|step| step.by.parts.iter().cloned()).collect()
}

fn of_mode<'t>(terms: &'t [Term], modes: &Modes, mode: Mode) -> impl Iterator<Item = &'t Term> {
    terms.iter().zip(modes).filter(move |(_, other)| **other == mode).map(|(term, _)| term)
}

/// `@function(id, arguments of this mode)`, for each alternative.
fn call(function: &str, id: OccurrenceId, atom: &DlAtom, modes: &Modes, mode: Mode) -> Term {
    let number = Term::number(atom.span, id.index() as i32);
    let alternative = |terms: &Vec<_>| [&number].into_iter().chain(of_mode(terms, modes, mode)).cloned().collect();
    Term::call(atom.span, function, atom.arguments.iter().map(alternative).collect())
}
