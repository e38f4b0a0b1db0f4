//! Seeded mutation fuzzing: whatever the input, an ontology or an error, and never a panic.

use std::panic::{AssertUnwindSafe, catch_unwind};

use owlingo_fuzz::{mutate, rounds};

use super::formats::{SAMPLES, sample};
use super::queries::{QUERIES, reprint};
use super::*;
use crate::manchester::Hint;
use crate::names::Names;

fn survives(content: &[u8], ignore_unsupported: bool) {
    let outcome = catch_unwind(|| match load_some(&[("file", content)], 1, ignore_unsupported) {
        Ok(ontology) => axioms(&ontology).len() == ontology.axioms.len() && !ontology.logic().is_empty(),
        Err(error) => error.to_string().contains("--> file"),
    });
    assert!(outcome.is_ok_and(|sound| sound), "{}", String::from_utf8_lossy(content));
}

#[test]
fn readers() {
    on_large_stack(|| {
        let samples = SAMPLES.map(sample);
        for mut random in rounds(1500) {
            let original = &samples[random.usize(..samples.len())];
            survives(&mutate(original.as_bytes(), &mut random), random.bool());
        }
    });
}

/// Graphs that are well-formed as RDF, with terms in the wrong places.
#[test]
fn rdf_mapping() {
    on_large_stack(|| {
        let text = sample("zoo.nt");
        let triples = text.lines().map(|line| line.splitn(3, ' ').collect_vec()).collect_vec();
        for mut random in rounds(500) {
            let mut mutant = triples.clone();
            for _ in 0..random.usize(1..8) {
                let (target, donor) = (random.usize(..mutant.len()), &triples[random.usize(..triples.len())]);
                match random.usize(..6) {
                    3 => drop(mutant.swap_remove(target)),
                    4 => mutant.push(vec![mutant[target][0], donor[1], donor[2]]),
                    5 => mutant[target] = vec![mutant[target][0], mutant[target][1], donor[0], "."],
                    position => mutant[target][position] = donor[position],
                }
            }
            survives(mutant.iter().map(|triple| triple.join(" ")).join("\n").as_bytes(), random.bool());
        }
    });
}

/// What is printed of a class expression reads back the same.
#[test]
fn class_expressions() {
    let zoo = load(sample("zoo.ofn")).unwrap();
    for mut random in rounds(20_000) {
        let original = (0..random.usize(1..3)).map(|_| QUERIES[random.usize(..QUERIES.len())].0).join(" or ");
        let text = String::from_utf8_lossy(&mutate(original.as_bytes(), &mut random)).into_owned();
        let hint = Hint { arity: random.choice([None, Some(0), Some(1), Some(2)]).flatten(), lenient: random.bool() };
        let mut names = Names::new(&zoo);
        match catch_unwind(AssertUnwindSafe(|| reprint(&text, &mut names, hint))) {
            Ok(Ok(printed)) if !hint.lenient => assert_eq!(reprint(&printed, &mut names, hint), Ok(printed), "{text}"),
            Ok(Ok(_)) => {}
            Ok(Err(fault)) => assert!(fault.range.end <= text.len(), "{text}"),
            Err(_) => panic!("{text}"),
        }
    }
}
