"""The tiers of tests, their order, and a closing word on what did not run."""

import os
from collections import Counter

import pytest

# The workers take whole files in this order. A long one that started last would finish alone.
_LONGEST_FIRST = (
    "test_code_in_the_page",
    "test_other_setups",
    "test_live_book",
    "test_book",
    "test_browser",
    "test_nbval",
    "test_papermill",
    "test_explorers",
    "test_install",
    "test_run",
    "test_released",
)


@pytest.fixture(scope="session")
def pyodide():
    """A folder with Pyodide's files."""
    import pyodide_files  # here, so that a library that will not import fails tests, not pytest

    try:
        return pyodide_files.folder()
    except pyodide_files.Unavailable as why:
        pytest.skip(str(why))


def pytest_addoption(parser):
    about = "also run the browsers, installs, other set-ups and long simulations"
    parser.addoption("--all", action="store_true", help=about)


def pytest_configure(config):
    if config.getoption("numprocesses", None):  # the workers already have a core each
        from reliability_lib.commands.pool import _ONE_THREAD

        os.environ.update(_ONE_THREAD | os.environ)


def _runs_usual_tier(config):
    return not (config.getoption("--all") or config.getoption("markexpr"))


def pytest_collection_modifyitems(config, items):
    if _runs_usual_tier(config):
        slow = [item for item in items if item.get_closest_marker("slow")]
        left_out = {item for item in slow if not item.get_closest_marker("every_lesson")}
        config.hook.pytest_deselected(items=list(left_out))
        items[:] = [item for item in items if item not in left_out]
    places = {name: place for place, name in enumerate(_LONGEST_FIRST)}
    items.sort(key=lambda item: places.get(item.path.stem, len(places)))


def pytest_terminal_summary(terminalreporter, config):
    reports = terminalreporter.stats.get("skipped", [])
    reasons = Counter(report.longrepr[2].removeprefix("Skipped: ") for report in reports)
    for report in terminalreporter.stats.get("passed", []):  # some run pytest themselves
        reasons.update(text for key, text in report.user_properties if key == "skipped")
    terminalreporter.section("what did not run")
    for reason, count in reasons.items():
        terminalreporter.line(f"Skipped ({count}): {reason}", yellow=True)
    if _runs_usual_tier(config):
        terminalreporter.line("The browsers, installs, other set-ups and long tests need --all.")
    elif chosen := config.getoption("markexpr"):
        terminalreporter.line(f"Only the tests that are {chosen!r} were chosen.")
    elif not reasons:
        terminalreporter.line("No test was skipped.")
