"""An exercise's place in a notebook: its question, the cell that checks it, and its solution."""

import re
import textwrap
from collections.abc import Sequence
from typing import Any

from .exercise import Exercise, spelt
from .text import marked_up

# The cell in which a student answers. Group 1 is the exercise's name.
UNANSWERED = re.compile(r"exercises\.(\w+)\.check\(None\)")


def _folded(summary: str, text: str) -> str:
    return f"<details><summary>{summary}</summary>\n\n{text}\n\n</details>"


def markdown(text: str) -> str:
    """An exercise's plain text as Markdown, in which the star of η* starts no emphasis."""
    return marked_up(text, code="`{}`").replace("η*", r"η\*")


def write_exercises(notebook: Any, exercises: Sequence[Exercise]) -> None:
    """Write each exercise's texts into the Markdown cells before and after its answer cell."""
    by_name = {exercise.name: (i, exercise) for i, exercise in enumerate(exercises, 1)}
    cells = notebook.cells
    for before, cell, after in zip(cells, cells[1:], cells[2:], strict=False):
        if not (match := UNANSWERED.fullmatch(cell.source)) or match[1] not in by_name:
            continue
        if not (before.source.startswith("### Exercise") and after.source.startswith("<details>")):
            raise ValueError(
                f"{cell.source} must stand between a cell that begins '### Exercise' "
                "and one that begins '<details>'"
            )
        number, exercise = by_name[match[1]]
        code = f"{textwrap.dedent(exercise.working).strip()}\nexercises.{match[1]}.check(answer)"
        solution = f"{markdown(spelt(exercise.solution))}\n\n```python\n{code}\n```"
        before.source = f"### Exercise {number}. {exercise.title}\n\n{markdown(exercise.asked())}"
        hint = _folded("Hint", markdown(spelt(exercise.hint)))
        after.source = f"{hint}\n\n{_folded('Solution', solution)}"
