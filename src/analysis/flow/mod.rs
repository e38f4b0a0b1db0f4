//! Where a program may have data values.
//!
//! Values start at data properties, numerals, literals and functions, and flow from bodies to heads. A term with a
//! value anywhere inside counts as one. The analysis errs towards yes, which only costs time.

mod floats;
mod properties;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::binding::{Binding, Sort, sorts};
use super::constants::Constants;
use super::definitions::{makes_value, valued_names};
use super::dependencies::tested;
use crate::program::source::Span;
use crate::program::tree::{
    Aggregate, Atom, BinaryOperator, BodyPart, DlAtom, Element, Function, Literal, LiteralKind, Relation, Rule,
    StatementKind, Term, TermKind,
};
use crate::program::{Program, facts_in};
use crate::values::{self, Functions};
use owlingo_base::error::Result;
use owlingo_clingo::Signature;
use owlingo_ontology::datatype::Value;
use properties::Properties;

/// A sum is first tried with at most so many decimal places.
const MOST_PLACES: u8 = 6;

/// What a term may be. Only `is_value` is certain to be set where it applies; the rest are estimates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Contents {
    pub is_value: bool,
    has_floats: bool,
    /// Integers, decimals or rationals.
    has_exact: bool,
    /// After the point.
    pub places: u8,
}

impl Contents {
    pub const VALUE: Self = Self { is_value: true, has_floats: false, has_exact: false, places: 0 };
    const INTEGER: Self = Self { is_value: false, has_exact: true, ..Self::VALUE };

    fn of_value(value: &Value) -> Self {
        let places = value.decimal_places().unwrap_or(0).min(MOST_PLACES.into()) as u8;
        Self { is_value: true, has_floats: value.is_float(), has_exact: value.is_number() && !value.is_float(), places }
    }

    pub fn or(self, other: Self) -> Self {
        Self {
            is_value: self.is_value || other.is_value,
            has_floats: self.has_floats || other.has_floats,
            has_exact: self.has_exact || other.has_exact,
            places: self.places.max(other.places),
        }
    }

    fn of_all(all: impl IntoIterator<Item = Self>) -> Self {
        all.into_iter().fold(Self::default(), Self::or)
    }

    /// Of a result of arithmetic on these.
    fn computed(self) -> Self {
        Self { has_floats: false, has_exact: true, ..self }
    }

    /// Tells whether that has added anything.
    fn widen(&mut self, other: Self) -> bool {
        std::mem::replace(self, self.or(other)) != *self
    }
}

/// By the names of a rule's variables, whether they are local or not.
pub(crate) type Variables = FxHashMap<SmolStr, Contents>;

/// The names of those that may hold values.
pub(crate) fn valued(variables: &Variables) -> Vec<SmolStr> {
    variables.iter().filter(|(_, contents)| contents.is_value).map(|(name, _)| name.clone()).collect()
}

#[derive(Clone, Default)]
pub(crate) struct Flow {
    /// Nothing else is filled in for a program without values.
    pub has_values: bool,
    pub functions: Functions,
    /// The runs of facts that have a numeral or a computation with values.
    pub computed_facts: FxHashSet<Span>,
    constants: FxHashMap<SmolStr, Contents>,
    arguments: FxHashMap<Signature, Vec<Contents>>,
    properties: Properties,
}

impl Flow {
    pub fn new(program: &Program, binding: &mut Binding<'_>, functions: &Functions) -> Result<Self> {
        let mut flow = Self { functions: functions.clone(), ..Self::default() };
        flow.read_constants(program, &binding.constants);
        let rules = program.rules().map(|(_, rule)| rule).collect_vec();
        for term in rules.iter().flat_map(|rule| rule.terms()) {
            flow.read_term(program, term)?;
        }
        let mut queries = binding.lists.iter().flat_map(|list| &list.queries);
        flow.has_values |= queries.any(|query| sorts(query).contains(&Sort::Value));
        flow.properties = Properties::new(binding);
        flow.read_facts(program)?;
        if flow.has_values {
            flow.spread(&rules, binding);
            let warnings = floats::warnings(&flow, program, binding);
            binding.warnings.extend(warnings);
        }
        Ok(flow)
    }

    fn read_constants(&mut self, program: &Program, constants: &Constants) {
        for name in valued_names(program) {
            let value = constants.get(name.as_str()).and_then(|&term| values::from_symbol(term).ok()?);
            self.constants.insert(name, value.as_ref().map_or(Contents::VALUE, Contents::of_value));
            self.has_values = true;
        }
    }

    /// Checks its functions and numerals.
    fn read_term(&mut self, program: &Program, term: &Term) -> Result<()> {
        self.has_values |= makes_value(term);
        match &term.kind {
            TermKind::Application { name, arguments } => {
                self.functions.check(name, arguments.len()).map_err(|it| it.at(program.sources.place(term.span)))?;
            }
            TermKind::Numeral(text) => _ = values::numeral(text).map_err(|it| program.sources.error(term.span, it))?,
            _ => {}
        }
        term.parts().try_for_each(|part| self.read_term(program, part))
    }

