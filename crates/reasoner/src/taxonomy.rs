//! Which classes, or properties, include which.
//!
//! Nothing is tested pair by pair that a model can settle (Glimm, Horrocks, Motik, Shearer and Stoilos 2012). The Horn
//! engine reads all subsumers of a class off one type. Where it cannot, the tableau builds one member: what that has
//! without a decision is a *known* subsumer, what it has at all is a *possible* one, and only the difference is tested.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::sync::{Arc, OnceLock};

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::grouped::Grouped;
use crate::horn::{Halt, Horn};
use crate::normal::{Atom, Module, Test, Theory};
use crate::question::{Predicate, QueryId, Questions, Tuple, World};
use crate::setting::Tuning;
use crate::{Context, Engine, Inputs, Tableau, aside};
use owlingo_base::error::{Cancel, Error, Result};
use owlingo_ontology::Ontology;
use owlingo_ontology::aside::Property;
use owlingo_ontology::axiom::{Axiom, Concept, Statement};
use owlingo_ontology::visit::Part;
use owlingo_ontology::vocabulary::{ClassId, ObjectPropertyId};

/// The inclusions among some things, which are known by their positions.
#[derive(Debug)]
pub struct Taxonomy {
    /// All that include each thing, itself too, in order. `None` if it is empty, so that all do.
    above: Vec<Option<Box<[u32]>>>,
    /// The reverse, for the things that are not empty.
    below: OnceLock<Grouped<u32>>,
    /// The reverse of [`Self::parents`].
    children: OnceLock<Grouped<u32>>,
    /// The parents of what is empty.
    leaves: OnceLock<Vec<usize>>,
}

/// An ontology, which must be consistent, and how to reason with it.
#[derive(Clone, Copy)]
pub struct Classifier<'a> {
    pub ontology: &'a Ontology,
    pub world: World,
    pub engine: Engine,
    pub cancel: &'a Cancel,
}

/// Whether no assertion, short of a clash, can make one class or property include another. A model of the
/// terminology can then stand beside any model of the assertions.
pub fn is_independent_of_assertions<'p>(
    ontology: &Ontology,
    world: World,
    inputs: impl Iterator<Item = &'p Predicate>,
) -> bool {
    let mut is_independent = !world.closed_domain;
    let mut see = |part: Part<'_>, may_name: bool| {
        is_independent &= match part {
            Part::Concept(Concept::OneOf(_) | Concept::HasValue(..)) => may_name,
            Part::Role(role) => role.property != ObjectPropertyId::TOP,
            _ => true,
        }
    };
    for Axiom { statement, .. } in &ontology.axioms {
        statement.visit(&mut |part| see(part, is_about_individuals(statement)));
    }
    for input in inputs {
        if let Predicate::Concept(concept) = input {
            concept.visit(&mut |part| see(part, true));
        }
    }
    is_independent
}

fn is_about_individuals(statement: &Statement) -> bool {
    statement.is_assertion() || matches!(statement, Statement::Rule(_) | Statement::HasKey(_))
}

