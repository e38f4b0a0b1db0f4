//! `run repair`, and the clashes that `validate` lists, against all subsets of the assertions.

use std::collections::BTreeMap;

use super::folder;
use super::generator::Generator;
use crate::support::{Folder, case_count, ontology, sorted};

const PETS: &str = ":Cat owl:disjointWith :Dog ; rdfs:subClassOf :Pet . :Dog rdfs:subClassOf :Pet .";

#[test]
fn what_holds_in_every_repair_is_found_without_listing_them() {
    let pets: String = (0..60).map(|number| format!(":p{number} a :Cat, :Dog .\n")).collect();
    let folder = folder(&format!("{PETS} {pets} :tom a :Cat ."), "");
    let run = folder.run_all(&["run", "repair", "-o", "o.ttl", "--ask", "Pet", "--ask", "Cat", "--cautious"]);
    let atoms = &run.answer_sets()[0];
    assert_eq!((atoms.matches("Pet").count(), atoms.matches("Cat").count()), (61, 1), "{atoms}");
}

#[test]
fn assertions_that_are_only_linked_to_a_clash_by_cases_are_not_in_doubt() {
    let mut axioms = "DisjointUnion(:Student :Junior :Senior) DisjointUnion(:Course :Basic :Hard)
        ObjectPropertyDomain(:takes :Student) ObjectPropertyRange(:takes :Course)
        SubClassOf(:Junior ObjectAllValuesFrom(:takes :Basic))
        ClassAssertion(:Junior :s0) ClassAssertion(:Hard :c0)"
        .to_owned();
    for student in 0..600 {
        for course in [student / 3, student / 3 + 1] {
            axioms += &format!(" ObjectPropertyAssertion(:takes :s{student} :c{course})");
        }
    }
    let folder = Folder::with(&[("o.ofn", &ontology(&axioms))]);
    assert_eq!(
        folder.run_all(&["run", "repair", "-o", "o.ofn"]).answer_sets(),
        ["c0 Type Hard", "s0 Type Junior", "s0 takes c0"].map(|it| format!("dropped(\"{it}\")"))
    );
}

#[test]
fn values_lists_and_anonymous_individuals_are_repaired_too() {
    for (triples, repairs) in [
        (":age a owl:FunctionalProperty, owl:DatatypeProperty . :a :age 3, 4.5 .", &["a age 3", "a age 4.5"][..]),
        (
            "[] a owl:AllDifferent ; owl:members (:a :b :c) . :a owl:sameAs :c .",
            &["DifferentIndividuals", "a SameAs c"],
        ),
        (":a :owns [ a :Cat, :Dog ] .", &["Type Cat", "Type Dog"]),
        (":a a :Cat .", &[""]),
    ] {
        let run = folder(&format!("{PETS} {triples}"), "").run_all(&["run", "repair", "-o", "o.ttl", "--ask", "Dog"]);
        let found = run.answer_sets();
        assert_eq!(found.len(), repairs.len(), "{found:?}");
        assert!(
            found.iter().zip(repairs).all(|(atoms, it)| atoms.contains(it) && !atoms.contains("holds")),
            "{found:?}"
        );
    }
    let run = folder("owl:Thing rdfs:subClassOf owl:Nothing .", "").run_all(&["run", "repair", "-o", "o.ttl"]);
    assert_eq!((run.status, run.answer_sets().len()), (1, 0));
}

/// By bits: the subsets of the assertions that are consistent. One run asks each in a file of its own.
fn consistent_subsets(axioms: &str, assertions: &[&String]) -> Vec<usize> {
    let (folder, mut program) = (Folder::with(&[]), String::new());
    for bits in 0..1 << assertions.len() {
        let chosen: String =
            assertions.iter().enumerate().filter(|(index, _)| bits >> index & 1 == 1).map(|it| it.1.as_str()).collect();
        folder.write(&format!("{bits}.ofn"), ontology(&format!("{axioms}{chosen}")));
        program += &format!("ok({bits}) :- not DL(\"{bits}.ofn\")[Nothing].\n");
    }
    folder.write("p.lp", program);
    let atoms = folder.run_all(&["solve", "p.lp", "--engine", "tableau"]).answer_sets().remove(0);
    atoms.split(|letter: char| !letter.is_ascii_digit()).filter_map(|digits| digits.parse().ok()).collect()
}

#[test]
fn repairs_are_the_maximal_consistent_sets_and_clashes_are_minimal() {
    let mut inconsistent = 0;
    for seed in 0..case_count(80) {
        let mut generator = Generator::new(seed);
        let mut axioms = Generator::declarations() + "DisjointClasses(:A :B)\n";
        axioms.extend((0..2 + seed % 4).map(|_| generator.axiom() + "\n"));
        let by_wording: BTreeMap<_, _> =
            (0..6).map(|_| generator.assertion()).map(|(text, words)| (words, text + "\n")).collect();
        let (wordings, assertions): (Vec<_>, Vec<_>) = by_wording.iter().unzip();
        let consistent = consistent_subsets(&axioms, &assertions);
        let maximal =
            consistent.iter().filter(|&&set| consistent.iter().all(|&other| other == set || other & set != set));
        let dropped = |set: &usize| {
            let words = wordings.iter().enumerate().filter(|(index, _)| set >> index & 1 == 0);
            sorted(words.map(|(_, words)| format!("dropped(\"{words}\")"))).join(" ")
        };
        let whole = axioms + &by_wording.values().cloned().collect::<String>();
        let folder = Folder::with(&[("o.ofn", &ontology(&whole))]);
        let repairs = folder.run_all(&["run", "repair", "-o", "o.ofn"]).answer_sets();
        assert_eq!(repairs, sorted(maximal.map(dropped)), "seed {seed}\n{whole}");

        let report = folder.run(&["validate", "-o", "o.ofn", "--format", "json"]).json();
        let clashes: Vec<_> =
            report["Violations"].as_array().unwrap().iter().filter(|it| it["Kind"] == "clash").collect();
        assert_eq!(clashes.is_empty(), consistent.len() == 1 << assertions.len(), "seed {seed}\n{whole}");
        inconsistent += usize::from(!clashes.is_empty());
        for clash in clashes.iter().filter(|_| !consistent.is_empty()) {
            let is_named = |words: &str| clash["Axioms"].as_array().unwrap().iter().any(|axiom| axiom["Text"] == words);
            let members: Vec<_> = (0..wordings.len()).filter(|&index| is_named(wordings[index])).collect();
            let set: usize = members.iter().map(|index| 1 << index).sum();
            let is_minimal = members.iter().all(|index| consistent.contains(&(set ^ 1 << index)));
            assert!(!consistent.contains(&set) && is_minimal, "seed {seed}: {clash}\n{whole}");
        }
    }
    assert!(inconsistent > 20);
}
