"""The decision at each look of a running trial, and inference that allows for having stopped.

The p-value is the chance, at the threshold, of an earlier success, or of reaching this look with
no more vaccine cases. The limits invert it. Use it for any trial that could have stopped early.

References
----------
.. [1] The R package rpact 4.3.0, `getFinalConfidenceInterval`, which orders endings by stage too.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.methods.designs.paths import Boundary, arrivals, losing, winning
from analysis.methods.roots import crossing
from analysis.methods.share import efficacy_at_odds, observed_efficacy, odds_at, share_at_odds
from analysis.trials.rules import InputError, as_numbers, check_level

_LOG_ODDS_RANGE = (-60.0, 36.0)  # Beyond the upper end a share rounds to 1.


@dataclass(frozen=True)
class Decision:
    cases: int
    vaccine_cases: int
    decision: str
    """`continue`, `success`, `futility`, or `failure` at a last look that does not succeed."""


@dataclass(frozen=True)
class Monitoring:
    """A trial so far. The p-value and the limits are None until it has stopped."""

    decisions: tuple[Decision, ...]
    stopped: bool
    estimate: float
    """As observed, which flatters a vaccine whose trial stopped early for success."""
    lower: float | None
    upper: float | None
    level: float
    p_value: float | None


def conclude(
    decisions: tuple[Decision, ...],
    rule: Sequence[Boundary],
    threshold: float,
    ratio: float,
    level: float,
) -> Monitoring:
    """`rule` has the bounds that the inference takes as binding."""
    check_level(level)
    last = decisions[-1]
    estimate = float(observed_efficacy(last.vaccine_cases, last.cases - last.vaccine_cases, ratio))
    if last.decision == "continue":
        return Monitoring(decisions, False, estimate, None, None, level, None)
    reached = rule[: len(decisions)]
    left_early = last.decision == "futility" and reached[-1].futility is None

    def as_good(log_odds: float) -> float:
        chance = _tails(reached, last.vaccine_cases, log_odds)[0]
        if left_early:  # Giving up must not show more than narrowly failing at the end would.
            return max(chance, _tails(rule, winning(rule[-1]).stop, log_odds)[0])
        return chance

    def as_bad(log_odds: float) -> float:
        return _tails(reached, last.vaccine_cases, log_odds)[1]

    tail = (1 - level) / 2
    # The best and the worst of all endings rule out nothing on one side.
    largest = crossing(lambda x: tail - as_good(x), *_LOG_ODDS_RANGE)
    smallest = crossing(lambda x: as_bad(x) - tail, *_LOG_ODDS_RANGE)
    lower, upper = efficacy_at_odds(np.exp([largest, smallest]), ratio).tolist()
    p_value = min(as_good(float(np.log(odds_at(threshold, ratio)))), 1.0)
    return Monitoring(decisions, True, estimate, lower, upper, level, p_value)


def _tails(looks: Sequence[Boundary], count: int, log_odds: float) -> tuple[float, float]:
    """The chances of an ending at least as good as `count` at the last look, and at least as bad.

    Any earlier success is better, and any earlier futility worse, whatever its count.
    """
    *before, now = arrivals(looks, float(share_at_odds(np.exp(log_odds))))
    stops = list(zip(looks, before, strict=False))
    return (
        float(now[: count + 1].sum() + sum(x[winning(look)].sum() for look, x in stops)),
        float(now[count:].sum() + sum(x[losing(look)].sum() for look, x in stops)),
    )


def decide(
    boundaries: Sequence[Boundary], planned: int, observed: Iterable[int]
) -> tuple[Decision, ...]:
    counts = np.ravel(as_numbers(observed, "observed")).tolist()
    if not 1 <= len(counts) <= len(boundaries):
        raise InputError(f"observed has {len(counts)} counts, for {len(boundaries)} looks.")
    decisions = [Decision(0, 0, "continue")]
    for look, count in zip(boundaries, counts, strict=False):
        before = decisions[-1]
        if before.decision != "continue":
            overridden = " If futility was overridden, leave it out."
            raise InputError(
                f"observed goes on after the trial stopped for {before.decision}, at "
                f"{before.cases} cases. Give the counts up to there, or the rule that was followed."
                + (overridden if before.decision == "futility" else "")
            )
        most = before.vaccine_cases + look.cases - before.cases
        if not before.vaccine_cases <= count <= most or count % 1:
            raise InputError(
                f"observed holds {count:g} at {look.cases} cases, but must be a whole number from "
                f"{before.vaccine_cases} to {most}. Give the vaccine arm's cumulative counts."
            )
        possible = range(look.cases + 1)
        if count in possible[winning(look)]:
            decision = "success"
        elif count in possible[losing(look)]:
            decision = "futility"
        else:
            decision = "failure" if look == boundaries[-1] and look.cases >= planned else "continue"
        decisions.append(Decision(look.cases, int(count), decision))
    return tuple(decisions[1:])
