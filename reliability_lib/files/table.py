"""A user's file as a header and rows of text, however it was encoded, delimited and decorated."""

import codecs
import csv
import io
import math
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from .. import checks

MOST_BYTES = 5_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NUMBER = {
    name: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][+-]?\d+)?"
    )
    for name, mark, group in (("point", ".", ","), ("comma", ",", "."))
}
_UNIT = re.compile(
    r"([(\[].*[)\]]|[kMG]?(Pa|N|N[·.]?m)|k?gf?|tf?|[pk]s[if]|lbf?|kips?|[ck]?m|mm|in|ft|s|sec|mph|kt|knots?"
    r"|%|units?|years?|単位|年|\w{1,4}/\w{1,3}\^?\d?)?",
    re.IGNORECASE,
)
_SPOILT = re.compile(
    r"#[A-Z/]+[0!?]|[+-]?inf(inity)?$|([<>~≈]|about|approx\.?|ca\.)? ?[\d.,]+[*?]?$", re.I
)
_TOTAL = re.compile(r"(total|sum|mean|average|std|合計|平均)\W*", re.IGNORECASE)
_MISSING = {"", "n/a", "na", "#n/a", "nan", "-", "–", "—", "null"}


def is_missing(text: str) -> bool:
    return text.casefold() in _MISSING


def is_number(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in _NUMBER.values())


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Table:
    """`decimal` is None if nothing in the file tells the decimal mark."""

    header: list[str] | None
    rows: list[Row]
    decimal: str | None

    def number(self, text: str) -> float:
        values = set()
        for name, (mark, group) in (("point", ".,"), ("comma", ",.")):
            if self.decimal in (None, name) and _NUMBER[name].fullmatch(text):
                values.add(float(re.sub(f"[{group} ']", "", text).replace(mark, ".")))
        if len(values) > 1:
            raise ValueError(f"{text!r} is ambiguous: set decimal to 'point' or 'comma'")
        if not values or not math.isfinite(min(values)):
            raise ValueError(f"{text!r} is not a number, as this file writes them")
        return values.pop()


def _decode(raw: bytes, encoding: str | None) -> str:
    encoding = encoding or next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    if not encoding and b"\0" in raw:
        encoding = "utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"
    for name in [encoding] if encoding else ["utf-8", "cp932", "cp1252"]:
        try:
            text = raw.decode(name)
        except (UnicodeDecodeError, LookupError):
            continue
        # Western accents also decode as cp932, but as lone characters inside Latin words.
        japanese = re.search("[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]{2}", text)
        if encoding or name != "cp932" or japanese:
            return text
    raise ValueError(f"the file is not {encoding or 'recognisable'} text: set encoding")


def _sheet(raw: bytes) -> list[Row]:
    from openpyxl import load_workbook

    try:
        if sum(i.file_size for i in zipfile.ZipFile(io.BytesIO(raw)).infolist()) > 10 * MOST_BYTES:
            raise ValueError(f"the workbook unpacks to over {10 * MOST_BYTES} bytes")
        book = load_workbook(io.BytesIO(raw), data_only=True)
    except (zipfile.BadZipFile, KeyError, OSError) as error:
        raise ValueError(f"the file is not an xlsx workbook: {error}") from None
    sheets = [s for s in book.worksheets if any(c is not None for row in s.values for c in row)]
    if len(sheets) != 1:
        raise ValueError(f"one sheet must hold the data, not {[s.title for s in sheets]}")
    return [
        Row(i, ["" if c is None else str(c) for c in row])
        for i, row in enumerate(sheets[0].values, 1)
    ]


