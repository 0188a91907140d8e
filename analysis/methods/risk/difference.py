"""The risk difference, control minus vaccine, with Miettinen and Nurminen's limits.

They keep a difference if the observed one is within z standard errors of it, taken at the
likeliest risks that have that difference. Use it to say how many cases were prevented.

References
----------
.. [1] Miettinen, O. S. and Nurminen, M. (1985). Comparative analysis of two rates. Statistics in
   Medicine 4, 213-226. Abstract.
"""

import numpy as np
from scipy import special

from analysis.methods.intervals.confidence import tail_area
from analysis.methods.risk.arms import Arms
from analysis.methods.risk.score import inflation
from analysis.trials.rules import Array

ABSOLUTE = (
    "risk_difference",
    "risk_difference_lower",
    "risk_difference_upper",
    "number_to_vaccinate",
)

_LOG_MULTIPLIER_RANGE = (-60.0, 60.0)  # Past any that the allowed counts and levels can give.


def absolute_effect(arms: Arms, level: float, one_sided: bool) -> dict[str, Array]:
    """NaN for the number to vaccinate where the vaccine prevented no cases."""
    vaccine_risk, control_risk = arms.risks()
    difference = control_risk - vaccine_risk
    tail = tail_area(level, one_sided)
    if tail < 0.5:
        lower = difference - _reach(arms, tail)
    else:
        lower = difference + _reach(arms.swapped(), tail)
    upper = np.ones_like(lower) if one_sided else difference + _reach(arms.swapped(), tail)
    needed = 1 / np.where(difference > 0, difference, np.nan)
    return dict(zip(ABSOLUTE, (difference, lower, upper, needed), strict=True))


def _reach(arms: Arms, tail: float) -> Array:
    """How far the lower limit lies below the estimate.

    A Lagrange multiplier s pulls the fitted vaccine risk up and the control risk down. The
    squared score statistic is then s times the distance that the difference has moved.
    """
    from scipy.optimize.elementwise import find_root

    def moved(s: Array, vaccine: Array, control: Array, *sizes: Array) -> Array:
        return _rise(vaccine, sizes[0], s) + _rise(sizes[1] - control, sizes[1], s)

    def excess(log_s: Array, target: Array, *counts: Array) -> Array:
        return np.exp(log_s) * moved(np.exp(log_s), *counts) - target

    target = special.ndtri(tail) ** 2 * inflation(arms)
    found = find_root(excess, _LOG_MULTIPLIER_RANGE, args=(target, *arms))
    # There is no root when the difference is already −1, and cannot move.
    return np.where(found.success, target / np.exp(found.x), 0.0)


def _rise(count: Array, size: Array, s: Array) -> Array:
    """The d for which the fitted share p = count / size + d has size × d = s × p × (1 − p)."""
    share = count / size
    linear, constant = size - s * (1 - 2 * share), s * share * (1 - share)
    root = np.sqrt(linear**2 + 4 * s * constant) + np.abs(linear)
    return np.where(linear > 0, 2 * constant / np.maximum(root, 1e-300), root / (2 * s))
