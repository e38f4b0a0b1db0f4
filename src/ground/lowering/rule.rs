//! Lowers one rule, scope by scope, along the steps that bind its variables.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowering;
use crate::analysis::binding::Question;
use crate::analysis::safety::{self, Binder, Scope, Step, Variables, variables};
use crate::ground::exact::Origin;
use crate::options::Semantics;
use crate::program::source::Span;
use crate::program::tree::{
    Aggregate, Atom, BinaryOperator, BodyPart, DlAtom, Element, Function, Head, Literal, LiteralKind, Objective, Rule,
    Term, TermKind,
};
use owlingo_base::error::Result;

pub(super) struct RuleLowering<'l, 'p, 'o> {
    pub lowering: &'l mut Lowering<'p, 'o>,
    pub rule: &'p Rule,
    /// The dl-atoms of the upper layer are asked without their inputs.
    drops_inputs: bool,
    /// Statements to write behind the rule, each with its cause.
    pub helpers: Vec<(Span, Rule)>,
    /// What stands in place of each dl-atom's literal.
    replacements: FxHashMap<*const Literal, Vec<Literal>>,
    aggregates: FxHashMap<*const Aggregate, Aggregate>,
}

/// A step in clingo's language.
#[derive(Clone)]
pub(super) struct Written {
    pub parts: Vec<BodyPart>,
    /// Grounding decides it.
    pub is_lower: bool,
    /// It is one atom whose arguments are variables or names.
    pub is_single: bool,
}

/// The body, or the condition of an element, as far as it has been lowered.
#[derive(Clone, Default)]
pub(super) struct Conjunction<'p> {
    /// Those of the conjunction around it come first.
    pub steps: Vec<Step<'p, Written>>,
    pub bound: FxHashSet<&'p str>,
    /// The variables whose individuals the reasoner gives.
    pub individuals: FxHashSet<&'p str>,
    /// Under a closed domain: the parts without dl-atoms, each with the variables that it needs.
    pub filters: Vec<(BodyPart, Variables<'p>)>,
    pub is_condition: bool,
    /// The literals that list ranges.
    additions: Vec<Literal>,
}

impl<'p> Conjunction<'p> {
    pub fn take(&mut self, step: Step<'p, Written>) {
        self.bound.extend(&step.binds);
        self.steps.push(step);
    }
}

pub(super) fn is_flat(literal: &Literal) -> bool {
    literal.terms().all(|term| term.parts().next().is_none())
}

fn has_dl_atom(element: &Element) -> bool {
    element.literals().any(|literal| literal.dl_atom().is_some())
}

impl<'p> Lowering<'p, '_> {
    pub(super) fn rule(&mut self, span: Span, rule: &'p Rule) -> Result<()> {
        if rule.dl_atoms().next().is_none() {
            self.write(span, rule, rule)?;
            return self.trace_origins(span, rule, rule);
        }
        if self.layers.has_certain_part(self.binding, rule) {
            self.rule_version(span, rule, true)?;
        }
        self.rule_version(span, rule, false)
    }

    fn rule_version(&mut self, span: Span, rule: &'p Rule, drops_inputs: bool) -> Result<()> {
        let mut lowering = RuleLowering {
            lowering: self,
            rule,
            drops_inputs,
            helpers: Vec::new(),
            replacements: FxHashMap::default(),
            aggregates: FxHashMap::default(),
        };
        let (lowered, helpers) = (lowering.lower()?, lowering.helpers);
        self.write(span, rule, &lowered)?;
        self.trace_origins(span, rule, &lowered)?;
        for (cause, helper) in helpers {
            self.emit(cause, &helper, Origin { rule, is_helper: true })?;
        }
        Ok(())
    }

    fn write(&mut self, span: Span, original: &Rule, rule: &Rule) -> Result<()> {
        let origin = Origin { rule: original, is_helper: false };
        if !matches!(rule.head, Head::Empty) || self.options.semantics != Semantics::WellFounded {
            return self.emit(span, rule, origin);
        }
        let number = Term::number(span, self.out.constraints.len() as i32);
        self.out.constraints.push(span);
        self.emit(
            span,
            &Rule::normal(Atom::of(span, &self.out.helpers.violated(), vec![number]), rule.body.clone()),
            origin,
        )
    }
}

