"""The workbook's own tables, from `data/`. Users' files go through `read_sample` instead."""

import csv

from .paths import DATA


def table(name: str) -> list[dict[str, str]]:
    """Return the rows of `data/<name>.csv`, each as a dict from heading to cell.

    The cells stay as text, so that the digits which a paper printed are kept.
    """
    with (DATA / f"{name}.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
