import re
import runpy
import tomllib

import pytest
import yaml

from reliability_lib.commands.main import main
from reliability_lib.paths import ROOT

project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_conda_and_pip_ask_for_the_same_packages():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    conda = {item for item in listed if isinstance(item, str)} - {"pip"}
    (python,) = (item for item in conda if item.startswith("python="))
    needed = {*project["dependencies"], python}
    assert needed <= conda <= needed | set(project["optional-dependencies"]["test"])
    minor = re.fullmatch(r"python=3\.(\d+)", python)[1]  # the only form that Binder reads
    assert int(minor) >= int(project["requires-python"].removeprefix(">=3."))


def test_binder_gets_the_packages_of_every_command():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    (by_pip,) = (item["pip"] for item in listed if isinstance(item, dict))
    extras = re.fullmatch(r"-e \.\[(.+)\]", by_pip[0])[1].split(",")
    needed = runpy.run_path(str(ROOT / "start.py"))["EXTRAS"]
    assert set(extras) == {extra for command, extra in needed.items() if command != "test"}


def test_the_citation_and_the_command_give_the_packages_version(capsys):
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert (citation["version"], citation["license"]) == (project["version"], project["license"])
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"reliability-workbook {project['version']}\n"
