"""A small class on lesson 1, whose roster is laid out as a gradebook's is."""

import shutil

import pytest
from classes import run, write

GRADEBOOK = [
    ["Student", "ID", "Login", "Section", "Essay (501)"],
    ["    Points Possible", "", "", "", "5.00"],
    ["Moss, Ida", "0411", "imoss", "CE1", "4.00"],
    ["Rey, José", "0412", "jrey", "CE1", "3.50"],
    ["森 花子", "0413", "hmori", "CE2", ""],
]


@pytest.fixture(scope="session")
def dealt(tmp_path_factory):
    home = tmp_path_factory.mktemp("gradebook")
    roster = write(home / "roster.csv", GRADEBOOK)
    assert run("homework", 1, "--roster", roster, "--out", home / "week1") == 0
    return home / "week1"


@pytest.fixture
def week(dealt, tmp_path):
    """A copy of its own for each test, since marking may keep decisions there."""
    return shutil.copytree(dealt, tmp_path / "week1")
