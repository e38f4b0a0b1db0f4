//! Object properties, data properties and paths as one kind of edge label, with their hierarchy.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::grouped::Grouped;
use crate::normal::{Clause, Module, Path, Theory};
use owlingo_base::id;
use owlingo_ontology::axiom::Role;
use owlingo_ontology::vocabulary::DataPropertyId;

id! {
    /// A property read in one direction. Equivalent ones are one link, so no inference goes round in a circle.
    pub(super) Link
}

pub(super) struct Links {
    /// By twice the number of a property, plus one for its inverse.
    canonical: Vec<Link>,
    /// By link, sorted: itself and all that include it.
    supers: Vec<Box<[Link]>>,
    first_data: usize,
    first_path: usize,
    paths: IndexSet<Path, FxBuildHasher>,
}

fn position(role: Role) -> usize {
    2 * role.property.index() + usize::from(role.inverted)
}

impl Links {
    pub fn new(theory: &Theory, module: &Module, paths: IndexSet<Path, FxBuildHasher>) -> Self {
        let first_data = 2 * theory.object_properties();
        let first_path = first_data + 2 * theory.data_properties();
        let mut inclusions = Vec::new();
        for clause in module.clauses(theory) {
            let (sub, sup) = match *clause {
                Clause::SubRole { sub, sup } => (position(sub.into()), position(sup)),
                Clause::SubData { sub, sup } => (first_data + 2 * sub.index(), first_data + 2 * sup.index()),
                _ => continue,
            };
            inclusions.extend([(sub, sup), (sub ^ 1, sup ^ 1)]);
        }
        let told = Grouped::new(inclusions);
        let above: Vec<_> = (0..first_path + 2 * paths.len()).map(|start| reachable(&told, start)).collect();
        let least_equivalent = |own: usize| above[own].iter().copied().filter(|&sup| above[sup].contains(&own)).min();
        let canonical: Vec<_> = (0..above.len()).map(|own| Link::new(least_equivalent(own).unwrap_or(own))).collect();
        let mut supers = Vec::new();
        for above in &above {
            let mut links: Vec<_> = above.iter().map(|&sup| canonical[sup]).collect();
            links.sort_unstable();
            links.dedup();
            supers.push(links.into());
        }
        Self { canonical, supers, first_data, first_path, paths }
    }

    pub fn count(&self) -> usize {
        self.canonical.len()
    }

    pub fn role(&self, role: Role) -> Link {
        self.canonical[position(role)]
    }

    pub fn data(&self, property: DataPropertyId) -> Link {
        self.canonical[self.first_data + 2 * property.index()]
    }

    /// The link from each individual to those at which a path from it ends.
    pub fn path(&self, path: Path) -> Link {
        Link::new(self.first_path + 2 * self.paths.get_index_of(&path).expect("all paths are known from the start"))
    }

    pub fn paths(&self) -> impl Iterator<Item = Path> {
        self.paths.iter().copied()
    }

    pub fn inverse(&self, link: Link) -> Link {
        self.canonical[link.index() ^ 1]
    }

    pub fn is_data(&self, link: Link) -> bool {
        (self.first_data..self.first_path).contains(&link.index())
    }

    pub fn supers(&self, link: Link) -> &[Link] {
        &self.supers[link.index()]
    }

    pub fn implies(&self, sub: Link, sup: Link) -> bool {
        self.supers(sub).binary_search(&sup).is_ok()
    }
}

fn reachable(edges: &Grouped<usize>, start: usize) -> IndexSet<usize, FxBuildHasher> {
    let mut reached = IndexSet::from_iter([start]);
    let mut next = 0;
    while let Some(&node) = reached.get_index(next) {
        reached.extend(&edges[node]);
        next += 1;
    }
    reached
}
