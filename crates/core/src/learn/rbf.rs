//! A network of Gaussian units (Falat and others 2016): y = bias + Σ wⱼ·exp(−bⱼ²·‖x − cⱼ‖²).
//!
//! Parameters are one vector: w, b and c of each unit in turn, then the bias. The caller standardises the
//! data. Training runs in single precision on blocks of rows; prediction is the plain formula in doubles.

use serde::{Deserialize, Serialize};
use wide::bytemuck::cast;
use wide::{f32x4, f32x16};

use super::Matrix;
use crate::error::{Error, Result};
use crate::optimize::{Optimizer, Space};
use crate::progress::Progress;
use crate::random::Random;

/// Rows in a block. Back-propagation adds up their steps, and takes them as one.
const BLOCK: usize = 16;
/// The range of b at the start, times √inputs: widths from 4.7 down to 0.5 standard deviations.
const SHARPNESS: (f64, f64) = (0.15, 1.4);
/// The output weights that back-propagation starts from lie within ± this.
const FIRST_WEIGHT: f64 = 0.1;
/// k-means has settled when a cycle moves the centres less than this.
const SETTLED: f64 = 1e-4;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Method {
    /// `rate` is the step for each row. With `cluster`, adaptive k-means places the centres first.
    Backprop {
        epochs: usize,
        rate: f64,
        cluster: bool,
    },
    Search(Optimizer),
}

#[derive(Deserialize)]
pub struct Settings {
    pub units: usize,
    pub method: Method,
    /// The last rows, which are not trained on. Back-propagation keeps the epoch that fits them best.
    pub holdout: usize,
    pub seed: u64,
    pub run: u64,
}

#[derive(Serialize)]
pub struct Trained {
    pub parameters: Vec<f64>,
    /// The epoch that was kept, or the generations that were run.
    pub epoch: usize,
}

pub fn predict(parameters: &[f64], inputs: &Matrix) -> Result<Vec<f64>> {
    let stride = inputs.columns() + 2;
    let Some((bias, units)) = parameters.split_last().filter(|(_, units)| units.len() % stride == 0) else {
        return Err(Error::State("The RBF network does not match its inputs. Fit it again.".into()));
    };
    let response =
        |unit: &[f64], row: &[f64]| unit[0] * libm::exp(-unit[1] * unit[1] * distance(&unit[2..], row));
    Ok(inputs
        .iter_rows()
        .map(|row| units.chunks(stride).fold(*bias, |y, unit| y + response(unit, row)))
        .collect())
}

#[inline(always)]
fn distance(a: &[f64], b: &[f64]) -> f64 {
    let mut sum = 0.0;
    for (a, b) in a.iter().zip(b) {
        sum += (a - b) * (a - b);
    }
    sum
}

/// Rows in blocks. Each holds the target, a mask that is 1 where there is a row, and then the inputs.
struct Blocks {
    lanes: Vec<f32x16>,
    stride: usize,
    rows: f64,
    bell: Bell,
}

/// e⁻ᵗ within 4e-6, as the 32nd power of a quartic in t/32. Its constants are held as data, because V8
/// would build visible ones anew for every use.
struct Bell([f32x4; 5]);

impl Bell {
    fn new() -> Self {
        // Past t/32 = ½, a unit is as good as silent. The rest are the Taylor coefficients, from the highest.
        Bell(std::hint::black_box([0.5, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0]).map(f32x4::splat))
    }

    /// e⁻ᵗ for t = `precision`·`distance`.
    #[inline(always)]
    fn of(&self, distance: f32x16, precision: f64) -> f32x16 {
        let [edge, c4, c3, c2, one] = self.0;
        let mut quarters: [f32x4; 4] = cast(distance * (precision / 32.0) as f32);
        for quarter in &mut quarters {
            let u = quarter.fast_min(edge);
            *quarter = one - u * (one - u * (c2 - u * (c3 - u * c4)));
            for _ in 0..5 {
                *quarter *= *quarter;
            }
        }
        cast(quarters)
    }
}

/// The sum of a block's lanes, in an order that every host shares.
#[inline(always)]
fn total(lanes: f32x16) -> f64 {
    let [a, b, c, d]: [f32x4; 4] = cast(lanes);
    let [a, b, c, d] = ((a + b) + (c + d)).to_array();
    f64::from((a + b) + (c + d))
}

impl Blocks {
    fn new(inputs: &Matrix, target: &[f64], rows: &[usize]) -> Self {
        let stride = inputs.columns() + 2;
        let cell = |row: usize, field: usize| match field {
            0 => target[row] as f32,
            1 => 1.0,
            _ => inputs.row(row)[field - 2] as f32,
        };
        let lane = |rows: &[usize], field| {
            f32x16::from(std::array::from_fn::<f32, BLOCK, _>(|i| {
                rows.get(i).map_or(0.0, |row| cell(*row, field))
            }))
        };
        let lanes =
            rows.chunks(BLOCK).flat_map(|rows| (0..stride).map(move |field| lane(rows, field))).collect();
        Blocks { lanes, stride, rows: rows.len() as f64, bell: Bell::new() }
    }

