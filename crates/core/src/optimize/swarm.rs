//! Particle swarm optimization with a global best (Kennedy and Eberhart 1995).

use super::objective::ranked;
use super::{Callback, Minimum, Objective, Space, check_population};
use crate::error::Result;
use crate::random::Random;
use rayon::prelude::*;
use serde::Deserialize;

/// Particles in one parallel task. Most are rejected at once and a few need every row, so larger tasks
/// leave a thread idle at the end of each iteration.
const PARTICLES_PER_TASK: usize = 2;
/// A relative gain smaller than this does not count against `patience`.
const LEAST_GAIN: f64 = 1e-3;

/// How often r₁ and r₂ are drawn in one move.
#[derive(Clone, Copy, PartialEq, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum Draws {
    /// For each coordinate, as in the textbook form.
    Weight,
    /// Once, so that the pull lies in the plane of the two best points, and can follow a narrow valley.
    Particle,
}

/// v ← inertia·v + acceleration·(r₁·(own best − x) + r₂·(swarm's best − x)), then x ← x + v.
#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Swarm {
    pub particles: usize,
    pub iterations: usize,
    pub inertia: f64,
    pub acceleration: f64,
    pub max_velocity: f64,
    pub draws: Draws,
    /// Stop after this many iterations that together gain less than a thousandth.
    pub patience: Option<usize>,
}

struct Particle {
    position: Vec<f64>,
    velocity: Vec<f64>,
    best: Minimum,
    random: Random,
}

impl Swarm {
    fn advance(&self, particle: &mut Particle, leader: &[f64], space: Space) {
        let Particle { position, velocity, best, random } = particle;
        let mut draw = || (random.uniform(), random.uniform());
        let once = (self.draws == Draws::Particle).then(&mut draw);
        for (axis, (x, v)) in position.iter_mut().zip(velocity).enumerate() {
            let (own, social) = once.unwrap_or_else(&mut draw);
            let pull = own * (best.point[axis] - *x) + social * (leader[axis] - *x);
            *v = (self.inertia * *v + self.acceleration * pull).clamp(-self.max_velocity, self.max_velocity);
            *x = space.clamp(axis, *x + *v);
        }
    }

    pub fn minimize(
        &self,
        objective: &dyn Objective,
        space: Space,
        random: &mut Random,
        callback: Callback,
    ) -> Result<Minimum> {
        check_population(self.particles, space.lower.len())?;
        let seed = random.bits();
        let mut particles: Vec<Particle> = (0..self.particles)
            .map(|index| {
                let mut random = Random::stream(seed, index as u64);
                let position = if index == 0 { space.first(&mut random) } else { space.draw(&mut random) };
                let towards = space.draw(&mut random);
                let velocity = towards.iter().zip(&position).map(|(to, from)| 0.5 * (to - from)).collect();
                let best = Minimum::at(position.clone(), objective.value(&position));
                Particle { position, velocity, best, random }
            })
            .collect();
        let mut first = particles[0].best.clone();
        particles.iter().for_each(|particle| first.offer(&particle.best.point, particle.best.value));

        let (mut mark, mut marked_at) = (first.value, 0);
        Ok(first.iterate(self.iterations, callback, &mut |leader| {
            particles.par_iter_mut().with_max_len(PARTICLES_PER_TASK).for_each(|particle| {
                self.advance(particle, &leader.point, space);
                // A position matters only if it beats the particle's own best.
                let value = ranked(objective.value_below(&particle.position, particle.best.value));
                particle.best.offer(&particle.position, value);
            });
            particles.iter().for_each(|particle| leader.offer(&particle.best.point, particle.best.value));
            if leader.value + LEAST_GAIN * leader.value.abs() < mark {
                (mark, marked_at) = (leader.value, leader.iterations);
            }
            self.patience.is_none_or(|patience| leader.iterations - marked_at < patience)
        }))
    }
}
