"""The tables that lesson 1 shows."""

from ... import data
from ...models import ikeda
from ...teaching import page
from . import inputs

_COLUMNS = "table property material mean deviation cov skewness samples printed_unit plausible_unit"


def as_printed() -> None:
    """Show Ikeda's statistics of materials, sizes and weights in one folded table."""
    columns = [*_COLUMNS.split(), "remark"]
    page.table(
        [name.replace("_", " ") for name in columns],
        [[row[name] for name in columns] for row in inputs.statistics()],
        folded="Tables 1, 2 and 4 to 7",
    )


def lognormal_steels() -> None:
    """Show table 3's lognormal parameters beside the same worked out from table 1."""
    by_size, rows = {row["samples"]: row for row in inputs.statistics(1)}, []
    for printed in data.table("ikeda_lognormal"):
        row = by_size[printed["samples"]]
        x0, sigma = ikeda.lognormal_parameters(float(row["mean"]), float(row["deviation"]))
        rows.append((row["material"], printed["x0"], f"{x0:.2f}", printed["sigma"], f"{sigma:.4f}"))
    page.table(("steel", "x0 printed", "from table 1", "σ printed", "from table 1"), rows)


def factors_by_material(v_L: float, beta: float) -> None:
    """Show the central safety factor that each tabulated strength needs for the index `beta`."""

    def factor(cov: float, family: str) -> str:
        if family == "normal" and beta * cov >= 1:
            return "none"
        return f"{ikeda.central_safety_factor(v_L, cov, beta, family):.2f}"

    page.table(
        ("material", "v_S", "ζ₀, normal", "ζ₀, lognormal"),
        [
            (name, f"{cov:.3f}", factor(cov, "normal"), factor(cov, "lognormal"))
            for name, cov in inputs.strengths().items()
        ],
        folded="The factor for each row",
    )


def factor_ranges(v_L: float, beta: float) -> None:
    """Show the least and the greatest central safety factor that each kind of material needs."""

    def span(covs: list[float], family: str) -> str:
        """The range of factors for these increasing COVs, and how many have no factor at all."""
        within = [cov for cov in covs if family != "normal" or beta * cov < 1]
        factors = [ikeda.central_safety_factor(v_L, cov, beta, family) for cov in within]
        found = " to ".join(f"{f:.2f}" for f in sorted({*factors[:1], *factors[-1:]}))
        beyond = f"{len(covs) - len(within)} beyond the wall" * (within != covs)
        return "; ".join(filter(None, (found, beyond)))

    groups = {
        "sound steel": inputs.sound_steel(1, 2),
        "butt welds": inputs.statistics(4),
        "timber": inputs.statistics(5),
    }
    rows = []
    for name, group in groups.items():
        v = sorted(map(inputs.cov, group))
        scatter = f"{v[0]:.3f} to {v[-1]:.3f}"
        rows.append((name, len(v), scatter, span(v, "normal"), span(v, "lognormal")))
    page.table(("material", "rows", "v_S", "ζ₀, normal", "ζ₀, lognormal"), rows)
