"""Building the site with Sphinx."""

import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..course import Lesson
from . import _reference, narrow, pages, runtime

_STATIC = Path(__file__).with_name("static")
_SCRIPTS = ("manifest.js", "worker.js", "python.js", "live.js", "fit.js")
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


def _sources(notebooks: Mapping[Lesson, Any], pyodide: dict[str, bytes]) -> dict[str, bytes]:
    """Every file that Sphinx reads, by its path in the source folder."""
    import nbformat

    settings = "".join(f"{name} = {value!r}\n" for name, value in _CONFIGURATION.items())
    texts = {"conf.py": settings, "index.md": pages.front_page(), **_reference.pages()}
    static = {path.name: path.read_bytes() for path in _STATIC.iterdir() if path.is_file()}
    static |= runtime.static_files(pyodide)
    for lesson, notebook in notebooks.items():
        static |= pages.for_reading(lesson, notebook)
        texts[f"{lesson.notebook}.ipynb"] = nbformat.writes(notebook)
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
    files = _sphinx(_sources(notebooks, pyodide))
    for page in (Path(f"{lesson.notebook}.html") for lesson in notebooks):
        files[page] = narrow.wrapping(files[page].decode()).encode()
    return files | {Path(".nojekyll"): b""}  # or GitHub Pages leaves out the folder _static
