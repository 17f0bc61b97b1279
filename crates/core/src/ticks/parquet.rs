//! Scanning the rows of a Parquet file.

use super::events::Events;
use super::router::Router;
use super::scan::Batch;
use super::symbols::{OTHER, Symbol};
use super::{Cause, Fault, scaled};
use crate::parquet::value::Labels;
use crate::parquet::{BATCH, Chunk, Column, Damage, Field, Read};
use rustc_hash::FxHashMap;
use serde::Deserialize;

/// The columns that are read, and where among them the table keeps what.
#[derive(Deserialize, ts_rs::TS)]
#[ts(rename = "ParquetLayout")]
pub struct Layout {
    pub fields: Vec<Field>,
    pub time: usize,
    pub sides: [usize; 2],
    pub symbol: Option<Symbol>,
    pub events: Option<Events>,
    pub scale: Option<f64>,
}

/// Some rows of a row group.
#[derive(Deserialize, ts_rs::TS)]
#[ts(rename = "ParquetRows")]
pub struct Rows {
    /// One for each field.
    pub chunks: Vec<Chunk>,
    pub start: u64,
    pub end: u64,
    /// Whether they end the group.
    pub last: bool,
}

/// Numbers the labels of a column by their text. A code counts as its digits.
struct Spelled<'a, F>(F, &'a mut FxHashMap<i128, f64>);

impl<F: FnMut(&[u8]) -> u32> Labels for Spelled<'_, F> {
    fn text(&mut self, text: &[u8]) -> f64 {
        self.0(text).into()
    }

    fn code(&mut self, code: i128) -> f64 {
        *self.1.entry(code).or_insert_with(|| self.0(code.to_string().as_bytes()).into())
    }
}

struct Reader<'a> {
    layout: &'a Layout,
    columns: Vec<Column>,
    /// For each column, its current batch and the codes that it has had.
    batches: Vec<[f64; BATCH]>,
    codes: Vec<FxHashMap<i128, f64>>,
}

impl Reader<'_> {
    /// Lends `work` each column in turn, with its number, its labels and its batch.
    fn each_column(
        &mut self,
        router: &mut Router,
        mut work: impl FnMut(usize, &mut Column, &mut dyn Labels, &mut [f64]) -> Result<(), Damage>,
    ) -> Result<(), Fault> {
        let events = self.layout.events.as_ref();
        for (at, column) in self.columns.iter_mut().enumerate() {
            let number = |text: &[u8]| match events.filter(|events| events.column == at) {
                Some(events) => {
                    events.sides_set_by(text).into_iter().fold(0, |sum, is_set| 2 * sum + u32::from(is_set))
                }
                None => router.symbols.number_of(text),
            };
            work(at, column, &mut Spelled(number, &mut self.codes[at]), &mut self.batches[at])
                .map_err(|damage| Fault::new(Cause::Parquet, router.lines, damage.as_bytes()))?;
        }
        Ok(())
    }

    /// Hands the first `rows` of the batches to the router.
    #[inline(never)]
    fn route(&self, router: &mut Router, rows: usize) -> Result<(), Fault> {
        let Layout { time, sides: [bid, ask], symbol, events, scale, .. } = self.layout;
        let values = |column: &usize| &self.batches[*column][..rows];
        let (mut numbers, mut mended) = (None, None);
        if let Some(symbol) = symbol {
            let numbers = &mut numbers.insert([0; BATCH])[..rows];
            numbers
                .iter_mut()
                .zip(values(&symbol.column))
                .for_each(|(number, &value)| *number = value as i64 as u32);
        }
        if events.is_some() || scale.is_some() {
            let [times, bids, asks] = mended.insert([*time, *bid, *ask].map(|column| self.batches[column]));
            for row in 0..rows {
                let sets = events.as_ref().map_or(3, |events| self.batches[events.column][row] as u32);
                bids[row] = if sets & 2 > 0 { scaled(bids[row], *scale) } else { f64::NAN };
                asks[row] = if sets & 1 > 0 { scaled(asks[row], *scale) } else { f64::NAN };
                if sets == 0 && numbers.as_ref().is_none_or(|numbers| numbers[row] != OTHER) {
                    router.counts.other_events += 1;
                    times[row] = f64::NAN;
                }
            }
        }
        let batch = match &mended {
            Some([times, bids, asks]) => {
                Batch { times: &times[..rows], bids: &bids[..rows], asks: &asks[..rows] }
            }
            None => Batch { times: values(time), bids: values(bid), asks: values(ask) },
        };
        match &numbers {
            Some(numbers) => router.take_mixed(batch, &numbers[..rows]),
            None => router.take(batch),
        }
    }
}

#[inline(never)]
pub fn scan(router: &mut Router, layout: &Layout, stretches: &[Rows], read: Read) -> Result<(), Fault> {
    let columns: Vec<_> = layout.fields.iter().map(|&field| Column::new(field)).collect();
    let (batches, codes) = (vec![[0.0; BATCH]; columns.len()], vec![<_>::default(); columns.len()]);
    let mut reader = Reader { layout, columns, batches, codes };
    for &Rows { ref chunks, start, end, last } in stretches {
        reader.each_column(router, |at, column, labels, _| column.open(chunks[at], start, read, labels))?;
        for row in (start..end).step_by(BATCH) {
            let rows = (end - row).min(BATCH as u64) as usize;
            reader.each_column(router, |_, column, labels, batch| {
                column.read(read, labels, &mut batch[..rows])
            })?;
            reader.route(router, rows)?;
        }
        if last && !reader.columns.iter().all(Column::is_between_pages) {
            return Err(Fault::new(Cause::Parquet, router.lines, b"a column has more rows than its group"));
        }
    }
    Ok(())
}
