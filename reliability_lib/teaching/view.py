"""An explorer in a notebook: ipywidgets for its controls, and a still picture until they run.

A saved notebook keeps a widget's place but not the widget. So an explorer is three outputs: a still
picture, its caption, and the widget, which hides the other two while it is live.

A frame is sent as a JPEG, which encodes several times faster than a PNG. The browser sends a new
value only when the kernel is idle, so frames never queue.
"""

import io
from typing import Any

import ipywidgets as widgets
from PIL import Image

from . import page
from ._painting import Painter, Scene
from .batch_protocol import METADATA
from .controls import Choice, Slider, widget

_CSS = """<style>
.explorer .widget-label, .explorer .widget-readout { font-size: 14px; }
.explorer-readout .widget-html-content { font-size: 15px; line-height: 1.5; }
.explorer-readout sub { line-height: 0; }
.explorer .widget-label em { font-style: normal; font-size: 80%; vertical-align: -3px; }
.explorer .noUi-handle:focus { outline: 2px solid #0072B2; outline-offset: 1px; }
</style>"""
# JupyterLab puts an error in the place of a saved widget. The caption's style hides it.
_HIDE_THE_DEAD = (
    "<style>.jp-OutputArea-child:has(.explorer-still) + .jp-OutputArea-child:not(:has(.explorer))"
    " { display: none; }</style>"
)
# This stays true in a front end that keeps outputs apart, where the still cannot be hidden.
_HOW_TO_WAKE = "This is a still picture. If no sliders follow it, choose Run → Run All Cells."


def _hide_the_still() -> str:
    """The style by which a live explorer hides the two outputs before it.

    It finds them by what they hold, since each front end has its own class names. The caption's
    output holds no image, which tells it from a whole cell with another explorer's still.
    """

    def holds(sibling: str, selector: str, deepest: int = 8) -> str:
        # Each depth is spelt out, because Chromium misses matches of the plain `:has(+ * .name)`.
        depths = (f"{sibling}{' > *' * depth} > {selector}" for depth in range(deepest))
        return f":has({', '.join(depths)})"

    before_a_caption = f"{holds('+ *', '.explorer-still')}:not({holds('+ *', 'img', 12)})"
    picture = holds("+ * + *", ".explorer") + before_a_caption
    caption = holds("+ *", ".explorer") + ":has(.explorer-still):not(:has(img))"
    # In JupyterLab only the outputs need testing, which saves some milliseconds on every frame.
    output = ":is(.jp-OutputArea-child, :not(.jp-LabShell *))"
    return f"<style>{output}{picture}, {output}{caption} {{ display: none !important; }}</style>"


def _value(control: Slider | Choice, shown: Any) -> Any:
    """The widget's value, kept in range: a logarithmic slider's end can be a rounding error out."""
    if isinstance(control, Slider):
        return min(max(shown.value, control.low), control.high)
    return shown.value


def show(explorer: Scene, values: dict[str, Any]) -> None:
    """Display the explorer. Where no kernel runs, a still figure stands in its place."""
    figure, sentence = explorer.still(**values)
    bundle, metadata = page.picture(figure)
    metadata[METADATA]["explorer"] = explorer.title
    page.display(bundle, metadata=metadata, raw=True)
    caption = f"<b>{page.rich(explorer.title)}</b><br>{page.rich(sentence)}"
    page.publish(
        f'{_HIDE_THE_DEAD}<p class="explorer-still">{caption}<br><i>{_HOW_TO_WAKE}</i></p>',
        f"{explorer.title}: {sentence}",
        caption=explorer.title,
        sentence=sentence,
    )
    page.display({"text/plain": "", **page.live(View(explorer, **values).box)}, raw=True)


class View:
    """A live explorer: its `controls` by name, its `image`, and its current `sentence`."""

    def __init__(self, explorer: Scene, **values: Any) -> None:
        self.explorer, self._painter = explorer, Painter(explorer)
        self.figure, (width, height) = self._painter.figure, self._painter.size
        start = explorer.settings(**values)
        self.controls = {c.name: widget(c, start[c.name]) for c in explorer.controls}
        self.image = widgets.Image(format="jpeg", width=width, height=height)
        self.image.layout = {"width": "100%", "height": "auto", "margin": "0"}
        self.readout = widgets.HTML(layout={"min_height": "72px"}).add_class("explorer-readout")
        self.reset = widgets.Button(description=explorer.reset_label, layout={"width": "auto"})
        self.box = self._arrange()
        self.sentence, self._held = "", False
        self._render()
        self.reset.on_click(lambda _: self.set(**explorer.settings()))
        for control in self.controls.values():
            control.observe(self._render, "value")

    def _arrange(self) -> Any:
        cells = list(self.controls.values())
        for control in self.explorer.controls:
            if isinstance(control, Slider) and control.playable:
                slider = self.controls[control.name]
                play = widgets.Play(
                    value=slider.value, min=slider.min, max=slider.max, interval=control.interval
                )
                widgets.jslink((play, "value"), (slider, "value"))
                cells.append(play)
        columns = {"grid_template_columns": "repeat(auto-fill, minmax(360px, 1fr))"}
        heading = f"<b style='font-size:16px'>{page.rich(self.explorer.title)}</b>"
        title = widgets.HTML(_CSS + _hide_the_still() + heading)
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
        values = {c.name: _value(c, self.controls[c.name]) for c in self.explorer.controls}
        pixels, self.sentence = self._painter.frame(values)
        frame = Image.frombytes("RGB", self._painter.size, pixels, "raw", "RGBX")
        frame.save(encoded := io.BytesIO(), "jpeg", quality=95, subsampling=0)
        self.image.value = encoded.getvalue()
        self.readout.value = f'<div role="status">{page.rich(self.sentence)}</div>'
