"""An exercise's replies as a table, in which a page can look an answer up with no Python.

The reply to a number depends only on its value and on how many digits it has. Among the numbers of
one length it changes at a few places, which are found here by asking the exercise's own check.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import Any

from ..teaching import answers
from ..teaching.exercise import Exercise, Numeric, Prediction, spelt

MOST_DIGITS = 17  # as many as a computer prints
_LARGEST_POWER = 150  # of ten. `static/compare.js` leaves numbers far short of it to Python.


def _place(value: float, digits: int) -> int:
    """The place of the nearest number of that many digits, counted up or down from zero."""
    if abs(value) < 10.0**-_LARGEST_POWER:
        return 0
    mantissa, power = f"{abs(value):.{digits - 1}e}".replace(".", "").split("e")
    first = 10 ** (digits - 1)
    place = (int(power) + _LARGEST_POWER) * 9 * first + int(mantissa) - first + 1
    return place if value > 0 else -place


def _number(place: int, digits: int) -> str:
    """The number at that place, written with just that many digits."""
    first = 10 ** (digits - 1)
    decade, step = divmod(abs(place) - 1, 9 * first)
    power = decade - _LARGEST_POWER - digits + 1
    return f"{'-' * (place < 0)}{first + step}e{power}" if place else "0"


def _landmarks(exercise: Numeric) -> list[float]:
    """Numbers that between them fall in every stretch that has a reply of its own."""
    rights = [float(right()) for right in (exercise.answer, *exercise.also)]
    marks = [*rights, 100 * rights[0], *(float(slip()) for slip in exercise.mistakes.values())]
    rounded = [float(f"{x:.{exercise.digits}g}") if exercise.digits else round(x) for x in rights]
    shares = [1 - times * exercise.tolerance for times in (0, 1, 3)]
    edges = sorted(x * share**power for x in marks for share in shares for power in (1, -1))
    middles = [(low + high) / 2 for low, high in pairwise(edges)]
    # 1.0 stands for 0.96 too, though 0.97, 0.98 and 0.99 do not.
    tens = [math.copysign(10.0 ** math.ceil(math.log10(abs(x))), x) for x in marks if x]
    end = 10.0**_LARGEST_POWER
    return [x for x in (-end, 0, end, *rounded, *edges, *middles, *tens) if abs(x) <= end]


def _changes(places: list[int], reply: Callable[[int], int]) -> Iterator[int]:
    """Each place whose reply is not that of the place before, found by halving."""
    for low, high in pairwise(places):
        if reply(low) != reply(high):
            if high - low == 1:
                yield high
            else:
                yield from _changes([low, (low + high) // 2, high], reply)


def _of_a_number(exercise: Numeric) -> dict[str, Any]:
    quick = replace(
        exercise,
        answer=cache(exercise.answer),
        also=[cache(right) for right in exercise.also],
        mistakes={message: cache(slip) for message, slip in exercise.mistakes.items()},
        moral=spelt(exercise.moral),
    )
    replies: dict[str, int] = {}
    landmarks, lengths = _landmarks(quick), []
    for digits in range(1, MOST_DIGITS + 1):

        @cache
        def reply(place: int, digits: int = digits) -> int:
            markup = quick.check(_number(place, digits))._repr_html_()
            return replies.setdefault(markup, len(replies))

        places = sorted({_place(x, digits) + step for x in landmarks for step in (-1, 0, 1)})
        starts = [places[0], *_changes(places, reply)]
        lengths.append([[float(_number(place, digits)), reply(place)] for place in starts])
    return {"replies": list(replies), "unit": answers.plain(exercise.unit), "lengths": lengths}


def table(exercise: Exercise) -> dict[str, Any] | None:
    """What `static/compare.js` needs, or None for a design, which only Python can judge.

    For a prediction, `words` has the reply to each. For a number, `lengths` has a list for each
    count of digits. That gives the value at which each stretch begins, and the place of its reply
    in `replies`.
    """
    if isinstance(exercise, Prediction):
        return {"words": {word: exercise.check(word)._repr_html_() for word in exercise.options}}
    return _of_a_number(exercise) if isinstance(exercise, Numeric) else None
