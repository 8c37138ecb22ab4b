"""Judging a student's partial factors against a band of β, for lesson 4's design tasks."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from ... import checks
from ...arrays import Array
from ...models.komatsu import Stock
from ...teaching.exercise import Feedback

SHARES = np.linspace(0.2, 0.8, 13)


class Band:
    """One material's members, whose β must all lie within `width` of `beta`."""

    def __init__(self, beta: float, width: float, v_R: float, v_G: float, v_S: float) -> None:
        self.beta, self.width = beta, width
        self.stock = Stock.across(SHARES, v_R, v_G, v_S)

    @cached_property
    def _edges(self) -> tuple[Array, Array]:
        weakest, strongest = (self.stock.required(self.beta + x) for x in (-self.width, self.width))
        return weakest, strongest

    def limits(self, gamma_G: float, gamma_Q: float | Array) -> tuple[Array, Array]:
        """The least and the greatest γ_m that each member allows."""
        load = gamma_G * (1 - SHARES) + gamma_Q * SHARES
        return self._edges[0] / load, self._edges[1] / load

    def tilt(self, gamma_G: float, gamma_Q: float) -> int:
        """0 if some γ_m suits every member; otherwise the way that γ_Q/γ_G must move, ±1."""
        least, greatest = self.limits(gamma_G, gamma_Q)
        return (
            0 if least.max() <= greatest.min() else int(np.sign(least.argmax() - greatest.argmin()))
        )


def example(bands: Sequence[Band], gamma_G: float = 1.1) -> tuple[float, ...]:
    """Each band's γ_m, then γ_G and γ_Q: the round factors with the most room."""
    trials = np.arange(100, 300) / 100
    limits = [band.limits(gamma_G, trials[:, None]) for band in bands]
    least, greatest = np.array(
        [(low.max(axis=1), high.min(axis=1)) for low, high in limits]
    ).swapaxes(0, 1)
    best = (greatest / least).min(axis=0).argmax()
    return (*((least + greatest)[:, best] / 2).round(2).tolist(), gamma_G, float(trials[best]))


def review(
    bands: Mapping[str, Band], gamma_m: Sequence[float], gamma_G: float, gamma_Q: float, moral: str
) -> Feedback:
    """The worst case, and a change that leads towards a pass. An only band is named ""."""
    gamma_G = checks.positive("answer's gamma_G", gamma_G)
    gamma_Q = checks.positive("answer's gamma_Q", gamma_Q)
    cases, advice = [], []
    for (name, band), factor in zip(bands.items(), gamma_m, strict=True):
        for product in (factor * gamma_G, factor * gamma_Q):
            checks.number("product of γ_m and a load factor", product, 0.2, 20, closed=True)
        indices = band.stock.indices(band.stock.design(factor, gamma_G, gamma_Q))
        worst = np.abs(indices - band.beta).argmax()
        miss, whose = indices[worst] - band.beta, f" for the {name}" * bool(name)
        digits = 3 if abs(abs(miss) - band.width) < 0.005 else 2
        where = f"β = {indices[worst]:.{digits}f}{whose} at a live share of {SHARES[worst]:.2f}"
        cases.append((abs(miss), f"{where}, {abs(miss):.{digits}f} from the target"))
        if abs(miss) > band.width:
            advice.append(f"{'lower' if miss > 0 else 'raise'} γ_m{whose}")
    found = f"The worst case is {max(cases)[1]}."
    if not advice:
        return Feedback(True, f"{found} {moral}")
    for name, band in bands.items():
        if tilt := band.tilt(gamma_G, gamma_Q):
            return Feedback(
                False,
                f"{found} With these load factors no γ_m will do{f' for the {name}' * bool(name)}: "
                f"{'raise' if tilt > 0 else 'lower'} γ_Q against γ_G.",
            )
    return Feedback(False, f"{found} The load factors will do: {', and '.join(advice)}.")
