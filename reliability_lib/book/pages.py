"""Each notebook, made fit to be a page of the book."""

import ast
import base64
import re
from contextlib import suppress
from typing import Any

from ..course import Lesson
from ..teaching.batch_protocol import METADATA
from ..teaching.exercise_cells import UNANSWERED
from ..teaching.text import rich
from . import forms
from ._front_page import TITLE, front_page
from ._plates import plate
from ._retired_exercises import hidden_box, retired

__all__ = ["TITLE", "for_reading", "front_page"]

_NOTEBOOK_ONLY = "notebook-only"  # the tag of a Markdown cell that is not true of the book
# The same mark on one sentence of a cell.
_NOTEBOOK_ONLY_SPAN = re.compile(f'<span class="{_NOTEBOOK_ONLY}">.*?</span>', re.DOTALL)
# A link to a heading of a notebook. Group 2 is the heading as Jupyter names it.
_TO_A_HEADING = re.compile(r"\]\((\w+\.ipynb|)#([^)]+)\)")
_ONLY_SHOWS = re.compile(r"explorers\.[\w()]+\.show\(\)")
_RETIRED = "retired"  # the id of the cell that holds the boxes of retired exercises
_CODE = "code-{}"  # the tag by which `static/cells.js` finds a cell, from its place in the program


def _picture(output: Any, name: str, files: dict[str, bytes]) -> str:
    """A saved figure as HTML, with its images added to `files`."""

    def address(ending: str, png: bytes) -> str:
        files[f"{name}{ending}.png"] = png
        return f"_static/{name}{ending}.png"

    png = base64.b64decode(output.data["image/png"])
    return plate(png, output.data.get("text/plain", ""), address)


def _as_output(markup: str) -> Any:
    from nbformat.v4 import new_output

    return new_output("display_data", {"text/html": markup})


def _sentence(caption: Any, title: str) -> str | None:
    """The sentence of an explorer's saved caption, or None if the output is not that caption."""
    notes = caption.get("metadata", {}).get(METADATA, {})
    if notes.get("caption") != title:
        return None
    # A caption that release 1.1 saved has its sentence only in its plain text.
    return notes.get("sentence", caption.data["text/plain"].removeprefix(f"{title}: "))


def _starting_values(source: str) -> dict[str, Any]:
    """The values that a cell which only shows an explorer gives to its controls."""
    with suppress(SyntaxError, ValueError):
        if isinstance(call := ast.parse(source, mode="eval").body, ast.Call):
            return {word.arg or "": ast.literal_eval(word.value) for word in call.keywords}
    return {}


def _outputs(lesson: Lesson, cell: Any, files: dict[str, bytes]) -> list[Any]:
    """A cell's outputs for the book: each figure becomes HTML, and each explorer a form.

    A saved explorer is three outputs: its picture, its caption, and its widget's empty place.
    """
    titles, kept, rest = [explorer.title for explorer in lesson.explorers], [], iter(cell.outputs)
    for output in rest:
        if "image/png" not in output.get("data", {}):
            kept.append(output)
            continue
        markup = _picture(output, f"figures/{lesson.name}-{len(files)}", files)
        if title := output.metadata.get(METADATA, {}).get("explorer"):
            sentence = _sentence(next(rest, {}), title)
            next(rest, None)
            if title not in titles or sentence is None:
                raise ValueError(
                    f"the saved explorer {title!r} is not one of {lesson.notebook}'s: "
                    f"renew the outputs with `refresh {lesson.number}`"
                )
            markup = forms.explorer(
                lesson, titles.index(title), markup, rich(sentence), _starting_values(cell.source)
            )
        kept.append(_as_output(markup))
    return kept


def _for_sphinx(link: re.Match[str]) -> str:
    """Jupyter keeps a heading's capitals and punctuation in its anchor, and Sphinx drops them."""
    anchor = re.sub(r"[^\w-]", "", link[2]).lower()
    return f"]({link[1]}#{anchor})"


def for_reading(lesson: Lesson, notebook: Any) -> dict[str, bytes]:
    """Turn the executed `notebook` into its page. Returns the pictures that the page links to."""
    files: dict[str, bytes] = {}
    exercises = {exercise.name: exercise for exercise in (*lesson.exercises, *retired(lesson))}
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "python"}
    notebook.cells = [c for c in notebook.cells if _NOTEBOOK_ONLY not in c.metadata.get("tags", [])]
    for cell in notebook.cells:
        if cell.cell_type != "code":
            cell.source = _TO_A_HEADING.sub(_for_sphinx, _NOTEBOOK_ONLY_SPAN.sub("", cell.source))
            continue
        cell.outputs = _outputs(lesson, cell, files)
        if (asked := UNANSWERED.fullmatch(cell.source)) and asked[1] in exercises:
            cell.outputs = [_as_output(forms.answer_box(lesson, exercises[asked[1]]))]
        if asked or _ONLY_SHOWS.fullmatch(cell.source):
            cell.metadata.tags = ["remove-input"]
        if "scoreboard.discrepancies" in cell.source:
            for data in (output.get("data", {}) for output in cell.outputs):
                if "text/html" in data:
                    data["text/html"] = data["text/html"].replace("<details>", "<details open>")
    for place, cell in enumerate(_program(notebook)):
        cell.metadata.tags = [*cell.metadata.get("tags", []), _CODE.format(place)]
    _keep_old_answers(lesson, notebook.cells)
    return files


def _program(notebook: Any) -> list[Any]:
    """The cells that a reader can run. An exercise's is not among them, as it has its own box."""
    code = (cell for cell in notebook.cells if cell.cell_type == "code" and cell.source.strip())
    return [
        cell
        for cell in code
        if cell.get("id") != _RETIRED and not UNANSWERED.fullmatch(cell.source)
    ]


def _toolbar(lesson: Lesson, notebook: Any) -> str:
    """What stands under a page's title. It also carries the code of the page's cells."""
    cells = [
        {"id": x.get("id", str(i)), "source": x.source} for i, x in enumerate(_program(notebook))
    ]
    return f"""
<div class="live-toolbar" {forms._data(lesson=lesson.name, cells=cells)}>
<a href="notebooks/{lesson.path.name}" download>Download the notebook</a>
</div>"""


def _keep_old_answers(lesson: Lesson, cells: list[Any]) -> None:
    """After the last exercise's solution, add a hidden box for each one that has been retired."""
    from nbformat.v4 import new_code_cell

    asked = {match[1]: i for i, c in enumerate(cells) if (match := UNANSWERED.fullmatch(c.source))}
    boxes = "\n".join(hidden_box(lesson, e) for e in retired(lesson) if e.name not in asked)
    if asked and boxes:
        cell = new_code_cell("pass", id=_RETIRED, outputs=[_as_output(boxes)])
        cell.metadata.tags = ["remove-input"]
        cells.insert(max(asked.values()) + 2, cell)
