//! A column, as batches of doubles.

use super::header::{Header, Kind};
use super::hybrid::Hybrid;
use super::pages::Pages;
use super::value::Labels;
use super::values::Values;
use super::{Chunk, Damage, Field, Read};

/// The most rows that are read at once: few enough that several columns stay in a core's nearest cache.
pub const BATCH: usize = 512;
/// The largest dictionary that writers make has about a million entries.
const MOST_ENTRIES: usize = 1 << 24;
const UNDECODED: Damage = "a page cannot be decoded";

pub struct Column {
    field: Field,
    pages: Pages,
    dictionary: Vec<f64>,
    /// Of the current page: the rows that are left, which of them have a value, and those values.
    left: usize,
    levels: Option<Hybrid>,
    values: Values,
}

impl Column {
    pub fn new(field: Field) -> Self {
        Column {
            field,
            pages: Pages::new(),
            dictionary: vec![],
            left: 0,
            levels: None,
            values: Values::Plain(0),
        }
    }

    /// Turns to a row of a chunk. The pages before it are not read.
    pub fn open(
        &mut self,
        chunk: Chunk,
        mut row: u64,
        read: Read,
        labels: &mut dyn Labels,
    ) -> Result<(), Damage> {
        self.pages.open(chunk);
        self.dictionary.clear();
        self.left = 0;
        while row > 0 {
            if self.left == 0 {
                row -= self.next_page(row, read, labels)?;
            }
            let rows = row.min(self.left.min(BATCH) as u64);
            self.read(read, labels, &mut [0.0; BATCH][..rows as usize])?;
            row -= rows;
        }
        Ok(())
    }

    /// Whether the last row that was read ended its page.
    pub fn is_between_pages(&self) -> bool {
        self.left == 0
    }

    /// Takes the next page, or passes over it if it has at most `unwanted` rows. Says how many were passed over.
    #[inline(never)]
    fn next_page(&mut self, unwanted: u64, read: Read, labels: &mut dyn Labels) -> Result<u64, Damage> {
        let header = self.pages.next(read)?;
        if header.kind != Kind::Dictionary && header.values as u64 <= unwanted {
            return Ok(header.values as u64);
        }
        self.pages.load(&header, read)?;
        if header.kind == Kind::Dictionary {
            self.take_dictionary(&header, labels)
        } else {
            self.start(&header)
        }
        .map(|()| 0)
        .ok_or(UNDECODED)
    }

    fn take_dictionary(&mut self, header: &Header, labels: &mut dyn Labels) -> Option<()> {
        let page = self.pages.content();
        let most = MOST_ENTRIES.min(page.len() / self.field.storage.width().unwrap_or(4));
        self.dictionary.resize(Some(header.values).filter(|&count| count <= most)?, 0.0);
        Values::Plain(0).read(page, self.field, (&[], labels), &mut self.dictionary)
    }

    fn start(&mut self, header: &Header) -> Option<()> {
        let page = self.pages.content();
        let levels = match header.kind {
            Kind::DataV2 { levels: [repetition, definition], .. } => repetition..repetition + definition,
            _ if !self.field.optional => 0..0,
            _ if !header.has_run_levels => return None,
            _ => 4..(u32::from_le_bytes(*page.first_chunk()?) as usize).checked_add(4)?,
        };
        self.values = Values::new(header.encoding, self.field.storage, page, levels.end)?;
        self.levels = Hybrid::new(levels, 1).filter(|_| self.field.optional);
        self.left = header.values;
        Some(())
    }

    fn decode(&mut self, labels: &mut dyn Labels, output: &mut [f64]) -> Option<()> {
        let page = self.pages.content();
        let Some(levels) = &mut self.levels else {
            return self.values.read(page, self.field, (&self.dictionary, labels), output);
        };
        if levels.skip_run_of(page, 1, output.len())? {
            return self.values.read(page, self.field, (&self.dictionary, labels), output);
        }
        let present = &mut [false; BATCH][..output.len()];
        levels.read(page, &[false, true], present)?;
        let mut count = present.iter().filter(|&&present| present).count();
        self.values.read(page, self.field, (&self.dictionary, labels), &mut output[..count])?;
        let null = self.field.meaning.null(labels);
        for (row, &present) in present.iter().enumerate().rev() {
            count -= usize::from(present);
            output[row] = if present { output[count] } else { null };
        }
        Some(())
    }

    /// Fills `output`, of at most a batch, with the next rows.
    pub fn read(
        &mut self,
        read: Read,
        labels: &mut dyn Labels,
        mut output: &mut [f64],
    ) -> Result<(), Damage> {
        while !output.is_empty() {
            while self.left == 0 {
                self.next_page(0, read, labels)?;
            }
            let (rows, rest) = output.split_at_mut(self.left.min(output.len()));
            self.left -= rows.len();
            self.decode(labels, rows).ok_or(UNDECODED)?;
            output = rest;
        }
        Ok(())
    }
}
