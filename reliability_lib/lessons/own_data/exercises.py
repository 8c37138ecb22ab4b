"""Lesson 6's exercises. Their givens start from the workbook's two samples."""

import math
from functools import cache, partial

from scipy.special import nctdtrit, ndtri, stdtrit

from ...course import ledger
from ...methods.integral import failure_probability, required_scale
from ...models.own_data import REFERENCE, Sample
from ...models.own_data.predictive import fractile_factor
from ...models.sugiyama import STRENGTHS
from ...probability.distributions import distribution
from ...teaching.exercise import Feedback, Given, Numeric, Prediction, Task, between, exercise
from ...teaching.text import sci
from . import claims, inputs

_SPEEDS = inputs.look("load").record.values


def _below(mean: float, s: float, k: float) -> float:
    return mean - k * s


@exercise(target=Given(1e-5, [1e-3, 1e-4, 1e-5, 1e-6]))
def which_family(target: float) -> Prediction:
    study = inputs.bundled()

    def changes_more() -> str:
        by_load = study.central_factor((REFERENCE[0], "EXT2"), target)
        by_strength = study.central_factor(("EXT3", REFERENCE[1]), target)
        return "load" if by_load > by_strength else "strength"

    return Prediction(
        changes_more,
        {
            "load": "The load scatters far more, so failure lies far out in its tail.",
            "strength": "Compare the two COVs. Which variable has to be extreme for a failure?",
        },
        title="Predict, then look",
        question=f"A lognormal strength has COV {study.strength.cov:.3f}, a Gumbel load has COV "
        f"{study.load.cov:.3f}, and the target is {sci(target, 1)}. You change either the load to "
        "Fréchet (EXT2) or the strength to Weibull (EXT3). Which change raises ζ₀ more?",
        hint="Which sample has the larger COV?",
        solution="The load scatters over four times as much, so its tail decides the factor.",
        working=f"""
            from reliability_lib.lessons.own_data import inputs

            given = inputs.bundled()  # the workbook's two samples
            by_load = given.central_factor(("LN", "EXT2"), {target:g})
            by_strength = given.central_factor(("EXT3", "EXT1L"), {target:g})
            answer = "load" if by_load > by_strength else "strength"
        """,
    )


@exercise(first=between(1945, 1945, 1959, 1), last=between(1977, 1963, 1977, 1))
def pressure_cov(first: int, last: int) -> Numeric:
    chosen = _SPEEDS[first - inputs.FIRST_YEAR : last - inputs.FIRST_YEAR + 1]
    speeds, written = Sample(chosen), ", ".join(f"{speed:g}" for speed in chosen)
    pressures = speeds.squared()
    return Numeric(
        lambda: pressures.cov,
        "Squaring roughly doubles a COV, but only roughly.",
        {
            "That is the COV of the speeds. Square each one first.": lambda: speeds.cov,
            "Twice the COV is a first-order estimate. Square each speed.": lambda: 2 * speeds.cov,
            "You squared the COV. Square the speeds.": lambda: speeds.cov**2,
            "You divided by n. A sample's s divides by n − 1.": lambda: pressures.relative.std(),
        },
        tolerance=0.005,
        title="From speed to pressure",
        question=f"Washington's largest wind speeds of {first} to {last} were {written} mph. "
        "Find the sample COV of the wind pressure.",
        hint="Square first. Use `ddof=1` in `std`.",
        solution="The constant between the squared speed and the pressure cancels in a COV.",
        working=f"""
            from reliability_lib.lessons.own_data import inputs

            speeds = inputs.look("load").record.values  # from {inputs.FIRST_YEAR}
            pressures = speeds[{first - inputs.FIRST_YEAR}:{last - inputs.FIRST_YEAR + 1}] ** 2
            answer = pressures.std(ddof=1) / pressures.mean()
        """,
    )