    /// A unit's squared distance from each row of a block, and its response.
    #[inline(always)]
    fn respond(&self, unit: &[f64], block: &[f32x16]) -> (f32x16, f32x16) {
        let mut distance = f32x16::ZERO;
        for (x, centre) in block[2..].iter().zip(&unit[2..]) {
            let gap = *x - *centre as f32;
            distance += gap * gap;
        }
        (distance, self.bell.of(distance, unit[1] * unit[1]))
    }

    /// The means of `terms(output, target)` over the rows.
    fn means<const N: usize>(
        &self,
        parameters: &[f64],
        terms: impl Fn(f32x16, f32x16) -> [f32x16; N],
    ) -> [f64; N] {
        let mut sums = [0.0; N];
        for block in self.lanes.chunks_exact(self.stride) {
            let mut output = f32x16::splat(parameters[parameters.len() - 1] as f32);
            for unit in parameters.chunks_exact(self.stride) {
                output += self.respond(unit, block).1 * unit[0] as f32;
            }
            for (sum, term) in sums.iter_mut().zip(terms(output * block[1], block[0])) {
                *sum += total(term);
            }
        }
        sums.map(|sum| sum / self.rows)
    }

    fn error(&self, parameters: &[f64]) -> f64 {
        self.means(parameters, |output, target| [(output - target) * (output - target)])[0]
    }

    /// The least-squares line from output to target, as (slope, intercept, mean squared error).
    fn calibration(&self, parameters: &[f64]) -> (f64, f64, f64) {
        let [f, y, ff, fy, yy] = self.means(parameters, |f, y| [f, y, f * f, f * y, y * y]);
        let (spread, covariance) = (ff - f * f, fy - f * y);
        // An output that hardly varies has no slope that single precision can be trusted with.
        let slope = if spread > 1e-2 * ff { covariance / spread } else { 0.0 };
        (slope, y - slope * f, yy - y * y - slope * covariance)
    }

    /// One pass of gradient descent on half the squared error. `seen` is room for each unit's response.
    /// It stays a function of its own, since V8 swaps in optimised code only at a call.
    #[inline(never)]
    fn descend(&self, parameters: &mut [f64], rate: f64, seen: &mut [(f32x16, f32x16)]) {
        let Some((bias, units)) = parameters.split_last_mut() else { return };
        let step = |terms: f32x16| rate * total(terms);
        for block in self.lanes.chunks_exact(self.stride) {
            let mut error = block[0] - *bias as f32;
            for (unit, seen) in units.chunks_exact(self.stride).zip(&mut *seen) {
                *seen = self.respond(unit, block);
                error -= seen.1 * unit[0] as f32;
            }
            error *= block[1];
            *bias += step(error);
            for (unit, (distance, response)) in units.chunks_exact_mut(self.stride).zip(&*seen) {
                let (weight, sharpness, pull) = (unit[0], unit[1], error * *response);
                unit[0] += step(pull);
                unit[1] -= 2.0 * weight * sharpness * step(pull * *distance);
                for (centre, x) in unit[2..].iter_mut().zip(&block[2..]) {
                    *centre += 2.0 * weight * sharpness * sharpness * step(pull * (*x - *centre as f32));
                }
            }
        }
    }
}

/// Each row in turn draws the nearest centre towards it by `rate`.
#[inline(never)]
fn attract(units: &mut [f64], inputs: &Matrix, order: &[usize], rate: f64) {
    for row in order.iter().map(|row| inputs.row(*row)) {
        let (mut nearest, mut least) = (0, f64::INFINITY);
        for (index, unit) in units.chunks_exact(row.len() + 2).enumerate() {
            let gap = distance(&unit[2..], row);
            if gap < least {
                (nearest, least) = (index, gap);
            }
        }
        for (centre, x) in units[nearest * (row.len() + 2) + 2..].iter_mut().zip(row) {
            *centre += rate * (x - *centre);
        }
    }
}

/// Adaptive k-means, from centres that start at rows.
fn cluster(units: &mut [f64], inputs: &Matrix, order: &[usize], cycles: usize, rate: f64) {
    let stride = inputs.columns() + 2;
    for (unit, row) in units.chunks_exact_mut(stride).zip(order.iter().cycle()) {
        unit[2..].copy_from_slice(inputs.row(*row));
    }
    for _ in 0..cycles {
        let before = units.to_vec();
        attract(units, inputs, order, rate);
        if distance(&before, units) < SETTLED * SETTLED {
            return;
        }
    }
}

/// The box of starting parameters. Centres span the training rows.
fn bounds(inputs: &Matrix, rows: usize, units: usize) -> [Vec<f64>; 2] {
    let reach = (inputs.columns() as f64).sqrt();
    let side = |weight: f64, sharpness: f64, further: fn(f64, f64) -> f64| {
        let mut unit = vec![weight, sharpness / reach];
        unit.extend((0..inputs.columns()).filter_map(|j| inputs.column(j).take(rows).reduce(further)));
        [unit.repeat(units), vec![0.0]].concat()
    };
    [side(-FIRST_WEIGHT, SHARPNESS.0, f64::min), side(FIRST_WEIGHT, SHARPNESS.1, f64::max)]
}

