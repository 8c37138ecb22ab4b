"""Exercises that a lesson no longer sets. A reader's browser may still hold answers to them."""

from ..course import Lesson
from ..teaching.exercise import Exercise
from ..teaching.text import marked_up, rich
from .forms import answer_box


def retired(lesson: Lesson) -> tuple[Exercise, ...]:
    return getattr(lesson.part("_retired"), "ALL", ())


def hidden_box(lesson: Lesson, exercise: Exercise) -> str:
    """The question and its answer box, which `static/answer.js` shows if it finds an answer."""
    return f"""\
<div class="live-retired" hidden>
<p><b>{rich(exercise.title)}.</b> You answered this in an earlier edition of the lesson.</p>
<p>{marked_up(exercise.asked())}</p>
{answer_box(lesson, exercise)}
</div>"""
