//! Time stamps as text. `test/input/both-readers.test.ts` holds this to the rules of `ts/input/cells/dates.ts`.

use super::lexicon::{Lexicon, lookup};
use crate::ticks::zone::{DAY, SECOND, TIMES, day_number};
use serde::Deserialize;
use std::borrow::Cow;

/// The last year that two digits can mean.
const LAST_SHORT_YEAR: i64 = 2068;
/// An epoch with fewer digits is more likely a damaged stamp than a time before March 1973.
const SHORTEST_EPOCH: usize = 9;
/// A serial date with no more decimals than this cannot show milliseconds.
const COARSE_SERIAL: usize = 7;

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
    /// A time of day alone, on the day that starts then; and the rest as for `Written`.
    Clock(f64, bool, usize),
    /// Seconds after the start of that day.
    Seconds(f64),
    /// A spreadsheet's count of days, which has this value at the start of 1970.
    Serial(f64),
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
    lexicon: &'a Lexicon,
    places: Option<Places>,
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    fn take(&mut self, most: usize, wanted: impl Fn(&u8) -> bool) -> &'a [u8] {
        let rest = &self.text[self.at..];
        let length = rest.iter().take(most).take_while(|byte| wanted(byte)).count();
        self.at += length;
        &rest[..length]
    }

    fn digits(&mut self, most: usize) -> &'a [u8] {
        self.take(most, u8::is_ascii_digit)
    }

    /// The word after any of `marks`, folded; nothing if none follows them.
    #[inline(always)]
    fn word(&mut self, marks: &[u8]) -> Option<Cow<'a, [u8]>> {
        loop {
            self.take(usize::MAX, |byte| !byte.is_ascii_digit() && marks.contains(byte));
            let written = self.take(usize::MAX, |byte| byte.is_ascii_alphabetic() || !byte.is_ascii());
            let word = self.lexicon.fold(Some(written).filter(|written| !written.is_empty())?);
            if !word.is_empty() {
                return Some(word);
            }
        }
    }

    /// Steps over one of `marks`, if a digit follows it.
    #[inline(always)]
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
        let digits = Some(self.digits(2)).filter(|digits| digits.len() == 2)?;
        self.place(2, end);
        Some(value(digits))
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

    /// As `fromSerial` in `ts/input/cells/dates.ts` rounds it.
    fn serial(&mut self, origin: f64) -> Option<f64> {
        let days = Some(self.digits(6)).filter(|digits| !digits.is_empty())?;
        let fraction = if self.mark(b".,") { self.digits(usize::MAX) } else { &[] };
        let share = fraction.iter().rev().fold(0.0, |share, digit| (share + f64::from(digit & 15)) / 10.0);
        let step = if fraction.len() > COARSE_SERIAL { SECOND / 1000.0 } else { SECOND };
        self.places = None;
        Some((value(days) as f64 - origin) * DAY + (share * DAY / step).round() * step)
    }

    fn date(&mut self, order: DateOrder) -> Option<i64> {
        let start = self.at;
        if let digits @ [_, _, _, _, _, _, _, _] = self.digits(8) {
            return day_number(value(&digits[..4]), value(&digits[4..6]), value(&digits[6..]));
        }
        self.at = start;
        // A month in words, with how many numbers came before it. The last counts: "mar" is also a Tuesday.
        let (mut numbers, mut count, mut named) = ([&[][..]; 3], 0, None);
        while count < if named.is_some() { 2 } else { 3 } {
            let word = if self.mark(b"-/.") { None } else { self.word(b"-/., '_") };
            let Some(word) = word else {
                numbers[count] = Some(self.digits(4)).filter(|digits| !digits.is_empty())?;
                count += 1;
                continue;
            };
            if let Some(month) = lookup(&self.lexicon.months, &word) {
                named = Some((count, month));
            } else {
                lookup(&self.lexicon.fillers, &word)?;
            }
        }
        // As in "Mar 5 14:30:00 2019", that was the hour, and the year comes last.
        if let (Some((0, _)), [b':', .., b' ', _, _, _, _]) = (named, &self.text[self.at..])
            && numbers[1].len() <= 2
        {
            self.at -= numbers[1].len();
            (self.text, numbers[1]) = self.text.split_at(self.text.len() - 4);
            numbers[1].iter().all(u8::is_ascii_digit).then_some(())?;
        }
        let [a, b, c] = numbers;
        let [year, month, day] = match (named, order) {
            (Some((_, month)), _) if a.len() == 4 => [a, month, b],
            (Some((1, month)), DateOrder::Ymd) if b.len() == 2 => [a, month, b],
            (Some((_, month)), _) => [b, month, a],
            (None, DateOrder::Dmy) if a.len() < 4 => [c, b, a],
            (None, DateOrder::Mdy) if a.len() < 4 => [c, a, b],
            (None, _) => numbers,
        };
        let year = match year.len() {
            2 => LAST_SHORT_YEAR - (LAST_SHORT_YEAR + 100 - value(year)) % 100,
            _ => value(year),
        };
        day_number(year, value(month), value(day))
    }

    /// The hour, the minute, and the microseconds into it.
    fn time_of_day(&mut self, clock_digits: usize) -> Option<(i64, i64, f64)> {
        let run = self.digits(usize::MAX);
        let marked = matches!(self.text[self.at..], [b':' | b'.' | b'-' | b'h', b'0'..=b'9', ..]);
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
        let signed =
            |hours: &[u8]| hours.strip_prefix(b"-").map_or_else(|| value(hours), |behind| -value(behind));
        let named = if word.is_empty() { None } else { lookup(&self.lexicon.zones, word).map(signed) };
        // Another short name, as CST, or a place, as Asia/Tokyo, counts as no zone.
        if named.is_none() && !word.is_empty() {
            let place = self.take(usize::MAX, |&byte| byte.is_ascii_alphabetic() || b"/_".contains(&byte));
            (!place.is_empty() || matches!(word, [_, b't' | b'T'] | [_, _, _] | [_, _, _, _]))
                .then_some(())?;
        }
        self.take(1, |&byte| byte == b' ');
        let sign = if self.text.get(self.at) == Some(&b'-') { -1 } else { 1 };
        if !self.mark(b"+-") {
            return Some(named.map(|hours| 60 * hours));
        }
        let (hours, minutes) = match self.digits(4) {
            [hours @ .., _, _] if !hours.is_empty() => {
                (value(hours), value(&self.text[self.at - 2..self.at]))
            }
            hours => (value(hours), if self.mark(b":") { value(self.digits(2)) } else { 0 }),
        };
        self.word(b" ");
        (hours <= 24).then_some(Some(sign * (60 * hours + minutes)))
    }

    fn written(&mut self, order: DateOrder, zoned: bool, clock_digits: usize) -> Option<f64> {
        // A spreadsheet may guard a cell as '… or ="…", and a remark such as (CET) may end it.
        self.take(2, |byte| matches!(byte, b'\'' | b'=' | b'"'));
        if let [.., b')' | b']' | b'"'] = self.text {
            let end =
                self.text.iter().rposition(|byte| b"([\"".contains(byte)).filter(|&end| end > self.at)?;
            self.text = &self.text[..end];
        }
        let midnight = self.date(order)? as f64 * DAY;
        // kdb+ writes a D.
        self.mark(b"TD");
        self.clock(midnight, zoned, clock_digits)
    }

    /// What follows the date.
    fn clock(&mut self, midnight: f64, zoned: bool, clock_digits: usize) -> Option<f64> {
        let mut afternoon = None;
        while let Some(word) = self.word(b" _-;:,.\t|") {
            afternoon = is_afternoon(&word).or(afternoon);
            if afternoon.is_none() && !word.eq_ignore_ascii_case(b"t") {
                lookup(&self.lexicon.fillers, &word)?;
            }
        }
        let (mut hour, minute, within) =
            if self.ended() { (0, 0, 0.0) } else { self.time_of_day(clock_digits)? };
        let mut word = self.word(b" ").unwrap_or_default();
        if let [half @ (b'a' | b'A' | b'p' | b'P')] = *word {
            word = [&[half], &*self.word(b". ")?].concat().into();
        }
        if let Some(half) = is_afternoon(&word) {
            (afternoon, word) = (Some(half), self.word(b". ").unwrap_or_default());
        }
        if let Some(afternoon) = afternoon {
            hour = (hour <= 12).then_some(hour % 12 + 12 * i64::from(afternoon))?;
            self.places.iter_mut().for_each(|places| places[..2].fill(NOWHERE));
        }
        let offset = self.offset(&word).filter(|offset| offset.is_some() == zoned)?;
        Some(midnight + (60 * hour + minute - offset.unwrap_or(0)) as f64 * 60.0 * SECOND + within)
    }
}

