"""Lesson 3's tables."""

from collections.abc import Callable, Iterable, Mapping

from ...models.fujino import first_passage
from ...teaching import page

FAMILIES = ("normal", "bounded", "lognormal")


def lambdas(delta_S: float, bound: float) -> None:
    """Show λ, the equivalent fixed strength over the mean, for four designs and each family."""

    def row(m: int) -> list[str]:
        values = (first_passage.equivalent_strength(m, delta_S, f, bound) for f in FAMILIES)
        return [str(m), *(f"{value:.3f}" for value in values)]

    page.table(("m", *(f"λ, {family}" for family in FAMILIES)), map(row, (4, 6, 8, 10)))


def designs(
    methods: Mapping[str, Callable[[float, str], float]], deltas: Iterable[float]
) -> dict[tuple[str, float, str], float | None]:
    """Show the mean strength m that each method gives for each δ_S and family, and return them.

    A method takes δ_S and the family. The result's keys are (method's name, δ_S, family), and its
    value is None where the method found no design.
    """
    found: dict[tuple[str, float, str], float | None] = {}
    rows = []
    for delta in sorted(set(deltas)):
        for name, method in methods.items():
            cells = []
            for family in FAMILIES:
                try:
                    found[name, delta, family] = m = method(delta, family)
                    cells.append(f"{m:.2f}")
                except ValueError:
                    found[name, delta, family] = None
                    cells.append("–")
            rows.append((f"{delta:g}", name, *cells))
    page.table(("δ_S", "design by", *(f"m, {family}" for family in FAMILIES)), rows)
    if None in found.values():
        page.say(f"A dash: no m up to {first_passage.LARGEST_M} meets the target.")
    return found
