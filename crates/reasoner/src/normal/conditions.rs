//! The built-ins of a DL-safe rule, which every engine evaluates through [`Calculator::solutions`].

use petgraph::algo::has_path_connecting;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::clause::{Call, Clause, Conclusion, Condition, Premise};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_ontology::axiom::{Argument, Comparison};
use owlingo_ontology::datatype::Value;

/// What rules that read their own results may compute before they count as endless.
const MOST_VALUES: usize = 100_000;
const MOST_BYTES: usize = 20_000_000;
const MOST_STEPS: usize = 5_000_000;

/// By variable of a rule, its value if it has one.
pub type Values = SmallVec<[Option<Value>; 8]>;

type Few<Item> = SmallVec<[Item; 4]>;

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

    fn extend(&mut self, mut open: Few<&Condition>, mut values: Values, solutions: &mut Vec<Values>) -> Result<()> {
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
        let Condition::BuiltIn(call) = condition else {
            return Ok(given.into_iter().flatten().map(|value| vec![value.clone(), value]).collect());
        };
        let tuples = call.solve(&given)?;
        for tuple in tuples.iter().filter(|_| call.is_recursive) {
            self.count(call, &tuple[0])?;
        }
        Ok(tuples)
    }

    fn count(&mut self, call: &Call, value: &Value) -> Result<()> {
        self.steps += 1;
        if self.made.insert(value.clone()) {
            self.bytes += value.literal().0.len();
        }
        if self.made.len() > MOST_VALUES || self.bytes > MOST_BYTES || self.steps > MOST_STEPS {
            let error = call.error("makes new values without end");
            return Err(error
                .note(format!("it was stopped after {} values, at {}", self.made.len(), value.brief()))
                .note("the rule reads a property that its own results reach; bound them, as with swrlb:lessThan")
                .into());
        }
        Ok(())
    }
}

impl Call {
    fn solve(&self, given: &[Option<Value>]) -> Result<Vec<Vec<Value>>> {
        Ok(self.built_in.solve(given).map_err(|reason| self.error(&format!("cannot be applied: {reason}")))?)
    }

    fn error(&self, fault: &str) -> Diagnostic {
        let error = Diagnostic::new(format!("a SWRL rule with swrlb:{} {fault}", self.built_in.name()));
        self.place.iter().cloned().fold(error, Diagnostic::at)
    }
}

fn value<'a>(argument: &'a Argument<Value>, values: &'a Values) -> Option<&'a Value> {
    match argument {
        Argument::Constant(value) => Some(value),
        Argument::Variable(variable) => values[variable.index()].as_ref(),
    }
}

impl Condition {
    fn arguments(&self) -> Few<&Argument<Value>> {
        match self {
            Self::InRange(_, value) => smallvec![value],
            Self::Compare { left, right, .. } => smallvec![left, right],
            Self::BuiltIn(call) => call.arguments.iter().collect(),
        }
    }

    fn given(&self, values: &Values) -> Few<Option<Value>> {
        self.arguments().into_iter().map(|argument| value(argument, values).cloned()).collect()
    }

    fn bound(&self, values: &Values) -> Few<bool> {
        self.arguments().into_iter().map(|argument| value(argument, values).is_some()).collect()
    }

    fn can_bind(&self, values: &Values) -> bool {
        match self {
            Self::Compare { comparison: Comparison::Equal, holds: true, .. } => self.bound(values).contains(&true),
            Self::BuiltIn(call) => call.holds && call.built_in.can_solve(&self.bound(values)),
            _ => false,
        }
    }

    /// All arguments must be bound.
    fn is_met(&self, values: &Values) -> Result<bool> {
        let value = |argument| value(argument, values).expect("it is bound");
        Ok(match self {
            Self::InRange(range, argument) => range.contains(value(argument)),
            Self::Compare { comparison, left, right, holds } => comparison.holds(value(left), value(right)) == *holds,
            Self::BuiltIn(call) => call.solve(&self.given(values))?.is_empty() != call.holds,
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
            if let Condition::BuiltIn(call) = condition {
                let passages = passages(&rule.premises, &rule.conclusions);
                call.is_recursive = passages.into_iter().any(|(from, to)| has_path_connecting(&flow, to, from, None));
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
