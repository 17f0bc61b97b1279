"""Times numba versions of ms-garch, sv and garch-midas: the same starts, SLSQP, and standard errors."""

import json
import sys
from collections.abc import Callable
from functools import partial

import numpy as np
from numba import njit
from scipy.optimize import minimize
from statsmodels.tools.numdiff import approx_hess1
from timing import fastest

HALF_LOG_TAU = 0.5 * np.log(2 * np.pi)
# A step of at most sigma, up to a phi of 0.985.
POINTS = 70
LAGS = 12
# Each regime's long-run variance, alpha, beta and chance of ending.
REGIME_STARTS = [
    [(0.5, 0.05, 0.92, 0.08), (2.5, 0.25, 0.6, 0.6)],
    [(0.5, 0.05, 0.9, 0.01), (2.0, 0.08, 0.88, 0.02)],
    [(0.2, 0.02, 0.94, 0.45), (2.5, 0.11, 0.88, 0.55)],
    [(0.5, 0.12, 0.6, 0.003), (1.5, 0.08, 0.89, 0.003)],
    [(0.3, 0.015, 0.96, 0.04), (2.0, 0.07, 0.9, 0.1)],
]
Bounds = list[tuple[float | None, float | None]]


@njit(fastmath=True, error_model="numpy")
def switching(theta: np.ndarray, returns: np.ndarray) -> float:
    mu, w1, a1, b1, w2, a2, b2, p12, p21 = theta
    h1, h2, p = w1 / max(1 - a1 - b1, 1e-5), w2 / max(1 - a2 - b2, 1e-5), p21 / (p12 + p21)
    total = 0.0
    for t in range(1, len(returns)):
        before, square = (returns[t - 1] - mu) ** 2, (returns[t] - mu) ** 2
        h1, h2 = w1 + a1 * before + b1 * h1, w2 + a2 * before + b2 * h2
        first = p * np.exp(-0.5 * square / h1) / np.sqrt(h1)
        both = first + (1 - p) * np.exp(-0.5 * square / h2) / np.sqrt(h2) + 1e-300
        total += np.log(both) - HALF_LOG_TAU
        p = p21 + first / both * (1 - p12 - p21)
    return total


@njit(fastmath=True, error_model="numpy")
def stochastic(theta: np.ndarray, returns: np.ndarray) -> float:
    mu, beta, phi, sigma = theta
    spread = sigma / np.sqrt(1 - phi * phi)
    x = np.linspace(-6 * spread, 6 * spread, POINTS)
    moves = np.exp(-0.5 * np.minimum(((x[None, :] - phi * x[:, None]) / sigma) ** 2, 400.0))
    moves /= moves.sum(axis=1)[:, None]
    chances = np.exp(-0.5 * (x / spread) ** 2)
    chances /= chances.sum()
    root = np.exp(-0.5 * x) / beta
    weights, total = np.empty(POINTS), 0.0
    for value in returns:
        for i in range(POINTS):
            weights[i] = chances[i] * root[i] * np.exp(-0.5 * min(((value - mu) * root[i]) ** 2, 400.0))
        likelihood = weights.sum()
        total += np.log(likelihood) - HALF_LOG_TAU
        weights /= likelihood
        np.dot(weights, moves, chances)
    return total


@njit(fastmath=True, error_model="numpy")
def midas(theta: np.ndarray, returns: np.ndarray, period: np.ndarray, lagged: np.ndarray) -> float:
    mu, alpha, gamma, beta, m, slope, w2 = theta
    weights = (np.arange(1, LAGS + 1) / LAGS) ** (w2 - 1)
    slow = np.exp(m + slope * (lagged @ weights) / weights.sum())
    g, total = 1.0, 0.0
    for t in range(len(returns)):
        e, tau = returns[t] - mu, slow[period[t]]
        total -= 0.5 * (np.log(tau * g) + e * e / (tau * g)) + HALF_LOG_TAU
        g = max(1e-8, 1 - alpha - gamma / 2 - beta + (alpha + gamma * (e < 0)) * e * e / tau + beta * g)
    return total


def fit(
    likelihood: Callable[[np.ndarray], float],
    starts: list[list[float]],
    bounds: Bounds,
    limits: list[list[float]],
) -> float:
    """`limits` are weights whose product with the parameters stays under one."""
    rows = np.array(limits)
    constraints = (
        [{"type": "ineq", "fun": lambda x: 0.9999 - rows @ x, "jac": lambda _: -rows}] if limits else []
    )
    size = abs(likelihood(np.array(starts[0])))
    search = partial(minimize, method="SLSQP", bounds=bounds, constraints=constraints, tol=1e-4 / size)
    found = min(
        (search(lambda x: -likelihood(x) / size, start) for start in starts), key=lambda each: each.fun
    )
    np.linalg.pinv(approx_hess1(found.x, likelihood))
    return float(-found.fun * size)


def fit_switching(returns: np.ndarray) -> float:
    variance = returns.var()
    starts = [
        [
            returns.mean(),
            *(x for v, a, b, _ in pair for x in (variance * v * (1 - a - b), a, b)),
            pair[0][3],
            pair[1][3],
        ]
        for pair in REGIME_STARTS
    ]
    regime: Bounds = [(1e-6, 10), (0, 1), (0, 1)]
    bounds: Bounds = [(-1, 1), *regime, *regime, (1e-6, 1 - 1e-6), (1e-6, 1 - 1e-6)]
    limits = [[float(j in pair) for j in range(9)] for pair in ((2, 3), (5, 6))]
    return fit(lambda x: switching(x, returns), starts, bounds, limits)


def fit_stochastic(returns: np.ndarray) -> float:
    start = [returns.mean(), 0.8 * returns.std(), 0.975, 0.2]
    return fit(lambda x: stochastic(x, returns), [start], [(-1, 1), (0.01, 10), (0, 0.9995), (0.001, 2)], [])


def fit_midas(returns: np.ndarray) -> float:
    period = np.arange(len(returns)) // 22
    driver = np.log(np.bincount(period, returns**2) / np.bincount(period))
    lagged = np.ascontiguousarray(np.lib.stride_tricks.sliding_window_view(driver[:-1], LAGS))
    used, level = period >= LAGS, np.log(returns.var())
    slopes = [(effect / driver.std(), w2) for effect, w2 in ((0.3, 3), (-0.2, 2), (0.4, 20))]
    starts = [[returns.mean(), 0.06, 0.04, 0.88, level - s * driver.mean(), s, w2] for s, w2 in slopes]
    bounds: Bounds = [(-1, 1), (0, 1), (-1, 2), (0, 1), (-10, 10), (-5, 5), (1, 300)]
    rows, periods = returns[used], period[used] - LAGS
    return fit(lambda x: midas(x, rows, periods, lagged), starts, bounds, [[0, 1, 0.5, 1, 0, 0, 0]])


def main() -> None:
    returns = np.array(json.load(sys.stdin))
    # The first run of each compiles it, and so is never the fastest.
    print(
        json.dumps(
            [fastest(5, partial(work, returns)) for work in (fit_switching, fit_stochastic, fit_midas)]
        )
    )


main()
