//! Training a network with any optimizer, and stopping before it overfits.

use super::kernel::Sample;
use super::{Loss, Shape};
use crate::error::{Error, Result};
use crate::learn::{Matrix, extent};
use crate::optimize::{Objective, Optimizer, Space};
use crate::progress::Progress;
use crate::random::Random;
use serde::{Deserialize, Serialize};
use wide::{f32x4, f64x2};

/// The pinball's corner is rounded over this share of the target's range.
const SMOOTHING: f64 = 2e-4;
const MOST_WEIGHTS: usize = 100_000;

#[derive(Deserialize, ts_rs::TS)]
pub struct Recipe {
    pub shape: Shape,
    pub loss: Loss,
    pub optimizer: Optimizer,
    /// Random weights are drawn between these, around `start` if there is one.
    pub range: (f64, f64),
    pub start: Option<Vec<f64>>,
    /// An intercept and a slope for each input. In place of `start`, the network sets out as that linear model,
    /// with random hidden units that have no say yet, and is kept so unless a step does better on the validation rows.
    pub linear: Option<Vec<f64>>,
    pub decay: f64,
    /// With validation rows: stop after this many iterations with no new best on them.
    pub patience: usize,
    pub seed: u64,
    /// Tells apart the runs of one seed.
    pub run: u64,
}

#[derive(Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "TrainedNetwork")]
pub struct Trained {
    pub weights: Vec<f64>,
    /// Mean losses, with no decay and no smoothing.
    pub loss: f64,
    pub validation_loss: Option<f64>,
    pub iterations: usize,
    pub capped: bool,
    /// The least value of the objective after each iteration.
    pub history: Vec<f64>,
}

/// The weights at which a network with skip links is the `linear` model.
fn linear_start(recipe: &Recipe, linear: &[f64], inputs: usize, random: &mut Random) -> Vec<f64> {
    let (hidden, (low, high)) = (recipe.shape.hidden, recipe.range);
    let mut weights: Vec<f64> = (0..hidden * (inputs + 1)).map(|_| random.between(low, high)).collect();
    weights
        .extend(linear.iter().take(1).chain(std::iter::repeat_n(&0.0, hidden)).chain(linear.iter().skip(1)));
    weights
}

/// Trains on `x` and `y`. With `validation` rows, the weights kept are those that did best on them.
pub fn train(
    recipe: &Recipe,
    x: &Matrix,
    y: &[f64],
    validation: Option<&(Matrix, Vec<f64>)>,
    progress: Progress,
) -> Result<Trained> {
    let Recipe { shape, loss, optimizer, range, .. } = *recipe;
    x.check_target(y)?;
    let size = shape.weight_count(x.columns());
    if size > MOST_WEIGHTS {
        let message =
            format!("The network has {size} weights, and the limit is {MOST_WEIGHTS}. Use fewer units.");
        return Err(Error::Option(message));
    }
    let mut random = Random::stream(recipe.seed, recipe.run);
    let linear = recipe.linear.as_ref().map(|linear| linear_start(recipe, linear, x.columns(), &mut random));
    let start = linear.as_ref().or(recipe.start.as_ref());
    let centre = start.cloned().unwrap_or_else(|| vec![0.0; size]);
    shape.check(&centre, x.columns())?;
    let [lower, upper] = [range.0, range.1].map(|edge| centre.iter().map(|w| w + edge).collect::<Vec<_>>());
    let space = Space { lower: &lower, upper: &upper, confined: false, start: start.map(Vec::as_slice) };

    let mut precise = Sample::<f64x2>::new(shape, loss, x, y);
    let (least, most) = extent(y.iter().copied());
    precise.smoothing = SMOOTHING * if most > least { most - least } else { 1.0 };
    precise.decay = recipe.decay;
    let mut quick = (!optimizer.uses_gradient()).then(|| Sample::<f32x4>::new(shape, loss, x, y));
    quick.iter_mut().for_each(|sample| sample.decay = recipe.decay);
    let objective: &dyn Objective = if let Some(sample) = &quick { sample } else { &precise };

    let mut held_out = None;
    if let Some((rows, target)) = validation {
        rows.check_target(target)?;
        shape.check(&centre, rows.columns())?;
        held_out = Some(Sample::<f64x2>::new(shape, loss, rows, target));
    }
    let steps = progress.steps(optimizer.iterations());
    let (mut kept, mut kept_loss, mut waited) = (None, f64::INFINITY, 0);
    if let (Some(weights), Some(held_out)) = (&linear, &held_out) {
        (kept, kept_loss) = (Some(weights.clone()), held_out.exact_below(weights, f64::INFINITY));
    }
    let mut history = Vec::new();
    let mut callback = |weights: &[f64], least: f64| {
        history.push(least);
        steps.advance();
        if progress.aborted() {
            return false;
        }
        let Some(held_out) = &held_out else { return true };
        let value = held_out.exact_below(weights, kept_loss);
        waited += 1;
        if value < kept_loss {
            (kept, kept_loss, waited) = (Some(weights.to_vec()), value, 0);
        }
        waited < recipe.patience
    };
    let found = optimizer.minimize(objective, space, &mut random, &mut callback)?;
    progress.check()?;

    let weights = kept.unwrap_or(found.point);
    precise.decay = 0.0;
    let loss = precise.exact_below(&weights, f64::INFINITY);
    if !loss.is_finite() {
        return Err(Error::Data(
            "The network's loss overflows. Scale the inputs and the target down.".into(),
        ));
    }
    let validation_loss = kept_loss.is_finite().then_some(kept_loss);
    Ok(Trained {
        weights,
        loss,
        validation_loss,
        iterations: found.iterations,
        capped: found.capped,
        history,
    })
}
