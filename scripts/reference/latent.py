"""Likelihoods, forecasts and risk of ms-garch, sv and garch-midas, in plain NumPy and SciPy."""

import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import integrate, optimize, stats

NU, LEVEL, STEPS, PATHS = 8.0, 0.01, 10, 4_000_000
LAW = stats.t(NU, scale=np.sqrt((NU - 2) / NU))
RANDOM = np.random.default_rng(25)
PRICES = pd.read_csv("node_modules/vega-datasets/data/sp500-2000.csv", index_col="date", parse_dates=True)
RETURNS = (100 * np.log(PRICES["adjclose"]).diff()).dropna()
Figures = dict[str, object]


def draws() -> np.ndarray:
    return RANDOM.standard_t(NU, PATHS) * np.sqrt((NU - 2) / NU)


def figures(
    fixed: dict[str, float], total: float, weights: np.ndarray, variances: np.ndarray, paths: list[np.ndarray]
) -> Figures:
    """`paths` holds each path's variance on the last step, and its summed return."""
    mu, scales = fixed["mu"], np.sqrt(variances)
    quantile = optimize.brentq(lambda x: weights @ LAW.cdf(x / scales) - LEVEL, -100, 0, xtol=1e-13)
    below = integrate.quad(lambda x: x * weights @ (LAW.pdf(x / scales) / scales), -np.inf, quantile)[0]
    return {
        "fixed": {**fixed, "nu": NU},
        "logLikelihood": total,
        "variance": [weights @ variances, paths[0].mean()],
        "valueAtRisk": [-mu - quantile, -np.quantile(paths[1], LEVEL)],
        "expectedShortfall": -mu - below / LEVEL,
    }


def switching() -> Figures:
    regimes = np.array([[0.01, 0.01, 0.1, 0.9], [0.05, 0.02, 0.2, 0.85], [0.4, 0.1, 0.2, 0.7]])
    moves = np.array([[0.97, 0.02, 0.01], [0.04, 0.93, 0.03], [0.1, 0.2, 0.7]])
    mu, (omega, alpha, gamma, beta) = 0.04, regimes.T
    h, p = omega / (1 - alpha - gamma / 2 - beta), np.linalg.matrix_power(moves, 10_000)[0]
    total, kept = 0.0, []
    for row, e in enumerate(RETURNS.to_numpy() - mu):
        terms = p * LAW.pdf(e / np.sqrt(h)) / np.sqrt(h) if row > 0 else p
        total += np.log(terms.sum())
        kept.append(terms / terms.sum())
        h, p = omega + (alpha + gamma * (e < 0)) * e * e + beta * h, kept[-1] @ moves
    smoothed = kept[-1]
    for filtered in kept[-2:1999:-1]:
        smoothed = filtered * (moves @ (smoothed / (filtered @ moves)))

    ahead, summed, state = np.tile(h, (PATHS, 1)), np.zeros(PATHS), RANDOM.choice(3, PATHS, p=p)
    for _ in range(STEPS):
        variance = ahead[np.arange(PATHS), state]
        shock = (np.sqrt(variance) * draws())[:, None]
        summed += mu + shock[:, 0]
        ahead = omega + (alpha + gamma * (shock < 0)) * shock**2 + beta * ahead
        state = (RANDOM.random((PATHS, 1)) > moves.cumsum(axis=1)[state, :2]).sum(axis=1)
    names = ["omega", "alpha", "gamma", "beta"]
    fixed = {f"{name}_{k + 1}": regimes[k, j] for k in range(3) for j, name in enumerate(names)}
    fixed |= {f"p_{i + 1}{j + 1}": moves[i, j] for i in range(3) for j in range(3) if i != j}
    found = figures({"mu": mu, **fixed}, total, p, h, [variance, summed])
    return found | {"row2000": {"filtered": kept[2000].tolist(), "smoothed": smoothed.tolist()}}


