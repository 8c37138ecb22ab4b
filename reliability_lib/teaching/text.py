"""Numbers and symbols as people write them."""

import html
import re

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SUBSCRIPT = re.compile(r"(?<![\w.\\-])([A-Za-zα-ωΑ-Ω])_([A-Za-z0-9]{1,4})\b(?![.-]\w)")


def rich(text: str) -> str:
    """Plain `text` as HTML. Everything is escaped, and a symbol such as v_L gets its subscript."""
    safe = html.escape(text, quote=False).replace("$", "<span>$</span>")  # so MathJax skips it
    return _SUBSCRIPT.sub(r"\1<sub>\2</sub>", safe)


def sci(value: float, digits: int = 2) -> str:
    """A probability as people write it: 0.25, or 1.3×10⁻⁵."""
    if value == 0 or 0.01 <= abs(value) < 1000:
        return f"{value:#.{digits}g}".rstrip(".") if value else "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa}×10{str(int(exponent)).translate(_SUPERSCRIPTS)}"


def marked_up(text: str, code: str = "") -> str:
    """The same as `rich`, but what stands in backticks is code.

    It goes in a <code> element, or else into the format string `code` if that is given.
    """
    parts = text.split("`")
    parts[::2] = map(rich, parts[::2])
    parts[1::2] = (
        code.format(p) if code else f"<code>{html.escape(p)}</code>" for p in parts[1::2]
    )
    return "".join(parts)
