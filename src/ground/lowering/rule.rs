//! Lowers one rule: decides, scope by scope, which dl-atoms bind variables and which only test them.

use itertools::Itertools;

use super::steps::{self, Step, Steps, Text, Variables};
use super::{Lowering, intervals};
use crate::analysis::binding::{Question, Sort, sorts};
use crate::analysis::layers::tested;
use crate::options::Semantics;
use crate::program::source::{Edits, Rewrite, Span};
use crate::program::tree::{Aggregate, BodyPart, DlAtom, Element, Head, Literal, LiteralKind, Rule, TermKind};
use owlingo_base::error::Result;
use owlingo_ontology::axiom::Concept;
use owlingo_reasoner::question::Predicate;

/// A helper statement whose body is written once all edits to its rule are known.
pub(super) struct Pending<'p> {
    pub head: Rewrite,
    pub neck: &'static str,
    pub body: Vec<Step<'p>>,
    pub cause: Span,
}

pub(super) struct RuleLowering<'l, 'p, 'o> {
    pub lowering: &'l mut Lowering<'p, 'o>,
    pub rule: &'p Rule,
    /// The dl-atoms of the upper layer are asked without their inputs.
    drops_inputs: bool,
    pub edits: Edits,
    pub pending: Vec<Pending<'p>>,
}

/// The body, or the condition of an element, as far as it has been read.
#[derive(Clone, Default)]
pub(super) struct Scope<'p> {
    pub steps: Steps<'p>,
    /// The parts without dl-atoms, each with the variables that it needs.
    pub filters: Vec<(Span, Variables<'p>)>,
    pub is_condition: bool,
    /// The literal being read is what a condition concludes, so no other can stand beside it.
    pub stands_alone: bool,
    /// Literals to add to this scope.
    pub additions: Vec<(Span, String)>,
}

impl<'p> Lowering<'p, '_> {
    pub(super) fn rule(&mut self, span: Span, rule: &'p Rule) -> Result<()> {
        if self.layers.has_certain_part(self.program, self.binding, rule) {
            self.rule_version(span, rule, true)?;
        }
        self.rule_version(span, rule, false)
    }

    fn rule_version(&mut self, span: Span, rule: &'p Rule, drops_inputs: bool) -> Result<()> {
        let sources = &self.program.sources;
        let mut lowering =
            RuleLowering { lowering: self, rule, drops_inputs, edits: Edits::default(), pending: Vec::new() };
        rule.letter_disjunctions.iter().for_each(|&letter| lowering.edits.replace_by_text(letter, ";"));
        if rule.dl_atoms().next().is_some() {
            lowering.lower()?;
        }
        let RuleLowering { edits, pending, .. } = lowering;
        let out = &mut self.out;
        if matches!(rule.head, Head::Empty) && self.semantics == Semantics::WellFounded {
            out.text.write(span, format_args!("{}({})", out.helpers.violated().name, out.constraints.len()));
            out.constraints.push(span);
        }
        edits.apply(sources, span, &mut out.text);
        out.text.push('\n');
        for Pending { head, neck, body, cause } in pending {
            if let Some(name) = steps::captured(&body) {
                let message = format!("`{name}` is local both here and in an aggregate that this dl-atom depends on");
                return Err(sources.error(cause, message).note("rename one of the two").into());
            }
            out.text.append(&head);
            for (index, step) in body.iter().enumerate() {
                out.text.write(cause, format_args!(" {} ", if index == 0 { neck } else { ";" }));
                match &step.text {
                    Text::Written(part) => edits.apply(sources, *part, &mut out.text),
                    Text::Added(reason, text) => out.text.write(*reason, text),
                }
            }
            out.text.write(cause, ".\n");
        }
        Ok(())
    }
}

impl<'p> RuleLowering<'_, 'p, '_> {
    pub fn question(&self, atom: &DlAtom) -> Question {
        let Lowering { binding, layers, .. } = *self.lowering;
        let question = binding.question(atom);
        let is_dropped = self.drops_inputs && !layers.is_lower_list(binding.list(question.list));
        is_dropped.then(|| binding.without_inputs(question)).flatten().unwrap_or(question)
    }

