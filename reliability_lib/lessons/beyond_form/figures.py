"""Lesson 7's figures, and the parts that they share with its explorers."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...arrays import Array
from ...models.beyond_form import portal
from ...teaching import _sketch as sketch
from ...teaching import drawing
from ...teaching.style import (
    AMBER,
    DASHES,
    GREEN,
    GREY,
    INK,
    LOAD,
    PALE,
    PURPLE,
    SKY,
    STRENGTH,
    Plate,
    dot,
    key,
    new_figure,
)
from ._counted import COUNTED, shade_beyond
from .inputs import MEAN_H, MEAN_V, Frame

# The colour and the dashes of each mechanism's line.
LOOKS: dict[str, dict[str, Any]] = {
    name: {"color": colour, "linestyle": dashes}
    for name, colour, dashes in zip(portal.MECHANISMS, (GREEN, PURPLE, AMBER), DASHES, strict=False)
}
_NEAR, _FAR = (-3.7, 8), (-5.5, 13)  # the axes' limits in standard space: usual, and for far curves
SAFE, FAILED = dot(SKY, ".", 4) | {"zorder": 2}, dot(INK, ".", 5)


def load_plane(axes: Axes) -> None:
    """Set up axes for the plane of the two loads."""
    axes.set(xlim=(0, 200), ylim=(0, 200), xlabel="Sideways load H (kN)")
    axes.set_ylabel("Vertical load V (kN)")


def standard_plane(axes: Axes, title: str) -> None:
    """Set up axes for standard space, with a cross at the origin."""
    axes.set(aspect="equal", xticks=range(-4, 13, 2), yticks=range(-4, 13, 2))
    axes.set(xlim=_NEAR, ylim=_NEAR, xlabel="$u_H$", ylabel="$u_V$", title=title)
    axes.plot(0, 0, **dot(INK, "+", 12))


def draw_loads(axes: Axes, frame: Frame) -> None:
    """Draw each mechanism's line in the plane of the loads, with collapse in grey."""
    top = drawing.coarse(1.15 * frame.M, (120, 200, 320, 500))
    axes.set(xlim=(0, top), ylim=(0, top))
    push, far = np.array([0, 2, 4, 4]) * frame.M / portal.HEIGHT, 2 * top
    weight = np.array([4, 4, 2, 0]) * frame.M / (portal.SPAN / 2)
    axes.fill_between([*push, far], [*weight, 0], far, color=PALE, lw=0)
    for name, (a, b, turn) in portal.MECHANISMS.items():
        work, ends = turn * frame.M, np.array([0, far])
        line = (ends, (work - a * ends) / b) if b else ([work / a] * 2, ends)
        axes.plot(*line, **LOOKS[name])


def draw_standard(axes: Axes, frame: Frame) -> None:
    """Draw each mechanism's curve in standard space, with collapse in grey."""
    curves = {name: frame.curve(name) for name in portal.MECHANISMS}
    right, top = curves["sway"][0, 0], curves["beam"][0, 1]
    limits = _NEAR if max(right, top) < 7.5 else _FAR
    axes.set(xlim=limits, ylim=limits)
    edge = np.minimum(curves["combined"], [right, top])
    x, y = np.r_[-40, edge[:, 0], right, 40], np.r_[top, edge[:, 1], -40, -40]
    axes.fill_between(x, y, 40, color=PALE, lw=0, zorder=0)
    for name, curve in curves.items():
        axes.plot(*curve.T, **LOOKS[name], zorder=4)


def draw_design_points(axes: Axes, points: Array) -> None:
    """Mark the design points, and draw the circle about the origin through the nearest."""
    drawing.circle(axes, np.hypot(*points.T).min(), lw=1)
    axes.plot(*points.T, **dot(INK, size=8))


def draw_points(axes: Axes, points: Array, failed: Any, look: Mapping[str, Any] = FAILED) -> None:
    """Draw sampled points. Those where `failed` is true have `look`, which is black by default."""
    axes.plot(*points[~failed].T, **SAFE)
    axes.plot(*points[failed].T, **look)


