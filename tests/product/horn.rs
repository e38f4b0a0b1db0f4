//! The Horn engine against the tableau, on seeded random ontologies over an open domain.
//!
//! Each program guesses its inputs and shows all that is entailed, so one run compares every combination.

use fastrand::Rng;

use crate::support::{case_count, solve};

struct Generator {
    random: Rng,
    /// Whether axioms may have disjunctions, counting, nominals and data.
    is_rich: bool,
}

impl Generator {
    fn pick(&mut self, options: &[&str]) -> String {
        options[self.random.usize(0..options.len())].to_owned()
    }

    /// Expands each `$` of a form by the letter behind it.
    fn fill(&mut self, forms: &[&[&str]], depth: usize) -> String {
        let form = self.pick(&forms[..if self.is_rich { forms.len() } else { 1 }].concat());
        let mut parts = form.split('$');
        let start = parts.next().unwrap().to_owned();
        parts.fold(start, |text, part| text + &self.hole(&part[..1], depth) + &part[1..])
    }

    fn hole(&mut self, kind: &str, depth: usize) -> String {
        const LEFT: [&[&str]; 2] = [
            &["ObjectIntersectionOf($L $C)", "ObjectSomeValuesFrom($T $L)", "ObjectSomeValuesFrom($S $L)"],
            &["ObjectMinCardinality(2 $S $C)", "ObjectHasValue($S $I)", "ObjectHasSelf($S)", "DataHasValue(:d $V)"],
        ];
        const RIGHT: [&[&str]; 2] = [
            &[
                "ObjectSomeValuesFrom($S $R)",
                "ObjectSomeValuesFrom($S $R)",
                "ObjectIntersectionOf($R $R)",
                "ObjectAllValuesFrom($T $R)",
                "ObjectMaxCardinality(1 $S $C)",
                "ObjectMaxCardinality(1 $S)",
                "ObjectComplementOf($C)",
            ],
            &[
                "ObjectUnionOf($C $C)",
                "ObjectUnionOf($C $R)",
                "ObjectMaxCardinality(2 $S)",
                "ObjectMinCardinality(2 $S $C)",
                "ObjectHasValue($S $I)",
                "ObjectOneOf($I $I)",
                "ObjectSomeValuesFrom($S ObjectOneOf($I $I))",
                "ObjectHasSelf($S)",
                "DataHasValue(:d $V)",
                "DataMaxCardinality(1 :d)",
                "DataAllValuesFrom(:d DataOneOf($V))",
            ],
        ];
        match kind {
            "I" => self.pick(&[":a", ":b", ":c"]),
            "V" => self.pick(&["\"1\"^^xsd:integer", "\"2\"^^xsd:integer"]),
            "S" => self.pick(&[":r", ":r", ":s", "ObjectInverseOf(:r)", "ObjectInverseOf(:s)"]),
            "T" => self.pick(&[":r", ":s", ":t", "ObjectInverseOf(:r)", "ObjectInverseOf(:t)"]),
            "L" | "R" if depth > 0 && self.random.usize(0..3) > 0 => {
                self.fill(if kind == "L" { &LEFT } else { &RIGHT }, depth - 1)
            }
            _ => self.pick(&[":A", ":B", ":C", ":D", ":E"]),
        }
    }

    fn ontology(&mut self) -> String {
        const AXIOMS: [&[&str]; 2] = [
            &[
                "SubClassOf($C $R)",
                "SubClassOf($C $R)",
                "SubClassOf($C $R)",
                "SubClassOf($L $C)",
                "SubClassOf($L $R)",
                "ClassAssertion($R $I)",
                "ObjectPropertyAssertion($S $I $I)",
                "ObjectPropertyAssertion($S $I $I)",
                "ObjectPropertyRange($S $C)",
                "FunctionalObjectProperty($S)",
                "SubObjectPropertyOf($S $T)",
                "TransitiveObjectProperty(:t)",
                "SubObjectPropertyOf(ObjectPropertyChain($S $S) :t)",
            ],
            &[
                "DisjointObjectProperties(:r $S)",
                "DisjointClasses($C :E)",
                "DifferentIndividuals(:a :b)",
                "SameIndividual(:b :c)",
                "ObjectPropertyAssertion($S $I _:x)",
            ],
        ];
        let mut text = String::from("Declaration(DataProperty(:d))\n");
        for (kind, names) in [("Class", "ABCDE"), ("ObjectProperty", "rst"), ("NamedIndividual", "abc")] {
            text.extend(names.chars().map(|name| format!("Declaration({kind}(:{name}))\n")));
        }
        for _ in 0..self.random.usize(4..11) {
            let axiom = self.fill(&AXIOMS, 2);
            // Counting needs `r` and `s` to stay simple.
            text.extend(
                (!axiom.starts_with("SubObjectPropertyOf(:t") && axiom != "DisjointClasses(:E :E)")
                    .then(|| axiom + "\n"),
            );
        }
        text
    }

