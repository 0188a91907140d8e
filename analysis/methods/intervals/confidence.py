"""Carry a module's limits and p-value from the odds to efficacy."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analysis.methods.intervals.inversion import PValue
from analysis.methods.share import divide, efficacy_at_odds, odds_at
from analysis.trials.rules import Array, Mask

OddsLimit = Callable[[Array, Array, float], Array]


def tail_area(level: float, one_sided: bool) -> float:
    """The chance that one limit may miss."""
    return 1 - level if one_sided else (1 - level) / 2


@dataclass(frozen=True)
class ConfidenceMethod:
    p_value: PValue
    upper_odds: OddsLimit
    lower_odds: OddsLimit | None = None
    needs_both_arms: bool = False

    def answers(self, vaccine: Array, control: Array) -> Mask:
        """Which trials have an interval. Pass only those to `limits` and `test`."""
        if self.needs_both_arms:
            return (vaccine > 0) & (control > 0)
        return vaccine + control > 0

    def limits(
        self, vaccine: Array, control: Array, ratio: Array, level: float, one_sided: bool = False
    ) -> tuple[Array, Array]:
        tail = tail_area(level, one_sided)
        if one_sided:
            smallest = np.zeros_like(vaccine)
        elif self.lower_odds:
            smallest = self.lower_odds(vaccine, control, tail)
        else:
            smallest = divide(1.0, self.upper_odds(control, vaccine, tail))
        largest = self.upper_odds(vaccine, control, tail)
        return efficacy_at_odds(largest, ratio), efficacy_at_odds(smallest, ratio)

    def test(self, vaccine: Array, control: Array, ratio: Array, threshold: float) -> Array:
        """The one-sided p-value against an efficacy of `threshold` or less."""
        return self.p_value(vaccine, control, odds_at(threshold, ratio))
