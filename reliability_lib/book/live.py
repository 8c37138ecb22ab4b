"""What a page of the book asks of Python. This runs in the reader's browser."""

import ast
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from .. import course
from ..teaching.explorer import Painter
from . import _cells, _shown


@cache
def _painter(lesson: str, index: int, stacked: bool) -> Painter:
    return Painter(course.find(lesson).explorers[index], stacked=stacked)


def frame(
    lesson: str, index: int, positions: Sequence[int], stacked: bool
) -> tuple[str, memoryview, int]:
    """The sentence as HTML, the pixels and their width, with each control at one of its `stops`."""
    painter = _painter(lesson, index, stacked)
    stops = {control.name: control.stops for control in painter.explorer.controls}
    return _shown.painted(painter, stops, positions)


def check(lesson: str, name: str, answer: str) -> tuple[str]:
    """The notebook's feedback on a typed answer, as HTML."""
    exercise = getattr(course.find(lesson).part("exercises"), name)  # a retired one is found too
    return (exercise.check(answer)._repr_html_(),)


def _import_ahead(source: str) -> None:
    """Do the imports of the lesson's first cell, and nothing else of it, so that a run is quick."""
    imports = [x for x in ast.parse(source).body if isinstance(x, ast.Import | ast.ImportFrom)]
    exec(compile(ast.Module(list(imports), []), "imports", "exec"), {})


# What the page's scripts may ask for, by name.
_CALLS: dict[str, Callable[..., Any]] = {
    "frame": frame,
    "shown_frame": _shown.frame,
    "check": check,
    "import_ahead": _import_ahead,
    "run": _cells.run,
    "needs": _cells.names.needs,
}


def _call(name: str, *values: Any) -> tuple[Any, ...]:
    """The call's result, followed by any pixels and their width."""
    result = _CALLS[name](*values)
    return result if isinstance(result, tuple) else (result,)
