"""Checking a notebook's `parameters` cell against what its lesson declares."""

from collections.abc import Mapping
from typing import Any

from .. import checks
from .discovery import catalogue

# What each notebook's `parameters` cell held when it was last checked. Explorers start from it.
chosen: dict[str, dict[str, Any]] = {}


def check(notebook: str, values: Mapping[str, Any]) -> None:
    """Check the notebook's parameters in `values`, and keep them in `chosen`.

    Raises ValueError if one is missing or out of range.
    """
    notebooks = {lesson.notebook: lesson.parameters for lesson in catalogue()}
    chosen[notebook] = {
        name: parameter.check(name, values.get(name))
        for name, parameter in notebooks[checks.one_of("notebook", notebook, notebooks)].items()
        if name in values or not parameter.optional
    }
