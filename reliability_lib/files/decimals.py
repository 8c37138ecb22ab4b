"""Telling a decimal mark from a thousands separator: 1,200 and 1.200 can each be either."""

import math
import warnings
from collections.abc import Iterable
from statistics import median

from .cells import MARKS, Stored, is_number, value

# The two readings of 1,200 differ by a factor of 1000. This is halfway between, on a log scale.
_HALFWAY = math.sqrt(1000)


def readings(text: str, decimal: str | None = None) -> set[float]:
    """The values that `text` can have: none, one, or two if the decimal mark is in doubt."""
    if isinstance(text, Stored) or text.isdecimal():
        return {float(text)}
    return {
        value(text, mark) for mark in ([decimal] if decimal else MARKS) if is_number(text, mark)
    }


def proven(cells: Iterable[str]) -> set[str]:
    """The decimal marks that the cells prove: 0,25 proves a comma, and 1,200.5 a point."""
    marks: set[str] = set()
    for cell in set(cells):
        if ("," in cell or "." in cell) and not isinstance(cell, Stored):
            possible = [mark for mark in MARKS if is_number(cell, mark)]
            marks.update(possible if len(possible) == 1 else ())
    return marks


def file_mark(cells: Iterable[str], marks: set[str], delimiter: str) -> str | None:
    """The decimal mark of a whole file whose cells prove `marks`, or None if it is in doubt.

    With no proof it is the point, unless the file has semicolons, or has commas in its numbers and
    is not a CSV.
    """
    if marks or delimiter == ";":
        return next(iter(marks)) if len(marks) == 1 else None
    in_doubt = delimiter != "," and any("," in cell and is_number(cell) for cell in cells)
    return None if in_doubt else "point"


def _shape(column: list[set[float]]) -> str | None:
    """What the doubtful values look like, given the `readings` of each cell.

    Beside plain values they are "thousands" or "decimals", whichever is nearer in size. With none
    beside them they are "round" if they all end in 0, and otherwise the result is None.
    """
    doubtful = [sorted(map(abs, both)) for both in column if len(both) == 2]
    plain = [abs(x) for one in column if len(one) == 1 for x in one if 0 < abs(x) < math.inf]
    if plain:
        small = median(low for low, _ in doubtful)
        return "thousands" if median(plain) > small * _HALFWAY else "decimals"
    return "round" if all(round(high) % 10 == 0 for _, high in doubtful) else None


def _customary_mark(written: str, shape: str | None, delimiter: str) -> str | None:
    """The decimal mark that is usual with this delimiter, or None if `shape` speaks against it.

    `written` is the mark in the doubtful values. docs/files.md has these rules as a table.
    """
    grouped = shape in ("thousands", "round")
    if delimiter == ";":  # semicolons are the custom wherever the comma is the decimal mark
        return "comma" if grouped == (written == "point") else None
    if written == "comma":  # in a CSV such a cell was quoted, as thousands have to be
        return "point" if grouped or (delimiter == "," and not shape) else None
    return None if shape == "thousands" and delimiter != "," else "point"


def _guess(example: str, written: str, shape: str | None, delimiter: str) -> str | None:
    """The customary mark, with a warning unless it is an ordinary decimal point."""
    chosen = _customary_mark(written, shape, delimiter)
    is_ordinary = chosen == written == "point" and (delimiter == "," or shape != "round")
    if chosen and not is_ordinary:
        role = "marks decimals" if chosen == written else "separates thousands"
        rival = "comma" if chosen == "point" else "point"
        warnings.warn(
            f"read {example} as {value(example, chosen):g}, taking it that a {written} "
            f"{role}; if not, set decimal to {rival!r}",
            stacklevel=5,
        )
    return chosen


def decimal_mark(cells: list[str], elsewhere: set[str], delimiter: str) -> str | None:
    """A column's decimal mark, or None if it is not needed or cannot be told.

    The column's own cells decide, if they prove a mark. Next comes the mark in `elsewhere`, which
    is what the whole file proves, and last the custom of files with this delimiter. Neither of
    those is followed if the size of the values speaks against it.
    """
    if len(marks := proven(cells)) == 1:
        return marks.pop()
    column = {text: readings(text) for text in dict.fromkeys(cells)}
    doubtful = [text for text, both in column.items() if len(both) == 2]
    written_with = {"comma" if "," in text else "point" for text in doubtful}
    if marks or len(written_with) != 1:
        return None
    written, shape = written_with.pop(), _shape(list(column.values()))
    if len(elsewhere) == 1:
        (mark,) = elsewhere
        return None if shape == ("thousands" if mark == written else "decimals") else mark
    return _guess(doubtful[0], written, shape, delimiter)
