"""One column of a user's file, as numbers, with their rows and dates."""

import datetime
import math
import re
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ..arrays import Array
from . import dates, gaps
from .columns import FEWEST, candidates, column_names, named_column, only_column
from .table import Table, read_table

_SUMMARY = re.compile(
    r"((grand |sub)?total|sum(me)?|mean|average|avg|median|min(imum)?|max(imum)?|count"
    r"|c\.?o?\.?v|s\.?d|st(d|andard)?\.? ?dev(iation)?|std|mittel(wert)?|moyenne"
    r"|合?計|平均|標準偏差|変動係数|最[大小])( ?(value|値))?\W*"
)


@dataclass(frozen=True, eq=False)
class Record:
    """A sample, and what its file says about it. `rows` and `dates` go with `values`.

    `spacing` is "year", "month", "day", "hour" or None. `suspect_codes` has the rows of each
    value that looks like a code for "missing" and was not declared; such values are kept.
    """

    name: str
    values: Array
    rows: tuple[int, ...]
    dates: tuple[datetime.date, ...] | None = None
    spacing: str | None = None
    suspect_codes: Mapping[float, tuple[int, ...]] = field(default_factory=dict)
    incomplete_years: tuple[int, ...] = ()
    notes: tuple[str, ...] = ()


def numeric_columns(
    path: str | Path, *, encoding: str | None = None, decimal: str | None = None
) -> list[str]:
    """The choices for `read_sample`'s `column`."""
    with _naming(path):
        table = read_table(path, encoding=encoding, decimal=decimal)
    names = column_names(table)
    return [names[i] for i in candidates(table)]


@contextmanager
def _naming(path: str | Path) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{Path(path).name}: {error}") from None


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
    top, *below = table.rows
    is_year = re.fullmatch(r"(19|20)\d\d", f"{first:g}")
    lone_year = is_year and not any(first / 3 < value < 3 * first for value in rest)
    labelled = top[0].endswith(":") and not any(row[0].endswith(":") for row in below)
    if table.header is None and (lone_year or labelled):
        message = f"took {first:g}, in row {top.line}, for a value and not a name"
        warnings.warn(message, stacklevel=3)
    if len(values) > 5 and min(values) > 0 and math.isclose(sum(values[:-1]), values[-1]):
        warnings.warn(f"the last value, {values[-1]:g}, is the sum of the rest", stacklevel=3)


def _record(name: str, table: Table, wanted: str, missing: gaps.Codes, reduce: bool) -> Record:
    if not table.rows:
        raise ValueError("too few values: the file has no rows of data")
    position = named_column(table, wanted) if wanted else only_column(table)
    try:
        found = gaps.measurements(table, position, missing)
    except ValueError as error:
        if wanted or not str(error).startswith(tuple(f"row {r.line}:" for r in table.rows[:3])):
            raise
        raise ValueError(f"{error}. If that row is a title or the header, set column") from None
    _refuse_summaries(table)
    suspects = gaps.suspect_codes(found)
    calendar = dates.find(table, position)
    incomplete: tuple[int, ...] = ()
    spacing = calendar.spacing
    if reduce:
        found, incomplete = dates.annual_maxima(found, calendar)
        spacing = "year"
    values = list(found.values())
    if len(values) < FEWEST:
        what = "complete years" if incomplete else "values"
        rule = f" (with every month, and {100 * dates.COMPLETE:g} % of the days)" * bool(incomplete)
        raise ValueError(f"too few {what}: {len(values)}, and at least {FEWEST} are needed{rule}")
    if min(values) == max(values):
        raise ValueError(f"no scatter to fit: every value is {values[0]:g}")
    _check_ends(table, values)
    dated = all(row in calendar.days for row in found)
    days = tuple(calendar.days[row] for row in found) if dated else None
    return Record(name, np.array(values), tuple(found), days, spacing, suspects, incomplete)


def read_record(
    path: str | Path,
    column: str | int | None = None,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    missing: gaps.Codes = (),
    annual_maxima: bool = False,
) -> Record:
    """What `read_sample` reads, with rows and dates. It gives its warnings as `notes`."""
    wanted = "" if column is None else str(column).strip()
    with _naming(path), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        if annual_maxima not in (True, False):
            raise ValueError(f"annual_maxima must be True or False, not {annual_maxima!r}")
        known = [wanted] if wanted else []
        table = read_table(path, encoding=encoding, decimal=decimal, known_names=known)
        try:
            record = _record(Path(path).name, table, wanted, missing, annual_maxima)
        except ValueError as error:  # what was left out on the way is often the cause
            raise ValueError("; ".join([str(error), *(str(w.message) for w in caught)])) from None
    return replace(record, notes=tuple(str(warning.message) for warning in caught))


def read_sample(
    path: str | Path,
    column: str | int | None = None,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    missing: gaps.Codes = (),
    annual_maxima: bool = False,
) -> Array:
    """The values of `column`: a name, or a position from 1. See docs/files.md.

    Blank and n/a cells are left out, with a warning, and so are the codes in `missing`.
    `annual_maxima` reduces a dated record to the largest value of each complete calendar year.
    Anything in doubt is a `ValueError`.
    """
    record = read_record(
        path,
        column,
        encoding=encoding,
        decimal=decimal,
        missing=missing,
        annual_maxima=annual_maxima,
    )
    for note in record.notes:
        warnings.warn(note, stacklevel=2)
    return record.values
