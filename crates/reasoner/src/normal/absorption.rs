//! From inclusions between expressions to clauses with as much in the body as possible.
//!
//! An inclusion says that a conjunction is empty. Its definite conjuncts form the body, and the
//! complements of the others the head. A head of several disjuncts is guarded by what can be detected of
//! their complements (Steigmiller, Glimm and Liebig 2014, partial absorption).

use std::sync::Arc;

use itertools::Itertools;
use smallvec::smallvec;

use super::clause::{Atom, Atoms, Clause};
use super::expression::{Compound, Expression, Operands, complement};
use super::statements::Builder;
use owlingo_base::error::Result;
use owlingo_ontology::axiom::Role;
use owlingo_ontology::datatype::DataRange;

/// Up to this many classes are made disjoint pair by pair.
const PAIRWISE: usize = 6;

impl Builder<'_> {
    /// An atom that holds wherever the expression does.
    pub fn above(&mut self, expression: Expression) -> Result<Atom> {
        let expression = self.definitions.meaning(expression);
        if let Some(atom) = expression.atom().or_else(|| self.names_above.get(&expression).copied()) {
            return Ok(atom);
        }
        let atom = self.fresh();
        self.names_above.insert(expression, atom);
        self.bridge(expression);
        self.include(expression, atom.into())?;
        Ok(atom)
    }

    /// An atom that implies the expression.
    pub fn below(&mut self, expression: Expression) -> Result<Atom> {
        let expression = self.definitions.meaning(expression);
        if let Some(atom) = expression.atom().or_else(|| self.names_below.get(&expression).copied()) {
            return Ok(atom);
        }
        let atom = self.fresh();
        self.names_below.insert(expression, atom);
        self.bridge(expression);
        self.include(atom.into(), expression)?;
        Ok(atom)
    }

    /// What is told to be in an expression need not wait until it is found to be.
    fn bridge(&mut self, expression: Expression) {
        if let Some((&below, &above)) = self.names_below.get(&expression).zip(self.names_above.get(&expression)) {
            self.implies(smallvec![below], smallvec![above]);
        }
    }

    pub fn include(&mut self, sub: Expression, sup: Expression) -> Result<()> {
        let (cases, mut claims) = (self.expressions.disjuncts(sub), self.expressions.conjuncts(sup));
        if claims.len() > 1 && sub.atom().is_none() && (cases.len() > 1 || !self.expressions.is_definite(sub)) {
            // Distributing would repeat a case distinction, or multiply the two sides.
            claims = Operands::from_slice(&[self.below(sup)?.into()]);
        }
        for (case, claim) in cases.into_iter().cartesian_product(claims) {
            self.cancel.poll()?;
            let mut conjuncts = self.expressions.conjuncts(case);
            conjuncts.extend(self.expressions.conjuncts(!claim));
            self.exclude(conjuncts)?;
        }
        Ok(())
    }

    /// Makes the expressions disjoint, by a tree of unions where there are many.
    pub fn separate(&mut self, expressions: &[Expression]) -> Result<()> {
        if expressions.len() <= PAIRWISE {
            return expressions.iter().array_combinations().try_for_each(|[&one, &other]| self.include(one, !other));
        }
        let mut unions = Vec::new();
        for group in expressions.chunks(PAIRWISE) {
            let names: Vec<Expression> =
                group.iter().map(|&member| self.above(member).map(Into::into)).try_collect()?;
            self.separate(&names)?;
            let union = self.expressions.or(names);
            unions.push(self.above(union)?.into());
        }
        self.separate(&unions)
    }

    pub fn implies(&mut self, mut body: Atoms, mut head: Atoms) {
        body.retain(|atom| *atom != Atom::TOP);
        head.retain(|atom| *atom != Atom::BOTTOM);
        for atoms in [&mut body, &mut head] {
            atoms.sort_unstable();
            atoms.dedup();
        }
        let is_trivial = body.contains(&Atom::BOTTOM)
            || head.iter().any(|atom| *atom == Atom::TOP || body.binary_search(atom).is_ok());
        if !is_trivial {
            self.clauses.push(Clause::Implies { body, head });
        }
    }

    /// Says that nothing is in all the conjuncts.
    fn exclude(&mut self, conjuncts: Operands) -> Result<()> {
        let (mut body, negated): (Operands, Operands) =
            conjuncts.into_iter().partition(|&conjunct| self.expressions.is_definite(conjunct));
        let mut head: Operands = negated.into_iter().map(|conjunct| !conjunct).collect();
        let counter = body.iter().position(|&conjunct| {
            matches!(
                self.expressions.compound(conjunct),
                Some(Compound::AtLeast(2.., ..) | Compound::DataAtLeast(2.., ..))
            )
        });
        if head.len() > 1 {
            let guards: Operands = head.iter().map(|&disjunct| self.guard(!disjunct)).collect();
            body.extend(guards.into_iter().filter(|&guard| guard != Expression::TOP));
        }
        if let Some(position) = counter {
            let counted = body.remove(position);
            let (rest, otherwise) = (self.expressions.and(body), self.expressions.or(head));
            let (sub, unless) = (self.above(rest)?, self.below(otherwise)?);
            return self.limit(sub, unless, counted);
        }
        if head.is_empty()
            && let Some(position) = body.iter().position(|&conjunct| {
                self.expressions.counts(conjunct)
                    || matches!(self.expressions.compound(conjunct), Some(Compound::DataAtLeast(..)))
            })
        {
            head.push(!body.remove(position));
        }
        match (&body[..], &head[..]) {
            (_, &[claim]) if claim.atom().is_none() => {
                let condition = self.expressions.and(body);
                let sub = self.above(condition)?;
                self.require(sub, claim)
            }
            (&[detected], [] | [_]) if detected.atom().is_none() => {
                let sup = self.below(head.first().copied().unwrap_or(Expression::BOTTOM))?;
                self.detect(detected, sup)
            }
            _ => {
                let body = body.into_iter().map(|conjunct| self.above(conjunct)).try_collect()?;
                let head = head.into_iter().map(|disjunct| self.below(disjunct)).try_collect()?;
                self.implies(body, head);
                Ok(())
            }
        }
    }

    /// A definite expression that includes the given one.
    fn guard(&mut self, expression: Expression) -> Expression {
        if self.expressions.is_definite(expression) {
            return expression;
        }
        if let Some(&guard) = self.guards.get(&expression) {
            return guard;
        }
        let guard = match (self.expressions.compound(expression).cloned(), expression.is_negated()) {
            (Some(Compound::And(operands)), false) => {
                let guards: Operands = operands.into_iter().map(|operand| self.guard(operand)).collect();
                self.expressions.and(guards)
            }
            (Some(Compound::And(operands)), true) => {
                let guards: Operands = operands.into_iter().map(|operand| self.guard(!operand)).collect();
                self.expressions.or(guards)
            }
            (Some(Compound::AtLeast(_, role, filler)), false) => {
                let filler = self.guard(filler);
                self.expressions.at_least(1, role, filler)
            }
            _ => Expression::TOP,
        };
        self.guards.insert(expression, guard);
        guard
    }

    /// `detected ⊑ sup`, for a definite compound.
    fn detect(&mut self, detected: Expression, sup: Atom) -> Result<()> {
        match self.expressions.compound(detected).cloned().expect("a compound") {
            Compound::And(_) => self.include(detected, sup.into())?,
            Compound::OneOf(members) => members.iter().for_each(|&member| self.member(sup, member)),
            Compound::AtLeast(_, role, filler) => {
                let sub = self.above(filler)?;
                self.only(sub, role.inverse(), sup)?;
            }
            Compound::HasSelf(property) => {
                self.require_simple(property.into(), "a Self restriction")?;
                self.clauses.push(Clause::IfSelf { property, sup });
            }
            Compound::DataAtLeast(_, property, range) => self.clauses.push(Clause::IfData { property, range, sup }),
        }
        Ok(())
    }

    /// `sub ⊑ claim`, for a compound that is not a disjunction.
    fn require(&mut self, sub: Atom, claim: Expression) -> Result<()> {
        if sub == Atom::BOTTOM {
            return Ok(());
        }
        let clause = match (self.expressions.compound(claim).cloned().expect("a compound"), claim.is_negated()) {
            (Compound::And(_), _) | (Compound::OneOf(_) | Compound::HasSelf(_), true) => {
                return self.include(sub.into(), claim);
            }
            (Compound::AtLeast(1, role, filler), true) => {
                let sup = self.below(!filler)?;
                return self.only(sub, role, sup);
            }
            (Compound::DataAtLeast(1, property, range), true) => {
                Clause::DataOnly { sub, property, range: Arc::new(complement(&range)) }
            }
            (Compound::AtLeast(..) | Compound::DataAtLeast(..), true) => return self.limit(sub, Atom::BOTTOM, !claim),
            (Compound::OneOf(members), false) => Clause::OneOf { sub, members: (*members).into() },
            (Compound::HasSelf(property), false) => Clause::HasSelf { sub, property },
            (Compound::AtLeast(count, role, filler), false) => self.at_least(sub, count, role, filler)?,
            (Compound::DataAtLeast(count, property, range), false) => match &*range {
                DataRange::OneOf(values) if values.len() == 1 => {
                    Clause::DataHasValue { sub, property, value: values[0].clone() }
                }
                _ => Clause::DataAtLeast { sub, count, property, range },
            },
        };
        self.clauses.push(clause);
        Ok(())
    }

    fn at_least(&mut self, sub: Atom, count: u32, role: Role, filler: Expression) -> Result<Clause> {
        if count > 1 {
            self.require_simple(role, "a cardinality restriction")?;
        }
        Ok(match self.nominal(filler) {
            Some(target) if count == 1 => Clause::HasValue { sub, role, target },
            _ => Clause::AtLeast { sub, count, role, filler: self.below(filler)? },
        })
    }

    /// `sub ⊓ counted ⊑ unless`, where `counted` asks for two neighbours or more.
    fn limit(&mut self, sub: Atom, unless: Atom, counted: Expression) -> Result<()> {
        if sub == Atom::BOTTOM || unless == Atom::TOP {
            return Ok(());
        }
        let clause = match self.expressions.compound(counted).cloned() {
            Some(Compound::AtLeast(count, role, filler)) => {
                self.require_simple(role, "a cardinality restriction")?;
                let filler = self.counted_filler(sub, role, filler)?;
                Clause::AtMost { sub, unless, count: count - 1, role, filler }
            }
            Some(Compound::DataAtLeast(count, property, range)) => {
                Clause::DataAtMost { sub, unless, count: count - 1, property, range }
            }
            _ => unreachable!("only restrictions count"),
        };
        self.clauses.push(clause);
        Ok(())
    }

    /// An atom that the neighbours of a `sub` have if they are in `filler`. Only they distinguish cases.
    fn counted_filler(&mut self, sub: Atom, role: Role, filler: Expression) -> Result<Atom> {
        if self.expressions.is_definite(filler) {
            return self.above(filler);
        }
        let atom = self.fresh();
        let cases = self.expressions.or([atom.into(), !filler]);
        let sup = self.below(cases)?;
        self.only(sub, role, sup)?;
        Ok(atom)
    }
}
