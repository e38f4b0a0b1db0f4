//! Programs over `p/1`, `q/1` and `e/2`, and what their answer sets are by definition.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use super::logic::{Axiom, CLASSES, Concept, INDIVIDUALS, MODELS, Model, member_bit, pair_bit};
use crate::support::sorted;

/// One bit for each of [`ATOMS`].
pub type Interpretation = u8;

const ATOMS: [&str; 8] = ["p(a)", "p(b)", "q(a)", "q(b)", "e(a,a)", "e(a,b)", "e(b,a)", "e(b,b)"];

/// An individual, or `None` for the rule's one variable.
pub type Term = Option<usize>;

#[derive(Clone, Copy, Debug)]
pub enum Atom {
    Unary(usize, Term),
    Binary(Term, Term),
}

/// A class fed by a unary predicate, or else the role fed by `e`; and the operator.
pub type Input = (Option<(usize, usize)>, &'static str);

#[derive(Clone, Debug)]
pub enum Query {
    Member(Concept, Term),
    Pair(bool, Term, Term),
    Inconsistent,
}

#[derive(Clone, Debug)]
pub enum Literal {
    Atom(Atom),
    Dl(Vec<Input>, Query),
    Not(Box<Literal>),
    AtLeastTwo(Vec<Literal>),
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub is_choice: bool,
    pub head: Vec<Atom>,
    pub body: Vec<Literal>,
}

pub fn show(interpretation: Interpretation) -> String {
    sorted((0..8).filter(|bit| interpretation >> bit & 1 == 1).map(|bit| ATOMS[bit])).join(" ")
}

fn name(term: Term) -> &'static str {
    term.map_or("X", |individual| INDIVIDUALS[individual])
}

impl Atom {
    fn bit(self, variable: usize) -> Interpretation {
        1 << match self {
            Self::Unary(predicate, term) => 2 * predicate + term.unwrap_or(variable),
            Self::Binary(first, second) => 4 + 2 * first.unwrap_or(variable) + second.unwrap_or(variable),
        }
    }

    fn text(self) -> String {
        match self {
            Self::Unary(predicate, term) => format!("{}({})", ["p", "q"][predicate], name(term)),
            Self::Binary(first, second) => format!("e({},{})", name(first), name(second)),
        }
    }
}

impl Literal {
    fn text(&self) -> String {
        let input = |(fed, operator): &Input| match fed {
            Some((class, predicate)) => format!("{} {operator} {}", CLASSES[*class], ["p", "q"][*predicate]),
            None => format!("r {operator} e"),
        };
        match self {
            Self::Atom(atom) => atom.text(),
            Self::Not(inner) => format!("not {}", inner.text()),
            Self::AtLeastTwo(parts) => {
                let elements: Vec<_> =
                    parts.iter().enumerate().map(|(key, part)| format!("{key} : {}", part.text())).collect();
                format!("2 #count {{ {} }}", elements.join("; "))
            }
            Self::Dl(inputs, query) => {
                let query = match query {
                    Query::Member(concept, term) => format!("{}]({})", concept.manchester(), name(*term)),
                    Query::Pair(sign, first, second) => {
                        format!("{}r]({},{})", if *sign { "" } else { "not " }, name(*first), name(*second))
                    }
                    Query::Inconsistent => "Nothing]".to_owned(),
                };
                format!("DL[{}; {query}", inputs.iter().map(input).collect::<Vec<_>>().join(", "))
            }
        }
    }
}

pub fn text(rules: &[Rule]) -> String {
    let rule = |Rule { is_choice, head, body }: &Rule| {
        let head = head.iter().map(|atom| atom.text()).collect::<Vec<_>>().join("; ");
        let mut literals: Vec<_> = body.iter().map(Literal::text).collect();
        // Where a dl-atom has the variable, the universe is its range anyway.
        let is_bound = literals.iter().any(|text| {
            text.contains('X') && !text.starts_with('2') && (!text.starts_with("not") || text.contains("DL"))
        });
        literals.extend((!is_bound).then(|| "DL[Thing](X)".to_owned()));
        format!("{} :- {}.\n", if *is_choice { format!("{{ {head} }}") } else { head }, literals.join(", "))
    };
    rules.iter().fold("#unique_names. #closed_domain.\n".to_owned(), |text, next| text + &rule(next))
}

fn subsets(set: Interpretation) -> impl Iterator<Item = Interpretation> {
    (0..=set).filter(move |subset| subset & !set == 0)
}

/// Picks the dl-atoms, by whether they are monotonic and by whether `not` stands before them, that are read
/// in the smaller interpretation. Ordinary atoms are read there unless negated.
type Reduct = fn(bool, bool) -> bool;

const STRONG: Reduct = |is_monotonic, is_negated| is_monotonic && !is_negated;

/// The bits of a model that must be set, and those that must be clear.
type Bits = (Model, Model);

pub struct Checker {
    models: Vec<Model>,
    rules: Vec<Rule>,
    extended: RefCell<HashMap<Bits, Rc<[Model]>>>,
}

impl Checker {
    pub fn new(axioms: &[Axiom], rules: Vec<Rule>) -> Self {
        Self {
            models: MODELS.filter(|&model| axioms.iter().all(|axiom| axiom.holds(model))).collect(),
            rules,
            extended: RefCell::default(),
        }
    }

