"""Clopper-Pearson: invert the binomial tail itself."""

import numpy as np

from analysis.methods.share import beta_above, beta_odds, divide
from analysis.trials.rules import Array


def p_value(vaccine: Array, control: Array, odds: Array) -> Array:
    return np.where(control > 0, beta_above(vaccine + 1, np.maximum(control, 1), odds), 1.0)


def upper_odds(vaccine: Array, control: Array, tail: float) -> Array:
    control_odds = beta_odds(np.maximum(control, 1), vaccine + 1, tail)
    return np.where(control > 0, divide(1.0, control_odds), np.inf)
