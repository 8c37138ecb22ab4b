"""Lesson 2's explorers."""

from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes

from ... import sugiyama
from ...checks import Array
from ...sugiyama import LOADS, PAIRS, STRENGTHS, Format
from ...teaching import drawing
from ...teaching.explorer import Explorer, Slider
from ...teaching.style import (
    GREEN,
    GREY,
    INK,
    PALE,
    PURPLE,
    SERIES,
    Plate,
    dot,
    key,
    new_stage,
    sci,
)
from .figures import LOSS, SIDES, draw_fan, draw_tails, frame_fan, frame_tails

_GAMMAS = sugiyama.GAMMAS[::5]  # as smooth on a screen, in a fifth of the time
_FORMAT = (
    Slider("v_R", "Strength v_R", 0.1, 0.05, 0.25, 0.01),
    Slider("v_S", "Load v_S", 0.2, 0.05, 0.4, 0.01),
    Slider("e_R", "Strength e_R", 0.1, 0.01, 0.5, 0.01),
    Slider("e_S", "Load e_S", 0.1, 0.01, 0.5, 0.01),
)
_RESET = "Reset to the paper's values (inferred)"


@lru_cache(maxsize=8)
def _fan(inputs: Format) -> Array:
    return inputs.fan(_GAMMAS)


def _tails_stage() -> Plate:
    figure, panels = new_stage("explore_tails", "The four tails of the strength and of the load")
    for axes, side, limits in zip(panels, SIDES, ((-0.1, 1.1), (0.85, 4)), strict=True):
        frame_tails(axes, side)
        axes.set_xlim(limits)
    return figure


def _draw_tails(left: Axes, right: Axes, v_R: float, v_S: float, e_R: float, e_S: float) -> str:
    sentences = []
    for axes, side, cov, tail in ((left, "strength", v_R, e_R), (right, "load", v_S, e_S)):
        values = sugiyama.fractiles(side, cov, tail)
        draw_tails(axes, side, cov)
        axes.plot(axes.get_xlim(), [tail, tail], color=GREY, lw=1)
        axes.plot(values, [tail] * 4, **dot(INK, size=6))
        spread = 100 * sugiyama.fractile_spread(side, cov, tail)
        sentences.append(
            f"The design {side} is {values.min():.3f} to {values.max():.3f} of its mean: "
            f"the families are {spread:.1f} % apart."
        )
    return " ".join(sentences)


tails = Explorer("How far out can a design value go?", _FORMAT, _tails_stage, _draw_tails, _RESET)


def _fan_stage() -> Plate:
    figure, (left, right) = new_stage(
        "explore_fan", "The fan of 16 curves, and its section at one γ"
    )
    frame_fan(left)
    key(
        left,
        drawing.pair_key(STRENGTHS, LOADS),
        loc="lower left",
        ncols=4,
        fontsize=11,
        bbox_to_anchor=(0, 0.97),
        frameon=False,
        columnspacing=1,
        handlelength=1.6,
    )
    figure.subplots_adjust(top=0.87)
    right.set(
        yscale="log",
        ylim=(1e-10, 1),
        xlim=(-0.6, 3.6),
        title="The 16 at your γ",
        xlabel="Family of the strength",
        ylabel="Failure probability $P_F$",
    )
    right.set_xticks(range(4), STRENGTHS)
    right.grid(axis="y", color=PALE)
    return figure


def _draw_fan(left: Axes, right: Axes, gamma: float, **settings: float) -> str:
    inputs = Format(**settings)
    draw_fan(left, _GAMMAS, _fan(inputs))
    left.plot([gamma, gamma], left.get_ylim(), color=GREY, lw=1)
    pf = inputs.fan(gamma)
    for j, (column, colour, marker) in enumerate(
        zip(pf.reshape(4, 4).T, SERIES, "osD^", strict=True)
    ):
        x = np.arange(4) + 0.16 * (j - 1.5)
        right.plot(x, column, **dot(colour, marker))
        if (below := column < 1e-10).any():
            right.plot(x[below], [1.6e-10] * below.sum(), **dot(colour, "v"), mfc="white")
    best, worst = (", ".join(PAIRS[i]) for i in (pf.argmin(), pf.argmax()))
    return (
        f"At γ = {gamma:.2f}, P_F runs from {sci(pf.min())} for ({best}) to {sci(pf.max())} for "
        f"({worst}): {np.ptp(np.log10(pf)):.1f} orders of magnitude."
        + (" Hollow arrows are below the picture." if pf.min() < 1e-10 else "")
    )