    fn read_facts(&mut self, program: &Program) -> Result<()> {
        for run in program.statements.iter().filter(|statement| matches!(statement.kind, StatementKind::Facts)) {
            if let Some(table) = &program.sources.get(run.span.source).table {
                self.read_table(&table.predicate, &table.places);
                continue;
            }
            let text = program.sources.text(run.span);
            let has_constant = self.constants.keys().any(|name| text.contains(name.as_str()));
            // Any integer may meet a float.
            if !(has_constant || may_have_values(text) || self.properties.has_floats()) {
                continue;
            }
            for (_, fact) in facts_in(&program.sources, run.span) {
                for term in fact.terms() {
                    self.read_term(program, term)?;
                    if self.needs_work(term, &Variables::default()) {
                        self.computed_facts.insert(run.span);
                    }
                }
                if let Some(atom) = fact.head.atom() {
                    self.derive(atom, &Variables::default());
                }
            }
        }
        Ok(())
    }

    fn read_table(&mut self, predicate: &Signature, places: &[Option<usize>]) {
        self.has_values = true;
        let known = self.arguments.entry(predicate.clone()).or_insert_with(|| vec![Contents::default(); places.len()]);
        for (known, places) in known.iter_mut().zip(places) {
            let number =
                |places: usize| Contents { places: places.min(MOST_PLACES.into()) as u8, ..Contents::VALUE.computed() };
            known.widen(places.map_or(Contents::VALUE, number));
        }
    }

    fn spread(&mut self, rules: &[&Rule], binding: &Binding<'_>) {
        let mut readers = FxHashMap::<Signature, Vec<usize>>::default();
        for (index, rule) in rules.iter().enumerate() {
            for predicate in rule.tested_literals().flat_map(|literal| tested(binding, literal)) {
                readers.entry(predicate).or_default().push(index);
            }
        }
        let mut open: IndexSet<usize, FxBuildHasher> = (0..rules.len()).rev().collect();
        while let Some(index) = open.pop() {
            let variables = self.variables(rules[index], binding);
            for atom in rules[index].head.derived_atoms() {
                for predicate in self.derive(atom, &variables) {
                    open.extend(readers.get(&predicate).into_iter().flatten());
                }
            }
        }
    }

    /// Gives the predicates that have gained by it.
    fn derive(&mut self, atom: &Atom, variables: &Variables) -> Vec<Signature> {
        let mut changed = Vec::new();
        for (predicate, terms) in atom.alternatives() {
            let found = terms.iter().map(|term| self.of_term(term, variables)).collect_vec();
            let known =
                self.arguments.entry(predicate.clone()).or_insert_with(|| vec![Contents::default(); terms.len()]);
            if known.iter_mut().zip(found).filter_map(|(known, found)| known.widen(found).then_some(())).count() > 0 {
                changed.push(predicate);
            }
        }
        changed
    }

