"""Which rows of a roster are students, and by what names they are known."""

import json
import warnings

import openpyxl
import pytest
from classes import keys, mark, rows, run, totals, write

from reliability_lib import course
from reliability_lib.homework import _roster
from reliability_lib.homework._names import Names
from reliability_lib.homework.assignment import Assignment

GRADEBOOK = """Student,ID,SIS User ID,SIS Login ID,Section,Essay (7)
,,,,,Manual Posting
{},,,,,5.00
"Moss, Ida",411,S1,imoss,CE1,4.00
"Rey, José",412,S2,jrey,CE1,
"""


def read(path, column):
    """The roster, and the warnings that name the rows that were passed over."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        roster = _roster.read(path, column, None)
    return roster, [str(one.message) for one in caught if "passed over" in str(one.message)]


@pytest.mark.parametrize(
    ("text", "column", "students", "passed"),
    [
        (GRADEBOOK.format("  Points Possible"), "Student", ["Moss, Ida", "Rey, José"], [2, 3]),
        (GRADEBOOK.format("Mögliche Punkte"), "Student", ["Moss, Ida", "Rey, José"], [2, 3]),
        (GRADEBOOK.format("Points Possible"), "ID", ["411", "412"], [2, 3]),
        ("student\nAbe\nSum\nLee\nTotal:", "student", ["Abe", "Sum", "Lee"], [5]),
        ("student,ID,mail,Year\nAbe,,,2\nLee,1,l@x,2", "student", ["Abe", "Lee"], []),
        ("student,mail\nDate,\nPoints,\nLee,l@x", "student", ["Lee"], [2, 3]),
        ("Essay,ID,student\n5,,Points Possible\n4,1,Lee", "student", ["Lee"], [2]),
        ("student\nSum\nLee\nDate", "student", ["Sum", "Lee", "Date"], []),
        ("student,Role\nAbe,Student teacher", "student", ["Abe"], []),
        ("student,ID\nAbe,1\nSum,2", "student", ["Abe", "Sum"], []),
        ("student,ID,mail,mark\nAbe,1,a@x,3\nLee,,,4", "student", ["Abe", "Lee"], []),
        ("student,ID\nAbe,1\n,2\nLee,3\n---,", "student", ["Abe", "Lee"], [3, 5]),
        ("student,Role\nAbe,Student\nLee,Non-editing teacher", "student", ["Abe"], [3]),
    ],
)
def test_rows_that_are_no_students_are_named(text, column, students, passed, tmp_path):
    (path := tmp_path / "roster.csv").write_text(text, "utf-8")
    roster, warned = read(path, column)
    assert list(roster) == students
    assert [int(message.split()[3].rstrip(",")) for message in warned] == passed


@pytest.mark.parametrize(
    ("column", "students"), [("学籍番号", ["31", "32"]), ("氏名", ["森", "林"])]
)
def test_a_workbook_with_a_teacher_and_a_note_below_its_end(column, students, tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["#course", 9],
        ["# ロール", "# ユーザID", "# 学籍番号", "# 氏名", "# 合計点"],
        ["履修生", "a1", "31", "森"],
        ["履修生", "a2", "32", "林"],
        ["担当教員", "b1", None, "木"],
        ["#end"],
        [None, None, "この行より下は説明です"],
    ):
        book.active.append(row)
    book.save(tmp_path / "roster.xlsx")
    roster, warned = read(tmp_path / "roster.xlsx", column)
    assert list(roster) == students and len(warned) == 3
    assert list(roster[students[0]]) == ["# ユーザID", "# 学籍番号", "# 氏名"]


def test_the_identifying_columns_are_kept_and_the_marks_are_not(tmp_path):
    table = [
        ["Last name", "First name", "Kennung", "Group", "Seen", "Number theory", "Grade", "Quiz"],
        ["Moss", "Ida", "x4411", "2", "2026-05-01 10:00", "4.50", "A", "100"],
        ["Moss", "Tom", "x4412", "2", "2026-05-02 11:00", "3.00", "B+", "85"],
    ]
    more = [["Exam", "Essay No. 1", "Needs"], ["145", "A", "more time"], ["172", "B", "a desk"]]
    table = [[*row, *cells] for row, cells in zip(table, more, strict=True)]
    roster, _ = read(write(tmp_path / "roster.csv", table), "Kennung")
    assert roster["x4412"] == dict(zip(table[0][:4], table[2], strict=False))


@pytest.fixture(scope="module")
def names():
    roster = {
        "van der Berg, Anna": {"ID": "00417", "Email": "anna.berg@x.test", "Section": "CE1"},
        "Lee, Ann": {"ID": "418"},
        "Ann, Lee": {"ID": "419"},
        "Lee": {"ID": "12"},
        "森 花子": {},
        "jrey": {"First name": "José", "Last name": "Rey"},
    }
    return Names(Assignment(course.find(1), 0, {who: [] for who in roster}, roster))


@pytest.mark.parametrize(
    ("name", "students"),
    [
        ("Anna van der Berg", ["van der Berg, Anna"]),
        ("ANNA.BERG@x.test", ["van der Berg, Anna"]),
        ("417.0", ["van der Berg, Anna"]),
        ("花子　森", ["森 花子"]),
        ("森花子", ["森 花子"]),
        ("Rey, Jose", ["jrey"]),
        ("lee,  ann", ["Lee, Ann"]),
        ("Ann Lee", ["Ann, Lee", "Lee, Ann"]),
        *((name, []) for name in ("José", "CE1", "berg.anna@x.test", "4-17", "", "?")),
    ],
)
def test_a_name_fits_in_either_order_or_by_any_identifier(names, name, students):
    assert sorted(names.meant_by(name)) == students


@pytest.mark.parametrize(
    ("text", "students"),
    [
        ("vanderberganna_LATE_419_90210_sheet", [["van der Berg, Anna"], ["Ann, Lee"]]),
        ("Ann Lee_7001_assignsubmission_file", [["Ann, Lee", "Lee, Ann"]]),
        ("Week 12_jrey_attempt_2026-04-18-10-00-00", [["jrey"]]),
        ("Sleep 41 8", []),
        ("12", []),
    ],
)
def test_the_names_within_a_files_name(names, text, students):
    assert list(map(sorted, names.within(text))) == students


def test_the_totals_carry_the_identifiers_and_the_gradebook_only_what_is_settled(week, tmp_path):
    ida, jose, _ = keys(week).values()
    table = [["name", *ida], ["Ida Moss", *ida.values()], ["412", "?", *list(jose.values())[1:]]]
    mark(week, write(tmp_path / "a.csv", table), tmp_path, "--student-column", "name")
    assert (tmp_path / "totals.csv").read_text("utf-8-sig").splitlines()[:2] == [
        "student,total,out_of,to_review,ID,Login,Section",
        '"Moss, Ida",5,5,0,0411,imoss,CE1',
    ]
    assert (tmp_path / "gradebook.csv").read_text("utf-8-sig").splitlines() == [
        "Student,ID,Login,Section,week1",
        '"Moss, Ida",0411,imoss,CE1,5',
        '"Rey, José",0412,jrey,CE1,',
        "森 花子,0413,hmori,CE2,",
    ]


def test_a_folder_without_identifiers_still_matches_names_in_the_other_order(week, tmp_path):
    stored = json.loads((week / "homework.json").read_bytes())
    del stored["roster"]
    (week / "homework.json").write_text(json.dumps(stored))
    before = keys(week)
    table = [["student", *before["森 花子"]], ["花子 森", *before["森 花子"].values()]]
    mark(week, write(tmp_path / "a.csv", table), tmp_path / "out")
    assert totals(tmp_path / "out")["森 花子"] == "5"
    assert list(rows(tmp_path / "out/gradebook.csv")[0]) == ["student", "week1"]


def test_a_roster_in_the_other_order_deals_no_second_sheet(week, tmp_path, capsys):
    before = keys(week)
    table = [["student", "mail"], ["Ida Moss", "ida@x.test"], ["Abe", "abe@x.test"]]
    assert run("homework", 1, "--roster", write(tmp_path / "r.csv", table), "--out", week) == 0
    assert "Took 'Ida Moss' for 'Moss, Ida'" in capsys.readouterr().out
    assert list(keys(week)) == [*before, "Abe"]
    table = [["student", *before["Moss, Ida"]], ["ida@x.test", *before["Moss, Ida"].values()]]
    mark(week, write(tmp_path / "a.csv", table), tmp_path / "out")
    assert totals(tmp_path / "out")["Moss, Ida"] == "5"


def test_an_identifier_outranks_a_name_when_the_roster_changes(week, tmp_path):
    before = list(keys(week))
    table = [["Student", "ID"], ["Park, Ida", "0411"], ["José Rey", "0999"], ["森 花子", "0413"]]
    assert run("homework", 1, "--roster", write(tmp_path / "r.csv", table), "--out", week) == 0
    assert list(keys(week)) == [*before, "José Rey"]


def test_another_column_deals_no_second_sheets_and_is_remembered(week, tmp_path):
    before = keys(week)
    table = [["Login"], ["imoss"], ["jrey"], ["hmori"]]
    words = ("homework", 1, "--roster", write(tmp_path / "r.csv", table), "--out", week)
    assert run(*words, "--student-column", "Login") == 0 == run(*words)
    assert keys(week) == before
    table = [["Login", *before["Moss, Ida"]], ["imoss", *before["Moss, Ida"].values()]]
    mark(week, write(tmp_path / "a.csv", table), tmp_path / "out")
    assert totals(tmp_path / "out")["Moss, Ida"] == "5"


def test_a_student_who_is_known_by_an_address_is_named_on_paper(tmp_path):
    table = [["First name", "Last name", "Email address"], ["Ida", "Moss", "im@x.test"]]
    more = "--out", tmp_path / "w", "--student-column", "Email address"
    assert run("homework", 1, "--roster", write(tmp_path / "r.csv", table), *more) == 0
    assert "im@x.test (Ida Moss)" in (tmp_path / "w/print.html").read_text("utf-8")


def test_a_newcomer_takes_no_leavers_sheet_and_no_identifier_is_lost(tmp_path, capsys):
    def deal(*table):
        path = write(tmp_path / "r.csv", table)
        assert run("homework", 1, "--roster", path, "--out", tmp_path / "w") == 0
        return json.loads((tmp_path / "w/homework.json").read_bytes())["roster"]

    headings = ["student", "ID", "Course ID", "No."]
    deal(headings, ["Ann Lee", 1001, "CIV301", 100], ["Bob Ray", 1002, "CIV301", 101])
    deal(headings, ["Cy Dunn", 1003, "CIV301", 100], ["Bob Ray", 2999, "CIV301", 101])
    assert "the ID of Bob Ray is no longer 1002" in capsys.readouterr().err
    roster = deal(["student"], ["ann lee"])
    assert {who: cells["ID"] for who, cells in roster.items()} == {
        "Ann Lee": "1001",
        "Bob Ray": "2999",
        "Cy Dunn": "1003",
    }
