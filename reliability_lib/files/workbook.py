"""An xlsx workbook's sheet as rows of text."""

import io
import warnings
import zipfile
from collections.abc import Collection
from itertools import zip_longest
from typing import Any

from .cells import Row, Stored, clean, is_number, name_key

MOST_UNPACKED_BYTES = 50_000_000
MOST_CELLS = 5_000_000


def _text(saved: Any, formula: Any) -> str:
    """A formula that no spreadsheet has calculated yet is shown as it is, and so is no number."""
    if isinstance(saved.value, int | float) and not isinstance(saved.value, bool):
        return Stored(saved.value)
    if saved.value is None and formula.data_type == "f" and saved.data_type != "str":
        return f"{formula.value} (not calculated)"
    return "" if saved.value is None else clean(str(saved.value))


def _sheets(raw: bytes) -> dict[str, list[Row]]:
    from openpyxl import load_workbook

    books = [load_workbook(io.BytesIO(raw), read_only=True, data_only=x) for x in (True, False)]
    sheets: dict[str, list[Row]] = {}
    count = 0
    for saved, written in zip(books[0].worksheets, books[1].worksheets, strict=True):
        saved.reset_dimensions()  # the size that a sheet states is often wrong
        written.reset_dimensions()
        for line, (values, formulas) in enumerate(zip_longest(saved.rows, written.rows), 1):
            if (count := count + len(values) + 1) > MOST_CELLS:
                raise OverflowError
            if any(cells := list(map(_text, values, formulas))):
                sheets.setdefault(saved.title, []).append(Row(line, cells))
    return sheets


def read_sheet(raw: bytes, names: Collection[str]) -> list[Row]:
    """The one sheet that is filled, or that has numbers, or that has any of `names` above them."""
    try:
        if (
            sum(i.file_size for i in zipfile.ZipFile(io.BytesIO(raw)).infolist())
            > MOST_UNPACKED_BYTES
        ):
            raise OverflowError
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that openpyxl passes over
            sheets = _sheets(raw)
    except OverflowError:
        limit = f"{MOST_CELLS:,} cells or {MOST_UNPACKED_BYTES // 10**6} MB unpacked"
        raise ValueError(f"the workbook is over the limit of {limit}") from None
    except Exception as error:  # zipfile, zlib, the XML parser and openpyxl each have their own
        raise ValueError(f"the file is not an xlsx workbook, or is damaged: {error}") from None
    keys = {name_key(name) for name in names if not name.isdecimal()}
    for wanted in (is_number, lambda cell: name_key(cell) in keys):
        fewer = {
            title: rows
            for title, rows in sheets.items()
            if any(wanted(cell) for row in rows for cell in row.cells)
        }
        sheets = fewer or sheets
    if len(sheets) > 1:
        raise ValueError(f"several sheets hold data, {list(sheets)}: save one of them by itself")
    return next(iter(sheets.values()), [])
