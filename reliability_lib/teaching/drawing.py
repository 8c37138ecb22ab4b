"""Things that more than one lesson draws."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..arrays import Array
from .style import DASHES, GREY, INK, LOAD, SERIES, STRENGTH

LOAD_AND_STRENGTH = {"Load": {"color": LOAD}, "Strength": {"color": STRENGTH}}


def coarse(value: float, steps: Sequence[float], last: float | None = None) -> float:
    """An axis's limit: the first of `steps` that is past `value`, whether they rise or fall.

    If none is, it is `last`, or else `value` itself. Limits that seldom change keep an explorer
    quick, and its picture steady.
    """
    way = 1 if steps[-1] > steps[0] else -1
    return next((x for x in steps if way * x > way * value), value if last is None else last)


def density(axes: Axes, x: Array, y: Array, colour: str, **look: Any) -> None:
    axes.fill_between(x, y, color=colour, alpha=0.12, lw=0)
    axes.plot(x, y, color=colour, **look)


def densities(axes: Axes, x: Array, strength: Any, load: Any, height: float | None = None) -> None:
    """Load and strength in their colours. With `height`, the taller peak is scaled to that."""
    curves = load.pdf(x), strength.pdf(x)
    scale = 1 if height is None else height / max(curve.max() for curve in curves)
    for y, colour, label in zip(curves, (LOAD, STRENGTH), ("Load", "Strength"), strict=True):
        density(axes, x, scale * y, colour, label=label)


def circle(axes: Axes, radius: float, **look: Any) -> None:
    angle = np.linspace(0, 2 * np.pi, 181)
    look = {"color": GREY, "lw": 1.4, **look}
    axes.plot(radius * np.cos(angle), radius * np.sin(angle), **look)


def origin_lines(axes: Axes) -> None:
    axes.axhline(0, color=GREY, lw=0.7)
    axes.axvline(0, color=GREY, lw=0.7)


def pair_look(index: int) -> dict[str, Any]:
    """The line for one of 16 pairs: a colour for the load's family, a dash for the strength's."""
    return {"color": SERIES[index % 4], "ls": DASHES[index // 4], "lw": 1.4}


def pair_key(strengths: Any, loads: Any) -> dict[str, dict[str, Any]]:
    """The entries for `style.key` that explain `pair_look`, from the families' names."""
    by_load = {f"S: {name}": {"color": c} for name, c in zip(loads, SERIES, strict=True)}
    dashes = zip(strengths, DASHES, strict=True)
    return by_load | {f"R: {name}": {"color": GREY, "ls": d, "lw": 1.4} for name, d in dashes}


def label(axes: Axes, text: str, at: Any, offset: tuple[float, float], **look: Any) -> None:
    """`text` joined by a thin line to the point `at`, and `offset` from it in points."""
    line = {"arrowstyle": "-", "color": GREY, "lw": 1}
    look = {"color": INK, "ha": "left" if offset[0] >= 0 else "right", "va": "center"} | look
    axes.annotate(text, at, offset, textcoords="offset points", arrowprops=line, **look)
