"""The book's reference section: which functions and classes it has, and its pages for autodoc.

A function or class of the library's lower layers is in it if its docstring has an `Examples`
section, so no list has to name them.
"""

import inspect
import pkgutil
import re
from collections.abc import Iterator
from importlib import import_module
from types import ModuleType
from typing import Any

from .. import _moved, course

_TOP = "reliability_lib"
LAYERS = tuple(f"{_TOP}.{layer}" for layer in ("probability", "methods", "models", "files"))
CONFIGURATION = {
    "default_role": "code",
    "autodoc_typehints": "none",  # the docstrings give the types in words
    "autodoc_preserve_defaults": True,
    "autodoc_member_order": "bysource",
    "napoleon_google_docstring": False,
    "napoleon_use_param": False,
    "napoleon_use_rtype": False,
    # As plain lists, these do not clash with the entries of a class's own members.
    "napoleon_custom_sections": [("Attributes", "params_style"), ("Methods", "params_style")],
    "toc_object_entries_show_parents": "hide",
}
_INDEX = """\
Reference
=========

The functions and classes that the lessons use, for problems of your own. Each stands under the path
to import it by, and has an example that the workbook's tests run.

.. toctree::
   :maxdepth: 1

"""


def _modules() -> Iterator[ModuleType]:
    """The top of the package, and then the layers' public modules, each package before its own."""
    yield import_module(_TOP)
    for layer in LAYERS:
        found = pkgutil.walk_packages(import_module(layer).__path__, f"{layer}.")
        yield from (import_module(module.name) for module in found if "._" not in module.name)


def _import_path(module: ModuleType) -> str:
    """The module's name, or the shorter one of a model that the top of the package offers."""
    short = module.__name__.removeprefix(f"{_TOP}.models.")
    return f"{_TOP}.{short}" if _moved.TABLE.get(short) == f"models.{short}" else module.__name__


def _has_examples(thing: Any) -> bool:
    is_code = inspect.isclass(thing) or inspect.isroutine(thing)
    return is_code and bool(re.search(r"(?m)^ *Examples\n *-+$", thing.__doc__ or ""))


def _layer(thing: Any) -> int:
    """The place of a function's or class's layer in `LAYERS`. Anything else comes last."""
    return next((i for i, x in enumerate(LAYERS) if x in str(thing.__module__)), len(LAYERS))


def entries() -> dict[str, Any]:
    """Each function and class of the reference, by its shortest import path."""
    paths: dict[Any, str] = {}
    for module in _modules():
        offered = vars(module).get("__all__", ())
        found = {name: x for name, x in vars(module).items() if name[0] != "_" and _has_examples(x)}
        for name, thing in sorted(found.items(), key=lambda pair: _layer(pair[1])):
            if name in offered or thing.__module__ == module.__name__:
                paths.setdefault(thing, f"{_import_path(module)}.{name}")
    return {path: thing for thing, path in paths.items()}


def members(cls: type) -> list[str]:
    """The names of a class's public methods and properties that have docstrings of ours."""
    return [
        name
        for base in cls.__mro__
        if base.__module__.startswith(_TOP)
        for name, member in vars(base).items()
        if inspect.isroutine(member) or isinstance(member, property)
        if name[0] != "_" and member.__doc__
    ]


def _directive(name: str, thing: Any) -> str:
    if not inspect.isclass(thing):
        return f".. autofunction:: {name}\n"
    kind = "exception" if issubclass(thing, Exception) else "class"
    listed = ", ".join(members(thing))
    return f".. auto{kind}:: {name}\n" + f"   :members: {listed}\n" * bool(listed)


def _heading(text: str, rule: str) -> str:
    return f"{text}\n{rule * len(text)}\n"


def _page(title: str, things: dict[str, Any]) -> str:
    """A section for each module, which opens with the first paragraph of its docstring."""
    parts, previous = [_heading(title, "=")], ""
    for path, thing in things.items():
        module, _, name = path.rpartition(".")
        if module != previous:
            summary = (inspect.getdoc(import_module(module)) or "").partition("\n\n")[0]
            short = module.rpartition(".")[2]
            heading = "" if title.endswith(f": {short}") else _heading(short, "-")
            parts += [heading, f".. currentmodule:: {module}\n", f"{summary}\n"]
        parts.append(_directive(name, thing))
        previous = module
    return "\n".join(parts)


def pages() -> dict[str, str]:
    """The reStructuredText of each page, by file name: the general library, then each model."""
    titles = {"library": "The general library"}
    titles |= {x.name: f"Lesson {x.number}: {x.name}" for x in course.catalogue()}
    grouped: dict[str, dict[str, Any]] = {name: {} for name in titles}
    for path, thing in entries().items():
        model = thing.__module__.removeprefix(f"{_TOP}.models.").partition(".")[0]
        grouped.get(model, grouped["library"])[path] = thing
    texts = {name: _page(titles[name], things) for name, things in grouped.items() if things}
    texts["index"] = _INDEX + "".join(f"   {name}\n" for name in texts)
    return {f"reference/{name}.rst": text for name, text in texts.items()}
