"""Exercises that answer back. The right answer and each usual mistake are computed, not stored."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import checks
from . import page
from .style import GREEN, GREY, LOAD


@dataclass(frozen=True, repr=False)
class Feedback:
    """`correct` is None while there is no answer."""

    correct: bool | None
    message: str

    def __repr__(self) -> str:
        opening = {True: "Right.", False: "Not yet.", None: "No answer yet."}[self.correct]
        return f"{opening} {self.message}"

    def _repr_html_(self) -> str:
        colour = {True: GREEN, False: LOAD, None: GREY}[self.correct]
        look = f"border-left:4px solid {colour};padding:2px 10px"
        return f'<div style="{look}">{page.rich(repr(self))}</div>'


class Exercise:
    def check(self, answer: Any = None) -> Feedback:
        """Say whether `answer` is right and, if it is a usual mistake, which one."""
        if answer is None or answer is Ellipsis:
            return Feedback(None, "Put yours in place of None, and run the cell again.")
        try:
            return self._judge(answer)
        except ValueError as error:
            return Feedback(False, f"The {error}.")

    def _judge(self, answer: Any) -> Feedback:
        raise NotImplementedError


@dataclass(frozen=True)
class Numeric(Exercise):
    """`mistakes` maps what to tell the student to the number that the mistake gives."""

    answer: Callable[[], float]
    moral: str
    mistakes: Mapping[str, Callable[[], float]] = field(default_factory=dict)
    tolerance: float = 0.01

    def _judge(self, answer: Any) -> Feedback:
        given, right = checks.number("answer", answer), float(self.answer())
        if math.isclose(given, right, rel_tol=self.tolerance):
            return Feedback(True, self.moral)
        for message, mistake in self.mistakes.items():
            if math.isclose(given, mistake(), rel_tol=self.tolerance):
                return Feedback(False, message)
        if math.isclose(given, 100 * right, rel_tol=self.tolerance):
            return Feedback(False, "That is a percentage. Give it as a fraction.")
        if math.isclose(given, right, rel_tol=3 * self.tolerance):
            return Feedback(False, "It is close. Carry more digits through the working.")
        return Feedback(False, f"That is too {'high' if given > right else 'low'}. Try the hint.")


@dataclass(frozen=True)
class Prediction(Exercise):
    """`answer` computes the right option; `options` has the reply to each."""

    answer: Callable[[], str]
    options: Mapping[str, str]

    def _judge(self, answer: Any) -> Feedback:
        given = checks.one_of("answer", str(answer).strip().lower(), self.options)
        return Feedback(given == self.answer(), self.options[given])


@dataclass(frozen=True)
class Task(Exercise):
    """A design with many right answers. `review` analyses the one that it is given."""

    names: tuple[str, ...]
    review: Callable[..., Feedback]

    def _judge(self, answer: Any) -> Feedback:
        given = list(answer) if isinstance(answer, tuple | list) or np.ndim(answer) else [answer]
        if len(given) != len(self.names):
            raise ValueError(f"answer must be ({', '.join(self.names)}), not {answer!r}")
        pairs = zip(self.names, given, strict=True)
        return self.review(*(checks.number(f"answer's {name}", value) for name, value in pairs))
