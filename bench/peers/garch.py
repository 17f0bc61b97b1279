"""Times `arch` on each model: a fit and its standard errors."""

import json
import sys
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from arch import arch_model, univariate
from arch.univariate import ARCHInMean
from timing import fastest

LEAST_RUNS, BUDGET_MS = 7, 1000
# Settings that `arch_model` does not take.
OURS = ("inMean", "process")


def fit(returns: np.ndarray, settings: dict[str, Any]) -> float:
    model = arch_model(returns, **{key: value for key, value in settings.items() if key not in OURS})
    if "process" in settings:
        model.volatility = getattr(univariate, settings["process"])()
    if "inMean" in settings:
        model = ARCHInMean(returns, volatility=model.volatility, form=settings["inMean"])
    result = model.fit(disp="off", backcast=returns.var(), cov_type="classic")
    assert len(result.std_err) == len(result.params)
    return float(result.loglikelihood)


def timed(work: Callable[[], float]) -> tuple[float, float]:
    once, _ = fastest(1, work)
    return fastest(max(LEAST_RUNS, round(BUDGET_MS / once)), work)


def main() -> None:
    warnings.simplefilter("ignore")
    request = json.load(sys.stdin)
    returns = np.array(request["returns"])
    print(json.dumps([timed(partial(fit, returns, settings)) for settings in request["models"]]))


main()
