//! Chains and transitivity, compiled into universal restrictions (Horrocks, Kutz and Sattler 2006).
//!
//! The words of edges that imply a role form a regular language. `A ⊑ ∀r.B` becomes an automaton for that
//! language whose states are atoms. Automata are shared by role and target, so one that is nested in
//! several others is built once.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use smallvec::smallvec;

use super::clause::{Atom, Clause, Path};
use super::statements::Builder;
use owlingo_base::error::Result;
use owlingo_base::id;
use owlingo_ontology::axiom::{Axiom, Characteristic, Role, Statement};
use owlingo_ontology::vocabulary::ObjectPropertyId;

id! {
    /// A set of roles that include each other.
    pub(super) FamilyId
}

#[derive(Clone, Default)]
struct Family {
    is_top: bool,
    is_transitive: bool,
    /// The chains that imply the family, other than its transitivity.
    chains: Vec<Box<[Role]>>,
    /// A role of each non-simple family directly below.
    below: Vec<Role>,
}

impl Family {
    fn is_simple(&self) -> bool {
        !self.is_transitive && self.is_flat()
    }

    fn is_flat(&self) -> bool {
        !self.is_top && self.chains.is_empty() && self.below.is_empty()
    }
}

pub(super) struct Hierarchy {
    family_by_role: Vec<FamilyId>,
    families: Vec<Family>,
    /// The told inclusions between single roles.
    pub inclusions: Vec<(Role, Role)>,
}

fn index(role: Role) -> usize {
    2 * role.property.index() + usize::from(role.inverted)
}

impl Hierarchy {
    pub fn new(axioms: &[Axiom], properties: usize) -> Self {
        let (mut inclusions, mut chains) = (Vec::new(), Vec::new());
        for axiom in axioms {
            match &axiom.statement {
                Statement::SubRoleOf(chain, sup) if chain.len() == 1 => inclusions.push((chain[0], *sup)),
                Statement::SubRoleOf(chain, sup) => chains.push((chain.to_vec(), *sup)),
                Statement::EquivalentRoles(roles) => {
                    inclusions.extend(roles.windows(2).flat_map(|pair| [(pair[0], pair[1]), (pair[1], pair[0])]));
                }
                &Statement::InverseRoles(one, other) => {
                    inclusions.extend([(one, other.inverse()), (other.inverse(), one)]);
                }
                &Statement::Characteristic(Characteristic::Symmetric, role) => inclusions.push((role, role.inverse())),
                &Statement::Characteristic(Characteristic::Transitive, role) => chains.push((vec![role, role], role)),
                // The other statements do not relate roles; `Builder::axiom` reads them.
                _ => {}
            }
        }
        inclusions.retain(|(sub, sup)| sub != sup && sup.property != ObjectPropertyId::TOP);
        chains.retain(|(_, sup)| sup.property != ObjectPropertyId::TOP);

        let mirrored = inclusions.iter().flat_map(|&(sub, sup)| [(sub, sup), (sub.inverse(), sup.inverse())]);
        let mut graph = DiGraph::<Role, ()>::new();
        for role in (0..properties).map(|property| Role::from(ObjectPropertyId::new(property))) {
            graph.add_node(role);
            graph.add_node(role.inverse());
        }
        for (sub, sup) in mirrored {
            graph.add_edge(NodeIndex::new(index(sup)), NodeIndex::new(index(sub)), ());
        }
        // Subroles come first.
        let components = kosaraju_scc(&graph);
        let mut family_by_role = vec![FamilyId::new(0); 2 * properties];
        for (family, members) in components.iter().enumerate() {
            members.iter().for_each(|member| family_by_role[member.index()] = FamilyId::new(family));
        }
        let mut families = vec![Family::default(); components.len()];
        for (chain, sup) in chains {
            let mirror = chain.iter().rev().map(|role| role.inverse()).collect();
            for (chain, sup) in [(chain, sup), (mirror, sup.inverse())] {
                let own = family_by_role[index(sup)];
                if chain.len() == 2 && chain.iter().all(|&role| family_by_role[index(role)] == own) {
                    families[own.index()].is_transitive = true;
                } else {
                    families[own.index()].chains.push(chain.into());
                }
            }
        }
        for (own, members) in components.iter().enumerate() {
            families[own].is_top = members.iter().any(|&member| graph[member].property == ObjectPropertyId::TOP);
            let mut below: Vec<Role> =
                members.iter().flat_map(|&member| graph.neighbors(member)).map(|sub| graph[sub]).collect();
            let family = |role: &Role| family_by_role[index(*role)].index();
            below.retain(|role| family(role) != own && !families[family(role)].is_simple());
            below.sort_by_key(family);
            below.dedup_by_key(|role| family(role));
            families[own].below = below;
        }
        Self { family_by_role, families, inclusions }
    }

