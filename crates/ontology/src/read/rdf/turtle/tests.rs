//! The parser against `oxttl`, on mutants of a text that has the whole grammar.

use std::path::Path;

use itertools::Itertools;
use oxrdf::Term as RdfTerm;
use oxttl::TurtleParser;

use super::*;
use crate::vocabulary::FileId;
use owlingo_base::files::Files;
use owlingo_fuzz::{mutate, rounds};

const GRAMMAR: &str = r#"@prefix:<http://e.org/a#> . PREFIX a.b: <b/> # note
@base <http://e.org/c/d> . base <e/f>
:s a :C, a.b:c.d ; :p <../g>, <#h>, <\u00e9>, : ; ; :q\-r :a:b%20c, :é, :1. _:x :p _:y.z, [], [ :p [ :q () ] ; ] .
[ :p 1, -2.5, +.5e-3, 1.E2, true, false ] . ( :a ( "b" ) ) :p 7. [] :p "a\t\"\u00e9\U0001F600"@en-gb , 'b'^^:t ,
"""long "quoted"
# text""", '''''', ""^^<t> .
"#;

/// The triples as sorted text, with all blank nodes alike.
fn ours(input: &Input) -> Option<Vec<String>> {
    let Ok((_, Body::Rdf(graph))) = parse_turtle(input, &Cancel::default()) else { return None };
    let text = |term| match graph.text(term).rsplit_once("\0@") {
        _ if graph.is_blank(term) => "[]".to_owned(),
        Some((lexical, language)) => format!("{lexical}\0@{}", language.to_lowercase()),
        None => graph.text(term).to_owned(),
    };
    let triples =
        graph.triples.iter().map(|triple| [triple.subject, triple.predicate, triple.object].map(text).join(" "));
    Some(triples.sorted().collect())
}

fn oracle(input: &Input) -> Option<Vec<String>> {
    let text = |term: RdfTerm| match term {
        RdfTerm::NamedNode(node) => node.into_string(),
        RdfTerm::BlankNode(_) => "[]".to_owned(),
        RdfTerm::Literal(literal) => match literal.language() {
            Some(language) => format!("\"{}\0@{language}", literal.value()),
            None => format!("\"{}\0{}", literal.value(), literal.datatype().as_str()),
        },
    };
    let parser = TurtleParser::new().with_base_iri(&input.base).unwrap();
    let triples: Vec<_> = parser.for_slice(&input.text).try_collect().ok()?;
    let terms = triples.into_iter().map(|triple| [triple.subject.into(), triple.predicate.into(), triple.object]);
    Some(terms.map(|terms| terms.map(text).join(" ")).sorted().collect())
}

fn input(bytes: Vec<u8>) -> Option<Input> {
    let mut files = Files::sealed();
    files.hold("x.ttl", bytes);
    Input::read(Path::new("x.ttl"), FileId::new(0), &files).ok()
}

#[test]
fn what_the_oracle_accepts_is_read_alike() {
    let whole = input(GRAMMAR.into()).unwrap();
    assert!(oracle(&whole).is_some());
    assert_eq!(ours(&whole), oracle(&whole));
    for mut random in rounds(5000) {
        let Some(input) = input(mutate(GRAMMAR.as_bytes(), &mut random)) else { continue };
        let read = ours(&input);
        if let Some(expected) = oracle(&input) {
            assert_eq!(read, Some(expected), "{}", input.text);
        }
    }
}