    fn lower(&mut self) -> Result<()> {
        let (sources, rule) = (&self.lowering.program.sources, self.rule);
        let globals = steps::variables(sources, rule.global_terms());
        let aggregates = || {
            rule.body
                .iter()
                .filter_map(|part| if let BodyPart::Aggregate(aggregate) = part { Some(aggregate) } else { None })
        };
        let assignments =
            aggregates().filter_map(|aggregate| steps::of_aggregate(sources, aggregate, &globals)).collect();
        let inner =
            rule.elements().flat_map(Element::literals).filter_map(Literal::dl_atom).filter(|_| !rule.body.is_empty());
        let mut body = Scope::default();
        for part in rule.body.iter().filter(|part| !part.elements().is_empty()) {
            if part.elements().iter().flat_map(Element::literals).all(|literal| literal.dl_atom().is_none()) {
                let guards = if let BodyPart::Aggregate(aggregate) = part { &aggregate.guards[..] } else { &[] };
                let terms =
                    part.elements().iter().flat_map(Element::all_terms).chain(guards.iter().map(|(term, _)| term));
                body.filters.push((
                    part.span(),
                    steps::variables(sources, terms).into_iter().filter(|name| globals.contains(name)).collect(),
                ));
            }
        }
        let nested = body.filters.len();
        self.bind(&rule.plain_literals().collect_vec(), assignments, (&inner.collect_vec(), &globals), &mut body);
        // In a helper for a condition, that condition's variables could capture those of these parts.
        body.filters.drain(..nested);
        for (cause, literal) in body.additions.drain(..) {
            let first = rule.body[0].span();
            self.insert(first.part(0..0), cause, format!("{literal}; "));
        }
        for element in rule.head.elements() {
            self.element(element, false, &body);
        }
        for part in &rule.body {
            match part {
                BodyPart::Conditional(element) => self.element(element, false, &body),
                BodyPart::Aggregate(aggregate) => {
                    self.count_by_keys(aggregate)?;
                    aggregate.elements.iter().for_each(|element| self.element(element, true, &body));
                }
                BodyPart::Literal(_) | BodyPart::Theory(_) => {}
            }
        }
        Ok(())
    }

    /// In an aggregate of the body, the literal before the colon binds variables just as the condition does.
    fn element(&mut self, element: &'p Element, is_counted: bool, body: &Scope<'p>) {
        if element.literals().all(|literal| literal.dl_atom().is_none()) {
            return;
        }
        let mut scope = Scope { is_condition: true, ..body.clone() };
        let first = element.literal.iter().filter(|_| is_counted);
        self.bind(&first.chain(element.conditions()).collect_vec(), Vec::new(), (&[], &Vec::new()), &mut scope);
        let concluded = element.literal.as_ref().filter(|literal| !is_counted && literal.dl_atom().is_some());
        scope.stands_alone = true;
        self.bind(concluded.as_slice(), Vec::new(), (&[], &Vec::new()), &mut scope);
        let is_keyed = is_counted && element.literal.as_ref().is_some_and(|literal| literal.dl_atom().is_some());
        let mut separator = if is_keyed || !element.conditions().is_empty() { "," } else { "" };
        for (cause, literal) in scope.additions {
            self.insert(element.span.after(), cause, format!("{separator} {literal}"));
            separator = ",";
        }
    }

