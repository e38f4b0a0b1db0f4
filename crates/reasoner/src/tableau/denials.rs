//! The pairs that a closure denies. They are quadratically many, so they are listed only for a tableau that is asked.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::Tableau;
use super::index::Index;
use crate::clausal::Closure;
use crate::normal::{Test, Theory};
use owlingo_base::error::{Cancel, Result};
use owlingo_ontology::vocabulary::IndividualId;

/// The copies of a tableau share it.
#[derive(Debug)]
pub(super) struct Unlisted {
    closures: Vec<Closure>,
    tests: Vec<Test>,
    /// With the pairs as assertions.
    index: OnceLock<Arc<Index>>,
}

impl Unlisted {
    pub fn new(closures: Vec<Closure>, tests: Vec<Test>) -> Option<Arc<Self>> {
        (!closures.is_empty()).then(|| Arc::new(Self { closures, tests, index: OnceLock::new() }))
    }

    fn with_denials(&self, theory: &Theory, cancel: &Cancel) -> Result<Theory> {
        let named = (0..theory.world.individuals).map(IndividualId::new).filter(|&own| theory.is_named(own));
        let mut theory = theory.clone();
        for (closure, subject) in self.closures.iter().cartesian_product(named.clone()) {
            cancel.poll()?;
            let role = closure.role();
            let denied = named.clone().filter(|&object| !closure.lists(subject, object));
            let pairs = denied.map(|object| if role.inverted { (object, subject) } else { (subject, object) });
            theory.facts.absent_edges[role.property.index()].extend(pairs);
        }
        Ok(theory)
    }
}

impl Tableau {
    /// Each question begins with this. The islands stay as they are, since a closure makes all one.
    pub(super) fn list_denials(&mut self) -> Result<()> {
        let Some(unlisted) = &self.unlisted else { return Ok(()) };
        self.index = match unlisted.index.get() {
            Some(index) => index.clone(),
            None => {
                let theory = unlisted.with_denials(&self.index.theory, &self.cancel)?;
                let index = Index::new(theory.into(), self.context, &unlisted.tests, true, &self.cancel)?;
                unlisted.index.get_or_init(|| index.into()).clone()
            }
        };
        self.session.start_afresh(&self.index);
        self.unlisted = None;
        Ok(())
    }
}
