"""Every explorer, driven from Python through its widgets."""

import gc
import itertools
import math
import re
from importlib import import_module

import numpy as np
import pytest
from scipy import optimize, stats

from reliability_lib import data, distribution, form, sugiyama
from reliability_lib.paths import DATA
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


def test_the_tails_design_strengths():
    shape = optimize.brentq(
        lambda k: stats.weibull_min(k).std() / stats.weibull_min(k).mean() - 0.2, 1, 50
    )
    gumbel = 0.2 * math.sqrt(6) / math.pi
    values = [
        stats.norm.ppf(0.01, 1, 0.2),
        stats.lognorm.ppf(0.01, math.sqrt(math.log(1.04)), scale=1.04**-0.5),
        stats.gumbel_l.ppf(0.01, 1 + np.euler_gamma * gumbel, gumbel),
        stats.weibull_min.ppf(0.01, shape) / stats.weibull_min(shape).mean(),
    ]
    expected = f"strength is {min(values):.3f} to {max(values):.3f} "
    assert expected in shown("sugiyama", "tails", v_R=0.2, e_R=0.01)


def test_the_loss_has_its_least_where_a_search_finds_it_or_says_which_way_it_lies():
    inputs = sugiyama.Format(0.1, 0.2, 0.1, 0.1)
    best = optimize.minimize_scalar(
        lambda gamma: sugiyama.expected_loss(inputs.fan(gamma), 1e-4, 100), bounds=(1, 2.6)
    )
    assert f"γ = {best.x:.2f}. " in shown("sugiyama", "loss", log_ratio=2)
    beyond = {"log_ratio": 3, "log_target": -3, "v_S": 0.4, "e_S": 0.5, "e_R": 0.5}
    assert "the best factor is larger" in shown("sugiyama", "loss", **beyond)


def test_the_boundarys_design_by_form():
    def beta(m):
        return form(lambda S, x: S - x, {"S": stats.norm(m, 0.15 * m), "x": stats.rayleigh()}).beta

    m = optimize.brentq(lambda m: beta(m) - 4, 3, 10)
    assert f"needs m = {m:.2f}," in shown("fujino", "boundaries", beta=4, delta_S=0.15)


def member_index(nominal, share, v_R, v_Q, bias):
    live = distribution("gumbel_max", 1, v_Q)
    variables = {
        "R": distribution("lognormal", nominal * bias, v_R),
        "G": stats.norm(1, 0.08),
        "Q": live,
    }
    return form(lambda R, G, Q: R - (1 - share) * G - share * Q / live.isf(0.05), variables).beta


def test_the_partial_factors_range_by_form():
    bias = 1 / distribution("lognormal", 1, 0.15).ppf(0.05)
    betas = [member_index(1.2 * (1.2 + 0.3 * s), s, 0.15, 0.2, bias) for s in np.linspace(0, 1, 21)]
    assert f"β from {min(betas):.2f} to {max(betas):.2f}," in shown("komatsu", "factors")


def test_the_calibrations_scatter_by_form():
    rows = data.table("illustrative_members")
    weight, share, bias, v_R = (
        np.array([float(row[name]) for row in rows])
        for name in ("weight", "live_share", "bias", "v_R")
    )
    old, new = (
        stats.norm.sf(np.vectorize(member_index)(nominal, share, v_R, 0.25, bias))
        for nominal in (1.7, 1.25 * (1.15 + 0.45 * share))
    )
    scatter = np.average(np.log10(new / np.average(old, weights=weight)) ** 2, weights=weight)
    assert f"S = {scatter:.2f} " in shown("komatsu", "calibration")


def test_the_chance_of_collapse_within_a_life():
    load = stats.lognorm(math.sqrt(math.log(1.01)), scale=3.5 / math.sqrt(1.01))
    chance = 1 - load.cdf(3 + 2 * math.sqrt(2)) ** 1000
    settings = {"dead_load": 0, "load_mean": 3.5, "load_cov": 0.1, "log_passes": 3}
    assert f" and {sci(chance)}. Of " in shown("konishi", "modes", **settings)


def test_the_samples_factor_and_its_narrowing():
    families, more_tests = LESSONS["own_data"].ALL
    strengths = np.loadtxt(DATA / "aluminium_strength.csv", skiprows=1)
    pressures = np.loadtxt(DATA / "washington_wind.csv", skiprows=1) ** 2
    v_R, v_S = (stats.variation(values, ddof=1) for values in (strengths, pressures))
    factor = optimize.brentq(
        lambda z: stats.norm.sf(z - 1, 0, math.hypot(v_S, z * v_R)) - 1e-5, 1, 9
    )
    assert f"ζ₀ = {factor:.2f}." in View(families, strength="N", load="N").sentence

    def width(size):
        sentence = View(more_tests, specimens=size, record=size).sentence
        low, high, true = map(float, re.findall(r"\d+\.\d\d", sentence))
        assert low < true < high
        return high - low

    assert width(25) / width(400) == pytest.approx(4, rel=0.5)  # as the root of the sample size


def test_a_stills_caption_covers_no_legend(monkeypatch):
    from reliability_lib.teaching import explorer

    monkeypatch.setattr(explorer, "display", lambda *_, **__: None)
    monkeypatch.setattr(explorer.Explorer, "still", lambda *_: (figure, "A sentence"))
    figure, overlaps = LESSONS["konishi"].modes.stage(), []

    def look(event):
        caption, legend = (
            a.get_window_extent(event.renderer) for a in (figure.texts[0], figure.legends[0])
        )
        overlaps.append(legend.y0 < caption.y1)

    figure.canvas.mpl_connect("draw_event", look)
    LESSONS["konishi"].modes.show()
    assert overlaps and not any(overlaps)


def test_a_value_out_of_range_is_refused_by_name():
    with pytest.raises(ValueError, match="v_L"):
        shown("ikeda", "chart", v_L=9)


def test_a_still_takes_a_whole_number_setting():
    from reliability_lib.lessons.fujino.explorers import passage

    assert passage.still(cycles=20)[1].startswith("Within 20 cycles")
