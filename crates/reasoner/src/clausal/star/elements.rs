//! The profiles of anonymous elements, as the best models of a small propositional theory.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::profile::{Candidates, Profile, Profiles, keep_best};
use super::{Centre, Cluster, Lemma, Star, Stars, Stop, Surroundings};
use crate::circuit::Literals;
use crate::clausal::index::{Filler, Index, LimitId, NeedId, Trigger};
use crate::clausal::links::Link;
use crate::normal::Atom;
use crate::sat::{Literal, Solver, Variable};
use owlingo_ontology::vocabulary::IndividualId;

/// A larger enumeration says nothing of a conceivable element but that it has a name.
const MOST_CASES: usize = 32;

/// What a variable says of the witness. The first four make up its profile, which is the better for each that is true.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Meaning {
    Serves(NeedId),
    IsNotCounted(LimitId),
    CentreMayHave(Atom),
    CentreMayLack(Atom),
    Has(Atom),
    Is(IndividualId),
    /// From the centre to the witness.
    Linked(Link),
    /// The centre is a witness of the witness's own need.
    CentreServes(NeedId),
}

/// The theory of one witness.
struct Witness<'a> {
    index: &'a Index,
    variables: IndexSet<Meaning, FxBuildHasher>,
    links: IndexSet<Link, FxBuildHasher>,
    /// The atoms that it may have, and how many of them have had their clauses added.
    atoms: IndexSet<Atom, FxBuildHasher>,
    expanded: usize,
    nominals: IndexSet<IndividualId, FxBuildHasher>,
    /// These hold of every element; the next, of those without a name; the last, of those that we can add to a model.
    clauses: [Vec<Literals>; 3],
}

const ANY: usize = 0;
const UNNAMED: usize = 1;
const AVAILABLE: usize = 2;

impl Stars {
    pub(super) fn element_profiles(
        &mut self,
        id: usize,
        cluster: &Cluster,
        needs: &[NeedId],
        surroundings: Surroundings<'_>,
    ) -> Result<Profiles, Stop> {
        let index = self.index.clone();
        let mut witness = Witness::new(&index, cluster, needs, surroundings);
        let stars = loop {
            witness.expand(surroundings);
            self.spend(witness.atoms.len())?;
            let shaping = witness.atoms.iter().copied().filter(|&atom| index.atom(atom).shapes_star);
            let stars = self.so_far(Centre::anonymous(shaping), id);
            let heads = witness.applicable(&stars).flat_map(|lemma| &lemma.heads).copied().collect_vec();
            witness.atoms.extend(heads);
            if witness.expanded == witness.atoms.len() {
                break stars;
            }
        };
        for lemma in witness.applicable(&stars).collect_vec() {
            witness.add_lemma(lemma);
        }
        witness.add_limits(cluster);
        witness.tell_nominals_apart(surroundings);

        let is_closed = index.theory.world.closed_domain;
        let conceivable = self.best_models(&witness, ANY)?;
        let mut narrowed = |kind: usize, wider: &Vec<Profile>| match witness.clauses[kind].is_empty() {
            _ if is_closed => Ok(Vec::new()),
            true => Ok(wider.clone()),
            false => self.best_models(&witness, kind),
        };
        let unnamed = narrowed(UNNAMED, &conceivable)?;
        let mut available = narrowed(AVAILABLE, &unnamed)?;
        let nominals = witness.nominals.into_iter().sorted().collect_vec();
        let reusable = if is_closed { index.theory.domain().collect() } else { nominals.clone() };
        for profile in self.nominal_profiles(cluster, needs, &reusable, surroundings.store)? {
            keep_best(&mut available, profile);
        }
        let candidates = if is_closed { Candidates::Domain } else { Candidates::Individuals(nominals) };
        Ok(Profiles { needs: needs.into(), available, unnamed, conceivable, candidates })
    }

