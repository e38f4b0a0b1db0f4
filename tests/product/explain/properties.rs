//! On random inputs, with `solve` as the judge: each set suffices, no member can be dropped, and proofs are sound.

use fastrand::Rng;
use serde_json::Value;

use super::{Explanation, explain};
use crate::support::{Folder, case_count, ontology, solve};

const DECLARATIONS: &str = "Declaration(Class(:A)) Declaration(Class(:B)) Declaration(Class(:C)) Declaration(Class(:D)) \
    Declaration(ObjectProperty(:r)) Declaration(ObjectProperty(:s)) \
    Declaration(NamedIndividual(:a)) Declaration(NamedIndividual(:b)) Declaration(NamedIndividual(:c))";
/// The line of the first axiom behind the declarations.
const FIRST_AXIOM: usize = 4;

pub fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn concept(random: &mut Rng, depth: usize) -> String {
    let role = pick(random, &[":r", ":s", "ObjectInverseOf(:r)"]);
    match random.usize(..if depth == 0 { 1 } else { 14 }) {
        0..7 => pick(random, &[":A", ":B", ":C", ":D"]).to_owned(),
        7 => format!("ObjectComplementOf({})", concept(random, depth - 1)),
        8 => format!("ObjectIntersectionOf({} {})", concept(random, depth - 1), concept(random, depth - 1)),
        9 => format!("ObjectUnionOf({} {})", concept(random, depth - 1), concept(random, depth - 1)),
        10 => format!("ObjectSomeValuesFrom({role} {})", concept(random, depth - 1)),
        11 => format!("ObjectAllValuesFrom({role} {})", concept(random, depth - 1)),
        12 => format!("ObjectMaxCardinality(1 {role})"),
        _ => format!("ObjectOneOf({})", pick(random, &[":a", ":b :c"])),
    }
}

pub fn axiom(random: &mut Rng) -> String {
    let [one, other] = [(); 2].map(|()| pick(random, &[":a", ":b", ":c"]));
    match random.usize(..12) {
        0..5 => format!("SubClassOf({} {})", concept(random, 2), concept(random, 1)),
        5..8 => format!("ClassAssertion({} {one})", concept(random, 1)),
        8..10 => format!("ObjectPropertyAssertion({} {one} {other})", pick(random, &[":r", ":s"])),
        10 => format!("ObjectPropertyRange(:r {})", concept(random, 1)),
        _ => pick(random, &["SubObjectPropertyOf(:s :r)", "DisjointClasses(:A :B)", "EquivalentClasses(:C :D)"])
            .to_owned(),
    }
}

pub fn declared<T: AsRef<str>>(axioms: &[T]) -> String {
    axioms.iter().fold(DECLARATIONS.to_owned(), |text, axiom| text + "\n" + axiom.as_ref())
}

fn literal(random: &mut Rng, operators: &[&str]) -> String {
    let (name, term) = (pick(random, &["p", "q", "t"]), pick(random, &["a", "b", "X", "X"]));
    let [class, query] = [(); 2].map(|()| pick(random, &["A", "B", "C"]));
    let atom = match random.usize(..7) {
        0..4 => format!("{name}({term})"),
        4 => format!("DL[{query}]({term})"),
        _ => format!("DL[{class} {} {name}; {query}]({term})", pick(random, operators)),
    };
    format!("{}{atom}", pick(random, &["", "", "not "]))
}

/// One statement a line. Normal ones have neither choices nor aggregates nor `?=`.
pub fn program(random: &mut Rng, is_normal: bool, constraints: usize) -> Vec<String> {
    let operators: &[_] = if is_normal { &["+=", "+=", "-="] } else { &["+=", "+=", "-=", "?="] };
    let atom = |random: &mut Rng, terms| format!("{}({})", pick(random, &["p", "q", "t"]), pick(random, terms));
    let mut lines = vec!["d(a;b).".to_owned(), atom(random, &["a", "b"]) + "."];
    for index in 0..5 + constraints {
        let [one, other] = [(); 2].map(|()| atom(random, &["a", "X", "X"]));
        let head = match random.usize(..if is_normal { 1 } else { 5 }) {
            _ if index < constraints => String::new(),
            0..3 => one,
            3 => format!("{{ {one} }}"),
            _ => format!("{one} ; {other}"),
        };
        let mut body: Vec<_> = (0..random.usize(1..3)).map(|_| literal(random, operators)).collect();
        if !is_normal && random.usize(..5) == 0 {
            body.push(
                pick(random, &["1 #count { Y : p(Y); Y : q(Y) }", "{ t(Y) : d(Y) } 1", "p(Y) : d(Y), Y != X"])
                    .to_owned(),
            );
        }
        lines.push(format!("{head} :- d(X), {}.", body.join("; ")));
    }
    lines
}

fn line(node: &Value) -> usize {
    node["Line"].as_u64().unwrap() as usize
}

fn without<T: Clone>(items: &[T], index: usize) -> Vec<T> {
    [&items[..index], &items[index + 1..]].concat()
}

