"""The lecturer's decisions, and which of a student's attempts counts."""

import argparse
import os

import openpyxl
import pytest
from classes import edited, filled_in, hand_in, keys, mark, rows, run, totals, write

from reliability_lib.commands import mark as command

IDA, JOSE, HANAKO = "Moss, Ida", "Rey, José", "森 花子"
TIE = "tie_probability"


def table(week, *changed):
    """The key, or else a row for each (student, first answer) that is given."""
    right = {who: list(answers.values()) for who, answers in keys(week).items()}
    body = [[who, first or right[who][0], *right[who][1:]] for who, first in changed]
    return [["student", *keys(week)[IDA]], *(body or ([who, *x] for who, x in right.items()))]


def decide(tmp_path, review, *decisions, **more):
    """A copy of review.csv with these decisions in its first rows."""
    filled = [row | {"decision": x} | more for row, x in zip(review, decisions, strict=False)]
    body = [row.values() for row in filled + review[len(filled) :]]
    return "--decisions", write(tmp_path / "copy.csv", [review[0].keys(), *body])


@pytest.fixture
def listed(week, tmp_path):
    """An export in which Ida's first answer cannot be read and Hanako is absent, and its review."""
    path = write(tmp_path / "a.csv", table(week, (IDA, "1/300"), (JOSE, "")))
    _, review = mark(week, path, tmp_path / "out")
    assert [row["student"] for row in review] == [IDA, HANAKO]
    return path, review


def test_decisions_outlive_the_copy_the_order_of_rows_and_the_output_folder(week, listed, tmp_path):
    path, review = listed
    assert not mark(week, path, tmp_path / "out", *decide(tmp_path, review, "0,5", "0"))[1]
    (tmp_path / "copy.csv").unlink()
    write(path, table(week, (JOSE, ""), (IDA, "1/300")))
    assert not mark(week, path, tmp_path / "again")[1]
    assert [row["week1"] for row in rows(tmp_path / "again/gradebook.csv")] == ["4.5", "5", "0"]
    assert {row["to_review"] for row in rows(tmp_path / "again/totals.csv")} == {"0"}


def test_a_blank_changes_nothing_and_a_decision_can_be_changed_or_undone(
    week, listed, tmp_path, capsys
):
    path, review = listed
    out = tmp_path / "out"
    mark(week, path, out, *decide(tmp_path, review, "1"))
    mark(week, path, out, *decide(tmp_path, review, "", "0"))
    assert totals(out)[IDA] == "5" and len(decided := rows(out / "decided.csv")) == 2
    _, (row,) = mark(week, path, out, *decide(tmp_path, decided, "0", "Undo"))
    assert totals(out)[IDA] == "4" and row == review[1]
    assert "row 2 changes the decision '1' to '0'" in capsys.readouterr().out


def test_a_decision_does_not_pass_to_another_answer_and_is_not_lost(week, listed, tmp_path):
    path, review = listed
    mark(week, path, out := tmp_path / "out", *decide(tmp_path, review, "1", "0"))
    newer = write(tmp_path / "b.csv", table(week, (IDA, "0.9"), (JOSE, ""), (HANAKO, "")))
    _, (row,) = mark(week, newer, out)
    assert "gave 1 for an earlier answer, '1/300'" in row["problem"]
    assert totals(out) == {IDA: "4", JOSE: "5", HANAKO: "5"}
    assert [row["applied"] for row in rows(out / "decided.csv")] == ["no"]
    _, (row,) = mark(week, path, out)  # which leaves out the work that has come since
    assert totals(out)[IDA] == "5" and row == review[1]


def test_a_copy_that_a_spreadsheet_has_respelt_and_a_row_written_whole(week, listed, tmp_path):
    path, review = listed
    book = openpyxl.Workbook()
    book.active.append(list(review[0]))
    book.active.append(list((review[0] | {"answer": 0.00333, "decision": 1}).values()))
    book.active.append(["jrey", TIE, None, None, None, 0.25, "Copied <b>"])
    book.save(tmp_path / "copy.xlsx")
    mark(week, path, tmp_path / "out", "--decisions", tmp_path / "copy.xlsx")
    marks, _ = mark(week, path, tmp_path / "out")
    assert totals(tmp_path / "out") == {IDA: "5", JOSE: "4.25", HANAKO: "0"}
    assert marks[JOSE, TIE]["feedback"] == "Marked by the lecturer. Copied <b>"


