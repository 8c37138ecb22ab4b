"""`homework` and `mark`, as a lecturer uses them."""

import itertools
import json
import math
import re
import shutil
from pathlib import Path

import nbformat
import openpyxl
import pytest
from classes import keys, mark, rows, set_homework, write

from reliability_lib import checks, course
from reliability_lib.commands.main import main
from reliability_lib.errors import ConvergenceError
from reliability_lib.homework import assignment, deal, marking, returns
from reliability_lib.teaching.exercise import Numeric, Task

NAMES = ["007", "山田　太郎", "O'Brien, Pat", "=1+1", "<b>Dan</b>", "con"]
TIE = "tie_probability"


def handout(folder):
    return {path.name: path.read_bytes() for path in (folder / "handout").iterdir()}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    assert set_homework(folder := tmp_path_factory.mktemp("class") / "homework", NAMES) == 0
    return folder


def test_the_key_answers_the_question_on_the_page(folder):
    assert list(keys(folder)) == NAMES
    for path in (folder / "handout").glob("*.ipynb"):
        sheet = nbformat.read(path, 4)
        nbformat.validate(sheet)
        question = next(cell.source for cell in sheet.cells if "A tie" in cell.source)
        R, sigma_R, L, sigma_L = map(float, re.findall(r"([\d.]+) kN", question))
        mu = math.erfc((R - L) / math.hypot(sigma_R, sigma_L) / math.sqrt(2)) / 2
        key = keys(folder)[sheet.metadata.reliability.student][TIE]
        assert float(key) == pytest.approx(mu, rel=0.05)
        page = path.with_suffix(".html").read_text(encoding="utf-8")
        assert f"{R:g} kN" in page and "<b>Dan" not in page
        for text in (page, path.read_text(encoding="utf-8")):
            assert key not in text and not re.search("check|exercises|seed", text)


def test_a_late_enrolment_changes_nobody_elses_sheet_and_a_seed_changes_all(folder, tmp_path):
    assert set_homework(tmp_path / "late", ["Abe", *reversed(NAMES)]) == 0
    assert handout(folder).items() < handout(tmp_path / "late").items()
    assert set_homework(tmp_path / "other", NAMES, "--seed", "1") == 0
    assert not handout(folder).items() & handout(tmp_path / "other").items()


def test_setting_it_again_loses_nothing(folder, tmp_path, capsys):
    again = shutil.copytree(folder, tmp_path / "again")
    (again / "answers.csv").write_text("half filled in")
    assert set_homework(again, [*NAMES[1:], "Abe"]) == 0
    assert list(keys(again)) == [*NAMES, "Abe"] and keys(folder).items() < keys(again).items()
    assert (again / "answers.csv").read_text() == "half filled in"
    assert set_homework(again, NAMES, "--seed", "1") == set_homework(again, NAMES, lesson=2) == 2
    assert "holds the homework on lesson 1 with seed 0" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name\nAbe", "needs one column called 'student'"),
        ("student\nAbe Jun\nabe  jun", "rows 2 and 3 are both"),
        ("student\n", "1 to 2000 students"),
        ('student,group\nAbe,"1\nLee,2', "row 2 has a stray quote"),
        ('student\n"Abe\nLee"', "row 2 has several lines"),
        ("student,group\nSmith, John,1", "row 2 has more cells"),
        ("student,Student\nAbe,1", "2 columns called"),
        ("student\nTotal", "1 to 2000 students"),
    ],
)
def test_a_bad_roster_is_refused(text, message, tmp_path, capsys):
    (roster := tmp_path / "roster.csv").write_text(text)
    assert main(["homework", "1", "--roster", str(roster), "--out", str(tmp_path / "out")]) == 2
    assert message in capsys.readouterr().err and not (tmp_path / "out").exists()


@pytest.mark.parametrize("heading", ["{name}", "Response {i}", "Q{i}. Your answer", "{i}"])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_the_key_earns_full_marks_under_a_platforms_headings(folder, heading, delimiter, tmp_path):
    names = list(keys(folder)["007"])
    table = [
        ["Timestamp", "Student", *(heading.format(i=i, name=n) for i, n in enumerate(names, 1))]
    ]
    for student, answers in keys(folder).items():
        typed = [answer.replace(".", ",").upper() for answer in answers.values()]
        table.append(["2026-05-01 10:00", student, *typed])
    marks, review = mark(folder, write(tmp_path / "a.csv", table, delimiter=delimiter), tmp_path)
    assert {row["correct"] for row in marks.values()} == {"1"} and not review
    assert {row["total"] for row in rows(tmp_path / "totals.csv")} == {str(len(names))}


