"""The score interval for a risk ratio: Koopman's, and Miettinen and Nurminen's.

They differ only in that the second multiplies the variance by N / (N − 1).

Each keeps a ratio ρ if |p_vaccine − ρ p_control| is within z standard errors, taken at the
likeliest risks that have that ratio. The second is the default for a common disease.

References
----------
.. [1] Miettinen, O. S. and Nurminen, M. (1985). Comparative analysis of two rates. Statistics in
   Medicine 4, 213-226. Abstract.
.. [2] The R package contingencytables 3.0.1, `Koopman_asymptotic_score_CI_2x2`.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from analysis.methods.risk.arms import Arms
from analysis.methods.roots import newton
from analysis.methods.share import divide
from analysis.trials.rules import Array

_NEWTON_STEPS = 8  # Each about doubles the digits, from a start within a factor of two.


def inflation(arms: Arms) -> Array:
    people = arms.vaccine_size + arms.control_size
    return people / (people - 1)


def statistic(arms: Arms, ratio: ArrayLike) -> Array:
    """The gap from `ratio`, in standard errors at the likeliest risks that have that ratio."""
    vaccine, control, vaccine_size, control_size = arms
    # The likeliest control risk is the smaller root of a quadratic, written not to cancel.
    first, second = np.multiply(ratio, vaccine_size + control), vaccine + control_size
    both_well = (vaccine_size - vaccine) * (control_size - control)
    root = np.sqrt((first - second) ** 2 + 4 * np.multiply(ratio, both_well))
    control_risk = 2 * (vaccine + control) / (first + second + root)
    risk = np.multiply(ratio, control_risk)
    variance = risk * (1 - risk) / vaccine_size
    variance = variance + risk * ratio * (1 - control_risk) / control_size
    gap = vaccine / vaccine_size - np.multiply(ratio, control) / control_size
    return gap / np.sqrt(np.maximum(variance, 1e-300))


def p_value(arms: Arms, ratio: float, inflated: bool) -> Array:
    return special.ndtr(statistic(arms, ratio) / np.sqrt(inflation(arms) if inflated else 1))


def upper_ratio(arms: Arms, tail: float, inflated: bool) -> Array:
    """Solved for the Lagrange multiplier s of the fit, in which the equation is simple.

    The fitted risks are (v + s) / (Nv + s) and (c − s) / (Nc − s). With wv and wc the shares
    of each arm that stayed well, the squared statistic is s² (wv / (v + s) + wc / (c − s)).
    """
    vaccine, control, vaccine_size, control_size = arms
    vaccine_well, control_well = (1 - risk for risk in arms.risks())
    target = special.ndtri(tail) ** 2 * (inflation(arms) if inflated else 1)
    if tail == 0.5:
        return divide(*arms.risks())

    def step(s: Array) -> Array:
        first, second = s / (vaccine + s), s / (control - s)
        excess = s * (vaccine_well * first + control_well * second) - target
        return excess / (vaccine_well * first * (2 - first) + control_well * second * (2 + second))

    with np.errstate(divide="ignore", invalid="ignore"):
        # Either term alone would reach the target at a larger s than the two together.
        by_vaccine = target + np.sqrt(target**2 + 4 * vaccine_well * target * vaccine)
        by_control = target + np.sqrt(target**2 + 4 * control_well * target * control)
        start = np.minimum(by_vaccine / (2 * vaccine_well), 2 * target * control / by_control)
        s = newton(step, start, _NEWTON_STEPS)  # The equation is convex, so s falls to the root.
        control_risk = (control - s) / (control_size - s)

        # If every control was a case their fitted risk stays at 1, and falls only once s is c.
        s = np.where(control_well > 0, s, start)
        shortfall = np.maximum(target / s**2 - vaccine_well / (vaccine + s), 0)
        control_risk = np.where(control_well > 0, control_risk, 1 / (1 + control_size * shortfall))
        return np.where(control > 0, (vaccine + s) / (vaccine_size + s) / control_risk, np.inf)
