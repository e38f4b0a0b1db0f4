//! Reduces XML to elements and plain text, on the same lines, so that the parsers behind need to know no more.
//!
//! The declaration, the DTD, comments and CDATA sections go, and entities are expanded. Nothing external is read.

use std::borrow::Cow;
use std::rc::Rc;

use data_encoding::HEXLOWER;
use rustc_hash::FxHashMap;

use crate::manchester::{Parsed, SyntaxError};
use crate::{MAX_NESTING, TOO_DEEP};

const ALWAYS_ALLOWED: usize = 10_000_000;
const MAX_RATIO: usize = 100;
/// RDF/XML takes two elements for a level of an expression, or four with explicit lists. The mapping counts exactly.
const MAX_ELEMENT_DEPTH: usize = 2 * MAX_NESTING + 10;
const PREDEFINED: [&str; 5] = ["lt", "gt", "amp", "quot", "apos"];
/// The parser of RDF/XML drops comments, which count in an XML literal. There they pass as text, in hexadecimal,
/// between two of this noncharacter.
const DISGUISE: char = '\u{FDD0}';

pub(super) fn normalise(text: &str) -> Parsed<String> {
    let mut xml = Xml {
        text,
        entities: FxHashMap::default(),
        out: String::with_capacity(text.len()),
        depth: 0,
        has_doctype: false,
        after_tag: false,
        literal_depth: None,
    };
    let mut at = 0;
    while at < text.len() {
        let length = xml.step(at).map_err(|message| SyntaxError::new(message, at..at + 1))?;
        at += length;
    }
    if xml.depth > 0 {
        return Err(SyntaxError::new("the file ends before its elements are closed", at..at));
    }
    Ok(xml.out)
}

/// The local name of the first element.
pub(super) fn root_name(normalised: &str) -> &str {
    let name = normalised.trim_start().split([' ', '\t', '\n', '/', '>']).next().unwrap_or_default();
    name.rsplit([':', '<']).next().unwrap_or_default()
}

/// Puts back the comments and processing instructions of an XML literal.
pub(super) fn restore_comments(literal: &str) -> String {
    let reveal = |part: &str| String::from_utf8(HEXLOWER.decode(part.trim_end().as_bytes()).ok()?).ok();
    let parts = literal.split(DISGUISE).enumerate();
    parts.map(|(index, part)| reveal(part).filter(|_| index % 2 == 1).unwrap_or_else(|| part.to_owned())).collect()
}

struct Xml<'t> {
    text: &'t str,
    /// `None` for an external entity.
    entities: FxHashMap<&'t str, Option<Rc<str>>>,
    out: String,
    depth: usize,
    has_doctype: bool,
    /// Only blanks have been written since the last tag.
    after_tag: bool,
    /// That of the open element with `rdf:parseType="Literal"`.
    literal_depth: Option<usize>,
}

impl<'t> Xml<'t> {
    /// Takes one piece of markup or text, and gives its length.
    fn step(&mut self, at: usize) -> Result<usize, String> {
        let rest = &self.text[at..];
        if !rest.starts_with('<') {
            let text = &rest[..rest.find('<').unwrap_or(rest.len())];
            self.expand(text, false, false)?;
            self.after_tag &= text.trim_start().is_empty();
            return Ok(text.len());
        }
        if let Some(inside) = rest.strip_prefix("<![CDATA[") {
            let length = through(inside, "]]>")?;
            self.out.push_str(&inside[..length - 3].replace('&', "&amp;").replace('<', "&lt;"));
            self.after_tag = false;
            return Ok("<![CDATA[".len() + length);
        }
        let length = match rest.as_bytes().get(1) {
            Some(b'?') => through(rest, "?>")?,
            Some(b'!') if rest.starts_with("<!--") => 4 + through(&rest[4..], "-->")?,
            Some(b'!') if rest.starts_with("<!DOCTYPE") => self.doctype(rest)?,
            _ => return self.tag(rest),
        };
        if self.literal_depth.is_some() {
            self.out.push(DISGUISE);
            HEXLOWER.encode_append(&rest.as_bytes()[..length], &mut self.out);
            self.out.extend(rest[..length].matches('\n'));
            self.out.push(DISGUISE);
            return Ok(length);
        }
        // Inside a literal, the line ends of a comment would become part of the value.
        let next = rest[length..].trim_start();
        if self.depth == 0 || (next.starts_with('<') && self.after_tag) {
            self.out.extend(rest[..length].matches('\n'));
        }
        Ok(length)
    }

