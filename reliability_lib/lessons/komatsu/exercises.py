"""Lesson 4's exercises."""

import math
from functools import cache

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from ... import data
from ...methods.form import FormResult, form
from ...models import komatsu
from ...models.komatsu import Stock
from ...probability.distributions import distribution
from ...teaching.exercise import Feedback, Given, Numeric, Prediction, Task, between, exercise
from ...teaching.text import sci
from .review import Band, example, review

_MODEL = (
    "The strength is lognormal, the dead load normal and the live load Gumbel, all independent. "
    "The nominal dead load is its mean; the nominal strength is undercut, and the nominal live "
    "load exceeded, with probability 5 %."
)
_MIXES = "for live shares from 0.2 to 0.8, in steps of 0.05"


@exercise(factor=1.7, long=0.2, short=0.8, v_R=0.1, v_G=0.08, v_S=0.25)
def span(
    factor: float, long: float, short: float, v_R: float, v_G: float, v_S: float
) -> Prediction:
    on_long, on_short = Stock.across([long, short], v_R, v_G, v_S).indices(factor)
    worse, better = ("short", "long") if on_short < on_long else ("long", "short")
    found = f"β is {on_long:.2f} for the long span and {on_short:.2f} for the short one."
    return Prediction(
        lambda: worse,
        {
            worse: f"{found} One factor protects least where the load can overrun most.",
            better: "Which load can run further beyond its nominal value?",
            "same": "Their factors are the same. Is the scatter of their loads?",
        },
        title="Predict, then look",
        question=f"Two bridges are designed with one factor of {factor:g}. The long span's nominal "
        f"load is {100 * long:g} % live, and the short span's {100 * short:g} %. The COVs are "
        f"v_R = {v_R:g}, v_G = {v_G:g} and v_S = {v_S:g}. {_MODEL} Which is less safe?",
        hint="Which load is better known?",
        solution=f"{found} The order depends on the COVs. With v_R = 0.25 and v_S = 0.1 the long "
        "span is the less safe: the nominal live load holds a margin, and the dead load none.",
        working=f"""
            bridges = komatsu.Stock.across([{long:g}, {short:g}], {v_R:g}, {v_G:g}, {v_S:g})
            long, short = bridges.indices(bridges.design({factor:g}, 1, 1))
            answer = "short" if short < long else "long"
        """,
    )


# How a question describes each of table 1's types of failure.
_FAILURES = {
    "A beam would yield, with a reserve from strain hardening": "I",
    "A tie would yield, with no reserve beyond": "II",
    "A column would fail by buckling": "III",
}


def _nkb_row(failure: str, consequence: str) -> dict[str, str]:
    """The row of the Nordic committee's targets (table 1) for this failure and consequence."""
    wanted, table = (consequence, _FAILURES[failure]), data.table("komatsu_nkb_targets")
    return next(row for row in table if (row["consequence"], row["failure_type"]) == wanted)


@exercise(
    failure=Given("A column would fail by buckling", tuple(_FAILURES)),
    consequence=Given("serious", ("slight", "serious", "very serious")),
    load=between(200, 150, 300, 10),
    sigma_S=between(40, 30, 50, 5),
    sigma_R=between(30, 20, 40, 5),
)
def nkb_strength(
    failure: str, consequence: str, load: float, sigma_S: float, sigma_R: float
) -> Numeric:
    row, sigma = _nkb_row(failure, consequence), math.hypot(sigma_R, sigma_S)
    p = float(row["probability"])

    def mean(target: float = p, spread: float = sigma) -> float:
        return float(load - ndtri(target) * spread)

    return Numeric(
        mean,
        lambda: f"A tenth of that probability would take only {mean(p / 10) - mean():.0f} kN more.",
        {
            "That is β. Now size the member.": lambda: -ndtri(p),
            "That is the mean margin. Add the mean load.": lambda: mean() - load,
            "Variances add, not standard deviations.": lambda: mean(spread=sigma_R + sigma_S),
            "That is one step too lenient, in the type or the consequences.": lambda: mean(10 * p),
            "That is one step too strict, in the type or the consequences.": lambda: mean(p / 10),
        },
        tolerance=0.004,
        unit="kN",
        also=[lambda: load + float(row["beta"]) * sigma],
        title="A target",
        question=f"{failure}, with {consequence} consequences. Its load has mean {load:g} kN and "
        f"σ = {sigma_S:g} kN, and its strength has σ = {sigma_R:g} kN. They are normal and "
        "independent. What mean strength just meets NKB's target (table 1)?",
        hint="Is the failure ductile, and is there a reserve? Then β counts the σ of R − S.",
        solution=f"It is type {row['failure_type']}, so the target is {sci(p, 1)}. The margin's σ "
        f"is {sigma:.4g} kN.",
        working=f"answer = {load:g} - ndtri({p:g}) * np.hypot({sigma_R:g}, {sigma_S:g})",
    )


