"""Lesson 5's exercises. The questions, hints and solutions are in the notebook."""

from scipy.special import ndtr

from ... import konishi
from ...beam import LEVER, STIFFNESS, Beam
from ...distributions import distribution
from ...teaching.exercise import Feedback, Numeric, Prediction, Task
from ...teaching.style import sci


def _second_pass() -> str:
    first, _, residual = Beam().cross(5.4, 0)
    second = Beam().cross(5.4, residual)[0]
    return "none" if second < 1e-12 else "less" if second < first else "same"


second_pass = Prediction(
    _second_pass,
    {
        "none": "The first pass left just the residual moment that this load needs.",
        "less": "It takes a heavier load than the last to turn the hinge at all.",
        "same": "The beam is no longer new: it now holds a residual moment.",
    },
)

collapse = Numeric(
    lambda: Beam(1.5).collapse_load * 600 / 12,
    "The span hinge is at 0.586 l whatever the dead load.",
    {
        "That is eq. 6, whose hinge is not in the worst place.": lambda: (
            Beam(1.5).eq6_load * 600 / 12
        ),
        "You left out the dead load.": lambda: Beam().collapse_load * 600 / 12,
        "That is the shakedown load.": lambda: Beam(1.5).shakedown_load * 600 / 12,
        "That has the hinge at midspan, which is not the worst place.": lambda: (
            Beam(1.5).mechanism_load(0.5) * 600 / 12
        ),
        "That is in units of M_p/l. Convert it to kN.": lambda: Beam(1.5).collapse_load,
    },
    tolerance=0.005,
)

_TURN = Beam().cross(5.7, 0)[1]
ratchet = Numeric(
    lambda: 0.5 / _TURN,
    "A load 2 % above the shakedown limit breaks the beam on its eighth pass.",
    {
        "You used the printed 74.6269. It should be 7.46.": lambda: 0.5 / (10 * _TURN),
        "You left out the 3/2: K is 3EIθ/l, not 2EIθ/l.": lambda: 0.5 / (1.5 * _TURN),
        "K is a moment. Divide it by 3 for the rotation.": lambda: 0.5 / (STIFFNESS * _TURN),
        "That is for the hinge at A. C turns faster.": lambda: 0.5 / (LEVER * _TURN),
    },
    tolerance=0.02,
)


def _any_of(limit: float, deviation: float = 0.35, passes: int = 100_000) -> float:
    return 1 - ndtr((limit - 4) / deviation) ** passes


lifetime = Numeric(
    lambda: _any_of(Beam().collapse_load),
    "A chance of one in ten million, taken often enough, is about one in a hundred.",
    {
        "That is for a single pass.": lambda: _any_of(Beam().collapse_load, passes=1),
        "You used eq. 6 for the collapse load.": lambda: _any_of(Beam().eq6_load),
        "That is the chance of surviving; or you took σ for the COV.": lambda: 1.0,
        "You used the shakedown load, which is short of collapse.": lambda: _any_of(
            Beam().shakedown_load
        ),
    },
    tolerance=0.03,
)


def _review_limit(load_mean: float) -> Feedback:
    def risk(mean: float, reading: konishi.Reading = konishi.CORRECTED) -> float:
        load = distribution("lognormal", mean, 0.08)
        return konishi.failure_modes(Beam(1), load, 10**6, 0.3, reading=reading).either

    found = f"With that mean, the beam fails with probability {sci(risk(load_mean))}"
    if risk(load_mean) > 1e-3:
        fooled = risk(load_mean, konishi.Reading(eq6_collapse=True)) <= 1e-3
        return Feedback(
            False, f"{found}, which misses the target." + " Did you use eq. 6?" * int(fooled)
        )
    if risk(1.02 * load_mean) <= 1e-3:
        return Feedback(False, f"{found}. It is safe, but you can allow over 2 % more.")
    return Feedback(True, f"{found}. Nearly all of that is collapse.")


post_a_limit = Task(("load_mean",), _review_limit)
