use super::Table;
use crate::file::with_file;
use crate::wire::Bytes;
use serde::Deserialize;
use volcast_core::error::{Error, Result};
use volcast_core::ticks::measure::{Row, measure};
use volcast_core::ticks::scan::{Batch, Carry, Clock, Piece, Record, Scanner};
use volcast_core::ticks::simulate::{Block, simulate};
use volcast_core::ticks::text::{Layout, parser::Parser};
use volcast_core::ticks::{Rules, Tick, bi5};

/// What a scan reads. All but `File` and `Records` are in the attachment.
#[derive(Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
enum ScanInput<'a> {
    /// Whole lines; or with a path, the lines of that file that start in a range of bytes.
    Text(Layout, #[serde(borrow)] Option<(&'a str, u64, u64)>),
    /// When the file starts, and the points in a unit of price.
    Bi5(f64, f64),
    /// All the times, then all the bids, then all the asks, as doubles.
    Columns,
    /// The head of a later scan, the state before it, and whether the input ends there.
    Records(Vec<Record>, Carry, bool),
}

fn doubles(bytes: &[u8]) -> impl Iterator<Item = f64> {
    bytes.as_chunks().0.iter().map(|&double| f64::from_le_bytes(double))
}

#[inline(never)]
fn scan(rules: &Rules, clock: &Clock, mut input: ScanInput, attachment: &[u8]) -> Result<Piece> {
    let (carry, last) = match &mut input {
        ScanInput::Records(_, carry, last) => (std::mem::take(carry), *last),
        _ => (Carry::default(), false),
    };
    let mut scanner = Scanner::new(rules, clock, carry);
    let outcome = match input {
        ScanInput::Text(layout, None) => Parser::new(&layout).scan(&mut scanner, attachment),
        ScanInput::Text(layout, Some((path, start, end))) => {
            with_file(path, |read| Parser::new(&layout).scan_range(&mut scanner, start..end, read))
                .ok_or_else(|| {
                    Error::Data(format!("Cannot read {path} any more. Check that it is still there."))
                })?
        }
        ScanInput::Bi5(start, scale) => bi5::scan(&mut scanner, attachment, start, scale),
        ScanInput::Columns => {
            let values: Vec<f64> = doubles(attachment).collect();
            let [times, bids, asks] =
                [0, 1, 2].map(|at| &values[at * (values.len() / 3)..][..values.len() / 3]);
            scanner.take_batch(Batch { times, bids, asks })
        }
        ScanInput::Records(records, ..) => {
            records.into_iter().try_for_each(|record| scanner.take_record(record))
        }
    };
    Ok(scanner.finish(outcome, last))
}

/// How many of the attached ticks a period has, the tick before it, and the time of the one after it.
type Period = (usize, Option<Tick>, Option<f64>);

#[inline(never)]
fn measure_all(rules: &Rules, periods: Vec<Period>, attachment: &[u8]) -> Vec<Option<Row>> {
    let mut values = doubles(attachment);
    let row = |(length, before, after): Period| {
        let mut points = Vec::with_capacity(length);
        points.extend((0..length).map_while(|_| Some([values.next()?, values.next()?])));
        measure(rules, points, before, after)
    };
    periods.into_iter().map(row).collect()
}

pub fn operations<'a>(table: &mut impl Table<'a>, attachment: &[u8]) {
    table.add("ticks.scan", |(rules, clock, input)| scan(&rules, &clock, input, attachment));
    table.add("ticks.measure", |(rules, periods)| Ok(measure_all(&rules, periods, attachment)));
    table.add("ticks.simulate", |block: Block| {
        let (text, time, price) = simulate(&block);
        Ok((Bytes(text), time, price))
    });
}
