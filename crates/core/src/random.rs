//! Seeded random numbers, one independent stream for each task.

use rand_xoshiro::rand_core::{Rng, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

/// 2⁻⁵³: the spacing of the uniform draws.
const UNIT: f64 = 1.0 / (1u64 << 53) as f64;

#[derive(Clone)]
pub struct Random {
    generator: Xoshiro256PlusPlus,
    spare_normal: Option<f64>,
}

impl Random {
    /// The stream of task number `task` under `seed`. Number tasks by the work, never by the thread.
    pub fn stream(seed: u64, task: u64) -> Self {
        let key = SplitMix64::seed_from_u64(seed).next_u64();
        let mixed = SplitMix64::seed_from_u64(key ^ task).next_u64();
        Random { generator: Xoshiro256PlusPlus::seed_from_u64(mixed), spare_normal: None }
    }

    pub fn bits(&mut self) -> u64 {
        self.generator.next_u64()
    }

    /// Uniform on [0, 1).
    pub fn uniform(&mut self) -> f64 {
        (self.bits() >> 11) as i64 as f64 * UNIT
    }

    /// Uniform on [low, high).
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.uniform()
    }

    /// Uniform on 0..count, for a count below 2³².
    pub fn below(&mut self, count: usize) -> usize {
        (((self.bits() >> 32) * count as u64) >> 32) as usize
    }

    /// A point in the unit disc without its centre, as (x, y, x² + y²).
    pub fn disc(&mut self) -> (f64, f64, f64) {
        loop {
            let (x, y) = (self.between(-1.0, 1.0), self.between(-1.0, 1.0));
            let square = x * x + y * y;
            if square < 1.0 && square > 0.0 {
                return (x, y, square);
            }
        }
    }

    /// Standard normal, by Marsaglia's polar method.
    pub fn normal(&mut self) -> f64 {
        self.spare_normal.take().unwrap_or_else(|| {
            let (x, y, square) = self.disc();
            let factor = (-2.0 * libm::log(square) / square).sqrt();
            self.spare_normal = Some(y * factor);
            x * factor
        })
    }

    /// Gamma with unit scale (Marsaglia and Tsang 2000).
    pub fn gamma(&mut self, shape: f64) -> f64 {
        if shape < 1.0 {
            return self.gamma(shape + 1.0) * libm::pow(1.0 - self.uniform(), 1.0 / shape);
        }
        let d = shape - 1.0 / 3.0;
        let c = 1.0 / (9.0 * d).sqrt();
        loop {
            let x = self.normal();
            let v = (1.0 + c * x).powi(3);
            if v > 0.0 && libm::log(1.0 - self.uniform()) < 0.5 * x * x + d * (1.0 - v + libm::log(v)) {
                return d * v;
            }
        }
    }
}
