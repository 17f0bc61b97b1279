"""Losses and tests from scikit-learn, SciPy, statsmodels and arch, on simple forecasts of the S&P 500."""

import json

import numpy as np
import pandas as pd
import statsmodels.api as sm
from arch.bootstrap import MCS, SPA
from scipy import stats
from sklearn import metrics

WINDOWS = [5, 10, 15, 22, 66, 250]
ROWS = 1000
REPLICATIONS = 20_000

bars = pd.read_csv("node_modules/vega-datasets/data/sp500-2000.csv")
ranges = np.log(bars.high / bars.low) ** 2 / (4 * np.log(2))
y = ranges.to_numpy()[-ROWS:]
forecasts = [ranges.rolling(window).mean().shift().to_numpy()[-ROWS:] for window in WINDOWS]
losses = np.column_stack([y / each - np.log(y / each) - 1 for each in forecasts])
f, g = forecasts[0], forecasts[3]


def hac(lags: int) -> dict[str, object]:
    return {"cov_type": "HAC", "cov_kwds": {"maxlags": lags, "use_correction": False}}


def t_ratio(values: np.ndarray, horizon: int) -> float:
    return float(sm.OLS(values, np.ones(ROWS)).fit(**hac(horizon - 1)).tvalues[0])


def pairwise(horizon: int) -> dict[str, object]:
    harvey = np.sqrt((ROWS + 1 - 2 * horizon + horizon * (horizon - 1) / ROWS) / ROWS)
    dm = harvey * t_ratio(losses[:, 0] - losses[:, 3], horizon)
    cw = t_ratio((y - g) ** 2 - (y - f) ** 2 + (g - f) ** 2, horizon)
    line = sm.OLS(y, sm.add_constant(f)).fit(**hac(horizon - 1))
    wald = line.wald_test((np.eye(2), [0, 1]), use_f=False, scalar=True)
    return {
        "horizon": horizon,
        "dm": {"statistic": dm, "p": 2 * stats.t.sf(abs(dm), ROWS - 1)},
        "cw": {"statistic": cw, "p": stats.norm.sf(cw)},
        "mz": {
            "intercept": line.params[0],
            "slope": line.params[1],
            "rSquared": line.rsquared,
            "statistic": float(wald.statistic),
            "p": float(wald.pvalue),
        },
    }


def spa(benchmark: int) -> dict[str, float]:
    """Hansen divides by the full sample's standard errors, so arch gets the gaps already divided."""
    gaps = losses[:, [benchmark]] - np.delete(losses, benchmark, axis=1)
    probe = SPA(np.zeros(ROWS), -gaps, reps=10, studentize=False, seed=1)
    probe.compute()
    test = SPA(
        np.zeros(ROWS), -gaps / np.sqrt(probe._loss_diff_var), reps=REPLICATIONS, studentize=False, seed=1
    )
    test.compute()
    return {"benchmark": benchmark, **test.pvalues.rename({"consistent": "p"}).to_dict()}


def rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(values**2)))


confidence_set = MCS(losses, size=0.1, reps=REPLICATIONS, seed=1)
confidence_set.compute()
breaches = y > 3 * g
transitions = pd.crosstab(breaches[:-1], breaches[1:])

print(
    json.dumps(
        {
            "windows": WINDOWS,
            "rows": ROWS,
            "losses": {
                "qlike": metrics.mean_gamma_deviance(y, f) / 2,
                "mse": metrics.mean_squared_error(y, f),
                "rmse": metrics.root_mean_squared_error(y, f),
                "mae": metrics.mean_absolute_error(y, f),
                "mape": metrics.mean_absolute_percentage_error(y, f),
                "theilU1": rms(y - f) / (rms(y) + rms(f)),
                "theilU2": rms(y - f) / rms(np.diff(y)),
                "dstat": 100 * np.mean(np.diff(y) * np.diff(f) >= 0),
                "directionAccuracy": np.mean(np.diff(y) * np.diff(f) > 0),
                "pearson": stats.pearsonr(y, f).statistic,
            },
            "pinball": metrics.mean_pinball_loss(y, f, alpha=0.9),
            "pairwise": [pairwise(1), pairwise(5)],
            "mcs": confidence_set.pvalues.sort_index().Pvalue.tolist(),
            "spa": [spa(1), spa(2), spa(3)],
            "independence": stats.chi2_contingency(
                transitions, correction=False, lambda_="log-likelihood"
            ).statistic,
        },
        indent=1,
    )
)
