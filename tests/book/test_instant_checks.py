"""The page's look-up and Python's own check give the same feedback, on every exercise."""

import random
from dataclasses import replace
from pathlib import Path

import pytest

from reliability_lib import book, course
from reliability_lib.book import _replies
from reliability_lib.book._retired_exercises import retired
from reliability_lib.teaching.exercise import Numeric, Prediction, spelt

pytestmark = pytest.mark.slow
ANSWERS = 1500  # of each kind, to each exercise


@pytest.fixture(scope="module")
def look_up(browser):
    page = browser.new_page()
    page.evaluate("globalThis.workbook = {}")
    page.add_script_tag(path=Path(book.__file__).with_name("static") / "compare.js")
    script = "([table, answers]) => answers.map(answer => workbook.compare(table, answer))"
    return lambda exercise, answers: page.evaluate(script, [_replies.table(exercise), answers])


def usual_number(rng, exercise, values):
    """A number near a right answer or a mistake, most often within a few tolerances of it."""
    share = rng.choice([0, 1e-3, 1, 1, 2, 4, 30]) * exercise.tolerance * rng.uniform(-1.2, 1.2)
    value = rng.choice(values) * (1 + share) * rng.choice([*[1] * 12, -1, 10, 100, 1e-3])
    digits = rng.choice([1, 2, 2, 3, 3, 3, 4, 4, 5, 6, 10, 15, 17])
    figures, power = f"{value:.{digits - 1}e}".split("e")
    forms = [f"{value:.{digits}g}", f"{figures}E{power}", f"{figures} × 10^{int(power)}"]
    if 1e-6 < abs(value) < 1e6:
        forms += [f"{value:.{min(digits, 9)}f}", f"{value:.0f}", f"{value:.2f}".replace(".", ",")]
    text = rng.choice(forms) + rng.choice(["", "", " ", f" {exercise.unit}"])
    wide = "".join(chr(ord(x) + 0xFEE0) if "!" <= x <= "~" else x for x in text)
    return rng.choice([text, text, text, wide, text.replace("-", "−", 1)])


def mangled(rng, text):
    place = rng.randrange(len(text) + 1)
    return (
        text[:place]
        + rng.choice([*"0.,e-+ %'²x\t", "000", ",000", ""])
        + text[place + rng.randrange(2) :]
    )


@pytest.mark.parametrize(
    "lesson", [x for x in course.catalogue() if x.exercises], ids=lambda x: x.name
)
def test_both_routes_give_the_same_feedback(lesson, look_up):
    rng = random.Random(lesson.name)
    for exercise in (*lesson.exercises, *retired(lesson)):
        if isinstance(exercise, Numeric):
            exercise_values = (exercise.answer, *exercise.also, *exercise.mistakes.values())
            values = [float(value()) for value in exercise_values]
            usual = [exercise.key(), *(usual_number(rng, exercise, values) for _ in range(ANSWERS))]
            judge = remembering(exercise, values)
        elif isinstance(exercise, Prediction):
            usual = [x for word in exercise.options for x in (word, word.upper(), f' "{word}"')]
            judge = exercise
        else:
            assert look_up(exercise, [exercise.key()]) == [None]
            continue
        answers = [
            *usual,
            *(mangled(rng, rng.choice(usual)) for _ in range(ANSWERS)),
            "constructor",
        ]
        replies = look_up(exercise, answers)
        assert None not in replies[: len(usual)], usual[replies.index(None)]
        for answer, reply in zip(answers, replies, strict=True):
            assert reply in (None, judge.check(answer)._repr_html_()), (exercise.name, answer)


def remembering(exercise, values):
    """The exercise with its numbers worked out once, since some take a FORM analysis."""
    answer, *rest = (lambda value=value: value for value in values)
    count = len(exercise.also)
    mistakes = dict(zip(exercise.mistakes, rest[count:], strict=True))
    return replace(
        exercise, answer=answer, also=rest[:count], mistakes=mistakes, moral=spelt(exercise.moral)
    )
