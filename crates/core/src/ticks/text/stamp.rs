//! Time stamps as text, by the rules of `ts/input/cells/dates.ts` as far as tick files need them.

use crate::ticks::zone::day_number;
use crate::ticks::{DAY, SECOND, TIMES};
use serde::Deserialize;

const MONTHS: &str = "january february march april may june july august september october november december";
/// Hours ahead of UTC.
#[rustfmt::skip]
const ZONES: [(&str, i64); 16] = [
    ("z", 0), ("utc", 0), ("gmt", 0), ("bst", 1), ("cet", 1), ("cest", 2), ("eet", 2), ("eest", 3),
    ("msk", 3), ("jst", 9), ("est", -5), ("edt", -4), ("mst", -7), ("mdt", -6), ("pst", -8), ("pdt", -7),
];
/// The last year that two digits can mean.
const LAST_SHORT_YEAR: i64 = 2068;
/// An epoch with fewer digits is more likely a damaged stamp than a time before March 1973.
const SHORTEST_EPOCH: usize = 9;

#[derive(Clone, Copy, PartialEq, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
}

#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum StampFormat {
    /// A count from 1970, with this many of its digits after the seconds. Unless given, its length decides.
    Epoch(Option<usize>),
    /// A date and a time: the order of a date that does not start with four digits; whether stamps name their
    /// zone; and the digits of a time with no marks, whose leading zeros may be missing.
    Written(DateOrder, bool, usize),
}

/// In [`Places`], a digit that is not written, or that is not free to vary.
pub const NOWHERE: u8 = 0xff;
/// Where the digits of HHMMSS stand in a text, or the last six of an epoch's seconds; then nine of the fraction.
pub type Places = [u8; 16];
const FRACTION: usize = 6;

pub struct Stamp {
    /// An instant if the stamp is an epoch or names its zone, and otherwise a clock time.
    pub time: f64,
    /// None where the fraction is finer than nanoseconds.
    pub places: Option<Places>,
}

fn value(digits: &[u8]) -> i64 {
    digits.iter().fold(0, |value: i64, digit| value.saturating_mul(10).saturating_add(i64::from(digit & 15)))
}

/// A fraction of a second. It is rounded up, so that a tick just after a grid time stays after it.
fn microseconds(fraction: &[u8]) -> f64 {
    let (kept, finer) = fraction.split_at(fraction.len().min(6));
    (value(kept) * 10i64.pow(6 - kept.len() as u32) + i64::from(value(finer) > 0)) as f64
}

struct Cursor<'a> {
    text: &'a [u8],
    at: usize,
    places: Option<Places>,
}