impl<'p> RuleLowering<'_, 'p, '_> {
    pub fn question(&self, atom: &DlAtom) -> Question {
        let question = self.lowering.binding.question(atom);
        self.is_dropped(question).then(|| self.lowering.binding.without_inputs(question)).flatten().unwrap_or(question)
    }

    fn is_dropped(&self, question: Question) -> bool {
        self.drops_inputs && !self.is_lower(question)
    }

    pub fn is_lower(&self, question: Question) -> bool {
        self.lowering.layers.is_lower_list(self.lowering.binding.list(question.list))
    }

    fn lower(&mut self) -> Result<Rule> {
        let (rule, mut outer) = (self.rule, Conjunction::default());
        let scope = self.lowering.analysis.body_scope(rule);
        if self.lowering.binding.closed_domain {
            let globals = variables(rule.global_terms());
            for part in
                rule.body.iter().filter(|it| !it.elements().is_empty() && !it.elements().iter().any(has_dl_atom))
            {
                let guards = part.aggregate().into_iter().flat_map(Aggregate::guard_terms);
                let mut needed = variables(part.elements().iter().flat_map(Element::all_terms).chain(guards));
                needed.retain(|name| globals.contains(name));
                outer.filters.push((part.clone(), needed));
            }
        }
        self.follow(&scope, 0, &rule.plain_literals().collect_vec(), &mut outer)?;
        let mut body = outer.additions.drain(..).map(BodyPart::from).collect_vec();
        let mut head = rule.head.clone();
        if let Head::Disjunction(elements)
        | Head::Aggregate(Aggregate { elements, .. })
        | Head::Optimise(Objective::Minimize(elements) | Objective::Maximize(elements)) = &mut head
        {
            *elements = rule.head.elements().iter().map(|it| self.element(it, false, &scope, &outer)).try_collect()?;
        }
        for part in &rule.body {
            match part {
                BodyPart::Literal(literal) => body.extend(self.replacement(literal).into_iter().map(BodyPart::from)),
                BodyPart::Conditional(element) => {
                    body.push(BodyPart::Conditional(self.element(element, false, &scope, &outer)?))
                }
                BodyPart::Aggregate(aggregate) => {
                    body.push(BodyPart::Aggregate(self.aggregate(aggregate, &scope, &outer)?))
                }
                BodyPart::Theory(_) => body.push(part.clone()),
            }
        }
        Ok(Rule { head, body })
    }

    fn replacement(&mut self, literal: &Literal) -> Vec<Literal> {
        self.replacements.remove(&std::ptr::from_ref(literal)).unwrap_or_else(|| vec![literal.clone()])
    }

