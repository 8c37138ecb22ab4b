"""Lesson 2's figures. The paper's own are lost, so these are redrawn from its text."""

import numpy as np
from matplotlib.axes import Axes

from ... import sugiyama
from ...checks import Array
from ...ledger import published
from ...sugiyama import GAMMAS, LOADS, STRENGTHS, Format
from ...teaching import drawing
from ...teaching.style import (
    DASHES,
    GREEN,
    GREY,
    INK,
    LOAD,
    PALE,
    PURPLE,
    STRENGTH,
    Plate,
    dot,
    key,
    new_figure,
)
from .inference import fig3_candidates, fig3_inputs, fig4_candidates

SIDES = {"strength": (STRENGTHS, STRENGTH), "load": (LOADS, LOAD)}
LOSS = "Expected loss, over the initial cost"


def design_format(inputs: Format, gamma: float) -> Plate:
    figure, axes = new_figure(
        "fig1_design_format", "Design values as fractiles, a factor γ apart", height=3.8
    )
    strength, load = inputs.variables(("LN", "LN"), gamma)
    S_d, R_d = load.isf(inputs.e_S), strength.ppf(inputs.e_R)
    x = np.linspace(0.01, 1.05 * max(strength.isf(1e-3), load.isf(1e-3)), 700)
    drawing.densities(axes, x, strength, load)
    top = 1.12 * max(load.pdf(x).max(), strength.pdf(x).max())
    for value, variable, tail, colour, name in (
        (S_d, load, x > S_d, LOAD, "$S_d$"),
        (R_d, strength, x < R_d, STRENGTH, "$R_d$"),
    ):
        axes.fill_between(x, variable.pdf(x), where=tail, color=colour, alpha=0.7, lw=0)
        axes.plot([value, value], [0, top], color=colour, lw=1.2)
        axes.text(value, 1.02 * top, name, color=colour, ha="center")
    axes.annotate("", (R_d, 0.85 * top), (S_d, 0.85 * top), arrowprops={"arrowstyle": "->"})
    axes.text((S_d + R_d) / 2, 0.88 * top, "× γ", ha="center")
    axes.set(
        title="The dark tails have areas $e_S$ and $e_R$ (after fig. 1)",
        xlabel="Load S or strength R, over the mean load",
        ylabel="Density",
        ylim=(0, 1.15 * top),
    )
    axes.legend(loc="upper left")
    return figure


def frame_tails(axes: Axes, side: str) -> None:
    families, colour = SIDES[side]
    beyond = "below" if side == "strength" else "above"
    axes.set(
        yscale="log",
        ylim=(1e-4, 0.5),
        xlabel=f"{side.capitalize()} x, over its mean",
        ylabel=f"Probability {beyond} x",
    )
    entries = {name: {"color": colour, "ls": d} for name, d in zip(families, DASHES, strict=True)}
    key(axes, entries, loc="upper left" if side == "strength" else "upper right")


def draw_tails(axes: Axes, side: str, cov: float) -> None:
    tails = np.geomspace(1e-4, 0.5, 50)
    for values, dash in zip(sugiyama.fractiles(side, cov, tails), DASHES, strict=True):
        axes.plot(values, tails, dash, color=SIDES[side][1], lw=1.8)


def tails(covs: tuple[float, float] = (0.1, 0.2)) -> Plate:
    figure, panels = new_figure(
        "fig2_tails",
        "The families agree near the 10 % fractile and part further out",
        2,
        2,
        7.4,
        sharex="col",
    )
    for row, cov in zip(panels, covs, strict=True):
        for axes, side, limits in zip(row, SIDES, ((0, 1.05), (0.95, 3)), strict=True):
            frame_tails(axes, side)
            draw_tails(axes, side, cov)
            axes.axhspan(0.05, 0.1, color=PALE, lw=0, zorder=0)
            axes.set(title=f"COV {cov:g} (after fig. 2)", xlim=limits)
    return figure


def frame_fan(axes: Axes) -> None:
    axes.set(
        yscale="log",
        ylim=(1e-10, 1),
        xlim=(GAMMAS[0], GAMMAS[-1]),
        xlabel="Safety factor γ",
        ylabel="Failure probability $P_F$",
    )


