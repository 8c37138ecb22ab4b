"""The same answers elsewhere: on other arithmetic, libraries, Pythons and random streams."""

import json
import os
import platform
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest
from in_process import code_cells
from kernels import NBVAL
from packaging.version import Version

from reliability_lib import course
from reliability_lib.book import runtime
from reliability_lib.paths import ROOT

pytestmark = pytest.mark.slow

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = ("test", "book", "explore")
PLAIN_BLAS_KERNELS = {"x86_64": "Nehalem", "amd64": "Nehalem", "aarch64": "armv8"}
# The inner pytest must not take itself for a worker of this one. A new environment has no
# bytecode, and would compile SciPy in every kernel if it could not keep any.
_NOT_PASSED_ON = ("PYTEST_", "PYTHONDONTWRITEBYTECODE")
ENVIRONMENT = {k: v for k, v in os.environ.items() if not k.startswith(_NOT_PASSED_ON)}


def call(*command, check=True, **variables):
    options = {"capture_output": True, "encoding": "utf-8", "errors": "replace"}
    done = subprocess.run(command, cwd=ROOT, env=ENVIRONMENT | variables, **options)
    assert not (check and done.returncode), done.stdout[-20_000:] + done.stderr[-5000:]
    return done


def uv(*words, **options):
    return call(sys.executable, "-m", "uv", "--no-python-downloads", *words, **options)


@pytest.fixture
def passes(request):
    """A function that runs the quick tier and the notebooks, and hands on what they skip."""

    def run(setup, python, **variables):
        command = [python, "-m", "pytest", "-q", "-p", "no:cacheprovider"]
        said = call(*command, "-m", "not slow", **variables).stdout
        for reason in re.findall(r"^Skipped \(\d+\): (.+)", said, re.MULTILINE):
            request.node.user_properties.append(("skipped", f"{setup}: {reason}"))
        call(*command, *NBVAL, "notebooks", **variables)

    return run


@pytest.fixture(scope="module")
def pythons():
    """Each supported Python that uv or pyenv has on this machine, oldest first."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    folders = [*map(Path, os.get_exec_path()), *pyenv.glob("versions/*/bin")]
    # Most of pyenv's shims refuse to start, unless their version has been selected.
    path = os.pathsep.join(str(folder) for folder in folders if folder != pyenv / "shims")
    listed = uv("python", "list", "--only-installed", "--output-format=json", PATH=path).stdout
    found = {
        Version(python["version"]): python["path"]
        for python in json.loads(listed)
        if (python["implementation"], python["variant"]) == ("cpython", "default")
    }
    least = Version(PROJECT["requires-python"].removeprefix(">="))
    found[Version(platform.python_version())] = sys.executable
    return [(v, found[v]) for v in sorted(found) if v >= least and not v.is_prerelease]


def environment(folder, python, *requirements):
    """A new environment with the workbook and these requirements. Returns its interpreter."""
    uv("venv", "--python", python, folder)
    install = ("pip", "install", "--python", folder)
    if uv(*install, "--dry-run", "--refresh", "pytest", check=False).returncode:
        pytest.skip("the other versions of the libraries need the package index")
    uv(*install, "--only-binary=:all:", *requirements)
    uv(*install, "--no-deps", "-e", ROOT)
    return folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def declared():
    extras = PROJECT["optional-dependencies"]
    return [*PROJECT["dependencies"], *(item for extra in EXTRAS for item in extras[extra])]


def test_the_oldest_libraries_that_we_declare(pythons, passes, tmp_path):
    version, python = pythons[0]
    if version >= Version("3.13"):
        pytest.skip("the oldest libraries have wheels only for Python 3.11 and 3.12")
    # "psutil>=5.9" becomes the first 5.9 that has a wheel.
    minimums = [f"{item.replace('>=', '==')}.*" for item in declared()]
    passes(
        "the oldest libraries",
        environment(tmp_path, python, "--resolution=lowest-direct", *minimums),
    )


def test_the_newest_libraries_on_the_newest_python(pythons, passes, tmp_path):
    version, python = pythons[-1]
    passes(f"the newest libraries, on Python {version}", environment(tmp_path, python, *declared()))


def test_the_arithmetic_of_an_old_processor(passes, request):
    """OpenBLAS takes its plainest kernel, and NumPy does without its newer vector instructions."""
    configuration = np.show_config(mode="dicts")
    newer = configuration["SIMD Extensions"].get("found", [])
    variables = {"NPY_DISABLE_CPU_FEATURES": " ".join(newer)}
    kernel = PLAIN_BLAS_KERNELS.get(platform.machine().lower())
    openblas = "openblas" in configuration["Build Dependencies"]["blas"]["name"]
    # A machine that names its own kernel may compute wrongly with any other.
    if kernel and openblas and "OPENBLAS_CORETYPE" not in os.environ:
        variables["OPENBLAS_CORETYPE"] = kernel
    else:
        request.node.user_properties.append(
            ("skipped", "another BLAS kernel cannot be chosen here")
        )
    code = (
        "import numpy; print(numpy.show_config(mode='dicts')['SIMD Extensions'].get('found', []))"
    )
    shown = call(sys.executable, "-c", code, OPENBLAS_VERBOSE="2", **variables)
    assert shown.stdout.strip() == "[]"
    assert variables.get("OPENBLAS_CORETYPE", "").lower() in shown.stderr.lower()
    passes("old arithmetic", sys.executable, **variables)


UNDER_PYODIDE = """
import sys
from unittest import mock
sys.path[:0] = ["/workbook", "/workbook/tests/support"]
import reliability_lib.book.prelude
# Only lesson 6's upload buttons and the explorers' widgets need these, and neither is drawn.
absent = ("ipywidgets", "IPython", "IPython.core.getipython", "IPython.display")
sys.modules.update(dict.fromkeys(absent, mock.MagicMock()))
widgets = sys.modules["ipywidgets"]
widgets.Text = widgets.Dropdown = lambda value, **_: mock.Mock(value=value)
import reliability_lib.lessons.own_data.upload
del sys.modules["IPython"]  # or matplotlib would take it for real
import in_process
in_process.print_differences()
"""


@pytest.mark.skipif(not shutil.which("node"), reason="no node on PATH, to run Pyodide")
def test_under_pyodide_every_notebook_gives_its_saved_text(pyodide):
    packages = [pin.name for pin in runtime.pins() if pin.package]
    runner = ROOT / "tests/support/under_pyodide.cjs"
    said = call("node", runner, pyodide.resolve(), ROOT, UNDER_PYODIDE, *packages).stdout
    assert json.loads(said.splitlines()[-1]) == {lesson.name: {} for lesson in course.catalogue()}


WITH_ANOTHER_STREAM = """
import sys
import numpy as np
sys.path.insert(0, "tests/support")
def other(seed=None):
    if isinstance(seed, np.random.Generator):
        return seed
    return np.random.Generator(np.random.PCG64(seed).jumped())
np.random.default_rng = other
import in_process
from matplotlib.figure import Figure
Figure.savefig = lambda *_, **__: None  # only the text is compared
in_process.print_differences()
"""


def test_if_numpy_changes_its_random_numbers_only_the_simulations_change():
    """The ledger and the lessons' asserts hold, or the replay would stop."""
    changed = json.loads(call(sys.executable, "-c", WITH_ANOTHER_STREAM).stdout)
    assert any(changed.values())
    for lesson in course.catalogue():
        for number, lines in changed[lesson.name].items():
            tags = code_cells(lesson.path)[int(number) - 1]["metadata"].get("tags", [])
            assert "simulation" in tags, (lesson.name, number, lines)
