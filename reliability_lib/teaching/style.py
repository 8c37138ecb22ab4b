"""One look for every figure: Okabe and Ito's colour-blind-safe palette, and lecture-hall type."""

from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, NullFormatter

from .text import sci as sci

LOAD, STRENGTH = "#D55E00", "#0072B2"
INK, GREY, PALE = "#1A1A1A", "#6E6E6E", "#D9D9D9"
GREEN, PURPLE, AMBER, SKY = "#009E73", "#B5558C", "#E69F00", "#56B4E9"
SERIES = (INK, GREEN, PURPLE, AMBER)  # for whatever is neither a load nor a strength
DASHES = ("-", "--", "-.", ":")

_RC = {
    "font.size": 13,
    "axes.titlesize": 14,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "lines.linewidth": 2.2,
    "legend.fontsize": 12,
    "legend.framealpha": 0.9,
    "legend.edgecolor": "none",
    "figure.dpi": 100,
    "svg.hashsalt": "reliability",
}


class Plate(Figure):
    """A figure with a `name` for its file and a `description` for those who cannot see it."""

    name = ""
    description = ""


def _plate(name: str, description: str, size: tuple[float, float], layout: Any) -> Plate:
    matplotlib.rcParams.update(_RC)  # type: ignore[arg-type]
    figure = Plate(figsize=size, layout=layout)
    figure.name, figure.description = name, description
    FigureCanvasAgg(figure)
    return figure


def new_figure(
    name: str, description: str, columns: int = 1, rows: int = 1, height: float = 4.3, **more: Any
) -> tuple[Plate, Any]:
    """A still figure and its axes. `height` is in inches, and `more` goes to `subplots`."""
    figure = _plate(name, description, (8.5 if columns == 1 else 11, height), "constrained")
    return figure, figure.subplots(rows, columns, **more)


def new_stage(name: str, description: str, **more: Any) -> tuple[Plate, Any]:
    """An explorer's figure and its two axes. The margins are fixed, so no frame shifts them."""
    figure = _plate(name, description, (11, 4.3), None)
    figure.subplots_adjust(left=0.085, right=0.98, bottom=0.145, top=0.915, wspace=0.25)
    return figure, figure.subplots(1, 2, **more)


def stack(stage: Plate) -> None:
    """For a phone, put a stage's right panel under its left, and any shared legend under both."""
    (width, height), under = stage.get_size_inches(), 0.0
    boxes = [axes.get_position(original=True) for axes in stage.axes]
    margin = min(box.x0 for box in boxes)
    inked = [axes.get_tightbbox() or axes.bbox for axes in stage.axes]
    reach = max(ink.x1 / stage.bbox.width - box.x0 for ink, box in zip(inked, boxes, strict=True))
    # The new width, as a share of the old: the left margin and the wider panel with its labels.
    share = min(round(margin + max(reach, *(box.width for box in boxes)) + 0.02, 2), 0.55)
    for legend in list(stage.legends):
        labels = [text.get_text() for text in legend.get_texts()]
        legend.remove()
        stage.legend(list(filter(None, legend.legend_handles)), labels, loc="lower center", ncols=2)
        under = 0.25 * ((len(labels) - 1) // 2)
    stage.set_size_inches(share * width, 2 * height + under)
    row = height / (2 * height + under)
    for axes, box in zip(stage.axes, boxes, strict=True):
        bottom = 1 - row * ((1 if box.x0 < 0.4 else 2) - box.y0)
        across = min(box.width, share - margin - 0.02)
        axes.set_position((margin / share, bottom, across / share, box.height * row))


def key(axes: Axes | Figure, entries: dict[str, dict[str, Any]], **more: Any) -> None:
    """A legend for lines that are not drawn yet. Each entry holds `Line2D` options."""
    axes.legend([Line2D([], [], **options) for options in entries.values()], entries, **more)


def dot(colour: str = INK, marker: str = "o", size: float = 9) -> dict[str, Any]:
    """`Line2D` options for a marked point."""
    return {"color": colour, "marker": marker, "markersize": size, "linestyle": "", "zorder": 5}


def plain_log(axis: Any, ticks: list[float]) -> None:
    """Label a logarithmic axis with ordinary numbers."""
    axis.set_ticks(ticks)
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())
