"""Each notebook's parameters and their ranges. The defaults are in its `parameters` cell."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import checks


@dataclass(frozen=True)
class Parameter:
    """`kind` is "number", "whole", "text" or "file". Both ends of a range are allowed."""

    meaning: str
    low: float = 0
    high: float = 0
    kind: str = "number"
    choices: tuple[str, ...] = ()

    def check(self, name: str, value: Any) -> Any:
        if self.kind == "number":
            return checks.number(name, value, self.low, self.high, closed=True)
        if self.kind == "whole":
            return checks.whole(name, value, int(self.low), self.high)
        if self.choices:
            return checks.one_of(name, value, self.choices)
        if name.endswith("_column") and type(value) is int:  # a position, as papermill passes it
            return str(value)
        if self.kind == "file" and isinstance(value, Path):
            return str(value)
        if not isinstance(value, str):
            raise ValueError(f"{name} must be text, in quotes, not {value!r}")
        return value

    @property
    def range(self) -> str:
        if self.kind in ("number", "whole"):
            return f"{self.low:.10g} to {self.high:.10g}"
        return ", ".join(self.choices) or self.kind


_SEED = Parameter("seed of the simulations", 0, 2**32 - 1, "whole")

NOTEBOOKS: dict[str, dict[str, Parameter]] = {
    "00_start_here": {},
    "01_ikeda_safety_factor": {
        "v_L": Parameter("COV of the load", 0.005, 1),
        "v_S": Parameter("COV of the strength", 0.005, 0.6),
        "beta": Parameter("target reliability index", 0.5, 8),
    },
    "02_sugiyama_fractiles": {
        "v_R": Parameter("COV of the strength", 0.02, 0.4),
        "v_S": Parameter("COV of the load", 0.02, 0.8),
        "e_R": Parameter("probability of a strength below its design value", 1e-6, 0.5),
        "e_S": Parameter("probability of a load above its design value", 1e-6, 0.5),
        "gamma": Parameter("safety factor between the design values", 0.5, 5),
        "target": Parameter("target failure probability", 1e-9, 0.1),
        "cost_ratio": Parameter("cost of failure over initial cost", 0.1, 1e6),
    },
    "03_fujino_komatsu_discussion": {
        "beta": Parameter("target reliability index", 1, 6),
        "delta_S": Parameter("COV of the strength", 0.01, 0.3),
        "n": Parameter("upward zero crossings a second", 0.2, 100),
        "xi": Parameter("characteristic strength, in standard deviations from the mean", -4.5, 0),
        "eta_star": Parameter("characteristic response, in normal space", 1, 6),
        "duration": Parameter("duration of the vibration, in seconds", 10, 1e7),
        "target": Parameter("target failure probability", 1e-9, 0.1),
        "seed": _SEED,
    },
    "04_komatsu_limit_states": {
        "beta": Parameter("target reliability index", 1, 7),
        "v_R": Parameter("COV of the strength", 0.02, 0.4),
        "v_S": Parameter("COV of the load", 0.02, 0.6),
        "v_G": Parameter("COV of the dead load", 0.01, 0.3),
        "seed": _SEED,
    },
    "05_konishi_plastic_beam": {
        "dead_load": Parameter("dead load, wl²/M_p", 0, 7.5),
        "load_mean": Parameter("mean moving load, in M_p/l", 0.5, 7),
        "load_cov": Parameter("COV of the load", 0.02, 0.6),
        "passes": Parameter("passes of the load", 1, 10**8, "whole"),
        "rotation_capacity": Parameter("rotation that breaks a hinge, in M_p·l/EI", 0.005, 10),
        "seed": _SEED,
    },
    "06_your_own_data": {
        "strength_file": Parameter("file of measured strengths; empty for the sample", kind="file"),
        "strength_column": Parameter("its column, by name or by number from 1", kind="text"),
        "load_file": Parameter("file of annual maximum loads; empty for the sample", kind="file"),
        "load_column": Parameter("its column, by name or by number from 1", kind="text"),
        "load_kind": Parameter(
            "wind speeds are squared; auto squares only the sample",
            kind="text",
            choices=("auto", "load", "wind_speed"),
        ),
        "encoding": Parameter("the files' encoding, if it cannot be told", kind="text"),
        "decimal": Parameter(
            "the files' decimal mark", kind="text", choices=("auto", "point", "comma")
        ),
        "e_R": Parameter("probability of a strength below its design value", 1e-6, 0.5),
        "e_S": Parameter("probability of a load above its design value", 1e-6, 0.5),
        "target": Parameter("target failure probability", 1e-9, 0.1),
        "years": Parameter("service life, in years", 1, 1000, "whole"),
        "seed": _SEED,
    },
}


def check(notebook: str, values: Mapping[str, Any]) -> None:
    """Refuse any of the notebook's parameters that is missing from `values` or out of range."""
    for name, parameter in NOTEBOOKS[checks.one_of("notebook", notebook, NOTEBOOKS)].items():
        parameter.check(name, values.get(name))
