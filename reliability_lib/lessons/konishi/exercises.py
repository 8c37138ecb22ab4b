"""Lesson 5's exercises. Every beam and load in them is illustrative."""

import math

from scipy.special import bdtrc, log_ndtr, ndtr, ndtri_exp

from ...models import konishi
from ...models.konishi.beam import K_C_SLOPE, LEVER, STIFFNESS, Beam
from ...probability.distributions import distribution
from ...teaching.exercise import Feedback, Given, Numeric, Prediction, Task, between, exercise
from ...teaching.style import sci

_BARE = Beam(0)


@exercise(W=between(5.4, 5.25, 5.55, 0.05))
def second_pass(W: float) -> Prediction:
    def answer() -> str:
        first, _, residual = _BARE.cross(W, 0)
        second = _BARE.cross(W, residual)[0]
        return "none" if second < 1e-12 else "less" if second < first else "same"

    return Prediction(
        answer,
        {
            "none": "The first pass left just the residual moment that this load needs.",
            "less": "Below the shakedown limit, only a load heavier than all before turns it.",
            "same": "The beam is no longer new: it now holds a residual moment.",
        },
        title="Predict, then look",
        question=f"A new propped cantilever has no dead load. A load W = {W:g} M_p/l crosses it "
        "twice. How much does the second pass turn the hinge at the fixed end, compared with "
        "the first?",
        hint=f"Where does {W:g} lie among the three limits?",
        solution=f"It is between {_BARE.elastic_limit:.2f} and {_BARE.shakedown_load:.2f}, so "
        "the beam shakes down on the first pass.",
        working=f"""
            second = bar_chain.cross(0, [{W:g}, {W:g}]).at_A[1]
            answer = "none" if second < 1e-12 else "less"
        """,
    )


@exercise(span=between(12, 9, 16, 1), M_p=between(600, 400, 900, 50), w=between(6.25, 5, 9, 0.25))
def collapse(span: float, M_p: float, w: float) -> Numeric:
    beam, unit = Beam(w * span**2 / M_p), M_p / span
    return Numeric(
        lambda: beam.collapse_load * unit,
        "The span hinge is at 0.586 l whatever the dead load.",
        {
            "That is eq. 6, whose hinge is not in the worst place.": lambda: beam.eq6_load * unit,
            "You left out the dead load.": lambda: _BARE.collapse_load * unit,
            "The dead load sinks by δ/2 on average, not by δ.": lambda: (
                (beam.collapse_load - beam.dead_load / 2) * unit
            ),
            "That is the shakedown load.": lambda: beam.shakedown_load * unit,
            "That has the hinge at midspan, which is not the worst place.": lambda: (
                beam.mechanism_load(0.5) * unit
            ),
            "That is in units of M_p/l. Convert it to kN.": lambda: beam.collapse_load,
        },
        tolerance=0.005,
        unit="kN",
        title="A real beam",
        question=f"A propped cantilever has a span l = {span:g} m, a plastic moment M_p = {M_p:g} "
        f"kN·m and a dead load w = {w:g} kN/m. Find the smallest moving load that collapses it.",
        hint="Find wl²/M_p, and use the lowest mechanism.",
        solution=f"The dead load wl²/M_p is {beam.dead_load:.4g}, and the unit of load M_p/l is "
        f"{unit:.4g} kN.",
        working=f"answer = (3 + 2 * np.sqrt(2) - {w:g} * {span:g}**2 / {M_p:g} / 2) "
        f"* {M_p:g} / {span:g}",
    )


