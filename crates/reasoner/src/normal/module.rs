//! The clauses that matter to some tests: syntactic locality (Cuenca Grau, Horrocks, Kazakov and Sattler
//! 2008), clause by clause and in both directions.
//!
//! A predicate that nothing derives is read as empty, which satisfies the clauses with it in the body. One
//! that nothing needs is read as full, which satisfies those with it in the head. So every model of the
//! module and some assumptions gives a model of the theory and those assumptions that agrees on the tests.

mod doubt;

use fixedbitset::FixedBitSet;
use smallvec::{SmallVec, smallvec};

pub use doubt::Doubts;

use super::{Atom, Clause, ClauseId, Conclusion, Feed, Path, Premise, Test, Theory};
use owlingo_ontology::axiom::Role;
use owlingo_ontology::vocabulary::{DataPropertyId, ObjectPropertyId};

/// Every round is sound on its own, and later ones seldom find much.
const ROUNDS: usize = 4;

/// Predicates of all three kinds, numbered by [`Numbering`].
type Predicates = SmallVec<[u32; 4]>;

#[derive(Clone, Copy, Debug)]
struct Numbering {
    atoms: usize,
    object_properties: usize,
}

/// What a clause reads and writes. ⊤ is always derived, and ⊥ always needed.
struct Flow {
    body: Predicates,
    head: Predicates,
    /// How many predicates of the head must be needed for the clause to matter.
    threshold: usize,
}

/// A part of a theory that decides consistency and some tests, under any assumptions of one context.
/// It includes all equalities and inequalities, and the facts of the predicates that it needs.
#[derive(Clone, Debug)]
pub struct Module {
    /// Indexes into [`Theory::clauses`], in order.
    clauses: Vec<u32>,
    needed: FixedBitSet,
    numbering: Numbering,
}

impl Module {
    pub fn extract(theory: &Theory, context: usize, tests: &[Test]) -> Self {
        Self::extract_given(theory, context, tests, false)
    }

    /// As [`Self::extract`], whatever assertions were added to the theory.
    pub fn extract_for_any_data(theory: &Theory, context: usize, tests: &[Test]) -> Self {
        Self::extract_given(theory, context, tests, true)
    }

    fn extract_given(theory: &Theory, context: usize, tests: &[Test], any_data: bool) -> Self {
        let numbering = Numbering { atoms: theory.atoms(), object_properties: theory.object_properties() };
        let size = numbering.atoms + numbering.object_properties + theory.data_properties();
        let (mut given, mut wanted) = (vec![numbering.atom(Atom::TOP)], vec![numbering.atom(Atom::BOTTOM)]);
        let facts = &theory.facts;
        let stated = (facts.members.iter().map(Vec::len))
            .chain(facts.edges.iter().map(Vec::len))
            .chain(facts.values.iter().map(Vec::len));
        given.extend((0..).zip(stated).filter(|&(_, count)| count > 0).map(|(predicate, _)| predicate));
        given.extend((0..size as u32).filter(|&predicate| any_data && predicate != numbering.atom(Atom::BOTTOM)));
        let denied = facts.absent_edges.iter().enumerate().filter(|(_, pairs)| !pairs.is_empty());
        wanted.extend(denied.map(|(property, _)| numbering.object(ObjectPropertyId::new(property))));
        for clause in &theory.clauses {
            if let Clause::Rule(rule) = clause {
                given.extend(rule.paths().map(|path| numbering.atom(path.start)));
            }
        }
        let inputs = theory.contexts[context].feeds.iter().map(|&feed| Test::Refute(feed));
        for (written, read) in inputs.chain(tests.iter().copied()).map(|test| numbering.test(test)) {
            given.extend(written);
            wanted.extend(read);
        }

        let mut flows: Vec<Flow> = theory.clauses.iter().map(|clause| numbering.flow(clause)).collect();
        let mut clauses: Vec<u32> = (0..flows.len() as u32).collect();
        let mut needed = FixedBitSet::new();
        for round in 0..ROUNDS {
            let before = clauses.len();
            let derived = spread(size, &given, &mut clauses, |clause| {
                let Flow { body, head, .. } = &flows[clause as usize];
                (body, body.len(), head)
            });
            if round > 0 && clauses.len() == before {
                needed.intersect_with(&derived);
                break;
            }
            if round == 0 {
                keep_unsatisfiable_counts(theory, &clauses, &mut flows);
            }
            needed = spread(size, &wanted, &mut clauses, |clause| {
                let Flow { body, head, threshold } = &flows[clause as usize];
                (head, *threshold, body)
            });
        }
        needed.insert(Atom::BOTTOM.index());
        Self { clauses, needed, numbering }
    }