    /// Writes the steps of a scope from `start` on, and replaces all dl-atoms among its `literals`.
    fn follow(
        &mut self,
        scope: &Scope<'p>,
        start: usize,
        literals: &[&'p Literal],
        out: &mut Conjunction<'p>,
    ) -> Result<()> {
        let Lowering { binding, layers, .. } = *self.lowering;
        let ordinary = literals.iter().filter(|literal| binding.closed_domain && literal.dl_atom().is_none());
        out.filters.extend(ordinary.map(|&literal| (literal.clone().into(), variables(literal.terms()))));
        for step in &scope.steps[start..] {
            let mut written = Written { parts: Vec::from_iter(step.part()), is_lower: true, is_single: false };
            match &step.by {
                Binder::Equation { .. } | Binder::Bounds { .. } => {}
                Binder::Atom(literal) => {
                    written.is_lower = layers.is_settled(binding, literal);
                    written.is_single = is_flat(literal);
                }
                Binder::Assignment { pattern, aggregate } => {
                    written.parts =
                        vec![safety::assignment(pattern, self.aggregate(aggregate, scope, out)?, &step.needs)];
                    written.is_lower = false;
                }
                Binder::Range { term, cause, range } => {
                    let (span, mut range) = (cause.dl_atom().map_or(cause.span, |atom| atom.span), range.clone());
                    range.feeders.retain(|&feeder| !self.is_dropped(feeder));
                    let atom = Atom::new(span, &self.lowering.range(&range, span), vec![vec![Term::clone(term)]]);
                    self.lowering.out.ranging.extend((cause.negations > 0).then_some(span));
                    written.parts.push(atom.clone().into());
                    written.is_lower = range.feeders.iter().all(|&feeder| self.is_lower(feeder));

                    out.additions.push(atom.into());
                }
                Binder::Dl(literal) => {
                    self.replace(literal, step.narrows, out);
                    continue;
                }
            }
            out.take(Step { by: written, needs: step.needs.clone(), binds: step.binds.clone(), narrows: step.narrows });
        }
        for literal in literals {
            self.replace(literal, false, out);
        }
        Ok(())
    }

    fn replace(&mut self, literal: &'p Literal, narrows: bool, out: &mut Conjunction<'p>) {
        if let Some(atom) = literal.dl_atom().filter(|_| !self.replacements.contains_key(&std::ptr::from_ref(literal)))
        {
            let replacement = self.occurrence(literal, atom, narrows, out);
            self.replacements.insert(literal, replacement);
        }
    }

    fn element(
        &mut self,
        element: &'p Element,
        is_counted: bool,
        body: &Scope<'p>,
        outer: &Conjunction<'p>,
    ) -> Result<Element> {
        if !has_dl_atom(element) {
            return Ok(element.clone());
        }
        let scopes = self.lowering.analysis.element_scopes(body, element, is_counted);
        let mut inner = Conjunction { is_condition: true, additions: Vec::new(), ..outer.clone() };
        // The variables of this condition could capture those of another.
        inner.filters.retain(|(part, _)| part.literal().is_some());
        let (counted, concluded): (Vec<_>, Vec<_>) = element.literal.iter().partition(|_| is_counted);
        let tested = counted.into_iter().chain(element.conditions()).collect_vec();
        self.follow(&scopes.condition, body.steps.len(), &tested, &mut inner)?;
        self.follow(&scopes.conclusion, scopes.condition.steps.len(), &concluded, &mut inner)?;
        let mut first = element.literal.iter().flat_map(|literal| self.replacement(literal)).collect_vec().into_iter();
        let literal = first.next();
        let own = element.conditions().iter().flat_map(|literal| self.replacement(literal));
        let condition = Some(first.chain(own).chain(inner.additions).collect());
        Ok(Element { span: element.span, terms: element.terms.clone(), literal, condition })
    }

    /// Bare braces around a dl-atom become `#count`, since what replaces the dl-atom cannot be counted.
    fn aggregate(&mut self, aggregate: &'p Aggregate, body: &Scope<'p>, outer: &Conjunction<'p>) -> Result<Aggregate> {
        if let Some(known) = self.aggregates.get(&std::ptr::from_ref(aggregate)) {
            return Ok(known.clone());
        }
        let mut lowered = aggregate.clone();
        let mut counted = aggregate.elements.iter().filter_map(|element| element.literal.as_ref());
        let needs_keys = counted.any(|literal| literal.dl_atom().is_some());
        for (element, place) in aggregate.elements.iter().zip(&mut lowered.elements) {
            *place = self.element(element, true, body, outer)?;
            if let Some(literal) = element.literal.as_ref().filter(|_| needs_keys) {
                place.terms = self.key(literal)?;
                place.condition.get_or_insert_default().splice(..0, place.literal.take());
                lowered.function = Some(Function::Count);
            }
        }
        self.aggregates.insert(aggregate, lowered.clone());
        Ok(lowered)
    }

    /// The tuple that tells a counted literal from all others. A predicate is a string, which `#const` leaves alone.
    fn key(&self, literal: &Literal) -> Result<Vec<Term>> {
        let has_several_values = |kind: &TermKind| match kind {
            TermKind::Binary(operation) => operation.operator == BinaryOperator::Interval,
            TermKind::Pool(alternatives) => alternatives.len() > 1,
            TermKind::Function { arguments, .. } => arguments.len() > 1,
            other => matches!(other, TermKind::Anonymous),
        };
        let is_plain = !literal.terms().any(|term| term.contains(&has_several_values));
        let subject = match &literal.kind {
            LiteralKind::Atom(atom) if is_plain && atom.arguments.len() == 1 => atom.predicates().join(""),
            LiteralKind::Dl(atom) if is_plain && atom.arguments.len() == 1 => {
                let Question { list, query } = self.lowering.binding.question(atom);
                format!("{} {}", list.index(), query.index())
            }
            _ => {
                let message = "beside a dl-atom, only plain atoms can be counted in bare braces";
                let error = self.lowering.program.sources.error(literal.span, message);
                return Err(error.note("write #count { terms : literals }").into());
            }
        };
        let subject =
            Term { span: literal.span, kind: TermKind::String(format!("{} {subject}", literal.negations).into()) };
        Ok([subject].into_iter().chain(literal.terms().cloned()).collect())
    }
}
