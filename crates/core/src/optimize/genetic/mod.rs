//! One genetic algorithm, with a choice of coding, selection, crossover, mutation and survival.

mod coding;
mod crossover;
mod evaluator;

pub use coding::Coding;
pub use crossover::Crossover;

use super::{Callback, Minimum, Objective, Space, check_population};
use crate::error::{Error, Result};
use crate::random::Random;
use coding::Genes;
use evaluator::{Evaluator, Member};
use serde::Deserialize;

/// On the roulette wheel the best chromosome has a share of 1, and the worst usable one this.
const WORST_FITNESS: f64 = 0.1;
/// How fast non-uniform mutation narrows: Michalewicz's b.
const NARROWING: i32 = 2;

#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum Selection {
    /// In proportion to a fitness that is linear in the objective.
    Roulette,
    /// The best of this many, drawn with replacement.
    Tournament(usize),
}

#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum Mutation {
    /// A bit flips; a real gene is drawn again from the box.
    Reset,
    /// Adds z·(1 − u^((1 − g/G)²)) in generation g of G, for normal z and uniform u. Real coding only.
    NonUniform,
}

#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum Survival {
    /// The children replace all but this many of the best parents.
    Elite(usize),
    /// The best of parents and children together.
    Best,
}

#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Genetic {
    pub population: usize,
    pub generations: usize,
    pub coding: Coding,
    pub selection: Selection,
    pub crossover: Crossover,
    /// For each pair of parents.
    pub crossover_rate: f64,
    pub mutation: Mutation,
    /// For each gene.
    pub mutation_rate: f64,
    pub survival: Survival,
}

/// The running total of fitness over members that are sorted best first. Useless members get none.
fn roulette_wheel(members: &[Member]) -> Vec<f64> {
    let usable = &members[..members.partition_point(|member| member.value.is_finite())];
    let span = usable.last().map_or(0.0, |worst| worst.value - members[0].value);
    let mut total = 0.0;
    let running = usable.iter().map(|member| {
        let behind = if span > 0.0 { (member.value - members[0].value) / span } else { 0.0 };
        total += 1.0 - (1.0 - WORST_FITNESS) * behind;
        total
    });
    running.collect()
}

impl Genetic {
    fn check(&self, parameters: usize) -> Result<()> {
        let Coding::Binary(bits) = self.coding else { return check_population(self.population, parameters) };
        let blends = matches!(self.crossover, Crossover::Arithmetic | Crossover::Mixed);
        if !(1..=52).contains(&bits) || blends || matches!(self.mutation, Mutation::NonUniform) {
            let message = "Binary coding takes 1 to 52 bits, one-point or uniform crossover, and reset mutation. Use those, or real coding.";
            return Err(Error::Option(message.into()));
        }
        check_population(self.population, parameters * bits as usize)
    }

    /// The index of a parent among `count` members that are sorted best first.
    fn select(&self, count: usize, roulette_wheel: &[f64], random: &mut Random) -> usize {
        match (self.selection, roulette_wheel.last()) {
            (Selection::Tournament(size), _) => {
                (0..size.max(1)).map(|_| random.below(count)).min().unwrap_or(0)
            }
            (Selection::Roulette, Some(total)) => {
                let spin = random.uniform() * total;
                roulette_wheel.partition_point(|edge| *edge <= spin).min(roulette_wheel.len() - 1)
            }
            (Selection::Roulette, None) => random.below(count),
        }
    }

    fn mutate(&self, genes: &mut [f64], generation: usize, space: Space, random: &mut Random) {
        for (axis, gene) in genes.iter_mut().enumerate() {
            if random.uniform() >= self.mutation_rate {
                continue;
            }
            *gene = match (self.coding, self.mutation) {
                (Coding::Binary(_), _) => 1.0 - *gene,
                (_, Mutation::Reset) => random.between(space.lower[axis], space.upper[axis]),
                (_, Mutation::NonUniform) => {
                    let left = 1.0 - generation as f64 / self.generations as f64;
                    let reach = 1.0 - libm::pow(random.uniform(), left.powi(NARROWING));
                    space.clamp(axis, *gene + reach * random.normal())
                }
            };
        }
    }

    fn breed(&self, parents: &[Member], generation: usize, space: Space, random: &mut Random) -> Vec<Genes> {
        let roulette_wheel = roulette_wheel(parents);
        let mut children = Vec::new();
        while children.len() < self.population {
            let [mut a, mut b] =
                [(); 2].map(|()| parents[self.select(parents.len(), &roulette_wheel, random)].genes.clone());
            if random.uniform() < self.crossover_rate {
                self.crossover.apply(&mut a, &mut b, random);
            }
            for mut child in [a, b] {
                self.mutate(&mut child, generation, space, random);
                children.push(child);
            }
        }
        children
    }

    pub fn minimize(
        &self,
        objective: &dyn Objective,
        space: Space,
        random: &mut Random,
        callback: Callback,
    ) -> Result<Minimum> {
        self.check(space.lower.len())?;
        let coding = self.coding;
        let mut evaluator = Evaluator::new(objective, coding, space);
        let rank = |members: &mut Vec<Member>| members.sort_by(|a, b| a.value.total_cmp(&b.value));
        let founders = (0..self.population).map(|index| {
            coding.encode(if index == 0 { space.first(random) } else { space.draw(random) }, space)
        });
        let mut members = evaluator.score(founders.collect());
        rank(&mut members);

        let first = Minimum::at(coding.decode(&members[0].genes, space), members[0].value);
        Ok(first.iterate(self.generations, callback, &mut |best| {
            let mut children = self.breed(&members, best.iterations, space, random);
            if let Survival::Elite(kept) = self.survival {
                members.truncate(kept);
                children.truncate(self.population - members.len());
            }
            members.extend(evaluator.score(children));
            rank(&mut members);
            members.truncate(self.population);
            best.offer(&coding.decode(&members[0].genes, space), members[0].value);
            true
        }))
    }
}
