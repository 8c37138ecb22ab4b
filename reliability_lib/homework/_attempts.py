"""When a piece of work was handed in, as far as that tells which of a student's is the latest."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from dateutil import parser

from ..files.cells import Row, name_key

_ATTEMPT = re.compile(
    r"(attempt|try|versuch|tentative|intento|受験回数|提出回数)\W*(no\W*|number)?"
)
_DATE_AND_TIME = re.compile(r"(?=.*\d:\d\d)\D*\d+\D+\d+\D+\d+\D+\d")  # four numbers or more
_IN_FIGURES = re.compile(r"(?<![\d:])(\d{1,4})[-/.年] ?(\d\d?)[-/.月] ?(\d{1,4})")
_CLOCK = re.compile(r"(?P<before>[^\W\d]*) ?(?P<time>\d\d?(:\d\d){1,2}) ?(?P<after>[^\W\d]*)")
_HALVES = {
    "am": r"(?<![a-z])a\.? ?m\b|午前|上午|오전",
    "pm": r"(?<![a-z])p\.? ?m\b|午後|下午|오후",
}
_IN_A_PATH = re.compile(r"(?<!\d)20\d\d([-_.])\d\d\1\d\d([-_.: T]?\d\d){0,3}(?!\d)")
_EPOCH = datetime(1970, 1, 1)


@dataclass(frozen=True)
class When:
    """What is known of the time of a piece of work.

    `attempt` is its number among the student's. `times` has each reading of each of its dates, with
    None for one that cannot be read. `guess` is its row, or the time of its file.
    """

    attempt: int | None = None
    times: tuple[float | None, ...] = ()
    guess: float = 0


def _seconds(cell: str, order: str) -> float | None:
    """The time in a cell. A date in figures has its parts in an `order` such as "dmy"."""
    with suppress(ValueError, OverflowError):
        day = _EPOCH
        if (date := _IN_FIGURES.search(cell)) and (clock := _CLOCK.search(cell)):
            parts = dict(zip(order, date.groups(), strict=True))
            day = datetime(2000 + int(parts["y"]) % 2000, int(parts["m"]), int(parts["d"]))
            half = "".join(x for x, form in _HALVES.items() if re.search(form, cell.lower()))
            # A word beside the clock that we do not know may say that it is afternoon.
            if not half and re.sub(r"[\W\dA-Z日]", "", clock["before"] + clock["after"]):
                return None
            cell = f"{clock['time']} {half}"
        return (parser.parse(cell, default=day, ignoretz=True) - _EPOCH).total_seconds()
    return None


def _readings(cells: list[str]) -> list[list[float | None]]:
    """A column's times, in each order of day, month and year that can read most of them."""
    readings = [[_seconds(cell, order) for cell in cells] for order in ("dmy", "mdy", "ymd")]
    fewest = min(times.count(None) for times in readings)
    return [times for times in readings if times.count(None) == fewest]


def of_rows(headings: Mapping[int, str], rows: list[Row]) -> list[When]:
    """From a column that counts the attempts, and from every column of dates with times."""
    attempts: list[int | None] = [None] * len(rows)
    readings: list[list[float | None]] = []
    for i, heading in headings.items():
        cells = [row[i][:100] for row in rows]
        if _ATTEMPT.fullmatch(name_key(heading)):
            attempts = [int(cell) if cell.isdecimal() else None for cell in cells]
        elif 2 * sum(bool(_DATE_AND_TIME.match(cell)) for cell in cells) > len(cells):
            readings += _readings(cells)
    return [
        When(attempts[k], tuple(times[k] for times in readings), row.line)
        for k, row in enumerate(rows)
    ]


def of_file(path: str, modified: float) -> When:
    """From an attempt's number in the file's `path`, or from the last date there."""
    counted = re.search(r"attempt[-_ ]?(\d{1,3})(?!\d)", path, re.IGNORECASE)
    dates = [re.sub(r"\D", "", found[0]).ljust(14, "0") for found in _IN_A_PATH.finditer(path)]
    times = tuple(_seconds(figures, "ymd") for figures in dates[-1:])
    return When(int(counted[1]) if counted else None, times, modified)


def _last(keys: Sequence[Sequence[float | None]]) -> int | None:
    """The place of the one key that is the greatest in every part, if all are whole."""
    known = [[x for x in key if x is not None] for key in keys]
    if any(len(key) != max(map(len, keys)) for key in known):
        return None
    greatest = list(map(max, zip(*known, strict=True)))
    return known.index(greatest) if known.count(greatest) == 1 else None


def latest(works: Sequence[When]) -> tuple[int | None, bool]:
    """The place of the latest of `works`, or None if they do not tell; and whether it is a guess.

    Their attempts' numbers and their dates must not disagree.
    """
    if not any(one.times or one.attempt is not None for one in works):
        return _last([[one.guess] for one in works]), True
    found = {_last([[one.attempt] for one in works]), _last([one.times for one in works])} - {None}
    return found.pop() if len(found) == 1 else None, False
