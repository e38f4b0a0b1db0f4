//! From the bytes of an ontology file to its text: gzip, and the encoding that XML declares.

use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_8};
use flate2::read::MultiGzDecoder;

use owlingo_base::text::{self, Decoded};

/// A gzipped file may always expand to this many bytes, and beyond that by [`MAX_RATIO`].
const ALWAYS_ALLOWED: u64 = 50_000_000;
const MAX_RATIO: u64 = 200;

pub(super) fn decode(mut bytes: Vec<u8>) -> Result<Decoded, String> {
    if bytes.starts_with(&[0x1f, 0x8b]) {
        bytes = gunzip(&bytes)?;
    }
    let mut decoded = match declared_encoding(&bytes) {
        None => text::decode(bytes),
        Some(label) => match Encoding::for_label_no_replacement(label).map(Encoding::output_encoding) {
            // A declaration of UTF-16 that can be read as ASCII is left over from before the file was converted.
            Some(encoding) if encoding == UTF_8 => text::decode(bytes),
            Some(encoding) => text::decode_as(encoding, &bytes),
            None => return Err(format!("unknown encoding `{}`", String::from_utf8_lossy(label))),
        },
    };
    if decoded.text.contains('\0') && decoded.lossy {
        return Err("this is not a text file, nor a gzipped one".to_owned());
    }
    // Line ends of any system give the same literals and line numbers.
    if decoded.text.contains('\r') {
        decoded.text = decoded.text.replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(decoded)
}

fn gunzip(packed: &[u8]) -> Result<Vec<u8>, String> {
    let damaged = |error: io::Error| format!("the gzipped file is damaged: {error}");
    let limit = ALWAYS_ALLOWED.max(MAX_RATIO * packed.len() as u64);
    // Measured before any of it is kept.
    let size = io::copy(&mut MultiGzDecoder::new(packed).take(limit + 1), &mut io::sink()).map_err(damaged)?;
    if size > limit {
        return Err(format!("the gzipped file expands past {MAX_RATIO} times its size and 50 MB; unpack it first"));
    }
    let mut bytes = Vec::with_capacity(size as usize);
    MultiGzDecoder::new(packed).read_to_end(&mut bytes).map_err(damaged)?;
    Ok(bytes)
}

/// A byte order mark, which comes before the declaration, overrules it.
fn declared_encoding(bytes: &[u8]) -> Option<&[u8]> {
    let rest = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = &rest[..memchr::memchr(b'>', rest)?];
    let value = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    value.split(|byte| b"\"'".contains(byte)).nth(1)
}
