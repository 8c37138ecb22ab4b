import re
import subprocess
import sys
import zipfile

import pytest

from reliability_lib.commands.main import main
from reliability_lib.parameters import NOTEBOOKS
from reliability_lib.paths import ROOT


def test_the_wheel_holds_the_workbook_and_init_keeps_edits(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", ROOT], cwd=tmp_path, check=True
    )
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path)
    code = (
        "from reliability_lib import paths;"
        "assert paths.ROOT.name == '_workbook';"
        "from reliability_lib.commands.main import main;"
        "main(['init', 'work']);"
    )
    mine = tmp_path / "work/notebooks/00_start_here.ipynb"
    mine.parent.mkdir(parents=True)
    mine.write_text("mine")
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
    assert mine.read_text() == "mine"
    assert sorted(p.stem for p in mine.parent.iterdir()) == list(NOTEBOOKS)
    assert (tmp_path / "work/data/claims.csv").read_bytes() == (
        ROOT / "data/claims.csv"
    ).read_bytes()


def test_the_book_has_every_lesson_and_loads_nothing_from_outside(tmp_path):
    pytest.importorskip("myst_nb")
    assert main(["book", "--out", str(tmp_path)]) == 0
    for name in list(NOTEBOOKS)[1:]:
        page = (tmp_path / f"{name}.html").read_text(encoding="utf-8")
        assert "<summary>Solution" in page and "<img" in page and "mathjax" in page
        assert not re.search(r'<(script|link|img)[^>]+(src|href)="(https?:)?//', page)
