//! How two parents become two children.

use crate::random::Random;
use serde::Deserialize;

#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum Crossover {
    OnePoint,
    /// Each gene is swapped with probability ½. Also called shuffle crossover.
    Uniform,
    /// The children are θ·a + (1 − θ)·b and its mirror. Real coding only.
    Arithmetic,
    /// One of the three others at random, for each pair. Real coding only.
    Mixed,
}

impl Crossover {
    pub(super) fn apply(self, a: &mut [f64], b: &mut [f64], random: &mut Random) {
        match self {
            Crossover::OnePoint => {
                let cut = 1 + random.below(a.len() - 1);
                a[cut..].swap_with_slice(&mut b[cut..]);
            }
            Crossover::Uniform => {
                a.iter_mut()
                    .zip(b)
                    .filter(|_| random.bits() & 1 == 1)
                    .for_each(|(a, b)| std::mem::swap(a, b));
            }
            Crossover::Arithmetic => {
                let share = random.uniform();
                for (a, b) in a.iter_mut().zip(b) {
                    let shift = share * (*b - *a);
                    (*a, *b) = (*a + shift, *b - shift);
                }
            }
            Crossover::Mixed => {
                let kinds = [Crossover::OnePoint, Crossover::Uniform, Crossover::Arithmetic];
                kinds[random.below(kinds.len())].apply(a, b, random);
            }
        }
    }
}