def stochastic() -> Figures:
    """On one dense grid, which is finer and wider than volcast's."""
    mu, beta, phi, sigma, rho = 0.03, 0.85, 0.975, 0.22, -0.7
    x, noise = np.linspace(-9, 9, 241), sigma * np.sqrt(1 - rho**2)
    scales, p, total = beta * np.exp(x / 2), stats.norm.pdf(x, 0, sigma / np.sqrt(1 - phi**2)), 0.0
    p /= p.sum()
    for e in RETURNS.to_numpy() - mu:
        terms = p * LAW.pdf(e / scales) / scales
        total += np.log(terms.sum())
        centres = phi * x + sigma * rho * np.clip(e / scales, -10, 10)
        p = terms @ np.exp(-0.5 * ((x - centres[:, None]) / noise) ** 2)
        p /= p.sum()
    state, summed = RANDOM.choice(x, PATHS, p=p), np.zeros(PATHS)
    for _ in range(STEPS):
        variance, shock = beta**2 * np.exp(state), draws()
        summed += mu + np.sqrt(variance) * shock
        state = phi * state + sigma * rho * np.clip(shock, -10, 10) + noise * RANDOM.standard_normal(PATHS)
    fixed = {"mu": mu, "beta": beta, "phi": phi, "sigma": sigma, "rho": rho}
    return figures(fixed, total, p, scales**2, [variance, summed])


def midas_variances(
    returns: pd.Series, driver: pd.Series, lags: int, at: dict[str, float]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Residuals, slow components and fast ones. Both series are indexed by period."""
    weights = (1 - np.arange(1, lags + 1) / (lags + 1)) ** (at["w2"] - 1)
    level = sum(weight * driver.shift(k + 1) for k, weight in enumerate(weights / weights.sum()))
    slow = np.exp(at["m"] + at["theta"] * level)[returns.index].to_numpy()
    e, slow, fast = returns.to_numpy()[slow > 0] - at["mu"], slow[slow > 0], [1.0]
    for news in (at["alpha"] + at["gamma"] * (e < 0)) * e * e / slow:
        fast.append(1 - at["alpha"] - at["gamma"] / 2 - at["beta"] + news + at["beta"] * fast[-1])
    return e, slow, np.array(fast)


def midas() -> Figures:
    """Driven by the log of each month's mean squared return. The sample ends within a month."""
    at = {"mu": 0.02, "alpha": 0.01, "gamma": 0.2, "beta": 0.85, "m": 0.1, "theta": 0.6, "w2": 2.5}
    monthly = RETURNS.set_axis(RETURNS.index.to_period("M"))
    e, slow, fast = midas_variances(monthly, np.log((monthly**2).groupby(level=0).mean()), 12, at)
    scales = np.sqrt(slow * fast[:-1])
    g, summed = np.full(PATHS, fast[-1]), np.zeros(PATHS)
    for _ in range(STEPS):
        variance, shock = slow[-1] * g, draws()
        summed += at["mu"] + np.sqrt(variance) * shock
        g = 0.04 + (at["alpha"] + at["gamma"] * (shock < 0)) * g * shock**2 + at["beta"] * g
    total = (LAW.logpdf(e / scales) - np.log(scales)).sum()
    return figures(at, total, np.ones(1), slow[-1:] * fast[-1], [variance, summed])


def nfci() -> Figures:
    """The maximum with a year of weekly lags."""
    table = pd.read_csv(
        Path(os.environ["VOLCAST_DATA"]) / "data/benchmarks/sp500-nfci.csv.gz", index_col="week"
    )
    returns, driver = table["return"], table["nfci"].groupby(level=0).first()
    names = ["mu", "alpha", "gamma", "beta", "m", "theta", "w2"]

    def loss(x: np.ndarray) -> float:
        e, slow, fast = midas_variances(returns, driver, 52, dict(zip(names, x, strict=True)))
        return -stats.norm.logpdf(e, 0, np.sqrt(np.abs(slow * fast[:-1]))).sum()

    guess, settings = [0.03, 0.02, 0.11, 0.9, -0.06, 0.23, 3], {"xatol": 1e-6, "fatol": 1e-7, "maxfev": 5000}
    found = optimize.minimize(loss, guess, method="Nelder-Mead", options=settings)
    return {**dict(zip(names, found.x, strict=True)), "logLikelihood": -found.fun}


print(
    json.dumps(
        {"ms-garch": switching(), "sv": stochastic(), "garch-midas": midas(), "nfci": nfci()}, indent=1
    )
)
