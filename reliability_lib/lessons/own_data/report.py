"""Lesson 6's one-page summary: the design that it recommends, in the units of the user's files."""

import math

from ...models import own_data
from ...models.own_data import REFERENCE, Sample, Study
from ...models.own_data._errors import NoFactor
from ...models.own_data.recommendation import Recommendation, recommend
from ...models.sugiyama import PAIRS
from ...teaching import page
from ...teaching.style import sci
from . import inputs, sign
from .listings import _NOT_SQUARED, FEW, NAMES, _alarm, _factor, _sides, allowing, outlook, rounded

_Rows = list[tuple[str, str]]
_ASSUMED = [
    ("Assumed: the data", "independent values, each sample from one unchanging population"),
    ("Assumed: the load", "one load, given as annual maxima; its effect is proportional to it"),
    ("Assumed: the member", "as strong as one specimen, whatever the load; it does not decay"),
    ("Assumed: the families", "they hold far beyond the data. No factor here allows for that"),
    (
        "Assumed: what is known",
        "each sample's size, mean and standard deviation (of the logarithms, for the strength), "
        "and nothing from before the tests",
    ),
]
_LEFT_OUT = "yielding, dead load, model error, dimensions, fatigue and human error"


def _doubts(study: Study) -> _Rows:
    """The rows of doubts. Open ones come first, since they put all the rest in doubt."""
    doubts = [(side.lower(), doubt) for side, sample in _sides(study) for doubt in sample.doubts]
    return [
        (f"IN DOUBT: the {side}s" if doubt.open else f"Noted: the {side}s", doubt.text)
        for side, doubt in sorted(doubts, key=lambda one: not one[1].open)
    ]


def _figures(value: float) -> str:
    """Three significant figures, written out in full unless the value is very large or small."""
    if not 1e-4 <= abs(value) < 1e10:
        return sci(value, 3)
    places = 2 - math.floor(math.log10(abs(value)))
    return f"{round(value, places):,.{max(places, 0)}f}"


def _as_measured(sample: Sample, value: float) -> float:
    """A value in the units of the file: a squared speed is a speed again."""
    return math.sqrt(max(value, 0)) if sample.is_squared else value


def _in_units(side: str, sample: Sample, value: float) -> str:
    unit = inputs._unit(side, sample) or "in the file's units" + " of speed" * sample.is_squared
    return f"{_figures(_as_measured(sample, value))} {unit}"


def _characteristic(side: str, sample: Sample, family: str, below: float, seed: int) -> str:
    found = own_data.fractile_interval(sample, family, below, seed)
    if found[1] <= 0:
        return "none: the fitted family puts it below zero"
    low, _, high = rounded(*(_as_measured(sample, value) for value in found))
    return f"{_in_units(side, sample, found[1])} (90 % confidence interval {low} to {high})"


def _stay_diameter(study: Study, member: Recommendation) -> float | None:
    """The stay's diameter in mm. A user's file says nothing of a structure, and so has none."""
    ours = inputs._unit("strength", study.strength) and inputs._unit("load", study.load)
    return sign._diameter(member.area_per_force) if ours and study.load.is_squared else None


def _size(study: Study, member: Recommendation) -> str:
    cause = "a wind speed" if study.load.is_squared else "a load"
    rule = (
        f"area A = {_figures(member.area_per_force)} c. You supply c, the force in your member "
        f"under {cause} of 1 in the file's units. A is then in units of force over strength: "
        "N and N/mm² give mm²"
    )
    if not (diameter := _stay_diameter(study, member)):
        return rule
    return (
        f"{rule}. These files are in psi and mph, so the sign's c is {sign._POUNDS:.3f} pounds of "
        f"force at 1 mph. Then A = {_figures(member.area_per_force * sign._POUNDS)} in², which is "
        f"{math.pi / 4 * diameter**2:.0f} mm², or a diameter of {diameter:.1f} mm"
    )


def _likeliest_failure(study: Study, member: Recommendation) -> str:
    strength = _in_units("strength", study.strength, member.design_strength)
    load = _in_units("load", study.load, member.design_load)
    return (
        f"a strength of {strength} meets a {'wind' if study.load.is_squared else 'load'} of "
        f"{load}. Use these two only as a pair. That strength is NOT a safe value by itself, nor "
        "a code's design strength"
    )


def _partial_factors(study: Study, member: Recommendation) -> str:
    strength = _in_units("strength", study.strength, member.characteristic_strength)
    load = _in_units("load", study.load, member.characteristic_load)
    what = "square of the characteristic speed" if study.load.is_squared else "characteristic load"
    return (
        f"γ_R = {_factor(member.gamma_R)} divides the characteristic strength, {strength}. "
        f"γ_S = {_factor(member.gamma_S)} multiplies the {what}, {load}. "
        "Use neither factor without the other"
    )


def _without_factor(refused: dict[tuple[str, str], str]) -> str:
    """A sentence for each strength family that has pairs with no factor, and the reason."""
    groups: dict[tuple[str, str], list[str]] = {}
    for (strength, load), why in refused.items():
        groups.setdefault((strength, why), []).append(load)
    every = len({load for _, load in PAIRS})
    return "".join(
        f". No factor is enough for {strength} strength with "
        f"{'any' if len(loads) == every else ' or '.join(loads)} load: {why}"
        for (strength, why), loads in groups.items()
    )


