"""Turn columns into rows of text, a batch at a time, so that a large result stays small."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Any

from numpy.typing import NDArray

from analysis.progress import counted

_BATCH = 10_000

Column = NDArray[Any]
Format = Callable[[Column], Iterable[str]]
"""It takes many values at once, since a call for each would be most of a large file's time."""


def batches(columns: list[tuple[Column, Format]]) -> Iterator[Iterator[tuple[str, ...]]]:
    for start in counted(range(0, len(columns[0][0]), _BATCH), "writing", "batches"):
        texts = (write(values[start : start + _BATCH]) for values, write in columns)
        yield zip(*texts, strict=True)


def once_each(write: Callable[[Any], str]) -> Format:
    """For a column of a few values that many rows share."""
    remembered = cache(write)
    return lambda values: map(remembered, values.tolist())
