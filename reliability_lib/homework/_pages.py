"""The HTML pages: worksheets to print, and a student's feedback."""

import html
from collections.abc import Mapping, Sequence

from ..course import Lesson
from ..teaching.exercise import Exercise
from ..teaching.text import marked_up, rich

WHENCE = "Any symbol, rule or table that is not given here is in the lesson, `{}.ipynb`."
_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{ font: 12pt/1.5 Georgia, serif; max-width: 42em; margin: 2em auto; padding: 0 1em; }}
code {{ overflow-wrap: anywhere; }}
h1 {{ font-size: 16pt; }} h2 {{ font-size: 13pt; margin-bottom: 0; }} sub {{ line-height: 0; }}
section {{ break-inside: avoid; }} article + article {{ break-before: page; }}
.answer {{ margin: 5em 0 0 40%; border-bottom: 1px solid; }}
.whose {{ margin: 0; text-align: right; font-size: 9pt; }}
</style>
{articles}
</html>
"""


def title(lesson: Lesson) -> str:
    return f"Structural reliability: homework on lesson {lesson.number}"


def _article(
    lesson: Lesson, student: str, opening: str, sheet: Sequence[Exercise], ends: Sequence[str]
) -> str:
    """One student's questions, each followed by its part of `ends`."""
    sections = "\n".join(
        f"<section><h2>{i}. {marked_up(exercise.title)}</h2><p>{marked_up(exercise.asked())}</p>"
        f"{end}</section>"
        for i, (exercise, end) in enumerate(zip(sheet, ends, strict=True), 1)
    )
    head = f"<h1>{title(lesson)}</h1>\n<p>Student: <b>{html.escape(student)}</b></p>"
    return f"<article>\n{head}\n<p>{opening}</p>\n{sections}\n</article>"


def sheets(lesson: Lesson, dealt: Mapping[str, Sequence[Exercise]]) -> bytes:
    """Worksheets that each begin on a new page.

    The name stands under every answer, so it is on every page wherever a browser breaks them.
    """
    whence, articles = marked_up(WHENCE.format(lesson.notebook)), []
    for student, sheet in dealt.items():
        end = f'<p class="answer">Answer:</p><p class="whose">{html.escape(student)}</p>'
        articles.append(_article(lesson, student, whence, sheet, [end] * len(sheet)))
    return _PAGE.format(title=title(lesson), articles="\n".join(articles)).encode()


def feedback(
    lesson: Lesson,
    student: str,
    opening: str,
    sheet: Sequence[Exercise],
    replies: Sequence[tuple[str, str]],
) -> bytes:
    """A student's questions, each with the answer that they gave and the reply to it."""
    ends = [
        f"<p>Your answer: <code>{html.escape(answer)}</code></p>" * bool(answer)
        + f"<p><b>{rich(reply)}</b></p>"
        for answer, reply in replies
    ]
    article = _article(lesson, student, html.escape(opening), sheet, ends)
    return _PAGE.format(title=title(lesson), articles=article).encode()
