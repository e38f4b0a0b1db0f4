//! `--format table`, `csv` and `turtle`, and errors in JSON.

use super::folder;
use crate::support::{Folder, Run};

const SHOP: &str = r#"
    :rim a :Brake ; :price 19.99 ; :weight 2.5e1 . :disc a :Brake ; :price 120 . :bike a :Bike .
    :hasPart a owl:ObjectProperty . :note a owl:DatatypeProperty . :Sold a owl:Class ."#;

fn print(program: &str, options: &[&str]) -> Run {
    folder(SHOP, program).run(&[&["solve", "p.lp", "-o", "o.ttl"], options].concat())
}

#[test]
fn tables_are_aligned_and_sorted() {
    let program = r#"cost(Part,Price) :- DL[price](Part,Price). cost("車輪\nx",-3). ok. -sold(rim)."#;
    let expected = "\
        Answer: 1\n\n\
        cost/2\nPart     Price\n-------  -----\ndisc       120\nrim      19.99\n車輪\\nx     -3\n\n\
        ok\n\n\
        -sold/1\narg1\n----\nrim\n\nSATISFIABLE\n";
    let run = print(program, &["--format", "table"]);
    assert!(run.stdout.starts_with(expected), "{}", run.stdout);
}

#[test]
fn csv_has_plain_values_and_no_formula() {
    let csv = |program: &str, options: &[&str]| print(program, &[options, &["--format", "csv"]].concat());
    let run = folder(SHOP, "").run(&["solve", "-o", "o.ttl", "--query", "DL[price](X,P)", "--format", "csv"]);
    assert_eq!(run.stdout, "X,P\ndisc,120\nrim,19.99\n");
    assert_eq!(csv("", &["--query", "DL[weight](X,W), W > 100"]).stdout, "X,W\n");
    assert_eq!(csv("", &["--query", "DL[weight](X,W)"]).stdout, "X,W\nrim,25\n");
    assert_eq!(csv("", &["--query", "DL[Bike](rim)"]).stdout, "answer\nfalse\n");
    assert_eq!(csv("{ p(1..2) }. #maximize { X : p(X) }.", &[]).stdout, "arg1\n1\n2\n");
    let texts = r#"t(1,"=1+1";2,"-5";3,-5;4," @a";5,"a,\"b\"\nc";6,null;7,"x;+1";8,-f(1.5))."#;
    let run = csv(texts, &[]);
    let expected = "arg1,arg2\n1,'=1+1\n2,'-5\n3,-5\n4,\"' @a\"\n5,\"a,\"\"b\"\"\nc\"\n6,\n7,\"x;+1\"\n8,'-f(1.5)\n";
    assert_eq!(run.stdout, expected);
    let back = Folder::with(&[
        ("t.csv", &run.stdout),
        ("p.lp", "#table t(arg1,arg2) from \"t.csv\". #show. #show X : t(1,X)."),
    ]);
    assert_eq!(back.run_all(&["solve", "p.lp"]).answer_sets(), ["\"=1+1\""]);
    csv("p(1). q(2).", &[]).assert_refused(&["p/1, q/1"]);
    let run = csv(":- not p.", &[]);
    assert_eq!((run.status, run.stdout.as_str()), (1, ""));
}

/// What holds in the exported file alone.
fn read_back(turtle: &Run, program: &str) -> Vec<String> {
    assert_eq!(turtle.status, 0, "{}", turtle.stderr);
    let run = Folder::with(&[("r.ttl", &turtle.stdout), ("q.lp", program)]).run_all(&["solve", "q.lp", "-o", "r.ttl"]);
    assert_eq!(run.stderr, "", "{}", turtle.stdout);
    run.answer_sets()
}

#[test]
fn exported_assertions_are_read_back() {
    let program = r#"
        #role total, twin. #class Spare. #show.
        #export hasPart += part, Sold -= spare, hasPart -= lacks, note += says, total += sum, twin += twin.
        #export inverse hasPart += in, rdf:type += kind, rdfs:label += called, SameAs -= part.
        #export price some xsd:decimal[< 5] and hasPart max 1 Brake += cheap.
        part(bike,rim). spare("Big wheel/2"; rack(3); null). lacks(bike,disc). sum(bike,139.99). twin(rim,"disc").
        says(rim,"a \"b\" . \n<c>"). in(bell,bike). kind(bell,"Spare"). called("Bike","Rad"). cheap(bell)."#;
    let turtle = print(program, &["--format", "turtle"]);
    for (query, expected) in [
        ("a(X,Y) :- DL[hasPart](X,Y).", "a(bike,bell) a(bike,rim)"),
        ("a(L) :- DL[not Sold](X), DL[rdfs:label](X,L).", r#"a("Big wheel/2") a("rack(3)")"#),
        ("a(X,Y) :- DL[not hasPart](X,Y), Y = disc.", "a(bike,disc)"),
        ("a(T) :- DL[note](rim,T).", r#"a("a \"b\" . \n<c>")"#),
        ("a :- DL[total](bike,139.99), DL[twin](rim,Y), DL[Thing](Y), DL[not SameAs](bike,rim).", "a"),
        (r#"a(X) :- DL[Spare and price some xsd:decimal[< 6] and hasPart max 1 Brake](X)."#, "a(bell)"),
        (r#"a(L) :- DL[rdfs:label]("Bike",L)."#, r#"a("Rad")"#),
    ] {
        assert_eq!(read_back(&turtle, query), [expected], "{query}\n{}", turtle.stdout);
    }
    let run = folder(SHOP, "").run(&[
        "run",
        "cwa",
        "-o",
        "o.ttl",
        "--ask",
        "not Brake",
        "--ask",
        "price",
        "--format",
        "turtle",
    ]);
    assert_eq!(read_back(&run, "a(X) :- DL[not Brake](X). b(X) :- DL[price](X,_)."), ["a(bike) b(disc) b(rim)"]);
}

#[test]
fn what_cannot_be_exported_is_refused() {
    for (program, message) in [
        ("p(a).", "nothing to export"),
        ("p(a). #export Sould += p.", "did you mean `Sold`"),
        ("p(a). #export hasPart += p.", "needs `p/2`"),
        ("p(a). #export Sold ?= p.", "`+=` or `-=`"),
        ("p(a,b). #export price += p.", "`b` is no data value"),
        ("p(a,1.5). #export hasPart += p.", "1.5 is a data value"),
        ("p(7;\"7\"). #export Sold += p.", "one IRI"),
    ] {
        let run = print(program, &["--format", "turtle"]);
        run.assert_refused(&[message]);
        assert_eq!(run.stdout, "");
    }
}

#[test]
fn with_json_an_error_is_json_too() {
    let folder = folder(SHOP, "p :- DL[Brak](rim).");
    for command in ["solve", "check", "explain", "validate", "configure"] {
        let run = folder.run(&[command, "p.lp", "-o", "o.ttl", "--format", "json"]);
        run.assert_refused(&["unknown class"]);
        let error = &run.json()["Error"];
        assert_eq!((error["File"].as_str(), error["Line"].as_u64()), (Some("p.lp"), Some(1)), "{command}");
    }
    let run = folder.run(&["solve", "--format=json", "--no-such-flag"]);
    assert!(run.status == 2 && run.json()["Error"]["Message"].as_str().unwrap().contains("--no-such-flag"));
}
