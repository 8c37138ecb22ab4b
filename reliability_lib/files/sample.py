"""One column of a user's file, as numbers."""

import warnings
from pathlib import Path

import numpy as np

from ..checks import Array
from .table import Table, is_missing, is_number, read_table


def _columns(table: Table) -> tuple[list[str], list[int]]:
    """Every column's name, and the positions of those that are mostly numbers."""
    width = max((len(row.cells) for row in table.rows), default=0)
    header = (table.header or []) + [""] * width
    names = [header[i] or str(i + 1) for i in range(width)]
    filled = [
        [c for r in table.rows for c in r.cells[i : i + 1] if not is_missing(c)]
        for i in range(width)
    ]
    return names, [
        i for i, cells in enumerate(filled) if 2 * sum(map(is_number, cells)) > len(cells)
    ]


def numeric_columns(
    path: str | Path, *, encoding: str | None = None, decimal: str | None = None
) -> list[str]:
    names, numeric = _columns(read_table(path, encoding=encoding, decimal=decimal))
    return [names[i] for i in numeric]


def read_sample(
    path: str | Path,
    column: str | int | None = None,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Array:
    """The values of `column`: a name, or a position from 1. Warns of blank cells."""
    wanted = "" if column is None else str(column).strip()
    table = read_table(
        path, encoding=encoding, decimal=decimal, known_names=[wanted] if wanted else ()
    )
    names, found = _columns(table)
    if not table.rows:
        raise ValueError("too few values: the file has no rows of data")
    if wanted:
        found = [i for i, name in enumerate(names) if name.casefold() == wanted.casefold()]
        found = found or [i for i in range(len(names)) if str(i + 1) == wanted]
    if len(found) != 1:
        raise ValueError(f"column must name one column of numbers from {names}, not {column!r}")
    values = []
    for row in table.rows:
        cell = "".join(row.cells[found[0] : found[0] + 1])
        try:
            values += [] if is_missing(cell) else [table.number(cell)]
        except ValueError as error:
            raise ValueError(f"row {row.line}: {error}") from None
    if blank := len(table.rows) - len(values):
        warnings.warn(f"left out {blank} blank or n/a cells", stacklevel=2)
    if len(values) < 3:
        raise ValueError(f"too few values: {len(values)}, and at least 3 are needed")
    if min(values) == max(values):
        raise ValueError(f"no scatter to fit: every value is {values[0]:g}")
    return np.array(values)
