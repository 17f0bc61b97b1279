//! DENFIS (Kasabov and Song 2002): evolving clustering, then one local linear model for each cluster.
//!
//! Inputs are scaled to [0, 1], and distance is Euclidean over the square root of the number of inputs.

use super::{Matrix, extent};
use crate::error::{Error, Result};
use crate::linear::{positive_inverse, project, squared_distance};
use crate::progress::Progress;
use nalgebra::DMatrix;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

const MOST_RULES: usize = 1000;
/// Added to the normal equations of a slope, for each unit of weight, so that repeated inputs leave it defined.
const RIDGE: f64 = 1e-8;
/// The weight of a row is 1 less its distance from the centre, which can reach 1; it keeps at least this.
const LEAST_WEIGHT: f64 = 1e-3;

#[derive(Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "DenfisSettings")]
pub struct Settings {
    /// The largest radius of a cluster.
    pub threshold: f64,
    /// A rule is fitted on the rows within twice the threshold, and on at least this many nearest ones.
    pub min_rows: usize,
    /// How many of the nearest rules speak for a row.
    pub active: usize,
}

#[derive(Serialize, Deserialize, ts_rs::TS)]
pub struct Denfis {
    /// An input is placed at (x − offset) · factor.
    offsets: Vec<f64>,
    factors: Vec<f64>,
    /// For each rule: its centre, and its value there followed by its slopes.
    centres: Vec<Vec<f64>>,
    lines: Vec<Vec<f64>>,
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    squared_distance(a, b).sqrt()
}

/// The value at `rank` among `values` in ascending order, or the last.
fn ranked(values: &[f64], rank: usize) -> f64 {
    *values.to_vec().select_nth_unstable_by(rank.min(values.len() - 1), f64::total_cmp).1
}

/// The evolving clustering method: one pass, in which a point outside every cluster stretches the one that
/// needs the least radius to reach it, or founds a new one if that radius would pass the threshold.
fn cluster(points: &Matrix, threshold: f64) -> Result<Vec<Vec<f64>>> {
    let (mut centres, mut radii): (Vec<Vec<f64>>, Vec<f64>) = (Vec::new(), Vec::new());
    'points: for point in points.iter_rows() {
        let (mut chosen, mut gap, mut radius) = (0, 0.0, f64::INFINITY);
        for (index, centre) in centres.iter().enumerate() {
            let away = distance(point, centre);
            if away <= radii[index] {
                continue 'points;
            }
            if 0.5 * (away + radii[index]) < radius {
                (chosen, gap, radius) = (index, away, 0.5 * (away + radii[index]));
            }
        }
        if radius <= threshold {
            centres[chosen]
                .iter_mut()
                .zip(point)
                .for_each(|(centre, x)| *centre = x + (*centre - x) * radius / gap);
            radii[chosen] = radius;
        } else if centres.len() < MOST_RULES {
            centres.push(point.to_vec());
            radii.push(0.0);
        } else {
            let message =
                format!("At this threshold the rows need more than {MOST_RULES} rules. Raise threshold.");
            return Err(Error::Option(message));
        }
    }
    Ok(centres)
}

/// Weighted least squares around `centre`. It is empty if the sums overflow.
fn local_line(points: &Matrix, y: &[f64], centre: &[f64], settings: &Settings) -> Vec<f64> {
    let gaps: Vec<f64> = points.iter_rows().map(|point| distance(point, centre)).collect();
    let reach = ranked(&gaps, settings.min_rows.saturating_sub(1)).max(2.0 * settings.threshold);
    let size = centre.len() + 1;
    let (mut normal, mut moments, mut terms) = (vec![0.0; size * size], vec![0.0; size], vec![1.0; size]);
    for ((point, target), gap) in points.iter_rows().zip(y).zip(gaps).filter(|(_, gap)| *gap <= reach) {
        terms[1..].iter_mut().zip(point).zip(centre).for_each(|((term, x), centre)| *term = x - centre);
        for (i, row) in normal.chunks_exact_mut(size).enumerate() {
            let weighted = (1.0 - gap).max(LEAST_WEIGHT) * terms[i];
            moments[i] += weighted * target;
            row.iter_mut().zip(&terms).for_each(|(cell, term)| *cell += weighted * term);
        }
    }
    (1..size).for_each(|i| normal[i * size + i] += RIDGE * normal[0]);
    let inverse = positive_inverse(DMatrix::from_vec(size, size, normal));
    inverse.map_or(Vec::new(), |inverse| project(&inverse, &moments))
}

