//! Terms with clingo's arithmetic. A term has any number of values: several by pools and intervals, and none
//! where an operation is undefined.

use itertools::Itertools;
use smallvec::{SmallVec, smallvec};

use crate::analysis::constants::{Constants, replaced};
use crate::analysis::flow::{Flow, Variables};
use crate::program::tree::{self, BinaryOperator as Binary, TermKind, UnaryOperator as Unary};
use crate::values::{self, Expression, Reader};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_base::id;
use owlingo_clingo::{Shape, Symbol};

id! {
    /// A variable of one rule. Local variables of different elements differ, whatever their names.
    pub(crate) VariableId
}

pub(crate) type Symbols = SmallVec<[Symbol; 2]>;

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Value(Symbol),
    Variable(VariableId),
    Anonymous,
    /// The symbol is the function without its arguments.
    Function(Symbol, Vec<Term>),
    Pool(Vec<Term>),
    Unary(Unary, Box<Term>),
    Binary(Binary, Box<[Term; 2]>),
    /// A computation with values, and its operands.
    Exact(Box<Expression>, Vec<Term>),
}

/// What terms are read with.
#[derive(Clone, Copy)]
pub(crate) struct Reading<'a> {
    pub constants: &'a Constants,
    pub flow: &'a Flow,
    pub variables: &'a Variables,
    /// The term is compared with a value, so that nothing in it wraps.
    pub is_beside_value: bool,
}

impl Reading<'_> {
    pub fn is_value(self, term: &tree::Term) -> bool {
        self.flow.of_term(term, self.variables).is_value
    }
}

/// The values of a rule's variables so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bindings<'r> {
    values: SmallVec<[Option<Symbol>; 4]>,
    /// Equations such as `X*Y = 6`, which wait for more values.
    deferred: Vec<(&'r Term, Symbol)>,
}

/// The operand at `position` that gives `result` with the other one. `None` if the operation cannot be undone.
fn undo(operator: Binary, position: usize, other: i32, result: i32) -> Option<Option<i32>> {
    match operator {
        Binary::Add => Some(Some(result.wrapping_sub(other))),
        Binary::Subtract if position == 0 => Some(Some(result.wrapping_add(other))),
        Binary::Subtract => Some(Some(other.wrapping_sub(result))),
        Binary::Multiply if other != 0 => Some((result.wrapping_rem(other) == 0).then(|| result.wrapping_div(other))),
        _ => None,
    }
}

