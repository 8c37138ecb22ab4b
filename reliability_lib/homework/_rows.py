"""The pieces of work in a table of answers."""

import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ..files.cells import Row, as_typed, is_number
from . import _attempts, _roster, register
from ._columns import Layout
from ._names import Names
from ._titles import Titles
from ._work import Return, Witness, attributed
from .assignment import Assignment


def _witnesses(
    rows: list[Row], place: int, headings: Mapping[int, str], names: Names
) -> list[list[Witness]]:
    """What each row's columns say of whose it is. The students' own is at `place`.

    Another is heard if it mostly agrees, as a partner's name does not. One that is only headed as a
    name may object, but cannot give a row to anybody. Small numbers may just count the rows.
    """
    own = [names.meant_by(row[place]) for row in rows]
    heard = [[(repr(headings[place]), students)] for students in own]
    cells = [_roster.identifiers({text: row[i] for i, text in headings.items()}) for row in rows]
    for heading in cells[0] if rows else ():
        texts = [row[heading] for row in cells]
        if all(text.isdecimal() and not text[2:] for text in filter(None, texts)):
            continue
        said = list(map(names.meant_by, texts))
        agrees = Counter(bool(a & b) for a, b in zip(own, said, strict=True) if a and b)
        trusted = agrees[True] > agrees[False] or headings[place] in heading.split(" and ")
        is_a_name = _roster.says_who(heading) and not any(map(is_number, texts))
        for witnesses, named, students in zip(heard, own, said, strict=True):
            if trusted or (named and is_a_name and agrees[False] <= 1):
                witnesses.append((repr(heading), students))
    return heard


def _joined(returns: list[Return]) -> list[Return]:
    """Rows that each hold one answer, as a piece of work for each student and attempt."""
    joined: list[Return] = []
    newest: dict[tuple[object, ...], int] = {}
    for one in returns:
        i = newest.get(key := (one.student, one.doubt, one._when.attempt))
        if i is None or joined[i].answers.keys() & one.answers.keys():
            newest[key] = len(joined)
            joined.append(one)
        else:
            joined[i] = replace(joined[i], answers=joined[i].answers | one.answers)
    return joined


def from_table(
    path: Path, set_: Assignment, column: str, encoding: str | None, choices: Sequence[str] = ()
) -> tuple[list[Return], dict[str, str]]:
    """The returns, and the heading under which each exercise was found, if it has just one.

    Each of `choices` gives an exercise its column, as EXERCISE=HEADING.
    """
    cells, place, rows = register.read(path, column, encoding)
    names, titles = Names(set_), Titles(set_.exercises)
    while rows and _roster.is_summary(rows[-1]) and not names.meant_by(rows[-1][place]):
        warnings.warn(f"passed over row {rows.pop().line}, which is a summary", stacklevel=2)
    layout = Layout({i: x for i, x in enumerate(cells) if i != place}, rows, titles, choices)
    if not layout.places:
        raise ValueError(
            f"{path.name} needs a column for each of {', '.join(titles.names)}: head them so, or "
            "name them with --column EXERCISE=HEADING"
        )
    used = {*layout.places, *layout.labels.values()}
    others = {i: heading for i, heading in enumerate(cells) if i not in used}
    heard, times = _witnesses(rows, place, others, names), _attempts.of_rows(others, rows)
    returns = []
    for k, row in enumerate(rows):
        one = Return(as_typed(row[place]), f"row {row.line}", layout.answers(row), _when=times[k])
        returns.append(attributed(one, heard[k]))
    if layout.labels and len(layout.places) == 1:
        returns = _joined(returns)
    doubt = "it has no exercise: if the quiz is numbered unlike the sheet, use --column"
    returns += [Return("", f"column {cells[i]!r}", {}, doubt) for i in layout.spare]
    found = {name: cells[i] for i, name in layout.exercises.items() if i not in layout.labels}
    return returns, found
