//! The gradient and the Gauss–Newton matrix of a network's loss, by back-propagation in double precision.

use super::kernel::{Block, DEPTH, Sample, each, sum};
use super::{Activation, Layers, Loss};
use crate::learn::lanes::Lanes;
use crate::linear::dot;
use crate::optimize::Objective;
use wide::f64x2;

/// Blocks whose Jacobian is held at once: 256 rows, which stay in the cache.
const JACOBIAN_BLOCKS: usize = 32;
/// The kernel's width as a share of the errors' scale, which at the median is their mean absolute value.
const BANDWIDTH: f64 = 0.25;

impl Activation {
    /// The derivative, from the function's own value.
    #[inline(always)]
    fn slope(self, y: f64x2) -> f64x2 {
        match self {
            Activation::Linear => f64x2::ONE,
            Activation::Tanh => f64x2::ONE - y * y,
            Activation::Logistic => y * (f64x2::ONE - y),
        }
    }
}

impl Sample<f64x2> {
    /// The loss of an error, and its derivative.
    #[inline(always)]
    fn loss_and_slope(&self, error: f64x2) -> (f64x2, f64x2) {
        let Loss::Pinball(level) = self.loss else { return (error * error, error + error) };
        let tilt = f64x2::splat(0.5) + f64x2::splat(level - 0.5).flipsign(error);
        let absolute = (error * error + self.smoothing * self.smoothing).sqrt();
        (tilt * (absolute - self.smoothing), tilt * error / absolute)
    }

    /// The second derivative of the loss at an error. The pinball's is all at its corner, so it is spread
    /// over `width`, which makes it a kernel estimate of the density of the errors there.
    #[inline(always)]
    fn loss_curvature(&self, error: f64x2, width: f64) -> f64x2 {
        let Loss::Pinball(_) = self.loss else { return f64x2::splat(2.0) };
        let square = error * error + width * width;
        f64x2::splat(0.5 * width * width) / (square * square.sqrt())
    }

    /// Writes factor·∂output/∂weight for each weight, by back-propagation.
    fn backward(
        &self,
        layers: &Layers,
        (block, activities): (&[Block<f64x2>], &[Block<f64x2>]),
        factor: Block<f64x2>,
        mut write: impl FnMut(Block<f64x2>),
    ) {
        let mut fan = |delta: Block<f64x2>, biased: bool, sources: &[Block<f64x2>]| {
            if biased {
                write(delta);
            }
            sources.iter().for_each(|source| write(each(|i| delta[i] * source[i])));
        };
        for (activity, weight) in activities.iter().zip(layers.outputs) {
            let delta = each(|i| factor[i] * *weight * self.shape.activation.slope(activity[i]));
            fan(delta, true, &block[..self.inputs]);
        }
        fan(factor, true, activities);
        fan(factor, false, &block[..layers.skips.len()]);
    }

    /// The smoothed mean loss. `gradient` and `matrix` are written unless they are empty.
    fn derivatives(&self, weights: &[f64], gradient: &mut [f64], matrix: &mut [f64]) -> f64 {
        let layers = self.shape.layers(weights, self.inputs);
        let (size, share) = (weights.len(), 1.0 / self.rows as f64);
        let mut total = f64x2::ZERO;
        let mut slopes = vec![f64x2::ZERO; gradient.len()];
        let mut activities = Vec::with_capacity(self.shape.hidden);
        let height = JACOBIAN_BLOCKS * DEPTH * 2;
        let mut jacobian = vec![0.0; if matrix.is_empty() { 0 } else { size * height }];
        matrix.fill(0.0);
        let width = match self.loss {
            Loss::Pinball(level) if !matrix.is_empty() => {
                let mean = self.exact_below(weights, f64::INFINITY) - self.penalty(weights);
                self.smoothing + BANDWIDTH * mean / (2.0 * level * (1.0 - level))
            }
            _ => 0.0,
        };

        for batch in self.blocks.chunks(JACOBIAN_BLOCKS * (self.inputs + 2)) {
            let mut filled = 0;
            for block in batch.chunks_exact(self.inputs + 2) {
                activities.clear();
                let output = self.forward(&layers, block, |activity| activities.push(activity));
                let mask = block[self.inputs + 1];
                let error = each(|i| (block[self.inputs][i] - output[i]) * mask[i]);
                let terms = each(|i| self.loss_and_slope(error[i]));
                total += sum(each(|i| terms[i].0));
                let slope = each(|i| self.shape.output.slope(output[i]) * mask[i]);
                if !slopes.is_empty() {
                    let mut sums = slopes.iter_mut();
                    let factor = each(|i| terms[i].1 * slope[i]);
                    self.backward(&layers, (block, &activities), factor, |term| {
                        sums.next().into_iter().for_each(|total| *total -= sum(term));
                    });
                }
                if !jacobian.is_empty() {
                    let mut at = filled;
                    let factor = each(|i| self.loss_curvature(error[i], width).sqrt() * slope[i]);
                    self.backward(&layers, (block, &activities), factor, |term| {
                        jacobian[at..at + 2 * DEPTH]
                            .copy_from_slice(term.map(f64x2::to_array).as_flattened());
                        at += height;
                    });
                    filled += 2 * DEPTH;
                }
            }
            let column = |k: usize| &jacobian[k * height..][..filled];
            for (j, row) in matrix.chunks_exact_mut(size).enumerate() {
                (0..=j).for_each(|k| row[k] += share * dot(column(j), column(k)));
            }
        }

        gradient.iter_mut().zip(slopes).for_each(|(slope, total)| *slope = share * total.total());
        if !gradient.is_empty() {
            self.decaying().for_each(|at| gradient[at] += 2.0 * self.decay * weights[at]);
        }
        if !matrix.is_empty() {
            self.decaying().for_each(|at| matrix[at * size + at] += 2.0 * self.decay);
            (0..size).for_each(|j| (0..j).for_each(|k| matrix[k * size + j] = matrix[j * size + k]));
        }
        share * total.total() + self.penalty(weights)
    }
}

impl Objective for Sample<f64x2> {
    fn value(&self, weights: &[f64]) -> f64 {
        self.derivatives(weights, &mut [], &mut [])
    }

    fn gradient(&self, weights: &[f64], gradient: &mut [f64]) -> f64 {
        self.derivatives(weights, gradient, &mut [])
    }

    fn curvature(&self, weights: &[f64], gradient: &mut [f64], matrix: &mut [f64]) -> f64 {
        self.derivatives(weights, gradient, matrix)
    }
}
