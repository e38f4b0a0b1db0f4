//! Files, names, options and errors.

use itertools::Itertools;

use crate::support::{Folder, Run, ontology};

const BIRDS: &str = "SubClassOf(:Penguin :Bird) DisjointClasses(:Penguin :Flier) ClassAssertion(:Bird :Tweety) \
                     ClassAssertion(:Penguin :tux) ObjectPropertyAssertion(:likes :tux :Tweety) DataPropertyAssertion(:age :tux \"3\"^^xsd:integer)";
const FLIES: &str = "[Bird(X); Flier(X)]/[Flier(X)]";
const TWEETY_FLIES: [&str; 1] = [r#"holds("Flier","Tweety")"#];
const REITER: [&str; 5] = ["reiter", "--defaults", "input", "--ask", "Flier"];

fn folder(axioms: &str, input: &str) -> Folder {
    Folder::with(&[("o.ofn", &ontology(axioms)), ("input", input)])
}

fn run_in(folder: &Folder, arguments: &[&str]) -> Run {
    folder.run_all(&[&["run", "-o", "o.ofn"], arguments].concat())
}

fn run(axioms: &str, input: &str, arguments: &[&str]) -> Run {
    run_in(&folder(axioms, input), arguments)
}

/// The answer sets, which the printed program must give too.
#[track_caller]
fn answer_sets(folder: &Folder, arguments: &[&str]) -> Vec<String> {
    let found = run_in(folder, arguments).answer_sets();
    folder.write("printed.lp", run_in(folder, &[arguments, &["--print-program"]].concat()).stdout);
    let consequences = arguments.iter().copied().filter(|&word| word == "--cautious").collect_vec();
    assert_eq!(folder.run_all(&[&["solve", "printed.lp"], &consequences[..]].concat()).answer_sets(), found);
    found
}

#[test]
fn defaults_are_read_as_dlvhex_users_write_them() {
    for file in [
        "[Bird(X):Flier(X)]/[Flier(X)].",
        "% Birds fly.\r\n[Bird(X);Flier(X)] %* mostly *%\r\n\t/[Flier(X)]\r\n.\r\n",
        "#namespace(\"b\",\"http://example.org/o#\")\n[b:Bird(X):b:Flier(X)]/[\"b:Flier\"(X)]",
        "#prefix b: <http://example.org/o#>. [:Bird(X); <http://example.org/o#Flier>(X)]/[b:Flier(X)]",
        "[:Flier(X)]/[Flier(X)]",
        "[; Flier(\"Tweety\")]/[Flier(\"Tweety\")] [;Flier(tux)]/[Flier(tux)]",
        "[likes(_,X):]/[Flier(X)]",
        "[Bird(X):-Penguin(X), not Penguin(X)]/[Flier(X)]",
        "[(inverse likes some Penguin)(X); Flier(X)]/[Flier(X)]",
        "[(inverse likes)(X,Y) & age(Y,3); Flier(X) & -Flier(Y) & age(Y,3)]/[Flier(X)]",
        "[likes(Y,X) & age(Y,V); Flier(X) & age(X,V)]/[Flier(X)]",
    ] {
        assert_eq!(answer_sets(&folder(BIRDS, file), &REITER), TWEETY_FLIES, "{file}");
    }
}

#[test]
fn constants_are_replaced_inside_a_justification() {
    let folder = folder(BIRDS, "[Bird(X); Flier(X) & Flier(who)]/[Flier(X)]");
    assert_eq!(answer_sets(&folder, &[&REITER[..], &["-c", "who=tux"]].concat()), [""]);
    assert_eq!(answer_sets(&folder, &[&REITER[..], &["-c", "who=joe"]].concat()), TWEETY_FLIES);
}

#[test]
fn a_typing_atom_limits_the_instances() {
    let folder = folder(&format!("{BIRDS} ClassAssertion(:Bird :joe)"), &format!("{FLIES}<mine(X)>"));
    folder.write("mine.lp", "mine(joe; tux).");
    assert_eq!(answer_sets(&folder, &[&REITER[..], &["mine.lp"]].concat()), [r#"holds("Flier",joe)"#]);
}

#[test]
fn further_programs_build_on_holds() {
    let folder = folder(BIRDS, FLIES);
    folder.write("sub/more.lp", "#ontology \"more.ofn\". #const who=tux. #include \"shown.lp\".");
    folder.write(
        "sub/shown.lp",
        "concluded_Flier(who). up(X) :- holds(\"Flier\",X), not concluded_Flier(X). #show up/1.",
    );
    folder.write("sub/more.ofn", ontology("ClassAssertion(:Bird :joe)"));
    assert_eq!(
        answer_sets(&folder, &[&REITER[..], &["sub/more.lp", "-c", "who=joe"]].concat()),
        [r#"holds("Flier","Tweety") holds("Flier",joe) up("Tweety")"#]
    );
}

#[test]
fn the_options_of_solve_apply() {
    let axioms = "ClassAssertion(:Quaker :nixon) ClassAssertion(:Quaker :penn) ClassAssertion(:Hawk :nixon) Declaration(Class(:Dove))";
    let file = "[Quaker(X); Dove(X)]/[Dove(X)] [Hawk(X); -Dove(X)]/[-Dove(X)]";
    let with = |options: &[&str]| run(axioms, file, &[&["reiter", "--defaults=input", "--ask=Dove"], options].concat());
    let both = r#"holds("Dove",nixon) holds("Dove",penn)"#;
    for semantics in ["strong", "weak", "flp", "well-supported"] {
        assert_eq!(with(&["--semantics", semantics]).answer_sets(), [both, r#"holds("Dove",penn)"#]);
    }
    assert_eq!(with(&["--brave"]).answer_sets(), [both]);
    assert_eq!(with(&["--query", r#"holds("Dove",X)"#]).answer_sets(), ["answer(penn)"]);
    assert_eq!(with(&["--cautious", "--iris"]).answer_sets(), [r#"holds("Dove","<http://example.org/o#penn>")"#]);
    assert!(with(&["--semantics=well-founded"]).witnesses("Undefined")[0].contains("nixon"));
}

#[test]
fn iris_leave_questions_and_values_alone() {
    let axioms = r#"ClassAssertion(:A :A) ObjectPropertyAssertion(:r :A :A) DataPropertyAssertion(:d :A "A")"#;
    let expected = r#"holds("A",@) holds("d",@,"A") holds("r",@,@)"#.replace('@', r#""<http://example.org/o#A>""#);
    assert_eq!(run(axioms, "", &["cwa", "--ask=A", "--ask=r", "--ask=d", "--iris"]).answer_sets(), [expected]);
}

#[test]
fn a_query_that_negates_sees_whole_models() {
    let arguments = ["ecwa", "--minimize=Penguin", "--vary=Flier,likes,age", "--ask=Flier"];
    let query = r#"DL[Bird](X), not holds("Flier",X)"#;
    assert_eq!(run(BIRDS, "", &[&arguments[..], &["--query", query]].concat()).answer_sets(), ["answer(tux)"]);
}

#[test]
fn names_stay_names() {
    let labels = [r#"a \"b\"]. :- %* c"#, "it's, $terms += é\\\\"];
    for (local, label) in ["a%20b", "x.y'z;w[1]", "größe", "only", "a-'b"].into_iter().cartesian_product(labels) {
        let iri = format!("<http://example.org/o#{local}>");
        let axioms = format!(
            "Declaration(Class({iri})) AnnotationAssertion(rdfs:label {iri} \"{label}\") ClassAssertion(:B <http://example.org/i/{local}>)"
        );
        let label = format!("'{}'", label.replace("\\\"", "\"").replace('\'', "\\'"));
        let folder = folder(&axioms, &format!("[B(X); {label}(X) & B(X)]/[{iri}(X)]"));
        folder.write("rules", format!("{label}(X) :- B(X), 'odd %'(X). 'odd %'(\"{local}\")."));
        let ask = format!("B and {label} % why not");
        for (arguments, ask) in [
            (&["reiter", "--defaults=input"][..], ask.clone()),
            (&["dl-safe", "--rules=rules", "--cautious"], ask),
            (&["cwa", "--close", &format!("B, {label}")], format!("not ({iri} or not B)")),
            (&["ecwa", "--minimize", &format!("{iri},B")], format!("not {label}")),
        ] {
            let found = answer_sets(&folder, &[arguments, &["--ask", &ask]].concat());
            let expected = [local.to_owned(), format!("{local:?}")].map(|term| [format!("holds({ask:?},{term})")]);
            assert!(expected.iter().any(|expected| found == expected), "{found:?} for {arguments:?} {ask}");
        }
    }
}

#[test]
fn errors_point_at_the_place() {
    let defaults = |file: &str, parts: &[&str]| run(BIRDS, file, &REITER).assert_refused(parts);
    defaults("\n[Bird(X); Flyer(X)]/[Flier(X)]", &["input:2:11", "`Flyer`", "did you mean `Flier`"]);
    defaults("[Bird(X), Flier(X)]/[Flier(X)]", &["input:1:9", "`;`"]);
    defaults("[Bird(X); Flier(X)]\n\n", &["input:1:20", "the end of the file"]);
    defaults("[Bird(X); Flier]/[Flier(X)]", &["input:1:16", "`(`"]);
    defaults("[Bird(X,Y); Flier(X)]/[Flier(X)]", &["input:1:2", "`Bird`"]);
    defaults("[Bird(X); Flier(_)]/[Flier(X)]", &["input:1:17", "`_`"]);
    defaults("[age(X,Y); Flier(Y)]/[Flier(Y)]", &["input:1:18", "data value"]);
    defaults("[Bird(X);]/[age(X,old)]", &["input:1:19", "data value"]);
    defaults("[Bird(f(X));]/[Flier(X)]", &["input:1:7", "individual"]);
    defaults("#show p/1.", &["input:1:1", "program file"]);
    run(BIRDS, "[Bird(X); -Penguin(X)]/[Flier(X)]", &["poole", "--defaults=input"])
        .assert_refused(&["input:1:11", "not normal"]);

    let rules = |file: &str, parts: &[&str]| run(BIRDS, file, &["dl-safe", "--rules=input"]).assert_refused(parts);
    rules("k(tux).\np(X) :- k(X), likes(X,Y).", &["input:2:23", "not DL-safe", "`Y`"]);
    rules("Flier(X).", &["input:1:7", "not DL-safe"]);
    rules("p(X) :- k(X), not Flier(X).", &["input:1:15", "default negation"]);
    rules("p(X) :- k(X), -q(X).", &["input:1:15", "`q`"]);
    rules("p(f(X)) :- p(X).", &["input:1:3"]);
    rules("p(X) :- k(X) Bird(X).", &["input:1:14", "`,` or `.`"]);

    let flags = |arguments: &[&str], parts: &[&str]| run(BIRDS, "", arguments).assert_refused(parts);
    flags(&["cwa", "--close", "Bird, Pengiun"], &["--close:1:7", "did you mean `Penguin`"]);
    flags(&["cwa", "--close", "Bird,"], &["--close:1:6"]);
    flags(&["cwa", "--ask", "Bird and"], &["--ask:1:9"]);
    flags(&["cwa", "--ask", "Bird](X). p :- DL[Bird"], &["--ask:1:5"]);
    flags(&["cwa", "--ask", "likes value Tweetie"], &["--ask:1:13", "`Tweety`"]);
    flags(&["cwa", "--ask", "Bird SubClassOf Flier"], &["--ask:1:1", "inclusion"]);
    flags(&["ecwa", "--minimize=Bird", "--vary=Flier,Bird"], &["--vary:1:7", "both"]);
    flags(&["ecwa", "--minimize=not Bird"], &["--minimize:1:1"]);
    flags(&["ecwa"], &["needs `--minimize`"]);
    flags(&["cwa", "--rules=input"], &["does not take `--rules`"]);
    flags(&["reiter", "--defaults=missing.df"], &["cannot read `missing.df`"]);
}

#[test]
fn an_inconsistent_ontology_has_one_extension_and_no_model() {
    let axioms = format!("{BIRDS} ClassAssertion(:Flier :tux)");
    assert_eq!(run(&axioms, FLIES, &REITER).answer_sets(), [r#"holds("Flier","Tweety") holds("Flier",tux)"#]);
    for arguments in [&["cwa"][..], &["ecwa", "--minimize=Bird"], &["poole", "--defaults=input"], &["dl-safe"]] {
        let run = run(&axioms, FLIES, arguments);
        assert!(run.status == 1 && run.stderr.contains("the ontology is inconsistent"), "{}", run.stderr);
    }
}

#[test]
fn closing_a_property_denies_only_the_pairs_that_matter() {
    let people =
        (0..300).map(|n| format!("ObjectPropertyAssertion(:boss :p{n} :p{}) ClassAssertion(:Person :p{n})", n / 2));
    let axioms = format!(
        "SubClassOf(:Person ObjectUnionOf(ObjectSomeValuesFrom(:boss :Person) :Owner)) FunctionalObjectProperty(:boss) \
         ClassAssertion(ObjectUnionOf(ObjectHasValue(:boss :p0) :Owner) :new) {}",
        people.format(" ")
    );
    let (folder, arguments) = (folder(&axioms, ""), ["cwa", "--close=boss", "--ask=Owner"]);
    assert_eq!(answer_sets(&folder, &arguments), [r#"holds("Owner",new)"#]);
    let printed = run_in(&folder, &[&arguments[..], &["--print-program"]].concat()).stdout;
    assert!(printed.lines().count() < 400, "{printed}");
}

#[test]
fn a_closed_domain_lets_rules_check_the_data() {
    let ask = "Bird and (likes max 0 Bird or not (inverse likes only Penguin))";
    let closed = ["cwa", "--closed-domain", "--unique-names"];
    for encoding in [&closed[..], &["ecwa", "--minimize=Bird,Penguin,likes"]] {
        let (folder, arguments) = (folder(BIRDS, ""), [encoding, &["--ask", ask]].concat());
        assert_eq!(answer_sets(&folder, &arguments), [format!(r#"holds("{ask}","Tweety")"#)]);
        let printed = run_in(&folder, &[&arguments[..], &["--print-program"]].concat()).stdout;
        assert!(printed.contains("\n% The questions.\n") && !printed.contains("likes -="), "{printed}");
    }
}

#[test]
fn data_properties_are_closed_over_the_values_that_are_mentioned() {
    let axioms =
        "DataPropertyAssertion(:ok :a \"true\"^^xsd:boolean) DataPropertyAssertion(:ok :b \"false\"^^xsd:boolean)";
    let found = run(axioms, "", &["cwa", "--ask=not ok"]).answer_sets();
    assert_eq!(found, [r#"holds("not ok",a,false) holds("not ok",b,true)"#]);
    let forced =
        |datatype| run(&format!("{axioms} ClassAssertion(DataSomeValuesFrom(:ok {datatype}) :c)"), "", &["cwa"]);
    assert_eq!(forced("xsd:integer").answer_sets(), [""]);
    let Run { status, stderr, .. } = forced("xsd:boolean");
    assert!(status == 1 && stderr.contains("not ok(c,true)") && stderr.contains("not ok(c,false)"), "{stderr}");
}

#[test]
fn a_fixed_name_that_forces_nothing_makes_no_further_model() {
    assert_eq!(
        run(BIRDS, "", &["ecwa", "--minimize=Penguin", "--ask=Penguin"]).answer_sets(),
        [r#"holds("Penguin",tux)"#]
    );
}

#[test]
fn a_fixed_data_property_may_have_any_value() {
    let axioms = "SubClassOf(DataSomeValuesFrom(:age DatatypeRestriction(xsd:integer xsd:minInclusive \"18\"^^xsd:integer)) :Adult) \
                  Declaration(NamedIndividual(:kim))";
    assert_eq!(
        answer_sets(&folder(axioms, ""), &["ecwa", "--minimize=Adult", "--ask=Adult"]),
        ["", r#"holds("Adult",kim)"#]
    );
    assert_eq!(run(axioms, "", &["ecwa", "--minimize=Adult", "--vary=age", "--ask=Adult"]).answer_sets(), [""]);
}

#[test]
fn dl_safe_rules_join_swrl_equality_and_values() {
    let axioms = "DLSafeRule(Body(ClassAtom(:Adult Variable(:x))) Head(ClassAtom(:Voter Variable(:x)))) \
                  FunctionalObjectProperty(:mother) ObjectPropertyAssertion(:mother :kim :ann) ObjectPropertyAssertion(:mother :kim :mum) \
                  DataPropertyAssertion(:age :ann \"40\"^^xsd:integer) DataPropertyAssertion(:age :kim \"9\"^^xsd:integer)";
    let file = "Listed(mum; kim). years(0..120).\nAdult(X) :- age(X,A), A >= 18, Listed(X), years(A).\n\
                trio(X,Y,A) :- Voter(X), mother(Y,X), age(Y,A), Listed(X), Listed(Y), years(A), X = mum.";
    assert_eq!(
        answer_sets(&folder(axioms, file), &["dl-safe", "--rules=input", "--ask=Voter", "--ask=trio", "--cautious"]),
        [r#"holds("Voter",ann) holds("Voter",mum) holds("trio",ann,kim,9) holds("trio",mum,kim,9)"#]
    );
    let slip = run(axioms, "p(X) :- Adlut(X).", &["dl-safe", "--rules=input"]).stderr;
    assert!(slip.contains("input:1:9") && slip.contains("did you mean `Adult`"), "{slip}");
}
