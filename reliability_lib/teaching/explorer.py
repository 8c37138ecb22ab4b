"""What a lesson makes an explorer from: a figure that follows some controls."""

from dataclasses import dataclass
from typing import Any

from ._painting import Painter as Painter
from ._painting import Scene
from .controls import Choice as Choice
from .controls import Slider as Slider


@dataclass(frozen=True)
class Explorer(Scene):
    """A `title`, some `controls`, and two functions that paint.

    `stage()` returns a figure with all that never changes: axes, labels and fixed curves.
    `draw(*axes, **values)` takes that figure's axes and the controls' values by name. It adds what
    the controls change, and returns a sentence with the key numbers. It may also set an axis's
    limits, but should do so in coarse steps, because the stage is rendered again for each.
    """

    def show(self, **values: Any) -> None:
        """Display the explorer. A control that is not in `values` starts from its parameter."""
        from .view import show  # it loads ipywidgets, which the book's Python lacks

        show(self, {control.name: control.start for control in self.controls} | values)
