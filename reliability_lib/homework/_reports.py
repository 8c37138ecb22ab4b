"""What marking gives: the lecturer's tables, and a page of feedback for each student."""

from collections import defaultdict
from typing import Any

from ..files.cells import name_key
from ..teaching.exercise import _TO_THE_HINT
from . import _pages
from ._decisions import HEADINGS, Decisions, Doubt
from ._roster import in_full
from ._work import BETWEEN_NAMES
from .assignment import Assignment
from .marking import Mark, commonest_mistakes

_MARKS = ("student", "exercise", "answer", "correct", "feedback")
_TOTALS = ("student", "total", "out_of", "to_review")


class Reports:
    """The reports on one marking."""

    def __init__(
        self, set_: Assignment, marks: list[Mark], doubts: list[Doubt], decisions: Decisions
    ) -> None:
        self._set, self._marks, self._doubts, self._decisions = set_, marks, doubts, decisions
        self._own: dict[str, list[Mark]] = defaultdict(list)
        for one in marks:
            self._own[one.student].append(one)
        suspect = {doubt.exercise for doubt in doubts if not doubt.student}
        # The students whose total may still change.
        named = {who for x in doubts for who in (x.student, *x.student.split(BETWEEN_NAMES))}
        self.waiting = named & set_.sheets.keys()
        self.waiting |= {m.student for m in marks if m.exercise in suspect and m.answer}

    def _total(self, student: str) -> str:
        return f"{sum(one.correct for one in self._own[student]):g}"

    def _cells(self, student: str, headings: list[str]) -> list[str]:
        cells = self._set._roster.get(student, {})
        return [cells.get(heading, "") for heading in headings]

    def tables(self, name: str) -> dict[str, list[Any]]:
        """The rows of each file. `name` heads the gradebook's column of totals."""
        decisions = self._decisions
        headings = list(dict.fromkeys(x for cells in self._set._roster.values() for x in cells))
        more = [heading for heading in headings if name_key(heading) not in _TOTALS]
        totals: list[Any] = [(*_TOTALS, *more)]
        gradebook: list[Any] = [(*(headings or ["student"]), name)]
        for student, own in self._own.items():
            total, unsettled = self._total(student), sum(one.review for one in own)
            totals.append((student, total, len(own), unsettled, *self._cells(student, more)))
            who = self._cells(student, headings)
            who = who if any(who) else [student, *who[1:]]
            gradebook.append((*who, "" if student in self.waiting else total))
        decided = [
            (*one.doubt, one.text, one.comment, case, "yes" if case in decisions.applied else "no")
            for case, one in decisions.made.items()
        ]
        return {
            "marks.csv": [_MARKS, *([getattr(m, name) for name in _MARKS] for m in self._marks)],
            "totals.csv": totals,
            "gradebook.csv": gradebook,
            "mistakes.csv": [("exercise", "students", "mistake"), *commonest_mistakes(self._marks)],
            "review.csv": [HEADINGS, *((*x, "", "", decisions.case(x)) for x in self._doubts)],
            "decided.csv": [(*HEADINGS, "applied"), *decided],
        }

    def page(self, student: str) -> bytes:
        """The student's feedback. It names nobody else, and gives no right answer."""
        own = self._own[student]
        opening = f"You have {self._total(student)} of {len(own)} marks."
        if student in self.waiting:
            opening += " That may change when your lecturer has looked at it."
        names = [one.exercise for one in own]
        for case, made in self._decisions.made.items():
            on_all = made.doubt.student == student and made.doubt.exercise not in names
            opening += f" {made.comment}" * (on_all and case in self._decisions.applied)
        replies = []
        for one in own:
            mark = "Waiting for your lecturer." if one.review else f"{one.correct:g} of 1."
            # The notebook's verdict, "Not yet", invites another try.
            reply = one.feedback.replace(_TO_THE_HINT, "").replace("Not yet. ", "Wrong. ", 1)
            if one.review and not one._reply:
                reply = ""  # the reason is for the lecturer, and may give an answer away
            replies.append((one.answer, f"{mark} {reply}".strip()))
        sheet = self._set.sheets[own[0]._numbers_of or student]
        return _pages.feedback(
            self._set.lesson, in_full(student, self._set), opening.strip(), sheet, replies
        )