def test_what_cannot_be_marked_is_listed_and_mistakes_are_counted(folder, tmp_path):
    names = list(keys(folder)["007"])
    sheets = assignment.load(folder).sheets
    message = "You added the standard deviations"

    def row(student, answer):
        return [student, *(answer if name == TIE else "" for name in names)]

    def slip(student):
        mistakes = sheets[student][names.index(TIE)].mistakes
        return repr(float(next(f for text, f in mistakes.items() if message in text)()))

    table = [
        ["student", *names],
        row("007", slip("007")),
        row("山田 太郎", slip(NAMES[1])),
        row(NAMES[2], "=SUM(A1)"),
        row("'=1+1", "0.1"),
        row("=1+1", "0.2"),
        row("Nobody", "0.1"),
        row("con", ""),
    ]
    marks, review = mark(folder, write(tmp_path / "a.csv", table), tmp_path)
    assert [(r["student"], r["exercise"], r["problem"][:15]) for r in review] == [
        ("Nobody", "", "unknown student"),
        ("'=1+1", "", "repeated studen"),
        ("'=1+1", "", "repeated studen"),
        (NAMES[2], TIE, "Not marked: the"),
        ("<b>Dan</b>", "", "absent: nothing"),
        ("con", "all", "it has no answe"),
    ]
    assert marks[NAMES[2], TIE]["answer"] == "'=SUM(A1)"
    assert marks["con", TIE]["feedback"] == "No answer."
    (commonest,) = rows(tmp_path / "mistakes.csv")
    assert commonest["students"] == "2" and message in commonest["mistake"]


def test_returned_worksheets_are_read_and_never_run(folder, tmp_path):
    back = shutil.copytree(folder / "handout", tmp_path / "back")
    forms = {"007": '"{}"', NAMES[1]: "{}  # by hand", "con": "open('ran', 'w') and {}"}
    for path in back.glob("*.ipynb"):
        sheet = nbformat.read(path, 4)
        student = sheet.metadata.reliability.student
        typed = forms.get(student, '""').format(keys(folder)[student][TIE])
        for cell in sheet.cells:
            cell.source = cell.source.replace(f'{TIE} = ""', f"{TIE} = {typed}")
        if student == "=1+1":
            sheet.metadata.reliability.sheet = "last week's"
        nbformat.write(sheet, path)
    (back / "broken.ipynb").write_text(json.dumps([1]))
    marks, review = mark(folder, back, tmp_path / "out")
    assert {who for (who, _), row in marks.items() if row["correct"] == "1"} == {*NAMES[:2]}
    problems = " ".join(row["problem"] for row in review)
    assert all(x in problems for x in ("not a notebook", "another homework", "cannot be read"))
    blank = [row for row in review if "no answer was found" in row["problem"]]
    assert len(review) - len(blank) == 6 and len(blank) == 3 * len(keys(folder)["007"]) - 3


@pytest.mark.slow
@pytest.mark.parametrize(
    "lesson", [x for x in course.catalogue() if x.exercises], ids=lambda lesson: lesson.name
)
def test_in_every_lesson_ones_own_answers_pass_and_those_to_other_numbers_fail(lesson, tmp_path):
    assert set_homework(tmp_path / "set", [f"s{i}" for i in range(30)], lesson=lesson.number) == 0
    sheets, answers = assignment.load(tmp_path / "set").sheets, keys(tmp_path / "set")
    assert len(sheets["s0"]) >= 3
    for i, standard in enumerate(filter(deal.can_be_set, lesson.exercises)):
        assert len({key[standard.name] for key in answers.values()}) >= 6, standard.name
        for student, neighbour in itertools.pairwise(sheets):
            mine, theirs = sheets[student][i], sheets[neighbour][i]
            assert mine.check(answers[student][mine.name]).correct
            assert not mine.check(standard.key()).correct
            copied = mine.check(answers[neighbour][mine.name]).correct
            assert copied == (mine.asked() == theirs.asked()), (mine.name, student)


@pytest.mark.parametrize(
    "names",
    [
        ["Smith, John", "Lee, Ann", "Abe Jun", "Student, Test"],
        ["Student 1", "Student 2", "Student 3"],
        ["Ton", "1001", "1002"],
        ["(TBA)", "# 12", "NA", "null", "007", "1e5", "1,200"],
        ["Student", "Abe"],
        ["O'Neil; Pat", 'Ann "Nan" Lee', "a\tb"],
    ],
)
def test_every_line_of_a_plain_list_is_a_student(names, tmp_path):
    (path := tmp_path / "roster.csv").write_text("\n".join(["student", *names]))
    assert returns.roster(path, "student", None) == names
    write(path, [["student", "group"], *([name, ""] for name in names)])
    assert returns.roster(path, "student", None) == names


@pytest.mark.parametrize("encoding", ["cp932", "utf-16", "utf-8-sig"])
def test_a_japanese_roster_under_a_title(encoding, tmp_path):
    text = "氏名\r\n\r\n番号;氏名\r\n1;山田　太郎\r\n2;髙橋 花子\r\n"
    (path := tmp_path / "roster.csv").write_bytes(text.encode(encoding))
    with pytest.warns(UserWarning, match="left out row 1, above the header"):
        assert returns.roster(path, "氏名", None) == ["山田　太郎", "髙橋 花子"]


