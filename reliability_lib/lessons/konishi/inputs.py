"""Lesson 5's fixed example, made from its starting parameters. It is ours: the paper has none."""

from ...models.konishi.beam import Beam
from ...probability.distributions import distribution
from . import LESSON

_START = LESSON.defaults
EXAMPLE = (
    Beam(_START["dead_load"]),
    distribution("lognormal", _START["load_mean"], _START["load_cov"]),
)
PASSES, CAPACITY = _START["passes"], _START["rotation_capacity"]
