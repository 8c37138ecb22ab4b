"""Lesson 3's exercises."""

import math
from collections.abc import Callable
from functools import partial

from scipy.special import ndtr

from ...models import fujino
from ...models.fujino import first_passage
from ...teaching.exercise import Feedback, Given, Numeric, Prediction, Task, between, exercise
from ...teaching.text import sci

_PERIOD = Given(0.5, (0.1, 0.125, 0.2, 0.25, 0.4, 0.5, 2.5, 4))


@exercise()
def design_point() -> Prediction:
    def moves() -> str:
        before, after = (fujino.design_for_beta(3, d, 1).design_point()[0] for d in (0.05, 0.2))
        return "strength" if after < before else "response"

    return Prediction(
        moves,
        {
            "strength": "The design point leans towards whichever variable is the more to blame.",
            "response": "That is where it sits when the strength hardly varies.",
            "stays": "Its distance stays at β. Its direction does not.",
        },
        title="Predict, then look",
        question="On Fujino's plane of strength and response, the strength's COV δ_S grows at a "
        "fixed β. Towards which axis does the design point move?",
        hint="If the strength were fixed, how would the boundary lie?",
        solution="The boundary steepens, so it touches the circle nearer to the strength's axis.",
        working="""
            s = [fujino.design_for_beta(3, delta, 1).design_point()[0] for delta in (0.05, 0.2)]
            answer = "strength" if s[1] < s[0] else "response"
        """,
    )


@exercise(period=_PERIOD, sigma=between(30, 24, 40, 2), stress=between(90, 80, 130, 5))
def rate(period: float, sigma: float, stress: float) -> Numeric:
    level, n = stress / sigma, 1 / period
    with_n = partial(fujino.crossing_rate, level)
    return Numeric(
        lambda: with_n(n),
        lambda: f"That is one upward crossing in {sci(1 / with_n(n))} seconds, on average.",
        {
            "You used ω = 2π/T for n. It is ω/2π, which is 1/T.": lambda: with_n(2 * math.pi * n),
            "You used T for n. It is 1/T.": lambda: with_n(period),
            "You left out n, or counted in cycles and not in seconds.": lambda: with_n(1),
            "That is the share of the time spent above the level, not a rate.": lambda: ndtr(
                -level
            ),
            f"That counts downward crossings of −{stress:g} as well.": lambda: with_n(2 * n),
        },
        tolerance=0.02,
        title="A crossing rate",
        question=f"A mast has a period of {period:g} s. Its stress is Gaussian, with zero mean and "
        f"σ_x = {sigma:g} MPa. How many times a second does it rise through +{stress:g} MPa?",
        hint="Use Rice's formula (D.7), with n = 1/T.",
        solution=f"The level is {level:.4g} σ_x, and n = {n:g}.",
        working=f"answer = np.exp(-(({stress:g} / {sigma:g}) ** 2) / 2) / {period:g}",
    )


@exercise(variables=between(3, 2, 10, 1), beta=between(4, 3.2, 6.5, 0.1))
def bound(variables: int, beta: float) -> Numeric:
    def outside(radius: float = beta, dimensions: int = variables) -> float:
        return fujino.chi_square_bound(radius, dimensions)

    return Numeric(
        outside,
        lambda: (
            f"It is {outside() / ndtr(-beta):,.0f} times Φ(−{beta:g}): the price of knowing "
            "nothing about the boundary's shape."
        ),
        {
            "You gave the chi-square β. It needs β².": lambda: outside(math.sqrt(beta)),
            "That is Φ(−β), which holds for a plane only.": lambda: ndtr(-beta),
            "Wrong tail: that is the probability inside the sphere.": lambda: 1 - outside(),
            f"That is one degree of freedom too few. There are {variables}.": lambda: outside(
                dimensions=variables - 1
            ),
        },
        tolerance=0.02,
        title="The worst case",
        question=f"A problem has {variables} independent standard normal variables, and its "
        f"nearest failure point lies at β = {beta:g}. What is the largest that P_f can be?",
        hint="Everything outside a sphere may fail. `scipy.stats.chi2` has the distribution.",
        solution=f"The squared distance is chi-square with {variables} degrees of freedom.",
        working=f"""
            from scipy.stats import chi2

            answer = chi2.sf({beta:g}**2, {variables})
        """,
    )


@exercise(
    period=_PERIOD,
    minutes=Given(10, (5, 10, 15, 20, 30, 45, 60, 90, 120, 180)),
    target=Given(1e-3, (1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7)),
)
def storm(period: float, minutes: float, target: float) -> Numeric:
    seconds, n = 60 * minutes, 1 / period

    def level(cycles: float = n * seconds) -> float:
        return first_passage.required_level(cycles, target)

    halved: dict[str, Callable[[], float]] = {
        "You counted one barrier. The stress can fail in either direction.": lambda: level(
            n * seconds / 2
        ),
        "You left out n, the cycles in a second.": lambda: level(seconds),
    }
    if n == 2:  # the two slips give the same number
        either = "You counted half the crossings: either one barrier of the two, or n = 1 for 2."
        halved = {either: lambda: level(seconds)}
    return Numeric(
        level,
        lambda: (
            "A storm ten times as long would need only "
            f"{100 * (level(10 * n * seconds) / level() - 1):.0f} % more."
        ),
        halved
        | {
            "You used T for n. It is 1/T.": lambda: level(period * seconds),
            "You used ω = 2π/T for n. It is 1/T.": lambda: level(2 * math.pi * n * seconds),
            "The duration must be in seconds, like n.": lambda: level(n * minutes),
            "That is the allowed rate. D.7 turns it into a level.": lambda: (
                -math.log1p(-target) / (2 * seconds)
            ),
            "You used log10. A.3 needs ln.": lambda: level() / math.sqrt(math.log(10)),
            "You took P_f for the rate, and so left out the duration.": lambda: math.sqrt(
                -2 * math.log(target / n)
            ),
        },
        tolerance=0.005,
        title="A storm",
        question=f"A mast with a period of {period:g} s shakes at random for {minutes:g} minutes, "
        "and can fail in either direction. What fixed strength, in units of σ_x, keeps the "
        f"probability of first passage to {sci(target, 1)}? Take the crossings as independent.",
        hint="A.1 gives the allowed rate, and D.7 the level.",
        solution=f"There are two barriers, {seconds:g} seconds, and n = {n:g}.",
        working=f"""
            allowed = -np.log1p(-{target:g}) / (2 * {seconds:g})
            answer = np.sqrt(-2 * np.log(allowed / {n:g}))
        """,
    )


@exercise(beta=between(4, 3.3, 4.5, 0.05), n=between(1, 0.5, 5, 0.5))
def choose_a_pair(beta: float, n: float) -> Task:
    allowed = round((beta / 8) ** 2, 2)  # it grows with β, as the best pair's miss does

    def levels(xi: float, index: float) -> list[float]:
        """The characteristic stress x_c that each δ_S needs, with this ξ, to achieve `index`."""
        return [fujino.design_for_beta(index, d, n).m * (1 + xi * d) for d in fujino.DELTAS]

    def review(xi: float, eta_star: float) -> Feedback:
        if xi > 0:
            return Feedback(
                correct=False,
                message="Wrong tail: a characteristic strength is below the mean, so ξ < 0.",
            )
        if eta_star <= 0:
            return Feedback(
                correct=False, message="Wrong tail: a characteristic response is rare, so η* > 0."
            )
        betas = [fujino.design_with_pair(xi, eta_star, d, n).beta for d in fujino.DELTAS]
        miss, worst = max((abs(b - beta), d) for b, d in zip(betas, fujino.DELTAS, strict=True))
        found = (
            f"Your pair achieves β = {', '.join(f'{b:.2f}' for b in betas)}. The worst miss is "
            f"{miss:.3f}, at δ_S = {worst:.2f}."
        )
        if miss <= allowed:
            return Feedback(correct=True, message=found)
        # Some η* will do only if one x_c lies between `least` and `most` for every δ_S.
        least, most = (levels(xi, beta + margin) for margin in (-allowed, allowed))
        if max(least) > min(most):
            way = "more" if least.index(max(least)) > most.index(min(most)) else "less"
            return Feedback(
                correct=False, message=f"{found} No η* will do with this ξ. Make ξ {way} negative."
            )
        way = "lower" if max(betas) + min(betas) > 2 * beta else "raise"
        return Feedback(correct=False, message=f"{found} This ξ will do; now {way} η*.")

    return Task(
        ("xi", "eta_star"),
        review,
        lambda: [round(value, 2) for value in fujino.best_pair(beta, n)[:2]],
        title="Answer the closure",
        question=f"For n = {n:g} and a normal strength, find a pair (ξ, η*) for Fujino's rule that "
        f"keeps β within {allowed:g} of {beta:g} for δ_S = 0.05, 0.10, 0.15 and 0.20. Two decimals "
        "are enough.",
        hint="Use the explorer for one pair, and start where the boundaries meet. ξ tilts "
        "the curve and η* lifts it.",
        solution="β is lowest at the two ends of the range, and bulges between them. So aim both "
        "ends a little above the lowest β allowed, and see where their boundaries cross.",
        working=f"""
            aim = {beta:g} - 0.9 * {allowed:g}
            m1, m2 = (fujino.design_for_beta(aim, delta, {n:g}).m for delta in (0.05, 0.2))
            s = (m2 - m1) / (0.05 * m1 - 0.2 * m2)  # where m(1 + δ_S·s) is the same for both
            answer = s, -ndtri(fujino.crossing_rate(m1 * (1 + 0.05 * s), {n:g}))
        """,
    )


@exercise(m=between(6, 4, 8, 0.1), delta_S=between(0.15, 0.1, 0.18, 0.01))
def equivalent(m: float, delta_S: float) -> Numeric:
    def ratio() -> float:
        return first_passage.equivalent_strength(m, delta_S)

    widening = 1 + (m * delta_S) ** 2
    return Numeric(
        ratio,
        lambda: (
            f"S_c lies {(1 - ratio()) / delta_S:.1f} standard deviations below the mean. "
            "Unlike Fujino's ξ, that number changes with m and δ_S."
        ),
        {
            "That is S_c/σ_x. Divide it by m.": lambda: m * ratio(),
            "You left out the factor 1/√w before the exponential.": lambda: widening**-0.5,
            "That is Fujino's 1 − 1.5 δ_S. The closure's S_c keeps the mean rate.": lambda: (
                1 - 1.5 * delta_S
            ),
        },
        tolerance=0.002,
        title="The closure's λ",
        question=f"A normal strength has a mean of {m:g} σ_x and a COV of {delta_S:g}. The fixed "
        "strength S_c is crossed at the same mean rate. Find λ, which is S_c over the "
        "mean strength.",
        hint="The mean of exp(−S²/2σ²) is exp(−m²/2w)/√w, with w = 1 + (m·δ_S)².",
        solution=f"Here w = {widening:.5g}. Find the mean share of cycles that cross, then the "
        "fixed level with that share.",
        working=f"""
            w = 1 + ({m:g} * {delta_S:g}) ** 2
            share = np.exp(-({m:g}**2) / (2 * w)) / np.sqrt(w)
            answer = np.sqrt(-2 * np.log(share)) / {m:g}
        """,
    )


@exercise(
    percent=between(8, 2, 12, 1),
    level=between(3.2, 3.2, 3.6, 0.1),
    cycles=between(200, 100, 300, 25),
)
def weak_batch(percent: float, level: float, cycles: float) -> Numeric:
    share, crossings = percent / 100, 2 * cycles * fujino.crossing_rate(level, 1)
    by_rate = -math.expm1(-share * crossings)
    return Numeric(
        lambda: -share * math.expm1(-crossings),
        f"However long the storm, it cannot pass {share:g}. The mean rate gives {by_rate:.3g}, and "
        "would go on to 1.",
        {
            "You averaged the rate. A mast fails only once: average the probability.": lambda: (
                by_rate
            ),
            "That is the mean number of crossings, not a probability.": lambda: share * crossings,
            "That is for a weak mast. Most are not weak.": lambda: -math.expm1(-crossings),
            "You counted one barrier. There are two.": lambda: -share * math.expm1(-crossings / 2),
            "That is the share of weak masts. Some of them survive.": lambda: share,
        },
        title="Drawn once",
        question=f"In a batch of masts, {percent:g} % have a strength of {level:g} σ_x in either "
        "direction, and the rest are too strong to fail. One is picked at random and shaken for "
        f"{cycles:g} cycles. What is its probability of failure? Take a given mast's crossings as "
        "independent.",
        hint="Find the probability for a weak mast first.",
        solution=f"A weak mast expects {crossings:.4g} crossings. Turn that into a probability, "
        "and only then weight it.",
        working=f"""
            expected = 2 * {cycles:g} * np.exp(-({level:g}**2) / 2)
            answer = {share:g} * (1 - np.exp(-expected))
        """,
    )


ALL = (design_point, rate, bound, storm, choose_a_pair, equivalent, weak_batch)
