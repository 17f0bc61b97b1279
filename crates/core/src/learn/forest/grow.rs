//! Growing one regression tree on a bootstrap sample, with exact least-squares splits.
//!
//! Every column is sorted once for the whole forest. A node owns one stretch of each sorted list, and a
//! split divides the stretches without disturbing their order, so that no node sorts anything.

use super::Settings;
use super::tree::Tree;
use crate::learn::Matrix;
use crate::random::Random;
use rayon::prelude::*;

/// The rows in ascending order of `values`.
pub fn ascending(values: &[f64]) -> Vec<u32> {
    let mut order: Vec<u32> = (0..values.len() as u32).collect();
    order.sort_by(|a, b| values[*a as usize].total_cmp(&values[*b as usize]));
    order
}

/// A column's values, and the rows in their order.
pub struct Column {
    values: Vec<f64>,
    order: Vec<u32>,
}

pub fn sort_columns(x: &Matrix) -> Vec<Column> {
    let sorted = |column| {
        let values: Vec<f64> = x.column(column).collect();
        Column { order: ascending(&values), values }
    };
    (0..x.columns()).into_par_iter().map(sorted).collect()
}

/// A row's number of draws, and that times its centred target; or the sums of those over rows.
#[derive(Clone, Copy, Default)]
struct Sums {
    weight: f64,
    sum: f64,
}

#[derive(Clone, Copy, Default)]
struct Split {
    /// The fall in squared error, divided by the node's weight.
    gain: f64,
    column: usize,
    /// How many rows go left; none if no split was found.
    left: usize,
}

struct Pending {
    node: usize,
    start: usize,
    length: usize,
    depth: usize,
}

/// Grows trees one after another in the same memory.
pub struct Grower<'a> {
    columns: &'a [Column],
    y: &'a [f64],
    centre: f64,
    settings: &'a Settings,
    masses: Vec<Sums>,
    /// The drawn rows in the order of each column in turn. Even depths use the first copy, odd the second.
    lists: [Vec<u32>; 2],
    drawn: usize,
    goes_left: Vec<bool>,
    candidates: Vec<usize>,
    pending: Vec<Pending>,
    pub tree: Tree,
    /// The leaf of each drawn row.
    pub leaves: Vec<u32>,
}

impl<'a> Grower<'a> {
    pub fn new(columns: &'a [Column], y: &'a [f64], settings: &'a Settings) -> Self {
        Grower {
            columns,
            y,
            centre: y.iter().sum::<f64>() / y.len() as f64,
            settings,
            masses: vec![Sums::default(); y.len()],
            lists: [(); 2].map(|()| vec![0; y.len() * columns.len() + 1]),
            drawn: 0,
            goes_left: vec![false; y.len()],
            candidates: Vec::new(),
            pending: Vec::new(),
            tree: Tree::default(),
            leaves: vec![0; y.len()],
        }
    }

    pub fn was_drawn(&self, row: usize) -> bool {
        self.masses[row].weight > 0.0
    }

    /// Grows `tree`, and adds each split's fall in squared error to its column's entry of `gains`.
    pub fn grow(&mut self, random: &mut Random, gains: &mut [f64]) {
        self.draw(random);
        self.tree.clear();
        self.candidates.clear();
        self.candidates.extend(0..self.columns.len());
        self.pending.push(Pending { node: 0, start: 0, length: self.drawn, depth: 0 });
        while let Some(node) = self.pending.pop() {
            self.visit(node, random, gains);
        }
    }

    #[inline(never)]
    fn draw(&mut self, random: &mut Random) {
        self.masses.fill(Sums::default());
        for _ in 0..self.settings.draws.max(1) {
            let row = random.below(self.y.len());
            self.masses[row].weight += 1.0;
            self.masses[row].sum += self.y[row] - self.centre;
        }
        let (list, masses, mut next) = (&mut self.lists[0][..], &self.masses[..], 0);
        for column in self.columns {
            for row in &column.order {
                list[next] = *row;
                next += usize::from(masses[*row as usize].weight > 0.0);
            }
        }
        self.drawn = next / self.columns.len();
    }

    fn rows(&self, at: &Pending, column: usize) -> &[u32] {
        &self.lists[at.depth % 2][column * self.drawn + at.start..][..at.length]
    }

    fn may_split(&self, length: usize, depth: usize) -> bool {
        length >= 2 * self.settings.min_leaf && depth < self.settings.max_depth
    }

