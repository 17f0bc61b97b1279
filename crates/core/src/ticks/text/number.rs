//! Prices as text. `test/input/both-readers.test.ts` holds this to the rules of `ts/input/cells/numbers.ts`.

use super::lexicon::{Lexicon, entries, lookup};

const LONGEST: usize = 80;

/// A cell without the spaces and quotes around it.
pub fn bare(cell: &[u8]) -> &[u8] {
    match cell.trim_ascii() {
        [b'"', inner @ .., b'"'] => inner.trim_ascii(),
        cell => cell,
    }
}

/// Whether a whole part has its thousands marks where they belong, as in 1,234,567 or the Indian 12,34,567.
fn is_grouped(whole: &[u8], is_mark: impl Fn(&u8) -> bool + Copy) -> bool {
    let fits = |width: usize| {
        let mut groups = whole.split(is_mark);
        matches!(groups.next(), Some([b'1'..=b'9', rest @ ..]) if rest.len() < width)
            && groups.next_back().is_some_and(|last| last.len() == 3 && last.iter().all(u8::is_ascii_digit))
            && groups.all(|group| group.len() == width)
    };
    fits(3) || (whole.contains(&b',') && fits(2))
}

fn parse_digits(cell: &[u8], decimal: u8) -> Option<f64> {
    let is_mark = |&byte: &u8| byte != decimal && matches!(byte, b'.' | b',' | b'\'' | b' ');
    let (whole, fraction) =
        cell.split_at(cell.iter().position(|&byte| byte == decimal).unwrap_or(cell.len()));
    if fraction.iter().any(is_mark) || (whole.iter().any(is_mark) && !is_grouped(whole, is_mark)) {
        return None;
    }
    let (mut plain, mut length) = ([0; LONGEST], 0);
    for &byte in cell.iter().filter(|byte| !is_mark(byte)) {
        *plain.get_mut(length)? = if byte == decimal { b'.' } else { byte };
        length += 1;
    }
    std::str::from_utf8(&plain[..length]).ok()?.parse().ok().filter(|value: &f64| value.is_finite())
}

/// A number with a currency, a percent sign or a multiple beside it, as `US$ 12` or `26.8K`.
#[inline(never)]
fn parse_with_unit(cell: &[u8], decimal: u8, lexicon: &Lexicon) -> Option<f64> {
    let (start, end) =
        (cell.iter().position(u8::is_ascii_digit)?, cell.iter().rposition(u8::is_ascii_digit)? + 1);
    let exponent = |text: &[u8]| {
        // A spreadsheet may guard a cell as '12 or ="12".
        let unit = std::str::from_utf8(text).ok()?.trim_matches([' ', '\u{a0}', '\u{202f}', '\'', '=', '"']);
        let sign = unit.trim_start_matches(|letter: char| letter.is_ascii_uppercase());
        let unit = if sign.chars().count() == 1 && unit.len() <= sign.len() + 3 { sign } else { unit };
        entries(&lexicon.units).find(|(key, _)| *key == unit.as_bytes()).map(|(_, exponent)| exponent)
    };
    exponent(&cell[..start]).filter(|exponent| exponent.is_empty())?;
    parse_digits(&[&lexicon.fold(&cell[start..end]), exponent(&cell[end..])?].concat(), decimal)
}

/// The nearest double; NaN for a cell that is marked as missing; nothing for one that is no number.
#[inline(never)]
pub fn parse_number(cell: &[u8], decimal: u8, lexicon: &Lexicon) -> Option<f64> {
    let cell = bare(cell);
    if cell.starts_with(b"#") || !cell.iter().any(u8::is_ascii_digit) {
        let word = lexicon.fold(cell);
        let is_blank = || word.iter().all(|byte| lexicon.blanks.as_bytes().contains(byte));
        let is_missing =
            matches!(*word, [] | [b'#', ..]) || lookup(&lexicon.missing, &word).is_some() || is_blank();
        // What is left may be fullwidth digits.
        return if is_missing { Some(f64::NAN) } else { parse_digits(&word, decimal) };
    }
    parse_digits(cell.strip_prefix(b"$").unwrap_or(cell), decimal)
        .or_else(|| parse_with_unit(cell, decimal, lexicon))
}