pub fn train(x: &Matrix, y: &[f64], settings: &Settings, progress: Progress) -> Result<Denfis> {
    x.check_target(y)?;
    let diagonal = (x.columns() as f64).sqrt();
    let placement = |column| {
        let (least, most) = extent(x.column(column));
        let factor = 1.0 / ((most - least) * diagonal);
        (least, if factor.is_finite() { factor } else { 0.0 })
    };
    let (offsets, factors): (Vec<f64>, Vec<f64>) = (0..x.columns()).map(placement).unzip();
    let points = Matrix::from_fn(x.rows(), x.columns(), |i, j| (x.row(i)[j] - offsets[j]) * factors[j]);
    let centres = cluster(&points, settings.threshold)?;
    let steps = progress.steps(centres.len());
    let line = |centre: &Vec<f64>| {
        if progress.aborted() {
            return Vec::new();
        }
        steps.advance();
        local_line(&points, y, centre, settings)
    };
    let lines: Vec<Vec<f64>> = centres.par_iter().map(line).collect();
    progress.check()?;
    if lines.iter().any(|line| line.is_empty() || !line.iter().sum::<f64>().is_finite()) {
        return Err(Error::Data("The values are too large to square. Scale X and y down.".into()));
    }
    Ok(Denfis { offsets, factors, centres, lines })
}

impl Denfis {
    /// Memberships are triangles in distance. They end at twice the threshold or at the first rule that is
    /// not active, whichever is further, so that some rule always speaks.
    fn value(&self, row: &[f64], settings: &Settings) -> f64 {
        let placed = row.iter().zip(&self.offsets).zip(&self.factors);
        let point: Vec<f64> = placed.map(|((x, offset), factor)| (x - offset) * factor).collect();
        let gaps: Vec<f64> = self.centres.iter().map(|centre| distance(&point, centre)).collect();
        let last = ranked(&gaps, settings.active.saturating_sub(1));
        let reach = ranked(&gaps, settings.active).max(2.0 * settings.threshold);
        let (mut sum, mut total) = (0.0, 0.0);
        for ((centre, line), gap) in
            self.centres.iter().zip(&self.lines).zip(gaps).filter(|(_, gap)| *gap <= last)
        {
            let rise: f64 =
                line[1..].iter().zip(&point).zip(centre).map(|((slope, x), at)| slope * (x - at)).sum();
            let membership = (1.0 - gap / reach).max(f64::EPSILON);
            sum += membership * (line[0] + rise);
            total += membership;
        }
        sum / total
    }

    pub fn predict(&self, x: &Matrix, settings: &Settings) -> Result<Vec<f64>> {
        let columns = x.columns();
        let fits =
            [&self.offsets, &self.factors].into_iter().chain(&self.centres).all(|it| it.len() == columns);
        let lines =
            self.lines.len() == self.centres.len() && self.lines.iter().all(|it| it.len() == columns + 1);
        if !fits || !lines || self.centres.is_empty() {
            return Err(Error::State(
                "The model is damaged: its rules do not fit its inputs. Train it again.".into(),
            ));
        }
        Ok(x.map_rows(&|row| self.value(row, settings)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clustering_follows_the_method_worked_by_hand() {
        // 0.2 stretches the first cluster to centre 0.1; 0.15 is inside; 0.9 is too far; 0.28 stretches it again.
        let centres =
            cluster(&Matrix::new(1, vec![0.0, 0.2, 0.15, 0.9, 0.28]).unwrap(), 0.15).unwrap().concat();
        assert!(centres.len() == 2 && (centres[0] - 0.14).abs() < 1e-15 && centres[1] == 0.9);
    }
}
