"""Mid-p: the binomial tail with only half the chance of the observed count."""

import numpy as np

from analysis.methods.intervals import exact
from analysis.methods.intervals.inversion import invert
from analysis.trials.rules import Array


def p_value(vaccine: Array, control: Array, odds: Array) -> Array:
    one_fewer = exact.p_value(np.maximum(vaccine - 1, 0), control + 1, odds)
    return (exact.p_value(vaccine, control, odds) + np.where(vaccine > 0, one_fewer, 0.0)) / 2


def upper_odds(vaccine: Array, control: Array, tail: float) -> Array:
    return invert(p_value, vaccine, control, tail)