    /// The profiles of the models that no other is better than: each is grown from one that no earlier one covers.
    fn best_models(&mut self, witness: &Witness<'_>, kind: usize) -> Result<Vec<Profile>, Stop> {
        let mut solver = Solver::new();
        let variables = witness.variables.iter().map(|meaning| (*meaning, solver.variable(0))).collect_vec();
        for clause in witness.clauses[..=kind].iter().flatten() {
            solver.add(clause.iter().copied(), None);
        }
        let mut features = IndexMap::<_, _, FxBuildHasher>::default();
        for (meaning, variable) in variables.into_iter().filter(|(meaning, _)| meaning.is_feature()) {
            let wish = solver.variable(0);
            solver.add([!Literal::from(wish), variable.into()], None);
            features.insert(meaning, (Literal::from(variable), wish));
        }
        let mut profiles = Vec::new();
        while solver.satisfy(|| self.spend(10))? {
            self.spend(witness.variables.len())?;
            if profiles.len() == self.budget.profiles {
                return Err(Stop::TooLarge);
            }
            let (had, open): (Vec<_>, Vec<_>) = features.iter().partition(|(_, (feature, _))| solver.is_true(*feature));
            let (mut granted, mut refused) = (Vec::new(), Vec::new());
            for (&meaning, &(feature, wish)) in had.into_iter().chain(open) {
                if solver.assume(wish) && solver.satisfy(|| self.spend(10))? {
                    granted.push((meaning, wish));
                } else {
                    solver.withdraw(wish);
                    refused.push((meaning, feature));
                }
            }
            granted.iter().for_each(|&(_, wish)| solver.withdraw(wish));
            solver.add(refused.iter().map(|&(_, feature)| feature), None);
            profiles
                .push(profile(granted.iter().map(|(meaning, _)| meaning), refused.iter().map(|(meaning, _)| meaning)));
        }
        Ok(profiles)
    }
}

fn profile<'a>(granted: impl Iterator<Item = &'a Meaning>, refused: impl Iterator<Item = &'a Meaning>) -> Profile {
    let mut profile = Profile::default();
    for meaning in granted {
        if let Meaning::Serves(need) = *meaning {
            profile.serves.push(need);
        }
    }
    for meaning in refused {
        match *meaning {
            Meaning::IsNotCounted(limit) => profile.counted_by.push(limit),
            Meaning::CentreMayHave(atom) => profile.forbids.push(atom),
            Meaning::CentreMayLack(atom) => profile.requires.push(atom),
            _ => {}
        }
    }
    profile
}

impl Meaning {
    fn is_feature(self) -> bool {
        matches!(self, Self::Serves(_) | Self::IsNotCounted(_) | Self::CentreMayHave(_) | Self::CentreMayLack(_))
    }
}

impl<'a> Witness<'a> {
    fn new(index: &'a Index, cluster: &Cluster, needs: &[NeedId], surroundings: Surroundings<'_>) -> Self {
        let links = needs.iter().flat_map(|need| index.links.supers(index.needs[need.index()].link));
        let mut witness = Self {
            index,
            variables: IndexSet::default(),
            links: links.copied().collect(),
            atoms: IndexSet::from_iter([Atom::TOP]),
            expanded: 0,
            nominals: IndexSet::default(),
            clauses: Default::default(),
        };
        witness.add_meanings(ANY, [], needs.iter().map(|&need| Meaning::Serves(need)));
        for &id in needs {
            let need = &index.needs[id.index()];
            witness.add_meanings(ANY, [Meaning::Serves(id)], [Meaning::Linked(need.link)]);
            match need.filler {
                Filler::Atom(atom) => witness.add_meanings(ANY, [Meaning::Serves(id)], [Meaning::Has(atom)]),
                Filler::Nominal(name) => witness.add_enumeration(Meaning::Serves(id), &[name], surroundings),
                Filler::Range(_) => unreachable!("values have profiles of their own"),
            }
        }
        for link in witness.links.clone() {
            for &sup in index.links.supers(link).iter().filter(|&&sup| sup != link) {
                witness.add_meanings(ANY, [Meaning::Linked(link)], [Meaning::Linked(sup)]);
            }
            for &other in index.link(link).disjoint.iter().filter(|other| witness.links.contains(*other)).collect_vec()
            {
                witness.add_meanings(ANY, [Meaning::Linked(link), Meaning::Linked(other)], []);
            }
        }
        for &(only, is_certain) in &cluster.onlys {
            let only = &index.onlys[only.index()];
            if let (Filler::Atom(sup), true) = (only.filler, witness.links.contains(&only.link)) {
                let sub = Meaning::CentreMayHave(if is_certain { Atom::TOP } else { only.sub });
                witness.add_meanings(ANY, [sub, Meaning::Linked(only.link)], [Meaning::Has(sup)]);
            }
        }
        witness
    }

