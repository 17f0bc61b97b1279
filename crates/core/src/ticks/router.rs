//! Handing each line to the scanner of its symbol.

use super::scan::{Batch, Carry, Clock, Piece, Scanner};
use super::symbols::{OTHER, REFUSED, Symbol, Symbols};
use super::zone::TIMES;
use super::{Cause, Counts, Fault, Rules};

/// What a scan made of its stretch of the input.
pub struct Scan {
    /// By symbol.
    pub pieces: Vec<(String, Piece)>,
    /// The lines that were left out before they reached a symbol.
    pub counts: Counts,
    pub lines: f64,
    pub fault: Option<Fault>,
}

/// The earlier and the later instant that a line's time may mean, or NaN; its bid and ask; the number of its symbol.
pub type Line = [f64; 5];

pub struct Router<'a> {
    rules: &'a Rules,
    clock: &'a Clock,
    /// By the numbers of the symbols.
    scanners: Vec<Scanner<'a>>,
    /// Whether any symbol but the first is a fault.
    refuses_others: bool,
    pub symbols: Symbols,
    pub counts: Counts,
    /// The lines taken so far.
    pub lines: f64,
    /// If set, it gets the lines in place of the scanners.
    pub tap: Option<Vec<Line>>,
}

impl<'a> Router<'a> {
    /// `carry` is for the first symbol.
    pub fn new(rules: &'a Rules, clock: &'a Clock, wanted: Option<&Symbol>, carry: Carry) -> Self {
        Router {
            rules,
            clock,
            scanners: vec![Scanner::new(rules, clock, carry)],
            refuses_others: wanted.is_some_and(|wanted| wanted.name.is_some() && !wanted.chosen),
            symbols: Symbols::new(wanted),
            counts: Counts::default(),
            lines: 0.0,
            tap: None,
        }
    }

    /// Lines of the first symbol.
    pub fn take(&mut self, batch: Batch) -> Result<(), Fault> {
        if self.tap.is_some() {
            return self.divert(batch, &[]);
        }
        self.scanners[0].take_batch(batch, self.lines)?;
        self.lines += batch.times.len() as f64;
        Ok(())
    }

    /// Lines with the numbers of their symbols.
    #[inline(never)]
    pub fn take_mixed(
        &mut self,
        batch @ Batch { times, bids, asks }: Batch,
        numbers: &[u32],
    ) -> Result<(), Fault> {
        if self.tap.is_some() {
            return self.divert(batch, numbers);
        }
        let first = numbers.first().map_or(0, |&first| first as usize);
        if first < self.scanners.len() && numbers.iter().all(|&number| number as usize == first) {
            self.scanners[first].take_batch(batch, self.lines)?;
        } else {
            for (at, (((&number, &time), &bid), &ask)) in
                numbers.iter().zip(times).zip(bids).zip(asks).enumerate()
            {
                let is_taken =
                    self.scanners.get_mut(number as usize).is_some_and(|own| own.take_usual(time, bid, ask));
                if !is_taken && !time.is_nan() {
                    self.take_odd(number, self.lines + at as f64, [time, bid, ask])?;
                }
            }
        }
        self.lines += times.len() as f64;
        Ok(())
    }

    #[inline(never)]
    fn divert(&mut self, Batch { times, bids, asks }: Batch, numbers: &[u32]) -> Result<(), Fault> {
        for (at, &time) in times.iter().enumerate().filter(|(_, time)| !time.is_nan()) {
            let number = numbers.get(at).copied().unwrap_or(0);
            if number >= REFUSED || (self.refuses_others && number > 0) {
                self.take_odd(number, self.lines + at as f64, [time, bids[at], asks[at]])?;
            } else if let Some(tap) = &mut self.tap {
                let Clock { zone, delay, .. } = self.clock;
                let (earlier, later) =
                    if TIMES.contains(&time) { zone.instants_of(time) } else { (f64::NAN, f64::NAN) };
                tap.push([earlier + delay, later + delay, bids[at], asks[at], f64::from(number)]);
            }
        }
        self.lines += times.len() as f64;
        Ok(())
    }

    #[inline(never)]
    fn take_odd(&mut self, number: u32, line: f64, [time, bid, ask]: [f64; 3]) -> Result<(), Fault> {
        if self.refuses_others && number > 0 {
            return Err(Fault::new(
                Cause::Symbol,
                line,
                self.symbols.names.get(number as usize).map_or(b"", |name| name),
            ));
        }
        match number {
            OTHER => self.counts.other_symbols += 1,
            REFUSED => return Err(Fault::new(Cause::Symbols, line, b"")),
            _ => {
                let (rules, clock, length) =
                    (self.rules, self.clock, self.scanners.len().max(number as usize + 1));
                self.scanners.resize_with(length, || Scanner::new(rules, clock, Carry::default()));
                self.scanners[number as usize].take_line(line, time, [bid, ask])?;
            }
        }
        Ok(())
    }

    /// `last` says that no more input follows.
    #[inline(never)]
    pub fn finish(self, outcome: Result<(), Fault>, last: bool) -> Scan {
        let named = self.symbols.names.iter().zip(self.scanners).filter(|(_, scanner)| !scanner.is_blank());
        let pieces =
            named.map(|(name, scanner)| (String::from_utf8_lossy(name).into(), scanner.finish(last)));
        Scan { pieces: pieces.collect(), counts: self.counts, lines: self.lines, fault: outcome.err() }
    }
}