impl Classifier<'_> {
    /// Of the classes with ids below `count`.
    pub fn classes(self, count: usize) -> Result<Taxonomy> {
        self.concepts((0..count).map(ClassId::new).map(Concept::Class).collect())
    }

    /// `marker` is a class that nothing mentions: `r` is included in `s` just if `r some marker` is in `s some marker`.
    /// No object property counts as included in a data property, or the reverse, unless it is empty.
    pub fn properties(self, properties: &[Property], marker: ClassId) -> Result<Taxonomy> {
        let concept = |property: &Property| match *property {
            Property::Object(role) => Concept::Some(role, Box::new(Concept::Class(marker))),
            Property::Data(_) => property.holders(),
        };
        let mut taxonomy = self.concepts(properties.iter().map(concept).collect())?;
        // Nothing can mark a data value, so for data properties those were only the possible inclusions.
        let is_data = |index: usize| matches!(properties[index], Property::Data(_));
        let mut doubtful = Vec::new();
        for (sub, above) in taxonomy.above.iter().enumerate().filter(|(sub, _)| is_data(*sub)) {
            let others = above.iter().flatten().map(|&sup| sup as usize).filter(|&sup| sup != sub && is_data(sup));
            doubtful.extend(others.map(|sup| (sub, sup)));
        }
        let queries = doubtful.iter().map(|&(sub, sup)| Predicate::PropertyInclusion(properties[sub], properties[sup]));
        let questions = [Questions { inputs: Vec::new(), queries: queries.collect() }];
        aside::check(self.ontology, self.world, &questions, self.cancel)?;
        let mut context = Context::new(self.theory(&questions)?, 0, Inputs::None, Engine::Tableau, self.cancel)?;
        for (sub, above) in taxonomy.above.iter_mut().enumerate() {
            let Some(above) = above else { continue };
            let mut kept = Vec::new();
            for &sup in above.iter().filter(|&&sup| is_data(sup as usize) == is_data(sub)) {
                let is_kept = match doubtful.binary_search(&(sub, sup as usize)) {
                    Ok(index) => context.holds(QueryId::new(index), Some(&Tuple::Empty))?,
                    Err(_) => true,
                };
                kept.extend(is_kept.then_some(sup));
            }
            *above = kept.into();
        }
        Ok(taxonomy)
    }

    /// The classes with ids below `count` that can have no member.
    pub fn empty_classes(self, count: usize) -> Result<Vec<ClassId>> {
        let classes = (ClassId::NOTHING.index() + 1..count).map(ClassId::new).collect_vec();
        let queries = classes.iter().map(|&class| Predicate::Inclusion(Concept::Class(class), Concept::NOTHING));
        let questions = [Questions { inputs: Vec::new(), queries: queries.collect() }];
        aside::check(self.ontology, self.world, &questions, self.cancel)?;
        let verdicts = verdicts(self.theory(&questions)?, self.cancel)?;
        Ok(classes.into_iter().zip(verdicts).filter(|(_, is_empty)| *is_empty).map(|(class, _)| class).collect())
    }

    fn concepts(self, concepts: Vec<Concept>) -> Result<Taxonomy> {
        let supposed = concepts.iter().map(|concept| Predicate::Inclusion(concept.clone(), Concept::NOTHING));
        let queries = supposed.chain(concepts.iter().cloned().map(Predicate::Concept)).collect();
        let questions = [Questions { inputs: Vec::new(), queries }];
        aside::check_taxonomy(self.ontology, self.world, &questions, self.cancel)?;
        let theory = self.theory(&questions)?;
        drop((concepts, questions));
        Taxonomy::new(theory, self.engine, self.cancel)
    }

    fn theory(self, questions: &[Questions]) -> Result<Arc<Theory>> {
        let Ontology { vocabulary, axioms, .. } = self.ontology;
        let mut axioms = Cow::Borrowed(&axioms[..]);
        if is_independent_of_assertions(self.ontology, self.world, [].iter()) {
            axioms = axioms.iter().filter(|axiom| !is_about_individuals(&axiom.statement)).cloned().collect();
        }
        Theory::new(vocabulary, &axioms, self.world, questions, self.cancel).map(Arc::new)
    }
}

/// The answers to the queries of a theory that asks nothing but inclusions, without inputs.
pub fn verdicts(theory: Arc<Theory>, cancel: &Cancel) -> Result<Vec<bool>> {
    let (count, mut verdicts) = (theory.contexts[0].queries.len(), Vec::new());
    let mut go_on = |engine| {
        let mut context = Context::new(theory.clone(), 0, Inputs::None, engine, cancel)?;
        while verdicts.len() < count {
            verdicts.push(context.holds(QueryId::new(verdicts.len()), Some(&Tuple::Empty))?);
        }
        Ok(())
    };
    // `Engine::Auto` would sort the queries by their modules, which takes many passes over the ontology.
    match go_on(Engine::Horn) {
        Err(Error::Input(_)) => go_on(Engine::Tableau)?,
        outcome => outcome?,
    }
    Ok(verdicts)
}

