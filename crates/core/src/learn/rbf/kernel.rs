//! The network's error and its gradient steps, in single precision on blocks of rows.

use crate::learn::Matrix;
use crate::learn::lanes::Lanes;
use wide::bytemuck::cast;
use wide::{f32x4, f32x16};

/// Rows in a block. Back-propagation adds up their steps, and takes them as one.
const BLOCK: usize = 16;

/// Rows in blocks. Each holds the target, a mask that is 1 where there is a row, and then the inputs.
pub struct Blocks {
    lanes: Vec<f32x16>,
    stride: usize,
    rows: f64,
    gaussian: Gaussian,
}

/// e⁻ᵗ within 4e-6, as the 32nd power of a quartic in t/32. Its constants are held as data, because V8
/// would build visible ones anew for every use.
struct Gaussian([f32x4; 5]);

impl Gaussian {
    fn new() -> Self {
        // Past t/32 = ½, a unit is as good as silent. The rest are the Taylor coefficients, from the highest.
        Gaussian(std::hint::black_box([0.5, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0]).map(f32x4::splat))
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

#[inline(always)]
fn total(lanes: f32x16) -> f64 {
    let [a, b, c, d]: [f32x4; 4] = cast(lanes);
    ((a + b) + (c + d)).total()
}

impl Blocks {
    pub fn new(x: &Matrix, y: &[f64], rows: &[usize]) -> Self {
        let stride = x.columns() + 2;
        let cell = |row: usize, field: usize| match field {
            0 => y[row] as f32,
            1 => 1.0,
            _ => x.row(row)[field - 2] as f32,
        };
        let lane = |rows: &[usize], field| {
            f32x16::from(std::array::from_fn::<f32, BLOCK, _>(|i| {
                rows.get(i).map_or(0.0, |row| cell(*row, field))
            }))
        };
        let lanes =
            rows.chunks(BLOCK).flat_map(|rows| (0..stride).map(move |field| lane(rows, field))).collect();
        Blocks { lanes, stride, rows: rows.len() as f64, gaussian: Gaussian::new() }
    }

    /// A unit's squared distance from each row of a block, and its response.
    #[inline(always)]
    fn respond(&self, unit: &[f64], block: &[f32x16]) -> (f32x16, f32x16) {
        let mut distance = f32x16::ZERO;
        for (x, centre) in block[2..].iter().zip(&unit[2..]) {
            let gap = *x - *centre as f32;
            distance += gap * gap;
        }
        (distance, self.gaussian.of(distance, unit[1] * unit[1]))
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

    pub fn error(&self, parameters: &[f64]) -> f64 {
        self.means(parameters, |output, target| [(output - target) * (output - target)])[0]
    }

    /// The least-squares line from output to target, as (slope, intercept, mean squared error).
    pub fn calibration(&self, parameters: &[f64]) -> (f64, f64, f64) {
        let [f, y, ff, fy, yy] = self.means(parameters, |f, y| [f, y, f * f, f * y, y * y]);
        let (spread, covariance) = (ff - f * f, fy - f * y);
        // An output that hardly varies has no slope that single precision can be trusted with.
        let slope = if spread > 1e-2 * ff { covariance / spread } else { 0.0 };
        (slope, y - slope * f, yy - y * y - slope * covariance)
    }

    /// One pass of gradient descent on half the squared error. `seen` is room for each unit's response.
    /// It stays a function of its own, since V8 swaps in optimised code only at a call.
    #[inline(never)]
    pub fn descend(&self, parameters: &mut [f64], rate: f64, seen: &mut [(f32x16, f32x16)]) {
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
