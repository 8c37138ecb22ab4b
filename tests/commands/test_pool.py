"""The processes in which `run` executes its notebooks."""

import json

import nbformat
import pytest

from reliability_lib.commands import pool
from reliability_lib.commands.jobs import Job

THREADS = [f"{name}_NUM_THREADS" for name in ("OMP", "OPENBLAS", "MKL", "BLIS")]
THREADS += ["VECLIB_MAXIMUM_THREADS"]


@pytest.mark.slow
def test_a_workers_kernel_has_one_thread_whatever_its_linear_algebra(tmp_path, monkeypatch):
    for name in THREADS:
        monkeypatch.setenv(name, "4")
    code = (
        f"import json, os\nwith open('seen', 'w') as f: json.dump([*map(os.getenv, {THREADS})], f)"
    )
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    nbformat.write(notebook, source := tmp_path / "threads.ipynb")
    job, outcomes = Job("threads", "", {}, tmp_path, "", source=source), []
    pool.run_all([job], 1, 60, lambda job, folder, outcome: outcomes.append(outcome))
    assert outcomes == [{"status": "ok", "results": {}}]
    assert json.loads((tmp_path / "seen").read_text()) == ["1"] * len(THREADS)
