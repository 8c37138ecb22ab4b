"""One run in a process of its own, so that it can be stopped: `python -m ...worker FOLDER [PID]`.

FOLDER holds `job.json`. The notebook, its figures and `outcome.json` are written beside it.
The run ends early if the process PID does.
"""

import base64
import json
import os
import re
import shutil
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
import psutil

from ..teaching.batch_protocol import BATCH, METADATA, VECTOR_FIGURES
from .execute import cause, execute_notebook, kill_kernels, strip_widgets


def _harvest(notebook: Any, folder: Path) -> dict[str, Any]:
    """Write the figures to files, drop the notebook's SVGs, and return the lesson's results."""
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


def _last_begun(notebook: Any) -> str:
    """The cell at which the run stopped, by the number that Jupyter shows, and its first line."""
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    begun = [cell for cell in code if cell.metadata.papermill.get("status") != "pending"]
    if not begun:
        return "before the first cell"
    return "cell {} ({})".format(len(begun), begun[-1].source.partition("\n")[0])


def work(folder: Path) -> None:
    """Run the job in `folder`, and write its notebook, figures and outcome there."""
    job = json.loads((folder / "job.json").read_text(encoding="utf-8"))
    os.environ[VECTOR_FIGURES] = os.environ[BATCH] = "1"
    source, failure = Path(job["source"]), None
    path = folder / source.name
    try:
        execute_notebook(source, path, job["parameters"], timeout=job["timeout"], cwd=source.parent)
    except Exception as error:
        if not path.exists():
            raise
        failure = error
    notebook = nbformat.read(path, 4)
    strip_widgets(notebook)
    notebook.metadata.papermill.update(input_path=source.name, output_path=source.name)
    outcome = {"status": "ok", "results": _harvest(notebook, folder)}
    nbformat.write(notebook, path)
    if failure:
        status = "timeout" if isinstance(failure, TimeoutError) else "failed"
        error_text = f"{_last_begun(notebook)}: {cause(failure)}"
        outcome = {"status": status, "results": {}, "error": error_text}
    (folder / "outcome.json").write_text(json.dumps(outcome), encoding="utf-8")


def _outlive_nobody(parent: int, folder: Path) -> None:
    """Wait for the process `parent` to end, and then stop this worker and its kernel.

    A command that is killed outright cannot stop its workers itself.
    """
    with suppress(psutil.Error):
        command = psutil.Process(parent)
        while command.is_running() and command.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.3)
    kill_kernels(psutil.Process())
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(1)


if __name__ == "__main__":
    scratch = Path(sys.argv[1])
    if len(sys.argv) > 2:
        threading.Thread(
            target=_outlive_nobody, args=(int(sys.argv[2]), scratch), daemon=True
        ).start()
    work(scratch)