pub fn train(inputs: &Matrix, target: &[f64], settings: &Settings, progress: Progress) -> Result<Trained> {
    inputs.check_target(target)?;
    let rows = target.len().saturating_sub(settings.holdout);
    if rows == 0 {
        return Err(Error::Data("No row is left to train the RBF network on. Hold out fewer.".into()));
    }
    let random = &mut Random::stream(settings.seed, settings.run);
    // Neighbouring rows of a time series are alike, and a block of them would pull one way.
    let mut order: Vec<usize> = (0..rows).collect();
    (1..rows).rev().for_each(|i| order.swap(i, random.below(i + 1)));
    let training = Blocks::new(inputs, target, &order);
    let [lower, upper] = bounds(inputs, rows, settings.units);

    match settings.method {
        Method::Backprop { epochs, rate, cluster: clustered } => {
            let mut parameters: Vec<f64> =
                lower.iter().zip(&upper).map(|(a, b)| random.between(*a, *b)).collect();
            if clustered {
                cluster(&mut parameters, inputs, &order, epochs, rate);
            }
            let held = Blocks::new(inputs, target, &(rows..target.len()).collect::<Vec<_>>());
            let judge = if settings.holdout > 0 { &held } else { &training };
            let mut seen = vec![(f32x16::ZERO, f32x16::ZERO); settings.units];
            let (mut least, steps) = (judge.error(&parameters), progress.steps(epochs));
            let mut best = Trained { parameters: parameters.clone(), epoch: 0 };
            for epoch in 1..=epochs {
                training.descend(&mut parameters, rate, &mut seen);
                let error = judge.error(&parameters);
                if error < least && parameters.iter().all(|x| x.is_finite()) {
                    (least, best.epoch) = (error, epoch);
                    best.parameters.copy_from_slice(&parameters);
                }
                steps.advance();
            }
            Ok(best)
        }
        // The search finds the shape of the output. Its scale and the bias have a closed form.
        Method::Search(optimizer) => {
            let space = Space { lower: &lower, upper: &upper, confined: true, start: None };
            let steps = progress.steps(optimizer.iterations());
            let objective = |parameters: &[f64]| training.calibration(parameters).2;
            let found = optimizer.minimize(&objective, space, random, &mut |_, _| {
                steps.advance();
                true
            })?;
            let (slope, intercept, _) = training.calibration(&found.point);
            let mut parameters = found.point;
            parameters.iter_mut().step_by(training.stride).for_each(|weight| *weight *= slope);
            parameters[lower.len() - 1] += intercept;
            Ok(Trained { parameters, epoch: found.iterations })
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PARAMETERS: [f64; 9] = [0.7, 0.9, 0.2, -0.4, -1.1, 0.5, -0.6, 0.8, 0.3];

    fn sample(rows: usize) -> (Matrix, Vec<f64>, Blocks) {
        let mut random = Random::stream(5, 0);
        let inputs = Matrix::from_fn(rows, 2, |_, _| random.normal());
        let target: Vec<f64> = (0..rows).map(|_| random.normal()).collect();
        let blocks = Blocks::new(&inputs, &target, &(0..rows).collect::<Vec<_>>());
        (inputs, target, blocks)
    }

    #[test]
    fn the_error_over_blocks_equals_the_plain_formula() {
        let (inputs, target, blocks) = sample(37);
        let plain = distance(&predict(&PARAMETERS, &inputs).unwrap(), &target) / 37.0;
        assert!((blocks.error(&PARAMETERS) / plain - 1.0).abs() < 1e-5);
    }

    #[test]
    fn a_step_follows_the_numerical_gradient() {
        let (inputs, target, blocks) = sample(11);
        let mut stepped = PARAMETERS;
        blocks.descend(&mut stepped, 1e-6, &mut [(f32x16::ZERO, f32x16::ZERO); 2]);
        for i in 0..PARAMETERS.len() {
            let [above, below] = [1e-6, -1e-6].map(|shift| {
                let mut moved = PARAMETERS;
                moved[i] += shift;
                0.5 * distance(&predict(&moved, &inputs).unwrap(), &target)
            });
            assert!(
                ((PARAMETERS[i] - stepped[i]) / 1e-6 - (above - below) / 2e-6).abs() < 1e-4,
                "parameter {i}"
            );
        }
    }

    #[test]
    fn k_means_finds_the_means_of_two_clusters() {
        let inputs = Matrix::new(1, vec![-1.0, 1.0, 9.0, 11.0]).unwrap();
        let mut units = [0.0; 6];
        cluster(&mut units, &inputs, &[0, 1, 2, 3], 5000, 0.01);
        assert!(units[2].abs() < 0.01 && (units[5] - 10.0).abs() < 0.01);
    }
}
