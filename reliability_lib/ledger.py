"""The reproduction: every claim in `data/claims.csv`, recomputed and judged.

A verdict is worked out afresh from the published value, its tolerance and the recomputed value.
The ledger's own `verdict` and `recomputed` columns only guard against change.
"""

import math
from dataclasses import dataclass
from functools import cache
from importlib import import_module

from . import checks, data

PAPERS = {1: "ikeda", 2: "sugiyama", 3: "fujino", 4: "komatsu", 5: "konishi"}
KINDS = ("headline", "supporting", "table")
VERDICTS = ("reproduced", "reproduced with inferred inputs", "differs", "not reproducible")
REPRODUCED, INFERRED, DIFFERS, NOT_REPRODUCIBLE = VERDICTS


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
        if computed is None:
            return NOT_REPRODUCIBLE
        low, high = self.bounds()
        if not low <= computed <= high:
            return DIFFERS
        return INFERRED if self.inputs == "inferred" else REPRODUCED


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


def claims() -> list[Claim]:
    return [Claim(**row) for row in data.table("claims")]


def published(claim_id: str) -> float:
    """The number that a paper printed, to be shown beside a recomputed one."""
    by_id = {claim.id: claim for claim in claims()}
    return float(by_id[checks.one_of("claim_id", claim_id, by_id)].published)


@cache
def _recompute(paper: int) -> dict[str, float | Tabulated]:
    return import_module(f"{__package__}.lessons.{PAPERS[paper]}.claims").recompute()


def _drifted(claim: Claim, computed: float | None) -> bool:
    if computed is None or not claim.recomputed:
        return computed is not None or bool(claim.recomputed)
    recorded = float(claim.recomputed)
    return not abs(computed - recorded) <= (2e-5 * abs(recorded) or 1e-9)


def check(paper: int) -> list[Finding]:
    """Judge one paper's claims, always at the paper's own inputs. Raises if anything changed."""
    values = dict(_recompute(checks.whole("paper", paper, 1, len(PAPERS))))
    findings, faults = [], []
    for claim in (c for c in claims() if int(c.paper) == paper):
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
        raise LedgerError("data/claims.csv no longer holds:\n  " + "\n  ".join(faults))
    return findings


def check_all() -> list[Finding]:
    return [finding for paper in PAPERS for finding in check(paper)]


def tally(findings: list[Finding], kind: str) -> list[int]:
    """How many claims of one kind have each of the `VERDICTS`."""
    verdicts = [f.verdict for f in findings if f.claim.kind == kind]
    return [verdicts.count(verdict) for verdict in VERDICTS]
