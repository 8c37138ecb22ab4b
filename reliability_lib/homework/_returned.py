"""What a returned worksheet says: whose it is, what it asks, and the answers. Nothing is run."""

import html
import json
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from typing import Any

from ..teaching.batch_protocol import METADATA
from ..teaching.exercise import Exercise

_ANSWER = re.compile(r"^[ \t]*answer_(\w+)[ \t]*=(?!=)(.*)$", re.MULTILINE)
_QUOTED = re.compile(r"""(["'“”])(.*?)["'“”]\s*(#.*)?""")
_HEADING = re.compile(r"^#+ *\d+\. *(.+?) *$", re.MULTILINE)
_FIGURE = re.compile(
    r"(?:(\d+(?:\.\d+)?)×)?10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)|\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?"
)
_LONGEST = 1000  # characters of an answer that are kept. No answer that long can be read.


def _figures(text: str) -> Counter[str]:
    """The numbers in a question, each to six digits, however they are written."""

    def value(found: re.Match[str]) -> float:
        if not found[2]:
            return float(found[0].replace(",", ""))
        power = unicodedata.normalize("NFKC", found[2]).replace("−", "-")
        return float(f"{found[1] or 1}e{power}") if re.fullmatch(r"-?\d+", power) else 0

    return Counter(f"{value(found):.6g}" for found in _FIGURE.finditer(text))


def own_figures(exercise: Exercise) -> Counter[str]:
    """The givens that are dealt, as far as the question shows them.

    Only these are compared, since a question's other words may change with a release.
    """
    dealt = (given.value for given in exercise.givens.values() if len(given.others) > 1)
    values = Counter(f"{abs(x):.6g}" for x in dealt if isinstance(x, int | float))
    return values & _figures(exercise.asked())


@dataclass(frozen=True)
class Returned:
    """A returned worksheet.

    `label` is its metadata, and `names` are on its lines that begin "Student:". `questions` has
    the figures that stand under each title.
    """

    label: dict[str, Any]
    names: list[str]
    questions: dict[str, Counter[str]]
    typed: dict[str, list[str]]


def writable(text: str) -> str:
    """The text without half a surrogate pair, which is good JSON but cannot go into a file."""
    return text.encode(errors="replace").decode()


def parse(content: bytes) -> Returned:
    try:
        stored = json.loads(content)
        cells = [(cell["cell_type"], "".join(cell["source"])) for cell in stored["cells"]]
        label = dict(stored.get("metadata", {}).get(METADATA, {}))
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise ValueError("it is not a notebook") from None
    code = [writable(text) for kind, text in cells if kind == "code"]
    prose = [writable(text) for kind, text in cells if kind != "code"]
    lines = re.findall(r"^\W{0,3}Student\W{0,3}: *(.+)", "\n".join(prose + code), re.MULTILINE)
    names = [html.unescape(line.replace(r"\_", "_")).strip()[:_LONGEST] for line in lines]
    questions: dict[str, Counter[str]] = {}
    for text in prose:
        _, *parts = _HEADING.split(text)
        for title, question in zip(parts[::2], parts[1::2], strict=True):
            if question.strip():
                questions.setdefault(title, Counter()).update(_figures(question))
    typed: dict[str, list[str]] = {}
    for name, rest in _ANSWER.findall("\n".join(code)):
        quoted = _QUOTED.fullmatch(rest := rest.strip()[:_LONGEST])
        if text := (quoted[2] if quoted else rest.partition("#")[0]).strip():
            typed.setdefault(name, []).append(text)
    return Returned(label, names, questions, typed)
