"""A table of cases for `run --cases`: how it is read, and how its folders are named."""

from pathlib import PureWindowsPath

import pytest

from reliability_lib.commands.cases import MOST_CASES, folder_name, read_cases
from reliability_lib.files.sample import read_record

IKEDA, OWN_DATA = "01_ikeda_safety_factor", "06_your_own_data"


def read(folder, name, text, notebook=IKEDA):
    (folder / name).write_text(text, encoding="utf-8")
    cases = read_cases(folder / name, [notebook], None, None)
    return {case: values[notebook] for case, values in cases.items()}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "case,v_L,beta\n007,1e-1,\n山田,0.25,3\n"),
        ("a.csv", "\ufeffName;V_L;Beta\r\n007;0,1;\r\n\r\n山田;0,25;3\r\n"),
        ("a.csv", "```\ncase,v_L,beta,Note\n007,０.１,,late\n山田,0.25,3,\n```\n"),
        ("a.txt", "Class A\n\ncase  v_L   beta\n007   0.1\n山田  0.25  3\n"),
        ("a.yaml", "- {case: 007, v_L: 1e-1}\n- {case: 山田, v_L: .25, beta: 3}\n"),
        ("a.yaml", "cases:\n  007: {v_L: 1e-1}\n  山田: {v_L: .25, beta: 3}\n"),
    ],
)
def test_names_stay_text_and_values_become_numbers(name, text, tmp_path):
    assert read(tmp_path, name, text) == {"007": {"v_L": 0.1}, "山田": {"v_L": 0.25, "beta": 3}}


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.yaml", "- {beta: 3, beta: 4}", "beta is given twice"),
        ("a.yaml", "- case: a\n  beta: 3\n  case: b\n  v_L: 0.1", "more than one name"),
        ("a.yaml", "- {beta: [3]}", "list of cases"),
        ("a.yaml", "", "list of cases"),
        ("a.csv", "case,beta\na,3\na,4", "two cases are called 'a'"),
        ("a.csv", "case,betta\na,3", "did you mean beta"),
        ("a.csv", "case,beta\na,30", "case 'a': beta must"),
        ("a.csv", "case,beta\na,n/a", "case 'a': beta must"),
        ("a.csv", "case,beta\na,__import__('os')", "beta must be a number: row 2"),
        ("a.yaml", "- beta: !!python/object/apply:abs [3]", "list of cases"),
        ("a.csv", "case,gamma\na,2", "belongs to 02"),
        ("a.csv", "case,beta\na,3\nTotal,3", "row 3 is a summary"),
        pytest.param("a.csv", "beta\n" + "3\n" * (MOST_CASES + 1), "1 to 2000 cases", id="limit"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(name, text, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        read(tmp_path, name, text)


def test_a_file_is_found_beside_the_cases(tmp_path):
    (tmp_path / "鋼１.csv").touch()
    cases = read(tmp_path, "a.csv", "strength_file\n鋼１.csv", OWN_DATA)
    assert cases["case-1"] == {"strength_file": str((tmp_path / "鋼１.csv").resolve())}
    with pytest.raises(ValueError, match="load_file must be a file"):
        read(tmp_path, "a.yaml", "- {load_file: wind.csv}", OWN_DATA)


def test_a_folder_is_named_within_what_the_file_system_can_spell(monkeypatch):
    monkeypatch.setattr("sys.getfilesystemencoding", lambda: "ascii")
    folders = {folder_name(name) for name in ("山田", "田中")}
    assert len(folders) == 2 and all(map(str.isascii, folders))


def test_folders_are_distinct_and_stay_inside():
    names = ["a", "A", "../a", "a/", "..", "con", "山田", "a" * 300]
    folders = [folder_name(name) for name in names]
    assert len({folder.lower() for folder in folders}) == len(names)
    assert not any("/" in f or f.startswith(".") or len(f) > 60 for f in folders)


@pytest.mark.parametrize("name", ["con", "CON", "Nul", "com1", "lpt²", "aux.", " prn"])
def test_no_folder_has_a_name_that_windows_reserves(name):
    assert PureWindowsPath(f"{name.strip()}.x").is_reserved()
    assert not PureWindowsPath(folder_name(name)).is_reserved()


@pytest.mark.parametrize(
    ("file", "form"), [("a.yaml", "- {{case: {}, beta: 3}}"), ("a.csv", "case,beta\n{},3")]
)
@pytest.mark.parametrize(
    ("name", "encoding", "is_told"),
    [
        *((name, "cp932", True) for name in ("山田\u3000太郎", "林", "髙橋", "年", "Ａ１")),
        *((name, "cp1252", True) for name in ("Größe", "O’Brien", "Élodie", "Conceição")),
        # Each of these is also well-formed text in the other code page.
        *((name, "cp932", True) for name in ("北", "山田", "澤田", "2020年")),
        *((name, "cp1252", True) for name in ("Léa", "João", "élève", "Šimon", "it’s")),
        ("ﾔﾏﾀﾞ", "cp932", False),
        ("张伟", "gbk", False),
        ("김민수", "euc_kr", False),
        ("Иванов", "cp1251", False),
    ],
)
def test_a_name_comes_back_as_typed_or_its_encoding_is_asked_for(
    file, form, name, encoding, is_told, tmp_path
):
    (path := tmp_path / file).write_text(form.format(name), encoding=encoding)
    if not is_told:
        with pytest.raises(ValueError, match="set --encoding"):
            read_cases(path, [IKEDA], None, None)
    assert list(read_cases(path, [IKEDA], None if is_told else encoding, None)) == [name]


@pytest.mark.parametrize(
    ("name", "encoding"), [("N値", "cp932"), ("RC造", "cp932"), ("澤", "cp932"), ("A–B", "cp1252")]
)
def test_a_name_that_fits_both_code_pages_is_read_with_a_warning(name, encoding, tmp_path):
    (path := tmp_path / "a.csv").write_text(f"case,beta\n{name},3", encoding=encoding)
    with pytest.warns(UserWarning, match="guessed the encoding") as caught:
        (read,) = read_cases(path, [IKEDA], None, None)
    said = str(caught[0].message)
    assert f"read {read!r}" in said and (read == name or f"{name!r}, set it to {encoding}" in said)
    assert list(read_cases(path, [IKEDA], encoding, None)) == [name]
    path.write_text(f"case,beta\n{name},3\nb,5\nc,4.5", encoding=encoding)
    assert read_record(path, "beta").notes == ()


def test_a_case_may_be_called_like_a_parameter_or_a_statistic(tmp_path):
    cases = read(tmp_path, "a.csv", "case,beta\nbeta,3\nmin,2\nmean,4")
    assert cases == {"beta": {"beta": 3}, "min": {"beta": 2}, "mean": {"beta": 4}}


def test_a_first_name_that_spells_a_unit_is_still_a_case(tmp_path):
    cases = read(tmp_path, "a.csv", "case,load_kind\nDan,load\nPam,auto", OWN_DATA)
    assert list(cases) == ["Dan", "Pam"]


def test_a_line_that_is_only_a_name_is_pointed_out(tmp_path):
    with pytest.warns(UserWarning, match="'Made in May' sets no parameter"):
        read(tmp_path, "a.csv", "case,beta\na,3\nMade in May")
