//! Scanning text line by line, by `tuned` where it can and otherwise by `plain`.

use super::{Columns, Layout, plain, tuned};
use crate::ticks::router::Router;
use crate::ticks::{Cause, Fault};
use memchr::{memchr, memrchr};
use std::ops::Range;

/// Bytes read from a file at once: few enough to stay in a core's own cache while they are parsed.
const READ_BYTES: usize = 1 << 18;

pub struct Parser<'a> {
    layout: &'a Layout,
    columns: Box<Columns>,
    /// Without them, every line is read plainly.
    shapes: Option<tuned::Shapes<'a>>,
}

impl<'a> Parser<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        let columns = Box::new(Columns::new(layout));
        // A shape knows nothing of events or of a scale.
        let is_usual = layout.events.is_none() && layout.scale.is_none();
        Parser { layout, columns, shapes: is_usual.then(|| tuned::Shapes::new(layout)) }
    }

    #[cfg(test)]
    pub fn plain(layout: &'a Layout) -> Self {
        Parser { shapes: None, ..Self::new(layout) }
    }

    /// Scans whole lines. The last may lack its line end.
    #[inline(never)]
    pub fn scan(&mut self, router: &mut Router, mut text: &[u8]) -> Result<(), Fault> {
        let (layout, columns, mut fields) = (self.layout, &mut *self.columns, Vec::new());
        while !text.is_empty() {
            let taken = self.shapes.as_mut().map_or(0, |shapes| shapes.read(text, columns, router));
            text = &text[taken..];
            if columns.length == Columns::LINES {
                columns.pass_to(router)?;
            }
            if taken > 0 {
                continue;
            }
            let length = memchr(b'\n', text).map_or(text.len(), |end| end + 1);
            let parsed = match plain::read_line(layout, &text[..length], &mut fields, &mut router.counts) {
                Ok(parsed) => parsed,
                Err((cause, found)) => {
                    columns.pass_to(router)?;
                    return Err(Fault::new(cause, router.lines, found));
                }
            };
            let line = columns.length;
            columns.times[line] = f64::NAN;
            if let Some(parsed) = parsed {
                [columns.bids[line], columns.asks[line]] = parsed.prices;
                columns.times[line] = if parsed.unwanted { f64::NAN } else { parsed.time };
                if let Some(symbol) = parsed.symbol.clone().filter(|_| columns.is_mixed) {
                    columns.symbols[line] = router.symbols.number_of(&text[symbol]);
                }
                self.shapes.as_mut().and_then(|shapes| shapes.learn(text, length, &parsed));
            }
            columns.length += 1;
            text = &text[length..];
        }
        columns.pass_to(router)
    }

    /// Scans the lines of a file that start inside `range`. `read` fills a buffer from a position, and says
    /// with how many bytes; it falls short only at the end of the file.
    #[inline(never)]
    pub fn scan_range(
        &mut self,
        router: &mut Router,
        range: Range<u64>,
        read: &mut dyn FnMut(u64, &mut [u8]) -> usize,
    ) -> Result<(), Fault> {
        let mut buffer = vec![0; READ_BYTES];
        // From one byte early, everything up to the first line end belongs to the range before.
        let (mut position, mut inside_line) = (range.start.saturating_sub(1), range.start > 0);
        while position < range.end {
            let filled = read(position, &mut buffer);
            let (text, at_end) = (&buffer[..filled.min(READ_BYTES)], filled < READ_BYTES);
            let line_end = |from: usize| Some(from + memchr(b'\n', text.get(from..)?)? + 1);
            let last_byte = (range.end - position - 1).min(READ_BYTES as u64) as usize;
            let whole_lines =
                if at_end { Some(text.len()) } else { memrchr(b'\n', text).map(|last| last + 1) };
            let end = line_end(last_byte).or(whole_lines);
            let end = end.ok_or_else(|| Fault::new(Cause::LongLine, router.lines, b""))?;
            let start = if std::mem::take(&mut inside_line) { line_end(0).unwrap_or(end) } else { 0 };
            self.scan(router, &text[start..end])?;
            position = if at_end { range.end } else { position + end as u64 };
        }
        Ok(())
    }
}
