"""Telling a decimal mark from a thousands separator: 1,200 and 1.200 can each be either."""

import math
import warnings
from collections.abc import Iterable
from statistics import median

from .cells import MARKS, Stored, is_number, value


def readings(text: str, decimal: str | None = None) -> set[float]:
    """The values that `text` can have."""
    if isinstance(text, Stored) or text.isdecimal():
        return {float(text)}
    return {
        value(text, mark) for mark in ([decimal] if decimal else MARKS) if is_number(text, mark)
    }


def proven(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell, such as 0,25 or 1,200.5, can only be read with."""
    marks: set[str] = set()
    for cell in set(cells):
        if ("," in cell or "." in cell) and not isinstance(cell, Stored):
            possible = [mark for mark in MARKS if is_number(cell, mark)]
            marks.update(possible if len(possible) == 1 else ())
    return marks


def file_mark(cells: Iterable[str], marks: set[str], delimiter: str) -> str | None:
    """The mark of a file as a whole, whose cells prove `marks`."""
    if marks or delimiter == ";":
        return next(iter(marks)) if len(marks) == 1 else None
    in_doubt = delimiter != "," and any("," in cell and is_number(cell) for cell in cells)
    return None if in_doubt else "point"


def _shape(column: list[set[float]]) -> str | None:
    """What the doubtful values look like: by their neighbours' size, or else their last digit."""
    doubtful = [sorted(map(abs, both)) for both in column if len(both) == 2]
    plain = [abs(x) for one in column if len(one) == 1 for x in one if 0 < abs(x) < math.inf]
    if plain:
        small = median(low for low, _ in doubtful)
        return "thousands" if median(plain) > small * math.sqrt(1000) else "decimals"
    return "round" if all(round(high) % 10 == 0 for _, high in doubtful) else None


def decimal_mark(cells: list[str], elsewhere: set[str], delimiter: str) -> str | None:
    """A column's decimal mark, or None if it is not needed or cannot be told.

    `elsewhere` is what the whole file proves. Without proof, a reading is taken only where the
    file's custom and the values' shape do not conflict, and then with a warning.
    """
    if len(marks := proven(cells)) == 1:
        return marks.pop()
    texts = list(dict.fromkeys(cells))
    column = [readings(text) for text in texts]
    doubtful = [text for text, both in zip(texts, column, strict=True) if len(both) == 2]
    if marks or not doubtful or len({"," in text for text in doubtful}) > 1:
        return None
    written, other = ("comma", "point") if "," in doubtful[0] else ("point", "comma")
    shape = _shape(column)
    if len(elsewhere) == 1:
        (mark,) = elsewhere
        return None if shape == ("thousands" if mark == written else "decimals") else mark
    grouped = shape in ("thousands", "round")
    if delimiter == ";":  # the custom wherever the comma is the decimal mark
        chosen = "comma" if grouped == (written == "point") else None
    elif written == "comma":  # a CSV has to quote its thousands
        chosen = "point" if grouped or (delimiter == "," and not shape) else None
    elif shape == "thousands" and delimiter != ",":
        chosen = None
    elif shape == "round" and delimiter != ",":
        chosen = "point"
    else:
        return "point"
    if chosen:
        role = "marks decimals" if chosen == written else "separates thousands"
        rival = other if chosen == written else written
        warnings.warn(
            f"read {doubtful[0]} as {value(doubtful[0], chosen):g}, taking it that a {written} "
            f"{role}; if not, set decimal to {rival!r}",
            stacklevel=4,
        )
    return chosen
