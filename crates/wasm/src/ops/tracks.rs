//! The pieces of many symbols, as a few runs of bytes. JavaScript keeps each track between joins without opening it,
//! since making objects of hundreds of them would take longer than their scan.

use super::Table;
use crate::wire::{Bytes, Reader, encode};
use serde::Serialize;
use ts_rs::TS;
use volcast_core::error::{Error, Result};
use volcast_core::packed::unpack;
use volcast_core::ticks::router::Scan;
use volcast_core::ticks::scan::{Carry, Clock, Piece, Scanner, Track};
use volcast_core::ticks::thin::Part;
use volcast_core::ticks::{Counts, Fault, Rules, Tick};

#[derive(Default, Serialize, TS)]
struct PackedParts {
    /// For each: its symbol's place in the list, its start, ticks, high and low, the time and price of its first and of
    /// its last tick, and how many of the points are its own.
    #[serde(with = "volcast_core::packed")]
    #[ts(type = "Uint8Array")]
    table: Vec<[f64; 10]>,
    #[serde(with = "volcast_core::packed")]
    #[ts(type = "Uint8Array")]
    points: Vec<Tick>,
}

impl PackedParts {
    fn add(&mut self, symbol: usize, parts: Vec<Part>) {
        for Part { start, ticks, high, low, first: [a, b], last: [c, d], points } in parts {
            self.table.push([symbol as f64, start, ticks as f64, high, low, a, b, c, d, points.len() as f64]);
            self.points.extend(points);
        }
    }
}

#[derive(Serialize, TS)]
pub struct PackedScan {
    symbols: Vec<String>,
    tracks: Bytes,
    parts: PackedParts,
    /// The lines that were left out before they reached a symbol.
    counts: Counts,
    lines: f64,
    fault: Option<Fault>,
}

impl PackedScan {
    pub fn new(Scan { pieces, counts, lines, fault }: Scan) -> Result<Self> {
        let (mut symbols, mut tracks, mut parts) = (Vec::new(), Vec::new(), PackedParts::default());
        parts
            .points
            .reserve(pieces.iter().flat_map(|(_, piece)| &piece.parts).map(|part| part.points.len()).sum());
        for (symbol, piece) in pieces {
            parts.add(symbols.len(), piece.parts);
            symbols.push(symbol);
            tracks.push(piece.track);
        }
        Ok(PackedScan { symbols, tracks: Bytes(encode(&tracks)?), parts, counts, lines, fault })
    }
}

#[derive(Serialize, TS)]
struct Joined {
    /// Each track in turn.
    tracks: Bytes,
    /// For each: where it ends in those bytes, and the times between which all its ticks have been seen.
    ends: Vec<(usize, f64, f64)>,
    parts: PackedParts,
    /// With the place of its symbol in the list.
    faults: Vec<(usize, Fault)>,
}

/// The attachment has the packed tracks of a scan, unless the input ends here. Then it has, for each symbol that
/// `is_known`, its track so far.
#[inline(never)]
fn join(rules: &Rules, whole: bool, last: bool, is_known: Vec<bool>, attachment: &[u8]) -> Result<Joined> {
    let mut reader = Reader::new(attachment);
    let mut arrivals = if last { Vec::new() } else { reader.read::<Vec<Track>>()? }.into_iter();
    let mut joined =
        Joined { tracks: Bytes(vec![]), ends: vec![], parts: PackedParts::default(), faults: vec![] };
    for (symbol, is_known) in is_known.into_iter().enumerate() {
        let mut track = if is_known { reader.read()? } else { Track::new(whole) };
        match track.join(rules, arrivals.next()) {
            Ok(parts) => joined.parts.add(symbol, parts),
            Err(fault) => joined.faults.push((symbol, fault)),
        }
        joined.tracks.0.extend(encode(&track)?);
        let [from, until] = track.sure_between(rules, whole);
        joined.ends.push((joined.tracks.0.len(), from, until));
    }
    Ok(joined)
}

/// Takes one symbol of a live feed over the attached records: a time, a bid and an ask each. With `last`, no tick is
/// left to wait for its neighbours.
#[inline(never)]
fn advance(
    rules: &Rules,
    carry: Option<Carry>,
    last: bool,
    attachment: &[u8],
) -> Result<(Carry, Counts, PackedParts)> {
    let clock = Clock::default();
    let mut scanner = Scanner::new(rules, &clock, carry.unwrap_or(Track::new(true).carry));
    for [time, bid, ask] in unpack::<[f64; 3]>(attachment) {
        if !scanner.take_usual(time, bid, ask) && scanner.take_line(0.0, time, [bid, ask]).is_err() {
            return Err(Error::Data("The state holds ticks that are out of place. Start without it.".into()));
        }
    }
    scanner.hurry();
    let (Piece { track, parts }, mut packed) = (scanner.finish(last), PackedParts::default());
    packed.add(0, parts);
    Ok((track.carry, track.counts, packed))
}

pub fn operations<'a>(table: &mut impl Table<'a>, attachment: &[u8]) {
    table
        .add("tracks.join", |(rules, whole, last, is_known)| join(&rules, whole, last, is_known, attachment));
    table.add("tracks.advance", |(rules, carry, last)| advance(&rules, carry, last, attachment));
    table.add("tracks.pack", |tracks: Vec<Track>| Ok(Bytes(encode(&tracks)?)));
    table.add("tracks.open", |count: usize| {
        let mut reader = Reader::new(attachment);
        (0..count).map(|_| Ok(reader.read()?)).collect::<Result<Vec<Track>>>()
    });
}
