use super::kernel::Kernel;
use super::likelihood::GarchLikelihood;
use super::mean::InMean;
use super::recursion::{Presample, RECURSIONS};
use super::*;
use crate::likelihood::{Likelihood, Want};
use crate::random::Random;
use proptest::prelude::*;
use proptest::sample::select;

const DISTRIBUTIONS: &[&str] = &["normal", "t", "ged", "skewt"];

fn names() -> Vec<&'static str> {
    RECURSIONS.iter().map(|definition| definition.name).collect()
}

fn first_order(name: &str) -> (usize, usize) {
    (1, 1.min(*recursion::named(name).unwrap().orders.q.end()))
}

fn spec(recursion: &str, dist: &str, p: usize, q: usize) -> Spec {
    let (recursion, dist) = (recursion.into(), dist.into());
    Spec {
        recursion,
        p,
        q,
        dist,
        constant: true,
        ar: 0,
        ma: 0,
        in_mean: None,
        mean_regressors: vec![],
        regressors: vec![],
    }
}

/// Random rows for a model, and random parameters near its usual start.
fn case(model: &Model, rows: usize, seed: u64) -> (Data, Vec<f64>) {
    let mut random = Random::stream(seed, 0);
    let mut column = |draw: fn(&mut Random) -> f64| (0..rows).map(|_| draw(&mut random)).collect::<Vec<_>>();
    let data = Data {
        returns: column(Random::normal),
        measure: column(|random| random.gamma(3.0) / 3.0),
        mean_regressors: (0..model.mean.regressors).map(|_| column(Random::normal)).collect(),
        regressors: model.exogenous.clone().map(|_| column(Random::uniform)).collect(),
    };
    let own = model.starts().swap_remove(0);
    let start = [
        vec![0.1; model.own.start],
        own,
        vec![0.05; model.exogenous.len()],
        model.distribution.starting_values.to_vec(),
    ]
    .concat();
    // A start has zeros for its later betas, which may not be negative, and for the skew, which may.
    let jitter = |(value, parameter): (f64, &crate::parameter::Parameter)| match value {
        0.0 if parameter.lower == 0.0 => random.between(0.01, 0.05),
        0.0 => random.between(-0.4, 0.4),
        _ => value * random.between(0.9, 1.0),
    };
    (data, start.into_iter().zip(&model.parameters).map(jitter).collect())
}

fn close(a: &[f64], b: &[f64], tolerance: f64) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() <= tolerance * (1.0 + b.abs()))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 120,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn gradients_agree_with_finite_differences(
        recursion in select(names()), dist in select(DISTRIBUTIONS), p in 1..3usize, q in 0..3usize,
        extras in any::<[bool; 5]>(), seed in any::<u64>(),
    ) {
        let order = if Model::new(&spec(recursion, dist, p, q)).is_ok() { (p, q) } else { first_order(recursion) };
        let mut spec = spec(recursion, dist, order.0, order.1);
        spec.constant = extras[0];
        if extras[1] {
            (spec.ar, spec.ma) = (2, 1);
            spec.in_mean = extras[2].then_some(if extras[3] { InMean::Variance } else { InMean::Volatility });
            spec.regressors = Vec::from_iter(extras[4].then(|| "x".into()));
            spec.mean_regressors = spec.regressors.clone();
        }
        let model = Model::new(&spec).unwrap();
        let (data, theta) = case(&model, if recursion.starts_with("fi") { 41 } else { 301 }, seed);
        let mut likelihood = GarchLikelihood::new(&model, &data, Kernel::fastest(&model));
        let mut value_at = |j: usize, step: f64| {
            let mut moved = theta.clone();
            moved[j] += step;
            likelihood.evaluate(&moved, Want::Gradient).value
        };
        let differences: Vec<f64> = (0..theta.len()).map(|j| (value_at(j, 1e-7) - value_at(j, -1e-7)) / 2e-7).collect();
        for want in [Want::Gradient, Want::Everything] {
            let gradient = likelihood.evaluate(&theta, want).gradient;
            prop_assert!(close(&gradient, &differences, 1e-4), "{gradient:?} against {differences:?}");
        }
    }
}

/// Passes over an order that the recursion does not have.
fn assert_equals_the_plain_kernel(spec: &Spec, rows: usize) {
    let Ok(model) = Model::new(spec) else { return };
    let (mut data, theta) = case(&model, rows, 7);
    // With no mean at all, this is a residual of exactly zero.
    data.returns[rows / 2] = 0.0;
    assert!(!matches!(Kernel::fastest(&model), Kernel::Plain));
    let [fast, plain] = [Kernel::fastest(&model), Kernel::Plain]
        .map(|kernel| GarchLikelihood::new(&model, &data, kernel).evaluate(&theta, Want::Everything));
    let name = &spec.recursion;
    assert!(close(&[fast.value], &[plain.value], 1e-12), "{name}");
    assert!(close(&fast.gradient, &plain.gradient, 1e-9), "{name}");
    assert!(close(fast.matrix.as_slice(), plain.matrix.as_slice(), 1e-9), "{name}");
    assert!(close(&fast.filtered.memory, &plain.filtered.memory, 1e-12), "{name}");
}

