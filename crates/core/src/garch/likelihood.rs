//! A GARCH model's likelihood as a search sees it: its values, its constraints, and where to start.

use super::filter::{Moments, Path};
use super::kernel::{Block, Filtered, Kernel, Sample, Totals};
use super::model::{Data, Model};
use super::recursion::SMALLEST_OMEGA;
use crate::distribution::Rows;
use crate::likelihood::{Evaluation, Likelihood, Peak, Want, constraint, invert};
use crate::optimize::region::Region;
use crate::parameter::{Inequality, Parameter};
use crate::vector::{BLOCK, sum};
use nalgebra::DMatrix;

/// A second peak is common when a fit gains less than this over constant variance: in all, or for each row.
const WEAK_GAIN: (f64, f64) = (100.0, 0.05);
/// It is also common under normal errors, when a shock has this many standard deviations.
const OUTLIER: f64 = 7.5;
/// Where starts lie on the ridge along which AR and MA terms cancel.
const RIDGE: [f64; 3] = [0.0, 0.8, -0.8];

pub struct GarchLikelihood<'a> {
    pub model: &'a Model,
    pub data: &'a Data,
    pub moments: Moments,
    kernel: Kernel,
    block: Box<Block>,
    totals: Box<Totals>,
}

impl<'a> GarchLikelihood<'a> {
    pub fn new(model: &'a Model, data: &'a Data, kernel: Kernel) -> Self {
        let (block, columns) = kernel.block(model);
        let (block, totals) = (block.into(), Totals::new(columns, model.parameters.len()).into());
        GarchLikelihood { model, data, moments: Moments::of(&data.returns), kernel, block, totals }
    }

    /// The value alone, given the residuals under θ's mean. Where θ makes variance constant, no recursion is run.
    pub fn value(&mut self, theta: &[f64], residuals: &[f64]) -> f64 {
        let model = self.model;
        let is_constant = theta[model.own.start + 1..model.exogenous.end].iter().all(|&value| value == 0.0);
        if !is_constant || model.mean.in_mean.is_some() || residuals.len() != self.data.returns.len() {
            return self.evaluate(theta, Want::Gradient).value;
        }
        let c = model.recursion.coefficients(&theta[model.own.clone()]);
        let (law, precision) = (model.law(theta), [1.0 / model.recursion.variance(&c, c[0]); BLOCK]);
        let density = |residual: &[f64]| {
            let rows = Rows { residual, precision: &precision[..residual.len()], itemized: false };
            law.score(&rows, &mut self.totals.scores)
        };
        let value = residuals.chunks(BLOCK).map(density).sum::<f64>()
            + 0.5 * residuals.len() as f64 * libm::log(precision[0]);
        if value.is_finite() { value } else { f64::NEG_INFINITY }
    }

    /// Adds the model's constraints on this sample to `region`.
    pub fn constrain(&self, region: &mut Region) {
        let GarchLikelihood { model, data, moments, .. } = *self;
        let mut add =
            |first, inequality| region.general.push(constraint(model.parameters.len(), first, inequality));
        model.mean.constraints().into_iter().for_each(|inequality| add(0, inequality));
        model.recursion.constraints().into_iter().for_each(|inequality| add(model.own.start, inequality));
        if model.definition.logarithmic {
            return;
        }
        let floor = SMALLEST_OMEGA * moments.variance.min(1.0).powi(2);
        // omega plus the regressors' terms stays positive on the rows where each regressor is extreme.
        for (column, sign) in data.regressors.iter().flat_map(|column| [(column, 1.0), (column, -1.0)]) {
            let row = (0..column.len())
                .fold(0, |best, row| if sign * column[row] > sign * column[best] { row } else { best });
            let slopes = model.exogenous.clone().zip(data.regressors.iter().map(|column| -column[row]));
            add(0, Inequality { terms: slopes.chain([(model.own.start, -1.0)]).collect(), most: -floor });
        }
        region.lower[model.own.start] = floor.min(region.upper[model.own.start]);
    }

