"""Times `arch` refitting GARCH-t every day from the last estimates, with its one-day forecast."""

import json
import sys

import numpy as np
from arch import arch_model
from timing import fastest


def walk(returns: np.ndarray, refits: int) -> list[float]:
    forecasts, start = [], None
    for end in range(len(returns) - refits, len(returns)):
        result = arch_model(returns[:end], dist="t").fit(disp="off", starting_values=start)
        start = result.params.to_numpy()
        forecasts.append(float(result.forecast(horizon=1).variance.iloc[-1, 0]))
    return forecasts


def main() -> None:
    request = json.load(sys.stdin)
    print(json.dumps(fastest(1, lambda: walk(np.array(request["returns"]), request["refits"]))))


if __name__ == "__main__":
    main()
