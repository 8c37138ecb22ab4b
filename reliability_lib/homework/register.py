"""A table with a row a student. Every row below the header is kept, whatever it looks like.

The reader of measurements finds a table by its numbers, and leaves out units, rules and comments.
A name or an answer can look like any of those, so here the students' heading alone marks the table.
"""

import csv
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from ..files.cells import Row, clean, listed, name_key
from ..files.encoding import decode
from ..files.table import MOST_BYTES
from ..files.workbook import read_sheet

_DELIMITERS = ",\t;|，；、"


def _rows(lines: list[str], delimiter: str, start: int = 0) -> Iterator[Row]:
    reader = csv.reader(lines[start:], delimiter=delimiter, skipinitialspace=True, strict=True)
    line = start + 1
    try:
        for cells in reader:
            yield Row(line, [clean(cell) for cell in cells])
            line = start + reader.line_num + 1
    except csv.Error:
        raise ValueError(f"row {line} has a stray quote, or one that is not closed") from None


def _header(rows: list[Row], column: str) -> Row:
    """The first row that has the heading `column`.

    If that row has nothing else, and a wider one just below has the heading too, it was a title.
    """
    named = [row for row in rows if name_key(column) in map(name_key, row.cells)]
    if not named:
        headings = max(rows[:10], key=lambda row: row.filled).cells[:12] if rows else []
        how = "" if column == "decision" else ": rename one, or set --student-column"
        raise ValueError(
            f"it needs one column called {column!r}, and its headings are {headings}{how}"
        )
    wider = (row for row in named if row.filled > 1 and row.line <= named[0].line + 2)
    return next(wider, named[0])


def _split(text: str, column: str) -> tuple[Row, list[Row]]:
    """The header and the other rows of a text table, cut by the delimiter that finds `column`."""
    lines = re.findall(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+", text)
    starts = [i for i, line in enumerate(lines) if name_key(column) in name_key(line)]
    tried: list[tuple[Row, str]] = []
    for start in dict.fromkeys([0, *starts[:20]]):
        for delimiter in _DELIMITERS:
            with suppress(ValueError, StopIteration):
                tried.append((next(_rows(lines, delimiter, start)), delimiter))
    tried.sort(key=lambda pair: (pair[0].line, -len(pair[0].cells)))
    header = _header([row for row, _ in tried], column)
    delimiter = next(mark for row, mark in tried if row is header)
    if len(header.cells) == 1:  # each line is one name, commas and all
        delimiter = "\0"
    above = [Row(i, [x.strip(f"{_DELIMITERS} \r\n")]) for i, x in enumerate(lines, 1)]
    _, *rows = _rows(lines, delimiter, header.line - 1)
    # An unquoted 1,5 moves the later answers along, even if the last of them is blank.
    width = max(len(header.cells), min((len(row.cells) for row in rows if row.filled), default=0))
    for row in rows:
        if any(row.cells[len(header.cells) :]) or (row.filled and len(row.cells) > width):
            raise ValueError(
                f"row {row.line} has more cells than the header: {row.cells[:12]}; "
                f"a name or an answer with {delimiter!r} in it needs quotes"
            )
    return header, above[: header.line - 1] + rows


def _read(path: Path, column: str, encoding: str | None) -> tuple[Row, list[Row]]:
    if path.stat().st_size > MOST_BYTES:
        raise ValueError(f"the file is over the limit of {MOST_BYTES // 10**6} MB")
    if (raw := path.read_bytes()).startswith(b"PK\x03\x04"):
        rows = read_sheet(raw, [column])
        return _header(rows, column), rows
    text, legible = decode(raw, encoding, [column])
    if not legible:
        raise ValueError("cannot tell how it is encoded: set --encoding, or save it as UTF-8")
    return _split(text, column)


def _first_found(path: Path, columns: Sequence[str], encoding: str | None) -> str:
    """The first of `columns` that the table has, or else the first of them."""
    for column in dict.fromkeys(columns) if len(set(columns)) > 1 else ():
        with suppress(ValueError), warnings.catch_warnings(action="ignore"):
            _read(path, column, encoding)
            return column
    return columns[0]


def read(path: Path, column: str, encoding: str | None) -> tuple[list[str], int, list[Row]]:
    """The headings, the place of the students' column among them, and the rows below."""
    try:
        header, rows = _read(path, column, encoding)
        place, *more = (i for i, x in enumerate(header.cells) if name_key(x) == name_key(column))
        if more:
            raise ValueError(f"it has {len(more) + 1} columns called {column!r}: rename the others")
    except ValueError as error:
        raise ValueError(f"{path.name}: {error}") from None
    rows = [row for row in rows if row.filled and row.cells != header.cells]
    if titles := [row.line for row in rows if row.line < header.line]:
        warnings.warn(f"left out {listed('row', titles)}, above the header", stacklevel=2)
    return header.cells, place, rows[len(titles) :]
