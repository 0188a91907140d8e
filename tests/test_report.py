"""Reports on a user's trials, and the sliders."""

import base64
import csv
import html
import re

import pypdf
import pytest

from analysis import Trial, estimate_all
from analysis.presentation import report
from analysis.presentation.book.errors import RenderError
from analysis.presentation.conclusions import conclusion
from analysis.presentation.explorer import sliders

NAMES = ["<b>", "=1+1", "$x$", "#box", "a|b *c* @d [e](f) \\g", "1. x -- y // z", "{#id} `t` ~"]
COUNTS = [(8, 162), (0, 0), (1, 0), (0, 30), (162, 8), (10**8, 10**8), (1, 1)]


@pytest.fixture
def awkward(tmp_path):
    with (tmp_path / "trials.csv").open("w", newline="") as file:
        rows = [(name, *counts) for name, counts in zip(NAMES, COUNTS, strict=True)]
        csv.writer(file).writerows([("name", "vaccine_cases", "control_cases"), *rows])
    return tmp_path / "trials.csv"


def test_html_is_self_contained_and_names_stay_text(command, awkward, tmp_path):
    path = tmp_path / "report.html"
    assert command("estimate", awkward, "--method all --level 0.9 --report", path).code == 0
    page = path.read_text("utf-8")
    assert all(link.startswith("data:") for link in re.findall(r'(?:src|href)="([^"]*)"', page))
    assert "<b>" not in page
    text = " ".join(
        html.unescape(re.sub(r"<style.*?</style>|<[^>]*>", "", page, flags=re.S)).split()
    )
    figures = [base64.b64decode(x).decode() for x in re.findall(r'svg\+xml;base64,([^"]*)', page)]
    for name in NAMES:
        assert text.count(name) >= 3  # Its conclusion, its inputs and its heading.
        assert f">{name}<" in html.unescape(figures[0])
    assert "Sensitivity to the prior" in text
    assert set(re.findall(r"(\d+)% interval", text + "".join(figures))) == {"90"}


def test_names_stay_text_in_the_pdf(command, awkward, tmp_path):
    assert command("estimate", awkward, "--report", tmp_path / "report.pdf").code == 0
    text = "".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "report.pdf").pages)
    for name in NAMES:
        assert "".join(text.split()).count("".join(name.split())) >= 4


def test_a_failed_report_leaves_the_earlier_one(command, tmp_path, monkeypatch):
    def fail(folder, source, style, pdf, *arguments):
        pdf.write_text("half")
        raise RenderError("Typst failed")

    monkeypatch.setattr(report, "write_pdf", fail)
    (path := tmp_path / "report.pdf").write_text("earlier")
    outcome = command("estimate --vaccine-cases 1 --control-cases 9 --report", path)
    assert (outcome.code, path.read_text(), list(tmp_path.iterdir())) == (1, "earlier", [path])
    assert "Typst failed" in outcome.err


@pytest.mark.parametrize(
    ("counts", "words"),
    [
        ((8, 162), "show an efficacy above 30%."),
        ((100, 100), "show an efficacy below 30%."),
        ((1, 9), "do not settle whether it is above 30%. Other methods disagree: wald."),
        ((0, 0), "No conclusion"),
    ],
)
def test_the_conclusion_follows_the_interval(counts, words):
    assert words in conclusion(estimate_all(Trial(*counts), ["exact", "wald"]), 0.3)


def test_each_slider_redraws_the_posterior():
    *controls, picture = sliders(Trial(8, 162), 0.95, 0.3).children
    seen = {bytes(picture.value)}
    for control, value in zip(controls, (0, 0, 2, 3, 4), strict=True):
        control.value = value
        seen.add(bytes(picture.value))
    assert len(seen) == 6
