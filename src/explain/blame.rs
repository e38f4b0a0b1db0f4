//! The axioms behind each flaw of an ontology, for a report that lists many.

use itertools::Itertools;

use super::graph::Node;
use super::justification::{self, Entailment, Inputs, Justification, Library, Member, Pool};
use super::wording;
use owlingo_base::diagnostic::Place;
use owlingo_base::error::{Cancel, Result};
use owlingo_ontology::Ontology;
use owlingo_ontology::axiom::Concept;
use owlingo_ontology::names::Names;
use owlingo_ontology::render;
use owlingo_ontology::vocabulary::ClassId;
use owlingo_reasoner::clashes::as_input;
use owlingo_reasoner::question::{Predicate, Tuple, World};
use owlingo_reasoner::taxonomy::is_independent_of_assertions;

pub(crate) struct Blame<'o> {
    pub names: Names<'o>,
    ontology: &'o Ontology,
    world: World,
    cancel: &'o Cancel,
    library: Option<Library<'o>>,
}

/// A minimal set of axioms.
pub(crate) struct Culprits {
    /// Among the ontology's axioms, in order.
    pub positions: Vec<usize>,
    pub nodes: Vec<Node>,
    pub individuals: Vec<String>,
    /// That of the last assertion, or else of the axiom that is nearest to the question.
    pub place: Option<Place>,
}

impl<'o> Blame<'o> {
    pub fn new(ontology: &'o Ontology, names: Names<'o>, world: World, cancel: &'o Cancel) -> Self {
        Self { names, ontology, world, cancel, library: None }
    }

    /// The assertions at these positions must be inconsistent with the axioms that are none.
    pub fn clash(&mut self, assertions: &[usize]) -> Result<Culprits> {
        let Self { ontology, world, cancel, .. } = *self;
        let is_kept = |statement: &_| as_input(statement).is_none();
        let library = self.library.get_or_insert_with(|| Library::keeping(ontology, world, cancel, &is_kept));
        let inputs = Inputs::new(assertions.iter().map(|&it| ontology.axioms[it].statement.clone()).collect());
        let justification = Pool { library, inputs: &inputs, is_usable: &|_| true }.justify(&Entailment::CLASH)?;
        Ok(self.culprits(&justification, assertions))
    }

    pub fn emptiness(&mut self, class: ClassId) -> Result<Culprits> {
        let Self { ontology, world, cancel, .. } = *self;
        let library = self.library.get_or_insert_with(|| {
            let may_matter = !is_independent_of_assertions(ontology, world, [].iter());
            Library::keeping(ontology, world, cancel, &|_| may_matter)
        });
        let predicate = Predicate::Inclusion(Concept::Class(class), Concept::NOTHING);
        let pool = Pool { library, inputs: &Inputs::default(), is_usable: &|_| true };
        let justification = pool.justify(&Entailment { predicate, tuple: Tuple::Empty })?;
        Ok(self.culprits(&justification, &[]))
    }

    fn culprits(&self, Justification { members, world }: &Justification, assertions: &[usize]) -> Culprits {
        let position = |member: &Member| match *member {
            Member::Axiom(index) => index as usize,
            Member::Input(index) => assertions[index as usize],
        };
        let last = members.iter().map(|(member, _)| member).filter(|it| matches!(it, Member::Input(_))).max();
        let main = last.or(members.first().map(|(member, _)| member));
        let members = members.iter().map(|(member, part)| (position(member), part));
        let members = members.sorted_by_key(|(position, part)| (!part.is_assertion(), *position)).collect_vec();
        let axioms = members.iter().map(|&(it, part)| wording::axiom(&self.names, &self.ontology.axioms[it], part));
        let individuals = members.iter().flat_map(|(_, part)| justification::individuals(part)).unique();
        Culprits {
            positions: members.iter().map(|(position, _)| *position).sorted().collect(),
            nodes: axioms.chain(wording::premises(*world)).chain(wording::caveat(members.len())).collect(),
            individuals: individuals.map(|one| render::show(&wording::naming(&self.names), &one).to_string()).collect(),
            place: main.map(|member| self.ontology.vocabulary.place(self.ontology.axioms[position(member)].source)),
        }
    }
}
