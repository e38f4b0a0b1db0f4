//! The built-ins of a DL-safe rule, which every engine evaluates through [`Calculator::solutions`].

use petgraph::algo::has_path_connecting;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashSet;

use super::clause::{Clause, Conclusion, Condition, Premise};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_ontology::axiom::{Argument, Comparison};
use owlingo_ontology::datatype::{BuiltIn, Value};

/// What rules that read their own results may compute before they count as endless.
const MOST_VALUES: usize = 100_000;
const MOST_BYTES: usize = 20_000_000;
const MOST_STEPS: usize = 5_000_000;

/// By variable of a rule, its value if it has one.
pub type Values = Vec<Option<Value>>;

/// One for each engine. It keeps count of what recursive rules have computed.
#[derive(Clone, Debug, Default)]
pub struct Calculator {
    made: FxHashSet<Value>,
    bytes: usize,
    steps: usize,
}

impl Calculator {
    /// Each way to meet the conditions, given the values that the premises bind. It also has those that built-ins
    /// bind, which conclusions may use.
    pub fn solutions(&mut self, conditions: &[Condition], given: Values) -> Result<Vec<Values>> {
        let mut solutions = Vec::new();
        self.extend(conditions.iter().collect(), given, &mut solutions)?;
        Ok(solutions)
    }

    fn extend(&mut self, mut open: Vec<&Condition>, mut values: Values, solutions: &mut Vec<Values>) -> Result<()> {
        // Tests come first, so that they guard what is computed.
        while let Some(position) = open.iter().position(|condition| !condition.bound(&values).contains(&false)) {
            if !open.remove(position).is_met(&values)? {
                return Ok(());
            }
        }
        if open.is_empty() {
            solutions.push(values);
            return Ok(());
        }
        let next = open.iter().position(|condition| condition.can_bind(&values));
        let condition = open.remove(next.expect("a rule with an unbound variable is refused"));
        let bound = condition.bound(&values);
        'tuples: for tuple in self.tuples(condition, &values)? {
            let earlier = values.clone();
            for ((argument, value), is_bound) in condition.arguments().into_iter().zip(tuple).zip(&bound) {
                // A variable may stand twice.
                if let (Argument::Variable(variable), false) = (argument, is_bound)
                    && *values[variable.index()].get_or_insert_with(|| value.clone()) != value
                {
                    values = earlier;
                    continue 'tuples;
                }
            }
            self.extend(open.clone(), std::mem::replace(&mut values, earlier), solutions)?;
        }
        Ok(())
    }

    fn tuples(&mut self, condition: &Condition, values: &Values) -> Result<Vec<Vec<Value>>> {
        let given = condition.given(values);
        let Condition::BuiltIn { built_in, is_recursive, .. } = *condition else {
            return Ok(given.into_iter().flatten().map(|value| vec![value.clone(), value]).collect());
        };
        let tuples = solve(built_in, &given)?;
        if is_recursive {
            for tuple in &tuples {
                self.count(built_in, &tuple[0])?;
            }
        }
        Ok(tuples)
    }

    fn count(&mut self, built_in: BuiltIn, value: &Value) -> Result<()> {
        self.steps += 1;
        if self.made.insert(value.clone()) {
            self.bytes += value.literal().0.len();
        }
        if self.made.len() > MOST_VALUES || self.bytes > MOST_BYTES || self.steps > MOST_STEPS {
            let message = format!("a SWRL rule with swrlb:{} makes new values without end", built_in.name());
            return Err(Diagnostic::new(message)
                .note(format!("it was stopped after {} values, at {}", self.made.len(), value.brief()))
                .note("the rule reads a property that its own results reach; bound them, as with swrlb:lessThan")
                .into());
        }
        Ok(())
    }
}

fn solve(built_in: BuiltIn, given: &[Option<Value>]) -> Result<Vec<Vec<Value>>> {
    built_in.solve(given).map_err(|reason| {
        Diagnostic::new(format!("a SWRL rule with swrlb:{} cannot be applied: {reason}", built_in.name())).into()
    })
}

impl Condition {
    fn arguments(&self) -> Vec<&Argument<Value>> {
        match self {
            Self::InRange(_, value) => vec![value],
            Self::Compare { left, right, .. } => vec![left, right],
            Self::BuiltIn { arguments, .. } => arguments.iter().collect(),
        }
    }

    fn given(&self, values: &Values) -> Vec<Option<Value>> {
        let value = |argument: &Argument<Value>| match argument {
            Argument::Constant(value) => Some(value.clone()),
            Argument::Variable(variable) => values[variable.index()].clone(),
        };
        self.arguments().into_iter().map(value).collect()
    }

    fn bound(&self, values: &Values) -> Vec<bool> {
        self.given(values).iter().map(Option::is_some).collect()
    }

    fn can_bind(&self, values: &Values) -> bool {
        match self {
            Self::Compare { comparison: Comparison::Equal, holds: true, .. } => self.bound(values).contains(&true),
            Self::BuiltIn { built_in, holds: true, .. } => built_in.can_solve(&self.bound(values)),
            _ => false,
        }
    }

    /// All arguments must be bound.
    fn is_met(&self, values: &Values) -> Result<bool> {
        let given = self.given(values);
        let value = |position: usize| given[position].as_ref().expect("it is bound");
        Ok(match self {
            Self::InRange(range, _) => range.contains(value(0)),
            Self::Compare { comparison, holds, .. } => comparison.holds(value(0), value(1)) == *holds,
            Self::BuiltIn { built_in, holds, .. } => solve(*built_in, &given)?.is_empty() != *holds,
        })
    }
}

/// Marks the built-ins of each rule that concludes a value which may come back to its premises.
pub(super) fn mark_recursive(clauses: &mut [Clause]) {
    let mut flow = DiGraphMap::<usize, ()>::new();
    for clause in clauses.iter() {
        match clause {
            // Downwards too, where a functional property makes two values one.
            Clause::SubData { sub, sup } => flow.extend([(sub.index(), sup.index()), (sup.index(), sub.index())]),
            Clause::Rule(rule) => flow.extend(passages(&rule.premises, &rule.conclusions)),
            _ => {}
        }
    }
    for clause in clauses {
        let Clause::Rule(rule) = clause else { continue };
        for condition in &mut rule.conditions {
            if let Condition::BuiltIn { is_recursive, .. } = condition {
                let passages = passages(&rule.premises, &rule.conclusions);
                *is_recursive = passages.into_iter().any(|(from, to)| has_path_connecting(&flow, to, from, None));
            }
        }
    }
}

/// Each data property that a rule reads into a variable, with each that it concludes from one.
fn passages(premises: &[Premise], conclusions: &[Conclusion]) -> Vec<(usize, usize)> {
    let mut passages = Vec::new();
    for conclusion in conclusions {
        let Conclusion::Value(to, _, Argument::Variable(_)) = conclusion else { continue };
        for premise in premises {
            if let Premise::Value(from, _, Argument::Variable(_)) = premise {
                passages.push((from.index(), to.index()));
            }
        }
    }
    passages
}
