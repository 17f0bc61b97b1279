use super::Table;
use super::tracks::PackedScan;
use crate::file::with_source;
use crate::wire::Bytes;
use serde::{Deserialize, Serialize};
use volcast_core::error::{Error, Result};
use volcast_core::packed::unpack;
use volcast_core::parquet::sample::{Sample, sample};
use volcast_core::ticks::calendar::Calendar;
use volcast_core::ticks::covariance::covariances;
use volcast_core::ticks::measure::{Row, measure};
use volcast_core::ticks::router::{Line, Router};
use volcast_core::ticks::scan::{Batch, Carry, Clock};
use volcast_core::ticks::simulate::{Block, simulate};
use volcast_core::ticks::symbols::Symbol;
use volcast_core::ticks::text::{Layout, parser::Parser};
use volcast_core::ticks::{Cause, Fault, Rules, Tick, bi5, parquet};
use volcast_core::zstd;

/// What a scan reads. It is in the attachment, unless there is a path.
#[derive(Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
enum ScanInput<'a> {
    /// Whole lines.
    Text(Layout),
    /// The lines that start in a range of bytes.
    Range(Layout, #[serde(borrow)] Option<&'a str>, u64, u64),
    Parquet(parquet::Layout, Option<&'a str>, Vec<parquet::Rows>),
    /// When the file starts, and the points in a unit of price.
    Bi5(f64, f64),
    /// All the times, then all the bids, then all the asks, as doubles. With symbols, then an index into their names.
    Columns(Option<(Symbol, Vec<&'a str>)>),
}

fn scan_columns(
    router: &mut Router,
    names: Option<&[&str]>,
    attachment: &[u8],
) -> std::result::Result<(), Fault> {
    let values: Vec<f64> = unpack(attachment);
    let rows = values.len() / if names.is_some() { 4 } else { 3 };
    let [times, bids, asks] = [0, 1, 2].map(|at| &values[at * rows..][..rows]);
    let Some(names) = names else { return router.take(Batch { times, bids, asks }) };
    let known: Vec<u32> = names.iter().map(|name| router.symbols.number_of(name.as_bytes())).collect();
    let numbers: Vec<u32> = values[3 * rows..].iter().map(|&index| known[index as usize]).collect();
    router.take_mixed(Batch { times, bids, asks }, &numbers)
}

fn router_for<'a>(rules: &'a Rules, clock: &'a Clock, input: &ScanInput) -> Router<'a> {
    let symbol = match input {
        ScanInput::Text(layout) | ScanInput::Range(layout, ..) => layout.symbol.as_ref(),
        ScanInput::Parquet(layout, ..) => layout.symbol.as_ref(),
        ScanInput::Columns(symbols) => symbols.as_ref().map(|(symbol, _)| symbol),
        ScanInput::Bi5(..) => None,
    };
    Router::new(rules, clock, symbol, Carry::default())
}

#[inline(never)]
fn read_into(router: &mut Router, input: &ScanInput, attachment: &[u8]) -> Result<Option<Fault>> {
    let outcome = match *input {
        ScanInput::Text(ref layout) => Parser::new(layout).scan(router, attachment),
        // The Blob that it was to read is gone.
        ScanInput::Range(_, None, _, end) if (attachment.len() as u64) < end => {
            return Err(Error::Data(
                "Cannot read the file any more. Check that it is still there, unchanged.".into(),
            ));
        }
        ScanInput::Range(ref layout, path, start, end) => {
            with_source(path, attachment, |read| Parser::new(layout).scan_range(router, start..end, read))?
        }
        ScanInput::Parquet(ref layout, path, ref rows) => {
            with_source(path, attachment, |read| parquet::scan(router, layout, rows, read))?
        }
        ScanInput::Bi5(start, scale) => bi5::scan(router, attachment, start, scale),
        ScanInput::Columns(ref symbols) => {
            scan_columns(router, symbols.as_ref().map(|(_, names)| &names[..]), attachment)
        }
    };
    Ok(outcome.err())
}

#[inline(never)]
fn scan(rules: &Rules, clock: &Clock, input: &ScanInput, attachment: &[u8]) -> Result<PackedScan> {
    let mut router = router_for(rules, clock, input);
    let fault = read_into(&mut router, input, attachment)?;
    PackedScan::new(router.finish(fault.map_or(Ok(()), Err), false))
}

/// The lines of a live feed as numbers, before any cleaning.
#[derive(Serialize, ts_rs::TS)]
struct Tapped {
    symbols: Vec<String>,
    /// A line of text that cannot be read is all NaN.
    #[serde(with = "volcast_core::packed")]
    #[ts(type = "Uint8Array")]
    lines: Vec<Line>,
    /// The lines of the input that were gone through.
    read: f64,
    /// What is wrong with the first line that cannot be read, and what ended the scan.
    first: Option<Fault>,
    fault: Option<Fault>,
}

#[inline(never)]
fn tap(rules: &Rules, clock: &Clock, input: &ScanInput, mut rest: &[u8]) -> Result<Tapped> {
    let (mut router, mut first) = (router_for(rules, clock, input), None);
    router.tap = Some(Vec::new());
    let fault = loop {
        let before = router.lines;
        match read_into(&mut router, input, rest)? {
            Some(fault)
                if matches!(input, ScanInput::Text(_))
                    && ![Cause::Symbol, Cause::Symbols].contains(&fault.cause) =>
            {
                let passed = 1 + (fault.line - before) as usize;
                rest = rest.splitn(passed + 1, |&byte| byte == b'\n').nth(passed).unwrap_or_default();
                router.lines = fault.line + 1.0;
                router.tap.iter_mut().for_each(|lines| lines.push([f64::NAN; 5]));
                first.get_or_insert(fault);
            }
            fault => break fault,
        }
    };
    let symbols = router.symbols.names.iter().map(|name| String::from_utf8_lossy(name).into()).collect();
    Ok(Tapped { symbols, lines: router.tap.unwrap_or_default(), read: router.lines, first, fault })
}

/// How many of the attached ticks a period has, the tick before it, and the time of the one after it.
type Period = (usize, Option<Tick>, Option<f64>);

/// Takes `length` pairs of doubles off `bytes`.
fn pairs(bytes: &mut &[u8], length: usize) -> Vec<[f64; 2]> {
    unpack(bytes.split_off(..length * size_of::<Tick>()).unwrap_or_default())
}

#[inline(never)]
fn measure_all(rules: &Rules, periods: Vec<Period>, mut attachment: &[u8]) -> Vec<Option<Row>> {
    let row = |(length, before, after): Period| measure(rules, pairs(&mut attachment, length), before, after);
    periods.into_iter().map(row).collect()
}

/// For each period, from how many of the attached returns each of its symbols has.
#[inline(never)]
fn covariances_of(periods: Vec<Vec<usize>>, mut attachment: &[u8]) -> Vec<Vec<f64>> {
    let sums = |lengths: Vec<usize>| {
        covariances(&lengths.into_iter().map(|length| pairs(&mut attachment, length)).collect::<Vec<_>>())
    };
    periods.into_iter().map(sums).collect()
}

pub fn operations<'a>(table: &mut impl Table<'a>, attachment: &[u8]) {
    table.add("ticks.scan", |(rules, clock, input)| scan(&rules, &clock, &input, attachment));
    table.add("ticks.tap", |(rules, clock, input)| tap(&rules, &clock, &input, attachment));
    table.add("ticks.ends", |(calendar, time): (Calendar, f64)| {
        Ok(calendar.locate(time).map_or_else(|closed_until| [closed_until; 2], |span| calendar.ends(&span)))
    });
    table.add("ticks.covariance", |periods| Ok(covariances_of(periods, attachment)));
    table.add("parquet.sample", |(field, chunk, path, [start, end]): (_, _, _, [u64; 2])| {
        with_source(path, attachment, |read| {
            sample(field, chunk, start..end, read).unwrap_or_else(Sample::Damage)
        })
    });
    // The attachment holds the decoder, its history and the input. The lengths of the first two are given.
    table.add("zstd.resume", |(state, history, wanted): (usize, usize, usize)| {
        Ok(zstd::resume(
            &attachment[..state],
            &attachment[state..][..history],
            &attachment[state + history..],
            wanted,
        ))
    });
    table.add("ticks.measure", |(rules, periods)| Ok(measure_all(&rules, periods, attachment)));
    table.add("ticks.simulate", |block: Block| {
        let (text, time, price) = simulate(&block);
        Ok((Bytes(text), time, price))
    });
}