    /// The clauses from which a test's own predicate can follow, leaving aside what follows from a clash.
    pub fn leading_to<'a>(&self, theory: &'a Theory, test: Test) -> impl Iterator<Item = &'a Clause> + use<'a> {
        let flows: Vec<Flow> = self.clauses(theory).map(|clause| self.numbering.flow(clause)).collect();
        let (mut kept, wanted) = ((0..flows.len() as u32).collect(), self.numbering.test(test).1);
        spread(self.needed.len(), wanted.as_slice(), &mut kept, |at| {
            (&flows[at as usize].head, 1, &flows[at as usize].body)
        });
        kept.iter_mut().for_each(|at| *at = self.clauses[*at as usize]);
        kept.into_iter().map(|index| &theory.clauses[index as usize])
    }

    /// A head may have a predicate that is not needed, such as the filler of an existential.
    pub fn clauses<'a>(&self, theory: &'a Theory) -> impl Iterator<Item = &'a Clause> + Clone {
        self.clauses.iter().map(|&index| &theory.clauses[index as usize])
    }

    pub fn clause_ids(&self) -> impl Iterator<Item = ClauseId> {
        self.clauses.iter().map(|&index| ClauseId::new(index as usize))
    }

    pub fn needs_atom(&self, atom: Atom) -> bool {
        self.needed.contains(self.numbering.atom(atom) as usize)
    }

    pub fn needs_object_property(&self, property: ObjectPropertyId) -> bool {
        self.needed.contains(self.numbering.object(property) as usize)
    }

    pub fn needs_data_property(&self, property: DataPropertyId) -> bool {
        self.needed.contains(self.numbering.data(property) as usize)
    }

    /// Whether feeding a tuple says more to the module than that its individuals and values exist.
    pub fn needs_feed(&self, feed: Feed) -> bool {
        match feed {
            Feed::Member(atom) => atom != Atom::TOP && self.needs_atom(atom),
            Feed::Edge(role) | Feed::NoEdge(role) => self.needs_object_property(role.property),
            Feed::NoPath(path) => self.needs_atom(path.end),
            Feed::Value(property) | Feed::NoValue(property) => self.needs_data_property(property),
            Feed::Same | Feed::Different => true,
        }
    }
}

/// Full predicates satisfy `≥n` only in a domain of `n` elements. Where nothing names an element, any model
/// can be multiplied until it has that many.
fn keep_unsatisfiable_counts(theory: &Theory, clauses: &[u32], flows: &mut [Flow]) {
    let clause = |index: &u32| &theory.clauses[*index as usize];
    let is_bounded = theory.world.closed_domain
        || clauses.iter().any(|index| matches!(clause(index), Clause::OneOf { .. } | Clause::HasValue { .. }));
    let elements = if theory.world.unique_names { theory.domain().count().max(1) } else { 1 };
    for index in clauses {
        if is_bounded && matches!(clause(index), Clause::AtLeast { count, .. } if *count as usize > elements) {
            flows[*index as usize].threshold = 0;
        }
    }
}

/// Keeps the clauses that fire, and returns the predicates reached. A clause fires once enough of its
/// triggers are reached, and then reaches its effects; `parts` gives these three.
fn spread<'a>(
    size: usize,
    seeds: &[u32],
    clauses: &mut Vec<u32>,
    parts: impl Fn(u32) -> (&'a Predicates, usize, &'a Predicates),
) -> FixedBitSet {
    const END: u32 = u32::MAX;
    // For each predicate, a linked list of the positions in `clauses` that it triggers.
    let (mut first, mut links) = (vec![END; size], Vec::new());
    let (mut missing, mut stack) = (Vec::with_capacity(clauses.len()), seeds.to_vec());
    for (position, &clause) in clauses.iter().enumerate() {
        let (triggers, threshold, effects) = parts(clause);
        missing.push(threshold);
        if threshold == 0 {
            stack.extend(effects);
        }
        for &trigger in triggers {
            links.push((position as u32, std::mem::replace(&mut first[trigger as usize], links.len() as u32)));
        }
    }
    let mut reached = FixedBitSet::with_capacity(size);
    while let Some(predicate) = stack.pop() {
        let mut next = if reached.put(predicate as usize) { END } else { first[predicate as usize] };
        while let Some(&(position, following)) = links.get(next as usize) {
            let missing = &mut missing[position as usize];
            if *missing == 1 {
                stack.extend(parts(clauses[position as usize]).2);
            }
            *missing = missing.saturating_sub(1);
            next = following;
        }
    }
    let mut missing = missing.into_iter();
    clauses.retain(|_| missing.next() == Some(0));
    reached
}

impl Numbering {
    fn atom(self, atom: Atom) -> u32 {
        atom.index() as u32
    }

