//! From the tree of a rule to its steps, with numbers for variables.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::interpretation::Predicate;
use super::rules::{Head, HeadKind, Rule};
use super::step::{Aggregate, Element, Folding, Pattern, Step, Test};
use super::term::{Reading, Term, VariableId};
use crate::analysis::Analysis;
use crate::analysis::binding::{Sort, sorts};
use crate::analysis::safety::ranges::Range;
use crate::analysis::safety::{self, Binder, Scope};
use crate::program::source::Span;
use crate::program::tree::{self, BodyPart, Function, LiteralKind, Relation};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;

pub(super) struct Compiler<'a, 'p, 'o> {
    analysis: &'a Analysis<'o>,
    scope: &'a Scope<'p>,
    /// Each with the number of its element, if it is local.
    names: IndexSet<(&'p str, Option<usize>), FxBuildHasher>,
    element: Option<usize>,
    elements: usize,
    variables: Vec<(Span, VariableId)>,
    reading: Reading<'a>,
}

impl<'p> Compiler<'_, 'p, '_> {
    pub fn rule(analysis: &Analysis<'_>, span: Span, syntax: &'p tree::Rule) -> Result<Rule<'p>> {
        let scope = analysis.body_scope(syntax);
        let names: IndexSet<_, _> = safety::variables(syntax.global_terms()).into_iter().map(|it| (it, None)).collect();
        let globals = names.len();
        let contents = analysis.flow.variables(syntax, &analysis.binding);
        let reading = Reading {
            constants: &analysis.binding.constants,
            flow: &analysis.flow,
            variables: &contents,
            is_beside_value: false,
        };
        let mut compiler =
            Compiler { analysis, scope: &scope, names, element: None, elements: 0, variables: Vec::new(), reading };
        let (kind, heads) = compiler.heads(&syntax.head)?;
        let mut body: Vec<_> = syntax.body.iter().map(|part| compiler.part(part)).flatten_ok().try_collect()?;
        for step in &mut body {
            step.needs.retain(|variable| variable.index() < globals);
        }
        compiler.bind(&scope.steps, &mut body)?;
        let variables = compiler.variables.into_iter().sorted().dedup().collect();
        Ok(Rule { span, syntax, kind, heads, body, globals, variables })
    }

    fn heads(&mut self, head: &'p tree::Head) -> Result<(HeadKind, Vec<Head>)> {
        let single = |literal| vec![Head { literal, condition: Vec::new() }];
        let mut heads = Vec::new();
        for element in head.elements() {
            let (_, literal, condition) = self.element(element, false)?;
            heads.extend(literal.map(|literal| Head { literal, condition }));
        }
        Ok(match head {
            tree::Head::Literal(literal) => (HeadKind::Normal, single(self.literal(literal)?)),
            tree::Head::External(atom, _) => (HeadKind::External, single(step(atom.span, 0, self.atom(atom)?))),
            tree::Head::Show(term) => {
                let pattern = Pattern { predicate: Predicate::shown()?, arguments: vec![self.term(term)?] };
                (HeadKind::Normal, single(step(term.span, 0, Test::Atom(vec![pattern]))))
            }
            tree::Head::Disjunction(_) => (HeadKind::Disjunction, heads),
            tree::Head::Aggregate(aggregate) => {
                for term in aggregate.guard_terms() {
                    self.term(term)?;
                }
                (HeadKind::Choice, heads)
            }
            tree::Head::Empty | tree::Head::Theory(_) | tree::Head::Optimise(_) | tree::Head::Steer(_) => {
                (HeadKind::Normal, Vec::new())
            }
        })
    }

    fn part(&mut self, part: &'p BodyPart) -> Result<Vec<Step>> {
        Ok(match part {
            BodyPart::Literal(literal) => self.literals([literal])?,
            BodyPart::Conditional(element) => {
                let (_, literal, condition) = self.element(element, false)?;
                Vec::from_iter(literal.map(|it| step(element.span, 0, Test::Conditional(it.into(), condition))))
            }
            BodyPart::Aggregate(aggregate) => {
                vec![step(aggregate.span, aggregate.negations, Test::Aggregate(self.aggregate(aggregate)?))]
            }
            BodyPart::Theory(text) => vec![step(text.span, 0, Test::Theory)],
        })
    }

    /// The tuple, the literal that is concluded, and the condition. A literal that `is_counted` belongs to the last.
    fn element(
        &mut self,
        element: &'p tree::Element,
        is_counted: bool,
    ) -> Result<(Vec<Term>, Option<Step>, Vec<Step>)> {
        self.element = Some(self.elements);
        self.elements += 1;
        let scopes = self.analysis.element_scopes(self.scope, element, is_counted);
        let (counted, concluded): (Vec<_>, Vec<_>) = element.literal.iter().partition(|_| is_counted);
        let tuple = self.terms(&element.terms)?;
        let mut condition = self.literals(counted.into_iter().chain(element.conditions()))?;
        let mut conclusion: Vec<_> = concluded.into_iter().map(|literal| self.literal(literal)).try_collect()?;
        self.bind(&scopes.condition.steps[self.scope.steps.len()..], &mut condition)?;
        // A dl-atom that is concluded retrieves by itself, but a range belongs to the condition.
        let ranges = scopes.conclusion.steps[scopes.condition.steps.len()..].iter();
        self.bind(&ranges.filter(|it| !matches!(it.by, Binder::Dl(_))).cloned().collect_vec(), &mut condition)?;
        self.element = None;
        Ok((tuple, conclusion.pop(), condition))
    }

    /// Lets dl-atoms and bounds bind as they do in solving. A search from the head meets terms that they would never
    /// give, so the ranges become checks.
    fn bind(&mut self, plan: &[safety::Step<'p>], steps: &mut Vec<Step>) -> Result<()> {
        let mut checks = Vec::new();
        for planned in plan {
            let binds = planned.binds.iter().map(|name| self.number(name)).collect_vec();
            match &planned.by {
                Binder::Atom(_) | Binder::Equation { .. } | Binder::Assignment { .. } => {}
                Binder::Bounds { variable, values } => {
                    checks.push(step(variable.span, 0, Test::Bounded(binds[0], values.clone())))
                }
                Binder::Range { term, cause, range } => {
                    checks.push(step(cause.span, 0, Test::InRange(self.term(term)?, range.clone())));
                }
                Binder::Dl(literal) => {
                    let is_it = |it: &&mut Step| it.span == literal.span && it.negations == 0;
                    let Some(Step { test: Test::Dl(question, alternatives), needs, binds: own, .. }) =
                        steps.iter_mut().find(is_it)
                    else {
                        continue;
                    };
                    needs.retain(|variable| !binds.contains(variable));
                    let binding = &self.analysis.binding;
                    for (term, &sort) in alternatives[0].iter().zip(sorts(binding.query(*question))) {
                        let is_retrieved = term.variables().iter().any(|variable| binds.contains(variable));
                        if sort == Sort::Individual && is_retrieved && !term.has_anonymous() {
                            let range =
                                Range { sort, bases: vec![binding.list(question.list).base], feeders: vec![*question] };
                            checks.push(step(literal.span, 0, Test::InRange(term.clone(), range)));
                        }
                    }
                    *own = binds;
                }
            }
        }
        steps.splice(..0, checks);
        Ok(())
    }

    /// The literals of a conjunction. A chain of comparisons becomes its links, each of which may bind.
    fn literals(&mut self, literals: impl IntoIterator<Item = &'p tree::Literal>) -> Result<Vec<Step>> {
        let mut steps = Vec::new();
        for literal in literals {
            if literal.links().next().is_none() {
                steps.push(self.literal(literal)?);
            }
            for (left, relation, right) in literal.links() {
                let sides = self.sides(&[left, right])?;
                steps.push(step(literal.span, 0, Test::Comparison(sides, vec![relation])));
            }
        }
        Ok(steps)
    }

    fn literal(&mut self, tree::Literal { span, negations, kind }: &'p tree::Literal) -> Result<Step> {
        let test = match kind {
            LiteralKind::Boolean(truth) => Test::Boolean(*truth),
            LiteralKind::Atom(atom) => self.atom(atom)?,
            LiteralKind::Dl(atom) => {
                let alternatives = atom.arguments.iter().map(|terms| self.terms(terms)).try_collect()?;
                Test::Dl(self.analysis.binding.question(atom), alternatives)
            }
            LiteralKind::Comparison(terms, relations) => {
                let (negations, relations) = match (negations, &relations[..]) {
                    (1, [only]) => (0, vec![only.complement()]),
                    _ => (negations % 2, relations.clone()),
                };
                return Ok(step(
                    *span,
                    negations,
                    Test::Comparison(self.sides(&terms.iter().collect_vec())?, relations),
                ));
            }
            LiteralKind::External(_) => return Err(Diagnostic::new("unknown external atom").into()),
        };
        Ok(step(*span, *negations, test))
    }

    fn aggregate(&mut self, aggregate: &'p tree::Aggregate) -> Result<Aggregate> {
        let guards =
            aggregate.guards.iter().map(|it| self.term(&it.term).map(|term| (it.relation, term))).try_collect()?;
        let mut elements = Vec::new();
        for element in &aggregate.elements {
            let (terms, _, steps) = self.element(element, true)?;
            elements.push(Element { terms, steps, counted: element.literal.as_ref().map(|literal| literal.span) });
        }
        let is_exact = self.reading.flow.has_valued_weights(aggregate, self.reading.variables);
        Ok(Aggregate {
            function: Folding { kind: aggregate.function.unwrap_or(Function::Count), is_exact },
            guards,
            elements,
        })
    }

    fn atom(&mut self, atom: &'p tree::Atom) -> Result<Test> {
        patterns(atom, self.reading, &mut |variable| self.variable(variable)).map(Test::Atom)
    }

    fn sides(&mut self, terms: &[&'p tree::Term]) -> Result<Vec<Term>> {
        let reading = Reading { is_beside_value: terms.iter().any(|term| self.reading.is_value(term)), ..self.reading };
        terms.iter().map(|term| Term::new(term, reading, &mut |variable| self.variable(variable))).collect()
    }

    fn terms(&mut self, terms: &'p [tree::Term]) -> Result<Vec<Term>> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn term(&mut self, term: &'p tree::Term) -> Result<Term> {
        Term::new(term, self.reading, &mut |variable| self.variable(variable))
    }

    fn variable(&mut self, variable: &'p tree::Term) -> VariableId {
        let id = self.number(variable.as_variable().unwrap_or_default());
        self.variables.push((variable.span, id));
        id
    }

    fn number(&mut self, name: &'p str) -> VariableId {
        let global = self.names.get_index_of(&(name, None));
        VariableId::new(global.unwrap_or_else(|| self.names.insert_full((name, self.element)).0))
    }
}

pub(super) fn patterns<'t>(
    atom: &'t tree::Atom,
    reading: Reading<'_>,
    variable: &mut dyn FnMut(&'t tree::Term) -> VariableId,
) -> Result<Vec<Pattern>> {
    let pattern = |terms: &'t Vec<tree::Term>| {
        let arguments = terms.iter().map(|term| Term::new(term, reading, variable)).try_collect()?;
        Ok(Pattern { predicate: Predicate::named(&atom.name, atom.negated, terms.len())?, arguments })
    };
    atom.arguments.iter().map(pattern).collect()
}

