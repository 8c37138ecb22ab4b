"""Building the site with Sphinx."""

import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ..course import Lesson
from . import _reference, narrow, pages, runtime

_STATIC = Path(__file__).with_name("static")
# As it loads, each script uses only those before it.
_SCRIPTS = [
    f"{name}.js"
    for name in (
        *("manifest", "page", "worker", "files", "python", "waiting"),
        *("explorer", "compare", "answer", "editor", "outputs", "cells", "background", "fit"),
    )
]
_CONFIGURATION = {
    "project": pages.TITLE,
    "html_title": pages.TITLE,
    "extensions": [
        "myst_nb",
        "sphinx-mathjax-offline",
        "sphinx.ext.autodoc",
        "sphinx.ext.napoleon",
    ],
    "myst_enable_extensions": ["dollarmath"],
    "myst_heading_anchors": 3,
    "nb_execution_mode": "off",
    "nb_merge_streams": True,
    "html_theme": "furo",
    "html_static_path": ["static"],
    "html_css_files": ["workbook.css"],
    "html_js_files": [(name, {"defer": "defer"}) for name in _SCRIPTS],
    "html_show_copyright": False,
    "html_copy_source": False,
    "html_show_search_summary": False,  # a page that is opened from the disk cannot fetch one
    **_reference.CONFIGURATION,
}


def _first_picture(notebooks: Iterable[Any]) -> str:
    """The HTML of the book's first figure, which is the structure that opens the course."""
    cells = (cell for notebook in notebooks for cell in notebook.cells)
    outputs = (output.get("data", {}) for cell in cells for output in cell.get("outputs", []))
    texts = (data.get("text/html", "") for data in outputs)
    return next((text for text in texts if text.startswith('<div class="plate">')), "")


def _sources(notebooks: Mapping[Lesson, Any], pyodide: dict[str, bytes]) -> dict[str, bytes]:
    """Every file that Sphinx reads, by its path in the source folder."""
    import nbformat

    settings = "".join(f"{name} = {value!r}\n" for name, value in _CONFIGURATION.items())
    texts = {"conf.py": settings, **_reference.pages()}
    static = {path.name: path.read_bytes() for path in _STATIC.iterdir() if path.is_file()}
    static |= runtime.static_files(pyodide)
    for lesson, notebook in notebooks.items():
        static |= pages.for_reading(lesson, notebook)
        texts[f"{lesson.notebook}.ipynb"] = nbformat.writes(notebook)
    texts["index.md"] = pages.front_page(_first_picture(notebooks.values()))
    sources = {name: text.encode() for name, text in texts.items()}
    return sources | {f"static/{name}": content for name, content in static.items()}


def _sphinx(sources: dict[str, bytes], *flags: str) -> dict[Path, bytes]:
    """Run Sphinx on `sources` in a temporary folder, and return the files that it wrote."""
    with tempfile.TemporaryDirectory() as folder:
        source, site = Path(folder, "source"), Path(folder, "site")
        for name, content in sources.items():
            (source / name).parent.mkdir(parents=True, exist_ok=True)
            (source / name).write_bytes(content)
        options = ["-q", "-b", "html", "-d", str(Path(folder, "cache")), str(source), str(site)]
        if status := subprocess.call(
            [sys.executable, "-m", "sphinx", *flags, *options], cwd=folder
        ):
            raise ValueError(f"Sphinx stopped with status {status}, for the reason above")
        return {p.relative_to(site): p.read_bytes() for p in site.rglob("*") if p.is_file()}


def build(notebooks: Mapping[Lesson, Any], pyodide: dict[str, bytes]) -> dict[Path, bytes]:
    """Every file of the site, from each lesson's executed notebook."""
    import nbformat

    # These are taken first, since the notebooks are about to be turned into pages.
    files = {
        Path("notebooks", lesson.path.name): nbformat.writes(notebook).encode()
        for lesson, notebook in notebooks.items()
    }
    files |= _sphinx(_sources(notebooks, pyodide))
    for lesson, notebook in notebooks.items():
        text = narrow.wrapping(files[page := Path(f"{lesson.notebook}.html")].decode())
        files[page] = text.replace("</h1>", f"</h1>{pages._toolbar(lesson, notebook)}", 1).encode()
    return files | {Path(".nojekyll"): b""}  # or GitHub Pages leaves out the folder _static
