"""pandas reading a wide file of prices, with its dates."""

import json
import sys

import pandas as pd
from timing import fastest

path = json.load(sys.stdin)
time, frame = fastest(7, lambda: pd.read_csv(path, index_col=0, parse_dates=True))
print(json.dumps({"time": time, "last": float(frame.iloc[-1, -1])}))
