"""The one map between efficacy and the vaccine arm's share of the cases.

With exposure ratio r, the odds that a case is in the vaccine arm are r(1 − VE), and the share
is odds / (1 + odds). Methods work in odds, which keep their digits at both ends of the range.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from analysis.trials.rules import Array


def divide(top: ArrayLike, bottom: ArrayLike) -> Array:
    """Division in which a zero count gives infinity, without a warning."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.divide(top, bottom)


def odds_at(efficacy: ArrayLike, ratio: ArrayLike = 1.0) -> Array:
    return np.multiply(ratio, np.subtract(1.0, efficacy))


def efficacy_at_odds(odds: ArrayLike, ratio: ArrayLike = 1.0) -> Array:
    return 1 - divide(odds, ratio)


def share_at_odds(odds: ArrayLike) -> Array:
    return 1 / (1 + divide(1.0, odds))


def odds_at_share(share: ArrayLike) -> Array:
    return divide(share, np.subtract(1.0, share))


def share_at(efficacy: ArrayLike, ratio: ArrayLike = 1.0) -> Array:
    return share_at_odds(odds_at(efficacy, ratio))


def efficacy_at(share: ArrayLike, ratio: ArrayLike = 1.0) -> Array:
    return efficacy_at_odds(odds_at_share(share), ratio)


def observed_efficacy(vaccine: ArrayLike, control: ArrayLike, ratio: ArrayLike = 1.0) -> Array:
    """One minus the observed rate ratio, which is the maximum-likelihood estimate."""
    return efficacy_at_odds(divide(vaccine, control), ratio)


def log_likelihood(vaccine: ArrayLike, control: ArrayLike, odds: ArrayLike) -> Array:
    """The binomial log-likelihood of the split of cases: Graziani's reduced likelihood."""
    return -(special.xlog1py(vaccine, divide(1.0, odds)) + special.xlog1py(control, odds))


def beta_below(a: ArrayLike, b: ArrayLike, odds: ArrayLike) -> Array:
    """P(a Beta(a, b) share has odds at most `odds`), with relative accuracy in the tail."""
    a, b, odds = np.broadcast_arrays(a, b, np.asarray(odds, dtype=float))
    result = np.asarray(special.betainc(a, b, share_at_odds(odds)))
    near_one = odds > 1e3  # There the share has lost the digits of its complement.
    result[near_one] = special.betaincc(b[near_one], a[near_one], 1 / (1 + odds[near_one]))
    return result


def beta_above(a: ArrayLike, b: ArrayLike, odds: ArrayLike) -> Array:
    return beta_below(b, a, divide(1.0, odds))


def beta_odds(a: ArrayLike, b: ArrayLike, probability: ArrayLike) -> Array:
    """The inverse of `beta_below`."""
    # SciPy's inverse goes wrong when one shape is exactly 1000 and the other is large.
    a, b = (np.where(np.equal(shape, 1000), np.nextafter(1000, 1001), shape) for shape in (a, b))
    a, b, probability = np.broadcast_arrays(a, b, probability)
    share = special.betaincinv(a, b, probability)
    rest = np.asarray(1 - share)
    near_one = rest < 1e-6
    rest[near_one] = special.betainccinv(b[near_one], a[near_one], probability[near_one])
    return divide(share, rest)
