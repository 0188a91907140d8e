"""Read numbers as spreadsheets save them and journals print them."""

import re
import unicodedata
from collections.abc import Callable, Mapping

import numpy as np

from analysis.trials.rules import CASES, PARTICIPANTS, TIMES, Array, InputError

SEPARATOR = "\0"
"""Joins a column's cells into one string, which is compact and can be searched at once."""

_MISSING = {"", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "nr", "-", "--", "."}
_TYPOGRAPHY = str.maketrans("−–—’", "---'", "*†‡§¶\u200b\ufeff")
_SUPERSCRIPTS = re.compile("[¹²³⁰⁴-⁹ᵃᵇᶜᵈᵉ]+$")
_PERCENTAGE = re.compile(r" ?\(<? ?[\d.,·]+ ?%\)$")
_FRACTION = re.compile(r"(\d[\d.,' ]*)/ ?(\d[\d.,' ]*)")
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([., '])(?:\d{2,3}\2)*\d{3})(?:(?!\2)([.,])(\d+))?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_CLEAR_DOT = re.compile(r"\.(?!\d{3}(?:\0|$))|\d{4}\.|(?:^|\0)0?\.")
_OTHER_MARK = {".": ",", ",": "."}


def parse_columns(
    texts: Mapping[str, str], comma_separated: bool, place: Callable[[int], str]
) -> dict[str, Array]:
    """Each column's cells as numbers, NaN where a cell is empty.

    A cell such as 2.214 or 17,411 reads two ways. The file's other numbers settle which mark
    is the decimal one; where they do not and the reading matters, the cell is refused.
    """
    texts = _split_fractions(texts, place)
    plain = {name: _plain_numbers(text, name) for name, text in texts.items()}
    marks: set[str] = set()
    for name, text in texts.items():
        if plain[name] is None:
            marks.update(*(_decimal_marks(_tidy(cell), name) for cell in text.split(SEPARATOR)))
        elif "." in text and _CLEAR_DOT.search(text):
            marks.add(".")
    if not marks and comma_separated:
        marks = {"."}
    decimal = marks.pop() if len(marks) == 1 else None

    columns = {}
    for name, text in texts.items():
        numbers = plain[name]
        if numbers is None or (decimal != "." and "." in text):
            numbers = _read_cells(name, texts, decimal, place)
        columns[name] = numbers
    return columns


def parse_number(text: str, name: str) -> float:
    """One number typed on a command line, where the decimal mark is a point."""
    number = _read(_tidy(text), name, ".")
    if number is None:
        raise InputError(f"{name} is {text!r}, which is not a number.")
    return number


def _split_fractions(texts: Mapping[str, str], place: Callable[[int], str]) -> dict[str, str]:
    """Journals print cases as 30/5807. Move the second number to the participants."""
    split = dict(texts)
    for cases, size in zip(CASES, PARTICIPANTS, strict=True):
        if "/" not in texts[cases]:
            continue
        counts = texts[cases].split(SEPARATOR)
        sizes = texts.get(size, SEPARATOR * (len(counts) - 1)).split(SEPARATOR)
        for row, cell in enumerate(counts):
            if fraction := _FRACTION.fullmatch(_tidy(cell)):
                stated = _tidy(sizes[row])
                if stated.casefold() not in _MISSING and _digits(stated) != _digits(fraction[2]):
                    raise InputError(
                        f"{place(row)}{cases} is {cell!r}, which disagrees with {size} "
                        f"({stated!r}). Correct one of the two."
                    )
                counts[row], sizes[row] = fraction.groups()
        split[cases], split[size] = SEPARATOR.join(counts), SEPARATOR.join(sizes)
    return split


def _digits(cell: str) -> str:
    return re.sub(r"\D", "", cell)


def _plain_numbers(text: str, column: str) -> Array | None:
    """The fast path, for a column of bare digits. Only a time or a ratio may have a point."""
    if re.search(r"[^0-9\0]" if column in CASES + PARTICIPANTS else r"[^0-9.\0]", text):
        return None
    try:
        return np.array([float(cell or "nan") for cell in text.split(SEPARATOR)])
    except ValueError:
        return None


def _tidy(cell: str) -> str:
    cell = _SUPERSCRIPTS.sub("", cell.strip())  # Footnote marks, before NFKC makes them digits.
    cell = " ".join(unicodedata.normalize("NFKC", cell).translate(_TYPOGRAPHY).split())
    cell = _PERCENTAGE.sub("", cell).removeprefix("'")
    # A raised dot is always decimal; the added zero says so to the patterns above.
    return cell.replace("·", ".") + "0" if re.search(r"·\d+$", cell) else cell


def _decimal_marks(cell: str, column: str) -> set[str]:
    """What one cell proves about the file's decimal mark."""
    if either := _EITHER_WAY.fullmatch(cell):
        is_count = column in PARTICIPANTS or (column in CASES and either[1] == ",")
        return {_OTHER_MARK[either[1]]} if is_count and not cell.endswith("000") else set()
    if grouped := _GROUPED.fullmatch(cell):
        return {grouped[3] or _OTHER_MARK.get(grouped[2], "")} - {""}
    return set(cell) & {".", ","} if _PLAIN.fullmatch(cell) else set()


def _read(cell: str, column: str, decimal: str | None) -> float | None:
    either = _EITHER_WAY.fullmatch(cell)
    is_decimal = either and (either[1] == decimal or column == "exposure_ratio")
    if not is_decimal and (grouped := _GROUPED.fullmatch(cell)):
        return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or 0}")
    return float(cell.replace(",", ".")) if _PLAIN.fullmatch(cell) else None


def _read_cells(
    column: str, texts: Mapping[str, str], decimal: str | None, place: Callable[[int], str]
) -> Array:
    cells = texts[column].split(SEPARATOR)
    other_arm = dict([TIMES, TIMES[::-1]]).get(column, "")
    partners = texts[other_arm].split(SEPARATOR) if other_arm in texts else None
    numbers = np.full(len(cells), np.nan)
    for row, written in enumerate(cells):
        cell = _tidy(written)
        if cell.casefold() in _MISSING:
            continue
        either = _EITHER_WAY.fullmatch(cell)
        if either and not decimal and column != "exposure_ratio":
            # Two times written alike have the same ratio whichever way they are read.
            partner = _EITHER_WAY.fullmatch(_tidy(partners[row])) if partners else None
            harmless = partner and partner[1] == either[1]
            # A hundred thousand participants is likelier than a hundred to three decimals.
            if column in PARTICIPANTS and cell.endswith("000"):
                cell = cell.replace(either[1], "")
            elif not harmless:
                raise InputError(
                    f"{place(row)}{column} is {written!r}, which is ambiguous: {either[1]!r} may "
                    f"mark thousands or decimals. Write {cell.replace(either[1], '')} or {cell}0."
                )
        number = _read(cell, column, decimal or ".")
        if number is None:
            raise InputError(
                f"{place(row)}{column} is {written[:40]!r}, which is not a number. "
                "Put one number in the cell, with no unit or text."
            )
        numbers[row] = number
    return numbers
