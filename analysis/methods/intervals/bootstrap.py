"""The percentile bootstrap of the cases. A resample is binomial, so no simulation is needed."""

import numpy as np

from analysis.methods.intervals import exact
from analysis.methods.share import divide, share_at_odds
from analysis.trials.rules import Array


def p_value(vaccine: Array, control: Array, odds: Array) -> Array:
    """The share of resamples whose odds are `odds` or more."""
    cases = vaccine + control
    # Rounding must not drop a resample that ties with the threshold.
    fewest = np.ceil(cases * share_at_odds(odds) * (1 - 1e-14))
    return exact.p_value(cases - fewest, fewest, control / vaccine)


def upper_odds(vaccine: Array, control: Array, tail: float) -> Array:
    from scipy.stats import binom  # Would slow the default method's start.

    cases = vaccine + control
    count = binom.isf(tail, cases, vaccine / cases)
    return divide(count, cases - count)