    fn object(self, property: ObjectPropertyId) -> u32 {
        (self.atoms + property.index()) as u32
    }

    fn role(self, role: Role) -> u32 {
        self.object(role.property)
    }

    fn data(self, property: DataPropertyId) -> u32 {
        (self.atoms + self.object_properties + property.index()) as u32
    }

    /// What a test writes, and what it reads.
    fn test(self, test: Test) -> (Option<u32>, Option<u32>) {
        match test {
            Test::Member(atom) => (None, Some(self.atom(atom))),
            Test::Edge(role) | Test::Refute(Feed::NoEdge(role)) => (None, Some(self.role(role))),
            Test::Value(property) | Test::Refute(Feed::NoValue(property)) => (None, Some(self.data(property))),
            Test::Path(Path { start: sub, end: sup })
            | Test::Refute(Feed::NoPath(Path { start: sub, end: sup }))
            | Test::Subsumption { sub, sup } => (Some(self.atom(sub)), Some(self.atom(sup))),
            Test::Refute(Feed::Member(atom)) => (Some(self.atom(atom)), None),
            Test::Refute(Feed::Edge(role)) => (Some(self.role(role)), None),
            Test::Refute(Feed::Value(property)) => (Some(self.data(property)), None),
            Test::Same | Test::Refute(Feed::Same | Feed::Different) => (None, None),
        }
    }

    fn flow(self, clause: &Clause) -> Flow {
        let atom = |atom: &Atom| self.atom(*atom);
        let (role, object, data) = (|r: &Role| self.role(*r), |p: &_| self.object(*p), |p: &_| self.data(*p));
        let (body, head): (Predicates, Predicates) = match clause {
            Clause::Implies { body, head } => (body.iter().map(atom).collect(), head.iter().map(atom).collect()),
            Clause::Only { sub, role: edge, sup } => (smallvec![atom(sub), role(edge)], smallvec![atom(sup)]),
            Clause::Everywhere { sub, sup } => (smallvec![atom(sub)], smallvec![atom(sup)]),
            Clause::AtLeast { sub, role: edge, filler, .. } => {
                let head = [role(edge)].into_iter().chain((*filler != Atom::TOP).then(|| atom(filler))).collect();
                return Flow { body: smallvec![atom(sub)], head, threshold: 1 };
            }
            Clause::AtMost { sub, unless, role: edge, filler, .. } => {
                (smallvec![atom(sub), role(edge), atom(filler)], smallvec![atom(unless)])
            }
            Clause::OneOf { sub, .. } => (smallvec![atom(sub)], smallvec![]),
            Clause::HasValue { sub, role: edge, .. } => (smallvec![atom(sub)], smallvec![role(edge)]),
            Clause::HasSelf { sub, property } => (smallvec![atom(sub)], smallvec![object(property)]),
            Clause::IfSelf { property, sup } => (smallvec![object(property)], smallvec![atom(sup)]),
            Clause::SubRole { sub, sup } => (smallvec![object(sub)], smallvec![role(sup)]),
            Clause::DisjointRoles(one, other) => (smallvec![role(one), role(other)], smallvec![]),
            Clause::DataOnly { sub, property, .. } => (smallvec![atom(sub), data(property)], smallvec![]),
            Clause::IfData { property, sup, .. } => (smallvec![data(property)], smallvec![atom(sup)]),
            Clause::DataAtLeast { sub, property, .. } | Clause::DataHasValue { sub, property, .. } => {
                (smallvec![atom(sub)], smallvec![data(property)])
            }
            Clause::DataAtMost { sub, unless, property, .. } => {
                (smallvec![atom(sub), data(property)], smallvec![atom(unless)])
            }
            Clause::SubData { sub, sup } => (smallvec![data(sub)], smallvec![data(sup)]),
            Clause::DisjointData(one, other) => (smallvec![data(one), data(other)], smallvec![]),
            Clause::Rule(rule) => {
                let body = rule.premises.iter().map(|premise| match premise {
                    Premise::Member(class, _) | Premise::Path(Path { end: class, .. }, ..) => atom(class),
                    Premise::Edge(edge, ..) => role(edge),
                    Premise::Value(property, ..) => data(property),
                });
                let head = rule.conclusions.iter().filter_map(|conclusion| match conclusion {
                    Conclusion::Member(class, _) => Some(atom(class)),
                    Conclusion::Edge(edge, ..) => Some(role(edge)),
                    Conclusion::Value(property, ..) => Some(data(property)),
                    Conclusion::Same(..) => None,
                });
                (body.collect(), head.collect())
            }
        };
        Flow { threshold: head.len(), body, head }
    }
}
