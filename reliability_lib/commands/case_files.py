"""Reading a table or YAML file of cases into rows of (heading, text). Nothing is executed."""

import re
from pathlib import Path

import yaml

from .. import course
from ..files.cells import as_typed
from ..files.encoding import decode
from ..files.table import Table, read_table

MOST_CASES = 2000
NAME_COLUMNS = ("case", "name")
_MOST_YAML_BYTES = 1_000_000
_TOTAL = re.compile(r"(total|sum|合計)\W*", re.IGNORECASE)
Rows = list[list[tuple[str, str]]]


def _check_count(path: Path, count: int) -> None:
    if not 0 < count <= MOST_CASES:
        raise ValueError(f"{path.name} must have 1 to {MOST_CASES} cases, not {count}")


def _illegible(path: Path) -> ValueError:
    return ValueError(f"cannot tell how {path.name} is encoded: set --encoding, or save as UTF-8")


def _yaml_cases(root: yaml.Node | None) -> list[tuple[str, yaml.Node]] | None:
    """Each case's name and node, or None if the document has the wrong shape.

    It must be a list of cases or a mapping of names to cases. Either may stand under `cases:`.
    """
    if isinstance(root, yaml.MappingNode) and [key.value for key, _ in root.value] == ["cases"]:
        root = root.value[0][1]
    if isinstance(root, yaml.MappingNode):
        return [(key.value, case) for key, case in root.value]
    return [("", case) for case in root.value] if isinstance(root, yaml.SequenceNode) else None


def yaml_rows(path: Path, encoding: str | None) -> Rows:
    if path.stat().st_size > _MOST_YAML_BYTES:
        raise ValueError(f"{path.name} is over the limit of 1 MB")
    text, legible = decode(path.read_bytes(), encoding)
    if not legible:
        raise _illegible(path)
    try:
        # Nodes are only text, and keep a repeated name that a dict would drop.
        cases = _yaml_cases(yaml.compose(text, yaml.BaseLoader))
    except (yaml.YAMLError, RecursionError) as error:
        cause = " ".join(str(error).split())
        raise ValueError(f"{path.name} is not valid YAML: {cause}") from None
    if cases is not None:
        _check_count(path, len(cases))
    if cases is None or not all(
        isinstance(name, str)
        and isinstance(case, yaml.MappingNode)
        and len(case.value) < 100
        and all(isinstance(node, yaml.ScalarNode) for pair in case.value for node in pair)
        for name, case in cases
    ):
        raise ValueError(f"{path.name} must be a list of cases, each a mapping of names to values")
    return [
        [("case", name), *((key.value.strip(), value.value.strip()) for key, value in case.value)]
        for name, case in cases
    ]


def _spelt(table: Table, column: int, name: str) -> list[str]:
    """A column's numbers as Python spells them. Text such as n/a is kept, to be refused later."""
    try:
        numbers = table.numbers(column)
    except ValueError as error:
        raise ValueError(f"{name} must be a number: {error}") from None
    pairs = zip(table.rows, numbers, strict=True)
    return [row[column] if number is None else repr(number) for row, number in pairs]


def table_rows(
    path: Path, known: dict[str, str], encoding: str | None, decimal: str | None
) -> Rows:
    """The cases of a CSV or xlsx table. `known` maps each parameter's lower case to its name."""
    table = read_table(
        path, encoding=encoding, decimal=decimal, known_names=[*known, *NAME_COLUMNS]
    )
    if table.header is None:
        raise ValueError(f"{path.name} needs a header of parameter names")
    _check_count(path, len(table.rows))
    if not table.legible and not all(cell.isascii() for row in table.rows for cell in row.cells):
        raise _illegible(path)
    if _TOTAL.fullmatch((last := table.rows[-1])[0]):
        raise ValueError(f"row {last.line} is a summary, not a case: remove it")
    if beyond := [row.line for row in table.rows if any(row.cells[len(table.header) :])]:
        raise ValueError(f"row {beyond[0]} has more cells than the header")
    columns = []
    for i, heading in enumerate(table.header):
        name = known.get(heading.lower(), heading)
        numeric = _is_numeric(name)
        cells = _spelt(table, i, name) if numeric else [as_typed(row[i]) for row in table.rows]
        columns.append([(name, cell) for cell in cells])
    return [list(row) for row in zip(*columns, strict=True)]


def _is_numeric(name: str) -> bool:
    """Whether any lesson has a parameter of this name that takes a number."""
    declared = (lesson.parameters.get(name) for lesson in course.catalogue())
    return any(parameter and parameter.kind in ("number", "whole") for parameter in declared)
