//! Reads files, and their imports, into one ontology.
//!
//! What a name is may be said in another file than the one that uses it. So every file is first surveyed on its own,
//! in parallel; the axioms are built once all declarations and datatype definitions are known.

mod builder;
mod catalog;
mod data;
mod document;
mod encoding;
mod flaws;
mod functional;
mod imports;
mod json;
mod lookalike;
mod manchester;
mod obo;
mod owl_xml;
mod rdf;
mod remarks;
mod rules;
mod xml;

use std::path::PathBuf;

use builder::{Builder, Policy};
use document::{Body, Document};
pub(crate) use flaws::effect_of;
pub use imports::EXTENSIONS;
pub use remarks::Remarks;

use super::aside::Effect;
use super::iri::UNNAMED;
use super::{Ontology, restrictions};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};
use owlingo_base::files::Files;

impl Ontology {
    /// Reads the files and what they import. What cannot be handled is in [`Self::set_aside`], and unless
    /// `ignore_unsupported` is set, the caller must ask whether it matters before giving an answer.
    /// Input nests up to 1,000 deep, so the stack must be large.
    pub fn load(paths: &[PathBuf], files: &Files, ignore_unsupported: bool, cancel: &Cancel) -> Result<Self> {
        let policy = if ignore_unsupported { Policy::Ignore } else { Policy::SetAside };
        let mut builder = Self::read(paths, files, policy, cancel)?;
        restrictions::check(&mut builder.ontology);
        Ok(builder.finish())
    }

    /// Like [`Self::load`], with `check` in place of the global restrictions of OWL 2 DL, and an error for
    /// what would be set aside. `check` hands a fault to its second argument for each axiom that it leaves out.
    pub fn load_checked(
        paths: &[PathBuf],
        files: &Files,
        ignore_unsupported: bool,
        cancel: &Cancel,
        check: impl FnOnce(&mut Self, &mut dyn FnMut(Diagnostic) -> Result<()>) -> Result<()>,
    ) -> Result<Self> {
        let policy = if ignore_unsupported { Policy::Ignore } else { Policy::Refuse };
        let mut builder = Self::read(paths, files, policy, cancel)?;
        let mut ontology = std::mem::take(&mut builder.ontology);
        check(&mut ontology, &mut |fault| builder.set_aside(fault, vec![Effect::anything()]))?;
        ontology.set_aside.append(&mut builder.ontology.set_aside);
        builder.ontology = ontology;
        Ok(builder.finish())
    }

    fn read<'a>(paths: &[PathBuf], files: &Files, policy: Policy, cancel: &'a Cancel) -> Result<Builder<'a>> {
        let mut builder =
            Builder::new(Self { ignores_unsupported: policy == Policy::Ignore, ..Self::default() }, policy, cancel);
        let mut documents = imports::closure(paths, files, &mut builder)?;
        builder.ontology.default_namespace = documents.iter().find_map(|document| document.header.namespace());
        let mut graph = rdf::Graph::default();
        for Document { input, header, body } in &mut documents {
            builder.ontology.vocabulary.files.push(input.name.clone());
            builder.ontology.prefixes.append(&header.prefixes);
            builder.ontology.aliases.append(&mut header.aliases);
            builder.ontology.warnings.append(&mut header.warnings);
            builder.ontology.definitions.lossy |= !input.damaged.is_empty();
            if let Body::Rdf(part) = body {
                graph.absorb(std::mem::take(part));
            }
        }
        let namespace = builder.ontology.default_namespace.clone().unwrap_or_else(|| UNNAMED.to_owned());
        let mut frames = Vec::new();
        for document in &documents {
            document.header.definitions.iter().try_for_each(|definition| builder.define(definition))?;
            if let Body::Manchester = document.body {
                frames.push(manchester::File::declare(document, &namespace, &mut builder)?);
            }
        }
        let mut graph = rdf::Mapping::declare(graph, &mut builder)?;
        for document in documents.iter().filter(|document| matches!(document.body, Body::Functional)) {
            functional::read(&document.input, &mut builder)?;
        }
        builder.check_definitions()?;
        graph.infer_kinds(&mut builder);
        frames.iter().try_for_each(|file| file.read(&mut builder))?;
        graph.read(&mut builder)?;
        documents.iter().try_for_each(|document| document.input.check_names(&builder.ontology.vocabulary))?;
        if builder.ontology.default_namespace.is_none() && !frames.is_empty() {
            builder.ontology.default_namespace = Some(namespace);
        }
        builder.check_property_kinds()?;
        if policy == Policy::SetAside {
            builder.trust_opaque_ranges()?;
            builder.set_aside_opaque_rules()?;
        } else {
            builder.leave_out_opaque()?;
        }
        builder.merge_anonymous_holders();
        Ok(builder)
    }
}
