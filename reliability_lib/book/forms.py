"""The HTML of an explorer and of an answer box. `static/live.js` brings both to life."""

import json
from html import escape

from ..course import Lesson
from ..teaching.controls import Choice, Slider
from ..teaching.exercise import Exercise, Prediction
from ..teaching.text import rich

_LOADING = '<div class="live-loading" aria-live="polite"></div>'


def _control(control: Slider | Choice, identifier: str) -> str:
    """A native input, whose value is a position among the control's stops."""
    label = f'<label for="{identifier}">{rich(control.label)}</label>'
    if isinstance(control, Choice):
        options = (f'<option value="{i}">{escape(s)}</option>' for i, s in enumerate(control.stops))
        return f'<div>{label}<select id="{identifier}">{"".join(options)}</select></div>'
    form = control.readout_format(control.default)
    readouts = [f"{value:{form}}".replace("-", "−") for value in control.stops]
    start = control.stops.index(control.default)
    play = f'<button type="button" class="live-play" value="{control.interval}">Play</button>'
    return (
        f'<div>{label}<input id="{identifier}" type="range" min="0" max="{len(readouts) - 1}" '
        f'value="{start}" data-readouts="{escape(json.dumps(readouts, ensure_ascii=False))}">'
        f'<span class="live-readout" aria-hidden="true"></span>{play * control.playable}</div>'
    )


def explorer(lesson: Lesson, index: int, still: str, sentence: str) -> str:
    """An explorer's form, which shows the HTML `still` and `sentence` until it is live."""
    about, identifier = lesson.explorers[index], f"explorer-{index + 1}"
    controls = "\n".join(_control(c, f"{identifier}-{c.name}") for c in about.controls)
    return f"""\
<form class="live-explorer" id="{identifier}" data-lesson="{lesson.name}" data-index="{index}"
 aria-labelledby="{identifier}-title" autocomplete="off">
<div class="live-head"><b id="{identifier}-title">{rich(about.title)}</b>
<button type="submit" class="live-start" disabled>Make it live</button>
<button type="reset" hidden>{escape(about.reset_label)}</button></div>
{_LOADING}
<div class="live-controls" hidden>{controls}</div>
{still}<canvas role="img" hidden></canvas>
<p role="status">{sentence}</p>
</form>"""


def answer_box(lesson: Lesson, exercise: Exercise) -> str:
    identifier = f"answer-{exercise.name}"
    options = sorted(exercise.options) if isinstance(exercise, Prediction) else []
    offered = "".join(f'<option value="{escape(option)}">' for option in options)
    return f"""\
<form class="live-exercise" data-lesson="{lesson.name}" data-name="{exercise.name}">
<div class="live-head"><label for="{identifier}">Your answer</label>
<input id="{identifier}" type="text" {f'list="{identifier}-options"' * bool(options)}
 autocomplete="off" autocapitalize="off" spellcheck="false">
<button type="submit" disabled>Check</button></div>
{f'<datalist id="{identifier}-options">{offered}</datalist>' * bool(options)}
{_LOADING}
<div role="status"></div>
</form>"""
