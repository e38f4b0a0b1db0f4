//! The repairs of an ontology whose assertions clash.
//!
//! The assertions that may have a part in a clash leave the ontology, and come back as inputs. Each is kept unless
//! those that are kept refute it. So clashes that share no assertion are decided apart.

use std::fmt::Display;
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::encoder::Encoder;
use super::lexicon::Subject;
use super::purpose::Purpose;
use super::writer::{Assumed, atom};
use crate::analysis::individuals::spell;
use crate::job::Job;
use crate::values;
use owlingo_base::error::Result;
use owlingo_clingo::Symbol;
use owlingo_ontology::Ontology;
use owlingo_ontology::axiom::Statement;
use owlingo_ontology::manchester::Expression;
use owlingo_ontology::render;
use owlingo_reasoner::clashes::{self, as_input};
use owlingo_reasoner::question::{Predicate, Tuple};

/// Takes the assertions that are in doubt out of the job's ontology.
pub(super) fn take_suspects(job: &mut Job, ontology: &mut Arc<Ontology>) -> Result<Vec<Statement>> {
    let world = job.options.world(&job.program, ontology.vocabulary.individuals.len());
    let positions = clashes::suspects(ontology, world, job.options.engine, &job.options.cancel)?;
    if positions.is_empty() {
        return Ok(Vec::new());
    }
    let suspects = positions.iter().map(|&it| ontology.axioms[it].statement.clone()).unique().collect_vec();
    let doubted: FxHashSet<_> = suspects.iter().collect();
    job.loaded = None;
    Arc::make_mut(ontology).axioms.retain(|axiom| !doubted.contains(&axiom.statement));
    job.loaded = Some(ontology.clone());
    job.options.reaches_anonymous = true;
    Ok(suspects)
}

pub(super) fn encode(encoder: &mut Encoder<'_>, suspects: &[Statement]) -> Result<()> {
    let (cause, mut assumed) = (encoder.title, Assumed::default());
    let mut groups = IndexMap::<(Rc<Subject>, bool), Vec<(Symbol, Vec<Tuple>)>, FxBuildHasher>::default();
    for statement in suspects {
        let Some((predicate, tuples)) = as_input(statement) else { continue };
        let text = render::show(&encoder.lexicon.names.naming(|_| String::new()), statement).to_string();
        let (expression, is_true) = expression(predicate);
        groups
            .entry((encoder.lexicon.subject(expression), is_true))
            .or_default()
            .push((Symbol::string(&text)?, tuples));
    }
    let kept = |encoder: &Encoder<'_>, subject: &Subject, is_true| {
        encoder.helper(if is_true { Purpose::Kept } else { Purpose::KeptDenial }, subject)
    };
    for (subject, is_true) in groups.keys() {
        assumed.tell(&subject.text, *is_true, &kept(encoder, subject, *is_true));
    }
    for (number, ((subject, is_true), assertions)) in groups.iter().enumerate() {
        let mut sets = vec![(encoder.out.helper(Purpose::Doubted, number), None)];
        for (text, tuples) in assertions {
            if tuples.len() > 1 {
                sets.push((encoder.out.helper(Purpose::Doubted, format_args!("{number}_{}", sets.len())), Some(text)));
            }
            let name = &sets[if tuples.len() > 1 { sets.len() - 1 } else { 0 }].0;
            for tuple in tuples {
                let doubted = atom(name, [*text].into_iter().chain(terms(encoder, tuple)?));
                encoder.out.emit(cause, "assertion", &[("doubted", &doubted)]);
            }
        }
        let (variables, refutation) = (subject.variables(), subject.signed(!is_true));
        let kept = atom(&kept(encoder, subject, *is_true), variables);
        for (name, list) in sets {
            encoder.out.declare(cause, &name, 1 + variables.len());
            let doubted = atom(&name, ["Text"].iter().chain(variables));
            encoder.out.emit(cause, "kept", &[("kept", &kept), ("doubted", &doubted)]);
            let Some(text) = list else {
                let values: &[(_, &dyn Display)] = &[
                    ("doubted", &doubted),
                    ("assumed", &assumed),
                    ("refutation", &refutation),
                    ("terms", &variables.join(",")),
                ];
                encoder.out.emit(cause, "refuted", values);
                continue;
            };
            let (pairs, mut with_list) =
                (encoder.out.helper(Purpose::Doubted, format_args!("pairs_{name}")), assumed.clone());
            encoder.out.emit(cause, "answer", &[("holds", &atom(&pairs, variables)), ("condition", &doubted)]);
            with_list.tell(&subject.text, *is_true, &pairs);
            encoder.out.emit(cause, "refuted list", &[("text", text), ("assumed", &with_list)]);
        }
    }
    encoder.require_consistency(&assumed);
    encoder.out.emit(cause, "show", &[("predicate", &"dropped/1")]);
    encoder.read_asks()?.iter().try_for_each(|ask| encoder.answer_by_entailment(ask, &assumed))
}

fn expression(predicate: Predicate) -> (Expression, bool) {
    let is_true = !matches!(predicate, Predicate::NotRole(_) | Predicate::NotData(_) | Predicate::Different);
    let expression = match predicate {
        Predicate::Concept(concept) => Expression::Concept(concept),
        Predicate::Role(role) | Predicate::NotRole(role) => Expression::Role { role, negated: false },
        Predicate::Data(property) | Predicate::NotData(property) => Expression::Data { property, negated: false },
        _ => Expression::Same { negated: false },
    };
    (expression, is_true)
}

fn terms(encoder: &Encoder<'_>, tuple: &Tuple) -> Result<Vec<Symbol>> {
    let mut terms: Vec<_> =
        tuple.individuals().map(|it| spell(&encoder.lexicon.names.shortest_spelling(it))).try_collect()?;
    if let Tuple::Valued(_, value) = tuple {
        terms.push(values::to_symbol(value)?);
    }
    Ok(terms)
}
