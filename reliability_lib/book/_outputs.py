"""What a cell shows when it is run in the reader's browser.

An output is a kind and its content. The kinds "text" and "error" go on the page as text. Only
"html" and "explorer" are markup, and only this library makes those.
"""

import base64
import io
import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg as FigureCanvas
from matplotlib.figure import Figure

from ..teaching import page
from ..teaching.exercise import Feedback
from ._plates import plate

__all__ = ["FigureCanvas", "show"]  # by these, this module is pyplot's backend

# A loop that prints without end must not fill the browser's memory.
_MOST_CHARACTERS, _MOST_OUTPUTS = 50_000, 100
_CUT = ["text", "The rest of this cell's output is left out."]

shown: list[list[str]] = []  # the outputs of the cell that is running


def add(kind: str, content: str) -> None:
    if kind != "error" and _CUT in shown:
        return
    room = _MOST_CHARACTERS - sum(len(text) for what, text in shown if what == "text")
    if kind == "text" and shown and shown[-1][0] == "text":
        shown[-1][1] += content[:room]
    else:
        shown.append([kind, content[: {"text": room, "error": _MOST_CHARACTERS}.get(kind)]])
    if kind != "error" and (
        len(shown) >= _MOST_OUTPUTS or (kind == "text" and len(content) > room)
    ):
        shown.append(list(_CUT))


class Printed(io.TextIOBase):
    """Stands for both standard streams."""

    def write(self, text: str) -> int:
        add("text", text)
        return len(text)


def _inline(_ending: str, png: bytes) -> str:
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"


def _is_called_by_the_library() -> bool:
    """Whether the markup is ours, and not a reader's that `page.publish` only passes on."""
    frame: Any = sys._getframe(1)
    while frame.f_code in (display.__code__, page.publish.__code__):
        frame = frame.f_back
    return Path(frame.f_code.co_filename).is_relative_to(Path(__file__).parents[1])


def display(*things: Any, raw: bool = False, **_options: Any) -> None:
    """Takes the place of IPython's function of this name."""
    for thing in things:
        if isinstance(thing, Figure):
            if pyplot := sys.modules.get("matplotlib.pyplot"):
                pyplot.close(thing)  # or the end of the cell would show it again
            page.show(thing)
        elif type(thing) is Feedback:
            add("html", Feedback._repr_html_(thing))
        elif not raw:
            # An answer box takes 2.5, but not np.float64(2.5).
            with np.printoptions(legacy="1.25"):
                add("text", f"{thing!r}\n")
        elif "image/png" in thing:
            png = base64.b64decode(thing["image/png"])
            add("html", plate(png, str(thing.get("text/plain", "")), _inline))
        elif "text/html" in thing and _is_called_by_the_library():
            add("html", thing["text/html"])
        else:
            add("text", f"{thing.get('text/plain', '')}\n")


def show(*_: Any, **_options: Any) -> None:
    """Show and close the figures that pyplot has open, if the reader has used it."""
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        display(*map(pyplot.figure, pyplot.get_fignums()))
