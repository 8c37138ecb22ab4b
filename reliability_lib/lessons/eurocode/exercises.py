"""Lesson 8's exercises."""

import math
from functools import partial

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from ...models.eurocode import calibration, load_combination
from ...probability.distributions import distribution
from ...teaching.exercise import Feedback, Given, Numeric, Prediction, Task, between, exercise
from ...teaching.text import sci
from .inputs import CONSTANTS, LOADS, MODES, PSI, by_load, situations

_ALPHA_R, _ALPHA_E, _MINOR = (CONSTANTS[name] for name in ("alpha_R", "alpha_E", "alpha_minor"))
_BETA = between(3.8, 3.3, 4.3, 0.1)


@exercise(year=4.7, tie=0.3, pile=0.9)
def same_year(year: float, tie: float, pile: float) -> Prediction:
    of_tie, of_pile = (float(load_combination.index_over(50, year, share)) for share in (tie, pile))
    return Prediction(
        lambda: "pile" if of_pile > of_tie else "tie",
        {
            "pile": "A pile that has stood for a year has shown most of what was in doubt.",
            "tie": "Which of the two faces a new gamble each year?",
            "same": "That needs the years to be as independent for one as for the other.",
        },
        title="Predict, then look",
        question=f"A tie and a pile both have β = {year:g} for one year, and normal margins. The "
        f"strength, which is drawn once, makes {100 * tie:.0f} % of the tie's variance and "
        f"{100 * pile:.0f} % of the pile's. The rest is a load, drawn afresh each year. "
        "Which is safer over 50 years?",
        hint="What if the load did not scatter at all?",
        solution=f"Over 50 years the tie has β = {of_tie:.2f}, and the pile {of_pile:.2f}.",
        working=f"tie = load_combination.index_over(50, {year:g}, {tie:g})\n"
        f"pile = load_combination.index_over(50, {year:g}, {pile:g})\n"
        'answer = "pile" if pile > tie else "tie"',
    )


@exercise(
    low=between(2.8, 2.4, 3.2, 0.1),
    middle=between(3.8, 3.6, 4, 0.1),
    high=between(4.4, 4.2, 4.8, 0.2),
    percent=between(10, 5, 25, 5),
)
def mean_of_what(low: float, middle: float, high: float, percent: float) -> Numeric:
    indices, weights = np.array([low, middle, high]), np.array([percent, 70 - percent, 30]) / 100
    parts = weights * ndtr(-indices)
    return Numeric(
        lambda: -ndtri(parts.sum()),
        f"The weakest {percent:g} % hold {100 * parts[0] / parts.sum():.0f} % of the mean "
        "probability.",
        {
            "That is the mean of the indices. Eq. 15 averages the probabilities.": lambda: (
                weights @ indices
            ),
            "You left out the weights.": lambda: -ndtri(ndtr(-indices).mean()),
            "That is the mean probability. Turn it into an index.": parts.sum,
        },
        tolerance=0.003,
        title="The mean of what?",
        question=f"Under some code, {percent:g} % of the members have β = {low:g}, "
        f"{70 - percent:g} % have {middle:g} and 30 % have {high:g}. Find the index of their mean "
        "probability of failure, the mean that Komatsu's eq. 15 holds.",
        hint="Go from each β to its probability, average, and come back.",
        solution=f"The mean probability is {sci(parts.sum(), 3)}. The mean of the indices is "
        f"{weights @ indices:.2f}, which hides the weak members.",
        working=f"probabilities = ndtr(-np.array([{low:g}, {middle:g}, {high:g}]))\n"
        f"answer = -ndtri(probabilities @ [{percent:g}, {70 - percent:g}, 30] / 100)",
    )


@exercise(life=between(4.3, 3, 4.8, 0.05), years=Given(120, [10, 15, 25, 30, 50, 75, 100, 120]))
def yearly_target(life: float, years: int) -> Numeric:
    return Numeric(
        lambda: ndtri_exp(log_ndtr(life) / years),
        "If the strength's scatter matters, the years are not independent and less would do.",
        {
            "You converted the wrong way: one year is safer than a life.": lambda: ndtri_exp(
                log_ndtr(life) * years
            ),
            "That is one year's probability. Turn it into an index.": lambda: ndtr(-life) / years,
        },
        tolerance=0.002,
        title="A target for one year",
        question=f"A structure must have β = {life:g} over {years} years. Take the years as "
        "independent. What β must it have for one year?",
        hint="To survive its life, it must survive every year.",
        solution=f"The life's P_f is {sci(ndtr(-life), 3)}, so a year's is very nearly that over "
        f"{years}, or {sci(ndtr(-life) / years, 3)}.",
        working=f"answer = -ndtri(ndtr(-{life:g}) / {years})",
    )


