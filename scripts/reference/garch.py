"""Fits by Python `arch` on real series, for test/garch/arch.test.ts.

`arch` is started from the mean squared residual, which is volcast's rule, and volcast judges both
sets of estimates with its one likelihood. Returns are in percent.
"""

import json
import os
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from arch import univariate

DATA = Path(os.environ["VOLCAST_DATA"]) / "data"
SERIES = [
    ("daily/sp500.csv", "close"),
    ("daily/hangseng.csv", "close"),
    ("daily/brent.csv", "close"),
    ("daily/gold.csv", "close"),
    ("daily/fx-h10.csv", "USDJPY"),
    ("returns/dem2gbp.csv", "return_pct"),
    ("panels/dow29.csv.gz", "IBM"),
]
ROWS = 3000
HORIZON = 10
LARGEST_SHOCK = 10.0
RECURSIONS: dict[str, Callable[[], univariate.volatility.VolatilityProcess]] = {
    "arch:p=3": lambda: univariate.ARCH(3),
    "garch:p=1": lambda: univariate.GARCH(1, 0, 1),
    "garch:p=2,q=2": lambda: univariate.GARCH(2, 0, 2),
    "gjr:p=1": lambda: univariate.GARCH(1, 1, 1),
    "tarch:p=1": lambda: univariate.GARCH(1, 1, 1, power=1.0),
    "egarch:p=1": lambda: univariate.EGARCH(1, 1, 1),
    "aparch:p=1": lambda: univariate.APARCH(1, 1, 1),
    "figarch:p=1": lambda: univariate.FIGARCH(1, 1),
    "ngarch:p=1": univariate.NGARCH,
    "fiaparch:p=1": univariate.FIAPARCH,
    "harch:p=1": lambda: univariate.HARCH([1, 5, 22]),
    "midas:p=1": univariate.MIDASHyperbolic,
    "riskmetrics:p=1": univariate.RiskMetrics2006,
}
DISTRIBUTIONS = {
    "normal": univariate.Normal,
    "t": univariate.StudentsT,
    "ged": univariate.GeneralizedError,
    "skewt": univariate.SkewStudent,
}
RENAMED = {"eta": "nu", "lambda": "skew", "beta": "beta1"}


def returns_of(file: str, column: str) -> np.ndarray:
    values = pd.read_csv(DATA / file)[column].dropna().to_numpy()
    return (values if file.startswith(("returns", "panels")) else 100 * np.diff(np.log(values)))[-ROWS:]


def fitted(returns: np.ndarray, recursion: str, dist: str) -> dict[str, object]:
    model = univariate.ConstantMean(
        returns, volatility=RECURSIONS[recursion](), distribution=DISTRIBUTIONS[dist](seed=1)
    )
    start = np.full(14, returns.var()) if recursion.startswith("riskmetrics") else returns.var()
    result = model.fit(disp="off", backcast=start, options={"maxiter": 1000})
    method = (
        "simulation" if recursion.split(":")[0] in ("tarch", "egarch", "aparch", "fiaparch") else "analytic"
    )
    # EGARCH has no expected variance under t errors, so both sides cap a future shock.
    cap = LARGEST_SHOCK if recursion.startswith("egarch") else np.inf
    draw = model.distribution.simulate(
        result.params.iloc[len(result.params) - model.distribution.num_params :]
    )
    outlook = result.forecast(
        horizon=HORIZON, method=method, simulations=50_000, rng=lambda size: np.clip(draw(size), -cap, cap)
    )
    path = outlook.variance.iloc[-1]
    names = [RENAMED.get(name, name).replace("[", "").replace("]", "") for name in result.params.index]
    return {
        "model": f"{recursion},dist={dist}",
        "parameters": {name: float(f"{value:.9g}") for name, value in zip(names, result.params, strict=True)},
        "logLikelihood": round(result.loglikelihood, 4),
        "variance": [float(f"{value:.6g}") for value in (path.iloc[0], path.iloc[-1])],
    }


def main() -> None:
    warnings.simplefilter("ignore")
    series = []
    for file, column in SERIES:
        returns = returns_of(file, column)
        fits = [fitted(returns, recursion, dist) for recursion in RECURSIONS for dist in DISTRIBUTIONS]
        series.append({"file": file, "column": column, "fits": fits})
    print(json.dumps({"rows": ROWS, "horizon": HORIZON, "series": series}, separators=(",", ":")))


main()
