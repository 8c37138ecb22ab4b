"""The one mechanism behind every explorer.

An explorer is two functions. `stage` makes what never changes: axes, labels, fixed curves.
`draw` adds what the controls change, and returns a sentence with the key numbers. The stage is
rendered once and kept as pixels; a frame is those pixels plus the few artists that `draw` made,
sent as a JPEG, which encodes several times faster than a PNG. The browser sends a new value only
when the kernel is idle, so frames never queue.
"""

import io
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets
from IPython.display import display
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from .. import checks
from ..checks import ConvergenceError
from . import page
from .style import GREY, Plate

_CONTROL_LOOK: dict[str, Any] = {
    "description_allow_html": True,
    "style": {"description_width": "125px"},
    "layout": {"width": "auto"},
}
_CSS = """<style>
.explorer .widget-label, .explorer .widget-readout { font-size: 14px; }
.explorer-readout .widget-html-content { font-size: 15px; line-height: 1.5; }
.explorer-readout sub { line-height: 0; }
.explorer .widget-label em { font-style: normal; font-size: 80%; vertical-align: -3px; }
.explorer .noUi-handle:focus { outline: 2px solid #0072B2; outline-offset: 1px; }
</style>"""


def _label(text: str) -> str:
    """ipywidgets strips <sub> from a label, so `_CSS` makes <em> look like it."""
    return page.rich(text).replace("sub>", "em>")


@dataclass(frozen=True)
class Slider:
    name: str
    label: str
    default: float
    low: float
    high: float
    step: float
    playable: bool = False

    @property
    def corners(self) -> tuple[Any, ...]:
        return self.low, self.high

    def check(self, value: Any) -> Any:
        if self.step % 1 == 0:
            return checks.whole(self.name, value, int(self.low), self.high)
        return checks.number(self.name, value, self.low, self.high, closed=True)

    def widget(self) -> Any:
        decimals = len(f"{self.step:g}".partition(".")[2])
        make = widgets.FloatSlider if decimals else widgets.IntSlider
        limits = {"min": self.low, "max": self.high, "step": self.step}
        look = {"description": _label(self.label), "readout_format": f".{decimals}f"}
        return make(value=self.default, **limits, **look, **_CONTROL_LOOK)


@dataclass(frozen=True)
class Choice:
    name: str
    label: str
    corners: tuple[str, ...]

    @property
    def default(self) -> str:
        return self.corners[0]

    def check(self, value: Any) -> Any:
        return checks.one_of(self.name, value, self.corners)

    def widget(self) -> Any:
        label = _label(self.label)
        return widgets.Dropdown(options=self.corners, description=label, **_CONTROL_LOOK)


@dataclass(frozen=True)
class Explorer:
    """`draw` takes the stage's axes, then the controls' values as keywords."""

    title: str
    controls: tuple[Slider | Choice, ...]
    stage: Callable[[], Plate]
    draw: Callable[..., str]
    reset_label: str = "Reset to the paper's values"

    def settings(self, **values: Any) -> dict[str, Any]:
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

    def show(self, **values: Any) -> None:
        """Display the explorer. Where no kernel runs, a still figure stands in its place."""
        figure, sentence = self.still(**values)
        caption = f"{textwrap.fill(sentence, 118)}\n(Run the notebook to move this picture.)"
        figure.text(0.01, -0.02, caption, va="top", size=12, parse_math=False)
        bundle, metadata = page.picture(figure, bbox_inches="tight")
        bundle["text/plain"] = f"{self.title}. {sentence}"
        display(bundle | page.live(View(self, **values).box), metadata=metadata, raw=True)


class View:
    """A live explorer: its `controls` by name, its `image`, and its current `sentence`."""

    def __init__(self, explorer: Explorer, **values: Any) -> None:
        self.explorer, self.figure = explorer, explorer.stage()
        self._canvas = FigureCanvasAgg(self.figure)
        self._canvas.draw()
        self._backdrop = self._canvas.copy_from_bbox(self.figure.bbox)
        for axes in self.figure.axes:
            axes.set_autoscale_on(False)

        width, height = self._canvas.get_width_height()
        self.controls = {control.name: control.widget() for control in explorer.controls}
        self.image = widgets.Image(format="jpeg", width=width, height=height)
        self.image.layout = {"width": "100%", "height": "auto", "margin": "0"}
        self.readout = widgets.HTML(layout={"min_height": "72px"}).add_class("explorer-readout")
        self.reset = widgets.Button(description=explorer.reset_label, layout={"width": "auto"})
        self.box = self._arrange()
        self.sentence, self._held = "", False
        self.set(**explorer.settings(**values))
        self.reset.on_click(lambda _: self.set(**explorer.settings()))
        for control in self.controls.values():
            control.observe(self._render, "value")

    def _arrange(self) -> Any:
        cells = list(self.controls.values())
        for control in self.explorer.controls:
            if isinstance(control, Slider) and control.playable:
                slider = self.controls[control.name]
                play = widgets.Play(
                    value=slider.value, min=slider.min, max=slider.max, interval=120
                )
                widgets.jslink((play, "value"), (slider, "value"))
                cells.append(play)
        columns = {"grid_template_columns": "repeat(auto-fill, minmax(360px, 1fr))"}
        title = widgets.HTML(
            f"{_CSS}<b style='font-size:16px'>{page.rich(self.explorer.title)}</b>"
        )
        head = widgets.HBox([title, self.reset], layout={"justify_content": "space-between"})
        parts = [head, widgets.GridBox(cells, layout=columns), self.image, self.readout]
        return widgets.VBox(parts, layout={"max_width": "1400px"}).add_class("explorer")

    def set(self, **values: Any) -> None:
        """Move several controls, and draw once."""
        self.explorer.settings(**values)
        self._held = True
        for name, value in values.items():
            self.controls[name].value = value
        self._held = False
        self._render()

    def _render(self, _change: Any = None) -> None:
        if self._held:
            return
        values = {name: control.value for name, control in self.controls.items()}
        artists, self.sentence = self.explorer.paint(self.figure, values)
        self._canvas.restore_region(self._backdrop)
        for artist in artists:
            self.figure.draw_artist(artist)
            artist.remove()
        size, pixels = self._canvas.get_width_height(), self._canvas.buffer_rgba()
        frame = Image.frombytes("RGB", size, pixels, "raw", "RGBX")
        frame.save(encoded := io.BytesIO(), "jpeg", quality=95, subsampling=0)
        self.image.value = encoded.getvalue()
        self.readout.value = f'<div role="status">{page.rich(self.sentence)}</div>'
