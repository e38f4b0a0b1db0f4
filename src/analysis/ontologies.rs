//! The ontologies that a program speaks to.

use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexMap;

use crate::program::Program;
use crate::program::tree::{Directive, DlAtom, FileName};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};
use owlingo_base::files::Files;
use owlingo_base::id;
use owlingo_ontology::Ontology;
use owlingo_ontology::names::Names;

id! {
    /// One of the [`Ontologies`].
    pub(crate) BaseId
}

impl BaseId {
    pub const MAIN: Self = Self::new(0);
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Ontologies {
    /// What `#ontology` and `-o` name, all in one.
    pub main: Arc<Ontology>,
    /// The files of `DL("file")[...]`, each on its own.
    separate: IndexMap<PathBuf, Arc<Ontology>>,
}

impl Ontologies {
    /// Loads what the program names, with the files `given`. If `loaded` is the ontology of exactly
    /// those and the program adds none, it is used as it is.
    pub fn load(
        program: &Program,
        given: &[PathBuf],
        loaded: Option<&Arc<Ontology>>,
        files: &Files,
        ignore_unsupported: bool,
        cancel: &Cancel,
    ) -> Result<Self> {
        let existing = |name: &FileName| match files.exists(&name.path) {
            true => Ok(name.path.clone()),
            false => Err(program.sources.error(name.span, format!("there is no file `{}`", name.path.display()))),
        };
        let load = |paths: &[PathBuf]| Ontology::load(paths, files, ignore_unsupported, cancel).map(Arc::new);
        let mut paths = given.to_vec();
        for (_, directive) in program.directives() {
            if let Directive::Ontology(name) = directive
                && !paths.iter().any(|path| files.identity(path) == files.identity(&name.path))
            {
                paths.push(existing(name)?);
            }
        }
        let fits = |main: &&Arc<Ontology>| paths.len() == given.len() && main.ignores_unsupported == ignore_unsupported;
        let main = loaded.filter(fits).map_or_else(|| load(&paths), |main| Ok(main.clone()))?;
        let mut separate = IndexMap::new();
        for name in program.rules().flat_map(|(_, rule)| rule.dl_atoms()).filter_map(|atom| atom.ontology.as_ref()) {
            if !separate.contains_key(&name.path) {
                separate.insert(name.path.clone(), load(&[existing(name)?])?);
            }
        }
        let mut ontologies = Self { main, separate };
        ontologies.assert_remarks(program, cancel)?;
        Ok(ontologies)
    }

    /// Turns into assertions the triples about classes and properties that the program's dl-atoms can see.
    fn assert_remarks(&mut self, program: &Program, cancel: &Cancel) -> Result<()> {
        let all = [(None, &mut self.main)].into_iter();
        let all = all.chain(self.separate.iter_mut().map(|(path, ontology)| (Some(path), ontology)));
        for (path, ontology) in all.filter(|(_, ontology)| !ontology.remarks.is_empty()) {
            let mut names = Names::new(ontology);
            for (_, directive) in program.directives() {
                if let Directive::Prefix { name, iri } = directive {
                    names.declare_prefix(name, iri);
                }
            }
            let atoms = program.rules().flat_map(|(_, rule)| rule.dl_atoms());
            let atoms = atoms.filter(|atom| atom.ontology.as_ref().map(|name| &name.path) == path);
            let expressions = atoms.flat_map(|atom| atom.inputs.iter().map(|input| &input.target).chain([&atom.query]));
            let seen = names.remarks_seen_by(expressions.map(|name| name.text.as_str()));
            drop(names);
            if let Some(seen) = seen {
                Arc::make_mut(ontology).assert_remarks(&seen, cancel)?;
            }
        }
        Ok(())
    }

    /// In the order of their ids.
    pub fn iter(&self) -> impl Iterator<Item = &Ontology> {
        [&self.main].into_iter().chain(self.separate.values()).map(|ontology| &**ontology)
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Arc<Ontology>> {
        [&mut self.main].into_iter().chain(self.separate.values_mut())
    }

    /// The same bases with other content.
    pub fn map(&self, change: impl Fn(BaseId, &Ontology) -> Ontology) -> Self {
        let change = |index, ontology: &Ontology| Arc::new(change(BaseId::new(index), ontology));
        let separate = self.separate.iter().zip(1..).map(|((path, old), index)| (path.clone(), change(index, old)));
        Self { main: change(0, &self.main), separate: separate.collect() }
    }

    pub fn warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.iter().flat_map(|ontology| &ontology.warnings)
    }

    pub fn base_of(&self, atom: &DlAtom) -> BaseId {
        let index = atom.ontology.as_ref().and_then(|name| self.separate.get_index_of(&name.path));
        index.map_or(BaseId::MAIN, |index| BaseId::new(index + 1))
    }
}
