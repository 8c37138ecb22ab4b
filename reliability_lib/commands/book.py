"""`book`: the executed lessons as a static site that needs no network."""

import argparse
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from .. import paths
from ..parameters import NOTEBOOKS
from .output import Output

_TABLES = """.cell_output table { border-collapse: collapse; font-size: 85%; margin: 1em 0; }
.cell_output :is(td, th) { padding: 0.3em 0.7em; border-bottom: 1px solid #8884; }
.cell_output .text_html { overflow-x: auto; }
"""
_CONFIGURATION = {
    "project": "Structural reliability workbook",
    "html_title": "Structural reliability workbook",
    "extensions": ["myst_nb", "sphinx-mathjax-offline"],
    "myst_enable_extensions": ["dollarmath"],
    "nb_execution_mode": "off",
    "html_theme": "furo",
    "html_static_path": ["static"],
    "html_css_files": ["tables.css"],
    "html_show_copyright": False,
    "html_copy_source": False,
}


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser("book", help="build a static site that reads offline")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR")
    parser.set_defaults(handler=book)


def book(args: argparse.Namespace) -> int:
    if not all(map(find_spec, ("myst_nb", "furo", "sphinx-mathjax-offline"))):
        raise ValueError("this needs Sphinx: install the workbook's `book` extra")
    out = Output(args.out)
    with tempfile.TemporaryDirectory() as folder:
        source, site = Path(folder, "source"), Path(folder, "site")
        (source / "static").mkdir(parents=True)
        (source / "static/tables.css").write_text(_TABLES)
        for name in NOTEBOOKS:
            shutil.copy(paths.NOTEBOOKS / f"{name}.ipynb", source)
        (source / "conf.py").write_text(
            "".join(f"{k} = {v!r}\n" for k, v in _CONFIGURATION.items())
        )
        contents = "\n".join(NOTEBOOKS)
        (source / "index.md").write_text(
            f"# {_CONFIGURATION['project']}\n\nThe first page has "
            f"the scoreboard.\n\n```{{toctree}}\n:maxdepth: 1\n{contents}\n```\n"
        )
        build = ["-q", "-b", "html", "-d", str(Path(folder, "cache")), str(source), str(site)]
        if status := subprocess.call([sys.executable, "-m", "sphinx", *build]):
            return status
        files = {out.root / p.relative_to(site): p for p in site.rglob("*") if p.is_file()}
        for target in files:
            out.claim(target)
        for target, built in files.items():
            out.write(target, built.read_bytes())
    print(f"Open {out.root / 'index.html'}")
    return 0
