"""The ledger's findings as tables and as a chart."""

import numpy as np

from .. import course
from ..course import ledger
from ..course.ledger import Finding
from . import page
from .style import AMBER, GREEN, INK, PALE, SKY, Plate, new_figure

AUTHORS = {lesson.number: lesson.source for lesson in course.catalogue() if lesson.source}
_KIND_NAMES = ("Headline results", "Supporting claims", "Table cells")


def _numbers(finding: Finding) -> tuple[str, str, str, str]:
    claim = finding.claim
    computed = "–" if finding.computed is None else f"{round(finding.computed, 12) + 0.0:.5g}"
    tolerance = f"±{claim.tolerance}" if claim.tolerance else "–"
    return f"{claim.location}: {claim.statement}", claim.published or "–", tolerance, computed


def counts(findings: list[Finding]) -> None:
    """Display how many claims of each kind have each standing."""
    kinds = zip(_KIND_NAMES, ledger.KINDS, strict=True)
    rows = [(name, *ledger.standings(findings, kind)) for name, kind in kinds]
    page.table(("", *ledger.STANDINGS), [row for row in rows if any(row[1:])])


def consequences(findings: list[Finding]) -> None:
    """Display the differences that change an engineering answer, and by how much."""
    by_id = {finding.claim.id: finding.claim for finding in findings}
    rows = [
        (paper, by_id[claim_id].location, effect)
        for paper in dict.fromkeys(int(claim.paper) for claim in by_id.values())
        for claim_id, effect in ledger.effects(paper).items()
        if claim_id in by_id
    ]
    if rows:
        page.table(("lesson", "where", "a difference that changes an answer"), rows)


def report(paper: int) -> None:
    """Check one lesson's claims. Show what matters first, then the headlines, and fold the rest."""
    findings = ledger.check(paper)
    consequences(findings)
    counts(findings)
    header = ("claim", "published", "tolerance", "recomputed", "verdict", "note")
    for name, kind in zip(_KIND_NAMES, ledger.KINDS, strict=True):
        rows = [(*_numbers(f), f.standing, f.claim.note) for f in findings if f.claim.kind == kind]
        if rows and kind == "headline":
            page.table(header[:-1], [row[:-1] for row in rows])
        if rows:
            page.table(header, rows, folded=f"{name}, with notes ({len(rows)})")


def discrepancies(findings: list[Finding]) -> None:
    """Display every claim that differs, paper by paper, with its explanation."""
    for paper, authors in AUTHORS.items():
        differing = [
            f for f in findings if f.verdict == ledger.DIFFERS and int(f.claim.paper) == paper
        ]
        if rows := [(*_numbers(f), f.claim.note) for f in differing]:
            header = ("claim", "published", "tolerance", "recomputed", "why")
            page.table(header, rows, folded=f"Paper {paper}, {authors}: {len(rows)} differ")


def chart(findings: list[Finding]) -> Plate:
    """A bar of standings for each paper, with a panel for each kind of claim."""
    figure, panels = new_figure(
        "scoreboard",
        "Verdicts by paper, for headlines, supporting claims and tables",
        3,
        sharey=True,
    )
    names = [f"{paper}  {authors}" for paper, authors in AUTHORS.items()]
    for axes, kind, title in zip(panels, ledger.KINDS, _KIND_NAMES, strict=True):
        by_paper = [[f for f in findings if int(f.claim.paper) == paper] for paper in AUTHORS]
        tallies = np.array([ledger.standings(some, kind) for some in by_paper])
        lefts = tallies.cumsum(axis=1) - tallies
        for i, colour in enumerate((GREEN, SKY, "#C9E6F7", AMBER, PALE)):
            bars = axes.barh(names, tallies[:, i], left=lefts[:, i], color=colour, ec="white")
            axes.bar_label(
                bars, [n or "" for n in tallies[:, i]], label_type="center", color=INK, size=11
            )
        axes.set(title=title, xlabel="Claims")
        axes.xaxis.get_major_locator().set_params(integer=True)
    panels[0].invert_yaxis()
    figure.legend(panels[0].containers, ledger.STANDINGS, loc="outside lower center", ncols=5)
    return figure
