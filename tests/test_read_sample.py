import pytest
from openpyxl import Workbook

from reliability_lib import read_sample

VALUES = [1200.5, 980.25, 1100]


@pytest.mark.parametrize(
    ("text", "encoding", "column"),
    [
        ("f\n1200.5\n980.25\n1100\n", "utf-8-sig", None),
        ("1200.5\r980.25\r\r1100", "utf-16", None),
        ("Prüfung\n\nid;Größe\n;(MPa)\na;1.200,5\nb;980,25\nc;1100\n", "cp1252", " größe "),
        ("番号\t強度\n1\t１２００．５\n2\t980.25\n3\t1100\n", "cp932", "強度"),
        ('f\n"1,200.5"\n980.25\n"1,100"\n', "utf-8", None),
        ("no   f\n---  ------\n1    1200.5\n2    980.25\n3    1100\n", "utf-8", "F"),
    ],
)
def test_files_as_people_save_them(text, encoding, column, tmp_path):
    (path := tmp_path / "a.csv").write_bytes(text.encode(encoding))
    assert read_sample(path, column).tolist() == VALUES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,2\n3,4\n5,6", "'a', 'b'"),
        ("f\n1\n2\nbroke\n4", "row 4"),
        ("f\n1\n2", "too few"),
        ("f\n2\n2\n2", "no scatter"),
        ("i;f\na;1,200\nb;1,300\nc;1,400", "ambiguous"),
        ("", "no rows"),
        ("f\n#DIV/0!\n1\n2\n3", "row 2"),
        ("f\nabout 4\n1\n2\n3", "row 2"),
        ("i,f\na,broke\nb,1\nc,2\nd,3", "row 2"),
        ("i,f\na,1\nb,2\nc,3\nTotal,6", "row 5 is a summary"),
    ],
)
def test_ambiguity_is_refused(text, message, tmp_path):
    (path := tmp_path / "a.csv").write_text(text)
    with pytest.raises(ValueError, match=message):
        read_sample(path)


def test_blanks_are_counted(tmp_path):
    (path := tmp_path / "a.csv").write_text("id,f\na,1\nb,\nc,n/a\nd,2\ne,3\n")
    with pytest.warns(UserWarning, match="left out 2"):
        assert read_sample(path).tolist() == [1, 2, 3]


def test_quoted_thousands_say_how_they_were_read(tmp_path):
    (path := tmp_path / "a.csv").write_text('f\n"1,200"\n"1,300"\n"1,400"')
    with pytest.warns(UserWarning, match="thousands"):
        assert read_sample(path).tolist() == [1200, 1300, 1400]


def test_a_workbook_with_a_title_and_units(tmp_path):
    book = Workbook()
    for row in [["Tests"], [], ["no", "f"], ["-", "MPa"], *enumerate(VALUES)]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert read_sample(tmp_path / "a.xlsx", "f").tolist() == VALUES
