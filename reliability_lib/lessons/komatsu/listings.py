"""The tables that lesson 4 shows."""

from scipy.special import ndtri

from ... import data
from ...teaching import page


def nkb_targets() -> None:
    rows = []
    for row in data.table("komatsu_nkb_targets"):
        kind = f"{row['failure_type']}, {row['failure_description']}"
        beta = -ndtri(float(row["probability"]))
        rows.append((row["consequence"], kind, row["probability"], row["beta"], f"{beta:.3f}"))
    page.table(("consequences", "type of failure", "P_f", "β printed", "β recomputed"), rows)


def invented_members() -> None:
    page.table(
        ("group", "weight", "live share", "mean over nominal strength", "v_R"),
        [list(row.values()) for row in data.table("illustrative_members")],
        folded="The invented members",
    )


def bs5400() -> None:
    for name, title in (
        ("komatsu_bs5400_calibration", "The calibrated factors of BS 5400, as printed"),
        ("komatsu_bs5400_factors", "Table 2: its final factors, as printed"),
    ):
        rows = data.table(name)
        header = [column.replace("_", " ") for column in rows[0]]
        page.table(header, [list(row.values()) for row in rows], folded=title)
