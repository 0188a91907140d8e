"""Match the headers people write to the input columns."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import product

from analysis.trials.rules import CASES, TIMES, InputError

_ARMS = {
    "vaccine": ["vaccine", "vaccinated", "vacc", "vax", "treatment", "treated", "intervention"],
    "control": ["control", "controls", "placebo", "unvaccinated", "comparator", "ctrl"],
}
_MEASURES = {
    "cases": ["cases", "case", "events", "infections", "infected", "ncases", "casecount"],
    "participants": ["participants", "subjects", "n", "size", "total", "atrisk", "nparticipants"],
    "time": [
        *("time", "persontime", "personyears", "persondays", "personmonths"),
        *("surveillancetime", "followup", "followuptime", "exposure"),
    ],
}
_FILLERS = {"arm", "group", "in", "of", "the", "no", "number", "num"}
_NAMES = ["name", "trial", "trialname", "study", "studyname", "label", "site", "subgroup", "group"]
_UNIT = re.compile(r"[(\[](.*?)[)\]]")

_SPELLINGS = {
    spelling: f"{arm}_{measure}"
    for arm, measure in product(_ARMS, _MEASURES)
    for first, second in product(_ARMS[arm], _MEASURES[measure])
    for spelling in (first + second, second + first)
} | {"exposureratio": "exposure_ratio", "allocationratio": "exposure_ratio"}


def _words(header: str) -> list[str]:
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", header).casefold())


def column_of(header: str) -> str | None:
    """The numeric column that a header names, with or without a bracketed unit."""
    if "%" in header:
        return None
    for text in (header, _UNIT.sub(" ", header)):
        spelling = "".join(word for word in _words(text) if word not in _FILLERS)
        if spelling in _SPELLINGS:
            return _SPELLINGS[spelling]
    return None


def locate_columns(headers: Sequence[str]) -> dict[str, int]:
    """The position of each input column in a header row."""
    found: dict[str, int] = {}
    for position, header in enumerate(headers):
        column = column_of(header)
        if column in found:
            raise InputError(
                f"{headers[found[column]]!r} and {header!r} both mean {column}. "
                "Remove or rename one."
            )
        if column:
            found[column] = position
    for column in CASES:
        if column not in found:
            seen = ", ".join(repr(header) for header in headers[:20])
            raise InputError(f"the column {column} is missing. Add it; the headers are {seen}.")
    _check_time_units([headers[found[column]] for column in TIMES if column in found])
    spelled = ["".join(_words(header)) for header in headers]
    name = next((name for name in _NAMES if name in spelled), None)
    if name:
        found["name"] = spelled.index(name)
    return found


def _check_time_units(headers: Sequence[str]) -> None:
    units = [re.findall(r"day|week|month|year|\d+", header.casefold()) for header in headers]
    if len(units) == 2 and all(units) and units[0] != units[1]:
        raise InputError(
            f"{headers[0]!r} and {headers[1]!r} are in different units. Use one for both arms."
        )
