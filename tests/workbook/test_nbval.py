"""Each notebook gives its saved text again, and a sabotaged one does not."""

import shutil

import pytest
from kernels import nbval

from reliability_lib import course
from reliability_lib.paths import ROOT

pytestmark = pytest.mark.slow


@pytest.mark.every_lesson
@pytest.mark.parametrize("lesson", course.catalogue(), ids=lambda lesson: lesson.name)
def test_strict_nbval(lesson):
    run = nbval(ROOT, lesson.notebook)
    assert run.returncode == 0, run.stdout


@pytest.mark.parametrize(
    ("file", "before", "after", "symptom"),
    [
        ("data/claims.csv", ",2.25,", ",2.45,", "1-zeta0: the verdict is now"),
        (
            "reliability_lib/models/ikeda.py",
            "- V_L**2 * V_S**2",
            "+ V_L**2 * V_S**2",
            "AssertionError",
        ),
    ],
)
def test_a_changed_published_value_or_formula_fails_the_notebook(
    file, before, after, symptom, tmp_path
):
    for folder in ("reliability_lib", "data", "notebooks"):
        shutil.copytree(
            ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__")
        )
    text = (tmp_path / file).read_text(encoding="utf-8")
    assert text.count(before) == 1
    (tmp_path / file).write_text(text.replace(before, after), encoding="utf-8")
    run = nbval(tmp_path, course.find("ikeda").notebook)
    assert run.returncode == 1 and symptom in run.stdout, run.stdout
