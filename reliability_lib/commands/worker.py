"""One run in a process of its own, so that it can be stopped: `python -m ...worker FOLDER`.

FOLDER holds `job.json`. The notebook, its figures and `outcome.json` are written beside it.
"""

import base64
import json
import os
import re
import sys
from pathlib import Path
from typing import Any

import nbformat

from ..batch_protocol import METADATA, VECTOR_FIGURES
from .execute import execute_notebook, strip_widgets


def _harvest(notebook: Any, folder: Path) -> dict[str, Any]:
    """Move the figures into files, and return the lesson's results."""
    results: dict[str, Any] = {}
    count = 0
    for output in (o for cell in notebook.cells for o in cell.get("outputs", [])):
        notes, data = output.get("metadata", {}).get(METADATA, {}), output.get("data", {})
        results |= notes.get("results", {})
        if "image/png" in data:
            count += 1
            stem = f"{count:02d}_" + re.sub(r"\W", "_", notes.get("figure") or "figure")
            (folder / f"{stem}.png").write_bytes(base64.b64decode(data["image/png"]))
            if svg := data.pop("image/svg+xml", None):
                (folder / f"{stem}.svg").write_text(svg, encoding="utf-8")
    return results


def work(folder: Path) -> None:
    job = json.loads((folder / "job.json").read_text(encoding="utf-8"))
    (folder / "job.json").unlink()
    os.environ[VECTOR_FIGURES] = "1"
    source, error = Path(job["source"]), ""
    path = folder / source.name
    try:
        execute_notebook(source, path, job["parameters"], timeout=job["timeout"], cwd=source.parent)
    except Exception as failure:
        kind = getattr(failure, "ename", type(failure).__name__)
        cause = f"{kind}: {getattr(failure, 'evalue', failure)}"
        error = cause.strip().splitlines()[0]
    notebook = nbformat.read(path, 4)
    strip_widgets(notebook)
    results = _harvest(notebook, folder)
    nbformat.write(notebook, path)
    outcome = {"status": "ok", "results": results}
    if error:
        code = [c for c in notebook.cells if c.cell_type == "code"]
        begun = [c.metadata.get("papermill", {}).get("status") != "pending" for c in code]
        done = max(sum(begun) - 1, 0)
        first = code[done].source.partition("\n")[0]
        status = "timeout" if "Timeout" in error.partition(":")[0] else "failed"
        outcome = {"status": status, "results": {}, "error": f"cell {done + 1} ({first}): {error}"}
    (folder / "outcome.json").write_text(json.dumps(outcome), encoding="utf-8")


if __name__ == "__main__":
    work(Path(sys.argv[1]))
