"""vaccine-efficacy estimate"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from analysis.cli.files import FILE_HELP, add_reading_options, origin, read_file, reading_choices
from analysis.cli.terminal import tell
from analysis.methods.bayes.posterior import INTERVALS
from analysis.methods.bayes.priors import PRIOR_FORMS
from analysis.methods.registry import METHODS, RISK_METHODS, default_method
from analysis.methods.results import Results
from analysis.methods.settings import Settings
from analysis.presentation.streams import RECORD_WRITERS
from analysis.presentation.terminal_table import write_table
from analysis.reading.choices import Choices
from analysis.reading.numerals import parse_number
from analysis.reading.rows.follow_up import follow_up_faults
from analysis.reading.rows.notes import EPISODES_NOTE
from analysis.trials.rules import CASES, COLUMNS, PARTICIPANTS, TIMES, InputError, refuse_first
from analysis.trials.trial import Trial, TrialTable

SUMMARY = "estimate efficacy from your own counts"

_EXAMPLES = """examples:
  vaccine-efficacy estimate --vaccine-cases 8 --control-cases 162
  vaccine-efficacy estimate --vaccine-cases 8 --control-cases 31 --exposure-ratio 3 --method all
  vaccine-efficacy estimate trials.csv --method beta --prior 1,1 --interval hdi --format csv
  vaccine-efficacy estimate trials.csv --method all --level 0.9 --report report.html
  vaccine-efficacy estimate challenge.csv --method risk --absolute
  vaccine-efficacy estimate children.csv --column cluster=village
  vaccine-efficacy estimate test-negative.csv --case-control
  vaccine-efficacy estimate adtte.xpt --where PARAMCD=TTILL --where PPROTFL=Y"""


def configure(parser: ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    add = parser.add_argument
    add("file", nargs="?", metavar="FILE", help=FILE_HELP)
    counts = parser.add_argument_group(
        "one trial's counts, in place of FILE",
        "Exposure comes from person-time, else the ratio (vaccine / control), else participants.",
    )
    for column in COLUMNS:
        counts.add_argument(f"--{column.replace('_', '-')}", metavar="N")
    methods = (
        f"{', '.join(METHODS)}, or all for those twelve; {', '.join(RISK_METHODS)}, or risk for "
        "those four; robust for clusters; fisher or woolf with --case-control. May be repeated "
        "(default: exact, or robust or fisher where they apply)"
    )
    add("--method", action="append", metavar="NAME", help=methods)
    add("--level", type=float, default=0.95, help="the intervals' level (default: 0.95)")
    add("--threshold", type=float, default=0.3, help="the efficacy to test against (default: 0.3)")
    add("--prior", help=PRIOR_FORMS)
    add("--interval", choices=INTERVALS, help="default: equal-tailed; hdi for reduced-likelihood")
    add("--absolute", action="store_true", help="add the risk difference and number to vaccinate")
    add("--format", choices=["table", *RECORD_WRITERS], default="table", help="default: table")
    add("--report", type=Path, metavar="FILE", help="also write a report, as .html or .pdf")
    add("--detail", action="store_true", help="give every trial a section of the report")
    add_reading_options(parser)


def run(options: Namespace) -> int:
    if options.detail and not options.report:
        raise InputError("--detail needs --report.")
    trials = _trials(options)
    if options.report:
        from analysis.presentation.report import report_blocks
        from analysis.presentation.report_file import check_report, write_report

        check_report(options.report, len(trials), options.file)
    methods = options.method or [default_method(trials)]
    settings = Settings(
        options.level, options.threshold, options.prior, options.interval, options.absolute
    )
    results = Results.of(trials, methods, settings)
    if options.report:
        write_report(report_blocks(results, options.detail), options.report, origin(options))
        tell(f"Wrote {options.report}")
    if options.format == "table":
        write_table(results, sys.stdout)
    else:
        RECORD_WRITERS[options.format](results.columns, sys.stdout)
    return 0


def _trials(options: Namespace) -> TrialTable:
    given: dict[str, Any] = {
        column: parse_number(text, column)
        for column in COLUMNS
        if (text := getattr(options, column)) is not None
    }
    if options.file and given:
        raise InputError("Both a file and counts were given. Use one or the other.")
    if options.file:
        return read_file(options, TrialTable.of)
    if not all(column in given for column in CASES):
        raise InputError("Give a FILE, or both --vaccine-cases and --control-cases.")
    for_counts = Choices(
        {}, [], [], [], options.episodes, where=[], case_control=options.case_control
    )
    if reading_choices(options) != for_counts:
        raise InputError("Options such as --column and --sheet are for a FILE, not for counts.")
    if options.episodes:
        if not all(column in given for column in TIMES):
            raise InputError("--episodes needs --vaccine-time and --control-time.")
        given |= {"note": EPISODES_NOTE, **dict.fromkeys(PARTICIPANTS)}
    trials = TrialTable.of(Trial(name="trial", case_control=options.case_control, **given))
    refuse_first(follow_up_faults(trials.columns, None), trials.columns)
    return trials