impl Term {
    /// `variable` numbers each variable.
    pub fn new<'t>(
        term: &'t tree::Term,
        reading: Reading<'_>,
        variable: &mut dyn FnMut(&'t tree::Term) -> VariableId,
    ) -> Result<Self> {
        if values::is_computation(term) && (reading.is_beside_value || reading.is_value(term)) {
            let mut operands = Vec::new();
            let expression = Expression::new(term, &reading.flow.functions, &mut operands)?;
            let reading = Reading { is_beside_value: false, ..reading };
            let operands = operands.into_iter().map(|operand| Self::new(operand, reading, variable)).try_collect()?;
            return Ok(Self::Exact(Box::new(expression), operands));
        }
        let reading = Reading { is_beside_value: false, ..reading };
        let mut all = |terms: &'t [tree::Term]| {
            terms.iter().map(|it| Self::new(it, reading, variable)).collect::<Result<Vec<_>>>()
        };
        let pool =
            |terms: Vec<Self>| terms.into_iter().exactly_one().unwrap_or_else(|terms| Self::Pool(terms.collect()));
        Ok(match &term.kind {
            TermKind::Number(number) => Self::Value(Symbol::number(*number)),
            TermKind::String(content) => Self::Value(Symbol::string(content)?),
            TermKind::Constant(name) => Self::Value(replaced(name, reading.constants)?),
            TermKind::Infimum => Self::Value(Symbol::extreme(false)),
            TermKind::Supremum => Self::Value(Symbol::extreme(true)),
            TermKind::Variable(_) => Self::Variable(variable(term)),
            TermKind::Anonymous => Self::Anonymous,
            TermKind::Function { name, arguments } => {
                let name = Symbol::constant(name)?;
                pool(arguments.iter().map(|terms| all(terms).map(|terms| Self::Function(name, terms))).try_collect()?)
            }
            TermKind::Numeral(text) => {
                Self::Value(values::to_symbol(&values::numeral(text).map_err(Diagnostic::new)?)?)
            }
            TermKind::Call { name, .. } | TermKind::Application { name, .. } => {
                return Err(Diagnostic::new(format!("unknown function `@{name}`")).into());
            }
            TermKind::Tuple(terms) => Self::Function(Symbol::constant("")?, all(terms)?),
            TermKind::Pool(terms) => pool(all(terms)?),
            TermKind::Unary(operator, operand) => {
                Self::Unary(*operator, Box::new(Self::new(operand, reading, variable)?))
            }
            TermKind::Binary(operation) => {
                let [left, right] = operation.operands.each_ref().map(|it| Self::new(it, reading, variable));
                Self::Binary(operation.operator, Box::new([left?, right?]))
            }
        })
    }

    /// The value of a term without variables, if it has exactly one.
    pub fn evaluate(term: &tree::Term, constants: &Constants) -> Result<Option<Symbol>> {
        let reading =
            Reading { constants, flow: &Flow::default(), variables: &Variables::default(), is_beside_value: false };
        Ok(Self::new(term, reading, &mut |_| VariableId::new(0))?.value(&Bindings::default()))
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Value(_) | Self::Variable(_) | Self::Anonymous => &[],
            Self::Function(_, parts) | Self::Pool(parts) | Self::Exact(_, parts) => parts,
            Self::Unary(_, operand) => std::slice::from_ref(operand),
            Self::Binary(_, operands) => &operands[..],
        }
    }

    pub fn variables(&self) -> Vec<VariableId> {
        if let Self::Variable(variable) = self {
            return vec![*variable];
        }
        self.parts().iter().flat_map(Self::variables).collect()
    }

    pub fn has_anonymous(&self) -> bool {
        matches!(self, Self::Anonymous) || self.parts().iter().any(Self::has_anonymous)
    }

    pub fn is_ground(&self, bindings: &Bindings<'_>) -> bool {
        match self {
            Self::Variable(variable) => bindings.get(*variable).is_some(),
            Self::Anonymous => false,
            other => other.parts().iter().all(|part| part.is_ground(bindings)),
        }
    }

    /// None for a term that is not ground.
    pub fn values(&self, bindings: &Bindings<'_>) -> Symbols {
        match self {
            Self::Value(value) => smallvec![*value],
            Self::Variable(variable) => bindings.get(*variable).into_iter().collect(),
            Self::Anonymous => Symbols::new(),
            Self::Function(name, arguments) => {
                rows(arguments, bindings).iter().map(|row| name.with_arguments(row)).collect()
            }
            Self::Exact(expression, operands) => rows(operands, bindings)
                .iter()
                .filter_map(|row| expression.evaluate(row, &mut Reader::default()).ok())
                .collect(),
            Self::Pool(terms) => terms.iter().flat_map(|term| term.values(bindings)).collect(),
            Self::Unary(Unary::Minus, term) => term.values(bindings).into_iter().filter_map(Symbol::negated).collect(),
            Self::Unary(operator, term) => {
                term.numbers(bindings).map(|it| Symbol::number(operator.apply(it))).collect()
            }
            Self::Binary(Binary::Interval, ends) => {
                pairs(ends, bindings).flat_map(|(low, high)| low..=high).map(Symbol::number).collect()
            }
            Self::Binary(operator, operands) => pairs(operands, bindings)
                .filter_map(|(left, right)| operator.apply(left, right))
                .map(Symbol::number)
                .collect(),
        }
    }

    /// How many values a ground term has, roughly, without listing an interval.
    pub fn size(&self, bindings: &Bindings<'_>) -> usize {
        match self {
            Self::Binary(Binary::Interval, ends) => {
                pairs(ends, bindings).map(|(low, high)| (low..=high).size_hint().0).sum()
            }
            Self::Pool(terms) => terms.iter().map(|term| term.size(bindings)).fold(0, usize::saturating_add),
            other => other.parts().iter().map(|part| part.size(bindings)).fold(1, usize::saturating_mul),
        }
    }

    /// The value of a term that has exactly one.
    pub fn value(&self, bindings: &Bindings<'_>) -> Option<Symbol> {
        (self.size(bindings) == 1).then(|| self.values(bindings).first().copied())?
    }

    fn numbers(&self, bindings: &Bindings<'_>) -> impl Iterator<Item = i32> + Clone + use<> {
        self.values(bindings).into_iter().filter_map(Symbol::as_number)
    }
}

fn pairs(operands: &[Term; 2], bindings: &Bindings<'_>) -> impl Iterator<Item = (i32, i32)> + use<> {
    operands[0].numbers(bindings).cartesian_product(operands[1].numbers(bindings))
}

/// Each way to give all the terms a value.
pub(crate) fn rows(terms: &[Term], bindings: &Bindings<'_>) -> Vec<Symbols> {
    terms.iter().fold(vec![Symbols::new()], |rows, term| {
        let values = term.values(bindings);
        let longer = |row: &Symbols, value| row.iter().copied().chain([value]).collect();
        rows.iter().flat_map(|row| values.iter().map(move |&value| longer(row, value))).collect()
    })
}

