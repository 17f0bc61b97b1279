//! Variance as a weighted sum of a month of squared shocks. HARCH (Müller et al. 1997) weights their means over 1, 5
//! and 22 rows. MIDAS (Ghysels, Santa-Clara and Valkanov 2006) has hyperbolic weights, ∝ Γ(i + θ)/Γ(i + 1).

use super::*;

pub const MONTH: usize = 22;
const SPANS: [usize; 3] = [1, 5, MONTH];

pub const HARCH: Definition = Definition {
    orders: Orders { p: 1..=1, q: 0..=0, rule: "p of 1", usual: &[1] },
    memory_size: |_| MONTH,
    starts: |_, windows| [0.7, 0.3].map(|carry| windows.starting_values(0.1, carry)).into(),
    ..Definition::of("harch", "Heterogeneous ARCH: squared shocks of the last day, week and month", |_| {
        Box::new(Windows::Steps)
    })
};

pub const MIDAS: Definition = Definition {
    name: "midas",
    summary: "MIDAS: a month of squared shocks, with weights that fall hyperbolically",
    new: |_| Box::new(Windows::Hyperbolic),
    ..HARCH
};

/// The memory is the past squared shocks.
enum Windows {
    /// θ = (omega, alpha1, alpha5, alpha22).
    Steps,
    /// θ = (omega, alpha, theta).
    Hyperbolic,
}

impl<R: Real> Dynamics<R> for Windows {
    /// The intercept, then the weight of each lag.
    fn coefficients(&self, theta: &[R]) -> Vec<R> {
        let mut c = vec![theta[0]];
        if let Windows::Steps = self {
            let reaching = |lag| SPANS.into_iter().zip(&theta[1..]).filter(move |&(span, _)| span >= lag);
            c.extend((1..=MONTH).map(|lag| {
                reaching(lag).fold(R::from(0.0), |sum, (span, &alpha)| sum + alpha * (1.0 / span as f64))
            }));
            return c;
        }
        c.push(R::from(1.0));
        (1..MONTH)
            .for_each(|lag| c.push(c[lag] * (theta[2] + R::from(lag as f64)) * (1.0 / (lag + 1) as f64)));
        let share = theta[1] / c[1..].iter().fold(R::from(0.0), |sum, &weight| sum + weight);
        c[1..].iter_mut().for_each(|weight| *weight = *weight * share);
        c
    }

    fn backcast(&self, _: &[R], presample: &Presample<R>) -> Vec<R> {
        vec![presample.mean_square; MONTH]
    }

    fn observe(&self, _: &[R], memory: &mut [R], row: &Row<R>) {
        push(memory, row.residual.square());
    }
}

impl Recursion for Windows {
    fn parameters(&self) -> Vec<Parameter> {
        let omega = Parameter::within("omega", SMALLEST_OMEGA, f64::INFINITY);
        match self {
            Windows::Steps => [omega]
                .into_iter()
                .chain(SPANS.map(|span| Parameter::within(&format!("alpha{span}"), 0.0, 1.0)))
                .collect(),
            Windows::Hyperbolic => {
                vec![omega, Parameter::within("alpha", 0.0, ALMOST_ONE), Parameter::within("theta", 0.0, 1.0)]
            }
        }
    }

    fn constraints(&self) -> Vec<Inequality> {
        let stationary = Inequality { terms: vec![(1, 1.0), (2, 1.0), (3, 1.0)], most: ALMOST_ONE };
        Vec::from_iter(matches!(self, Windows::Steps).then_some(stationary))
    }

    fn starting_values(&self, reaction: f64, carry: f64) -> Vec<f64> {
        let omega = 1.0 - reaction - carry;
        match self {
            Windows::Steps => vec![omega, 0.3 * reaction, 0.7 * reaction + 0.2 * carry, 0.8 * carry],
            Windows::Hyperbolic => vec![omega, reaction + carry, 0.5],
        }
    }

    fn rescale(&self, theta: &mut [f64], factor: f64) -> f64 {
        scale_omega(theta, factor * factor)
    }

    /// The sum of the weights would overstate how fast a shock fades.
    fn persistence(&self, _: &[f64], _: &Shocks) -> Option<f64> {
        None
    }

    fn forecast(&self, origin: Origin) -> Option<Vec<f64>> {
        Some(expected_levels(self, origin, push))
    }
}
