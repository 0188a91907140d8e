"""Estimates as objects that show themselves in Jupyter and convert to a DataFrame."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import NDArray

from analysis.methods.answers import NUMBERS, Answers, Settings, method_names
from analysis.methods.bayes.priors import Prior
from analysis.presentation.tables import filled_table, table
from analysis.presentation.text import MISSING, Markdown, escape, points, probability, setting, span
from analysis.trials.rules import InputError
from analysis.trials.trial import Trial, TrialTable

if TYPE_CHECKING:
    from pandas import DataFrame

FIELDS = ("name", "method", *NUMBERS, "note")


@dataclass(frozen=True)
class Estimate:
    """One method's answer for one trial, in fractions. None marks a value that it lacks."""

    name: str
    method: str
    estimate: float | None
    lower: float | None
    upper: float | None
    level: float
    exposure_ratio: float | None
    p_value: float | None
    probability_above: float | None
    note: str

    @property
    def limits(self) -> tuple[float | None, float | None]:
        return self.lower, self.upper

    def to_frame(self) -> "DataFrame":
        from pandas import DataFrame

        return DataFrame([asdict(self)]).astype(dict.fromkeys(NUMBERS, float))

    def _repr_markdown_(self) -> str:
        return _with_notes([self], "threshold")


class Estimates(Sequence[Estimate]):
    """An `Estimate` for each trial and method: trials in input order, and methods within each.

    Its underscored attributes are for this package's writers, and are no promise to users.
    """

    def __init__(self, trials: TrialTable, methods: list[str], settings: Settings):
        self._trials, self._methods, self._settings = trials, methods, settings
        answers = [Answers(trials, name, settings) for name in methods]
        parts: dict[str, list[Any]] = {
            "name": [np.array(trials.names, dtype=object)] * len(methods),
            "method": [np.full(len(trials), name, dtype=object) for name in methods],
            **{column: [a.numbers[column] for a in answers] for column in NUMBERS},
            "note": [a.notes for a in answers],
        }
        self._columns: dict[str, NDArray[Any]] = {
            column: np.stack(part, axis=1).ravel() for column, part in parts.items()
        }

    def __len__(self) -> int:
        return len(self._columns["name"])

    @overload
    def __getitem__(self, index: int) -> Estimate: ...
    @overload
    def __getitem__(self, index: slice) -> list[Estimate]: ...
    def __getitem__(self, index: int | slice) -> Estimate | list[Estimate]:
        if isinstance(index, slice):
            return [self[row] for row in range(len(self))[index]]
        values: Iterator[Any] = (column.item(index) for column in self._columns.values())
        fields: list[Any] = [None if isinstance(x, float) and math.isnan(x) else x for x in values]
        return Estimate(*fields)

    def to_frame(self) -> "DataFrame":
        from pandas import DataFrame

        return DataFrame(self._columns)

    def _repr_markdown_(self) -> str:
        shown = _with_notes(self[:200], setting(self._settings.threshold))
        return shown + (f"\n\nThe first 200 of {len(self):,} rows." if len(self) > 200 else "")

    def __repr__(self) -> str:
        return f"<{len(self):,} estimates by {', '.join(self._methods)}>"


def estimate_all(
    trials: Trial | Iterable[Trial],
    methods: str | Iterable[str] = "all",
    *,
    level: float = 0.95,
    threshold: float = 0.3,
    prior: Prior | None = None,
    interval: str | None = None,
) -> Estimates:
    """Several methods on several trials. A method that cannot answer a row says so in its note."""
    settings = Settings(level, threshold, prior, interval)
    return Estimates(TrialTable.of(trials), method_names(methods, settings), settings)


def estimate(
    trial: Trial,
    method: str = "exact",
    *,
    level: float = 0.95,
    threshold: float = 0.3,
    prior: Prior | None = None,
    interval: str | None = None,
) -> Estimate:
    """One trial's efficacy by one method."""
    if not isinstance(trial, Trial) or method == "all":
        raise InputError("estimate takes one Trial and one method. For more, use estimate_all.")
    return estimate_all(
        trial, [method], level=level, threshold=threshold, prior=prior, interval=interval
    )[0]


def estimates_table(rows: Sequence[Estimate], threshold: str, named: bool = True) -> Markdown:
    level = setting(rows[0].level) if rows else ""
    columns = {
        "Trial": [row.name if named and row.name else MISSING for row in rows],
        "Method": [row.method for row in rows],
        "Efficacy, %": [points(row.estimate) for row in rows],
        f"{level} interval": [span(row.limits) for row in rows],
        "p-value": [probability(row.p_value) for row in rows],
        f"P(above {threshold})": [probability(row.probability_above) for row in rows],
    }
    return filled_table(columns)


def side_by_side(trials: Sequence[Trial], methods: str | Iterable[str] = "all") -> Markdown:
    """Intervals, with a row for each method and a column for each trial."""
    columns = [estimate_all(trial, methods) for trial in trials]
    rows = ([row[0].method, *(span(x.limits) for x in row)] for row in zip(*columns, strict=True))
    return table("|".join(["Method", *(trial.name for trial in trials)]), rows)


def notes_list(rows: Sequence[Estimate], named: bool = True) -> Markdown:
    """Each trial's notes once, with the methods that they belong to."""
    noted: dict[tuple[str, str], list[str]] = {}
    for row in rows:
        if row.note:
            noted.setdefault((row.name if named else "", row.note), []).append(row.method)
    items = []
    for (name, note), methods in noted.items():
        trial = f" for {escape(name)}" if name else ""
        items.append(f"- Note on {', '.join(methods)}{trial}: {escape(note)}")
    return Markdown("\n".join(items))


def _with_notes(rows: Sequence[Estimate], threshold: str) -> str:
    named = len({row.name for row in rows}) > 1 or len(rows) == 1
    return f"{estimates_table(rows, threshold, named)}\n\n{notes_list(rows, named)}".strip()
