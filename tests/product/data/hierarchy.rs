//! Types, hierarchies and annotations as dl-atoms.

use super::generator::{CLASSES, Generator, ROLES};
use super::{assert_shown, folder, solve};
use crate::support::{self, Folder, case_count};

const TOPICS: &str = r#"
    :Logic rdfs:subClassOf :Theory ; rdfs:label "Logik"@de ; rdfs:seeAlso :p1, <http://example.org/wiki/Logic> .
    :Theory rdfs:subClassOf :Topic ; owl:equivalentClass :Formal ; owl:disjointWith :Vision .
    :Vision rdfs:subClassOf :Topic .
    :p1 a :Logic ; rdfs:label "On proofs" ; :cites :p2 ; :pages 3 .
    :p2 a :Vision, :Topic .
    :cites rdfs:subPropertyOf :mentions ; rdfs:comment "directly" .
    :mentions rdfs:subPropertyOf :knows .
    :pages rdfs:subPropertyOf :size .
    :rank a owl:AnnotationProperty . :Vision :rank 2 . :Topic :rank 10.5 ."#;

#[test]
fn variables_range_over_classes_and_properties() {
    assert_shown(
        TOPICS,
        &[
            ("t(C) :- DL[rdf:type](p1,C).", r#"t("Logic") t("Theory") t("Formal") t("Topic")"#),
            ("t(X,C) :- DL[direct rdf:type](X,C).", r#"t(p1,"Logic") t(p2,"Vision")"#),
            (r#"t(X) :- DL[rdf:type](X,"Thing"), not DL[rdf:type](X,":Theory")."#, "t(p2)"),
            ("t(C) :- DL[not rdf:type](p1,C).", r#"t("Vision")"#),
            ("t(C) :- not DL[rdf:type](p1,C).", r#"t("Vision")"#),
            (r#"t(D) :- DL[direct rdfs:subClassOf]("Logic",D)."#, r#"t("Theory") t("Formal")"#),
            (r#"t(C) :- DL[direct rdfs:subClassOf](C,"Thing")."#, r#"t("Topic")"#),
            (r#"t(C) :- DL[rdfs:subClassOf](C,"Formal")."#, r#"t("Logic") t("Theory") t("Formal")"#),
            ("t(P,Q) :- DL[direct rdfs:subPropertyOf](P,Q).", "t(cites,mentions) t(mentions,knows) t(pages,size)"),
            ("t(Q) :- DL[rdfs:subPropertyOf](cites,Q).", "t(cites) t(mentions) t(knows)"),
            ("a :- DL[cites SubPropertyOf knows]. b :- DL[knows SubPropertyOf cites].", "a"),
            ("a :- DL[pages SubPropertyOf size]. b :- DL[(size SubPropertyOf pages)].", "a"),
        ],
    );
}

#[test]
fn classes_come_back_as_they_are_spelled_and_stay_out_of_the_universe() {
    assert_shown(
        TOPICS,
        &[
            (r#"t(C) :- DL[direct rdf:type](p1,C). ok :- t(":Logic")."#, r#"t(":Logic") ok"#),
            (
                r#"c("Logic"). n(X) :- c(X), DL[rdfs:label](X,_). n(X) :- DL[Vision](X). u(X) :- DL[Thing](X). #show u/1."#,
                "u(p1) u(p2)",
            ),
            ("t(X) :- DL[rdfs:label](X,_), DL[Thing](X).", "t(p1)"),
            ("t(X) :- DL[Thing](X), DL[rdfs:label](X,_).", "t(p1)"),
        ],
    );
    let run = solve(TOPICS, "t(X,C) :- DL[direct rdf:type](X,C), X = p1.", &["--iris"]);
    assert_eq!(run.answer_sets(), [r#"t("<http://example.org/o#p1>","<http://example.org/o#Logic>")"#]);
}

#[test]
fn annotations_are_what_the_files_say() {
    assert_shown(
        TOPICS,
        &[
            ("t(X,@language(L)) :- DL[rdfs:label](X,L).", r#"t("Logic","de") t(p1,"")"#),
            (r#"t(X) :- DL[label](X,"On proofs")."#, "t(p1)"),
            ("t(P,T) :- DL[rdfs:comment](P,T).", r#"t(cites,"directly")"#),
            (r#"t(Y) :- DL[rdfs:seeAlso]("Logic",Y)."#, r#"t(p1) t("<http://example.org/wiki/Logic>")"#),
            ("t(C) :- DL[rank](C,N), N > 2.5.", r#"t("Topic")"#),
            ("t(X) :- not DL[rdfs:label](X,_).", "t(p2)"),
            ("f(p1). t(X) :- DL[Vision += f; rdfs:label](X,_). #show t/1.", r#"t(p1) t("Logic")"#),
        ],
    );
}

#[test]
fn every_format_keeps_its_annotations() {
    let owl_xml = r#"<Ontology xmlns="http://www.w3.org/2002/07/owl#" ontologyIRI="http://e/o">
        <Declaration><Class IRI="http://e/o#A"/></Declaration><AnnotationAssertion>
        <AnnotationProperty IRI="http://www.w3.org/2000/01/rdf-schema#comment"/><IRI>http://e/o#A</IRI>
        <Literal>text</Literal></AnnotationAssertion></Ontology>"#;
    let files = [
        ("o.ofn", &*support::ontology(r#"Declaration(Class(:A)) AnnotationAssertion(rdfs:comment :A "text")"#)),
        ("o.omn", "Prefix: : <http://e/o#>\nClass: A Annotations: rdfs:comment \"text\""),
        ("o.owx", owl_xml),
        ("o.obo", "format-version: 1.2\n\n[Term]\nid: X:1\ncomment: text\nsynonym: \"other\" EXACT []\n"),
    ];
    let folder = Folder::with(&files);
    for (name, _) in files {
        let run = folder.run_with_input(&["solve", "-", "-o", name], "t(T) :- DL[rdfs:comment](_,T).");
        assert!(run.stdout.contains("\nt(\"text\")\n"), "{name}: {}{}", run.stdout, run.stderr);
    }
    let run = folder.run_with_input(&["solve", "-", "-o", "o.obo"], "t(T) :- DL[hasExactSynonym](_,T).");
    assert!(run.stdout.contains("t(\"other\")"), "{}", run.stderr);
}

#[test]
fn misuse_is_refused_with_its_place() {
    for (program, message) in [
        ("f(p1). t(C) :- DL[Logic += f; direct rdf:type](p1,C).", "takes no inputs"),
        (r#"f(p1,"Logik"). t :- DL[rdf:type += f; Nothing]."#, "did you mean `Logic`"),
        (r#"f(p1,"Logic"). t :- DL[rdf:type ?= f; Nothing]."#, "takes `+=` and `-=`"),
        (r#"f(p1,"x"). t :- DL[rdfs:label += f; Nothing]."#, "cannot be an input"),
        (r#"t(X) :- DL[rdfs:label value "x"](X)."#, "is an annotation property"),
        ("t(X) :- DL[rdf:type](X).", "takes two terms"),
    ] {
        solve(TOPICS, program, &[]).assert_refused(&[message, "p.lp:1"]);
    }
    let run = solve(TOPICS, r#"t(X) :- DL[rdf:type](X,"Logik")."#, &[]);
    assert!(run.stderr.contains("no class `Logik`") && run.stderr.contains("did you mean"), "{}", run.stderr);
}

#[test]
fn explanations_reach_the_axioms_the_inputs_and_the_annotations() {
    let program = r#"kind(p3,"Logic").
        t(X,C) :- DL[rdf:type += kind; rdf:type](X,C).  kind(p4,C) :- t(p3,C).
        s(C,D) :- DL[direct rdfs:subClassOf](C,D).  r(P) :- DL[rdfs:subPropertyOf](P,knows).
        l(X) :- DL[rdfs:label](X,_).  n(C) :- not DL[rdf:type](p1,C)."#;
    for (atom, reason) in [
        (r#"t(p3,"Topic")"#, "p3 Type Logic"),
        (r#"t(p4,"Logic")"#, "p4 Type Logic"),
        (r#"t(p3,"Vision")"#, "would give it"),
        (r#"s("Logic","Formal")"#, "Logic SubClassOf Theory"),
        (r#"s("Logic","Topic")"#, "or is not direct"),
        ("r(cites)", "mentions SubPropertyOf knows"),
        (r#"l("Logic")"#, "o.ttl:3"),
        (r#"n("Vision")"#, "is not entailed"),
    ] {
        let run = folder(TOPICS, program).run(&["explain", "p.lp", "-o", "o.ttl", "--atom", atom]);
        assert!(run.stdout.contains(reason), "{atom}:\n{}{}", run.stdout, run.stderr);
    }
}

/// The same questions with variables, and name by name.
fn programs(semantics: &str) -> [String; 2] {
    let guess = match semantics {
        "well-founded" => r#"k(a,"A") :- not n(b,"B"). n(b,"B") :- not k(a,"A")."#,
        _ => r#"{ k(a,"A"); n(b,"B") }."#,
    };
    let common = format!(
        r#"{guess} k(c,"C") :- t(a,"D"). #show t/2. #show s/2. #show h/2. #show d/2. #show p/2. #show k/2. #show n/2."#
    );
    let inputs = "rdf:type += k, rdf:type -= n";
    let general = format!(
        "t(X,C) :- DL[{inputs}; rdf:type](X,C). s(C,D) :- DL[{inputs}; rdfs:subClassOf](C,D).
        h(C,D) :- DL[rdfs:subClassOf](C,D). p(P,Q) :- DL[rdfs:subPropertyOf](P,Q).
        d(C,D) :- DL[direct rdfs:subClassOf](C,D), not DL[Nothing]. {common}"
    );
    let inputs = "A += ka, C += kc, B -= nb";
    let mut plain = format!(
        r#"ka(X) :- k(X,"A"). kc(X) :- k(X,"C"). nb(X) :- n(X,"B"). {common}
        strict(C,D) :- h(C,D), not h(D,C). far(C,D) :- strict(C,E), strict(E,D). d(C,D) :- strict(C,D), not far(C,D)."#
    );
    for class in CLASSES {
        plain += &format!("t(X,\"{class}\") :- DL[{inputs}; {class}](X).\n");
        for other in CLASSES {
            plain += &format!("s(\"{class}\",\"{other}\") :- DL[{inputs}; {class} SubClassOf {other}].\n");
            plain += &format!("h(\"{class}\",\"{other}\") :- DL[{class} SubClassOf {other}].\n");
        }
    }
    for (role, other) in ROLES.iter().flat_map(|role| ROLES.map(|other| (role, other))) {
        plain += &format!("p({role},{other}) :- DL[({role} some Marker) SubClassOf ({other} some Marker)].\n");
    }
    [general, plain + "#class Marker."]
}

#[test]
fn questions_with_variables_agree_with_those_about_each_name() {
    for seed in 0..case_count(100) {
        let mut generator = Generator::new(seed);
        let mut axioms = Generator::declarations();
        axioms.extend((0..2 + seed % 5).map(|_| generator.axiom() + "\n"));
        axioms.extend((0..2).map(|_| generator.assertion().0 + "\n"));
        let semantics = ["strong", "weak", "well-founded", "flp", "well-supported"][seed as usize / 2 % 5];
        let [general, plain] = programs(semantics);
        let found = support::solve(&axioms, &general, &["--semantics", semantics]);
        let expected = support::solve(&axioms, &plain, &["--semantics", semantics, "--engine", "tableau"]);
        assert_eq!(found.answer_sets(), expected.answer_sets(), "seed {seed}, {semantics}\n{axioms}");
        if semantics == "well-founded" {
            assert_eq!(found.witnesses("Undefined"), expected.witnesses("Undefined"), "seed {seed}\n{axioms}");
        }
    }
}
