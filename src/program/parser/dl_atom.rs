//! `DL[S1 op p1, ..., Sm op pm; Q](terms)`.
//!
//! Class expressions are only delimited here: reading them takes the ontology's names.

use super::{Parsed, Parser};

use crate::program::tree::{DlAtom, DlInput, Name, Operator};

impl Parser<'_> {
    pub(super) fn dl_atom(&mut self) -> Parsed<DlAtom> {
        let start = self.take()?.span;
        let mut ontology = None;
        if self.eat("(")? {
            ontology = Some(self.file_name()?);
            self.expect(")")?;
        }
        self.expect("[")?;
        let mut inputs = Vec::new();
        let mut expression = self.expression(&["+=", "-=", "?=", ";", "]"])?;
        while let Some(operator) = self.input_operator() {
            let target = self.not_empty(expression.clone(), "a class or a property before the operator")?;
            let negated = self.eat("-")?;
            let predicate = self.name("the name of a predicate")?;
            inputs.push(DlInput { target, operator, predicate, negated });
            if !self.eat(",")? {
                break;
            }
            expression = self.expression(&["+=", "-=", "?=", ";", "]"])?;
        }
        let read_all = inputs.last().is_none_or(|input| input.target.span == expression.span);
        if !read_all || (inputs.is_empty() && !expression.is_empty() && self.sees(&[";"])?) {
            return self.unexpected("`+=`, `-=` or `?=`");
        }
        if self.eat(";")? {
            if inputs.is_empty() {
                self.note_dlvhex(start);
            }
            expression = self.expression(&[";", "]"])?;
        } else if !inputs.is_empty() {
            return self.unexpected("`,` and an input, or `;` and the query");
        }
        let query = self.not_empty(expression, "a query")?;
        let is_quoted = |name: &Name| name.trim_start_matches('-').starts_with('"');
        if is_quoted(&query) || inputs.iter().any(|input| is_quoted(&input.target)) {
            self.note_dlvhex(start);
        }
        self.expect("]")?;
        let arguments = self.arguments()?;
        Ok(DlAtom { span: self.since(start), ontology, inputs, query, arguments })
    }

    /// Text in Manchester syntax, up to one of `ends` outside all brackets, quotes and IRIs.
    /// A `.` ends it only before white space, since names and numbers may hold one. Comments become blanks.
    pub fn expression(&mut self, ends: &[&str]) -> Parsed<Name> {
        self.lexer.skip_blanks()?;
        let (opening, start) = (self.last, self.lexer.position);
        let (mut text, mut depth) = (String::new(), 0_usize);
        loop {
            let rest = self.lexer.rest();
            let closes_statement =
                || rest[1..].chars().next().is_none_or(|next| next.is_whitespace() || "%#".contains(next));
            if depth == 0 && ends.iter().any(|&end| rest.starts_with(end) && (end != "." || closes_statement())) {
                self.last = self.lexer.span(start, start + text.len());
                return Ok(Name::new(self.last, text));
            }
            let Some(first) = rest.chars().next().filter(|&first| depth > 0 || !")]}".contains(first)) else {
                let wanted = ends.last().copied().unwrap_or_default();
                let place = if rest.is_empty() {
                    opening
                } else {
                    self.lexer.span(self.lexer.position, self.lexer.position + 1)
                };
                return Err(self
                    .sources
                    .error(place, format!("syntax error: brackets do not match, or `{wanted}` is missing")));
            };
            depth = depth + usize::from("([{".contains(first)) - usize::from(")]}".contains(first));
            let piece_start = self.lexer.position;
            let end = piece_start + piece_length(rest, first);
            text.extend(std::iter::repeat_n(' ', piece_start - start - text.len()));
            text.push_str(&rest[..end - piece_start]);
            self.lexer.check_decoded(piece_start, end)?;
            self.lexer.position = end;
            self.lexer.skip_blanks()?;
        }
    }

    pub(super) fn not_empty(&mut self, expression: Name, wanted: &str) -> Parsed<Name> {
        if expression.is_empty() { self.unexpected(wanted) } else { Ok(expression) }
    }

    pub(super) fn input_operator(&mut self) -> Option<Operator> {
        let operator = match self.lexer.rest().get(..2)? {
            "+=" => Operator::Add,
            "-=" => Operator::Deny,
            "?=" => Operator::Constrain,
            _ => return None,
        };
        self.lexer.position += 2;
        Some(operator)
    }
}

/// The length of the string, label, IRI or word at the start of `text`, or else of its first character.
fn piece_length(text: &str, first: char) -> usize {
    let mut escaped = false;
    let closing = match first {
        '"' | '\'' => text[1..].find(|letter| {
            let closes = !escaped && letter == first;
            escaped = !escaped && letter == '\\';
            closes
        }),
        '<' => text[1..]
            .find(|letter: char| letter.is_whitespace() || "<>\"".contains(letter))
            .filter(|at| text[at + 1..].starts_with('>')),
        _ if first.is_alphanumeric() => {
            return text.find(|letter: char| !letter.is_alphanumeric() && !"_'".contains(letter)).unwrap_or(text.len());
        }
        _ => None,
    };
    closing.map_or(first.len_utf8(), |at| at + 2)
}