    /// The point nearest to the recursion's `own` values for unit variance, with the rest as in `like`.
    fn start_from(&self, own: &[f64], like: &[f64], region: &Region) -> Option<Vec<f64>> {
        let model = self.model;
        let mut point = like.to_vec();
        point[model.own.clone()].copy_from_slice(own);
        point[model.exogenous.clone()].fill(0.0);
        // A held parameter, such as delta, can bear on the scale of omega.
        let mut point = region.enter(point)?;
        model.recursion.rescale(&mut point[model.own.clone()], self.moments.variance.sqrt());
        region.enter(point)
    }

    /// Every start, the likeliest first.
    pub fn starts(&self, region: &Region) -> Vec<Vec<f64>> {
        let model = self.model;
        let mut starts = Vec::new();
        for (i, own) in model.starts().iter().enumerate() {
            for &ridge in &RIDGE[..if i == 0 && model.mean.can_cancel() { RIDGE.len() } else { 1 }] {
                let mut theta = model.mean.start(model.own.start, self.moments.average, ridge);
                theta.resize(model.exogenous.end, 0.0);
                theta.extend(model.distribution.starting_values);
                starts.extend(self.start_from(own, &invert(&model.parameters, &theta), region));
            }
        }
        starts
    }
}

impl Likelihood for GarchLikelihood<'_> {
    type Filtered = Filtered;

    fn parameters(&self) -> &[Parameter] {
        &self.model.parameters
    }

    fn evaluate(&mut self, theta: &[f64], want: Want) -> Evaluation<Filtered> {
        let GarchLikelihood { model, data, moments, .. } = *self;
        let side = if want == Want::Gradient { 0 } else { theta.len() };
        let path = Path::with_capacity(if want == Want::Everything { data.returns.len() } else { 0 });
        let mut sums = Evaluation {
            value: 0.0,
            gradient: vec![0.0; theta.len()],
            matrix: DMatrix::zeros(side, side),
            filtered: Filtered { measure_value: 0.0, path, memory: Vec::new() },
        };
        let law = model.law(theta);
        let sink = &mut |block: &Block| self.totals.add(block, &*law, want, &mut sums);
        sums.filtered.memory =
            self.kernel.run(&Sample { model, data, moments }, theta, &mut self.block, sink);
        sums.matrix.fill_upper_triangle_with_lower_triangle();
        if !(sums.value + sum(&sums.gradient) + sum(sums.matrix.as_slice())).is_finite() {
            sums.value = f64::NEG_INFINITY;
        }
        sums
    }

    fn mean_parameters(&self) -> usize {
        self.model.own.start
    }

    fn has_kinks(&self) -> bool {
        self.model.definition.has_kinks || self.model.distribution.has_kinks
    }

    /// Constant variance, unless omega is held at zero.
    fn null_model(&mut self, peak: &Peak<Filtered>, region: &Region) -> Option<(Vec<f64>, f64)> {
        if self.model.parameters[self.model.own.start].upper == 0.0 {
            return None;
        }
        let point = self.start_from(&self.model.recursion.starting_values(0.0, 0.0), &peak.point, region)?;
        let value = self.value(&invert(self.parameters(), &point), &peak.at.filtered.path.residuals);
        Some((point, value))
    }

    fn is_doubtful(&self, peak: &Peak<Filtered>, gain: f64) -> bool {
        let (model, path) = (self.model, &peak.at.filtered.path);
        let has_outlier =
            || path.residuals.iter().zip(&path.variance).any(|(e, h)| e * e > OUTLIER * OUTLIER * h);
        (model.definition.has_many_peaks)(model.lags)
            || model.mean.can_cancel()
            || gain < WEAK_GAIN.0.max(WEAK_GAIN.1 * path.variance.len() as f64)
            || (model.exogenous.end == peak.point.len() && has_outlier())
    }
}
