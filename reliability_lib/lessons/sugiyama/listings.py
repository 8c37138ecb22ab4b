"""The tables that lesson 2 shows."""

from ...checks import Array
from ...sugiyama import LOADS, STRENGTHS
from ...teaching import page
from . import inference


def sixteen(pf: Array, gamma: float) -> None:
    rows = zip(STRENGTHS, pf.reshape(4, 4), strict=True)
    page.table(
        (f"P_F at γ = {gamma:g}", *(f"S: {name}" for name in LOADS)),
        [(f"R: {name}", *(f"{p:.1e}" for p in row)) for name, row in rows],
    )


def fig3_guesses() -> None:
    rows = []
    for guess in inference.fig3_candidates()[:4]:
        f, factors = guess.inputs, (f"{gamma:.3f}" for gamma in guess.factors)
        ranges = (f"{pf.min():.1e} to {pf.max():.1e}" for pf in f.fan([1.2, 1.8]).T)
        rows.append((f.v_R, f.v_S, f.e_R, f.e_S, *factors, *ranges))
    header = ("v_R", "v_S", "e_R", "e_S", "γ (LN, N)", "γ (EXT3, LN)", "P_F at 1.2", "P_F at 1.8")
    page.table(header, rows)


def fig4_guesses() -> None:
    rows = []
    for guess in inference.fig4_candidates()[:6]:
        f, factors = guess.inputs, (f"{gamma:.2f}" for gamma in guess.factors)
        rows.append((f.v_R, f.v_S, f"{guess.target:.0e}", guess.cost_ratio, *factors))
    header = ("v_R", "v_S", "target", "C_F / C_I", "best γ, e_R = 10 %", "best γ, e_R = 5 %")
    page.table(header, rows)