@exercise(
    mean=between(100, 80, 130, 5), sigma=between(25, 16, 40, 2), point=between(200, 190, 240, 10)
)
def stand_in(mean: float, sigma: float, point: float) -> Numeric:
    snow = distribution("gumbel_max", mean, sigma / mean)

    def normal(family: str = "gumbel_max", cov: float = sigma / mean) -> tuple[float, float]:
        return komatsu.equivalent_normal(distribution(family, mean, cov), point)

    return Numeric(
        lambda: normal()[1],
        lambda: f"A normal needs {normal()[1] / sigma:.1f} times the true σ to imitate this tail.",
        {
            "That is the load's own σ. Eq. 10 gives another at each point.": snow.std,
            "That is the equivalent mean. The question asks for σ'.": lambda: normal()[0],
            "You gave σ where the COV, σ/mean, belongs.": lambda: normal(cov=sigma)[1],
            "Eq. 10 has the density φ on top, not the probability Φ.": lambda: (
                snow.cdf(point) / snow.pdf(point)
            ),
        },
        unit="kN",
        title="An equivalent normal",
        question=f"A snow load is Gumbel (largest values), with mean {mean:g} kN and σ = {sigma:g} "
        f"kN. Find the σ' of its equivalent normal at X* = {point:g} kN.",
        hint='Use eq. 10, with the `cdf` and `pdf` of a `"gumbel_max"`.',
        solution="Divide the standard normal density at the matching point by the load's own.",
        working=f"""
            snow = distribution("gumbel_max", {mean:g}, {sigma:g} / {mean:g})
            u = ndtri(snow.cdf({point:g}))
            answer = np.exp(-(u**2) / 2) / np.sqrt(2 * np.pi) / snow.pdf({point:g})
        """,
    )


@exercise(
    mean=between(50, 40, 70, 5),
    sigma=between(10, 8, 20, 2),
    alpha=between(0.7, 0.7, 0.95, 0.05),
    beta=Given(3.8, (3.3, 3.8, 4.3, 4.7, 5.2)),
)
def load_factor(mean: float, sigma: float, alpha: float, beta: float) -> Numeric:
    k = float(ndtri(0.95))
    design, nominal = mean + alpha * beta * sigma, mean + k * sigma
    return Numeric(
        lambda: design / nominal,
        f"The nominal value already holds {100 * k / (alpha * beta):.0f} % of the way from the "
        "mean to the design point.",
        {
            "You divided by the mean. The nominal load is a fractile.": lambda: design / mean,
            "Wrong tail: a nominal load is exceeded 5 % of the time.": lambda: (
                design / (mean - k * sigma)
            ),
            "That is the design value. Divide it by the nominal one.": lambda: design,
            "You left out α. The load goes only αβ deviations from its mean.": lambda: (
                (mean + beta * sigma) / nominal
            ),
            "That is upside down. For a load it is design over nominal.": lambda: nominal / design,
            "α is positive for a load: its design value is above its mean.": lambda: (
                (2 * mean - design) / nominal
            ),
        },
        title="A load factor",
        question=f"A normal load has mean {mean:g} kN and σ = {sigma:g} kN. Its nominal value is "
        f"exceeded with probability 5 %. Find its factor for α = {alpha:g} and β = {beta:g}.",
        hint="Use eq. 13.",
        solution=f"The design value is {design:.1f} kN and the nominal one {nominal:.1f} kN.",
        working=f"answer = ({mean:g} + {alpha:g} * {beta:g} * {sigma:g}) / "
        f"({mean:g} + ndtri(0.95) * {sigma:g})",
    )


