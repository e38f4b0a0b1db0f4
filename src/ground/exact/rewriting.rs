//! Rewrites a rule without dl-atoms, so that each computation and comparison of values is a call.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{CALL, Operation, Plan, Site, Sites, VARIABLE_PREFIX};
use crate::analysis::Analysis;
use crate::analysis::flow::{Contents, Flow, Variables, valued};
use crate::analysis::safety::{Binder, Scope, Step, variables};
use crate::program::source::{Sources, Span};
use crate::program::tree::{
    Atom, BinaryOperator, BodyPart, Element, Head, Literal, LiteralKind, Relation, Rule, Steering, Term, TermKind,
};
use crate::values::{self, Expression};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_clingo::{Shape, Symbol};

/// The rule of the program that a rule for clingo comes from.
#[derive(Clone, Copy)]
pub(crate) struct Origin<'a> {
    pub rule: &'a Rule,
    /// The rule for clingo only finds what the origin may ask, so it lacks some of its literals.
    pub is_helper: bool,
}

pub(crate) struct Rewriting<'a, 'o> {
    pub(super) analysis: &'a Analysis<'o>,
    sources: &'a Sources,
    pub(super) plan: &'a Plan,
    pub(super) out: &'a mut Sites,
    pub(super) origin: Origin<'a>,
    pub(super) variables: Variables,
    /// The literals that the terms just rewritten need beside them.
    additions: Vec<Literal>,
    /// The variables that the present literal binds from inside a computation, as `p(X+1)` does.
    unknowns: Vec<String>,
    fresh_variables: usize,
}

impl<'a, 'o> Rewriting<'a, 'o> {
    pub fn new(
        sources: &'a Sources,
        analysis: &'a Analysis<'o>,
        plan: &'a Plan,
        out: &'a mut Sites,
        origin: Origin<'a>,
    ) -> Self {
        let mut variables = analysis.flow.variables(origin.rule, &analysis.binding);
        // As `safety::assignment` renames them.
        let locals = variables.iter().map(|(name, &contents)| (format!("{name}'local'").into(), contents));
        variables.extend(locals.collect_vec());
        Self {
            analysis,
            sources,
            plan,
            out,
            origin,
            variables,
            additions: Vec::new(),
            unknowns: Vec::new(),
            fresh_variables: 0,
        }
    }

    /// The rules that stand for one. `weighs_values`: some weight in the program's objective may be a value.
    pub fn rules(mut self, rule: &Rule, weighs_values: bool) -> Result<Vec<Rule>> {
        let sources = match &rule.head {
            Head::Optimise(objective) if weighs_values => self.cost_rules(objective, &rule.body),
            _ => vec![rule.clone()],
        };
        let mut rules = Vec::new();
        for source in &sources {
            let rewritten = self.rule(source)?;
            for check in self.checks(&rewritten) {
                match check {
                    Ok(check) => rules.push(check),
                    Err(site) => _ = self.out.unchecked.insert(site),
                }
            }
            rules.push(rewritten);
        }
        Ok(rules)
    }