    #[inline(never)]
    fn visit(&mut self, at: Pending, random: &mut Random, gains: &mut [f64]) {
        let rows = self.rows(&at, 0);
        let total = rows.iter().map(|row| self.masses[*row as usize]).fold(Sums::default(), |total, mass| {
            Sums { weight: total.weight + mass.weight, sum: total.sum + mass.sum }
        });
        let varies = || rows.iter().any(|row| self.y[*row as usize] != self.y[rows[0] as usize]);
        let open = self.may_split(at.length, at.depth) && varies();
        let Split { gain, column, left } =
            if open { self.search(&at, total, random) } else { Split::default() };
        if left == 0 {
            self.tree.set_leaf(at.node, self.centre + total.sum / total.weight);
            for row in &self.lists[at.depth % 2][at.start..][..at.length] {
                self.leaves[*row as usize] = at.node as u32;
            }
            return;
        }
        gains[column] += gain * total.weight;
        let [below, above] =
            [left - 1, left].map(|k| self.columns[column].values[self.rows(&at, column)[k] as usize]);
        let middle = 0.5 * below + 0.5 * above;
        let child = self.tree.set_branch(at.node, column, if middle < above { middle } else { below });
        self.divide(&at, column, left);
        let depth = at.depth + 1;
        self.pending.push(Pending {
            node: child + 1,
            start: at.start + left,
            length: at.length - left,
            depth,
        });
        self.pending.push(Pending { node: child, start: at.start, length: left, depth });
    }

    /// The best split among `max_features` random columns. As in scikit-learn, more are drawn only while
    /// all so far are constant in the node.
    fn search(&mut self, at: &Pending, total: Sums, random: &mut Random) -> Split {
        let (mut best, mut any_varied) = (Split { gain: -1.0, ..Split::default() }, false);
        for tried in 0..self.columns.len() {
            if tried >= self.settings.max_features && any_varied {
                break;
            }
            self.candidates.swap(tried, tried + random.below(self.columns.len() - tried));
            let column = self.candidates[tried];
            let (rows, values) = (self.rows(at, column), &self.columns[column].values);
            if values[rows[0] as usize] < values[rows[rows.len() - 1] as usize] {
                any_varied = true;
                best = self.scan(rows, column, total, best);
            }
        }
        best
    }

    /// `best`, or a better split of `rows`, which are in the order of `column`.
    #[inline(never)]
    fn scan(&self, rows: &[u32], column: usize, total: Sums, mut best: Split) -> Split {
        let (masses, values, least) =
            (&self.masses[..], &self.columns[column].values[..], self.settings.min_leaf);
        let mean = total.sum / total.weight;
        let (mut weight, mut excess) = (0.0, 0.0);
        let mut take = |row: u32| {
            let mass = masses[row as usize];
            weight += mass.weight;
            excess += mass.sum - mean * mass.weight;
            (excess * excess, weight * (total.weight - weight))
        };
        for row in &rows[..least - 1] {
            take(*row);
        }
        for (k, pair) in rows[least - 1..=rows.len() - least].windows(2).enumerate() {
            let (square, spread) = take(pair[0]);
            if square > best.gain * spread && values[pair[0] as usize] < values[pair[1] as usize] {
                best = Split { gain: square / spread, column, left: least + k };
            }
        }
        best
    }

    /// Copies the node's stretches to the other lists, with the first `left` rows of `column` in front.
    #[inline(never)]
    fn divide(&mut self, at: &Pending, column: usize, left: usize) {
        // Leaves read only the first list.
        let goes_on = self.may_split(left.max(at.length - left), at.depth + 1);
        let [even, odd] = &mut self.lists;
        let (from, to) =
            if at.depth.is_multiple_of(2) { (&even[..], &mut odd[..]) } else { (&odd[..], &mut even[..]) };
        let stretch =
            |column: usize| column * self.drawn + at.start..column * self.drawn + at.start + at.length;
        let goes_left = &mut self.goes_left[..];
        for (k, row) in from[stretch(column)].iter().enumerate() {
            goes_left[*row as usize] = k < left;
        }
        for other in 0..if goes_on { self.columns.len() } else { 1 } {
            // SAFETY: every stretch of a node holds the same rows, of which `left` were just marked.
            unsafe { partition(&from[stretch(other)], &mut to[stretch(other)], goes_left, left) };
        }
    }
}

/// Copies the rows that go left, and then the others, each in their order. A third of a forest's time is spent here.
///
/// # Safety
/// `to` is as long as `from`, whose rows all index `goes_left`. Exactly `left` of them are marked there.
#[inline(always)]
unsafe fn partition(from: &[u32], to: &mut [u32], goes_left: &[bool], left: usize) {
    let (mut low, mut high) = (0, left);
    let mut place = |row: u32| {
        // SAFETY: `low` stays below `left` while a marked row remains, and `high` below the length while another does.
        unsafe {
            let is_left = *goes_left.get_unchecked(row as usize);
            *to.get_unchecked_mut(std::hint::select_unpredictable(is_left, low, high)) = row;
            low += usize::from(is_left);
            high += usize::from(!is_left);
        }
    };
    let (fours, rest) = from.as_chunks::<4>();
    fours.iter().for_each(|rows| rows.iter().copied().for_each(&mut place));
    rest.iter().copied().for_each(place);
}
