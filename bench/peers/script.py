"""A pandas and `arch` script. `FILE` forecasts the close, `FILE all` every column; `FILE N` refits N days."""

import sys

import numpy as np
import pandas as pd
from arch import arch_model
from refits import walk


def returns_of(prices: pd.Series) -> pd.Series:
    return 100 * np.log(prices.dropna()).diff().dropna()


def forecast(prices: pd.Series) -> float:
    fitted = arch_model(returns_of(prices), o=1, dist="t").fit(disp="off")
    return float(fitted.forecast(horizon=10).variance.iloc[-1, -1])


def main() -> None:
    table = pd.read_csv(sys.argv[1], index_col="date", parse_dates=True)
    if len(sys.argv) == 2:
        variance = forecast(table["close"])
    elif sys.argv[2] == "all":
        variance = [forecast(table[name]) for name in table][0]
    else:
        variance = walk(returns_of(table["close"]).to_numpy(), int(sys.argv[2]))[-1]
    print(variance / 1e4)


main()
