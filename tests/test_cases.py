import pytest

from reliability_lib.commands.cases import MOST_CASES, folder_name, read_cases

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
        ("a.yaml", "- {case: 007, v_L: 1e-1}\n- {case: 山田, v_L: .25, beta: 3}\n"),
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
        pytest.param("a.csv", "beta\n" + "3\n" * (MOST_CASES + 1), "1 to 2000 cases", id="limit"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(name, text, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        read(tmp_path, name, text)


def test_a_file_is_found_beside_the_cases(tmp_path):
    (tmp_path / "steel.csv").touch()
    cases = read(tmp_path, "a.yaml", "- {strength_file: steel.csv}", OWN_DATA)
    assert cases["case-1"] == {"strength_file": str((tmp_path / "steel.csv").resolve())}


def test_folders_are_distinct_and_stay_inside():
    names = ["a", "A", "../a", "a/", "..", "con", "山田", "a" * 300]
    folders = [folder_name(name) for name in names]
    assert len({folder.lower() for folder in folders}) == len(names)
    assert not any("/" in f or f.startswith(".") or f == "con" or len(f) > 60 for f in folders)


def test_yaml_in_a_code_page_needs_its_encoding(tmp_path):
    (path := tmp_path / "a.yaml").write_text("- {case: 山田, beta: 3}", encoding="cp932")
    with pytest.raises(ValueError, match="set --encoding"):
        read_cases(path, [IKEDA], None, None)
    assert read_cases(path, [IKEDA], "cp932", None) == {"山田": {IKEDA: {"beta": 3}}}
