"""The reference has all that users call, and nothing else is added to what a release promises."""

import ast
import inspect
import pkgutil
import re
import textwrap
from pathlib import Path

import nbformat
import pytest
from in_process import code_cells
from releases import RELEASES, public_names, read

import reliability_lib
from reliability_lib import course
from reliability_lib.book import _reference, site

ENTRIES = _reference.entries()


def in_reference(thing):
    return any(thing is entry for entry in ENTRIES.values())


def described(thing):
    """The names that a docstring lists under Parameters or Attributes."""
    heading = r"^(?:Parameters|Other Parameters|Attributes)\n-+\n"
    sections = re.findall(rf"(?ms){heading}(.*?)(?=^\S[^\n]*\n-+$|\Z)", inspect.getdoc(thing) or "")
    lines = (line for text in sections for line in text.splitlines() if line[:1].strip())
    return {name for line in lines for name in re.findall(r"\w+", line.partition(":")[0])}


def undescribed(thing):
    """The arguments of a function, a method or a class that its docstring does not list."""
    if inspect.isclass(thing) and issubclass(thing, Exception) and "__init__" not in vars(thing):
        return []
    arguments = inspect.signature(thing).parameters.keys() - {"self"} - described(thing)
    return sorted(name for name in arguments if name[0] != "_")


def calls(lesson):
    """What the notebook and its solutions call: functions and classes, and methods by name."""
    cells = [c.source for c in nbformat.read(lesson.path, 4).cells if c.cell_type == "code"]
    cells += [textwrap.dedent(exercise.working) for exercise in lesson.exercises]
    nodes, imported = [node for cell in cells for node in ast.walk(ast.parse(cell))], {}
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            exec(ast.unparse(node), imported)
    things, methods = [], set()
    for path in (ast.unparse(node.func) for node in nodes if isinstance(node, ast.Call)):
        first, *rest = path.split(".")
        thing = imported.get(first)
        while rest and inspect.ismodule(thing):
            thing = getattr(thing, rest.pop(0), None)
        if callable(thing) and getattr(thing, "__module__", "").startswith(_reference.LAYERS):
            things.append(thing)
        methods.update(rest[-1:])
    return things, methods


def faults(things):
    found = {thing: undescribed(thing) if in_reference(thing) else "absent" for thing in things}
    return {f"{x.__module__}.{x.__name__}": fault for x, fault in found.items() if fault}


def test_all_that_the_package_offers_is_there_with_its_arguments():
    offered = (getattr(reliability_lib, name) for name in reliability_lib.__all__)
    assert faults(filter(callable, offered)) == {}


@pytest.mark.parametrize("lesson", course.catalogue(), ids=lambda lesson: lesson.name)
def test_all_that_a_lesson_calls_is_there_with_its_arguments(lesson):
    things, called = calls(lesson)
    assert things and faults(things) == {}
    classes = filter(inspect.isclass, ENTRIES.values())
    methods = (getattr(cls, name, None) for cls in classes for name in called)
    ours = [x for x in methods if inspect.isroutine(x) and hasattr(x, "__code__")]
    assert {x.__qualname__: undescribed(x) for x in ours if undescribed(x)} == {}


def test_an_entry_stands_under_its_shortest_path():
    assert all(pkgutil.resolve_name(path) is thing for path, thing in ENTRIES.items())
    paths = ("form", "ikeda.reliability_index", "konishi.simulate", "methods.systems.both")
    assert {f"reliability_lib.{path}" for path in paths} <= ENTRIES.keys()


def test_every_public_name_is_released_or_in_the_reference_or_used_by_its_notebook():
    def named(modules):
        """For each name: its module, its object (a member's class), and the name itself."""
        for module, names in modules.items():
            home = f"reliability_lib.{module}".rstrip(".")
            for name in names:
                yield home, pkgutil.resolve_name(f"{home}:{name.partition('.')[0]}"), name

    def shown(thing, member):
        if not in_reference(thing):
            return False
        return not member or member in {*_reference.members(thing), *described(thing)}

    def for_its_lesson(home, name):
        """Whether a name in a lesson's package is one that the course or the notebook uses."""
        lesson = next(
            (x for x in course.catalogue() if f"{home}.".startswith(f"{x.package}.")), None
        )
        code = (
            "".join("".join(cell["source"]) for cell in code_cells(lesson.path)) if lesson else ""
        )
        used = {"LESSON", "ALL", "recompute", "effects", *re.findall(r"\w+", code)}
        return bool(lesson) and name.rpartition(".")[2] in used

    records = (read(release, "names") for release in RELEASES)
    released = {(id(thing), name) for record in records for _, thing, name in named(record)}
    new = [
        f"{home}.{name}"
        for home, thing, name in named(public_names())
        if (id(thing), name) not in released and not shown(thing, name.partition(".")[2])
        if not for_its_lesson(home, name)
    ]
    assert new == [], "make these private, or give them a docstring with an example"


@pytest.mark.slow
def test_the_reference_builds_without_a_warning():
    pytest.importorskip("myst_nb")
    sources = site._sources({}, {}) | {"index.md": b"# Book\n```{toctree}\nreference/index\n```"}
    files = site._sphinx(sources, "-W", "--keep-going")
    html = "".join(
        text.decode() for path, text in files.items() if path.parent == Path("reference")
    )
    for path, thing in ENTRIES.items():
        members = _reference.members(thing) if inspect.isclass(thing) else []
        for anchor in (path, *(f"{path}.{name}" for name in members)):
            assert f'id="{anchor}"' in html
