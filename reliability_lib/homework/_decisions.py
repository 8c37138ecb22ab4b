"""What is put to the lecturer, and what they decide. The homework's folder keeps the decisions.

A decision belongs to a case: a digest of the student, the exercise and the answer. So it survives
an export in another order, and a spreadsheet that respells the answer, and it lapses when the
student gives another answer.
"""

import hashlib
import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from ..files.cells import as_typed, name_key
from ..teaching import answers
from . import register
from ._names import Names
from .assignment import Assignment

RECORD = "decisions.json"
REPEATED = "repeated student"
HEADINGS = ("student", "exercise", "answer", "where", "problem", "decision", "comment", "case")


class Doubt(NamedTuple):
    """A row of review.csv. With no `exercise`, it is about a student or a whole piece of work."""

    student: str
    exercise: str
    answer: str
    where: str
    problem: str


@dataclass(frozen=True)
class Decision:
    doubt: Doubt
    text: str
    comment: str = ""
    source: str = RECORD  # the file and the row that a message should name

    def refused(self, wanted: str) -> ValueError:
        return ValueError(f"{self.source}: the decision must be {wanted}, not {self.text!r}")

    def mark(self) -> float:
        """The decision as a mark for one answer."""
        try:
            mark = float(answers.number(self.text))
        except ValueError:
            mark = -1
        if not 0 <= mark <= 1:
            raise self.refused("a mark from 0 to 1")
        return int(mark) if mark.is_integer() else mark


