//! What the ontologies assert for their data properties.

use petgraph::unionfind::UnionFind;

use super::Contents;
use crate::analysis::binding::Binding;
use crate::analysis::ontologies::BaseId;
use owlingo_ontology::Ontology;
use owlingo_ontology::axiom::Statement;
use owlingo_reasoner::question::Predicate;

/// By base and property.
#[derive(Clone, Default)]
pub(super) struct Properties(Vec<Vec<Contents>>);

impl Properties {
    /// Empty unless a data property is asked for.
    pub fn new(binding: &Binding<'_>) -> Self {
        let mut queries = binding.lists.iter().flat_map(|list| &list.queries);
        if !queries.any(|query| matches!(query, Predicate::Data(_))) {
            return Self::default();
        }
        Self(binding.bases.iter().map(|base| asserted(base.names.ontology())).collect())
    }

    pub fn of_query(&self, base: BaseId, query: &Predicate) -> Contents {
        let Predicate::Data(property) = query else { return Contents::VALUE };
        self.0[base.index()].get(property.index()).map_or(Contents::VALUE, |asserted| asserted.or(Contents::VALUE))
    }

    pub fn has_floats(&self) -> bool {
        self.0.iter().flatten().any(|contents| contents.has_floats)
    }
}

fn asserted(ontology: &Ontology) -> Vec<Contents> {
    let count = ontology.vocabulary.data_properties.len();
    let mut own = vec![Contents::default(); count];
    let mut equivalent = UnionFind::new(count);
    let mut inclusions = Vec::new();
    for axiom in &ontology.axioms {
        match &axiom.statement {
            Statement::Valued(property, _, value) => _ = own[property.index()].widen(Contents::of_value(value)),
            Statement::SubDataPropertyOf(sub, sup) => inclusions.push((sub.index(), sup.index())),
            Statement::EquivalentDataProperties(all) => {
                for pair in all.windows(2) {
                    equivalent.union(pair[0].index(), pair[1].index());
                }
            }
            _ => {}
        }
    }
    let classes = equivalent.into_labeling();
    inclusions.extend(classes.into_iter().enumerate().flat_map(|(member, class)| [(member, class), (class, member)]));
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for &(sub, sup) in &inclusions {
            let below = own[sub];
            has_changed |= own[sup].widen(below);
        }
    }
    own
}
