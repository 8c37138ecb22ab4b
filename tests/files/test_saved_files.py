"""Seeded random files: a known sample is written in every combination of habits, and read back."""

import random
import warnings

import pytest

from reliability_lib import read_sample

FULL_WIDTH = str.maketrans("0123456789.", "０１２３４５６７８９．")
TITLES = ("Tensile tests", "Report 12 of 2024", "Lab A, second series", "Date: 2024-03-01")


def double_width(text):
    """How many of the letters take two places on the screen."""
    return sum(ord(letter) > 255 for letter in text)


def spell(value, mark, group, wide):
    text = f"{value:,.2f}".translate(str.maketrans({",": group, ".": mark}))
    return text.translate(FULL_WIDTH) if wide else text


def saved(rng, spoil=None):
    """A file's bytes, the column to ask for, and its values. `spoil` replaces one of them."""
    delimiter = rng.choice([",", ";", "\t", "aligned"])
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp932", "cp1252"])
    mark = "." if delimiter == "," else rng.choice(".,")
    group = rng.choice(["", "", "," if mark == "." else ".", "'", " "])
    wide = encoding != "cp1252" and rng.random() < 0.2
    scale = rng.choice([30, 1000, 30_000])
    values = [round(rng.gauss(scale, scale / 8), 2) for _ in range(rng.randint(6, 12))]
    name = {"cp932": "強度", "cp1252": "Härte"}.get(encoding, "strength")
    columns = {name: [spell(value, mark, group, wide) for value in values]}
    if spoil is not None:
        columns[name][i := rng.randrange(len(values))] = spoil
        del values[i]
    others = {
        "id": [str(i + 1) for i in range(len(columns[name]))],
        "lot": [rng.choice(["A", "B2", "north"]) for _ in columns[name]],
        "width": [spell(rng.uniform(9, 11), mark, "", wide=False) for _ in columns[name]],
    }
    columns |= {key: cells for key, cells in others.items() if rng.random() < 0.4}
    order = rng.sample(list(columns), len(columns))
    rows = [list(row) for row in zip(*(columns[key] for key in order), strict=True)]
    # Without a header, a lone 24,5 or 1 200 could be two values, and is rightly refused.
    headed = rng.random() < 0.8 or mark == "," or group in (",", " ")
    if headed:
        units = [["MPa" if key == name else "mm" if key == "width" else "-" for key in order]]
        rule = [["-----"] * len(order)]
        rows = [order, *rng.choice([[], [], units, rule, rule + units]), *rows]
    if delimiter == "aligned":
        pad = rng.choice([str.ljust, str.rjust])
        lines = ["  ".join(pad(cell, 20 - double_width(cell)) for cell in row) for row in rows]
    else:
        lines = [delimiter.join(f'"{c}"' if delimiter in c else c for c in row) for row in rows]
    if rng.random() < 0.3:
        lines.insert(rng.randint(1, len(lines)), "")
    if headed and rng.random() < 0.5:
        lines = rng.sample(TITLES, rng.randint(1, 2)) + [""] * rng.randint(0, 1) + lines
    column = rng.choice([name, f" {name.upper()} "]) if headed else order.index(name) + 1
    if not {"id", "width"} & set(order) and rng.random() < 0.5:
        column = None
    return rng.choice(["\n", "\r\n", "\r"]).join(lines).encode(encoding), column, values


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("spoil", [None, "", "n/a", "broken", "12O", "<5"])
def test_the_sample_comes_back_or_the_fault_is_named(seed, spoil, tmp_path):
    rng, path = random.Random(f"{seed}{spoil}"), tmp_path / "a.txt"
    for _ in range(100):
        content, column, values = saved(rng, spoil)
        path.write_bytes(content)
        if spoil in (None, "", "n/a"):
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                assert read_sample(path, column).tolist() == values, content
            assert spoil == "" or len(caught) == (spoil == "n/a"), content
        else:
            with pytest.raises(ValueError, match=rf"row \d+: '{spoil}' is not a number"):
                read_sample(path, column)
