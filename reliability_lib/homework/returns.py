"""The way in to the lecturer's files: the roster, and the answers as a table or as worksheets."""

from pathlib import Path

from . import _roster
from ._notebooks import from_folder
from ._roster import MOST_STUDENTS
from ._rows import from_table
from ._work import Return

__all__ = ["MOST_STUDENTS", "Return", "from_folder", "from_table", "roster"]


def roster(path: Path, column: str, encoding: str | None) -> list[str]:
    """The students' names, from the column with the heading `column`."""
    return list(_roster.read(path, column, encoding))