    pub(super) fn flow(&self) -> &'a Flow {
        &self.analysis.flow
    }

    pub(super) fn is_value(&self, term: &Term) -> bool {
        self.flow().of_term(term, &self.variables).is_value
    }

    fn rule(&mut self, rule: &Rule) -> Result<Rule> {
        let scope = Scope::of_valued_body(rule, &self.analysis.binding.constants, valued(&self.variables), &[]);
        let globals = variables(rule.global_terms());
        let plain = self.conjunction(&rule.plain_literals().collect_vec(), &scope.steps, 0)?;
        let mut body = plain.into_iter().map(BodyPart::from).collect_vec();
        for part in &rule.body {
            match part {
                BodyPart::Literal(_) => {}
                BodyPart::Conditional(element) => {
                    body.push(BodyPart::Conditional(self.element(element, &scope, false)?))
                }
                BodyPart::Aggregate(aggregate) => body.extend(self.body_aggregate(aggregate, &scope, &globals)?),
                BodyPart::Theory(_) => body.push(part.clone()),
            }
        }
        let head = self.head(&rule.head, &scope, &globals)?;
        Ok(Rule { head, body })
    }

    fn head(&mut self, head: &Head, scope: &Scope<'_>, globals: &[&str]) -> Result<Head> {
        use crate::program::tree::Objective::{Maximize, Minimize, Weak};
        let mut elements =
            |elements: &[Element]| elements.iter().map(|it| self.element(it, scope, false)).try_collect();
        Ok(match head {
            Head::Empty | Head::Theory(_) => head.clone(),
            Head::Disjunction(all) => Head::Disjunction(elements(all)?),
            Head::Optimise(Minimize(all)) => Head::Optimise(Minimize(elements(all)?)),
            Head::Optimise(Maximize(all)) => Head::Optimise(Maximize(elements(all)?)),
            Head::Optimise(Weak(tuple)) => Head::Optimise(Weak(self.terms(tuple)?)),
            Head::Literal(literal) => Head::Literal(self.literal(literal)?),
            Head::Aggregate(aggregate) => Head::Aggregate(self.guarded(aggregate, scope, globals, false)?),
            Head::External(atom, value) => {
                Head::External(self.atom(atom)?, value.as_ref().map(|it| self.term(it)).transpose()?)
            }
            Head::Show(term) => Head::Show(self.term(term)?),
            Head::Steer(Steering::Edge(term)) => Head::Steer(Steering::Edge(self.term(term)?)),
            Head::Steer(Steering::Project(atom)) => Head::Steer(Steering::Project(self.atom(atom)?)),
            Head::Steer(Steering::Heuristic(atom, tuple)) => {
                let mut rewritten: Vec<_> = tuple[..tuple.len() - 1].iter().map(|it| self.integer(it)).try_collect()?;
                rewritten.push(self.term(&tuple[tuple.len() - 1])?);
                Head::Steer(Steering::Heuristic(self.atom(atom)?, rewritten))
            }
        })
    }

    /// In an aggregate of the body, the literal before the colon `is_counted`, and binds as the condition does.
    pub(super) fn element(&mut self, element: &Element, body: &Scope<'_>, is_counted: bool) -> Result<Element> {
        let counted = element.literal.as_ref().filter(|literal| is_counted && literal.atom().is_some());
        let literals = counted.into_iter().chain(element.conditions()).collect_vec();
        let scope = body.of_condition(&literals, &self.analysis.binding.constants, &[]);
        let mut condition = self.conjunction(&literals, &scope.steps, body.steps.len())?;
        let literal = match counted {
            Some(_) => Some(condition.remove(0)),
            None => element.literal.as_ref().map(|literal| self.literal(literal)).transpose()?,
        };
        let condition = Some(condition).filter(|condition| !condition.is_empty() || element.condition.is_some());
        Ok(Element { span: element.span, terms: self.terms(&element.terms)?, literal, condition })
    }

    /// The steps from `start` on are those of these literals.
    fn conjunction(&mut self, literals: &[&Literal], steps: &[Step<'_>], start: usize) -> Result<Vec<Literal>> {
        let mut bound: FxHashSet<&str> = steps[..start].iter().flat_map(|step| step.binds.iter().copied()).collect();
        for step in &steps[start..] {
            if let Binder::Atom(literal) = step.by {
                bound.extend(literal.terms().flat_map(plain_variables).filter(|name| step.binds.contains(name)));
            }
        }
        // Each variable that only a pattern binds, with the first term of that pattern's literal or side.
        let mut patterns: Vec<(&Term, &str)> = Vec::new();
        for step in &steps[start..] {
            let pattern = match step.by {
                Binder::Atom(literal) => literal.terms().next(),
                Binder::Equation { pattern, .. } => Some(pattern),
                _ => None,
            };
            let new = step.binds.iter().filter(|name| bound.insert(name));
            patterns.extend(new.filter_map(|&name| Some((pattern?, name))));
        }
        let first_site = self.out.sites.len();
        let mut rewritten = Vec::new();
        for literal in literals {
            let own = patterns.iter().filter(|(pattern, _)| literal.terms().any(|term| std::ptr::eq(term, *pattern)));
            self.unknowns = own.map(|(_, name)| (*name).to_owned()).collect();
            rewritten.extend(self.conjunct(literal)?);
            rewritten.append(&mut self.additions);
        }
        self.unknowns.clear();
        // Clingo takes no bounds from a call.
        let bounds = steps[start..].iter().filter(|step| matches!(step.by, Binder::Bounds { .. }));
        if self.out.sites.len() > first_site {
            rewritten.extend(bounds.filter_map(|step| step.part()?.literal().cloned()));
        }
        Ok(rewritten)
    }

    /// A chain is cut into its links if an equation in it may bind.
    pub(super) fn conjunct(&mut self, literal: &Literal) -> Result<Vec<Literal>> {
        let binds = literal.links().any(|(_, relation, _)| relation == Relation::Equal);
        if !(binds && self.orders_values(literal)) {
            return Ok(vec![self.literal(literal)?]);
        }
        let link = |(left, relation, right): (&Term, _, &Term)| {
            comparison(literal.span, left.clone(), relation, right.clone())
        };
        literal.links().map(|it| self.literal(&link(it))).collect()
    }

    fn orders_values(&self, literal: &Literal) -> bool {
        let LiteralKind::Comparison(terms, relations) = &literal.kind else { return false };
        relations.iter().copied().any(is_order) && terms.iter().any(|term| self.is_value(term))
    }

    fn literal(&mut self, literal: &Literal) -> Result<Literal> {
        if let LiteralKind::Comparison(terms, relations) = &literal.kind
            && self.orders_values(literal)
        {
            let mut operands = Vec::new();
            let sides = terms.iter().map(|term| self.expression(term, &mut operands)).try_collect()?;
            let operands = self.terms(operands)?;
            let call = self.call(literal.span, Operation::Test(sides, relations.clone()), operands);
            let holds = Term::number(literal.span, (literal.negations != 1).into());
            return Ok(Literal::equation(literal.span, call, holds));
        }
        let mut rewritten = literal.clone();
        let is_valued_equation = literal.atom().is_none() && literal.terms().any(|term| self.is_value(term));
        for term in rewritten.terms_mut() {
            // Beside a value, nothing wraps.
            *term = if is_valued_equation && values::is_computation(term) {
                self.computed(term)?
            } else {
                self.term(term)?
            };
        }
        Ok(rewritten)
    }

    fn atom(&mut self, atom: &Atom) -> Result<Atom> {
        let arguments = atom.arguments.iter().map(|terms| self.terms(terms)).try_collect()?;
        Ok(Atom { arguments, ..atom.clone() })
    }

    fn terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Result<Vec<Term>> {
        terms.into_iter().map(|term| self.term(term)).collect()
    }

    pub(super) fn term(&mut self, term: &Term) -> Result<Term> {
        match &term.kind {
            TermKind::Numeral(text) => {
                Ok(as_term(values::to_symbol(&values::numeral(text).map_err(Diagnostic::new)?)?, term.span))
            }
            _ if !self.flow().needs_work(term, &self.variables) => Ok(term.clone()),
            _ if values::is_computation(term) && self.is_value(term) => self.computed(term),
            TermKind::Binary(operation) if operation.operator == BinaryOperator::Interval => {
                let [low, high] = &operation.operands;
                Ok(Term::binary(term.span, BinaryOperator::Interval, [self.integer(low)?, self.integer(high)?]))
            }
            _ => {
                let mut rewritten = term.clone();
                for part in rewritten.parts_mut() {
                    *part = self.term(part)?;
                }
                Ok(rewritten)
            }
        }
    }

    fn integer(&mut self, term: &Term) -> Result<Term> {
        let rewritten = self.term(term)?;
        Ok(if self.is_value(term) { self.call(term.span, Operation::Integer, vec![rewritten]) } else { rewritten })
    }

    fn computed(&mut self, term: &Term) -> Result<Term> {
        let mut operands = Vec::new();
        let expression = self.expression(term, &mut operands)?;
        let is_unknown = |term: &&Term| self.unknowns.iter().any(|name| term.as_variable() == Some(name));
        let unknown = operands
            .iter()
            .position(is_unknown)
            .filter(|&at| expression.is_linear_in(at) && term.variables().len() == 1);
        let mut arguments = self.terms(operands)?;
        let Some(unknown) = unknown else { return Ok(self.call(term.span, Operation::Compute(expression), arguments)) };
        let variable = std::mem::replace(&mut arguments[unknown], Term::number(term.span, 0));
        let result = self.fresh_variable(term.span);
        arguments.insert(0, result.clone());
        let solution = self.call(term.span, Operation::Solve(expression, unknown), arguments);
        self.additions.push(Literal::equation(term.span, variable, solution));
        Ok(result)
    }

    /// Rewrites `value = pattern` for a pattern that the value may have to bind.
    pub(super) fn assignment(&mut self, value: &Term, pattern: &Term, binds: &[&str]) -> Result<Vec<Literal>> {
        self.unknowns = binds.iter().map(|&name| name.to_owned()).collect();
        let equation = self.literal(&Literal::equation(pattern.span, value.clone(), pattern.clone()))?;
        self.unknowns.clear();
        Ok(self.additions.drain(..).chain([equation]).collect())
    }

    fn expression<'t>(&self, term: &'t Term, operands: &mut Vec<&'t Term>) -> Result<Expression> {
        let expression = Expression::new(term, &self.flow().functions, operands);
        Ok(expression.map_err(|error| error.at(self.sources.place(term.span)))?)
    }

    pub(super) fn call(&mut self, span: Span, operation: Operation, arguments: Vec<Term>) -> Term {
        let Analysis { layers, binding, .. } = self.analysis;
        let may_go_on =
            matches!(operation, Operation::Compute(_)) && layers.depends_on_itself(binding, self.origin.rule);
        self.out.sites.push(Site { span, operation, may_go_on });
        let number = Term::number(span, self.out.sites.len() as i32 - 1);
        Term::call(span, CALL, vec![[number].into_iter().chain(arguments).collect()])
    }

    /// It may hold a value.
    pub(super) fn fresh_variable(&mut self, span: Span) -> Term {
        self.fresh_variables += 1;
        let name = format!("{VARIABLE_PREFIX}{}", self.fresh_variables);
        self.variables.insert(name.as_str().into(), Contents::VALUE);
        Term::variable(span, &name)
    }
}

