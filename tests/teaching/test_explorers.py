"""What holds for every explorer. Each lesson's own tests check the numbers that it shows."""

import gc
import itertools
import math
import random
import re

import numpy as np
import pytest

from reliability_lib import course
from reliability_lib.course import parameters
from reliability_lib.teaching import view
from reliability_lib.teaching.explorer import Explorer, Painter, Slider
from reliability_lib.teaching.style import new_stage
from reliability_lib.teaching.view import View

EVERY = {
    f"{lesson.name}-{i}": (lesson, explorer)
    for lesson in course.catalogue()
    for i, explorer in enumerate(lesson.explorers)
}
every_explorer = pytest.mark.parametrize("explorer", [e for _, e in EVERY.values()], ids=EVERY)


@pytest.mark.parametrize(("lesson", "explorer"), EVERY.values(), ids=EVERY)
def test_sliders_come_from_the_parameters_and_start_from_them(lesson, explorer, monkeypatch):
    sliders = [c for c in explorer.controls if isinstance(c, Slider)]
    for slider in sliders:
        assert slider.name not in lesson.parameters or slider.source[1], f"{slider.name}: Slider.of"
        if not (slider.log or slider.exponent):  # or an arrow key would jump off the default's grid
            steps = (slider.default - slider.low) / slider.step
            assert steps == pytest.approx(round(steps)), slider.name
    tied = [slider for slider in sliders if slider.source[1]]
    highest = {s.source[1]: lesson.parameters[s.source[1]].high for s in tied}
    monkeypatch.setattr(parameters, "chosen", {})
    monkeypatch.setattr(view, "show", lambda _, values: shown.update(values))
    parameters.check(lesson.notebook, lesson.defaults | highest)
    shown = {}
    explorer.show()
    assert explorer.settings(**shown) == explorer.settings(**{s.name: s.high for s in tied})


@pytest.mark.slow
@every_explorer
def test_every_corner_has_an_answer_or_a_real_reason(explorer):
    painter, names = Painter(explorer), [control.name for control in explorer.controls]
    corners = list(itertools.product(*(control.corners for control in explorer.controls)))
    for corner in random.Random(0).sample(corners, min(len(corners), 64)):
        _, sentence = painter.frame(dict(zip(names, corner, strict=True)))
        assert not re.search(r"\b(nan|inf)\b|no answer", sentence), (corner, sentence)


@pytest.mark.slow
@every_explorer
def test_each_slider_moves_the_picture_and_reset_restores_it(explorer):
    view = View(explorer)
    start = view.image.value, view.readout.value
    for slider in (c for c in explorer.controls if isinstance(c, Slider)):
        now, way = slider.default, 1 if slider.default < slider.high else -1
        moved = now * 10 ** (way * slider.step) if slider.log else now + way * slider.step
        view.controls[slider.name].value = moved
        assert view.image.value != start[0], slider.name
        view.reset.click()
        assert (view.image.value, view.readout.value) == start


@pytest.mark.slow
@every_explorer
def test_moves_leave_no_objects_behind(explorer):
    view, counts = View(explorer), []
    for _ in range(2):
        for value in explorer.controls[0].corners[:2] * 5:
            view.set(**{explorer.controls[0].name: value})
        gc.collect()
        counts.append(len(gc.get_objects()))
    assert counts[1] - counts[0] < 100  # one kept line a move would be several hundred


def test_a_value_out_of_range_is_refused_by_name():
    with pytest.raises(ValueError, match="v_L"):
        View(course.find("ikeda").explorers[0], v_L=9)


def test_a_frame_that_moves_the_limits_is_the_same_as_a_whole_drawing():
    def draw(left, right, reach):
        if reach > 1:
            left.set_xlim(0, 10 ** math.ceil(math.log10(reach)))
        left.plot([reach / 2, reach * 0.9], [0.2, 0.8], "k")
        return ""

    def stage():
        figure, (left, _) = new_stage("", "")
        left.set(xlim=(0, 1), ylim=(0, 1))
        return figure

    explorer = Explorer("", (Slider("reach", "", 1, 0.5, 50, 0.5),), stage, draw)
    painter = Painter(explorer)
    for reach in (5, 1, 50, 7):
        whole = explorer.still(reach=reach)[0]
        whole.canvas.draw()
        assert np.array_equal(painter.frame({"reach": reach})[0], whole.canvas.buffer_rgba())
