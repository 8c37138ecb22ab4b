"""`book`: the executed lessons as a static site that needs no network."""

import argparse
import re
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from .. import paths
from ..parameters import NOTEBOOKS
from .execute import read_notebook, renew, strip_widgets
from .output import Output

_UNANSWERED = re.compile(r"exercises\.\w+\.check\(None\)")
_HOW_TO_ANSWER = re.compile(r"Put your answer in place of `None`\s+and run the cell\.")
_TITLE = "Structural reliability workbook"
_CONFIGURATION = {
    "project": _TITLE,
    "html_title": _TITLE,
    "extensions": ["myst_nb", "sphinx-mathjax-offline"],
    "myst_enable_extensions": ["dollarmath"],
    "myst_heading_anchors": 3,
    "nb_execution_mode": "off",
    "nb_merge_streams": True,
    "html_theme": "furo",
    "html_static_path": ["static"],
    "html_css_files": ["workbook.css"],
    "html_show_copyright": False,
    "html_copy_source": False,
    "html_show_search_summary": False,  # a page that is opened from the disk cannot fetch one
}
_STYLE = """\
.cell_output table { border-collapse: collapse; font-size: 85%; margin: 1em 0; }
.cell_output :is(td, th) { padding: 0.3em 0.7em; border-bottom: 1px solid #8884; }
.cell_output .text_html { overflow-x: auto; }
body div.cell div.cell_output .output.text_html {
  background: none !important; color: inherit !important;
}
.cell_output img { margin: 0.6em 0; }
@media (min-width: 85em) { .content { width: 54em; padding: 0 2em; box-sizing: border-box; } }
body div.cell_input pre { white-space: pre-wrap; font-size: 12px; }
details { margin: 0.5em 0; }
summary { cursor: pointer; color: var(--color-link); }
"""
_INDEX = f"""\
# {_TITLE}

Five classic Japanese papers, from the safety factor to limit-state design and plastic collapse,
and a closing lesson on your own data. Each is derived, drawn, and checked against the numbers that
its paper printed: see [the scoreboard](00_start_here.ipynb#the-reproduction) and
[the list of discrepancies](00_start_here.ipynb#what-differs).

This is the edition for reading. Each explorer is a still picture, and each exercise has its hint
and its solution folded beneath it. To move the sliders, to have your answers checked, or to load
your own files, run the notebooks with `reliability-workbook lab`.

```{{toctree}}
:maxdepth: 1
{chr(10).join(NOTEBOOKS)}
```
"""


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "book",
        help="build a static site that reads offline",
        description="Build a static site of the lessons, with search, that needs no network. "
        "It shows the notebooks' saved outputs; one that has not been run through is run first.",
    )
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the site's folder")
    parser.set_defaults(handler=book)


def _has_run_through(notebook: Any) -> bool:
    code = [cell for cell in notebook.cells if cell.cell_type == "code" and cell.source.strip()]
    in_order = [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    kinds = {output.output_type for cell in code for output in cell.outputs}
    return in_order and bool(kinds) and "error" not in kinds


def _for_reading(name: str) -> Any:
    """The executed lesson, less what only makes sense beside a kernel."""
    source = paths.NOTEBOOKS / f"{name}.ipynb"
    if not _has_run_through(notebook := read_notebook(source)):
        print(f"Running {name}, whose outputs are not whole", flush=True)
        notebook = renew(source)
    strip_widgets(notebook)
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "python"}
    notebook.cells = [cell for cell in notebook.cells if not _UNANSWERED.fullmatch(cell.source)]
    for cell in notebook.cells:
        cell.source = _HOW_TO_ANSWER.sub("", cell.source)
        shown = [output for output in cell.get("outputs", []) if "data" in output]
        if pictures := [o.data.get("text/plain", "") for o in shown if "image/png" in o.data]:
            cell.metadata.setdefault("mystnb", {"image": {"alt": ". ".join(pictures)}})
        if "scoreboard.discrepancies" in cell.source:
            for data in (output.data for output in shown if "text/html" in output.data):
                data["text/html"] = data["text/html"].replace("<details>", "<details open>")
    return notebook


def _write_source(folder: Path) -> None:
    import nbformat

    (folder / "static").mkdir(parents=True)
    settings = "".join(f"{name} = {value!r}\n" for name, value in _CONFIGURATION.items())
    for name, text in {
        "conf.py": settings,
        "index.md": _INDEX,
        "static/workbook.css": _STYLE,
    }.items():
        (folder / name).write_text(text, encoding="utf-8")
    for name in NOTEBOOKS:
        nbformat.write(_for_reading(name), folder / f"{name}.ipynb")


def book(args: argparse.Namespace) -> int:
    if not all(map(find_spec, ("myst_nb", "furo", "sphinx-mathjax-offline"))):
        raise ValueError("this needs Sphinx: install the workbook's `book` extra")
    out = Output(args.out)
    with out.held(), tempfile.TemporaryDirectory() as folder:
        source, site = Path(folder, "source"), Path(folder, "site")
        _write_source(source)
        build = ["-q", "-b", "html", "-d", str(Path(folder, "cache")), str(source), str(site)]
        if status := subprocess.call([sys.executable, "-m", "sphinx", *build], cwd=folder):
            return status
        files = {out.root / p.relative_to(site): p for p in site.rglob("*") if p.is_file()}
        for target in files:
            out.claim(target)
        for target, built in files.items():
            out.write(target, built.read_bytes())
    print(f"Open {out.root / 'index.html'}")
    return 0
