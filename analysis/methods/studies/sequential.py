"""A case-driven trial with Bayesian stopping rules, and its exact operating characteristics."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest

import numpy as np

from analysis.methods.bayes.beta import PFIZER_PRIOR, Shapes
from analysis.methods.share import share_at
from analysis.methods.studies.success_rule import (
    MAX_CASES,
    check_true_efficacy,
    checked_rule,
    most_successful,
)
from analysis.trials.rules import (
    InputError,
    as_numbers,
    check_probability,
)

MAX_LOOKS = 100


@dataclass(frozen=True)
class Boundary:
    """At `cases` in all: succeed at `success` vaccine cases or fewer, give up from `futility`."""

    cases: int
    success: int | None
    futility: int | None


@dataclass(frozen=True)
class Characteristics:
    """What a design does when the true efficacy is `efficacy`."""

    efficacy: float
    success: float
    futility: float
    expected_cases: float
    success_by_look: tuple[float, ...]
    futility_by_look: tuple[float, ...]


@dataclass(frozen=True)
class Design:
    """Stopping boundaries, as `design` derives them."""

    boundaries: tuple[Boundary, ...]
    threshold: float
    exposure_ratio: float

    def characteristics(self, efficacy: float) -> Characteristics:
        """Exact chances of each ending. At `threshold`, `success` is the type I error."""
        from scipy.stats import binom

        check_true_efficacy(efficacy)
        share = share_at(efficacy, self.exposure_ratio)
        running = np.ones(1)  # P(not stopped, and this many vaccine cases so far).
        wins, losses, expected = [], [], 0.0
        for look in self.boundaries:
            new = look.cases - (len(running) - 1)
            expected += new * running.sum()
            running = np.convolve(running, binom.pmf(np.arange(new + 1), new, share))
            won = running[: 0 if look.success is None else look.success + 1]
            lost = running[len(running) if look.futility is None else look.futility :]
            wins.append(float(won.sum()))
            losses.append(float(lost.sum()))
            won[:], lost[:] = 0, 0
        return Characteristics(
            efficacy, min(sum(wins), 1.0), sum(losses), float(expected), tuple(wins), tuple(losses)
        )


def design(
    looks: Sequence[int],
    success: float | Sequence[float],
    futility: float | Sequence[float] | None = None,
    *,
    threshold: float = 0.3,
    prior: str | tuple[float, float] = PFIZER_PRIOR,
    exposure_ratio: float = 1.0,
) -> Design:
    """Boundaries for a trial that looks at its data when the cases reach each of `looks`.

    It succeeds when P(VE > threshold) exceeds `success`, and gives up when the predictive
    chance of success at the last look is below `futility`. One number serves every look;
    a list of futility levels serves the first looks only.
    """
    totals = _checked_looks(looks)
    shapes, odds = checked_rule(prior, threshold, exposure_ratio)
    required = _levels(success, "success", len(totals))
    if len(required) != len(totals):
        raise InputError(
            f"success has {len(required)} values for {len(totals)} looks. "
            "Give one for each look, or one for all."
        )
    floors = [] if futility is None else _levels(futility, "futility", max(len(totals) - 1, 1))
    if len(floors) >= len(totals):
        raise InputError(
            f"futility has {len(floors)} values for {len(totals) - 1} interim looks. "
            "The last look has no futility rule."
        )
    wins = most_successful(np.array(totals), np.array(required), shapes, odds).tolist()
    boundaries = []
    for cases, win, floor in zip_longest(totals, wins, floors):
        futile = None
        if floor is not None:
            # Success comes first where the two rules overlap.
            futile = max(_fewest_futile(cases, totals[-1], wins[-1], floor, shapes), win + 1)
        boundaries.append(
            Boundary(
                cases,
                success=win if win >= 0 else None,
                futility=futile if futile is not None and futile <= cases else None,
            )
        )
    return Design(tuple(boundaries), threshold, exposure_ratio)


def _fewest_futile(cases: int, last_cases: int, last_win: int, floor: float, prior: Shapes) -> int:
    from scipy.stats import betabinom

    def futile(vaccine: int) -> bool:
        to_come = betabinom(last_cases - cases, prior[0] + vaccine, prior[1] + cases - vaccine)
        return bool(to_come.cdf(last_win - vaccine) < floor)

    return bisect_left(range(cases + 1), True, key=futile)


def _checked_looks(looks: Sequence[int]) -> list[int]:
    totals = np.ravel(as_numbers(looks, "looks"))
    if not 1 <= len(totals) <= MAX_LOOKS:
        raise InputError(f"looks has {len(totals)} values. Give from 1 to {MAX_LOOKS}.")
    for total in totals:
        if not 1 <= total <= MAX_CASES or total % 1:
            raise InputError(f"looks holds {total:g}. Give whole cases from 1 to {MAX_CASES:,}.")
    for earlier, later in pairwise(totals):
        if later <= earlier:
            raise InputError(
                f"looks are out of order: {later:g} follows {earlier:g}. "
                "Give cumulative case counts, each larger than the last."
            )
    return [int(total) for total in totals]


def _levels(given: float | Sequence[float], name: str, count: int) -> list[float]:
    values = as_numbers(given, name)
    levels = values.ravel().tolist() if values.ndim else [float(values)] * count
    for level in levels:
        check_probability(level, name)
    return levels
