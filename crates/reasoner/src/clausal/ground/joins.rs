//! DL-safe rules: a new fact is joined with those before it.

use smallvec::SmallVec;

use super::{Element, Fact, Ground};
use crate::circuit::Literals;
use crate::clausal::links::Link;
use crate::clausal::patterns::{Pattern, RulePattern, Term};
use crate::clausal::{Cause, Reason};
use crate::sat::Literal;
use owlingo_base::error::Result;

/// A partial match.
struct Join<'a> {
    rule: &'a RulePattern,
    binding: Vec<Option<Element>>,
    /// By premise, the fact that it has matched.
    matched: Vec<Option<Literal>>,
}

/// A free variable, and where its candidates are: around an element, or anywhere.
struct Step {
    variable: usize,
    around: Option<(Element, Link)>,
}

impl Ground {
    /// Grounds the matches in which a premise is the given fact about `elements`.
    pub(super) fn match_rule(
        &mut self,
        rule: &RulePattern,
        premise: usize,
        elements: &[Element],
        fact: Literal,
    ) -> Result<()> {
        let mut join = Join { rule, binding: vec![None; rule.variables], matched: vec![None; rule.premises.len()] };
        for (term, &element) in rule.premises[premise].terms().zip(elements) {
            match self.resolve(term, &join) {
                Ok(bound) if bound == element => {}
                Err(variable) if self.can_bind(element) => join.binding[variable] = Some(element),
                Ok(_) | Err(_) => return Ok(()),
            }
        }
        join.matched[premise] = Some(fact);
        self.extend(&mut join)
    }

    pub(super) fn apply_rules_without_premises(&mut self) -> Result<()> {
        let index = self.index.clone();
        let mut rules = index.rules.iter().filter(|rule| rule.premises.is_empty());
        rules.try_for_each(|rule| {
            self.complete(&mut Join { rule, binding: vec![None; rule.variables], matched: Vec::new() })
        })
    }

    pub(super) fn can_bind(&self, element: Element) -> bool {
        self.store[element].is_named || self.store.value(element).is_some()
    }

    /// The element of a term, or its variable if that is free.
    fn resolve(&mut self, term: &Term, join: &Join<'_>) -> Result<Element, usize> {
        match *term {
            Term::Variable(variable) => join.binding[variable].ok_or(variable),
            Term::Individual(individual) => Ok(self.element(individual)),
            Term::Value(ref value) => Ok(self.store.intern(value)),
        }
    }

    /// The fact that a pattern stands for, or the step that binds more of it.
    fn instantiate(&mut self, pattern: &Pattern, join: &Join<'_>) -> Result<Fact, Step> {
        match *pattern {
            Pattern::Label(atom, ref member) => match self.resolve(member, join) {
                Ok(element) => Ok(Fact::Label(element, atom)),
                Err(variable) => Err(Step { variable, around: None }),
            },
            Pattern::Edge(link, ref from, ref to) => match (self.resolve(from, join), self.resolve(to, join)) {
                (Ok(from), Ok(to)) => Ok(Fact::edge(&self.index.links, link, from, to)),
                (Ok(from), Err(variable)) => Err(Step { variable, around: Some((from, link)) }),
                (Err(variable), Ok(to)) => Err(Step { variable, around: Some((to, self.index.links.inverse(link))) }),
                (Err(variable), Err(_)) => Err(Step { variable, around: None }),
            },
            Pattern::Same(..) => unreachable!("an equality is no fact"),
        }
    }

    fn extend(&mut self, join: &mut Join<'_>) -> Result<()> {
        self.cancel.poll()?;
        let mut steps = SmallVec::<[Step; 4]>::new();
        for (premise, pattern) in join.rule.premises.iter().enumerate() {
            if join.matched[premise].is_none() {
                match self.instantiate(pattern, join) {
                    Ok(fact) => return self.check(join, premise, fact),
                    Err(step) => steps.push(step),
                }
            }
        }
        let size = |step: &Step| step.around.map_or(usize::MAX, |(own, link)| self.store.neighbours(own, link).len());
        let Some(Step { variable, around }) = steps.into_iter().min_by_key(size) else { return self.complete(join) };
        let candidates: Vec<Element> = match around {
            Some((own, link)) => self.store.neighbours(own, link).iter().map(|&(neighbour, _)| neighbour).collect(),
            None => self.store.elements().filter(|&element| self.store[element].is_named).collect(),
        };
        for candidate in candidates {
            if self.can_bind(candidate) {
                join.binding[variable] = Some(candidate);
                self.extend(join)?;
            }
        }
        join.binding[variable] = None;
        Ok(())
    }

    fn check(&mut self, join: &mut Join<'_>, premise: usize, fact: Fact) -> Result<()> {
        if let Some(literal) = self.store.find_processed(fact) {
            join.matched[premise] = Some(literal);
            self.extend(join)?;
            join.matched[premise] = None;
        }
        Ok(())
    }

    /// Concludes for each way in which the built-ins hold.
    fn complete(&mut self, join: &mut Join<'_>) -> Result<()> {
        if join.rule.conditions.is_empty() {
            self.conclude_match(join);
            return Ok(());
        }
        let matched = join.binding.clone();
        let given = matched.iter().map(|element| self.store.value((*element)?).cloned()).collect();
        for values in self.calculator.solutions(&join.rule.conditions, given)? {
            for term in join.rule.conclusions.iter().flat_map(Pattern::terms) {
                if let Term::Variable(variable) = *term
                    && let Some(value) = &values[variable]
                {
                    join.binding[variable] = Some(self.store.intern(value));
                }
            }
            self.conclude_match(join);
        }
        join.binding = matched;
        Ok(())
    }

    fn conclude_match(&mut self, join: &Join<'_>) {
        let body: Literals = join.matched.iter().flatten().copied().collect();
        let (mut facts, mut merges) = (Vec::new(), Vec::new());
        for conclusion in &join.rule.conclusions {
            if let Pattern::Same(one, other) = conclusion {
                merges.push([one, other].map(|term| self.resolve(term, join).expect("the premises bind it")));
            } else {
                facts.push(self.instantiate(conclusion, join).ok().expect("the premises bind it"));
            }
        }
        let cause = Cause { reason: Reason::Equality, clause: Some(join.rule.clause) };
        self.conclude_or_merge(&body, &facts, &merges, cause);
    }
}
