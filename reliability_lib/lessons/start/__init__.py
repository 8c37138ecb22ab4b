"""The start page: the story, the notation and the scoreboard."""

from ...course import Lesson

LESSON = Lesson(
    __name__,
    notebook="00_start_here",
)
