//! Minimal sets of axioms and inputs that entail a goal, with the reasoner as a black box.
//!
//! A [`neighbourhood`] of assertions doubles until, with the [`terminology`] that its names call for, it entails
//! the goal. That set is then shrunk. Each test has a vocabulary of its own, so the work follows the size of the
//! neighbourhood and not that of the ontology.

mod neighbourhood;
mod renumbering;
mod terminology;
mod trial;

use itertools::Itertools;
pub(super) use neighbourhood::individuals;
use neighbourhood::{Assertions, Neighbourhood};
use terminology::{Module, Terminology};
use trial::Trials;

use super::narrowing::narrow;
use super::shrink::tighten;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};
use owlingo_ontology::Ontology;
use owlingo_ontology::axiom::Statement;
use owlingo_ontology::visit::Part;
use owlingo_ontology::vocabulary::IndividualId;
use owlingo_reasoner::question::{Predicate, Tuple, World};

const FIRST_NEIGHBOURHOOD: usize = 4;
/// How many assertions are looked at to guess which input is missing.
const VICINITY: usize = 32;

/// An ontology with its indexes.
pub(super) struct Library<'o> {
    pub ontology: &'o Ontology,
    world: World,
    assertions: Assertions,
    terminology: Terminology<'o>,
    trials: Trials<'o>,
}

/// What an input list tells an ontology.
#[derive(Default)]
pub(super) struct Inputs {
    pub statements: Vec<Statement>,
    assertions: Assertions,
}

/// A position among the ontology's axioms or among the inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Member {
    Axiom(u32),
    Input(u32),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Entailment {
    pub predicate: Predicate,
    pub tuple: Tuple,
}

pub(super) struct Justification {
    /// Each with as much of its statement as matters.
    pub members: Vec<(Member, Statement)>,
    /// With unique names and the closed domain only where they are needed.
    pub world: World,
}

/// All that a justification may be made of.
pub(super) struct Pool<'a> {
    pub library: &'a Library<'a>,
    pub inputs: &'a Inputs,
    pub is_usable: &'a dyn Fn(usize) -> bool,
}

impl<'o> Library<'o> {
    pub fn new(ontology: &'o Ontology, world: World, cancel: &'o Cancel) -> Self {
        Self::keeping(ontology, world, cancel, &|_| true)
    }

    /// With only some of the assertions.
    pub fn keeping(
        ontology: &'o Ontology,
        world: World,
        cancel: &'o Cancel,
        is_kept: &dyn Fn(&Statement) -> bool,
    ) -> Self {
        let assertions = Assertions::new(ontology.axioms.iter().map(|axiom| &axiom.statement), is_kept);
        Self {
            ontology,
            world,
            assertions,
            terminology: Terminology::new(&ontology.axioms),
            trials: Trials::new(&ontology.vocabulary, cancel),
        }
    }

    /// The positions of the assertions that are connected to these individuals, the nearest first.
    pub fn assertions_around(&self, centres: impl Iterator<Item = IndividualId>) -> Vec<usize> {
        let pool = Pool { library: self, inputs: &Inputs::default(), is_usable: &|_| true };
        let mut neighbourhood = Neighbourhood::default();
        for centre in centres {
            neighbourhood.reach(centre, 0, &pool);
        }
        neighbourhood.grow(usize::MAX, &pool);
        let position = |(Member::Axiom(index) | Member::Input(index))| index as usize;
        neighbourhood.members.into_iter().map(position).collect()
    }
}

impl Inputs {
    pub fn new(statements: Vec<Statement>) -> Self {
        Self { assertions: Assertions::new(statements.iter(), &|_| true), statements }
    }
}

impl Entailment {
    pub const CLASH: Self = Self { predicate: Predicate::Inconsistent, tuple: Tuple::Empty };

