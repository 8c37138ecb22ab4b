"""`run`, on real lessons and on small stand-ins that fail, hang or count their runs."""

import csv
import io
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import psutil
import pytest
from scipy import stats

from reliability_lib import paths
from reliability_lib.commands.main import main
from reliability_lib.commands.output import Output, spreadsheet
from reliability_lib.course import ledger

IKEDA = "01_ikeda_safety_factor"
COMMAND = (
    "import signal, sys;"
    "from reliability_lib.commands.main import main;"
    "signal.signal(2, signal.default_int_handler);"
    "sys.exit(main());"
)
posix = pytest.mark.skipif(os.name == "nt", reason="sends signals")


def run(out, *words):
    return main(["run", *map(str, words), "--out", str(out)])


def runs(out):
    return json.loads((out / "results.json").read_bytes())["runs"]


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def stand_in(folder, code):
    """A lecturer's own copy of lesson 1, with one cell of `code`."""
    cell = nbformat.v4.new_code_cell
    cells = [cell("v_L = 0.2\nv_S = 0.1\nbeta = 4", metadata={"tags": ["parameters"]}), cell(code)]
    kernel = {"name": "absent", "display_name": "x", "language": "python"}
    folder.mkdir(exist_ok=True)
    path = folder / f"{IKEDA}.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)
    return path


@pytest.mark.slow
def test_cases_from_a_spreadsheet_fail_alone_resume_and_stay_text(tmp_path, capsys):
    cases, out = tmp_path / "cases.csv", tmp_path / "out"
    cases.write_bytes("Case;v_S;beta\r\n=../山田;1e-1;4,2\r\nwall;0,3;4,2\r\n".encode("cp932"))
    assert run(out, 1, "--cases", cases) == 1
    good, bad = runs(out)
    assert good["results"]["central_safety_factor"] == pytest.approx(2.271, abs=5e-4)
    assert "zeta_0 = " in bad["error"] and "no finite safety factor" in bad["error"]
    assert [path.name for path in (out / "cases/wall").glob("*.ipynb")] == [f"{IKEDA}.failed.ipynb"]
    assert len(list(out.glob("cases/*/figures/*/*.svg"))) == len(list(out.rglob("*.png"))) > 5
    assert [row["case"] for row in rows(out / "summary.csv")] == ["'=../山田", "wall"]
    claims = [(claim.id, claim.published, claim.verdict) for claim in ledger.claims()]
    written = [(r["id"], r["published"], r["verdict"]) for r in rows(out / "reproduction.csv")]
    assert [(i, p.lstrip("'"), v) for i, p, v in written] == claims

    cases.write_text("case,v_S,beta\n=../山田,0.1,4.2\n", encoding="utf-8")
    assert run(out, 1, "--cases", cases) == 0
    assert "0 to run, 1 up to date" in capsys.readouterr().out
    (out / "summary.csv").write_text("mine")
    assert run(out, 1, "--cases", cases) == 2
    assert (out / "summary.csv").read_text() == "mine"


@pytest.mark.slow
def test_lesson_6_runs_on_files_named_from_the_users_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name = "鋼 {x} '1'.csv"
    Path(name).write_text("id;Fu\n1;410,5\n2;395\n3;n/a\n4;402\n5;430\n6;388,5\n")
    Path("random.py").write_text("raise SystemExit('a file of the user was imported')")
    assert run(Path("out {y}"), "-p", "strength_file", name, 6, "-p", "strength_column", "fu") == 0
    (record,) = runs(Path("out {y}"))
    cov = stats.variation([410.5, 395, 402, 430, 388.5], ddof=1)
    assert record["results"]["strength_cov"] == pytest.approx(cov)


@pytest.mark.parametrize(
    ("lesson", "name", "value", "message"),
    [
        (1, "v_l", "0.1", "did you mean v_L"),
        (1, "v_L", "-1e-1", "v_L must be a number in [0.005, 1]"),
        (1, "beta", "2+2", "from 0.5 to 8"),
        (1, "beta", "0_5", "from 0.5 to 8"),
        (1, "beta", "nan", "beta must"),
        (5, "passes", "1e9", "from 1 to 100000000"),
        (5, "passes", "2.5", "whole number"),
        (6, "load_file", "absent.csv", "load_file must be a file"),
        (6, "load_kind", "wind", "wind_speed"),
        (6, "encoding", "utf-9", "encoding must be"),
        (77, "beta", "3", "must name one of"),
    ],
)
def test_bad_parameters_are_refused_before_anything_runs(
    lesson, name, value, message, tmp_path, capsys
):
    assert run(tmp_path / "out", lesson, "-p", name, value) == 2
    assert message in capsys.readouterr().err and not (tmp_path / "out").exists()


@pytest.mark.slow
def test_a_case_that_hangs_or_kills_its_kernel_stops_no_other(tmp_path):
    code = "import os\nwhile beta == 1: pass\nif beta == 2: os._exit(1)"
    (cases := tmp_path / "cases.csv").write_text("beta\n1\n2\n3\n")
    source = stand_in(tmp_path / "mine {a}", code)
    assert run(tmp_path / "out", source, "--cases", cases, "--timeout", 8) == 1
    hung, died, fine = runs(tmp_path / "out")
    assert [r["status"] for r in (hung, died, fine)] == ["timeout", "failed", "ok"]
    assert "cell 3 (import os)" in hung["error"] and "8 seconds" in hung["error"]
    assert "cell 3 (import os)" in died["error"] and "Kernel died" in died["error"]


