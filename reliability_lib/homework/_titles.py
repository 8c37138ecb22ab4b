"""The exercise that a heading or a label names, by its name, its title or its number."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from ..files.cells import as_typed, name_key
from ..teaching.exercise import Exercise

# The words that stand before an exercise's number, of which there may be none.
QUESTION = re.compile(
    r"(exercise|ex|question|q|problem|frage|aufgabe|exercice|pregunta|問|問題|設問|第)?"
)
# A platform's own number for a question, as in "88101: Question 1".
_PLATFORM_NUMBER = re.compile(r"^(\d{3,} ?[-:.]|\d+ ?:(?= ?[^\W\d]{0,12}[ .]?\d)) ?(?=\S)")
_NUMBERED = re.compile(r"(?P<word>\D{0,24}?)[ .#_:(]*(?P<number>\d{1,2})(?![.,]?\d)")
_NUMBERS = r"\W{0,6}(?:\D{0,12}\d{1,12}\W{0,6}){0,2}"  # up to two, before a title
ALONE, IN_PASSING = 1, 4  # the ranks of a title with nothing but numbers, and of a mere mention
_LONGEST = 1000  # characters of a text that are looked at


class Named(NamedTuple):
    """The exercise that a text names. The `rank` is the lower, the less else the text says."""

    rank: int
    exercise: str


def numbering(text: str) -> tuple[str, int]:
    """The word and the number with which a heading such as "Response 2" begins, or "" and 0."""
    found = _NUMBERED.match(_PLATFORM_NUMBER.sub("", name_key(text[:_LONGEST])))
    return (found["word"], int(found["number"])) if found else ("", 0)


def _forms(exercise: Exercise) -> list[str]:
    """The patterns by which a text names the exercise, the surest first."""
    name = exercise.name.replace("_", "[_ ]")
    title = r"\W+".join(re.findall(r"\w+", name_key(exercise.title)))
    # A name such as `rate` is an ordinary word too, so within a sentence it tells little.
    as_code = rf"|\b{exercise.name}\b" * ("_" in exercise.name)
    return [
        rf"^(?:answer_)?{name}$",
        rf"^{_NUMBERS}(?:{title}|{name})\W*$",
        rf"^{_NUMBERS}(?:{title}\b|{name} ?[^\w ])",
        rf"[^\w ] ?(?:{title}|{name}) ?(?:$|[^\w ]){as_code}",
        rf"\b{name}\b",
    ]


class Titles:
    """The exercises of one homework, as texts may name them."""

    def __init__(self, exercises: Sequence[Exercise]) -> None:
        self.names = [exercise.name for exercise in exercises]
        patterns = [
            (Named(rank, exercise.name), re.compile(form))
            for exercise in sorted(exercises, key=lambda one: -len(one.title))
            for rank, form in enumerate(_forms(exercise))
        ]
        self._patterns = sorted(patterns, key=lambda pair: pair[0].rank)
        self.ranked = cache(self._ranked)

    def _ranked(self, text: str) -> Named | None:
        key = re.sub(r"</?\w[^<>]*>", " ", name_key(text[:_LONGEST])).strip()
        return next((named for named, pattern in self._patterns if pattern.search(key)), None)

    def named(self, text: str) -> str:
        """The exercise whose name or title is in `text`, or "" if there is none."""
        return found.exercise if (found := self.ranked(text)) and found.rank < IN_PASSING else ""

    def numbered(self, number: int) -> str:
        """The exercise of this number on the sheet, or "" if there is none."""
        return self.names[number - 1] if 0 < number <= len(self.names) else ""

    def labelled(self, text: str) -> str:
        """The same as `named`, but "Exercise 3" will do too."""
        word, number = numbering(text)
        return self.named(text) or self.numbered(number if word and QUESTION.fullmatch(word) else 0)

    def divided(self, cell: str) -> tuple[str, str]:
        """The exercise and the answer in a cell such as "The wall: 0.21". Most cells name none."""
        label, answer = [*re.split(" ?[:=] ?", cell, maxsplit=1), ""][:2]
        is_an_answer = re.match(r"[-(\[]?\d", answer) and not self.labelled(answer)
        name = self.labelled(label) if is_an_answer else ""
        return (name, answer) if name else ("", as_typed(cell))
