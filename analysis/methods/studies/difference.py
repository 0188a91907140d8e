"""The difference between two independent efficacies: Graziani's first footnote."""

import numpy as np
from scipy import special

from analysis.methods.bayes.posterior import (
    Posterior,
    equal_tails,
)
from analysis.methods.roots import crossing
from analysis.trials.rules import InputError, as_number, check_probability

# Normal scores out to a chance of 1e-9, in steps fine enough for a kink in the wider posterior.
_SCORES = np.linspace(-6, 6, 2001)
_WEIGHTS = special.softmax(-(_SCORES**2) / 2)


class Difference:
    """The posterior of the first efficacy minus the second.

    Parameters
    ----------
    first, second : Posterior
        From different people, so that they are independent.

    Notes
    -----
    Its probabilities have an absolute error near 1e-6.

    Examples
    --------
    >>> from analysis import Difference, Trial, posterior
    >>> gap = Difference(posterior(Trial(8, 162)), posterior(Trial(11, 185)))
    >>> gap
    <Difference of efficacies: P(first is higher) = 0.646>
    """

    def __init__(self, first: Posterior, second: Posterior):
        if not (isinstance(first, Posterior) and isinstance(second, Posterior)):
            raise InputError("Pass two posteriors, such as posterior(Trial(8, 162)).")
        spreads = [np.ptp(belief.interval(0.5)) for belief in (first, second)]
        # Average the wider one's smooth distribution function over the narrower one.
        self._first_is_wider = spreads[0] >= spreads[1]
        self._wider, narrower = (first, second) if self._first_is_wider else (second, first)
        self._scale = float(max(spreads)) or 1e-16
        self._nodes = narrower.quantile(special.ndtr(_SCORES), precise_tails=False)

    def probability_above(self, difference: float = 0.0) -> float:
        """The chance that the difference exceeds a value.

        Parameters
        ----------
        difference : float, default 0
            By default this is the chance that the first is higher.

        Returns
        -------
        float
            The probability.

        Examples
        --------
        >>> from analysis import Difference, Trial, posterior
        >>> gap = Difference(posterior(Trial(8, 162)), posterior(Trial(11, 185)))
        >>> round(gap.probability_above(), 2)
        0.65
        """
        shift = as_number(difference, "difference") * (1 if self._first_is_wider else -1)
        below = self._wider.cdf(self._nodes + shift, precise_tails=False)
        return float(_WEIGHTS @ (1 - below if self._first_is_wider else below))

    def quantile(self, probability: float) -> float:
        """The difference that has a given probability below it.

        Parameters
        ----------
        probability : float
            Strictly between 0 and 1.

        Returns
        -------
        float
            The difference, as a fraction.

        Examples
        --------
        >>> from analysis import Difference, Trial, posterior
        >>> gap = Difference(posterior(Trial(8, 162)), posterior(Trial(11, 185)))
        >>> round(gap.quantile(0.5), 2)
        0.01
        """
        check_probability(probability, "probability")

        def excess(stretched: float) -> float:
            return 1 - self.probability_above(self._scale * np.sinh(stretched)) - probability

        reach = 700 - max(np.log(self._scale), 0)
        return float(self._scale * np.sinh(crossing(excess, -reach, reach)))

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """The equal-tailed credible interval.

        Parameters
        ----------
        level : float, default 0.95
            The probability that it holds.

        Returns
        -------
        lower, upper : float
            The limits.

        Examples
        --------
        >>> from analysis import Difference, Trial, posterior
        >>> gap = Difference(posterior(Trial(8, 162)), posterior(Trial(11, 185)))
        >>> [round(limit, 2) for limit in gap.interval()]
        [-0.04, 0.06]
        """
        check_probability(level, "level")
        lower, upper = map(self.quantile, equal_tails(level))
        return lower, upper

    def __repr__(self) -> str:
        return f"<Difference of efficacies: P(first is higher) = {self.probability_above():.3f}>"
