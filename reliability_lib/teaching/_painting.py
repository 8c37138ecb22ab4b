"""Painting an explorer quickly, with no widgets, so that the book can do it in a browser too.

The stage is rendered once and kept as pixels. A frame is those pixels plus the few artists that
`draw` made. When `draw` changes an axis's limits, the stage is rendered again for those limits.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg

from .. import checks
from ..errors import ConvergenceError
from .controls import Choice, Slider
from .style import GREY, Plate, stack

_BACKDROPS = 12  # the most rendered stages that a painter keeps; each takes 2 MB


@dataclass(frozen=True)
class Scene:
    """All that is needed to paint an explorer. `Explorer` explains the fields."""

    title: str
    controls: tuple[Slider | Choice, ...]
    stage: Callable[[], Plate]
    draw: Callable[..., str]
    reset_label: str = "Reset to the paper's values"

    def settings(self, **values: Any) -> dict[str, Any]:
        """Every control's value by name: `values`, checked, and the default for the rest."""
        by_name = {control.name: control for control in self.controls}
        chosen = {
            k: by_name[checks.one_of("control", k, by_name)].check(v) for k, v in values.items()
        }
        return {control.name: control.default for control in self.controls} | chosen

    def paint(self, figure: Plate, values: dict[str, Any]) -> tuple[list[Artist], str]:
        """Draw one frame on a stage. Returns the new artists and the sentence."""
        before = [set(axes.get_children()) for axes in figure.axes]

        def added() -> list[Artist]:
            pairs = zip(figure.axes, before, strict=True)
            return [a for axes, old in pairs for a in axes.get_children() if a not in old]

        try:
            sentence = self.draw(*figure.axes, **values)
        except (ValueError, ConvergenceError) as error:
            sentence = f"There is no answer at these settings: {error}."
            for artist in added():
                artist.remove()
            for axes in figure.axes:
                where: dict[str, Any] = {
                    "transform": axes.transAxes,
                    "ha": "center",
                    "backgroundcolor": "white",
                }
                axes.text(0.5, 0.5, "No answer: see below", color=GREY, size=16, **where)
        return sorted(added(), key=Artist.get_zorder), sentence

    def still(self, **values: Any) -> tuple[Plate, str]:
        """A new figure at these settings, and its sentence."""
        figure = self.stage()
        return figure, self.paint(figure, self.settings(**values))[1]


class Painter:
    """Paints an explorer's frames on one stage. `stacked` puts its panels in one column."""

    def __init__(self, explorer: Scene, *, stacked: bool = False) -> None:
        self.explorer, self.figure = explorer, explorer.stage()
        if stacked:
            stack(self.figure)
        self._canvas = FigureCanvasAgg(self.figure)
        self.size = self._canvas.get_width_height()
        self._home = self._limits()
        self._backdrops: dict[Any, Any] = {}
        for axes in self.figure.axes:
            axes.set_autoscale_on(False)

    def _limits(self) -> tuple[Any, ...]:
        return tuple((axes.get_xlim(), axes.get_ylim()) for axes in self.figure.axes)

    def _backdrop(self, artists: list[Artist]) -> Any:
        """The stage at its present limits, as pixels."""
        if (limits := self._limits()) not in self._backdrops:
            if len(self._backdrops) == _BACKDROPS:
                del self._backdrops[next(iter(self._backdrops))]
            for artist in artists:
                artist.set_animated(True)  # which leaves it out of a whole drawing
            self._canvas.draw()
            self._backdrops[limits] = self._canvas.copy_from_bbox(self.figure.bbox)
        return self._backdrops[limits]

    def frame(self, values: dict[str, Any]) -> tuple[memoryview, str]:
        """The picture as RGBA bytes, which the next frame overwrites, and its sentence."""
        if self._limits() != self._home:
            for axes, (across, up) in zip(self.figure.axes, self._home, strict=True):
                axes.set(xlim=across, ylim=up)
        artists, sentence = self.explorer.paint(self.figure, values)
        self._canvas.restore_region(self._backdrop(artists))
        for artist in artists:
            self.figure.draw_artist(artist)
            artist.remove()
        return self._canvas.buffer_rgba(), sentence
