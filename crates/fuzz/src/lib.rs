//! Seeded mutation of texts, for the tests of owlingo's parsers.
//!
//! `OWLINGO_FUZZ_SECONDS` makes each such test go on for that long.

use std::time::Instant;

use fastrand::Rng;

/// A generator for each round, seeded with its number.
pub fn rounds(at_least: u64) -> impl Iterator<Item = Rng> {
    let seconds = std::env::var("OWLINGO_FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let start = Instant::now();
    (0..).take_while(move |&round| round < at_least || start.elapsed().as_secs() < seconds).map(Rng::with_seed)
}

/// A few edits, of bytes or of whole words, which leave more of the mutants well-formed.
pub fn mutate(original: &[u8], random: &mut Rng) -> Vec<u8> {
    const ODD: [&str; 8] = ["é", "\u{a0}", "😀", "\0", "99999999999", "\\u", "<!--", "%*"];
    let mut bytes = original.to_vec();
    for _ in 0..random.usize(1..4) {
        let mut piece = |text: &[u8], words: bool| {
            let is_letter = |byte: &&u8| byte.is_ascii_alphanumeric();
            let at = random.usize(..=text.len());
            let start = at - if words { text[..at].iter().rev().take_while(is_letter).count() } else { 0 };
            let length = if words { text[start..].iter().take_while(is_letter).count() } else { random.usize(..12) };
            start..text.len().min(start + length)
        };
        let words = bytes.len().is_multiple_of(2);
        let (mut target, source) = (piece(&bytes, words), piece(original, words));
        let replacement = match random.u8(..10) {
            0 => Vec::new(),
            1 => vec![random.u8(..)],
            2 => ODD[random.usize(..ODD.len())].into(),
            3 => vec![*random.choice(b"()[]{}<>\"'\\&;:.,#@^-_ \n").unwrap()],
            _ => original[source].to_vec(),
        };
        if random.u8(..5) == 0 {
            target.end = target.start;
        }
        bytes.splice(target, replacement);
    }
    bytes
}
