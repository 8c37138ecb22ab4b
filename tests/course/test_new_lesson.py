"""A lesson is its own files and nothing else: one is added to a copy, and everything finds it."""

import json
import os
import shutil
import subprocess
import sys

import nbformat
import pytest

from reliability_lib import course
from reliability_lib.paths import ROOT

PACKAGE = {
    "__init__.py": """
from ...course import Lesson, Parameter
LESSON = Lesson(__name__, "42_tiny", source={source!r}, claims="tiny_claims",
                parameters={{"side": Parameter("side of a square", 1, 9, default=2)}})
""",
    "claims.py": "def recompute(): return {{'42-area': 3 * 3}}",
    "exercises.py": """
from ...teaching.exercise import Numeric, between, exercise
@exercise(side=between(3, 4, 20, 1))
def area(side): return Numeric(lambda: side**2, "", title="Area", question=f"Square {{side}}.")
ALL = (area,)
""",
}
CLAIMS = """id,paper,location,kind,statement,published,tolerance,tolerance_reason,inputs,verdict,\
recomputed,note
42-area,42,§1,headline,3 squared,9,0.5,Digits.,printed,reproduced,9,
"""
CELLS = [
    "side = 2",
    "from reliability_lib.teaching import page, scoreboard\nscoreboard.report(42)",
    "page.record(area=side**2)",
]
COMMAND = "import sys; from reliability_lib.commands.main import main; sys.exit(main())"


def python(folder, code, *words):
    environment = os.environ | {"PYTHONPATH": str(folder), "PYTHONUTF8": "1"}
    command = [sys.executable, "-c", code, *words]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode()


def with_tiny_lesson(folder, source):
    for name in ("reliability_lib", "data", "notebooks"):
        shutil.copytree(ROOT / name, folder / name)
    (package := folder / "reliability_lib/lessons/tiny").mkdir()
    for name, text in PACKAGE.items():
        (package / name).write_text(text.format(source=source))
    (folder / "data/tiny_claims.csv").write_text(CLAIMS, encoding="utf-8")
    cells = [nbformat.v4.new_code_cell(code) for code in CELLS]
    cells[0].metadata.tags = ["parameters"]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / "notebooks/42_tiny.ipynb")
    return folder


@pytest.mark.slow
def test_the_commands_and_the_scoreboard_find_a_new_paper(tmp_path):
    folder = with_tiny_lesson(tmp_path, "A test")
    assert "side of a square" in python(folder, COMMAND, "run", "--help")
    python(folder, COMMAND, "run", "tiny", "-p", "side", "5", "--out", "out")
    (record,) = json.loads((folder / "out/results.json").read_bytes())["runs"]
    assert record["results"] == {"area": 25}
    assert "42-area" in (folder / "out/reproduction.csv").read_text(encoding="utf-8")
    python(folder, COMMAND, "init", "work")
    assert (folder / "work/notebooks/42_tiny.ipynb").exists()
    (folder / "roster.csv").write_text("student\nAbe\n")
    python(folder, COMMAND, "homework", "42", "--roster", "roster.csv", "--out", "set")
    assert "Abe,area," in (folder / "set/key.csv").read_text()
    code = "from reliability_lib.teaching.scoreboard import AUTHORS; print(AUTHORS[42])"
    assert python(folder, code).strip() == "A test"


@pytest.mark.slow
def test_a_lesson_without_a_paper_is_counted_apart(tmp_path):
    code = """from reliability_lib.course import ledger
print(42 in ledger.PAPERS, ledger.check(42)[0].verdict, ledger.claims_beyond()[-1].id)"""
    assert python(with_tiny_lesson(tmp_path, ""), code).split() == [
        "False",
        "reproduced",
        "42-area",
    ]


def test_the_help_loads_no_plotting():
    code = """
import contextlib, sys
from reliability_lib.commands.main import main
with contextlib.suppress(SystemExit):
    main(["run", "--help"])
assert not {"matplotlib", "ipywidgets", "IPython"} & set(sys.modules)
"""
    assert "parameters of 01_ikeda" in python(ROOT, code)


@pytest.mark.parametrize(
    ("word", "number"), [("komatsu", 4), ("fujino", 3), ("04", 4), ("beam", 5), ("own_data", 6)]
)
def test_a_lesson_is_found_by_its_name_before_a_part_of_anothers(word, number):
    assert course.find(word).number == number


def test_every_notebook_is_declared_and_has_its_plan():
    assert sorted(ROOT.glob("notebooks/*.ipynb")) == [x.path for x in course.catalogue()]
    planned = {path.stem for path in ROOT.glob("docs/plans/*.md")}
    assert planned == {lesson.name for lesson in course.catalogue() if lesson.exercises}
