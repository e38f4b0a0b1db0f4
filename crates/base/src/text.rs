//! From bytes to text, for programs and ontologies alike.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

/// How many bytes are examined to recognise UTF-16 without a mark.
const SAMPLE: usize = 1024;

pub struct Decoded {
    pub text: String,
    /// Some bytes were not valid, and became U+FFFD.
    pub lossy: bool,
}

/// Decodes UTF-8 or UTF-16, with or without a byte order mark. The mark is dropped.
pub fn decode(bytes: Vec<u8>) -> Decoded {
    let mut decoded = match utf16(&bytes) {
        Some(encoding) => decode_as(encoding, &bytes),
        None => match String::from_utf8(bytes) {
            Ok(text) => Decoded { text, lossy: false },
            Err(error) => Decoded { text: String::from_utf8_lossy(error.as_bytes()).into_owned(), lossy: true },
        },
    };
    let marks = decoded.text.len() - decoded.text.trim_start_matches('\u{feff}').len();
    decoded.text.drain(..marks);
    decoded
}

pub fn decode_as(encoding: &'static Encoding, bytes: &[u8]) -> Decoded {
    let (text, lossy) = encoding.decode_without_bom_handling(bytes);
    Decoded { text: text.into_owned(), lossy }
}

/// Text has no zero bytes, except that every ASCII character of UTF-16 has one, always on the same side.
fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return [UTF_16LE, UTF_16BE].contains(&encoding).then_some(encoding);
    }
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let zeros = |side: usize| sample.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    (even.max(odd) * 16 > sample.len()).then_some(if even > odd { UTF_16BE } else { UTF_16LE })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "p(\"é€😀\"). % 注釈\r\n";
        for mark in ["", "\u{feff}"] {
            let marked = format!("{mark}{text}");
            let little = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [marked.into_bytes(), little, big] {
                let decoded = decode(bytes);
                assert_eq!((decoded.text.as_str(), decoded.lossy), (text, false));
            }
        }
    }

    #[test]
    fn a_legacy_byte_is_replaced_and_flagged() {
        let decoded = decode(b"% caf\xe9\na.".to_vec());
        assert_eq!((decoded.text.as_str(), decoded.lossy), ("% caf\u{fffd}\na.", true));
    }
}
