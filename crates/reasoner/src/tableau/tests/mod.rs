mod agreement;
mod fixtures;
mod incremental;
mod oracle;
pub mod random;

use std::sync::Arc;

use super::Tableau;
use crate::normal::Theory;
use crate::question::{QueryId, Questions, World};
use owlingo_base::error::Cancel;
use owlingo_ontology::axiom::{Axiom, Source, Statement};
use owlingo_ontology::vocabulary::{FileId, Vocabulary};

pub fn theory(vocabulary: &Vocabulary, statements: &[Statement], world: World, questions: &Questions) -> Arc<Theory> {
    let source = Source { file: FileId::new(0), line: 0 };
    let axioms: Vec<Axiom> =
        statements.iter().map(|statement| Axiom { statement: statement.clone(), source }).collect();
    Arc::new(Theory::new(vocabulary, &axioms, world, std::slice::from_ref(questions), &Cancel::default()).unwrap())
}

fn tableau(theory: &Arc<Theory>, queries: impl IntoIterator<Item = usize>) -> Tableau {
    let queries: Vec<QueryId> = queries.into_iter().map(QueryId::new).collect();
    Tableau::new(Arc::clone(theory), 0, &queries, Cancel::default()).unwrap()
}

/// The seeds to try: `OWLINGO_SEEDS=first..end` asks for others.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let given = std::env::var("OWLINGO_SEEDS").ok();
    let bounds = given.as_ref().and_then(|given| given.split_once(".."));
    bounds.map_or(0..count, |(first, end)| first.parse().unwrap()..end.parse().unwrap())
}
