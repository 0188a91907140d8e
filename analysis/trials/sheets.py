"""Turn a text file or a workbook into rows of text, starting at the header."""

import codecs
import csv
import io
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from xml.etree.ElementTree import ParseError

from analysis.trials.headers import column_of
from analysis.trials.rules import InputError

MAX_MEGABYTES = 100
HEADER_SEARCH_ROWS = 100

_MAX_BYTES = MAX_MEGABYTES * 10**6
_TOO_LARGE = f"holds more than the limit of {MAX_MEGABYTES} MB. Split it into smaller files."
_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]

Notify = Callable[[str], None]


@dataclass(frozen=True)
class Sheet:
    header: list[str]
    header_row: int
    rows: Iterator[list[str]]
    comma_separated: bool = False


def open_sheet(path: Path, notify: Notify) -> Sheet:
    try:
        with path.open("rb") as file:
            content = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}. Check the path.") from None
    if len(content) > _MAX_BYTES:
        raise InputError(_TOO_LARGE)
    if not content.strip():
        raise InputError("is empty. It needs a header row and a row for each trial.")
    if content.startswith(b"PK\x03\x04"):
        return _workbook_sheet(content, notify)
    encoding = _encoding(content, notify)

    def lines() -> Iterator[str]:
        return io.TextIOWrapper(io.BytesIO(content), encoding, newline="")

    # The separator is whichever one reveals the most known headers.
    found = [_find_header(_split(lines(), mark), mark == ",") for mark in ",;\t|"]
    return _best(found)


def _encoding(content: bytes, notify: Notify) -> str:
    candidates = [name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)][:1]
    if not candidates and b"\0" in content[:100]:
        candidates = ["utf-16-le" if b"\0" in content[1:100:2] else "utf-16-be"]
    for encoding in candidates or ["utf-8", "cp1252"]:
        try:
            if "\0" in content.decode(encoding):
                raise InputError("holds NUL bytes, so is not text. Save it as CSV or xlsx.")
        except UnicodeDecodeError:
            continue
        if encoding == "cp1252":
            notify("is not UTF-8, so it was read as Windows-1252. Check the names.")
        return encoding
    raise InputError(
        "is not xlsx, or text in UTF-8, UTF-16 or Windows-1252. Save it as CSV (UTF-8) or xlsx."
    )


def _split(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        yield from reader
    except csv.Error as error:
        raise InputError(
            f"cannot be split at line {reader.line_num}: {error}. Look for an unclosed quote."
        ) from None


def _known_headers(row: list[str]) -> int:
    return sum(column_of(cell) is not None for cell in row[:1000] if len(cell) < 100)


def _find_header(rows: Iterator[list[str]], comma_separated: bool = False) -> Sheet | None:
    """The first row with two known headers, else the first with one: a title may hold one."""
    fallback = None
    try:
        for number, row in enumerate(islice(rows, HEADER_SEARCH_ROWS), start=1):
            known = _known_headers(row)
            if known > 1:
                return Sheet(row, number, rows, comma_separated)
            if known and not fallback:
                fallback = Sheet(row, number, iter(()))
    except InputError:
        pass  # A wrong separator can make valid text unsplittable.
    return fallback


def _best(found: Iterable[Sheet | None]) -> Sheet:
    sheets = [sheet for sheet in found if sheet]
    if not sheets:
        raise InputError(
            f"has no header in its first {HEADER_SEARCH_ROWS} rows. Add a row that names "
            "vaccine_cases and control_cases, separated by commas, semicolons or tabs."
        )
    return max(sheets, key=lambda sheet: _known_headers(sheet.header))


def _workbook_sheet(content: bytes, notify: Notify) -> Sheet:
    from openpyxl import load_workbook  # Slow to import, and most files are text.

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > _MAX_BYTES:
            raise InputError(f"once unpacked, {_TOO_LARGE}")
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # About styles.
            workbook = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    except (zipfile.BadZipFile, KeyError, OSError, ParseError):
        raise InputError("is not a readable xlsx workbook. Save it as xlsx or CSV.") from None
    tables = {}
    for worksheet in workbook.worksheets:
        worksheet.reset_dimensions()  # Some programs store a wrong size, which would drop rows.
        sheet = _find_header(_cell_texts(worksheet.iter_rows(values_only=True)))
        if sheet:
            tables[worksheet.title] = sheet
    usable = [title for title, sheet in tables.items() if _known_headers(sheet.header) > 1]
    if len(usable) > 1:
        notify(f"has trials on several sheets. Only {usable[0]!r} was read.")
    return tables[usable[0]] if usable else _best(tables.values())


def _cell_texts(rows: Iterable[tuple[object, ...]]) -> Iterator[list[str]]:
    try:
        for row in rows:
            yield [_cell_text(value) for value in row]
    except (zipfile.BadZipFile, ParseError):
        raise InputError("is a damaged workbook. Open it and save it again.") from None


def _cell_text(value: object) -> str:
    text = "" if value is None else str(value)
    # A stored 2.214 is never two thousand; a fourth decimal keeps it from looking so.
    return text + "0" if isinstance(value, float) and text[-4:-3] == "." else text
