"""statsmodels' BDS test on the values given."""

import json
import sys

import numpy as np
from statsmodels.tsa.stattools import bds
from timing import fastest

values = np.array(json.load(sys.stdin))
time, (statistic, _) = fastest(3, lambda: bds(values))
print(json.dumps({"time": time, "statistic": float(statistic)}))
