import csv
import json
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from reliability_lib.commands.main import main


def run(out, *words):
    return main(["run", *map(str, words), "--out", str(out)])


def runs(out):
    return json.loads((out / "results.json").read_bytes())["runs"]


def test_cases_from_a_spreadsheet_fail_alone_resume_and_stay_text(tmp_path, capsys):
    cases, out = tmp_path / "cases.csv", tmp_path / "out"
    cases.write_bytes("Case;v_S;beta\r\n=../山田;1e-1;4,2\r\nwall;0,3;4,2\r\n".encode("cp932"))
    assert run(out, 1, "--cases", cases) == 1
    good, bad = runs(out)
    assert good["results"]["central_safety_factor"] == pytest.approx(2.271, abs=5e-4)
    assert "zeta_0 = " in bad["error"] and "no finite safety factor" in bad["error"]
    assert len(list(out.glob("cases/*/figures/*/*.svg"))) == len(list(out.rglob("*.png"))) > 5
    with (out / "summary.csv").open(encoding="utf-8-sig") as file:
        assert [row["case"] for row in csv.DictReader(file)] == ["'=../山田", "wall"]

    cases.write_text("case,v_S,beta\n=../山田,0.1,4.2\n", encoding="utf-8")
    assert run(out, 1, "--cases", cases) == 0
    assert "0 to run, 1 up to date" in capsys.readouterr().out
    (out / "summary.csv").write_text("mine")
    assert run(out, 1, "--cases", cases) == 2
    assert (out / "summary.csv").read_text() == "mine"


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("v_l", "0.1", "did you mean v_L"),
        ("v_L", "-1e-1", "v_L must be a number in"),
        ("beta", "2+2", "from 0.5 to 8"),
        ("beta", "nan", "beta must"),
    ],
)
def test_bad_parameters_are_refused_before_anything_runs(name, value, message, tmp_path, capsys):
    assert run(tmp_path / "out", 1, "-p", name, value) == 2
    assert message in capsys.readouterr().err and not (tmp_path / "out").exists()


def test_a_hanging_cell_times_out(tmp_path, monkeypatch):
    import nbformat

    from reliability_lib import paths

    cell = nbformat.v4.new_code_cell("while True: pass")
    nbformat.write(
        nbformat.v4.new_notebook(
            cells=[cell],
            metadata={"kernelspec": {"name": "absent", "display_name": "x", "language": "python"}},
        ),
        tmp_path / "00_start_here.ipynb",
    )
    monkeypatch.setattr(paths, "NOTEBOOKS", tmp_path)
    assert run(tmp_path / "out", 0, "--timeout", 2) == 1
    (record,) = runs(tmp_path / "out")
    assert record["status"] == "timeout" and "cell 1 (while True" in record["error"]


@pytest.mark.skipif(os.name == "nt", reason="sends SIGINT")
def test_ctrl_c_leaves_no_kernel_and_no_result(tmp_path):
    code = (
        "import signal, sys;"
        "from reliability_lib.commands.main import main;"
        "signal.signal(2, signal.default_int_handler);"
        "sys.exit(main());"
    )
    process = subprocess.Popen([sys.executable, "-c", code, "run", "3", "--out", tmp_path])
    while len(family := psutil.Process(process.pid).children(recursive=True)) < 2:
        assert process.poll() is None
        time.sleep(0.1)
    process.send_signal(signal.SIGINT)
    assert process.wait() == 130
    assert not psutil.wait_procs(family, 20)[1]
    assert not list(tmp_path.iterdir())


def test_a_column_that_means_two_things_is_noted(tmp_path, capsys):
    (tmp_path / "cases.csv").write_text("case,v_S\na,0.1\n")
    (tmp_path / "summary.csv").write_text("in the way, so that nothing runs")
    assert run(tmp_path, 1, 2, "--cases", tmp_path / "cases.csv") == 2
    assert "COV of the strength in 01; COV of the load in 02" in capsys.readouterr().out
