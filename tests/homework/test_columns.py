"""Which exercise each cell of a table is for, and whose its row is."""

import pytest
from classes import keys, mark, run, totals, write

from reliability_lib.homework import assignment

IDA, JOSE, HANAKO = "Moss, Ida", "Rey, José", "森 花子"
ORDERS = {IDA: [0, 1, 2, 3, 4], JOSE: [1, 2, 3, 4, 0], HANAKO: [2, 0, 4, 1, 3]}


def table(week, headings, cells, shuffled=False):
    """The key as a table with a group of columns for each exercise. In both, {} are filled in."""
    exercises = assignment.load(week).exercises

    def group(forms, i, k, answer=""):
        known = {"i": i + 1, "k": k + 1, "title": exercises[k].title, "name": exercises[k].name}
        return [form.format(**known, a=answer) for form in forms]

    found = [["student", *(x for i in range(5) for x in group(headings, i, i))]]
    for student, answers in keys(week).items():
        order, typed = ORDERS[student if shuffled else IDA], list(answers.values())
        found.append(
            [student, *(x for i, k in enumerate(order) for x in group(cells, i, k, typed[k]))]
        )
    return found


def assert_full_marks(week, rows, tmp_path, *more):
    _, review = mark(week, write(tmp_path / "a.csv", rows), tmp_path, *more)
    assert not review and set(totals(tmp_path).values()) == {"5"}


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        (["9100{i}: {i}. {title}", "1.0"], ["{a}", "0.0"]),
        (["9100{i}: Question {i}", "1"], ["{a}", "0"]),
        (["9100{i}: {title} Type the number from your sheet."], ["{a}"]),
        (["Frage {i}", "Antwort {i}", "Richtige Antwort {i}"], ["Siehe Blatt", "{a}", "0.5"]),
        (["Kysymys {i}", "Vastaus {i}", "Pisteet {i}"], ["Katso", "{a}", "1,00"]),
        (["Question {i}", "Svar {i}"], ["See your sheet", "{a}"]),
        (["Punkte – {title}", "{title}", "{title} (working)"], ["1", "{a}", "12 + 3"]),
        (["Answer {i}", "{title} (comment)"], ["{a}", ""]),
        (["{i}: give your answer to 3 figures"], ["{a}"]),
        (["Q{i}", "Minutes spent ({title})"], ["{a}", "12.25"]),
        (["第{i}問"], ["{a}"]),
        (["回答{i}"], ["{a}"]),
    ],
)
def test_headings_are_found_through_numbering_and_in_any_language(week, headings, cells, tmp_path):
    assert_full_marks(week, table(week, headings, cells), tmp_path)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        (
            ["Question ID {i}", "Question {i}", "Answer {i}", "Auto Score {i}"],
            ["Question ID {i}", "<p>{title}</p>", "{a}", "0"],
        ),
        (["Question {i}", "Réponse {i}"], ["{k}. {title} Donnez le nombre.", "{a}"]),
        (["Vastaus {i}", "Kysymys {i}"], ["{a}", "Exercise {k}"]),
        (["Question", "Answer"], ["{name}", "{a}"]),
        (["Response {i}"], ["{title}: {a}"]),
        (["Q{i}"], ["{name} = {a}"]),
    ],
)
def test_text_beside_an_answer_outranks_its_position(week, headings, cells, tmp_path):
    assert_full_marks(week, table(week, headings, cells, shuffled=True), tmp_path)


def test_a_table_with_a_row_for_each_answer(week, tmp_path):
    titles = {exercise.name: exercise.title for exercise in assignment.load(week).exercises}
    rows = [[who, titles[name], x, 1] for who, own in keys(week).items() for name, x in own.items()]
    rows.sort(key=lambda row: row[1])
    assert_full_marks(week, [["student", "Question", "Answer", "Points"], *rows], tmp_path)


def test_a_question_that_is_no_exercise_takes_no_exercises_place(week, tmp_path):
    rows = table(week, ["Question {i}", "Response {i}"], ["{title}", "{a}"], shuffled=True)
    rows[0] += ["Question 6", "Response 6"]
    for row in rows[1:]:
        row[1:1] = ["Is this your own work?", ""]
    assert_full_marks(week, rows, tmp_path)


def test_a_quiz_that_is_numbered_from_another_start_is_listed(week, tmp_path):
    rows = [["student", *(f"Response {i}" for i in range(1, 7))]]
    rows += [[student, "", *answers.values()] for student, answers in keys(week).items()]
    marks, review = mark(week, write(tmp_path / "a.csv", rows), tmp_path)
    assert review[0]["where"] == "column 'Response 6'"
    assert {(row["student"], row["exercise"]) for row in review[1:]} == marks.keys()
    choices = [f"--column={i}=Response {i + 1}" for i in range(1, 6)]
    assert_full_marks(week, rows, tmp_path, *choices)


def test_a_column_is_named_by_a_part_of_its_heading(week, tmp_path, capsys):
    rows = table(week, ["9100{i}: Your answer"], ["{a}"])
    assert run("mark", week, "--answers", write(tmp_path / "a.csv", rows), "--out", tmp_path) == 2
    assert "--column EXERCISE=HEADING" in capsys.readouterr().err
    which = ["tie_probability", "three crowds", "3", "The number in the code", "5"]
    choices = [f"--column={name}=9100{i}" for i, name in enumerate(which, 1)]
    assert_full_marks(week, rows, tmp_path, *choices)


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        (["6=Q1"], "must be EXERCISE=HEADING"),
        (["the_wall"], "must be EXERCISE=HEADING"),
        (["1=Q"], "must fit just one of the headings ['Q1', 'Q2'"),
        (["1=Z"], "must fit just one"),
        (["1=Q1", "2=Q1"], "repeats an exercise or a heading"),
    ],
)
def test_a_bad_choice_of_column_is_refused(week, choices, message, tmp_path, capsys):
    path = write(tmp_path / "a.csv", table(week, ["Q{i}"], ["{a}"]))
    more = [f"--column={choice}" for choice in choices]
    assert run("mark", week, "--answers", path, "--out", tmp_path, *more) == 2
    assert message in capsys.readouterr().err