@pytest.mark.slow
def test_only_what_is_missing_or_out_of_date_runs_again(tmp_path):
    log, out, cases = tmp_path / "log", tmp_path / "out", tmp_path / "cases.csv"
    source = stand_in(tmp_path, "with open('log', 'a') as log: log.write(f'{beta:g} ')")

    def ran(table):
        cases.write_text(f"case,beta\n{table}")
        log.write_text("")
        assert run(out, source, "--cases", cases) == 0
        return sorted(log.read_text().split())

    assert ran("a,1\nb,2\nc,3") == ["1", "2", "3"]
    (out / f"cases/a/{IKEDA}.ipynb").unlink()
    (out / "cases/a/marks.txt").write_text("mine")
    assert ran("a,1\nb,5\nc,3") == ["1", "5"]
    assert (out / "cases/a/marks.txt").read_text() == "mine"
    source.write_text(source.read_text().replace("v_L = 0.2", "v_L = 0.3"))
    assert ran("c,3") == ["3"] and runs(out)[0]["parameters"]["v_L"] == 0.3


def test_a_source_notebook_is_never_overwritten(tmp_path, monkeypatch):
    source = stand_in(tmp_path, "pass")
    before = source.read_bytes()
    assert run(tmp_path, source) == run(tmp_path, 1) == 2
    assert source.read_bytes() == before
    assert [path.name for path in tmp_path.iterdir()] == [source.name]


def started(tmp_path):
    """A batch in a process of its own, whose first case is done and whose second is hanging."""
    source = stand_in(tmp_path, "import os\nwhile beta == 2 and not os.path.exists('go'): pass")
    (tmp_path / "cases.csv").write_text("case,beta\na,1\nb,2")
    words = [source, "--cases", tmp_path / "cases.csv"]
    command = [sys.executable, "-c", COMMAND, "run", *words, "--out", tmp_path / "out"]
    process = psutil.Popen([*command, "--jobs", "1"], stdout=subprocess.PIPE, text=True)
    while "[1/2]" not in process.stdout.readline():
        assert process.poll() is None
    while len(family := process.children(recursive=True)) < 2:
        time.sleep(0.1)
    time.sleep(1)
    return process, family, words


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@posix
@pytest.mark.slow
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGTERM", 130), ("SIGKILL", -9)])
def test_a_stopped_batch_leaves_no_kernel_and_resumes(name, status, tmp_path, capsys):
    out = tmp_path / "out"
    process, family, words = started(tmp_path)
    assert run(out, *words) == 2 and "another command" in capsys.readouterr().err
    process.send_signal(getattr(signal, name))
    assert process.wait() == status
    process.stdout.close()
    deadline = time.monotonic() + 60
    while not all(map(gone, family)):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    assert not (out / "results.json").exists() and not (out / "cases/b").exists()
    (tmp_path / "go").touch()
    assert run(out, *words) == 0 and "1 to run, 1 up to date" in capsys.readouterr().out
    assert [path.name for path in out.glob(".*")] == [".reliability-workbook"]


@pytest.mark.slow
def test_a_folder_of_format_1_is_taken_up(tmp_path):
    """The journal and the receipt as they were first released."""
    stored = Path(__file__).parents[1] / "stored/format-1"
    shutil.copytree(stored, out := tmp_path / "out")
    assert run(out, stand_in(tmp_path / "mine", "pass"), "-p", "beta", 3) == 0
    before, after = (json.loads((f / "results.json").read_bytes()) for f in (stored, out))
    assert after["format"] == before["format"] and set(after["versions"]) >= set(before["versions"])
    assert list(after["runs"][0]) == list(before["runs"][0])
    assert after["runs"][0]["parameters"] == before["runs"][0]["parameters"] | {"beta": 3}


def test_a_column_that_means_two_things_is_noted(tmp_path, capsys):
    (tmp_path / "cases.csv").write_text("case,v_S\na,0.1\n")
    (tmp_path / "summary.csv").write_text("in the way, so that nothing runs")
    assert run(tmp_path, 1, 2, "--cases", tmp_path / "cases.csv") == 2
    assert "COV of the strength in 01; COV of the load in 02" in capsys.readouterr().out


@pytest.mark.parametrize("delimiter", ",;\t")
def test_no_name_becomes_a_formula(delimiter):
    names = ["=1+1", " @x", "-inf", "+cmd", "\t=1", "a;=1", "a\t=1", 'a"\n=1', "＝1"]
    text = spreadsheet([name] for name in names).decode("utf-8-sig")
    read = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))
    assert [cell.removeprefix("'") for (cell,) in read] == names
    assert not any(cell.lstrip().startswith(tuple("=+-@＝")) for (cell,) in read)
    assert spreadsheet([[-1.5, "-2e-05", None]]) == b"-1.5,-2e-05,\r\n"


@posix
def test_a_link_cannot_lead_out_of_the_folder(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/cases").symlink_to(tmp_path)
    with pytest.raises(ValueError, match="not written by this command"):
        Output(tmp_path / "out").write(tmp_path.resolve() / "out/cases/a.txt", b"")


@pytest.mark.slow
def test_refresh_renews_outputs_and_keeps_a_notebook_that_fails(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(paths, "NOTEBOOKS", tmp_path)
    source = stand_in(tmp_path, "print(beta * 2)")
    assert main(["refresh", "1"]) == 0
    cell = nbformat.read(source, 4).cells[1]
    assert (cell.outputs[0].text, cell.execution_count, cell.metadata) == ("8\n", 2, {})
    before = stand_in(tmp_path, "1 / 0").read_bytes()
    assert main(["refresh", "1"]) == 2 and source.read_bytes() == before
    assert "in cell 2: ZeroDivisionError" in capsys.readouterr().err
