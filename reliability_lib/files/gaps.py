"""Finding the cells that are no measurement: blanks, codes for "missing", values graded unfit."""

import math
import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from numbers import Real

from ._reports import CellError, SuspectCode, omission
from .cells import Row, clean, is_missing, is_number, listed, value, without_mark
from .columns import column_names, flag_columns
from .table import Table

Codes = float | str | Iterable[float | str] | None
Values = dict[int, float]  # by their rows, in the file's order

# Runs of nines, sevens or eights, the ends of a 16-bit integer, 1e20 to 1e39, and -9 or -9.9.
_USUAL_CODE = re.compile(r"-?(99+(\.9+)?|7777+|8888+|3276[78]|.*e\+[23]\d)|-9(\.9+)?")
# The Japan Meteorological Agency's grades, as its downloads number them and its tables mark them.
# 8 is sound, 5 or ")" has a few gaps, and any other number or "]" is unfit.
_QUALITY, _MARK_OF_GRADE = "品質情報", {"8": "", "5": ")"}
_NOTHING_FELL = "現象なし情報"  # a flag that casts no doubt on a value


def _declared(missing: Codes) -> tuple[set[str], set[float]]:
    """The codes as text and as numbers, so that 99 and "99" both match a cell 99.0."""
    codes = (
        missing
        if isinstance(missing, Iterable) and not isinstance(missing, str | bytes)
        else [missing]
    )
    texts: set[str] = set()
    numbers: set[float] = set()
    for code in () if missing is None else codes:
        if isinstance(code, bool) or not isinstance(code, str | Real):
            raise ValueError(f"missing must be numbers or text, such as [99, 'M'], not {code!r}")
        texts.add(text := clean(str(code)).casefold())
        marks = [mark for mark in ("point", "comma") if is_number(text, mark)]
        numbers.update(value(text, mark) for mark in marks[:1])
    return texts, numbers


def _say(verb: str, rows: Values | list[int], what: str, why: str = "", danger: str = "") -> None:
    """If there are any rows, give a warning such as "left out 2 values (rows 3, 4)"."""
    if rows:
        counted = f"{len(rows)} {what}{'s' * (len(rows) > 1)}"
        text = f"{verb} {counted} ({listed('row', rows)}){why}"
        warnings.warn(omission(text, danger), stacklevel=4)


def _graded_cells(
    table: Table, position: int, grades: int | None, codes: set[str]
) -> tuple[list[Row], dict[int, str]]:
    """A column as rows of one cell, without the `codes`, and each row's mark: "", ")" or "]".

    The mark follows the value, or else comes from the column at the index `grades`.
    """
    rows, marks = [], {}
    for row in table.rows:
        cell, mark = without_mark(row[position])
        if cell.casefold() not in codes:
            graded = "" if grades is None else _MARK_OF_GRADE.get(row[grades], "]")
            marks[row.line] = mark or graded
            rows.append(Row(row.line, ["" if cell == "#" else cell]))  # "#" withholds a value
    return rows, marks


def _numbers(table: Table, rows: list[Row], codes: set[float]) -> dict[int, float | None]:
    """The number in each row of one cell, or None for a blank. The `codes` are left out."""
    try:
        read = replace(table, rows=rows).numbers(0)
    except CellError as error:
        hint = "; if it stands for no value, declare it as missing" if error.may_be_code else ""
        raise CellError(f"{error}{hint}", line=error.line) from None
    return {row.line: x for row, x in zip(rows, read, strict=True) if x not in codes}


def _fit_values(cells: dict[int, float | None], marks: dict[int, str]) -> Values:
    """Leave out the blanks and the values graded unfit, and warn of them and of other grades."""
    values = {row: x for row, x in cells.items() if x is not None}
    found = {row: x for row, x in values.items() if marks[row] != "]"}
    unfit = {row: x for row, x in values.items() if row not in found}
    _say("left out", [row for row in cells if row not in values], "blank or n/a cell")
    why = ", graded ] for too few or doubtful observations"
    _say("left out", unfit, "value", why, above_the_rest(unfit, found))
    _say("kept", [row for row in found if marks[row]], "value", ", graded ) for a few gaps")
    return found


def _warn_of_flags(table: Table, column: int, found: Values) -> None:
    """Name the values whose flag in this column is not the commonest one."""
    name = column_names(table)[column]
    flagged = {row.line: row[column] for row in table.rows if row.line in found}
    usual = Counter(flagged.values()).most_common(1)
    odd = {row: flag for row, flag in flagged.items() if flag != usual[0][0]}
    kinds = ", ".join(sorted({"blank" if is_missing(x) else repr(x) for x in odd.values()})[:5])
    _say("kept", list(odd), "value", f" whose {name} is not as in the other rows: {kinds}")


def measurements(table: Table, position: int, missing: Codes) -> Values:
    """The values in the column at `position`, without the codes declared in `missing`.

    A warning names whatever else is left out, and whatever is kept although it is flagged.
    """
    texts, numbers = _declared(missing)
    flags = flag_columns(table, position)
    grades = flags.pop(_QUALITY, None)
    flags.pop(_NOTHING_FELL, None)
    rows, marks = _graded_cells(table, position, grades, texts)
    found = _fit_values(_numbers(table, rows, numbers), marks)
    for column in flags.values():
        _warn_of_flags(table, column, found)
    return found


def above_the_rest(left_out: Values, kept: Values) -> str:
    """A clause for a warning, if a value that was left out is above all those kept; or else "".

    A gauge often fails in the worst storm, and leaving that storm out errs on the unsafe side.
    """
    row = max(left_out, key=left_out.__getitem__, default=None)
    if row is None or not kept or left_out[row] <= max(kept.values()):
        return ""
    return f"; yet {left_out[row]:g}, in row {row}, is above every value that was kept"


def _stands_apart(code: float, repeated: bool, low: float, high: float) -> bool:
    """Whether `code` is too far from data that run from `low` to `high` to be one of them.

    It is if it alone is negative. Otherwise it must lie outside them by half their range, or by a
    tenth if it is `repeated`, and also by about a tenth of its own size.
    """
    if code < 0 <= low:
        return True
    share = 0.1 if repeated else 0.5
    if 0 < code < low:  # a ratio, since positive data have little room below them
        return code < 0.9 * low and math.log(low / code) > share * math.log(high / low)
    return max(low - code, code - high) > max(share * (high - low), 0.1 * abs(code))


def suspect_codes(found: Values) -> dict[float, tuple[int, ...]]:
    """The rows of each usual code for "missing" that stands apart. Each gets a warning."""
    rows = defaultdict(list)
    for row, x in found.items():
        rows[x].append(row)
    codes = [x for x in rows if _USUAL_CODE.fullmatch(f"{x:.15g}")]
    rest = rows.keys() - codes
    suspects = {
        code: tuple(rows[code])
        for code in codes
        if not rest or _stands_apart(code, len(rows[code]) > 1, min(rest), max(rest))
    }
    for code, where in suspects.items():
        note = SuspectCode(
            f"{code:.15g}, in {listed('row', where, 10)}, looks like a code for a missing value "
            "but is kept: if it is one, declare it as missing"
        )
        warnings.warn(note, stacklevel=2)
    return suspects