@exercise(
    n=between(20, 6, 24, 2),
    mean=between(28760, 24000, 40000, 500),
    s=between(2574.6, 1800, 3200, 200),
)
def cautious_fractile(n: int, mean: float, s: float) -> Numeric:
    root = math.sqrt(n)
    k = float(nctdtrit(n - 1, ndtri(0.95) * root, 0.95)) / root
    slips = {
        "That is the best estimate, which is too high about half of the time.": ndtri(0.95),
        "That is the upper tail. A characteristic strength is below the mean.": ndtri(0.05),
        "That is the best estimate of the 1 % fractile.": ndtri(0.99),
        "That is Student's t alone. A bound on a fractile needs the noncentral t.": stdtrit(
            n - 1, 0.95
        ),
        "That is the upper end of the interval. Take the lower.": nctdtrit(
            n - 1, ndtri(0.95) * root, 0.05
        )
        / root,
        "That is the predictive 5 % value, which is no 95 % bound.": fractile_factor(n, 0.05),
    }
    return Numeric(
        lambda: mean - k * s,
        f"That is the price of having only {n} specimens: {k:.2f} standard deviations, not 1.64.",
        {message: partial(_below, mean, s, slip) for message, slip in slips.items()},
        tolerance=0.005,
        unit="psi",
        title="A strength that you can defend",
        question=f"{n} specimens of a normal strength have the mean {mean:g} psi and the standard "
        f"deviation {s:g} psi. Which strength are you 95 % confident lies below the true 5 % "
        "fractile?",
        hint="It is the lower end of a 90 % interval, which leaves 5 % at each end.",
        solution=f"It is the mean less k standard deviations. The noncentral t gives k = {k:.3f}.",
        working=f"""
            k = stats.nct.ppf(0.95, {n} - 1, stats.norm.isf(0.05) * np.sqrt({n})) / np.sqrt({n})
            answer = {mean:g} - k * {s:g}
        """,
    )


@exercise(p=between(0.02, 0.002, 0.03, 0.002), life=between(50, 20, 120, 5))
def fifty_years(p: float, life: int) -> Numeric:
    return Numeric(
        lambda: 1 - (1 - p) ** life,
        f"The “{1 / p:.0f}-year wind” does not wait {1 / p:.0f} years: any year may bring it.",
        {
            "You added the years' chances, which counts some lives twice.": lambda: life * p,
            "That is the chance that it is never exceeded.": lambda: (1 - p) ** life,
        },
        tolerance=0.005,
        title="A return period is no promise",
        question=f"A characteristic load is exceeded with probability {p:g} each year, "
        "independently. What is the probability that it is exceeded at least once in "
        f"{life} years?",
        hint=f"Find the chance of {life} quiet years in a row.",
        solution="The threshold is fixed, so the chances of the quiet years multiply.",
        working=f"answer = 1 - (1 - {p:g}) ** {life}",
    )


@exercise(
    v_R=between(0.0895, 0.05, 0.15, 0.01),
    v_speed=between(0.1791, 0.1, 0.22, 0.01),
    target=Given(1e-5, [1e-4, 1e-5, 1e-6]),
    ratio=2.151,  # the COV of Washington's pressures over that of its speeds
)
def forgot_to_square(v_R: float, v_speed: float, target: float, ratio: float) -> Numeric:
    v_S = round(ratio * v_speed, 3)

    @cache
    def true() -> float:
        speed = distribution("gumbel_max", 1, v_speed)
        central = required_scale(distribution("lognormal", 1, v_R), speed, target)
        member = distribution("lognormal", central, v_R)
        return failure_probability(member, distribution("gumbel_max", 1, v_S))

    return Numeric(
        true,
        lambda: f"One forgotten square, and the target is missed {true() / target:.0f} times over.",
        {"That is what the colleague believes. Judge the member by the pressures.": lambda: target},
        tolerance=0.05,
        digits=2,
        title="The forgotten square",
        question=f"Annual maximum wind speeds have COV {v_speed:g}, and their pressures {v_S:g}. A "
        f"colleague takes the speeds as loads, and finds ζ₀ for {sci(target, 1)} a year, with a "
        f"Gumbel load and a lognormal strength of COV {v_R:g}. A member is built with that factor "
        "on the mean pressure. What is its annual failure probability? Take the pressure as Gumbel "
        "too, and the fits as exact.",
        hint="From `reliability_lib`, import `distribution`, `required_scale` and "
        '`failure_probability`. A load is `distribution("gumbel_max", 1, cov)`. '
        "`required_scale(R, S, target)` sizes the member by the speeds; judge it by the pressures.",
        solution="The speeds have under half the COV, so the factor is far too small.",
        working=f"""
            from reliability_lib import distribution, failure_probability, required_scale

            speed, pressure = (distribution("gumbel_max", 1, v) for v in ({v_speed:g}, {v_S:g}))
            central = required_scale(distribution("lognormal", 1, {v_R:g}), speed, {target:g})
            answer = failure_probability(distribution("lognormal", central, {v_R:g}), pressure)
        """,
    )


