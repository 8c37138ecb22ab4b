"""Every explorer, driven from Python through its widgets."""

import gc
import itertools
import math
import re
from importlib import import_module

import pytest
from scipy import optimize, stats

from reliability_lib.teaching.explorer import Slider, View
from reliability_lib.teaching.style import sci

LESSONS = {
    name: import_module(f"reliability_lib.lessons.{name}.explorers")
    for name in ("ikeda", "sugiyama", "fujino", "komatsu", "konishi", "own_data")
}
every_explorer = pytest.mark.parametrize(
    "explorer", [e for lesson in LESSONS.values() for e in lesson.ALL], ids=lambda e: e.title
)


def shown(lesson, name, **values):
    return View(getattr(LESSONS[lesson], name), **values).sentence


@every_explorer
def test_every_corner_has_an_answer_or_a_real_reason(explorer):
    view = View(explorer)
    for corner in itertools.product(*(control.corners for control in explorer.controls)):
        values = dict(zip(view.controls, corner, strict=True))
        artists, sentence = explorer.paint(view.figure, values)
        assert artists and not re.search(r"\b(nan|inf)\b", sentence), (values, sentence)
        assert "no answer" not in sentence, (values, sentence)
        for artist in artists:
            view.figure.draw_artist(artist)
            artist.remove()


@every_explorer
def test_each_slider_moves_the_picture_and_reset_restores_it(explorer):
    view = View(explorer)
    start = view.image.value, view.readout.value
    for slider in (c for c in explorer.controls if isinstance(c, Slider)):
        view.controls[slider.name].value += slider.step
        assert view.image.value != start[0], slider.name
        view.reset.click()
        assert (view.image.value, view.readout.value) == start


@every_explorer
def test_moves_leave_no_objects_behind(explorer):
    view, counts = View(explorer), []
    for _ in range(2):
        for value in explorer.controls[0].corners[:2] * 5:
            view.set(**{explorer.controls[0].name: value})
        gc.collect()
        counts.append(len(gc.get_objects()))
    assert counts[1] - counts[0] < 100  # one kept line a move would be several hundred


@pytest.mark.parametrize(
    ("factor", "v_L", "v_S"), [(2.25, 0.2, 0.1), (3, 0.5, 0.4), (1, 0.02, 0.4)]
)
def test_ikedas_probability(factor, v_L, v_S):
    mu = stats.norm(factor - 1, math.hypot(v_L, factor * v_S)).cdf(0)
    assert f"μ is {sci(mu)} " in shown("ikeda", "definitions", factor=factor, v_L=v_L, v_S=v_S)


def test_the_charts_factor_and_its_wall():
    factor = optimize.brentq(lambda z: (z - 1) / math.hypot(0.2, 0.1 * z) - 4.2, 1, 10)
    assert f"ζ₀ = {factor:.2f}" in shown("ikeda", "chart")
    assert f"probability {sci(stats.norm.cdf(-2.5))}," in shown("ikeda", "chart", v_S=0.4)


def test_the_fans_safest_pair():
    spread = math.sqrt(math.log(1.01))
    unit, load = stats.lognorm(spread), stats.norm(1, 0.2)
    scale = 1.8 * load.isf(0.1) / unit.ppf(0.1)
    pf = load.expect(lambda x: unit.cdf(x / scale), lb=1, ub=3, epsabs=0)
    assert f"{sci(pf)} for (LN, N)" in shown("sugiyama", "fan")


def test_the_pairs_characteristic_response():
    level = stats.rayleigh.isf(stats.norm.sf(2.7))
    assert f"x_c = {level:.2f} " in shown("fujino", "pair")


def test_the_mean_rate_of_first_passage():
    rate = stats.norm(4.2, 0.42).expect(stats.rayleigh.sf, lb=0, ub=9)
    assert f"P_f = {sci(1 - math.exp(-120 * rate))} " in shown("fujino", "passage")


@pytest.mark.parametrize("beta", [2.5, 5.2])
def test_the_iteration_reaches_its_target(beta):
    assert f"gives β = {beta:.3f}" in shown("komatsu", "steps", step=8, beta=beta)


def test_the_propped_cantilever_collapses_at_the_textbook_load():
    sentence = shown("konishi", "travel", dead_load=0, load=6)
    assert "collapses" in sentence and f"{3 + 2 * math.sqrt(2):.2f} (collapse)" in sentence


def test_a_value_out_of_range_is_refused_by_name():
    with pytest.raises(ValueError, match="v_L"):
        shown("ikeda", "chart", v_L=9)


def test_a_still_takes_a_whole_number_setting():
    from reliability_lib.lessons.fujino.explorers import passage

    assert passage.still(cycles=20)[1].startswith("Within 20 cycles")