    /// As an assertion, if it is one.
    pub fn statement(&self) -> Option<Statement> {
        Some(match (&self.predicate, self.tuple.clone()) {
            (Predicate::Concept(concept), Tuple::One(member)) => Statement::Member(concept.clone(), member),
            (Predicate::Role(role), Tuple::Pair(from, to)) => Statement::Related(*role, from, to),
            (Predicate::NotRole(role), Tuple::Pair(from, to)) => Statement::NotRelated(*role, from, to),
            (Predicate::Data(property), Tuple::Valued(subject, value)) => Statement::Valued(*property, subject, value),
            (Predicate::NotData(property), Tuple::Valued(subject, value)) => {
                Statement::NotValued(*property, subject, value)
            }
            (Predicate::Same, Tuple::Pair(one, other)) => Statement::SameIndividuals([one, other].into()),
            (Predicate::Different, Tuple::Pair(one, other)) => Statement::DifferentIndividuals([one, other].into()),
            _ => return None,
        })
    }

    fn visit(&self, see: &mut impl FnMut(Part<'_>)) {
        if let Predicate::Inclusion(sub, sup) | Predicate::NotInclusion(sub, sup) = &self.predicate {
            [sub, sup].into_iter().for_each(|concept| concept.visit(see));
        }
        if let Predicate::PropertyInclusion(sub, sup) = self.predicate {
            [sub, sup].into_iter().for_each(|property| property.holders().visit(&mut |part| see(part)));
        }
        self.statement().inspect(|statement| statement.visit(see));
    }

    fn individuals(&self) -> Vec<IndividualId> {
        let mut found = Vec::new();
        self.visit(&mut |part| found.extend(if let Part::Individual(one) = part { Some(one) } else { None }));
        found
    }
}

impl Pool<'_> {
    /// The pool must entail the goal.
    pub fn justify(&self, goal: &Entailment) -> Result<Justification> {
        let (assertions, terminology) = self.candidates(goal)?;
        let mut world = self.library.world;
        for weaken in [|world| World { closed_domain: false, ..world }, |world| World { unique_names: false, ..world }]
        {
            if weaken(world) != world && self.entails(&[&assertions, &terminology], weaken(world), goal)? {
                world = weaken(world);
            }
        }
        // An explanation by the ontology alone is the simpler one.
        let assertions = assertions.into_iter().sorted_by_key(|member| matches!(member, Member::Input(_))).collect();
        let assertions = tighten(assertions, true, |part| self.entails(&[part, &terminology], world, goal))?;
        let terminology = self.terminology(&mut Module::default(), &assertions, goal);
        let terminology = tighten(terminology, true, |part| self.entails(&[&assertions, part], world, goal))?;
        let members = assertions.into_iter().chain(terminology).map(|member| (member, self.statement(member).clone()));
        let mut justification = Justification { members: members.collect(), world };
        (0..justification.members.len()).try_for_each(|index| self.narrow(&mut justification, index, goal))?;
        Ok(justification)
    }

    /// The individuals of a goal, and those near them.
    pub fn vicinity(&self, goal: &Entailment) -> Vec<IndividualId> {
        let members = self.near(goal).into_iter().flat_map(|member| individuals(self.statement(member)));
        goal.individuals().into_iter().chain(members).unique().collect()
    }

    /// The positions of the statements that would each make a goal entailed, and not merely by a clash.
    /// Only the assertions near the goal are consulted, with the inputs and without them.
    pub fn remedies(&self, goal: &Entailment, statements: &[Statement]) -> Result<Vec<usize>> {
        let (near, mut module, world) = (self.near(goal), Module::default(), self.library.world);
        statements.iter().for_each(|statement| statement.visit(&mut |part| module.add(part)));
        let terminology = self.terminology(&mut module, &near, goal);
        let entails = |added: &[Statement], with_inputs: bool, goal: &Entailment| {
            let members = near.iter().filter(|member| with_inputs || matches!(member, Member::Axiom(_)));
            let known = members.chain(&terminology).map(|&member| self.statement(member));
            self.library.trials.entails(known.chain(added), world, goal)
        };
        let (mut found, mut open) = (Vec::new(), vec![(0, statements)]);
        while let Some((start, part)) = open.pop() {
            if part.is_empty() || !entails(part, true, goal)? {
                continue;
            }
            if part.len() > 1 {
                let (first, second) = part.split_at(part.len() / 2);
                open.extend([(start + first.len(), second), (start, first)]);
            } else if goal.predicate == Predicate::Inconsistent
                || !entails(part, true, &Entailment::CLASH)?
                || (entails(part, false, goal)? && !entails(part, false, &Entailment::CLASH)?)
            {
                found.push(start);
            }
        }
        Ok(found)
    }

