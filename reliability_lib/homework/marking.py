"""Marks from what was handed in. Whatever the checks cannot settle is left to the lecturer."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from ..teaching.exercise import Exercise
from ._columns import UNPLACED
from ._decisions import Decisions, Doubt
from ._nets import Nets
from ._owners import Owners
from .assignment import Assignment
from .returns import Return

_ABSENT = "absent:"
_ALL = "all"  # the exercise, in a row about a whole sheet
_A_CLASS = 5  # if this many answer and all are wrong, the column or the week is probably wrong
_A_SHEET = 3  # and so may be the sheet, if a student gives this many answers and all are wrong


@dataclass(frozen=True)
class Mark:
    """One student's mark for one exercise. With `review`, it is only provisional.

    It is 1 or 0, unless the lecturer has decided on a fraction.
    """

    student: str
    exercise: str
    answer: str
    correct: float
    feedback: str
    review: bool = False
    _reply: str = field(default="", repr=False, compare=False)  # `feedback` without its verdict
    _decided: bool = field(default=False, repr=False, compare=False)
    _numbers_of: str = field(default="", repr=False, compare=False)  # if not the student's own


def _unmarked(one: Mark, reason: str) -> Mark:
    return replace(one, correct=0, feedback=f"Not marked: {reason}", review=True, _reply="")


def _mark(student: str, exercise: Exercise, handed: list[Return], nets: Nets) -> Mark:
    typed = [text for one in handed for text in one.answers.get(exercise.name, [])]
    answer = " | ".join(dict.fromkeys(typed))
    blank = Mark(student, exercise.name, answer, 0, "No answer.")
    if not any(exercise.name in one.answers for one in handed):
        reason = "no answer was found. It was left blank, or is not in its own cell or column."
        if stray := [text for one in handed for text in one.answers.get(UNPLACED, [])]:
            reason += f" These name no exercise: {' | '.join(stray)}"
        return _unmarked(blank, reason)
    if len(set(typed)) > 1:
        return _unmarked(blank, "there are several answers.")
    if not answer:
        return blank
    if (feedback := nets.check(exercise, answer)).refused:
        return _unmarked(blank, feedback.message[:1].lower() + feedback.message[1:])
    if feedback.correct is False and (slip := nets.slip(exercise, answer)):
        return _unmarked(blank, f"it is right but for {slip}.")
    correct = int(bool(feedback.correct))
    return Mark(
        student, exercise.name, answer, correct, repr(feedback), feedback.nearly, feedback.message
    )


def _marks(student: str, sheet: list[Exercise], handed: list[Return], nets: Nets) -> list[Mark]:
    """A sheet's marks. An answer that is right for another exercise puts both in doubt."""
    marks = [_mark(student, exercise, handed, nets) for exercise in sheet]
    for i, one in enumerate(list(marks)):
        for k, other in enumerate(sheet if one.answer and not one.correct else ()):
            if k != i and nets.is_right(other, one.answer):
                marks[i] = _unmarked(one, f"it is the right answer to exercise {k + 1}.")
                if not (marks[k].correct or marks[k].review):
                    reason = f"its right answer stands under exercise {i + 1}."
                    marks[k] = _unmarked(marks[k], reason)
    return marks


def _settled(one: Mark, where: str, decisions: Decisions) -> Mark:
    """The mark as the lecturer has decided it, if they have."""
    if decision := decisions.about(
        Doubt(one.student, one.exercise, one.answer, where, one.feedback)
    ):
        said = f"Marked by the lecturer. {decision.comment}".strip()
        return replace(one, correct=decision.mark(), feedback=said, review=False, _decided=True)
    if one.answer and (old := decisions.lapsed(one.student, one.exercise)):
        said = f"The lecturer gave {old.text} for an earlier answer, {old.doubt.answer!r}."
        return replace(one, feedback=f"{one.feedback} {said}", review=True)
    return one


def _all_wrong(marks: list[Mark]) -> int:
    """How many answers there are, or 0 if any of them earns something."""
    return 0 if any(one.correct for one in marks) else sum(bool(one.answer) for one in marks)


