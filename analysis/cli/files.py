"""The options that say how to read a file of trials."""

import shlex
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from dataclasses import replace

from analysis import __version__
from analysis.cli.terminal import tell
from analysis.presentation.text import one_line
from analysis.reading.choices import ROLES, Choices
from analysis.reading.formats.source import source_name
from analysis.reading.reader import Result, read_table
from analysis.trials.rules import Fix, InputError
from analysis.trials.trial import TrialTable

FILE_HELP = "a table as text, a workbook, a data file or a registry record; - for standard input"
_LAYOUTS = """\
Plain headers need none of these options, and a refusal shows the ones to add.
  A row for each trial:            vaccine_cases, control_cases, and likewise for the rest
  A row for each arm:              arm, cases, participants or noncases, time
  A row for each person:           arm, outcome, time
  A row for each arm and outcome:  arm, outcome, and participants for the count"""


def add_reading_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading FILE", _LAYOUTS).add_argument
    repeatable = {
        "--column": f"name a column, or leave a role out with ROLE=. Roles: {', '.join(ROLES)}",
        "--vaccine-arm": "a value of arm that is the vaccine arm",
        "--control-arm": "a value of arm that is the control arm",
        "--case": "a value of outcome that marks a case",
        "--where": "keep only those rows; HEADER!=VALUE leaves them out",
    }
    for option, meaning in repeatable.items():
        metavar = {"--column": "ROLE=HEADER", "--where": "HEADER=VALUE"}.get(option, "LABEL")
        add(
            option, action="append", default=[], metavar=metavar, help=f"{meaning}; may be repeated"
        )
    add("--episodes", action="store_true", help="counts are episodes, and may outnumber people")
    add("--case-control", action="store_true", help="a case-control or test-negative study")
    add("--skip-bad-rows", action="store_true", help="answer the good rows, and name the others")
    one_sheet = "the one worksheet, R object or registry outcome to read"
    add("--sheet", action="append", default=[], metavar="NAME", help=one_sheet)


def reading_choices(options: Namespace) -> Choices:
    columns: dict[str, list[str]] = {}
    for given in options.column:
        role, equals, header = given.partition("=")
        if not equals:
            raise InputError(f"--column {given} needs ROLE=HEADER, as in vaccine_cases=Ill.")
        role = role.strip().replace("-", "_")
        columns[role] = [*columns.get(role, []), header] if header.strip() else []
    if len(set(options.sheet)) > 1:
        raise InputError("Only one --sheet can be read. Stack the rows of several in one sheet.")
    return Choices(
        columns,
        options.vaccine_arm,
        options.control_arm,
        options.case,
        options.episodes,
        options.skip_bad_rows,
        next(iter(options.sheet), None),
        options.where,
        options.case_control,
    )


def read_file(
    options: Namespace, finish: Callable[[TrialTable], Result], is_pooled: bool = False
) -> Result:
    def as_command(fix: Fix) -> str:
        return one_line(shlex.join(["vaccine-efficacy", *options.typed, *_words(fix)]))

    choices = replace(reading_choices(options), is_pooled=is_pooled)
    return read_table(options.file, choices, tell, as_command, finish)


def origin(options: Namespace) -> dict[str, str]:
    """What a report says of where it came from."""
    return {
        "Input": source_name(options.file) if options.file else "the counts in the command",
        "Command": shlex.join(["vaccine-efficacy", *options.typed]),
        "Version": f"vaccine-efficacy {__version__}",
    }


def _words(fix: Fix) -> Iterator[str]:
    for keyword, value in fix.items():
        option = "--column" if keyword == "columns" else f"--{keyword.replace('_', '-')}"
        if value is True:
            yield option
            continue
        if keyword == "columns":
            value = [f"{role}={header}" for role in value for header in value[role] or [""]]
        for text in [value] if isinstance(value, str) else value:
            yield from [f"{option}={text}"] if text.startswith("-") else [option, text]