    fn tag(&mut self, rest: &str) -> Result<usize, String> {
        let tag = &rest[..outside_quotes(rest, b'>')? + 1];
        if tag.starts_with("</") {
            self.literal_depth.take_if(|depth| *depth == self.depth);
            self.depth = self.depth.checked_sub(1).ok_or("this closing tag has no opening one")?;
        } else if !tag.ends_with("/>") {
            self.depth += 1;
            let value = tag.split_once("parseType").and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
            self.literal_depth = self.literal_depth.or((value == Some("Literal")).then_some(self.depth));
        }
        if self.depth > MAX_ELEMENT_DEPTH {
            return Err(TOO_DEEP.to_owned());
        }
        let mut rest = tag;
        while let Some(open) = memchr::memchr2(b'"', b'\'', rest.as_bytes()) {
            let quote = &rest[open..=open];
            let (value, after) = rest[open + 1..].split_once(quote).ok_or("this tag is not closed")?;
            self.out.push_str(&rest[..=open]);
            self.expand(value, true, false)?;
            self.out.push_str(quote);
            self.out.extend(value.matches('\n'));
            rest = after;
        }
        self.out.push_str(rest);
        self.after_tag = true;
        Ok(tag.len())
    }

    fn doctype(&mut self, rest: &'t str) -> Result<usize, String> {
        if std::mem::replace(&mut self.has_doctype, true) {
            return Err("a second DOCTYPE".to_owned());
        }
        let end = outside_quotes(rest, b'[').ok().into_iter().chain(outside_quotes(rest, b'>').ok()).min();
        let mut at = end.ok_or("the DOCTYPE is not closed")?;
        while !rest[at..].starts_with('>') {
            let here = &rest[at..];
            at += if here.starts_with("<!--") {
                through(here, "-->")?
            } else if here.starts_with('<') {
                let declaration = &here[..outside_quotes(here, b'>')?];
                self.declaration(declaration)?;
                declaration.len() + 1
            } else {
                here.chars().next().ok_or("the DOCTYPE is not closed")?.len_utf8()
            };
        }
        self.measure(&rest[at..])?;
        Ok(at + 1)
    }

    fn declaration(&mut self, declaration: &'t str) -> Result<(), String> {
        if declaration.starts_with("<!ATTLIST") && declaration.contains(['"', '\'']) {
            return Err("default values of attributes in a DTD are not supported".to_owned());
        }
        if let Some(entity) = declaration.strip_prefix("<!ENTITY") {
            let (name, value) = entity.trim().split_once(char::is_whitespace).ok_or("an entity has no value")?;
            let value = value.trim_start();
            let quoted = ['"', '\''].into_iter().find_map(|quote| value.strip_prefix(quote)?.strip_suffix(quote));
            if !PREDEFINED.contains(&name) {
                self.entities.entry(name).or_insert_with(|| quoted.map(|text| replacement_text(text).into()));
            }
        }
        Ok(())
    }

    /// Refuses entities that are cyclic, too deep or too large, before any is expanded.
    fn measure(&self, body: &str) -> Result<(), String> {
        let size = self.size(body, &mut FxHashMap::default(), 0)?.0;
        if size > ALWAYS_ALLOWED.max(self.text.len().saturating_mul(MAX_RATIO)) {
            return Err(format!("XML entities expand past {MAX_RATIO} times the file's size and 10 MB"));
        }
        Ok(())
    }