pub(super) fn is_order(relation: Relation) -> bool {
    !matches!(relation, Relation::Equal | Relation::NotEqual)
}

pub(super) fn comparison(span: Span, left: Term, relation: Relation, right: Term) -> Literal {
    Literal { span, negations: 0, kind: LiteralKind::Comparison(vec![left, right], vec![relation]) }
}

pub(super) fn tuple(span: Span, terms: Vec<Term>) -> Term {
    Term { span, kind: TermKind::Tuple(terms) }
}

/// Those that stand in no computation or call.
pub(super) fn plain_variables(term: &Term) -> Vec<&str> {
    match &term.kind {
        TermKind::Variable(name) => vec![name],
        TermKind::Call { .. } => Vec::new(),
        _ if values::is_computation(term) => Vec::new(),
        _ => term.parts().flat_map(plain_variables).collect(),
    }
}

/// Of a number.
fn as_term(symbol: Symbol, span: Span) -> Term {
    match symbol.shape() {
        Shape::Function { name, arguments, .. } => {
            Term::function(span, name, vec![arguments.iter().map(|&part| as_term(part, span)).collect()])
        }
        Shape::String(content) => Term { span, kind: TermKind::String(content.into()) },
        _ => Term::number(span, symbol.as_number().unwrap_or_default()),
    }
}
