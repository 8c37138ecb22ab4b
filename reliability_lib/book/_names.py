"""The names that a page's cells see.

A cell that is run again starts from the names as they were before its first run, so that nothing
is left of an edit that has been undone. Scratch cells share names of their own, and see copies of
the lesson's.
"""

import ast
import builtins
import copy
import symtable
from typing import Any

import numpy as np

_LARGEST_COPIED = 100_000  # elements. A copy of every simulation for every cell would fill memory.


def _copied(names: dict[str, Any]) -> dict[str, Any]:
    """The names, with a copy of each plain container and of each generator of random numbers."""

    def one(value: Any) -> Any:
        if isinstance(value, np.random.Generator):
            return copy.deepcopy(value)
        if isinstance(value, np.ndarray) and value.size <= _LARGEST_COPIED:
            return value.copy(order="K")
        return value.copy() if type(value) in (dict, list, set) else value

    return {name: one(value) for name, value in names.items()}


def _defined_and_read(source: str) -> tuple[set[str], set[str]]:
    """The names that a cell defines, and those that it reads before it has defined them."""
    defined, read = set[str](), set[str]()
    try:
        statements = ast.parse(source).body
        tops = [symtable.symtable(ast.unparse(one), "cell", "exec") for one in statements]
    except (SyntaxError, ValueError):
        return defined, read
    for statement, top in zip(statements, tops, strict=True):
        tables = [top]
        for table in tables:
            tables += table.get_children()
        symbols = [one for table in tables for one in table.get_symbols() if one.is_global()]
        own = {one.get_name() for one in top.get_symbols() if one.is_local()}
        used = {one.get_name() for one in symbols if one.is_referenced()}
        if isinstance(statement, ast.AugAssign):
            used |= own
        elif not isinstance(statement, ast.Assign):  # a loop reads its own variable
            used -= own
        read |= used - defined
        defined |= own
    return defined, read


class Names:
    """`extra` names are built in, beside Python's own."""

    def __init__(self, **extra: Any) -> None:
        self._built_in = vars(builtins) | extra
        self._lesson = {"__name__": "__main__", "__builtins__": dict(self._built_in)}
        self._seen_by_scratch: dict[str, Any] = {}
        self._scratch = {"__name__": "__main__", "__builtins__": self._seen_by_scratch}
        self._before: dict[int, dict[str, Any]] = {}  # the lesson's names before each cell ran
        self._read_by_scratch: set[str] = set()

    def _as_before(self, place: int) -> dict[str, Any] | None:
        """The names that the cells above `place` left, if a cell has been run since."""
        later = [other for other in self._before if other >= place]
        return _copied(self._before[min(later)]) if later else None

    def for_cell(self, place: int) -> dict[str, Any]:
        if earlier := self._as_before(place):
            self._lesson.clear()  # in place, since the lesson's functions look their names up here
            self._lesson.update(earlier)
        self._before = {other: names for other, names in self._before.items() if other < place}
        self._before[place] = _copied(self._lesson)
        return self._lesson

    def for_scratch(self, place: int, source: str) -> dict[str, Any]:
        """A scratch cell finds the lesson's names among the built-in ones."""
        self._seen_by_scratch.clear()
        self._seen_by_scratch |= self._built_in | (self._as_before(place) or _copied(self._lesson))
        self._read_by_scratch |= _defined_and_read(source)[1]
        return self._scratch

    def needs(self, source: str, *cells: str) -> bool:
        """Whether a scratch cell may read a name that one of the lesson's `cells` defines."""
        read = _defined_and_read(source)[1]
        if read & self._scratch.keys():  # which may be a function that reads others
            read |= self._read_by_scratch
        return any((read - self._scratch.keys()) & _defined_and_read(cell)[0] for cell in cells)
