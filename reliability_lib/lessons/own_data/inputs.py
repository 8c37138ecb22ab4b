"""Lesson 6's two samples, from the reader's files or from the workbook's own."""

import re
from dataclasses import dataclass, replace
from functools import cache
from itertools import compress
from pathlib import Path

import numpy as np

from ... import checks
from ...files.cells import listed
from ...files.sample import Record, read_record
from ...models.own_data import Sample, Study
from ...models.own_data.screening import Doubt
from ...paths import DATA
from . import LESSON
from .doubts import screen

LOAD_KINDS = LESSON.parameters["load_kind"].choices
FIRST_YEAR = 1945  # of the Washington record
_BUNDLED = {
    "strength": (
        "aluminium_strength.csv",
        "aluminium alloy, ultimate tensile strength in psi (Natrella 1963, NBS Handbook 91)",
    ),
    "load": (
        "washington_wind.csv",
        "annual maximum wind speed in mph, Washington D.C., 1945 to 1977 "
        "(Simiu, Changery and Filliben 1979, NBS Building Science Series 118)",
    ),
}


@dataclass(frozen=True)
class Reading:
    """A file as it was read and screened, before anything is fitted. `speeds` get squared."""

    side: str
    record: Record
    source: str
    doubts: tuple[Doubt, ...]
    speeds: bool

    def _unfit(self) -> list[str]:
        """Why the values that are not positive cannot be fitted, and what to do about them."""
        values, rows, lines = self.record.values, np.array(self.record.rows), []
        if negative := rows[values < 0].tolist():
            lines.append(
                f"Every {self.side} must be positive, but there is a negative value in "
                f"{listed('row', negative)}. Declare any code in {self.side}_missing."
            )
        if zero := rows[values == 0].tolist():
            advice = f'If 0 stands for no measurement, set {self.side}_missing = "0".'
            if self.side == "load":
                advice = (
                    'Set load_missing = "0" to fit only the years that had a load. If the zeros '
                    "are real, that counts every year as such a year, which overstates the annual "
                    f"probability {values.size / (values.size - len(zero)):.2f} times, on the safe "
                    "side. The factor then applies to the mean of those years."
                )
            lines.append(f"The families cannot fit the 0 in {listed('row', zero)}. {advice}")
        return lines

    def sample(self, strict: bool = False, aside: str = "") -> Sample:
        """The values to fit. If `strict`, an open doubt is an error. `aside` ends any advice."""
        unfit, doubted = self._unfit(), [doubt.text for doubt in self.doubts if doubt.open]
        if unfit or (strict and doubted):
            raise ValueError(f"{self.record.name}: {' '.join(doubted + unfit)}{aside}")
        doubts = tuple(replace(d, text=d.text + aside * d.open) for d in self.doubts)
        sample = Sample(self.record.values, self.source, doubts)
        return sample.squared() if self.speeds else sample


def _without_zeros(record: Record) -> Record:
    kept = record.values != 0
    days = record.dates and tuple(compress(record.dates, kept))
    rows = tuple(compress(record.rows, kept))
    return replace(record, values=record.values[kept], rows=rows, dates=days)


def look(
    side: str,
    file: str | Path = "",
    column: str = "",
    kind: str = "auto",
    encoding: str = "",
    decimal: str = "auto",
    *,
    missing: str | float = "",
    rows: str = "years",
    accept: str = "",
) -> Reading:
    """The "strength" or the "load". With no `file`, it is the workbook's own sample.

    The reader's warnings, such as the count of blank cells, become part of the source.
    """
    bundled, source = _BUNDLED[checks.one_of("side", side, _BUNDLED)]
    kind, column = checks.one_of("kind", kind, LOAD_KINDS), str(column).strip()
    reduce = LESSON.parameters["load_rows"].check("load_rows", rows) == "reduce"
    reduce = reduce and side == "load" and bool(file)
    if file:
        source = Path(file).name + (f", column {column}" if column else "")
    elif column:
        raise ValueError(f"a {side} column, {column!r}, is named, but no {side} file")
    # A comma parts two codes, unless the file's numbers use it.
    codes = re.findall(r"[^\s;]+" if decimal == "comma" else r"[^\s;,]+", str(missing))
    codes = [code.rstrip(",") for code in codes]
    # A day without snow was still observed. So zeros go after the reduction, as whole years.
    zeros = [code for code in codes if reduce and re.fullmatch(r"0+([.,]0*)?", code)]
    codes = [code for code in codes if code not in zeros]
    record = read_record(
        file or DATA / bundled,
        column or None,
        encoding=encoding if file and encoding else None,
        decimal=decimal if file and decimal != "auto" else None,
        missing=codes,
        annual_maxima=reduce,
    )
    source += f", without {' '.join(codes)}" * bool(codes)
    source += ", reduced to annual maxima" * reduce
    if zeros:
        record, source = _without_zeros(record), f"{source}, without the years of 0"
    notes = [note for note in record.notes if "looks like a code" not in note]  # those are doubts
    source += "".join(f" (warning: {note})" for note in notes)
    speeds = side == "load" and (kind == "wind_speed" or (kind == "auto" and not file))
    return Reading(side, record, source, screen(side, record, accept), speeds)


def read(
    side: str,
    file: str | Path = "",
    column: str = "",
    kind: str = "auto",
    encoding: str = "",
    decimal: str = "auto",
) -> Sample:
    """The sample that `look` finds, with its doubts."""
    return look(side, file, column, kind, encoding, decimal).sample()


@cache
def bundled() -> Study:
    """The aluminium and the wind pressure."""
    return Study(read("strength"), read("load"))
