"""Shrinkage from scikit-learn and non-linear-shrinkage, and weights from SciPy, on simulated returns."""

import json

import numpy as np
from nonlinshrink import shrink_cov
from scipy.optimize import minimize
from sklearn.covariance import LedoitWolf


def returns(rows: int, assets: int) -> np.ndarray:
    """One common factor, and volatilities that differ. Rounded, so that the file holds them exactly."""
    draw = np.random.default_rng(rows).standard_normal
    common = np.outer(draw(rows), np.linspace(0.3, 1.5, assets))
    return np.round(common + draw((rows, assets)) * np.linspace(0.6, 2, assets), 3)


def long_only(covariance: np.ndarray) -> list[float]:
    size = len(covariance)
    found = minimize(
        lambda w: w @ covariance @ w,
        np.full(size, 1 / size),
        jac=lambda w: 2 * covariance @ w,
        method="SLSQP",
        bounds=[(0, 1)] * size,
        constraints={"type": "eq", "fun": lambda w: w.sum() - 1},
        options={"ftol": 1e-15, "maxiter": 1000},
    )
    return found.x.tolist()


def case(rows: int, assets: int) -> dict[str, object]:
    x = returns(rows, assets)
    linear = LedoitWolf().fit(x).covariance_
    free = np.linalg.solve(linear, np.ones(assets))
    return {
        "returns": x.T.tolist(),
        "linear": linear.tolist(),
        "nonlinear": shrink_cov(x).tolist(),
        "minimumVariance": (free / free.sum()).tolist(),
        "longOnly": long_only(linear),
    }


print(json.dumps({"long": case(120, 8), "wide": case(31, 34)}))
