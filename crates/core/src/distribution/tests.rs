use super::*;

#[test]
fn every_law_has_unit_variance_and_draws_that_follow_its_quantiles() {
    for (dist, shape) in [
        ("normal", vec![]),
        ("t", vec![4.5]),
        ("t", vec![400.0]),
        ("ged", vec![1.2]),
        ("skewt", vec![5.0, -0.3]),
    ] {
        let shocks = Shocks::new((named(dist).unwrap().law)(&shape));
        let moments = [0, 1, 2].map(|power| shocks.expect(&|z| z.powi(power)));
        assert!(
            moments.iter().zip([1.0, 0.0, 1.0]).all(|(a, b)| (a - b).abs() < 1e-8 * (1.0 + b)),
            "{dist} {moments:?}"
        );
        let mut random = Random::stream(1, 0);
        let draws: Vec<f64> = (0..200_000).map(|_| shocks.law.draw(&mut random)).collect();
        for level in [0.01, 0.3, 0.9] {
            let quantile = shocks.law.quantile(level);
            let share = draws.iter().filter(|&&z| z < quantile).count() as f64 / 200_000.0;
            assert!(
                (share - level).abs() < 4.0 * (level * (1.0 - level) / 200_000.0).sqrt(),
                "{dist} {level}"
            );
        }
    }
}
