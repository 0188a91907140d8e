"""vaccine-efficacy estimate"""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from analysis.methods.bayes.posterior import INTERVALS
from analysis.methods.bayes.priors import PRIOR_FORMS
from analysis.methods.intervals.confidence import ConfidenceMethod
from analysis.methods.table import METHODS
from analysis.presentation.results import estimate_all
from analysis.presentation.streams import WRITERS
from analysis.trials.numerals import parse_number
from analysis.trials.reader import read_trials
from analysis.trials.rules import CASES, COLUMNS, InputError
from analysis.trials.trial import Trial

SUMMARY = "estimate efficacy from your own counts"

_EXAMPLES = """examples:
  vaccine-efficacy estimate --vaccine-cases 8 --control-cases 162
  vaccine-efficacy estimate --vaccine-cases 8 --control-cases 31 --exposure-ratio 3 --method all
  vaccine-efficacy estimate trials.csv --method beta --prior 1,1 --interval hdi --format csv
  vaccine-efficacy estimate trials.csv --method all --level 0.9 --report report.html

A file has a row for each trial. Its columns are name and the counts above, as in vaccine_cases."""


def configure(parser: ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    add = parser.add_argument
    add("file", nargs="?", type=Path, metavar="FILE", help="a CSV, TSV or xlsx file of trials")
    counts = parser.add_argument_group(
        "one trial's counts, in place of FILE",
        "Exposure comes from person-time, else the ratio (vaccine / control), else participants.",
    )
    for column in COLUMNS:
        counts.add_argument(f"--{column.replace('_', '-')}", metavar="N")
    methods = f"{', '.join(METHODS)} or all; may be repeated (default: exact)"
    add("--method", action="append", metavar="NAME", help=methods)
    add("--level", type=float, default=0.95, help="the intervals' level (default: 0.95)")
    add("--threshold", type=float, default=0.3, help="the efficacy to test against (default: 0.3)")
    add("--prior", help=PRIOR_FORMS)
    add("--interval", choices=INTERVALS, help="default: equal-tailed; hdi for reduced-likelihood")
    add("--format", choices=list(WRITERS), default="table", help="default: table, in percent")
    add("--report", type=Path, metavar="FILE", help="also write a report, as .html or .pdf")


def run(options: Namespace) -> int:
    trials = _trials(options)
    if options.report:
        from analysis.presentation.report import check_report, write_report

        check_report(options.report, len(trials))
    methods = options.method or ["exact"]
    in_bulk = all(isinstance(METHODS.get(name), ConfidenceMethod) for name in methods)
    if len(trials) > 1000 and not in_bulk:
        print(f"Bayesian methods take {len(trials):,} rows one at a time.", file=sys.stderr)
    results = estimate_all(
        trials,
        methods,
        level=options.level,
        threshold=options.threshold,
        prior=options.prior,
        interval=options.interval,
    )
    if options.report:
        write_report(results, options.report)
        print(f"Wrote {options.report}", file=sys.stderr)
    WRITERS[options.format](results, sys.stdout)
    return 0


def _trials(options: Namespace) -> Sequence[Trial]:
    given: dict[str, Any] = {
        column: parse_number(text, column)
        for column in COLUMNS
        if (text := getattr(options, column)) is not None
    }
    if options.file and given:
        raise InputError("Both a file and counts were given. Use one or the other.")
    if options.file:
        return read_trials(options.file)
    if not all(column in given for column in CASES):
        raise InputError("Give a FILE, or both --vaccine-cases and --control-cases.")
    return [Trial(name="trial", **given)]
