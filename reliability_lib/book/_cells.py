"""Running a page's cells in the reader's browser, as a notebook's kernel would."""

import ast
import io
import json
import linecache
import re
import sys
import traceback
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from ..teaching import page
from ..teaching.explorer import Explorer
from . import _outputs, _shown
from ._names import Names

names = Names(display=_outputs.display)


@contextmanager
def _replaced(owner: Any, name: str, value: Any) -> Iterator[None]:
    original = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, original)


@contextmanager
def _in_the_page(cell: str) -> Iterator[None]:
    """Send to the page all that would go to a notebook."""
    _shown.drop(cell)

    def show_explorer(explorer: Explorer, **values: Any) -> None:
        _outputs.add("explorer", _shown.add(cell, explorer, values))

    def show_warning(message: Any, category: type[Warning], *_: Any, **_options: Any) -> None:
        _outputs.add("text", f"{category.__name__}: {message}\n")

    with ExitStack() as stack:
        for owner, name, value in (
            (page, "display", _outputs.display),
            (Explorer, "show", show_explorer),
            (warnings, "showwarning", show_warning),
            (sys, "stdin", io.StringIO()),
            (sys, "stdout", _outputs.Printed()),
            (sys, "stderr", _outputs.Printed()),
        ):
            stack.enter_context(_replaced(owner, name, value))
        yield


def _execute(source: str, name: str, seen: dict[str, Any]) -> None:
    """Run `source`, and show its last value unless a semicolon follows that."""
    linecache.cache[name] = len(source), None, source.splitlines(keepends=True), name
    tree = ast.parse(source, name)
    last = tree.body[-1] if tree.body else None
    if not isinstance(last, ast.Expr) or source.rstrip().endswith(";"):
        last = None
    tree.body = [statement for statement in tree.body if statement is not last]
    # The book's Python drops asserts and docstrings, unless it is told otherwise.
    exec(compile(tree, name, "exec", optimize=0), seen)
    value = last and eval(compile(ast.Expression(last.value), name, "eval", optimize=0), seen)
    if value is not None:
        _outputs.display(value)


def _explained(error: BaseException) -> str:
    """The error, under those lines of the cells that led to it."""
    report = traceback.TracebackException.from_exception(error)
    ours = [frame for frame in report.stack if frame.filename.startswith("<cell ")]
    lines = traceback.StackSummary.from_list(ours).format() + list(report.format_exception_only())
    return re.sub(r'File "<cell (\w+)>"(, line \d+)(, in <module>)?', r"Cell \1\2", "".join(lines))


def run(cell: str, source: str, place: int, scratch: bool) -> str:
    """Run the cell that the page calls `cell`, and return its outputs as JSON.

    `place` is the count of the lesson's cells above it.
    """
    _outputs.shown.clear()
    seen = names.for_scratch(place, source) if scratch else names.for_cell(place)
    with _in_the_page(cell):
        try:
            try:
                _execute(source, f"<cell {cell}>", seen)
            finally:
                _outputs.show()
        except BaseException as error:  # even sys.exit ends only the cell
            _outputs.add("error", _explained(error))
    return json.dumps(_outputs.shown)