@pytest.mark.parametrize(
    ("decisions", "more", "message"),
    [
        (["ok"], {}, "copy.csv, row 2: the decision must be a mark from 0 to 1, not 'ok'"),
        (["2"], {}, "a mark from 0 to 1"),
        (["1", "1"], {}, "row 3: the decision must be 0"),
        ([""], {}, "nothing in its column 'decision'"),
        ([""], {"comment": "Well done"}, "row 2 has a comment and no decision"),
        (["1"], {"student": JOSE}, "row 2 has the case of another row"),
        (["1"], {"case": "r0"}, "no decision there is about these answers"),
        (["1"], {"case": "", "student": "Nobody"}, "needs one student of the roster"),
        (["1", "0"], {"case": "", "student": IDA, "exercise": TIE}, "in two ways"),
    ],
)
def test_a_bad_decision_is_refused_and_nothing_is_kept(
    week, listed, decisions, more, message, tmp_path, capsys
):
    path, review = listed
    copy = decide(tmp_path, review, *decisions, **more)
    assert run("mark", week, "--answers", path, "--out", tmp_path / "out", *copy) == 2
    assert message in capsys.readouterr().err and not (week / "decisions.json").exists()
    assert rows(tmp_path / "out/review.csv") == review


def test_decisions_that_were_typed_into_the_file_itself_are_not_overwritten(week, listed, tmp_path):
    path, review = listed
    own = decide(tmp_path, review, "1")[1].replace(tmp_path / "out/review.csv")
    assert run("mark", week, "--answers", path, "--out", tmp_path / "out") == 2
    assert rows(own)[0]["decision"] == "1"


def test_a_damaged_record_is_refused_and_left_alone(week, listed, tmp_path, capsys):
    (week / "decisions.json").write_text("{")
    assert run("mark", week, "--answers", listed[0], "--out", tmp_path / "out", "--latest") == 2
    assert "decisions.json cannot be read" in capsys.readouterr().err
    assert (week / "decisions.json").read_text() == "{"


@pytest.mark.parametrize(("decision", "winner"), [("jrey", JOSE), ("Ida Moss", IDA), ("0", None)])
def test_a_worksheet_goes_to_the_student_named_on_its_own_numbers(week, decision, winner, tmp_path):
    back = hand_in(tmp_path / "back", {"jrey/a.ipynb": filled_in(week)[IDA]})
    _, review = mark(week, back, tmp_path / "out")
    words = ("mark", week, "--answers", back, "--out", tmp_path / "out")
    assert run(*words, *decide(tmp_path, review, "1")) == 2
    _, left = mark(week, back, tmp_path / "out", *decide(tmp_path, review, decision))
    assert totals(tmp_path / "out") == {x: str(5 * (x == winner)) for x in (IDA, JOSE, HANAKO)}
    assert all(row["problem"] == "absent: nothing was handed in" for row in left)


def test_one_attempt_is_chosen_and_a_later_one_is_listed(week, tmp_path):
    attempts = [(IDA, "0.9"), (IDA, ""), (JOSE, ""), (JOSE, ""), (HANAKO, "")]
    _, review = mark(week, path := write(tmp_path / "a.csv", table(week, *attempts)), tmp_path)
    assert [row["where"] for row in review] == ["row 2", "row 3"]
    assert not mark(week, path, tmp_path, *decide(tmp_path, review, "", "1"))[1]
    _, (row,) = mark(week, write(path, table(week, (IDA, "0.8"), *attempts)), tmp_path)
    assert row["where"] == "row 2" and "you chose row 4" in row["problem"]
    assert totals(tmp_path)[IDA] == "5"


