"""The workbook installed in a clean environment, from a wheel and from a git URL."""

import json
import os
import secrets
import shutil
import subprocess
import urllib.request
import venv

import pytest
from browser import address, own_settings

from reliability_lib import course
from reliability_lib.commands.main import main
from reliability_lib.paths import ROOT

pytestmark = pytest.mark.slow
NOTEBOOKS = [lesson.notebook for lesson in course.catalogue()]
CLEAN = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "VIRTUAL_ENV")}


def call(*command, cwd, **more):
    options = {"env": CLEAN | more, "capture_output": True, "text": True, "errors": "replace"}
    done = subprocess.run(command, cwd=cwd, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A copy of what the package is built from."""
    folder = tmp_path_factory.mktemp("source")
    for name in ("reliability_lib", "notebooks", "data"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    return folder


@pytest.fixture(scope="module")
def scripts(source, tmp_path_factory):
    """The commands of a new environment that has the wheel, and nothing but what it asks for."""
    home = tmp_path_factory.mktemp("installed")
    venv.create(home / "env", with_pip=True, symlinks=os.name != "nt")
    folder = home / "env" / ("Scripts" if os.name == "nt" else "bin")
    build = [folder / "pip", "wheel", "--no-deps", "--retries=1", source]
    built = subprocess.run(build, cwd=home, env=CLEAN, capture_output=True, text=True)
    if "No matching distribution found for hatchling" in built.stdout + built.stderr:
        pytest.skip("pip cannot reach its index")
    assert built.returncode == 0, built.stderr
    call(
        folder / "pip",
        "install",
        "--no-compile",
        "-c",
        ROOT / "pins.txt",
        *home.glob("*.whl"),
        cwd=home,
    )
    return folder


def test_the_wheel_runs_from_any_folder_on_its_own_kernel(scripts, tmp_path):
    (kernel := tmp_path / "jupyter/kernels/python3").mkdir(parents=True)
    other = {"argv": ["no-such-python"], "display_name": "Another", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(other))
    words = ["run", "ikeda", "-p", "v_L", "1e-1", "-p", "beta", "3", "--out", "out"]
    call(
        scripts / "reliability-workbook", *words, cwd=tmp_path, JUPYTER_PATH=str(kernel.parents[1])
    )
    (record,) = json.loads((tmp_path / "out/results.json").read_bytes())["runs"]
    factor = record["results"]["central_safety_factor"]
    assert (factor - 1) / (0.1 * (1 + factor**2) ** 0.5) == pytest.approx(3)


def test_a_missing_extra_is_named(scripts, tmp_path):
    command = [scripts / "reliability-workbook", "book", "--out", "site"]
    done = subprocess.run(command, cwd=tmp_path, env=CLEAN, capture_output=True, text=True)
    assert done.returncode == 2 and "`book` extra" in done.stderr


@pytest.mark.parametrize(
    ("folder", "words"), [(".", ["work", "--port=0"]), ("work", ["--port", "0"])]
)
def test_lab_opens_what_init_laid_out(folder, words, scripts, tmp_path):
    call(scripts / "reliability-workbook", "init", "work", cwd=tmp_path)
    token = secrets.token_hex(24)
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1"]
    with (tmp_path / "log").open("w") as log:
        server = subprocess.Popen(
            [scripts / "reliability-workbook", "lab", *words, *options],
            cwd=tmp_path / folder,
            env=own_settings(tmp_path, token),
            stdout=log,
            stderr=log,
        )
    try:
        url, direct = address(server, tmp_path), urllib.request.ProxyHandler({})
        with urllib.request.build_opener(direct).open(
            f"{url}api/contents/notebooks?token={token}"
        ) as reply:
            names = sorted(entry["name"] for entry in json.load(reply)["content"])
        assert names == [f"{name}.ipynb" for name in NOTEBOOKS]
    finally:
        server.terminate()
        server.wait()


@pytest.mark.skipif(not shutil.which("git"), reason="no git on PATH")
def test_a_git_url_installs_the_same_and_init_keeps_edits(source, scripts, tmp_path):
    author = ["-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    for words in (["init"], ["add", "."], [*author, "commit", "-m", "Test"]):
        call("git", *words, cwd=source)
    again = ["install", "--force-reinstall", "--no-deps", f"git+{source.as_uri()}"]
    call(scripts / "pip", *again, cwd=tmp_path)
    (mine := tmp_path / "work/notebooks/00_start_here.ipynb").parent.mkdir(parents=True)
    mine.write_text("mine")
    said = call(scripts / "reliability-workbook", "init", "work", cwd=tmp_path)
    assert mine.read_text() == "mine" and said.count("Kept") == 1
    lessons = [source / f"notebooks/{name}.ipynb" for name in NOTEBOOKS[1:]]
    for path in [*lessons, *source.glob("data/*.*")]:
        assert (tmp_path / "work" / path.relative_to(source)).read_bytes() == path.read_bytes()
    assert "1 of 1 ok" in call(
        scripts / "reliability-workbook", "run", "0", "--out", "out", cwd=tmp_path / "work/data"
    )


def test_lab_without_lessons_says_what_to_do(tmp_path, capsys):
    assert main(["lab", str(tmp_path)]) == 2
    assert "init DIR" in capsys.readouterr().err
