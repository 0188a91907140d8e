"""Open a path, a stream or a frame as the sheets that might hold its table."""

import io
import os
import re
import sys
import zipfile
from collections.abc import Mapping
from typing import Any

from analysis.reading.choices import Notify
from analysis.reading.formats.frames import frame_sheet, is_frame
from analysis.reading.formats.libraries import library_sheets
from analysis.reading.formats.registry import outcome_sheets
from analysis.reading.formats.sheet import MAX_MEGABYTES, Sheet, check_size
from analysis.reading.formats.text import text_sheets
from analysis.trials.rules import InputError, Refusal, listed

_SIGNATURES = {
    "ods": rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis",
    "xlsx": rb"PK\x03\x04",
    "xls": rb"\xd0\xcf\x11\xe0",
    "Parquet": rb"PAR1.{0,40}[\x00-\x08\x15]",
    "SAS transport": rb"HEADER RECORD\*{7}LIB",
    "SAS": rb"\x00{12}\xc2\xea\x81\x60",
    "SPSS": rb"\$FL[23]",
    "Stata": rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01",
    "R": rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|RD[XA][23]\n|X\n\x00|A\n[23]\n\d+\n",
}
"""How each binary format starts. A file's name is no evidence, and a stream has none."""


def source_name(source: Any) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fsdecode(source)
    return "DataFrame" if is_frame(source) else str(getattr(source, "name", "input"))


def content_of(source: Any) -> Any:
    """A frame as it is, and anything else as bytes."""
    if is_frame(source):
        return source
    most = MAX_MEGABYTES * 10**6 + 1
    if isinstance(source, str) and source == "-":
        source = getattr(sys.stdin, "buffer", sys.stdin)
    try:
        if isinstance(source, str | os.PathLike):
            with open(source, "rb") as file:
                content = file.read(most)
        elif hasattr(source, "read"):
            content = source.read(most)
        else:
            raise InputError("is not a path, an open file, a DataFrame or a dict of columns.")
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}. Check the path.") from None
    check_size(len(content))
    if not content.strip():
        raise InputError("is empty. It needs a header row and a row for each trial.")
    return content.encode() if isinstance(content, str) else content


def open_sheets(content: Any, wanted: str | None, notify: Notify) -> list[Sheet]:
    """The sheet that was asked for, or else all those among which to look for a table."""
    sheets = _every_sheet(content, notify)
    titles = [sheet.title for sheet in sheets if sheet.title]
    if wanted is not None:
        chosen = [sheet for sheet in sheets if wanted.casefold() in map(str.casefold, sheet.names)]
        chosen = [sheet for sheet in chosen if wanted in sheet.names] or chosen
        if len(chosen) == 1:
            return chosen
        advice = (
            f"Those that can be read are {listed(titles)}." if titles else "It is not a workbook."
        )
        raise Refusal(f"has {'more than one' if chosen else 'no'} sheet {wanted!r}. {advice}")
    if len(sheets) > 1 and sheets[0].has_headers:  # These have no order of importance.
        lines = "".join(f"\n  {title[:200]!r}" for title in titles[:100])
        raise Refusal(
            f"holds several tables. Choose one with --sheet:{lines}",
            {f"For {sheet.title!r}": {"sheet": sheet.names[-1]} for sheet in sheets[:3]},
        )
    if hidden := [str(sheet.title) for sheet in sheets if sheet.hidden]:
        notify(f"hidden sheets were passed over: {listed(hidden)}.")
    if len(hidden) == len(sheets):
        raise Refusal(f"has no visible sheet. Its sheets are {listed(titles)}.")
    return [sheet for sheet in sheets if not sheet.hidden]


def _every_sheet(content: Any, notify: Notify) -> list[Sheet]:
    if not isinstance(content, bytes):
        is_record = isinstance(content, Mapping) and "protocolSection" in content
        return outcome_sheets(content) if is_record else [frame_sheet(content)]
    kind = next((x for x, start in _SIGNATURES.items() if re.match(start, content, re.S)), None)
    if kind in ("ods", "xlsx"):
        check_size(_unpacked_size(content), "once unpacked, ")
    if kind == "xlsx":
        from analysis.reading.formats.workbook import worksheets  # Slow to import.

        return worksheets(content)
    if kind:
        return library_sheets(content, kind)
    return text_sheets(content, notify) or outcome_sheets(content)


def _unpacked_size(content: bytes) -> int:
    try:
        return sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return 0  # The format's own reader will say that it is damaged.
