"""A figure as HTML. On a phone its panels are stacked, or else it scrolls sideways."""

import io
from collections.abc import Callable
from html import escape

from PIL import Image

from . import narrow

_ONE_PANEL = 900  # pixels: a wider figure has panels side by side
_PHONE = 390  # pixels
_LEGIBLE = 0.6  # the least scale for a figure: its 12-point type is then 10 pixels high


def plate(png: bytes, description: str, address: Callable[[str, bytes], str]) -> str:
    """`address` is given each image, after an ending for its name, and says where it will be."""
    wide = Image.open(io.BytesIO(png))
    tall = narrow.stacked(wide) if wide.width > _ONE_PANEL else None
    if tall and _LEGIBLE * tall.width > _PHONE:
        tall = None
    source = ""
    if tall:
        tall.save(buffer := io.BytesIO(), "png")
        source = (
            f'<source media="(max-width: 40em)" srcset="{address("-stacked", buffer.getvalue())}" '
            f'width="{tall.width}" height="{tall.height}">'
        )
    least = "" if tall else f' style="min-width:{_LEGIBLE * wide.width:.0f}px"'
    return (
        f'<div class="plate"><picture>{source}<img src="{address("", png)}"{least} '
        f'alt="{escape(description)}" width="{wide.width}" height="{wide.height}"></picture></div>'
    )
