//! The text of a file that does not say how it is encoded.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, MACINTOSH, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
use itertools::Itertools;

use crate::Request;
use crate::headings::normal;
use crate::sheet::quoted;
use owlingo_base::diagnostic::{Diagnostic, Place};
use owlingo_base::text;

/// The upper half of code page 850, in which Excel saves "CSV (MS-DOS)".
const DOS: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤\
                   ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";
/// So many bytes of the lines that are not ASCII decide.
const SAMPLE: usize = 1 << 16;

#[derive(Clone, Copy)]
enum Legacy {
    Web(&'static Encoding),
    Dos,
}

impl Legacy {
    fn named(label: &str) -> Option<Self> {
        let is_dos = ["cp850", "ibm850"].iter().any(|name| label.eq_ignore_ascii_case(name));
        if is_dos { Some(Self::Dos) } else { Encoding::for_label_no_replacement(label.as_bytes()).map(Self::Web) }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Web(encoding) => encoding.name(),
            Self::Dos => "cp850",
        }
    }

    fn decode(self, bytes: &[u8]) -> text::Decoded {
        let Self::Web(encoding) = self else {
            let upper = DOS.chars().collect_vec();
            let letter = |&byte: &u8| byte.checked_sub(128).map_or(char::from(byte), |index| upper[usize::from(index)]);
            return text::Decoded { text: bytes.iter().map(letter).collect(), lossy: false };
        };
        text::decode_as(encoding, bytes)
    }
}

/// The text, with a warning if its encoding is a guess.
pub(crate) fn decode(
    file: &str,
    bytes: Vec<u8>,
    request: &Request,
) -> Result<(String, Option<Diagnostic>), Diagnostic> {
    let on_line = |text: &str, at: usize| Place::on_line(file, text[..at].matches('\n').count() + 1);
    let (decoded, guess) = match &request.encoding {
        Some(label) if Encoding::for_bom(&bytes).is_none() => {
            let unknown = || Diagnostic::new(format!("unknown encoding {}", quoted(label))).at(Place::on_line(file, 0));
            (Legacy::named(label).ok_or_else(unknown)?.decode(&bytes), None)
        }
        _ if is_unicode(&bytes) => (text::decode(bytes), None),
        _ => {
            let encoding = guess(&bytes, request);
            (encoding.decode(&bytes), Some(encoding))
        }
    };
    let text = decoded.text;
    if let Some(at) = text.find('\0') {
        let fault = Diagnostic::new("this is no text in a usual encoding: it holds a NUL character");
        return Err(fault.at(on_line(&text, at)).note("save it as CSV in UTF-8, or as `.xlsx`"));
    }
    if let Some(at) = text.find(char::REPLACEMENT_CHARACTER).filter(|_| decoded.lossy) {
        let fault = Diagnostic::new("this row has a byte that is not valid in the file's encoding");
        return Err(fault.at(on_line(&text, at)).note("save the file as UTF-8, or add `encoding \"windows-1252\"`"));
    }
    let warning = guess.zip(text.find(|letter: char| !letter.is_ascii())).map(|(encoding, at)| {
        let ends = |letter: char| letter.is_ascii_control() || ",;\"|".contains(letter);
        let cell = text[..at].rsplit(ends).next().unwrap_or_default().to_owned()
            + text[at..].split(ends).next().unwrap_or_default();
        let message =
            format!("this file is not Unicode, and is read as {}, which gives {}", encoding.name(), quoted(&cell));
        let remedy =
            format!("save it as UTF-8, or name its encoding behind the file: `encoding \"{}\"`", encoding.name());
        Diagnostic::new(message).at(on_line(&text, at)).note(remedy)
    });
    Ok((text, warning))
}

/// A few bad bytes among good ones are damage, and no other encoding.
fn is_unicode(bytes: &[u8]) -> bool {
    if Encoding::for_bom(bytes).is_some() || str::from_utf8(bytes).is_ok() || memchr::memchr(0, bytes).is_some() {
        return true;
    }
    let good: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|it| !it.is_ascii()).count()).sum();
    good >= bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
}

fn guess(bytes: &[u8], request: &Request) -> Legacy {
    let lines = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.is_ascii());
    let sample = lines.flatten().copied().take(SAMPLE).collect_vec();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, sample.len() < SAMPLE);
    let detected = detector.guess(None, Utf8Detection::Deny);
    let others = [
        Legacy::Web(WINDOWS_1252),
        Legacy::Web(MACINTOSH),
        Legacy::Dos,
        Legacy::Web(WINDOWS_1250),
        Legacy::Web(WINDOWS_1251),
    ];
    // The detector knows neither of the two that Excel offers beside that of Windows.
    let rank = |encoding: &Legacy| {
        let text = encoding.decode(&sample).text;
        let lower = normal(&text);
        let headings = request.columns.iter().map(|wanted| normal(&wanted.heading));
        (headings.filter(|heading| !heading.is_ascii() && !lower.contains(heading)).count(), oddities(&text))
    };
    [Legacy::Web(detected)].into_iter().chain(others).min_by_key(rank).unwrap_or(Legacy::Web(detected))
}

/// How many characters stand where no language would put them.
fn oddities(text: &str) -> usize {
    let is_odd = |&(before, letter, after): &(char, char, char)| {
        let (follows_word, starts_word) = (before.is_ascii_lowercase(), after.is_ascii_lowercase());
        let is_latin = letter < '\u{250}';
        match letter {
            _ if letter.is_ascii() || "’´–—…·\u{a0}\u{ad}".contains(letter) => false,
            _ if letter.is_control() || letter == char::REPLACEMENT_CHARACTER => true,
            _ if letter.is_alphabetic() && is_latin => follows_word && letter.is_uppercase(),
            _ if letter.is_alphabetic() => follows_word && (starts_word || letter < '\u{2e80}'),
            '„' | '‚' | '‡' => follows_word,
            _ => before.is_ascii_alphabetic() && starts_word,
        }
    };
    text.chars().chain([' ']).tuple_windows().filter(is_odd).count()
}
