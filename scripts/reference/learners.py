"""scikit-learn's SVR and forest, and quantile-forest, on Friedman's first regression problem."""

import json
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray
from quantile_forest import RandomForestQuantileRegressor
from sklearn.ensemble import RandomForestRegressor
from sklearn.svm import SVR

Array = NDArray[np.float64]
COLUMNS, MODULUS, MULTIPLIER = 6, 2**31 - 1, 48271
LEVELS = [0.05, 0.25, 0.5, 0.75, 0.95]
SEEDS = range(5)
MACHINES: list[dict[str, Any]] = [
    {},
    {"C": 30, "epsilon": 0.5, "gamma": 2},
    {"C": 100, "epsilon": 0, "gamma": 0.2},
    {"C": 0.01, "epsilon": 1},
    {"kernel": "linear", "C": 5},
    {"kernel": "polynomial", "degree": 3, "coef0": 1, "gamma": 0.5},
]


def friedman(rows: int, seed: int) -> tuple[Array, Array]:
    """The rows of test/support/friedman.ts, from the same Lehmer generator."""
    draws = []
    for _ in range(rows * (COLUMNS + 2)):
        seed = seed * MULTIPLIER % MODULUS
        draws.append(seed / MODULUS)
    table = np.reshape(draws, (rows, -1))
    a, b, c, d, e, _, u, v = table.T
    signal = 10 * np.sin(np.pi * a * b) + 20 * (c - 0.5) ** 2 + 10 * d + 5 * e
    return table[:, :COLUMNS], signal + 6 * (u - v)


def machine(options: dict[str, Any]) -> dict[str, Any]:
    settings = {name: "poly" if value == "polynomial" else value for name, value in options.items()}
    fitted = SVR(**settings, tol=1e-6).fit(*friedman(400, 1))
    predictions = fitted.predict(friedman(12, 2)[0]).round(7).tolist()
    return {"options": options, "supportVectors": len(fitted.support_), "predictions": predictions}


training, (x, y) = friedman(2000, 1), friedman(3000, 2)
shape = {"n_estimators": 100, "max_features": 2, "min_samples_leaf": 5}
forests = [RandomForestRegressor(**shape, oob_score=True, random_state=seed).fit(*training) for seed in SEEDS]
quantiles = np.array(
    [
        RandomForestQuantileRegressor(**shape, max_samples_leaf=None, random_state=seed)
        .fit(*training)
        .predict(x, quantiles=LEVELS, weighted_leaves=True)
        for seed in SEEDS
    ]
)
json.dump(
    {
        "svr": [machine(options) for options in MACHINES],
        "forest": {
            "error": np.mean([(forest.predict(x) - y) ** 2 for forest in forests]),
            "outOfBagError": np.mean([(forest.oob_prediction_ - training[1]) ** 2 for forest in forests]),
            "importances": np.mean([forest.feature_importances_ for forest in forests], axis=0).tolist(),
        },
        "quantileForest": {
            "levels": LEVELS,
            "coverage": (y[:, None] <= quantiles).mean(axis=(0, 1)).tolist(),
        },
    },
    sys.stdout,
)