impl<'a> Cursor<'a> {
    fn take(&mut self, most: usize, wanted: fn(&u8) -> bool) -> &'a [u8] {
        let rest = &self.text[self.at..];
        let length = rest.iter().take(most).take_while(|byte| wanted(byte)).count();
        self.at += length;
        &rest[..length]
    }

    fn digits(&mut self, most: usize) -> &'a [u8] {
        self.take(most, u8::is_ascii_digit)
    }

    fn number(&mut self, lengths: std::ops::RangeInclusive<usize>) -> Option<i64> {
        Some(self.digits(*lengths.end())).filter(|digits| lengths.contains(&digits.len())).map(value)
    }

    fn word(&mut self) -> &'a [u8] {
        self.take(usize::MAX, |&byte| byte == b' ');
        self.take(usize::MAX, u8::is_ascii_alphabetic)
    }

    /// Steps over one of `marks`, if a digit follows it.
    fn mark(&mut self, marks: &[u8]) -> bool {
        let found = matches!(self.text[self.at..], [mark, b'0'..=b'9', ..] if marks.contains(&mark));
        self.at += usize::from(found);
        found
    }

    fn ended(&self) -> bool {
        self.at == self.text.len()
    }

    /// Notes that the last `count` digits read belong in the places that end before `end`.
    fn place(&mut self, count: usize, end: usize) {
        self.places = self.places.filter(|_| end <= FRACTION + 9);
        if let Some(places) = &mut self.places {
            for (place, at) in places[..end].iter_mut().rev().zip((self.at - count..self.at).rev()) {
                *place = at.min(NOWHERE.into()) as u8;
            }
        }
    }

    /// Two digits, that go in the places before `end`.
    fn pair(&mut self, end: usize) -> Option<i64> {
        let value = self.number(2..=2)?;
        self.place(2, end);
        Some(value)
    }

    fn epoch(&mut self, unit: Option<usize>) -> Option<f64> {
        let whole = self.digits(usize::MAX);
        let by_length = (whole.len() >= SHORTEST_EPOCH).then(|| (whole.len() - SHORTEST_EPOCH) / 3 * 3);
        let unit = unit.or(by_length).filter(|&unit| unit <= 9 && !whole.is_empty())?;
        self.place(whole.len(), FRACTION + unit);
        let (seconds, below) = whole.split_at(whole.len().saturating_sub(unit));
        let extra = if self.mark(b".,") { self.digits(usize::MAX) } else { &[] };
        self.place(extra.len(), FRACTION + unit + extra.len());
        let mut fraction = [b'0'; 9];
        let written = below.iter().chain(extra);
        fraction[unit - below.len()..].iter_mut().zip(written).for_each(|(digit, &given)| *digit = given);
        Some(value(seconds) as f64 * SECOND + microseconds(&fraction))
    }

    fn date(&mut self, order: DateOrder) -> Option<i64> {
        let mut parts = [self.digits(8), &[], &[]];
        if let [year @ .., m, n, d, e] = parts[0]
            && year.len() == 4
        {
            return day_number(value(year), value(&[*m, *n]), value(&[*d, *e]));
        }
        self.at = 0;
        let mut named = None;
        for (place, part) in parts.iter_mut().enumerate() {
            self.take(2 * place.min(1), |byte| b"-/., ".contains(byte));
            *part = self.digits(4);
            if part.is_empty() {
                let word = self.word();
                let starts = |name: &str| {
                    name.as_bytes()
                        .get(..word.len().max(3))
                        .is_some_and(|start| start.eq_ignore_ascii_case(word))
                };
                named =
                    Some((place, MONTHS.split(' ').position(starts).filter(|_| named.is_none())? as i64 + 1));
            }
        }
        let order = match (named, order) {
            _ if parts[0].len() == 4 => DateOrder::Ymd,
            (Some((0, _)), _) => DateOrder::Mdy,
            (Some(_), DateOrder::Ymd) if parts[2].len() == 2 => DateOrder::Ymd,
            (Some(_), _) => DateOrder::Dmy,
            (None, order) => order,
        };
        let [year, month, day] = match order {
            DateOrder::Ymd => parts,
            DateOrder::Dmy => [parts[2], parts[1], parts[0]],
            DateOrder::Mdy => [parts[2], parts[0], parts[1]],
        };
        let year = match year.len() {
            2 => LAST_SHORT_YEAR - (LAST_SHORT_YEAR + 100 - value(year)) % 100,
            _ => value(year),
        };
        day_number(year, named.map_or(value(month), |(_, month)| month), value(day))
    }

    /// The hour, the minute, and the microseconds into it.
    fn time_of_day(&mut self, clock_digits: usize) -> Option<(i64, i64, f64)> {
        let run = self.digits(usize::MAX);
        let marked = matches!(self.text[self.at..], [b':' | b'.' | b'-', b'0'..=b'9', ..]);
        let mut padded = [b'0'; FRACTION + 9];
        let (hour, minute, second, may_go_on);
        if matches!(run.len(), 1 | 2) && marked {
            self.place(run.len(), 2);
            self.at += 1;
            (hour, minute, may_go_on) = (value(run), self.pair(4)?, self.mark(b":.-"));
            second = if may_go_on { self.pair(FRACTION)? } else { 0 };
        } else {
            let width = clock_digits.max(run.len());
            let whole = !run.is_empty() && (width == 4 || width >= FRACTION);
            padded.get_mut(width - run.len()..width).filter(|_| whole)?.copy_from_slice(run);
            self.place(run.len(), width);
            [hour, minute, second] = [0, 2, 4].map(|at| value(&padded[at..at + 2]));
            may_go_on = width == FRACTION;
        }
        let mut fraction = &padded[FRACTION..];
        if may_go_on && self.mark(b".,: ") {
            fraction = self.digits(usize::MAX);
            self.place(fraction.len(), FRACTION + fraction.len());
        }
        let within = second as f64 * SECOND + microseconds(fraction);
        (hour <= 24 && minute <= 59 && second <= 60).then_some((hour, minute, within))
    }

    /// Minutes ahead of UTC, if the stamp says. `word` has been read, and may be the zone's name.
    fn offset(&mut self, word: &[u8]) -> Option<Option<i64>> {
        let named = ZONES.iter().find(|(name, _)| word.eq_ignore_ascii_case(name.as_bytes()));
        let named = if word.is_empty() { None } else { Some(60 * named?.1) };
        self.take(1, |&byte| byte == b' ');
        let sign = if self.text.get(self.at) == Some(&b'-') { -1 } else { 1 };
        if !self.mark(b"+-") {
            return Some(named);
        }
        let hours = self.number(1..=2).filter(|&hours| hours <= 24)?;
        self.mark(b":");
        let minutes = self.number(0..=2)?;
        self.word();
        Some(Some(sign * (60 * hours + minutes)))
    }

    fn written(&mut self, order: DateOrder, zoned: bool, clock_digits: usize) -> Option<f64> {
        let midnight = self.date(order)? as f64 * DAY;
        self.take(3, |byte| b" Tt_-;:,\t|".contains(byte));
        let (mut hour, minute, within) =
            if self.ended() { (0, 0, 0.0) } else { self.time_of_day(clock_digits)? };
        let mut word = self.word();
        if let [half @ (b'a' | b'A' | b'p' | b'P'), b'm' | b'M'] = word {
            hour =
                (hour <= 12).then_some(hour % 12 + if half.eq_ignore_ascii_case(&b'p') { 12 } else { 0 })?;
            self.places.iter_mut().for_each(|places| places[..2].fill(NOWHERE));
            word = self.word();
        }
        let offset = self.offset(word).filter(|offset| offset.is_some() == zoned)?;
        Some(midnight + (60 * hour + minute - offset.unwrap_or(0)) as f64 * 60.0 * SECOND + within)
    }
}

/// Reads a stamp that has no spaces or quotes around it.
#[inline(never)]
pub fn parse_stamp(text: &[u8], format: StampFormat) -> Option<Stamp> {
    let mut cursor = Cursor { text, at: 0, places: Some([NOWHERE; 16]) };
    let time = match format {
        StampFormat::Epoch(unit) => cursor.epoch(unit),
        StampFormat::Written(order, zoned, clock_digits) => cursor.written(order, zoned, clock_digits),
    }?;
    (cursor.ended() && TIMES.contains(&time)).then_some(Stamp { time, places: cursor.places })
}
