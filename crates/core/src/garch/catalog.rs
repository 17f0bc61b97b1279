//! What a caller needs to know about each recursion. A test keeps ts/models/garch/recursions.ts equal to it.

use super::kernel::tuned;
use super::recursion::{Definition, Lags, Origin, RECURSIONS, TRUNCATION};
use crate::distribution::{NORMAL, Shocks};
use serde::Serialize;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Entry {
    name: &'static str,
    summary: &'static str,
    usual_orders: &'static [usize],
    has_q: bool,
    needs_rv: bool,
    logarithmic: bool,
    /// Whether each step sums about a thousand lags.
    long_memory: bool,
    /// Whether expected variance needs no simulation: at first order, and at higher ones.
    closed_form: [bool; 2],
    /// Rough microseconds of fitting for each row, where there is a tuned kernel.
    tuned_cost: Option<f64>,
}

fn has_closed_form(definition: &Definition, order: usize) -> bool {
    let Ok(lags) = definition.lags(order, 1.min(*definition.orders.q.end())) else { return false };
    let recursion = (definition.new)(lags);
    let c = &recursion.coefficients(&recursion.starting_values(0.1, 0.8));
    let (memory, shocks) = (vec![1.0; (definition.memory_size)(lags)], &Shocks::new((NORMAL.law)(&[])));
    recursion.forecast(Origin { c, memory, exogenous: &[0.0], shocks }).is_some()
}

pub fn catalog() -> Vec<Entry> {
    let entry = |definition: &Definition| Entry {
        name: definition.name,
        summary: definition.summary,
        usual_orders: definition.orders.usual,
        has_q: *definition.orders.q.end() > 0,
        needs_rv: definition.measurement.is_some(),
        logarithmic: definition.logarithmic,
        long_memory: (definition.memory_size)(Lags { p: 1, q: 1, asymmetric: false }) >= TRUNCATION,
        closed_form: [1, 2].map(|order| has_closed_form(definition, order)),
        tuned_cost: tuned(definition.name).map(|(.., cost)| cost),
    };
    RECURSIONS.iter().map(entry).collect()
}
