"""Figures and equations for a phone: panels one above another, and equations that wrap."""

import html
import re

import numpy as np
from PIL import Image

_GUTTER = 6  # pixels of white between two panels, at the least
_WORDS = 45  # pixels: words that are closer than this across the gutter belong to one legend
_DISPLAYED = re.compile(r'(<div class="math [^>]*>)\s*\\\[(.*?)\\\]\s*</div>', re.DOTALL)
_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.", re.DOTALL)
_OPENS, _CLOSES = {"{", "(", "[", r"\{", r"\left"}, {"}", ")", "]", r"\}", r"\right"}
_SPACES = {r"\quad", r"\qquad"}
_RELATIONS = {"=", "<", ">", r"\approx", r"\le", r"\ge", r"\leq", r"\geq", r"\to", r"\propto"}
_SIGNS = {"+", "-", r"\times", r"\cdot", r"\cdots"}


def stacked(picture: Image.Image) -> Image.Image | None:
    """The picture cut at the white gutter between its columns, with the right under the left.

    Returns None if no gutter runs from top to bottom near the middle, or if the columns share a
    scale or a legend.
    """
    ink = np.asarray(picture.convert("L")) < 250
    height, width = ink.shape
    inked = np.flatnonzero(ink.any(axis=0))
    gaps = [
        (int(left) + 1, int(right))
        for left, right in zip(inked, inked[1:], strict=False)
        if right - left > _GUTTER and left < 0.64 * width and right > 0.36 * width
    ]
    if not gaps:
        return None
    left, right = max(gaps, key=lambda gap: gap[1] - gap[0])
    # A right panel that begins with a tall line has no tick labels, so it shares the left's scale.
    if ink[:, right : right + 12].mean(axis=0).max() > 0.6:
        return None
    # A thin band of ink at the top or the bottom that crosses the gutter is a shared legend.
    rows = np.flatnonzero(ink.any(axis=1))
    bands = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)
    for band in (bands[0], bands[-1]):
        line = ink[band].max(axis=0)
        near = line[max(right - _WORDS, 0) : left].any() and line[right : left + _WORDS].any()
        if near and len(band) < height / 5:
            return None
    halves = picture.crop((0, 0, left + 4, height)), picture.crop((right - 4, 0, width, height))
    whole = Image.new("RGB", (max(half.width for half in halves), 2 * height), "white")
    for row, half in enumerate(halves):
        whole.paste(half, (0, row * height))
    return whole


def _split(tex: str, marks: set[str]) -> list[str]:
    """`tex` cut before each of `marks` that stands outside every bracket."""
    pieces, depth = [""], 0
    for token in _TOKEN.findall(tex):
        if token in marks and depth == 0 and pieces[-1].strip():
            pieces.append("")
        depth += (token in _OPENS) - (token in _CLOSES)
        pieces[-1] += token
    return pieces if depth == 0 else [tex]


def _statement(tex: str) -> str:
    """One statement as nested spans, which wrap at a relation first and between terms next."""

    def term(text: str, first: bool) -> str:
        lead = "" if first else "{}"  # so that a leading sign keeps the space on its left
        return rf"<span>\(\displaystyle {lead}{html.escape(text, quote=False)} \)</span>"

    sides = []
    for i, side in enumerate(_split(re.sub(r"^\s*\\q?quad", "", tex), _RELATIONS)):
        terms = _split(side, _SIGNS)
        if len(terms) > 1 and terms[0].strip() in _RELATIONS:  # keep = with a leading minus
            terms[:2] = [terms[0] + terms[1]]
        sides.append("".join(term(text, i == j == 0) for j, text in enumerate(terms)))
    return "<span>" + "".join(f"<span>{side}</span>" for side in sides) + "</span>"


def wrapping(page: str) -> str:
    """`page` with each displayed equation in pieces, which the style sheet flows like words."""

    def pieces(match: re.Match[str]) -> str:
        tex = html.unescape(match[2])
        if re.search(r"\\(begin|tag|over|choose)\b|\\\\", tex):
            return match[0]
        statements = "".join(map(_statement, _split(tex, _SPACES)))
        return f'{match[1]}<span class="equation">{statements}</span></div>'

    return _DISPLAYED.sub(pieces, page)