def _other_families(study: Study, central: float, target: float) -> str:
    # The reference pair meets its target only to the root finder's tolerance.
    met = sum(study.predictive_probability(pair, central) < 1.001 * target for pair in PAIRS)
    found = {pair: allowing(study, pair, target) for pair in PAIRS}
    factors = [factor for factor, _ in found.values() if factor]
    refused = {pair: why for pair, (factor, why) in found.items() if not factor}
    span = f"{_factor(min(factors))} to {_factor(max(factors))}"
    some = f"{len(factors)} of the" if refused else "the"
    return (
        f"By the predictive rule, {some} {len(PAIRS)} pairs ask for ζ₀ from {span}. This member "
        f"is large enough for {met} of those {len(factors)}{_without_factor(refused)}"
    )


def _judged(study: Study, central: float, seed: int) -> str:
    mean = study.predictive_probability(REFERENCE, central)
    return outlook(mean, *study.true_range(REFERENCE, central, seed))


def _recommended(
    study: Study, member: Recommendation, target: float, years: int, seed: int
) -> _Rows:
    """The rows that describe the recommended member, and no other."""
    life = "its life of 1 year" if years == 1 else f"{years} years"
    return [
        ("Recommended: predictive factor", f"ζ₀ = {_factor(member.central)}"),
        ("Its size", _size(study, member)),
        ("Its likeliest failure", _likeliest_failure(study, member)),
        ("Its partial factors", _partial_factors(study, member)),
        ("Its failure within a year", _judged(study, member.central, seed)),
        (f"Its failure within {life}", f"{sci(member.lifetime_probability)} on average"),
        ("If the families are others", _other_families(study, member.central, target)),
    ]


def _basis(study: Study) -> _Rows:
    """The rows that say which samples and families the design comes from."""
    strength, load = (f"{s.size} values, COV {s.cov:.3f}: {s.source}" for _, s in _sides(study))
    first, second = (NAMES[family] for family in own_data.families(REFERENCE))
    squared = study.load.is_squared
    return [
        ("Strength", strength),
        ("Load", load if squared else f"{load}. {_NOT_SQUARED}"),
        (
            "Reference families",
            f"strength {first}; load {second}" + ", fitted to the squared speeds" * squared,
        ),
    ]


def summary(study: Study, target: float, e_R: float, e_S: float, years: int, seed: int) -> None:
    """Show the whole study: its doubts, its design and, folded, its assumptions."""
    rows = [*_doubts(study), ("Target", f"{sci(target)} a year")]
    try:
        rows += _recommended(study, recommend(study, target, e_R, e_S, years), target, years, seed)
    except NoFactor as error:
        rows.append(("No design is recommended", error.why))
    else:  # by itself, this smaller factor would be taken for the answer
        exact = study.central_factor(REFERENCE, target)
        comparison = f"ζ₀ = {_factor(exact)}. Within a year it fails with probability "
        rows.append(
            ("Not recommended: the fit taken as exact", comparison + _judged(study, exact, seed))
        )
    if min(study.strength.size, study.load.size) < FEW:
        advice = (
            "so few say little of the scatter. Test more, or bring knowledge of it from elsewhere"
        )
        rows.append((f"Fewer than {FEW} values", advice))
    rows += [*_basis(study), ("Left out", _LEFT_OUT)]
    strength, load = own_data.families(REFERENCE)
    characteristic = [
        (
            f"Characteristic strength, e_R = {e_R:g}",
            _characteristic("strength", study.strength, strength, e_R, seed),
        ),
        (
            f"Characteristic load, e_S = {e_S:g}",
            _characteristic("load", study.load, load, 1 - e_S, seed),
        ),
        ("A 90 % confidence interval", "holds the true value for about nine samples in ten"),
    ]
    if any(doubt.open for _, sample in _sides(study) for doubt in sample.doubts):
        _alarm("Use no number below until the doubts that head the summary are settled.")
    page.table(("Summary", "This is a lesson, not a design approval"), rows)
    page.table(
        ("Summary, continued", ""),
        _ASSUMED + characteristic,
        folded="What is assumed, and how well the characteristic values are known",
    )


def recommended_results(
    study: Study, target: float, e_R: float, e_S: float, years: int
) -> dict[str, float | None]:
    """The summary's recommended design, for `page.record`. If it has none, each value is None.

    The stay's diameter is added only for the workbook's own samples.
    """
    names = (
        "recommended_central_factor",
        "recommended_strength_partial_factor",
        "recommended_load_partial_factor",
        "recommended_design_strength",
        "recommended_design_load",
        "recommended_lifetime_probability",
        "recommended_area_per_force",
    )
    try:
        member = recommend(study, target, e_R, e_S, years)
    except NoFactor:
        return dict.fromkeys(names)
    values = (
        member.central,
        member.gamma_R,
        member.gamma_S,
        member.design_strength,
        _as_measured(study.load, member.design_load),
        member.lifetime_probability,
        member.area_per_force,
    )
    results: dict[str, float | None] = dict(zip(names, values, strict=True))
    if diameter := _stay_diameter(study, member):
        results["stay_diameter"] = diameter
    return results
