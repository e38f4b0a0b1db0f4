//! The elements that have a name, and the facts about them that some inputs and choices could make true.
//!
//! Each fact is a propositional variable. The certain ones come first, and all stand for [`Literal::TRUE`].

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::clausal::links::{Link, Links};
use crate::normal::Atom;
use crate::sat::{Literal, Variable};
use owlingo_base::id;
use owlingo_ontology::datatype::Value;
use owlingo_ontology::vocabulary::IndividualId;

id! {
    /// An individual under all the names that are told to be the same, or a value.
    pub(in crate::clausal) Element
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::clausal) enum Fact {
    Label(Element, Atom),
    /// A path from `source` reaches the element in a state.
    Trace {
        element: Element,
        state: Atom,
        source: Element,
    },
    /// In the one direction that [`Fact::edge`] picks.
    Edge(Link, Element, Element),
    /// A variable that only names a part of a constraint on the element.
    Auxiliary(Element),
}

impl Fact {
    pub fn edge(links: &Links, link: Link, from: Element, to: Element) -> Self {
        let (link, from, to) = (link, from, to).min((links.inverse(link), to, from));
        Self::Edge(link, from, to)
    }

    pub fn subject(self) -> Element {
        match self {
            Self::Label(element, _) | Self::Edge(_, element, _) | Self::Auxiliary(element) => element,
            Self::Trace { element, .. } => element,
        }
    }
}

/// The lists have only the facts whose inferences have been drawn.
#[derive(Default)]
pub(in crate::clausal) struct Description {
    /// Empty for a value, and for an element that is only supposed.
    pub names: SmallVec<[IndividualId; 1]>,
    pub is_named: bool,
    /// It is not in the world, and exists only where something is said of it.
    pub is_new: bool,
    pub labels: SmallVec<[(Atom, Variable); 4]>,
    pub traces: Vec<Variable>,
    pub edges: Vec<(Link, Vec<(Element, Variable)>)>,
    value: Option<u32>,
}

pub(in crate::clausal) struct Store {
    facts: Vec<Fact>,
    variables: FxHashMap<Fact, Variable>,
    /// The facts before this one are certain.
    pub certain: usize,
    /// The facts before this one have had their inferences drawn.
    pub processed: usize,
    descriptions: Vec<Description>,
    by_individual: FxHashMap<IndividualId, Element>,
    values: IndexMap<Value, Element, FxBuildHasher>,
}

impl Store {
    pub fn new() -> Self {
        Self {
            facts: vec![Fact::Auxiliary(Element::new(0))],
            variables: FxHashMap::default(),
            certain: usize::MAX,
            processed: 1,
            descriptions: Vec::new(),
            by_individual: FxHashMap::default(),
            values: IndexMap::default(),
        }
    }

    pub fn fact_count(&self) -> usize {
        self.facts.len()
    }

    pub fn fact(&self, variable: Variable) -> Fact {
        self.facts[variable.index()]
    }

    pub fn literal(&self, variable: Variable) -> Literal {
        if variable.index() < self.certain { Literal::TRUE } else { variable.into() }
    }

    /// False for a fact that is not possible.
    pub fn find(&self, fact: Fact) -> Literal {
        self.variables.get(&fact).map_or(Literal::FALSE, |&variable| self.literal(variable))
    }

    pub fn find_processed(&self, fact: Fact) -> Option<Literal> {
        let variable = self.variables.get(&fact).filter(|variable| variable.index() < self.processed)?;
        Some(self.literal(*variable))
    }

    pub fn insert(&mut self, fact: Fact) -> Literal {
        let next = Variable::new(self.facts.len());
        let variable = *self.variables.entry(fact).or_insert(next);
        if variable == next {
            self.facts.push(fact);
        }
        self.literal(variable)
    }

    pub fn auxiliary(&mut self, owner: Element) -> Literal {
        self.facts.push(Fact::Auxiliary(owner));
        Variable::new(self.facts.len() - 1).into()
    }

    pub fn elements(&self) -> impl Iterator<Item = Element> + use<> {
        (0..self.descriptions.len()).map(Element::new)
    }

    pub fn add_element(&mut self, description: Description) -> Element {
        let element = Element::new(self.descriptions.len());
        self.by_individual.extend(description.names.iter().map(|&name| (name, element)));
        self.descriptions.push(description);
        element
    }

    pub fn add_individual(&mut self, names: SmallVec<[IndividualId; 1]>, is_named: bool) -> Element {
        self.add_element(Description { names, is_named, is_new: self.certain != usize::MAX, ..Description::default() })
    }

    pub fn individual(&self, individual: IndividualId) -> Option<Element> {
        self.by_individual.get(&individual).copied()
    }

    pub fn intern(&mut self, value: &Value) -> Element {
        if let Some(&element) = self.values.get(value) {
            return element;
        }
        let element = self.add_element(Description { value: Some(self.values.len() as u32), ..Description::default() });
        self.values.insert(value.clone(), element);
        element
    }

    pub fn value(&self, element: Element) -> Option<&Value> {
        Some(self.values.get_index(self[element].value? as usize)?.0)
    }

    pub fn values(&self) -> impl ExactSizeIterator<Item = &Value> {
        self.values.keys()
    }

    pub fn neighbours(&self, element: Element, link: Link) -> &[(Element, Variable)] {
        self[element].edges.iter().find(|(own, _)| *own == link).map_or(&[], |(_, neighbours)| neighbours)
    }

    pub fn connect(&mut self, link: Link, from: Element, to: Element, variable: Variable) {
        let edges = &mut self[from].edges;
        match edges.iter_mut().find(|(own, _)| *own == link) {
            Some((_, neighbours)) => neighbours.push((to, variable)),
            None => edges.push((link, vec![(to, variable)])),
        }
    }

    pub fn certain_labels(&self, element: Element) -> IndexSet<Atom, FxBuildHasher> {
        let labels = self[element].labels.iter().filter(|(_, variable)| variable.index() < self.certain);
        let mut atoms: IndexSet<_, _> = labels.map(|&(atom, _)| atom).collect();
        atoms.sort_unstable();
        atoms
    }
}

impl std::ops::Index<Element> for Store {
    type Output = Description;

    fn index(&self, element: Element) -> &Description {
        &self.descriptions[element.index()]
    }
}

impl std::ops::IndexMut<Element> for Store {
    fn index_mut(&mut self, element: Element) -> &mut Description {
        &mut self.descriptions[element.index()]
    }
}
