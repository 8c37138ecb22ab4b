"""Lesson 3's explorers."""

from functools import cache

import numpy as np
from matplotlib.axes import Axes
from scipy.special import ndtr

from ... import first_passage, fujino
from ...checks import Array
from ...fujino import DELTAS
from ...teaching import drawing
from ...teaching.explorer import Choice, Explorer, Slider
from ...teaching.style import (
    GREY,
    INK,
    LOAD,
    PALE,
    STRENGTH,
    Plate,
    dot,
    key,
    new_stage,
    plain_log,
    sci,
)
from . import figures

_BETA = Slider("beta", "Target β", 3, 2, 5.5, 0.1)
_DELTA = Slider("delta_S", "Strength δ_S", 0.1, 0.05, 0.2, 0.01)
_N = Slider("n", "Crossings n", 1, 0.5, 5, 0.5)
_FAMILY = Choice("family", "Strength family", ("normal", "lognormal"))
_STRUCTURES, _CYCLES = 4000, 100


def _plane_stage(name: str, description: str, extra: dict[str, dict]) -> tuple[Plate, Axes]:
    figure, (left, right) = new_stage(name, description, width_ratios=(1.25, 1))
    figure.subplots_adjust(left=0.06, top=0.96, wspace=0.2)
    figures.frame_plane(left, 6.5)
    left.set_anchor("W")
    key(
        left,
        figures.DELTA_LOOKS | extra,
        loc="center left",
        bbox_to_anchor=(1.01, 0.5),
        fontsize=11,
        handlelength=1.6,
    )
    right.set(xlim=(0.04, 0.21), xticks=DELTAS, xlabel="COV of the strength, $δ_S$")
    right.grid(color=PALE)
    return figure, right


def _boundaries_stage() -> Plate:
    mine = {"Your $δ_S$": {"color": STRENGTH, "lw": 3}, "Crossings": dot(LOAD, size=5)}
    figure, right = _plane_stage("explore_boundaries", "Boundaries, circle and design points", mine)
    right.set(yscale="log", ylim=(2, 30), ylabel="Mean strength m needed")
    plain_log(right.yaxis, [2, 3, 5, 10, 20])
    return figure


def _draw_boundaries(
    left: Axes, right: Axes, beta: float, delta_S: float, n: float, family: str
) -> str:
    missing = figures.draw_boundaries(left, beta, n, family)
    reachable = 0.995 / beta if family == "normal" else 1
    deltas = np.linspace(0.05, min(0.2, reachable), 13)
    right.plot(deltas, [fujino.design_for_beta(beta, d, n, family).m for d in deltas], color=INK)
    if missing:
        region = (
            f"No normal strength with δ_S = {missing[0]:g} reaches this β, so that boundary "
            "is absent."
        )
    else:
        points = fujino.crossings(beta, n, family)
        left.plot(*points.T, **dot(LOAD, size=5) | {"zorder": 6})
        region = (
            f"The four boundaries cross up to {np.hypot(*points.T).max() - beta:.2f} outside "
            "the circle."
        )
    opening = f"β = {beta:.1f} is a crossing rate of {sci(ndtr(-beta), 3)} a second."
    if family == "normal" and beta * delta_S > 1 - 1e-9:
        return f"{opening} Your δ_S has no design, because β·δ_S is at least 1. {region}"
    design = fujino.design_for_beta(beta, delta_S, n, family)
    figures.draw_boundary(left, design, color=STRENGTH, lw=3)
    right.plot(delta_S, design.m, **dot(STRENGTH))
    s, x_star = design.design_point()
    return (
        f"{opening} Your δ_S needs m = {design.m:.2f}, with its design point at ({s:.2f}, "
        f"{x_star:.2f}). {region}"
    )


boundaries = Explorer(
    "Boundaries that touch the circle",
    (_BETA, _DELTA, _N, _FAMILY),
    _boundaries_stage,
    _draw_boundaries,
)


def _pair_stage() -> Plate:
    marks = {"(ξ, η*)": dot(LOAD, "*", 15), "Target": {"color": GREY, "lw": 1.4}}
    figure, right = _plane_stage(
        "explore_pair", "Boundaries through one point, and the β achieved", marks
    )
    right.set(ylim=(0.5, 7), ylabel="β achieved")
    return figure


