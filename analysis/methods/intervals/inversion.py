"""Find a confidence limit by solving for where a p-value equals the tail area."""

from collections.abc import Callable

import numpy as np

from analysis.trials.rules import Array

PValue = Callable[[Array, Array, Array], Array]

_LOG_ODDS_RANGE = (-150.0, 150.0)  # Past any limit that the allowed counts and levels can give.


def invert(p_value: PValue, vaccine: Array, control: Array, tail: float) -> Array:
    from scipy.optimize.elementwise import find_root  # Would slow the default method's start.

    def excess(log_odds: Array, vaccine: Array, control: Array) -> Array:
        return p_value(vaccine, control, np.exp(log_odds)) - tail

    found = find_root(excess, _LOG_ODDS_RANGE, args=(vaccine, control), tolerances={"xatol": 1e-14})
    # With an empty arm the p-value stays on one side of a half, and there may be no root.
    no_limit = (control == 0) & (tail <= 0.5)
    at_zero = (vaccine == 0) & (tail >= 0.5)
    return np.select([no_limit, at_zero], [np.inf, 0.0], np.exp(found.x))
