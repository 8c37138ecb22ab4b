"""Lesson 6's tables, and its one-page summary."""

import html
import math
from collections.abc import Mapping, Sequence

from ... import data
from ...course import ledger
from ...models import own_data
from ...models.own_data import REFERENCE, Design, Sample, Study, predictive
from ...models.own_data._errors import NoFactor
from ...teaching import page
from ...teaching.style import LOAD, sci
from . import claims
from .doubts import hides_its_order
from .inputs import Reading

NAMES = {
    "normal": "normal",
    "lognormal": "lognormal",
    "gumbel_min": "Gumbel, smallest",
    "gumbel_max": "Gumbel, largest",
    "weibull": "Weibull",
    "frechet": "Fréchet",
}
FEW = 10  # docs/samples.md has what happens below this size
Designs = Mapping[tuple[str, str], Design]


def _factor(value: float | None) -> str:
    if value is None:
        return "–"
    return f"{value:.2f}" if value < 1e4 else sci(value)


def _sides(study: Study) -> tuple[tuple[str, Sample], ...]:
    return ("Strength", study.strength), ("Load", study.load)


def _chance(probability: float) -> str:
    """A probability as text. Below the range of `predictive`'s tables, only the bound is given."""
    least = predictive.SMALLEST
    return sci(probability) if probability >= least else f"under {sci(least, 1)}"


def outlook(mean: float, low: float, high: float) -> str:
    """A true probability's mean and its 90 % range, in words."""
    span = f"{_chance(low)} to {_chance(high)}" if high >= predictive.SMALLEST else _chance(high)
    why = ". A few very unfavourable populations make up that mean" * bool(mean > high)
    return f"the mean {_chance(mean)} and the 90 % range {span}{why}"


def _change(ratio: float) -> str:
    return f"{ratio - 1:+.0%}" if ratio < 10 else f"{_factor(ratio)} times"


def _alarm(text: str) -> None:
    look = f"border-left:6px solid {LOAD};padding:4px 10px;font-weight:bold"
    page.publish(f'<p role="alert" style="{look}">{html.escape(text)}</p>', text)


def findings(readings: Sequence[Reading]) -> None:
    """Where each sample came from, and what the screening makes of it."""
    for reading in readings:
        found = [doubt.text for doubt in reading.doubts if not doubt.open]
        if not reading.doubts:
            found.append("The screening finds nothing.")
            if hides_its_order(reading.record):
                found.append("The file is sorted, so a trend or alike neighbours cannot be seen.")
        squared = " They are speeds, and will be squared." * reading.speeds
        page.say(f"{reading.side.capitalize()}s: {reading.source}.{squared} {' '.join(found)}")
        for doubt in reading.doubts:
            if doubt.open:
                _alarm(f"In doubt: {doubt.text}")


def statistics(study: Study) -> None:
    """Show each sample's size, mean, standard deviation, COV and skewness."""
    rows = [
        (
            side,
            s.size,
            f"{s.mean:.5g}",
            f"{s.mean * s.cov:.4g}",
            f"{s.cov:.3f}",
            f"{s.skewness:.2f}",
        )
        for side, s in _sides(study)
    ]
    page.table(("", "n", "mean m", "deviation s", "COV", "skewness"), rows)


def factors(designs: Designs) -> None:
    """Show the central and the partial factors of each pair of families."""
    rows = [
        (*pair, *map(_factor, (d.central, d.gamma, d.gamma_R, d.gamma_S)), d.note)
        for pair, d in designs.items()
    ]
    page.table(("strength", "load", "ζ₀", "γ", "γ_R", "γ_S", ""), rows)


def en1990() -> None:
    """Show tables D1 and D2, with each factor k as computed here and as EN 1990 gives it."""
    read = {claim.id: claim.published for claim in ledger.claims_beyond()}
    values, rows = claims.recompute(), []
    for table, scatter in claims.ROWS:
        ids = [claims.name(table, scatter, n) for n in claims.SIZES]
        computed = (f"{values[i]:.2f}" if i in values else "–" for i in ids)
        rows.append((f"{table}, σ {scatter}", "computed", *computed))
        rows.append(("", "EN 1990", *(read.get(i, "–") for i in ids)))
    page.table(("", "n", *("∞" if n == math.inf else str(n) for n in claims.SIZES)), rows)


def predictive_factors(study: Study, designs: Designs, target: float) -> None:
    """Each pair's central factor with the fit taken as exact, and with its error allowed for."""
    rows = []
    for pair, design in designs.items():
        factor, why = allowing(study, pair, target)
        if factor and study.predictives(pair)[0].cdf(0) > target / 10:
            why = "close to the wall of negative strengths: do not rely on it"
        rise = _change(factor / design.central) if factor and design.central else "–"
        rows.append((*pair, _factor(design.central), _factor(factor), rise, why))
    page.table(("strength", "load", "ζ₀, fit as exact", "ζ₀, predictive", "change", ""), rows)


def allowing(study: Study, pair: tuple[str, str], target: float) -> tuple[float | None, str]:
    """The predictive factor, or None and the reason that there is none."""
    try:
        return study.predictive_factor(pair, target), ""
    except NoFactor as error:
        return None, error.why
    except ValueError as error:
        return None, str(error)