    /// The size of an expansion, in which even an empty entity counts for its reference, and how deep it nests.
    fn size<'a>(&'a self, text: &'a str, known: &mut Sizes<'a>, depth: usize) -> Result<(usize, usize), String> {
        let (mut size, mut height) = (text.len(), 0);
        for name in text.split('&').skip(1).filter_map(|rest| Some(rest.split_once(';')?.0)) {
            let Some(Some(value)) = self.entities.get(name) else { continue };
            let inner = match known.get(name) {
                Some(&measured) => measured.ok_or_else(|| format!("the XML entity `{name}` refers to itself"))?,
                None if depth == MAX_NESTING => (0, MAX_NESTING),
                None => {
                    known.insert(name, None);
                    let measured = self.size(value, known, depth + 1)?;
                    known.insert(name, Some(measured));
                    measured
                }
            };
            (size, height) = (size.saturating_add(inner.0), height.max(inner.1 + 1));
            if height > MAX_NESTING {
                return Err(format!("{TOO_DEEP} in XML entities"));
            }
        }
        Ok((size, height))
    }

    fn expand(&mut self, mut text: &str, in_attribute: bool, in_entity: bool) -> Result<(), String> {
        if in_entity && text.contains('<') {
            return Err("markup inside an XML entity is not supported".to_owned());
        }
        loop {
            let (plain, rest) = text.split_at(memchr::memchr(b'&', text.as_bytes()).unwrap_or(text.len()));
            let mut plain = Cow::from(plain);
            if in_attribute && in_entity && plain.contains(['"', '\'']) {
                plain = plain.replace('"', "&quot;").replace('\'', "&apos;").into();
            }
            if in_attribute && plain.contains(['\t', '\n', '\r']) {
                plain = plain.replace(['\t', '\n', '\r'], " ").into();
            } else if in_entity && plain.contains(['\n', '\r']) {
                plain = plain.replace('\n', "&#10;").replace('\r', "&#13;").into();
            }
            self.out.push_str(&plain);
            let Some(reference) = rest.strip_prefix('&') else { return Ok(()) };
            let parts = reference.split_once(';').filter(|(name, _)| !name.contains(char::is_whitespace));
            let (name, after) = parts.ok_or("`&` must be written `&amp;` in XML")?;
            match self.entities.get(name) {
                Some(Some(value)) => self.expand(&Rc::clone(value), in_attribute, true)?,
                Some(None) => return Err(format!("the XML entity `{name}` is external, and those are never read")),
                None if name.starts_with('#') || PREDEFINED.contains(&name) => self.out.extend(["&", name, ";"]),
                None => return Err(format!("the XML entity `{name}` is not declared")),
            }
            text = after;
        }
    }
}

/// Character references in an entity are replaced where it is declared (XML 1.0, section 4.5).
/// One that would leave a bare `<` or `&` is plainly meant as text, and stays.
fn replacement_text(literal: &str) -> String {
    let mut parts = literal.split("&#");
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let replaced = part.split_once(';').and_then(|(digits, after)| {
            let code = digits.strip_prefix('x').map_or_else(|| digits.parse(), |hex| u32::from_str_radix(hex, 16));
            let letter = char::from_u32(code.ok()?)?;
            let is_name =
                |name: &str| !name.is_empty() && name.chars().all(|next| next.is_alphanumeric() || next == '#');
            let starts_reference = after.split_once(';').is_some_and(|(name, _)| is_name(name));
            (letter != '<' && (letter != '&' || starts_reference)).then(|| format!("{letter}{after}"))
        });
        text.push_str(&replaced.unwrap_or_else(|| format!("&#{part}")));
    }
    text
}

/// `None` while the entity is being measured.
type Sizes<'t> = FxHashMap<&'t str, Option<(usize, usize)>>;

fn through(text: &str, end: &str) -> Result<usize, String> {
    text.find(end).map(|at| at + end.len()).ok_or_else(|| format!("no `{end}` closes this"))
}

fn outside_quotes(text: &str, wanted: u8) -> Result<usize, String> {
    let find = || {
        let (bytes, mut at) = (text.as_bytes(), 0);
        loop {
            at += memchr::memchr3(wanted, b'"', b'\'', &bytes[at..])?;
            if bytes[at] == wanted {
                return Some(at);
            }
            at += 2 + memchr::memchr(bytes[at], &bytes[at + 1..])?;
        }
    };
    find().ok_or_else(|| "this tag is not closed".to_owned())
}
