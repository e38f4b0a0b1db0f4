//! Individuals as witnesses, where any number of elements can be linked to one and nothing about it changes.

use itertools::Itertools;

use super::profile::Profile;
use super::{Cluster, Stars, Stop};
use crate::clausal::ground::{Element, Fact, Store};
use crate::clausal::index::{Filler, Index, NeedId, Trigger};
use crate::clausal::links::Link;
use crate::normal::Atom;
use crate::sat::Literal;
use owlingo_ontology::vocabulary::IndividualId;

impl Stars {
    pub(super) fn nominal_profiles(
        &mut self,
        cluster: &Cluster,
        needs: &[NeedId],
        nominals: &[IndividualId],
        store: &Store,
    ) -> Result<Vec<Profile>, Stop> {
        let index = self.index.clone();
        let is_noticed = |link: Link| {
            index.any_super(link, |rules| if cluster.is_named { rules.is_read } else { !rules.disjoint.is_empty() })
        };
        let links = needs.iter().map(|need| index.needs[need.index()].link).unique().filter(|&link| !is_noticed(link));
        let mut profiles = Vec::new();
        for link in links {
            self.spend(nominals.len())?;
            for element in nominals.iter().filter_map(|&nominal| store.individual(nominal)) {
                self.watched.insert(element);
                profiles.extend(profile(&index, cluster, needs, link, element, store));
            }
        }
        Ok(profiles.into_iter().unique().collect())
    }
}

/// It offers what it certainly has, and costs what it possibly has.
fn profile(
    index: &Index,
    cluster: &Cluster,
    needs: &[NeedId],
    link: Link,
    own: Element,
    store: &Store,
) -> Option<Profile> {
    let links = &index.links;
    let has = |filler: Filler| match filler {
        Filler::Atom(atom) => store.find(Fact::Label(own, atom)),
        Filler::Nominal(name) if store[own].names.contains(&name) => Literal::TRUE,
        Filler::Nominal(_) | Filler::Range(_) => Literal::FALSE,
    };
    let mut profile = Profile::default();
    for &id in needs {
        let need = &index.needs[id.index()];
        if need.count == 1 && links.implies(link, need.link) && has(need.filler) == Literal::TRUE {
            profile.serves.push(id);
        }
    }
    for &id in &cluster.limits {
        let limit = &index.limits[id.index()];
        if links.implies(link, limit.link) && has(limit.filler) != Literal::FALSE {
            profile.counted_by.push(id);
        }
    }
    for &(only, is_certain) in &cluster.onlys {
        let only = &index.onlys[only.index()];
        if links.implies(link, only.link) && has(only.filler) != Literal::TRUE {
            profile.forbids.push((!is_certain).then_some(only.sub)?);
        }
    }
    let back = links.inverse(link);
    for trigger in store[own].labels.iter().flat_map(|&(atom, _)| &index.atom(atom).triggers) {
        match *trigger {
            Trigger::Limit(limit) if links.implies(back, index.limits[limit.index()].link) => return None,
            Trigger::Only(only) if links.implies(back, index.onlys[only.index()].link) => {
                match index.onlys[only.index()].filler {
                    Filler::Atom(atom) if atom != Atom::BOTTOM => profile.requires.push(atom),
                    _ => return None,
                }
            }
            _ => {}
        }
    }
    Some(profile)
}
