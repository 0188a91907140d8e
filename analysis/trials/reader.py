"""Read a file of trials, one to a row."""

import os
import sys
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from analysis.trials.headers import locate_columns
from analysis.trials.numerals import SEPARATOR, parse_columns
from analysis.trials.rules import InputError, valid_columns
from analysis.trials.sheets import Notify, Sheet, open_sheet
from analysis.trials.trial import Trial, TrialTable

MAX_ROWS = 2_000_000
_ROWS_AT_ONCE = 1_000


def read_trials(path: str | os.PathLike[str]) -> Sequence[Trial]:
    """The trials in a CSV, TSV or xlsx file. Anything passed over is named on standard error."""
    return read_table(Path(path), lambda notice: print(f"{path}: {notice}", file=sys.stderr))


def read_table(path: Path, notify: Notify) -> TrialTable:
    try:
        return _table(open_sheet(path, notify), notify)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _table(sheet: Sheet, notify: Notify) -> TrialTable:
    positions = locate_columns(sheet.header)
    unused = [h for i, h in enumerate(sheet.header) if h.strip() and i not in positions.values()]
    if unused:
        notify(f"columns not used: {', '.join(repr(header) for header in unused)}.")

    numbers: list[int] = []
    pieces: dict[str, list[str]] = {column: [] for column in positions}
    rows = _data_rows(sheet, numbers, notify)
    while batch := list(islice(rows, _ROWS_AT_ONCE)):
        for column, position in positions.items():
            pieces[column].append(SEPARATOR.join([row[position] for row in batch]))
    if not numbers:
        raise InputError("has a header but no trials. Add a row of counts below it.")

    def place(index: int) -> str:
        return f"row {numbers[index]}: "

    texts = {column: SEPARATOR.join(parts) for column, parts in pieces.items()}
    written = texts.pop("name", SEPARATOR * (len(numbers) - 1)).split(SEPARATOR)
    names = [name.strip() or f"row {n}" for name, n in zip(written, numbers, strict=True)]
    columns = valid_columns(parse_columns(texts, sheet.comma_separated, place), place)
    return TrialTable(names, columns)


def _data_rows(sheet: Sheet, numbers: list[int], notify: Notify) -> Iterator[list[str]]:
    """Rows that hold a trial, at the header's width. Their numbers are added to `numbers`."""
    width = len(sheet.header)
    footnotes: list[int] = []
    for number, row in enumerate(sheet.rows, start=sheet.header_row + 1):
        if number > MAX_ROWS:
            raise InputError(f"has more than the limit of {MAX_ROWS:,} rows. Split it.")
        if not "".join(row).strip() or row == sheet.header:
            continue
        # Only a lone line of words below the last trial is taken for a footnote.
        if len(row) == 1 and any(map(str.isalpha, row[0])) and not _looks_like_data(row[0]):
            footnotes.append(number)
            continue
        if footnotes:
            raise InputError(f"row {footnotes[0]}: holds text but no counts. Fill or delete it.")
        if len(row) != width:
            if "".join(row[width:]).strip():
                raise InputError(
                    f"row {number}: has {len(row)} cells but the header has {width}. "
                    "Put quotes around any name or number that contains the separator."
                )
            row += [""] * (width - len(row))
        numbers.append(number)
        yield row
    if footnotes:
        notify(f"text below the table, from row {footnotes[0]}, was passed over.")


def _looks_like_data(cell: str) -> bool:
    """An unclosed quote, or another separator, can leave whole trials in one cell."""
    return "\n" in cell or any(cell.count(mark) > 1 for mark in ",;\t|")
