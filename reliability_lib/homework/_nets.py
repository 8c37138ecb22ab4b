"""Nets for an answer that is wrong where it stands, but would be right if it were read otherwise.

None of them gives a mark. What they catch goes to the lecturer.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache

from ..teaching import answers
from ..teaching.exercise import Exercise, Feedback, Numeric, Task
from .assignment import Assignment

# In a class of 300, two wrong answers often fit one other sheet by chance, and three seldom do.
_FEWEST_THAT_FIT = 3
_MOST_ANSWERS, _MOST_SHEETS = 20, 3  # that are compared in full. A design costs an analysis.


class Nets:
    """The checks of a homework's exercises, each worked out once, and the nets that use them."""

    def __init__(self, set_: Assignment) -> None:
        self._sheets = set_.sheets
        self._checked: dict[tuple[int, str], Feedback] = {}
        self._solved: dict[int, list[float]] = {}
        self._dealt_to: dict[int, tuple[Exercise, list[str]]] = {}
        for student, sheet in set_.sheets.items():
            for one in sheet:
                self._dealt_to.setdefault(id(one), (one, []))[1].append(student)

    def check(self, exercise: Exercise, answer: str) -> Feedback:
        if (key := (id(exercise), answer)) not in self._checked:
            self._checked[key] = exercise.check(answer)
        return self._checked[key]

    def _solution(self, exercise: Numeric | Task) -> list[float]:
        """The numbers that are right, or those of one right design."""
        if id(exercise) not in self._solved:
            self._solved[id(exercise)] = (
                [float(right()) for right in (exercise.answer, *exercise.also)]
                if isinstance(exercise, Numeric)
                else list(map(float, exercise.example()))
            )
        return self._solved[id(exercise)]

    def _is_near(self, exercise: Numeric, answer: str) -> bool:
        """Whether the answer could be right. It costs far less than the check does."""
        return any(
            math.isclose(given, right, rel_tol=exercise.tolerance)
            or answers.rounds_to(right, given)
            for given in _readings(answer, exercise.unit)
            for right in self._solution(exercise)
        )

    def is_right(self, exercise: Exercise, answer: str) -> bool:
        if isinstance(exercise, Numeric) and not self._is_near(exercise, answer):
            return False
        return bool(self.check(exercise, answer).correct)

    def _rereadings(self, exercise: Exercise, answer: str) -> Iterator[tuple[str, str]]:
        """What may have been meant, each after the way in which it differs."""
        thousand = "a factor of 1000, as a point or a unit can make it"
        if isinstance(exercise, Numeric):
            given = exercise.read(answer)
            # 24.200 is typed for 24200, a spreadsheet drops a point, and m are given for mm.
            if abs(given) >= 1 or exercise.unit:
                yield from ((thousand, f"{given.scaleb(power).normalize():e}") for power in (3, -3))
            if exercise.unit == "%":
                yield (
                    "a factor of 100, as a spreadsheet stores a percentage",
                    f"{(given * 100).normalize():e}",
                )
        elif isinstance(exercise, Task) and (example := self._solution(exercise)):
            typed = exercise.read(answer)
            nearest = min(itertools.permutations(typed), key=lambda x: _distance(x, example))
            for why, values in ((thousand, typed), ("the order of its numbers", list(nearest))):
                scaled = [_scaled(*pair) for pair in zip(values, example, strict=True)]
                if scaled != typed:
                    yield why, "; ".join(f"{value:.12e}" for value in scaled)

    def slip(self, exercise: Exercise, answer: str) -> str:
        """The slip of the pen but for which a wrong answer would be right, or else ""."""
        with suppress(ValueError, ArithmeticError):
            for why, meant in self._rereadings(exercise, answer):
                if self.is_right(exercise, meant):
                    return why
        return ""

    def other_student(self, student: str, typed: Mapping[str, list[str]]) -> str:
        """Somebody whose numbers fit most of the answers, and clearly more than the student's.

        An answer fits wherever it stands, since the work may be shuffled as well.
        """
        given = [text for texts in typed.values() for text in texts][:_MOST_ANSWERS]

        def fit(who: str) -> int:
            return sum(any(self.is_right(one, x) for x in given) for one in self._sheets[who])

        if (needed := max(_FEWEST_THAT_FIT, len(given) // 2 + 1, fit(student) + 2)) > len(given):
            return ""
        near = Counter(
            who
            for one, students in self._dealt_to.values()
            if not isinstance(one, Numeric) or any(self._is_near(one, x) for x in given)
            for who in students
        )
        likely = [who for who, count in near.most_common(_MOST_SHEETS) if count >= needed]
        best = max(likely, key=fit, default="")
        return best if best and fit(best) >= needed else ""


@lru_cache(maxsize=1000)
def _readings(answer: str, unit: str) -> tuple[Decimal, ...]:
    try:
        return (answers.number(answer, unit),)
    except answers.Ambiguous as doubt:
        return doubt.readings
    except ValueError:
        return ()


def _scaled(value: float, like: float) -> float:
    """`value`, or a thousand times more or less, whichever is nearest in size to `like`."""
    if not (value and like):
        return value
    sizes = (value, value * 1000, value / 1000)
    return min(sizes, key=lambda size: abs(math.log(abs(size / like))))


def _distance(values: Sequence[float], example: Sequence[float]) -> float:
    pairs = zip(values, example, strict=True)
    return sum((abs(value - like) / (abs(value) + abs(like) or 1)) ** 2 for value, like in pairs)
