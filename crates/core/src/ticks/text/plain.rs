//! One line, read field by field.

use super::number::{bare, parse_number};
use super::stamp::{NOWHERE, Places, Stamp, parse_stamp};
use super::{LONGEST_LINE, Layout};
use crate::ticks::{Cause, Counts, scaled};
use std::ops::Range;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
const LONGEST_STAMP: usize = 80;

/// What is wrong with a line, and the text at fault.
type LineError<'a> = (Cause, &'a [u8]);

/// The values of a line, and where in it they stand.
pub struct Line {
    pub time: f64,
    pub prices: [f64; 2],
    /// Whether it is of a symbol that was not chosen.
    pub unwanted: bool,
    pub places: Option<Places>,
    /// The date and the time of day; the bid and the ask; the symbol.
    pub stamp: [Range<usize>; 2],
    pub sides: [Range<usize>; 2],
    pub symbol: Option<Range<usize>>,
}

/// A date without the 00:00:00 that spreadsheets and pandas add to it.
fn without_midnight(date: &[u8]) -> &[u8] {
    let end = date.iter().rposition(|byte| !b"0:.Z".contains(byte)).unwrap_or(0);
    if date[end..].contains(&b':') && b" T".contains(&date[end]) { &date[..end] } else { date }
}

/// A date and a time of day that stand in separate cells.
fn parse_joined(layout: &Layout, date: &[u8], clock: &[u8]) -> Option<Stamp> {
    let mut joined = [b' '; LONGEST_STAMP];
    let text = joined.get_mut(..date.len() + 1 + clock.len()).filter(|_| !clock.is_empty())?;
    text[..date.len()].copy_from_slice(date);
    text[date.len() + 1..].copy_from_slice(clock);
    parse_stamp(text, layout.stamp, &layout.lexicon)
}

fn read_fields<'a>(
    layout: &Layout,
    line: &'a [u8],
    fields: &[&'a [u8]],
    counts: &mut Counts,
) -> Result<Option<Line>, LineError<'a>> {
    let [least, most] = layout.fields;
    let cell = |column: usize| match fields.get(column) {
        Some(field) if (least..=most).contains(&fields.len()) => Ok(bare(field)),
        _ => Err((Cause::Fields, line.trim_ascii_end())),
    };
    let range = |cell: &[u8]| {
        let start = cell.as_ptr().addr() - line.as_ptr().addr();
        start..start + cell.len()
    };
    let (date, clock) = (cell(layout.time[0])?, cell(layout.time[1])?);
    // Files that were joined end to end repeat their header.
    if !date.is_empty() && !line.iter().any(u8::is_ascii_digit) {
        counts.headers += 1;
        return Ok(None);
    }
    let (mut symbol, mut unwanted) = (None, false);
    if let Some(wanted) = &layout.symbol {
        let found = cell(wanted.column)?;
        (symbol, unwanted) =
            (Some(range(found)), wanted.name.as_ref().is_some_and(|name| found != name.as_bytes()));
        if unwanted && !wanted.chosen {
            return Err((Cause::Symbol, found));
        }
    }
    let mut sets = [true; 2];
    if let Some(events) = layout.events.as_ref().filter(|_| !unwanted) {
        sets = events.sides_set_by(cell(events.column)?);
        if sets == [false; 2] {
            counts.other_events += 1;
            return Ok(None);
        }
    }
    let is_whole = layout.time[0] == layout.time[1];
    // kdb+ writes a time of day as a span of no days.
    let clock = if is_whole { clock } else { clock.strip_prefix(b"0D").unwrap_or(clock) };
    let day = if is_whole { date } else { without_midnight(date) };
    let Stamp { time, mut places } = if is_whole {
        parse_stamp(date, layout.stamp, &layout.lexicon).ok_or((Cause::Time, date))?
    } else {
        parse_joined(layout, day, clock).ok_or((Cause::Time, line.trim_ascii_end()))?
    };
    for place in places.iter_mut().flatten().filter(|place| **place != NOWHERE) {
        let at = usize::from(*place);
        let in_line =
            at.checked_sub(day.len() + 1).map_or(range(date).start + at, |at| range(clock).start + at);
        *place = in_line.min(NOWHERE.into()) as u8;
    }
    let (bid, ask) = (cell(layout.sides[0])?, cell(layout.sides[1])?);
    let price = |text| {
        parse_number(text, layout.decimal, &layout.lexicon)
            .map(|price| scaled(price, layout.scale))
            .ok_or((Cause::Price, text))
    };
    let (stamp, sides) = ([range(date), range(clock)], [range(bid), range(ask)]);
    let prices = [if sets[0] { price(bid)? } else { f64::NAN }, if sets[1] { price(ask)? } else { f64::NAN }];
    Ok(Some(Line { time, prices, unwanted, places, stamp, sides, symbol }))
}

/// Reads a line, with its line end; nothing for a line that holds no record. `fields` is scratch space.
#[inline(never)]
pub fn read_line<'a>(
    layout: &Layout,
    line: &'a [u8],
    fields: &mut Vec<&'a [u8]>,
    counts: &mut Counts,
) -> Result<Option<Line>, LineError<'a>> {
    if line.len() > LONGEST_LINE {
        return Err((Cause::LongLine, b""));
    }
    let text = line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line);
    let text = text.strip_suffix(b"\n").unwrap_or(text);
    if text.starts_with(b"#")
        || text.iter().all(|&byte| byte.is_ascii_whitespace() || byte == layout.separator)
    {
        return Ok(None);
    }
    let mut quoted = false;
    fields.clear();
    fields.extend(text.split(|&byte| {
        quoted ^= byte == b'"';
        byte == layout.separator && !quoted
    }));
    let parsed = read_fields(layout, line, fields, counts)
        .map_err(|error| if line.contains(&0) { (Cause::Binary, &[][..]) } else { error })?;
    counts.other_symbols += u64::from(parsed.as_ref().is_some_and(|parsed| parsed.unwanted));
    Ok(parsed)
}
