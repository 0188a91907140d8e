"""One minus the odds ratio, for people who were sampled by whether they fell ill.

With a and c the vaccinated and unvaccinated cases, and b and d the non-cases, the odds ratio is
ad / bc. `fisher` holds the table's margins fixed, which leaves a with a noncentral hypergeometric
distribution, and inverts its tails. `woolf` is Wald on the log, with the variance
1/a + 1/b + 1/c + 1/d.

Use these for a case-control or test-negative study, whose group sizes say nothing about risk.

References
----------
.. [1] SciPy 1.17, `odds_ratio(kind="conditional")`, which cites Fisher (1935).
.. [2] The R package contingencytables 3.0.1, `Woolf_logit_CI_2x2`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from analysis.methods.roots import crossing
from analysis.methods.share import divide
from analysis.trials.rules import CASES, NONCASES, Array, Columns, InputError, Mask

ODDS_NOTE = "Effectiveness is one minus the odds ratio, and nothing is adjusted beyond the strata."

_LOG_ODDS_RANGE = (-200.0, 200.0)  # Past any that the allowed counts and levels can give.


class Cells(NamedTuple):
    """A two-by-two table, or arrays of them."""

    vaccine_cases: Any
    control_cases: Any
    vaccine_noncases: Any
    control_noncases: Any

    @classmethod
    def of(cls, columns: Columns) -> "Cells":
        return cls(*(columns[name] for name in CASES + NONCASES))

    def only(self, rows: Mask | int) -> "Cells":
        return Cells(*(cell[rows] for cell in self))

    def products(self) -> tuple[Array, Array]:
        """ad and bc. Both are 0 when a whole row or column of the table is empty."""
        return (
            self.vaccine_cases * self.control_noncases,
            self.control_cases * self.vaccine_noncases,
        )

    def odds_ratio(self) -> Array:
        return divide(*self.products())

    def log_variance(self) -> Array:
        return divide(1.0, self).sum(axis=0)


@dataclass(frozen=True)
class OddsMethod:
    odds_ratio: Callable[[Cells], float]
    upper_ratio: Callable[[Cells, float], float]
    """The odds ratio at which the p-value equals a given tail."""
    p_value: Callable[[Cells, float], float]
    """The one-sided evidence that the true odds ratio is below a given one."""

    def limits(self, table: Cells, level: float, one_sided: bool) -> tuple[float, float]:
        if one_sided:
            return 1 - self.upper_ratio(table, 1 - level), 1.0
        a, c, b, d = table
        tail, swapped = (1 - level) / 2, Cells(c, a, d, b)
        return 1 - self.upper_ratio(table, tail), 1 - 1 / self.upper_ratio(swapped, tail)


def _given_the_margins(table: Cells) -> tuple[Array, Callable[[float], Array]]:
    """How far a could lie from the a that was seen, and the chances of that at a log odds ratio.

    SciPy's `odds_ratio` gives the same results, but takes half a minute on 50,000 cases.
    """
    a, c, b, d = table
    reach = 2000 + 60 * np.sqrt(min(table))  # Any count further off has a negligible chance.
    shifts = np.arange(-int(min(a, d, reach)), int(min(b, c, reach)) + 1.0)
    k = shifts[:-1]
    log_weights = np.r_[0, np.log((b - k) * (c - k) / (a + k + 1) / (d + k + 1)).cumsum()]
    return shifts, lambda log_ratio: special.softmax(log_weights + shifts * log_ratio)


def _solve(rising: Callable[[float], float]) -> float:
    return float(np.exp(crossing(rising, *_LOG_ODDS_RANGE)))


def _fisher_estimate(table: Cells) -> float:
    """The conditional maximum-likelihood estimate, at which the expected a is the one seen."""
    if not all(table):
        return float(table.odds_ratio())
    shifts, chances = _given_the_margins(table)
    return _solve(lambda x: float(shifts @ chances(x)))


def _fisher_upper(table: Cells, tail: float) -> float:
    shifts, chances = _given_the_margins(table)
    return _solve(lambda x: tail - chances(x)[shifts <= 0].sum())


def _fisher_p_value(table: Cells, odds_ratio: float) -> float:
    shifts, chances = _given_the_margins(table)
    return min(float(chances(np.log(odds_ratio))[shifts <= 0].sum()), 1.0)


def _woolf_error(table: Cells) -> float:
    if not all(table):
        raise InputError("Woolf's variance is infinite when a cell is empty; use fisher.")
    return float(np.sqrt(table.log_variance()))


def _woolf_upper(table: Cells, tail: float) -> float:
    return float(np.exp(-special.ndtri(tail) * _woolf_error(table)) * table.odds_ratio())


def _woolf_p_value(table: Cells, odds_ratio: float) -> float:
    return float(special.ndtr(np.log(table.odds_ratio() / odds_ratio) / _woolf_error(table)))


FISHER = OddsMethod(_fisher_estimate, _fisher_upper, _fisher_p_value)
WOOLF = OddsMethod(lambda table: float(table.odds_ratio()), _woolf_upper, _woolf_p_value)
