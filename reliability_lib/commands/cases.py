"""Turning `-p` and `--cases` into checked parameters. A value is only ever a number or text."""

import difflib
import os
import re
import sys
import unicodedata
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .. import course
from ..course import Parameter
from ..files.encoding import check_encoding
from .case_files import MOST_CASES, NAME_COLUMNS, table_rows, yaml_rows
from .output import digest

__all__ = ["MOST_CASES", "Values", "convert", "folder_name", "read_cases"]

_NOTE_COLUMNS = ("note", "notes", "remark", "remarks", "comment", "comments", "備考")
Values = dict[str, dict[str, Any]]  # notebook: {parameter: value}


def _number(text: str) -> float:
    """Read a number as Python does, but refuse 0_1, which is a slip for 0.1 and would give 1."""
    if "_" in text and not re.fullmatch(r"[1-9]\d{0,2}(_\d{3})+(\.\d*)?", text.strip()):
        raise ValueError(f"{text!r} is not a number")
    try:
        return float(text.replace("−", "-").replace("．", "."))
    except ValueError:
        raise ValueError(f"{text!r} is not a number") from None


def _value(
    name: str, parameter: Parameter, text: str, base: Path, number: Callable[[str], float]
) -> Any:
    if parameter.kind in ("number", "whole"):
        try:
            value = number(text)
        except ValueError as error:
            raise ValueError(f"{name} must be a number from {parameter.range}: {error}") from None
        return parameter.check(name, value)
    if parameter.kind == "file" and text:
        if not (path := (base / os.path.expanduser(text)).resolve()).is_file():
            raise ValueError(f"{name} must be a file, and there is none at {path}")
        return str(path)
    if name == "encoding" and text:
        check_encoding(text)
    return parameter.check(name, text)


def _spellings(notebooks: list[str]) -> dict[str, str]:
    """The name of each parameter of these notebooks, by that name in lower case."""
    return {
        name.lower(): name for lesson in map(course.find, notebooks) for name in lesson.parameters
    }


def _unknown(name: str, notebooks: list[str]) -> str:
    chosen = ", ".join(notebook[:2] for notebook in notebooks)
    known = _spellings(notebooks)
    message = f"no parameter of {chosen} is called {name!r}"
    if owners := [x.notebook[:2] for x in course.catalogue() if name in x.parameters]:
        message += f" (it belongs to {', '.join(owners)})"
    near = difflib.get_close_matches(name.lower(), known, 1, 0)
    return message + (f"; did you mean {known[near[0]]}?" if near else "")


def convert(
    given: list[tuple[str, str]],
    notebooks: list[str],
    base: Path,
    number: Callable[[str], float] = _number,
) -> Values:
    """Check each (name, text), and give its value to every notebook that has that parameter.

    A file's path is taken from the folder `base`, and `number` reads a number's text.
    """
    values: Values = {notebook: {} for notebook in notebooks}
    declared = {notebook: course.find(notebook).parameters for notebook in notebooks}
    for name, text in given:
        if not (owners := [notebook for notebook in notebooks if name in declared[notebook]]):
            raise ValueError(_unknown(name, notebooks))
        for notebook in owners:
            if name in values[notebook]:
                raise ValueError(f"{name} is given twice")
            try:
                values[notebook][name] = _value(name, declared[notebook][name], text, base, number)
            except ValueError as error:
                where = f" in {notebook}" if len(owners) > 1 else ""
                raise ValueError(f"{error}{where}") from None
    return values


def read_cases(
    path: Path, notebooks: list[str], encoding: str | None, decimal: str | None
) -> dict[str, Values]:
    """The checked parameters of each case in the file, by the case's name."""
    known = _spellings(notebooks)
    if path.suffix.lower() in (".yaml", ".yml"):
        rows = yaml_rows(path, encoding)
    else:
        rows = table_rows(path, known, encoding, decimal)
    cases: dict[str, Values] = {}
    for i, row in enumerate(rows, 1):
        names = [v for k, v in row if k.lower() in NAME_COLUMNS and v]
        if len(names) > 1:
            raise ValueError(f"case {i} has more than one name: {names}")
        name = names[0] if names else f"case-{i}"
        given = [
            (known.get(k.lower(), k), v)
            for k, v in row
            if v and k.lower() not in NAME_COLUMNS + _NOTE_COLUMNS
        ]
        if not given:
            warnings.warn(f"case {name!r} sets no parameter", stacklevel=2)
        if name in cases:
            raise ValueError(f"two cases are called {name!r}")
        try:
            cases[name] = convert(given, notebooks, path.parent)
        except ValueError as error:
            raise ValueError(f"case {name!r}: {error}") from None
    return cases


def folder_name(case: str) -> str:
    """A file name that is safe on any system, and unique even where capitals are ignored."""
    letters = sys.getfilesystemencoding()  # a server in the C locale may have no Japanese
    spelt = unicodedata.normalize("NFC", case).encode(letters, "replace").decode(letters)
    plain = re.sub(r"[^\w-]+", "_", spelt)[:40].strip("_-")
    if re.fullmatch(r"con|prn|aux|nul|(com|lpt)[0-9¹²³]", plain, re.IGNORECASE):
        plain += "_"  # Windows reserves these, whatever follows a dot
    if plain == case == case.lower():
        return plain
    return f"{plain or 'case'}.{digest(case.encode())[:8]}"
