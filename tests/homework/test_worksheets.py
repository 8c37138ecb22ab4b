"""Whose a returned worksheet is, in a folder or in a zip."""

import json
import zipfile

import pytest
from classes import edited, filled_in, hand_in, mark, run, totals

from reliability_lib.homework import _files, worksheet

IDA, JOSE, HANAKO = "Moss, Ida", "Rey, José", "森 花子"


@pytest.fixture(scope="module")
def sheets(dealt):
    return filled_in(dealt)


def marked(week, files, tmp_path):
    """The totals, and the rows to review that are about a file."""
    _, review = mark(week, hand_in(tmp_path / "back", files), tmp_path)
    return totals(tmp_path), [row for row in review if row["where"]]


@pytest.mark.parametrize(
    ("path", "edits"),
    [
        ("José Rey_7002_assignsubmission_file/sheet.ipynb", {}),
        ("reyjose_0412_5150_Moss_Ida.1a2b3c4d.ipynb", {}),
        ("Week 1_jrey_attempt_2026-05-01-10-00-00_sheet.ipynb", {}),
        ("412.ipynb", {}),
        ("sheet.ipynb", {"name": "José Rey"}),
        ("sheet.ipynb", {"name": "José Rey", "questions": False}),
        ("jrey/Rey_José.ipynb", {"name": JOSE, "metadata": False}),
    ],
)
def test_a_worksheet_that_points_to_two_students_is_nobodys(week, sheets, path, edits, tmp_path):
    found, (row,) = marked(week, {path: edited(sheets[IDA], **edits)}, tmp_path)
    assert set(found.values()) == {"0"}
    assert row["where"] == path and IDA in row["problem"] and JOSE in row["problem"]


@pytest.mark.parametrize(
    ("path", "edits"),
    [
        ("Ida Moss_7001_assignsubmission_file/Untitled (2).ipynb", {"name": "", "metadata": False}),
        ("mossida_LATE_411_5150_sheet-1.IPYNB", {"name": "me", "questions": False}),
        ("Somebody Else/sheet.ipynb.txt", {"name": "Ida Moss (0411)", "metadata": False}),
    ],
)
def test_whatever_names_nobody_is_passed_over(week, sheets, path, edits, tmp_path):
    found, review = marked(week, {path: edited(sheets[IDA], **edits)}, tmp_path)
    assert found[IDA] == "5" and not review


def test_numbers_alone_are_listed_and_earn_nothing(week, sheets, tmp_path):
    found, (row,) = marked(week, {"a.ipynb": edited(sheets[IDA], "", metadata=False)}, tmp_path)
    assert found[IDA] == "0" and f"only its numbers point to {IDA}" in row["problem"]


@pytest.mark.parametrize("other", [("1", "--seed", "1"), ("7",)])
def test_a_sheet_of_another_homework_is_listed_without_its_metadata(week, other, tmp_path):
    (roster := tmp_path / "roster.csv").write_text(f"student\n{IDA}")
    assert run("homework", *other, "--roster", roster, "--out", tmp_path / "other") == 0
    sheet = edited(filled_in(tmp_path / "other")[IDA], metadata=False)
    found, (row,) = marked(week, {"a.ipynb": sheet}, tmp_path)
    assert found[IDA] == "0" and "another homework" in row["problem"]


def test_notes_in_a_question_do_no_harm_and_a_changed_number_is_listed(week, sheets, tmp_path):
    noted, changed = edited(sheets[IDA]), edited(sheets[JOSE])
    noted["cells"][2]["source"] += "\n\nI get β = 3.1, so 1,000 or 10⁻³ and 10⁻⁻."
    changed["cells"][2]["source"] = changed["cells"][2]["source"].replace("mean ", "mean 1", 1)
    found, (row,) = marked(week, {"a.ipynb": noted, "b.ipynb": changed}, tmp_path)
    assert (found[IDA], found[JOSE]) == ("5", "0") and "have been changed" in row["problem"]


def test_a_receipt_is_passed_over_and_another_file_is_listed_by_its_student(week, sheets, tmp_path):
    files = {"w_imoss.txt": "Received", "w_imoss_sheet.ipynb": sheets[IDA], "w_jrey_scan.pdf": "%"}
    files |= dict.fromkeys(["Thumbs.db", "imoss/plot.png", "imoss/data/413.csv"], "")
    found, (row,) = marked(week, files, tmp_path)
    assert found[IDA] == "5" and (row["student"], row["problem"]) == (JOSE, "it is not a notebook")


