"""Sequential designs against the protocol, brute force and SciPy."""

import json
from itertools import product

import numpy as np
import pytest
from scipy import stats

from analysis import cases_needed, design

PROTOCOL = "design --looks 32,62,92,120,164 --success 0.995,0.995,0.995,0.995,0.986"


def test_the_command_gives_the_protocols_tables(command):
    answer = json.loads(
        command(PROTOCOL, "--futility 0.05,0.05,0.05 --efficacy 0.3,0.5,0.6 --format json").out
    )
    assert [(b["cases"], b["success"], b["futility"]) for b in answer["boundaries"]] == [
        *[(32, 6, 15), (62, 15, 26), (92, 25, 35), (120, 35, None), (164, 53, None)]
    ]
    assert [round(c["success"], 3) for c in answer["characteristics"]] == [0.021, 0.439, 0.866]


def test_one_futility_level_serves_every_interim_look(command):
    looks = json.loads(command(PROTOCOL, "--futility 0.05 --format json").out)["boundaries"]
    assert [look["futility"] is not None for look in looks] == [True] * 4 + [False]


def test_any_prior_threshold_and_allocation_by_listing_every_path():
    plan = design([4, 8, 12], 0.9, 0.2, threshold=0.1, prior=(2, 1), exposure_ratio=2)
    null_share, share = 1.8 / 2.8, 0.8 / 1.8

    def succeeds(v, n):
        return stats.beta.cdf(null_share, 2 + v, 1 + n - v) > 0.9

    def futile(v, n):
        more = np.arange(13 - n)
        return stats.betabinom.pmf(more, 12 - n, 2 + v, 1 + n - v) @ succeeds(v + more, 12) < 0.2

    success = futility = cases = 0
    for path in product(range(5), repeat=3):
        chance = stats.binom.pmf(path, 4, share).prod()
        for v, n in zip(np.cumsum(path), (4, 8, 12), strict=True):
            won, lost = succeeds(v, n), n < 12 and futile(v, n)
            if won or lost:
                break
        success, futility, cases = (
            success + chance * won,
            futility + chance * (lost and not won),
            cases + chance * n,
        )
    ours = plan.characteristics(0.6)
    assert min(success, futility) > 0.1
    assert (ours.success, ours.futility, ours.expected_cases) == pytest.approx(
        (success, futility, cases)
    )


def test_a_look_too_early_to_succeed_has_no_boundary():
    plan = design([2, 100], 0.999)
    assert plan.boundaries[0].success is None
    assert plan.characteristics(1).success_by_look == pytest.approx((0, 1))


def test_cases_needed_by_trying_each_total_with_scipy():
    def power(n):
        v = np.arange(n + 1)
        wins = stats.beta.cdf(1.4 / 2.4, 0.700102 + v, 1 + n - v) > 0.975
        return stats.binom.pmf(v, n, 0.6 / 1.6) @ wins

    enough = np.array([power(n) >= 0.8 for n in range(1, 300)])
    needed = cases_needed(0.7, 0.8, exposure_ratio=2)
    assert needed.cases == enough.argmax() + 1
    assert needed.steady_cases == np.flatnonzero(~enough)[-1] + 2
    assert needed.power == pytest.approx(power(needed.cases))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--looks 62,32 --success 0.99", "out of order: 32 follows 62"),
        ("--looks 32,62,92 --success 0.99,0.98", "2 values for 3 looks"),
        ("--looks 32,62 --success 0.99 --futility 0.1,0.1", "last look has no futility"),
        ("--looks 32.5 --success 0.99", "whole cases"),
        ("--looks nan --success 0.99", "whole cases"),
        ("--looks 32 --success 99.5", "write 0.995"),
        ("--looks 32 --success 0.99 --efficacy 60", "write 0.6"),
        ("--looks 32 --success 0.99 --prior show-me", "A design takes"),
        ("--looks 32 --success 0.99 --exposure-ratio 0", "exposure_ratio is 0"),
        ("--looks 32", "needs --success"),
        ("--looks a,b --success 0.99", "not numbers"),
        ("--power 0.9 --efficacy 0.2", "above the threshold"),
        ("--power 0.9 --efficacy 0.301", "more than 20,000 cases"),
    ],
)
def test_a_bad_design_exits_2(command, arguments, words):
    code, out, err = command("design", arguments)
    assert (code, out) == (2, "")
    assert words in err