    fn near(&self, goal: &Entailment) -> Vec<Member> {
        let mut neighbourhood = Neighbourhood::default();
        goal.individuals().into_iter().for_each(|individual| neighbourhood.reach(individual, 0, self));
        neighbourhood.grow(VICINITY, self);
        neighbourhood.members
    }

    /// Assertions and terminology that entail the goal.
    fn candidates(&self, goal: &Entailment) -> Result<(Vec<Member>, Vec<Member>)> {
        let (mut neighbourhood, mut module) = (Neighbourhood::default(), Module::default());
        goal.individuals().into_iter().for_each(|individual| neighbourhood.reach(individual, 0, self));
        neighbourhood.grow(FIRST_NEIGHBOURHOOD, self);
        loop {
            let terminology = self.terminology(&mut module, &neighbourhood.members, goal);
            if self.entails(&[&neighbourhood.members, &terminology], self.library.world, goal)? {
                return Ok((neighbourhood.members, terminology));
            }
            let size = 2 * neighbourhood.members.len() + FIRST_NEIGHBOURHOOD;
            if !neighbourhood.grow(size, self) {
                let distant = self.distant(&neighbourhood.members, goal)?;
                neighbourhood.include(distant, self);
                individuals(self.statement(distant)).into_iter().for_each(|one| neighbourhood.reach(one, 0, self));
            }
        }
    }

    /// An assertion that the goal needs beside the `known` ones, which do not suffice: the end of the shortest run
    /// of the others that does.
    fn distant(&self, known: &[Member], goal: &Entailment) -> Result<Member> {
        let axioms = self.library.assertions.all().map(Member::Axiom);
        let all = known.iter().copied().chain(axioms).chain(self.inputs.assertions.all().map(Member::Input));
        let all = all.filter(|&member| self.allows(member)).unique().collect_vec();
        let terminology = self.terminology(&mut Module::default(), &all, goal);
        let (mut short, mut enough) = (known.len(), all.len());
        while short + 1 < enough {
            let middle = short.midpoint(enough);
            let suffices = self.entails(&[&all[..middle], &terminology], self.library.world, goal)?;
            *(if suffices { &mut enough } else { &mut short }) = middle;
        }
        let fault = || Diagnostic::new("found no axioms for an entailment").note("this is a fault of owlingo").into();
        all.get(short).copied().ok_or_else(fault)
    }

    fn terminology(&self, module: &mut Module, assertions: &[Member], goal: &Entailment) -> Vec<Member> {
        assertions.iter().for_each(|&member| self.statement(member).visit(&mut |part| module.add(part)));
        goal.visit(&mut |part| module.add(part));
        self.library.terminology.complete(module);
        module.axioms.iter().copied().map(Member::Axiom).collect()
    }

    fn narrow(&self, justification: &mut Justification, index: usize, goal: &Entailment) -> Result<()> {
        let (members, world) = (&justification.members, justification.world);
        let narrowed = narrow(&members[index].1, |part| {
            let others = members.iter().enumerate().filter(|(other, _)| *other != index).map(|(_, member)| &member.1);
            self.library.trials.entails(others.chain([part]), world, goal)
        })?;
        if let Some(narrowed) = narrowed {
            justification.members[index].1 = narrowed;
        }
        Ok(())
    }

    fn entails(&self, parts: &[&[Member]], world: World, goal: &Entailment) -> Result<bool> {
        self.library.trials.entails(parts.iter().copied().flatten().map(|&member| self.statement(member)), world, goal)
    }

    fn allows(&self, member: Member) -> bool {
        if let Member::Input(index) = member { (self.is_usable)(index as usize) } else { true }
    }

    fn statement(&self, member: Member) -> &Statement {
        match member {
            Member::Axiom(index) => &self.library.ontology.axioms[index as usize].statement,
            Member::Input(index) => &self.inputs.statements[index as usize],
        }
    }
}
