"""The reproduction: every published number in the lessons' ledgers, recomputed and judged.

A ledger is a table in `data/` with a row for each claim that a source makes. A lesson's `claims`
module recomputes the values, and `check` compares the two. Each verdict is worked out afresh from
the published value, its tolerance and the recomputed value. The ledger's own `verdict` and
`recomputed` columns only guard against change.
"""

import math
from dataclasses import dataclass
from functools import cache

from .. import checks, data
from .declaration import Lesson
from .discovery import catalogue

# The lessons that follow a paper: the name of each, under its number.
PAPERS = {lesson.number: lesson.name for lesson in catalogue() if lesson.source}
KINDS = ("headline", "supporting", "table")
UNCOUNTED = "uncounted"  # the kind of a row that is kept for its id, and tests nothing
VERDICTS = ("reproduced", "reproduced with inferred inputs", "differs", "not reproducible")
REPRODUCED, INFERRED, DIFFERS, NOT_REPRODUCIBLE = VERDICTS
FIT = "fit"
# The scoreboard's columns. A fit agrees because it chose the inputs, so it is counted by itself.
STANDINGS = (REPRODUCED, INFERRED, FIT, DIFFERS, NOT_REPRODUCIBLE)
# How far a value may move from its record: by this share of the record, or by this amount if the
# record is zero. The share allows for the record's rounding, and for other machines' arithmetic.
_DRIFT, _DRIFT_FROM_ZERO = 2e-5, 1e-9


class LedgerError(AssertionError):
    """A recomputed value or a verdict is no longer the one that the ledger records."""


@dataclass(frozen=True)
class Claim:
    """A row of the ledger, as text. `data/README.md` describes the columns."""

    id: str
    paper: str
    location: str
    kind: str
    statement: str
    published: str
    tolerance: str
    tolerance_reason: str
    inputs: str
    verdict: str
    recomputed: str
    note: str

    def bounds(self) -> tuple[float, float]:
        """The least and the greatest value that agree with the published one, within tolerance."""
        match self.published.split():
            case ["at", "least", value]:
                low, high = float(value), math.inf
            case ["at", "most", value]:
                low, high = -math.inf, float(value)
            case [first, "to", last]:
                low, high = float(first), float(last)
            case _:
                low = high = float(self.published)
        return low - float(self.tolerance), high + float(self.tolerance)

    def judge(self, computed: float | None) -> str:
        """The verdict on this claim, given our value, or None if we could not compute one.

        A miss counts as "differs" only if the source printed the inputs. If we had to supply some,
        the fault may be ours, and the claim is "not reproducible".
        """
        if computed is None:
            return NOT_REPRODUCIBLE
        low, high = self.bounds()
        if self.inputs == "printed":
            return REPRODUCED if low <= computed <= high else DIFFERS
        return INFERRED if low <= computed <= high else NOT_REPRODUCIBLE


@dataclass(frozen=True)
class Tabulated:
    """A recomputed `value`, for a claim whose published number is also in another table in `data/`.

    `printed` is the text of that cell. `check` makes sure that the ledger has the same text.
    """

    value: float
    printed: str


@dataclass(frozen=True)
class Finding:
    """A claim with our value for it, which is None if there is none, and the verdict."""

    claim: Claim
    computed: float | None
    verdict: str

    @property
    def standing(self) -> str:
        """The verdict, or `FIT` if the claim agrees because its inputs were chosen to match it."""
        return FIT if (self.claim.inputs, self.verdict) == ("fitted", INFERRED) else self.verdict


def _rows(of_papers: bool) -> list[Claim]:
    chosen = (x for x in catalogue() if x.claims and bool(x.source) == of_papers)
    tables = dict.fromkeys(lesson.claims for lesson in chosen)
    return [Claim(**row) for table in tables for row in data.table(table)]


def claims() -> list[Claim]:
    """The claims of the five papers."""
    return _rows(of_papers=True)


def claims_beyond() -> list[Claim]:
    """The claims of other sources, for the lessons beyond the papers. They are counted apart."""
    return _rows(of_papers=False)


def published(claim_id: str) -> float:
    """The number that a source printed for the claim with this id.

    It raises `ValueError` if the id is unknown, or if the claim is a range and not one number.
    """
    by_id = {claim.id: claim for claim in claims() + claims_beyond()}
    return float(by_id[checks.one_of("claim_id", claim_id, by_id)].published)


def _lesson(number: int) -> Lesson:
    with_claims = {lesson.number: lesson for lesson in catalogue() if lesson.claims}
    if checks.whole("paper", number) not in with_claims:
        raise ValueError(f"paper must be one of {', '.join(map(str, with_claims))}; not {number!r}")
    return with_claims[int(number)]


@cache
def _recompute(lesson: Lesson) -> dict[str, float | Tabulated]:
    module = lesson.part("claims")
    return module.recompute() if module else {}


def effects(paper: int) -> dict[str, str]:
    """Sentences on those of a lesson's claims whose difference changes an engineering answer.

    `paper` is the lesson's number. Each sentence is under its claim's id, and says by how much.
    """
    return getattr(_lesson(paper).part("claims"), "effects", dict)()


def _drifted(claim: Claim, computed: float | None) -> bool:
    """Whether our value has appeared, gone or moved since the ledger recorded it."""
    if computed is None or not claim.recomputed:
        return computed is not None or bool(claim.recomputed)
    recorded = float(claim.recomputed)
    return not abs(computed - recorded) <= (_DRIFT * abs(recorded) or _DRIFT_FROM_ZERO)


def check(paper: int) -> list[Finding]:
    """Recompute and judge the claims of the lesson with the number `paper`.

    It always uses the source's own inputs, whatever a notebook's parameters are. It raises
    `LedgerError` if a value or a verdict is not the one that the ledger records.
    """
    lesson = _lesson(paper)
    values = dict(_recompute(lesson))
    findings, faults = [], []
    for claim in (c for c in claims() + claims_beyond() if int(c.paper) == paper):
        value = values.pop(claim.id, None)
        if isinstance(value, Tabulated):
            if value.printed != claim.published:
                faults.append(f"{claim.id}: {claim.published} here, {value.printed} in its table")
            value = value.value
        computed = None if value is None else float(value)
        verdict = claim.judge(computed)
        if verdict != claim.verdict:
            faults.append(f"{claim.id}: the verdict is now '{verdict}', not '{claim.verdict}'")
        if _drifted(claim, computed):
            faults.append(f"{claim.id}: the value is now {computed}, not {claim.recomputed}")
        findings.append(Finding(claim, computed, verdict))
    faults += [f"{claim_id}: recomputed, but not in the ledger" for claim_id in values]
    if faults:
        raise LedgerError(f"data/{lesson.claims}.csv no longer holds:\n  " + "\n  ".join(faults))
    return findings


def check_all() -> list[Finding]:
    """`check` each of the five papers, and return all the findings."""
    return [finding for paper in PAPERS for finding in check(paper)]


def tally(findings: list[Finding], kind: str) -> list[int]:
    """How many claims of one kind have each of the `VERDICTS`."""
    verdicts = [f.verdict for f in findings if f.claim.kind == kind]
    return [verdicts.count(verdict) for verdict in VERDICTS]


def standings(findings: list[Finding], kind: str) -> list[int]:
    """How many claims of one kind have each of the `STANDINGS`, which count the fits apart."""
    found = [f.standing for f in findings if f.claim.kind == kind]
    return [found.count(standing) for standing in STANDINGS]
