"""The ledgers: their verdicts hold, their tolerances follow the rules, and a change is caught."""

import math
from dataclasses import replace
from decimal import Decimal

import pytest

from reliability_lib import course, data
from reliability_lib.course import ledger
from reliability_lib.paths import ROOT

every_ledger = pytest.mark.parametrize(
    "lesson", [x for x in course.catalogue() if x.claims], ids=lambda lesson: lesson.name
)


@every_ledger
def test_every_verdict_holds_and_every_doubt_is_explained(lesson):
    findings = ledger.check(lesson.number)
    assert len({f.claim.id for f in findings}) == len(findings) > 0
    for finding in findings:
        claim = finding.claim
        assert claim.kind in (*ledger.KINDS, ledger.UNCOUNTED) and claim.tolerance_reason
        assert claim.inputs in ("printed", "inferred", "fitted", "missing"), claim.id
        assert finding.verdict == ledger.REPRODUCED or claim.note, claim.id
        assert (claim.inputs == "fitted") == claim.note.startswith("A fit"), claim.id


def test_half_a_unit_means_half_a_unit():
    printed = [
        c for c in ledger.claims() if c.tolerance_reason == "Half a unit in the last printed digit."
    ]
    assert len(printed) > 30
    for claim in printed:
        exponent = Decimal(claim.published.split()[-1]).as_tuple().exponent
        assert float(claim.tolerance) == pytest.approx(10.0**exponent / 2), claim.id


@every_ledger
def test_every_computed_claim_can_fail_and_can_pass(lesson):
    for finding in ledger.check(lesson.number):
        claim, value = finding.claim, finding.computed
        if value is None:
            continue
        assert claim.kind in ledger.KINDS, claim.id
        low, high = claim.bounds()
        # A value exactly on the limit of "at least" or "at most" would fit the opposite claim too.
        assert not math.isinf(high - low) or min(abs(value - low), abs(value - high)) > 1e-9
        beyond = 1.01 * float(claim.tolerance) + 1e-9 * abs(value) + 1e-300
        agreeing = replace(claim, published=repr(value)).judge(value)
        missing = {
            replace(claim, published=repr(value + x)).judge(value) for x in (beyond, -beyond)
        }
        if claim.inputs == "printed":
            assert (agreeing, missing) == (ledger.REPRODUCED, {ledger.DIFFERS}), claim.id
        else:
            assert (agreeing, missing) == (ledger.INFERRED, {ledger.NOT_REPRODUCIBLE}), claim.id
        assert finding.verdict in {agreeing, *missing}


@every_ledger
def test_an_effect_belongs_to_a_claim_that_differs(lesson):
    differing = {f.claim.id for f in ledger.check(lesson.number) if f.verdict == ledger.DIFFERS}
    assert set(ledger.effects(lesson.number)) <= differing


@pytest.mark.parametrize(
    ("claim_id", "change", "message"),
    [
        ("1-V_L", {"published": "0.85"}, "the verdict is now 'differs'"),
        ("1-zeta0", {"recomputed": "2.272"}, "the value is now 2.2709"),
        ("1-t1-1", {"published": "0.1392"}, "0.139 in its table"),
        ("1-zeta0", {"id": "1-other"}, "not in the ledger"),
    ],
)
def test_a_changed_row_is_caught(monkeypatch, claim_id, change, message):
    altered = [replace(c, **change) if c.id == claim_id else c for c in ledger.claims()]
    monkeypatch.setattr(ledger, "claims", lambda: altered)
    with pytest.raises(ledger.LedgerError, match=message):
        ledger.check(1)


def test_ikedas_tables_are_whole():
    tables = [row["table"] for row in data.table("ikeda_statistics")]
    assert [tables.count(t) for t in "124567"] == [9, 8, 4, 4, 5, 5]


def test_the_readme_has_todays_scoreboard():
    readme, findings = (ROOT / "README.md").read_text(encoding="utf-8"), ledger.check_all()
    for kind in ledger.KINDS:
        assert "| " + " | ".join(map(str, ledger.standings(findings, kind))) + " |" in readme
    counted = [finding for finding in findings if finding.claim.kind in ledger.KINDS]
    assert f"counts {len(counted)} claims" in readme
    assert f"recomputes the {sum(f.computed is not None for f in counted)} that" in readme
