"""Skipping the description that a public record puts above its table.

A description often holds figures, which must not pass for data; and data must never be dropped as a
description. So lines are compared by their shape, which says which of their words are numbers.
"""

import re
import warnings
from collections.abc import Collection
from dataclasses import dataclass
from itertools import groupby, pairwise, takewhile

from .cells import clean, is_missing, is_number, is_spoilt, is_unit, name_key

# A ruled line, such as ----- or |:--|--:|.
RULE = re.compile(r"(?=.*[-=_─━~*]{3})[-=_─━~*+|:\s]+")
_MOST_LINES = 500  # the table must start within these, which keeps a long file quick to read
_MOST_TITLES = 3  # up to this many lines are left to `header`, which tells titles from the header
_FIRST_ROWS = 3  # this many lines of numbers in a row show that the table has started
_HEADING_LINES = 3  # the header is within this many lines of the rule below it
_RUN_LIKE_DATA = 3  # this many lines of one shape, at least half of it numbers, may be a table
Shape = tuple[bool, ...]


def _words(line: str) -> list[str]:
    return [word for word in re.split(r'[\s,;|"]+', clean(line)) if word]


def _shape(line: str) -> Shape:
    """For each word of the line, whether it is a number."""
    return tuple(map(is_number, _words(line)))


def _holds(line: str, names: Collection[str]) -> bool:
    """Whether the line has one of `names` as a whole word. Positions do not count as names."""
    wanted = (re.escape(name_key(name)) for name in names if not name.isdecimal())
    return any(re.search(rf"(?<!\w){name}(?!\w)", name_key(line)) for name in wanted)


def _header(heading: list[int], lines: list[str], names: Collection[str]) -> list[int]:
    """Which of the lines over a rule is the header, as a list of at most one.

    It is the lowest that has one of `names`, or else the lowest that is not units, or else the
    lowest.
    """
    named = [i for i in heading if _holds(lines[i], names)]
    worded = [i for i in heading if not all(is_unit(w) or is_missing(w) for w in _words(lines[i]))]
    return (named or worded or heading)[-1:]


def _start(shapes: dict[int, Shape], rules: set[int]) -> int | None:
    """The first line of data, or None if it cannot be told.

    It follows a line with no numbers. Below a rule, the first rows need only have a number each.
    With no rule, they must be nothing but numbers.
    """
    order = list(shapes)
    for n, (above, i) in enumerate(pairwise(order), 1):
        test = any if rules.intersection(range(above, i)) else all
        numeric = (test(shapes[j]) for j in order[n : n + _FIRST_ROWS])
        if not any(shapes[above]) and sum(numeric) == _FIRST_ROWS:
            return i
    return None


@dataclass(frozen=True)
class _Top:
    """The lines above the data, by their indices, without the blank and the ruled ones."""

    above: list[int]
    heading: list[int]  # the last of them, as far up as they have no numbers
    like_data: list[int]  # those that are all numbers, or have the shape of a row of data

    @property
    def is_long(self) -> bool:
        """Whether there is more over the heading than a few titles."""
        return len(self.above) - len(self.heading) > _MOST_TITLES


def _top(shapes: dict[int, Shape], start: int) -> _Top:
    above = [i for i in shapes if i < start]
    heading = list(takewhile(lambda i: not any(shapes[i]), reversed(above)))[::-1]
    of_data = {shape for i, shape in shapes.items() if i >= start and any(shape)}
    return _Top(above, heading, [i for i in above if shapes[i] in of_data or all(shapes[i])])


def _above_a_rule(top: _Top, lines: list[str], names: Collection[str]) -> list[int]:
    """The lines to drop where a rule ends the heading: all but the one that is the header.

    A rule is good evidence, so a long description may even have one line that looks like data.
    """
    if len(top.like_data) > (1 if top.is_long else 0):
        return []
    near = [i for i in top.heading if top.above[-1] - i < _HEADING_LINES]
    kept = _header(near, lines, names)
    return [i for i in top.above if i not in kept]


def _above_bare_figures(top: _Top, lines: list[str], names: Collection[str]) -> list[int]:
    """The lines to drop where there is no rule: all but the heading, and only if they are many.

    None is dropped if one looks like data, or if a wanted name is found only above the heading.
    """
    named = [i for i in top.above if _holds(lines[i], names)]
    if not top.is_long or top.like_data or (named and named[-1] not in top.heading):
        return []
    return [i for i in top.above if i not in top.heading]


def _warn_of_figures(dropped: list[int], shapes: dict[int, Shape], like_data: list[int]) -> None:
    """Name the dropped lines that could be a row of this table, or a small table of their own."""
    for shape, run in groupby(dropped, shapes.__getitem__):
        first, *rest = run
        is_table = 1 + len(rest) >= _RUN_LIKE_DATA and 2 * sum(shape) >= len(shape)
        if first in like_data or is_table:
            message = f"took row {first + 1}, above the header, for a title"
            warnings.warn(message + f", and the next {len(rest)}" * bool(rest), stacklevel=3)


def _description(lines: list[str], names: Collection[str]) -> list[int]:
    """The indices of the description's lines. There are none if some of them may be data."""
    rules = {i for i, line in enumerate(lines) if RULE.fullmatch(line)}
    shapes = {i: s for i, line in enumerate(lines) if i not in rules and (s := _shape(line))}
    if (start := _start(shapes, rules)) is None:
        return []
    top = _top(shapes, start)
    last = top.above[-1]
    # A rule under a word such as "broken" lies among the data, and ends no heading.
    is_ruled = rules.intersection(range(last, start)) and not is_spoilt(clean(lines[last]))
    dropped = (_above_a_rule if is_ruled else _above_bare_figures)(top, lines, names)
    _warn_of_figures(dropped, shapes, top.like_data)
    return dropped


def _without_remarks(lines: list[str]) -> list[str]:
    """Blank a long opening block of "#" lines, unless the header may be the last of them."""
    remarks = list(takewhile(lambda line: line.startswith("#") or not line.strip(), lines))
    below = lines[len(remarks) :]
    headed = below and not any(_shape(below[0])) and not RULE.fullmatch(below[0])
    return [""] * len(remarks) + below if headed and len(remarks) > _MOST_TITLES else lines


def without_preamble(lines: list[str], names: Collection[str]) -> list[str]:
    """The same lines, with those of the description blank. `names` are the columns looked for."""
    lines = _without_remarks(lines)
    dropped = set(_description(lines[:_MOST_LINES], names))
    return ["" if i in dropped else line for i, line in enumerate(lines)]