@exercise(
    v_R=between(0.0895, 0.07, 0.12, 0.01),
    v_S=between(0.385, 0.1, 0.5, 0.02),
    target=Given(1e-4, [1e-3, 3e-4, 1e-4]),
)
def any_strength(v_R: float, v_S: float, target: float) -> Task:
    load = distribution("gumbel_max", 1, v_S)

    def chances(central: float) -> dict[str, float]:
        members = {name: distribution(f, central, v_R) for name, f in STRENGTHS.items()}
        return {name: failure_probability(member, load) for name, member in members.items()}

    def example() -> tuple[float]:
        strengths = (distribution(family, 1, v_R) for family in STRENGTHS.values())
        return (math.ceil(100 * max(required_scale(R, load, target) for R in strengths)) / 100,)

    def review(central: float) -> Feedback:
        if central <= 0:
            return Feedback(correct=False, message="A factor is positive.")
        name, worst = max(chances(central).items(), key=lambda one: one[1])
        found = f"The worst of the four families, {name}, gives {sci(worst, 3)} a year"
        if worst > target * (1 + 1e-6):
            return Feedback(correct=False, message=f"{found}, which misses the target.")
        if max(chances(central / 1.05).values()) < target:
            wasteful = f"{found}. It is safe, but over 5 % larger than it need be."
            return Feedback(correct=False, message=wasteful)
        return Feedback(correct=True, message=f"{found}, with little to spare.")

    return Task(
        ("factor",),
        review,
        example,
        title="Design without choosing",
        question=f"The load is Gumbel (EXT1L) with COV {v_S:g}, and the strength has COV {v_R:g}. "
        f"Take both as exact. Choose a ζ₀ that meets {sci(target, 1)} a year whether the strength "
        "is normal, lognormal, Gumbel (smallest) or Weibull, and is at most 5 % larger than it "
        "need be.",
        hint="`sugiyama.STRENGTHS.values()` names the four families. `required_scale(R, S, target)`"
        ", from `reliability_lib`, gives the factor for each.",
        solution="Take the largest of the four factors, and round it up.",
        working=f"""
            from reliability_lib import distribution, required_scale

            S = distribution("gumbel_max", 1, {v_S:g})
            four = [distribution(family, 1, {v_R:g}) for family in sugiyama.STRENGTHS.values()]
            answer = np.ceil(100 * max(required_scale(R, S, {target:g}) for R in four)) / 100
        """,
    )


@exercise(
    n=Given(5, [5, 6, 8, 10]), mean=between(40, 36, 60, 1), s=between(3, 1.6, 3.2, 0.2), tail=0.001
)
def few_tests(n: int, mean: float, s: float, tail: float) -> Numeric:
    k = fractile_factor(n, tail)
    slips = {
        "That treats the fit as exact.": -ndtri(tail),
        "That takes the scatter as known, but it too comes from the tests.": fractile_factor(
            n, tail, scatter_known=True
        ),
        "You left out √(1 + 1/n), the error of the mean.": -stdtrit(n - 1, tail),
        "Student's t has n − 1 degrees of freedom here.": -stdtrit(n, tail) * math.sqrt(1 + 1 / n),
    }
    return Numeric(
        lambda: mean - k * s,
        f"With {n} tests it lies {k:.2f} standard deviations down, and not {-ndtri(tail):.2f}.",
        {message: partial(_below, mean, s, slip) for message, slip in slips.items()},
        tolerance=0.005,
        also=[lambda: mean - ledger.published(claims.name("D2", "unknown", n)) * s],
        unit="MPa",
        title="The next specimen",
        question=f"{n} specimens of a normal strength have the mean {mean:g} MPa and the standard "
        f"deviation {s:g} MPa, and nothing else is known. Below which strength does the next "
        f"specimen fall with probability {tail:g}?",
        hint="Use the predictive distribution: Student's t, widened for the error of the mean.",
        solution=f"k = t·√(1 + 1/n) = {k:.2f}, as in EN 1990's table D2 with the scatter unknown.",
        working=f"answer = stats.t.ppf({tail:g}, {n} - 1, {mean:g}, {s:g} * np.sqrt(1 + 1 / {n}))",
    )


ALL = (
    which_family,
    pressure_cov,
    cautious_fractile,
    fifty_years,
    forgot_to_square,
    any_strength,
    few_tests,
)
