"""Finding the lessons. Each package in `lessons/` declares one, so no list has to name them."""

import pkgutil
from functools import cache
from importlib import import_module
from pathlib import Path

from .declaration import Lesson

_LESSONS = "reliability_lib.lessons"


@cache
def catalogue() -> tuple[Lesson, ...]:
    """Every lesson, in the order of their numbers."""
    modules = pkgutil.iter_modules(import_module(_LESSONS).__path__)
    packages = (module.name for module in modules if module.ispkg)
    by_number: dict[int, Lesson] = {}
    for lesson in (import_module(f"{_LESSONS}.{name}").LESSON for name in packages):
        if (first := by_number.setdefault(lesson.number, lesson)) is not lesson:
            raise ValueError(f"{first.name} and {lesson.name} are both lesson {lesson.number}")
    return tuple(by_number[number] for number in sorted(by_number))


def find(word: str | int) -> Lesson:
    """The lesson with this number or name, or else the one whose notebook's name holds `word`."""
    stem = Path(str(word)).name.removesuffix(".ipynb").lower()
    if stem.isdecimal():
        found = [lesson for lesson in catalogue() if lesson.number == int(stem)]
    else:
        found = [lesson for lesson in catalogue() if stem == lesson.name]
        found = found or [lesson for lesson in catalogue() if stem in lesson.notebook]
    if len(found) != 1:
        names = ", ".join(lesson.notebook for lesson in found or catalogue())
        raise ValueError(f"{word!r} must name one of {names}")
    return found[0]
