//! An upper bound on what SWRL's built-ins compute under any choice of inputs.
//!
//! It forgets who has which value, so it holds whichever individuals turn out to be related or equal.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::normal::{Calculator, Clause, Conclusion, Condition, Feed, Premise, SafeRule, Test};
use super::question::{QueryId, Tuple};
use super::setting::Setting;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_ontology::axiom::Argument;
use owlingo_ontology::datatype::Value;

/// How many choices of values for the premises of rules are tried.
const MOST_MATCHES: usize = 200_000;

type Values = IndexSet<Value, FxBuildHasher>;

struct Closure {
    /// By data property.
    values: Vec<Values>,
    calculator: Calculator,
    matches: usize,
}

/// The values that rules may add to the answers of a query.
pub(super) fn computable(setting: &Setting, query: QueryId) -> Result<Vec<Value>> {
    let module = setting.module(&[query]);
    let clauses = module.clauses(&setting.theory).collect_vec();
    let is_built_in = |condition: &Condition| matches!(condition, Condition::BuiltIn(_));
    let computes = clauses.iter().any(|it| matches!(it, Clause::Rule(rule) if rule.conditions.iter().any(is_built_in)));
    let (Test::Value(asked), true) = (setting.test(query), computes) else { return Ok(Vec::new()) };
    let mut closure = Closure { values: given(setting), calculator: Calculator::default(), matches: 0 };
    let mentioned = closure.values[asked.index()].len();
    loop {
        let before = closure.size();
        for &clause in &clauses {
            setting.cancel.poll()?;
            match clause {
                Clause::SubData { sub, sup } => closure.share(sub.index(), sup.index()),
                Clause::Rule(rule) => closure.apply(rule)?,
                _ => {}
            }
        }
        if closure.size() == before {
            return Ok(closure.values[asked.index()].iter().skip(mentioned).cloned().collect());
        }
    }
}

/// By data property. A value in a class expression may end up with any.
fn given(setting: &Setting) -> Vec<Values> {
    let theory = &setting.theory;
    let written = theory.literals.iter().chain(theory.contexts[setting.index].literals.iter().flatten());
    let written: Values = written.cloned().collect();
    let mut values = vec![written; theory.data_properties()];
    for (own, facts) in values.iter_mut().zip(&theory.facts.values) {
        own.extend(facts.iter().map(|(_, value)| value.clone()));
    }
    for (input, tuple) in &setting.assumptions {
        if let (Feed::Value(property), Tuple::Valued(_, value)) = (setting.feed(*input), tuple) {
            values[property.index()].insert(value.clone());
        }
    }
    values
}

impl Closure {
    fn size(&self) -> usize {
        self.values.iter().map(|own| own.len()).sum()
    }

    /// Downwards too, where a functional property makes two values one.
    fn share(&mut self, sub: usize, sup: usize) {
        for (from, to) in [(sub, sup), (sup, sub)] {
            let shared = self.values[from].clone();
            self.values[to].extend(shared);
        }
    }

    fn apply(&mut self, rule: &SafeRule) -> Result<()> {
        let Some((property, result)) = rule.conclusions.iter().find_map(|conclusion| match conclusion {
            Conclusion::Value(property, _, Argument::Variable(variable)) => Some((property.index(), variable.index())),
            _ => None,
        }) else {
            return Ok(());
        };
        let read = rule.premises.iter().filter_map(|premise| match premise {
            Premise::Value(property, _, Argument::Variable(variable)) => Some((variable.index(), property.index())),
            _ => None,
        });
        let read = read.unique_by(|(variable, _)| *variable).collect_vec();
        let count = read.iter().map(|&(_, source)| self.values[source].len()).fold(1, usize::saturating_mul);
        self.matches = self.matches.saturating_add(count);
        if self.matches > MOST_MATCHES {
            let error = Diagnostic::new("SWRL rules may compute too many values from these guesses to list them");
            return Err(error.note("let an ordinary atom bind the value, or compute it in the program").into());
        }
        let mut results: Vec<Value> = Vec::new();
        for mut number in 0..count {
            let mut given = vec![None; rule.variables];
            for &(variable, source) in &read {
                let choices = &self.values[source];
                given[variable] = Some(choices[number % choices.len()].clone());
                number /= choices.len();
            }
            for solution in self.calculator.solutions(&rule.conditions, given.into())? {
                results.extend(solution[result].clone());
            }
        }
        self.values[property].extend(results);
        Ok(())
    }
}
