"""Every printed solution passes its check, and wrong answers do not."""

import ast
import math
import re
from importlib import import_module

import nbformat
import pytest

from reliability_lib.paths import NOTEBOOKS
from reliability_lib.teaching.exercise import Exercise, Numeric, Prediction

LESSONS = dict(enumerate(("ikeda", "sugiyama", "fujino", "komatsu", "konishi", "own_data"), 1))


def exercises_of(number):
    module = import_module(f"reliability_lib.lessons.{LESSONS[number]}.exercises")
    return {name: value for name, value in vars(module).items() if isinstance(value, Exercise)}


EVERY = [(number, name) for number in LESSONS for name in exercises_of(number)]


def solve(number, name):
    """Run the folded solution with nothing but the lesson's imports, and return its answer."""
    cells = nbformat.read(next(NOTEBOOKS.glob(f"0{number}_*.ipynb")), 4).cells
    imports = next(c.source for c in cells if c.cell_type == "code" and "import " in c.source)
    (text,) = (c.source for c in cells if f"exercises.{name}.check(answer)" in c.source)
    assert "<summary>Hint</summary>" in text
    assert any(c.source == f"exercises.{name}.check(None)" for c in cells)
    namespace = {}
    exec(imports, namespace)
    exec(ast.unparse(ast.parse(re.search(r"```python\n(.*?)```", text, re.S)[1])), namespace)
    return namespace["answer"]


@pytest.mark.parametrize("number", LESSONS)
def test_a_lesson_has_at_least_five(number):
    assert len(exercises_of(number)) >= 5


@pytest.mark.parametrize(("number", "name"), EVERY)
def test_the_solution_passes_and_wrong_answers_are_refused(number, name):
    exercise, answer = exercises_of(number)[name], solve(number, name)
    assert exercise.check(answer).correct, exercise.check(answer)
    assert exercise.check(None).correct is None
    if isinstance(exercise, Prediction):
        wrong = [option for option in exercise.options if option != answer.lower()]
    elif isinstance(answer, tuple):
        wrong = [tuple(scale * value for value in answer) for scale in (0.7, 1.3, -1)]
    else:
        wrong = [0.7 * answer, 1.3 * answer, -answer]
    for guess in [*wrong, "no idea", math.nan, [], {}]:
        assert exercise.check(guess).correct is False, guess
    if isinstance(exercise, Numeric):
        for message, mistake in exercise.mistakes.items():
            feedback = exercise.check(mistake())
            assert (feedback.correct, feedback.message) == (False, message)
