"""Exercises that answer back. The right answer and each usual mistake are computed, not stored.

An exercise is written as a function of its givens, under `@exercise`. So its question, its check
and its solution cannot disagree, and `with_givens` sets it again on other numbers.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, Self, TypeVar

from .. import checks
from ..errors import ConvergenceError
from . import answers
from .style import AMBER, GREEN, GREY, LOAD
from .text import rich

Text = str | Callable[[], str]  # a function, where the text costs time to work out
_COUNTS = ("one", "two", "three", "four", "five", "six")
_TO_THE_HINT = " Try the hint."  # a worksheet has none, so its feedback leaves this out
_LARGEST_DESIGN = 1e12  # a larger number is refused before it can overflow in an analysis


def spelt(text: Text) -> str:
    """The text itself, worked out first if it is a function."""
    return text() if callable(text) else text


@dataclass(frozen=True, repr=False)
class Feedback:
    """The verdict on an answer, and the `message` for the student.

    `correct` is None if there is no answer yet, or if it is `nearly` right, with too few digits.
    A `refused` answer could not be read or analysed, so it was not judged at all.
    """

    correct: bool | None
    message: str
    nearly: bool = False
    refused: bool = False

    def __repr__(self) -> str:
        opening = {True: "Right.", False: "Not yet.", None: "No answer yet."}[self.correct]
        return f"{'Nearly.' if self.nearly else opening} {self.message}"

    def _repr_html_(self) -> str:
        colour = AMBER if self.nearly else {True: GREEN, False: LOAD, None: GREY}[self.correct]
        look = f"border-left:4px solid {colour};padding:2px 10px"
        return f'<div style="{look}">{rich(repr(self))}</div>'


@dataclass(frozen=True)
class Given:
    """A number in a question: the notebook's `value`, and the `others` that homework may use."""

    value: Any
    others: Sequence[Any]


def between(value: float, low: float, high: float, step: float) -> Given:
    """A given whose other values run from `low` to `high` in round steps."""
    count = round((high - low) / step) + 1
    return Given(value, [round(low + i * step, 12) for i in range(count)])


@dataclass(frozen=True, kw_only=True)
class Exercise:
    """What the three kinds of exercise share.

    The texts are plain, with code in backticks. `working` is the worked solution: Python that sets
    a variable called `answer`.
    """

    title: str = ""
    question: Text = ""
    hint: Text = ""
    solution: Text = ""
    working: str = ""
    # `@exercise` fills in these.
    name: str = ""
    givens: Mapping[str, Given] = field(default_factory=dict)
    make: Callable[..., Any] | None = field(default=None, repr=False)

    def with_givens(self, **values: Any) -> Self:
        """The same exercise on other numbers."""
        givens = dict(self.givens)
        for name, value in values.items():
            givens[name] = replace(givens[checks.one_of("given", name, givens)], value=value)
        return exercise(**givens)(self.make) if self.make else self

    def asked(self) -> str:
        """The question, with the form of the answer that is wanted."""
        return spelt(self.question)

    def check(self, answer: Any = None) -> Feedback:
        """Say whether `answer` is right and, if it is a usual mistake, which one."""
        if answer is None or answer is Ellipsis:
            return Feedback(
                correct=None, message="Put yours in place of None, and run the cell again."
            )
        try:
            return self._judge(answer)
        except ValueError as error:
            return Feedback(correct=False, message=f"The {error}.", refused=True)

    def read(self, answer: Any) -> Any:
        """`answer` as the check understands it. Raises ValueError if it cannot be read."""
        raise NotImplementedError

    def key(self) -> str:
        """One right answer, as a student would type it."""
        raise NotImplementedError

    def _judge(self, answer: Any) -> Feedback:
        raise NotImplementedError


Kind = TypeVar("Kind", bound=Exercise)


def exercise(**stated: Any) -> Callable[[Callable[..., Kind]], Kind]:
    """A decorator that replaces a function of the givens by the exercise that it returns.

    Each keyword is a `Given`, or a plain value that homework never varies.
    """
    givens = {k: v if isinstance(v, Given) else Given(v, [v]) for k, v in stated.items()}

    def build(make: Callable[..., Kind]) -> Kind:
        made = make(**{name: given.value for name, given in givens.items()})
        return replace(made, name=make.__name__, givens=givens, make=make)

    return build


