"""The peers' stopwatch, by the same rule as bench/harness.ts."""

import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")


def fastest(runs: int, work: Callable[[], Result]) -> tuple[float, Result]:
    """The shortest of `runs` timings in milliseconds, and the last result."""
    best = float("inf")
    for _ in range(runs):
        start = time.perf_counter()
        result = work()
        best = min(best, 1000 * (time.perf_counter() - start))
    return best, result
