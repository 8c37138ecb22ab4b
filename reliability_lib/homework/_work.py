"""A piece of work, and whose it is. All its parts that name a student must agree."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from ._attempts import When

Witness = tuple[str, set[str]]  # a part of the work, such as its "folder", and whom that fits
BETWEEN_NAMES = " / "  # in the column `student`, for work that points to several
WHOSE = "whose work is it?"
UNKNOWN = "unknown student: nobody of this name is on the roster"


@dataclass(frozen=True)
class Return:
    """What one student handed in, and the row or file `where` it stands.

    `answers` has the texts that were typed for each exercise that was found. `doubt` says why the
    return cannot be marked, if it cannot.
    """

    student: str
    where: str
    answers: dict[str, list[str]]
    doubt: str = ""
    _named: tuple[str, ...] = field(default=(), compare=False)  # the students whose it may be
    _numbers_of: str = field(default="", compare=False)  # a student who was dealt its questions
    _when: When = field(default=When(), compare=False)


def attributed(one: Return, witnesses: Iterable[Witness]) -> Return:
    """The return under the one student whom all the witnesses fit, or else with a doubt.

    If no witness fits anybody, it comes back as it is.
    """
    said: dict[tuple[str, ...], dict[str, None]] = defaultdict(dict)
    for part, students in witnesses:
        if students:
            said[tuple(sorted(students))][part] = None
    if not said:
        return one
    agreed = set.intersection(*map(set, said))
    named = tuple(sorted(agreed or set().union(*said)))
    one = replace(one, student=BETWEEN_NAMES.join(named), _named=named)
    if len(named) == 1:
        return one
    claims = (f"{' or '.join(who)} (by its {', '.join(parts)})" for who, parts in said.items())
    return replace(one, doubt=f"{WHOSE} It points to {', and to '.join(claims)}")
