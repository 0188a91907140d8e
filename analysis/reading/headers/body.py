"""Gather the rows below a header, and say what became of those that hold no data."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from analysis.progress import counted
from analysis.reading.account import Account, Indices
from analysis.reading.formats.sheet import Row, Sheet, check_shape, text_of
from analysis.reading.headers.vocabulary import label_kind
from analysis.reading.numerals import Cells
from analysis.trials.rules import Refusal

_CELLS_AT_ONCE = 4_000
_REMARK = re.compile(r"(?i)\W|.*:|(source|note|abbreviation)s?\b|\S+\s+\S+\s+\S")


def gather(
    sheet: Sheet, rows: Iterable[tuple[int, Row]], header: list[Row], width: int, account: Account
) -> tuple[Indices, Cells]:
    """The number of each row of data, and its cells."""
    # NumPy's strings take a quarter of the memory of Python's.
    kind = np.dtypes.StringDType() if sheet.separator else np.dtype(object)
    numbers: list[int] = []
    data = _data_rows(sheet, rows, header, width, numbers, account)
    batches = iter(lambda: list(islice(data, _CELLS_AT_ONCE // width + 1)), [])
    blocks = []
    for batch in counted(batches, "reading", "batches"):
        check_shape(numbers[-1], width)
        blocks.append(np.array(batch, kind))
    if not numbers:
        account.refuse_bad_rows(skip=False, some_are_good=False)
        raise Refusal("has a header but no trials. Add a row of counts below it.")
    return np.array(numbers), np.concatenate(blocks)


def _data_rows(
    sheet: Sheet,
    rows: Iterable[tuple[int, Row]],
    header: list[Row],
    width: int,
    numbers: list[int],
    account: Account,
) -> Iterator[Row]:
    remarks: list[int] = []
    text: Callable[[Any], str] = str.strip if sheet.separator else text_of  # For speed.
    for number, row in rows:
        account.read += 1
        if len(row) == width and text(row[1]) and not remarks and row not in header:
            numbers.append(number)  # Nearly every row is as plain as this.
            yield row
        elif not (filled := [index for index, cell in enumerate(row) if text(cell)]):
            check_shape(number, 1)
            account.read -= 1
        elif row in header:
            account.left_out["repeating the header"] += 1
        elif filled == [0] and _is_remark(row):
            remarks.append(number)
        elif filled[-1] >= width:
            account.faults[number] = (
                f"has {len(row)} cells but the header has {width}. Head every column. In text, put "
                "one separator of one kind between cells, and quotes around a cell that holds it."
            )
        elif sheet.separator == " " and filled[-1] + 1 < width:
            account.faults[number] = "has too few cells. Between spaces, write NA for an empty one."
        else:
            while remarks:  # Only below the last row of data is a line of words a footnote.
                account.faults[remarks.pop()] = "holds text but no counts. Fill or delete it."
            numbers.append(number)
            yield [*row, *[""] * width][:width]
    if remarks:
        account.left_out[f"of text below the table, from row {remarks[0]}"] = len(remarks)


def _is_remark(row: Row) -> bool:
    """Whether a row with only its first cell filled is a line of prose."""
    text = text_of(row[0])
    # An unclosed quote, or another separator, can leave whole trials in one cell.
    holds_data = "\n" in text or len(re.findall(r"[,;\t|] ?\d", text)) > 1
    stands_alone = len(row) == 1 and not label_kind(text)
    is_prose = any(map(str.isalpha, text)) and (stands_alone or _REMARK.match(text))
    return (bool(is_prose) and not holds_data) or text == "```"
