import math
from dataclasses import replace
from decimal import Decimal

import pytest

from reliability_lib import data, ledger
from reliability_lib.paths import ROOT


def test_every_verdict_holds_and_every_doubt_is_explained():
    findings = ledger.check_all()
    assert len({f.claim.id for f in findings}) == len(findings) == len(ledger.claims())
    for finding in findings:
        assert finding.claim.kind in ledger.KINDS
        assert finding.claim.tolerance_reason
        assert finding.verdict == ledger.REPRODUCED or finding.claim.note, finding.claim.id


def test_half_a_unit_means_half_a_unit():
    printed = [
        c for c in ledger.claims() if c.tolerance_reason == "Half a unit in the last printed digit."
    ]
    assert len(printed) > 30
    for claim in printed:
        exponent = Decimal(claim.published.split()[-1]).as_tuple().exponent
        assert float(claim.tolerance) == pytest.approx(10.0**exponent / 2), claim.id


@pytest.mark.parametrize(
    ("claim_id", "right"),
    [
        ("5-collapse", 3 + 2 * math.sqrt(2)),
        ("5-eq17", 4 + 2 * math.sqrt(3)),
        ("5-eq6-A", (3 + math.sqrt(3)) / 2),
        ("5-eq12-spare", 1 + math.sqrt(3)),
        ("3-rate-4", math.erfc(4 / math.sqrt(2)) / 2),
        ("3-rate-4.5", math.erfc(4.5 / math.sqrt(2)) / 2),
        ("3-bound-argument", math.exp(3)),
    ],
)
def test_what_differs_has_its_closed_form(claim_id, right):
    (finding,) = (f for f in ledger.check(int(claim_id[0])) if f.claim.id == claim_id)
    assert (finding.verdict, finding.computed) == (ledger.DIFFERS, pytest.approx(right))


@pytest.mark.parametrize(
    ("claim_id", "change", "message"),
    [
        ("1-zeta0", {"published": "2.35"}, "the verdict is now 'differs'"),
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
        assert "| " + " | ".join(map(str, ledger.tally(findings, kind))) + " |" in readme
