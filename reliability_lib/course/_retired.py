"""A released name that nothing here uses any more. `_moved` leads to it."""

from .discovery import catalogue

NOTEBOOKS = {lesson.notebook: dict(lesson.parameters) for lesson in catalogue()}