    fn literal(&mut self, meaning: Meaning) -> Literal {
        match meaning {
            Meaning::Has(Atom::TOP) | Meaning::CentreMayHave(Atom::TOP) | Meaning::CentreMayLack(Atom::BOTTOM) => {
                Literal::TRUE
            }
            Meaning::Has(Atom::BOTTOM) | Meaning::CentreMayLack(Atom::TOP) => Literal::FALSE,
            _ => Variable::new(Variable::RESERVED + self.variables.insert_full(meaning).0).into(),
        }
    }

    fn add_meanings(
        &mut self,
        kind: usize,
        body: impl IntoIterator<Item = Meaning>,
        head: impl IntoIterator<Item = Meaning>,
    ) {
        let mut clause: Literals = body.into_iter().map(|meaning| !self.literal(meaning)).collect();
        for meaning in head {
            if let Meaning::Has(atom) = meaning
                && atom != Atom::BOTTOM
            {
                self.atoms.insert(atom);
            }
            clause.push(self.literal(meaning));
        }
        self.clauses[kind].push(clause);
    }

    /// Adds the clauses of the atoms that have become possible.
    fn expand(&mut self, surroundings: Surroundings<'_>) {
        let index = self.index;
        while let Some(&atom) = self.atoms.get_index(self.expanded) {
            self.expanded += 1;
            for trigger in &index.atom(atom).triggers {
                match *trigger {
                    Trigger::Implication(id) => {
                        let implication = &index.implications[id as usize];
                        let is_expanded = |atom| self.atoms.get_index_of(atom).is_some_and(|at| at < self.expanded);
                        if implication.body.iter().all(is_expanded) {
                            let has = |atoms: &'a [Atom]| atoms.iter().map(|&atom| Meaning::Has(atom));
                            self.add_meanings(ANY, has(&implication.body), has(&implication.head));
                        }
                    }
                    Trigger::Only(id) => {
                        let only = &index.onlys[id.index()];
                        let back = index.links.inverse(only.link);
                        if let (Filler::Atom(sup), true) = (only.filler, self.links.contains(&back)) {
                            let body = [Meaning::Has(atom), Meaning::Linked(back), Meaning::CentreMayLack(sup)];
                            self.add_meanings(ANY, body, []);
                        }
                    }
                    Trigger::OneOf(ref members, _) => self.add_enumeration(Meaning::Has(atom), members, surroundings),
                    Trigger::HasSelf(_) | Trigger::Everywhere(_) => {
                        self.add_meanings(AVAILABLE, [Meaning::Has(atom)], [])
                    }
                    // These are in its star, or speak of individuals only.
                    Trigger::Need(_) | Trigger::Limit(_) | Trigger::HasValue(..) | Trigger::DataHasValue(..) => {}
                    Trigger::Start(_) | Trigger::Arrive(_) | Trigger::Rule { .. } => {}
                }
            }
        }
    }

