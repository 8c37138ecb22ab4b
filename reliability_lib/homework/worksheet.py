"""A student's worksheet, as it is handed out."""

import ast
import hashlib
import json
import re
from pathlib import Path
from typing import Any

import nbformat
from nbformat import v4

from ..course import Lesson
from ..teaching.batch_protocol import METADATA
from ..teaching.exercise import Exercise
from ..teaching.exercise_cells import markdown
from . import _files, _pages, _returned

_HOW = (
    "Work in the empty cells, or on paper. Type each final answer between the quotes, as a number "
    "and not a formula: the marking reads this file and does not run it. Then save the notebook, "
    "and hand it in."
)


def signature(sheet: list[Exercise]) -> str:
    """A short digest of a sheet's givens, by which a worksheet of another homework is noticed."""
    givens = [(e.name, [given.value for given in e.givens.values()]) for e in sheet]
    return hashlib.sha256(json.dumps(givens).encode()).hexdigest()[:12]


def imports(lesson: Lesson) -> str:
    """Those of the lesson's imports that its worked solutions use."""
    used = set(re.findall(r"\w+", " ".join(exercise.working for exercise in lesson.exercises)))
    cells = nbformat.read(lesson.path, 4).cells
    source = next(c.source for c in cells if c.cell_type == "code" and "import " in c.source)
    lines = [x for x in ast.parse(source).body if isinstance(x, ast.Import | ast.ImportFrom)]
    for line in lines:
        line.names = [n for n in line.names if (n.asname or n.name) in used - {"exercises"}]
    return "\n".join(ast.unparse(line) for line in lines if line.names)


def notebook(lesson: Lesson, student: str, sheet: list[Exercise], opening: str) -> bytes:
    """The student's worksheet as a notebook file, whose first code cell is `opening`."""
    name = re.sub(r"[^\w ]", lambda mark: f"&#{ord(mark[0])};", student).replace("_", r"\_")
    whence = markdown(_pages.WHENCE.format(lesson.notebook))
    cells = [
        v4.new_markdown_cell(f"# {_pages.title(lesson)}\n\nStudent: {name}\n\n{whence} {_HOW}")
    ]
    cells.append(v4.new_code_cell(opening))
    for i, exercise in enumerate(sheet, 1):
        question = f"## {i}. {exercise.title}\n\n{markdown(exercise.asked())}"
        answer = f'answer_{exercise.name} = ""'
        cells += [v4.new_markdown_cell(question), v4.new_code_cell(), v4.new_code_cell(answer)]
    for i, cell in enumerate(cells):
        cell.id = f"cell-{i}"
    metadata = {
        "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
        METADATA: {"student": student, "sheet": signature(sheet)},
    }
    return v4.writes(v4.new_notebook(cells=cells, metadata=metadata)).encode()


def page(lesson: Lesson, student: str, sheet: list[Exercise]) -> bytes:
    """The student's worksheet as an HTML page to print."""
    return _pages.sheets(lesson, {student: sheet})


def read(path: Path) -> tuple[dict[str, Any], dict[str, list[str]]]:
    """A returned worksheet's label, and what was typed for each exercise. Nothing is run.

    The label holds the `student` and the `sheet`'s signature, as far as the file has kept them.
    """
    sheet = _returned.parse(_files.on_disk(path, path.name).read())
    return dict(zip(["student"], sheet.names, strict=False)) | sheet.label, sheet.typed
