"""One run of the swarm of Pradeepkumar and Ravi (2017), in vectorised single-precision NumPy."""

import json
import sys

import numpy as np
from numpy.typing import NDArray
from timing import fastest

WINDOW, HIDDEN, PARTICLES, ITERATIONS = 252, 3, 60, 5000
Floats = NDArray[np.float32]

given = json.load(sys.stdin)
prices = np.array(given["prices"])
returns = np.diff(prices) / prices[1:]
volatility = np.lib.stride_tricks.sliding_window_view(returns, WINDOW).std(axis=1, ddof=1) * np.sqrt(WINDOW)
target = volatility[1:].astype(np.float32)
inputs = np.array(
    [np.ones(len(target)), volatility[:-1], (returns - returns.mean())[WINDOW:]], dtype=np.float32
)
trained = len(target) - given["test"]


def outputs(swarm: Floats, rows: Floats) -> Floats:
    """One matrix product for the hidden units of every particle."""
    hidden = swarm[:, : 3 * HIDDEN].reshape(-1, 3) @ rows
    np.tanh(hidden, out=hidden)
    total: Floats = (swarm[:, None, 3 * HIDDEN : -1] @ hidden.reshape(len(swarm), HIDDEN, -1))[:, 0]
    total += swarm[:, -1:]
    np.tanh(total, out=total)
    return total


def search() -> Floats:
    random = np.random.default_rng(1)
    rows = np.ascontiguousarray(inputs[:, :trained])
    position = random.random((PARTICLES, 4 * HIDDEN + 1), dtype=np.float32)
    velocity = np.zeros_like(position)
    best, best_loss = position.copy(), np.full(PARTICLES, np.inf)
    for _ in range(ITERATIONS):
        errors = outputs(position, rows)
        errors -= target[:trained]
        loss = np.abs(errors, out=errors).sum(axis=1)
        better = loss < best_loss
        best[better], best_loss[better] = position[better], loss[better]
        own, social = random.random((2, *position.shape), dtype=np.float32)
        pull = own * (best - position) + social * (best[best_loss.argmin()] - position)
        velocity = np.clip(0.8 * velocity + 2 * pull, -5, 5)
        position += velocity
    leader: Floats = best[best_loss.argmin()]
    return leader


time, weights = fastest(2, search)
errors = outputs(weights[None], inputs[:, trained:])[0] - target[trained:]
no_change = np.mean(np.diff(volatility)[trained:] ** 2)
print(json.dumps({"time": time, "mse": float(np.mean(errors**2)), "noChange": float(no_change)}))