fn step(span: Span, negations: u8, test: Test) -> Step {
    fn variables<'t>(terms: impl IntoIterator<Item = &'t Term>) -> Vec<VariableId> {
        terms.into_iter().flat_map(Term::variables).unique().collect()
    }
    let mut step = Step { span, negations, test, needs: Vec::new(), binds: Vec::new() };
    let nested = step.inner().into_iter().flat_map(|inner| inner.needs.iter().chain(&inner.binds)).copied().collect();
    let (needs, binds): (Vec<_>, _) = match &step.test {
        Test::Atom(patterns) => (Vec::new(), variables(patterns.iter().flat_map(|pattern| &pattern.arguments))),
        Test::Dl(_, alternatives) => (variables(alternatives.iter().flatten()), Vec::new()),
        Test::Comparison(terms, relations) if relations[..] == [Relation::Equal] => (Vec::new(), variables(terms)),
        Test::Comparison(terms, _) => (variables(terms), Vec::new()),
        Test::Aggregate(Aggregate { guards, elements, .. }) => {
            let guards = |assigns| guards.iter().filter(move |guard| (guard.0 == Relation::Equal) == assigns);
            let terms = elements.iter().flat_map(|element| &element.terms).chain(guards(false).map(|guard| &guard.1));
            ([nested, variables(terms)].concat(), variables(guards(true).map(|guard| &guard.1)))
        }
        Test::InRange(term, _) => (Vec::new(), variables([term])),
        Test::Bounded(variable, _) => (Vec::new(), vec![*variable]),
        Test::Conditional(..) | Test::Boolean(_) | Test::Theory => (nested, Vec::new()),
    };
    (step.needs, step.binds) = if negations == 0 { (needs, binds) } else { ([needs, binds].concat(), Vec::new()) };
    step
}
