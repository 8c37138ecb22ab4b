"""The lecturer's files: the roster, and the answers as a table or as a folder of worksheets."""

import re
from dataclasses import dataclass
from pathlib import Path

from ..files.cells import as_typed, name_key
from ..teaching.exercise import Exercise
from . import register, worksheet
from .assignment import Assignment, identity

MOST_STUDENTS = 2000
# The ways in which a heading can give an exercise's number, the surest first.
_NUMBERED = ("(response|answer|解答|回答)", "(exercise|ex|question|q|problem|問|問題|設問)?")
# The columns of scores and feedback that online forms add beside each answer.
_BESIDE = re.compile(
    r"\[(score|feedback|スコア|フィードバック)\]$|^(points|feedback|点数|フィードバック) - "
)
_TOTAL = re.compile(r"(total|sum|overall average|合計)\W*", re.IGNORECASE)


@dataclass(frozen=True)
class Return:
    """What one student handed in, and the row or file `where` it stands.

    `answers` has the texts that were typed for each exercise that was found. `doubt` says why the
    return cannot be marked, if it cannot.
    """

    student: str
    where: str
    answers: dict[str, list[str]]
    doubt: str = ""


def roster(path: Path, column: str, encoding: str | None) -> list[str]:
    """The students' names, from the column with the heading `column`."""
    _, place, rows = register.read(path, column, encoding)
    if not 0 < len(rows) <= MOST_STUDENTS:
        raise ValueError(f"{path.name} must have 1 to {MOST_STUDENTS} students, not {len(rows)}")
    if _TOTAL.fullmatch(rows[-1][0]):
        raise ValueError(f"{path.name}: row {rows[-1].line} is a summary, not a student: remove it")
    lines: dict[str, int] = {}
    for row in rows:
        if not re.search(r"[^\W_]", name := row[place]):
            raise ValueError(f"{path.name}: row {row.line} has no student")
        if "\n" in name:
            raise ValueError(f"{path.name}: the student in row {row.line} has several lines")
        if (first := lines.setdefault(identity(name), row.line)) != row.line:
            raise ValueError(
                f"{path.name}: rows {first} and {row.line} are both {name!r}: tell them apart, "
                "as with a student number"
            )
    return [as_typed(row[place]) for row in rows]


def _column(header: dict[int, str], number: int, exercise: Exercise) -> int | None:
    """The column that is headed by the exercise's name, its title or its number on the sheet.

    A title outranks a number, as a form's first question may be the student's name.
    """
    name = exercise.name.replace("_", "[_ ]")
    title = re.escape(name_key(exercise.title))
    response, numbered = (rf"^{word}[ .#_]*{number}(?!\.?\d)" for word in _NUMBERED)
    titled = rf"^(\D{{0,9}}\d+\W*)?{title}($|[.:] )"
    for pattern in (f"^(answer_)?{name}$", titled, response, numbered, rf"\b{name}\b"):
        found = [i for i, text in header.items() if re.search(pattern, name_key(text), re.I)]
        if len(found) > 1:
            both = " and ".join(repr(header[i]) for i in found)
            raise ValueError(f"columns {both} could each be {exercise.name}: rename one to that")
        if found:
            return found[0]
    return None


def from_table(
    path: Path, set_: Assignment, column: str, encoding: str | None
) -> tuple[list[Return], dict[str, str]]:
    """The returns, and the heading under which each exercise was found."""
    cells, place, rows = register.read(path, column, encoding)
    header = {i: x for i, x in enumerate(cells) if i != place and not _BESIDE.search(name_key(x))}
    places = {e.name: _column(header, i, e) for i, e in enumerate(set_.exercises, 1)}
    columns = {name: i for name, i in places.items() if i is not None}
    if not columns or len(set(columns.values())) < len(columns):
        raise ValueError(f"{path.name} needs a column for each of {', '.join(places)}")
    returns = [
        Return(
            as_typed(row[place]),
            f"row {row.line}",
            # Moodle writes a dash for a blank.
            {
                name: [] if row[i] in ("", "-") else [as_typed(row[i])]
                for name, i in columns.items()
            },
        )
        for row in rows
    ]
    return returns, {name: header[i] for name, i in columns.items()}


def from_folder(folder: Path, set_: Assignment) -> list[Return]:
    """The returns in `folder` and its subfolders, as a download may have one a student."""
    signatures = {identity(name): worksheet.signature(sheet) for name, sheet in set_.sheets.items()}
    files = [path.relative_to(folder) for path in sorted(folder.rglob("*")) if path.is_file()]
    returns = []
    for file in (f for f in files if not any(part.startswith(".") for part in f.parts)):
        if file.suffix != ".ipynb":
            if not (folder / file).with_suffix(".ipynb").exists():
                returns.append(Return("", file.as_posix(), {}, "it is not a notebook"))
            continue
        try:
            label, typed = worksheet.read(folder / file)
        except ValueError as error:
            returns.append(Return("", file.as_posix(), {}, str(error)))
            continue
        student = str(label.get("student", re.sub(r"\.[0-9a-f]{8}$", "", file.stem)))
        theirs = signatures.get(identity(student))
        other = theirs is not None and label.get("sheet", theirs) != theirs
        doubt = "it is a worksheet of another homework" if other else ""
        returns.append(Return(student, file.as_posix(), typed, doubt))
    if not any(one.student for one in returns):
        raise ValueError(f"{folder} has no worksheets")
    return returns
