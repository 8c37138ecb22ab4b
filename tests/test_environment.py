import tomllib

import yaml

from reliability_lib.paths import ROOT


def test_conda_and_pip_ask_for_the_same_packages():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    listed = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    conda = {item for item in listed if isinstance(item, str)} - {"pip"}
    needed = {*project["dependencies"], "python" + project["requires-python"]}
    assert needed <= conda <= needed | set(project["optional-dependencies"]["test"])
