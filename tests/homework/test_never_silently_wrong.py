"""A class has every answer right, and what it hands in is shuffled, renamed and re-encoded.

Each answer must then be marked right or listed, and nobody may get a mark for another's work.
"""

import csv
import json
import random
import unicodedata
import zipfile

import openpyxl
import pytest
from classes import edited, filled_in, keys, mark, run, write

from reliability_lib import course
from reliability_lib.homework import assignment
from reliability_lib.teaching.exercise import Task

CLASS = [
    "Moss, Ida",
    "Moss, Tom",
    "Rey, José",
    "森 花子",
    "Lee, Ann",
    "O'Neil, Pat",
    "Ng, Al",
    "Kim, Bo",
]
NUMBER = {student: f"0{5100 + i}" for i, student in enumerate(CLASS)}
ROUNDS = 8


def a_name(rng, student):
    turned = " ".join(reversed(student.replace(",", "").split()))
    forms = [student, turned, turned.upper(), unicodedata.normalize("NFD", turned)]
    return rng.choice([*forms, NUMBER[student], NUMBER[student].lstrip("0")])


def a_number(rng, text, alone):
    value = float(text)
    forms = [
        text,
        text.upper(),
        "".join(chr(ord(x) + 0xFEE0) for x in text),
        text.replace(".", ","),
    ]
    if abs(value) >= 1000 and value.is_integer():
        forms += [
            f"{value:,.0f}",
            f"{value:,.0f}".replace(",", "."),
            f"{value:,.0f}".replace(",", " "),
        ]
    return rng.choice(forms + [f"x = {text}"] * alone)


def an_answer(rng, exercise, key):
    if not isinstance(exercise, Task):
        return a_number(rng, key, alone=True)
    parts = [a_number(rng, text, alone=False) for text in key.strip("()").split(", ")]
    if rng.random() < 0.5:
        parts = [f"{name} = {text}" for name, text in zip(exercise.names, parts, strict=True)]
        rng.shuffle(parts)
    return rng.choice(["{}", "({})"]).format(rng.choice([", ", "; ", ",", " "]).join(parts))


def a_class(rng):
    """Pairs of who did the work and whose name it bears. Two students hand in nothing."""
    present = rng.sample(CLASS, len(CLASS) - 2)
    return [(who, rng.choice(CLASS) if rng.random() < 0.25 else who) for who in present]


def a_table(rng, folder, path):
    exercises, answers, work = assignment.load(folder).exercises, keys(folder), a_class(rng)
    count, labelled = len(exercises), rng.random() < 0.5
    word = rng.choice(
        ["Response {i}", "9100{i}: Question {i}", "Svar {i}", *["{title}"] * (not labelled)]
    )
    shuffled = labelled or rng.random() < 0.5  # with no labels, only the last net can tell
    table = [["student"]]
    for i, exercise in enumerate(exercises, 1):
        table[0] += [f"Text {i}"] * labelled + [word.format(i=i, title=exercise.title)]
    for who, bears in work:
        table.append([a_name(rng, bears)])
        for one in rng.sample(exercises, count) if shuffled else exercises:
            label = rng.choice(
                [one.title, one.name, f"<p>{one.title}.</p> Give it.", "Your answer"]
            )
            table[-1] += [label] * labelled + [an_answer(rng, one, answers[who][one.name])]
    if rng.random() < 0.25:
        book = openpyxl.Workbook()
        for row in table:
            book.active.append(row)
        book.save(path := path.with_suffix(".xlsx"))
    else:
        encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16"])
        with (path := path.with_suffix(".csv")).open("w", encoding=encoding, newline="") as file:
            csv.writer(file, delimiter=rng.choice(",;\t")).writerows(table)
    return path, work


def a_zip(rng, folder, path):
    exercises, answers, work = assignment.load(folder).exercises, keys(folder), a_class(rng)
    sheets = filled_in(folder)
    with zipfile.ZipFile(path := path.with_suffix(".zip"), "w") as archive:
        for i, (who, bears) in enumerate(work):
            line = rng.choice([None, "", a_name(rng, bears)])
            sheet = edited(sheets[who], line, rng.random() < 0.5, rng.random() < 0.7)
            cells = [cell for cell in sheet["cells"] if cell["source"].startswith("answer_")]
            for cell, one in zip(cells, exercises, strict=True):
                cell["source"] = (
                    f'answer_{one.name} = "{an_answer(rng, one, answers[who][one.name])}"'
                )
            rng.shuffle(sheet["cells"])
            form = rng.choice(["{}_70{}_file/sheet", "{}_{}", "{}/Untitled{}"])
            text = json.dumps(sheet, ensure_ascii=False).encode(rng.choice(["utf-8", "utf-16"]))
            archive.writestr(form.format(a_name(rng, bears), i) + ".ipynb", text)
    return path, work


def lessons():
    """Lesson 1 is in the quick tier."""
    for lesson in (x for x in course.catalogue() if x.exercises):
        yield pytest.param(lesson, id=lesson.name, marks=[pytest.mark.slow] * (lesson.number != 1))


@pytest.mark.parametrize("lesson", list(lessons()))
def test_each_right_answer_is_marked_right_or_listed_and_goes_to_nobody_else(lesson, tmp_path):
    roster = write(tmp_path / "roster.csv", [["student", "ID"], *NUMBER.items()])
    assert run("homework", lesson.number, "--roster", roster, "--out", week := tmp_path / "w") == 0
    right = handed = 0
    for seed in range(2 * ROUNDS):
        rng = random.Random(f"{lesson.name} {seed}")
        path, work = (a_table, a_zip)[seed % 2](rng, week, tmp_path / "back")
        marks, review = mark(week, path, tmp_path / "out")
        listed = {(row["student"], row["exercise"]) for row in review}
        for (student, exercise), row in marks.items():
            if row["correct"] == "1":
                assert (student, student) in work, (seed, row)
            else:
                assert {(student, exercise), (student, ""), (student, "all")} & listed, (seed, row)
        right += sum(row["correct"] == "1" for row in marks.values())
        handed += sum(who == bears for who, bears in work) * len(marks) // len(CLASS)
    assert right > 0.6 * handed  # to list everything would not do
