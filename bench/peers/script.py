"""A pandas and `arch` script: `script.py FILE` forecasts, and `script.py FILE N` refits N days."""

import sys

import numpy as np
import pandas as pd
from arch import arch_model
from refits import walk


def main() -> None:
    returns = (
        100 * np.log(pd.read_csv(sys.argv[1], index_col="date", parse_dates=True)["close"]).diff().dropna()
    )
    if len(sys.argv) > 2:
        variance = walk(returns.to_numpy(), int(sys.argv[2]))[-1]
    else:
        variance = (
            arch_model(returns, o=1, dist="t").fit(disp="off").forecast(horizon=10).variance.iloc[-1, -1]
        )
    print(variance / 1e4)


main()