/// The engines at work on a theory whose queries ask whether each concept is empty, and then for the members of each.
struct Classification<'a> {
    theory: Arc<Theory>,
    count: usize,
    /// By atom, the concepts that it detects. One that takes cases to detect has no atom.
    detected: Grouped<u32>,
    tableau: Option<Tableau>,
    cancel: &'a Cancel,
}

impl Classification<'_> {
    fn reading(&self, query: usize) -> Option<Test> {
        self.theory.contexts[0].queries[query].reading
    }

    /// The atom that makes an element a member of the concept.
    fn supposition(&self, concept: usize) -> Atom {
        match self.reading(concept) {
            Some(Test::Subsumption { sub, .. }) => sub,
            _ => unreachable!("emptiness is read as a subsumption"),
        }
    }

    fn horn(&self) -> Result<Horn, Halt> {
        let tests = (0..2 * self.count).filter_map(|query| self.reading(query)).collect_vec();
        let module = Module::extract(&self.theory, 0, &tests);
        Horn::new(self.theory.clone(), module, Vec::new(), Inputs::None, Tuning::default().horn, self.cancel)
    }

    fn tableau(&mut self) -> Result<&mut Tableau> {
        let tableau = match self.tableau.take() {
            Some(tableau) => tableau,
            None => {
                let queries = (0..2 * self.count).map(QueryId::new).collect_vec();
                Tableau::new(self.theory.clone(), 0, &queries, self.cancel.clone())?
            }
        };
        Ok(self.tableau.insert(tableau))
    }

    /// The subsumers of each concept among those that an atom detects.
    fn read_off(&mut self, engine: Engine) -> Result<Vec<Option<Box<[u32]>>>> {
        let passed = |halt: Halt| match halt {
            Halt::Error(error) => Err(error),
            Halt::Beyond(beyond) if engine == Engine::Horn => Err(crate::context::refusal(beyond).into()),
            Halt::Beyond(_) => Ok(()),
        };
        let mut horn = None;
        if engine != Engine::Tableau {
            horn = self.horn().map(Some).or_else(|halt| passed(halt).map(|()| None))?;
        }
        let detected = self.detected.clone();
        let is_read = |atom: Atom| !detected[atom.index()].is_empty();
        let mut all = Vec::with_capacity(self.count);
        for concept in 0..self.count {
            let sub = self.supposition(concept);
            let atoms = match horn.as_mut().map(|horn| horn.subsumers(sub, &is_read)) {
                Some(Ok(atoms)) => atoms,
                other => {
                    other.and_then(Result::err).map_or(Ok(()), passed)?;
                    self.tableau()?.subsumers(sub, &is_read)?
                }
            };
            let concepts = |atoms: Vec<Atom>| {
                atoms.iter().flat_map(|atom| &detected[atom.index()]).copied().sorted_unstable().collect()
            };
            all.push(atoms.map(concepts));
        }
        Ok(all)
    }

    /// The concepts that are included in one that no atom detects. Only those below all its subsumers are possible.
    /// The most specific are tried first, since a countermodel for one serves all that include it.
    fn included_in(&mut self, sup: usize, above: &[Option<Box<[u32]>>]) -> Result<Vec<usize>> {
        let Some(needed) = &above[sup] else { return Ok(Vec::new()) };
        let known = above.iter().enumerate().filter_map(|(sub, known)| Some((sub, known.as_deref()?)));
        let possible = known.filter(|(_, known)| needed.iter().all(|one| known.binary_search(one).is_ok()));
        let (mut included, mut refuted) = (Vec::new(), FixedBitSet::with_capacity(self.count));
        for (sub, known) in possible.sorted_by_key(|(_, known)| Reverse(known.len())) {
            let (atom, query) = (self.supposition(sub), QueryId::new(self.count + sup));
            if sub == sup || (!refuted.contains(sub) && self.tableau()?.is_subsumed(atom, query)?) {
                included.push(sub);
            } else {
                refuted.extend(known.iter().map(|&concept| concept as usize));
            }
        }
        Ok(included)
    }
}

