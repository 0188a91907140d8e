"""Efficacy that changes with time: the product of the time bins' reduced likelihoods."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import special

from analysis.methods.bayes.posterior import equal_tails
from analysis.methods.share import odds_at
from analysis.trials.rules import Array, InputError, as_number, check_probability
from analysis.trials.trial import Trial, refuse_case_control

FASTEST_WANING = 5  # E-foldings over the whole follow-up.
_CELLS = 160  # Along each side of the grid, which gives quantiles to about 1e-4.
_NEGLIGIBLE = 16  # In log units below the peak.
_AT_A_BOUND = 0.15  # A normal density is this share of its peak at the limits of a 95% interval.


@dataclass(frozen=True)
class TimeBin:
    """The cases and exposure between two times since vaccination.

    Parameters
    ----------
    start, end : float
        In any one unit, from 0 up.
    trial : Trial
        The counts in that period alone.

    Examples
    --------
    >>> from analysis import TimeBin, Trial
    >>> TimeBin(0, 3, Trial(4, 60)).trial.cases
    64
    """

    start: float
    end: float
    trial: Trial

    def __post_init__(self) -> None:
        if not 0 <= as_number(self.start, "start") < as_number(self.end, "end"):
            raise InputError(f"A bin runs from {self.start} to {self.end}; need 0 ≤ start < end.")
        if not isinstance(self.trial, Trial):
            raise InputError(f"A bin's counts must be a Trial, not {self.trial!r}.")
        refuse_case_control(self.trial)


def _mean_decay(rate: Array, start: float, end: float) -> Array:
    """The average of exp(−rate × t) from `start` to `end`."""
    return np.exp(-rate * start) * special.exprel(-rate * (end - start))


def _waning(initial: Array, rate: Array, start: float, end: float) -> Array:
    return initial * _mean_decay(rate, start, end)


def _onset(plateau: Array, half_time: Array, start: float, end: float) -> Array:
    return plateau * (1 - _mean_decay(np.log(2) / half_time, start, end))


@dataclass(frozen=True)
class _Curve:
    parameters: tuple[str, str]
    average: Callable[[Array, Array, float, float], Array]

    def largest_pace(self, follow_up: float) -> float:
        """The end of the second parameter's uniform prior."""
        return FASTEST_WANING / follow_up if self.parameters[1] == "rate" else follow_up


CURVES = {
    "waning": _Curve(("initial", "rate"), _waning),
    "onset": _Curve(("plateau", "half_time"), _onset),
}


@dataclass(frozen=True)
class Summary:
    """A posterior median and equal-tailed credible limits."""

    estimate: float
    lower: float
    upper: float

    @property
    def limits(self) -> tuple[float, float]:
        return self.lower, self.upper


class CurveFit:
    """The joint posterior of a curve's two parameters, as `fit_curve` gives it."""

    def __init__(self, curve: _Curve, edges: list[Array], weights: Array, level: float, note: str):
        self._curve, self._weights, self.note = curve, weights, note
        self._centres = _centres(edges)
        self._tails = [0.5, *equal_tails(level)]
        self.parameters = {
            name: Summary(*np.interp(self._tails, np.r_[0, mass.cumsum()], axis).tolist())
            for name, axis, mass in zip(
                curve.parameters, edges, (weights.sum(axis=1), weights.sum(axis=0)), strict=True
            )
        }

    def efficacy(self, start: float, end: float | None = None) -> Summary:
        """Efficacy at a time, or its average over a period.

        Parameters
        ----------
        start : float
            The time.
        end : float, optional
            The end of the period.

        Returns
        -------
        Summary
            The posterior median as `estimate`, with `lower` and `upper`.

        Examples
        --------
        >>> from analysis import TimeBin, Trial, fit_curve
        >>> fit = fit_curve([TimeBin(0, 3, Trial(4, 60)), TimeBin(3, 12, Trial(51, 185))])
        >>> round(fit.efficacy(7.5).estimate, 1)
        0.7
        """
        end = start if end is None else end
        if not 0 <= as_number(start, "start") <= as_number(end, "end"):
            raise InputError(f"The times are {start} and {end}; need 0 ≤ start ≤ end.")
        values = self._curve.average(*self._centres, start, end).ravel()
        order = values.argsort()
        weights = self._weights.ravel()[order]
        # Merging ties lets the quantile fall between grid lines, as the parameters' own do.
        distinct, first = np.unique(values[order], return_index=True)
        masses = np.add.reduceat(weights, first)
        return Summary(*np.interp(self._tails, masses.cumsum() - masses / 2, distinct).tolist())

    def __repr__(self) -> str:
        parts = (
            f"{name} {value.estimate:.3g} ({value.lower:.3g} to {value.upper:.3g})"
            for name, value in self.parameters.items()
        )
        return f"<Efficacy curve: {', '.join(parts)}{'. ' * bool(self.note)}{self.note}>"


