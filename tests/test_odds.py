"""Case-control and test-negative studies, against SciPy, statsmodels and R."""

import json

import numpy as np
import pytest
from readings import read
from references import REFERENCE, reference
from scipy.stats import nchypergeom_fisher
from scipy.stats.contingency import odds_ratio
from statsmodels.stats.contingency_tables import StratifiedTable, Table2x2

from analysis import (
    InputError,
    TimeBin,
    Trial,
    common_efficacy,
    confidence_limits,
    estimate,
    pool,
    posterior,
)

COUNTS = "--vaccine-cases 3 --control-cases 11 --vaccine-noncases 9 --control-noncases 6"


def study(a, c, b, d):
    return Trial(a, c, vaccine_noncases=b, control_noncases=d, case_control=True)


@pytest.mark.parametrize("method", ["fisher", "woolf"])
def test_against_the_reference(command, method):
    options = "--case-control --format json" + " --method woolf" * (method == "woolf")
    found = json.loads(command("estimate", REFERENCE / "odds.csv", options).out)
    for row, known in zip(found, reference("odds.csv"), strict=True):
        limits = [
            float(x) if (x := known[f"{method}_{end}"]) else None for end in ("lower", "upper")
        ]
        assert (row["method"], [row["lower"], row["upper"]]) == (
            method,
            pytest.approx(limits, abs=1e-6),
        )
        assert "nothing is adjusted beyond the strata" in row["note"]


@pytest.mark.parametrize(
    "cells",
    [
        (3, 11, 9, 6),
        (5, 0, 2, 7),
        (4, 6, 8, 0),
        (1, 1, 1, 1),
        (2, 90, 5000, 30),
        (2500, 2700, 9000, 4000),
    ],
)
def test_fisher_against_scipy(cells):
    a, c, b, d = cells
    known, found = odds_ratio([[a, b], [c, d]]), estimate(study(*cells), level=0.9)
    low, high = known.confidence_interval(0.9)
    assert 1 - np.array([found.estimate, *found.limits]) == pytest.approx(
        [known.statistic, high, low]
    )
    tail = nchypergeom_fisher(sum(cells), a + b, a + c, 0.7).cdf(a)
    assert found.p_value == pytest.approx(tail, rel=1e-6, abs=1e-15)
    bound = estimate(study(*cells), interval="lower-bound")
    assert bound.limits == pytest.approx((found.lower, 1))


def test_woolf_against_statsmodels():
    known, found = Table2x2([[3, 9], [11, 6]]), estimate(study(3, 11, 9, 6), "woolf", threshold=0)
    assert (1 - found.estimate, 2 * found.p_value) == pytest.approx(
        (known.oddsratio, known.oddsratio_pvalue())
    )


def test_the_two_meet_in_a_vast_study():
    vast = study(2 * 10**8, 3 * 10**8, 9 * 10**9, 4 * 10**9)
    assert estimate(vast).limits == pytest.approx(estimate(vast, "woolf").limits, abs=1e-8)


@pytest.mark.parametrize("cells", [(0, 0, 5, 5), (0, 5, 0, 5), (5, 5, 0, 0)])
def test_an_empty_margin_has_no_odds_ratio(cells):
    found = estimate(study(*cells))
    assert (found.estimate, found.lower, "is empty" in found.note) == (None, None, True)


def test_pooling_against_r(command, tmp_path):
    lines = (REFERENCE / "odds.csv").read_text().splitlines()[:5]  # With the row for all ages.
    (path := tmp_path / "ages.csv").write_text("\n".join(lines))
    (found,) = json.loads(command("pool", path, "--case-control --format json").out)
    assert found["method"] == "mantel-haenszel"
    assert [found[x] for x in ("estimate", "lower", "upper")] == pytest.approx(
        [0.4270, 0.2967, 0.5331], abs=5e-5
    )
    text = command("pool", path, "--case-control --report", tmp_path / "r.html").out
    assert ("One effectiveness" in text, "efficacy" in text.casefold()) == (True, False)


def test_pooling_matched_sets_against_statsmodels():
    tables = np.random.default_rng(2).integers(0, 3, (60, 4))
    known = StratifiedTable([[[a, b], [c, d]] for a, c, b, d in tables if a + b + c + d])
    found = pool([study(*cells) for cells in tables], independent=True)
    assert 1 - np.array([found.estimate, found.upper, found.lower]) == pytest.approx(
        [known.oddsratio_pooled, *known.oddsratio_pooled_confint()]
    )


