"""When start.py makes and fills `.venv`. The environment is real; only pip is a stand-in."""

import ast
import importlib.util
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from reliability_lib.paths import ROOT

pytestmark = pytest.mark.slow


def load(folder):
    """start.py as it would run in `folder`. `installs` lists pip's arguments."""
    spec = importlib.util.spec_from_file_location("start", folder / "start.py")
    spec.loader.exec_module(start := importlib.util.module_from_spec(spec))
    start.installs, start.trouble = [], None

    def pip(command, cwd):
        start.installs.append(command[4:])
        if start.trouble == "interrupt":
            raise KeyboardInterrupt
        Path(start.COMMAND).touch()
        return int(start.trouble == "offline")

    start.subprocess = SimpleNamespace(call=pip, CalledProcessError=RuntimeError)
    return start


@pytest.fixture
def start(tmp_path):
    (folder := tmp_path / "clone").mkdir()
    for name in ("start.py", "pyproject.toml", "pins.txt"):
        shutil.copy(ROOT / name, folder)
    start = load(folder)
    start.set_up("")
    (start.HOME / "mine").touch()
    return start


def test_it_installs_only_what_is_new_and_keeps_the_users_packages(start):
    for extras in ("", "book", "book", ""):
        start.set_up(extras)
    (start.ROOT / "pins.txt").write_text("numpy==2.0")
    start.set_up("")
    assert [words[-1] for words in start.installs] == [".", ".[book]", "."]
    assert (start.HOME / "mine").exists()


@pytest.mark.parametrize("trouble", ["interrupt", "offline"])
def test_an_extra_that_did_not_install_is_tried_again_and_blocks_nothing(start, trouble):
    start.trouble = trouble
    with pytest.raises(SystemExit, match="Run the same command"):
        start.main(["book"])
    start.set_up("")
    assert len(start.installs) == 2
    start.trouble = None
    start.set_up("book")
    assert "--ignore-installed" in start.installs[2]


def test_an_environment_that_lost_its_interpreter_is_made_again(start):
    Path(start.PYTHON).unlink()
    start.set_up("")
    assert Path(start.PYTHON).exists() and len(start.installs) == 2
    assert (start.ROOT / ".venv-old-1/mine").exists()


def test_an_environment_that_it_did_not_make_is_left_alone(start):
    (start.HOME / start.STAMP).unlink()
    (start.HOME / "pyvenv.cfg").write_text("uv = 0.9")
    before = sorted(start.HOME.rglob("*"))
    for _ in range(2):
        (again := load(start.ROOT)).set_up("")
    assert again.HOME != start.HOME and again.is_sound() and not again.installs
    assert sorted(start.HOME.rglob("*")) == before


def test_jupyterlab_opens_on_copies_that_git_ignores(start, monkeypatch):
    launched = []
    start.subprocess.call = lambda command: launched.append(command[1:])
    monkeypatch.setattr("os.execv", lambda _, command: sys.exit(command))
    monkeypatch.chdir(start.ROOT)
    monkeypatch.setenv("PATH", "")
    with pytest.raises(SystemExit, match="tree/my-work/notebooks/00_start_here"):
        start.main([])
    assert launched[0][:2] == ["init", "my-work"]
    assert "my-work/" in (ROOT / ".gitignore").read_text().split()


def test_a_release_candidate_of_python_keeps_its_environment(start, monkeypatch):
    monkeypatch.setattr("platform.python_version", lambda: "3.11.0rc1")
    start.set_up("")
    assert len(start.installs) == 1 and not list(start.ROOT.glob(".venv-old-*"))


def test_the_tests_run_in_parallel_and_the_users_options_come_last(start, monkeypatch):
    monkeypatch.setattr("os.execv", lambda _, command: sys.exit(" ".join(command)))
    monkeypatch.chdir(start.ROOT)
    monkeypatch.setenv("PATH", "")
    with pytest.raises(SystemExit, match="-m pytest -n auto .* --all -n0$"):
        start.main(["test", "--all", "-n0"])


def test_an_old_python_reaches_the_message():
    """Its syntax is 3.6's, and it subscripts no built-in type as it loads."""
    tree = ast.parse((ROOT / "start.py").read_text(), feature_version=(3, 6))
    notes = [getattr(n, a, None) for n in ast.walk(tree) for a in ("annotation", "returns")]
    assert not any(isinstance(note, ast.Subscript | ast.BinOp) for note in notes)
    code = (
        "import runpy, sys; sys.version_info = (3, 8); runpy.run_path('start.py', {}, '__main__')"
    )
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.stderr == "The workbook needs Python 3.11 or newer.\n"


def test_a_moved_clone_is_set_up_again(start, tmp_path):
    moved = load(start.ROOT.rename(tmp_path / "moved"))
    moved.set_up("")
    assert len(moved.installs) == 1 and moved.is_sound()
