"""Which students a name, an identifier or a file's name stands for."""

import re
import unicodedata
import warnings
from collections import Counter, defaultdict

from ..files.cells import name_key
from ._roster import codes, identifiers
from .assignment import Assignment, identity

_DATE = re.compile(r"20\d\d([-_.])\d\d?\1\d\d?([-_. T]\d\d){0,3}")
_MOST_WORDS = 8  # in a name. It bounds the search through a long text.
_SHORTEST = 3  # letters or digits. Fewer, in a file's name, are more likely a week or a copy.


def _words(text: str) -> list[str]:
    """The runs of letters and digits, without capitals or the accents of the Latin alphabet."""
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name_key(text)))
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFC", bare))


def _joined(words: list[str]) -> str:
    """The words as one. Two numbers stay apart, and the zeros that a spreadsheet drops go."""
    return re.sub(r"(?<!\d) | (?!\d)|^0+(?=\d+$)", "", " ".join(words))


def _spellings(text: str) -> set[str]:
    """The forms in which `text` is compared. A name, unlike a number, may begin at any word."""
    words = _words(re.sub(r"^(\d+)\.0$", r"\1", text))
    starts = [0] if re.search(r"[\d@]", text) or words[_MOST_WORDS:] else range(len(words))
    return {_joined(words[i:] + words[:i]) for i in starts} - {""}


def _is_short(text: str) -> bool:
    return text.isascii() and len(text.strip()) < _SHORTEST


class Names:
    """An index of a class, by its students' names and by the other identifiers on its roster."""

    def __init__(self, set_: Assignment) -> None:
        self._exact = {identity(student): student for student in set_.sheets}
        self._loose: dict[str, set[str]] = defaultdict(set)
        for student in set_.sheets:
            for text in (student, *identifiers(set_._roster.get(student, {})).values()):
                for spelling in _spellings(text):
                    self._loose[spelling].add(student)

    def meant_by(self, name: str) -> set[str]:
        """The students whom `name` fits. The very name on a sheet fits nobody else."""
        if student := self._exact.get(identity(name)):
            return {student}
        return {who for spelling in _spellings(name) for who in self._loose.get(spelling, ())}

    def within(self, text: str) -> list[set[str]]:
        """For each name or identifier in a text such as a folder's name, the students it fits."""
        may_be_a_name = not _is_short(text) or identity(text) in self._exact
        if may_be_a_name and (students := self.meant_by(text)):
            return [students]
        words = _words(_DATE.sub(" ", text))
        found: list[set[str]] = []
        covered = 0  # words up to here are part of a longer name, as Lee is of Ann Lee
        for start in range(len(words)):
            for end in range(min(start + _MOST_WORDS, len(words)), max(start, covered), -1):
                run = words[start:end]
                if not _is_short("".join(run)) and (
                    students := self._loose.get(_joined(run), set())
                ):
                    found.append(students)
                    covered = end
                    break
        return found


def _differing(old: dict[str, str], new: dict[str, str]) -> list[str]:
    """The headings under which two students' codes differ. An address may change with a name."""
    return [k for k in old if k in new and old[k] != new[k] and "@" not in old[k]]


def already_dealt(set_: Assignment, roster: dict[str, dict[str, str]]) -> dict[str, str]:
    """For each student of a new `roster` who has a sheet under another name, that name.

    They must share a name or a code, such as an ID, and have no code that differs. Warns of a code
    that has changed under the same name.
    """
    names, before, now = Names(set_), codes(set_._roster), codes(roster)
    listed = {identity(student): student for student in roster}
    left = [who for who in set_.sheets if identity(who) not in listed]
    for who, old in before.items():
        if (student := listed.get(identity(who))) and (changed := _differing(old, now[student])):
            warnings.warn(
                f"the {changed[0]} of {who} is no longer {old[changed[0]]}. If this is another "
                "student, give them another name, and run this again with the old row too",
                stacklevel=2,
            )
    dealt, fits = set(map(identity, set_.sheets)), {}
    for student in (student for key, student in listed.items() if key not in dealt):
        texts = [student, *(x for x in identifiers(roster[student]).values() if not x.isdecimal())]
        alike = {min(found) for found in map(names.meant_by, texts) if len(found) == 1}
        fits[student] = [
            who
            for who in left
            if who in alike or now[student].items() & before.get(who, {}).items()
            if not _differing(before.get(who, {}), now[student])
        ]
    claims = Counter(who for students in fits.values() for who in students)
    return {student: old[0] for student, old in fits.items() if len(old) == 1 == claims[old[0]]}
