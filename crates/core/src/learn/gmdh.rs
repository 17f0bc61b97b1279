//! The group method of data handling (Ivakhnenko 1971): layers of quadratics in two variables, fitted on one
//! part of the rows and selected on the rest.

use super::{Matrix, extent};
use crate::error::{Error, Result};
use crate::linear::{dot, positive_solve};
use crate::progress::Progress;
use nalgebra::DMatrix;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

const TERMS: usize = 6;
/// Added to each diagonal entry, relative to it. Survivors are nearly collinear, and would else get huge weights.
const RIDGE: f64 = 1e-6;
/// A layer must lower the selection error by this share to be kept.
const LEAST_GAIN: f64 = 1e-3;

/// c₀ + c₁·a + c₂·b + c₃·a² + c₄·b² + c₅·a·b. Sources are numbered: first the inputs, then the neurons.
#[derive(Clone, Serialize, Deserialize, ts_rs::TS)]
struct Neuron {
    sources: (usize, usize),
    coefficients: Vec<f64>,
}

#[derive(Serialize, Deserialize, ts_rs::TS)]
pub struct Gmdh {
    /// The last is the output.
    neurons: Vec<Neuron>,
    /// Every neuron is held within these, since stacked quadratics explode outside their data.
    bounds: (f64, f64),
}

#[derive(Deserialize, ts_rs::TS)]
#[ts(rename = "GmdhSettings")]
pub struct Settings {
    pub layers: usize,
    pub survivors: usize,
    /// How many of the last rows select, and do not fit.
    pub selection: usize,
}

fn terms(a: f64, b: f64) -> [f64; TERMS] {
    [1.0, a, b, a * a, b * b, a * b]
}

impl Neuron {
    fn output(&self, a: f64, b: f64, (low, high): (f64, f64)) -> f64 {
        dot(&self.coefficients, &terms(a, b)).max(low).min(high)
    }

    /// Least squares on as many rows as `y` has.
    fn fit(sources: (usize, usize), columns: &[Vec<f64>], y: &[f64]) -> Option<Neuron> {
        let (mut products, mut moments) = ([[0.0; TERMS]; TERMS], [0.0; TERMS]);
        for ((a, b), y) in columns[sources.0].iter().zip(&columns[sources.1]).zip(y) {
            let terms = terms(*a, *b);
            for j in 0..TERMS {
                moments[j] += terms[j] * y;
                (0..=j).for_each(|k| products[j][k] += terms[j] * terms[k]);
            }
        }
        (0..TERMS).for_each(|j| products[j][j] += RIDGE * products[j][j] + f64::MIN_POSITIVE);
        let normal = DMatrix::from_fn(TERMS, TERMS, |j, k| products[j.max(k)][j.min(k)]);
        let coefficients = positive_solve(normal, moments.to_vec())?;
        coefficients.iter().all(|c| c.is_finite()).then_some(Neuron { sources, coefficients })
    }
}

/// The neurons that the one numbered `output` depends on, and itself, numbered afresh.
fn prune(
    neurons: &[Neuron],
    inputs: usize,
    output: usize,
    places: &mut [usize],
    kept: &mut Vec<Neuron>,
) -> usize {
    if output >= inputs && places[output - inputs] == 0 {
        let Neuron { sources, coefficients } = neurons[output - inputs].clone();
        let [a, b] = [sources.0, sources.1].map(|source| prune(neurons, inputs, source, places, kept));
        places[output - inputs] = inputs + kept.len();
        kept.push(Neuron { sources: (a, b), coefficients });
    }
    output.checked_sub(inputs).map_or(output, |neuron| places[neuron])
}

/// The network, and the least mean squared error on the selection rows after each layer that it kept.
pub fn train(x: &Matrix, y: &[f64], settings: &Settings, progress: Progress) -> Result<(Gmdh, Vec<f64>)> {
    x.check_target(y)?;
    let (inputs, fitting) = (x.columns(), y.len().saturating_sub(settings.selection));
    let selecting = if fitting == y.len() { 0 } else { fitting }..y.len();
    let (least, most) = extent(y.iter().copied());
    let bounds = (least - 0.5 * (most - least), most + 0.5 * (most - least));
    let mut columns: Vec<Vec<f64>> = (0..inputs).map(|column| x.column(column).collect()).collect();
    let (mut neurons, mut errors) = (Vec::new(), Vec::<f64>::new());
    let mut newest = 0;
    let steps = progress.steps(settings.layers);

    for _ in 0..settings.layers {
        // Each of the last layer's survivors meets the others and the inputs. A lone input meets itself.
        let partners =
            |b: usize| (0..b.max(1)).filter(move |a| *a < inputs || *a >= newest).map(move |a| (a, b));
        let pairs: Vec<_> = (newest.max(usize::from(inputs > 1))..columns.len()).flat_map(partners).collect();
        let candidate = |&(a, b): &(usize, usize)| {
            progress.check().ok()?;
            let neuron = Neuron::fit((a, b), &columns, &y[..fitting])?;
            let miss =
                |row: usize| (neuron.output(columns[a][row], columns[b][row], bounds) - y[row]).powi(2);
            Some((selecting.clone().map(miss).sum::<f64>() / selecting.len() as f64, neuron))
        };
        let mut candidates: Vec<_> = pairs.par_iter().map(candidate).collect();
        progress.check()?;
        let error_of = |found: &Option<(f64, Neuron)>| found.as_ref().map_or(f64::INFINITY, |found| found.0);
        let mut take_best =
            || candidates.iter_mut().min_by(|a, b| error_of(a).total_cmp(&error_of(b)))?.take();
        let survivors: Vec<_> = (0..settings.survivors).map_while(|_| take_best()).collect();
        let bar = errors.last().map_or(f64::INFINITY, |last| last * (1.0 - LEAST_GAIN));
        let Some((error, _)) = survivors.first().filter(|best| best.0 < bar) else { break };
        errors.push(*error);
        newest = columns.len();
        for (_, neuron) in survivors {
            let pairs = columns[neuron.sources.0].iter().zip(&columns[neuron.sources.1]);
            columns.push(pairs.map(|(a, b)| neuron.output(*a, *b, bounds)).collect());
            neurons.push(neuron);
        }
        steps.advance();
    }
    if neurons.is_empty() {
        return Err(Error::Data("GMDH could fit no neuron. Give more rows, of moderate size.".into()));
    }
    let mut kept = Vec::new();
    prune(&neurons, inputs, newest, &mut vec![0; neurons.len()], &mut kept);
    Ok((Gmdh { neurons: kept, bounds }, errors))
}

impl Gmdh {
    pub fn predict(&self, x: &Matrix) -> Result<Vec<f64>> {
        let sound = |(index, neuron): (usize, &Neuron)| {
            neuron.sources.0.max(neuron.sources.1) < x.columns() + index && neuron.coefficients.len() == TERMS
        };
        if self.neurons.is_empty() || !self.neurons.iter().enumerate().all(sound) {
            return Err(Error::State(
                "The neurons of the GMDH network do not connect. Train it again.".into(),
            ));
        }
        let mut values = Vec::new();
        let output = |row: &[f64]| {
            row.clone_into(&mut values);
            for neuron in &self.neurons {
                values.push(neuron.output(values[neuron.sources.0], values[neuron.sources.1], self.bounds));
            }
            values[values.len() - 1]
        };
        Ok(x.iter_rows().map(output).collect())
    }
}
