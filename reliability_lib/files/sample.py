"""One column of a user's file, as numbers."""

import math
import re
import warnings
from collections import Counter, defaultdict
from itertools import pairwise
from pathlib import Path

import numpy as np

from ..checks import Array
from .cells import has_unit, is_missing, is_number, name_key, without_unit
from .table import Table, read_table

FEWEST = 3
_COUNTER = re.compile(r"id|no\.?|nr\.?|#|index|row|specimen|year|番号|試験体|供試体|年度?")
_SUMMARY = re.compile(
    r"((grand |sub)?total|sum(me)?|mean|average|avg|median|min(imum)?|max(imum)?|count"
    r"|c\.?o?\.?v|s\.?d|st(d|andard)?\.? ?dev(iation)?|std|mittel(wert)?|moyenne"
    r"|合?計|平均|標準偏差|変動係数|最[大小])( ?(value|値))?\W*"
)


def _names(table: Table) -> list[str]:
    """A column without a name goes by its position."""
    header = table.header or []
    width = max([len(header), *(len(row.cells) for row in table.rows)])
    return [(header[i] if i < len(header) else "") or str(i + 1) for i in range(width)]


def _filled(table: Table) -> dict[int, list[str]]:
    columns = defaultdict(list)
    for row in table.rows:
        for i, cell in enumerate(row.cells):
            if not is_missing(cell):
                columns[i].append(cell)
    return dict(sorted(columns.items()))


def _candidates(table: Table) -> list[int]:
    """The columns that might be the measurements, even if words have crept into them."""
    columns = _filled(table)
    share = {
        i: sum(is_number(cell) or has_unit(cell) for cell in cells) / len(cells)
        for i, cells in columns.items()
    }
    found = [i for i in columns if share[i] >= 1 / 3]
    if len(found) == 1 and all(map(str.isdecimal, cells := columns[found[0]])):
        counts_up = all(float(b) - float(a) == 1 for a, b in pairwise(cells))
        if counts_up:
            return [i for i in columns if share[i]]
    return found or [i for i in columns if share[i]]


def numeric_columns(
    path: str | Path, *, encoding: str | None = None, decimal: str | None = None
) -> list[str]:
    """The choices for `read_sample`'s `column`."""
    table = read_table(path, encoding=encoding, decimal=decimal)
    names = _names(table)
    return [names[i] for i in _candidates(table)]


def _listed(names: list[str]) -> str:
    return ", ".join(repr(name[:40]) for name in names[:20]) + (", ..." if names[20:] else "")


def _named_column(table: Table, wanted: str) -> int:
    names, key = _names(table), name_key(wanted)
    keys = [name_key(name) for name in names]
    for sought, spellings in (
        (wanted, names),
        (key, keys),
        (key, [without_unit(one) for one in keys]),
        (key, [str(i + 1) for i in range(len(names))]),
    ):
        found = [i for i, spelling in enumerate(spellings) if spelling == sought]
        if len(found) > 1:
            positions = " or ".join(str(i + 1) for i in found)
            raise ValueError(f"several columns are called {wanted!r}: set column to {positions}")
        if found:
            return found[0]
    advice = "" if table.legible else "; if they are garbled, set encoding"
    raise ValueError(f"no column is called {wanted!r}: the columns are {_listed(names)}{advice}")


def _only_column(table: Table) -> int:
    names, found = _names(table), _candidates(table)
    if not found:
        row = table.rows[0]
        raise ValueError(f"no column holds numbers: row {row.line} has {_listed(row.cells)}")
    if len(found) > 1:
        if len(table.rows) == 1 and len(found) >= FEWEST:
            raise ValueError("the values lie along one row: put them in a column")
        choices = _listed([names[i] for i in found])
        raise ValueError(f"several columns hold numbers: set column to one of {choices}")
    others = [name for i, name in enumerate(table.header or []) if name and i != found[0]]
    if others and _COUNTER.fullmatch(name_key(names[found[0]])):
        raise ValueError(
            f"only the column {names[found[0]]!r} holds numbers, and it seems to count the rows: "
            f"look at {_listed(others)}, or set column"
        )
    return found[0]


def _refuse_summaries(table: Table) -> None:
    """A total or a mean under the data would pass for one more measurement."""
    labels = Counter(cell for row in table.rows for cell in row.cells)
    for row in table.rows:
        label = next(filter(None, row.cells))
        if labels[label] == 1 and _SUMMARY.fullmatch(label.casefold()):
            raise ValueError(f"row {row.line} is a summary ({label}), not data: remove it")


def _check_ends(table: Table, values: list[float]) -> None:
    """The two rows that can be something else with nothing to show it."""
    first, *rest = values
    is_year = re.fullmatch(r"(19|20)\d\d", f"{first:g}") and table.header is None
    if is_year and not any(first / 3 < value < 3 * first for value in rest):
        line = table.rows[0].line
        warnings.warn(f"took {first:g}, in row {line}, for a value and not a name", stacklevel=3)
    if len(values) > 5 and min(values) > 0 and math.isclose(sum(values[:-1]), values[-1]):
        warnings.warn(f"the last value, {values[-1]:g}, is the sum of the rest", stacklevel=3)


def read_sample(
    path: str | Path,
    column: str | int | None = None,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Array:
    """The values of `column`: a name, or a position from 1. See docs/files.md.

    Blank and n/a cells are left out, with a warning. Anything in doubt is a `ValueError`.
    """
    wanted = "" if column is None else str(column).strip()
    known = [wanted] if wanted else []
    table = read_table(path, encoding=encoding, decimal=decimal, known_names=known)
    if not table.rows:
        raise ValueError("too few values: the file has no rows of data")
    position = _named_column(table, wanted) if wanted else _only_column(table)
    try:
        cells = table.numbers(position)
    except ValueError as error:
        if wanted or not str(error).startswith(tuple(f"row {r.line}:" for r in table.rows[:3])):
            raise
        raise ValueError(f"{error}. If that row is a title or the header, set column") from None
    _refuse_summaries(table)
    values = [value for value in cells if value is not None]
    if blank := [row.line for row, value in zip(table.rows, cells, strict=True) if value is None]:
        where = ", ".join(map(str, blank[:5])) + (", ..." if blank[5:] else "")
        what = f"cells (rows {where})" if blank[1:] else f"cell (row {where})"
        warnings.warn(f"left out {len(blank)} blank or n/a {what}", stacklevel=2)
    if len(values) < FEWEST:
        raise ValueError(f"too few values: {len(values)}, and at least {FEWEST} are needed")
    if min(values) == max(values):
        raise ValueError(f"no scatter to fit: every value is {values[0]:g}")
    _check_ends(table, values)
    return np.array(values)
