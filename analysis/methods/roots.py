"""Solve an equation in one unknown."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from analysis.trials.rules import Array


def crossing(rising: Callable[[float], float], low: float, high: float) -> float:
    """Where a function passes through 0. Infinite if it stays on one side all through the range."""
    from scipy.optimize import brentq  # Would slow the default method's start.

    if rising(low) >= 0:
        return -np.inf
    return np.inf if rising(high) <= 0 else brentq(rising, low, high, xtol=1e-13)


def newton(
    step: Callable[[Array], Array],
    start: Array,
    steps: int,
    low: ArrayLike = -np.inf,
    high: ArrayLike = np.inf,
) -> Array:
    """Polish many good starts at once. `step` gives the function over its slope.

    SciPy's `newton` takes no bounds, and its `find_root` is too slow for the benchmark's goals.
    """
    for _ in range(steps):
        start = np.clip(start - step(start), low, high)
    return start
