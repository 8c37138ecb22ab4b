"""The roster: which of its rows are students, and which of its columns say who they are."""

import re
import warnings
from collections import Counter
from collections.abc import Mapping
from itertools import takewhile
from pathlib import Path

from ..files.cells import Row, as_typed, is_missing, is_number, name_key
from . import register
from .assignment import Assignment, identity

MOST_STUDENTS = 2000
# What headings say, in the languages in which the platforms are most used.
_IDENTIFIES = re.compile(
    r"name|student|user|login|mail|\bid\b|\bno\b|number|nummer|numéro|número|matri[ck]"
    r"|\b(pré)?nom\b|nombre|apellido|氏名|名前|姓|^名$|番号|学号|メール|[^a-z]id$"
)
_PART_OF_NAME = re.compile(
    r"(first|given|last|family|sur|vor|nach)[ _]?name|prénom|nom( de famille)?|nombre"
    r"|apellido.*|[姓名]"
)
_NAME = re.compile(r"(full |student )?name|student|氏名|名前")
_CLASS = re.compile(r"section|groups?|class|root account|クラス|組")
_OF_WORK = re.compile(r"note|comment|total|grade|score|備考|成績|点|\s\d")
_ROLE = re.compile(r"r[oô]lle|r[oô]les?|ロール|役割")
# What cells say.
_STAFF = re.compile(r"(?!.*student).*(teach|instructor|lecturer|tutor|observer|教員|教師).*|ta")
_SUMMARY = re.compile(r"(total|sum|(overall )?average|合計|平均)\W*")
_OF_ASSIGNMENTS = re.compile(r"points( possible)?|date")  # rows under a gradebook's headings
_FRACTION = re.compile(r"-?\d+[.,]\d+")
# One word, such as a login or a long number, that is neither a mark nor a date.
_CODE = re.compile(r"(?!-?(\d{1,3}|\d+[.,]\d+([eE][-+]?\d+)?)%?$|\d+([-/.])\w+\2\d+$)[^\s,:]{3,}")


def is_summary(row: Row) -> bool:
    """Whether the row's first words are those of a total or an average."""
    words = (cell for cell in row.cells if cell and not is_number(cell))
    return bool(_SUMMARY.fullmatch(name_key(next(words, ""))))


def says_who(heading: str) -> bool:
    """Whether the heading is that of a name, a number or an address."""
    return bool(_IDENTIFIES.search(name_key(heading)))


def identifiers(cells: Mapping[str, str]) -> dict[str, str]:
    """Those of a row's `cells` that can stand for one student, by their headings.

    A name that is spread over several columns is joined, since a part of it tells too little.
    """
    parts = {k: cell for k, cell in cells.items() if _PART_OF_NAME.fullmatch(name_key(k))}
    whole = {k: cell for k, cell in cells.items() if not _CLASS.fullmatch(name_key(k))}
    if len(parts) < 2:
        return whole
    whole = {k: cell for k, cell in whole.items() if k not in parts}
    return whole | {" and ".join(parts): " ".join(parts.values())}


def _identifies(heading: str, cells: list[str]) -> bool:
    """Whether a column says who the students are, and not how they have done."""
    key, filled = name_key(heading), [cell for cell in cells if not is_missing(cell)]
    if _PART_OF_NAME.fullmatch(key) or _CLASS.fullmatch(key):
        return True
    if not heading or _OF_WORK.search(key):
        return False
    differ = len(set(filled)) == len(filled)
    if says_who(heading):
        numbers = list(filter(is_number, filled))
        return all(map(str.isdecimal, numbers)) and (differ or not numbers)
    return differ and 2 * len(filled) > len(cells) and all(map(_CODE.fullmatch, filled))