def google_forms(sheet):
    titles = [f"{i}. {e.title}" for i, e in enumerate(sheet, 1)]
    return [title + more for title in titles for more in (" [Score]", "", " [Feedback]")]


def microsoft_forms(sheet):  # its first question is the student's name
    titles = [f"{i}. {e.title}" for i, e in enumerate(sheet, 2)]
    return [more + title for title in titles for more in ("Points - ", "", "Feedback - ")]


def moodle(sheet):
    kinds = ("Question", "Response", "Right answer")
    return [f"{kind} {i}" for i in range(1, len(sheet) + 1) for kind in kinds]


@pytest.mark.parametrize("headings", [google_forms, microsoft_forms, moodle])
def test_a_platforms_workbook_with_numbers_stored_as_numbers(folder, headings, tmp_path):
    def stored(text):
        return float(text) if re.fullmatch(r"[\d.e-]+", text) else text

    book = openpyxl.Workbook()
    book.active.append(["ID", "student", *headings(assignment.load(folder).exercises)])
    for i, (student, answers) in enumerate(keys(folder).items()):
        cells = (cell for text in answers.values() for cell in (1, stored(text), 0))
        book.active.append([i, stored(student.replace("=", "'=")), *cells])
    book.save(tmp_path / "a.xlsx")
    marks, review = mark(folder, tmp_path / "a.xlsx", tmp_path)
    assert {row["correct"] for row in marks.values()} == {"1"} and not review


def test_answers_that_look_like_layout_move_no_column_and_hide_no_row(folder, tmp_path):
    odd = ["kN", "1,1; 1,35", "1; 2", "x\n1,2", "---", "# 3"]
    table = [["student", TIE], *zip(NAMES, odd, strict=True)]
    marks, review = mark(folder, write(tmp_path / "a.csv", table), tmp_path)
    assert [marks[who, TIE]["answer"].lstrip("'") for who in NAMES] == odd
    assert sum(row["exercise"] == TIE and bool(row["student"]) for row in review) == len(NAMES)
    assert "none of 6 answers is right" in review[0]["problem"]


def test_an_unquoted_decimal_comma_is_refused(folder, tmp_path, capsys):
    (path := tmp_path / "a.csv").write_text("student,Q1,Q2\n007,0.1,0.2\ncon,0,1,\n")
    assert main(["mark", str(folder), "--answers", str(path), "--out", str(tmp_path)]) == 2
    assert "row 3 has more cells" in capsys.readouterr().err


def diverge(x):
    raise ConvergenceError("no design point")


@pytest.mark.parametrize(
    ("exercise", "answer", "reason"),
    [
        (Numeric(lambda: 24_200, ""), "24.200", "factor of 1000"),
        (Numeric(lambda: 1.234, ""), "1234", "factor of 1000"),
        (Numeric(lambda: 65, "", unit="mm"), "0.065", "factor of 1000"),
        (Numeric(lambda: 8.65, "", unit="%"), "0.0865", "factor of 100,"),
        (Numeric(lambda: 0.045, ""), "4.5e-5", ""),
        (Numeric(lambda: 1.234, ""), "123.4", ""),
        (Task(("x",), diverge), "1", "no design point"),
        (Task(("x",), diverge), "1e300", "far too large"),
        (Task(("x",), lambda x: 1 / x), "0", "could not be analysed"),
        (Task(("x",), lambda x: checks.positive("area", x)), "-1", "area must be"),
    ],
)
def test_what_the_check_cannot_settle_goes_to_the_lecturer(exercise, answer, reason):
    set_ = assignment.Assignment(course.find(1), 0, {"Abe": [exercise]})
    (one,), doubts = marking.mark(set_, [returns.Return("Abe", "row 2", {"": [answer]})])
    assert not one.correct and reason in one.feedback and len(doubts) == bool(reason)


def test_a_worksheet_that_lost_its_metadata_and_its_name_is_still_its_students(folder, tmp_path):
    for i, path in enumerate((folder / "handout").glob("*.ipynb")):
        sheet = json.loads(path.read_bytes()) | {"metadata": {}}
        (tmp_path / f"Untitled{i}.ipynb").write_text(json.dumps(sheet))
    handed = returns.from_folder(tmp_path, assignment.load(folder))
    assert sorted(one.student for one in handed) == sorted(NAMES)


def test_a_stored_homework_of_format_1_still_marks(tmp_path):
    stored = Path(__file__).parents[1] / "stored" / "homework-1"
    givens = json.loads((stored / "homework.json").read_bytes())["students"]["Abe"][TIE]
    beta = (givens["S"] - givens["L"]) / math.hypot(givens["sigma_S"], givens["sigma_L"])
    mu = f"{math.erfc(beta / math.sqrt(2)) / 2:.1e}"
    marks, _ = mark(stored, write(tmp_path / "a.csv", [["student", TIE], ["Abe", mu]]), tmp_path)
    assert marks["Abe", TIE]["correct"] == "1"
    marks, review = mark(stored, stored / "answers.csv", tmp_path)
    assert [row["correct"] for row in marks.values()] == ["1"] * 10 and not review
