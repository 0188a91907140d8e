"""Copy the opening page's forest plot to where the README shows it."""

import base64
import json
from pathlib import Path

DOCS = Path(__file__).parent

cells = json.loads((DOCS.parent / "index.ipynb").read_text(encoding="utf-8"))["cells"]
headline = next(cell for cell in cells if "label: fig-headline" in "".join(cell["source"]))
(DOCS / "forest.png").write_bytes(base64.b64decode(headline["outputs"][0]["data"]["image/png"]))