@exercise(
    v_R=between(0.1, 0.08, 0.2, 0.02),
    bias=Given(1.1, [0.95, 1.05, 1.1, 1.15]),
    v_model=between(0.14, 0.1, 0.2, 0.02),
    beta=_BETA,
)
def material_factor(v_R: float, bias: float, v_model: float, beta: float) -> Numeric:
    R, theta = distribution("lognormal", 1, v_R), distribution("lognormal", bias, v_model)
    r_k, median = float(R.ppf(0.05)), R.median() * theta.median()
    spread = math.hypot(R.scale, theta.scale)

    def factor(spread: float = spread, median: float = median, alpha: float = _ALPHA_R) -> float:
        return r_k / median * math.exp(alpha * beta * spread)

    return Numeric(
        factor,
        f"Without the model's uncertainty it would be {factor(R.scale, R.median()):.2f}.",
        {
            "You left out the model's uncertainty.": lambda: factor(R.scale, R.median()),
            "You left out the model's bias.": lambda: factor() * bias,
            "You added the two deviations. It is their squares that add.": lambda: factor(
                R.scale + theta.scale
            ),
            "The resistance takes only its share of β.": lambda: factor(alpha=1),
            "The factor starts from the 5 % fractile, not from the mean.": lambda: factor() / r_k,
            "You took the mean of Θ_R·R for its median.": lambda: factor(median=bias),
            "That is upside down. The fractile is divided by the design value.": lambda: (
                1 / factor()
            ),
        },
        tolerance=0.004,
        title="A material factor",
        question=f"A resistance is Θ_R·R. The strength R has COV {v_R:g}. The model uncertainty "
        f"Θ_R has mean {bias:g} and COV {v_model:g}. They are independent and lognormal. With "
        f"β = {beta:g} and the fixed |α_R| = {_ALPHA_R:g}, find γ_M: the 5 % fractile of R over "
        "the design value of Θ_R·R.",
        hint="A product of lognormals is lognormal. Its design value is its median times "
        "exp(−|α_R|·β·δ), where δ is the deviation of its logarithm. For a COV v, δ² = ln(1 + v²), "
        "and the median is the mean over √(1 + v²).",
        solution=f"For a mean R of 1, the fractile is {r_k:.3f}. The product has the median "
        f"{median:.3f} and δ = {spread:.4f}, so its design value is {r_k / factor():.3f}.",
        working=f"cov = np.sqrt((1 + {v_R:g}**2) * (1 + {v_model:g}**2) - 1)  # of the product\n"
        f'design = distribution("lognormal", {bias:g}, cov).ppf(ndtr(-{_ALPHA_R:g} * {beta:g}))\n'
        f'answer = distribution("lognormal", 1, {v_R:g}).ppf(0.05) / design',
    )


@exercise(sigma_R=between(12, 8, 20, 2), sigma_E=between(48, 30, 60, 3), beta=_BETA)
def what_the_pair_gives(sigma_R: float, sigma_E: float, beta: float) -> Numeric:
    margin, sigma = beta * (_ALPHA_R * sigma_R + _ALPHA_E * sigma_E), math.hypot(sigma_R, sigma_E)
    return Numeric(
        lambda: margin / sigma,
        f"The load's true sensitivity is {sigma_E / sigma:.2f}, and the rule gave it {_ALPHA_E:g}.",
        {
            "That is the target. Find the margin that the rule really leaves.": lambda: beta,
            "You swapped the two sensitivities.": lambda: (
                beta * (_ALPHA_E * sigma_R + _ALPHA_R * sigma_E) / sigma
            ),
            "The margin's variance is the sum of the variances.": lambda: (
                margin / (sigma_R + sigma_E)
            ),
        },
        tolerance=0.003,
        title="What the fixed pair gives",
        question=f"A resistance and a load effect are independent and normal, with σ_R = "
        f"{sigma_R:g} kN and σ_E = {sigma_E:g} kN. The member is sized so that their design values "
        f"are equal, for the target β = {beta:g} and fixed sensitivities of size {_ALPHA_R:g} for "
        f"the resistance and {_ALPHA_E:g} for the load. What β does it achieve?",
        hint="Equal design values fix the distance between the two means.",
        solution=f"The means are {margin:.1f} kN apart, and the margin's σ is {sigma:.2f} kN.",
        working=f"margin = {beta:g} * ({_ALPHA_R:g} * {sigma_R:g} + {_ALPHA_E:g} * {sigma_E:g})\n"
        f"answer = margin / np.hypot({sigma_R:g}, {sigma_E:g})",
    )


