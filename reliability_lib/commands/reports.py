"""The three files that sum up a batch."""

import json
from typing import Any

from ..course import ledger
from .output import Output, spreadsheet

NAMES = SUMMARY, RESULTS, REPRODUCTION = "summary.csv", "results.json", "reproduction.csv"


def _summary(records: list[dict[str, Any]]) -> list[list[Any]]:
    names = [name for part in ("parameters", "results") for r in records for name in r[part]]
    header = ["case", "notebook", "status", *dict.fromkeys(names), "error"]
    rows = [r["parameters"] | r["results"] | r for r in records]
    return [header, *([row.get(name) for name in header] for row in rows)]


def _reproduction() -> list[list[Any]]:
    header = ["id", "paper", "location", "published", "computed", "tolerance", "verdict", "note"]
    rows = [vars(finding.claim) | vars(finding) for finding in ledger.check_all()]
    return [header, *([row[name] for name in header] for row in rows)]


def write(records: list[Any], versions: dict[str, str], out: Output) -> None:
    out.write(out.root / SUMMARY, spreadsheet(_summary(records)))
    document = {"format": 1, "versions": versions, "runs": records}
    out.write(out.root / RESULTS, json.dumps(document, indent=1, ensure_ascii=False).encode())
    out.write(out.root / REPRODUCTION, spreadsheet(_reproduction()))
