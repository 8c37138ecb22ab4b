"""The reproduction: every published number in the lessons' ledgers, recomputed and judged.

A verdict is worked out afresh from the published value, its tolerance and the recomputed value.
The ledger's own `verdict` and `recomputed` columns only guard against change.
"""

import math
from dataclasses import dataclass
from functools import cache

from .. import checks, data
from .declaration import Lesson
from .discovery import catalogue

PAPERS = {lesson.number: lesson.name for lesson in catalogue() if lesson.source}
KINDS = ("headline", "supporting", "table")
UNCOUNTED = "uncounted"  # the kind of a row that is kept for its id, and tests nothing
VERDICTS = ("reproduced", "reproduced with inferred inputs", "differs", "not reproducible")
REPRODUCED, INFERRED, DIFFERS, NOT_REPRODUCIBLE = VERDICTS
FIT = "fit"
# The scoreboard's columns. A fit agrees because it chose the inputs, so it is counted by itself.
STANDINGS = (REPRODUCED, INFERRED, FIT, DIFFERS, NOT_REPRODUCIBLE)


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
        """The values that agree with what was printed."""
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
        """Only the source's own inputs can make a claim differ. A miss from our guess is ours."""
        if computed is None:
            return NOT_REPRODUCIBLE
        low, high = self.bounds()
        if self.inputs == "printed":
            return REPRODUCED if low <= computed <= high else DIFFERS
        return INFERRED if low <= computed <= high else NOT_REPRODUCIBLE


@dataclass(frozen=True)
class Tabulated:
    """A recomputed value whose published value is also a cell, `printed`, of a table in `data/`."""

    value: float
    printed: str


@dataclass(frozen=True)
class Finding:
    claim: Claim
    computed: float | None
    verdict: str

    @property
    def standing(self) -> str:
        """The verdict, unless the published number was used to choose the inputs."""
        return FIT if (self.claim.inputs, self.verdict) == ("fitted", INFERRED) else self.verdict


def _rows(of_papers: bool) -> list[Claim]:
    chosen = (x for x in catalogue() if x.claims and bool(x.source) == of_papers)
    tables = dict.fromkeys(lesson.claims for lesson in chosen)
    return [Claim(**row) for table in tables for row in data.table(table)]


def claims() -> list[Claim]:
    """What the papers print."""
    return _rows(of_papers=True)


def claims_beyond() -> list[Claim]:
    """What other sources print, for the lessons beyond the papers. These are counted apart."""
    return _rows(of_papers=False)


def published(claim_id: str) -> float:
    """The number that a source printed, to be shown beside a recomputed one."""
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
    """For each difference that changes an engineering answer, a sentence that says by how much."""
    return getattr(_lesson(paper).part("claims"), "effects", dict)()


def _drifted(claim: Claim, computed: float | None) -> bool:
    if computed is None or not claim.recomputed:
        return computed is not None or bool(claim.recomputed)
    recorded = float(claim.recomputed)
    return not abs(computed - recorded) <= (2e-5 * abs(recorded) or 1e-9)


def check(paper: int) -> list[Finding]:
    """Judge one lesson's claims, always at the source's own inputs. Raises if anything changed."""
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
    """The findings on the papers."""
    return [finding for paper in PAPERS for finding in check(paper)]


def tally(findings: list[Finding], kind: str) -> list[int]:
    """How many claims of one kind have each of the `VERDICTS`."""
    verdicts = [f.verdict for f in findings if f.claim.kind == kind]
    return [verdicts.count(verdict) for verdict in VERDICTS]


def standings(findings: list[Finding], kind: str) -> list[int]:
    """The same for the `STANDINGS`, which tell a fit from a confirmation."""
    found = [f.standing for f in findings if f.claim.kind == kind]
    return [found.count(standing) for standing in STANDINGS]