    /// Replaces the dl-atoms among `literals`. A variable that nothing else binds ranges over the universe,
    /// if it stands in one of them, or is one of the `globals` and stands in one of the `inner` dl-atoms.
    fn bind(
        &mut self,
        literals: &[&'p Literal],
        mut offered: Vec<Step<'p>>,
        (inner, globals): (&[&'p DlAtom], &Variables<'p>),
        scope: &mut Scope<'p>,
    ) {
        let Lowering { program, binding, layers, .. } = *self.lowering;
        let is_lower = |literal: &Literal| {
            tested(&program.sources, binding, literal).iter().all(|predicate| layers.is_lower(predicate))
        };
        offered.extend(steps::of_literals(&program.sources, literals, is_lower));
        let ordinary = literals.iter().filter(|literal| literal.dl_atom().is_none());
        scope
            .filters
            .extend(ordinary.map(|literal| (literal.span, steps::variables(&program.sources, literal.terms()))));
        let mut waiting = literals.iter().filter_map(|&literal| Some((literal, literal.dl_atom()?))).collect_vec();
        // A range of data values only filters what a dl-atom returns.
        let valued = waiting.iter().filter(|(literal, atom)| {
            literal.negations == 0 && sorts(binding.query(binding.question(atom))).contains(&Sort::Value)
        });
        let values = steps::variables(
            &program.sources,
            valued.flat_map(|(_, atom)| atom.arguments.iter().map(|terms| &terms[1])),
        );
        offered.extend(intervals::step(&program.sources, &binding.constants, literals, &values));
        loop {
            scope.steps.take_all(&mut offered);
            let binders = waiting.iter().positions(|&(literal, atom)| self.can_bind(literal, atom, &scope.steps));
            if let Some(best) = binders.min_by_key(|&index| self.rank(waiting[index].1, &scope.steps)) {
                let (literal, atom) = waiting.remove(best);
                self.occurrence(literal, atom, scope);
                continue;
            }
            let own = waiting.iter().flat_map(|(_, atom)| self.unbound_individuals(atom, &scope.steps));
            let shared = inner.iter().flat_map(|atom| self.unbound_individuals(atom, &scope.steps));
            let Some((atom, name)) = own.chain(shared.filter(|(_, name)| globals.contains(name))).next() else { break };
            let universe = self.lowering.universe(binding.list(binding.question(atom).list).base, atom.span);
            let literal = format!("{universe}({name})");
            self.lowering.out.ranging.push(atom.span);
            scope.steps.take(Step::new(Text::Added(atom.span, literal.clone()), Vec::new(), vec![name]));
            scope.additions.push((atom.span, literal));
        }
        waiting.into_iter().for_each(|(literal, atom)| self.occurrence(literal, atom, scope));
    }

    /// Whether the dl-atom can give values to a variable that has none yet.
    fn can_bind(&self, literal: &Literal, atom: &DlAtom, steps: &Steps<'p>) -> bool {
        let sources = &self.lowering.program.sources;
        let [terms] = &atom.arguments[..] else { return false };
        let bindable = terms.iter().flat_map(|term| steps::bindable(sources, term)).collect_vec();
        let mut unbound = steps::variables(sources, terms).into_iter().filter(|name| !steps.is_bound(name)).peekable();
        literal.negations == 0 && unbound.peek().is_some() && unbound.all(|name| bindable.contains(&name))
    }

    /// The smaller, the fewer answers a dl-atom is likely to have. One that holds of most terms
    /// comes last, so that it also tests the terms that another one's inputs feed.
    fn rank(&self, atom: &DlAtom, steps: &Steps<'p>) -> impl Ord + use<> {
        let Lowering { program, binding, layers, .. } = *self.lowering;
        let (question, terms) = (self.question(atom), &atom.arguments[0]);
        let list = binding.list(question.list);
        let is_broad = match binding.query(question) {
            Predicate::Concept(concept) => *concept == Concept::THING,
            query => !matches!(query, Predicate::Role(_) | Predicate::Data(_)),
        };
        let is_joined =
            terms.iter().any(|term| steps::variables(&program.sources, [term]).iter().all(|name| steps.is_bound(name)));
        (is_broad, !layers.is_lower_list(list), !list.inputs.is_empty(), !is_joined)
    }

    fn unbound_individuals(&self, atom: &'p DlAtom, steps: &Steps<'p>) -> Vec<(&'p DlAtom, &'p str)> {
        let Lowering { program, binding, .. } = *self.lowering;
        let sorts = sorts(binding.query(binding.question(atom)));
        let terms = atom.arguments.iter().flat_map(|terms| terms.iter().zip(sorts));
        let names = steps::variables(
            &program.sources,
            terms.filter(|(_, sort)| **sort == Sort::Individual).map(|(term, _)| term),
        );
        names.into_iter().filter(|name| !steps.is_bound(name)).map(|name| (atom, name)).collect()
    }

    /// Turns `{ DL[C](X) : c }` into `#count { key : DL[C](X), c }`, since what replaces the dl-atom cannot be counted.
    fn count_by_keys(&mut self, aggregate: &'p Aggregate) -> Result<()> {
        let sources = &self.lowering.program.sources;
        let counted = || aggregate.elements.iter().filter_map(|element| Some((element, element.literal.as_ref()?)));
        let Some(brace) = aggregate.bare_brace.filter(|_| counted().any(|(_, literal)| literal.dl_atom().is_some()))
        else {
            return Ok(());
        };
        self.edits.replace_by_text(brace, "#count{");
        for (element, literal) in counted() {
            let is_plain = literal.terms().all(|term| {
                !sources.text(term.span).contains("..")
                    && !term.contains(&|kind| matches!(kind, TermKind::Anonymous | TermKind::Pool(_)))
            });
            let key = match &literal.kind {
                LiteralKind::Atom(atom) if is_plain && atom.arguments.len() == 1 => sources.text(atom.span).to_owned(),
                LiteralKind::Dl(atom) if is_plain && atom.arguments.len() == 1 => {
                    let question = self.lowering.binding.question(atom);
                    let terms = literal.terms().map(|term| format!(",{}", sources.text(term.span))).join("");
                    format!("{},{}{terms}", question.list.index(), question.query.index())
                }
                _ => {
                    let error =
                        sources.error(literal.span, "beside a dl-atom, only plain atoms can be counted in bare braces");
                    return Err(error.note("write #count { terms : literals }").into());
                }
            };
            self.insert(literal.span.part(0..0), literal.span, format!("{},{key} : ", literal.negations));
            match element.conditions().first() {
                Some(first) => self.edits.replace_by_text(Span { end: first.span.start, ..literal.span.after() }, ", "),
                None => self.edits.replace_by_text(literal.span.after().to(element.span), ""),
            }
        }
        Ok(())
    }

    fn insert(&mut self, at: Span, cause: Span, text: String) {
        let mut insertion = Rewrite::default();
        insertion.write(cause, text);
        self.edits.replace(at, insertion);
    }
}
