"""`book`: the executed lessons as a static site, which reads with no network and can go live."""

import argparse
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ..book import runtime
from ..course import Lesson, catalogue
from .execute import read_notebook, renew, strip_widgets
from .output import Output


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "book",
        help="build a static site, with live explorers and answer boxes",
        description="Build a static site of the lessons, with search, that reads with no network. "
        "It shows the notebooks' saved outputs; one that has not been run through is run first. "
        "Its explorers and exercises run in the reader's browser, under Pyodide.",
    )
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the site's folder")
    parser.add_argument(
        "--pyodide",
        type=Path,
        metavar="DIR",
        help=f"copy in what is needed from this folder of Pyodide {runtime.VERSION}, so that the "
        "book is live with no network (default: readers load it from Pyodide's own distribution)",
    )
    parser.set_defaults(handler=book)


def _has_run_through(notebook: Any) -> bool:
    code = [cell for cell in notebook.cells if cell.cell_type == "code" and cell.source.strip()]
    in_order = [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    kinds = {output.output_type for cell in code for output in cell.outputs}
    return in_order and bool(kinds) and "error" not in kinds


def _executed(lesson: Lesson) -> Any:
    if not _has_run_through(notebook := read_notebook(lesson.path)):
        print(f"Running {lesson.notebook}, whose outputs are not whole", flush=True)
        notebook = renew(lesson.path)
    strip_widgets(notebook)
    return notebook


def book(args: argparse.Namespace) -> int:
    if not all(map(find_spec, ("myst_nb", "furo", "sphinx-mathjax-offline"))):
        raise ValueError("this needs Sphinx: install the workbook's `book` extra")
    from ..book import site  # it loads matplotlib, which the other commands can do without

    folder = getattr(args, "pyodide", None)
    pyodide, out = runtime.read_pyodide(folder) if folder else {}, Output(args.out)
    with out.held():
        out.claim(out.root / "index.html")
        files = site.build({lesson: _executed(lesson) for lesson in catalogue()}, pyodide)
        for name in files:
            out.claim(out.root / name)
        for name, content in files.items():
            out.write(out.root / name, content)
    print(f"Open {out.root / 'index.html'}")
    return 0
