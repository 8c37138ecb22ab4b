"""Set up a local environment on first use, then open the workbook or run its tests.

python start.py [JupyterLab's options]
python start.py test [pytest's options]
python start.py run|book|init|lab|explore|refresh ...   (each has a --help)
"""

import hashlib
import os
import platform
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = ROOT / ".venv"
SCRIPTS = HOME / ("Scripts" if os.name == "nt" else "bin")
EXE = ".exe" if os.name == "nt" else ""
PYTHON, COMMAND = (str(SCRIPTS / f"{name}{EXE}") for name in ("python", "reliability-workbook"))
EXTRAS = {"test": "test,book,explore,lint", "book": "book", "explore": "explore"}
COMMANDS = ("run", "book", "init", "lab", "explore", "refresh")


def is_sound() -> bool:
    """Whether .venv was made in this place, by this Python, and still has its interpreter."""
    if not all(map(os.path.exists, (PYTHON, SCRIPTS / f"pip{EXE}", HOME / "pyvenv.cfg"))):
        return False
    made = (HOME / "pyvenv.cfg").read_text(encoding="utf-8")
    return f"version = {platform.python_version()}\n" in made and f" {HOME}\n" in made


def set_up(extras: str) -> None:
    """Install what is missing. Packages that you added to a sound .venv are kept."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "pins.txt"))
    digest = hashlib.sha256(recipe).hexdigest()
    stamp, unfinished = HOME / "installed.txt", HOME / "installing.txt"
    usable = is_sound() and os.path.exists(COMMAND) and stamp.exists()
    done = stamp.read_text().split() if usable else []
    wanted = [digest, *filter(None, extras.split(","))]
    if set(wanted) <= set(done):
        return
    print("Setting up .venv. This takes a few minutes, once.", flush=True)
    if not is_sound():
        try:
            venv.create(HOME, clear=True, with_pip=True, symlinks=os.name != "nt")
        except subprocess.CalledProcessError:
            sys.exit("This Python cannot make an environment. On Debian, install python3-venv.")
    if digest not in done:
        done = []
        stamp.unlink(missing_ok=True)
    # pip takes a package that it was stopped halfway through for a whole one.
    again = ["--ignore-installed"] if unfinished.exists() else []
    unfinished.touch()
    install = ["install", "-qc", "pins.txt", *again, "-e", f".[{extras}]" if extras else "."]
    if subprocess.call([PYTHON, "-m", "pip", *install], cwd=ROOT):
        sys.exit("The install failed; see above. Run the same command to try again.")
    stamp.write_text(" ".join(done + wanted))
    unfinished.unlink()


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("The workbook needs Python 3.11 or newer.")
    first = arguments[0] if arguments else ""
    if first in ("-h", "--help"):
        print(__doc__)
        return 0
    try:
        set_up(EXTRAS.get(first, ""))
    except KeyboardInterrupt:
        sys.exit("Interrupted. Run the same command to finish setting up.")
    os.environ["PATH"] = f"{SCRIPTS}{os.pathsep}{os.environ.get('PATH', '')}"
    if first in COMMANDS:
        command = [COMMAND, *arguments]
    else:
        os.chdir(ROOT)
        page = "--LabApp.default_url=/lab/tree/notebooks/00_start_here.ipynb"
        tool = ["pytest", *arguments[1:]] if first == "test" else ["jupyterlab", page, *arguments]
        command = [PYTHON, "-m", *tool]
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is the child's to handle
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