#[test]
fn justifications_suffice_and_are_minimal() {
    let mut sizes = Vec::new();
    for seed in 0..40 {
        let mut random = Rng::with_seed(seed);
        let axioms: Vec<_> = (0..12).map(|_| axiom(&mut random)).collect();
        let flags = &["--unique-names", "--closed-domain"][..random.usize(..3)];
        let program = "told(a). told(c). p(X) :- DL[B += told; C](X). #show p/1.";
        let explanation = explain(&declared(&axioms), program, flags);
        for node in explanation.of_kind("dl-atom").chain(explanation.of_kind("clash")) {
            let query = node["Atom"].as_str().map_or("Nothing]", |atom| atom.split_once("; ").unwrap().1);
            let members: Vec<_> = explanation.under(node).collect();
            if members.iter().any(|member| member["Kind"] == "clash") {
                continue;
            }
            let entails = |members: &[&Value]| {
                let (mut kept, mut text) =
                    (Vec::new(), format!("yes :- DL[B += told; {query}. #show yes/0. #defined told/1."));
                for member in members {
                    match (member["Kind"].as_str().unwrap(), member["Text"].as_str().unwrap()) {
                        ("axiom", _) => kept.push(&axioms[line(member) - FIRST_AXIOM]),
                        ("input", said) => text += &format!("told({}).", said.split(' ').next().unwrap()),
                        (_, said) => text += &format!("#{}.", said.split(':').next().unwrap().replace(' ', "_")),
                    }
                }
                solve(&declared(&kept), &text, &[]).answer_sets() == ["yes"]
            };
            assert!(entails(&members), "seed {seed}: {:#}", explanation.json);
            assert!(
                (0..members.len()).all(|index| !entails(&without(&members, index))),
                "seed {seed}: {:#}",
                explanation.json
            );
            sizes.push(members.len());
        }
    }
    assert!(sizes.iter().filter(|&&size| size > 2).count() > 10, "{sizes:?}");
}

#[test]
fn conflicts_suffice_and_are_minimal() {
    let mut conflicts = 0;
    for seed in 0..case_count(50) {
        let mut random = Rng::with_seed(seed);
        let (axioms, mut lines): (Vec<_>, _) =
            ((0..4).map(|_| axiom(&mut random)).collect(), program(&mut random, false, 2));
        // Without variables, a statement is its only instance.
        let is_ground = seed % 2 == 0;
        if is_ground {
            lines = lines.iter().flat_map(|line| ["a", "b"].map(|name| line.replace('X', name))).collect();
        }
        let explanation = explain(&declared(&axioms), &lines.join("\n"), &[]);
        if explanation.verdict() != "no answer set" {
            continue;
        }
        let clashes = |members: &[&Value]| {
            let from = |file| members.iter().filter(move |member| member["File"] == file).map(|member| line(member));
            let kept: Vec<_> = from("o.ofn").map(|line| &axioms[line - FIRST_AXIOM]).collect();
            let text: String = from("p.lp").map(|line| lines[line - 1].as_str()).collect();
            solve(&declared(&kept), &text, &[]).answer_sets().is_empty()
        };
        let members: Vec<_> =
            explanation.under(&explanation.nodes[0]).filter(|node| node["Kind"] != "context").collect();
        assert!(clashes(&members), "seed {seed}: {:#}", explanation.json);
        if is_ground && explanation.nodes[0]["Text"].as_str().unwrap().ends_with("none of them can be dropped") {
            let is_minimal = (0..members.len()).all(|index| !clashes(&without(&members, index)));
            assert!(is_minimal, "seed {seed}: {:#}", explanation.json);
        }
        // Without its options, the list clashes whatever else of the program is added.
        for _ in 0..if explanation.texts("context").is_empty() { 4 } else { 0 } {
            let causes = members.iter().filter(|member| member["File"] == "p.lp" && member["Kind"] != "option");
            let causes: Vec<_> = causes.map(|member| line(member)).collect();
            let text: String = lines
                .iter()
                .zip(1..)
                .filter(|(_, at)| causes.contains(at) || random.bool())
                .map(|it| &**it.0)
                .collect();
            assert!(solve(&declared(&axioms), &text, &[]).answer_sets().is_empty(), "seed {seed}: {text}");
        }
        conflicts += 1;
    }
    assert!(conflicts > 10, "{conflicts}");
}

#[test]
fn proofs_agree_with_the_answer_and_do_not_run_in_circles() {
    let mut steps = 0;
    for seed in 0..50 {
        let mut random = Rng::with_seed(seed);
        let semantics = ["strong", "weak", "flp", "well-supported", "well-founded"][seed as usize % 5];
        let axioms: Vec<_> = (0..3).map(|_| axiom(&mut random)).collect();
        let text = program(&mut random, semantics == "well-founded", 0).join("\n");
        let question = text.clone() + "\nall :- #false. all :- d(X), d(Y), not p(X), not q(Y), not t(a).";
        let folder = Folder::with(&[("o.ofn", &ontology(&declared(&axioms))), ("p.lp", &question)]);
        let input = ["p.lp", "-o", "o.ofn", "--semantics", semantics];
        let solved = folder.run(&[&["solve"], &input[..], &["--format", "json"]].concat()).json();
        let witness = &solved["Call"][0]["Witnesses"][0];
        for atom in ["all", "p(a)", "q(b)", "t(a)"].into_iter().filter(|_| !witness.is_null()) {
            let explanation = Explanation::of(&folder, &[&["explain"], &input[..], &["--atom", atom]].concat());
            for node in &explanation.nodes {
                let Some(atom) = node["Atom"].as_str().filter(|atom| !atom.starts_with("DL") && !atom.contains('_'))
                else {
                    continue;
                };
                let is_in = |field: &str| witness[field].as_array().is_some_and(|all| all.contains(&atom.into()));
                let is_right = match node["Kind"].as_str().unwrap() {
                    "absent" => !is_in("Value") && !is_in("Undefined"),
                    "undefined" => is_in("Undefined"),
                    "atom" => is_in("Value") && explanation.under(node).count() == 1,
                    "loop" => true,
                    _ => is_in("Value"),
                };
                assert!(is_right, "seed {seed}: {node} in {witness}");
                steps += 1;
            }
            let may_circle = semantics == "weak" || (semantics != "well-supported" && text.contains("?="));
            assert!(may_circle || explanation.texts("self-support").is_empty(), "seed {seed}: {:#}", explanation.json);
        }
    }
    assert!(steps > 300, "{steps}");
}
