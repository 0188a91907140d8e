"""What a user asks of every method: the level, threshold, prior and kind of interval."""

from dataclasses import dataclass

from analysis.methods.bayes.posterior import check_interval
from analysis.methods.bayes.priors import Prior, settled
from analysis.methods.registry import EVERY_METHOD, BayesianMethod
from analysis.trials.rules import check_efficacy, check_level


@dataclass(frozen=True)
class Settings:
    level: float = 0.95
    threshold: float = 0.3
    prior: Prior | None = None
    interval: str | None = None
    absolute: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "prior", settled(self.prior))
        check_level(self.level)
        check_efficacy(self.threshold, "threshold")
        if self.interval is not None:
            check_interval(self.interval)

    @property
    def one_sided(self) -> bool:
        return self.interval == "lower-bound"

    def interval_for(self, name: str) -> str:
        method = EVERY_METHOD[name]
        if isinstance(method, BayesianMethod):
            return self.interval or method.default_interval
        return "lower-bound" if self.one_sided else "equal-tailed"
