//! Programs that are lowered from other languages are explained in the user's terms.

use super::Explanation;
use crate::support::{Folder, ontology};

const NIXON: &str = "Declaration(Class(:Pacifist)) ClassAssertion(:Quaker :nixon) ClassAssertion(:Republican :nixon)
SubClassOf(:Quaker :Person) ClassAssertion(ObjectUnionOf(:Hawk :Dove) :ann)";
const DEFAULTS: &str = "[Quaker(X); Pacifist(X)]/[Pacifist(X)]\n[Republican(X); -Pacifist(X)]/[-Pacifist(X)]";
const PACIFIST: &str = r#"holds("Pacifist",nixon)"#;

fn folder(files: &[(&str, &str)]) -> Folder {
    Folder::with(&[files, &[("o.ofn", &ontology(NIXON)), ("n.df", DEFAULTS)]].concat())
}

#[test]
fn an_extension_tells_which_default_and_why_not_the_other() {
    let folder = folder(&[("yes", PACIFIST), ("no", "")]);
    for logic in ["reiter", "poole"] {
        let run = ["run", logic, "-o", "o.ofn", "--defaults", "n.df", "--ask", "Pacifist"];
        let given = |file| Explanation::of(&folder, &[&run[..], &["--explain", PACIFIST, "--given", file]].concat());
        let (yes, no) = (given("yes"), given("no"));
        assert_eq!([yes.verdict(), no.verdict()], ["true", "false"]);
        yes.assert_says(&["[Quaker(X); Pacifist(X)]/[Pacifist(X)] (with X = nixon)", "default 2 is blocked for nixon"]);
        no.assert_says(&["default 1 is blocked for nixon", "default 2 is applied for nixon"]);
        assert!(!yes.json.to_string().contains('_'), "{:#}", yes.json);

        folder.write("printed.lp", folder.run(&[&run[..], &["--print-program"]].concat()).stdout);
        assert_eq!(
            Explanation::of(&folder, &["explain", "printed.lp", "--atom", PACIFIST, "--given", "yes"]).verdict(),
            "true"
        );
        folder.run(&[&run[..], &["--answer", "1"]].concat()).assert_refused(&["--explain"]);
    }
}

#[test]
fn the_other_encodings_are_explained_without_their_helpers() {
    let folder = folder(&[("r.lp", "Pacifist(X) ; Hawk(X) :- Quaker(X), known(X). known(nixon).")]);
    for (arguments, said) in [
        (&["cwa"][..], "Dove(ann) is assumed false"),
        (&["ecwa", "--minimize", "Hawk,Dove", "--ask", "Dove"], "(ann) is assumed false"),
        (&["dl-safe", "--rules", "r.lp", "--ask", "Pacifist"], "is taken as true"),
    ] {
        let explanation =
            Explanation::of(&folder, &[&["run"], arguments, &["-o", "o.ofn", "--ask", "Hawk", "--explain"]].concat());
        explanation.assert_says(&[said]);
        assert!(!explanation.json.to_string().contains('_'), "{:#}", explanation.json);
    }
}

#[test]
fn lowered_programs_point_at_the_users_text() {
    let rules = ontology(
        "ClassAssertion(:A :a) ObjectPropertyAssertion(:r :b :a)\nSubClassOf(ObjectSomeValuesFrom(:r ObjectUnionOf(:A :B)) :C)",
    );
    let folder = folder(&[
        (
            "share.lp",
            "#ontology \"o.ofn\". #share person/1 as Person. #share calm/1 as Pacifist.\ncalm(X) :- person(X), not calm(ann).",
        ),
        ("lower.lp", "p(1).\np(X+1) :- p(X), X < 2."),
        ("upper.lp", "#layer \"lower.lp\".\np(7) :- p(2)."),
        ("rules.ofn", &rules),
        ("worl.lp", "#rules \"rules.ofn\"."),
        ("hex.lp", "a(\"Quaker\",bob).\np(X) :- &dlC[\"o.ofn\",a,b,c,d,\"Person\"](X)."),
    ]);
    for (file, atom, said) in [
        (
            "share.lp",
            "calm(nixon)",
            ["calm(X) :- person(X), not calm(ann). (with X = nixon)", "Quaker SubClassOf Person"],
        ),
        ("upper.lp", "p(7)", ["p(X+1) :- p(X), X < 2. (with X = 1)", "p(1) is true in a lower layer"]),
        ("worl.lp", "c(b)", ["r(b,a).", "a(a)."]),
        ("hex.lp", "p(bob)", ["&dlC[", "a(\"Quaker\",bob)."]),
    ] {
        Explanation::of(&folder, &["explain", file, "--atom", atom]).assert_says(&said);
        folder.write("never.lp", format!(":- {atom}."));
        assert_eq!(Explanation::of(&folder, &["explain", file, "never.lp"]).verdict(), "no answer set");
    }
}
