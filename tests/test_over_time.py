"""Efficacy curves against SciPy's quadrature, and on trials simulated here."""

from itertools import pairwise

import numpy as np
import pytest
from accuracy import CURVE
from scipy import integrate, stats

from analysis import InputError, TimeBin, Trial, fit_curve

CURVES = {
    "waning": lambda t, height, pace: height * np.exp(-pace * t),
    "onset": lambda t, height, pace: height * (1 - 0.5 ** (t / pace)),
}
PRIOR_ENDS = {"waning": 5 / 4, "onset": 4}
SPANS = list(pairwise([0, 0.5, 2, 4]))


def average(curve, start, end, *parameters):
    def values(times):
        return CURVES[curve](times, *(np.asarray(p)[..., None] for p in parameters))

    return integrate.fixed_quad(values, start, end, n=40)[0] / (end - start)


def simulate(curve, truth, incidence, generator):
    """Poisson cases, with a background rate and an exposure ratio of each bin's own."""
    bins = []
    for (start, end), rate, ratio in zip(SPANS, incidence, (1, 2, 0.8), strict=True):
        vaccine = generator.poisson(rate * ratio * (1 - average(curve, start, end, *truth)))
        bins.append(
            TimeBin(start, end, Trial(vaccine, generator.poisson(rate), exposure_ratio=ratio))
        )
    return bins


@pytest.mark.parametrize(("curve", "truth"), [("waning", (0.9, 0.2)), ("onset", (0.8, 0.6))])
def test_a_large_trial_recovers_the_curve_whatever_the_background(curve, truth):
    fit = fit_curve(
        simulate(curve, truth, (2e6, 4e7, 5e6), np.random.default_rng(0)), curve, level=0.999
    )
    for summary, value in zip(fit.parameters.values(), truth, strict=True):
        assert value - 0.01 < summary.lower < value < summary.upper < value + 0.01
    assert fit.efficacy(1).lower < CURVES[curve](1, *truth) < fit.efficacy(1).upper


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.filterwarnings("ignore:The prior ends")
def test_intervals_cover_at_their_level_when_the_truth_follows_the_prior(curve):
    generator, trials, covered = np.random.default_rng(3), 400, np.zeros(2)
    for _ in range(trials):
        truth = generator.uniform(0, [1, PRIOR_ENDS[curve]])
        fit = fit_curve(simulate(curve, truth, (60, 200, 90), generator), curve, level=0.8)
        covered += [
            s.lower < x < s.upper for s, x in zip(fit.parameters.values(), truth, strict=True)
        ]
    assert covered / trials == pytest.approx([0.8, 0.8], abs=4 * np.sqrt(0.8 * 0.2 / trials))


def test_the_grid_agrees_with_scipys_cubature():
    counts = [(3, 40), (12, 60), (20, 45)]
    fit = fit_curve(
        [TimeBin(*span, Trial(*pair)) for span, pair in zip(SPANS, counts, strict=True)]
    )

    def likelihood(points):
        odds = [1 - average("waning", *span, *points.T) for span in SPANS]
        terms = [
            stats.binom.pmf(v, v + c, x / (1 + x)) for (v, c), x in zip(counts, odds, strict=True)
        ]
        return np.prod(terms, axis=0)

    def mass(height, pace):
        return integrate.cubature(likelihood, [0, 0], [height, pace], rtol=1e-6).estimate

    initial, rate = fit.parameters.values()
    assert mass(initial.lower, 1.25) / mass(1, 1.25) == pytest.approx(0.025, abs=CURVE)
    assert mass(1, rate.upper) / mass(1, 1.25) == pytest.approx(0.975, abs=CURVE)


@pytest.mark.parametrize(
    ("spans", "curve", "message"),
    [
        ([(0, 1)], "waning", "two or more bins"),
        ([(0, 2), (1, 3)], "waning", "overlaps"),
        ([(0, 1), (2, 2)], "waning", "start < end"),
        ([(0, 1), (1, 2)], "linear", "Choose from waning"),
    ],
)
def test_bad_bins_are_refused(spans, curve, message):
    with pytest.raises(InputError, match=message):
        fit_curve([TimeBin(*span, Trial(1, 9)) for span in spans], curve)


def test_a_fit_says_when_its_priors_bound_sets_the_answer():
    early = [TimeBin(t, t + 1, Trial(v, 1000)) for t, v in enumerate((100, 450, 700))]
    assert fit_curve(early).note == ""
    with pytest.warns(UserWarning, match="bound sets this answer"):
        pinned = fit_curve([*early, TimeBin(3, 24, Trial(1000, 1000))])
    assert pinned.parameters["rate"].upper == pytest.approx(5 / 24, rel=0.01)
    assert "ends at a rate of 0.208" in repr(pinned)
    steady = [TimeBin(t, t + 1, Trial(20, 100)) for t in range(3)]
    assert "would allow no waning" in fit_curve(steady).note


def test_an_efficacy_that_rounds_to_one_is_still_fitted():
    bins = [TimeBin(i, i + 1, Trial(0, 10**10, exposure_ratio=1e6)) for i in (0, 1)]
    assert fit_curve(bins).parameters["initial"].lower == pytest.approx(1)
