"""Which numbers each student gets.

An exercise's variants are chosen so that no two of them accept the same answer. A student's variant
then follows from the seed and their own name alone, so nobody's depends on who else enrols.
"""

import hashlib
import math
import random
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any, Self

import numpy as np

from ..errors import ConvergenceError
from ..teaching.exercise import Exercise, Numeric, Task

# The sets of givens that one round tries. Designs get fewer, as each pair costs an analysis.
_NUMERIC_TRIES, _DESIGN_TRIES = 200, 60
# Rounds go on until there are enough variants, or until the last round.
_ENOUGH, _MOST_ROUNDS = 20, 4


def _numbers(*words: Any) -> int:
    """A large integer that depends only on `words`, on any machine and in any run."""
    return int.from_bytes(hashlib.sha256(repr(words).encode()).digest())


def can_be_set(exercise: Exercise) -> bool:
    """Whether the exercise suits homework: a number or a design, with givens that can vary."""
    varies = any(len(given.others) > 1 for given in exercise.givens.values())
    return varies and isinstance(exercise, Numeric | Task)


def _candidates(exercise: Exercise, seed: int, most: int) -> list[dict[str, Any]]:
    """Different combinations of the givens, in an order that the seed fixes."""
    count = math.prod(len(given.others) for given in exercise.givens.values())
    generator = random.Random(_numbers(seed, exercise.name))
    combinations = []
    for index in generator.sample(range(count), min(count, most)):
        values = {}
        for name, given in exercise.givens.items():
            index, place = divmod(index, len(given.others))
            values[name] = given.others[place]
        combinations.append(values)
    return combinations


class _Variant:
    def __init__(self, exercise: Exercise) -> None:
        self.exercise, self.key = exercise, exercise.key()
        self.point = np.array(exercise.read(self.key), float, ndmin=1).tolist()
        self.check = cache(exercise.check)

    def is_like(self, other: Self) -> bool:
        """Whether either's answer would do for the other."""
        # Numbers that are far apart need no check.
        if isinstance(self.exercise, Numeric) and not math.isclose(
            self.point[0], other.point[0], rel_tol=0.1 + 3 * self.exercise.tolerance
        ):
            return False
        pairs = (self, other), (other, self)
        return any(one.check(theirs.key).correct is not False for one, theirs in pairs)


def _solved(exercise: Exercise, candidates: list[dict[str, Any]]) -> Iterator[_Variant]:
    for values in candidates:
        with suppress(ValueError, ConvergenceError):
            yield _Variant(exercise.with_givens(**values))


def variants(exercise: Exercise, seed: int) -> list[Exercise]:
    """Solvable variants that share no answer with each other, nor with the notebook's solution."""
    tries = _NUMERIC_TRIES if isinstance(exercise, Numeric) else _DESIGN_TRIES
    candidates = _candidates(exercise, seed, tries * _MOST_ROUNDS)
    notebooks = _Variant(exercise)
    solved: list[_Variant] = []
    for start in range(0, len(candidates), tries):
        solved += _solved(exercise, candidates[start : start + tries])
        kept = [notebooks]
        # More variants can be kept if they are taken in the order of their answers.
        for new in sorted(solved, key=lambda variant: variant.point):
            nearest = sorted(kept, key=lambda other: math.dist(new.point, other.point))
            if not any(map(new.is_like, nearest)) and new.check(new.key).correct:
                kept.append(new)
        if len(kept) > _ENOUGH:
            break
    if len(kept) < 3:
        raise ValueError(f"the givens of {exercise.name} do not spread its answer enough")
    return [variant.exercise for variant in kept[1:]]


def pick(choices: list[Exercise], seed: int, student: str) -> Exercise:
    """The student's variant among `choices`."""
    return choices[_numbers(seed, choices[0].name, student) % len(choices)]