@exercise(W=between(5.7, 5.66, 5.82, 0.01), capacity=between(0.5, 0.4, 1.6, 0.05))
def ratchet(W: float, capacity: float) -> Numeric:
    def passes(shakedown: float = _BARE.shakedown_load) -> float:
        return STIFFNESS * capacity / (K_C_SLOPE * (W - shakedown))

    return Numeric(
        passes,
        f"A load {100 * (W / _BARE.shakedown_load - 1):.1f} % above the shakedown limit breaks "
        f"the beam during pass {math.ceil(passes())}.",
        {
            "You used the printed 74.6269. It should be 7.46.": lambda: passes() / 10,
            "You left out the 3/2: K is 3EIθ/l, not 2EIθ/l.": lambda: passes() / 1.5,
            "K is a moment. Divide it by 3 for the rotation.": lambda: passes() / STIFFNESS,
            "That is for the hinge at A. C turns faster.": lambda: passes() / LEVER,
            "The load is so near the shakedown limit that 5.6 is too rough for it.": lambda: passes(
                round(_BARE.shakedown_load, 1)
            ),
            "That lets the hinge spread, as the explorer does. Keep it at C.": lambda: (
                capacity / _BARE.travel(W).rotation_span[-1]
            ),
        },
        tolerance=0.02,
        also=(lambda: math.ceil(passes()), lambda: passes(round(_BARE.shakedown_load, 2))),
        title="A slow failure",
        question=f"A propped cantilever has no dead load, and W = {W:g} M_p/l crosses it again and "
        "again from the fixed end. Keep the span's hinge at C, as the paper does. After how many "
        f"passes has it turned θ_f = {capacity:g} M_p·l/EI? Count the last pass as a fraction.",
        hint="Eq. 13 gives K_C, which is three times the rotation.",
        solution=f"The shakedown load is {_BARE.shakedown_load:.4f}, and each pass adds the same "
        "rotation.",
        working=f"""
            K_C = (0.17404 + 0.36603 * 0.19245) / 0.36603**2 * ({W:g} - 5.5875)
            answer = {capacity:g} / (K_C / 3)
        """,
    )


@exercise(
    mean=between(4, 3.8, 4.1, 0.02),
    sigma=between(0.35, 0.3, 0.36, 0.01),
    passes=Given(100_000, (10_000, 20_000, 50_000, 100_000)),
)
def lifetime(mean: float, sigma: float, passes: int) -> Numeric:
    def any_of(z: float) -> float:
        """The chance that some pass is over `z` standard deviations above the mean."""
        return -math.expm1(passes * log_ndtr(z))

    def score(limit: float) -> float:
        return (limit - mean) / sigma

    z = score(_BARE.collapse_load)
    return Numeric(
        lambda: any_of(z),
        f"A chance of {sci(ndtr(-z))} a pass, taken often enough, is {sci(any_of(z))}.",
        {
            "That is for a single pass.": lambda: ndtr(-z),
            "You used eq. 6 for the collapse load.": lambda: any_of(score(_BARE.eq6_load)),
            "That is the chance of surviving; or you took σ for the COV.": lambda: 1 - any_of(z),
            "You used the shakedown load, which is short of collapse.": lambda: any_of(
                score(_BARE.shakedown_load)
            ),
        },
        tolerance=0.03,
        digits=2,
        also=(
            lambda: passes * ndtr(-z),
            lambda: any_of(score(round(_BARE.collapse_load, 2))),
            lambda: any_of(round(z, 2)),
            lambda: any_of(round(z, 1)),
        ),
        title="A lifetime of traffic",
        question="A propped cantilever has no dead load. The moving loads are independent and "
        f"normal, with mean {mean:g} and σ = {sigma:g}, in M_p/l. Find the probability of collapse "
        f"in {passes:,} passes.",
        hint="Find p′ for one pass first.",
        solution=f"The collapse load is {z:.3f} standard deviations above the mean.",
        working=f"answer = 1 - stats.norm.cdf(3 + 2 * np.sqrt(2), {mean:g}, {sigma:g}) "
        f"** {passes:_}",
    )


