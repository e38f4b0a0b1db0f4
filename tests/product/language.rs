//! The language, construct by construct, under each engine.

use crate::support::{Folder, ontology, solve};

const FAMILY: &str = r#"SubClassOf(:Man :Person) SubClassOf(:Woman :Person) DisjointClasses(:Man :Woman)
    ClassAssertion(:Man :bob) ClassAssertion(:Woman :ann) ClassAssertion(:Person :Kim)
    ObjectPropertyAssertion(:child :ann :bob) ObjectPropertyAssertion(:child :bob :Kim) AsymmetricObjectProperty(:child)
    SubObjectPropertyOf(:child :heir) TransitiveObjectProperty(:heir) FunctionalDataProperty(:age)
    DataPropertyAssertion(:age :ann "61"^^xsd:integer) DataPropertyAssertion(:age :bob "35"^^xsd:integer)
    AnnotationAssertion(rdfs:label :Woman "adult female")"#;

#[track_caller]
pub fn check_on(axioms: &str, program: &str, expected: &[&str]) {
    for engine in ["--engine=auto", "--engine=tableau"] {
        assert_eq!(solve(axioms, program, &[engine]).answer_sets(), expected, "{engine}");
    }
}

#[track_caller]
pub fn check(program: &str, expected: &[&str]) {
    check_on(FAMILY, program, expected);
}

