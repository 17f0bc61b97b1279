//! Scoring chromosomes, without ever asking the objective about the same point twice.

use super::coding::{Coding, Genes};
use crate::optimize::objective::ranked;
use crate::optimize::{MOST_GENES, Numbering, Objective, Space};

pub struct Member {
    pub genes: Genes,
    pub value: f64,
}

pub struct Evaluator<'a> {
    objective: &'a dyn Objective,
    coding: Coding,
    space: Space<'a>,
    places: Numbering,
    values: Vec<f64>,
}

impl<'a> Evaluator<'a> {
    pub fn new(objective: &'a dyn Objective, coding: Coding, space: Space<'a>) -> Self {
        Evaluator { objective, coding, space, places: Numbering::default(), values: Vec::new() }
    }

    pub fn score(&mut self, chromosomes: Vec<Genes>) -> Vec<Member> {
        if self.values.len() * self.space.lower.len() > MOST_GENES {
            (self.places, self.values) = Default::default();
        }
        let mut fresh = Vec::new();
        let place = |genes: &Genes| {
            let point = self.coding.decode(genes, self.space);
            let (place, is_new) = self.places.number(&point);
            if is_new {
                fresh.push(point);
            }
            place
        };
        let places: Vec<usize> = chromosomes.iter().map(place).collect();
        self.values.extend(self.objective.values(&fresh).into_iter().map(ranked));
        chromosomes
            .into_iter()
            .zip(places)
            .map(|(genes, at)| Member { genes, value: self.values[at] })
            .collect()
    }
}
