"""Adaptive Chebyshev panels: integrate a density once, then read off any mass or quantile.

SciPy's integrators return one integral a call, and a posterior is asked for hundreds.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.polynomial import chebyshev

from analysis.methods.roots import newton
from analysis.trials.rules import Array, InputError

_DEGREE = 20  # Enough for one panel to fit a few standard deviations of a bell to ten digits.
_NODES = chebyshev.chebpts2(_DEGREE + 1)  # Where each panel, mapped to −1..1, samples the density.
# Matrices that take those samples to Chebyshev coefficients, and to those of their integral.
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE)).T
_TO_INTEGRAL = _TO_SERIES @ chebyshev.chebint(np.eye(_DEGREE + 1), lbnd=-1).T
_WEIGHTS = _TO_INTEGRAL.sum(axis=1)  # Samples to a whole panel's mass: the Clenshaw-Curtis rule.
# A table of each panel's integral starts a quantile so near that a few Newton steps finish it.
_TABLE_POINTS = np.linspace(-1, 1, 65)
_TO_TABLE = chebyshev.chebvander(_TABLE_POINTS, _DEGREE + 1).T
_NEWTON_STEPS = 6

# The first panels' edges, in u: close in the bulk, then out to 2e15 scales for the longest tails.
_REACH = np.array([1.5, 3, 4.5, 7, 12, 20, 36])
_FIRST_EDGES = np.concatenate([-_REACH[::-1], [0], _REACH])
_NEGLIGIBLE = 30  # A first panel this many log units below the peak holds under 1e-13 of the mass.
_NARROWEST = 1e-13  # A panel around a jump in a prior is not split further than u can resolve.
_MAX_PANELS = 20_000  # Only a prior that is noise needs more.


@dataclass(frozen=True)
class Integrand:
    """An unnormalised log density, with hints of where its mass is and where it bends."""

    log_density: Callable[[Array], Array]
    centre: float
    scale: float
    support: tuple[float, float] = (-np.inf, np.inf)
    breaks: Array = field(default_factory=lambda: np.empty(0))
    tolerance: float = 1e-10


def _series_at(series: Array, t: Array) -> Array:
    return (series * np.cos(np.arccos(t)[..., None] * np.arange(series.shape[-1]))).sum(axis=-1)


class Panels:
    """Panels lie in u, where x = centre + scale × sinh(u), so that a few span any tail."""

    def __init__(self, integrand: Integrand):
        self._integrand = integrand
        bounds = self._first_panels()
        logs = self._log_values(self._nodes(bounds))
        while True:
            peak = logs.max(initial=-1e300)
            values = np.exp(logs - peak) * np.diff(bounds) / 2
            total = (values @ _WEIGHTS).sum()
            error = np.abs(values @ _TO_SERIES[:, -2:]).sum(axis=1)
            rough = (error > integrand.tolerance * total) & (np.diff(bounds)[:, 0] > _NARROWEST)
            if not rough.any():
                break
            if len(bounds) > _MAX_PANELS:
                raise InputError("The posterior is too irregular to integrate. Smooth the prior.")
            left, right = bounds[rough].T
            middle = (left + right) / 2
            halves = np.column_stack([np.r_[left, middle], np.r_[middle, right]])
            bounds = np.vstack([bounds[~rough], halves])
            logs = np.vstack([logs[~rough], self._log_values(self._nodes(halves))])

        order = bounds[:, 0].argsort()
        self.log_mass = float(peak + np.log(total)) if total > 0 else -np.inf
        self._bounds = bounds[order]
        self._values = values[order] / (total or 1.0)
        masses = self._values @ _WEIGHTS
        self._before = np.cumsum(masses) - masses
        self._integrals = self._values @ _TO_INTEGRAL

    def below(self, x: Array) -> Array:
        """The share of the mass below x, with a small absolute error."""
        u = self._u(x)
        panel = np.maximum(np.searchsorted(self._bounds[:, 0], u) - 1, 0)
        left, right = self._bounds[panel, 0], self._bounds[panel, 1]
        t = np.clip(2 * (u - left) / (right - left) - 1, -1, 1)
        return np.clip(self._before[panel] + _series_at(self._integrals[panel], t), 0, 1)

    def quantile(self, mass: Array) -> Array:
        """The inverse of `below`: a table brackets the answer and Newton's method polishes it."""
        panel = np.maximum(np.searchsorted(self._before, mass) - 1, 0)
        integral, slope = self._integrals[panel], self._values[panel] @ _TO_SERIES
        wanted = np.asarray(mass - self._before[panel])
        place = (integral @ _TO_TABLE[:, 1:-1] < wanted[..., None]).sum(axis=-1)
        low, high = _TABLE_POINTS[place], _TABLE_POINTS[place + 1]

        def step(t: Array) -> Array:
            return (_series_at(integral, t) - wanted) / np.maximum(_series_at(slope, t), 1e-300)

        t = newton(step, (low + high) / 2, _NEWTON_STEPS, low, high)
        left, right = self._bounds[panel, 0], self._bounds[panel, 1]
        return self._x(left + (right - left) * (t + 1) / 2)

    def expectation(self, function: Callable[[Array], Array]) -> float:
        values = self._values * function(self._x(self._nodes(self._bounds)))
        return float((values @ _WEIGHTS).sum())

    def _u(self, x: Array) -> Array:
        return np.arcsinh((x - self._integrand.centre) / self._integrand.scale)

    def _x(self, u: Array) -> Array:
        x = self._integrand.centre + self._integrand.scale * np.sinh(u)
        return np.clip(x, *self._integrand.support)

    def _log_values(self, u: Array) -> Array:
        logs = self._integrand.log_density(self._x(u).ravel()).reshape(u.shape)
        return logs + np.log(self._integrand.scale * np.cosh(u))

    @staticmethod
    def _nodes(bounds: Array) -> Array:
        return bounds[:, :1] + np.diff(bounds) * (_NODES + 1) / 2

    def _first_panels(self) -> Array:
        edges = np.r_[_FIRST_EDGES, self._u(self._integrand.breaks)]
        edges = np.unique(np.clip(edges, *self._u(np.array(self._integrand.support))))
        logs = self._log_values(edges)
        alive = np.flatnonzero(logs >= logs.max() - _NEGLIGIBLE)
        edges = edges[max(alive[0] - 1, 0) : alive[-1] + 2]
        return np.column_stack([edges[:-1], edges[1:]])
