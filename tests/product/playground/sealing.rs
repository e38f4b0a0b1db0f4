//! Submitted text reaches what was submitted, and no file on the disk.

use serde_json::{Value, json};

use super::client::{Server, solving};
use crate::support::ontology;

const ASK: &str = "found(X) :- DL[Thing](X).";

/// A server in a folder with files of each kind, which all name `private`.
fn server_with_private_files() -> Server {
    let server = Server::start(&[]);
    private_files().iter().for_each(|(name, text)| server.folder.write(name, text));
    server
}

fn private_files() -> [(&'static str, String); 6] {
    let axioms = "Prefix(:=<http://example.org/h#>) Ontology(<http://example.org/hidden> ClassAssertion(:A :private))";
    [
        ("hidden.lp", "found(private).".to_owned()),
        ("hidden.ofn", axioms.to_owned()),
        ("hidden.df", "[A(X); B(private)]/[B(private)]".to_owned()),
        ("hidden.csv", "name\nprivate".to_owned()),
        ("hidden.txt", "found(private)".to_owned()),
        ("hidden.rules", "B(private).".to_owned()),
    ]
}

/// One request for each way to name a file, with `folder` before the names.
fn ways_to_name_a_file(folder: &str) -> Vec<Value> {
    let importing = |iri: &str| {
        let mut request = solving(&format!("#ontology \"o.ofn\". {ASK}"));
        request["files"]["o.ofn"] = ontology(&format!("Import(<{iri}>)")).into();
        request
    };
    let mut by_catalog = importing("http://example.org/listed");
    by_catalog["files"]["catalog-v001.xml"] = format!(
        r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
           <uri name="http://example.org/listed" uri="{folder}hidden.ofn"/></catalog>"#
    )
    .into();
    let (mut by_input, mut by_option) = (solving(""), solving(ASK));
    by_input["inputs"] = json!([format!("{folder}hidden.lp")]);
    by_option["options"]["ontology"] = json!([format!("{folder}hidden.ofn")]);
    let programs = [
        format!("#include \"{folder}hidden.lp\"."),
        format!("#table found(name) from \"{folder}hidden.csv\"."),
        format!("#ontology \"{folder}hidden.ofn\". {ASK}"),
        format!("#layer \"{folder}hidden.lp\"."),
        format!("#rules \"{folder}hidden.ofn\"."),
        format!("found(X) :- &dlC[\"{folder}hidden.ofn\",a,b,c,d,\"A\"](X)."),
        format!("found(X) :- DL(\"{folder}hidden.ofn\")[A](X)."),
    ];
    let imports = [importing(&format!("file://{folder}hidden.ofn")), importing("http://example.org/hidden")];
    let encoded = |encoding: &str, option: &str, file: &str| {
        let options = json!({"ontology": ["o.ofn"], "ask": ["B"], option: [format!("{folder}{file}")]});
        let files = json!({"o.ofn": ontology("ClassAssertion(:A :x) Declaration(Class(:B))")});
        json!({"command": ["run", encoding], "options": options, "files": files})
    };
    let encodings = [encoded("reiter", "defaults", "hidden.df"), encoded("dl-safe", "rules", "hidden.rules")];
    let expansion = json!({
        "command": ["expand"], "inputs": ["t.dlid", format!("{folder}hidden.lp")], "files": {"t.dlid": "Seen := Found."}
    });
    let explanation = |program: String, options: Value| json!({"command": ["explain"], "inputs": ["p.lp"], "options": options, "files": {"p.lp": program}});
    let explained = explanation(format!("#include \"{folder}hidden.lp\"."), json!({}));
    let given = explanation("found(private).".to_owned(), json!({"given": [format!("{folder}hidden.txt")]}));
    let others = [by_catalog, by_input, by_option, expansion, explained, given];
    programs.iter().map(|program| solving(program)).chain(imports).chain(encodings).chain(others).collect()
}

#[test]
fn no_name_reaches_the_disk() {
    let server = server_with_private_files();
    let absolute = format!("{}/", server.folder.path().display());
    for request in ["", &absolute].into_iter().flat_map(ways_to_name_a_file) {
        let reply = server.run(&request);
        assert!(reply.json()["Output"].is_null() && !reply.body.contains("private"), "{request}\n{}", reply.body);
        assert!(!reply.body.contains("os error"), "only the last resort held: {request}\n{}", reply.body);
    }
}

#[test]
fn every_name_reaches_a_submitted_file() {
    let server = Server::start(&[]);
    for mut request in ways_to_name_a_file("") {
        private_files().into_iter().for_each(|(name, text)| request["files"][name] = text.into());
        let reply = server.run(&request);
        assert!(reply.json()["Output"].to_string().contains("private"), "{request}\n{}", reply.body);
    }
}

#[test]
fn a_file_name_is_no_option_and_not_standard_input() {
    let server = Server::start(&[]);
    for name in ["-", "--help"] {
        server.run(&json!({"command": ["solve"], "inputs": [name], "files": {name: "a."}})).assert_error(400, "`-`");
    }
}

#[test]
fn clingo_gets_only_listed_arguments_and_no_statement_in_a_constant() {
    let server = server_with_private_files();
    for argument in ["hidden.lp", "--configuration=hidden.lp", "--conf=hidden.lp", "--lemma-out=new", "-t64", "--proj"]
    {
        let mut request = solving("a.");
        request["clingo"] = json!([argument]);
        server.run(&request).assert_error(400, "does not pass");
    }
    let mut request = solving("a(n).");
    request["options"]["const"] = json!(["n=1. #include \"hidden.lp\""]);
    let reply = server.run(&request);
    assert!(reply.json()["Output"].is_null() && !reply.body.contains("private"), "{}", reply.body);
}
