"""Hodrick-Prescott trends from statsmodels, and from the normal equations solved to 50 digits."""

import json

import mpmath
import numpy as np
from statsmodels.tsa.filters.hp_filter import hpfilter

HOURLY_LAMBDA = 829_440_000


def series(length: int) -> list[float]:
    """Spiky and positive, like realized variance. Whole numbers make it the same in any language."""
    state = 1
    values = []
    for i in range(length):
        state = state * 48271 % 2147483647
        values.append((1 + abs(i % 3000 - 1500) / 500) * 1e-3 / (1 + state % 1000))
    return values


def exact_trend(values: list[float], smoothing: int) -> list[float]:
    """Gaussian elimination on the five diagonals of I + lambda D'D."""
    mpmath.mp.dps = 50
    size = len(values)
    band = [[mpmath.mpf(1), mpmath.mpf(0), mpmath.mpf(0)] for _ in range(size)]
    stencil = (1, -2, 1)
    for row in range(size - 2):
        for a in range(3):
            for b in range(a, 3):
                band[row + a][b - a] += smoothing * stencil[a] * stencil[b]
    right = [mpmath.mpf(value) for value in values]
    for row in range(size):
        for below in range(1, min(3, size - row)):
            factor = band[row][below] / band[row][0]
            for column in range(below, 3):
                band[row + below][column - below] -= factor * band[row][column]
            right[row + below] -= factor * right[row]
    trend = [mpmath.mpf(0)] * (size + 2)
    for row in reversed(range(size)):
        trend[row] = (right[row] - band[row][1] * trend[row + 1] - band[row][2] * trend[row + 2]) / band[row][
            0
        ]
    return [float(value) for value in trend[:size]]


def main() -> None:
    short = np.array(series(120))
    long = series(20_000)
    exact = exact_trend(long, HOURLY_LAMBDA)
    reference = {
        "twoSided": hpfilter(short, 1600)[1].tolist(),
        "oneSided": [[end - 1, hpfilter(short[:end], 1600)[1][-1]] for end in (3, 4, 5, 30, 119, 120)],
        "exact": [[row, exact[row]] for row in [*range(0, 20_000, 199), 19_999]],
        "exactOneSided": [[end - 1, exact_trend(long[:end], HOURLY_LAMBDA)[-1]] for end in (10, 500, 7000)],
    }
    print(json.dumps(reference))


main()