def portal_frame() -> Plate:
    """The frame, with its dimensions and its two loads."""
    h, span = portal.HEIGHT, portal.SPAN
    figure, axes = new_figure(
        "portal_frame",
        f"A portal frame with fixed feet, {h:g} m high and {span:g} m wide. Wind pushes sideways "
        "at the top of its left column, and a load bears down on the middle of its beam.",
        height=4,
    )
    sketch.paper(axes, (-3.6, span + 2), (-1.4, h + 2))
    sketch.member(axes, [(0, 0), (0, h), (span, h), (span, 0)], solid_joinstyle="miter")
    for x in (0, span):
        sketch.ground(axes, (x - 0.7, 0), (x + 0.7, 0), 0.25)
    sketch.force(axes, (-2.2, h), (-0.1, h), lw=3)
    axes.text(-3.4, h + 0.3, f"Wind H\nmean {MEAN_H} kN", color=LOAD, va="bottom")
    sketch.force(axes, (span / 2, h + 1.8), (span / 2, h + 0.1), lw=3)
    roof = f"Roof load V\nmean {MEAN_V} kN, from a cross-beam"
    axes.text(span / 2 + 0.3, h + 0.8, roof, color=LOAD, va="bottom")
    sketch.dimension(axes, (0, -0.9), (span, -0.9), f"{span:g} m")
    sketch.dimension(axes, (span + 1.3, 0), (span + 1.3, h), f"{h:g} m")
    question = "One steel section throughout.\nWhich?"
    drawing.label(axes, question, (0.22 * span, h), (12, -55), color=STRENGTH)
    return figure


def mechanisms() -> Plate:
    """The frame's three mechanisms, with the rotation of each hinge."""
    figure, panels = new_figure(
        "frame_mechanisms", "A portal frame's sway, beam and combined mechanisms", 3, height=3.1
    )
    h, span = portal.HEIGHT, portal.SPAN
    x, y = np.array([0, 0, span / 2, span, span]), np.array([0, h, h, h, 0])
    arrow: dict[str, Any] = {"arrowstyle": "-|>", "color": LOAD, "lw": 2.2}
    for axes, (name, (a, b, turn)) in zip(panels, portal.MECHANISMS.items(), strict=True):
        moved = np.column_stack([x + 0.22 * a * (y > 0), y - 0.22 * b * (x == span / 2)])
        turns = {"sway": [1, 1, 0, 1, 1], "beam": [0, 1, 2, 1, 0], "combined": [1, 0, 2, 2, 1]}[
            name
        ]
        axes.plot(x, y, color=PALE)
        axes.plot(*moved.T, color=STRENGTH, lw=3)
        axes.plot([-0.6, 0.6, np.nan, span - 0.6, span + 0.6], [0] * 5, color=INK)
        offsets = (0.5, 0.25), (0.3, -1.1), (-0.5, -1.2), (-0.4, 0.45), (-1.1, 0.25)
        for point, times, offset in zip(moved, turns, offsets, strict=True):
            if times:
                axes.plot(*point, **dot(INK), mfc="white", mew=2)
                axes.text(*(point + offset), "θ" if times == 1 else "2θ")
        for load, tip, tail in (("H", moved[1], (-2.6, 0)), ("V", moved[2], (0, 2.4))):
            centred: dict[str, Any] = {"ha": "center", "va": "center", "color": LOAD}
            axes.annotate(load, tip, tip + tail, arrowprops=arrow | {"shrinkB": 6}, **centred)
        axes.set(xlim=(-3, 12), ylim=(-0.6, 7.2), aspect="equal")
        axes.set_title(f"{name.capitalize()}: {turn}θ in all", loc="center")
        axes.set_axis_off()
    return figure


def clouds(frame: Frame, samples: Mapping[str, Array]) -> Plate:
    """A panel for each set of sampled points of standard space, with its key as the title."""
    figure, panels = new_figure(
        "clouds",
        "Where each way of sampling puts its points",
        len(samples),
        height=4.8,
        sharey=True,
    )
    for axes, (title, u) in zip(panels, samples.items(), strict=True):
        failed = frame.fails(u)
        standard_plane(axes, f"{title}: {failed.sum():,} fail")
        draw_standard(axes, frame)
        draw_points(axes, u, failed)
        axes.label_outer()
    key(figure, LOOKS | {"stands": SAFE, "fails": FAILED}, loc="outside lower center", ncols=5)
    return figure


