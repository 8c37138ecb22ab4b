"""`run`: execute lessons in parallel, doing only what is missing or out of date."""

import argparse
import ast
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from .. import checks, ledger, paths
from ..parameters import NOTEBOOKS
from .cases import Values, convert, folder_name, read_cases
from .execute import select
from .output import Output, digest, spreadsheet

_PACKAGES = ("reliability-workbook", "numpy", "scipy", "matplotlib", "ipywidgets", "papermill")
_REPORTS = ("results.json", "summary.csv", "reproduction.csv")


def add_parser(subparsers: Any) -> None:
    listing = "\n".join(
        f"{notebook}\n" + "".join(f"  {n:18}{p.meaning} ({p.range})\n" for n, p in spec.items())
        for notebook, spec in NOTEBOOKS.items()
        if spec
    )
    about = "execute lessons with papermill"
    parser = subparsers.add_parser(
        "run",
        help=about,
        description=about,
        epilog=listing,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "notebooks", nargs="*", metavar="NOTEBOOK", help="number or name; default all"
    )
    parser.add_argument(
        "-p",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter",
    )
    parser.add_argument(
        "--cases", type=Path, metavar="FILE", help="CSV, xlsx or YAML, a case a row"
    )
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the output folder")
    parser.add_argument(
        "--jobs", type=int, default=min(os.cpu_count() or 1, 8), help="runs at once"
    )
    parser.add_argument("--timeout", type=float, default=300, help="seconds a cell (default 300)")
    parser.add_argument("--encoding", help="of the cases file, if it cannot be told")
    parser.add_argument("--decimal", choices=("point", "comma"), help="its decimal mark, likewise")
    parser._negative_number_matcher = re.compile(r"-\.?\d")  # so that -1e-1 is a value
    parser.set_defaults(handler=run)


@dataclass
class Job:
    notebook: str
    case: str
    parameters: dict[str, Any]
    folder: Path
    fingerprint: str
    record: dict[str, Any] | None = None

    @property
    def receipt(self) -> Path:
        return self.folder / f"{self.notebook}.json"


def _defaults(notebook: str) -> dict[str, Any]:
    cells = json.loads((paths.NOTEBOOKS / f"{notebook}.ipynb").read_bytes())["cells"]
    source = "".join(
        "".join(c["source"]) for c in cells if "parameters" in c["metadata"].get("tags", [])
    )
    lines: list[Any] = ast.parse(source).body
    return {line.targets[0].id: ast.literal_eval(line.value) for line in lines}


def _note_meanings(given: list[Values], notebooks: list[str]) -> None:
    for name in sorted({name for values in given for n in notebooks for name in values[n]}):
        meanings = {n[:2]: NOTEBOOKS[n][name].meaning for n in notebooks if name in NOTEBOOKS[n]}
        if len(set(meanings.values())) > 1:
            each = "; ".join(f"{meaning} in {n}" for n, meaning in meanings.items())
            print(f"Note: {name} means different things: {each}")


def _plan(args: argparse.Namespace, out: Output, versions: dict[str, str]) -> list[Job]:
    notebooks = select(args.notebooks)
    common = convert(args.p, notebooks, Path.cwd())
    cases = (
        read_cases(args.cases, notebooks, args.encoding, args.decimal)
        if args.cases
        else {"default": common}
    )
    _note_meanings([common, *cases.values()], notebooks)
    code = [*Path(paths.__file__).parent.rglob("*.py"), *paths.DATA.glob("*.csv")]
    library = digest(b"".join(path.read_bytes() for path in sorted(code)) + repr(versions).encode())
    jobs = []
    for notebook in notebooks:
        source, defaults = (
            digest((paths.NOTEBOOKS / f"{notebook}.ipynb").read_bytes()),
            _defaults(notebook),
        )
        for case, values in cases.items():
            given = defaults | common[notebook] | values[notebook]
            files = [
                digest(Path(given[n]).read_bytes())
                for n, p in NOTEBOOKS[notebook].items()
                if p.kind == "file" and given.get(n)
            ]
            folder = out.root / "cases" / folder_name(case) if args.cases else out.root
            jobs.append(
                Job(
                    notebook,
                    case,
                    given,
                    folder,
                    digest(repr((library, source, case, given, files)).encode()),
                )
            )
    return jobs


def _recall(job: Job, out: Output) -> list[Path]:
    """Take up an earlier run if it is whole and current. Otherwise return its files, to go."""
    for path in (job.receipt, job.folder / f"{job.notebook}.ipynb"):
        out.claim(path)
    receipt = json.loads(job.receipt.read_bytes()) if job.receipt.exists() else {}
    files = [job.folder / name for name in receipt.get("files", [])]
    if (
        receipt.get("fingerprint") == job.fingerprint
        and receipt["run"]["status"] == "ok"
        and all(map(out.intact, files))
    ):
        job.record = receipt["run"]
        return []
    for path in files:
        out.claim(path)
    return [job.receipt, *files]


