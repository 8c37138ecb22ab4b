"""When start.py makes and fills `.venv`. The environment is real; only pip is a stand-in."""

import importlib.util
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from reliability_lib.paths import ROOT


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


def test_a_moved_clone_is_set_up_again(start, tmp_path):
    moved = load(start.ROOT.rename(tmp_path / "moved"))
    moved.set_up("")
    assert len(moved.installs) == 1 and moved.is_sound()
