"""The HTML of an explorer and of an answer box. The scripts in `static/` bring both to life."""

import json
from collections.abc import Mapping
from html import escape
from typing import Any

from ..course import Lesson
from ..teaching.controls import Choice, Slider
from ..teaching.exercise import Exercise, Prediction
from ..teaching.explorer import Explorer
from ..teaching.text import rich
from . import _replies

_LOADING = '<div class="live-loading" aria-live="polite"></div>'


def _data(**values: Any) -> str:
    """Attributes that a script reads. What is not text is written as JSON."""
    texts = {
        name: value
        if isinstance(value, str)
        else json.dumps(value, ensure_ascii=False, separators=(",", ":"))
        for name, value in values.items()
    }
    return " ".join(f'data-{name}="{escape(text)}"' for name, text in texts.items())


def _stops(control: Slider | Choice, start: Any) -> tuple[Any, ...]:
    """The control's stops. A slider gains one, if it starts between two of its own."""
    return control.stops if start in control.stops else tuple(sorted([*control.stops, start]))


def _control(control: Slider | Choice, identifier: str, start: Any) -> str:
    """A native input, whose value is a position among the control's stops."""
    label = f'<label for="{identifier}">{rich(control.label)}</label>'
    stops = _stops(control, start)
    known = f'id="{identifier}" {_data(default=stops.index(control.default))}'
    if isinstance(control, Choice):
        options = (
            f'<option value="{i}"{" selected" * (word == start)}>{escape(word)}</option>'
            for i, word in enumerate(stops)
        )
        return f"<div>{label}<select {known}>{''.join(options)}</select></div>"
    form = max(map(control.readout_format, (control.default, start)))
    readouts = [f"{value:{form}}".replace("-", "−") for value in stops]
    play = f'<button type="button" class="live-play" value="{control.interval}">Play</button>'
    return (
        f'<div>{label}<input {known} type="range" min="0" max="{len(stops) - 1}" '
        f'value="{stops.index(start)}" {_data(readouts=readouts)}>'
        f'<span class="live-readout" aria-hidden="true"></span>{play * control.playable}</div>'
    )


def _explorer(
    about: Explorer,
    identifier: str,
    start: Mapping[str, Any],
    data: Mapping[str, Any],
    still: str = "",
    sentence: str = "",
) -> str:
    controls = "\n".join(
        _control(c, f"{identifier}-{c.name}", start[c.name]) for c in about.controls
    )
    return f"""\
<form class="live-explorer" id="{identifier}" {_data(**data)}
 aria-labelledby="{identifier}-title" autocomplete="off">
<div class="live-head"><b id="{identifier}-title">{rich(about.title)}</b>
<button type="submit" class="live-start" disabled>Make it live</button>
<button type="reset" hidden>{escape(about.reset_label)}</button></div>
{_LOADING}
<div class="live-controls" hidden>{controls}</div>
{still}<canvas role="img" hidden></canvas>
<p role="status">{sentence}</p>
</form>"""


def explorer(
    lesson: Lesson, index: int, still: str, sentence: str, values: Mapping[str, Any] | None = None
) -> str:
    """An explorer's form, which shows the HTML `still` and `sentence` until it is live.

    Each control starts from its entry in `values`, if that is one of its stops.
    """
    about, values = lesson.explorers[index], values or {}
    start = {
        c.name: x if (x := values.get(c.name)) in c.stops else c.default for c in about.controls
    }
    data = {"lesson": lesson.name, "index": index}
    return _explorer(about, f"explorer-{index + 1}", start, data, still, sentence)


def answer_box(lesson: Lesson, exercise: Exercise) -> str:
    identifier = f"answer-{exercise.name}"
    options = sorted(exercise.options) if isinstance(exercise, Prediction) else []
    offered = "".join(f'<option value="{escape(option)}">' for option in options)
    data = _data(lesson=lesson.name, name=exercise.name, replies=_replies.table(exercise))
    return f"""\
<form class="live-exercise" {data}>
<div class="live-head"><label for="{identifier}">Your answer</label>
<input id="{identifier}" type="text" {f'list="{identifier}-options"' * bool(options)}
 autocomplete="off" autocapitalize="off" spellcheck="false">
<button type="submit" disabled>Check</button></div>
{f'<datalist id="{identifier}-options">{offered}</datalist>' * bool(options)}
{_LOADING}
<div role="status"></div>
</form>"""
