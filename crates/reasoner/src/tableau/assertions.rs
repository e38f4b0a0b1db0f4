//! A module's assertions, grouped into parts that no inference links unless an assumption does.

use petgraph::unionfind::UnionFind;

use crate::normal::{Atom, Module, Theory};
use owlingo_base::id;
use owlingo_ontology::vocabulary::{DataPropertyId, IndividualId, ObjectPropertyId};

id! {
    /// A connected part of the assertions. Each individual that comes later has a part of its own.
    pub(super) PartId
}

impl PartId {
    /// The part of the element that must exist even without individuals, and of all that nominals connect.
    pub const COMMON: Self = Self::new(0);
}

/// What is asserted of an individual.
#[derive(Clone, Copy, Debug)]
pub(super) enum Assertion {
    Exists,
    Member(Atom),
    Edge(ObjectPropertyId, IndividualId),
    NoEdge(ObjectPropertyId, IndividualId),
    /// A position in the property's list of values.
    Value(DataPropertyId, u32),
    Same(IndividualId),
    /// A list of different individuals, and the position in it.
    Different(u32, u32),
}

#[derive(Debug, Default)]
pub(super) struct Assertions {
    /// Whether everything is in the common part, later individuals too.
    is_connected: bool,
    part_by_individual: Vec<PartId>,
    /// By part, where its assertions start; one more entry ends the last. Existence comes first in each.
    starts: Vec<usize>,
    assertions: Vec<(IndividualId, Assertion)>,
}

impl Assertions {
    pub fn new(theory: &Theory, module: &Module, is_connected: bool) -> Self {
        let individuals = theory.world.individuals;
        let mut part_by_individual = vec![PartId::COMMON; individuals];
        let mut parts = 1;
        if !is_connected {
            let mut components = UnionFind::<u32>::new(individuals);
            for_each(theory, module, |subject, assertion| {
                if let Assertion::Edge(_, other) | Assertion::NoEdge(_, other) | Assertion::Same(other) = assertion {
                    components.union(subject.index() as u32, other.index() as u32);
                }
            });
            for (individual, root) in components.into_labeling().into_iter().enumerate() {
                if part_by_individual[root as usize] == PartId::COMMON {
                    part_by_individual[root as usize] = PartId::new(parts);
                    parts += 1;
                }
                part_by_individual[individual] = part_by_individual[root as usize];
            }
        }
        let mut starts = vec![0; parts + 1];
        for_each(theory, module, |subject, _| starts[part_by_individual[subject.index()].index() + 1] += 1);
        (1..=parts).for_each(|part| starts[part] += starts[part - 1]);
        let mut assertions = vec![(IndividualId::new(0), Assertion::Exists); starts[parts]];
        let mut free = starts.clone();
        for_each(theory, module, |subject, assertion| {
            let position = &mut free[part_by_individual[subject.index()].index()];
            assertions[*position] = (subject, assertion);
            *position += 1;
        });
        Self { is_connected, part_by_individual, starts, assertions }
    }

    /// How many parts exist from the start.
    pub fn parts(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn part(&self, individual: IndividualId) -> PartId {
        match individual.index().checked_sub(self.part_by_individual.len()) {
            None => self.part_by_individual[individual.index()],
            Some(_) if self.is_connected => PartId::COMMON,
            Some(later) => PartId::new(self.parts() + later),
        }
    }

    pub fn of(&self, part: PartId) -> &[(IndividualId, Assertion)] {
        self.starts.get(part.index() + 1).map_or(&[], |&end| &self.assertions[self.starts[part.index()]..end])
    }
}

fn for_each(theory: &Theory, module: &Module, mut visit: impl FnMut(IndividualId, Assertion)) {
    let facts = &theory.facts;
    (0..theory.world.individuals).for_each(|index| visit(IndividualId::new(index), Assertion::Exists));
    for atom in (0..theory.atoms()).map(Atom::new).filter(|&atom| module.needs_atom(atom)) {
        facts.members[atom.index()].iter().for_each(|&member| visit(member, Assertion::Member(atom)));
    }
    for property in (0..theory.object_properties()).map(ObjectPropertyId::new) {
        if module.needs_object_property(property) {
            let (present, absent) = (&facts.edges[property.index()], &facts.absent_edges[property.index()]);
            present.iter().for_each(|&(subject, object)| visit(subject, Assertion::Edge(property, object)));
            absent.iter().for_each(|&(subject, object)| visit(subject, Assertion::NoEdge(property, object)));
        }
    }
    for property in (0..theory.data_properties()).map(DataPropertyId::new) {
        if module.needs_data_property(property) {
            for (position, (subject, _)) in (0..).zip(&facts.values[property.index()]) {
                visit(*subject, Assertion::Value(property, position));
            }
        }
    }
    facts.same.iter().for_each(|&(one, other)| visit(one, Assertion::Same(other)));
    for (list, members) in (0..).zip(&facts.different) {
        (0..).zip(members).for_each(|(position, &member)| visit(member, Assertion::Different(list, position)));
    }
}
