//! How a point is written as a chromosome.

use crate::optimize::Space;
use serde::Deserialize;

/// Bits are held as 0 and 1, so that both codings share the operators.
pub type Genes = Vec<f64>;

#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum Coding {
    /// A gene is a parameter.
    Real,
    /// This many bits for each parameter, spread evenly over the box, both ends included.
    Binary(u32),
}

impl Coding {
    pub(super) fn encode(self, point: Vec<f64>, space: Space) -> Genes {
        let Coding::Binary(bits) = self else { return point };
        let top = ((1u64 << bits) - 1) as f64;
        let digits = |(axis, x): (usize, f64)| {
            let share = (x - space.lower[axis]) / (space.upper[axis] - space.lower[axis]);
            let level = (share.clamp(0.0, 1.0) * top).round() as u64;
            (0..bits).rev().map(move |bit| ((level >> bit) & 1) as f64)
        };
        point.into_iter().enumerate().flat_map(digits).collect()
    }

    pub(super) fn decode(self, genes: &[f64], space: Space) -> Vec<f64> {
        let Coding::Binary(bits) = self else { return genes.to_vec() };
        let top = ((1u64 << bits) - 1) as f64;
        let parameter = |(axis, digits): (usize, &[f64])| {
            let level = digits.iter().fold(0.0, |level, digit| 2.0 * level + digit);
            space.lower[axis] + (space.upper[axis] - space.lower[axis]) * (level / top)
        };
        genes.chunks(bits as usize).enumerate().map(parameter).collect()
    }
}
