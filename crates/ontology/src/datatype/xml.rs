//! `rdf:XMLLiteral`: two fragments are one value if their Exclusive XML Canonicalization is the same.

use std::collections::BTreeMap;
use std::error::Error;
use std::str::from_utf8;

use quick_xml::NsReader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::{QName, ResolveResult};
use rustc_hash::FxHashSet;

use super::map::Datatype;

const MAX_DEPTH: usize = 1000;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// An element that is not closed yet.
struct Open {
    name: String,
    /// The namespaces that its canonical tag declares, by prefix.
    declared: BTreeMap<String, String>,
}

pub(super) fn canonicalize(fragment: &str) -> Outcome<String> {
    let fragment = fragment.replace("\r\n", "\n").replace('\r', "\n");
    // The reader would drop a leading U+FEFF as a byte order mark, but here it is text.
    let body = fragment.trim_start_matches('\u{FEFF}');
    let mut out = fragment[..fragment.len() - body.len()].to_owned();
    let mut reader = NsReader::from_str(body);
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().check_comments = true;
    let mut open: Vec<Open> = Vec::new();
    loop {
        match reader.read_event()? {
            Event::Start(tag) | Event::Empty(tag) if open.len() < MAX_DEPTH => {
                open.push(write_start(&reader, &tag, &open, &mut out)?);
            }
            Event::Start(_) | Event::Empty(_) => return Err(format!("elements nest deeper than {MAX_DEPTH}").into()),
            Event::End(_) => out += &format!("</{}>", open.pop().ok_or("an end tag closes nothing")?.name),
            Event::Text(text) => out += &escape_text(&text.unescape()?),
            Event::CData(text) => out += &escape_text(from_utf8(&text)?),
            Event::Comment(text) => out += &format!("<!--{}-->", from_utf8(&text)?),
            Event::PI(instruction) => {
                let (target, content) = (from_utf8(instruction.target())?, from_utf8(instruction.content())?);
                let content = content.trim_ascii_start();
                out += &format!("<?{target}{}{content}?>", if content.is_empty() { "" } else { " " });
            }
            Event::Decl(_) | Event::DocType(_) => return Err("a fragment of XML has no prolog".into()),
            Event::Eof => break,
        }
    }
    match open.last() {
        Some(element) => Err(format!("<{}> is not closed", element.name).into()),
        None => Ok(out),
    }
}

/// Declares just the namespaces that the tag uses and its ancestors do not provide, then sorts the attributes.
fn write_start(reader: &NsReader<&[u8]>, tag: &BytesStart, ancestors: &[Open], out: &mut String) -> Outcome<Open> {
    let mut declared = BTreeMap::new();
    let mut resolve = |name: QName, is_attribute: bool| -> Outcome<(String, String)> {
        let text = from_utf8(name.into_inner())?;
        if !text.splitn(2, ':').all(|part| Datatype::NcName.admits_text(part)) {
            return Err(format!("{} is not a name", super::excerpt(text)).into());
        }
        let (prefix, local) = text.split_once(':').unwrap_or(("", text));
        let namespace = match reader.resolve(name, is_attribute).0 {
            ResolveResult::Bound(namespace) => unescape(from_utf8(namespace.into_inner())?)?.into_owned(),
            ResolveResult::Unbound => String::new(),
            ResolveResult::Unknown(_) => return Err(format!("the prefix {prefix} is not declared").into()),
        };
        let inherited = ancestors.iter().rev().find_map(|open| open.declared.get(prefix));
        if prefix != "xml" && !(is_attribute && prefix.is_empty()) && inherited.map_or("", String::as_str) != namespace
        {
            declared.insert(prefix.to_owned(), namespace.clone());
        }
        Ok((namespace, local.to_owned()))
    };
    resolve(tag.name(), false)?;
    let mut attributes = BTreeMap::new();
    // The reader's own search for repeated names is quadratic.
    let mut seen = FxHashSet::default();
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute?;
        let name = from_utf8(attribute.key.into_inner())?;
        let mut repeated = !seen.insert(name);
        if attribute.key.as_namespace_binding().is_none() {
            let value = escape_attribute(&unescape(&from_utf8(&attribute.value)?.replace(['\t', '\n'], " "))?);
            repeated |= attributes.insert(resolve(attribute.key, true)?, format!(" {name}=\"{value}\"")).is_some();
        }
        if repeated {
            return Err(format!("the attribute {name} is repeated").into());
        }
    }
    let name = from_utf8(tag.name().into_inner())?.to_owned();
    *out += &format!("<{name}");
    for (prefix, namespace) in &declared {
        let colon = if prefix.is_empty() { "" } else { ":" };
        *out += &format!(" xmlns{colon}{prefix}=\"{}\"", escape_attribute(namespace));
    }
    out.extend(attributes.into_values());
    out.push('>');
    Ok(Open { name, declared })
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('\r', "&#xD;")
}

fn escape_text(text: &str) -> String {
    escape(text).replace('>', "&gt;")
}

fn escape_attribute(text: &str) -> String {
    escape(text).replace('"', "&quot;").replace('\t', "&#x9;").replace('\n', "&#xA;")
}
