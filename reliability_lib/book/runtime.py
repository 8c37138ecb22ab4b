"""What a page loads to run Python: a pinned Pyodide, and this library with its data.

`pyodide.csv` pins the runtime and the packages that the lessons import. A page that is opened from
the disk may not fetch files, so each one that the book holds is written a second time, as a script.
"""

import base64
import csv
import hashlib
import io
import json
import re
import zipfile
from dataclasses import dataclass
from pathlib import Path

from .. import paths

VERSION = "0.27.7"
DISTRIBUTION = f"https://cdn.jsdelivr.net/pyodide/v{VERSION}/full/"
LOCK = "pyodide-lock.json"
_HERE = Path(__file__).parent
_NOTICE = f"""\
Every file here but workbook.zip is copied unchanged from Pyodide {VERSION}, which is under the
Mozilla Public License 2.0. Its source is at https://github.com/pyodide/pyodide. Python, OpenBLAS
and the packages in the wheels keep their own licences.
"""


@dataclass(frozen=True)
class Pin:
    """One file of Pyodide. `package` is its key in the lock file, or empty for the runtime."""

    package: str
    name: str
    size: int
    sha256: str


def pins() -> list[Pin]:
    with (_HERE / "pyodide.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    return [Pin(row["package"], row["name"], int(row["size"]), row["sha256"]) for row in rows]


def read_pyodide(folder: Path) -> dict[str, bytes]:
    """The pinned files of a Pyodide folder, each checked against its lock file and its pin."""
    advice = f"--pyodide needs the full distribution of Pyodide {VERSION}, unpacked"
    if not (folder / LOCK).is_file():
        raise ValueError(f"{folder} has no {LOCK}: {advice}")
    try:
        lock = json.loads((folder / LOCK).read_bytes())
        version = lock["info"]["version"]
        locked = {name: entry["sha256"] for name, entry in lock["packages"].items()}
    except (ValueError, KeyError, TypeError, AttributeError):
        raise ValueError(f"{folder / LOCK} is not a lock file of Pyodide's") from None
    if version != VERSION:
        raise ValueError(f"{folder} holds Pyodide {version}: {advice}")
    if absent := [pin.name for pin in pins() if not (folder / pin.name).is_file()]:
        raise ValueError(f"{folder} lacks {', '.join(absent)}: {advice}")
    files = {}
    for pin in pins():
        files[pin.name] = (folder / pin.name).read_bytes()
        digest = hashlib.sha256(files[pin.name]).hexdigest()
        if pin.package and digest != locked.get(pin.package):
            raise ValueError(f"{folder / pin.name} does not match its SHA-256 in {LOCK}")
        if digest != pin.sha256:
            raise ValueError(f"{folder / pin.name} is not the file of Pyodide {VERSION}")
    return files


def library() -> bytes:
    """A zip of the package and its data, laid out as in the wheel, and the same on every build.

    A module `_NAME_in_book.py` takes the place of the module `NAME.py` beside it.
    """
    package = _HERE.parent
    members = {path.relative_to(package).as_posix(): path for path in package.rglob("*.py")}
    for name in list(members):
        if stands_in := re.fullmatch(r"(.*/)_(\w+)_in_book\.py", name):
            members[f"{stands_in[1]}{stands_in[2]}.py"] = members.pop(name)
    members |= {f"_workbook/data/{path.name}": path for path in paths.DATA.glob("*.csv")}
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, path in sorted(members.items()):
            if not name.startswith(("commands/", "homework/")):
                entry = zipfile.ZipInfo(f"{package.name}/{name}")
                archive.writestr(entry, path.read_bytes(), zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def static_files(pyodide: dict[str, bytes]) -> dict[str, bytes]:
    """Files for the site's static folder. What is not in `pyodide` comes from the distribution."""
    held = pyodide | {"workbook.zip": library()}
    listed = [
        {
            "name": pin.name,
            "size": pin.size,
            "address": DISTRIBUTION + pin.name,
            "integrity": _integrity(pin.sha256),
        }
        for pin in pins()
        if pin.name not in held
    ]
    files = {"python/NOTICE.txt": _NOTICE.encode()} if pyodide else {}
    for name, content in held.items():
        digest = hashlib.sha256(content).hexdigest()
        listed.append({"name": name, "size": len(content), "edition": digest[:12]})
        files[f"python/{name}"] = content
        text = base64.b64encode(content).decode()
        files[f"python-from-disk/{name}.js"] = f'workbook.deliver("{name}", "{text}");\n'.encode()
    manifest = json.dumps({"version": VERSION, "files": listed}, indent=1)
    return files | {"manifest.js": f"globalThis.workbook = {manifest};\n".encode()}


def _integrity(sha256: str) -> str:
    return f"sha256-{base64.b64encode(bytes.fromhex(sha256)).decode()}"
