"""A class's homework, set, filled in and marked as a lecturer and the students would."""

import csv
import json
import re

from reliability_lib.commands.main import main


def run(*words):
    return main([*map(str, words)])


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def write(path, table, **dialect):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, **dialect).writerows(table)
    return path


def set_homework(folder, names, *more, lesson=1):
    roster = write(folder.with_suffix(".csv"), [["student"], *([name] for name in names)])
    return run("homework", lesson, "--roster", roster, "--out", folder, *more)


def keys(folder):
    found = {}
    for row in rows(folder / "key.csv"):
        found.setdefault(row["student"].removeprefix("'"), {})[row["exercise"]] = row["answer"]
    return found


def mark(folder, answers, out, *more):
    """The marks by student and exercise, and the rows to review."""
    assert run("mark", folder, "--answers", answers, "--out", out, *more) == 0
    marks = {(r["student"].removeprefix("'"), r["exercise"]): r for r in rows(out / "marks.csv")}
    return marks, rows(out / "review.csv")


def totals(out):
    return {row["student"].removeprefix("'"): row["total"] for row in rows(out / "totals.csv")}


def filled_in(folder):
    """Each student's worksheet as JSON, with the key's answers typed into it."""
    sheets, answers = {}, keys(folder)
    for path in (folder / "handout").glob("*.ipynb"):
        sheet = json.loads(path.read_bytes())
        student = sheet["metadata"]["reliability"]["student"]
        for cell in sheet["cells"]:
            cell["source"] = "".join(cell["source"])
            if blank := re.fullmatch(r'answer_(\w+) = ""', cell["source"]):
                cell["source"] = f'answer_{blank[1]} = "{answers[student][blank[1]]}"'
        sheets[student] = sheet
    return sheets


def edited(sheet, name=None, metadata=True, questions=True):
    """A copy of a worksheet with another name line, or without its metadata or its questions."""
    sheet = json.loads(json.dumps(sheet))
    if name is not None:
        first = sheet["cells"][0]
        first["source"] = re.sub(
            "Student: .*", lambda _: name and f"Student: {name}", first["source"]
        )
    if not metadata:
        sheet["metadata"] = {}
    if not questions:
        sheet["cells"] = [cell for cell in sheet["cells"] if not cell["source"].startswith("## ")]
    return sheet


def hand_in(folder, files):
    """Write `files`, which are worksheets or texts by their paths, into `folder`."""
    for name, content in files.items():
        (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content if isinstance(content, str) else json.dumps(content), "utf-8")
    return folder
