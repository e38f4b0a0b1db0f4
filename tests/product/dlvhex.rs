//! Programs written for dlvhex give the answers of their equivalents with dl-atoms.

use crate::support::{Folder, Run, ontology};

const GARDEN: &str = "SubClassOf(:Rose :Plant) DisjointClasses(:Plant :Tool) ObjectPropertyDomain(:shades :Plant) \
    SubClassOf(ObjectSomeValuesFrom(:shades :Rose) :Tall) SubObjectPropertyOf(:covers :shades) \
    ClassAssertion(:Rose :rosa) ClassAssertion(:Tool :spade) ObjectPropertyAssertion(:shades :oak :rosa) \
    DataPropertyAssertion(:height :oak \"12\"^^xsd:integer)";

fn folder(program: &str) -> Folder {
    let pond =
        "Prefix(:=<http://example.org/pond#>) Ontology(ClassAssertion(:Plant :lily) ClassAssertion(:Tool :rosa))";
    Folder::with(&[
        ("my garden.ofn", &ontology(GARDEN)),
        ("pond.ofn", pond),
        ("p.lp", &program.replace('$', "\"my garden.ofn\"")),
    ])
}

fn run(program: &str, options: &[&str]) -> Run {
    folder(program).run_all(&[&["solve", "p.lp"], options].concat())
}

#[track_caller]
fn answers(program: &str) -> Vec<String> {
    let run = run(program, &[]);
    assert_eq!(run.stderr, "");
    run.answer_sets()
}

#[test]
fn every_external_atom_and_input_equals_its_dl_atom() {
    let common = "{rose(ivy); safe(ivy); covers(ivy,rosa); clear(ivy,rosa)}. #show rose/1. #show safe/1. #show covers/2. \
        #show clear/2. #show plant/1. #show other/1. #show shades/2. #show lit/0. #show height/2. #show fine/0. #show bad/0.";
    let native = "#ontology $. plant(X) :- DL[@; Plant](X). other(X) :- DL[@; not Plant](X). shades(X,Y) :- DL[@; shades](X,Y). \
        lit :- not DL[@; not covers](ivy,rosa). height(X,Y) :- DL[@; height](X,Y). fine :- not DL[@; Nothing]. bad :- DL[@; Nothing]."
        .replace('@', "Rose += rose, Plant -= safe, covers += covers, shades -= clear");
    for [class, role, data, consistent] in [["dlC", "dlR", "dlDR", "dlConsistent"], ["cDL", "rDL", "rDL", "consDL"]] {
        let external = format!(
            r#"a("Rose",X) :- rose(X). b("Plant",X) :- safe(X). c(covers,X,Y) :- covers(X,Y). d("shades",X,Y) :- clear(X,Y).
            plant(X) :- &{class}[$,a,b,c,d,"Plant"](X). other(X) :- &{class}[$,a,b,c,d,"-Plant"](X)<fullylinear>.
            shades(X,Y) :- &{role}[$,a,b,c,d,shades](X,Y). lit :- not &{role}[$,a,b,c,d,"-covers"](ivy,rosa).
            height(X,Y) :- &{data}[$,"a","b","c","d","height"](X,Y).
            fine :- &{consistent}[$,a,b,c,d]. bad :- not &{consistent}[$,a,b,c,d]()."#
        );
        let expected = run(&format!("{common} {native}"), &[]).answer_sets();
        assert_eq!((expected.len(), answers(&format!("{common} {external}"))), (16, expected));
    }
}

#[test]
fn names_have_many_spellings_and_helpers_stay_hidden() {
    let program = r#"#namespace("g-1","http://example.org/o#")
        a("g-1:Rose",x1). a("http://example.org/o#Rose",x2). a("<http://example.org/o#Rose>",x3). a("-Plant",x4).
        rose(X) :- &dlC["file:my%20garden.ofn",a,b,c,d,"g-1:Rose"](X), X <> rosa.
        no(X) :- &dlC[$,a,b,c,d,"-Rose"](X).
        tall :- &dlC[$,a,b,c,d,"Tall"]("<http://example.org/o#oak>")."#;
    let [answer] = &answers(program)[..] else { panic!("one answer set") };
    let derived: Vec<_> = answer.split(' ').filter(|atom| !atom.starts_with("a(")).collect();
    assert_eq!(derived, ["no(spade)", "no(x4)", "rose(x1)", "rose(x2)", "rose(x3)", "tall"]);
}

