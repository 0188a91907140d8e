"""Wald on the log rate ratio."""

import numpy as np
from scipy import special

from analysis.trials.rules import Array


def standard_error(vaccine: Array, control: Array) -> Array:
    return np.sqrt(1 / vaccine + 1 / control)


def p_value(vaccine: Array, control: Array, odds: Array) -> Array:
    return special.ndtr(np.log(vaccine / control / odds) / standard_error(vaccine, control))


def upper_odds(vaccine: Array, control: Array, tail: float) -> Array:
    return vaccine / control * np.exp(-special.ndtri(tail) * standard_error(vaccine, control))
