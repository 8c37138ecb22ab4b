"""Set up a local environment on first use, then open the workbook or run its tests.

python start.py [JupyterLab's options]
python start.py test [pytest's options]
python start.py run|book|init|lab|explore|refresh ...   (the reliability-workbook command)
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = ROOT / ".venv"
SCRIPTS = HOME / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / "python")
EXTRAS = {"test": "test,book,explore,lint", "book": "book", "explore": "explore"}
COMMANDS = ("run", "book", "init", "lab", "explore", "refresh")


def set_up(extras: str) -> None:
    """A stamp is written last, so an install that was interrupted is begun again."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "pins.txt"))
    digest = hashlib.sha256(recipe + f"{ROOT}{sys.version}".encode()).hexdigest()
    stamp = HOME / "installed.txt"
    done = stamp.read_text().split() if stamp.exists() else []
    wanted = [digest, *filter(None, extras.split(","))]
    if set(wanted) <= set(done):
        return
    print("Setting up .venv. This takes a few minutes, once.", flush=True)
    stamp.unlink(missing_ok=True)
    if digest not in done:
        done = []
        venv.create(HOME, clear=True, with_pip=True, symlinks=os.name != "nt")
    target = f".[{extras}]" if extras else "."
    if subprocess.call([PYTHON, "-m", "pip", "install", "-qc", "pins.txt", "-e", target], cwd=ROOT):
        sys.exit("The install failed; see above. Run the same command to try again.")
    stamp.write_text(" ".join(done + wanted))


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("The workbook needs Python 3.11 or newer.")
    first = arguments[0] if arguments else ""
    set_up(EXTRAS.get(first, ""))
    os.environ["PATH"] = f"{SCRIPTS}{os.pathsep}{os.environ.get('PATH', '')}"
    if first in COMMANDS:
        command = [str(SCRIPTS / "reliability-workbook"), *arguments]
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
