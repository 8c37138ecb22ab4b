"""How many of Cosmic Ray's mutants of the mathematics the quick tier kills. See docs/testing.md."""

import argparse
import ast
import gc
import multiprocessing
import os
import random
import re
import resource
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib import import_module
from importlib.util import cache_from_source
from itertools import islice
from pathlib import Path
from typing import Any

import coverage
import pytest
from cosmic_ray import plugins
from cosmic_ray.ast import ast_nodes, get_ast_from_path
from cosmic_ray.mutating import mutate_code, use_mutation

MATHEMATICS = ("checks.py", "probability/*.py", "methods/**/*.py", "models/**/*.py")
# A shift or a bitwise operator on floats, and `is` on numbers, die at once and flatter the score.
TOO_EASY = re.compile(
    r"_[LR]Shift$|(Add|Sub|Mul|Div|Mod|Pow)_Bit\w+$|_(Eq|NotEq|LtE?|GtE?)_Is(Not)?$"
)
PRELOADED = ("scipy.stats", "matplotlib.pyplot", "nbformat", "ipywidgets", "mpmath", "openpyxl")
MEMORY = 6 * 2**30


@dataclass(frozen=True)
class Mutant:
    path: Path
    line: int
    operator: str
    occurrence: int


@dataclass(frozen=True)
class Reach:
    """What one test file costs in CPU seconds, and the lines that it runs in each module."""

    file: Path
    seconds: float
    lines: dict[Path, set[int]]


def modules() -> list[Path]:
    return sorted(path for pattern in MATHEMATICS for path in Path("reliability_lib").glob(pattern))


def annotations(path: Path) -> Iterator[tuple[tuple[int, int], tuple[int, int]]]:
    source = path.read_text(encoding="utf-8")
    lines = source.encode().splitlines()
    for node in ast.walk(ast.parse(source)):
        if note := getattr(node, "annotation", None) or getattr(node, "returns", None):
            ends = (note.lineno, note.col_offset), (note.end_lineno, note.end_col_offset)
            start, end = ((row, len(lines[row - 1][:byte].decode())) for row, byte in ends)
            yield start, end


def population() -> Iterator[Mutant]:
    names = sorted(name for name in plugins.operator_names() if not TOO_EASY.search(name))
    kinds = {name: plugins.get_operator(name) for name in names}
    operators = {name: kind() for name, kind in kinds.items() if not kind.arguments()}
    for path in modules():
        nodes, typed = list(ast_nodes(get_ast_from_path(path))), list(annotations(path))
        for name, operator in operators.items():
            places = (start for node in nodes for start, _ in operator.mutation_positions(node))
            for occurrence, place in enumerate(places):
                if not any(start <= place < end for start, end in typed):
                    yield Mutant(path, place[0], name, occurrence)


def compiles(mutant: Mutant) -> bool:
    """Cosmic Ray takes the star before keyword-only arguments for a product, for instance."""
    source, operator = (
        mutant.path.read_text(encoding="utf-8"),
        plugins.get_operator(mutant.operator),
    )
    try:
        ast.parse(mutate_code(source, operator(), mutant.occurrence))
    except SyntaxError:
        return False
    return True


def sample(seed: int, count: int) -> Iterator[Mutant]:
    everything = list(population())
    print(f"{len(everything)} mutants of {len(modules())} modules", flush=True)
    random.Random(seed).shuffle(everything)
    return islice(filter(compiles, everything), count)


def forked(job: Callable[[], Any]) -> Any:
    """The job's result from a process of its own, or None when it runs out of CPU time."""

    def child() -> None:
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
        with open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        sender.send(job())

    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=child)
    process.start()
    sender.close()
    try:
        return receiver.recv()
    except EOFError:
        process.join()
        if process.exitcode != -signal.SIGXCPU:
            raise RuntimeError(f"the tests' process ended with {process.exitcode}") from None
        return None
    finally:
        process.join()


def first_failure(allowed: dict[Path, float]) -> str:
    """The first quick test of these files that fails, or an empty string.

    Each file is allowed some seconds of CPU time, so a busy machine cannot pass for a loop.
    """
    failed = []

    class Watcher:
        def pytest_runtest_logreport(self, report: Any) -> None:
            if report.failed:
                failed.append(report.nodeid)

        pytest_collectreport = pytest_runtest_logreport

    options = ["-x", "-m", "not slow", "--tb=no", "-p", "no:cacheprovider"]
    for file, seconds in allowed.items():
        limit = round(time.process_time() + seconds)
        resource.setrlimit(resource.RLIMIT_CPU, (limit, resource.RLIM_INFINITY))
        status = pytest.main([*options, str(file)], plugins=[Watcher()])
        if failed:
            return failed[0]
        if status not in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED):
            raise RuntimeError(f"pytest ended with {status!r} on {file}")
    return ""


