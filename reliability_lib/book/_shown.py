"""The explorers that a reader's own run of a cell has shown, which may start anywhere."""

import uuid
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from ..teaching.explorer import Explorer, Painter
from ..teaching.text import rich
from . import forms


class _Shown:
    def __init__(self, explorer: Explorer, start: dict[str, Any]) -> None:
        self.stops = {one.name: forms._stops(one, start[one.name]) for one in explorer.controls}
        self.painter = cache(lambda stacked: Painter(explorer, stacked=stacked))


_by_cell: dict[str, dict[str, _Shown]] = {}


def drop(cell: str) -> None:
    """Let go of what the cell showed when it was last run."""
    _by_cell[cell] = {}


def add(cell: str, explorer: Explorer, values: dict[str, Any]) -> str:
    """Keep the explorer for `frame`, and return its form."""
    start = explorer.settings(**{one.name: one.start for one in explorer.controls} | values)
    shown = _by_cell[cell][key := f"explorer-{uuid.uuid4().hex}"] = _Shown(explorer, start)
    description = shown.painter(stacked=False).figure.description
    return forms._explorer(explorer, key, start, {"shown": key, "description": description})


def painted(
    painter: Painter, stops: Mapping[str, Sequence[Any]], positions: Sequence[int]
) -> tuple[str, memoryview, int]:
    """A frame for the page, with each control at a position among its `stops`."""
    pairs = zip(stops.items(), positions, strict=True)
    pixels, sentence = painter.frame({name: values[i] for (name, values), i in pairs})
    return rich(sentence), pixels, painter.size[0]


def frame(key: str, positions: Sequence[int], stacked: bool) -> tuple[str, memoryview, int]:
    """The same as `live.frame`."""
    shown = next((found[key] for found in _by_cell.values() if key in found), None)
    if shown is None:
        raise LookupError("Python has begun again since this was shown. Run its cell once more.")
    return painted(shown.painter(stacked=stacked), shown.stops, positions)