def fit_curve(bins: Iterable[TimeBin], curve: str = "waning", *, level: float = 0.95) -> CurveFit:
    """Fit efficacy as a curve in the time since vaccination.

    Parameters
    ----------
    bins : iterable of TimeBin
        Two or more with cases, which do not overlap.
    curve : {"waning", "onset"}, default "waning"
        The first is ``initial * exp(-rate * t)``, and the second ``plateau * (1 - 2 ** (-t
        / half_time))``.
    level : float, default 0.95
        The interval's level.

    Returns
    -------
    CurveFit
        Its `parameters` map each name to an `estimate`, `lower` and `upper`. Its `note`
        says when a bound of the prior sets the answer.

    Notes
    -----
    Priors are uniform. With T the last end, `rate` runs from 0 to 5 / T, `half_time` from 0
    to T, and the others from 0 to 1. It warns if the first or second of those upper bounds
    sets the answer.

    Examples
    --------
    >>> from analysis import TimeBin, Trial, fit_curve
    >>> fit = fit_curve([TimeBin(0, 3, Trial(4, 60)), TimeBin(3, 12, Trial(51, 185))])
    >>> round(fit.parameters["rate"].estimate, 2)
    0.04
    """
    check_probability(level, "level")
    bins = _checked(bins)
    if curve not in CURVES:
        raise InputError(f"curve is {curve!r}. Choose from {', '.join(CURVES)}.")
    shape = CURVES[curve]

    fit, is_pinned = fit_on_grid(bins, shape, level)
    if is_pinned:
        warnings.warn(fit.note, stacklevel=2)
    return fit


def fit_on_grid(bins: Sequence[TimeBin], shape: _Curve, level: float) -> tuple[CurveFit, bool]:
    """Also whether the upper end of the second parameter's prior sets the answer."""
    largest = shape.largest_pace(bins[-1].end)
    box = [(0.0, 1.0), (0.0, largest)]
    while True:  # Zoom the grid in on the mass until it stops shrinking.
        edges = [np.linspace(low, high, _CELLS + 1) for low, high in box]
        logs = sum((_bin_log_likelihood(b, shape, edges) for b in bins), start=np.zeros(1))
        alive = logs > logs.max() - _NEGLIGIBLE
        spans = [np.flatnonzero(alive.any(axis=other)) for other in (1, 0)]
        if all(span[-1] - span[0] > 0.7 * _CELLS for span in spans):
            break
        box = [
            (axis[max(span[0] - 8, 0)], axis[min(span[-1] + 9, _CELLS)])
            for axis, span in zip(edges, spans, strict=True)
        ]

    weights = special.softmax(logs)
    heights, paces = (mass / mass.max() > _AT_A_BOUND for mass in (weights.sum(1), weights.sum(0)))
    height, pace = shape.parameters
    is_pinned = bool(paces[-1] and np.isclose(edges[1][-1], largest))
    notes = {
        f"The prior ends at a {pace} of {largest:.3g}, and that bound sets this answer: the counts "
        "would allow more. Fit fewer late bins, or read each bin alone.": is_pinned,
        f"The prior's bound at 0 sets the lower limit of {height}: the counts would allow no "
        "protection, or harm.": heights[0] and edges[0][0] == 0,
        "The prior's bound at 0 sets the lower limit of rate: the counts would allow no waning, "
        "or a rise.": pace == "rate" and paces[0] and edges[1][0] == 0,
    }
    note = " ".join(text for text, applies in notes.items() if applies)
    return CurveFit(shape, edges, weights, level, note), is_pinned


def _centres(edges: list[Array]) -> tuple[Array, Array]:
    first, second = ((axis[1:] + axis[:-1]) / 2 for axis in edges)
    return first[:, None], second[None, :]


def _bin_log_likelihood(time_bin: TimeBin, curve: _Curve, edges: list[Array]) -> Array:
    """A second `share.log_likelihood`, with fewer digits, kept for the benchmark's simulations."""
    trial = time_bin.trial
    odds = odds_at(curve.average(*_centres(edges), time_bin.start, time_bin.end), trial.ratio)
    odds += np.finfo(float).tiny  # No cases times the log of 0 would be NaN.
    return trial.vaccine_cases * np.log(odds) - trial.cases * np.log(1 + odds)


def _checked(bins: Iterable[TimeBin]) -> list[TimeBin]:
    bins = list(bins) if isinstance(bins, Iterable) else [bins]
    if not all(isinstance(time_bin, TimeBin) for time_bin in bins):
        raise InputError("Each bin must be a TimeBin(start, end, Trial(...)).")
    ordered = sorted(bins, key=lambda time_bin: time_bin.start)
    if sum(time_bin.trial.cases > 0 for time_bin in ordered) < 2:
        raise InputError("A curve has two parameters, so it needs two or more bins with cases.")
    for earlier, later in pairwise(ordered):
        if later.start < earlier.end:
            raise InputError(
                f"The bin from {later.start:g} overlaps the one that ends at {earlier.end:g}, "
                "which would count cases twice."
            )
    return ordered


def consecutive_bins(trials: Sequence[Trial], times: Sequence[float]) -> list[TimeBin]:
    return [TimeBin(*span, trial) for span, trial in zip(pairwise(times), trials, strict=True)]
