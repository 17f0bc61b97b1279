//! A few rows of a column, from which the caller learns what it holds.

use super::value::{Labels, Meaning};
use super::{BATCH, Chunk, Column, Damage, Field, Read};
use serde::Serialize;
use std::ops::Range;

/// No more of a text is needed to tell what it is.
const LONGEST_TEXT: usize = 200;

#[derive(Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "ParquetSample")]
pub enum Sample {
    Numbers(Vec<f64>),
    Texts(Vec<String>),
    Damage(Damage),
}

/// Every label that was met. Most are entries of a dictionary that no row of the sample has.
#[derive(Default)]
struct Met {
    labels: Vec<Result<Range<usize>, i128>>,
    texts: Vec<u8>,
}

impl Labels for Met {
    fn text(&mut self, text: &[u8]) -> f64 {
        let start = self.texts.len();
        self.texts.extend(text.iter().take(LONGEST_TEXT));
        self.labels.push(Ok(start..self.texts.len()));
        self.labels.len() as f64
    }

    fn code(&mut self, code: i128) -> f64 {
        self.labels.push(Err(code));
        self.labels.len() as f64
    }
}

/// Up to a batch of `rows`.
#[inline(never)]
pub fn sample(field: Field, chunk: Chunk, rows: Range<u64>, read: Read) -> Result<Sample, Damage> {
    let (mut column, mut met) = (Column::new(field), Met::default());
    let mut values = vec![0.0; rows.end.saturating_sub(rows.start).min(BATCH as u64) as usize];
    column.open(chunk, rows.start, read, &mut met)?;
    column.read(read, &mut met, &mut values)?;
    if field.meaning != Meaning::Label {
        return Ok(Sample::Numbers(values));
    }
    let spell = |number: &f64| match met.labels.get((*number as usize).wrapping_sub(1)) {
        Some(Ok(text)) => String::from_utf8_lossy(&met.texts[text.clone()]).into(),
        Some(Err(code)) => code.to_string(),
        None => String::new(),
    };
    Ok(Sample::Texts(values.iter().map(spell).collect()))
}
