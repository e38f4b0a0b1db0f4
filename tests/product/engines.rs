//! The three engines agree on EL, and Whelk refuses the rest by name.

use fastrand::Rng;

use crate::support::solve;

const WHELK: [&str; 2] = ["--engine", "whelk"];

fn pick<'a>(random: &mut Rng, items: &[&'a str]) -> &'a str {
    items[random.usize(..items.len())]
}

fn class(random: &mut Rng) -> &'static str {
    pick(random, &["A", "B", "C", "D"])
}

fn role(random: &mut Rng) -> &'static str {
    pick(random, &["r", "s"])
}

fn individual(random: &mut Rng) -> &'static str {
    pick(random, &["a", "b", "c"])
}

/// In functional syntax and in Manchester syntax.
fn concept(random: &mut Rng, depth: u8) -> (String, String) {
    match random.u8(..if depth == 0 { 1 } else { 9 }) {
        0..4 => Some(class(random)).map(|name| (format!(":{name}"), name.to_owned())).unwrap(),
        4..6 => {
            let (one, other) = (concept(random, depth - 1), concept(random, depth - 1));
            (format!("ObjectIntersectionOf({} {})", one.0, other.0), format!("({} and {})", one.1, other.1))
        }
        _ => {
            let (role, filler) = (role(random), concept(random, depth - 1));
            (format!("ObjectSomeValuesFrom(:{role} {})", filler.0), format!("({role} some {})", filler.1))
        }
    }
}

fn axiom(random: &mut Rng) -> String {
    let (one, other) = (concept(random, 2).0, concept(random, 1).0);
    match random.u8(..16) {
        0..4 => format!("SubClassOf({one} {other})"),
        4 => format!("SubClassOf({other} {one})"),
        5 => format!("EquivalentClasses(:{} {one})", class(random)),
        6 => format!("DisjointClasses(:{} {one})", class(random)),
        7 => format!("SubClassOf(ObjectUnionOf({one} {other}) :{})", class(random)),
        8 => pick(random, &["SubObjectPropertyOf(:r :s)", "SubObjectPropertyOf(ObjectPropertyChain(:s :r) :s)"])
            .to_owned(),
        9 => format!("TransitiveObjectProperty(:{})", role(random)),
        10 => format!("ObjectPropertyDomain(:{} {other})", role(random)),
        11..14 => format!("ClassAssertion({other} :{})", individual(random)),
        _ => format!("ObjectPropertyAssertion(:{} :{} :{})", role(random), individual(random), individual(random)),
    }
}

fn program(random: &mut Rng) -> String {
    let denied = pick(random, &["-=", "+="]);
    let inputs = format!("{} += p, {} {denied} q, {} += e", concept(random, 1).1, class(random), role(random));
    let facts = ["p(a;new)", "q(b)", "e(a,b;c,a)"]
        .map(|atoms| if random.bool() { format!("{{{atoms}}}.") } else { format!("{atoms}.") });
    let queries = [
        format!("member(X) :- DL[@; {}](X).", concept(random, 2).1),
        format!("outside(X) :- DL[@; not {}](X).", concept(random, 1).1),
        format!("pair(X,Y) :- DL[@; {}{}](X,Y).", pick(random, &["", "inverse ", "not "]), role(random)),
        format!("below :- DL[{} SubClassOf {}].", concept(random, 1).1, concept(random, 1).1),
        format!("never :- DL[@; not ({} SubClassOf {})].", class(random), concept(random, 1).1),
        format!("p(X) :- DL[@; {}](X), X = c.", class(random)),
        "clash :- DL[@; Nothing].".to_owned(),
    ];
    format!("#class A, B, C, D. #role r, s. {} {}", facts.join(" "), queries.join("\n").replace('@', &inputs))
}

#[test]
fn the_engines_agree_on_random_ontologies() {
    let mut compared_with_horn = 0;
    for seed in 0..40 {
        let random = &mut Rng::with_seed(seed);
        let (axioms, program) = ((0..7).map(|_| axiom(random) + "\n").collect::<String>(), program(random));
        let [whelk, tableau] = ["whelk", "tableau"].map(|engine| solve(&axioms, &program, &["--engine", engine]));
        assert_eq!(whelk.answer_sets(), tableau.answer_sets(), "seed {seed}\n{axioms}{program}");
        // The Horn engine refuses most negated inclusions, so it gets the rest.
        let program: String = program.split_inclusive('\n').filter(|line| !line.starts_with("never")).collect();
        let horn = solve(&axioms, &program, &["--engine", "horn"]);
        if horn.status < 2 {
            compared_with_horn += 1;
            assert_eq!(
                solve(&axioms, &program, &WHELK).answer_sets(),
                horn.answer_sets(),
                "seed {seed}\n{axioms}{program}"
            );
        }
    }
    assert!(compared_with_horn >= 30, "{compared_with_horn}");
}

#[test]
fn whelk_follows_a_value_restriction_to_another_island() {
    let axioms = "SubClassOf(:Local ObjectHasValue(:in :town)) SubClassOf(ObjectSomeValuesFrom(:in :Wet) :Damp) ClassAssertion(:Local :inn)";
    let run = solve(axioms, "{wet(town)}. damp(X) :- DL[Wet += wet; Damp](X).", &[&WHELK[..], &["--stats"]].concat());
    assert_eq!(run.answer_sets(), ["", "damp(inn) wet(town)"]);
    assert_eq!(run.json()["Stats"]["Engines"], serde_json::json!(["whelk"]));
}

#[test]
fn whelk_refuses_by_name() {
    let axioms = "ClassAssertion(:A :a) ObjectPropertyAssertion(:r :a :b)";
    solve("ObjectPropertyRange(:r :A)", "p(X) :- DL[A](X).", &WHELK).assert_refused(&["axiom `r Range A`", "o.ofn:3"]);
    solve(axioms, "p(X) :- DL[r only A](X).", &WHELK).assert_refused(&["query `r only A`"]);
    solve(axioms, "q(a). p(X) :- DL[A or r some A += q; A](X).", &WHELK).assert_refused(&["input `A or"]);
    solve(axioms, "#closed_domain. p(X) :- DL[A](X).", &WHELK).assert_refused(&["closed domain"]);
}
