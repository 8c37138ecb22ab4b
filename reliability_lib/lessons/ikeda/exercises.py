"""Lesson 1's exercises. The questions, hints and solutions are in the notebook."""

import math

from scipy.special import ndtr, ndtri

from ... import ikeda
from ...ikeda import central_safety_factor, reliability_index
from ...teaching.exercise import Feedback, Numeric, Prediction, Task
from ...teaching.style import sci

which_scatter = Prediction(
    lambda: (
        "strength"
        if central_safety_factor(0.1, 0.2, 4) > central_safety_factor(0.2, 0.1, 4)
        else "load"
    ),
    {
        "strength": "A stronger member has a larger σ_S too, so the factor chases its own scatter.",
        "load": "The load's σ stays as it is when the member grows. Does the strength's?",
        "same": "Eq. 11 is symmetric in σ_L and σ_S, but σ_S = ζ₀·v_S grows with the factor.",
    },
)

tie_probability = Numeric(
    lambda: ndtr(-reliability_index(300 / 180, 27 / 180, 24 / 300)),
    "The margin's mean is 3.32 of its own standard deviations from zero.",
    {
        "That is the wrong tail: the probability that the tie survives.": lambda: ndtr(
            120 / math.hypot(24, 27)
        ),
        "You added the standard deviations. It is the variances that add.": lambda: ndtr(
            -120 / (24 + 27)
        ),
        "That is the index C. The probability is Φ(−C).": lambda: 120 / math.hypot(24, 27),
        "You left out the scatter of the strength.": lambda: ndtr(-120 / 27),
        "You left out the scatter of the load.": lambda: ndtr(-120 / 24),
    },
    tolerance=0.03,
)

table_three = Numeric(
    lambda: ikeda.lognormal_parameters(30.6, 2.83)[1],
    "For a small scatter, σ is close to v/2.303.",
    {
        "You used ln. Table 3 is in log10 units.": lambda: math.sqrt(
            math.log1p((2.83 / 30.6) ** 2)
        ),
        "You used σ where the formula needs the COV, σ/mean.": lambda: ikeda.lognormal_parameters(
            1, 2.83
        )[1],
    },
)

the_wall = Numeric(
    lambda: -1 / ndtri(1e-6),
    "All four timbers of table 5 lie beyond it.",
    {
        "That is C. The wall is where C·v_S = 1.": lambda: -ndtri(1e-6),
        "A COV is positive: C comes from the upper tail.": lambda: 1 / ndtri(1e-6),
        "You split μ₀ between two tails. Only one of them is failure.": lambda: -1 / ndtri(5e-7),
    },
)

nominal_factor = Numeric(
    lambda: ikeda.design_safety_factor(
        central_safety_factor(0.2, 0.1, 4), 1 + 2 * 0.2, 1 - 2 * 0.1
    ),
    "The same member, just as safe, with a much smaller number on the drawing.",
    {
        "That is ζ₀, which relates the means. The code's values are fractiles.": lambda: (
            central_safety_factor(0.2, 0.1, 4)
        ),
        "Wrong tails: a nominal strength is below its mean, a nominal load above.": lambda: (
            central_safety_factor(0.2, 0.1, 4) * 1.2 / 0.6
        ),
        "The ratio of the biases is upside down.": lambda: (
            central_safety_factor(0.2, 0.1, 4) * 1.4 / 0.8
        ),
    },
)


def _review_bar(diameter: float) -> Feedback:
    if diameter <= 0:
        return Feedback(False, "A diameter is positive.")
    factor = 29.3 * math.pi * diameter**2 / 4 / 10_000
    mu = ndtr(-reliability_index(factor, 0.2, 1.99 / 29.3))
    found = f"That bar has ζ₀ = {factor:.2f} and μ = {sci(mu)}"
    if mu > 1e-5:
        return Feedback(False, f"{found}, which misses the target.")
    if factor > 1.1 * central_safety_factor(0.2, 1.99 / 29.3, -ndtri(1e-5)):
        return Feedback(False, f"{found}. It is safe, but has over 10 % more steel than it needs.")
    return Feedback(True, f"{found}, with little steel to spare.")


size_a_bar = Task(("diameter",), _review_bar)
