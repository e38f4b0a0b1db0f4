//! `#table`. How files are read is tested in the crate that reads them.

use super::folder;
use crate::support::{Folder, Run};

const PARTS: &str = "Price list;;\n\nName;Unit price;Due\nrim;19,99;31.01.2025\ndisc;2000000000;\nBig \"wheel\";-0,50;01.03.2025\n;4;\n";
const TABLE: &str = "#table part(name, \"unit price\", due) from \"data/t.csv\".\n";

fn shop(program: &str) -> Folder {
    let folder = folder(":rim a :Brake ; :price 19.99 . :disc a :Brake .", &format!("{TABLE}{program}"));
    folder.write("data/t.csv", PARTS);
    folder
}

fn solve(program: &str) -> Run {
    shop(program).run_all(&["solve", "p.lp", "-o", "o.ttl"])
}

#[test]
fn cells_are_values_and_their_strings_name_individuals() {
    for (program, expected) in [
        ("#show X : part(X,P,_), DL[price](X,P).", r#""rim""#),
        ("#show X : part(X,-0.5,literal(\"2025-03-01\",\"xsd:date\")).", r#""Big \"wheel\"""#),
        ("#show P+P : part(X,P,null), X != null.", r#"literal("4000000000","xsd:integer")"#),
        ("#show X : DL[Thing](X). n(X) :- part(X,_,_), DL[Brake](X).", r#""Big \"wheel\"" "disc" "rim""#),
        ("#show S : S = #sum { P,X : part(X,P,_), P < 20 }.", r#"literal("23.49","xsd:decimal")"#),
        ("#table at(#row, name: string) from \"data/t.csv\". #show N : at(N,\"disc\").", "5"),
    ] {
        let run = solve(&format!("#show.\n{program}"));
        assert_eq!((run.answer_sets(), run.stderr.as_str()), (vec![expected.to_owned()], ""), "{program}");
    }
}

#[test]
fn messages_name_the_row() {
    let run = shop("cheap(X) :- part(X,P,_), P < 20.").run(&["explain", "p.lp", "--atom", "cheap(\"rim\")"]);
    assert!(run.stdout.contains("data/t.csv:4"), "{}{}", run.stdout, run.stderr);
    let run = shop(":- part(X,P,_), P < 0.").run(&["explain", "p.lp"]);
    assert!(run.stdout.contains("data/t.csv:6"), "{}{}", run.stdout, run.stderr);
    solve("late(X) :- part(X,_,D), D > literal(\"2025-02-01\",\"xsd:date\").").assert_refused(&["!= null"]);
    solve("#table a(name: number) from \"data/t.csv\".").assert_refused(&["data/t.csv:4", "`rim` in cell A4"]);
    solve("#table a(nmae) from \"data/t.csv\".").assert_refused(&["did you mean `Name`"]);
    solve("#table a(name: colour) from \"data/t.csv\".").assert_refused(&["p.lp:2", "unknown type"]);
    solve("#table a(name) from \"none.csv\".").assert_refused(&["p.lp:2", "cannot read"]);
    let folder = Folder::with(&[("t.csv", "a,b\n1,x\n2,y\n1,z\n"), ("p.lp", "#table t(a) from \"t.csv\".")]);
    assert!(folder.run(&["solve", "p.lp"]).stderr.contains("rows 2 and 4 give the same fact"));
}

#[test]
fn cells_that_a_dl_atom_would_misread_get_a_warning() {
    for (program, warning) in [
        (
            "#table e(id) from \"t.csv\". a(X) :- e(X), DL[Staff](X).",
            "the number 7 in this table is not the individual",
        ),
        ("#table b(name,boss) from \"t.csv\". a(X) :- DL[boss += b; boss](X,_).", "feeds the `null` of an empty cell"),
    ] {
        let folder = folder(":7 a :Staff ; :boss :8 .", program);
        folder.write("t.csv", "id,name,boss\n7,ann,\n");
        let run = folder.run(&["solve", "p.lp", "-o", "o.ttl"]);
        assert!(run.stderr.contains(warning), "{}", run.stderr);
    }
}

#[test]
fn a_cell_finds_the_individual_that_was_exported_for_it() {
    let folder = shop("#export Brake += sold. sold(X) :- part(X,-0.5,_).");
    folder.write("r.ttl", folder.run(&["solve", "p.lp", "-o", "o.ttl", "--format", "turtle"]).stdout);
    folder.write("q.lp", format!("{TABLE}#show. #show X : part(X,_,_), DL[Brake](X)."));
    assert_eq!(folder.run_all(&["solve", "q.lp", "-o", "r.ttl"]).answer_sets(), [r#""Big \"wheel\"""#]);
}

#[test]
fn a_printed_program_names_its_table() {
    let program = "#show. #show P+P : part(\"disc\",P,_).";
    let folder = shop(program);
    let printed = folder.run(&["solve", "p.lp", "--print-program"]).stdout;
    assert_eq!(
        Folder::with(&[("q.lp", &printed)]).run_all(&["solve", "q.lp"]).answer_sets(),
        solve(program).answer_sets()
    );
}

#[test]
fn sealed_files_keep_a_table_from_the_disk() {
    let folder = shop("");
    let program = format!("#table part(name) from {:?}.", folder.path().join("data/t.csv"));
    let error = owlingo::Program::with_files(owlingo::Files::sealed()).text("p.lp", program).unwrap_err();
    assert!(error.to_string().contains("no such file was submitted"), "{error}");
}
