"""Marks from what was handed in. Whatever the checks cannot settle is left to the lecturer."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from ..teaching.exercise import Exercise, Numeric
from .assignment import Assignment, identity
from .returns import Return

_A_CLASS = 5  # if this many answer and all are wrong, the column or the week is probably wrong


@dataclass(frozen=True)
class Mark:
    """One student's mark for one exercise, 1 or 0. With `review`, a 0 is only provisional."""

    student: str
    exercise: str
    answer: str
    correct: int
    feedback: str
    review: bool = False
    _reply: str = field(default="", repr=False, compare=False)  # `feedback` without its verdict


def _mark(student: str, exercise: Exercise, handed: list[Return]) -> Mark:
    typed = [text for one in handed for text in one.answers.get(exercise.name, [])]
    answer = " | ".join(dict.fromkeys(typed))

    def unmarked(reason: str) -> Mark:
        return Mark(student, exercise.name, answer, 0, f"Not marked: {reason}", review=True)

    if not handed:
        return unmarked("nothing was handed in.")
    if not any(exercise.name in one.answers for one in handed):
        return unmarked("no answer was found, in a column or an answer cell of its own.")
    if len(set(typed)) > 1:
        return unmarked("there are several answers.")
    if not answer:
        return Mark(student, exercise.name, "", 0, "No answer.")
    if (feedback := exercise.check(answer)).refused:
        return unmarked(feedback.message[:1].lower() + feedback.message[1:])
    if feedback.correct is False and _is_a_thousand_out(exercise, answer):
        return unmarked("it is right but for a factor of 1000, as a point or a unit can make it.")
    correct = int(bool(feedback.correct))
    return Mark(
        student, exercise.name, answer, correct, repr(feedback), feedback.nearly, feedback.message
    )


def _is_a_thousand_out(exercise: Exercise, answer: str) -> bool:
    """Whether the answer would be right if it were 1000 times larger or smaller.

    Many a student writes 24.200 for 24200, and a spreadsheet can turn 1.234 into 1234.
    """
    if not isinstance(exercise, Numeric):
        return False
    given = float(exercise.read(answer))
    others = [given * 1000, given / 1000] if 1 <= abs(given) < 1e9 else []
    return any(abs(other) >= 1 and exercise.check(other).correct for other in others)


def _whose(name: str, known: set[str]) -> str:
    """The identity on the roster that `name` stands for, or its own if there is none.

    A spreadsheet turns the student number 007 into 7, so 7 is taken for it if nobody else fits.
    """
    who = identity(name)
    if who in known or not who.isdecimal():
        return who
    padded = [other for other in known if other.lstrip("0") == who]
    return padded[0] if len(padded) == 1 else who


def mark(set_: Assignment, returns: list[Return]) -> tuple[list[Mark], list[tuple[str, ...]]]:
    """The marks, and the list for the lecturer: (student, exercise, answer, where, problem)."""
    known = {identity(student) for student in set_.sheets}
    handed: dict[str, list[Return]] = defaultdict(list)
    doubts: list[tuple[str, ...]] = []
    for one in returns:
        if one.doubt or (who := _whose(one.student, known)) not in known:
            problem = one.doubt or "unknown student: nobody of this name is on the roster"
            typed = " | ".join(text for texts in one.answers.values() for text in texts)
            doubts.append((one.student, "", typed, one.where, problem))
        else:
            handed[who].append(one)
    marks = []
    for student, sheet in set_.sheets.items():
        theirs = handed[identity(student)]
        where = ", ".join(one.where for one in theirs)
        marks += (own := [_mark(student, exercise, theirs) for exercise in sheet])
        if len(theirs) != 1:
            problem = "repeated student" if theirs else "absent: nothing was handed in"
            doubts.append((student, "", "", where, problem))
        if theirs:
            doubts += [(student, m.exercise, m.answer, where, m.feedback) for m in own if m.review]
    for exercise in set_.exercises:
        tried = [m.correct for m in marks if m.exercise == exercise.name and m.answer]
        if len(tried) >= _A_CLASS and not any(tried):
            problem = f"none of {len(tried)} answers is right: are they to this question?"
            doubts.insert(0, ("", exercise.name, "", "", problem))
    return marks, doubts


def commonest_mistakes(marks: list[Mark]) -> list[tuple[str, int, str]]:
    """Rows of (exercise, number of students, the reply that they got), the commonest first.

    Replies that differ only in their numbers count as one.
    """
    wrong = [m for m in marks if m.answer and not (m.correct or m.review)]
    kinds = [(m.exercise, re.sub(r"[-−]?\d[\d.,×⁻⁰¹²³⁴⁵⁶⁷⁸⁹]*", "", m.feedback)) for m in wrong]
    reply = {kind: m._reply or m.feedback for kind, m in zip(kinds, wrong, strict=True)}
    return [(kind[0], count, reply[kind]) for kind, count in Counter(kinds).most_common()]
