//! The warning about an inconsistent ontology, which may be so only under unique names or a closed domain.

use std::sync::Arc;

use crate::analysis::binding::Binding;
use crate::analysis::ontologies::BaseId;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};
use owlingo_ontology::Ontology;
use owlingo_reasoner::question::{Questions, World};
use owlingo_reasoner::{Context, Engine, Inputs, Theory};

pub(crate) fn is_inconsistent(ontology: &Ontology, world: World, engine: Engine, cancel: &Cancel) -> Result<bool> {
    let theory = Theory::new(&ontology.vocabulary, &ontology.axioms, world, &[Questions::default()], cancel)?;
    Context::new(Arc::new(theory), 0, Inputs::None, engine, cancel)?.is_inconsistent()
}

/// `subject` is what the message calls the ontology.
pub(crate) fn warning(subject: &str, binding: &Binding<'_>, base: BaseId, cancel: &Cancel) -> Result<Diagnostic> {
    let (world, ontology) = (binding.world(base), binding.bases[base.index()].names.ontology());
    let (open, shared_names) = (World { closed_domain: false, ..world }, World { unique_names: false, ..world });
    let weaker = [
        (
            open,
            " in a closed domain",
            "`--closed-domain` or `#closed_domain.`, which leave no room for an unnamed thing",
        ),
        (shared_names, " under unique names", "`--unique-names` or `#unique_names.`, which keep any two names apart"),
        (World { unique_names: false, ..open }, " in a closed domain with unique names", "these two assumptions"),
    ];
    let mut blamed = None;
    for (index, &(weakened, condition, cause)) in weaker.iter().enumerate() {
        let is_new = weakened != world && weaker[..index].iter().all(|(earlier, ..)| *earlier != weakened);
        if blamed.is_none() && is_new && !is_inconsistent(ontology, weakened, Engine::Auto, cancel)? {
            blamed = Some((condition, cause));
        }
    }
    let condition = blamed.map_or("", |(condition, _)| condition);
    let warning =
        Diagnostic::new(format!("{subject} is inconsistent{condition}, so every dl-atom that asks it is true"));
    let Some((_, cause)) = blamed else { return Ok(warning.note("`owlingo explain` shows axioms that clash")) };
    let flag = |is_on, flag| if is_on { flag } else { "" };
    let flags = [flag(world.closed_domain, " --closed-domain"), flag(world.unique_names, " --unique-names")].concat();
    let warning = warning.note(format!("it is consistent without {cause}"));
    Ok(warning.note(format!("`owlingo explain{flags}` shows axioms that clash")))
}
