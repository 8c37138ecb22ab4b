"""The tables that lesson 4 shows."""

from scipy.special import ndtri

from ... import data
from ...teaching import page
from . import inputs


def level_two_accuracy(beta: float, v_R: float, v_S: float, v_G: float) -> None:
    """Show how far FORM is from the exact probability, for each kind of trial problem."""
    rows = []
    for name, found in inputs.level_two_trials(beta, v_R, v_S, v_G).items():
        ratios, (second, third) = found[:, 0] / found[:, 1], ndtri(found.T)
        rows.append(
            (name, *(f"{x:.2f}" for x in (min(ratios), max(ratios), max(abs(second - third)))))
        )
    page.table(
        ("problem", "level II's P_f over the exact: least", "greatest", "worst error in β"), rows
    )


def nkb_targets() -> None:
    """Show the Nordic committee's targets (table 1), with each index recomputed."""
    rows = []
    for row in data.table("komatsu_nkb_targets"):
        kind = f"{row['failure_type']}, {row['failure_description']}"
        beta = -ndtri(float(row["probability"]))
        rows.append((row["consequence"], kind, row["probability"], row["beta"], f"{beta:.3f}"))
    page.table(("consequences", "type of failure", "P_f", "β printed", "β recomputed"), rows)


def invented_members() -> None:
    """Show the members that the lesson calibrates a code for, in a folded table."""
    page.table(
        ("group", "weight", "live share", "mean over nominal strength", "v_R"),
        [list(row.values()) for row in data.table("illustrative_members")],
        folded="The invented members",
    )


def bs5400() -> None:
    """Show the bridge code BS 5400's calibrated and final factors, in two folded tables."""
    for name, title in (
        ("komatsu_bs5400_calibration", "The calibrated factors of BS 5400, as printed"),
        ("komatsu_bs5400_factors", "Table 2: its final factors, as printed"),
    ):
        rows = data.table(name)
        header = [column.replace("_", " ") for column in rows[0]]
        page.table(header, [list(row.values()) for row in rows], folded=title)
