"""A job is one notebook with one case's parameters. Its receipt says what it was made from."""

import ast
import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from .. import course, paths
from .cases import Values
from .execute import read_notebook, select
from .output import Output, digest


@dataclass
class Job:
    """A run of the notebook file `source`, whose files go into `folder`.

    `fingerprint` is a digest of all that the results depend on. `record` is the job's entry in
    results.json, once it has been run or recalled.
    """

    notebook: str
    case: str
    parameters: dict[str, Any]
    folder: Path
    fingerprint: str
    record: dict[str, Any] | None = None
    source: Path = Path()

    @property
    def receipt(self) -> Path:
        return self.folder / f"{self.notebook}.json"

    def recall(self, out: Output) -> list[Path]:
        """Reuse an earlier run if it is whole and current. Otherwise return the files to remove."""
        executed = [self.folder / f"{self.notebook}{end}.ipynb" for end in ("", ".failed")]
        if self.source in executed:
            raise ValueError(f"{self.source} would be overwritten: choose another --out")
        out.claim(self.receipt)
        receipt = json.loads(self.receipt.read_bytes()) if self.receipt.exists() else {}
        files = [self.folder / name for name in receipt.get("files", [])]
        current = receipt.get("fingerprint") == self.fingerprint
        if current and receipt["run"]["status"] == "ok" and all(map(out.intact, files)):
            self.record = receipt["run"]
            return []
        # A run that was killed while it moved its figures has no receipt to list them.
        figures = filter(out.intact, (self.folder / "figures" / self.notebook).glob("*"))
        return list(dict.fromkeys([self.receipt, *executed, *files, *figures]))

    def collect(self, scratch: Path, outcome: dict[str, Any], out: Output) -> None:
        """Move a finished run into place. Its receipt goes last, and marks it whole."""
        ok, files = outcome["status"] == "ok", {}
        for path in sorted(scratch.iterdir()):
            if path.suffix == ".ipynb":
                files[self.notebook + (".ipynb" if ok else ".failed.ipynb")] = path
            elif path.suffix in (".png", ".svg") and ok:
                files[f"figures/{self.notebook}/{path.name}"] = path
        for name, path in files.items():
            out.write(self.folder / name, path.read_bytes())
        about = {"notebook": self.notebook, "case": self.case, "parameters": self.parameters}
        self.record = about | outcome
        receipt = {"fingerprint": self.fingerprint, "files": list(files), "run": self.record}
        out.write(self.receipt, json.dumps(receipt).encode())


def sources(words: list[str]) -> dict[str, Path]:
    """Each chosen lesson's file: the workbook's own, unless a word is the path of a copy."""
    own = {name: paths.NOTEBOOKS / f"{name}.ipynb" for name in select(words)}
    copies: dict[str, Path] = {}
    for path in (Path(word) for word in words if word.endswith(".ipynb")):
        if path.is_file():
            (name,) = select([path.name])
            if copies.setdefault(name, path.resolve()) != path.resolve():
                raise ValueError(f"two copies of {name} are named: run them one at a time")
    return own | copies


def _defaults(name: str, source: Path) -> dict[str, Any]:
    """The lesson's parameters as its `parameters` cell sets them, read without running it."""
    cells = [c for c in read_notebook(source).cells if "parameters" in c.metadata.get("tags", [])]
    try:
        lines = ast.parse("\n".join(cell.source for cell in cells)).body
    except SyntaxError as error:
        raise ValueError(f"{source.name}: its parameters cell has an error: {error}") from None
    given = {ast.unparse(x.targets[0]): x.value for x in lines if isinstance(x, ast.Assign)}
    values, declared = {}, course.find(name).parameters
    needed = [key for key, parameter in declared.items() if not parameter.optional]
    for key in dict.fromkeys([*(k for k in given if k in declared), *needed]):
        try:
            values[key] = ast.literal_eval(given[key])
        except (KeyError, ValueError):
            raise ValueError(
                f"{source.name}: its parameters cell must set {key} to a plain number or text"
            ) from None
    return values


def plan(
    notebooks: dict[str, Path],
    common: Values,
    cases: dict[str, tuple[Path, Values]],
    versions: dict[str, str],
) -> list[Job]:
    """A job for each notebook and case. `cases` gives each name its folder and its values."""
    code = sorted([*Path(paths.__file__).parent.rglob("*.py"), *paths.DATA.glob("*.csv")])
    library = digest(b"".join(path.read_bytes() for path in code) + repr(versions).encode())
    content = cache(lambda path: digest(path.read_bytes()))
    jobs = []
    for name, source in notebooks.items():
        defaults, declared = _defaults(name, source), course.find(name).parameters
        file_parameters = [key for key, about in declared.items() if about.kind == "file"]
        for case, (folder, values) in cases.items():
            given = defaults | common[name] | values[name]
            if unread := sorted(given.keys() - defaults.keys()):
                raise ValueError(f"{source} has no parameter {unread[0]}: use a newer copy of it")
            inputs = [source, *(source.parent / given[k] for k in file_parameters if given.get(k))]
            fingerprint = digest(repr((library, case, given, [*map(content, inputs)])).encode())
            jobs.append(Job(name, case, given, folder, fingerprint, source=source))
    return jobs
