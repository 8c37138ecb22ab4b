"""Lesson 3's exercises. The questions, hints and solutions are in the notebook."""

import math

from scipy.special import ndtr

from ... import first_passage, fujino
from ...teaching.exercise import Feedback, Numeric, Prediction, Task


def _moves() -> str:
    before, after = (fujino.design_for_beta(3, d, 1).design_point()[0] for d in (0.05, 0.2))
    return "strength" if after < before else "response"


design_point = Prediction(
    _moves,
    {
        "strength": "The design point leans towards whichever variable is the more to blame.",
        "response": "That is where it sits when the strength hardly varies.",
        "stays": "Its distance stays at β. Its direction does not.",
    },
)

rate = Numeric(
    lambda: fujino.crossing_rate(90 / 30, 2),
    "That is about one upward crossing every 45 seconds.",
    {
        "You used ω = 2π/T for n. It is ω/2π, which is 1/T.": lambda: fujino.crossing_rate(
            3, 4 * math.pi
        ),
        "You used T for n. It is 1/T.": lambda: fujino.crossing_rate(3, 0.5),
        "You left out n, or counted in cycles and not in seconds.": lambda: fujino.crossing_rate(
            3, 1
        ),
        "That is the share of the time spent above the level, not a rate.": lambda: ndtr(-3),
        "That counts downward crossings of −90 as well.": lambda: fujino.crossing_rate(3, 4),
    },
    tolerance=0.02,
)

bound = Numeric(
    lambda: fujino.chi_square_bound(4, 3),
    "It is 36 times Φ(−4): the price of knowing nothing about the boundary's shape.",
    {
        "You gave the chi-square β. It needs β².": lambda: fujino.chi_square_bound(2, 3),
        "That is Φ(−β), which holds for a plane only.": lambda: ndtr(-4),
        "Wrong tail: that is the probability inside the sphere.": lambda: (
            1 - fujino.chi_square_bound(4, 3)
        ),
        "That is for two variables. There are three.": lambda: fujino.chi_square_bound(4, 2),
    },
    tolerance=0.02,
)

storm = Numeric(
    lambda: first_passage.required_level(2 * 600, 1e-3),
    "A storm ten times as long would need only 8 % more.",
    {
        "You counted one barrier. The stress can fail in either direction.": lambda: (
            first_passage.required_level(600, 1e-3)
        ),
        "The duration must be in seconds, like n.": lambda: first_passage.required_level(
            2 * 10, 1e-3
        ),
        "You used log10. A.3 needs ln.": lambda: (
            first_passage.required_level(1200, 1e-3) / math.sqrt(math.log(10))
        ),
        "You took P_f for the rate, and so left out the duration.": lambda: math.sqrt(
            -2 * math.log(1e-3 / 2)
        ),
    },
    tolerance=0.005,
)


def _review_pair(xi: float, eta_star: float) -> Feedback:
    if xi > 0:
        return Feedback(False, "Wrong tail: a characteristic strength is below the mean, so ξ < 0.")
    betas = [fujino.design_with_pair(xi, eta_star, d, 1).beta for d in fujino.DELTAS]
    miss = max(abs(beta - 4) for beta in betas)
    found = f"Your pair achieves β = {', '.join(f'{beta:.2f}' for beta in betas)}."
    if miss <= 0.25:
        return Feedback(True, f"{found} At β = 3, Fujino's pair missed by only 0.08.")
    if abs(betas[0] - betas[-1]) > 0.3:
        advice = (
            f"Make ξ {'more' if betas[0] > betas[-1] else 'less'} negative to level the two ends."
        )
    else:
        advice = f"The ends are level; now {'lower' if max(betas) > 4.25 else 'raise'} η*."
    return Feedback(False, f"{found} {advice}")


choose_a_pair = Task(("xi", "eta_star"), _review_pair)