impl Taxonomy {
    /// Of a theory with the questions of [`Classifier::concepts`].
    pub(crate) fn new(theory: Arc<Theory>, engine: Engine, cancel: &Cancel) -> Result<Self> {
        let count = theory.contexts[0].queries.len() / 2;
        let (mut pairs, mut undetected) = (Vec::new(), Vec::new());
        for (concept, query) in theory.contexts[0].queries[count..].iter().enumerate() {
            match query.reading {
                Some(Test::Member(atom)) => pairs.push((atom.index(), concept as u32)),
                _ => undetected.push(concept),
            }
        }
        let mut work = Classification { theory, count, detected: Grouped::new(pairs), tableau: None, cancel };
        let mut above = work.read_off(engine)?;
        let mut further = vec![Vec::new(); count];
        for sup in undetected {
            for sub in work.included_in(sup, &above)? {
                further[sub].push(sup as u32);
            }
        }
        for (known, further) in above.iter_mut().zip(further).filter(|(_, further)| !further.is_empty()) {
            *known = known.take().map(|known| known.into_iter().merge(further).collect());
        }
        Ok(Self { above, below: OnceLock::new(), children: OnceLock::new(), leaves: OnceLock::new() })
    }

    pub fn includes(&self, sub: usize, sup: usize) -> bool {
        self.above[sub].as_ref().is_none_or(|above| above.binary_search(&(sup as u32)).is_ok())
    }

    pub fn above(&self, sub: usize) -> Vec<usize> {
        match &self.above[sub] {
            Some(above) => above.iter().map(|&sup| sup as usize).collect(),
            None => (0..self.above.len()).collect(),
        }
    }

    pub fn below(&self, sup: usize) -> Vec<usize> {
        let below = self.below.get_or_init(|| {
            let pairs = self.above.iter().zip(0..).flat_map(|(above, sub)| {
                // The empty things are listed once, behind all others.
                let keys = above.iter().flatten().map(|&sup| sup as usize);
                keys.chain(above.is_none().then_some(self.above.len())).map(move |key| (key, sub))
            });
            Grouped::new(pairs)
        });
        below[sup].iter().merge(&below[self.above.len()]).map(|&sub| sub as usize).collect()
    }

    /// Those that include it strictly, with nothing between.
    pub fn parents(&self, sub: usize) -> Vec<usize> {
        let least_above = || {
            let mut strict = self.above(sub);
            strict.retain(|&sup| self.height(sup) < self.height(sub));
            self.least(strict)
        };
        if self.above[sub].is_some() { least_above() } else { self.leaves.get_or_init(least_above).clone() }
    }

    pub fn children(&self, sup: usize) -> Vec<usize> {
        let pairs = |sub: usize| self.parents(sub).into_iter().map(move |parent| (parent, sub as u32));
        let children = self.children.get_or_init(|| Grouped::new((0..self.above.len()).flat_map(pairs)));
        children[sup].iter().map(|&sub| sub as usize).collect()
    }

    /// Those of some things, none of them empty, that include no other of them strictly.
    pub fn least(&self, mut things: Vec<usize>) -> Vec<usize> {
        things.sort_by_key(|&thing| Reverse(self.height(thing)));
        let (mut least, mut covered) = (Vec::new(), FxHashSet::default());
        for thing in things {
            if !covered.contains(&thing) {
                let above = self.above[thing].iter().flatten().map(|&sup| sup as usize);
                covered.extend(above.filter(|&sup| self.height(sup) < self.height(thing)));
                least.push(thing);
            }
        }
        least.sort_unstable();
        least
    }

    /// An inclusion is strict just if this is greater for the included thing.
    fn height(&self, thing: usize) -> usize {
        self.above[thing].as_ref().map_or(usize::MAX, |above| above.len())
    }
}

impl PartialEq for Taxonomy {
    fn eq(&self, other: &Self) -> bool {
        self.above == other.above
    }
}
