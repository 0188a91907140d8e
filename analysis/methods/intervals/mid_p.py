"""Mid-p: the binomial tail with only half the chance of the observed count.

    P(X < v) + P(X = v) / 2 = tail, for X ~ Binomial(n, θ).

Use it for coverage that is right on average, though not at every efficacy.

References
----------
.. [1] Fay, M. P. Mid-p adjustment for exact2x2: computational details. Vignette of the R package
   exact2x2 1.7.0, which cites Lancaster (1961).
"""

import numpy as np
from scipy import special

from analysis.methods.intervals import exact
from analysis.methods.intervals.inversion import invert
from analysis.methods.roots import newton
from analysis.methods.share import beta_odds, log_likelihood
from analysis.trials.rules import Array

_NEWTON_STEPS = 2


def p_value(vaccine: Array, control: Array, odds: Array) -> Array:
    one_fewer = exact.p_value(np.maximum(vaccine - 1, 0), control + 1, odds)
    return (exact.p_value(vaccine, control, odds) + np.where(vaccine > 0, one_fewer, 0.0)) / 2


def upper_odds(vaccine: Array, control: Array, tail: float) -> Array:
    """Newton's method on the log p-value, from Jeffreys' limit, which is nearly the same."""
    log_ways = -np.log1p(vaccine + control) - special.betaln(vaccine + 1, control + 1)

    @np.errstate(all="ignore")
    def step(log_odds: Array) -> Array:
        odds = np.exp(log_odds)
        half_observed = np.exp(log_ways + log_likelihood(vaccine, control, odds)) / 2
        p = p_value(vaccine, control, odds)
        slope = -half_observed * (control * odds + vaccine) / (1 + odds) / p
        return np.log(p / tail) / slope

    start = -np.log(beta_odds(control + 0.5, vaccine + 0.5, tail))
    near = newton(step, start, _NEWTON_STEPS, start - 1, start + 1)
    last = step(near)
    # The error left is about the square of the last step, in standard errors.
    is_solved = np.abs(last) < 1e-7 * np.sqrt(1 / (vaccine + 1) + 1 / (control + 1))
    odds, rest = np.exp(np.where(is_solved, near - last, 0)), ~is_solved
    if rest.any():
        odds[rest] = invert(p_value, vaccine[rest], control[rest], tail)
    return odds