    pub fn strong(&self) -> Vec<Interpretation> {
        self.minimal_models(STRONG)
    }

    pub fn weak(&self) -> Vec<Interpretation> {
        self.minimal_models(|_, _| false)
    }

    pub fn flp(&self) -> Vec<Interpretation> {
        self.minimal_models(|_, _| true)
    }

    pub fn well_supported(&self) -> Vec<Interpretation> {
        let is_supported = |&whole: &Interpretation| {
            whole
                == self.least(|rule, variable, derived| {
                    subsets(whole & !derived)
                        .all(|more| self.fires(rule, variable, derived | more, derived | more, STRONG))
                })
        };
        self.models_of_program().filter(is_supported).collect()
    }

    /// The true atoms, and those that are not false.
    pub fn well_founded(&self) -> (Interpretation, Interpretation) {
        let gamma =
            |assumed| self.least(|rule, variable, derived| self.fires(rule, variable, derived, assumed, STRONG));
        let certain = (0..9).fold(0, |certain, _| gamma(gamma(certain)));
        (certain, gamma(certain))
    }

    fn instances(&self) -> impl Iterator<Item = (&Rule, usize, Interpretation)> {
        let head = |rule: &Rule, variable| rule.head.iter().fold(0, |bits, atom| bits | atom.bit(variable));
        self.rules.iter().flat_map(move |rule| (0..2).map(move |variable| (rule, variable, head(rule, variable))))
    }

    fn least(&self, fires: impl Fn(&Rule, usize, Interpretation) -> bool) -> Interpretation {
        (0..9).fold(0, |derived, _| {
            self.instances()
                .filter(|&(rule, variable, head)| head & !derived != 0 && fires(rule, variable, derived))
                .fold(derived, |all, (.., head)| all | head)
        })
    }

    fn models_of_program(&self) -> impl Iterator<Item = Interpretation> {
        subsets(Interpretation::MAX).filter(|&whole| self.satisfies_reduct(whole, whole, STRONG))
    }

    fn minimal_models(&self, reduct: Reduct) -> Vec<Interpretation> {
        self.models_of_program()
            .filter(|&whole| subsets(whole).all(|part| part == whole || !self.satisfies_reduct(part, whole, reduct)))
            .collect()
    }

    fn satisfies_reduct(&self, part: Interpretation, whole: Interpretation, reduct: Reduct) -> bool {
        self.instances().all(|(rule, variable, head)| {
            let is_met = if rule.is_choice { head & whole & !part == 0 } else { head & part != 0 };
            is_met
                || !self.fires(rule, variable, whole, whole, reduct)
                || !self.fires(rule, variable, part, whole, reduct)
        })
    }

    fn fires(&self, rule: &Rule, variable: usize, part: Interpretation, whole: Interpretation, reduct: Reduct) -> bool {
        rule.body.iter().all(|literal| self.holds(literal, false, variable, [part, whole], reduct))
    }

    fn holds(
        &self,
        literal: &Literal,
        is_negated: bool,
        variable: usize,
        [part, whole]: [Interpretation; 2],
        reduct: Reduct,
    ) -> bool {
        match literal {
            Literal::Atom(atom) => (if is_negated { whole } else { part }) & atom.bit(variable) != 0,
            Literal::Not(inner) => !self.holds(inner, true, variable, [part, whole], reduct),
            Literal::AtLeastTwo(parts) => {
                parts.iter().filter(|inner| self.holds(inner, false, variable, [part, whole], reduct)).count() >= 2
            }
            Literal::Dl(inputs, query) => {
                let is_monotonic = inputs.iter().all(|(_, operator)| *operator != "?=");
                self.extension(inputs, if reduct(is_monotonic, is_negated) { part } else { whole }).iter().all(
                    |&model| match query {
                        Query::Member(concept, term) => concept.has(model, term.unwrap_or(variable)),
                        Query::Pair(sign, first, second) => {
                            (model & pair_bit(first.unwrap_or(variable), second.unwrap_or(variable)) != 0) == *sign
                        }
                        Query::Inconsistent => false,
                    },
                )
            }
        }
    }

    /// The models of the ontology with the inputs added.
    fn extension(&self, inputs: &[Input], interpretation: Interpretation) -> Rc<[Model]> {
        let (mut set, mut clear) = (0, 0);
        for (&(fed, operator), (first, second)) in
            inputs.iter().flat_map(|input| [(0, 0), (0, 1), (1, 0), (1, 1)].map(|pair| (input, pair)))
        {
            let (atom, bit) = match fed {
                Some((class, predicate)) => (Atom::Unary(predicate, Some(first)), member_bit(class, first)),
                None => (Atom::Binary(Some(first), Some(second)), pair_bit(first, second)),
            };
            match (operator, interpretation & atom.bit(0) != 0) {
                ("+=", true) => set |= bit,
                ("-=", true) | ("?=", false) => clear |= bit,
                _ => {}
            }
        }
        let fitting = || self.models.iter().copied().filter(|model| model & set == set && model & clear == 0).collect();
        self.extended.borrow_mut().entry((set, clear)).or_insert_with(fitting).clone()
    }
}
