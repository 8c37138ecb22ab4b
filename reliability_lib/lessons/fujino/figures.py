"""Lesson 3's figures. The originals are lost, so these are redrawn from the text."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy.spatial import ConvexHull

from ... import first_passage, fujino
from ...checks import Array
from ...fujino import DELTAS, Design
from ...teaching import drawing
from ...teaching.style import (
    DASHES,
    GREEN,
    GREY,
    INK,
    LOAD,
    PALE,
    PURPLE,
    SERIES,
    STRENGTH,
    Plate,
    dot,
    key,
    new_figure,
)

DELTA_LOOKS = {
    f"$δ_S$ = {d:.2f}": {"color": c, "ls": s}
    for d, c, s in zip(DELTAS, SERIES, DASHES, strict=True)
}
PASSAGE_LOOKS: dict[str, dict[str, Any]] = {
    "Mean rate (the closure)": {"color": PURPLE, "ls": "--"},
    "Mean probability": {"color": INK},
    "Simulated": dot(GREEN, size=6),
}


def distance(load: Any, strength: Any) -> Plate:
    figure, axes = new_figure(
        "figD1_distance", "β as the distance from the origin to the failure region", height=5
    )
    sigma, margin = np.hypot(load.std(), strength.std()), strength.mean() - load.mean()
    point = margin / sigma**2 * np.array([load.std(), -strength.std()])
    x = np.array([-4.0, 6.0])
    line = (x * load.std() - margin) / strength.std()
    axes.fill_between(x, -9, line, color=PALE, lw=0)
    axes.plot(x, line, color=INK)
    for radius in (1, 2):
        drawing.circle(axes, radius, lw=0.7)
    drawing.circle(axes, margin / sigma, color=GREEN)
    drawing.origin_lines(axes)
    axes.plot([0, point[0]], [0, point[1]], color=GREEN)
    axes.plot(*point, **dot())
    axes.text(*(point / 2 + 0.15), "β", color=GREEN, size=16)
    drawing.label(axes, "Design point D", point, (35, -18))
    axes.text(5.8, -3.7, "Failure, Z > 0", ha="right")
    axes.set(
        aspect="equal",
        xlim=x,
        ylim=(-4, 3.2),
        xlabel="Standardised load $x_1$",
        ylabel="Standardised strength $x_2$",
        title="After fig. D.1",
    )
    return figure


def frame_response(axes: Axes, length: float) -> None:
    axes.set(
        xlim=(0, length), ylim=(-6.5, 6.5), xlabel="Time, in cycles", ylabel="Stress x / $σ_x$"
    )


def draw_response(axes: Axes, history: Array, level: float) -> None:
    time = np.arange(1, history.size + 1) / first_passage.STEPS_PER_CYCLE
    axes.plot(time[::2], history[::2], color=LOAD, lw=0.9)
    for sign in (1, -1):
        axes.plot([0, time[-1]], [sign * level] * 2, color=STRENGTH, lw=1.6)


def crossing_map(history: Array, n: float) -> Plate:
    figure, (left, right) = new_figure(
        "crossing_map", "A random response, and the map from its level to x*", 2
    )
    frame_response(left, history.size / first_passage.STEPS_PER_CYCLE)
    draw_response(left, history, 2.2)
    left.set(title="Crossings of a level come in clumps", ylim=(-4, 4))
    x_star = np.linspace(0, 5.5, 200)
    for rate, colour, dash in ((n, INK, "-"), (60 * n, PURPLE, "--")):
        unit = "second" if rate == n else "minute"
        right.plot(
            fujino.level_at(x_star, rate), x_star, dash, color=colour, label=f"{rate:g} a {unit}"
        )
    right.set(
        title="D.8 for one structure, in two units of time",
        xlabel="Level x / $σ_x$",
        ylabel="x*",
        ylim=(0, 5.5),
    )
    right.legend(title="n")
    return figure


def frame_plane(axes: Axes, reach: float) -> None:
    axes.set(
        xlim=(-reach, 0),
        ylim=(0, reach),
        aspect="equal",
        xlabel="Standardised strength s",
        ylabel="Standardised response x*",
    )


def draw_boundary(axes: Axes, design: Design, **look: Any) -> None:
    s = np.linspace(axes.get_xlim()[0], 0, 90)
    axes.plot(s, np.maximum(design.boundary(s), -1), **{"lw": 1.6} | look)
    axes.plot(*design.design_point(), **dot(look["color"], size=8), mfc="white", mew=1.8)


def draw_boundaries(axes: Axes, beta: float, n: float, family: str = "normal") -> list[float]:
    """The circle, and the boundary for each δ_S that has one. Returns those that have none."""
    drawing.circle(axes, beta)
    impossible = []
    for delta, look in zip(DELTAS, DELTA_LOOKS.values(), strict=True):
        if family == "normal" and beta * delta > 1 - 1e-9:
            impossible.append(delta)
        else:
            draw_boundary(axes, fujino.design_for_beta(beta, delta, n, family), **look)
    return impossible


def boundaries(beta: float, n: float, xi: float, eta_star: float) -> Plate:
    figure, axes = new_figure(
        "figD2_boundaries",
        "Failure boundaries for four δ_S, each touching the circle β",
        height=5.4,
    )
    frame_plane(axes, max(beta + 1.2, eta_star + 0.5, 0.5 - xi))
    missing = draw_boundaries(axes, beta, n)
    faster = [
        fujino.design_for_beta(beta, d, 2 * n).design_point() for d in DELTAS if d not in missing
    ]
    marks = {
        "Design points": dot(GREY) | {"mfc": "white"},
        "The same for 2n": dot(INK, "x", 7),
        "(ξ, η*)": dot(LOAD, "*", 15),
    }
    axes.plot(*np.transpose(faster), **marks["The same for 2n"])
    axes.plot(xi, eta_star, **marks["(ξ, η*)"])
    axes.text(0.03, 0.95, "Failure", transform=axes.transAxes)
    axes.set_title(f"β = {beta:g} (after fig. D.2)")
    key(axes, DELTA_LOOKS | marks, loc="center left", bbox_to_anchor=(1.03, 0.5))
    return figure


def pair_indices(xi: float, eta_star: float, n: float, family: str, deltas: Any) -> list[float]:
    return [fujino.design_with_pair(xi, eta_star, d, n, family).beta for d in deltas]


def achieved(beta: float, n: float, xi: float, eta_star: float) -> Plate:
    figure, axes = new_figure("figD3_achieved", "The β achieved by one pair, across δ_S")
    deltas = np.linspace(0.03, 0.22, 39)
    cases = (
        (n, "normal", f"Normal, n = {n:g}"),
        (2 * n, "normal", f"Normal, n = {2 * n:g}"),
        (n, "small_lognormal", f"Lognormal (D.12'), n = {n:g}"),
    )
    for (rate, family, name), colour, dash in zip(cases, SERIES, DASHES, strict=False):
        axes.plot(
            deltas, pair_indices(xi, eta_star, rate, family, deltas), dash, color=colour, label=name
        )
    axes.axhline(beta, color=GREY, lw=1, label="Target")
    low, high = axes.get_ylim()
    axes.set(
        title="After fig. D.3",
        xlabel="COV of the strength, $δ_S$",
        ylabel="β achieved",
        ylim=(low - 0.4, high + 0.2),
        xticks=DELTAS,
    )
    axes.legend(loc="lower left", ncols=2)
    return figure


def regions() -> Plate:
    figure, panels = new_figure(
        "figA2_A3_regions",
        "The boundaries' crossings move off the circle as β grows",
        3,
        height=5,
        sharey=True,
    )
    for axes, beta, title in zip(
        panels,
        (3, 4, 4.5),
        ("β = 3", "β = 4 (after fig. A.2)", "β = 4.5 (after fig. A.3)"),
        strict=True,
    ):
        frame_plane(axes, 5.5)
        draw_boundaries(axes, beta, 1)
        points = fujino.crossings(beta, 1)
        axes.fill(*points[ConvexHull(points).vertices].T, color=LOAD, alpha=0.6, lw=2, zorder=4)
        axes.set_title(title)
        axes.label_outer()
    key(
        figure,
        DELTA_LOOKS | {"Crossings": {"color": LOAD, "lw": 6, "alpha": 0.6}},
        loc="outside lower center",
        ncols=5,
    )
    return figure


def closure_chart(delta_S: float, cycles: float, target: float) -> Plate:
    figure, (left, right) = new_figure(
        "figA1_chart",
        "The closure's design chart: g against m, and f against duration",
        2,
        sharey=True,
    )
    level = first_passage.required_level(cycles, target)
    m, lengths = np.linspace(0.5, 12, 60), np.geomspace(min(10, cycles), max(1e6, cycles), 50)
    left.plot(m, m, color=GREY, lw=1, label="No scatter")
    for family, colour, dash in (("normal", INK, "-"), ("lognormal", GREEN, "--")):
        left.plot(
            m,
            [one * first_passage.equivalent_strength(one, delta_S, family) for one in m],
            dash,
            color=colour,
            label=family.capitalize(),
        )
    for pf, dash in ((target / 100, ":"), (target, "-"), (min(10 * target, 0.5), "--")):
        right.semilogx(
            lengths,
            first_passage.required_level(lengths, pf),
            dash,
            color=PURPLE,
            label=f"$P_f$ = {pf:.2g}",
        )
    right.plot(cycles, level, **dot(LOAD))
    for axes in (left, right):
        axes.axhline(level, color=LOAD, lw=1)
        axes.legend(loc="lower right")
    left.set(
        title=f"(a) $δ_S$ = {delta_S:g}, with λ reconstructed",
        xlabel="Mean strength m, over $σ_x$",
        ylabel="$S_c$ / $σ_x$",
        ylim=(0, max(8, level + 1)),
    )
    right.set(title="(b) A.3 (after fig. A.1)", xlabel="Duration nτ, in cycles")
    return figure


def frame_passage(axes: Axes, length: int) -> None:
    axes.set(
        xscale="log",
        yscale="log",
        xlim=(0.9, 1.1 * length),
        ylim=(1e-4, 1.3),
        xlabel="Duration nτ, in cycles",
        ylabel="Probability of first passage",
    )
    key(axes, PASSAGE_LOOKS, loc="upper left")


def draw_passage(
    axes: Axes, m: float, delta_S: float, failed: Array, family: str = "normal"
) -> None:
    """`failed` is the share of simulated structures that have failed by each cycle."""
    cycles = np.unique(np.geomspace(1, failed.size, 16).round().astype(int))
    by_rate = first_passage.mean_rate_probability(m, delta_S, cycles, family)
    by_probability = first_passage.mean_probability(m, delta_S, cycles, family)
    simulated = np.where(failed[cycles - 1] > 0, failed[cycles - 1], np.nan)
    for curve, look in zip(
        (by_rate, by_probability, simulated), PASSAGE_LOOKS.values(), strict=True
    ):
        axes.plot(cycles, curve, **look)


def three_estimates(m: float, delta_S: float, failed: dict[float, Array]) -> Plate:
    figure, panels = new_figure(
        "first_passage",
        "Two formulas for first passage against simulated oscillators",
        2,
        sharey=True,
    )
    for axes, (damping, shares) in zip(panels, failed.items(), strict=True):
        frame_passage(axes, shares.size)
        draw_passage(axes, m, delta_S, shares)
        axes.set_title(f"Damping ratio {damping:g}")
        axes.label_outer()
    return figure