@exercise(
    fy=between(300, 280, 380, 10),
    sigma_fy=24,
    sigma_z=0.04,
    g=between(80, 60, 100, 5),
    sigma_g=8,
    q=between(70, 60, 85, 5),
    sigma_q=between(21, 15, 27, 3),
)
def own_limit_state(
    fy: float, sigma_fy: float, sigma_z: float, g: float, sigma_g: float, q: float, sigma_q: float
) -> Numeric:
    @cache
    def beam(family: str = "gumbel_max", v_z: float = sigma_z) -> FormResult:
        variables = {
            "fy": distribution("lognormal", fy, sigma_fy / fy),
            "z": distribution("normal", 1, v_z),
            "g": distribution("normal", g, sigma_g / g),
            "q": distribution(family, q, sigma_q / q),
        }
        return form(lambda fy, z, g, q: fy * z - g - q, variables)

    return Numeric(
        lambda: beam().beta,
        lambda: (
            f"Look at the result's alpha: the live load has α² = {beam().alpha['q'] ** 2:.2f}, "
            "of a total of 1."
        ),
        {
            "The sign of Z is reversed: failure is Z < 0.": lambda: -beam().beta,
            "You took the live load as normal. Its Gumbel tail matters.": lambda: (
                beam("normal").beta
            ),
            "Wrong tail: a load needs gumbel_max.": lambda: beam("gumbel_min").beta,
            "You left out the scatter of z.": lambda: beam(v_z=1e-6).beta,
        },
        tolerance=0.004,
        title="Four variables",
        question="A beam fails when Z = f_y·z − g − q < 0. The variables are independent. As "
        f"(mean, σ), in consistent units: f_y is lognormal ({fy:g}, {sigma_fy:g}), z normal "
        f"(1, {sigma_z:g}), g normal ({g:g}, {sigma_g:g}) and q Gumbel ({q:g}, {sigma_q:g}). "
        "Find β at level II.",
        hint="`form` takes a function and a dictionary of its arguments; `distribution`, a COV.",
        solution="More variables make FORM no harder to use.",
        working=f"""
            beam = {{
                "fy": distribution("lognormal", {fy:g}, {sigma_fy:g} / {fy:g}),
                "z": distribution("normal", 1, {sigma_z:g}),
                "g": distribution("normal", {g:g}, {sigma_g:g} / {g:g}),
                "q": distribution("gumbel_max", {q:g}, {sigma_q:g} / {q:g}),
            }}
            answer = form(lambda fy, z, g, q: fy * z - g - q, beam).beta
        """,
    )


def _one_material(v_R: float, v_S: float, v_G: float, beta: float, width: float) -> Task:
    """The task of choosing three partial factors that keep β within `width` of `beta`."""
    band = Band(beta, width, v_R, v_G, v_S)

    def one_factor() -> str:
        if band.tilt(1, 1):
            return "No single factor could do it."
        return "Here a single factor will also do, because the strength needed has little tilt."

    def judge(gamma_m: float, gamma_G: float, gamma_Q: float) -> Feedback:
        moral = f"Only the products γ_m·γ_G and γ_m·γ_Q matter. {one_factor()}"
        return review({"": band}, [gamma_m], gamma_G, gamma_Q, moral)

    return Task(
        ("gamma_m", "gamma_G", "gamma_Q"),
        judge,
        lambda: example([band]),
        title="Write a code",
        question=f"With v_R = {v_R:g}, v_S = {v_S:g} and v_G = {v_G:g}, choose partial factors "
        f"that keep β within {width:g} of {beta:g} {_MIXES}. {_MODEL}",
        hint="In the level I explorer, level the curve with γ_G and γ_Q, then lift it with γ_m.",
        solution=lambda: (
            "Plot the strength needed, join its ends, and lower that line by half the sag. "
            f"At shares of 0 and 1 it gives γ_m·γ_G and γ_m·γ_Q. {one_factor()}"
        ),
        working=f"""
            mix = np.linspace(0.2, 0.8, 13)
            needed = komatsu.Stock.across(mix, {v_R:g}, {v_G:g}, {v_S:g}).required({beta:g})
            rise, start = np.polyfit(mix[[0, -1]], needed[[0, -1]], 1)
            start -= (start + rise * mix - needed).max() / 2
            answer = (1.1, start / 1.1, (start + rise) / 1.1)
        """,
    )


