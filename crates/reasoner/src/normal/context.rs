//! Inputs and queries in terms of the normal form.

use itertools::Itertools;

use super::clause::{Atom, Clause, Path};
use super::expression::Expression;
use super::statements::Builder;
use crate::question::{Predicate, Questions};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_ontology::aside::Property;
use owlingo_ontology::axiom::{Concept, Role};
use owlingo_ontology::datatype::Value;
use owlingo_ontology::vocabulary::DataPropertyId;

/// What is added for a tuple.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Feed {
    /// The atom may be ⊤ or ⊥. The empty tuple stands for a fresh anonymous element.
    Member(Atom),
    Edge(Role),
    /// Of a simple role.
    NoEdge(Role),
    /// `start` on the subject must not lead to `end` on the object.
    NoPath(Path),
    Value(DataPropertyId),
    NoValue(DataPropertyId),
    Same,
    Different,
}

/// A way to decide whether a tuple is entailed. All but `Refute` look at every model alike, so in a Horn
/// module they are read off the least one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    /// The individual has the atom, which may be ⊤ or ⊥.
    Member(Atom),
    /// Of a simple role.
    Edge(Role),
    Path(Path),
    Value(DataPropertyId),
    Same,
    /// A fresh element that is given `sub` has `sup`.
    Subsumption {
        sub: Atom,
        sup: Atom,
    },
    /// Feeding the tuple is inconsistent.
    Refute(Feed),
}

/// Two equivalent tests for one query. Their modules differ: one may be Horn where the other is not.
#[derive(Clone, Copy, Debug)]
pub struct Query {
    /// Never [`Test::Refute`]. Absent where it would make every element distinguish cases.
    pub reading: Option<Test>,
    /// The complement of the query, for [`Test::Refute`].
    pub denial: Feed,
    /// Whether it is asked of the empty tuple.
    pub is_closed: bool,
}

impl Query {
    /// The tests, the cheaper first.
    pub fn tests(self) -> impl Iterator<Item = Test> {
        self.reading.into_iter().chain([Test::Refute(self.denial)])
    }
}

/// One input list, by `InputId`, and its queries, by `QueryId`.
#[derive(Clone, Debug)]
pub struct Context {
    pub feeds: Vec<Feed>,
    /// By input: the values that its class expression writes.
    pub literals: Vec<Vec<Value>>,
    pub queries: Vec<Query>,
}

impl Builder<'_> {
    pub fn context(&mut self, questions: &Questions) -> Result<Context> {
        self.source = None;
        let (mut feeds, mut literals) = (Vec::new(), Vec::new());
        for input in &questions.inputs {
            self.literals.clear();
            feeds.push(self.feed(input)?);
            literals.push(std::mem::take(&mut self.literals));
        }
        Ok(Context { feeds, literals, queries: questions.queries.iter().map(|query| self.query(query)).try_collect()? })
    }

    fn feed(&mut self, input: &Predicate) -> Result<Feed> {
        Ok(match input {
            Predicate::Concept(concept) => {
                let expression = self.concept(concept)?;
                Feed::Member(self.below(expression)?)
            }
            Predicate::Role(role) => Feed::Edge(self.role(*role)),
            Predicate::NotRole(role) if self.hierarchy.is_simple(*role) => Feed::NoEdge(self.role(*role)),
            Predicate::NotRole(role) => Feed::NoPath(self.path(*role)?),
            Predicate::Data(property) => Feed::Value(self.data_property(*property)?),
            Predicate::NotData(property) => Feed::NoValue(self.data_property(*property)?),
            Predicate::Same => Feed::Same,
            Predicate::Different => Feed::Different,
            Predicate::Schema(_) => unreachable!("it is replaced by what it stands for"),
            Predicate::Inclusion(..)
            | Predicate::NotInclusion(..)
            | Predicate::PropertyInclusion(..)
            | Predicate::Inconsistent => {
                return Err(Diagnostic::new("only classes, properties and equality can be inputs").into());
            }
        })
    }

    fn query(&mut self, query: &Predicate) -> Result<Query> {
        let (reading, denial) = match query {
            Predicate::Concept(concept) => {
                let expression = self.concept(concept)?;
                let atom = self.expressions.is_definite(expression).then(|| self.above(expression)).transpose()?;
                (atom.map(Test::Member), Feed::Member(self.below(!expression)?))
            }
            &Predicate::Role(role) => match self.feed(&Predicate::NotRole(role))? {
                Feed::NoPath(path) => (Some(Test::Path(path)), Feed::NoPath(path)),
                denial => (Some(Test::Edge(role)), denial),
            },
            &Predicate::NotRole(role) => (None, Feed::Edge(self.role(role))),
            &Predicate::Data(property) => (Some(Test::Value(property)), Feed::NoValue(self.data_property(property)?)),
            &Predicate::NotData(property) => (None, Feed::Value(self.data_property(property)?)),
            Predicate::Same => (Some(Test::Same), Feed::Different),
            Predicate::Different => (None, Feed::Same),
            Predicate::Inclusion(sub, sup) => {
                let (sub, sup) = (self.concept(sub)?, self.concept(sup)?);
                return self.inclusion(sub, sup);
            }
            &Predicate::PropertyInclusion(sub, sup) => return self.property_inclusion(sub, sup),
            Predicate::Schema(_) => unreachable!("it is replaced by what it stands for"),
            Predicate::NotInclusion(sub, sup) => {
                let cases = [!self.concept(sub)?, self.concept(sup)?];
                let inclusion = self.expressions.or(cases);
                let (switch, sup) = (self.fresh(), self.below(inclusion)?);
                self.everywhere(switch, sup);
                (None, Feed::Member(switch))
            }
            Predicate::Inconsistent => (None, Feed::Member(Atom::TOP)),
        };
        let is_closed = matches!(query, Predicate::NotInclusion(..) | Predicate::Inconsistent);
        Ok(Query { reading, denial, is_closed })
    }

    /// A counterexample has a marked neighbour by the one property, and not by the other.
    fn property_inclusion(&mut self, sub: Property, sup: Property) -> Result<Query> {
        let counterexample = match (sub, sup) {
            (Property::Object(sub), Property::Object(sup)) => {
                let marker = Expression::from(self.fresh());
                let [sub, sup] = [sub, sup].map(|role| {
                    let role = self.role(role);
                    self.expressions.at_least(1, role, marker)
                });
                return self.inclusion(sub, sup);
            }
            (_, Property::Data(DataPropertyId::TOP)) => Concept::NOTHING,
            (Property::Data(sub), Property::Data(sup)) => {
                let (sub, sup) = (self.data_property(sub)?, self.data_property(sup)?);
                let marked = self.fresh_data_property();
                self.clauses.extend([Clause::SubData { sub: marked, sup: sub }, Clause::DisjointData(sup, marked)]);
                Property::Data(marked).holders()
            }
            (Property::Object(_), _) | (_, Property::Object(_)) => sub.holders(),
        };
        let counterexample = self.concept(&counterexample)?;
        self.inclusion(counterexample, Atom::BOTTOM.into())
    }

    fn inclusion(&mut self, sub: Expression, sup: Expression) -> Result<Query> {
        let mut reading = None;
        if self.expressions.is_definite(sup) {
            reading = Some(Test::Subsumption { sub: self.below(sub)?, sup: self.above(sup)? });
        }
        let counterexample = self.expressions.and([sub, !sup]);
        Ok(Query { reading, denial: Feed::Member(self.below(counterexample)?), is_closed: true })
    }
}
