"""Let each row have its own log ratio, normal about a mean, and ask how far they spread.

With τ² the variance between rows, a row whose own variance is sᵢ² has the weight 1 / (sᵢ² + τ²).
Use it when five or more rows disagree.

References
----------
.. [1] The R package metafor 5.0, `rma.uni(method="REML")` and `predict.rma`.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.methods.odds import Cells
from analysis.methods.pooling.strata import Strata
from analysis.methods.risk import katz
from analysis.methods.risk.arms import Arms
from analysis.trials.rules import Array


@dataclass(frozen=True)
class Spread:
    mean: float
    variance_of_mean: float
    tau: float
    i_squared: float
    heterogeneity_p: float
    """Of Cochran's Q."""
    corrected_rows: int


def fit_spread(strata: Strata) -> Spread:
    """For two rows or more. The between-row variance is the REML estimate."""
    logs, variances, added = _log_ratios(strata)
    weights = 1 / variances
    q = weights @ (logs - np.average(logs, weights=weights)) ** 2
    between = _reml(logs, variances)
    typical = (len(logs) - 1) / (weights.sum() - weights @ weights / weights.sum())
    weights = 1 / (variances + between)
    return Spread(
        float(np.average(logs, weights=weights)),
        float(1 / weights.sum()),
        float(np.sqrt(between)),
        float(between / (between + typical)),
        float(special.chdtrc(len(logs) - 1, q)),
        int(np.count_nonzero(added)),
    )


def row_weights(strata: Strata, tau: float) -> Array:
    """One over each row's variance and the variance between rows; 0 for a row that says nothing."""
    weights = np.zeros(len(strata.table))
    weights[strata.rows] = 1 / (_log_ratios(strata)[1] + tau**2)
    return weights


def _log_ratios(strata: Strata) -> tuple[Array, Array, Array]:
    """With their variances, and what was added to each row's cells.

    A row with an empty cell gets half a person in each, or its log would be infinite.
    """
    if strata.cells is not None:
        half = (np.min(strata.cells, axis=0) == 0) / 2
        cells = Cells(*(cell + half for cell in strata.cells))
        return np.log(cells.odds_ratio()), cells.log_variance(), half
    if strata.arms is None:
        half = (strata.vaccine * strata.control == 0) / 2
        vaccine, control = strata.vaccine + half, strata.control + half
        return np.log(vaccine / control / strata.ratio), 1 / vaccine + 1 / control, half
    vaccine, control, vaccine_size, control_size = strata.arms
    half = (vaccine * control * (vaccine_size - vaccine) * (control_size - control) == 0) / 2
    arms = Arms(vaccine + half, control + half, vaccine_size + 2 * half, control_size + 2 * half)
    return np.log(np.divide(*arms.risks())), katz.variance(arms), half


def _reml(logs: Array, variances: Array) -> float:
    from scipy.optimize import brentq

    def fit(between: float) -> tuple[float, float]:
        """Twice the restricted log-likelihood, and its slope."""
        weights = 1 / (variances + between)
        squares = (logs - np.average(logs, weights=weights)) ** 2
        height = np.log(weights).sum() - np.log(weights.sum()) - weights @ squares
        return height, weights**2 @ (squares + 1 / weights.sum()) - weights.sum()

    # The likelihood can have two peaks, so find each place where its slope turns downward.
    grid = np.r_[0, np.geomspace(variances.min() / 100, variances.max() + np.ptp(logs) ** 2, 60)]
    rising = np.array([fit(between)[1] > 0 for between in grid])
    turns = np.flatnonzero(rising[:-1] & ~rising[1:])
    peaks = [brentq(lambda x: fit(x)[1], *grid[i : i + 2], xtol=1e-300) for i in turns]
    return max([0.0, *peaks], key=lambda between: fit(between)[0])
