//! Prices as text, by the rules of `ts/input/cells/numbers.ts` as far as tick files need them.

const LONGEST: usize = 80;
const MISSING: [&str; 10] = ["", "-", ".", "na", "n/a", "#n/a", "nan", "null", "none", "\\n"];

/// A cell without the spaces and quotes around it.
pub fn bare(cell: &[u8]) -> &[u8] {
    match cell.trim_ascii() {
        [b'"', inner @ .., b'"'] => inner.trim_ascii(),
        cell => cell,
    }
}

/// Whether a whole part has its thousands marks where they belong.
fn is_grouped(whole: &[u8], is_mark: impl Fn(&u8) -> bool) -> bool {
    let mut groups = whole.split(is_mark);
    matches!(groups.next(), Some([b'1'..=b'9', rest @ ..]) if rest.len() < 3)
        && groups.all(|group| group.len() == 3)
}

/// The nearest double; NaN for a cell that is marked as missing; nothing for one that is no number.
#[inline(never)]
pub fn parse_number(cell: &[u8], decimal: u8) -> Option<f64> {
    let cell = bare(cell);
    if !cell.iter().any(u8::is_ascii_digit) {
        return MISSING.iter().any(|mark| cell.eq_ignore_ascii_case(mark.as_bytes())).then_some(f64::NAN);
    }
    let cell = cell.strip_prefix(b"$").unwrap_or(cell);
    let is_mark = |&byte: &u8| byte != decimal && b".,' ".contains(&byte);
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
