"""The workbook's own tables, from `data/`. Users' files go through `read_sample` instead."""

import csv

from .paths import DATA


def table(name: str) -> list[dict[str, str]]:
    """The rows of `data/<name>.csv`. Cells stay text, so that printed digits are kept."""
    with (DATA / f"{name}.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
