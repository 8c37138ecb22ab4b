"""Lesson 2's exercises. The questions, hints and solutions are in the notebook."""

import math

import numpy as np

from ... import sugiyama
from ...distributions import distribution
from ...integral import failure_probability
from ...sugiyama import GAMMAS, LOADS, PAIRS, Format
from ...teaching.exercise import Feedback, Numeric, Prediction, Task
from ...teaching.style import sci

_PAPER = Format(0.1, 0.2, 0.1, 0.1)
_CONCRETE = distribution("lognormal", 38, 0.15)

heaviest_tail = Prediction(
    lambda: list(LOADS)[int(sugiyama.fractiles("load", 0.2, 1e-4).argmax())].lower(),
    {
        "n": "The normal tail dies fastest of the four, like exp(−x²).",
        "ln": "It is heavier than the normal, but two others are heavier still at this level.",
        "ext1l": "Its tail is exponential. One of the four dies more slowly than that.",
        "ext2": "Its tail is a power law, so it is the top curve in each group of the fan.",
    },
)

design_strength = Numeric(
    lambda: _CONCRETE.ppf(0.1),
    "A normal strength would give almost the same value, which is the paper's point.",
    {
        "That is the mean. A design value is a fractile.": _CONCRETE.mean,
        "Wrong tail: 10 % of the strengths should be below it, not above.": lambda: _CONCRETE.isf(
            0.1
        ),
        "You gave σ where the COV, σ/mean, belongs.": lambda: distribution(
            "lognormal", 38, 5.7
        ).ppf(0.1),
        "You took the mean for the median of the lognormal.": lambda: (
            _CONCRETE.ppf(0.1) * 38 / _CONCRETE.median()
        ),
    },
    tolerance=0.004,
)

one_pair = Numeric(
    lambda: failure_probability(*_PAPER.variables(("LN", "EXT1L"), 1.5)),
    "That is one of the 16 curves of the fan, at γ = 1.5.",
    {
        "You put γ between the means. It belongs between the fractiles.": lambda: (
            failure_probability(
                distribution("lognormal", 1.5, 0.1), distribution("gumbel_max", 1, 0.2)
            )
        ),
        "Strength and load are swapped: that is the probability of survival.": lambda: 1.0,
        "A load needs the Gumbel of largest values, gumbel_max.": lambda: failure_probability(
            distribution(
                "lognormal",
                1.5
                * distribution("gumbel_min", 1, 0.2).isf(0.1)
                / distribution("lognormal", 1, 0.1).ppf(0.1),
                0.1,
            ),
            distribution("gumbel_min", 1, 0.2),
        ),
    },
    tolerance=0.03,
)

_RISK_SAVED = 50 * (1e-4 - 1e-6 * math.sqrt(4 / 6))
overdesign = Numeric(
    lambda: float(sugiyama.loss(1e-6, 1e-4, 50)),
    "Nearly all of it is the extra building cost; the risk saved is tiny.",
    {
        "You used ln. The cost law is in log10.": lambda: 0.08 * math.log(100) - _RISK_SAVED,
        "That is the extra initial cost alone. Take off the risk that it saves.": lambda: 0.08 * 2,
        "That is the branch for a design that is too weak.": lambda: -_RISK_SAVED,
    },
)


def _review_factor(gamma: float) -> Feedback:
    pf = Format(0.15, 0.2, 0.1, 0.1).fan(gamma)
    curves = Format(0.15, 0.2, 0.1, 0.1).fan(GAMMAS)
    least, yours = (
        sugiyama.expected_loss(curves, 1e-3, 100).min(),
        sugiyama.expected_loss(pf, 1e-3, 100),
    )
    found = f"At γ = {gamma:g} the expected loss is {100 * yours:.1f} % of the initial cost"
    if yours <= 1.02 * least:
        worst = ", ".join(PAIRS[int(np.argmax(pf))])
        return Feedback(True, f"{found}. Even so, ({worst}) has P_F = {sci(pf.max())}.")
    side = "high" if gamma > sugiyama.optimal_factor(GAMMAS, curves, 1e-3, 100) else "low"
    return Feedback(False, f"{found}, and it can be {100 * least:.1f} %. The factor is too {side}.")


choose_a_factor = Task(("gamma",), _review_factor)
