"""Range estimators with pandas, and the HAR family with statsmodels, on the S&P 500."""

import json

import numpy as np
import pandas as pd
import statsmodels.api as sm

bars = pd.read_csv("node_modules/vega-datasets/data/sp500-2000.csv").tail(1500).reset_index(drop=True)
up, down, move = (np.log(bars[name] / bars.open) for name in ["high", "low", "close"])
night = np.log(bars.open / bars.close.shift())
returns = np.log(bars.close).diff()
parkinson = (up - down) ** 2 / (4 * np.log(2))
garman_klass = 0.5 * (up - down) ** 2 - (2 * np.log(2) - 1) * move**2
rogers_satchell = up * (up - move) + down * (down - move)
k = 0.34 / (1.34 + 23 / 21)
yang_zhang = (
    night.rolling(22).var() + k * move.rolling(22).var() + (1 - k) * rogers_satchell.rolling(22).mean()
)


def model(rv: pd.Series, kind: str, weighted: bool = False, leverage: bool = False) -> dict[str, object]:
    """The test gives `harq` the quarticity rv·r², and `shar` the downside rv·(O − L)/(H − L)."""
    logs = kind == "log-har"
    link = np.log if logs else pd.Series
    x = pd.DataFrame({"constant": 1.0, **{f"beta{lag}": link(rv.rolling(lag).mean()) for lag in [1, 5, 22]}})
    if kind == "harq":
        root = np.sqrt(rv * move**2)
        x["quarticity"] = rv * (root - root.mean())
    if kind == "shar":
        x["down"] = rv * down / (down - up)
        x["up"] = x.pop("beta1") - x.down
    if leverage:
        fall = (-returns).clip(lower=0)
        x["leverage"] = fall / np.sqrt(rv.rolling(22).mean()) if logs else fall**2
    scale = (returns**2).mean() / rv[returns.notna()].mean()
    result: dict[str, object] = {}
    for horizon in [1, 5, 22]:
        y = link(rv.rolling(horizon).mean().shift(-horizon))
        kept = y.notna() & x.notna().all(axis=1)
        fit = sm.OLS(y[kept], x[kept]).fit(cov_type="HC0", method="qr")
        if weighted:
            level = sm.add_constant(fit.fittedvalues if logs else np.log(fit.fittedvalues))
            variance = np.exp(sm.OLS(np.log(fit.resid**2), level).fit().fittedvalues)
            fit = sm.WLS(y[kept], x[kept], weights=1 / variance).fit(cov_type="HC0", method="qr")
        linear = x.iloc[-1] @ fit.params
        spread = (fit.resid**2).sum() / fit.df_resid
        result[f"mean{horizon}"] = scale * (np.exp(linear + spread / 2) if logs else linear)
        if horizon == 1:
            result |= {"parameters": fit.params.to_dict(), "standardErrors": fit.bse.to_dict()}
    return result


print(
    json.dumps(
        {
            "last": {
                "parkinson": parkinson.iloc[-1],
                "garmanKlass": garman_klass.iloc[-1],
                "rogersSatchell": rogers_satchell.iloc[-1],
                "yangZhang": yang_zhang.iloc[-1],
            },
            "models": {
                **{kind: model(parkinson, kind) for kind in ["har", "log-har", "harq", "shar"]},
                "har:method=wls": model(parkinson, "har", weighted=True),
                "har:leverage=true": model(parkinson, "har", leverage=True),
                "log-har:method=wls,leverage=true": model(parkinson, "log-har", weighted=True, leverage=True),
                "log-har:measure=garman-klass": model(garman_klass + night**2, "log-har"),
            },
        },
        indent=1,
    )
)
