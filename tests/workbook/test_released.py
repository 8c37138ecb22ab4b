"""What was written against a release, or stored with it, still works."""

import csv
import math
import pickle
import pkgutil
import re
import subprocess
import sys

import nbformat
import pytest
from in_process import run_notebook
from releases import RELEASES, STORED, describe, flags, lesson_names, read

from reliability_lib import _moved
from reliability_lib.commands.main import main
from reliability_lib.course import ledger

every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def stored(pattern):
    paths = sorted(STORED.glob(pattern))
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda p: f"{p.parents[1].name}-{p.stem}")


def still_takes(old, new):
    """Whether every call that the `old` arguments allowed means the same with the `new`."""
    if isinstance(old, dict):
        return set(old["controls"]) <= set(new["controls"])

    def by_place(arguments):
        return [text.partition("=")[0] for text in arguments if text[0] != "*"]

    def defaults(arguments):
        """None for an argument that is required, and "" if its default is not recorded."""
        parts = (text.lstrip("*").partition("=") for text in arguments)
        return {name: default if optional else None for name, optional, default in parts}

    before, now = defaults(old), defaults(new)
    return (
        by_place(new)[: len(by_place(old))] == by_place(old)
        and before.keys() <= now.keys()
        and all(before.get(name, "") is None for name in now if now[name] is None)
        and all(now[name] == default for name, default in before.items() if default)
    )


@pytest.mark.parametrize(
    ("new", "allowed"),
    [
        (["a", "b=1", "*c=", "*d=2"], True),
        (["a=", "b=1", "c="], True),
        (["a", "*b=1", "*c="], False),
        (["a", "b=2", "*c="], False),
        (["a", "b=1", "*c"], False),
        (["a", "b=1"], False),
        (["a", "b=1", "*c=", "*d"], False),
        (["b=1", "a=", "*c="], False),
    ],
)
def test_the_guard_knows_a_break_from_an_addition(new, allowed):
    assert still_takes(["a", "b=1", "*c="], new) == allowed


@every_release
@pytest.mark.filterwarnings("error")
def test_every_public_name_is_there_and_takes_its_arguments(release):
    broken = []
    for module, names in read(release, "names").items():
        for name, old in names.items():
            path = f"reliability_lib.{module}".rstrip(".") + f":{name}"
            try:
                new = describe(pkgutil.resolve_name(path))
            except (ImportError, AttributeError) as error:
                broken.append(f"{path}: {error}")
                continue
            if old is not None and (new is None or not still_takes(old, new)):
                broken.append(f"{path}: {old} is now {new}")
    assert not broken, "\n".join(broken)


def test_every_command_takes_its_flags_and_requires_no_more():
    now = flags()
    for command, old in (pair for r in RELEASES for pair in read(r, "flags").items()):
        for flag, (values, _) in old.items():
            assert now[command][flag][0] == values, (command, flag)
        for flag, (_, required) in now[command].items():
            assert not required or old[flag][1], (command, flag)


def test_every_lesson_keeps_its_names_and_its_parameters_ranges():
    lessons_now = lesson_names()
    for notebook, old in (pair for r in RELEASES for pair in read(r, "lessons").items()):
        now = lessons_now[notebook]
        assert now["name"] == old["name"] and set(old["exercises"]) <= set(now["exercises"])
        for name, (low, high, *choices) in old["parameters"].items():
            new_low, new_high, *new_choices = now["parameters"][name]
            assert new_low <= low and high <= new_high and set(choices) <= set(new_choices), name


@every_release
def test_every_claim_id_resolves(release):
    released = (release / "claims.txt").read_text(encoding="utf-8").split()
    assert set(released) <= {claim.id for claim in ledger.claims() + ledger.claims_beyond()}


def test_an_old_path_and_the_new_one_lead_to_the_same_object():
    for old, new in (row for row in _moved.TABLE.items() if "*" not in row[0]):
        before, now = (pkgutil.resolve_name(f"reliability_lib.{path}") for path in (old, new))
        assert before is now, old


def test_old_imports_work_silently_in_a_new_interpreter():
    code = """
import reliability_lib
assert reliability_lib.sampling.proportion(1, 4).pf == 0.25
from reliability_lib.checks import *
assert ConvergenceError is reliability_lib.ConvergenceError and positive("x", 2) == 2
import reliability_lib.konishi.beam as by_old_package, reliability_lib.beam as by_old_path
from reliability_lib.models.konishi import beam
assert by_old_package is by_old_path is beam
from reliability_lib.konishi import Beam
assert Beam is beam.Beam and not hasattr(reliability_lib.konishi, "absent")
"""
    subprocess.run([sys.executable, "-W", "error::DeprecationWarning", "-c", code], check=True)


def test_pickled_results_load():
    things = pickle.loads((STORED / "1.1/results.pickle").read_bytes())
    beta = (300 - 120) / math.hypot(30, 30)
    assert things["form"].beta == pytest.approx(beta) == things["sorm"].form.beta
    assert things["form"].design_point["R"] == pytest.approx(210)
    assert [family.mean() for family in things["families"]] == pytest.approx([2] * 6)
    assert things["beam"].dead_load == 0.5 and things["finding"].claim.paper == "1"


@pytest.mark.slow
@stored("*/notebooks/*")
def test_a_notebook_runs_and_its_solutions_pass(path):
    names = run_notebook(path, {}).names
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type == "markdown":
            *working, check = re.search(r"```python\n(.*?)\n```", cell.source, re.S)[1].splitlines()
            exec("\n".join(working), names)
            assert eval(check, names).correct, check


@stored("*/homework/*")
def test_a_returned_sheet_with_the_right_answers_gets_full_marks(path, tmp_path):
    words = ["mark", path, "--answers", path / "returned", "--out", tmp_path]
    assert main([*map(str, words)]) == 0
    (row,) = csv.DictReader((tmp_path / "totals.csv").read_text("utf-8-sig").splitlines())
    assert (row["total"], row["to_review"]) == (row["out_of"], "0") and int(row["total"]) >= 3
