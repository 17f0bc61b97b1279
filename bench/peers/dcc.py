"""multigarch fitting DCC, after a first fit that lets numba compile."""

import json
import sys

import numpy as np
from multigarch import DCC
from timing import fastest

request = json.load(sys.stdin)
returns = np.ascontiguousarray(np.array(request["returns"]).T)


def fit() -> DCC:
    return DCC(method=request["method"], mean="constant", n_jobs=1).fit(returns)


fit()
time, model = fastest(3, fit)
print(json.dumps({"time": time, "a": model.a, "b": model.b}))
