//! The closed-world assumption.
//!
//! A question about a closed name needs no assumption: if they are consistent, it holds just where it did.
//! For consistency and the other questions, only a name that may hold by cases has to be closed at all.

use std::rc::Rc;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::encoder::{Ask, Encoder, Subjects};
use super::lexicon::Subject;
use super::purpose::Purpose;
use super::writer::{Assumed, atom};
use super::{closure, evaluation};
use crate::program::source::Span;
use owlingo_base::error::Result;

pub(super) fn encode(encoder: &mut Encoder<'_>, close: &[Span]) -> Result<()> {
    let mut causes: IndexMap<Rc<Subject>, Span, FxBuildHasher> =
        close.iter().map(|&span| Ok((encoder.lexicon.name(span)?, span))).collect::<Result<_>>()?;
    if close.is_empty() {
        causes.extend(encoder.lexicon.entities().map(|entity| (encoder.lexicon.of_entity(entity), encoder.title)));
    }
    let closed: Subjects = causes.keys().cloned().collect();
    let (direct, indirect): (Vec<_>, Vec<_>) =
        encoder.read_asks()?.into_iter().partition(|ask| closed.contains(&ask.reading.subject));
    let decided = closed.iter().filter_map(|subject| subject.entity()).collect();
    let (evaluated, indirect): (Vec<_>, Vec<_>) =
        indirect.into_iter().partition(|ask| evaluation::is_evaluable(encoder, ask, &decided));
    // To deny a defined class is to assert something.
    let mut denials = closed.iter().map(|subject| subject.predicate(false)).collect_vec();
    let (may_clash, _) = encoder.doubtful(&closed, &[], &denials)?;
    denials.extend(indirect.iter().map(Ask::denial));
    let told = if indirect.is_empty() { may_clash.clone() } else { encoder.doubtful(&closed, &[], &denials)?.0 };

    let mut assumed = Assumed::default();
    for subject in &told {
        let (cause, absent) = (causes[subject], encoder.helper(Purpose::Absent, subject));
        assumed.tell(&subject.text, false, &absent);
        if subject.is_binary() {
            encoder.out.declare(cause, &absent, 2);
        } else {
            let (absent, range) = (encoder.helper_atom(Purpose::Absent, subject), encoder.range(subject));
            let values: &[(_, &dyn std::fmt::Display)] =
                &[("absent", &absent), ("range", &range), ("name", &subject.text), ("terms", &"X")];
            encoder.out.emit(cause, "closure", values);
        }
    }
    encoder.require_consistency(&assumed);
    direct.iter().try_for_each(|ask| encoder.answer_as_closed(ask))?;
    evaluated.iter().try_for_each(|ask| evaluation::answer(encoder, ask, &Assumed::default()))?;
    indirect.iter().try_for_each(|ask| encoder.answer_by_entailment(ask, &assumed))?;

    if !may_clash.is_empty() || told.iter().any(|subject| subject.is_binary()) {
        for (subject, terms) in closure::pairs_that_matter(encoder, &told, &indirect)? {
            let absent = atom(&encoder.helper(Purpose::Absent, &subject), terms);
            encoder.out.emit(causes[&subject], "pair", &[("absent", &absent)]);
        }
    }
    Ok(())
}
