"""Every statistic of `volcast diagnose` on real series, from statsmodels, arch and SciPy."""

import json
import os
import warnings
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
from arch.unitroot import DFGLS, PhillipsPerron
from numpy.typing import NDArray
from scipy import stats
from statsmodels.regression.linear_model import OLS
from statsmodels.stats.diagnostic import acorr_ljungbox, het_arch
from statsmodels.tsa.stattools import acf, adfuller, bds, kpss, pacf

Values = NDArray[np.float64]
Results = dict[str, list[float | None]]

warnings.simplefilter("ignore")


def unit_roots(values: Values, trend: Literal["c", "ct"]) -> Results:
    """Each entry is [lags, statistic, p]."""
    dickey, stationary = adfuller(values, regression=trend), kpss(values, regression=trend)
    perron, gls = PhillipsPerron(values, trend=trend), DFGLS(values, trend=trend)
    return {
        "adf": [int(dickey[2]), dickey[0], dickey[1]],
        "pp": [perron.lags, perron.stat, perron.pvalue],
        "kpss": [stationary[2], stationary[0], stationary[1]],
        "dfgls": [gls.lags, gls.stat, gls.pvalue],
    }


def ljung_box(values: Values) -> Results:
    return {"ljung-box": [10, *acorr_ljungbox(values, lags=[10]).iloc[0]]}


def describe(prices: Values) -> dict[str, Any]:
    returns = np.log(prices[1:] / prices[:-1])
    shocks = returns - returns.mean()
    fell = shocks[:-1] < 0
    terms = np.column_stack([np.ones(len(fell)), fell, fell * shocks[:-1], ~fell * shocks[:-1]])
    bias = OLS(shocks[1:] ** 2, terms).fit()
    joint = bias.nobs * bias.rsquared
    distances, tails = bds(returns, max_dim=4)
    on_returns = {
        **unit_roots(returns, "c"),
        **ljung_box(returns),
        "jarque-bera": [None, *stats.jarque_bera(returns)],
        "arch-lm": [10, *het_arch(shocks, nlags=10)[:2]],
        "bds": [None, distances[0], tails[0]],
        "sign-bias": [1, joint, stats.chi2.sf(joint, 3)],
    }
    return {
        "tests": {
            "prices": unit_roots(prices, "c"),
            "returns": on_returns,
            "squared-returns": ljung_box(returns**2),
        },
        "withTrend": unit_roots(prices, "ct"),
        "bds4": [None, distances[2], tails[2]],
        "biasTerms": [bias.tvalues[1:].tolist(), bias.pvalues[1:].tolist()],
        "moments": {
            "mean": returns.mean(),
            "standardDeviation": returns.std(ddof=1),
            "skewness": stats.skew(returns),
            "kurtosis": stats.kurtosis(returns, fisher=False),
            "minimum": returns.min(),
            "median": np.median(returns),
            "maximum": returns.max(),
        },
        "acf": acf(returns, nlags=8).tolist(),
        "pacf": pacf(returns, nlags=8, method="ywm").tolist(),
        "significantLags": np.flatnonzero(
            abs(acf(returns, nlags=40)) > stats.norm.isf(0.025) / len(returns) ** 0.5
        )[1:].tolist(),
    }


def main() -> None:
    index = pd.read_csv("node_modules/vega-datasets/data/sp500-2000.csv")["adjclose"].to_numpy()
    rates = pd.read_csv(Path(os.environ["VOLCAST_DATA"]) / "data/daily/fx-h10.csv", index_col="date")
    window = rates.loc["2008-10-31":"2012-10-31"]
    series = {"sp500": index, "sp500-short": index[:60]}
    series |= {name: window[name].dropna().to_numpy() for name in ["USDCAD", "USDHKD", "USDCNY"]}
    print(json.dumps({name: describe(prices) for name, prices in series.items()}))


main()
