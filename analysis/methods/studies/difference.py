"""The difference between two independent efficacies: Graziani's first footnote."""

import numpy as np
from scipy import special

from analysis.methods.bayes.posterior import (
    Posterior,
    efficacy_at_log_ratio,
    equal_tails,
    log_ratio_at,
)
from analysis.trials.rules import InputError, as_number, check_probability

_SCORES = np.linspace(-6, 6, 2001)
_WEIGHTS = special.softmax(-(_SCORES**2) / 2)


class Difference:
    """The posterior of the first efficacy minus the second, to about 1e-6 in probability."""

    def __init__(self, first: Posterior, second: Posterior):
        if not (isinstance(first, Posterior) and isinstance(second, Posterior)):
            raise InputError("Pass two posteriors, such as posterior(Trial(8, 162)).")
        spreads = [np.ptp(belief.interval(0.5)) for belief in (first, second)]
        # Average the wider one's smooth distribution function over the narrower one.
        self._first_is_wider = spreads[0] >= spreads[1]
        self._wider, narrower = (first, second) if self._first_is_wider else (second, first)
        self._scale = float(max(spreads)) or 1e-16
        log_ratios = narrower._inverse_tail(special.ndtr(_SCORES), upper=True, relative=False)
        self._nodes = efficacy_at_log_ratio(log_ratios)

    def probability_above(self, difference: float = 0.0) -> float:
        """P(first − second > difference). By default, the chance that the first is higher."""
        shift = as_number(difference, "difference") * (1 if self._first_is_wider else -1)
        x = log_ratio_at(self._nodes + shift)
        return float(_WEIGHTS @ self._wider._tail(x, not self._first_is_wider, relative=False))

    def quantile(self, probability: float) -> float:
        from scipy.optimize import brentq

        check_probability(probability, "probability")

        def excess(stretched: float) -> float:
            return 1 - self.probability_above(self._scale * np.sinh(stretched)) - probability

        reach = 700 - max(np.log(self._scale), 0)
        if excess(-reach) > 0 or excess(reach) < 0:
            return float(np.copysign(np.inf, probability - 0.5))
        return float(self._scale * np.sinh(brentq(excess, -reach, reach, xtol=1e-10)))

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """The equal-tailed credible interval."""
        check_probability(level, "level")
        lower, upper = map(self.quantile, equal_tails(level))
        return lower, upper

    def __repr__(self) -> str:
        return f"<Difference of efficacies: P(first is higher) = {self.probability_above():.3f}>"
