//! The words that stamps and prices may hold. `ts/input/cells` states them, for price files too.

use serde::Deserialize;
use std::borrow::Cow;

/// Each table is one text, as `jan=1|feb=2|…`, which costs a scan next to nothing to receive.
#[derive(Clone, Default, Deserialize, ts_rs::TS)]
pub struct Lexicon {
    /// What stands for a character or word beyond ASCII, as `Ä=a`.
    pub spellings: String,
    pub months: String,
    /// Weekdays, and the small words of a written date.
    pub fillers: String,
    /// Hours ahead of UTC.
    pub zones: String,
    /// Words for no value, and the characters of which a cell with no value may consist.
    pub missing: String,
    pub blanks: String,
    /// What may stand beside a number, with the exponent that it adds, as `€=|K=e3`.
    pub units: String,
}

pub fn entries(table: &str) -> impl Iterator<Item = (&[u8], &[u8])> {
    table.as_bytes().split(|&byte| byte == b'|').filter_map(|entry| {
        let equals = entry.iter().position(|&byte| byte == b'=')?;
        Some((&entry[..equals], &entry[equals + 1..]))
    })
}

/// The meaning of a folded word, whatever its case.
pub fn lookup<'a>(table: &'a str, word: &[u8]) -> Option<&'a [u8]> {
    let mut rest = table.as_bytes();
    loop {
        if rest.get(word.len()) == Some(&b'=') && rest[..word.len()].eq_ignore_ascii_case(word) {
            return rest[word.len() + 1..].split(|&byte| byte == b'|').next();
        }
        rest = &rest[rest.iter().position(|&byte| byte == b'|')? + 1..];
    }
}

impl Lexicon {
    /// The text in the spelling of the tables, with no accents and no spaces around it.
    #[inline(always)]
    pub fn fold<'a>(&self, text: &'a [u8]) -> Cow<'a, [u8]> {
        if text.iter().all(u8::is_ascii) { text.into() } else { self.respell(text).into() }
    }

    #[inline(never)]
    fn respell(&self, mut text: &[u8]) -> Vec<u8> {
        let mut folded = Vec::new();
        while let Some(byte) = text.get(..1) {
            let known = || entries(&self.spellings).find(|(written, _)| text.starts_with(written));
            // Only the first byte of a character beyond ASCII can start an entry.
            let (written, plain) = (byte[0] >= 0xc0).then(known).flatten().unwrap_or((byte, byte));
            folded.extend(plain);
            text = &text[written.len()..];
        }
        folded.trim_ascii().to_vec()
    }
}
