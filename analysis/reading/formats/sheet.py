"""Rows of cells, whatever they came from, and the limits on their size."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import timedelta
from decimal import Decimal
from numbers import Real

from analysis.trials.rules import InputError

MAX_MEGABYTES = 100
MAX_ROWS = 2_000_000
MAX_COLUMNS = 16_384  # As many as a spreadsheet has.
MAX_CELLS = 50_000_000  # One stray cell far to the right pads its row with thousands.
MAX_ROW_BYTES = 2 * 10**6

Cell = str | float
"""Text as it was written, or a number that a workbook or a DataFrame stored as one."""
Row = list[Cell]


@dataclass(frozen=True)
class Sheet:
    rows: Iterator[Row]
    separator: str | None = None
    """None unless every cell is text."""
    title: str | None = None
    first_row: int = 1
    doubts: dict[tuple[int, int], str] = field(default_factory=dict)
    """By row number and column position, why a cell is no number to rely on. Filled as read."""
    notices: list[str] = field(default_factory=list)
    hidden: bool = False
    has_headers: bool = False
    """The format itself says that the first row is the headers."""
    keys: int = 0
    """How many of the first columns name the trials, as a DataFrame's unnamed index does."""
    durations: set[int] = field(default_factory=set)
    """The positions of columns that are stored as lengths of time."""

    @property
    def names(self) -> list[str]:
        """What --sheet may call it. A title such as "3. Fever" also goes by each of its parts."""
        numbered = self.has_headers and re.fullmatch(r"(\d+)\. (.*)", self.title or "", re.S)
        return [numbered[0], numbered[2], numbered[1]] if numbered else [self.title or ""]


def text_of(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def cell_of(value: object) -> Cell:
    """A stored value as a cell. A length of time becomes days."""
    if type(value) is str or type(value) is float:  # Nearly all are, and the tests below are slow.
        return value
    if isinstance(value, timedelta):
        return value / timedelta(days=1)
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value)


def spanned(pairs: Iterable[tuple[str, str]]) -> list[str]:
    """Two rows of headers as one, each upper heading reaching over the blanks to its right."""
    headers, spanning = [], ""
    for pair in pairs:
        above, below = (re.sub(r"^Unnamed: \d+\w*$", "", text) for text in pair)  # From pandas.
        spanning = above or spanning
        parts = [spanning, below] if below else [above]
        headers.append(" ".join(dict.fromkeys(filter(None, parts))))
    return headers


def check_shape(rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise too_wide()
    if rows > MAX_ROWS:
        raise InputError(f"has more than the limit of {MAX_ROWS:,} rows. Split it.")
    if rows * columns > MAX_CELLS:
        raise InputError(f"spans over {MAX_CELLS:,} cells. Delete the columns that are not needed.")


def check_size(size: int, when: str = "") -> None:
    if size > MAX_MEGABYTES * 10**6:
        raise InputError(
            f"{when}holds more than the limit of {MAX_MEGABYTES} MB. Split it into smaller files."
        )


def too_wide() -> InputError:
    return InputError(
        f"has a row wider than the limit of {MAX_COLUMNS:,} columns or {MAX_ROW_BYTES // 10**6} MB."
        " Delete the stray cells, or check that each row is on a line of its own."
    )