#[test]
fn classes_files_and_queries_may_be_variables() {
    let program = r#"kind("Rose",ivy;"Tool",hoe). copy(C,X) :- kind(C,X). kind(C,X) :- copy(C,X). a(D,X) :- copy(C,X), D = C.
        ask("Plant";"Tool"). file($;"pond.ofn"). #show is/2. #show both/1.
        is(Q,X) :- &dlC[$,a,b,c,d,Q](X), ask(Q).
        both(N) :- file(F), N = #count { X : &dlC[F,e,b,c,d,"Plant"](X) }."#;
    let expected =
        r#"both(1) both(2) is("Plant",ivy) is("Plant",oak) is("Plant",rosa) is("Tool",hoe) is("Tool",spade)"#;
    assert_eq!(answers(program), [expected]);
}

#[test]
fn recursion_through_an_external_atom_is_founded() {
    let program = r#"a("Rose",X) :- &dlC[$,a,b,c,d,"Tall"](X). c(shades,elm,oak). bad :- not &dlConsistent[$,a,b,c,d]. #show a/2. #show bad/0."#;
    for semantics in ["strong", "flp", "well-founded"] {
        assert_eq!(run(program, &["--semantics", semantics]).answer_sets(), [r#"a("Rose",elm) a("Rose",oak)"#]);
    }
}

#[test]
fn dl_atoms_take_the_notation_of_dlvhex() {
    let program = r#"p(X) v q(X) :- DL[;"Rose"](X). r(X) :- DL["Rose" += q; "-Tool"](X), DL[;-Tool](X), X <> oak."#;
    let run = run(program, &["--ontology=file:my garden.ofn"]);
    assert_eq!(run.answer_sets(), ["p(rosa) r(rosa)", "q(rosa) r(rosa)"]);
}

#[test]
fn a_missing_name_is_a_warning_only_in_a_dlvhex_program() {
    let lenient = run("a(\"Weed\",ivy).\nw(X) :- &dlC[$,a,b,c,d,\"Weed\"](X).", &[]);
    assert_eq!(lenient.answer_sets(), [r#"a("Weed",ivy) w(ivy)"#]);
    assert!(lenient.stderr.contains("no class `Weed`") && lenient.stderr.contains("p.lp:1:3"), "{}", lenient.stderr);
    assert_eq!(run("#ontology $. w(X) :- DL[;Weed](X).", &[]).answer_sets(), [""]);
    run("#ontology $. w(X) :- DL[Weed](X).", &[]).assert_refused(&["unknown class `Weed`"]);
    assert!(
        run("a(ivy). w(X) :- &dlC[$,a,b,c,d,\"Rose\"](X).", &[])
            .stderr
            .contains("reads `a/2`, but the program has `a/1`")
    );
}

#[test]
fn the_rest_is_refused_by_name_and_place() {
    for (program, part) in [
        (r#"p(X) :- &dlCQ[$,a,b,c,d,"Rose(Y)"](X)."#, "`X` is missing"),
        ("p(X) :- &concat[a,b](X).", "`&concat`"),
        (r#"p(X) :- &dlC[$,a,b,"Rose"](X)."#, "wrong number"),
        (r#"p(X) :- &dlC["http://example.org/o",a,b,c,d,"Rose"](X)."#, "network"),
        (r#"p(X) :- &dlC["lost.owl",a,b,c,d,"Rose"](X)."#, "no file `lost.owl`"),
        (r#"p(X) :- &dlC[$,P,b,c,d,"Rose"](X), q(P)."#, "input predicate"),
        (r#"a(C,x) :- &dlC[$,e,b,c,d,"Rose"](C). p(X) :- &dlC[$,a,b,c,d,"Rose"](X)."#, "`a/2`"),
        (r#"p(X) :- &dlC[$,a,b,c,d,Q](X)."#, "`Q`"),
        (r#"#const k = "Rose". p(X) :- &dlC[$,a,b,c,d,k](X)."#, "`k`"),
        (r#"a(shades,x). p(X) :- &dlC[$,a,b,c,d,"Rose"](X)."#, "is a property"),
    ] {
        run(program, &[]).assert_refused(&[part, "p.lp:1:"]);
    }
}