    pub fn variables(&self, rule: &Rule, binding: &Binding<'_>) -> Variables {
        let mut variables = Variables::default();
        if !self.has_values {
            return variables;
        }
        for literal in rule.tested_literals().filter(|literal| literal.negations != 1 || literal.dl_atom().is_some()) {
            for (term, contents) in self.arguments_of(literal, binding) {
                give(term, contents, &mut variables);
            }
        }
        let links = rule.tested_literals().flat_map(Literal::links);
        let equations = links.filter(|(_, relation, _)| *relation == Relation::Equal).collect_vec();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (pattern, value) in equations.iter().flat_map(|&(left, _, right)| [(left, right), (right, left)]) {
                has_changed |= give(pattern, self.of_term(value, &variables), &mut variables);
            }
            for aggregate in rule.body.iter().filter_map(BodyPart::aggregate) {
                for guard in aggregate.guards.iter().filter(|guard| guard.relation == Relation::Equal) {
                    has_changed |= give(&guard.term, self.of_aggregate(aggregate, &variables), &mut variables);
                }
            }
        }
        variables
    }

    /// The arguments of an atom or a dl-atom, each with what its position holds.
    fn arguments_of<'r>(&self, literal: &'r Literal, binding: &Binding<'_>) -> Vec<(&'r Term, Contents)> {
        match &literal.kind {
            LiteralKind::Atom(atom) => {
                let known = atom.alternatives().filter_map(|(it, terms)| Some((terms, self.arguments.get(&it)?)));
                known.flat_map(|(terms, contents)| terms.iter().zip(contents.iter().copied())).collect()
            }
            LiteralKind::Dl(atom) => {
                let sorts = sorts(binding.query(binding.question(atom))).iter();
                literal.terms().zip(sorts.map(|&sort| self.of_answers(atom, sort, binding)).cycle()).collect()
            }
            _ => Vec::new(),
        }
    }

    /// What is fed may come back.
    fn of_answers(&self, atom: &DlAtom, sort: Sort, binding: &Binding<'_>) -> Contents {
        let question = binding.question(atom);
        let list = binding.list(question.list);
        let mut contents = match sort {
            Sort::Value => self.properties.of_query(list.base, binding.query(question)),
            _ => Contents::default(),
        };
        for (input, _) in &list.inputs {
            let fed = self.arguments.get(&input.predicate).into_iter().flatten().zip(sorts(&input.told));
            contents.widen(Contents::of_all(fed.filter(|(_, its)| **its == sort).map(|(fed, _)| *fed)));
        }
        contents
    }

    pub fn of_aggregate(&self, aggregate: &Aggregate, variables: &Variables) -> Contents {
        let weights = aggregate.elements.iter().filter_map(|Element { terms, .. }| terms.first());
        let weights = Contents::of_all(weights.map(|weight| self.of_term(weight, variables)));
        match aggregate.function {
            None | Some(Function::Count) => Contents::INTEGER,
            Some(Function::Sum | Function::PositiveSum) => weights.computed(),
            Some(Function::Min | Function::Max) => weights,
        }
    }

    /// Weights that are compared with a value count as values too.
    pub fn has_valued_weights(&self, aggregate: &Aggregate, variables: &Variables) -> bool {
        !matches!(aggregate.function, None | Some(Function::Count))
            && (self.of_aggregate(aggregate, variables).is_value
                || aggregate.guard_terms().any(|term| self.of_term(term, variables).is_value))
    }

    pub fn of_term(&self, term: &Term, variables: &Variables) -> Contents {
        let mut parts = term.parts().map(|part| self.of_term(part, variables));
        match &term.kind {
            TermKind::Number(_) => Contents::INTEGER,
            TermKind::Numeral(text) => {
                let places = text.split_once('.').map_or(0, |(_, digits)| digits.trim_end_matches('0').len());
                Contents { places: places.min(MOST_PLACES.into()) as u8, ..Contents::VALUE.computed() }
            }
            TermKind::Variable(name) => variables.get(name).copied().unwrap_or_default(),
            TermKind::Constant(name) => self.constants.get(name).copied().unwrap_or_default(),
            TermKind::Function { .. } if values::is_literal(term) => {
                let has_tag = |tag| term.parts().skip(1).any(|part| part.as_name() == Some(tag));
                let has_floats = has_tag("xsd:double") || has_tag("xsd:float");
                Contents { has_floats, has_exact: has_tag("xsd:decimal") || has_tag("xsd:integer"), ..Contents::VALUE }
            }
            TermKind::Application { name, arguments } => match (name.as_str(), arguments.get(1).map(|it| &it.kind)) {
                ("round", Some(&TermKind::Number(places))) => {
                    Contents { places: places.clamp(0, MOST_PLACES.into()) as u8, ..Contents::VALUE.computed() }
                }
                _ => Contents::VALUE.computed(),
            },
            TermKind::Binary(operation) => match operation.operator {
                BinaryOperator::Interval => Contents::INTEGER,
                BinaryOperator::Multiply => {
                    let (left, right) = parts.next_tuple().unwrap_or_default();
                    Contents { places: (left.places + right.places).min(MOST_PLACES), ..left.or(right).computed() }
                }
                _ => Contents::of_all(parts).computed(),
            },
            TermKind::Unary(..) => Contents::of_all(parts).computed(),
            _ => Contents::of_all(parts),
        }
    }

    /// Whether clingo would not read the term rightly.
    pub fn needs_work(&self, term: &Term, variables: &Variables) -> bool {
        match &term.kind {
            TermKind::Numeral(_) | TermKind::Application { .. } => true,
            TermKind::Unary(..) | TermKind::Binary(_) => {
                term.parts().any(|part| self.of_term(part, variables).is_value || self.needs_work(part, variables))
            }
            _ => term.parts().any(|part| self.needs_work(part, variables)),
        }
    }

    pub fn is_valued_constant(&self, name: &str) -> bool {
        self.constants.contains_key(name)
    }
}

/// Lets the variables that matching a pattern may bind have these contents. Tells whether one has gained.
fn give(pattern: &Term, contents: Contents, variables: &mut Variables) -> bool {
    match &pattern.kind {
        TermKind::Variable(name) => variables.entry(name.clone()).or_default().widen(contents),
        TermKind::Application { .. } => false,
        TermKind::Binary(operation) if operation.operator == BinaryOperator::Interval => false,
        _ => pattern.parts().filter(|part| give(part, contents, variables)).count() > 0,
    }
}

/// A quick test, by which most files of facts need no second reading.
fn may_have_values(text: &str) -> bool {
    const DIGITS_OF_32_BITS: usize = 10;
    let mut digits = 0;
    let has_numeral = text.as_bytes().windows(2).any(|pair| {
        let is_point = digits > 0 && pair[0] == b'.' && pair[1].is_ascii_digit();
        digits = if pair[0].is_ascii_digit() { digits + 1 } else { 0 };
        is_point || digits == DIGITS_OF_32_BITS
    });
    has_numeral || text.contains('@') || text.contains("literal")
}