class Decisions:
    """The decisions on one homework, and whether a student's `latest` attempt counts."""

    def __init__(self, set_: Assignment, folder: Path | None = None) -> None:
        self._set, self.names = set_, Names(set_)
        self.latest = False
        self.made: dict[str, Decision] = {}
        self.applied: set[str] = set()
        self._given: set[str] = set()
        self._notes: list[str] = []
        self._added: dict[tuple[str, str], Decision] = {}  # rows that the lecturer wrote whole
        if folder and (path := folder / RECORD).exists():
            try:
                self._load(json.loads(path.read_bytes()))
            except (ValueError, KeyError, TypeError, AttributeError) as error:
                raise ValueError(f"{path} cannot be read: {error}") from None
        self._before = dict(self.made)

    def _load(self, stored: dict) -> None:
        if stored["format"] != 1:
            raise ValueError(f"its format, {stored['format']}, is from a newer workbook")
        self.latest = bool(stored["latest"])
        for case, row in stored["decisions"].items():
            doubt = Doubt(*(str(row[name]) for name in Doubt._fields))
            self.made[case] = Decision(doubt, str(row["decision"]), str(row["comment"]))

    def dumps(self) -> bytes:
        rows = {
            case: {**one.doubt._asdict(), "decision": one.text, "comment": one.comment}
            for case, one in self.made.items()
        }
        stored = {"format": 1, "latest": self.latest, "decisions": rows}
        return json.dumps(stored, indent=1).encode()

    def case(self, doubt: Doubt) -> str:
        """It begins with a letter, so that no spreadsheet takes it for a number.

        For a whole piece of work, the first word of the problem is part of it, so that a doubtful
        copy is another case than its original. A file with no answers is known by its path.
        """
        kind = "" if doubt.exercise else doubt.problem.split()[0]
        is_a_file = not (doubt.exercise or doubt.answer or doubt.where.startswith("row "))
        homework = self._set.lesson.notebook, self._set.seed
        subject = json.dumps([*homework, *doubt[:3], kind, doubt.where if is_a_file else ""])
        return "r" + hashlib.sha256(subject.encode()).hexdigest()[:10]

    def give(self, path: Path, encoding: str | None) -> None:
        """Take in a copy of review.csv. A row whose decision is blank changes nothing."""
        try:
            headings, _, rows = register.read(path, "decision", None)
        except ValueError:
            headings, _, rows = register.read(path, "decision", encoding)
        places = {name_key(heading): i for i, heading in enumerate(headings)}
        given: list[tuple[str, Decision]] = []
        for row in rows:
            *doubt, text, comment, case = (
                as_typed(row[places[name]]).removeprefix("'") if name in places else ""
                for name in HEADINGS
            )
            source = f"{path.name}, row {row.line}"
            if comment and not text:
                raise ValueError(f"{source} has a comment and no decision")
            text = name_key(text) if name_key(text) in ("0", "1", "undo") else text
            given.append((case, Decision(Doubt(*doubt), text, comment, source)))
        if not any(one.text for _, one in given):
            raise ValueError(f"{path.name} has nothing in its column 'decision'")
        # To choose one of a student's attempts is to decline the others that were listed with it.
        attempts = [(case, one) for case, one in given if one.doubt.problem.startswith(REPEATED)]
        settled = {one.doubt.student for _, one in attempts if one.text == "1"}
        declined = [
            (case, replace(one, text="0"))
            for case, one in attempts
            if one.doubt.student in settled and not one.text and case not in self.made
        ]
        for case, one in [*given, *declined]:
            if one.text:
                self._take(case, one)
        # To undo that choice opens all of them again.
        undone = {one.doubt.student: one for _, one in attempts if one.text == "undo"}
        for case, one in self.made.items():
            if one.doubt.problem.startswith(REPEATED) and (by := undone.get(one.doubt.student)):
                self.made[case] = replace(one, text="undo", source=by.source)

    def _take(self, case: str, one: Decision) -> None:
        if not case:
            students = self.names.meant_by(one.doubt.student)
            exercises = [exercise.name for exercise in self._set.exercises]
            if len(students) != 1 or one.doubt.exercise not in exercises:
                raise ValueError(
                    f"{one.source} has no case, so it needs one student of the roster and an "
                    "exercise's name, as marks.csv gives them"
                )
            other = self._added.setdefault((students.pop(), one.doubt.exercise), one)
        else:
            other = self.made[case] if case in self._given else one
            self.made[case] = one
            self._given.add(case)
        if other.text != one.text:
            raise ValueError(f"{other.source} and {one.source} decide one case in two ways")

    def _bind(self, case: str, doubt: Doubt, added: Decision) -> None:
        """Give a case to a row that was written whole. Given again, it keeps to the old answer."""
        same = [
            old
            for old, one in self._before.items()
            if (one.doubt[:2], one.text, one.comment) == (doubt[:2], added.text, added.comment)
        ]
        if not same or case in same:
            self._take(case, added)
        else:
            self._notes.append(
                f"{added.source} was given for an earlier answer, and is not applied to this one. "
                "To apply it, add a comment, or decide in review.csv or decided.csv."
            )

    def void(self, doubt: Doubt, why: str) -> None:
        """Drop the decision on `doubt`, if there is one, and say `why`."""
        if self.made.pop(case := self.case(doubt), None):
            self._notes += [why] * (case not in self._given)
            self._given.discard(case)

    def about(self, doubt: Doubt) -> Decision | None:
        """The decision on `doubt`, if there is one."""
        case = self.case(doubt)
        if added := self._added.pop(doubt[:2], None):
            self._bind(case, doubt, added)
        if not (one := self.made.get(case)):
            return None
        if case in self._given - self.applied:
            meant = self.names.meant_by(one.doubt.student) or {doubt.student}
            moved = doubt.student in self._set.sheets and doubt.student not in meant
            if moved or one.doubt.exercise not in ("", doubt.exercise):
                raise ValueError(
                    f"{one.source} has the case of another row: clear it, or restore the row's "
                    "student and exercise"
                )
        self.applied.add(case)
        self.made[case] = replace(one, doubt=doubt)
        return None if one.text == "undo" else self.made[case]

    def keep_one(self, student: str, chosen: list[Decision]) -> Decision:
        """Of several pieces of work that are to count for a student, the one just chosen does."""
        cases = {self.case(one.doubt): one for one in chosen}
        new = [one for case, one in cases.items() if case in self._given or len(cases) == 1]
        if len(new) != 1:
            places = " and ".join(one.doubt.where for one in chosen)
            raise ValueError(f"{places} cannot both count for {student}: write 0 beside one")
        for case, one in cases.items():
            if one is not new[0]:
                self.made[case] = replace(one, text="0", source=new[0].source)
        return new[0]

    def accepts(self, doubt: Doubt) -> bool:
        """Whether the lecturer has seen a row that can only be accepted as it stands."""
        if (one := self.about(doubt)) and one.text != "0":
            raise one.refused("0, to accept the marks as they stand")
        return bool(one)

    def lapsed(self, student: str, exercise: str) -> Decision | None:
        """A decision on this student's exercise that was made for another answer."""
        same = (one for one in self.made.values() if one.doubt[:2] == (student, exercise))
        return next((one for one in same if one.text != "undo"), None)

    def close(self) -> list[str]:
        """End the marking, with a sentence for each decision that changed or went unused."""
        strays = [self.made[case] for case in self._given - self.applied - self._before.keys()]
        if strays and len(strays) == len(self._given):
            raise ValueError(f"{strays[0].source}: no decision there is about these answers")
        notes = [f"{one.source} is not about these answers. It is kept." for one in strays]
        for case, old in self._before.items():
            if (new := self.made.get(case, old)).text != old.text:
                notes.append(f"{new.source} changes the decision {old.text!r} to {new.text!r}.")
        self.made = {case: one for case, one in self.made.items() if one.text != "undo"}
        return sorted(notes + self._notes)