#[test]
fn tuned_kernels_equal_the_plain_one() {
    for recursion in names().into_iter().filter(|name| kernel::tuned(name).is_some()) {
        // The first case spans two of FIGARCH's transforms.
        for (p, q, constant, rows) in
            [(1, 1, true, 3301), (1, 1, false, 99), (1, 0, false, 300), (0, 1, true, 77)]
        {
            assert_equals_the_plain_kernel(&Spec { constant, ..spec(recursion, "t", p, q) }, rows);
        }
        for (p, q, ar, ma, rows) in [
            (2, 2, 0, 0, 513),
            (1, 1, 1, 0, 256),
            (3, 0, 0, 1, 99),
            (2, 3, 2, 3, 700),
            (1, 1, 3, 2, 257),
            (0, 0, 1, 1, 60),
            (3, 1, 0, 0, 258),
        ] {
            let mean_regressors = Vec::from_iter((ma > 0).then(|| "x".into()));
            let spec = Spec { constant: q > 0, ar, ma, mean_regressors, ..spec(recursion, "skewt", p, q) };
            assert_equals_the_plain_kernel(&spec, rows);
        }
    }
}

#[test]
fn figarch_with_variance_in_the_mean_equals_the_plain_kernel() {
    // The second case needs two groups of lanes.
    for (ar, regressors, in_mean) in
        [(0, vec![], InMean::Volatility), (3, vec!["x".into()], InMean::Variance)]
    {
        let spec = Spec { ar, regressors, in_mean: Some(in_mean), ..spec("figarch", "t", 1, 1) };
        assert_equals_the_plain_kernel(&spec, 1100);
    }
}

#[test]
fn constant_variance_has_the_same_value_without_its_recursion() {
    for (recursion, dist) in
        names().into_iter().filter(|&name| name != "riskmetrics").zip(DISTRIBUTIONS.iter().cycle())
    {
        let (p, q) = first_order(recursion);
        let model = Model::new(&Spec { ar: 1, ..spec(recursion, dist, p, q) }).unwrap();
        let (data, mut theta) = case(&model, 700, 3);
        let mut likelihood = GarchLikelihood::new(&model, &data, Kernel::fastest(&model));
        let residuals = likelihood.evaluate(&theta, Want::Everything).filtered.path.residuals;
        theta[model.own.clone()].copy_from_slice(&model.recursion.starting_values(0.0, 0.0));
        model.recursion.rescale(&mut theta[model.own.clone()], 1.3);
        let whole = likelihood.evaluate(&theta, Want::Gradient).value;
        assert!(close(&[likelihood.value(&theta, &residuals)], &[whole], 1e-12), "{recursion}");
    }
}

#[test]
fn every_backcast_has_the_size_that_its_definition_gives() {
    for name in names() {
        for (p, q) in [(1, 0), (1, 1), (2, 3)] {
            let Ok(model) = Model::new(&spec(name, "normal", p, q)) else { continue };
            let presample = Presample { residuals: &[1.0], mean_square: 1.0, measure: &[1.0] };
            let memory =
                model.recursion.backcast(&model.recursion.coefficients(&model.starts()[0]), &presample);
            assert_eq!(memory.len(), (model.definition.memory_size)(model.lags), "{name}");
        }
    }
}

#[test]
fn typescript_has_the_catalog() {
    const COMMAND: &str = "VOLCAST_WRITE=1 cargo test -p volcast-core catalog";
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../ts/models/garch/recursions.ts");
    let line = |entry| format!("  {},\n", serde_json::to_string(entry).unwrap());
    let lines: String = catalog().iter().map(line).collect();
    let text = format!(
        "// Generated from crates/core/src/garch/catalog.rs, which describes the fields, by:\n// {COMMAND}\n\
         // prettier-ignore\nexport const RECURSIONS = [\n{lines}] as const;\n"
    );
    if std::env::var_os("VOLCAST_WRITE").is_some() {
        std::fs::write(path, &text).unwrap();
    }
    let kept = std::fs::read_to_string(path).unwrap().replace('\r', "");
    assert!(kept == text, "ts/models/garch/recursions.ts is stale. Run: {COMMAND}");
}