def _absent(
    student: str, set_: Assignment, owners: Owners, decisions: Decisions
) -> tuple[list[Mark], list[Doubt]]:
    """The marks and the doubts of a student for whom no work counts."""
    why = (
        "no work is theirs beyond doubt" if student in owners.involved else "nothing was handed in"
    )
    final = decisions.accepts(doubt := Doubt(student, "", "", "", f"{_ABSENT} {why}"))
    said = "No work counts for this homework." if final else f"Not marked: {why}."
    marks = [Mark(student, one.name, "", 0, said, review=not final) for one in set_.sheets[student]]
    marks = [_settled(one, "", decisions) for one in marks]
    return marks, [doubt] if any(one.review for one in marks) else []


def _present(
    student: str, set_: Assignment, owners: Owners, decisions: Decisions, nets: Nets
) -> tuple[list[Mark], list[Doubt]]:
    """The marks and the doubts of a student for whom some work counts."""
    handed = owners.counted[student]
    where = ", ".join(one.where for one in handed)
    # Or a marking that left out the late work would bring back their zeros without a word.
    why = f"Work by {student} has come, so the 0 for their absence is dropped."
    decisions.void(Doubt(student, "", "", "", _ABSENT), why)
    # A worksheet that the lecturer has given to another student keeps its own numbers.
    dealt_to = handed[0]._numbers_of
    marks = _marks(student, set_.sheets[dealt_to or student], handed, nets)
    marks = [_settled(replace(one, _numbers_of=dealt_to), where, decisions) for one in marks]
    doubts = [Doubt(student, m.exercise, m.answer, where, m.feedback) for m in marks if m.review]
    if len(handed) > 1:  # the attempts are listed, and the choice of one settles these
        return marks, []
    if handed[0].doubt or any(one._decided for one in marks):  # the lecturer has seen this work
        return marks, doubts
    if not (typed := owners.typed(handed[0])):
        problem = "it has no answers, or none where they belong"
    elif (count := _all_wrong(marks)) >= _A_SHEET and not doubts:
        problem = f"none of their {count} answers is right: are they to this sheet?"
    else:
        return marks, doubts
    if not decisions.accepts(doubt := Doubt(student, _ALL, typed, where, problem)):
        return marks, [doubt]
    return [replace(m, feedback="No answer.", review=False) if m.review else m for m in marks], []


def mark(
    set_: Assignment, returns: list[Return], decisions: Decisions | None = None
) -> tuple[list[Mark], list[Doubt]]:
    """The marks, and the list for the lecturer: (student, exercise, answer, where, problem)."""
    decisions, nets = decisions or Decisions(set_), Nets(set_)
    owners = Owners(set_, returns, decisions, nets)
    marks, doubts = [], list(owners.doubts)
    for student in set_.sheets:
        if owners.counted[student]:
            own, more = _present(student, set_, owners, decisions, nets)
        else:
            own, more = _absent(student, set_, owners, decisions)
        marks += own
        doubts += more
    for exercise in set_.exercises:
        if (count := _all_wrong([m for m in marks if m.exercise == exercise.name])) >= _A_CLASS:
            problem = f"none of {count} answers is right: are they to this question?"
            if not decisions.accepts(doubt := Doubt("", exercise.name, "", "", problem)):
                doubts.insert(0, doubt)
    return marks, doubts


def commonest_mistakes(marks: list[Mark]) -> list[tuple[str, int, str]]:
    """Rows of (exercise, number of students, the reply that they got), the commonest first.

    Replies that differ only in their numbers count as one.
    """
    wrong = [m for m in marks if m.answer and not (m.correct or m.review or m._decided)]
    kinds = [(m.exercise, re.sub(r"[-−]?\d[\d.,×⁻⁰¹²³⁴⁵⁶⁷⁸⁹]*", "", m.feedback)) for m in wrong]
    reply = {kind: m._reply or m.feedback for kind, m in zip(kinds, wrong, strict=True)}
    return [(kind[0], count, reply[kind]) for kind, count in Counter(kinds).most_common()]
