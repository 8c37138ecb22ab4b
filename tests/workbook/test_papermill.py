"""Each notebook under plain papermill, at parameters far from its defaults."""

import os
import sys
from importlib import import_module

import papermill
import pytest
from kernels import committed, outputs, results

from reliability_lib import course

pytestmark = [pytest.mark.slow, pytest.mark.every_lesson]


@pytest.fixture(autouse=True)
def this_interpreters_kernel(monkeypatch):
    """Put this environment's kernel ahead of any that the user has registered."""
    monkeypatch.setenv("JUPYTER_PREFER_ENV_PATH", "1")
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)


def verdicts(notebook):
    texts = (output.get("data", {}).get("text/plain", "") for output in outputs(notebook))
    return [text for text in texts if text.startswith("claim | published")]


@pytest.mark.parametrize("lesson", course.catalogue(), ids=lambda lesson: lesson.name)
def test_other_parameters_move_the_results_and_leave_the_verdicts_alone(lesson, tmp_path):
    executed = papermill.execute_notebook(
        lesson.path,
        tmp_path / "out.ipynb",
        import_module(f"{lesson.name}_parameters").FAR if lesson.parameters else {},
        execution_timeout=300,
        progress_bar=False,
        request_save_on_cell_execute=False,
        cwd=tmp_path,
    )
    usual = committed(lesson.notebook)
    assert verdicts(executed) == verdicts(usual)
    assert all(output.get("name") != "stderr" for output in outputs(executed))
    if lesson.parameters:
        assert results(executed) != pytest.approx(results(usual), rel=1e-3)
        assert bool(verdicts(usual)) == bool(lesson.claims)
