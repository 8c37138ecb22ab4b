"""The notebooks as regression tests: under strict nbval, under papermill, and sabotaged."""

import ast
import math
import os
import shutil
import subprocess
import sys

import nbformat
import papermill
import pytest

from reliability_lib import parameters
from reliability_lib.batch_protocol import METADATA, WIDGET_VIEW
from reliability_lib.paths import NOTEBOOKS, ROOT

NAMES = list(parameters.NOTEBOOKS)
IKEDA = NAMES[1]
OTHER = {
    NAMES[1]: {"v_L": 0.3, "v_S": 0.15, "beta": 3},
    NAMES[2]: {"v_R": 0.2, "v_S": 0.3, "e_R": 0.05, "e_S": 0.02, "gamma": 1.3},
    NAMES[3]: {"beta": 5.2, "delta_S": 0.2, "n": 2, "xi": -2.5, "eta_star": 3.2},
    NAMES[4]: {"beta": 3.1, "v_R": 0.06, "v_S": 0.4, "v_G": 0.1},
    NAMES[5]: {"dead_load": 0, "load_mean": 3, "load_cov": 0.2, "passes": 1000, "seed": 7},
    NAMES[6]: {"target": 1e-4, "years": 100, "e_R": 0.1},
}
EXPECTED = {
    NAMES[1]: ("central_safety_factor", (1 + math.sqrt(0.81 + 0.2025 - 0.81 * 0.2025)) / 0.7975),
    NAMES[5]: ("collapse_load", 3 + 2 * math.sqrt(2)),
}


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


@pytest.mark.parametrize("name", NAMES)
def test_committed_executed_clean_and_with_literal_parameters(name):
    notebook = committed(name)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for output in outputs(notebook):
        assert output.output_type != "error" and output.get("name") != "stderr"
        assert WIDGET_VIEW not in output.get("data", {})
    source = "".join(c.source for c in code if "parameters" in c.metadata.get("tags", []))
    defaults = {line.targets[0].id: ast.literal_eval(line.value) for line in ast.parse(source).body}
    assert set(defaults) == set(parameters.NOTEBOOKS[name])


@pytest.mark.parametrize("name", NAMES)
def test_strict_nbval(name):
    run = nbval(ROOT, name)
    assert run.returncode == 0, run.stdout


@pytest.mark.parametrize("name", NAMES)
def test_papermill_with_the_defaults(name, tmp_path):
    assert results(mill(name, tmp_path, {})) == pytest.approx(results(committed(name)), rel=1e-5)


@pytest.mark.parametrize("name", OTHER)
def test_other_parameters_change_the_results_and_not_the_verdicts(name, tmp_path):
    def verdicts(notebook):
        texts = (output.get("data", {}).get("text/plain", "") for output in outputs(notebook))
        return [text for text in texts if text.startswith("claim | published")]

    executed = mill(name, tmp_path, OTHER[name])
    assert results(executed) != pytest.approx(results(committed(name)), rel=1e-3)
    assert verdicts(executed) == verdicts(committed(name))
    assert all(output.get("name") != "stderr" for output in outputs(executed))
    if name in EXPECTED:
        result, value = EXPECTED[name]
        assert results(executed)[result] == pytest.approx(value)


@pytest.mark.parametrize(
    ("values", "message"), [({"v_S": -0.1}, "v_S must be"), ({"v_S": 0.3}, "no finite safety")]
)
def test_impossible_parameters_stop_the_lesson_with_the_cause(values, message, tmp_path):
    with pytest.raises(papermill.PapermillExecutionError, match=message):
        mill(IKEDA, tmp_path, values)


@pytest.mark.parametrize(
    ("file", "before", "after", "symptom"),
    [
        ("data/claims.csv", ",2.25,", ",2.45,", "1-zeta0: the verdict is now"),
        ("reliability_lib/ikeda.py", "- V_L**2 * V_S**2", "+ V_L**2 * V_S**2", "AssertionError"),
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