def test_one_worksheet_can_be_marked_or_read_alone(week, sheets, tmp_path):
    path = hand_in(tmp_path, {"a.ipynb": edited(sheets[JOSE], metadata=False)}) / "a.ipynb"
    mark(week, path, tmp_path / "out")
    label, typed = worksheet.read(path)
    assert totals(tmp_path / "out")[JOSE] == "5" and label == {"student": JOSE} and len(typed) == 5


def zipped(path, files, encoding="utf-8", method=zipfile.ZIP_DEFLATED):
    """A zip whose names are in `encoding`, and do not say so, as Windows and macOS write them."""

    class Member(zipfile.ZipInfo):
        def _encodeFilenameFlags(self):
            return self.filename.encode(encoding), self.flag_bits

    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            text = content if isinstance(content, str) else json.dumps(content)
            archive.writestr(Member(name), text, method)
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "cp932"])
def test_a_zip_is_read_as_a_folder_is(week, sheets, encoding, tmp_path):
    files = {
        "all/imoss/a.ipynb": sheets[IDA],
        "all/imoss/.ipynb_checkpoints/a.ipynb": sheets[HANAKO],
        "all/森 花子_7003_file/a.ipynb": sheets[JOSE],
        "all/broken.ipynb": "{",
        "__MACOSX/all/._broken.ipynb": "\0",
    }
    by_folder = mark(week, hand_in(tmp_path / "back", files), tmp_path / "a")
    assert mark(week, zipped(tmp_path / "all.ZIP", files, encoding), tmp_path / "b") == by_folder
    assert totals(tmp_path / "b") == {IDA: "5", JOSE: "0", HANAKO: "0"}


def test_nothing_of_a_zip_is_written_anywhere(week, sheets, tmp_path):
    names = ["../a.ipynb", str(tmp_path / "b.ipynb"), "hmori\\c.ipynb"]
    path = zipped(
        tmp_path / "a.zip", dict(zip(names, map(sheets.get, (IDA, JOSE, HANAKO)), strict=True))
    )
    before = set(tmp_path.rglob("*"))
    mark(week, path, out := tmp_path / "out")
    assert set(totals(out).values()) == {"5"}
    assert set(tmp_path.rglob("*")) - {out, *out.rglob("*")} == before


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [("MOST_FILES", 2, "limit of 2 files"), ("MOST_BYTES", 10**6, "limit of 1 MB")],
)
def test_a_zip_over_a_limit_is_refused_unread(
    week, limit, value, message, tmp_path, monkeypatch, capsys
):
    path = zipped(tmp_path / "a.zip", {f"{i}.ipynb": " " * 400_000 for i in range(3)})
    monkeypatch.setattr(_files, limit, value)
    monkeypatch.delattr(zipfile.ZipFile, "open")
    if limit == "MOST_FILES":
        monkeypatch.delattr(zipfile, "ZipFile")  # its files are not even listed
    assert run("mark", week, "--answers", path, "--out", tmp_path / "out") == 2
    assert message in capsys.readouterr().err and not (tmp_path / "out").exists()


def test_a_damaged_zip_is_refused_and_a_damaged_member_is_listed(week, sheets, tmp_path, capsys):
    files = {"imoss.ipynb": sheets[IDA], "jrey.ipynb": sheets[JOSE]}
    whole = zipped(path := tmp_path / "a.zip", files, method=zipfile.ZIP_STORED).read_bytes()
    path.write_bytes(whole.replace(b"Student", b"Stud3nt", 1))
    _, review = mark(week, path, tmp_path / "out")
    assert review[0]["student"] == IDA and "cannot be opened" in review[0]["problem"]
    assert totals(tmp_path / "out")[JOSE] == "5"
    path.write_bytes(whole[:500])
    assert run("mark", week, "--answers", path, "--out", tmp_path / "out") == 2
    assert "is not a zip, or is damaged" in capsys.readouterr().err


def test_a_courses_number_on_the_folder_of_the_whole_class_is_nobodys(week, sheets, tmp_path):
    files = {f"CE 412 week 1/1/{i}.ipynb": sheet for i, sheet in enumerate(sheets.values())}
    found, review = marked(week, files, tmp_path)
    assert set(found.values()) == {"5"} and not review


@pytest.mark.parametrize("encoding", ["cp437", "cp850", "cp1252"])
def test_an_accented_name_in_an_old_zip_is_still_heard(week, sheets, encoding, tmp_path):
    path = zipped(tmp_path / "a.zip", {"José Rey/a.ipynb": sheets[IDA]}, encoding)
    assert mark(week, path, tmp_path)[1][0]["student"] == f"{IDA} / {JOSE}"
