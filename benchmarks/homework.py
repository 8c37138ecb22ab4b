"""CPU time of `homework` and `mark` for a class, and how often copying pays. See docs/homework.md.

python -m benchmarks.homework [LESSON ...]
"""

import csv
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import psutil

from reliability_lib import course
from reliability_lib.commands.output import spreadsheet
from reliability_lib.homework import assignment

from .batch import COMMAND

STUDENTS = [f"Student {i}" for i in range(300)]


def cpu_seconds(*arguments: object) -> float:
    before = psutil.Process().cpu_times()
    command = [sys.executable, "-c", COMMAND, *map(str, arguments)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    after = psutil.Process().cpu_times()
    return sum(after[2:4]) - sum(before[2:4])  # the children's user and system time


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def measure(lesson: int, folder: Path) -> None:
    """Every other student hands in their own key, and the rest that of the student before."""
    roster, answers, set_, out = (folder / x for x in ("roster.csv", "answers.csv", "set", "marks"))
    roster.write_text("\n".join(["student", *STUDENTS]))
    setting = cpu_seconds("homework", lesson, "--roster", roster, "--out", set_)
    keys: dict[str, dict[str, str]] = defaultdict(dict)
    for row in rows(set_ / "key.csv"):
        keys[row["student"]][row["exercise"]] = row["answer"]
    names = list(keys[STUDENTS[0]])
    table = [[who, *keys[STUDENTS[i - i % 2]].values()] for i, who in enumerate(STUDENTS)]
    answers.write_bytes(spreadsheet([["student", *names], *table]))
    marking = cpu_seconds("mark", set_, "--answers", answers, "--out", out)
    totals = rows(out / "totals.csv")
    assert {row["total"] for row in totals[::2]} == {str(len(names))}, "the key earns full marks"
    listed = sum(row["to_review"] == row["out_of"] for row in totals[1::2])
    sheets = assignment.load(set_).sheets
    copied = [
        bool(exercise.check(answer).correct)
        for who, *typed in table[1::2]
        for exercise, answer in zip(sheets[who], typed, strict=True)
    ]
    sets = [len({key[name] for key in keys.values()}) for name in names]
    print(
        f"| {lesson} | {len(names)} | {min(sets)} to {max(sets)} | {setting:.0f} s | "
        f"{marking:.0f} s | {sum(copied)} of {len(copied)} | {listed} of {len(totals[1::2])} |",
        flush=True,
    )


if __name__ == "__main__":
    print(
        "| Lesson | Exercises | Sets dealt | homework | mark | Copies that pass | Sheets listed |"
    )
    for lesson in map(course.find, sys.argv[1:]) if sys.argv[1:] else course.catalogue():
        if lesson.exercises:
            with tempfile.TemporaryDirectory() as scratch:
                measure(lesson.number, Path(scratch))
