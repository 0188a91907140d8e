import os
import shutil
from collections import namedtuple

import numpy as np
import pytest
from playwright.sync_api import sync_playwright

from analysis.book.rendering.render import render
from analysis.book.rendering.with_quarto import find_quarto
from analysis.cli.main import main
from analysis.trials.location import ROOT

Outcome = namedtuple("Outcome", "code out err")


@pytest.fixture
def command(capsys):
    """Run the command in this process. A string is split at spaces; a path or a list is not."""

    def run(*parts):
        words = []
        for part in parts:
            words += part.split() if isinstance(part, str) else map(str, np.ravel(part))
        try:
            code = main(words)
        except SystemExit as stop:
            code = stop.code
        return Outcome(code, *capsys.readouterr())

    return run


@pytest.fixture
def project(tmp_path):
    """A copy of the project that a test may damage."""
    copy = tmp_path / "project"
    for folder in ("analysis", "data", "docs", "notebooks", "style"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    files = ["_quarto.yml", "index.ipynb", "references.bib", "conftest.py"]
    for file in (*files, "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / file, copy)
    return copy


@pytest.fixture(scope="session", params=["pandoc", "quarto"])
def book(request, tmp_path_factory):
    if request.param == "quarto" and not find_quarto():
        pytest.skip("Quarto is not installed")
    folder = tmp_path_factory.mktemp(request.param)
    render(folder, request.param, execute=False, progress=print)
    return folder


@pytest.fixture
def browser(chromium):
    yield chromium
    for context in chromium.contexts:
        context.close()


@pytest.fixture(scope="module")  # No longer, since its event loop would get in a kernel's way.
def chromium():
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)