def _collect(job: Job, scratch: Path, out: Output) -> str:
    """Move a finished run into place. Its receipt goes last, and marks it whole."""
    outcome = {"status": "failed", "results": {}, "error": "its process ended without a result"}
    if (scratch / "outcome.json").exists():
        outcome = json.loads((scratch / "outcome.json").read_bytes())
    files = []
    for path in sorted(scratch.iterdir()):
        if path.suffix == ".ipynb":
            files.append(path.name if outcome["status"] == "ok" else f"{path.stem}.failed.ipynb")
        elif path.suffix in (".png", ".svg") and outcome["status"] == "ok":
            files.append(f"figures/{job.notebook}/{path.name}")
        else:
            continue
        out.write(job.folder / files[-1], path.read_bytes())
        path.unlink()
    job.record = {
        "notebook": job.notebook,
        "case": job.case,
        "parameters": job.parameters,
        **outcome,
    }
    out.write(
        job.receipt,
        json.dumps({"fingerprint": job.fingerprint, "files": files, "run": job.record}).encode(),
    )
    return f"{job.notebook}, {job.case!r}: {outcome['status']} {outcome.get('error', '')}"


def _execute(jobs: list[Job], out: Output, at_once: int, timeout: float) -> None:
    import psutil

    waiting = deque(enumerate(jobs))
    running: dict[subprocess.Popen[bytes], tuple[Job, Path]] = {}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary:
        try:
            while waiting or running:
                while waiting and len(running) < at_once:
                    i, job = waiting.popleft()
                    (scratch := Path(temporary, str(i))).mkdir()
                    order = {
                        "source": str(paths.NOTEBOOKS / f"{job.notebook}.ipynb"),
                        "parameters": job.parameters,
                        "timeout": timeout,
                    }
                    (scratch / "job.json").write_text(json.dumps(order), encoding="utf-8")
                    command = [sys.executable, "-m", f"{__package__}.worker", str(scratch)]
                    running[
                        subprocess.Popen(command, stderr=subprocess.DEVNULL, start_new_session=True)
                    ] = job, scratch
                time.sleep(0.05)
                for process in [p for p in running if p.poll() is not None]:
                    line = _collect(*running.pop(process), out)
                    print(
                        f"[{len(jobs) - len(waiting) - len(running)}/{len(jobs)}] {line}",
                        flush=True,
                    )
        finally:
            for process in running:
                with suppress(psutil.Error):
                    (
                        worker := psutil.Process(process.pid)
                    ).suspend()  # so that it starts no kernel now
                    for kernel in worker.children(recursive=True):
                        kernel.kill()
                process.kill()
                process.wait()


def _report(records: list[Any], out: Output, versions: dict[str, str]) -> None:
    columns = [
        (part, name)
        for part in ("parameters", "results")
        for name in dict.fromkeys(n for r in records for n in r[part])
    ]
    rows = [
        [
            r["case"],
            r["notebook"],
            r["status"],
            *(r[part].get(name) for part, name in columns),
            r.get("error"),
        ]
        for r in records
    ]
    out.write(
        out.root / "summary.csv",
        spreadsheet(
            [["case", "notebook", "status", *(name for _, name in columns), "error"], *rows]
        ),
    )
    document = {"format": 1, "versions": versions, "runs": records}
    out.write(
        out.root / "results.json", json.dumps(document, indent=1, ensure_ascii=False).encode()
    )
    header = ["id", "paper", "location", "published", "computed", "tolerance", "verdict", "note"]
    findings = [[(vars(f.claim) | vars(f))[name] for name in header] for f in ledger.check_all()]
    out.write(out.root / "reproduction.csv", spreadsheet([header, *findings]))


def run(args: argparse.Namespace) -> int:
    at_once, timeout = (
        checks.whole("--jobs", args.jobs, 1, 64),
        checks.positive("--timeout", args.timeout),
    )
    out, versions = Output(args.out), {name: version(name) for name in _PACKAGES}
    jobs = _plan(args, out, versions)
    stale = [out.root / name for name in _REPORTS] + [
        path for job in jobs for path in _recall(job, out)
    ]
    for action in (out.claim, out.remove):
        for path in stale:
            action(path)
    to_do = [job for job in jobs if job.record is None]
    print(f"{len(to_do)} to run, {len(jobs) - len(to_do)} up to date", flush=True)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    _execute(to_do, out, at_once, timeout)
    records: list[Any] = [job.record for job in jobs]
    try:
        _report(records, out, versions)
    except ledger.LedgerError as error:
        print(error, file=sys.stderr)
        return 1
    return int(any(record["status"] != "ok" for record in records))