#[test]
fn every_query_form() {
    check("p(X) :- DL[child some (Man or Woman)](X).", &["p(ann)"]);
    check("p(X) :- DL[age some xsd:integer[< 40]](X).", &["p(bob)"]);
    check("p(X,Y) :- DL[inverse child](X,Y).", &[r#"p("Kim",bob) p(bob,ann)"#]);
    check("p(Y) :- DL[heir](ann,Y). q(X) :- DL[heir](X,bob).", &[r#"p("Kim") p(bob) q(ann)"#]);
    check("p(Y) :- DL[not child](bob,Y). q(Y) :- DL[not inverse child](ann,Y).", &["p(ann) p(bob) q(ann) q(bob)"]);
    check(
        "p(X,Y) :- DL[not SameAs](X,Y), X < Y. q(Y) :- DL[SameAs](ann,Y).",
        &[r#"p(ann,"Kim") p(ann,bob) p(bob,"Kim") q(ann)"#],
    );
    check(
        "p(X,A) :- DL[age](X,A). q(X) :- DL[not age](X,7). r(X) :- DL[age](X,35).",
        &["p(ann,61) p(bob,35) q(ann) q(bob) r(bob)"],
    );
    check("a :- DL[Man SubClassOf not Woman]. b :- DL[not (Man SubClassOf Woman)]. c :- DL[Nothing].", &["a b"]);
}

#[test]
fn every_input_operator() {
    check(r#"m("Kim"). p(X) :- DL[Man += m; not Woman](X). #show p/1."#, &[r#"p("Kim") p(bob)"#]);
    check(r#"-m("Kim"). p(X) :- DL[Man -= -m; not Man](X). #show p/1."#, &[r#"p("Kim") p(ann)"#]);
    check("m(bob). p(X) :- DL[Man ?= m; not Man](X). #show p/1.", &[r#"p("Kim") p(ann)"#]);
    check("e(bob,ann). p :- DL[child += e; Nothing]. #show p/0.", &["p"]);
    check(r#"{ e(ann,"Kim") }. p :- DL[heir -= e; Nothing]."#, &["", r#"e(ann,"Kim") p"#]);
    check(r#"{ a("Kim",3) }. p(X) :- DL[age += a; age some xsd:integer[< 18]](X)."#, &["", r#"a("Kim",3) p("Kim")"#]);
    check("c(ann,bob). c(bob,\"Kim\"). p(Y) :- DL[child ?= c; not child](ann,Y). #show p/1.", &[r#"p("Kim") p(ann)"#]);
}

#[test]
fn names_in_every_spelling() {
    let program = "#prefix f: <http://example.org/o#>.
        a(X) :- DL[f:Woman](X). b(X) :- DL[<http://example.org/o#Woman>](X). c(X) :- DL['adult female'](X).
        d :- DL[Woman](\"f:ann\"), DL[Man](\"<http://example.org/o#bob>\").";
    check(program, &[r#"a("f:ann") b("f:ann") c("f:ann") d"#]);
    check(
        "#class Pet. #role owns. o(ann,rex). p(X) :- DL[owns += o; owns some Thing and not Pet or Woman](X). #show p/1.",
        &["p(ann)"],
    );
    check(
        r#"#const boss = "ann". at(boss). p(X) :- DL[Person](X), at(X). q(X) :- DL[Woman](X). #show p/1. #show q/1."#,
        &[r#"p("ann") q("ann")"#],
    );
    check(r#"p(X) :- DL[Person](X), X != "bob", X != "Kim"."#, &["p(ann)"]);
}

#[test]
fn two_spellings_both_work_with_a_warning() {
    let program = r#"a(bob). b("bob"). man(X) :- DL[Man](X). p :- man(X), a(X). q :- man(X), b(X).
        r :- DL[Man ?= a; Nothing]. #show p/0. #show q/0. #show r/0."#;
    let run = solve(FAMILY, program, &[]);
    assert_eq!(run.answer_sets(), ["p q"]);
    assert_eq!(run.stderr.matches("two spellings").count(), 1);
}

#[test]
fn the_universe_has_the_names_at_individual_positions() {
    let program = "colour(red). guest(zoe). m(X) :- guest(X). a(ann,\"x\"). u(X) :- DL[Man += m; Thing](X). #show u/1.";
    check(program, &[r#"u("Kim") u(ann) u(bob) u(zoe)"#]);
    check("p(X) :- not DL[Man](X).", &[r#"p("Kim") p(ann)"#]);
    check("p(X) :- #count { Y : DL[heir](X,Y) } = 1.", &["p(bob)"]);
    check("p :- DL[Thing](f(1)). q(X) :- 1 <= X <= 2, not DL[Man](X).", &["p q(1) q(2)"]);
}

#[test]
fn a_dl_atom_returns_a_fed_term_only_where_it_is_fed() {
    check("{ m(f(1)) }. p(X) :- DL[Man += m; Man or not Person or not Man](X), X = f(_). #show p/1.", &["", "p(f(1))"]);
    check("m(f(1..2)). p(N) :- DL[Man += m; Person](f(N)). #show p/1.", &["p(1) p(2)"]);
    check("#unique_names. m(f(1)). p(X) :- DL[not SameAs](X,bob), DL[Man += m; Man](X). #show p/1.", &["p(f(1))"]);
}

#[test]
fn an_inconsistent_extension_entails_everything() {
    check("{ m(ann) }. p :- DL[Man += m; Woman](f(9)). q :- DL[Man += m; age](bob,nothing).", &["", "m(ann) p q"]);
    let run = solve("ClassAssertion(owl:Nothing :a) Declaration(Class(:C))", "p(X) :- DL[C](X).", &[]);
    assert_eq!(run.answer_sets(), ["p(a)"]);
    assert!(run.stderr.contains("inconsistent"));
}

#[test]
fn dl_atoms_stand_wherever_a_literal_may() {
    check("1 { p(X) : DL[child](X,_) } 1.", &["p(ann)", "p(bob)"]);
    check("p(X) : DL[child](X,_).", &["p(ann)", "p(bob)"]);
    check("all :- DL[Person](X) : DL[child](X,_). men :- DL[Man](X) : DL[Person](X).", &["all"]);
    check("m(ann). p :- DL[Person += m; Man](X) : m(X). #show p/0.", &[""]);
    check("n(N) :- N = { DL[Person](X); DL[Person](ann); not DL[Man](Y) : DL[Woman](Y) }.", &["n(4)"]);
    check(
        "total(S) :- S = #sum { A,X : DL[age](X,A) }. young(X) :- total(S), DL[age](X,S-61).",
        &["total(96) young(bob)"],
    );
    check("last(X) :- DL[Person](X), not DL[child](X,_). none :- not DL[age](_,_).", &[r#"last("Kim")"#]);
    check("p :- DL[Man](ann;bob). q :- not not DL[child](bob,ann;ann,bob). #show f(X) : DL[Man](X).", &["f(bob) p q"]);
    check("#external x(X) : DL[Man](X). [true]", &["x(bob)"]);
    check("{ w(\"Kim\") }. n(N) :- N = #count { X : DL[Woman += w; Woman](X) }. #show n/1.", &["n(1)", "n(2)"]);
}

#[test]
fn pairs_from_two_sets_are_retrieved() {
    let axioms = "ReflexiveObjectProperty(:r) ObjectPropertyAssertion(:r :a :b)";
    check_on(axioms, "s(a;1). t(\"b\";1;2). p(X,Y) :- s(X), t(Y), DL[r](X,Y). #show p/2.", &[r#"p(1,1) p(a,"b")"#]);
    check(
        "s(ann). t(ann;bob). { e(ann,ann) }. p(Y) :- s(X), t(Y), DL[child += e; child](X,Y). #show p/1.",
        &["p(ann) p(bob)", "p(bob)"],
    );
}

#[test]
fn data_values_neither_wrap_nor_round() {
    let values = [
        r#""4294967296"^^xsd:integer"#,
        r#""1.50"^^xsd:decimal"#,
        r#""chat"@fr"#,
        r#""a\"b""#,
        r#""1"^^xsd:boolean"#,
        r#""7"^^xsd:byte"#,
    ];
    let axioms = values.map(|value| format!("DataPropertyAssertion(:d :a {value})")).join(" ");
    let expected = r#"p("a\"b") p(7) p(literal("1.5","xsd:decimal")) p(literal("4294967296","xsd:integer")) p(literal("chat","@fr")) p(true) q"#;
    check_on(&axioms, r#"p(V) :- DL[d](a,V). q :- DL[d](a,literal("1.500","xsd:decimal"))."#, &[expected]);
}

#[test]
fn counting_needs_unique_names_and_the_closed_domain_bounds_witnesses() {
    let axioms = "ObjectPropertyAssertion(:r :a :a) ObjectPropertyAssertion(:r :a :b) ClassAssertion(ObjectSomeValuesFrom(:s :C) :a) \
        ClassAssertion(ObjectComplementOf(:C) :a)";
    let program = "two :- DL[r min 2](a). c :- DL[C](b).";
    check_on(axioms, program, &[""]);
    check_on(axioms, &format!("#unique_names. {program}"), &["two"]);
    check_on(axioms, &format!("#closed_domain. {program}"), &["c two"]);
    check("#closed_domain. t(bob;7). n(7). p(X) :- t(X), not n(X), DL[Man](X). #show p/1.", &["p(bob)"]);
}

#[test]
fn recursion_through_the_ontology_reaches_its_fixpoint_without_a_guess() {
    let edges: String =
        (0..30).map(|index| format!("ObjectPropertyAssertion(:next :x{index} :x{})\n", index + 1)).collect();
    let axioms = format!(
        "{edges} SubClassOf(:On ObjectAllValuesFrom(:next :Lit)) DisjointClasses(:Lit :Dark) TransitiveObjectProperty(:t)"
    );
    for rule in [
        "on(X) :- DL[On += on; Lit](X).",
        "on(X) :- DL[next](_,X), DL[On += on; not Dark](X).",
        "e(X,Y) :- on(X), DL[next](X,Y). on(Y) :- DL[t += e; t](x0,Y).",
        "e(X,Y) :- on(X), DL[next](X,Y). on(X) :- DL[inverse t += e; t](X,x0).",
    ] {
        for engine in ["--engine=auto", "--engine=tableau"] {
            let run = solve(
                &axioms,
                &format!("on(x0). {rule} #show N : N = #count {{ X : on(X) }}. #show."),
                &[engine, "--stats"],
            );
            assert_eq!(run.answer_sets(), ["31"], "{rule}");
            assert!(!run.stdout.contains("compiling") && run.json()["Stats"]["Choices"] == 0);
        }
    }
}

#[test]
fn helpers_do_not_meet_the_program_s_own_names() {
    check("__owl_dl0(1). _x(X) :- DL[Man](X).", &["__owl_dl0(1) _x(bob)"]);
}

#[test]
fn files_are_found_beside_the_program_that_names_them() {
    let folder = Folder::with(&[
        ("sub/p.lp", "#include \"more/q.lp\". #ontology \"o.ofn\". p(X) :- DL[B](X), q."),
        ("sub/more/q.lp", "#include \"../p.lp\". q. #ontology \"../../data.ttl\". r(X) :- DL(\"../o.ofn\")[B](X)."),
        ("sub/o.ofn", &ontology("SubClassOf(:A :B) ClassAssertion(:B :b)")),
        ("data.ttl", "@prefix : <http://example.org/o#> . :a a :A ."),
    ]);
    assert_eq!(folder.run_all(&["solve", "sub/p.lp"]).answer_sets(), ["p(a) p(b) q r(b)"]);
}

#[test]
fn programs_may_have_marks_other_line_ends_and_legacy_comments() {
    let text = "% caf\u{e9}\r\np(\"\u{e9}\").\r\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let forms = [
        format!("\u{feff}{text}").into_bytes(),
        text.replace("\r\n", "\r").into_bytes(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, ""),
        b"% caf\xe9\np(\"\xc3\xa9\").".to_vec(),
    ];
    let folder = Folder::with(&[]);
    for bytes in forms {
        folder.write("p.lp", bytes);
        assert_eq!(folder.run_all(&["solve", "p.lp"]).answer_sets(), ["p(\"\u{e9}\")"]);
    }
    folder.write("p.lp", b"p(\"\xe9\").");
    folder.run(&["solve", "p.lp"]).assert_refused(&["not UTF-8", "p.lp:1:4"]);
}