    /// The family of a role that is not simple.
    fn complex(&self, role: Role) -> Option<FamilyId> {
        self.family_by_role.get(index(role)).copied().filter(|family| !self.families[family.index()].is_simple())
    }

    pub fn is_simple(&self, role: Role) -> bool {
        self.complex(role).is_none()
    }
}

impl Builder<'_> {
    pub fn require_simple(&self, role: Role, construct: &str) -> Result<()> {
        if self.hierarchy.is_simple(role) {
            return Ok(());
        }
        let name = self.vocabulary.object_properties.get(role.property.index());
        Err(self.refusal(
            format!("<{name}> is used in {construct}, but is not a simple property"),
            "OWL 2 DL forbids this for a property that is transitive, universal, or implied by a chain",
        ))
    }

    pub fn path(&mut self, role: Role) -> Result<Path> {
        if let Some(&path) = self.paths.get(&role) {
            return Ok(path);
        }
        let end = self.fresh();
        let path = Path { start: self.state_before(role, end)?, end };
        self.paths.insert(role, path);
        Ok(path)
    }

    /// `sub ⊑ ∀role.sup`, along every word that implies the role.
    pub fn only(&mut self, sub: Atom, role: Role, sup: Atom) -> Result<()> {
        if sub == Atom::BOTTOM || sup == Atom::TOP {
            return Ok(());
        }
        match self.hierarchy.complex(role) {
            Some(family) if sub == Atom::TOP => self.automaton(sub, role, family, sup)?,
            // A state that loops on itself is transitive as it is.
            Some(family) if sub != sup || !self.hierarchy.families[family.index()].is_flat() => {
                let start = self.state_before(role, sup)?;
                self.implies(smallvec![sub], smallvec![start]);
            }
            _ => self.clauses.push(Clause::Only { sub, role, sup }),
        }
        Ok(())
    }

    pub fn everywhere(&mut self, sub: Atom, sup: Atom) {
        if sub == Atom::TOP || sup == Atom::TOP || sup == Atom::BOTTOM {
            self.implies(smallvec![sub], smallvec![sup]);
        } else {
            self.clauses.push(Clause::Everywhere { sub, sup });
        }
    }

    /// An atom that implies `∀role.sup`.
    fn state_before(&mut self, role: Role, sup: Atom) -> Result<Atom> {
        if let Some(&start) = self.states.get(&(role, sup)) {
            return Ok(start);
        }
        let start = self.fresh();
        match self.hierarchy.complex(role) {
            Some(family) => self.automaton(start, role, family, sup)?,
            None => self.clauses.push(Clause::Only { sub: start, role, sup }),
        }
        self.states.insert((role, sup), start);
        Ok(start)
    }

    /// `start` must mean no more than `∀role.sup`, or be ⊤, for the automaton may return to it.
    fn automaton(&mut self, start: Atom, role: Role, id: FamilyId, sup: Atom) -> Result<()> {
        self.cancel.poll()?;
        let family = self.hierarchy.families[id.index()].clone();
        if family.is_top {
            self.everywhere(start, sup);
            return Ok(());
        }
        if !self.open_families.insert(id) {
            let name = self.vocabulary.object_properties.get(role.property.index());
            return Err(self.refusal(
                format!("the property chains that imply <{name}> are not regular"),
                "a property may depend on itself only as the first or the last link of its own chains",
            ));
        }
        let hierarchy = &self.hierarchy;
        let is_own = |role: &Role| hierarchy.complex(*role) == Some(id);
        let (continuing, others): (Vec<_>, Vec<_>) = family.chains.iter().partition(|chain| is_own(&chain[0]));
        let (leading, plain): (Vec<_>, Vec<_>) = others.into_iter().partition(|chain| chain.last().is_some_and(is_own));
        let repeats = family.is_transitive && start != Atom::TOP;

        let mut end = sup;
        if sup != Atom::BOTTOM && (repeats || !continuing.is_empty()) {
            end = self.fresh();
            self.implies(smallvec![end], smallvec![sup]);
            if repeats {
                self.implies(smallvec![end], smallvec![start]);
            }
        }
        self.clauses.push(Clause::Only { sub: start, role, sup: end });
        family.below.iter().try_for_each(|&sub| self.only(start, sub, end))?;
        plain.into_iter().try_for_each(|chain| self.word(start, chain, end))?;
        continuing.into_iter().try_for_each(|chain| self.word(end, &chain[1..], end))?;
        leading.into_iter().try_for_each(|chain| self.word(start, &chain[..chain.len() - 1], start))?;
        self.open_families.remove(&id);
        Ok(())
    }

    fn word(&mut self, from: Atom, roles: &[Role], to: Atom) -> Result<()> {
        if from == Atom::BOTTOM || to == Atom::TOP {
            return Ok(());
        }
        let rest = roles[1..].iter().rev().try_fold(to, |next, &role| self.state_before(role, next))?;
        self.only(from, roles[0], rest)
    }
}
