"""The pages that students get: the printed sheets, and their feedback."""

import html
import re

import pytest
from browser import chromium
from classes import keys, mark, set_homework, write

from reliability_lib import course
from reliability_lib.homework import assignment, deal
from reliability_lib.teaching.exercise import Numeric, spelt

IDA, JOSE, HANAKO = "Moss, Ida", "Rey, José", "森 花子"


def pages(out):
    texts = (path.read_text("utf-8") for path in (out / "feedback").iterdir())
    return {html.unescape(re.search("Student: <b>(.*?)</b>", text)[1]): text for text in texts}


def test_a_page_has_its_students_feedback_and_nothing_of_anybody_elses(week, tmp_path):
    ida, jose, _ = (list(answers.values()) for answers in keys(week).values())
    table = [["student", *keys(week)[IDA]], [IDA, "0.9", "<script>", *ida[2:]], [HANAKO, *jose]]
    mark(week, write(tmp_path / "a.csv", table), tmp_path)
    found = pages(tmp_path)
    assert "You have 3 of 5 marks. That may change" in found[IDA]
    assert "0 of 1. Wrong. That is too high.<" in found[IDA] and ida[0] not in found[IDA]
    assert "&lt;script&gt;" in found[IDA] and found[IDA].count("Waiting for your lecturer") == 1
    for student, text in found.items():
        assert [who for who in (IDA, JOSE, HANAKO) if who in text] == [student]
        assert "hint" not in text


def test_the_pages_of_another_homework_are_removed_unless_they_were_edited(week, tmp_path):
    mark(week, week / "answers.csv", out := tmp_path / "out")
    with min((out / "feedback").iterdir()).open("a") as page:
        page.write("See me.")
    set_homework(tmp_path / "other", ["Abe"])
    mark(tmp_path / "other", tmp_path / "other/answers.csv", out)
    assert pages(out).keys() == {"Abe", IDA}


@pytest.mark.parametrize(
    "lesson", [x for x in course.catalogue() if x.exercises], ids=lambda x: x.name
)
def test_no_reply_speaks_of_what_a_worksheet_lacks(lesson):
    for exercise in filter(deal.can_be_set, lesson.exercises):
        replies = [exercise.check(exercise.key()).message]
        if isinstance(exercise, Numeric):
            replies += [spelt(exercise.moral), *exercise.mistakes]
        assert not re.search(
            r"(?i)\bhint|the solution|(cell|figure) (above|below)", " ".join(replies)
        )


@pytest.mark.slow
def test_each_printed_sheet_begins_a_page_and_no_answer_is_parted_from_its_name(week):
    sheets = assignment.load(week).sheets
    with chromium() as browser:
        page = browser.new_page()
        page.goto((week / "print.html").as_uri())
        # Columns of one height are broken as pages are, and a script can see where.
        page.add_style_tag(
            content="body {height: 600px; columns: 600px; column-fill: auto; width: 600px}"
            "article + article {break-before: column}"
        )
        placed = page.eval_on_selector_all(
            "h2, .answer, .whose",
            "all => all.map(x => [Math.floor((x.getBoundingClientRect().right"
            " - document.body.offsetLeft - 100) / 616), x.className == 'whose' && x.textContent])",
        )
        page.reload()
        printed = page.pdf(format="A3", scale=0.3)
    names = {}
    for place, name in placed:
        names.setdefault(place, set()).update([name] if name else [])
    assert len(names) > len(sheets) and {len(found) for found in names.values()} == {1}
    assert list(dict.fromkeys(min(found) for found in names.values())) == list(sheets)
    assert len(re.findall(rb"/Type /Page\b", printed)) == len(sheets)