def draw_fan(axes: Axes, gammas: Array, curves: Array) -> None:
    for i, curve in enumerate(curves):
        axes.plot(gammas, np.maximum(curve, 1e-30), **drawing.pair_look(i))


def fan(curves: Array, gamma: float) -> Plate:
    figure, axes = new_figure(
        "fig3_fan", "Failure probability against γ for 16 pairs of families", height=5
    )
    frame_fan(axes)
    draw_fan(axes, GAMMAS, curves)
    axes.axvline(gamma, color=GREY, lw=1)
    key(axes, drawing.pair_key(STRENGTHS, LOADS), loc="center left", bbox_to_anchor=(1, 0.5))
    axes.set_title("The same design values, 16 answers (after fig. 3)")
    return figure


def loss_branches(target: float, cost_ratio: float) -> Plate:
    figure, axes = new_figure(
        "loss_branches", "The loss of one design against the probability it achieves", height=3.9
    )
    strong, weak = (
        np.geomspace(target / 1e4, target, 100),
        np.geomspace(target, min(1e3 * target, 0.5), 100),
    )
    axes.semilogx(
        strong,
        sugiyama.loss(strong, target, cost_ratio),
        color=GREEN,
        label="Too strong: money wasted",
    )
    axes.semilogx(
        weak,
        sugiyama.loss(weak, target, cost_ratio),
        "--",
        color=PURPLE,
        label="Too weak: extra risk",
    )
    axes.axvline(target, color=GREY, lw=1)
    axes.set(
        xlabel="Achieved $P_F$ (the line marks the target)", ylabel="Loss, over the initial cost"
    )
    axes.set_ylim(min(0, 1.1 * sugiyama.loss(strong, target, cost_ratio).min()), 0.6)
    axes.legend(loc="upper left")
    return figure


def expected_loss(fans: dict[str, Array], target: float, cost_ratio: float) -> Plate:
    figure, axes = new_figure("fig4_expected_loss", "Expected loss against γ, with its minimum")
    lowest = []
    for (name, curves), colour, dash in zip(fans.items(), (INK, GREEN), DASHES, strict=False):
        losses = sugiyama.expected_loss(curves, target, cost_ratio)
        axes.plot(GAMMAS, losses, dash, color=colour, label=name)
        axes.plot(GAMMAS[losses.argmin()], losses.min(), **dot(colour))
        lowest.append(losses.min())
    axes.set(xlabel="Safety factor γ", ylabel=LOSS, ylim=(min(0, *lowest), 3 * max(np.abs(lowest))))
    axes.set_title("After fig. 4, with an illustrative target and cost ratio")
    axes.legend(loc="lower right")
    return figure


def searches() -> Plate:
    figure, (left, right) = new_figure(
        "lost_inputs", "Every guess at the lost inputs, against the printed values", 2, height=5
    )
    inferred = fig3_inputs()
    panels = (
        (left, fig3_candidates(), ("2-gamma-LN-N", "2-gamma-EXT3-LN")),
        (right, fig4_candidates(), ("2-optimum-10", "2-optimum-5")),
    )
    for axes, candidates, claims in panels:
        points = np.array([c.factors for c in candidates])
        ours = np.array([c.inputs == inferred for c in candidates])
        x, y = map(published, claims)
        axes.plot(*points[~ours].T, **dot(GREY, size=5), label="Other inputs")
        axes.plot(
            *points[ours].T,
            **dot(GREEN, "s", 7),
            label=f"$v_R$ = {inferred.v_R:g}, $v_S$ = {inferred.v_S:g}",
        )
        axes.plot(x, y, **dot(PURPLE, "+", 22) | {"zorder": 4}, mew=2, label="Printed")
        axes.set(xlim=(x - 0.2, x + 0.2), ylim=(y - 0.2, y + 0.2))
    left.set(
        title="Fig. 3: guesses at COVs and fractiles",
        xlabel="γ for (LN, N)",
        ylabel="γ for (EXT3, LN)",
    )
    right.set(
        title="Fig. 4: guesses at COVs, target and costs",
        xlabel="Best γ for $e_R$ = 10 %",
        ylabel="Best γ for $e_R$ = 5 %",
    )
    figure.legend(*left.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure
