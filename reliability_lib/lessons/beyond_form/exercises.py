"""Lesson 7's exercises."""

import math

import numpy as np
from scipy.special import ndtr, ndtri

from ...methods import systems
from ...models.beyond_form import portal
from ...probability.distributions import distribution
from ...teaching.exercise import Feedback, Given, Numeric, Prediction, Task, between, exercise
from ...teaching.text import sci

_SPARE = 1.03  # a design passes with up to this many times the plastic moment that it needs


@exercise(rho=0.5)
def two_hinges(rho: float) -> Prediction:
    def index(correlation: float) -> float:
        return (200 - 120) / math.sqrt(2 * 10**2 * (1 + correlation) + 15**2)

    return Prediction(
        lambda: "unsafe" if index(rho) < index(0) else "safe",
        {
            "unsafe": "If one hinge is weak, so is the other, and they cannot make up for it.",
            "safe": "That holds for a strength that rises with its load. Are these two on "
            "opposite sides of the margin?",
            "neither": "The mean margin stays as it is. Does its variance?",
        },
        title="Predict, then look",
        question="A mechanism forms when M₁ + M₂ < S. The two plastic moments come from one batch "
        f"of steel, and have a correlation of {rho:g}. The load's moment S is independent of them. "
        "An analyst takes all three as independent. On which side does the result err?",
        hint="Write down the variance of M₁ + M₂ − S.",
        solution="The two strengths have α of the same sign, so a positive correlation adds to the "
        "margin's variance. With normal moments of 100 ± 10 and a load of 120 ± 15, for example, "
        f"β falls from {index(0):.2f} to {index(rho):.2f}.",
        working="variables = dict(A=stats.norm(100, 10), B=stats.norm(100, 10), "
        "S=stats.norm(120, 15))\n"
        "assumed, true = (\n"
        '    form(lambda A, B, S: A + B - S, variables, correlation={("A", "B"): r}).beta\n'
        f"    for r in (0, {rho:g})\n)\n"
        'answer = "unsafe" if true < assumed else "safe"',
    )


@exercise(
    beta=between(3.8, 3.1, 4.3, 0.1),
    percent=Given(10, [5, 8, 10, 15, 20]),
    seconds=Given(2, [0.5, 2, 3, 4, 5, 8]),
)
def waiting_time(beta: float, percent: float, seconds: float) -> Numeric:
    p, cov = float(ndtr(-beta)), percent / 100
    points = (1 - p) / (p * cov**2)
    days = points * seconds / 86_400
    return Numeric(
        lambda: days,
        "That wait is the reason for every other method in this lesson.",
        {
            "The error falls as 1/√N, so the COV must be squared.": lambda: days * cov,
            "That is the wait for one failure, which gives a COV of 100 %.": lambda: days * cov**2,
            "That is the number of points. How long do they take?": lambda: points,
            "That is in hours.": lambda: days * 24,
            "That is in seconds.": lambda: points * seconds,
            "You made the 95 % interval that narrow. The COV is one standard error.": lambda: (
                days * 1.96**2
            ),
        },
        tolerance=0.03,
        digits=2,
        unit="days",
        title="How long must you wait?",
        question=f"A structure has a probability of failure of Φ(−{beta:g}), and one call of its "
        f"finite-element model takes {seconds:g} s. How long does crude sampling take, one call "
        f"after another, to reach a COV of {percent:g} %?",
        hint="The number of failures is binomial.",
        solution=f"P_f = {sci(p, 3)}, so N = (1 − P_f)/(P_f·{cov:g}²) = {sci(points, 3)} calls, "
        f"or {days:.3g} days.",
        working=f"answer = 1 / (ndtr(-{beta:g}) * {cov:g}**2) * {seconds:g} / (24 * 3600)",
    )


@exercise(
    centre=between(3, 2.6, 3.4, 0.2), a=between(0.4, 0.1, 0.9, 0.1), b=between(3.8, 3.5, 4.2, 0.1)
)
def one_weight(centre: float, a: float, b: float) -> Numeric:
    near, far = math.exp(centre**2 / 2 - centre * b), math.exp(centre**2 / 2 - centre * a)
    return Numeric(
        lambda: far,
        f"Drawn around (0, {centre:g}), the same point would weigh {sci(near)}. A missed mode's "
        "rare points are enormously heavy.",
        {
            "That is upside down: the true density goes on top.": lambda: 1 / far,
            "That is the true density alone. Divide by the one that you drew from.": lambda: (
                math.exp(-(a**2 + b**2) / 2) / (2 * math.pi)
            ),
            "A normal density has a half in its exponent.": lambda: far**2,
            "You moved the cloud along the wrong axis.": lambda: near,
        },
        title="The weight of a stray",
        question=f"In two standard normal variables, you draw from a standard normal cloud moved "
        f"to the design point ({centre:g}, 0). One point lands at ({a:g}, {b:g}), and fails by "
        "another mode. What is its weight?",
        hint="Divide the true density at the point by the cloud's density there.",
        solution=f"With the centre c, ln w = |c|²/2 − c·u = {math.log(far):.2f}, so w = {far:.3g}. "
        f"Among 10,000 points, this one alone adds {sci(far / 10_000)} to the estimate.",
        working=f"u = np.array([{a:g}, {b:g}])\n"
        f"answer = stats.norm.pdf(u).prod() / stats.norm.pdf(u - [{centre:g}, 0]).prod()",
    )


@exercise(
    beta=between(3.2, 2.8, 4, 0.1),
    towards=between(0.15, 0.12, 0.17, 0.01),
    away=between(0.05, 0.03, 0.07, 0.01),
)
def two_curvatures(beta: float, towards: float, away: float) -> Numeric:
    flat, bends = float(ndtr(-beta)), (1 - beta * towards, 1 + beta * away)
    factor = math.prod(bends) ** -0.5
    return Numeric(
        lambda: flat * factor,
        "The bend towards the origin wins, so FORM errs on the unsafe side.",
        {
            "That is FORM's value, for a flat surface.": lambda: flat,
            "The signs are swapped: bending towards the origin adds to failure.": lambda: (
                flat / math.sqrt((1 + beta * towards) * (1 - beta * away))
            ),
            "You left out the square root.": lambda: flat * factor**2,
            "Both your curvatures bend away from the origin.": lambda: (
                flat / math.sqrt((1 + beta * towards) * bends[1])
            ),
            "Both your curvatures bend towards the origin.": lambda: (
                flat / math.sqrt(bends[0] * (1 - beta * away))
            ),
        },
        title="Two curvatures",
        question=f"A limit state of three variables has one design point, at β = {beta:g}. There, "
        f"the surface bends towards the origin with a curvature of {towards:g} in one principal "
        f"direction, and away from it with {away:g} in the other. Find Breitung's probability of "
        "failure.",
        hint="Each direction has its own factor. Which of them should raise the probability?",
        solution=f"The curvatures are −{towards:g} and +{away:g}, so 1 + βκ is {bends[0]:.3f} and "
        f"{bends[1]:.3f}. FORM's {sci(flat, 3)} grows by {factor:.3f}, to {sci(flat * factor, 3)}.",
        working="def surface(a, b, c):\n"
        f"    return {beta:g} - a - {towards:g} * b**2 / 2 + {away:g} * c**2 / 2\n\n\n"
        'answer = sorm(surface, dict.fromkeys("abc", stats.norm())).pf',
    )


@exercise(
    first=between(3, 2.7, 3, 0.05),
    second=between(3.1, 3.05, 3.15, 0.05),
    third=between(3.2, 3.2, 3.3, 0.05),
    rho=between(0.9, 0.86, 0.92, 0.02),
)
def upper_bound(first: float, second: float, third: float, rho: float) -> Numeric:
    betas, matrix = (
        [first, second, third],
        np.array([[1, 0.7, 0.55], [0.7, 1, rho], [0.55, rho, 1]]),
    )
    each, bounds = ndtr(-np.array(betas)), systems.ditlevsen_bounds(betas, matrix)
    p12, p13, p23 = (
        systems.both(betas[i], betas[j], matrix[i, j]) for i, j in ((0, 1), (0, 2), (1, 2))
    )
    return Numeric(
        lambda: bounds.high,
        f"The lower bound is {sci(bounds.low, 3)}, so the pairs nearly settle it.",
        {
            "That is the simple upper bound, which counts each overlap twice.": each.sum,
            "That is the lower bound. Take off only each mode's largest overlap.": lambda: (
                bounds.low
            ),
            "That is the simple lower bound.": each.max,
            "Mode 3's largest overlap is with mode 2.": lambda: each.sum() - p12 - p13,
        },
        tolerance=0.005,
        title="Three modes",
        question=f"A series system has three flat modes, with β₁ = {first:g}, β₂ = {second:g} and "
        f"β₃ = {third:g}. Their correlations are ρ₁₂ = 0.7, ρ₁₃ = 0.55 and ρ₂₃ = {rho:g}, so "
        f"the pairs fail together with P₁₂ = {sci(p12, 3)}, P₁₃ = {sci(p13, 3)} and "
        f"P₂₃ = {sci(p23, 3)}. Taking the modes in this order, find Ditlevsen's upper bound on "
        "the probability of failure.",
        hint="Each mode adds its own probability, less its largest overlap with an earlier one.",
        solution=f"The three modes add up to {sci(each.sum(), 4)}. Take off P₁₂ for mode 2, and "
        f"the larger of P₁₃ and P₂₃ for mode 3. That leaves {sci(bounds.high, 3)}.",
        working=f"each = ndtr(-np.array([{first:g}, {second:g}, {third:g}]))\n"
        f"answer = each.sum() - {p12:.2e} - max({p13:.2e}, {p23:.2e})",
    )


@exercise(
    R=between(400, 360, 480, 20),
    v_R=between(0.3, 0.25, 0.35, 0.05),
    S=100,
    v_S=between(0.8, 0.7, 0.8, 0.05),
    rho=between(-0.6, -0.7, -0.5, 0.05),
)
def scoured_pier(R: float, v_R: float, S: float, v_S: float, rho: float) -> Numeric:
    d_R, d_S = (math.sqrt(math.log1p(v**2)) for v in (v_R, v_S))
    gap, rho_z = math.log(R / S) + (d_S**2 - d_R**2) / 2, math.log1p(rho * v_R * v_S) / (d_R * d_S)

    def index(of_logs: float, gap: float = gap) -> float:
        return gap / math.sqrt(d_R**2 + d_S**2 - 2 * of_logs * d_R * d_S)

    return Numeric(
        lambda: index(rho_z),
        f"Independence would have promised β = {index(0):.2f}.",
        {
            "You took them as independent.": lambda: index(0),
            "That ρ belongs to R and S. Their logarithms have another.": lambda: index(rho),
            "The margin is a difference, so the covariance enters with a minus.": lambda: index(
                -rho_z
            ),
            "You used the means where the logarithms need the medians.": lambda: index(
                rho_z, math.log(R / S)
            ),
        },
        tolerance=0.005,
        title="A pier in a flood",
        question=f"A flood loads a pier, and scours its footing. The resistance R is lognormal "
        f"with mean {R:g} kN and COV {v_R:g}, and the load S is lognormal with mean {S:g} kN and "
        f"COV {v_S:g}. Their correlation is −{-rho:g}, in the Nataf model. Find β for R < S.",
        hint="ln R − ln S is normal. First find the correlation of the two logarithms.",
        solution=f"δ_R = {d_R:.4f} and δ_S = {d_S:.4f}, so ρ_z = −{-rho_z:.3f}. The logarithm of "
        f"the ratio of the medians is {gap:.3f}, and β = {index(rho_z):.3f}.",
        working=f'R, S = distribution("lognormal", {R:g}, {v_R:g}), '
        f'distribution("lognormal", {S:g}, {v_S:g})\n'
        'answer = form(lambda R, S: R - S, {"R": R, "S": S}, '
        f'correlation={{("R", "S"): {rho:g}}}).beta',
    )


@exercise(
    H=between(60, 56, 64, 2),
    v_H=between(0.3, 0.28, 0.32, 0.02),
    V=between(55, 51, 59, 2),
    v_V=between(0.25, 0.23, 0.27, 0.02),
    beta=between(3.8, 3.2, 4.4, 0.2),
)
def size_the_frame(H: float, v_H: float, V: float, v_V: float, beta: float) -> Task:
    loads = distribution("gumbel_max", H, v_H), distribution("gumbel_max", V, v_V)
    target = float(ndtr(-beta))
    least = portal.moment_for_probability(target, *loads)
    singly = portal.moment_for_index(beta, *loads)

    def review(M: float) -> Feedback:
        if M <= 0:
            return Feedback(correct=False, message="A plastic moment is positive.")
        if not least / 2 < M < 2 * least:
            fault = "weak" if least > M else "strong"
            return Feedback(correct=False, message=f"That is far too {fault}.")
        p = portal.collapse_probability(M, *loads)
        found = f"That frame collapses with probability {sci(p, 3)}, or β = {-ndtri(p):.3f}"
        if p > target * (1 + 1e-9):
            each = " Each mechanism passes by itself, but their probabilities add up."
            return Feedback(
                correct=False, message=f"{found}, which misses the target.{each * (singly <= M)}"
            )
        if _SPARE * least < M:
            spare = f"{100 * (M / least - 1):.1f} % more moment than it needs"
            return Feedback(correct=False, message=f"{found}. It is safe, but has {spare}.")
        return Feedback(
            correct=True, message=f"{found}. Level II would have passed {singly:.0f} kNm."
        )

    return Task(
        ("M",),
        review,
        lambda: [math.ceil(1.01 * least)],
        "kNm",
        title="Design the whole frame",
        question=f"A portal frame with fixed feet is {portal.HEIGHT:g} m high, spans "
        f"{portal.SPAN:g} m, and has one known plastic moment M throughout. It carries a sideways "
        f"load at the eaves with mean {H:g} kN and COV {v_H:g}, and a load at midspan with mean "
        f"{V:g} kN and COV {v_V:g}. They are independent Gumbel maxima. Choose M in kNm so that "
        f"the probability of collapse by any mechanism is at most Φ(−{beta:g}), with at most 3 % "
        "more than it needs.",
        hint="Estimate the whole frame's probability at two or three values of M. Its logarithm is "
        "nearly straight in M. Leave a little room for your method's error.",
        solution=f"Level II passes each mechanism at {singly:.1f} kNm, but the frame needs "
        f"{least:.1f}. Sample at two moments, interpolate the logarithm, and add 1 %.",
        working="loads = {\n"
        f'    "H": distribution("gumbel_max", {H:g}, {v_H:g}),\n'
        f'    "V": distribution("gumbel_max", {V:g}, {v_V:g}),\n}}\n\n\n'
        "def log_pf(M):\n"
        "    found = importance_sampling(lambda H, V: M - portal.needed(H, V), loads)\n"
        "    return np.log(found.pf)\n\n\n"
        f"trials = [{10 * math.ceil(least / 10) + 10}, {10 * math.floor(singly / 10)}]\n"
        f"needed = np.interp(np.log(ndtr(-{beta:g})), [log_pf(M) for M in trials], trials)\n"
        "answer = np.ceil(1.01 * needed)",
    )


ALL = (
    two_hinges,
    waiting_time,
    one_weight,
    two_curvatures,
    upper_bound,
    scoured_pier,
    size_the_frame,
)
