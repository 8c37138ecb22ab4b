"""Which of the pieces of work that were handed in count, and for whom."""

from collections import defaultdict
from dataclasses import replace

from . import _attempts
from ._decisions import REPEATED, Decision, Decisions, Doubt
from ._nets import Nets
from ._work import UNKNOWN, WHOSE, Return, attributed
from .assignment import Assignment


class Owners:
    """The work that is `counted` for each student, the open `doubts`, and who is `involved`."""

    def __init__(
        self, set_: Assignment, returns: list[Return], decisions: Decisions, nets: Nets
    ) -> None:
        self._order = [exercise.name for exercise in set_.exercises]
        self._decisions, self._nets = decisions, nets
        self.counted: dict[str, list[Return]] = defaultdict(list)
        self.doubts: list[Doubt] = []
        self.involved: set[str] = set()
        clear: dict[str, list[Return]] = defaultdict(list)
        awarded: dict[str, dict[Decision, Return]] = defaultdict(dict)
        for one in map(self._examined, returns):
            doubt = self._doubt(one, one.doubt or REPEATED)
            if decision := decisions.about(doubt):
                awarded[self._awardee(one, decision)][decision] = one
            elif one.doubt:
                self.doubts.append(doubt)
                self.involved.update(one._named)
            else:
                clear[one.student].append(one)
        for student, chosen in awarded.items():
            if student:
                self.counted[student] = [chosen[decisions.keep_one(student, list(chosen))]]
        for student, works in clear.items():
            self._count(student, works)

    def typed(self, one: Return) -> str:
        """All its answers in the sheet's order, or "" if it has none."""
        names = dict.fromkeys([*self._order, *one.answers])
        texts = [" or ".join(one.answers.get(name, [])) for name in names]
        return " | ".join(texts).strip() if any(texts) else ""

    def _doubt(self, one: Return, problem: str) -> Doubt:
        return Doubt(one.student, "", self.typed(one), one.where, problem)

    def _examined(self, one: Return) -> Return:
        """The return under its student's name on the roster, or with the reason to doubt it."""
        if not one.doubt:
            one = attributed(one, [("name", self._decisions.names.meant_by(one.student))])
        if one.doubt or not one._named:
            return replace(one, doubt=one.doubt or UNKNOWN)
        if other := self._nets.other_student(one.student, one.answers):
            doubt = f"{WHOSE} It names {one.student}, but answers the numbers of {other}"
            return replace(one, doubt=doubt)
        return one

    def _awardee(self, one: Return, decision: Decision) -> str:
        """The student for whom the lecturer has decided that it counts, or "" for nobody."""
        if decision.text == "0":
            return ""
        students = tuple(self._decisions.names.meant_by(decision.text))
        if decision.text == "1":
            if one.doubt and students == ("1",) != one._named:
                raise decision.refused("#1 if it means the student of that number, or else a name")
            students = one._named
        if len(students) != 1:
            also = f", or 1 for {one._named[0]}" if len(one._named) == 1 else ""
            raise decision.refused(f"the student whose work it is{also}, or 0 for nobody")
        return students[0]

    def _count(self, student: str, works: list[Return]) -> None:
        """Count a student's attempts. A blank one is none, and two that are alike are one."""
        works = [one for one in works if self.typed(one)] or works[:1]
        different = {self.typed(one): one for one in works}
        last, guessed = _attempts.latest([one._when for one in works])
        if chosen := self.counted[student]:
            problem = f"you chose {chosen[0].where}, and there is this too"
            listed = [
                x for text, x in different.items() if text not in ("", *map(self.typed, chosen))
            ]
        elif self._decisions.latest and last is not None:
            self.counted[student] = [different.pop(self.typed(works[last]))]
            problem = f"{works[last].where} counts as later than this, though no time says so"
            listed = list(different.values()) if guessed else []
        else:
            self.counted[student] = list(different.values())
            problem = f"write 1 beside the one of {len(different)} attempts that counts"
            problem += ", since their times cannot be put in order" * self._decisions.latest
            listed = list(different.values()) if len(different) > 1 else []
        self.doubts += [self._doubt(one, f"{REPEATED}: {problem}") for one in listed]
