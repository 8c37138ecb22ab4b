"""What makes the notebooks and the docs one workbook: links that lead somewhere, and one ending."""

import re
from urllib.parse import unquote

import nbformat
import pytest

from reliability_lib import course
from reliability_lib.paths import ROOT

PATTERNS = "*.md", "data/*.md", "docs/**/*.md", "notebooks/*.ipynb"
PAGES = sorted(path for pattern in PATTERNS for path in ROOT.glob(pattern))
START, *LESSONS = course.catalogue()
ENDING = re.compile(
    r"\n## Exercises\n\n([^\n]+\n)?"
    r'<span class="notebook-only">Put your answer in place of `None` and run the cell\.</span>\n'
    r".+\n## (What became of it|In practice)"
    r".+\n\*\*Three things to remember\*\*\n"
    r".+\nNext: [^\n]*\]\((?P<next>\w+)\.ipynb\)[^\n]*\n"
    r"\n## References\n\n1\. ",
    re.DOTALL,
)


def prose(path):
    """A page's Markdown, less its blocks of code."""
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".ipynb":
        cells = nbformat.reads(text, 4).cells
        text = "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    return re.sub(r"```.*?```", "", text, flags=re.DOTALL)


def anchors(path):
    headings = re.findall(r"^#+ (.+)", prose(path), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_link_leads_to_a_file_and_a_heading(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", re.sub(r"`[^`]*`", "", prose(page))):
        name, _, anchor = unquote(link).partition("#")
        target = page.parent / name if name else page
        assert target.exists() and (not anchor or anchor in anchors(target)), link


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.name)
def test_every_lesson_ends_alike_and_leads_to_the_next(lesson):
    ending = ENDING.search(prose(lesson.path))
    assert ending and ending["next"] == [*LESSONS, START][LESSONS.index(lesson) + 1].notebook
    opening = prose(lesson.path).partition("\n## ")[0]
    assert bool(re.search("beyond the (five )?papers", opening)) == (not lesson.source)
