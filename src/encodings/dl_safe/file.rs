//! `Man(X) ; Woman(X) :- Person(X), known(X).`

use crate::encodings::scanner::{Atom, Parsed, Scanner};
use crate::program::source::Span;
use crate::program::tree::Term;

/// Each with whether it states an equality or an inequality. Longer signs come before their starts.
const RELATIONS: [(&str, Option<bool>); 8] = [
    ("==", Some(true)),
    ("=", Some(true)),
    ("!=", Some(false)),
    ("<>", Some(false)),
    ("<=", None),
    (">=", None),
    ("<", None),
    (">", None),
];

/// A rule before its names are resolved.
pub(in crate::encodings) struct Written {
    pub span: Span,
    pub head: Vec<Item>,
    pub body: Vec<Item>,
}

pub(in crate::encodings) enum Item {
    Atom(Atom),
    Comparison { span: Span, sides: [Term; 2], is_equal: Option<bool> },
}

/// One rule, or one for each alternative in a fact.
pub(in crate::encodings) fn parse(scanner: &mut Scanner<'_>) -> Parsed<Vec<Written>> {
    let (start, mut as_fact) = (scanner.here()?, scanner.clone());
    if let Ok(atoms) = as_fact.atoms()
        && as_fact.eat(".")?
    {
        *scanner = as_fact;
        let fact = |atom| Written { span: scanner.since(start), head: vec![Item::Atom(atom)], body: Vec::new() };
        return Ok(atoms.into_iter().map(fact).collect());
    }
    let mut head = Vec::new();
    if !scanner.sees(":-")? {
        head.push(item(scanner)?);
        while scanner.eat(";")? || scanner.eat("|")? || scanner.eat_word("v")? {
            head.push(item(scanner)?);
        }
    }
    let has_body = scanner.eat(":-")?;
    let body = if has_body { scanner.list(",", item)? } else { Vec::new() };
    scanner.expect(".", if has_body { "`,` or `.`" } else { "`;`, `:-` or `.`" })?;
    Ok(vec![Written { span: scanner.since(start), head, body }])
}

fn item(scanner: &mut Scanner<'_>) -> Parsed<Item> {
    let (start, mut as_comparison) = (scanner.here()?, scanner.clone());
    if scanner.eat_word("not")? {
        let error = scanner.sources.error(scanner.since(start), "a DL-safe rule has no default negation");
        return Err(error.note("`-` says that an atom of the ontology is false; a further program file may use `not`"));
    }
    if let Ok(left) = as_comparison.term() {
        for (sign, is_equal) in RELATIONS {
            if as_comparison.eat(sign)? {
                *scanner = as_comparison;
                let sides = [left, scanner.term()?];
                return Ok(Item::Comparison { span: scanner.since(start), sides, is_equal });
            }
        }
    }
    scanner.atom().map(Item::Atom)
}