@exercise(cov=between(0.18, 0.1, 0.26, 0.02), count=Given(5, [2, 4, 5, 7, 10]), beta=_BETA)
def companion(cov: float, count: int, beta: float) -> Numeric:
    leading, life = _ALPHA_E * beta, distribution("gumbel_max", 1, cov)
    psi = load_combination.combination_factor(cov, count, leading, _MINOR * leading)
    first = life.from_normal(leading)
    return Numeric(
        lambda: psi,
        "A companion is lower for two reasons: it has less time, and it is less extreme.",
        {
            "The companion is the largest of one interval, not of the life.": lambda: (
                load_combination.combination_factor(cov, 1, leading, _MINOR * leading)
            ),
            "The power is the wrong way round: one interval has the lower maximum.": lambda: (
                life.ppf(ndtr(_MINOR * leading) ** (1 / count)) / first
            ),
            "The companion has a smaller sensitivity than the leader.": lambda: (
                load_combination.combination_factor(cov, count, leading, leading)
            ),
            "That is the companion's design value. Divide by the leader's.": lambda: psi * first,
        },
        title="A combination factor",
        question=f"A load's largest value in a life is Gumbel, with mean 1 and COV {cov:g}. The "
        f"life has {count} independent intervals, and β = {beta:g}. When the load leads, its "
        f"design value is the Φ({_ALPHA_E:g}β) fractile of the life's maximum. When it "
        f"accompanies, it is the Φ({_MINOR * _ALPHA_E:.2f}β) fractile of one interval's maximum. "
        "Find ψ₀, the second over the first.",
        hint="If F is the distribution function of one interval's maximum, the life's is F to the "
        "power of the number of intervals.",
        solution=f"The design values are {first:.3f} when it leads, and {psi * first:.3f} when it "
        "accompanies.",
        working=f'life = distribution("gumbel_max", 1, {cov:g})\n'
        f"accompanying = life.ppf(ndtr({_MINOR * _ALPHA_E:.2f} * {beta:g}) ** {count})\n"
        f"answer = accompanying / life.ppf(ndtr({_ALPHA_E:g} * {beta:g}))",
    )


@exercise(
    G=between(120, 80, 160, 20),
    imposed=between(80, 70, 100, 10),
    wind=between(70, 50, 90, 10),
    snow=between(30, 20, 40, 10),
)
def which_leads(G: float, imposed: float, wind: float, snow: float) -> Numeric:
    gamma_G, gamma_Q = CONSTANTS["gamma_G"], CONSTANTS["gamma_Q"]
    loads = {"imposed": imposed, "wind": wind, "snow": snow}
    reduced = {name: PSI[name] * value for name, value in loads.items()}
    sums = {
        name: gamma_G * G + gamma_Q * (sum(reduced.values()) - reduced[name] + value)
        for name, value in loads.items()
    }
    leader = max(sums, key=sums.__getitem__)
    return Numeric(
        lambda: sums[leader],
        "The leader is the load that would lose most by accompanying. It need not be the largest.",
        {
            "You took every load at its peak at once.": lambda: (
                gamma_G * G + gamma_Q * sum(loads.values())
            ),
            "One of the loads leads, and takes no ψ₀.": lambda: (
                gamma_G * G + gamma_Q * sum(reduced.values())
            ),
        }
        | {
            f"That is with the {name} load leading. Try each in turn.": partial(float, value)
            for name, value in sums.items()
            if value < sums[leader] - 0.1
        },
        tolerance=0.0005,
        digits=4,
        unit="kN",
        title="Which load leads?",
        question=f"A column's characteristic loads are {G:g} kN permanent, {imposed:g} kN imposed "
        f"(ψ₀ = {PSI['imposed']:g}), {wind:g} kN of wind (ψ₀ = {PSI['wind']:g}) and {snow:g} kN of "
        f"snow (ψ₀ = {PSI['snow']:g}). With γ_G = {gamma_G:g} and γ_Q = {gamma_Q:g}, find its "
        "design load.",
        hint="Let each variable load lead in turn, with ψ₀ on the others.",
        solution="The three cases give "
        + ", ".join(f"{value:.1f} kN ({name})" for name, value in sums.items())
        + ". The largest governs.",
        working=f"loads = np.array([{imposed:g}, {wind:g}, {snow:g}])\n"
        f"psi = np.array({[PSI[name] for name in loads]})\n"
        "cases = [np.where(leads, 1, psi) @ loads for leads in np.eye(3)]\n"
        f"answer = {gamma_G:g} * {G:g} + {gamma_Q:g} * max(cases)",
    )


