"""The book, built once for all the tests and workers that read it."""

import os
import shutil

import nbformat
import pytest
from browser import CHROMIUM, NO_BROWSER, chromium
from filelock import FileLock

from reliability_lib import paths
from reliability_lib.book import runtime
from reliability_lib.commands.main import main


def _build(folder):
    """Build from a copy in which the first notebook, with the scoreboard, has lost its outputs."""
    notebooks = shutil.copytree(paths.NOTEBOOKS, folder / "notebooks", dirs_exist_ok=True)
    notebook = nbformat.read(first := notebooks / "00_start_here.ipynb", 4)
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        cell.update(outputs=[], execution_count=None)
    nbformat.write(notebook, first)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(paths, "NOTEBOOKS", notebooks)
        assert main(["book", "--out", str(folder / "site")]) == 0
    assert nbformat.read(first, 4) == notebook


@pytest.fixture(scope="session")
def copy_book(tmp_path_factory):
    """A function that copies the book to a folder, with these of Pyodide's files inside it."""
    pytest.importorskip("myst_nb")
    shared = tmp_path_factory.getbasetemp()
    shared = shared.parent if "PYTEST_XDIST_WORKER" in os.environ else shared
    with FileLock(shared / "book.lock"):
        if not (built := shared / "book built").exists():
            _build(shared / "book")
            built.touch()

    def copy(folder, pyodide):
        shutil.copytree(shared / "book/site", folder)
        for name, content in runtime.static_files(pyodide).items():
            (folder / "_static" / name).write_bytes(content)
        return folder

    return copy


@pytest.fixture(scope="module")
def live_site(tmp_path_factory, pyodide, copy_book):
    """The book as `--pyodide` builds it."""
    return copy_book(tmp_path_factory.mktemp("host") / "a course", runtime.read_pyodide(pyodide))


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip(NO_BROWSER)
    with chromium() as browser:
        yield browser
