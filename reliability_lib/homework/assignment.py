"""What was set: each student's exercises. `homework.json` keeps it from `homework` to `mark`."""

import json
import unicodedata
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from .. import course
from ..teaching.exercise import Exercise

RECORD = "homework.json"


def identity(name: str) -> str:
    """A name in the form in which it is compared.

    That ignores case, spaces, character width, and the ' that marks text in a spreadsheet.
    """
    return "".join(unicodedata.normalize("NFKC", name).casefold().split()).removeprefix("'")


@dataclass
class Assignment:
    """A homework on one lesson. `sheets` has each student's exercises, by the student's name.

    `_roster` has their cells in the roster's identifying columns, of which `_column` has their
    names. Version 1.1 kept neither.
    """

    lesson: course.Lesson
    seed: int
    sheets: dict[str, list[Exercise]] = field(default_factory=dict)
    _roster: dict[str, dict[str, str]] = field(default_factory=dict)
    _column: str = "student"

    @property
    def exercises(self) -> list[Exercise]:
        """The first student's exercises. Everyone's have the same names, titles and order."""
        return next(iter(self.sheets.values()), [])

    def dumps(self) -> bytes:
        students = {
            student: {e.name: {k: given.value for k, given in e.givens.items()} for e in sheet}
            for student, sheet in self.sheets.items()
        }
        about = {"format": 1, "lesson": self.lesson.notebook, "seed": self.seed}
        whole = about | {"students": students, "roster": self._roster, "column": self._column}
        return json.dumps(whole, indent=1, ensure_ascii=False).encode()


def load(folder: Path) -> Assignment:
    if not (path := folder / RECORD).is_file():
        raise ValueError(f"{folder} has no {RECORD}: name the folder that `homework` wrote")
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] != 1:
            raise ValueError(f"its format, {stored['format']}, is from a newer workbook")
        lesson = course.find(stored["lesson"])

        @cache
        def variant(name: str, givens: str) -> Any:
            return getattr(lesson.part("exercises"), name).with_givens(**json.loads(givens))

        sheets = {
            student: [variant(name, json.dumps(givens)) for name, givens in sheet.items()]
            for student, sheet in stored["students"].items()
        }
        roster = {
            student: {heading: str(cell) for heading, cell in cells.items()}
            for student, cells in stored.get("roster", {}).items()
        }
        return Assignment(
            lesson, stored["seed"], sheets, roster, str(stored.get("column", "student"))
        )
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise ValueError(f"{path} cannot be read: {error}") from None
