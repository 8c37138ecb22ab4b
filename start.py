"""Set up a local environment on first use, then open the workbook or run its tests.

python start.py [JupyterLab's options]   (opens your own copies, in my-work/)
python start.py test [--all] [pytest's options]
python start.py run|book|homework|mark|init|lab|explore|refresh ...   (each has a --help)
python start.py --version
"""

# An old Python must get as far as the message in main(), so this file uses no recent syntax.
import hashlib
import itertools
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
STAMP, UNFINISHED = "installed.txt", "installing.txt"  # either marks an environment as ours


def is_free(folder: Path) -> bool:
    """Whether `folder` is absent, empty or ours, and not an environment of uv's or the user's."""
    if not os.path.lexists(folder):
        return True
    names = set(os.listdir(folder)) if folder.is_dir() else {folder.name}
    return not names or bool(names & {STAMP, UNFINISHED})


def homes() -> "itertools.chain[Path]":
    spare = (ROOT / f".venv-workbook-{n}" for n in itertools.count(1))
    return itertools.chain([ROOT / ".venv"], spare)


HOME = next(filter(is_free, homes()))
SCRIPTS = HOME / ("Scripts" if os.name == "nt" else "bin")
EXE = ".exe" if os.name == "nt" else ""
PYTHON, COMMAND = (str(SCRIPTS / f"{name}{EXE}") for name in ("python", "reliability-workbook"))
EXTRAS = {"test": "test,book,explore,lint", "book": "book", "explore": "explore"}
COMMANDS = ("run", "book", "homework", "mark", "init", "lab", "explore", "refresh", "--version")
# A worker for each core takes whole files of tests, in the order that tests/conftest.py gives.
WORKERS = ("-n", "auto", "--maxprocesses=8", "--dist=loadfile", "--no-loadscope-reorder")


def is_sound() -> bool:
    """Whether HOME was made in this place, by this Python, and still has its interpreter."""
    if not all(map(os.path.exists, (PYTHON, SCRIPTS / f"pip{EXE}", HOME / "pyvenv.cfg"))):
        return False
    made = (HOME / "pyvenv.cfg").read_text(encoding="utf-8")
    version = ".".join(map(str, sys.version_info[:3]))  # as venv writes it: 3.11.0 for 3.11.0rc1
    return f"version = {version}\n" in made and f" {HOME}\n" in made


def set_up(extras: str) -> None:
    """Install what is missing. Nothing is ever deleted."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "pins.txt"))
    digest = hashlib.sha256(recipe).hexdigest()
    stamp, unfinished = HOME / STAMP, HOME / UNFINISHED
    usable = is_sound() and os.path.exists(COMMAND) and stamp.exists()
    done = stamp.read_text().split() if usable else []
    wanted = [digest, *filter(None, extras.split(","))]
    if set(wanted) <= set(done):
        return
    print(f"Setting up {HOME.name}. This takes a few minutes, once.", flush=True)
    # pip takes a package that it was stopped halfway through for a whole one.
    again = ["--ignore-installed"] if unfinished.exists() else []
    if not is_sound():
        if (HOME / "pyvenv.cfg").exists():
            olds = (ROOT / f".venv-old-{n}" for n in itertools.count(1))
            old = HOME.rename(next(path for path in olds if not os.path.lexists(path)))
            print(f"The last one no longer works. It is now {old.name}, which you may delete.")
        HOME.mkdir(exist_ok=True)
        unfinished.touch()
        try:
            venv.create(HOME, with_pip=True, symlinks=os.name != "nt")
        except subprocess.CalledProcessError:
            sys.exit("This Python cannot make an environment. On Debian, install python3-venv.")
    unfinished.touch()
    if digest not in done:
        done = []
        stamp.unlink(missing_ok=True)
    install = ["install", "-qc", "pins.txt", *again, "-e", f".[{extras}]" if extras else "."]
    if subprocess.call([PYTHON, "-m", "pip", *install], cwd=ROOT):
        sys.exit("The install failed; see above. Run the same command to try again.")
    stamp.write_text(" ".join(done + wanted))
    unfinished.unlink()


def main(arguments: "list[str]") -> int:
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
    elif first == "test":
        os.chdir(ROOT)
        command = [PYTHON, "-m", "pytest", *WORKERS, *arguments[1:]]
    else:
        os.chdir(ROOT)
        # Git ignores my-work, so answers saved there neither block a pull nor are lost to one.
        if subprocess.call([COMMAND, "init", "my-work", "--quiet"]):
            return 1
        page = "--LabApp.default_url=/lab/tree/my-work/notebooks/00_start_here.ipynb"
        command = [PYTHON, "-m", "jupyterlab", page, *arguments]
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is the child's to handle
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