def repeats(runs: Mapping[str, Array], exact: float) -> Plate:
    """Repeated estimates with their 95 % intervals, over the `exact` probability.

    Each entry of `runs` makes a panel. It has a row of (estimate, standard error) for each run, and
    the first 50 are drawn.
    """
    figure, panels = new_figure(
        "repeats", "Repeated estimates and their 95 % intervals", len(runs), sharey=True
    )
    for axes, (title, rows) in zip(panels, runs.items(), strict=True):
        ratio, reach = rows[:50, 0] / exact, 1.96 * rows[:50, 1] / exact
        number, holds = np.arange(1, ratio.size + 1), np.abs(ratio - 1) <= reach
        for some, look in ((holds, dot(GREY, size=4)), (~holds, dot(PURPLE, "s", 5))):
            axes.vlines(number[some], (ratio - reach)[some], (ratio + reach)[some], look["color"])
            axes.plot(number[some], ratio[some].clip(max=2), **look, clip_on=False)
        axes.axhline(1, color=INK, lw=1)
        axes.set(title=title, xlabel="Run", ylim=(0, 2))
    panels[0].set_ylabel("Estimate / exact (up to 2)")
    entries = {"interval holds the exact value": dot(GREY), "misses it": dot(PURPLE, "s")}
    key(figure, entries, loc="outside lower center", ncols=2)
    return figure


def sliver(frame: Frame, beta: float, alpha: Array) -> Plate:
    """The combined mechanism's curve, its tangent at `beta`·`alpha`, and the failures between."""
    figure, axes = new_figure(
        "sliver", "The combined mechanism's curve bends from its tangent to the origin", height=4.4
    )
    standard_plane(axes, "The combined mechanism alone")
    curve, point = frame.curve("combined"), beta * alpha
    if beta > 7.5:
        axes.set(xlim=_FAR, ylim=_FAR)
    # Measure t towards the top left, or to the bottom right if the design point is near the top.
    along = np.array([-alpha[1], alpha[0]]) * (1 if alpha[0] > alpha[1] else -1)
    axes.fill_between(*np.vstack([curve, [40, -40]]).T, 40, color=PALE, lw=0, zorder=0)
    shade_beyond(axes, point)
    axes.plot(*curve.T, **LOOKS["combined"])
    axes.plot(*(point + np.outer([-20, 20], along)).T, color=INK, lw=1)
    axes.plot(*point, **dot(INK, size=8))
    arrow = {"arrowstyle": "-|>", "color": INK, "lw": 2, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", point, (0, 0), arrowprops=arrow)
    axes.annotate("", point + 3 * along, point, arrowprops=arrow)
    for name, at in (("β", point / 2 + along / 2), ("t", point + 1.5 * along + alpha / 2)):
        axes.text(*at, name, ha="center", va="center")
    entries = {
        "the mechanism": LOOKS["combined"],
        "its tangent": {"color": INK, "lw": 1},
        "failures that FORM counts": dot(COUNTED, "s", 12),
        "the sliver that it misses": dot(PALE, "s", 12),
    }
    key(axes, entries, loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


def tangents(frame: Frame, betas: Sequence[float], alphas: Array) -> Plate:
    """The mechanisms in standard space, with the tangent that FORM puts in the place of each."""
    figure, axes = new_figure(
        "tangents", "The three mechanisms, and the straight lines that stand for them", height=4.8
    )
    standard_plane(axes, "Each mechanism, as FORM sees it")
    draw_standard(axes, frame)
    low, high = axes.get_xlim()
    grid = np.linspace(low, high, 300)
    beyond = np.stack(np.meshgrid(grid, grid), axis=-1) @ np.transpose(alphas) - betas
    if len(betas) > 1:  # two modes fail where the second largest excess is positive
        second = np.sort(beyond)[..., -2]
        axes.contourf(grid, grid, second, [0, 99], colors="none", hatches=["//"])
    for name, beta, alpha in zip(portal.MECHANISMS, betas, alphas, strict=False):
        point, along = beta * alpha, np.array([-alpha[1], alpha[0]])
        axes.annotate("", point, (0, 0), arrowprops={"arrowstyle": "-|>", "color": INK})
        # A steep combined arrow is close to the beam's, so its label goes on the other side.
        aside = {"sway": -0.5, "beam": 1.1, "combined": 0.85 if alpha[0] > alpha[1] else -1.7}
        beside = 0.55 * point + aside[name] * along * (high - low) / np.ptp(_NEAR)
        axes.text(*beside, rf"$\beta\alpha_\mathrm{{{name}}}$", ha="center", va="center")
        axes.plot(*(point + np.outer([-20, 20], along)).T, color=INK, lw=1, zorder=5)
    lines = LOOKS | {"tangent": {"color": INK, "lw": 1}}
    entries = [
        *(Line2D([], [], label=name, **look) for name, look in lines.items()),
        Patch(facecolor=PALE, label="collapse"),
        Patch(facecolor=PALE, hatch="//", label="overlap of modes"),
    ]
    axes.legend(handles=entries, loc="center left", bbox_to_anchor=(1, 0.5), handleheight=1.4)
    return figure
