"""The notebooks as they are committed, and under nbval on this interpreter's kernel."""

import os
import subprocess
import sys

import nbformat

from reliability_lib.paths import NOTEBOOKS
from reliability_lib.teaching.batch_protocol import METADATA

# Strict: every saved text must come out again.
NBVAL = ["--nbval", "--nbval-current-env", "--nbval-cell-timeout=300"]


def committed(name):
    return nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4)


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def results(notebook):
    notes = [output.get("metadata", {}).get(METADATA, {}) for output in outputs(notebook)]
    return {name: value for note in notes for name, value in note.get("results", {}).items()}


def nbval(root, name):
    """Run one notebook under nbval, with the library of the workbook at `root`."""
    options = ["-x", "-p", "no:cacheprovider", *NBVAL]
    return subprocess.run(
        [sys.executable, "-m", "pytest", *options, f"notebooks/{name}.ipynb"],
        cwd=root,
        env=os.environ | {"PYTHONPATH": str(root)},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=800,
    )
