//! What files of defaults and of DL-safe rules have in common: clingo's comments, terms and directives, around
//! atoms whose names are the ontology's.

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::job::Job;
use crate::program::lexer::Lexer;
use crate::program::source::{Rewrite, Source, Sources, Span};
use crate::program::tree::{Directive, StatementKind, Term};
use crate::program::{Parser, decode};
use owlingo_base::diagnostic::{Diagnostic, Place};
use owlingo_base::error::Result;

pub(super) type Parsed<T> = Result<T, Diagnostic>;

/// An atom before its name is resolved.
#[derive(Clone, Debug)]
pub(super) struct Atom {
    pub span: Span,
    /// By `-`.
    pub is_negated: bool,
    pub name: Span,
    pub terms: Vec<Term>,
}

#[derive(Clone)]
pub(super) struct Scanner<'a> {
    pub sources: &'a Sources,
    lexer: Lexer<'a>,
    /// Where the last thing taken ends.
    taken: usize,
}

/// The items of some files. Their directives go to the job's program.
pub(super) fn read<T>(job: &mut Job, paths: &[PathBuf], item: fn(&mut Scanner<'_>) -> Parsed<T>) -> Result<Vec<T>> {
    let mut items = Vec::new();
    for path in paths {
        let (name, folder) = (path.display().to_string(), path.parent().map(Path::to_owned).unwrap_or_default());
        let unreadable = |error| Diagnostic::new(format!("cannot read `{name}`: {error}")).at(Place::on_line(&name, 0));
        let whole =
            job.program.sources.add(decode(&name, folder.clone(), job.files.read(path).map_err(unreadable)?))?;
        let sources = &job.program.sources;
        if let Some(at) = sources.text(whole).find('\0') {
            return Err(sources.error(whole.part(at..at + 1), "this file cannot hold a NUL character").into());
        }
        let (mut scanner, mut directives) =
            (Scanner { sources, lexer: Lexer::new(sources, whole), taken: 0 }, Rewrite::default());
        while let Some(first) = scanner.rest()?.chars().next() {
            job.options.cancel.poll()?;
            if first == '#' {
                scanner.directive(&mut directives)?;
            } else {
                items.push(item(&mut scanner)?);
            }
        }
        job.program.add(&job.files, Source::derived(name, folder, directives))?;
    }
    Ok(items)
}

/// The items between the commas that are outside labels, strings and IRIs.
pub(super) fn split_list(list: &str) -> Vec<Range<usize>> {
    let (mut items, mut start) = (Vec::new(), 0);
    while start <= list.len() {
        start = list.len() - list[start..].trim_start().len();
        let enclosed = start + enclosed_length(&list[start..]).unwrap_or(0);
        let end = list[enclosed..].find(',').map_or(list.len(), |at| enclosed + at);
        items.push(start..start + list[start..end].trim_end().len());
        start = end + 1;
    }
    items
}

/// The length of the label, string or IRI at the start.
fn enclosed_length(text: &str) -> Option<usize> {
    let closing = match text.chars().next()? {
        '<' => return text.find(['>', '\n']).filter(|&at| text[at..].starts_with('>')).map(|at| at + 1),
        quote @ ('\'' | '"') => quote,
        _ => return None,
    };
    let mut is_escaped = false;
    let closes = |letter| {
        let closes = !is_escaped && letter == closing;
        is_escaped = !is_escaped && letter == '\\';
        closes
    };
    text[1..].find(closes).map(|at| at + 2)
}

/// The length of the bare or prefixed name at the start.
fn word_length(text: &str) -> usize {
    let ends = |&(at, letter): &(usize, char)| match letter {
        ':' => text[at + 1..].starts_with(|next: char| !next.is_alphanumeric() && next != '_'),
        '.' => !text[at + 1..].starts_with(char::is_alphanumeric),
        _ => letter.is_whitespace() || "()[]{}<>,;&|=!%\"/".contains(letter),
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}

impl<'a> Scanner<'a> {
    /// The text from the next thing on.
    pub fn rest(&mut self) -> Parsed<&'a str> {
        self.lexer.skip_blanks().map(|()| self.lexer.rest())
    }

    /// The empty span before the next thing.
    pub fn here(&mut self) -> Parsed<Span> {
        self.rest().map(|_| self.lexer.span(self.lexer.position, self.lexer.position))
    }

    /// From `start` to the last thing taken.
    pub fn since(&self, start: Span) -> Span {
        self.lexer.span(start.bytes().start, self.taken)
    }

    pub fn sees(&mut self, sign: &str) -> Parsed<bool> {
        Ok(self.rest()?.starts_with(sign))
    }

    pub fn eat(&mut self, sign: &str) -> Parsed<bool> {
        Ok(self.sees(sign)?.then(|| self.take(sign.len())).is_some())
    }

    /// Takes a word, unless it is only the start of a name.
    pub fn eat_word(&mut self, word: &str) -> Parsed<bool> {
        Ok(word_length(self.rest()?) == word.len() && self.eat(word)?)
    }

    pub fn expect(&mut self, sign: &str, wanted: &str) -> Parsed<()> {
        if self.eat(sign)? { Ok(()) } else { self.unexpected(wanted) }
    }

    pub fn unexpected<T>(&mut self, wanted: &str) -> Parsed<T> {
        let rest = self.rest()?;
        let (span, found) = match rest.chars().next() {
            None => (self.lexer.span(self.taken, self.taken), "the end of the file".to_owned()),
            Some(first) => {
                let length = word_length(rest).max(first.len_utf8());
                (self.take(length), format!("`{}`", rest[..length].chars().take(40).collect::<String>()))
            }
        };
        Err(self.sources.error(span, format!("syntax error: expected {wanted}, found {found}")))
    }

    /// Items between separators.
    pub fn list<T>(&mut self, separator: &str, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator)? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn term(&mut self) -> Parsed<Term> {
        let term = self.parser()?.term()?;
        self.take(term.span.bytes().len());
        Ok(term)
    }

    /// A name, or a class expression in parentheses.
    pub fn name(&mut self) -> Parsed<Span> {
        let (start, rest) = (self.here()?, self.rest()?);
        if self.eat("(")? {
            self.lexer.position = self.parser()?.expression(&[")"])?.span.bytes().end;
            return self.expect(")", "`)`").map(|()| self.since(start));
        }
        match enclosed_length(rest).unwrap_or_else(|| word_length(rest)) {
            0 => self.unexpected("a name"),
            length => {
                let name = self.take(length);
                self.lexer.check_decoded(name.bytes().start, name.bytes().end).map(|()| name)
            }
        }
    }

    /// One atom for each alternative in `p(a; b)`.
    pub fn atoms(&mut self) -> Parsed<Vec<Atom>> {
        let (start, is_negated, name) = (self.here()?, self.eat("-")?, self.name()?);
        let mut alternatives = vec![Vec::new()];
        if self.eat("(")? {
            alternatives = self.list(";", |this| this.list(",", Self::term))?;
            self.expect(")", "`,` or `)`")?;
        }
        Ok(alternatives.into_iter().map(|terms| Atom { span: self.since(start), is_negated, name, terms }).collect())
    }

    pub fn atom(&mut self) -> Parsed<Atom> {
        let mut atoms = self.atoms()?;
        let first = atoms.remove(0);
        if atoms.is_empty() {
            Ok(first)
        } else {
            Err(self.sources.error(first.span, "only a fact can have alternatives"))
        }
    }

    fn take(&mut self, length: usize) -> Span {
        let start = self.lexer.position;
        self.lexer.position += length;
        self.taken = self.lexer.position;
        self.lexer.span(start, self.taken)
    }

    fn parser(&mut self) -> Parsed<Parser<'a>> {
        let length = self.rest()?.len();
        Ok(Parser::new(self.sources, self.lexer.span(self.lexer.position, self.lexer.position + length)))
    }

    fn directive(&mut self, out: &mut Rewrite) -> Parsed<()> {
        let Some(statement) = self.parser()?.statement()? else { return self.unexpected("a directive") };
        let StatementKind::Directive(
            Directive::Ontology(_)
            | Directive::Prefix { .. }
            | Directive::Classes(_)
            | Directive::Roles(_)
            | Directive::UniqueNames
            | Directive::ClosedDomain,
        ) = statement.kind
        else {
            return Err(self.sources.error(statement.span, "this directive belongs in a program file").note(
                "#ontology, #prefix, #namespace, #class, #role, #unique_names and #closed_domain may stand here",
            ));
        };
        out.copy(self.sources, self.take(statement.span.bytes().len()));
        out.push('\n');
        Ok(())
    }
}