def _split(text: str, decimal: str | None) -> tuple[list[Row], str]:
    lines = text.lstrip("\ufeff").rstrip("\x1a").splitlines()
    body = [re.sub('"[^"]*"', "x", line) for line in lines if re.search(r"\d", line)]
    body = body[len(body) // 2 :]  # clear of any title
    if not body:
        body = [line for line in lines if line.strip()] or [""]
    delimiter = next((d for d in "\t;|" if body and all(d in line for line in body)), ",")
    spaced = r"[^,\s] +[^,\s]"
    if delimiter == ",":
        heading = [line for line in lines if line.strip() and not is_number(line.strip())]
        lone = all(is_number(line.strip()) or is_missing(line.strip()) for line in body)
        if lone and not (heading and "," in re.sub('"[^"]*"', "", heading[-1])):
            if not heading and not decimal and all(re.search(r"\d[, ]\d", line) for line in body):
                raise ValueError(
                    f"{body[0]!r} may be one value or two: add a header, or set decimal"
                )
            delimiter = "\0"
        elif all(
            re.search(spaced, line)
            and not re.search(r"\D,|,\D", line)
            and "  " in line
            or ("," not in line and re.search(spaced, line))
            for line in body
        ):
            return [
                Row(
                    i,
                    re.split(
                        r"\s{2,}"
                        if "  " in line.strip() and re.search("[^\\W\\de]", line)
                        else r"\s+",
                        line.strip(),
                    ),
                )
                for i, line in enumerate(lines, 1)
            ], " "
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        return [Row(reader.line_num, cells) for cells in reader], delimiter
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num}: {error}") from None


def _clean(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'").strip()


def read_table(
    path: str | Path,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    known_names: Collection[str] = (),
) -> Table:
    """Read CSV, TSV, aligned text or xlsx. Any of `known_names` marks the header."""
    decimal = checks.one_of("decimal", decimal, _NUMBER) if decimal else None
    if Path(path).stat().st_size > MOST_BYTES:
        raise ValueError(f"the file is over the limit of {MOST_BYTES} bytes")
    raw = Path(path).read_bytes()
    rows, delimiter = (
        (_sheet(raw), ",")
        if raw.startswith(b"PK\x03\x04")
        else _split(_decode(raw, encoding), decimal)
    )
    rows = [Row(r.line, [_clean(c) for c in r.cells]) for r in rows]
    rows = [r for r in rows if not re.fullmatch(r"[-=_+─ ]{3,}", "".join(r.cells))]
    rows = [r for r in rows if any(r.cells)]
    known = {name.casefold() for name in known_names}
    first = next((i for i, r in enumerate(rows) if any(map(is_number, r.cells))), len(rows))
    heads = [
        i
        for i in range(first)
        if not all(re.fullmatch(r"([(\[].*[)\]])?", c) or is_missing(c) for c in rows[i].cells)
    ]
    heads = [i for i in heads if not any(map(_SPOILT.match, rows[i].cells))]
    named = [i for i in heads if known & {c.casefold() for c in rows[i].cells}]
    widest = max((sum(map(bool, rows[i].cells)) for i in heads), default=0)
    full = [i for i in heads if sum(map(bool, rows[i].cells)) == widest]
    top = named[0] if named else (full[0] if widest > 1 else full[-1]) if full else None
    header = None if top is None else rows[top].cells
    start = 0 if top is None else top + 1
    if start < first and all(_UNIT.fullmatch(c) or c == "-" for c in rows[start].cells):
        start += 1  # the units
    rows = rows[start:]
    for row in rows:
        if header and any(row.cells[len(header) :]):
            raise ValueError(f"line {row.line} has more cells than the header: {row.cells}")
    if rows and any(map(_TOTAL.fullmatch, rows[-1].cells)):
        raise ValueError(f"row {rows[-1].line} is a summary, not data: remove it")
    if not decimal:
        cells = {c for row in rows for c in row.cells}
        sure = {
            a
            for a, b in (("point", "comma"), ("comma", "point"))
            if any(_NUMBER[a].fullmatch(c) and not _NUMBER[b].fullmatch(c) for c in cells)
        }
        if len(sure) == 1:
            decimal = sure.pop()
        elif not sure and delimiter != ";" and not any("," in c and is_number(c) for c in cells):
            decimal = "point"
        elif (
            not sure
            and delimiter in ",\0"
            and re.search(rb'"[\d,]+,\d{3}"', raw.replace(b"\0", b""))
        ):
            warnings.warn("quoted commas are read as thousands; if not, set decimal", stacklevel=3)
            decimal = "point"
    return Table(header, rows, decimal)