def nkb(study: Study, e_R: float, e_S: float) -> None:
    """The reference pair's factors for each of the NKB's targets, read as annual."""
    classes: dict[float, list[str]] = {}
    for row in data.table("komatsu_nkb_targets"):
        name = f"{row['consequence']} {row['failure_type']}"
        classes.setdefault(float(row["probability"]), []).append(name)
    rows = []
    for target, names in classes.items():
        designs = study.designs(target, e_R, e_S)
        d, reached = designs[REFERENCE], len(central_factors(designs))
        numbers = map(_factor, (d.central, d.gamma, d.gamma_R, d.gamma_S))
        rows.append(("; ".join(names), sci(target, 1), *numbers, f"{reached}/{len(designs)}"))
    header = ("consequence and type", "target", "ζ₀", "γ", "γ_R", "γ_S", "pairs that reach it")
    page.table(header, rows)


def central_factors(designs: Designs) -> list[float]:
    """The central factors of the pairs that can reach the target."""
    return [d.central for d in designs.values() if d.central is not None]


def _doubts(study: Study) -> list[tuple[str, str]]:
    """The summary's rows of doubts. Open ones come first, since they put all the rest in doubt."""
    doubts = [(side.lower(), doubt) for side, sample in _sides(study) for doubt in sample.doubts]
    return [
        (f"IN DOUBT: the {side}s" if doubt.open else f"Noted: the {side}s", doubt.text)
        for side, doubt in sorted(doubts, key=lambda one: not one[1].open)
    ]


def _members(study: Study, target: float, design: Design, seed: int) -> list[tuple[str, str]]:
    """The summary's rows for the predictive factor, and for the one that takes the fit as exact."""

    def judged(central: float) -> str:
        low, high = study.true_range(REFERENCE, central, seed)
        mean = study.predictive_probability(REFERENCE, central)
        between = f" (γ = {_factor(design.gamma * central / exact)})" if design.gamma else ""
        return (
            f"ζ₀ = {_factor(central)}{between}. Given these data, its true annual probability has "
            f"{outlook(mean, low, high)}"
        )

    exact = study.central_factor(REFERENCE, target)
    factor, why = allowing(study, REFERENCE, target)
    rows = [
        ("Recommended: predictive factor", judged(factor) if factor else f"none, because {why}"),
        ("With the fit taken as exact", judged(exact)),
    ]
    if min(study.strength.size, study.load.size) < FEW:
        advice = (
            "the predictive factor is cautious, and mostly the price of not knowing the scatter"
        )
        rows.append((f"Fewer than {FEW} values", f"{advice}. Test more, or use prior knowledge"))
    return rows


def rounded(low: float, value: float, high: float) -> tuple[str, str, str]:
    """A bootstrap interval and its estimate as text, without the digits that are only noise.

    The ends are known to about the second digit of the interval's width. An end near zero keeps two
    digits of its own. The estimate is not simulated, so it keeps two more places.
    """

    def text(x: float, extra: int = 0) -> str:
        size = min(high - low, abs(x) or math.inf)
        places = 1 + extra - math.floor(math.log10(size))
        return f"{round(x, places):,.{max(places, 0)}f}"

    return text(low), text(value, extra=2), text(high)


def summary(study: Study, target: float, e_R: float, e_S: float, years: int, seed: int) -> None:
    """Show the whole study as one table, with its doubts and its assumptions."""
    designs = study.designs(target, e_R, e_S)
    design, reached = designs[REFERENCE], central_factors(designs)
    central, families = study.central_factor(REFERENCE, target), own_data.families(REFERENCE)

    def fractile(sample: Sample, family: str, below: float) -> str:
        low, value, high = rounded(*own_data.fractile_interval(sample, family, below, seed))
        return f"{value} in the sample's units (90 % interval {low} to {high})"

    rows = _doubts(study)
    rows += [(side, f"{s.size} values, COV {s.cov:.3f}: {s.source}") for side, s in _sides(study)]
    rows += [
        ("Target", f"{sci(target)} a year"),
        ("Reference families", f"strength {NAMES[families[0]]}; load {NAMES[families[1]]}"),
        (f"Characteristic strength, e_R = {e_R:g}", fractile(study.strength, families[0], e_R)),
        (f"Characteristic load, e_S = {e_S:g}", fractile(study.load, families[1], 1 - e_S)),
        *_members(study, target, design, seed),
        (
            "Partial factors, fit as exact",
            f"γ_R = {_factor(design.gamma_R)} and γ_S = {_factor(design.gamma_S)} {design.note}",
        ),
        (
            f"Failure within {years} years, fit as exact",
            sci(study.probability(REFERENCE, central, years)),
        ),
        (
            "With other families, fit as exact",
            f"ζ₀ from {_factor(min(reached))} to {_factor(max(reached))}; "
            f"{len(reached)} of the {len(designs)} pairs can reach the target",
        ),
        ("Assumed: the data", "independent values, each sample from one unchanging population"),
        ("Assumed: the load", "one load, given as annual maxima; its effect is proportional to it"),
        ("Assumed: the member", "as strong as one specimen, whatever the load; it does not decay"),
        ("Assumed: the families", "they hold far beyond the data. No factor here allows for that"),
        ("Assumed: the prior", "nothing is known of the mean or the scatter but the samples"),
        ("Left out", "dead load, model error, dimensions, fatigue and human error"),
    ]
    if any(doubt.open for _, sample in _sides(study) for doubt in sample.doubts):
        _alarm("Use no number below until the doubts that head the summary are settled.")
    page.table(("Summary", "This is a lesson, not a design approval"), rows)
