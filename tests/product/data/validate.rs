//! `owlingo validate`.

use serde_json::json;

use super::folder;
use crate::support::Run;

const STAFF: &str = "\
    :Intern rdfs:subClassOf :Employee . :Employee owl:disjointWith :Firm .
    :ann a :Employee ; :reportsTo :cy ; :pay 10.50 . :bob a :Intern . :cy a :Employee .";
const MANAGED: &str = "% Every employee has\n% a known manager.\n:- DL[Employee](X), not DL[reportsTo](X,_).\n";

fn validate(triples: &str, program: &str, options: &[&str]) -> Run {
    folder(triples, program).run(&[&["validate", "p.lp", "-o", "o.ttl"], options].concat())
}

#[test]
fn each_instance_is_an_entry_in_each_format() {
    let program = format!("{MANAGED}limit(10). % Not a message.\n:- DL[pay](Who,P), limit(L), P > L.\n#show limit/1.");
    let run = validate(STAFF, &program, &[]);
    let expected = "\
        p.lp:3: Every employee has a known manager. [X = bob]\n\
        p.lp:3: Every employee has a known manager. [X = cy]\n\
        p.lp:5: :- DL[pay](Who,P), limit(L), P > L. [Who = ann, P = 10.5, L = 10]\n\n3 violations.\n";
    assert_eq!((run.status, run.stdout.as_str(), run.stderr.as_str()), (1, expected, ""));
    let entry = &validate(STAFF, &program, &["--format", "json"]).json()["Violations"][1];
    assert_eq!((&entry["File"], &entry["Line"], &entry["Bindings"]), (&json!("p.lp"), &json!(3), &json!({"X": "cy"})));
    let csv = validate(STAFF, &program, &["--format", "csv"]).stdout;
    assert!(
        csv.starts_with("Message,File,Line,X,Who,P,L,Axioms\nEvery employee has a known manager.,p.lp,3,bob,,,,\n")
    );
    let clean = validate(STAFF, ":- DL[Firm](X).", &[]);
    assert_eq!((clean.status, clean.stdout.as_str()), (0, "No violations.\n"));
}

#[test]
fn clashes_and_empty_classes_are_listed_beside_the_constraints() {
    let flawed = format!(
        "{STAFF}\n:dan a :Intern, :Firm ; :reportsTo :cy .\n:eve :reportsTo :cy ; a :Firm, :Employee .\n:Shell rdfs:subClassOf :Intern, :Firm ."
    );
    for engine in ["auto", "tableau"] {
        let run = validate(&flawed, MANAGED, &["--format", "json", "--engine", engine]);
        let entries = run.json()["Violations"].as_array().unwrap().clone();
        let summary: Vec<_> =
            entries.iter().map(|it| (it["Kind"].as_str().unwrap(), it["Axioms"].as_array().unwrap().len())).collect();
        assert_eq!(summary, [("clash", 4), ("clash", 3), ("empty-class", 4), ("constraint", 0), ("constraint", 0)]);
        assert_eq!(entries[0]["Axioms"][0], json!({"Text": "dan Type Intern", "File": "o.ttl", "Line": 4}));
    }
    let run = validate("owl:Thing rdfs:subClassOf :A, :B . :A owl:disjointWith :B .", "", &[]);
    assert!(run.status == 1 && run.stdout.contains("no room for any individual"), "{}{}", run.stdout, run.stderr);
}

#[test]
fn each_assertion_that_has_to_go_is_in_some_clash() {
    let run = validate(":age a owl:DatatypeProperty, owl:FunctionalProperty . :tom :age 3, 4, 5 .", "", &[]);
    assert!((3..=5).all(|age| run.stdout.contains(&format!("tom age {age}"))), "{}", run.stdout);
}

#[test]
fn with_guesses_the_fewest_violations_are_reported() {
    let colours = "node(1..4). 1 { colour(N,(r;g;b)) } 1 :- node(N). #maximize { 5,N : colour(N,r) }.
        %* Neighbours differ. *%\n:- colour(N,C), colour(M,C), N < M.";
    let run = validate("", colours, &[]);
    assert!(
        run.stdout.contains(": Neighbours differ. [N = ") && run.stdout.ends_with("\n1 violation.\n"),
        "{}",
        run.stdout
    );
    assert_eq!(validate("", &colours.replace("1..4", "1..3"), &[]).status, 0);
    let run =
        validate("", "job(a;b). fits(a,x).\n% Each job is filled.\n1 { does(J,P) : fits(J,P) } 1 :- job(J).", &[]);
    assert_eq!(run.stdout, "p.lp:3: Each job is filled. [J = b]\n\n1 violation.\n");
    let run = validate("", "a :- not a.", &[]);
    assert!(run.status == 1 && run.stdout.contains("even without their constraints"), "{}", run.stdout);
    let run = validate("", "p(1..2). q(2). not q(X) :- p(X).", &[]);
    assert!(run.stdout.contains("[X = 2]\n\n1 violation."), "{}", run.stdout);
    let run = validate(STAFF, MANAGED, &["--semantics", "well-founded"]);
    assert!(run.stdout.ends_with("2 violations.\n"), "{}{}", run.stdout, run.stderr);
}
