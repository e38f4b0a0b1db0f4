//! `#rules`: OWL read as rules with default negation (Cao, Nguyen and Szałas 2014).
//!
//! [`translate`] makes clauses of the axioms, and [`write`] adds them to their layer as text. `sameAs/2` is a
//! congruence, but only a layer that derives or imports an equality gets the rules for that.

mod clause;
mod congruence;
mod counting;
mod mentions;
mod spelling;
mod translate;
mod write;

use std::path::PathBuf;

use itertools::Itertools;

use clause::Clause;
use mentions::Mentions;
use spelling::Spelling;
use translate::Translator;
use write::Writer;

use super::helpers::{self, Helpers};
use super::layers::{self, Layer, Predicates};
use super::statements::{self, GENERATED};
use crate::options::{Options, Semantics};
use crate::program::Program;
use crate::program::source::{Rewrite, Source, Sources};
use crate::program::tree::{Directive, Statement, StatementKind};
use crate::report::Listener;
use owlingo_base::error::Result;
use owlingo_base::files::Files;
use owlingo_clingo::Signature;
use owlingo_ontology::axiom::{Axiom, Concept, Source as AxiomSource, Statement as AxiomStatement};
use owlingo_ontology::vocabulary::ClassId;
use owlingo_ontology::{Ontology, render};

const SAME: &str = "sameAs";

fn equality() -> Signature {
    Signature::new(SAME, 2)
}

struct Setting<'a> {
    files: &'a Files,
    ignore_unsupported: bool,
    options: &'a Options,
    helpers: &'a Helpers,
}

/// The `#rules` files of one layer.
struct RuleBase {
    /// Its axioms are only the plain assertions, which may be millions.
    ontology: Ontology,
    /// All other axioms.
    clauses: Vec<(AxiomSource, Clause)>,
}

/// What is added to one layer.
#[derive(Default)]
struct Additions {
    facts: Rewrite,
    fact_predicates: Predicates,
    rules: Rewrite,
}

/// Lowers `#layer` and `#rules`, and checks what the standard semantics demands.
pub(crate) fn lower(
    program: &mut Program,
    files: &Files,
    ignore_unsupported: bool,
    options: &mut Options,
    listener: &mut dyn Listener,
) -> Result<()> {
    let is_standard = options.semantics == Semantics::Standard;
    if !program.directives().any(|(_, directive)| matches!(directive, Directive::Layer(_) | Directive::Rules(_))) {
        return if is_standard { Ok(layers::check_stratified(program, &program.statements)?) } else { Ok(()) };
    }
    let mut layers = layers::read(program, files, options)?;
    let helpers = Helpers::new(program, "worl_");
    translate_layers(
        program,
        &mut layers,
        &Setting { files, ignore_unsupported, options, helpers: &helpers },
        listener,
    )?;
    if is_standard {
        layers.iter().try_for_each(|layer| layers::check_stratified(program, &layer.statements))?;
    }
    layers::merge(program, layers, &helpers, options)?;
    let mut shown = helpers::shown_by_default(program);
    if !program.has_selection() && shown.shift_remove(&equality()) {
        // That each individual is the same as itself is of no interest.
        let mut text = helpers::show(&shown);
        text.push(format_args!("#show {SAME}(X,Y) : {SAME}(X,Y), X != Y.\n"));
        statements::add(program, text)?;
    }
    Ok(())
}

fn translate_layers(
    program: &mut Program,
    layers: &mut [Layer],
    setting: &Setting<'_>,
    listener: &mut dyn Listener,
) -> Result<()> {
    let mut parts = 0;
    let bases: Vec<_> =
        layers.iter_mut().map(|layer| load(&program.sources, layer, &mut parts, setting)).try_collect()?;
    bases.iter().flat_map(|base| &base.ontology.warnings).for_each(|warning| listener.warning(warning.clone()));
    let mut spelling = Spelling::new(layers, &bases)?;
    let mentions = Mentions::new(&program.sources, layers, &bases, &spelling, setting)?;
    spelling.follow(&program.sources, layers, &bases, &mentions, setting.options, listener)?;
    let mut writer = Writer::new(&bases, &spelling, &mentions, setting);
    let additions: Vec<_> = layers.iter().map(|layer| writer.layer(layer)).try_collect()?;
    drop(bases);
    for (layer, additions) in layers.iter_mut().zip(additions) {
        layer.change(program, |program| {
            mentions.respell(program, &spelling.replacements)?;
            add(program, additions)
        })?;
    }
    Ok(())
}

fn load(sources: &Sources, layer: &mut Layer, parts: &mut usize, setting: &Setting<'_>) -> Result<RuleBase> {
    let Setting { files, ignore_unsupported, options, .. } = *setting;
    let mut paths: Vec<PathBuf> = Vec::new();
    for (_, directive) in layer.directives() {
        let Directive::Rules(name) = directive else { continue };
        if !files.exists(&name.path) {
            return Err(sources.error(name.span, format!("there is no file `{}`", name.path.display())).into());
        }
        if !paths.iter().any(|path| files.identity(path) == files.identity(&name.path)) {
            paths.push(name.path.clone());
        }
    }
    layer.statements.retain(|statement| !matches!(statement.kind, StatementKind::Directive(Directive::Rules(_))));
    let mut clauses = Vec::new();
    // Rules are decidable without the global restrictions of OWL 2 DL.
    let ontology = Ontology::load_checked(&paths, files, ignore_unsupported, &options.cancel, |ontology, refuse| {
        let others = ontology.axioms.extract_if(.., |axiom| !is_fact(&axiom.statement)).collect_vec();
        for Axiom { statement, source } in others {
            options.cancel.poll()?;
            match Translator::translate(ontology, parts, &statement) {
                Ok(translated) => clauses.extend(translated.into_iter().map(|clause| (source, clause))),
                Err(fault) => {
                    let axiom = render::statement(&ontology.vocabulary, &statement);
                    refuse(fault.at(ontology.vocabulary.place(source)).note(format!("in the axiom `{axiom}`")))?;
                }
            }
        }
        Ok(())
    })?;
    Ok(RuleBase { ontology, clauses })
}

fn is_fact(statement: &AxiomStatement) -> bool {
    match statement {
        AxiomStatement::Member(Concept::Class(class), _) => *class > ClassId::NOTHING,
        AxiomStatement::Related(..) | AxiomStatement::Valued(..) => !translate::has_built_in_property(statement),
        _ => false,
    }
}

/// The facts are known to be facts, so only clingo parses them.
fn add(program: &mut Program, Additions { facts, fact_predicates, rules }: Additions) -> Result<()> {
    statements::add(program, rules)?;
    if !facts.text().is_empty() {
        let span = program.sources.add(Source::derived(GENERATED, PathBuf::new(), facts))?;
        program.statements.push(Statement { span, kind: StatementKind::Facts });
        program.fact_predicates.extend(fact_predicates);
    }
    Ok(())
}
