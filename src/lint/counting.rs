//! Counting without unique names: OWL lets two names stand for one thing, so `min 2` is not entailed
//! of two neighbours, and `max 1` merges them where a clash was expected.

use std::sync::Arc;

use itertools::Itertools;

use super::classes::asking;
use super::{Depth, Lint};
use crate::analysis::binding::{ListId, Sort, sorts};
use crate::ground::inspection::Subject;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_ontology::render::show;
use owlingo_reasoner::question::{Predicate, QueryId, Tuple};
use owlingo_reasoner::relevance::Count;
use owlingo_reasoner::{Context, Engine, Inputs, Theory};

/// So many pairs of neighbours are tried.
const PAIRS: usize = 16;
/// Beside a solve, the reasoner is asked whether neighbours differ only in an ontology of this many axioms.
const CHEAP_AXIOMS: usize = 5_000;

impl Lint<'_, '_> {
    /// One warning at most, since one remedy serves for all.
    pub(super) fn counting(&self) -> Result<Vec<Diagnostic>> {
        let binding = &self.subject.analysis.binding;
        let speaks_of_equality = binding.lists.iter().any(|list| {
            let told = list.inputs.iter().map(|(input, _)| &input.told);
            told.chain(&list.queries).any(|predicate| matches!(predicate, Predicate::Same | Predicate::Different))
        });
        if binding.unique_names || speaks_of_equality || !self.subject.theories.iter().any(|theory| theory.has_counts())
        {
            return Ok(Vec::new());
        }
        let atoms = self.dl_atoms().unique_by(|(_, question)| *question);
        let atoms = atoms.filter(|(_, question)| {
            let query = binding.query(*question);
            sorts(query).first() == Some(&Sort::Individual) || *query == Predicate::Inconsistent
        });
        let mut harmless = Vec::new();
        for (id, atoms) in &atoms.sorted_by_key(|(_, question)| question.list).chunk_by(|(_, question)| question.list) {
            let (theory, index) = self.theory(id);
            let relevance = theory.relevance(index);
            for (atom, question) in atoms {
                for count in relevance.counts(question.query) {
                    self.subject.options.cancel.poll()?;
                    let key = (self.list(id).base, count);
                    let is_asserted = count.concludes && !harmless.contains(&key);
                    if self.is_fed(id, count) || (is_asserted && self.is_crowded(id, count)?) {
                        return Ok(vec![self.warning(atom.query.span, self.message(id, count)).note(
                            "add `#unique_names.` or pass --unique-names, or state DifferentIndividuals in the ontology",
                        )]);
                    }
                    harmless.extend(is_asserted.then_some(key));
                }
            }
        }
        Ok(Vec::new())
    }

    fn message(&self, id: ListId, count: Count) -> String {
        let naming = self.subject.analysis.binding.bases[self.list(id).base.index()].names.naming(|_| String::new());
        let role = show(&naming, &count.role);
        format!("this query counts along `{role}`, but without unique names two names may stand for one individual")
    }

    /// Whether the list feeds neighbours of which the ontology does not seem to say that they differ.
    fn is_fed(&self, id: ListId, count: Count) -> bool {
        let (list, (theory, _)) = (self.list(id), self.theory(id));
        let has_newcomers = self.subject.analysis.binding.newcomers.keys().any(|(base, _)| *base == list.base);
        let mut fed = list.inputs.iter().filter_map(|(input, _)| match input.told {
            Predicate::Role(role) => Some(role.property),
            _ => None,
        });
        (theory.facts.different.is_empty() || has_newcomers)
            && fed.any(|property| theory.roles_below(count.role).iter().any(|role| role.property == property))
    }

    /// Whether the ontology asserts enough neighbours, and does not entail that they differ.
    fn is_crowded(&self, id: ListId, count: Count) -> Result<bool> {
        let Subject { analysis, options, .. } = self.subject;
        let (base, pairs) = (self.list(id).base, self.theory(id).0.crowded_pairs(count, PAIRS));
        let ontology = analysis.binding.bases[base.index()].names.ontology();
        if pairs.is_empty() || (self.depth == Depth::Cheap && ontology.axioms.len() > CHEAP_AXIOMS) {
            return Ok(!pairs.is_empty());
        }
        let questions = asking(vec![Predicate::Different]);
        let world = analysis.binding.world(base);
        let theory = Theory::new(&ontology.vocabulary, &ontology.axioms, world, &questions, &options.cancel)?;
        let mut context = Context::new(Arc::new(theory), 0, Inputs::None, Engine::Auto, &options.cancel)?;
        for (one, other) in pairs {
            if !context.holds(QueryId::new(0), Some(&Tuple::Pair(one, other)))? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
