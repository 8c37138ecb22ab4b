"""A student's worksheet, as a notebook and as a page, and the answers in a returned one."""

import ast
import hashlib
import html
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
from ..teaching.text import marked_up

_HOW = (
    "Work in the empty cells, or on paper. Type each final answer between the quotes, as a number "
    "and not a formula: the marking reads this file and does not run it. Then save the notebook, "
    "and hand it in."
)
_WHENCE = "Any symbol, rule or table that is not given here is in the lesson, `{}.ipynb`."
_ANSWER = re.compile(r"^[ \t]*answer_(\w+)[ \t]*=(?!=)(.*)$", re.MULTILINE)
_QUOTED = re.compile(r"""(["'“”])(.*?)["'“”]\s*(#.*)?""")
_MOST_BYTES = 50_000_000
_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{ font: 12pt/1.5 Georgia, serif; max-width: 42em; margin: 2em auto; padding: 0 1em; }}
h1 {{ font-size: 16pt; }} h2 {{ font-size: 13pt; margin-bottom: 0; }} sub {{ line-height: 0; }}
section {{ break-inside: avoid; }}
.answer {{ margin: 5em 0 0 40%; border-bottom: 1px solid; }}
</style>
<h1>{title}</h1>
<p>Student: <b>{student}</b></p>
<p>{whence}</p>
{sections}
</html>
"""


def _title(lesson: Lesson) -> str:
    return f"Structural reliability: homework on lesson {lesson.number}"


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
    whence = markdown(_WHENCE.format(lesson.notebook))
    cells = [v4.new_markdown_cell(f"# {_title(lesson)}\n\nStudent: {name}\n\n{whence} {_HOW}")]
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
    sections = "\n".join(
        f"<section><h2>{i}. {marked_up(exercise.title)}</h2><p>{marked_up(exercise.asked())}</p>"
        '<p class="answer">Answer:</p></section>'
        for i, exercise in enumerate(sheet, 1)
    )
    parts = {"title": _title(lesson), "student": html.escape(student), "sections": sections}
    return _PAGE.format(**parts, whence=marked_up(_WHENCE.format(lesson.notebook))).encode()


def read(path: Path) -> tuple[dict[str, Any], dict[str, list[str]]]:
    """A returned worksheet's label, and what was typed for each exercise. Nothing is run.

    The label holds the `student` and the `sheet`'s signature, as far as the file has kept them.
    """
    if path.stat().st_size > _MOST_BYTES:
        raise ValueError(f"it is over {_MOST_BYTES // 10**6} MB")
    try:
        stored = json.loads(path.read_bytes())
        code = ["".join(c["source"]) for c in stored["cells"] if c["cell_type"] == "code"]
        label = dict(stored.get("metadata", {}).get(METADATA, {}))
        text = "\n".join("".join(cell["source"]) for cell in stored["cells"])
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise ValueError("it is not a notebook") from None
    if named := re.search("^Student: (.+)", text, re.MULTILINE):  # an editor may drop the metadata
        label.setdefault("student", html.unescape(named[1].replace(r"\_", "_")))
    typed: dict[str, list[str]] = {}
    for name, rest in _ANSWER.findall("\n".join(code)):
        quoted = _QUOTED.fullmatch(rest.strip())
        if text := (quoted[2] if quoted else rest.partition("#")[0]).strip():
            typed.setdefault(name, []).append(text)
    return label, typed
