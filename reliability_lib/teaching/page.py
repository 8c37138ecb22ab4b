"""What a notebook puts on its page: figures, sentences, tables, and results for a batch."""

import base64
import io
import math
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from matplotlib.figure import Figure

from ..errors import ConvergenceError
from .batch_protocol import METADATA, VECTOR_FIGURES, WIDGET_VIEW
from .text import rich


def display(*objects: Any, **options: Any) -> None:
    """IPython's `display`, imported on use: explorers also paint where there is no IPython."""
    import IPython.display

    IPython.display.display(*objects, **options)


def publish(markup: str, plain: str, **notes: Any) -> None:
    """Display HTML with its plain text. `notes` go into the output's metadata, for the commands."""
    metadata = {METADATA: notes} if notes else {}
    display({"text/html": markup, "text/plain": plain}, metadata=metadata, raw=True)


def live(widget: Any) -> dict[str, Any]:
    """Display data for `widget`. A front end prefers it to the output's other forms."""
    return {WIDGET_VIEW: {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}}


def say(text: str) -> None:
    """Display a sentence of plain text, such as one that holds computed numbers."""
    publish(f"<p>{rich(text)}</p>", text)


@contextmanager
def or_say_why() -> Iterator[None]:
    """For a side question that has no answer at some parameters: say why, and carry on."""
    try:
        yield
    except (ValueError, ConvergenceError) as error:
        say(f"There is no answer at these parameters: {error}.")


def table_html(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """An HTML table, with numbers aligned to the right and words to the left."""
    sides = [
        "right" if all(re.fullmatch(r"[^a-df-zA-Z]*", row[i]) for row in rows) else "left"
        for i in range(len(header))
    ]

    def line(tag: str, cells: Sequence[str]) -> str:
        pairs = zip(sides, cells, strict=True)
        inner = "".join(f'<{tag} style="text-align:{s}">{rich(c)}</{tag}>' for s, c in pairs)
        return f"<tr>{inner}</tr>"

    body = "\n".join(line("td", row) for row in rows)
    return (
        '<table style="margin-left:0;table-layout:auto">'
        f"<thead>{line('th', header)}</thead><tbody>\n{body}\n</tbody></table>"
    )


def table(
    header: Sequence[str], rows: Iterable[Sequence[Any]], folded: str = "", **notes: Any
) -> None:
    """Display a table. With `folded`, only that text shows until the reader clicks it."""
    cells = [[str(cell) for cell in row] for row in rows]
    markup = table_html(header, cells)
    if folded:
        markup = f"<details><summary>{rich(folded)}</summary>{markup}</details>"
    publish(markup, "\n".join(" | ".join(row) for row in [header, *cells]), **notes)


def record(**results: float | None) -> None:
    """Show the lesson's main results, and save them unrounded for `reliability-workbook run`."""
    exact = {name: None if value is None else float(value) for name, value in results.items()}
    for name, value in exact.items():
        if value is not None and not math.isfinite(value):
            raise ValueError(f"{name} must be a finite number or None, not {value}")
    rows = [(name, "no answer" if v is None else f"{v:.4g}") for name, v in exact.items()]
    table(("result", "value"), rows, results=exact)


def picture(figure: Figure, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """A figure as display data and metadata."""

    def render(form: str, **more: Any) -> bytes:
        figure.savefig(buffer := io.BytesIO(), format=form, **options, **more)
        return buffer.getvalue()

    description = getattr(figure, "description", "") or "A figure"
    png = render("png", metadata={"Software": None})
    bundle = {"image/png": base64.b64encode(png).decode(), "text/plain": description}
    if os.environ.get(VECTOR_FIGURES):
        bundle["image/svg+xml"] = render("svg", metadata={"Date": None, "Creator": None}).decode()
    return bundle, {
        METADATA: {"figure": getattr(figure, "name", "")},
        "image/png": {"alt": description},
    }


def show(figure: Figure) -> None:
    bundle, metadata = picture(figure)
    display(bundle, metadata=metadata, raw=True)
