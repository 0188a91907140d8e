"""The whole distribution of a bootstrap of the cases, simulated or enumerated."""

from dataclasses import dataclass

import numpy as np
from scipy import special
from scipy.stats import binom

from analysis.methods.bayes.posterior import equal_tails
from analysis.methods.share import observed_efficacy, share_at
from analysis.trials.rules import Array
from analysis.trials.trial import Trial


@dataclass(frozen=True)
class Resamples:
    """The efficacies that a resample can give, in rising order, and the chance of each."""

    efficacy: Array
    chance: Array
    observed: float

    @classmethod
    def enumerated(cls, trial: Trial, *, parametric: bool = False) -> "Resamples":
        """The parametric bootstrap fits efficacy first, then redraws at equal exposure."""
        observed = float(observed_efficacy(trial.vaccine_cases, trial.control_cases, trial.ratio))
        ratio = 1.0 if parametric else trial.ratio
        # A resample with no control cases has no finite efficacy, and is left out.
        vaccine = np.arange(trial.cases)[::-1]
        chance = binom.pmf(vaccine, trial.cases, share_at(observed, ratio))
        efficacy = observed_efficacy(vaccine, trial.cases - vaccine, ratio)
        return cls(efficacy, chance / chance.sum(), observed)

    def simulated(self, draws: int, seed: int) -> "Resamples":
        counts = np.random.default_rng(seed).multinomial(draws, self.chance)
        return Resamples(self.efficacy, counts / draws, self.observed)

    def mean(self) -> float:
        return float(self.chance @ self.efficacy)

    def sd(self) -> float:
        return float(np.sqrt(self.chance @ (self.efficacy - self.mean()) ** 2))

    def skewness(self) -> float:
        return float(self.chance @ ((self.efficacy - self.mean()) / self.sd()) ** 3)

    def chance_at_most(self, efficacy: float) -> float:
        return float(self.chance[self.efficacy <= efficacy].sum())

    def quantile(self, probability: float) -> float:
        return float(self.efficacy[np.searchsorted(self.chance.cumsum()[:-1], probability)])

    def percentile_interval(self, level: float = 0.95) -> tuple[float, float]:
        lower, upper = map(self.quantile, equal_tails(level))
        return lower, upper

    def normal_interval(self, level: float = 0.95, corrected: bool = False) -> tuple[float, float]:
        """Taking the bias off the resamples' mean leaves the observed efficacy as the centre."""
        centre = self.observed if corrected else self.mean()
        margin = float(special.ndtri((1 + level) / 2)) * self.sd()
        return centre - margin, centre + margin

    def normal_errors(self, level: float = 0.95, corrected: bool = False) -> tuple[float, float]:
        """The standard error that one draw gives each limit of `normal_interval`."""
        deviation = self.efficacy - self.mean()
        on_centre = 0 if corrected else deviation
        on_margin = special.ndtri((1 + level) / 2) * (deviation**2 / self.sd() - self.sd()) / 2
        lower, upper = (np.sqrt(self.chance @ (on_centre + s * on_margin) ** 2) for s in (-1, 1))
        return float(lower), float(upper)

    def normal_scores(self, count: int = 400) -> tuple[Array, Array]:
        """The two axes of a normal Q-Q plot."""
        scores = np.linspace(-3.5, 3.5, count)
        return scores, np.array([self.quantile(p) for p in special.ndtr(scores)])
