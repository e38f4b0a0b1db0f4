//! `[prerequisite; justifications]/[conclusion]`, also as dlvhex writes it: with a colon for the semicolon, a
//! typing atom in angle brackets behind it, or a full stop.

use crate::encodings::scanner::{Atom, Parsed, Scanner};
use crate::program::source::Span;

/// A default before its names are resolved.
pub(in crate::encodings) struct Written {
    pub span: Span,
    pub prerequisite: Vec<Atom>,
    pub justifications: Vec<Vec<Atom>>,
    pub conclusion: Vec<Atom>,
    /// Atoms of a program, which limit the instances.
    pub typing: Vec<Atom>,
}

pub(in crate::encodings) fn parse(scanner: &mut Scanner<'_>) -> Parsed<Written> {
    let start = scanner.here()?;
    scanner.expect("[", "a default such as `[Bird(X); Flier(X)]/[Flier(X)]`")?;
    // A first colon is the separator, unless it is the empty prefix of a prerequisite.
    let mut after_colon = scanner.clone();
    let prerequisite = match prerequisite(scanner) {
        Err(_) if after_colon.eat(":")? => {
            *scanner = after_colon;
            Vec::new()
        }
        read => read?,
    };
    let justifications = if scanner.sees("]")? { Vec::new() } else { scanner.list(",", conjunction)? };
    scanner.expect("]", "`&`, `,` or `]`")?;
    scanner.expect("/", "`/` and the conclusion")?;
    scanner.expect("[", "`[`")?;
    let conclusion = conjunction(scanner)?;
    scanner.expect("]", "`&` or `]`")?;
    let mut typing = Vec::new();
    if scanner.eat("<")? {
        typing = scanner.list("&", Scanner::atom)?;
        scanner.expect(">", "`>`")?;
    }
    let span = scanner.since(start);
    scanner.eat(".")?;
    Ok(Written { span, prerequisite, justifications, conclusion, typing })
}

/// With the separator behind it, which DReW leaves out where no justification follows.
fn prerequisite(scanner: &mut Scanner<'_>) -> Parsed<Vec<Atom>> {
    let has_colon = scanner.sees(":")?;
    let atoms = if scanner.sees(";")? { Vec::new() } else { conjunction(scanner)? };
    if scanner.eat(";")? || scanner.eat(":")? || (!has_colon && scanner.sees("]")?) {
        Ok(atoms)
    } else {
        scanner.unexpected("`&`, or `;` and the justifications")
    }
}

fn conjunction(scanner: &mut Scanner<'_>) -> Parsed<Vec<Atom>> {
    scanner.list("&", |scanner| {
        let (start, has_not) = (scanner.here()?, scanner.eat_word("not")?);
        let atom = scanner.atom()?;
        if atom.terms.is_empty() {
            return scanner.unexpected("`(` and the terms");
        }
        Ok(Atom { span: scanner.since(start), is_negated: atom.is_negated != has_not, ..atom })
    })
}
