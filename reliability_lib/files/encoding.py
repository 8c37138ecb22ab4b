"""A file's bytes as text."""

import codecs
import re
from collections.abc import Collection
from contextlib import suppress

from .cells import name_key

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file",
    b"%PDF": "a PDF",
    b"{\\rtf": "rich text",
    b"\x1f\x8b": "compressed",
}
# What a code page makes of text that was written in another. Detectors cannot tell code pages
# apart by the few words of a table, so they only decide what these patterns leave open.
_GARBLE = {
    "cp932": re.compile(r"[\x80-\x9f\ue000-\uf8ff]|[A-Za-z][\u4e00-\u9fff][a-z]"),
    "cp1252": re.compile(
        r"[‚ƒ†‡ˆ‹›˜¤¦¨¬\xad¯¸¶]|[ÃÂ][\xa0-\xbf]|[^\0-\x7f\xa0]{3}|[“”‘’•–—™][À-ÿ]"
    ),
}
_HALF_WIDTH = re.compile("[\uff61-\uff9f]")
_JAPANESE_WORD = re.compile("[\u3041-\u30ff\u4e00-\u9fff]{2}")


def check_encoding(name: str) -> None:
    try:
        "".encode(name)
    except (LookupError, ValueError):
        raise ValueError(f"encoding must be one such as utf-8 or cp932, not {name!r}") from None


def _reads_well(name: str, text: str) -> bool:
    # Half-width katakana are also what cp932 makes of accents, Chinese and Korean.
    if name == "cp932" and _HALF_WIDTH.search(text) and not _JAPANESE_WORD.search(text):
        return False
    return not _GARBLE[name].search(text)


def _code_page(raw: bytes, names: Collection[str]) -> tuple[str, bool]:
    from charset_normalizer import from_bytes

    readings = {}
    for page in _GARBLE:
        with suppress(UnicodeDecodeError):
            readings[page] = raw.decode(page)
    telling = [name_key(name) for name in names if not name.isascii()]
    named = [p for p, text in readings.items() if any(n in name_key(text[:9999]) for n in telling)]
    likely = named or [page for page, text in readings.items() if _reads_well(page, text)]
    if len(likely) > 1 and (best := from_bytes(raw, cp_isolation=likely).best()):
        return readings[best.encoding], True
    if likely:
        return readings[likely[0]], True
    return readings.get("cp1252") or readings.get("cp932") or raw.decode("latin-1"), False


def _lines(raw: bytes, encoding: str) -> int:
    return len(raw.decode(encoding, "replace").splitlines())


def decode(raw: bytes, encoding: str | None, names: Collection[str] = ()) -> tuple[str, bool]:
    """The text, and whether its letters can be trusted. Plain digits are right in any case.

    `names` are words that the file is expected to hold.
    """
    for mark, kind in _OTHER_FORMATS.items():
        if raw.startswith(mark):
            raise ValueError(f"the file is {kind}: save it as CSV or xlsx")
    check_encoding(encoding or "utf-8")
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), encoding)
    if not encoding and raw.rstrip(b"\0").count(0) > 2:  # UTF-16 without its mark
        encoding = max(("utf-16-le", "utf-16-be"), key=lambda name: _lines(raw, name))
    try:
        text, legible = raw.decode(encoding or "utf-8"), True
    except UnicodeError as error:
        if encoding:
            raise ValueError(f"the file is not {encoding} text ({error}): set encoding") from None
        text, legible = _code_page(raw, names)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if re.search(r"[\0-\x08]", text):
        raise ValueError("the file is not text, or is damaged: save it as CSV or xlsx")
    return text, legible
