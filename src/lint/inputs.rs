//! Inputs that tell the ontology nothing, or nothing of use.

use itertools::Itertools;

use super::{Depth, Lint, OF_ONE_KIND};
use crate::ground::inspection::Subject;
use crate::program::Program;
use crate::program::tree::{Literal, StatementKind};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_clingo::Signature;
use owlingo_reasoner::question::Predicate;

/// The predicates of the program's `#defined` statements.
fn declared(program: &Program) -> Vec<&Signature> {
    let predicates = program.statements.iter().filter_map(|statement| match &statement.kind {
        StatementKind::Defined(predicate) => Some(predicate),
        _ => None,
    });
    predicates.collect()
}

impl Lint<'_, '_> {
    /// Predicates that are fed, but never derived. Clingo finds those that are tested, but only as it grounds.
    pub(super) fn underived(&self) -> Vec<Diagnostic> {
        let Subject { program, analysis, .. } = self.subject;
        let inputs = analysis.binding.lists.iter().flat_map(|list| &list.inputs);
        let mut used =
            inputs.map(|(input, span)| (input.predicate.clone(), *span, "the input predicate")).collect_vec();
        if self.depth == Depth::Thorough {
            for atom in program.rules().flat_map(|(_, rule)| rule.tested_literals()).filter_map(Literal::atom) {
                used.extend(atom.predicates().map(|tested| (tested, atom.span, "the predicate")));
            }
        }
        used.retain(|(_, span, _)| program.sources.is_written(*span));
        if used.is_empty() {
            return Vec::new();
        }
        let (derived, declared) = (program.derived_predicates(), declared(program));
        used.retain(|(predicate, ..)| !derived.contains(predicate) && !declared.contains(&predicate));
        let warn = |(predicate, span, kind): (Signature, _, _)| {
            let distance = |other: &&Signature| strsim::osa_distance(&predicate.name, &other.name);
            let nearest =
                derived.iter().min_by_key(distance).filter(|other| 3 * distance(other) < predicate.name.len());
            let warning = self.warning(span, format!("no rule or fact derives {kind} `{predicate}`"));
            let warning =
                nearest.into_iter().fold(warning, |warning, other| warning.note(format!("did you mean `{other}`?")));
            warning.note(format!("derive it, or write `#defined {predicate}.` if it is meant to be empty"))
        };
        used.into_iter().unique_by(|(predicate, ..)| predicate.clone()).take(OF_ONE_KIND).map(warn).collect()
    }

    /// Dl-atoms often share one list, so an input counts as idle only if no query of that list can use it.
    pub(super) fn idle_inputs(&self) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        let atoms = self.dl_atoms().filter(|(atom, _)| !atom.inputs.is_empty() && self.can_afford_modules());
        for (atom, question) in atoms.unique_by(|(_, question)| question.list) {
            let (list, (theory, index)) = (self.list(question.list), self.theory(question.list));
            for idle in theory.idle_inputs(index) {
                // Of `rdf:type`, some class will always be idle.
                let plain =
                    list.inputs.get(idle.index()).filter(|(input, _)| !matches!(input.told, Predicate::Schema(_)));
                let Some(&(_, span)) = plain else { continue };
                let Some(input) = atom
                    .inputs
                    .iter()
                    .find(|input| input.predicate.span == span && self.subject.program.sources.is_written(span))
                else {
                    continue;
                };
                let (span, query) = (input.span(), &atom.query);
                let others = if list.queries.len() > 1 { ", nor any other that has these inputs" } else { "" };
                let warning =
                    self.warning(span, format!("the input `{input}` cannot affect the query `{query}`{others}"));
                let warning = warning.note("no axiom leads from what it adds to the query, or to an inconsistency");
                warnings
                    .push(warning.note("check the name and the operator, add the missing axiom, or drop the input"));
            }
        }
        warnings
    }
}
