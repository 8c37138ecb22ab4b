"""Turning `-p` and `--cases` into checked parameters. A value is only ever a number or text."""

import difflib
import hashlib
import re
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import Any

import yaml

from ..files.table import read_table
from ..parameters import NOTEBOOKS

MOST_CASES = 2000
_NAME_COLUMNS = ("case", "name")
Values = dict[str, dict[str, Any]]  # notebook: {parameter: value}


def convert(
    given: list[tuple[str, str]],
    notebooks: list[str],
    base: Path,
    number: Callable[[str], float] = float,
) -> Values:
    """Give each value to every notebook that has such a parameter."""
    known = {name.lower(): name for notebook in notebooks for name in NOTEBOOKS[notebook]}
    values: Values = {notebook: {} for notebook in notebooks}
    for name, text in given:
        if name not in known.values():
            near = difflib.get_close_matches(name.lower(), known, 1, 0)
            raise ValueError(
                f"no parameter is called {name!r}"
                + (f"; did you mean {known[near[0]]}?" if near else "")
            )
        for notebook in (n for n in notebooks if name in NOTEBOOKS[n]):
            parameter, value = NOTEBOOKS[notebook][name], text
            if name in values[notebook]:
                raise ValueError(f"{name} is given twice")
            if parameter.kind == "file" and text:
                value = str((base / text).resolve(strict=True))
            if parameter.kind in ("number", "whole"):
                try:
                    parsed = number(text)
                except ValueError as error:
                    raise ValueError(
                        f"{name} must be a number from {parameter.range}: {error}"
                    ) from None
                values[notebook][name] = parameter.check(name, parsed)
            else:
                values[notebook][name] = parameter.check(name, value)
    return values


def _yaml_rows(path: Path, encoding: str | None) -> list[list[tuple[str, str]]]:
    if path.stat().st_size > 1_000_000:
        raise ValueError(f"{path.name} is over the limit of 1 MB")
    try:
        text = path.read_text(encoding) if encoding else path.read_bytes()
        # Nodes are only text, and keep a repeated name that a dict would drop.
        root = yaml.compose(text, yaml.BaseLoader)
    except (yaml.reader.ReaderError, UnicodeError, LookupError):
        raise ValueError(
            f"{path.name} is not {encoding or 'Unicode'} text: set --encoding"
        ) from None
    except (yaml.YAMLError, RecursionError) as error:
        cause = " ".join(str(error).split())
        raise ValueError(f"{path.name} is not valid YAML: {cause}") from None
    if not isinstance(root, yaml.SequenceNode) or not all(
        isinstance(row, yaml.MappingNode)
        and all(isinstance(node, yaml.ScalarNode) for pair in row.value for node in pair)
        for row in root.value
    ):
        raise ValueError(f"{path.name} must be a list of cases, each a mapping of names to values")
    return [[(k.value.strip(), v.value.strip()) for k, v in row.value] for row in root.value]


def read_cases(
    path: Path, notebooks: list[str], encoding: str | None, decimal: str | None
) -> dict[str, Values]:
    known = {name.lower(): name for notebook in notebooks for name in NOTEBOOKS[notebook]}
    number: Callable[[str], float] = float
    if path.suffix.lower() in (".yaml", ".yml"):
        rows = _yaml_rows(path, encoding)
    else:
        table = read_table(
            path, encoding=encoding, decimal=decimal, known_names=[*known, *_NAME_COLUMNS]
        )
        if table.header is None:
            raise ValueError(f"{path.name} needs a header of parameter names")
        rows, number = (
            [list(zip(table.header, r.cells, strict=False)) for r in table.rows],
            table.number,
        )
    if not 0 < len(rows) <= MOST_CASES:
        raise ValueError(f"{path.name} must have 1 to {MOST_CASES} cases, not {len(rows)}")
    cases: dict[str, Values] = {}
    for i, row in enumerate(rows, 1):
        names = [v for k, v in row if k.lower() in _NAME_COLUMNS and v]
        if len(names) > 1:
            raise ValueError(f"case {i} has more than one name: {names}")
        name = names[0] if names else f"case-{i}"
        given = [
            (known.get(k.lower(), k), v) for k, v in row if v and k.lower() not in _NAME_COLUMNS
        ]
        if name in cases:
            raise ValueError(f"two cases are called {name!r}")
        try:
            cases[name] = convert(given, notebooks, path.parent, number)
        except ValueError as error:
            raise ValueError(f"case {name!r}: {error}") from None
    return cases


def folder_name(case: str) -> str:
    """A name that is safe on any system, and differs for different cases even without capitals."""
    plain = re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFC", case))[:40].strip("_-")
    if plain == case == case.lower() and not re.fullmatch(r"con|prn|aux|nul|com\d|lpt\d", plain):
        return plain
    return f"{plain or 'case'}.{hashlib.sha256(case.encode()).hexdigest()[:8]}"
