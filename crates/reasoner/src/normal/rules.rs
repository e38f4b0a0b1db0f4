//! DL-safe rules and keys, as clauses over named individuals.

use super::clause::{Atom, Call, Clause, Conclusion, Condition, Premise, SafeRule, Term};
use super::expression::complement;
use super::statements::Builder;
use owlingo_base::error::Result;
use owlingo_ontology::axiom::{Argument, Key, Role, Rule, RuleAtom, VariableId};

impl Builder<'_> {
    pub fn key(&mut self, key: &Key) -> Result<()> {
        let variable = |index| VariableId::new(index);
        let owners = [0, 1].map(|index| Term::Variable(variable(index)));
        let class = self.concept(&key.class)?;
        let class = self.above(class)?;
        let mut premises = Vec::new();
        for owner in &owners {
            premises.push(Premise::Member(class, owner.clone()));
            for (index, &role) in key.roles.iter().enumerate() {
                premises.push(self.related(role, owner.clone(), Term::Variable(variable(2 + index)))?);
            }
            for (index, &property) in key.data_properties.iter().enumerate() {
                let value = Argument::Variable(variable(2 + key.roles.len() + index));
                premises.push(Premise::Value(self.data_property(property)?, owner.clone(), value));
            }
        }
        let [one, other] = owners;
        self.push_rule(SafeRule {
            variables: 2 + key.roles.len() + key.data_properties.len(),
            premises,
            conditions: Vec::new(),
            conclusions: vec![Conclusion::Same(one, other)],
            is_key: true,
        });
        Ok(())
    }

    pub fn rule(&mut self, rule: &Rule) -> Result<()> {
        if rule.head.is_empty() {
            return self.single_rule(rule, None);
        }
        rule.head.iter().try_for_each(|head| self.single_rule(rule, Some(head)))
    }

    fn single_rule(&mut self, rule: &Rule, head: Option<&RuleAtom>) -> Result<()> {
        // Equal variables become one. An inequality in the head is an equality in the body.
        let literals = || rule.body.iter().map(|atom| (atom, true)).chain(head.map(|atom| (atom, false)));
        let mut alias: Vec<VariableId> = (0..rule.variables.len()).map(VariableId::new).collect();
        for literal in literals() {
            if let (RuleAtom::Same(one, other), true) | (RuleAtom::Different(one, other), false) = literal
                && let (Term::Variable(one), Term::Variable(other)) = (one, other)
            {
                let (from, to) = (alias[one.index()], alias[other.index()]);
                alias.iter_mut().filter(|variable| **variable == from).for_each(|variable| *variable = to);
            }
        }
        let term = |term: &Term| match term {
            Term::Variable(variable) => Term::Variable(alias[variable.index()]),
            constant => constant.clone(),
        };
        let (mut premises, mut conditions, mut conclusions) = (Vec::new(), Vec::new(), Vec::new());
        for (atom, in_body) in literals() {
            self.note_rule_literals(atom);
            match (atom, in_body) {
                (RuleAtom::Member(concept, member), true) => {
                    let expression = self.concept(concept)?;
                    premises.push(Premise::Member(self.above(expression)?, term(member)));
                }
                (RuleAtom::Member(concept, member), false) => {
                    let expression = self.concept(concept)?;
                    conclusions.push(Conclusion::Member(self.below(expression)?, term(member)));
                }
                (RuleAtom::Related(role, from, to), true) => {
                    premises.push(self.related(*role, term(from), term(to))?)
                }
                (RuleAtom::Related(role, from, to), false) => {
                    conclusions.push(Conclusion::Edge(*role, term(from), term(to)));
                }
                (RuleAtom::Valued(property, owner, value), true) => {
                    premises.push(Premise::Value(self.data_property(*property)?, term(owner), value.clone()));
                }
                (RuleAtom::Valued(property, owner, value), false) => {
                    conclusions.push(Conclusion::Value(self.data_property(*property)?, term(owner), value.clone()));
                }
                (RuleAtom::Same(one, other), true) | (RuleAtom::Different(one, other), false) => {
                    premises.push(match (one, other) {
                        (Term::Constant(constant), member) | (member, Term::Constant(constant)) => {
                            let nominal = self.one_of(&[*constant]);
                            Premise::Member(self.above(nominal)?, term(member))
                        }
                        (variable, Term::Variable(_)) => Premise::Member(Atom::TOP, term(variable)),
                    });
                }
                (RuleAtom::Same(one, other), false) | (RuleAtom::Different(one, other), true) => {
                    conclusions.push(Conclusion::Same(term(one), term(other)));
                }
                (RuleAtom::InRange(range, value), _) => {
                    let range = if in_body { range.clone() } else { complement(range) };
                    conditions.push(Condition::InRange(range, value.clone()));
                }
                (RuleAtom::Compare(comparison, left, right), holds) => {
                    let (comparison, left, right) = (*comparison, left.clone(), right.clone());
                    conditions.push(Condition::Compare { comparison, left, right, holds });
                }
                (RuleAtom::BuiltIn(built_in, arguments), holds) => {
                    let (built_in, arguments) = (*built_in, arguments.clone());
                    let place = self.source.map(|source| self.vocabulary.place(source));
                    let call = Call { built_in, arguments, holds, is_recursive: false, place };
                    conditions.push(Condition::BuiltIn(Box::new(call)));
                }
            }
        }
        self.push_rule(SafeRule { variables: rule.variables.len(), premises, conditions, conclusions, is_key: false });
        Ok(())
    }

    fn push_rule(&mut self, mut rule: SafeRule) {
        rule.conclusions.retain(|conclusion| !matches!(conclusion, Conclusion::Member(Atom::BOTTOM, _)));
        let is_trivial = rule.premises.iter().any(|premise| matches!(premise, Premise::Member(Atom::BOTTOM, _)))
            || rule.conclusions.iter().any(|conclusion| matches!(conclusion, Conclusion::Member(Atom::TOP, _)));
        if !is_trivial {
            self.clauses.push(Clause::Rule(Box::new(rule)));
        }
    }

    fn related(&mut self, role: Role, from: Term, to: Term) -> Result<Premise> {
        Ok(if self.hierarchy.is_simple(role) {
            Premise::Edge(role, from, to)
        } else {
            Premise::Path(self.path(role)?, from, to)
        })
    }

    fn note_rule_literals(&mut self, atom: &RuleAtom) {
        if let RuleAtom::InRange(range, _) = atom {
            self.note_literals(range);
        }
        for argument in atom.values() {
            if let Argument::Constant(value) = argument {
                self.literals.push(value.clone());
            }
        }
    }
}
