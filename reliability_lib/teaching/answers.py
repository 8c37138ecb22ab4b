"""Answers as people type them: 4.5e-4, 4,5E-04, 4.5×10^-4, ４．５, 12 kN. Nothing is evaluated."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from .. import checks

_LONGEST = 200  # characters in an answer
_RAISED = re.compile("(?<=10)[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_SIGNS = str.maketrans("−–—‐ー、。", "-----,.")
_WRAPPING = "'\"‘’“”$ "  # quotes, a spreadsheet's mark of text, and LaTeX's
_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[0-9.,]*[0-9]\.?|[0-9]{1,3}(?:[ '][0-9]{3})+(?:[.,][0-9]+)?)"
    r"(?: ?(?:e|(?:[x×*·⋅]|\\times|\\cdot) ?10 ?(?:\^|\*\*|(?=-)))"
    r" ?[({]?(?P<power>[+-]?[0-9]{1,3})[)}]?)?"
    r"(?P<percent> ?%)?"
)
# What may stand between a design's numbers, the surest first. The last but one precedes a label.
_BETWEEN = (";", ", ", ",", r"(?<=[\d%]) (?=[^\W\d]\S* ?[=:])", " ")
_LABELLED = re.compile(
    r"['\"]?(?P<label>[^\W\d][^=:≈]{0,30}?)(?: ?[=:≈] ?| )(?P<number>[-+.]?\d.*)"
)


class Ambiguous(ValueError):
    """A number such as 24,200, which has two `readings`."""

    def __init__(self, text: str, *readings: Decimal) -> None:
        super().__init__(f"answer {text!r} could be {' or '.join(map(str, readings))}: say which")
        self.readings = readings

    def _of_size(self, size: float) -> Decimal:
        """The reading that is within ten times `size`. The two are 1,000 times apart."""
        for reading in self.readings:
            if abs(size) / 10 < abs(reading) < abs(size) * 10:
                return reading.normalize() if reading == int(reading) else reading
        raise self


def plain(text: str) -> str:
    """`text` in half-width small letters, with single spaces and an ordinary minus."""
    raised = _RAISED.sub(r"^\g<0>", text)  # NFKC would make 10² into 102
    if re.search("[0-9][⁰¹²³⁴⁵⁶⁷⁸⁹]", raised):
        raise ValueError(f"answer {text!r} cannot be read as a number")
    return " ".join(unicodedata.normalize("NFKC", raised).translate(_SIGNS).lower().split())


def _readings(digits: str) -> list[str]:
    """Each number that `digits` can mean, as Python spells it. A single point is a decimal one."""
    digits = re.sub("[ ']", "", digits)
    forms = {
        r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?|\d*\.?\d*": digits.replace(",", ""),
        r"\d*,\d+|[1-9]\d{0,2}((\.\d{3})+,\d+|(\.\d{3}){2,})": digits.replace(".", "").replace(
            ",", "."
        ),
    }
    return [reading for form, reading in forms.items() if re.fullmatch(form, digits)]


def number(answer: Any, unit: str = "", name: str = "answer") -> Decimal:
    """A number, or text for one, as a Decimal, which keeps the digits that were given.

    The text may end in `unit`. If it cannot be read, the ValueError calls it `name`.
    """
    if not isinstance(answer, str):
        return Decimal(repr(checks.number(name, answer))).normalize()
    text = plain(answer[:_LONGEST]).strip(_WRAPPING)
    text = re.sub(r"^(?:(?:[^\W\d]\S{0,9} ?)?[=≈]|about|approx\.?|約) ?", "", text)
    text = re.sub(r"(?<=[^.])\.$", "", text).removesuffix(plain(unit)).strip()
    match = _NUMBER.fullmatch(re.sub(r"^10 ?(\^|\*\*)", "1e", text))
    if len(answer) > _LONGEST or not match or not (readings := _readings(match["digits"])):
        how = f"a number in {unit}" if unit else "a number"
        raise ValueError(f"{name} {answer[:40]!r} cannot be read as {how}, such as 12.5 or 4.5e-4")
    power = int(match["power"] or 0) - (2 if match["percent"] else 0)
    values = [Decimal(match["sign"] + reading).scaleb(power) for reading in readings]
    if len(values) > 1 and not match["power"]:
        raise Ambiguous(answer, *values)
    if not math.isfinite(values[-1]):
        raise ValueError(f"{name} {answer!r} is too large")
    whole = readings[-1].isdecimal() and not match["power"]
    return values[-1].normalize() if whole else values[-1]  # the zeros of 24000 may be padding


def _words(label: str) -> list[str]:
    """The words of a name, with Greek letters spelt out: γ_G and gamma G are alike."""

    def spelt(letter: re.Match[str]) -> str:
        return f" {unicodedata.name(letter[0]).split()[-1].lower()} "

    return re.findall(r"[^\W_]+", re.sub("[α-ω]", spelt, plain(label)).replace("*", " star"))


def _named(label: str, names: tuple[str, ...]) -> int | None:
    """The place of the one name that `label` stands for, as A_steel and s do for steel."""
    own, theirs = _words(label), list(map(_words, names))
    tests: list[Callable[[list[str]], bool]] = [
        lambda words: "".join(words) == "".join(own),
        lambda words: set(words) <= set(own),
        lambda words: any(word in own and sum(word in x for x in theirs) == 1 for word in words),
        lambda words: bool(own) and words[-1].startswith(own[-1]),
    ]
    fits = ([i for i, words in enumerate(theirs) if test(words)] for test in tests)
    return found[0] if len(found := next(filter(None, fits), [])) == 1 else None


def _in_order(parts: list[str], names: tuple[str, ...]) -> list[str]:
    """The numbers of a design in the order of `names`. A label outranks a position."""
    places, numbers = [], []
    for part in parts:
        found = _LABELLED.fullmatch(part)
        places.append(place := _named(found["label"], names) if found else None)
        numbers.append(part if found is None or place is None else found["number"])
    if all(place in (None, i) for i, place in enumerate(places)):
        return numbers
    if len(left := set(range(len(names))) - set(places)) == 1 and None in places:
        places[places.index(None)] = left.pop()
    if left:
        raise ValueError(f"answer's labels must name each of ({', '.join(names)}) once")
    return [numbers[places.index(i)] for i in range(len(names))]


def several(
    answer: Any, names: tuple[str, ...], unit: str = "", like: Callable[[], Sequence[float]] = tuple
) -> list[float]:
    """One number for each of `names`, from a tuple, or text such as (1.1, 1.35) or 1,1; 1,35.

    The numbers may have labels, in any order. Where one is such as 24,200, `like` is asked for
    numbers of the sizes that are expected.
    """

    def read(place: int, part: Any) -> float:
        try:
            return float(number(part, unit, f"answer's {names[place]}"))
        except Ambiguous as doubt:
            return float(doubt._of_size(sizes[place] if (sizes := like()) else 0))

    if not isinstance(answer, str):
        ways = [list(answer) if isinstance(answer, tuple | list) or np.ndim(answer) else [answer]]
    else:
        text = plain(answer).strip(f"()[]{{}}{_WRAPPING}")
        ways = [[x.strip(" ,") for x in re.split(mark, text)] for mark in _BETWEEN] + [[text]]
    errors = []
    for parts in (way for way in ways if len(way) == len(names)):
        try:
            ordered = _in_order(parts, names) if isinstance(answer, str) else parts
            return [read(place, part) for place, part in enumerate(ordered)]
        except Ambiguous:
            raise
        except ValueError as error:
            errors.append(error)
    wanted = ValueError(f"answer must be ({', '.join(names)}), not {answer!r:.60}")
    raise errors[0] if errors else wanted


def rounds_to(value: float, given: Decimal) -> bool:
    """Whether `value`, rounded to the last digit of `given`, is `given`."""
    if not given:  # it has no last digit, and 0e500 would overflow below
        return False
    half_a_unit = 10.0 ** int(given.as_tuple().exponent) / 2
    if given.as_tuple().digits == (1,) and abs(value) < abs(given):
        half_a_unit /= 10  # to one figure, 0.64 is 0.6 and not 1
    return abs(value - float(given)) <= half_a_unit * (1 + 1e-9)
