//! From the ticks of one whole period to its row.

use super::calendar::Span;
use super::covariance::GridReturn;
use super::estimators::{Measures, ROUNDING, Returns};
use super::{Rules, SUBGRIDS, Tick};
use serde::Serialize;

#[derive(Debug, PartialEq, Serialize, ts_rs::TS)]
pub struct Row {
    /// The trading date, in days since 1970.
    pub date: f64,
    pub coverage: f64,
    /// The log return across the closures that end in the period.
    pub overnight: f64,
    pub subsampled: f64,
    pub measures: Measures,
    /// RV at each step of the signature.
    pub signature: Vec<f64>,
    /// For covariances, the returns on the grid that are not zero.
    #[serde(with = "crate::packed")]
    #[ts(type = "Uint8Array")]
    pub returns: Vec<GridReturn>,
}

/// Trading with no closure, inside one span. Its prices are logarithms.
struct Stretch<'a> {
    /// Where the grid starts.
    origin: f64,
    /// Where the span ends, and with it the last interval.
    limit: f64,
    from: f64,
    to: f64,
    opening: f64,
    points: &'a [Tick],
}

impl Stretch<'_> {
    /// Visits each interval of a grid that has ticks, with its number and its return.
    fn walk(&self, step: f64, shift: f64, mut visit: impl FnMut(f64, f64)) {
        let origin = self.origin + shift;
        let (mut level, mut at) = (self.opening, 0);
        while let Some(&[time, _]) = self.points.get(at) {
            let interval = ((time - origin) / step).ceil();
            let end = origin + interval * step;
            at += 1 + self.points[at + 1..].iter().take_while(|point| point[0] <= end).count();
            visit(interval, self.points[at - 1][1] - level);
            level = self.points[at - 1][1];
        }
    }

    /// Visits the returns over `stride` ticks, of which the first is `skipped` ticks shorter.
    fn walk_ticks(&self, stride: usize, skipped: usize, mut visit: impl FnMut(f64)) {
        let (first, rest) = self.points.split_at(self.points.len().min(stride - skipped));
        let mut level = self.opening;
        for &[_, price] in [first].into_iter().chain(rest.chunks(stride)).filter_map(<[Tick]>::last) {
            visit(price - level);
            level = price;
        }
    }

    #[inline(never)]
    fn sample(&self, step: f64, returns: &mut Returns) {
        if step == 0.0 {
            return self.walk_ticks(1, 0, |value| returns.push(value));
        }
        let mut done = ((self.from - self.origin) / step).floor();
        self.walk(step, 0.0, |interval, value| {
            returns.push_zeros((interval - done - 1.0).max(0.0));
            returns.push(value);
            done = interval;
        });
        if self.to > self.from {
            returns.push_zeros((((self.to - self.origin) / step).ceil() - done).max(0.0));
        }
    }

    /// RV on grid number `grid` of `grids` evenly shifted ones. With no step, they are `grids` ticks wide.
    #[inline(never)]
    fn variance(&self, step: f64, grid: usize, grids: usize) -> f64 {
        let mut sum = 0.0;
        if step == 0.0 {
            self.walk_ticks(grids, grid, |value| sum += value * value);
        } else {
            self.walk(step, step * grid as f64 / grids as f64, |_, value| sum += value * value);
        }
        sum
    }
}

/// Whether trading went on from a tick at `earlier` to one at `later`, of which one lies in `span`.
fn unbroken(rules: &Rules, span: &Span, earlier: f64, later: f64) -> bool {
    let inside = |time: f64| {
        (span.from < time && time <= span.to)
            || rules.calendar.locate(time).is_ok_and(|other| other.session == span.session)
    };
    later - earlier <= rules.max_gap && inside(earlier) && inside(later)
}

/// Measures a period from its ticks in the order of the input, the tick before it, and the time of the
/// one after it. There is no row if a tick lies outside the sessions.
#[inline(never)]
pub fn measure(
    rules: &Rules,
    mut points: Vec<Tick>,
    before: Option<Tick>,
    after: Option<f64>,
) -> Option<Row> {
    if !points.is_sorted_by(|a, b| a[0] <= b[0]) {
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    }
    let [first_time, open] = *points.first()?;
    let period = rules.calendar.locate(first_time).ok()?;
    // Logarithms near zero lose fewer digits to subtraction.
    let in_logs = |[time, price]: Tick| [time, libm::log(price / open)];
    points.iter_mut().for_each(|point| *point = in_logs(*point));

    let (mut stretches, mut overnight) = (Vec::new(), 0.0);
    let (mut rest, mut previous) = (&points[..], before.map(in_logs));
    while let Some(&[start, _]) = rest.first() {
        let span = rules.calendar.locate(start).ok()?;
        let goes_on = |pair: &&[Tick]| pair[1][0] <= span.to && pair[1][0] - pair[0][0] <= rules.max_gap;
        let own = rest.split_off(..1 + rest.windows(2).take_while(goes_on).count())?;
        let last = *own.last()?;
        let reaches_end = rest.is_empty() && after.is_some_and(|next| unbroken(rules, &span, last[0], next));
        let to = if reaches_end { span.to } else { last[0] };
        let (origin, limit) = (span.from, span.to);
        stretches.push(match previous {
            Some([time, opening]) if unbroken(rules, &span, time, start) => {
                Stretch { origin, limit, from: origin, to, opening, points: own }
            }
            _ => {
                // At a grid time, the price is that of the last of the ticks which share it.
                let on_grid = rules.sample > 0.0 && (start - origin) % rules.sample == 0.0;
                let opened = if on_grid { own.partition_point(|point| point[0] <= start) } else { 1 };
                let opening = own[opened - 1][1];
                overnight += previous.map_or(0.0, |[_, level]| opening - level);
                Stretch { origin, limit, from: start, to, opening, points: &own[opened..] }
            }
        });
        previous = Some(last);
    }

    let mut returns = Returns::default();
    stretches.iter().for_each(|stretch| stretch.sample(rules.sample, &mut returns));
    let variance = |step: f64, grids: usize| {
        let each =
            stretches.iter().flat_map(|part| (0..grids).map(move |grid| part.variance(step, grid, grids)));
        each.sum::<f64>() / grids as f64
    };
    let mut on_grid = Vec::new();
    for stretch in stretches.iter().filter(|_| rules.covariance) {
        stretch.walk(rules.sample, 0.0, |interval, value| {
            let end = stretch.limit.min(stretch.origin + interval * rules.sample);
            on_grid.extend((value.abs() >= ROUNDING).then_some([end, value]));
        });
    }
    let covered: f64 = stretches.iter().map(|stretch| stretch.to - stretch.from).sum();
    Some(Row {
        date: period.date,
        coverage: covered / rules.calendar.open_time(&period),
        overnight,
        subsampled: variance(rules.sample, SUBGRIDS),
        measures: returns.measures(),
        signature: rules.signature.iter().map(|&step| variance(step, 1)).collect(),
        returns: on_grid,
    })
}