def test_two_columns_that_could_be_the_answer_are_refused(week, tmp_path, capsys):
    path = write(tmp_path / "a.csv", table(week, ["Vastaus {i}", "Oikea {i}"], ["{a}", "{a}"]))
    assert run("mark", week, "--answers", path, "--out", tmp_path) == 2
    assert "'Vastaus 1' and 'Oikea 1' could each be" in capsys.readouterr().err


def test_an_answer_that_is_right_for_another_exercise_lists_both(week, tmp_path):
    rows = table(week, ["{name}"], ["{a}"])
    rows[1][1], rows[1][3] = rows[1][3], ""
    _, review = mark(week, write(tmp_path / "a.csv", rows), tmp_path)
    assert [(row["student"], row["problem"]) for row in review] == [
        (IDA, "Not marked: it is the right answer to exercise 3."),
        (IDA, "Not marked: its right answer stands under exercise 1."),
    ]


def test_rows_under_each_others_names_count_for_nobody(week, tmp_path):
    rows = table(week, ["{name}"], ["{a}"])
    rows[1][0], rows[2][0] = JOSE, IDA
    _, review = mark(week, write(tmp_path / "a.csv", rows), tmp_path)
    assert f"names {JOSE}, but answers the numbers of {IDA}" in review[0]["problem"]
    assert totals(tmp_path) == {IDA: "0", JOSE: "0", HANAKO: "5"}


def test_a_rows_other_identifiers_must_agree_but_a_partner_need_not(week, tmp_path):
    rows = table(week, ["{name}"], ["{a}"])
    more = [["Username", "Partner's name"], ["imoss", JOSE], ["jrey", HANAKO], ["hmori", IDA]]
    rows = [[*row, *cells] for row, cells in zip(rows, more, strict=True)]
    rows[2][0] = "J. R."
    assert_full_marks(week, [*rows, ["Overall average", *["0.5"] * 5]], tmp_path)
    rows[1][6], rows[2][0] = "hmori", JOSE
    _, review = mark(week, write(tmp_path / "a.csv", rows), tmp_path)
    assert review[0]["student"] == f"{IDA} / {HANAKO}"
    assert totals(tmp_path) == {IDA: "0", JOSE: "5", HANAKO: "5"}


def test_a_sheet_with_nothing_right_is_listed(week, tmp_path):
    rows = table(week, ["{name}"], ["{a}"])
    rows[1][1:] = ["0.9", "0.9", "0.9", "", ""]
    _, (row,) = mark(week, write(tmp_path / "a.csv", rows), tmp_path)
    assert row["student"] == IDA and "none of their 3 answers is right" in row["problem"]


@pytest.mark.parametrize(
    ("form", "problem"),
    [
        ("timber = {timber}, steel = {steel}", None),
        ("A_timber: {timber} mm²; A_steel: {steel} mm²", None),
        ("({steel:,}, {timber:,})", None),
        ("({steel}; {thousands:.3f})", "a factor of 1000"),
        ("Holz = {timber}, Stahl = {steel}", "the order of its numbers"),
        ("timber = {timber}, timber = {steel}", "labels must name each"),
    ],
)
def test_a_design_is_right_or_listed_however_it_is_written(week, form, problem, tmp_path):
    rows = table(week, ["{name}"], ["{a}"])
    for row in rows[1:]:
        steel, timber = map(int, row[5].strip("()").split(", "))
        row[5] = form.format(steel=steel, timber=timber, thousands=timber / 1000)
    _, review = mark(week, write(tmp_path / "a.csv", rows), tmp_path)
    assert set(totals(tmp_path).values()) == {"4" if problem else "5"}
    assert [problem in row["problem"] for row in review] == ([True] * 3 if problem else [])


def test_headings_of_several_kinds_in_one_table(week, tmp_path):
    rows = table(week, ["{name}"], ["{a}"])
    rows[0][1:] = ["Answer 1", "Answer 2", "For the wall I get", "Q4", "Two hangers, equally safe"]
    assert_full_marks(week, rows, tmp_path)


def test_a_partners_name_gives_a_row_to_nobody(week, tmp_path):
    header, ida, *_ = table(week, ["{name}"], ["{a}"])
    rows = [[*header, "Partner's name"], ["Zed", *ida[1:], IDA]]
    _, review = mark(week, write(tmp_path / "a.csv", rows), tmp_path)
    assert totals(tmp_path)[IDA] == "0" and review[0]["problem"].startswith("unknown student")


def test_a_name_in_two_columns_is_found_from_either(week, tmp_path):
    rows = table(week, ["{name}"], ["{a}"])
    parts = [["Surname", "First name"], ["Moss", "Ida"], ["Rey", "José"], ["森", "花子"]]
    rows = [[*name, *row[1:]] for name, row in zip(parts, rows, strict=True)]
    assert_full_marks(week, rows, tmp_path, "--student-column", "Surname")