@pytest.mark.parametrize(
    ("heading", "cells", "total"),
    [
        ("attempt", ["10", "9", "1"], "5"),
        ("Timestamp", ["2026/05/01 1:00:00 PM GMT+9", "2026/05/01 11:00:00 AM GMT+9", ""], "5"),
        ("タイムスタンプ", ["2026年5月1日 午後1:00", "2026年5月1日 午前11:00", ""], "5"),
        ("Completed", ["1 May 2026 9:00 AM", "30 April 2026 9:00 PM", "-"], "5"),
        ("When", ["2026-05-01 09:00:00 UTC", "2026-04-12 09:00:00 UTC", ""], "5"),
        ("When", ["5/1/2026 9:00", "4/2/2026 9:00", "4/30/2026 9:00"], "5"),
        ("When", ["5/1/2026 9:00", "4/2/2026 9:00", "30/4/2026 9:00"], "4"),
        ("When", ["5/1/2026 9:00", "4/2/2026 9:00", "4/3/2026 9:00"], None),
        ("When", ["1. 10. 2026 9:05:00", "30. 9. 2026 9:05:00", ""], "5"),
        ("When", ["Thu 01/10/2026 09:05", "Sat 12/09/2026 09:05", ""], None),
        ("When", ["09:05 01/10/2026", "09:05 13/09/2026", ""], "5"),
        ("When", ["26/10/01 09:05", "26/09/30 09:05", ""], None),
        ("When", ["2026-05-01T09:00:00Z", "2026-05-01T08:59:59Z", ""], "5"),
        ("When", ["20/11/2026 2:00:00 p. m.", "20/11/2026 9:00:00 a. m.", ""], "5"),
        ("When", ["2026/11/20 下午 2:00", "2026/11/20 上午 9:00", ""], "5"),
        ("When", ["2026/11/20 2:00 μμ", "2026/11/20 9:00 πμ", ""], None),
        ("When", ["1. Mai 2026 9:00", "30. April 2026 9:00", ""], None),
        ("When", ["2026-05-01 09:00", "2026-05-01 09:00", ""], None),
    ],
)
def test_the_latest_attempt_is_told_by_its_time_or_listed(week, heading, cells, total, tmp_path):
    body = table(week, (IDA, ""), (IDA, "0.9"), (JOSE, ""))
    path = write(
        tmp_path / "a.csv", [[*x, y] for x, y in zip(body, [heading, *cells], strict=True)]
    )
    _, review = mark(week, path, tmp_path, "--latest")
    problems = [row["problem"] for row in review if row["student"] == IDA]
    if total:
        assert totals(tmp_path)[IDA] == total and not problems
    else:
        assert "cannot be put in order" in problems[0]


def test_the_choice_of_the_latest_is_kept_and_a_guess_at_it_is_listed(week, tmp_path):
    body = table(week, (IDA, "0.9"), (IDA, ""), (JOSE, ""), (HANAKO, ""))
    path = write(tmp_path / "a.csv", [*body, [IDA, *["-"] * 5]])
    mark(week, path, tmp_path, "--latest")
    _, (row,) = mark(week, path, tmp_path)
    assert totals(tmp_path)[IDA] == "5" and row["where"] == "row 2"
    assert "row 3 counts as later than this, though no time says so" in row["problem"]
    mark(week, path, tmp_path, "--no-latest")
    assert totals(tmp_path)[IDA] == "4"


def test_the_time_in_a_files_name_outranks_that_of_the_file(week, tmp_path):
    right = filled_in(week)[IDA]
    (wrong := edited(right))["cells"][4]["source"] = f'answer_{TIE} = "0.9"'
    files = {"imoss_2026-05-01-09-00-00.ipynb": right, "imoss_2026-04-30-23-00-00.ipynb": wrong}
    back = hand_in(tmp_path / "back", files)
    os.utime(back / next(iter(files)), (0, 0))
    _, review = mark(week, back, tmp_path, "--latest")
    assert totals(tmp_path)[IDA] == "5" and IDA not in {row["student"] for row in review}


def test_a_program_that_gives_only_the_released_arguments_still_marks(week, tmp_path):
    given = {"folder": week, "answers": write(tmp_path / "a.csv", table(week)), "out": tmp_path}
    assert command.mark(argparse.Namespace(**given, student_column="student", encoding=None)) == 0
    assert set(totals(tmp_path).values()) == {"5"}


def test_a_row_written_whole_and_given_again_does_not_pass_to_a_new_answer(week, tmp_path):
    added = write(tmp_path / "e.csv", [["student", "exercise", "decision"], [IDA, TIE, "0.5"]])
    for first, total, listed in (("0.9", "4.5", 0), ("", "5", 1)):
        path = write(tmp_path / "a.csv", table(week, (IDA, first), (JOSE, ""), (HANAKO, "")))
        _, review = mark(week, path, tmp_path, "--decisions", added)
        assert (totals(tmp_path)[IDA], len(review)) == (total, listed)


