"""An explorer's controls, described without any widget."""

import math
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

from .. import checks
from ..course import Lesson, parameters


@dataclass(frozen=True)
class Slider:
    """On a `log` slider, `step` is in powers of ten. `source` is (notebook, parameter)."""

    name: str
    label: str
    default: float
    low: float
    high: float
    step: float
    playable: bool = False
    _: KW_ONLY
    log: bool = False
    exponent: bool = False
    source: tuple[str, str] = ("", "")

    @classmethod
    def of(
        cls,
        lesson: Lesson,
        parameter: str,
        label: str,
        step: float,
        *,
        name: str = "",
        log: bool = False,
        exponent: bool = False,
    ) -> "Slider":
        """The slider for one of a lesson's parameters, with its range and its default.

        With `exponent`, the control's value is the parameter's logarithm to base 10.
        """
        about = lesson.parameters[parameter]
        scale = math.log10 if exponent else lambda value: value
        default, low, high = map(scale, (about.default, about.low, about.high))
        kind: dict[str, Any] = {"log": log, "exponent": exponent}
        source = lesson.notebook, parameter
        return cls(name or parameter, label, default, low, high, step, source=source, **kind)

    @property
    def start(self) -> float:
        """What the notebook's `parameters` cell says, if it has been run."""
        notebook, parameter = self.source
        if (value := parameters.chosen.get(notebook, {}).get(parameter)) is None:
            return self.default
        return math.log10(value) if self.exponent else value

    @property
    def corners(self) -> tuple[Any, ...]:
        return self.low, self.high

    @property
    def whole(self) -> bool:
        return self.step % 1 == 0 and not (self.log or self.exponent)

    @cached_property
    def stops(self) -> tuple[Any, ...]:
        """The values on the way from `low` to `high`. Both ends and the default are among them."""
        scale = math.log10 if self.log else lambda value: value
        marks = {self.low, self.high, self.default}
        count = math.floor((scale(self.high) - scale(self.low)) / self.step)
        places = (scale(self.low) + i * self.step for i in range(count + 1))
        free = (x for x in places if all(abs(x - scale(m)) > self.step / 4 for m in marks))
        steps = (10.0**x if self.log else round(x, 12) for x in free)
        return tuple(map(round if self.whole else float, sorted([*marks, *steps])))

    @property
    def interval(self) -> int:
        """Milliseconds a step in play: slow enough that a slider of few steps can be followed."""
        return min(max(6000 // len(self.stops), 120), 1000)

    def check(self, value: Any) -> Any:
        if self.whole:
            return checks.whole(self.name, value, int(self.low), self.high)
        return checks.number(self.name, value, self.low, self.high, closed=True)

    def readout_format(self, value: float) -> str:
        """A format that shows each step, and also `value`, which may lie between two."""
        if self.log:
            return ".3g"
        marks = (self.step,) if self.exponent else (self.step, self.low, value)
        decimals = max(len(f"{x:.4f}".rstrip("0").partition(".")[2]) for x in marks)
        return f".{decimals}f"

    def widget(self) -> Any:
        from .view import widget

        return widget(self, self.default)


@dataclass(frozen=True)
class Choice:
    name: str
    label: str
    corners: tuple[str, ...]

    @property
    def default(self) -> str:
        return self.corners[0]

    start = default

    @property
    def stops(self) -> tuple[str, ...]:
        return self.corners

    def check(self, value: Any) -> Any:
        return checks.one_of(self.name, value, self.corners)

    def widget(self) -> Any:
        from .view import widget

        return widget(self, self.default)
