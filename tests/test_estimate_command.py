"""The `estimate` command's formats, options and refusals."""

import csv
import io
import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from analysis import estimate_all, read_trials
from analysis.methods.registry import METHODS
from analysis.presentation.streams import RECORD_WRITERS

INPUTS = Path(__file__).parent / "inputs"
COUNTS = "estimate --vaccine-cases 8 --control-cases 162"
FIELDS = "name,method,estimate,lower,upper,level,exposure_ratio,p_value,probability_above,note"


def test_csv_json_and_the_frame_agree_in_input_order(command):
    path = INPUTS / "clean.csv"
    records = json.loads(command("estimate", path, "--method all --format json").out)
    text = command("estimate", path, "--method all --format csv").out
    assert [(r["name"], r["method"]) for r in records] == [
        (name, method) for name in ("São Paulo", "Zürich") for method in METHODS
    ]
    assert text.splitlines()[0] == FIELDS == ",".join(records[0])
    as_text = [{k: "" if x is None else str(x) for k, x in r.items()} for r in records]
    assert list(csv.DictReader(io.StringIO(text))) == as_text
    results = estimate_all(read_trials(path))
    assert [vars(row) for row in results] == records
    assert results.to_frame().iloc[:1].equals(results[0].to_frame())


def test_infinity_is_null_in_json_with_a_note(command):
    out = command("estimate --vaccine-cases 1 --control-cases 0 --format json").out
    (record,) = json.loads(out, parse_constant=pytest.fail)
    assert (record["estimate"], record["lower"]) == (None, None)
    assert "minus infinity" in record["note"]


def test_a_prior_reaches_the_methods_that_can_use_it(command):
    out = command(COUNTS, "--method beta --method jeffreys --prior 1,1 --format json").out
    uniform, jeffreys = json.loads(out)
    assert uniform["lower"] == pytest.approx(0.9009794, abs=5e-8)  # Hu, Shao and Zhang, Table 2.
    assert "Beta(1, 1)" in uniform["note"]
    assert "Beta(0.5, 0.5)" in jeffreys["note"]


def test_many_rows_cross_batches_in_order(command, tmp_path):
    path = tmp_path / "many.csv"
    rows = (f"t{i},{i % 97},{i % 89 + 1}" for i in range(21_000))
    path.write_text("\n".join(["name,vaccine_cases,control_cases", *rows]))
    records = json.loads(command("estimate", path, "--format json").out)
    assert [r["name"] for r in records] == [f"t{i}" for i in range(21_000)]
    assert [r["estimate"] for r in records] == [1 - i % 97 / (i % 89 + 1) for i in range(21_000)]


def test_names_stay_text_in_csv_and_in_a_terminal(command, tmp_path):
    names = ["=1+1", "@sum", "-2", 'a,"b"', "line\nbreak", "\x1b[31mred"]
    with (tmp_path / "names.csv").open("w", newline="") as file:
        csv.writer(file).writerows(
            [["name", "vaccine_cases", "control_cases"]] + [[n, 1, 9] for n in names]
        )
    written = csv.DictReader(
        io.StringIO(command("estimate", tmp_path / "names.csv", "--format csv").out)
    )
    assert [row["name"] for row in written] == ["'=1+1", "'@sum", "'-2", *names[3:]]
    table = command("estimate", tmp_path / "names.csv").out
    assert "\x1b" not in table
    assert "line break" in table


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (
            ["estimate", INPUTS / "refuse-cases-exceed-participants.csv"],
            "s.csv: row 2: control_cases",
        ),
        (["estimate", INPUTS / "refuse-fractional-cases.csv"], "row 2: vaccine_cases is 0.5"),
        (["estimate", INPUTS / "refuse-no-control-column.csv"], "control_cases is missing"),
        (["estimate", INPUTS / "refuse-one-time-only.csv"], "row 2: control_time is missing"),
        (["estimate nowhere.csv"], "nowhere.csv: cannot be read"),
        (["estimate --vaccine-cases 8"], "--control-cases"),
        (["estimate --vaccine-cases eight --control-cases 1"], "not a number"),
        ([COUNTS, INPUTS / "clean.csv"], "one or the other"),
        ([COUNTS, "--level 95"], "write 0.95"),
        ([COUNTS, "--level nan"], "level must be one finite number"),
        ([COUNTS, "--threshold 30"], "write 0.3"),
        ([COUNTS, "--method bayes"], "Choose from"),
        ([COUNTS, "--prior 1,1"], "does not fit exact"),
        ([COUNTS, "--method beta --prior 0,1"], "prior holds 0"),
        ([COUNTS, "--report report.docx"], ".html or .pdf"),
        ([COUNTS, "--report nowhere/report.pdf"], "folder that exists"),
    ],
)
def test_bad_input_exits_2_with_its_cause(command, arguments, words):
    code, out, err = command(*arguments)
    assert (code, out) == (2, "")
    assert words in err


def test_one_trial_imports_nothing_heavy():
    arguments = [sys.executable, "-X", "importtime", "-m", "analysis", *COUNTS.split()]
    imports = subprocess.run(arguments, capture_output=True, text=True, check=True).stderr
    assert "scipy.special" in imports
    assert not [name for name in ("pymc", "matplotlib", "pandas", "scipy.stats") if name in imports]


def test_a_note_that_many_rows_share_is_printed_once(command, tmp_path):
    (path := tmp_path / "many.csv").write_text("ai,ci\n" + "1,9\n" * 40 + "0,0\n")
    out = command("estimate", path).out
    assert out.count("taken as 1") == 1
    assert out.count("[1]") == 41 + 1
    assert command("estimate", path, "--format csv").out.count("taken as 1") == 41


def test_csv_and_json_write_every_number_as_python_does():
    generator = np.random.default_rng(0)
    values = generator.choice([-1, 1], 3000) * 10 ** generator.uniform(-25, 25, 3000)
    values = np.r_[values, 0, -0.0, 1, 1e-4, 1e-9, 1e15, 1e16, 5e-324, -np.inf, np.nan]
    written = {form: io.StringIO() for form in RECORD_WRITERS}
    for form, write in RECORD_WRITERS.items():
        write({"lower": values}, written[form])
    expected = list(map(repr, values.tolist()))
    assert written["csv"].getvalue().splitlines()[1:] == [*expected[:-1], ""]
    found = re.findall(r'"lower": (.*)}', written["json"].getvalue())
    assert found == [*expected[:-2], "null", "null"]
