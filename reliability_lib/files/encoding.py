"""Decoding a file's bytes, and telling its encoding where the user has not set one."""

import codecs
import re
import warnings
from collections.abc import Collection
from contextlib import suppress

from ._reports import GuessedEncoding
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
# What a code page makes of text that was written in another. The few words of a table are too
# little for a statistical detector, so it only decides what the patterns below leave open.
_GARBLE = {
    "cp932": re.compile(r"[\x80-\x9f\ue000-\uf8ff]|[A-Za-z][\u4e00-\u9fff][a-z]"),
    "cp1252": re.compile(
        r"[‚ƒ†‡ˆ‹›˜¤¦¨¬\xad¯¸¶]|[ÃÂ][\xa0-\xbf]|[^\0-\x7f\xa0]{3}|[“”‘’•–—™][À-ÿ]"
    ),
}
_HALF_WIDTH = re.compile("[\uff61-\uff9f]")
_JAPANESE = "[\u3041-\u30ff\u4e00-\u9fff]"
_JAPANESE_WORD = re.compile(f"{_JAPANESE}{{2}}")
# Two Japanese letters together, or one that touches no Latin letter.
_CLEARLY_JAPANESE = re.compile(f"{_JAPANESE}{{2,}}|(?<![A-Za-z]){_JAPANESE}(?![A-Za-z])")
# What école, Šimon and don’t have in them. cp932 makes a kanji of each.
_CLEARLY_WESTERN = re.compile("[à-ÿ]+[a-z]|[ŠŒŽšœž][a-z]{4}|[A-Za-z]’[dmst](?![A-Za-z])")
_FIRST_RARE_KANJI = b"\xe0"  # from this byte on, cp932 has rare kanji and cp1252 has à to ÿ
_NAMES_WITHIN = 9999  # characters from the top of the file
_STRAY_ZEROS = 2  # more zero bytes than this inside a file show that it is UTF-16


def check_encoding(name: str) -> None:
    """Raise a `ValueError` unless Python has a text encoding of this name."""
    try:
        "".encode(name)
    except (LookupError, ValueError):
        raise ValueError(f"encoding must be one such as utf-8 or cp932, not {name!r}") from None


def _reads_well(name: str, text: str) -> bool:
    """Whether `text`, as decoded by the code page `name`, shows no sign of being garbled."""
    # Half-width katakana are also what cp932 makes of accents, Chinese and Korean.
    if name == "cp932" and _HALF_WIDTH.search(text) and not _JAPANESE_WORD.search(text):
        return False
    return not _GARBLE[name].search(text)


def _japanese_or_western(raw: bytes, readings: dict[str, str]) -> str:
    """Choose between the two code pages when neither reading looks garbled.

    A lone kanji beside a Latin letter stays in doubt, since N値 and N’l are the same bytes. Then a
    statistical detector guesses, and a warning says so.
    """
    if _CLEARLY_WESTERN.sub("", readings["cp1252"]).isascii():
        return "cp1252"
    letters = "".join(_CLEARLY_JAPANESE.findall(readings["cp932"]))
    if any(letter.encode("cp932") < _FIRST_RARE_KANJI for letter in letters):
        return "cp932"
    from charset_normalizer import from_bytes

    best = from_bytes(raw, cp_isolation=list(readings)).best()
    page = best.encoding if best else "cp932"
    (other,) = readings.keys() - {page}
    taken, passed_over = (_first_doubtful_word(readings[name]) for name in (page, other))
    message = f"guessed the encoding, and read {taken!r}: for {passed_over!r}, set it to {other}"
    warnings.warn(GuessedEncoding(message), stacklevel=2)
    return page


def _first_doubtful_word(text: str) -> str:
    return next(word for word in re.split(r"[ \t\r\n,;]", text) if not word.isascii())


def _pages_with(names: Collection[str], readings: dict[str, str]) -> list[str]:
    """The code pages whose reading holds one of `names`. A name in plain ASCII tells nothing."""
    telling = [name_key(name) for name in names if not name.isascii()]
    return [
        page
        for page, text in readings.items()
        if any(name in name_key(text[:_NAMES_WITHIN]) for name in telling)
    ]


def _code_page(raw: bytes, names: Collection[str]) -> tuple[str, bool]:
    """Decode bytes that are not Unicode as cp932 or cp1252, and say whether they read well."""
    readings = {}
    for page in _GARBLE:
        with suppress(UnicodeDecodeError):
            readings[page] = raw.decode(page)
    likely = _pages_with(names, readings) or [p for p in readings if _reads_well(p, readings[p])]
    if len(likely) > 1:
        return readings[_japanese_or_western(raw, readings)], True
    if likely:
        return readings[likely[0]], True
    return readings.get("cp1252") or readings.get("cp932") or raw.decode("latin-1"), False


def _lines(raw: bytes, encoding: str) -> int:
    return len(raw.decode(encoding, "replace").splitlines())


def decode(raw: bytes, encoding: str | None, names: Collection[str] = ()) -> tuple[str, bool]:
    """The text, and whether its letters can be trusted. Plain digits are right in any case.

    A byte-order mark overrides `encoding`. `names` are words that the file is expected to hold,
    which help to tell its code page.
    """
    for mark, kind in _OTHER_FORMATS.items():
        if raw.startswith(mark):
            raise ValueError(f"the file is {kind}: save it as CSV or xlsx")
    check_encoding(encoding or "utf-8")
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), encoding)
    if not encoding and raw.rstrip(b"\0").count(0) > _STRAY_ZEROS:
        # UTF-16 without its mark. Only the right order of bytes shows the ends of the lines.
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
