"""The screening of one file, in words: each doubt names its rows and what would settle it."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...arrays import Array
from ...files.cells import listed
from ...files.sample import Record
from ...models.own_data import screening
from ...models.own_data.screening import KINDS, Doubt

SIDES = ("strength", "load")
LONGEST_RECORD = 300  # years; more undated loads than this are hardly annual maxima
_ABOVE_THE_REST = "is above every value that was kept"  # in a note of the reader's


def accepted(accept: str) -> set[tuple[str, str]]:
    """The (side, kind) pairs in text such as "load outlier, strength trend"."""
    words = re.findall(r"[^\s,;_]+", accept.lower())
    pairs = set(zip(words[::2], words[1::2], strict=False))
    if len(words) % 2 or not all(side in SIDES and kind in KINDS for side, kind in pairs):
        raise ValueError(
            f"accept must list doubts such as 'load outlier, strength trend', not {accept!r}. "
            f"The kinds are {', '.join(KINDS)}"
        )
    return pairs


def _is_dated(record: Record) -> bool:
    return record.dates is not None and 2 * len(set(record.dates)) > record.values.size


def hides_its_order(record: Record) -> bool:
    """Whether the file is sorted by size, with no dates to put it back by."""
    return screening.is_sorted(record.values) and not _is_dated(record)


def _are_years(values: Array) -> bool:
    """Whether the column beside the measurements has been taken for them."""
    if values.size < 3 or not np.isin(values, range(1600, 2201)).all():
        return False
    return screening.is_sorted(values) and bool(np.median(abs(np.diff(values))) == 1)


def _codes(side: str, record: Record) -> Iterator[Doubt]:
    for code, rows in record.suspect_codes.items():
        text = f"{code:.15g}, in {listed('row', rows)}, looks like a code for a missing value."
        yield Doubt("code", f'{text} If it is one, set {side}_missing = "{code:.15g}".', rows)


def _outliers(side: str, values: Array, rows: list[int]) -> Iterator[Doubt]:
    if odd := screening.outliers(values):
        rest, named = np.delete(values, odd), tuple(rows[i] for i in odd)
        text = (
            f"{', '.join(f'{x:g}' for x in values[odd])}, in {listed('row', named)}, "
            f"{'lie' if odd[1:] else 'lies'} far outside the rest, {rest.min():g} to "
            f"{rest.max():g}. Look for a slip of the pen or of units, and mend the file."
        )
        weak = side == "strength" and values[odd].min() < rest.min()  # never harmless
        matters = bool(weak) or screening.moves_the_scatter(values, odd)
        aside = "" if matters else " It moves the COV by less than 5 %."
        yield Doubt("outlier", text + aside, named, matters)


def _order(side: str, record: Record, kept: NDArray[np.bool]) -> Iterator[Doubt]:
    """The doubts about the whole run of rows. `kept` marks those that are not codes."""
    values, span = record.values[kept], f"Rows {min(record.rows)} to {max(record.rows)}"
    if side == "load" and record.spacing not in (None, "year"):
        text = f"{span} are {record.spacing}s, not years, so the probabilities would not be annual."
        yield Doubt("spacing", f'{text} Set load_rows = "reduce" to take the largest of each year.')
        return
    if side == "load" and record.spacing is None and record.dates:
        years = len({day.year for day in record.dates})
        text = f"{span} hold {len(record.rows)} loads for {years} year{'s' * (years > 1)}."
        yield Doubt("spacing", f"{text} Keep only the largest of each year, at one place.")
    elif side == "load" and record.spacing is None and values.size > LONGEST_RECORD:
        text = f"{span} would be {values.size} years of loads."
        advice = 'If they are days or months, add their dates and set load_rows = "reduce".'
        yield Doubt("spacing", f"{text} {advice}")
    if _are_years(values):
        text = f"{span} count the years from {values[0]:g} to {values[-1]:g}."
        yield Doubt("trend", f"{text} Set {side}_column to the column of measurements.")
        return
    advice = "The readings along one test are one specimen: give the peak of each test."
    if side == "load":
        advice = "Each row must be the largest load of a different year."
    each = "years" if side == "load" else "specimens"
    alike = f"{span}: neighbouring rows are not independent {each}"
    if hides_its_order(record):
        if side == "strength" and screening.is_ramp(values):
            yield Doubt("dependence", f"{alike}. They run along a smooth curve. {advice}")
        return
    if _is_dated(record):
        values = values[np.argsort(np.array(record.dates)[kept], kind="stable")]
    if values.size == 0 or values.min() == values.max():
        return
    if r := screening.dependence(values):
        yield Doubt("dependence", f"{alike} (rank correlation {r:.2f}). {advice}")
    if r := screening.trend(values):
        text = f"{span} {'rise' if r > 0 else 'fall'} with time (rank correlation {r:.2f})"
        yield Doubt("trend", f"{text}, so they are not one population. Keep the part that applies.")


def screen(side: str, record: Record, accept: str = "") -> tuple[Doubt, ...]:
    """Every doubt about the "strength" or the "load". Those named in `accept` are not open."""
    settled = accepted(accept)
    kept = ~np.isin(record.values, list(record.suspect_codes))
    positive = kept & (record.values > 0)
    found = [*_codes(side, record), *_order(side, record, kept)]
    if not any(doubt.kind in ("spacing", "dependence") for doubt in found):
        found += _outliers(side, record.values[positive], np.array(record.rows)[positive].tolist())
    if side == "load":
        notes = (note for note in record.notes if _ABOVE_THE_REST in note)
        found += [Doubt("omission", f"The reader {note}, which is unsafe.") for note in notes]

    found = [
        replace(doubt, text=f"{doubt.text} You accepted this.", open=False)
        if (side, doubt.kind) in settled
        else doubt
        for doubt in found
    ]
    still_open = [i for i, doubt in enumerate(found) if doubt.open]
    if still_open and record.values.min() > 0:  # or accepting would not help
        # One setting for them all, since a second would replace the first.
        every = sorted(settled | {(side, found[i].kind) for i in still_open})
        setting, last = ", ".join(map(" ".join, every)), found[still_open[-1]]
        way_out = f'To go on with the data as they are, set accept = "{setting}".'
        found[still_open[-1]] = replace(last, text=f"{last.text} {way_out}")
    return tuple(found)
