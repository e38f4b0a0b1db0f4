//! The lines of an OBO file: `tag: value {qualifiers} ! comment`, in stanzas.

use crate::read::document::Input;
use owlingo_base::diagnostic::Diagnostic;

pub(super) struct Stanza<'t> {
    /// `Term`, `Typedef` or `Instance`; empty for the header.
    pub kind: &'t str,
    pub id: Option<String>,
    pub clauses: Vec<Clause<'t>>,
}

pub(super) struct Clause<'t> {
    pub line: usize,
    pub tag: &'t str,
    /// All that follows the tag, with its escapes.
    pub value: &'t str,
}

/// The header, and then the stanzas.
pub(super) fn stanzas(input: &Input) -> Result<Vec<Stanza<'_>>, Diagnostic> {
    let mut stanzas = Vec::new();
    let mut current = Stanza { kind: "", id: None, clauses: Vec::new() };
    for (line, text) in (1..).zip(input.text.lines().map(str::trim)) {
        if text.is_empty() || text.starts_with(['!', '#']) {
            continue;
        }
        if let Some((kind, _)) = text.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            if !["Term", "Typedef", "Instance"].contains(&kind) {
                return Err(input.fault_on_line(format!("bad OBO: [{kind}] is not a kind of stanza"), line));
            }
            stanzas.push(std::mem::replace(&mut current, Stanza { kind, id: None, clauses: Vec::new() }));
            continue;
        }
        let parts = text.split_once(':').filter(|(tag, _)| !tag.trim_end().contains(char::is_whitespace));
        let (tag, value) = parts.ok_or_else(|| input.fault_on_line("bad OBO: expected `tag: value`", line))?;
        let clause = Clause { line, tag: tag.trim_end(), value: value.trim_start() };
        if clause.tag == "id" && current.id.is_none() {
            current.id = clause.words().into_iter().next();
        }
        current.clauses.push(clause);
    }
    stanzas.push(current);
    Ok(stanzas)
}

impl<'t> Stanza<'t> {
    pub fn all(&self, tag: &str) -> impl Iterator<Item = &Clause<'t>> {
        self.clauses.iter().filter(move |clause| clause.tag == tag)
    }

    pub fn first(&self, tag: &str) -> Option<String> {
        self.all(tag).next()?.words().into_iter().next()
    }
}

impl Clause<'_> {
    /// The value proper, and its qualifiers.
    fn parts(&self) -> (&str, &str) {
        let content = split(self.value, '!')[0];
        let main = split(content, '{')[0];
        (main.trim(), content[main.len()..].trim().trim_start_matches('{').trim_end_matches('}'))
    }

    pub fn text(&self) -> String {
        // Quotes mean nothing in an unquoted string.
        let starts_comment = |&at: &usize| self.value[..at].ends_with(' ') && self.value[at..].starts_with("! ");
        let end = self.value.match_indices('!').map(|(at, _)| at).find(starts_comment).unwrap_or(self.value.len());
        let content = split(&self.value[..end], '!')[0].trim();
        // Chemical names have braces of their own.
        let is_qualifiers = |(_, inside): &(&str, &str)| inside.ends_with('}') && inside.contains('=');
        let last = split(content, '{').pop().unwrap_or_default();
        let parts = content[..content.len() - last.len()].strip_suffix('{').zip(Some(last));
        unescape(parts.filter(is_qualifiers).map_or(content, |(text, _)| text.trim_end()))
    }

    pub fn words(&self) -> Vec<String> {
        let words = split(self.parts().0, ' ').into_iter().flat_map(|word| split(word, '\t'));
        words.filter(|word| !word.is_empty()).map(unescape).collect()
    }

    pub fn operands<const COUNT: usize>(&self) -> Result<[String; COUNT], String> {
        self.words()
            .try_into()
            .map_err(|_| format!("`{}` takes {COUNT} value{}", self.tag, if COUNT == 1 { "" } else { "s" }))
    }

    pub fn qualifier(&self, name: &str) -> Option<String> {
        let mut pairs = split(self.parts().1, ',').into_iter().filter_map(|pair| pair.split_once('='));
        let same = |key: &str| key.trim().replace('_', "").eq_ignore_ascii_case(&name.replace('_', ""));
        pairs.find(|(key, _)| same(key)).map(|(_, value)| unescape(value.trim().trim_matches('"')))
    }
}

/// Splits where the separator is neither escaped nor quoted. There is always a first part.
fn split(text: &str, separator: char) -> Vec<&str> {
    let (mut escaped, mut quoted) = (false, false);
    // A quote that nothing closes is an ordinary letter, as in `5" pipe`.
    let mut quotes_left = text.matches('"').count();
    let separates = |letter| {
        quotes_left -= usize::from(letter == '"');
        let plain = !std::mem::take(&mut escaped);
        escaped = plain && letter == '\\';
        quoted ^= plain && letter == '"' && (quoted || quotes_left > 0);
        plain && !quoted && letter == separator
    };
    text.split(separates).collect()
}

pub(super) fn unescape(text: &str) -> String {
    let mut letters = text.chars();
    let next = || match letters.next()? {
        '\\' => Some(match letters.next()? {
            'n' => '\n',
            't' => '\t',
            'W' => ' ',
            other => other,
        }),
        letter => Some(letter),
    };
    std::iter::from_fn(next).collect()
}