    fn program(&mut self) -> String {
        let mut targets = || {
            format!(
                "{} {}",
                self.pick(&["A", "B", "C", "D", "r some A", "s only B"]),
                self.pick(&["+=", "+=", "+=", "-="])
            )
        };
        let classes = format!("{} p, {} q", targets(), targets());
        let inputs = format!("{classes}, {} e", self.pick(&["r +=", "r +=", "s +=", "inverse r +=", "s -="]));
        let mut text = self.pick(&["#unique_names.\n", ""]);
        for form in ["p($)", "p($)", "q($)", "q($)", "e($,$)", "e($,$)"] {
            let atom = form.chars().map(|letter| {
                if letter == '$' { self.pick(&["a", "a", "b", "b", "c", "f(1)"]) } else { letter.into() }
            });
            let atom: String = atom.collect();
            text += &if self.random.usize(0..4) == 0 { format!("{atom}.\n") } else { format!("{{ {atom} }}.\n") };
        }
        let text = if self.random.usize(0..4) == 0 { text.replace(['{', '}'], "") } else { text };
        let unary =
            ["A", "B", "C", "D", "E", "not A", "not B", "r some C", "t some D", "s only A"].map(|query| (query, "(X)"));
        let binary = ["r", "t", "not r", "not t", "SameAs", "not SameAs", "d"].map(|query| (query, "(X,Y)"));
        let queries = unary.into_iter().chain(binary).chain([("Nothing", ""), ("A SubClassOf B", "")]).enumerate();
        let rules =
            queries.map(|(number, (query, terms))| format!("holds{number}{terms} :- DL[{inputs}; {query}]{terms}.\n"));
        let constraint = if self.random.bool() { format!(":- DL[{inputs}; Nothing].\n") } else { String::new() };
        text + &rules.collect::<String>() + &constraint
    }
}

/// Gives how many of the cases the Horn engine took on.
fn compare(is_rich: bool, count: u64) -> u64 {
    let is_accepted = |&seed: &u64| {
        let mut generator = Generator { random: Rng::with_seed(seed), is_rich };
        let (ontology, program) = (generator.ontology(), generator.program());
        let (expected, horn) =
            (solve(&ontology, &program, &["--engine=tableau"]), solve(&ontology, &program, &["--engine=horn"]));
        let is_accepted = !horn.stderr.contains("cannot be complete");
        assert!(is_accepted || is_rich, "seed {seed}\n{ontology}\n{program}\n{}", horn.stderr);
        let found = if is_accepted { horn } else { solve(&ontology, &program, &[]) };
        let (found, expected) = (found.answer_sets(), expected.answer_sets());
        let difference = |one: &[String], other: &[String]| one.iter().find(|answer| !other.contains(answer)).cloned();
        assert!(
            found == expected,
            "seed {seed}\n{ontology}\n{program}\n{:?}\n{:?}",
            difference(&found, &expected),
            difference(&expected, &found)
        );
        is_accepted
    };
    (0..count).filter(is_accepted).count() as u64
}

#[test]
fn it_takes_on_all_of_horn_shiq_and_agrees_with_the_tableau() {
    assert_eq!(compare(false, case_count(40)), case_count(40));
}

#[test]
fn beyond_that_it_agrees_or_hands_over() {
    assert!(compare(true, case_count(60)) > case_count(10));
}
