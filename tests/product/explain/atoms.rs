//! Why an atom is true, false or undefined.

use super::{BIRDS, FLIGHT, explain, why};

#[test]
fn a_proof_names_rule_instances_and_axioms_with_their_places() {
    let proof = why(BIRDS, FLIGHT, "flies(tweety)");
    assert_eq!(proof.verdict(), "true");
    assert_eq!(proof.texts("rule"), ["flies(tweety) :- DL[Bird](tweety), not walks(tweety)."]);
    assert_eq!(proof.texts("axiom"), ["tweety Type Bird"]);
    let place = |kind| proof.of_kind(kind).map(|node| format!("{}:{}", node["File"], node["Line"])).collect::<String>();
    assert_eq!([place("rule"), place("axiom")], [r#""p.lp":1"#, r#""o.ofn":6"#]);
}

#[test]
fn a_false_atom_has_what_blocks_each_rule() {
    let pingu = why(BIRDS, FLIGHT, "flies(pingu)");
    assert_eq!(pingu.verdict(), "false");
    pingu.assert_says(&["It fails at: not walks(pingu)", "Penguin SubClassOf not Flier"]);
    why(BIRDS, FLIGHT, "flies(rex)").assert_says(&["DL[Bird](rex) is not entailed"]);
    why(BIRDS, FLIGHT, "flies(\"tweety\")").assert_says(&["not in the universe"]);
    why(BIRDS, "p(X) :- not DL[Bird](X).", "p(zorro)").assert_says(&["zorro is not in the universe"]);
    assert!(why(BIRDS, FLIGHT, "flys(tweety)").notes().contains("Did you mean flies/1?"));
    let join = why("", "e(1,2). e(1,3). g(4). p(X) :- e(X,Y), g(Y). p(X) :- e(_,X).", "p(1)");
    join.assert_says(&["e(1,4) is false", "e(_,1) is false"]);
}

#[test]
fn a_false_dl_atom_names_the_input_that_it_lacks() {
    let axioms = "SubClassOf(ObjectSomeValuesFrom(:owns :Fierce) :Feared) ObjectPropertyAssertion(:owns :ann :rex)";
    let program =
        "tame(rex). fierce(X) :- DL[Thing](X), not tame(X), X != ann. p(X) :- DL[Fierce += fierce; Feared](X).";
    why(axioms, program, "p(ann)").assert_says(&["rex Type Fierce would give it", "It fails at: not tame(rex)"]);
}

#[test]
fn terms_are_evaluated_as_clingo_does() {
    let program = r#"#const n = 2 + k. #const k = 1.
        d(1..n; -4; f(a,(1,)); -g; "s\"t").
        a(X*2-1, -X, |X|, X/2, X\2, 2**X**2, -2**2, ~X, X&6?8^1, 0x1f) :- d(X), X < 4.
        b(X*Y) :- d(X), d(Y), X < Y < 4.
        c(X) :- 1 <= X, X + Y <= 3, 1 <= Y.
        e(Y) :- d(f(_,(Y,))), not d(7;1), not not d(-g).
        -h(X) :- d(-X), not d(f(b,_)).
        i(Z) :- d(X), Z = (X;9), not X != 2.
        j(M,N,S) :- M = #min { X : d(X) }, N = #max { X : d(X), X > #sup }, S = #sum+ { X : d(X) }.
        k(N) :- N = { d(1..2); not d(8); 1 < 2 }.
        l :- d(X) : X = 1..n; not 4 #sum { X : d(X) }, 8 > #count { X : d(X) } > 5.
        m(1..2,(a;b)) :- #true."#;
    let all = explain("", program, &["--width", "0"]);
    assert_eq!(all.under(&all.nodes[0]).count(), 35, "{:#}", all.json);
    for atom in
        ["a(0,0,0,0,0,0,0,0,0,0)", "b(5)", "c(3)", "e(2)", "-h(1)", "i(3)", "j(1,1,1)", "k(3)", "m(3,a)", "d(n+1)"]
    {
        assert_eq!(why("", program, atom).verdict(), "false", "{atom}");
    }
}

#[test]
fn choices_and_disjunctions_tell_what_was_taken_and_what_else_could_be() {
    for program in ["1 { a; b } 1.", "a ; b."] {
        let both = ["a", "b"].map(|atom| why("", program, atom));
        let [taken, left] = if both[0].verdict() == "true" { [0, 1] } else { [1, 0] }.map(|index| &both[index]);
        assert_eq!(taken.texts("choice"), [program]);
        assert!(taken.notes().contains("is false in another answer set"));
        left.assert_says(&["does not take it", "is taken"]);
        assert!(left.notes().contains("is true in another answer set"));
    }
    assert!(why("", "{ a }. :- a.", "a").notes().contains("false in every answer set"));
    let cycle = why("", "a ; b. a :- b. b :- a.", "a");
    cycle.assert_says(&["a ; b."]);
    assert!(cycle.texts("self-support").is_empty());
    why("", "#external e. a :- e.", "a").assert_says(&["It is not set"]);
}

#[test]
fn aggregates_and_conditions_list_what_counts() {
    let program = "p(1..5). q(1..2). many :- #count { X : p(X) } >= 2. all :- q(X) : p(X). few :- 3 { q(X) : p(X) }.";
    assert_eq!(why("", program, "many").texts("fact"), ["p(1).", "p(2)."]);
    why("", program, "all").assert_says(&["p(3).", "q(3) is false"]);
    why("", program, "few").assert_says(&["fails: the value is 2"]);
    let recursive = "r(3) :- 2 { r(X) }. r(1). r(2) :- r(3). r(4) :- r(1). r(2) :- r(4).";
    assert!(why("", recursive, "r(3)").texts("self-support").is_empty());
    why(BIRDS, "n(N) :- N = #count { X : DL[Bird](X) }.", "n(2)")
        .assert_says(&["pingu Type Penguin", "tweety Type Bird"]);
}

#[test]
fn shown_terms_and_queries_are_explained() {
    let shown = why(BIRDS, "#show X : DL[Bird](X). #show (1,X) : DL[Dog](X).", "(1,rex)");
    assert_eq!((shown.verdict(), shown.texts("axiom")), ("true", vec!["rex Type Dog"]));
    let answer = |atom| explain(BIRDS, FLIGHT, &["--query", "flies(X)", "--atom", atom]);
    answer("answer(tweety)").assert_says(&["flies(tweety) is true"]);
    answer("answer(pingu)").assert_says(&["walks(pingu) is true"]);
}

#[test]
fn each_form_of_dl_atom_has_its_axioms() {
    let axioms = r#"SubClassOf(:A :B) SubClassOf(:B :C) ClassAssertion(:A :a) DisjointClasses(:C :D) ClassAssertion(:D :d)
        SubObjectPropertyOf(:r :s) FunctionalObjectProperty(:r) AsymmetricObjectProperty(:s) ObjectPropertyAssertion(:r :a :d)
        SubDataPropertyOf(:age :size) FunctionalDataProperty(:age) DataPropertyAssertion(:age :a "3"^^xsd:integer)
        Declaration(NamedIndividual(:n))"#;
    for (atom, expected) in [
        ("DL[A SubClassOf C]", &["A SubClassOf B", "B SubClassOf C"][..]),
        ("DL[not (A SubClassOf Nothing)]", &["a Type A"]),
        ("DL[inverse s](d,a)", &["a r d", "r SubPropertyOf s"]),
        ("DL[not s](d,a)", &["Asymmetric: s", "a r d", "r SubPropertyOf s"]),
        ("DL[size](a,3)", &["a age 3", "age SubPropertyOf size"]),
        ("DL[not age](a,4)", &["Functional: age", "a age 3"]),
        ("DL[r += edge; SameAs](d,n)", &["Functional: r", "a r d"]),
        ("DL[C -= node; not A](n)", &["A SubClassOf B", "B SubClassOf C"]),
        ("DL[B ?= other; not A](n)", &["A SubClassOf B"]),
        ("DL[age += years; size some xsd:integer[> 5]](n)", &["age SubPropertyOf size"]),
    ] {
        let proof = why(axioms, "edge(a,n). node(n). other(a). years(n,7).", atom);
        assert_eq!((proof.verdict(), &proof.texts("axiom")[..]), ("true", expected), "{atom}");
    }
    let absent = why(axioms, "other(a). p :- DL[B ?= other; not A](n).", "p");
    absent.assert_says(&["n Type not B", "other(n) is false"]);
}

#[test]
fn inconsistent_inputs_are_named_as_the_reason() {
    let proof = why(BIRDS, "f(pingu; tweety). p(X) :- DL[Flier += f; Bird](X).", "p(rex)");
    proof.assert_says(&["an inconsistent ontology entails everything", "the inputs make the ontology inconsistent"]);
    assert_eq!(proof.texts("input"), ["pingu Type Flier"]);
}

#[test]
fn unique_names_and_the_closed_domain_show_only_where_they_are_needed() {
    let axioms = "ObjectPropertyAssertion(:r :a :b) ObjectPropertyAssertion(:r :a :c) ClassAssertion(:A :a)
        ClassAssertion(:A :b) ClassAssertion(:A :c)";
    let premises = |atom| {
        let proof = explain(axioms, "", &["--atom", atom, "--unique-names", "--closed-domain"]);
        proof.texts("premise").iter().map(|text| text.split(':').next().unwrap()).collect::<String>()
    };
    assert_eq!(["DL[r min 2](a)", "DL[r only A](a)", "DL[A](a)"].map(premises), ["unique names", "closed domain", ""]);
}

#[test]
fn a_loop_through_a_dl_atom_is_left_by_its_way_out() {
    let axioms = "EquivalentClasses(:A :B) SubClassOf(:C :A)";
    let program = "a(x) :- DL[B += b, C += c; A](x). b(x) :- DL[A += a; B](x). c(x) :- start. start.";
    for semantics in ["strong", "weak", "flp", "well-supported", "well-founded"] {
        let proof = explain(axioms, program, &["--atom", "b(x)", "--semantics", semantics]);
        assert_eq!((proof.texts("fact"), proof.texts("self-support")), (vec!["start."], vec![]), "{semantics}");
    }
}

#[test]
fn weak_self_support_is_called_by_its_name() {
    let program = "p(a) :- DL[A += p; A](a). :- not p(a).";
    let proof = explain("Declaration(Class(:A))", program, &["--atom", "p(a)", "--semantics", "weak"]);
    assert_eq!(proof.texts("self-support"), ["p(a) supports itself, which the weak semantics allows"]);
}

#[test]
fn the_well_founded_model_has_three_verdicts() {
    let program = "a(x) :- not b. b :- not a(x). c :- DL[A += a; A](x). d :- d. e :- not d.";
    let ask = |atom| explain("Declaration(Class(:A))", program, &["--atom", atom, "--semantics", "well-founded"]);
    assert_eq!(["c", "d", "e"].map(|atom| ask(atom).verdict().to_owned()), ["undefined", "false", "true"]);
    ask("c").assert_says(&["x Type A", "b is undefined", "a(x) is undefined (being explained above)"]);
}

#[test]
fn the_optimal_answer_set_is_explained() {
    let program = "1 { p(1..4) } 1. #maximize { X : p(X) }.";
    assert_eq!(why("", program, "p(4)").verdict(), "true");
    let notes = why("", program, "p(2)").notes();
    assert!(notes.contains("optimal answer set") && notes.contains("cost more: at best -2"), "{notes}");
}

#[test]
fn long_chains_stay_linear() {
    let chain = why("", "p(0). p(X+1) :- p(X), X < 10000.", "p(10000)");
    assert_eq!(chain.texts("rule").len(), 10_000);
    let links: String = (0..300).map(|n| format!("ObjectPropertyAssertion(:r :n{n} :n{})\n", n + 1)).collect();
    let axioms = links + "SymmetricObjectProperty(:r) Declaration(Class(:A))";
    let through = why(&axioms, "p(n0). p(X) :- DL[A += p; r some A](X).", "p(n300)");
    assert_eq!((through.texts("input").len(), through.texts("self-support").len()), (300, 0));
    why("", "p(0). p(X-1) :- p(X), X > -3.", "p(1)").assert_says(&["not followed further"]);
}