@exercise(
    dead_load=between(1, 0, 4, 0.5),
    cov=between(0.08, 0.07, 0.15, 0.01),
    passes=Given(10**6, (10**5, 10**6, 5 * 10**6, 10**7)),
    capacity=0.3,
    target=1e-3,
)
def post_a_limit(dead_load: float, cov: float, passes: int, capacity: float, target: float) -> Task:
    beam = Beam(dead_load)

    def risk(mean: float) -> konishi.Modes:
        return konishi.failure_modes(beam, distribution("lognormal", mean, cov), passes, capacity)

    def by_collapse(limit: float) -> float:
        """The mean load at which some pass exceeds `limit` with the target probability."""
        score = ndtri_exp(math.log1p(-target) / passes)
        return float(limit / distribution("lognormal", 1, cov).from_normal(score))

    def review(load_mean: float) -> Feedback:
        modes = risk(load_mean)
        chance = sci(modes.either, 3) if modes.either > 1e-10 else "under 10⁻¹⁰"
        found = f"With that mean, the beam fails with probability {chance}"
        if modes.either > target:
            # An answer at or just under the one that eq. 6 would give probably came from it.
            fooled = 0.98 < load_mean / by_collapse(beam.eq6_load) < 1.005
            return Feedback(
                correct=False,
                message=f"{found}, which misses the target." + " Did you use eq. 6?" * fooled,
            )
        more = 1.02 * load_mean
        if more < by_collapse(beam.collapse_load) and risk(more).either <= target:
            return Feedback(
                correct=False, message=f"{found}. It is safe, but you can allow over 2 % more."
            )
        worse = "collapse" if modes.collapse > modes.rotation else "rotation"
        return Feedback(correct=True, message=f"{found}. The likelier way is {worse}.")

    return Task(
        ("load_mean",),
        review,
        lambda: (round(0.99 * by_collapse(beam.collapse_load), 2),),
        title="Post a weight limit",
        question=f"A propped cantilever has wl²/M_p = {dead_load:g} and θ_f = {capacity:g} "
        f"M_p·l/EI. The moving loads are independent and lognormal, with a COV of {cov:g}. Find "
        f"the largest mean load, in M_p/l, that keeps P_f under {target:g} in {passes:,} passes. "
        "You may be up to 2 % below it, but not above.",
        hint="Try means in `konishi.failure_modes`, and read `either`. By hand, try collapse.",
        solution="Halve the range of means, and keep its safe end.",
        working=f"""
            girder, answer, unsafe = Beam({dead_load:g}), 0.5, 7
            while unsafe - answer > 0.01:
                mean = (answer + unsafe) / 2
                traffic = distribution("lognormal", mean, {cov:g})
                modes = konishi.failure_modes(girder, traffic, {passes:_}, {capacity:g})
                answer, unsafe = (mean, unsafe) if modes.either < {target:g} else (answer, mean)
        """,
    )


@exercise(
    turn=Given(0.08, (0.07, 0.08, 0.09, 0.11, 0.13)),
    capacity=Given(0.3, (0.3, 0.5)),
    per_million=between(8, 5, 20, 1),
    passes=Given(100_000, (100_000, 150_000, 200_000)),
)
def adding_up(turn: float, capacity: float, per_million: float, passes: int) -> Numeric:
    q, survived = per_million / 1e6, math.floor(capacity / turn)

    def more_than(r: int) -> float:
        return float(bdtrc(r, passes, q))

    return Numeric(
        lambda: more_than(survived),
        f"It takes {survived + 1} plastic passes, and {passes * q:.3g} are expected.",
        {
            f"{survived} plastic passes are not quite enough.": lambda: more_than(survived - 1),
            f"{survived + 1} plastic passes are enough.": lambda: more_than(survived + 1),
            f"That is exactly {survived + 1} plastic passes. More break it too.": lambda: (
                more_than(survived) - more_than(survived + 1)
            ),
            "You took the sum as normal. So few terms are skewed.": lambda: ndtr(
                (passes * q - capacity / turn) / math.sqrt(passes * q)
            ),
        },
        title="Eq. 32 by hand",
        question=f"Each pass is plastic with a probability of {per_million:g} in a million, "
        f"independently of the others. Suppose that every plastic pass turns a hinge by {turn:g}, "
        f"and that it breaks beyond {capacity:g}. Find the probability that it breaks within "
        f"{passes:,} passes.",
        hint="With steps of one size, each P_r of eq. 32 is 0 or 1.",
        solution=f"P_r is 1 from r = {survived + 1} on. With so small a q, the binomial "
        "distribution is Poisson's, with mean nq.",
        working=f"answer = stats.poisson.sf({survived}, {passes:_} * {per_million:g}e-6)",
    )


ALL = (second_pass, collapse, ratchet, lifetime, post_a_limit, adding_up)
