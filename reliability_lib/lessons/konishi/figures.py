"""Lesson 5's figures. Every load distribution in them is illustrative."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ... import konishi
from ...beam import E_A, E_C, X_A, X_C, X_COLLAPSE, Beam, dead_moment, influence_A, influence_under
from ...checks import Array
from ...distributions import Distribution
from ...konishi import Fleet
from ...teaching import drawing
from ...teaching.style import (
    AMBER,
    GREEN,
    GREY,
    INK,
    LOAD,
    PALE,
    PURPLE,
    SERIES,
    SKY,
    STRENGTH,
    Plate,
    dot,
    key,
    new_figure,
)

POSITION, WEIGHT = "Position x / l", "Load W, in $M_p$/l"
ROTATION = "Rotation, in $M_p$l/EI"
READINGS: dict[str, tuple[konishi.Reading, dict[str, Any]]] = {
    "As printed": (konishi.AS_PRINTED, {"color": PURPLE, "ls": "--"}),
    "Slips fixed, eq. 19 kept": (konishi.SLIPS_FIXED, {"color": AMBER, "ls": "-."}),
    "Corrected": (konishi.CORRECTED, {"color": INK}),
}
_SIMULATED = dot(GREEN, size=6)
MODE_LOOKS = {name: look for name, (_, look) in READINGS.items()} | {"Simulated": _SIMULATED}


def draw_supports(axes: Axes, y: float, size: float) -> None:
    axes.plot([0, 1], [y, y], color=STRENGTH, lw=5, solid_capstyle="butt")
    axes.fill_between([-0.04, 0], y - size, y + size, fc="none", ec=GREY, hatch="////")
    axes.fill([1, 0.975, 1.025], [y, y - size, y - size], color=GREY)


def draw_load(axes: Axes, position: float, y: float, length: float) -> None:
    axes.plot([position, position], [y + length / 3, y + length], color=LOAD, lw=3)
    axes.plot(position, y + length / 3, **dot(LOAD, "v", 12))


def model() -> Plate:
    figure, (left, right) = new_figure(
        "fig1_fig2_model",
        "The propped cantilever, and its moment-curvature law",
        2,
        height=3.3,
        width_ratios=(1.7, 1),
    )
    draw_supports(left, 0, 0.25)
    draw_load(left, 0.35, 0, 0.6)
    left.fill_between([0, 1], 0.04, 0.13, color=LOAD, alpha=0.25, lw=0)
    left.plot([0.012, X_C], [0, 0], **dot(INK, size=10), mfc="white")
    left.annotate("", (0.5, 0.5), (0.38, 0.5), arrowprops={"arrowstyle": "->", "color": LOAD})
    for x, y, text in (
        (0.03, -0.25, "A"),
        (X_C, -0.25, "C"),
        (1, -0.45, "B"),
        (0.35, 0.68, "W"),
        (0.85, 0.2, "dead load w"),
    ):
        left.text(x, y, text, ha="center")
    for end, y, text in ((0.35, -0.45, "x"), (1, -0.72, "l")):
        left.annotate("", (end, y), (0, y), arrowprops={"arrowstyle": "<->", "color": GREY})
        left.text(end / 2, y + 0.04, text, ha="center", style="italic")
    left.set(ylim=(-0.85, 0.9), title="After fig. 1")
    left.set_axis_off()
    right.plot([-3, -1, 1, 4], [-1, -1, 1, 1], color=STRENGTH)
    right.plot([3, 2], [1, 0], "--", color=STRENGTH, lw=1.4)
    right.text(2.6, 0.15, "unloads", size=12)
    drawing.origin_lines(right)
    right.set(
        title="After fig. 2 (inferred)",
        xlabel="Curvature κ, in $M_p$/EI",
        ylabel="Moment M / $M_p$",
        yticks=[-1, 0, 1],
        ylim=(-1.3, 1.3),
    )
    return figure


def influence_lines() -> Plate:
    figure, (left, right) = new_figure(
        "influence_lines", "Moments from the moving load and from the dead load", 2
    )
    x = np.linspace(0, 1, 200)
    left.plot(x, influence_under(x), color=INK, label="Under the load")
    left.plot(x, influence_A(x), "--", color=GREEN, label="At A")
    left.plot([X_C, X_A], [E_C, -E_A], **dot())
    left.text(X_C, E_C + 0.018, f"{E_C:.4f} at {X_C:.3f}", ha="center")
    left.text(X_A, -E_A - 0.04, f"−{E_A:.4f} at {X_A:.3f}", ha="center")
    left.set(
        title="Eq. 1: the moving load",
        xlabel="Position of the load, x / l",
        ylabel="Moment, in Wl",
        ylim=(-0.25, 0.23),
    )
    left.legend(loc="upper left", fontsize=11)
    right.plot(x, dead_moment(x), color=INK)
    right.set(title="Eq. 2: the dead load", xlabel=POSITION, ylabel="Moment, in wl²")
    for axes in (left, right):
        axes.axhline(0, color=GREY, lw=0.7)
    return figure


def mechanisms(beam: Beam) -> Plate:
    figure, axes = new_figure("mechanisms", "The load that makes a mechanism, against its position")
    x = np.linspace(0.3, 0.82, 200)
    axes.plot(x, beam.mechanism_load(x), color=STRENGTH)
    axes.axhline(beam.eq6_load, color=GREY, lw=1, ls=":")
    axes.plot([X_A, X_COLLAPSE], [beam.eq6_load, beam.collapse_load], **dot())
    drawing.label(axes, f"Eq. 6: {beam.eq6_load:.2f}", (X_A, beam.eq6_load), (25, 35))
    drawing.label(
        axes, f"Collapse: {beam.collapse_load:.2f}", (X_COLLAPSE, beam.collapse_load), (25, -25)
    )
    axes.set(
        xlabel="Position of the load and of the span hinge, x / l",
        ylabel="Mechanism load, in $M_p$/l",
        ylim=(beam.collapse_load - 0.6, None),
    )
    return figure


def regimes(beam: Beam) -> Plate:
    figure, (left, right) = new_figure(
        "regimes", "The four regimes, and the rotation at A pass after pass", 2
    )
    dead = np.linspace(0, 7.5, 30)
    limits = np.array(
        [(0, b.elastic_limit, b.shakedown_load, b.collapse_load, 7) for b in map(Beam, dead)]
    ).T
    for low, high, colour, name in zip(
        limits,
        limits[1:],
        ("white", SKY, AMBER, PALE),
        ("Elastic", "Shakedown", "Growing rotation", "Collapse"),
        strict=False,
    ):
        left.fill_between(dead, low, high, fc=colour, ec=GREY, lw=0.5, label=name)
    left.axvline(beam.dead_load, color=INK, lw=1)
    left.set(xlabel="Dead load wl²/$M_p$", ylabel=WEIGHT, xlim=(0, 7.5), ylim=(0, 7))
    left.legend(loc="upper right", reverse=True, fontsize=11)
    ends = (0.8 * beam.elastic_limit, beam.elastic_limit, beam.shakedown_load, beam.collapse_load)
    for load, colour in zip(
        np.convolve(ends, [0.5, 0.5], "valid"), (GREY, SKY, AMBER), strict=True
    ):
        residual, turns = 0.0, [0.0]
        for _ in range(8):
            turn, _, residual = beam.cross(load, residual)
            turns.append(turns[-1] + turn)
        right.plot(turns, "-o", color=colour, label=f"W = {load:.2f}: {beam.regime(load)}")
    right.set(xlabel="Passes", ylabel="Rotation at A, in $M_p$l/EI")
    right.legend(loc="upper left", fontsize=11)
    return figure


def residuals(beam: Beam, load: Distribution) -> Plate:
    figure, axes = new_figure(
        "residual_moment", "The residual moment that one load leaves in a new beam", height=3.9
    )
    loads = np.linspace(0.9 * beam.elastic_limit, beam.collapse_load, 400)
    axes.plot(loads, beam.cross(loads, 0)[2], color=INK, label="Eq. 14 rising, eq. 15 falling")
    axes.axhline(konishi.mean_residual(beam, load), color=AMBER, ls="-.", label="Eq. 19's mean")
    axes.axvline(beam.shakedown_load, color=GREY, lw=1, label="Shakedown load")
    axes.set(xlabel=WEIGHT, ylabel="Residual moment at A, in $M_p$")
    axes.legend(loc="upper left")
    return figure


def increments() -> Plate:
    figure, (left, right) = new_figure(
        "fig3_increments",
        "K's density, and its distribution once negative values count as zero",
        2,
        height=3.6,
    )
    sketch = Distribution("normal", 1, 1)
    K = np.linspace(-4.5, 2, 400)
    left.plot(K, sketch.pdf(K + 2.1), color=LOAD)
    left.fill_between(K, sketch.pdf(K + 2.1), where=K > 0, color=LOAD, alpha=0.5, lw=0)
    left.text(-1.1, 0.12, "p: elastic", ha="center")
    drawing.label(left, "q: plastic", (0.35, 0.06), (25, 45))
    left.set(
        title="A sketch, with q exaggerated",
        xlabel="K",
        ylabel="g(K)",
        xticks=[0],
        yticks=[],
        ylim=(0, None),
    )
    right.plot(K, sketch.cdf(K + 2.1), "--", color=GREY, label="$F_0(K)$")
    right.plot(K, np.where(K > 0, sketch.cdf(K + 2.1), 0), color=INK, label="F(K), eq. 24")
    right.set(title="After fig. 3", xlabel="K", ylabel="Probability", xticks=[0])
    right.set_yticks([0, sketch.cdf(2.1), 1], ["0", "p", "1"])
    right.legend(loc="upper left")
    return figure


def histories(beam: Beam, load: Distribution, paths: Array) -> Plate:
    """`paths` holds the residual moment after each pass, one column a beam."""
    figure, axes = new_figure(
        "residual_histories", "Simulated residual moments climb far above eq. 19's mean"
    )
    for path, colour in zip(paths.T, SERIES[:3], strict=False):
        changes = np.union1d(np.flatnonzero(np.diff(path)) + 1, [0, path.size - 1])
        axes.step(changes + 1, path[changes], where="post", color=colour, lw=1.5)
    axes.axhline(konishi.mean_residual(beam, load), color=AMBER, ls="-.", label="Eq. 19's mean")
    ceiling = beam.cross(beam.shakedown_load, 0)[2]
    axes.axhline(ceiling, color=GREY, ls=":", label="The most that a beam can hold")
    axes.set(
        xscale="log",
        xlabel="Passes",
        ylabel="Residual moment at A, in $M_p$",
        title="Three beams",
        ylim=(None, 1.25 * ceiling),
    )
    axes.legend(loc="upper left", ncols=2)
    return figure


def frame_modes(left: Axes, right: Axes, most: float) -> None:
    for axes, title in ((left, "Rotation capacity used up"), (right, "Collapse")):
        axes.set(
            xscale="log",
            yscale="log",
            xlim=(1, most),
            ylim=(1e-10, 3),
            title=title,
            xlabel="Passes n",
            ylabel="Probability",
        )
        axes.set_yticks(10.0 ** np.arange(-10, 1, 2))


def draw_modes(
    left: Axes,
    right: Axes,
    beam: Beam,
    load: Distribution,
    capacity: float,
    fleet: Fleet,
    passes: Array,
    terms: str = "normal",
) -> dict[str, konishi.Modes]:
    """Draws each reading and the simulation, and returns them by name."""
    curves = {}
    for name, (reading, look) in READINGS.items():
        curves[name] = modes = konishi.failure_modes(beam, load, passes, capacity, terms, reading)
        left.plot(passes, np.maximum(modes.rotation, 1e-30), **look)
        right.plot(passes, np.maximum(modes.collapse, 1e-30), **look)
    curves["Simulated"] = simulated = fleet.modes(passes)
    for axes, shares in ((left, simulated.rotation), (right, simulated.collapse)):
        axes.plot(passes[shares > 0], shares[shares > 0], **_SIMULATED)
    return curves


def modes(beam: Beam, load: Distribution, capacity: float, fleet: Fleet, passes: int) -> Plate:
    figure, (left, right) = new_figure(
        "failure_modes", "Both failure modes against the number of passes", 2, height=4.9
    )
    frame_modes(left, right, max(passes, 10))
    key(figure, MODE_LOOKS, loc="outside lower center", ncols=4)
    draw_modes(
        left, right, beam, load, capacity, fleet, np.unique(np.geomspace(1, passes, 36).round())
    )
    return figure
