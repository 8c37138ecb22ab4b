"""The book's front page, which says what the course is and lists its lessons."""

from ..course import catalogue

TITLE = "Structural reliability workbook"


def front_page(picture: str = "") -> str:
    """The page as Markdown. `picture` is the HTML of the figure that it opens with."""
    start, *rest = catalogue()
    parts = {
        "": [start],
        "The papers": [lesson for lesson in rest if lesson.source],
        "Beyond the papers": [lesson for lesson in rest if not lesson.source],
    }
    contents = "".join(
        f"\n```{{toctree}}\n:maxdepth: 1\n{f':caption: {caption}' * bool(caption)}\n\n"
        + "".join(f"{lesson.notebook}\n" for lesson in part)
        + "```\n"
        for caption, part in parts.items()
        if part
    )
    return f"""\
# {TITLE}

**How likely is a structure to fail, and how large must it be for that to be unlikely enough?**

<div class="cover">{picture}</div>

This is a first course in structural reliability, from the safety factor to limit-state design and
plastic collapse. It follows five classic Japanese papers, and then goes beyond them to your own
data and to today's codes. Each lesson begins with a structure and its engineer's question. You
watch something happen, learn why, and end by sizing that structure.

You do not need the papers. You need one course in probability, one in structures, and a little
Python. **[Start here]({start.notebook}.ipynb).**

## Nothing to install

- **Check** gives feedback on your answer to an exercise. A number is checked at once.
- **Make it live** gives a figure its sliders.
- **Edit** lets you change any code and run it, and each exercise has a scratch cell for your sums.

Sliders, code and the checks of designs need Python, which loads into your browser when you first
ask for it. Your answers and edits stay in your browser. To work on files of your own, download a
lesson's notebook from the top of its page.

## The lessons

Each paper is also checked against the numbers that it printed: see
[the scoreboard]({start.notebook}.ipynb#the-reproduction) and
[the list of discrepancies]({start.notebook}.ipynb#what-differs). To use the library on a problem of
your own, see [the reference](reference/index.rst).
{contents}
```{{toctree}}
:maxdepth: 1
:caption: The library

reference/index
```
"""