@exercise(
    v_R=between(0.1, 0.07, 0.12, 0.01),
    v_S=between(0.35, 0.3, 0.45, 0.05),
    v_G=0.08,
    beta=between(3.8, 3.4, 4.8, 0.1),
    width=0.25,
)
def snow_code(v_R: float, v_S: float, v_G: float, beta: float, width: float) -> Task:
    return _one_material(v_R, v_S, v_G, beta, width)


@exercise(
    steel=between(0.08, 0.07, 0.1, 0.01),
    timber=between(0.2, 0.19, 0.22, 0.01),
    v_S=between(0.4, 0.35, 0.45, 0.05),
    v_G=0.08,
    beta=between(3.8, 3.6, 4.8, 0.1),
    width=0.3,
)
def two_materials(
    steel: float, timber: float, v_S: float, v_G: float, beta: float, width: float
) -> Task:
    covs = {"steel": steel, "timber": timber}
    bands = {name: Band(beta, width, v_R, v_G, v_S) for name, v_R in covs.items()}
    moral = "Neither one factor for each material, nor load factors alone, could do it."

    def judge(steel: float, timber: float, gamma_G: float, gamma_Q: float) -> Feedback:
        return review(bands, [steel, timber], gamma_G, gamma_Q, moral)

    return Task(
        ("gamma_steel", "gamma_timber", "gamma_G", "gamma_Q"),
        judge,
        lambda: example(list(bands.values())),
        title="One code for two materials",
        question=f"A code covers steel (v_R = {steel:g}) and timber (v_R = {timber:g}), under snow "
        f"(v_S = {v_S:g}) and dead load (v_G = {v_G:g}). Choose a γ_m for each material, and load "
        f"factors that both share, to keep β within {width:g} of {beta:g} {_MIXES}. {_MODEL}",
        hint="Use the level I explorer, one material at a time, with γ_G = 1. Find a γ_Q that "
        "makes both curves level enough, then lift each with its own γ_m. The steel wants a larger "
        "γ_Q than the timber does.",
        solution="Each member allows a range of γ_m. Take the γ_Q at which the members of each "
        f"material agree most widely, and the middle of what they allow. {moral}",
        working=f"""
            mix = np.linspace(0.2, 0.8, 13)
            trials = np.arange(1.1, 3, 0.01)  # of gamma_Q
            load = 1.1 * (1 - mix) + trials[:, None] * mix
            covs = ({steel:g}, {timber:g})
            kinds = [komatsu.Stock.across(mix, v_R, {v_G:g}, {v_S:g}) for v_R in covs]
            least = np.array([(k.required({beta - width:g}) / load).max(axis=1) for k in kinds])
            most = np.array([(k.required({beta + width:g}) / load).min(axis=1) for k in kinds])
            best = (most / least).min(axis=0).argmax()
            answer = (*(least + most)[:, best] / 2, 1.1, trials[best])
        """,
    )


@exercise(beta=between(4.7, 3.7, 5.6, 0.1), years=between(50, 20, 120, 5))
def service_life(beta: float, years: int) -> Numeric:
    def over(periods: float) -> float:
        return float(ndtri_exp(periods * log_ndtr(beta)))

    return Numeric(
        lambda: over(years),
        "The structure is the same. An index means nothing without its period.",
        {
            "That goes the wrong way: a longer life has more chances to fail.": lambda: over(
                1 / years
            ),
            "Compound the probability over the years, not the index.": lambda: (
                beta / np.sqrt(years)
            ),
            "That is the life's P_f. Turn it into β.": lambda: ndtr(-over(years)),
            "That is still the index for one year.": lambda: beta,
            "Wrong tail: β is −Φ⁻¹(P_f), and is positive.": lambda: -over(years),
        },
        tolerance=0.004,
        title="A year and a life",
        question=f"A member has β = {beta:g} for one year. Take the years as independent, and find "
        f"its β for {years:g} years.",
        hint="To survive its life, it must survive every year.",
        solution=f"One year's P_f is {sci(ndtr(-beta), 3)}, and {years:g} years' is "
        f"{sci(ndtr(-over(years)), 3)}.",
        working=f"answer = ndtri(ndtr({beta:g}) ** {years:g})",
    )


ALL = (
    span,
    nkb_strength,
    stand_in,
    load_factor,
    own_limit_state,
    snow_code,
    two_materials,
    service_life,
)