@dataclass(frozen=True)
class Numeric(Exercise):
    """An exercise whose `answer` is one number, to within the relative `tolerance`.

    `moral` is the reply to a right answer. `mistakes` maps the reply to each usual mistake to a
    function for the number that it gives. `digits` significant figures are asked for, or a whole
    number if it is 0. `also` has the answers that follow from the lesson's rounded values, or from
    another fair reading; they are right too.
    """

    answer: Callable[[], float]
    moral: Text
    mistakes: Mapping[str, Callable[[], float]] = field(default_factory=dict)
    tolerance: float = 0.01
    digits: int = 3
    unit: str = ""
    also: Sequence[Callable[[], float]] = ()

    @property
    def _precision(self) -> str:
        if not self.digits:
            return "a whole number"
        return f"{_COUNTS[self.digits - 1]} significant figure{'s' * (self.digits > 1)}"

    def asked(self) -> str:
        return f"{super().asked()} Give {self._precision}{f', in {self.unit}' * bool(self.unit)}."

    def key(self) -> str:
        right = float(self.answer())
        if not self.digits:
            return str(round(right))
        text = f"{right:#.{self.digits}g}"
        if "e+" in text and abs(right) < 1e7:
            return f"{float(text):.0f}"
        return text.replace(".e", "e").replace("e-0", "e-").rstrip(".")

    def read(self, answer: Any) -> Decimal:
        try:
            return answers.number(answer, self.unit)
        except answers.Ambiguous as doubt:
            return doubt._of_size(float(self.answer()))

    def _judge(self, answer: Any) -> Feedback:
        typed = self.read(answer)
        given, rights = float(typed), [float(f()) for f in (self.answer, *self.also)]

        def near(value: float, times: int = 1) -> bool:
            return math.isclose(given, value, rel_tol=times * self.tolerance)

        if any(answers.rounds_to(right, typed) for right in rights):
            enough = 0 < self.digits <= len(typed.as_tuple().digits)
            rounded = [float(f"{x:.{self.digits}g}") if self.digits else round(x) for x in rights]
            if enough or given in rounded or any(map(near, rights)):
                return Feedback(correct=True, message=spelt(self.moral))
            advice = f"It is right as far as it goes. Give {self._precision}."
            return Feedback(correct=None, message=advice, nearly=True)

        slips = {message: float(mistake()) for message, mistake in self.mistakes.items()}
        if self.unit != "%" and abs(rights[0]) < 1:
            slips["That is a percentage. Give it as a fraction."] = 100 * rights[0]
        to_the_digit = [m for m, value in slips.items() if answers.rounds_to(value, typed)]
        # A mistake can land inside the tolerance. Matching it to four digits counts as making it.
        betrayed = to_the_digit and len(typed.as_tuple().digits) >= 4
        if any(map(near, rights)) and not betrayed:
            return Feedback(correct=True, message=spelt(self.moral))
        suspects = to_the_digit or [m for m, value in slips.items() if near(value)]
        if len(suspects) == 1:  # of two that explain the number, we cannot tell which was made
            slip = slips[suspects[0]]
            clear = to_the_digit or all(3 * abs(given - slip) < abs(given - x) for x in rights)
            if clear and (near(slip) or len(typed.as_tuple().digits) > 1):
                return Feedback(correct=False, message=suspects[0])
        if any(near(right, 3) for right in rights):
            return Feedback(
                correct=False, message="It is close. Check the method, and carry more digits."
            )
        side = "high" if given > rights[0] else "low"
        return Feedback(correct=False, message=f"That is too {side}.{_TO_THE_HINT}")


@dataclass(frozen=True)
class Prediction(Exercise):
    """A choice among words. `options` maps each to its reply, and `answer` finds the right one."""

    answer: Callable[[], str]
    options: Mapping[str, str]

    def asked(self) -> str:
        *others, last = (f'`"{option}"`' for option in sorted(self.options))
        return f"{super().asked()} Answer {', '.join(others)} or {last}."

    def key(self) -> str:
        return self.answer()

    def read(self, answer: Any) -> str:
        word = answers.plain(str(answer)).strip("\"'“”. ")
        return checks.one_of("answer", word, sorted(self.options))  # sorted, to give no clue

    def _judge(self, answer: Any) -> Feedback:
        given = self.read(answer)
        return Feedback(given == self.answer(), self.options[given])


@dataclass(frozen=True)
class Task(Exercise):
    """A design with many right answers, each of which is a number for each of `names`.

    `review` takes those numbers and judges them. `example` returns one design that passes.
    """

    names: tuple[str, ...]
    review: Callable[..., Feedback]
    example: Callable[[], Sequence[float]] = tuple
    unit: str = ""

    def asked(self) -> str:
        several = f" Answer with `({', '.join(self.names)})`." * (len(self.names) > 1)
        return super().asked() + several

    def key(self) -> str:
        return ", ".join(f"{value:.10g}" for value in self.example())

    def read(self, answer: Any) -> list[float]:
        return answers.several(answer, self.names, self.unit, self.example)

    def _judge(self, answer: Any) -> Feedback:
        values = self.read(answer)
        if max(map(abs, values)) > _LARGEST_DESIGN:
            raise ValueError("answer is far too large to be a design")
        try:
            return self.review(*values)
        except (ArithmeticError, ConvergenceError) as error:
            raise ValueError(f"answer could not be analysed ({error})") from None