# The modes that homework may deal. Steel and aluminium are left out, since they may need a γ_G
# under 1 to bring their indices to the target, and no code would print that.
_DEALT_MODES = [mode for mode in MODES if mode not in ("steel bending", "aluminium bending")]


@exercise(mode=Given("concrete bending", _DEALT_MODES), beta=between(3.8, 3.5, 4.3, 0.02))
def level_a_code(mode: str, beta: float) -> Task:
    study = situations(mode)
    rule = by_load(study)
    exact = calibration.least_miss(study, rule, [1.2, 1.8, 2.2, 1.5], beta)
    best = exact.round(2)
    needed = max(np.abs(study.indices(rule(*x)) - beta).max() for x in (exact, best))
    # The miss that is allowed: a multiple of 0.05, just wide enough for the best factors to pass.
    band = max(0.1, 0.05 * math.ceil(20 * (needed + 0.01)))

    def review(*factors: float) -> Feedback:
        if not all(0.5 <= factor <= 5 for factor in factors):
            return Feedback(correct=False, message="Keep each factor between 0.5 and 5.")
        indices = study.indices(rule(*factors))
        found = f"β runs from {indices.min():.3f} to {indices.max():.3f}"
        if (misses := np.abs(indices - beta)).max() <= band:
            return Feedback(
                correct=True, message=f"{found}. Equal safety took unequal load factors."
            )
        worst = study.members[misses.argmax()]
        side = "too safe" if indices[misses.argmax()] > beta else "not safe enough"
        where = f"the {worst.load.name} load at a_Q = {worst.a_Q:.2f}"
        return Feedback(
            correct=False, message=f"{found}. The farthest is under {where}, and is {side}."
        )

    return Task(
        ("gamma_G", *LOADS),
        review,
        best.tolist,
        title="Level a code",
        question=f"Write load factors for one mode of lesson 8's Eurocode study alone: {mode}, "
        f"with its γ_M = {MODES[mode].gamma_M:g}. Choose γ_G, and a γ_Q for each load, so that "
        f"all its {len(study)} situations have a FORM index within {band:.2f} of {beta:g}. In the "
        f'notebook, they are `inputs.situations("{mode}")`.',
        hint="γ_G sets the situations with a small a_Q, and each γ_Q those with a large one. The "
        "second explorer can show one mode.",
        solution=f"Least squares gives γ_G = {best[0]:g}, with {best[1]:g} for wind, {best[2]:g} "
        f"for snow and {best[3]:g} for the imposed load. Other answers near it pass too.",
        working=f'some = inputs.situations("{mode}")\n'
        "rule = inputs.by_load(some)\n"
        f"fit = least_squares(lambda x: some.indices(rule(*x)) - {beta:g}, [1.35, 1.5, 1.5, 1.5])\n"
        "answer = tuple(fit.x)",
    )


ALL = (
    same_year,
    mean_of_what,
    yearly_target,
    material_factor,
    what_the_pair_gives,
    companion,
    which_leads,
    level_a_code,
)
