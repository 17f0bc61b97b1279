//! Optimizers. Each minimises an [`Objective`] over a vector, and knows nothing else of the problem.

mod annealing;
mod conjugate_gradient;
pub mod genetic;
mod levenberg_marquardt;
mod momentum;
mod numbering;
mod objective;
pub mod quadratic;
pub mod quasi_newton;
pub mod region;
mod swarm;
#[cfg(test)]
mod tests;

pub(crate) use numbering::Numbering;
pub use objective::{Callback, Minimum, Objective, Space};

use crate::error::{Error, Result};
use crate::random::Random;
use serde::Deserialize;

/// The most numbers that a population may hold: 80 MB.
const MOST_GENES: usize = 10_000_000;
/// The most parameters for which a full matrix of curvatures is kept.
const MOST_CURVED: usize = 1000;

/// An optimizer with its settings.
#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum Optimizer {
    Swarm(swarm::Swarm),
    Genetic(genetic::Genetic),
    Annealing(annealing::Annealing),
    ConjugateGradient(conjugate_gradient::ConjugateGradient),
    LevenbergMarquardt(levenberg_marquardt::LevenbergMarquardt),
    Momentum(momentum::Momentum),
}

impl Optimizer {
    /// The most times that the callback is called.
    pub fn iterations(&self) -> usize {
        match self {
            Optimizer::Swarm(it) => it.iterations,
            Optimizer::Genetic(it) => it.generations,
            Optimizer::Annealing(it) => it.stages,
            Optimizer::ConjugateGradient(it) => it.iterations,
            Optimizer::LevenbergMarquardt(it) => it.iterations,
            Optimizer::Momentum(it) => it.iterations,
        }
    }

    pub fn uses_gradient(&self) -> bool {
        !matches!(self, Optimizer::Swarm(_) | Optimizer::Genetic(_) | Optimizer::Annealing(_))
    }

    pub fn minimize(
        &self,
        objective: &dyn Objective,
        space: Space,
        random: &mut Random,
        callback: Callback,
    ) -> Result<Minimum> {
        let size = space.lower.len();
        if size == 0 || space.upper.len() != size || space.start.is_some_and(|start| start.len() != size) {
            return Err(Error::Internal("the bounds and the start of a search differ in length".into()));
        }
        Ok(match self {
            Optimizer::Swarm(it) => it.minimize(objective, space, random, callback)?,
            Optimizer::Genetic(it) => it.minimize(objective, space, random, callback)?,
            Optimizer::Annealing(it) => it.minimize(objective, space, random, callback),
            Optimizer::ConjugateGradient(it) => it.minimize(objective, space.first(random), callback),
            Optimizer::LevenbergMarquardt(_) if size > MOST_CURVED => {
                return Err(Error::Option(format!(
                    "Levenberg–Marquardt takes at most {MOST_CURVED} parameters, and this model has {size}. Use a smaller model or conjugate gradient."
                )));
            }
            Optimizer::LevenbergMarquardt(it) => it.minimize(objective, space.first(random), callback),
            Optimizer::Momentum(it) => it.minimize(objective, space.first(random), callback),
        })
    }
}

fn check_population(members: usize, genes: usize) -> Result<()> {
    if members >= 2 && members.saturating_mul(genes) <= MOST_GENES {
        return Ok(());
    }
    Err(Error::Option(format!(
        "A population needs at least 2 members and at most {MOST_GENES} numbers in all, and this has {members} members of {genes}. Change its size."
    )))
}