def survey(file: Path) -> Reach:
    """Run one file unmutated. It has a process to itself, so no cache hides a line from it."""

    def job() -> tuple[str, Reach]:
        tracer = coverage.Coverage(data_file=None, include=[str(path) for path in modules()])
        tracer.set_option("run:disable_warnings", ["no-data-collected"])
        with tracer.collect():
            failure = first_failure({file: 900})
        assert Path(import_module("reliability_lib").__path__[0]).parent == Path.cwd()
        lines = {p: set(tracer.get_data().lines(str(p.resolve())) or ()) for p in modules()}
        return failure, Reach(file, time.process_time(), lines)

    failure, reach = forked(job)
    if failure:
        sys.exit(f"{failure} fails without any mutant")
    return reach


def functions(path: Path) -> Iterator[tuple[str, range, set[int]]]:
    """Each function's name, all its lines and its body's lines, the outer ones first."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.FunctionDef):
            first, end = min(x.lineno for x in (node, *node.decorator_list)), node.end_lineno or 0
            yield node.name, range(first, end + 1), set(range(node.body[0].lineno, end + 1))


def witnesses(path: Path, line: int, reaches: list[Reach]) -> list[Reach]:
    """The files that run the function round this line, or else its module, the nearest first."""
    if not (spans := list(functions(path))):  # it holds the constants of the modules beside it
        beside = [other for other in path.parent.glob("*.py") if any(functions(other))]
        users = {r.file: r for other in beside for r in witnesses(other, 0, reaches)}
        return list(users.values())
    around = [body for _, whole, body in spans if line in whole]
    watched = around[0] if around else set().union(*(body for *_, body in spans))

    def distance(reach: Reach) -> tuple[bool, bool, float]:
        lines = reach.lines[path]
        return line not in lines, path.stem not in reach.file.stem, reach.seconds / len(lines) ** 2

    return sorted((r for r in reaches if r.lines[path] & watched), key=distance)


def killer(path: Path, line: int, reaches: list[Reach]) -> str:
    """The test that notices the change at this line, or an empty string."""
    allowed = {reach.file: 5 + 3 * reach.seconds for reach in witnesses(path, line, reaches)}
    Path(cache_from_source(str(path))).unlink(missing_ok=True)
    failure = forked(lambda: first_failure(allowed))
    return "out of time" if failure is None else failure


def trial(mutant: Mutant, reaches: list[Reach]) -> str:
    operator = plugins.get_operator(mutant.operator)()
    with use_mutation(mutant.path, operator, mutant.occurrence) as (before, after):
        failure = killer(mutant.path, mutant.line, reaches)
    outcome = {"": "survived", "out of time": "out of time"}.get(failure, "killed")
    print(
        f"{mutant.path.relative_to('reliability_lib')}:{mutant.line}",
        failure or "SURVIVED",
        flush=True,
    )
    if outcome != "killed":
        for sign, text in (("-", before), ("+", after)):
            print("   ", sign, text.splitlines()[mutant.line - 1].strip(), flush=True)
    return outcome


def enter(copy: str) -> None:
    """Make the copy the only workbook that this process and its children import."""
    os.chdir(copy)
    sys.path.insert(0, os.getcwd())
    os.environ.update(PYTHONPATH=os.getcwd(), OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"  # among them is a timeout by the clock
    for name in PRELOADED:
        import_module(name)
    gc.freeze()  # or each of pytest's collections walks through all of that


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--count", type=int, default=150)
    parser.add_argument("--commit", default="HEAD")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as copy:
        subprocess.run(["git", "clone", "-qn", Path(__file__).parents[1], copy], check=True)
        subprocess.run(["git", "-C", copy, "checkout", "-qd", arguments.commit], check=True)
        enter(copy)
        reaches = [survey(file) for file in sorted(Path("tests").rglob("test_*.py"))]
        for path in modules():
            for name, _, body in functions(path):
                if not any(reach.lines[path] & body for reach in reaches):
                    print(f"No quick test runs {name} in {path}")
        sys.dont_write_bytecode = True  # or one mutant's bytecode could stand in for the next
        mutants = sample(arguments.seed, arguments.count)
        print(dict(Counter(trial(mutant, reaches) for mutant in mutants)))


if __name__ == "__main__":
    main()