def codes(roster: Mapping[str, Mapping[str, str]]) -> dict[str, dict[str, str]]:
    """For each student, the identifiers that are theirs alone and outlast a change of name."""

    def is_a_code(heading: str, cell: str) -> bool:
        key = name_key(heading)
        is_a_name = (_NAME.fullmatch(key) or _PART_OF_NAME.fullmatch(key)) and cell.isalpha()
        return not is_a_name and bool(_CODE.fullmatch(cell) or (cell.isdecimal() and cell[2:]))

    found = {
        student: {k: identity(x) for k, x in identifiers(cells).items() if is_a_code(k, x)}
        for student, cells in roster.items()
    }
    counts = Counter(pair for cells in found.values() for pair in cells.items())
    shared = {heading for (heading, _), count in counts.items() if count > 1}
    return {
        who: {k: x for k, x in cells.items() if k not in shared} for who, cells in found.items()
    }


def in_full(student: str, set_: Assignment) -> str:
    """The student as a page names them. A number or an address is followed by their name."""
    cells = set_._roster.get(student, {})
    names = [
        x
        for k, x in cells.items()
        if _NAME.fullmatch(name_key(k)) or _PART_OF_NAME.fullmatch(name_key(k))
    ]
    name = " ".join(filter(None, names[:2] if student not in names else ()))
    return f"{student} ({name})" if name else student


def _students(headings: list[str], place: int, rows: list[Row]) -> list[Row]:
    """The rows that are students.

    A row with no name is none, nor is one whose role is to teach. Any other is doubted only at the
    top or the foot of the table, where a gradebook puts its totals and its notes.
    """
    roles = [i for i, heading in enumerate(headings) if _ROLE.fullmatch(name_key(heading))]
    named = [
        row
        for row in rows
        if re.search(r"[^\W_]", row[place])
        and not any(_STAFF.fullmatch(name_key(row[i])) for i in roles)
    ]
    saying_who = [i for i, heading in enumerate(headings) if i != place and says_who(heading)]
    others = [i for i in saying_who if 2 * sum(bool(row[i]) for row in named) >= len(named)]
    lines = {row.line for row in named}
    first_break = next(
        (r.line for r in rows if r.line > min(lines, default=0) and r.line not in lines), None
    )

    def is_bare(row: Row) -> bool:
        return not any(row[i] for i in others)

    def is_above(row: Row) -> bool:  # such as the most that each assignment can earn
        only_figures = len(others) > 1 and any(map(_FRACTION.fullmatch, row.cells))
        says_so = is_summary(row) or _OF_ASSIGNMENTS.fullmatch(name_key(row[place]))
        return bool(saying_who and is_bare(row) and (says_so or only_figures))

    def is_below(row: Row) -> bool:
        is_note = others and row.filled == 1 and first_break and row.line > first_break
        return is_bare(row) and (is_summary(row) or bool(is_note))

    above = len(list(takewhile(is_above, named)))
    below = len(list(takewhile(is_below, reversed(named))))
    return named[above : len(named) - below]


def read(path: Path, column: str, encoding: str | None) -> dict[str, dict[str, str]]:
    """Each student's cells in the columns that say who they are, by their name in `column`."""
    headings, place, everything = register.read(path, column, encoding)
    rows = _students(headings, place, everything)
    kept = {row.line for row in rows}
    for row in everything:
        if row.line not in kept:
            text = ", ".join(filter(None, map(as_typed, row.cells)))
            warnings.warn(
                f"passed over row {row.line}, which is no student: {text:.70}", stacklevel=2
            )
    if not 0 < len(rows) <= MOST_STUDENTS:
        raise ValueError(f"{path.name} must have 1 to {MOST_STUDENTS} students, not {len(rows)}")
    lines: dict[str, int] = {}
    for row in rows:
        if "\n" in (name := row[place]):
            raise ValueError(f"{path.name}: the student in row {row.line} has several lines")
        if (first := lines.setdefault(identity(name), row.line)) != row.line:
            raise ValueError(
                f"{path.name}: rows {first} and {row.line} are both {name!r}: tell them apart, "
                "as with a student number"
            )
    columns = {
        as_typed(heading): i
        for i, heading in enumerate(headings)
        if i == place or _identifies(heading, [row[i] for row in rows])
    }
    return {as_typed(row[place]): {k: as_typed(row[i]) for k, i in columns.items()} for row in rows}