def test_a_new_choice_of_attempt_replaces_the_old_and_two_at_once_are_refused(week, tmp_path):
    path = write(tmp_path / "a.csv", table(week, (IDA, ""), (IDA, "0.9")))
    _, review = mark(week, path, tmp_path)
    both = decide(tmp_path, review, "1", "1")
    assert run("mark", week, "--answers", path, "--out", tmp_path, *both) == 2
    for decisions, total in ((("1", ""), "5"), (("", "1"), "4"), (("", "1"), "4")):
        _, left = mark(week, path, tmp_path, *decide(tmp_path, review, *decisions))
        assert totals(tmp_path)[IDA] == total and len(left) == 2


def test_to_decline_a_copy_leaves_its_original(week, tmp_path):
    sheet = filled_in(week)[IDA]
    files = {"a.ipynb": edited(sheet, "Zed", metadata=False), "b.ipynb": sheet}
    _, review = mark(week, back := hand_in(tmp_path / "back", files), tmp_path)
    mark(week, back, tmp_path, *decide(tmp_path, review, "0"))
    assert totals(tmp_path)[IDA] == "5"


def test_a_total_is_withheld_while_any_work_points_to_its_student(week, tmp_path):
    sheets = filled_in(week)
    files = {"a.ipynb": sheets[IDA], "b.ipynb": sheets[HANAKO], "jrey.ipynb": sheets[IDA]}
    mark(week, hand_in(tmp_path / "back", files), tmp_path)
    assert [row["week1"] for row in rows(tmp_path / "gradebook.csv")] == ["", "", "5"]


def test_blank_work_is_one_row_and_a_comment_on_it_reaches_the_page(week, tmp_path):
    _, review = mark(week, week / "handout", tmp_path)
    assert [row["exercise"] for row in review] == ["all"] * 3
    copy = decide(tmp_path, review, "0", comment="Come and see me.")
    assert mark(week, week / "handout", tmp_path, *copy)[1] == review[1:]
    assert [row["to_review"] for row in rows(tmp_path / "totals.csv")] == ["0", "5", "5"]
    told = [x.name[:4] for x in (tmp_path / "feedback").iterdir() if b"see me" in x.read_bytes()]
    assert told == ["Moss"]


def test_late_work_is_added_to_the_export(week, tmp_path):
    late = hand_in(tmp_path, {"late.ipynb": filled_in(week)[HANAKO]}) / "late.ipynb"
    path = write(tmp_path / "a.csv", table(week, (IDA, ""), (JOSE, "?")))
    _, (row,) = mark(week, path, tmp_path, "--answers", late)
    assert row["where"] == "row 3" and totals(tmp_path)[HANAKO] == "5"


def test_to_undo_the_choice_of_an_attempt_opens_them_all(week, tmp_path):
    _, review = mark(
        week, path := write(tmp_path / "a.csv", table(week, (IDA, ""), (IDA, "0.9"))), tmp_path
    )
    mark(week, path, tmp_path, *decide(tmp_path, review, "1"))
    assert (
        mark(week, path, tmp_path, *decide(tmp_path, rows(tmp_path / "decided.csv"), "undo"))[1]
        == review
    )


def test_the_latest_is_told_across_a_file_and_tables_of_other_layouts(week, tmp_path):
    def timed(name, first, attempt, time, headings):
        _, row = table(week, (IDA, first))
        return write(tmp_path / name, [[*headings, "attempt", "time"], [*row, attempt, time]])

    first = timed("a.csv", "0.9", 2, "2026-11-20 10:00", ["Who", "Foo", "Q2", "Q3", "Q4", "Q5"])
    options = "--latest", "--student-column", "Who", "--column", "1=Foo"
    sheet = {"back/2026-12-01/imoss_2026-11-02-09-00-00.ipynb": filled_in(week)[IDA]}
    mark(week, first, tmp_path, *options, "--answers", hand_in(tmp_path, sheet) / "back")
    assert totals(tmp_path)[IDA] == "4"
    late = timed("b.csv", "", 1, "2026-11-25 10:00", table(week)[0])
    _, review = mark(week, first, tmp_path, *options, "--answers", late)
    assert [row["where"] for row in review[:2]] == ["row 2", "row 2 of b.csv"]
