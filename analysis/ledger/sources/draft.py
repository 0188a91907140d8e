"""The early draft of Hu, Shao and Zhang's paper."""

from collections.abc import Callable
from math import floor, sqrt

import numpy as np
from scipy import special

from analysis.ledger.computed import Computations, estimated, exactly, slipped, under
from analysis.ledger.sources.hu import DRAWS, THRESHOLD, resampling_rows
from analysis.methods.bayes.two_arms import arm_counts
from analysis.methods.intervals import exact, score
from analysis.methods.share import observed_efficacy, odds_at, share_at, share_at_odds
from analysis.methods.simulation.resampling import Resamples
from analysis.trials.catalog import published_trial
from analysis.trials.trial import Trial


def compute() -> Computations:
    trial = published_trial("pfizer_participants")
    (vaccine, vaccine_well), (control, control_well) = arm_counts(trial)
    plain, parametric = Resamples.enumerated(trial), Resamples.enumerated(trial, parametric=True)
    rows = exactly(
        cases=trial.cases,
        participants=trial.cases + vaccine_well + control_well,
        vaccine_well=vaccine_well,
        control_well=control_well,
        well=vaccine_well + control_well,
        numerator=vaccine * (control + control_well),
        denominator=control * (vaccine + vaccine_well),
        observed=plain.observed,
        observed_round=100 * plain.observed,
        threshold_share=float(share_at(THRESHOLD)),
    )
    right = _worked(trial, float(observed_efficacy(vaccine, control)), lambda x: x)
    wrong = _worked(trial, slipped_estimate(trial), _seven_digits)
    rows |= slipped(exactly(**right), **wrong)

    def lower_tail(count: float) -> float:
        return float(exact.p_value(*np.array([count, trial.cases - count, odds_at(THRESHOLD)])))

    wrong_tail = 1 - lower_tail(floor(wrong["share"] * trial.cases))
    rows |= slipped(exactly(p_value=lower_tail(vaccine)), p_value=wrong_tail)

    for name, resamples in (("bootstrap", plain), ("parametric", parametric)):
        passing = 1 - resamples.chance_at_most(THRESHOLD)
        rows |= under(name, slipped(resampling_rows(resamples), p_value=passing))
    for name, corrected in (("normal", False), ("corrected", True)):
        limits = parametric.normal_interval(corrected=corrected)
        errors = parametric.normal_errors(corrected=corrected)
        for end, limit, error in zip(("lower", "upper"), limits, errors, strict=True):
            rows[f"{name}.{end}"] = estimated(limit, error)
    rows["corrected.p_value"] = rows["parametric.p_value"]
    passed = round(DRAWS * (1 - parametric.chance_at_most(THRESHOLD)))
    return rows | under("proportion", _proportion_test(passed))


def slipped_estimate(trial: Trial) -> float:
    """The root of the draft's score equation, which has −2ψ in place of +tψ."""
    return (trial.cases - 2 * trial.vaccine_cases) / (trial.cases + 2)


def _seven_digits(value: float) -> float:
    return float(f"{value:.7g}")


def _worked(trial: Trial, mle: float, kept: Callable[[float], float]) -> dict[str, float]:
    """The draft's arithmetic, line by line. `kept` is what survives from one line to the next."""
    mle = kept(mle)
    first_square, second_square = kept((1 - mle) ** 2), kept((2 - mle) ** 2)
    first_term = kept(-trial.vaccine_cases / first_square)
    second_term = kept(trial.cases / second_square)
    variance = kept(-1 / (first_term + second_term))
    error = kept(sqrt(variance))
    margin = kept(1.96 * error)
    return {
        "mle": mle,
        "first_square": first_square,
        "second_square": second_square,
        "first_term": first_term,
        "second_term": second_term,
        "curvature": first_term + second_term,
        "variance": variance,
        "standard_error": error,
        "margin": margin,
        "wald_lower": mle - margin,
        "wald_upper": mle + margin,
        "share_top": 1 - mle,
        "share_bottom": 2 - mle,
        "share": kept(1 - mle) / kept(2 - mle),
    }


def _proportion_test(passed: int) -> Computations:
    """A score test that treats the resamples as data, and the threshold as their proportion."""
    counts = np.array([DRAWS - passed, passed], dtype=float)
    z = (passed - DRAWS * THRESHOLD) / sqrt(DRAWS * THRESHOLD * (1 - THRESHOLD))
    return exactly(
        statistic=z**2,
        p_value=float(special.ndtr(-z)),
        lower=1 - float(share_at_odds(score.upper_odds(counts[0], counts[1], 0.05))),
        estimate=passed / DRAWS,
    )