@pytest.mark.parametrize(
    "text",
    [
        "cases_vaccinated,cases_unvaccinated,controls_vaccinated,controls_unvaccinated\n3,2,4,1",
        "status,cases,controls\nvaccinated,3,4\nunvaccinated,2,1",
        "status,Test positive,Test negative\nVaccinated,3,4\nUnvaccinated,2,1",
        "Status,Cases,Controls\nVaccinated,3,4\nNot vaccinated,2,1\nTotal,5,5",
        ",vaccinated,unvaccinated\ncases,3,2\ncontrols,4,1",
        ",Vaccinated,Unvaccinated\nTest-positive,3,2\nTest-negative,4,1",
        "group,vaccinated\n"
        + "case,yes\n" * 3
        + "case,no\n" * 2
        + "control,yes\n" * 4
        + "control,no",
        "vaccinated,status\n" + "1,Case\n" * 3 + "0,Case\n" * 2 + "1,Control\n" * 4 + "0,Control",
    ],
)
def test_each_layout_is_refused_with_the_option_and_then_read(text):
    with pytest.raises(InputError, match="add case_control=True"):
        read(text)
    (found,) = read(text, case_control=True)
    cells = found.vaccine_cases, found.control_cases, found.vaccine_noncases, found.control_noncases
    assert cells == (3, 2, 4, 1)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (f"{COUNTS} --case-control --method exact", "Use fisher or woolf"),
        (f"{COUNTS} --case-control --method all", "Use fisher or woolf"),
        (f"{COUNTS} --case-control --absolute", "no risk difference"),
        (f"{COUNTS} --case-control --exposure-ratio 2", "takes no participants"),
        (COUNTS, "add --case-control"),
        ("--vaccine-cases 3 --control-cases 11 --case-control", "needs vaccine_noncases"),
        ("--vaccine-cases 3 --control-cases 11 --method fisher", "add --case-control"),
    ],
)
def test_refusals(command, options, words):
    code, out, err = command("estimate", options)
    assert (code, out, words in err) == (2, "", True)


@pytest.mark.parametrize(
    "call",
    [
        posterior,
        lambda x: common_efficacy([x]),
        lambda x: TimeBin(0, 1, x),
        lambda x: pool([x], "exact"),
        lambda x: pool([x, Trial(1, 9)]),
        lambda x: confidence_limits(3, 11, method="fisher"),
        lambda x: read("vaccine cases,unvaccinated cases\n1,2", case_control=True),
    ],
)
def test_nothing_else_takes_it_for_a_trial(call):
    with pytest.raises(InputError, match=r"case-control|odds ratio|more than each arm's cases"):
        call(study(3, 11, 9, 6))


def test_the_report_speaks_of_effectiveness(command, tmp_path):
    out = command("estimate --case-control", COUNTS, "--report", tmp_path / "r.html").out
    page = " ".join((tmp_path / "r.html").read_text("utf-8").split())
    assert "efficacy" not in out
    assert ("the effectiveness is 80.6%" in page, "Posterior" in page) == (True, False)


def test_matched_sets_are_known_by_their_one_case_and_can_be_pooled(command, tmp_path):
    """For pairs, Mantel and Haenszel's odds ratio is that of the discordant ones: 3 to 12."""
    pairs = [(1, 0)] * 3 + [(0, 1)] * 12 + [(1, 1)] * 4 + [(0, 0)] * 2
    rows = [f"p{i},{1 - j},{x}" for i, pair in enumerate(pairs) for j, x in enumerate(pair)]
    (path := tmp_path / "pairs.csv").write_text("\n".join(["pair,case,vaccinated", *rows]))
    code, _, err = command("estimate", path)
    assert (code, "use pool with --case-control --column name=pair" in err) == (2, True)
    assert "as matched sets do" in command("estimate", path, "--case-control").out
    pooled = command("pool", path, "--case-control --column name=pair --format json").out
    assert json.loads(pooled)[0]["estimate"] == pytest.approx(1 - 3 / 12)

    # A set may go by its case's id, and may have lost its control.
    path.write_text("\n".join(["id_case,case,vaccinated", *rows, "alone,1,1"]))
    assert "as matched sets do" in command("estimate", path, "--case-control").out
    pooled = command("pool", path, "--case-control --column name=id_case --format json").out
    assert json.loads(pooled)[0]["estimate"] == pytest.approx(1 - 3 / 12)
