"""Where the book's sources and data are, in a checkout or an installed copy."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent

ROOT = _PACKAGE / "_project" if (_PACKAGE / "_project").is_dir() else _PACKAGE.parent
DATA = ROOT / "data"