fan = Explorer(
    "One design, 16 probabilities",
    (Slider("gamma", "Factor γ", 1.8, 1, 2.6, 0.02), *_FORMAT),
    _fan_stage,
    _draw_fan,
    _RESET,
)


def _loss_stage() -> Plate:
    figure, (left, right) = new_stage(
        "explore_loss", "The fan against its target, and the expected loss"
    )
    frame_fan(left)
    left.set_title("The range of the 16, and the target")
    right.set(
        xlim=left.get_xlim(), ylim=(-0.1, 0.8), xlabel="Safety factor γ", ylabel=LOSS, title="Eq. 2"
    )
    right.axhline(0, color=GREY, lw=0.7)
    parts = {"Too weak": {"color": PURPLE, "ls": "--"}, "Too strong": {"color": GREEN, "ls": "-."}}
    key(
        right,
        {"Sum": {"color": INK}} | parts,
        loc="lower right",
        bbox_to_anchor=(1.03, 0.97),
        ncols=3,
        fontsize=11,
        frameon=False,
        columnspacing=1,
        handlelength=1.6,
    )
    return figure


def _draw_loss(
    left: Axes, right: Axes, log_target: float, log_ratio: float, **settings: float
) -> str:
    curves, target, ratio = _fan(Format(**settings)), 10.0**log_target, 10.0**log_ratio
    left.fill_between(
        _GAMMAS, np.maximum(curves.min(axis=0), 1e-30), curves.max(axis=0), color=PALE, lw=0
    )
    left.plot(left.get_xlim(), [target, target], color=PURPLE)
    losses = sugiyama.loss(curves, target, ratio)
    weak, total = np.where(curves > target, losses, 0).mean(axis=0), losses.mean(axis=0)
    right.plot(_GAMMAS, weak, "--", color=PURPLE, lw=1.5)
    right.plot(_GAMMAS, total - weak, "-.", color=GREEN, lw=1.5)
    right.plot(_GAMMAS, total, color=INK)
    if (least := int(total.argmin())) in (0, total.size - 1):
        return (
            f"For a target of {sci(target)} and C_F/C_I = {ratio:.0f}, the loss is still falling "
            f"at γ = {_GAMMAS[least]:g}, so the best factor is {'larger' if least else 'smaller'}. "
            f"The expected loss at that edge is {100 * total[least]:.1f} % of the initial cost."
        )
    best = sugiyama.optimal_factor(_GAMMAS, curves, target, ratio)
    for axes in (left, right):
        axes.plot([best, best], axes.get_ylim(), color=GREY, lw=1)
    at_best = Format(**settings).fan(best)
    return (
        f"For a target of {sci(target)} and C_F/C_I = {ratio:.0f}, the best factor is γ = "
        f"{best:.2f}. "
        "The expected loss there is "
        f"{100 * sugiyama.expected_loss(at_best, target, ratio):.1f} % of the "
        f"initial cost, and {(at_best > 1.02 * target).sum()} of the 16 pairs miss the target. "
        "The paper's target and cost ratio are lost; the starting values are illustrative."
    )


loss = Explorer(
    "The factor of least regret",
    (
        Slider("log_ratio", "log₁₀ C_F/C_I", 1.7, 0, 3, 0.1),
        Slider("log_target", "log₁₀ target", -4, -6, -3, 0.25),
        *_FORMAT,
    ),
    _loss_stage,
    _draw_loss,
    _RESET,
)

ALL = (tails, fan, loss)