def _draw_pair(
    left: Axes, right: Axes, xi: float, eta_star: float, beta: float, n: float, family: str
) -> str:
    drawing.circle(left, beta)
    for delta, look in zip(DELTAS, figures.DELTA_LOOKS.values(), strict=True):
        figures.draw_boundary(left, fujino.design_with_pair(xi, eta_star, delta, n, family), **look)
    left.plot(xi, eta_star, **dot(LOAD, "*", 15))
    deltas = np.linspace(0.05, 0.2, 10)
    indices = np.array(figures.pair_indices(xi, eta_star, n, family, deltas))
    right.plot(right.get_xlim(), [beta, beta], color=GREY, lw=1.4)
    right.plot(deltas, indices, color=INK)
    listed = ", ".join(f"{index:.2f}" for index in indices[::3])
    return (
        f"The characteristic response is x_c = {fujino.level_at(eta_star, n):.2f} σ_x. "
        "For δ_S = 0.05, 0.10, "
        f"0.15 and 0.20 the design achieves β = {listed}. The worst miss is "
        f"{np.abs(indices - beta).max():.2f}."
    )


pair = Explorer(
    "One pair (ξ, η*) for every material",
    (
        Slider("xi", "Strength ξ", -1.5, -4.5, 0, 0.1),
        Slider("eta_star", "Response η*", 2.7, 1, 5, 0.1),
        _BETA,
        _N,
        _FAMILY,
    ),
    _pair_stage,
    _draw_pair,
)


@cache
def _population() -> tuple[Array, Array, Array]:
    """The most shaken of the first ten histories, everyone's peaks, and their strengths' s."""
    histories = first_passage.oscillate(_STRUCTURES, _CYCLES)
    peaks = first_passage.running_peaks(histories)
    scores = np.random.default_rng(1).standard_normal(_STRUCTURES)
    return histories[peaks[:10, -1].argmax()].copy(), peaks, scores


def _passage_stage() -> Plate:
    figure, (left, right) = new_stage(
        "explore_first_passage", "One simulated response, and the probability of first passage"
    )
    figures.frame_response(left, _CYCLES)
    left.set_title("One structure of mean strength")
    figures.frame_passage(right, _CYCLES)
    right.set_title(f"{_STRUCTURES} structures, damping ratio 0.05")
    return figure


def _draw_passage(
    left: Axes, right: Axes, cycles: int, m: float, delta_S: float, family: str
) -> str:
    history, peaks, scores = _population()
    history = history[: cycles * first_passage.STEPS_PER_CYCLE]
    figures.draw_response(left, history, m)
    if (beyond := np.flatnonzero(np.abs(history) > m)).size:
        left.plot(
            (beyond[0] + 1) / first_passage.STEPS_PER_CYCLE, history[beyond[0]], **dot(INK, "X", 11)
        )
    failures = (peaks > m * fujino.strength_at(scores, delta_S, family)[:, None]).sum(axis=0)
    figures.draw_passage(right, m, delta_S, failures / _STRUCTURES, family)
    right.plot([cycles, cycles], right.get_ylim(), color=GREY, lw=1, zorder=1)
    by_rate = first_passage.mean_rate_probability(m, delta_S, cycles, family)
    by_probability = first_passage.mean_probability(m, delta_S, cycles, family)
    return (
        f"Within {cycles} cycles, the mean rate gives P_f = {sci(by_rate)} and the mean "
        f"probability {sci(by_probability)}. "
        f"Of {_STRUCTURES} simulated structures, {failures[cycles - 1]} failed "
        f"({sci(failures[cycles - 1] / _STRUCTURES)})."
        + (" The cross marks this one's first passage." if beyond.size else "")
    )


passage = Explorer(
    "First passage: the longer it shakes, the likelier it breaks",
    (
        Slider("cycles", "Cycles nτ", 60, 2, _CYCLES, 2),
        Slider("m", "Mean strength m", 4.2, 2.5, 6, 0.1),
        _DELTA,
        _FAMILY,
    ),
    _passage_stage,
    _draw_passage,
    "Reset (illustrative values)",
)

ALL = (boundaries, pair, passage)