impl<'r> Bindings<'r> {
    pub fn get(&self, variable: VariableId) -> Option<Symbol> {
        self.values.get(variable.index()).copied().flatten()
    }

    pub fn with(mut self, variable: VariableId, value: Symbol) -> Self {
        if self.values.len() <= variable.index() {
            self.values.resize(variable.index() + 1, None);
        }
        self.values[variable.index()] = Some(value);
        self
    }

    pub fn has_open_equation(&self) -> bool {
        !self.deferred.is_empty()
    }

    /// Only the first `count` variables.
    pub fn truncated(&self, count: usize) -> Self {
        Self { values: self.values.iter().copied().take(count).collect(), deferred: Vec::new() }
    }

    /// Each extension under which every term has its symbol among its values.
    pub fn matching(&self, equations: impl IntoIterator<Item = (&'r Term, Symbol)>) -> Vec<Self> {
        let (mut open, mut settled) = (self.clone().unify_all(equations), Vec::new());
        while let Some(mut bindings) = open.pop() {
            let (known, deferred) = (bindings.values.clone(), std::mem::take(&mut bindings.deferred));
            for next in bindings.unify_all(deferred) {
                if next.values == known { &mut settled } else { &mut open }.push(next);
            }
        }
        settled.reverse();
        settled
    }

    fn unify_all(self, equations: impl IntoIterator<Item = (&'r Term, Symbol)>) -> Vec<Self> {
        equations.into_iter().fold(vec![self], |all, (term, symbol)| {
            all.into_iter().flat_map(|bindings| bindings.unify(term, symbol)).collect()
        })
    }

    fn unify(mut self, term: &'r Term, symbol: Symbol) -> Vec<Self> {
        let holds = match term {
            Term::Anonymous => true,
            Term::Variable(variable) if self.get(*variable).is_none() => return vec![self.with(*variable, symbol)],
            Term::Function(name, arguments) if is_instance(symbol, *name, arguments.len()) => {
                return self.unify_all(arguments.iter().zip(symbol.arguments().iter().copied()));
            }
            Term::Function(..) => false,
            Term::Pool(terms) => return terms.iter().flat_map(|term| self.clone().unify(term, symbol)).collect(),
            Term::Unary(Unary::Minus, term) => {
                return symbol.negated().map(|negated| self.unify(term, negated)).unwrap_or_default();
            }
            Term::Binary(Binary::Interval, ends) if term.is_ground(&self) => symbol
                .as_number()
                .is_some_and(|number| pairs(ends, &self).any(|(low, high)| (low..=high).contains(&number))),
            _ if term.is_ground(&self) => term.values(&self).contains(&symbol),
            Term::Exact(expression, operands) => {
                let open = operands.iter().positions(|operand| operand.value(&self).is_none()).exactly_one();
                if let Some(unknown) =
                    open.ok().filter(|&at| matches!(operands[at], Term::Variable(_)) && expression.is_linear_in(at))
                {
                    let known = operands.iter().map(|operand| operand.value(&self).unwrap_or(symbol)).collect_vec();
                    let solution = expression.solve(&known, unknown, symbol, &mut Reader::default());
                    if let Some(solution) = solution {
                        return self.unify(&operands[unknown], solution);
                    }
                }
                self.deferred.push((term, symbol));
                true
            }
            _ => {
                let Some(result) = symbol.as_number() else { return Vec::new() };
                if let Some((operand, value)) = self.solve(term, result) {
                    return value.map(|value| self.unify(operand, Symbol::number(value))).unwrap_or_default();
                }
                self.deferred.push((term, symbol));
                true
            }
        };
        if holds { vec![self] } else { Vec::new() }
    }

    /// The unknown operand of a linear operation, and the value that it needs.
    fn solve(&self, term: &'r Term, result: i32) -> Option<(&'r Term, Option<i32>)> {
        let Term::Binary(operator, operands) = term else { return None };
        let position = usize::from(operands[0].is_ground(self));
        let other = operands[1 - position].value(self)?.as_number()?;
        Some((&operands[position], undo(*operator, position, other, result)?))
    }
}

fn is_instance(symbol: Symbol, function: Symbol, arity: usize) -> bool {
    match (symbol.shape(), function.shape()) {
        (Shape::Function { name, arguments, negated }, Shape::Function { name: wanted, negated: sign, .. }) => {
            (name, arguments.len(), negated) == (wanted, arity, sign)
        }
        _ => false,
    }
}