    fn add_enumeration(&mut self, condition: Meaning, members: &[IndividualId], surroundings: Surroundings<'_>) {
        self.add_meanings(UNNAMED, [condition], []);
        self.nominals.extend(members);
        if members.len() > MOST_CASES {
            return;
        }
        let is_new = |member: &&IndividualId| !self.variables.contains(&Meaning::Is(**member));
        for member in members.iter().filter(is_new).copied().collect_vec() {
            let store = surroundings.store;
            for atom in store.individual(member).into_iter().flat_map(|element| store.certain_labels(element)) {
                self.add_meanings(ANY, [Meaning::Is(member)], [Meaning::Has(atom)]);
            }
        }
        self.add_meanings(ANY, [condition], members.iter().map(|&member| Meaning::Is(member)));
    }

    fn tell_nominals_apart(&mut self, surroundings: Surroundings<'_>) {
        let cases = self.nominals.iter().copied().filter(|&name| self.variables.contains(&Meaning::Is(name)));
        let cases = cases.filter_map(|name| Some((name, surroundings.store.individual(name)?)));
        for [(one, own), (other, theirs)] in cases.take(4 * MOST_CASES).collect_vec().into_iter().array_combinations() {
            if own != theirs && (surroundings.differ)(own, theirs) {
                self.add_meanings(ANY, [Meaning::Is(one), Meaning::Is(other)], []);
            }
        }
    }

    fn add_limits(&mut self, cluster: &Cluster) {
        for &id in &cluster.limits {
            let limit = &self.index.limits[id.index()];
            if let Filler::Atom(filler) = limit.filler
                && self.links.contains(&limit.link)
                && self.atoms.contains(&filler)
            {
                let body = [Meaning::Linked(limit.link), Meaning::Has(filler), Meaning::IsNotCounted(id)];
                self.add_meanings(ANY, body, []);
            }
        }
    }

    /// The lemmas of its own stars that can apply where the centre is its one named neighbour.
    fn applicable<'s>(&self, stars: &'s [Arc<Star>]) -> impl Iterator<Item = &'s Lemma> {
        let counts_centre =
            |limit: LimitId| self.links.contains(&self.index.links.inverse(self.index.limits[limit.index()].link));
        stars.iter().flat_map(|star| &star.lemmas).filter(move |lemma| {
            lemma.body.iter().all(|atom| self.atoms.contains(atom))
                && lemma.tallies.iter().all(|tally| tally.at_least == 1 && counts_centre(tally.limit))
        })
    }

    fn add_lemma(&mut self, lemma: &Lemma) {
        let index = self.index;
        let mut body = lemma.body.iter().map(|&atom| Meaning::Has(atom)).collect_vec();
        let mut head = lemma.heads.iter().map(|&atom| Meaning::Has(atom)).collect_vec();
        let mut served = lemma.served.iter().filter(|&&(_, count)| count == 1).map(|&(need, _)| need).collect_vec();
        for tally in &lemma.tallies {
            let limit = &index.limits[tally.limit.index()];
            body.push(Meaning::Linked(index.links.inverse(limit.link)));
            if let Filler::Atom(filler) = limit.filler {
                body.push(Meaning::CentreMayHave(filler));
            }
            served.extend(&tally.not_serving);
        }
        for id in served.into_iter().filter(|need| !index.links.is_data(index.needs[need.index()].link)) {
            let (need, serves) = (&index.needs[id.index()], Meaning::CentreServes(id));
            let back = index.links.inverse(need.link);
            match need.filler {
                Filler::Atom(filler) => self.add_meanings(ANY, [serves, Meaning::CentreMayLack(filler)], []),
                Filler::Nominal(_) | Filler::Range(_) => self.add_meanings(AVAILABLE, [serves], []),
            }
            // A further link would meet restrictions of the centre that the cluster lacks.
            if self.links.contains(&back) {
                self.add_meanings(ANY, [serves], [Meaning::Linked(back)]);
            } else {
                self.add_meanings(AVAILABLE, [serves], []);
            }
            head.push(serves);
        }
        self.add_meanings(if lemma.gap.is_some() { AVAILABLE } else { ANY }, body, head);
    }
}
