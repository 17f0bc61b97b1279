"""scikit-learn's SVR and forest, Intel's forest and quantile-forest, each trained on one thread."""

import json
import sys

import numpy as np
from quantile_forest import RandomForestQuantileRegressor
from sklearn.ensemble import RandomForestRegressor
from sklearn.svm import SVR
from sklearnex.ensemble import RandomForestRegressor as IntelForest
from timing import fastest

request = json.load(sys.stdin)
x, y = np.array(request["X"]), np.array(request["y"])
forest = {
    "n_estimators": request["FOREST"]["trees"],
    "max_features": request["FOREST"]["maxFeatures"],
    "min_samples_leaf": request["FOREST"]["minLeaf"],
    "random_state": 1,
}


def measure(model: SVR | RandomForestRegressor | RandomForestQuantileRegressor) -> dict[str, float]:
    time, _ = fastest(3, lambda: model.fit(x, y))
    return {"time": time, "error": float(np.mean((model.predict(x) - y) ** 2))}


models = {
    "svr": SVR(**request["SVR"]),
    "forest": RandomForestRegressor(**forest),
    "intelex": IntelForest(**forest, n_jobs=1),
    "quantile-forest": RandomForestQuantileRegressor(**forest),
}
json.dump({name: measure(model) for name, model in models.items()}, sys.stdout)
