"""`refresh`: execute the workbook's own notebooks in place, for committing."""

import argparse
import tempfile
from pathlib import Path
from typing import Any

from .. import paths
from .execute import execute_notebook, select, strip_widgets


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser("refresh", help="renew the committed notebooks' outputs")
    parser.add_argument("notebooks", nargs="*", metavar="NOTEBOOK")
    parser.set_defaults(handler=refresh)


def refresh(args: argparse.Namespace) -> int:
    import nbformat

    for name in select(args.notebooks):
        source = paths.NOTEBOOKS / f"{name}.ipynb"
        with tempfile.TemporaryDirectory(dir=paths.ROOT) as folder:
            fresh = Path(folder, source.name)
            execute_notebook(source, fresh, {}, timeout=300, cwd=source.parent)
            notebook, executed = nbformat.read(source, 4), nbformat.read(fresh, 4)
            for cell, done in zip(notebook.cells, executed.cells, strict=True):
                cell.update({k: done[k] for k in ("outputs", "execution_count") if k in done})
            strip_widgets(notebook)
            nbformat.write(notebook, fresh)
            fresh.replace(source)
        print(f"Refreshed {name}", flush=True)
    return 0
