"""What holds for every exercise, on the notebook's givens and on others."""

import copy
import math
import random
import re

import nbformat
import pytest
from reading import deals, solve

from reliability_lib import course
from reliability_lib.homework import deal
from reliability_lib.paths import ROOT
from reliability_lib.teaching.exercise import Numeric, Prediction, spelt
from reliability_lib.teaching.exercise_cells import UNANSWERED, write_exercises

LESSONS = [lesson for lesson in course.catalogue() if lesson.part("exercises")]
EVERY = {f"{x.name}-{exercise.name}": (x, exercise) for x in LESSONS for exercise in x.exercises}
every_exercise = pytest.mark.parametrize(("lesson", "exercise"), EVERY.values(), ids=EVERY)


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.name)
def test_the_notebook_asks_what_the_checks_answer(lesson):
    notebook = nbformat.read(lesson.path, 4)
    asked = [match[1] for cell in notebook.cells if (match := UNANSWERED.fullmatch(cell.source))]
    assert asked == [exercise.name for exercise in lesson.exercises] and len(asked) >= 5
    titles = [exercise.title for exercise in lesson.exercises]
    assert len(set(titles)) == len(titles), "marking finds an exercise's column by its title"
    write_exercises(fresh := copy.deepcopy(notebook), lesson.exercises)
    assert [c.source for c in fresh.cells] == [c.source for c in notebook.cells], "run refresh"


@every_exercise
def test_the_solution_passes_and_wrong_answers_are_refused(lesson, exercise):
    assert all(map(spelt, (exercise.title, exercise.question, exercise.hint, exercise.solution)))
    answer = solve(lesson, exercise)
    assert exercise.check(answer).correct, exercise.check(answer)
    assert exercise.check(exercise.key()).correct, exercise.key()
    assert exercise.check(None).correct is None
    if isinstance(exercise, Prediction):
        wrong = [option for option in exercise.options if option != answer.lower()]
    elif isinstance(answer, tuple):
        wrong = [tuple(scale * value for value in answer) for scale in (0.7, 1.3, -1)]
    else:
        wrong = [0.7001 * answer, 1.3001 * answer, -answer]
    for guess in [*wrong, "no idea", math.nan, [], {}]:
        assert exercise.check(guess).correct is False, guess
    if isinstance(exercise, Numeric):
        for digits in (1, 2, 3, 4):
            assert exercise.check(float(f"{answer:.{digits}g}")).correct is not False, digits
        for message, mistake in exercise.mistakes.items():
            feedback = exercise.check(mistake())
            assert (feedback.correct, feedback.message) == (False, message)


@every_exercise
def test_question_check_and_solution_follow_the_givens(lesson, exercise):
    varied = {name: given for name, given in exercise.givens.items() if len(given.others) > 1}
    assert varied or isinstance(exercise, Prediction), "homework needs other givens"
    for name, given in varied.items():
        value = min(x for x in given.others if x != given.value)
        assert exercise.with_givens(**{name: value}).asked() != exercise.asked(), name
    generator = random.Random(0)
    for _ in range(2 if varied else 0):
        values = {name: generator.choice(given.others) for name, given in varied.items()}
        other = exercise.with_givens(**values)
        assert other.check(solve(lesson, other)).correct, values
        assert other.check(other.key()).correct, values


def test_the_example_in_the_guide_can_be_pasted_into_any_lesson():
    guide = (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8")
    names = dict(vars(course.find("ikeda").part("exercises")))
    exec(re.search(r"```python\n(@exercise.*?)```", guide, re.DOTALL)[1], names)
    margin = names["margin"]
    assert margin.check(solve(course.find("ikeda"), margin)).correct
    assert len(deals(margin)) >= 250 and len(deal.variants(margin, seed=0)) >= 20
    assert margin.title not in {exercise.title for _, exercise in EVERY.values()}
