"""The notebooks as regression tests: under strict nbval, under papermill, and sabotaged."""

import ast
import os
import shutil
import subprocess
import sys
from importlib import import_module

import nbformat
import papermill
import pytest
from in_process import run_lesson

from reliability_lib import course
from reliability_lib.paths import NOTEBOOKS, ROOT
from reliability_lib.teaching.batch_protocol import METADATA, WIDGET_VIEW

NAMES = [lesson.notebook for lesson in course.catalogue()]
IKEDA = course.find("ikeda").notebook
ADJUSTABLE = [lesson for lesson in course.catalogue() if lesson.parameters]


@pytest.fixture(autouse=True)
def this_interpreters_kernel(monkeypatch):
    """Put this environment's kernel ahead of any that the user has registered."""
    monkeypatch.setenv("JUPYTER_PREFER_ENV_PATH", "1")
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)


def committed(name):
    return nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4)


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def results(notebook):
    notes = [output.get("metadata", {}).get(METADATA, {}) for output in outputs(notebook)]
    return {name: value for note in notes for name, value in note.get("results", {}).items()}


def mill(name, folder, values):
    return papermill.execute_notebook(
        NOTEBOOKS / f"{name}.ipynb",
        folder / "out.ipynb",
        values,
        execution_timeout=300,
        progress_bar=False,
        cwd=folder,
    )


def nbval(root, name):
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-x",
        "-p",
        "no:cacheprovider",
        "--nbval",
        "--nbval-current-env",
        "--nbval-cell-timeout=300",
        f"notebooks/{name}.ipynb",
    ]
    environment = os.environ | {"PYTHONPATH": str(root)}
    return subprocess.run(
        command,
        cwd=root,
        env=environment,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=800,
    )


@pytest.mark.parametrize("name", NAMES, ids=lambda name: course.find(name).name)
def test_committed_executed_clean_and_with_literal_parameters(name):
    notebook = committed(name)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for output in outputs(notebook):
        assert output.output_type != "error" and output.get("name") != "stderr"
        assert WIDGET_VIEW not in output.get("data", {})
    source = "".join(c.source for c in code if "parameters" in c.metadata.get("tags", []))
    defaults = {line.targets[0].id: ast.literal_eval(line.value) for line in ast.parse(source).body}
    assert defaults == course.find(name).defaults


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES, ids=lambda name: course.find(name).name)
def test_strict_nbval(name):
    run = nbval(ROOT, name)
    assert run.returncode == 0, run.stdout


@pytest.mark.slow
@pytest.mark.parametrize("lesson", ADJUSTABLE, ids=lambda lesson: lesson.name)
def test_each_parameter_moves_the_results_that_it_should_and_no_others(lesson, tmp_path):
    trials = import_module(f"{lesson.name}_parameters")
    moves = trials.MOVES(tmp_path) if callable(trials.MOVES) else trials.MOVES
    assert set(moves) == set(lesson.parameters)
    usual = run_lesson(lesson.name)
    assert usual.results == pytest.approx(results(committed(lesson.notebook)), rel=1e-5)
    for name, (value, expected, *beside) in moves.items():
        others = beside[0] if beside else {}
        before = run_lesson(lesson.name, **others) if others else usual
        after = run_lesson(lesson.name, **others, **{name: value})
        old = before.results
        moved = {k for k, v in after.results.items() if v != pytest.approx(old[k], 1e-6, 0)}
        assert moved == set(expected), name
        assert moved or after.text != before.text, f"{name} changes nothing"


@pytest.mark.slow
@pytest.mark.parametrize("lesson", ADJUSTABLE, ids=lambda lesson: lesson.name)
def test_other_parameters_under_papermill_leave_the_verdicts_alone(lesson, tmp_path):
    def verdicts(notebook):
        texts = (output.get("data", {}).get("text/plain", "") for output in outputs(notebook))
        return [text for text in texts if text.startswith("claim | published")]

    executed = mill(lesson.notebook, tmp_path, import_module(f"{lesson.name}_parameters").FAR)
    usual = committed(lesson.notebook)
    assert results(executed) != pytest.approx(results(usual), rel=1e-3)
    assert verdicts(executed) == verdicts(usual)
    assert bool(verdicts(usual)) == bool(lesson.claims)
    assert all(output.get("name") != "stderr" for output in outputs(executed))


@pytest.mark.parametrize(
    ("values", "message"), [({"v_S": -0.1}, "v_S must be"), ({"v_S": 0.3}, "no finite safety")]
)
def test_impossible_parameters_stop_the_lesson_with_the_cause(values, message):
    with pytest.raises(ValueError, match=message):
        run_lesson("ikeda", **values)


@pytest.mark.slow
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
    run = nbval(tmp_path, IKEDA)
    assert run.returncode == 1 and symptom in run.stdout, run.stdout
