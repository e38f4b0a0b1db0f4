//! Conjunctive queries, and DLV's built-in predicates.

use super::generator::{CLASSES, Generator, INDIVIDUALS, ROLES};
use super::{assert_shown, folder, solve};
use crate::support::{self, Folder, case_count, ontology, sorted};

const SHOPS: &str = "
    :Maker rdfs:subClassOf [ owl:onProperty :sells ; owl:someValuesFrom :Tool ] .
    :s1 a :Shop ; :sells :saw . :saw a :Tool ; :from :acme ; :price 5 . :s2 a :Shop, :Maker .
    :s3 a [ owl:unionOf (:Shop :Stall) ] . :s4 a [ owl:onProperty :sells ; owl:someValuesFrom [ owl:onProperty :from ; owl:hasValue :acme ] ] .";

#[test]
fn hidden_variables_range_over_elements_without_a_name() {
    assert_shown(
        SHOPS,
        &[
            (r#"a(X,Y) :- &dlCQ["o.ttl",a0,b,c,d,"Shop(X), sells(X,Y), Tool(Y)"](X,Y)."#, "a(s1,saw)"),
            (r#"a(X) :- &dlCQ1["o.ttl",a0,b,c,d,"Shop(X),sells(X,Y),Tool(Y)"](X)."#, "a(s1) a(s2)"),
            (r#"a(X) :- &dlUCQ["o.ttl",a0,b,c,d,"Shop(X) v Stall(X)"](X)."#, "a(s1) a(s2) a(s3)"),
            ("a(X,Z) :- DL[sells(X,Y), from(Y,Z)](X,Z).", "a(s1,acme) a(s4,acme)"),
            ("a(X) :- DL[sells(X,Y), from(Y,acme), price(Y,_)](X).", "a(s1)"),
            ("a(X,P) :- DL[Tool(X), price(X,P)](X,P).", "a(saw,5)"),
            ("a :- DL[Maker(X), sells(X,Y)]. b :- DL[Stall(X)].", "a"),
            ("a(Z) :- DL[sells(X,Y), from(Y,Z)](_,Z).", "a(acme)"),
            ("a :- DL[Shop(X), sells(X,Y)](X,saw), X = s1. b :- DL[Shop(X)](s2). c :- DL[Shop(X)](s3).", "a b"),
            ("a(X) :- DL[Stall(X), Maker(Y) v Shop(X)](X).", "a(s1) a(s2) a(s3)"),
            ("m(s9). a(X) :- DL[Maker += m; sells(X,Y), Tool(Y)](X), not DL[Shop(X)](X). #show a/1.", "a(s9)"),
        ],
    );
}

#[test]
fn a_query_of_a_file_may_feed_its_own_answers_back() {
    let closure = r#"tr("r",X,Y) :- &dlCQ["o.ttl",a,b,tr,d,"r(X,Z), r(Z,Y)"](X,Y). tr("r",n4,n5).
        known(X) :- DL[r](X,_). #show. #show Y : tr(_,n1,Y)."#;
    assert_shown(":n1 :r :n2 . :n2 :r :n3 . :n3 :r :n4 .", &[(closure, "n3 n4 n5")]);
    let foreign = r#"tr("r",X,X) :- DL[A](X). p(X,Y) :- &dlCQ["o.ttl",a,b,tr,d,"r(X,Z), r(Z,Y)"](X,Y)."#;
    solve(":n1 a :A ; :r :n2 .", foreign, &[]).assert_refused(&["terms from outside"]);
}

#[test]
fn what_cannot_be_decided_is_refused() {
    for (query, cause) in [
        ("DL[sells(X,A), sells(A,B), from(A,B)](X)", "form a cycle"),
        ("DL[sells(Y,A), price(A,X)](X)", "the value of `price`"),
        ("DL[Shop(Y)](X)", "`X` is missing"),
        ("DL[sells(X,Y), from(Y,Z)](X,acme)", "cannot tell which variable"),
        ("DL[Shop(X),](X)", "syntax error in this conjunctive query"),
        ("DL[Shop(X), Sop(X)](X)", "unknown class"),
    ] {
        solve(SHOPS, &format!("a(X) :- {query}."), &[]).assert_refused(&[cause, "p.lp:1"]);
    }
}

/// Without axioms, only named individuals are known to be related.
#[test]
fn a_query_of_plain_assertions_is_a_join() {
    for seed in 0..case_count(60) {
        let mut generator = Generator::new(seed);
        let mut axioms = Generator::declarations();
        for _ in 0..10 {
            let (role, class) = (generator.pick(&ROLES[..2]), generator.pick(&CLASSES[..2]));
            let [one, other] = [(); 2].map(|()| generator.pick(&INDIVIDUALS));
            axioms += &match generator.rng.u8(..3) {
                0 => format!("ClassAssertion(:{class} :{one})\n"),
                _ => format!("ObjectPropertyAssertion(:{role} :{one} :{other})\n"),
            };
        }
        let (mut cases, mut joins) = (Vec::new(), String::new());
        for _ in 0..1 + seed % 2 {
            let mut atoms = vec![
                ("r", format!("X,{}", generator.pick(&["Y", "H", "a"]))),
                ("s", format!("{},Y", generator.pick(&["H", "G", "Y"]))),
            ];
            atoms.push((generator.pick(&CLASSES[..2]), generator.pick(&["X", "H", "G", "K", "b"]).to_owned()));
            atoms.push(("r", format!("{},{}", generator.pick(&["H", "X", "c"]), generator.pick(&["H", "G", "X"]))));
            let written = |write: &dyn Fn(&str, &str) -> String| {
                atoms.iter().map(|(name, terms)| write(name, terms)).collect::<Vec<_>>().join(", ")
            };
            cases.push(written(&|name, terms| format!("{name}({terms})")));
            joins += &format!("q(X,Y) :- {}.\n", written(&|name, terms| format!("DL[{name}]({terms})")));
        }
        let query = format!("q(X,Y) :- DL[{}](X,Y).", cases.join(" v "));
        let expected = support::solve(&axioms, &joins, &[]).answer_sets();
        assert_eq!(support::solve(&axioms, &query, &[]).answer_sets(), expected, "seed {seed}: {query}\n{axioms}");
    }
}

#[test]
fn dlv_writes_comparisons_in_front_and_bounds_its_integers() {
    assert_shown(
        "",
        &[
            ("p(1..2). a(X,Y) :- p(X), p(Y), !=(X,Y), not >(X,Y), <=(X,Y). #show a/2.", "a(1,2)"),
            ("#maxint=2. a(X) :- #int(X). b(#maxint).", "a(0) a(1) a(2) b(2)"),
            ("#maxint = 2. a(X,Y) :- #succ(X,Y).", "a(0,1) a(1,2)"),
            ("#maxint=5. a(1). a(Y) :- a(X), *(X,2,Y). b(Y) :- a(X), Y = X+3.", "a(1) a(2) a(4) b(4) b(5)"),
            ("a(Z) :- -(5,2,Z). b :- -(5,2,3) = -(5,2,3).", "a(3) b"),
            ("a(X) :- #int(3,4,X). b(Z) :- +(1,2,Z). c(Z) :- #mod(7,4,Z).", "a(3) a(4) b(3) c(3)"),
        ],
    );
    solve("", "a(X) :- #int(X).", &[]).assert_refused(&["#maxint", "p.lp:1"]);
    let printed =
        folder("", "#maxint=2. a(0). a(Y) :- a(X), Y = X+1.").run(&["solve", "p.lp", "--print-program"]).stdout;
    assert_eq!(solve("", &printed, &[]).answer_sets(), ["a(0) a(1) a(2)"]);
}

#[test]
fn a_default_may_lack_its_semicolon_and_conclude_a_new_class() {
    let defaults = "[Urgent(X)]/[Seen(X)]\n[Seen(X); Open(X)]/[Open(X)]";
    let axioms = ontology("ClassAssertion(:Urgent :t1) Declaration(Class(:Open)) Declaration(NamedIndividual(:t2))");
    let run = Folder::with(&[("o.ofn", &axioms), ("d.df", defaults)]).run_all(&[
        "run",
        "reiter",
        "-o",
        "o.ofn",
        "--defaults",
        "d.df",
        "--ask",
        "Open",
    ]);
    assert_eq!(run.answer_sets(), sorted([r#"holds("Open",t1)"#]));
    assert!(run.stderr.contains("no class `Seen`") && run.stderr.contains("d.df:1"), "{}", run.stderr);
}