/// Nothing for a word other than AM or PM.
fn is_afternoon(word: &[u8]) -> Option<bool> {
    [b"am", b"pm"].iter().position(|half| word.eq_ignore_ascii_case(*half)).map(|half| half == 1)
}

/// Reads a stamp that has no spaces or quotes around it.
#[inline(never)]
pub fn parse_stamp(text: &[u8], format: StampFormat, lexicon: &Lexicon) -> Option<Stamp> {
    let mut cursor = Cursor { text, at: 0, lexicon, places: Some([NOWHERE; 16]) };
    let time = match format {
        StampFormat::Epoch(unit) => cursor.epoch(unit),
        StampFormat::Written(order, zoned, clock_digits) => cursor.written(order, zoned, clock_digits),
        StampFormat::Clock(..) if text.is_empty() => None,
        StampFormat::Clock(midnight, zoned, clock_digits) => {
            // A span of kdb+, as 0D09:30:00.
            cursor.at = if text.starts_with(b"0D") { 2 } else { 0 };
            cursor.clock(midnight, zoned, clock_digits)
        }
        StampFormat::Seconds(midnight) => {
            cursor.epoch(Some(0)).filter(|time| *time <= DAY).map(|time| midnight + time)
        }
        StampFormat::Serial(origin) => cursor.serial(origin),
    }?;
    (cursor.ended() && TIMES.contains(&time)).then_some(Stamp { time, places: cursor.places })
}
