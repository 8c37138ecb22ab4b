"""The curves of lesson 7's figures and explorers as numbers, and the answers to its predictions."""

import itertools
import re
from functools import cache

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.special import ndtr, ndtri

from reliability_lib import form
from reliability_lib.lessons.beyond_form import explorers, figures, inputs
from reliability_lib.methods import systems
from reliability_lib.models.beyond_form import paraboloid, portal

FRAME = inputs.frame(3.5, 0.35, 0.2)
stage = cache(lambda title: next(e for e in explorers.ALL if e.title == title).stage())


def drawn(explorer, **values):
    """The lines that one frame adds to each panel, and its sentence."""
    figure = stage(explorer.title)
    artists, sentence = explorer.paint(figure, explorer.settings(**values))
    panels = [[x.get_xydata() for x in axes.lines if x in artists] for axes in figure.axes]
    for artist in artists:
        artist.remove()
    return *panels, sentence


def loads_at(u):
    return FRAME.H.from_normal(u[:, 0]), FRAME.V.from_normal(u[:, 1])


def test_the_drawing_has_the_frames_dimensions_and_loads():
    (axes,) = figures.portal_frame().axes
    assert axes.lines[0].get_xydata().tolist() == [[0, 0], [0, 4], [10, 4], [10, 0]]
    words = " ".join(text.get_text() for text in axes.texts)
    loads = f"H\nmean {FRAME.H.mean():.0f} kN", f"V\nmean {FRAME.V.mean():.0f} kN"
    assert all(label in words for label in ("10 m", "4 m", *loads))


def test_each_drawn_mechanism_turns_its_hinges_by_what_its_labels_say():
    for axes, (a, b, turn) in zip(
        figures.mechanisms().axes, portal.MECHANISMS.values(), strict=True
    ):
        still, moved = (line.get_xydata() for line in axes.lines[:2])
        dx, dy = (moved - still).T
        angle = (dx[1] - dy[2]) / (a + b)  # through which the picture turns the mechanism
        dx, dy = dx / angle, dy / angle
        assert angle > 0 and (dx[1], -dy[2]) == approx((a, b))
        rotations = [0, dx[1] / 4, (dy[1] - dy[2]) / 5, (dy[2] - dy[3]) / 5, dx[3] / 4, 0]
        hinges = np.abs(np.diff(rotations)).round(9)
        labels = [text.get_text() for text in axes.texts if "θ" in text.get_text()]
        assert labels == [{1: "θ", 2: "2θ"}[x] for x in hinges if x] and hinges.sum() == turn


def test_the_lines_curves_and_design_points_are_the_mechanisms():
    left, right, _ = drawn(explorers.mechanisms)
    for i, name in enumerate(portal.MECHANISMS):
        assert portal.needed(*left[i].T, [name]) == approx(FRAME.M)
        assert portal.needed(*loads_at(right[i]), [name]) == approx(FRAME.M)
        found = form(
            lambda H, V, name=name: FRAME.M - portal.needed(H, V, [name]),
            {"H": FRAME.H, "V": FRAME.V},
        )
        assert right[4][i] == approx(found.beta * np.array([*found.alpha.values()]), abs=0.03)
        assert left[3][i] == approx([*found.design_point.values()], abs=0.5)
    assert np.hypot(*right[3].T) == approx(3.5, abs=1e-3)


def test_grey_is_failure_in_both_spaces():
    figure, _ = explorers.mechanisms.still()
    u = np.random.default_rng(0).uniform(-2.5, 5, (300, 2))
    for axes, points in zip(figure.axes, (np.column_stack(loads_at(u)), u), strict=True):
        assert (axes.collections[0].get_paths()[0].contains_points(points) == FRAME.fails(u)).all()


def test_the_dark_region_lies_beyond_the_tangent_and_the_pale_one_beyond_the_curve():
    u = np.random.default_rng(0).uniform(-2.5, 6, (300, 2))
    (dark,) = explorers.mechanisms.still()[0].axes[1].patches
    assert (dark.get_path().contains_points(u) == (u[:, 0] > 3.5)).all()
    point = FRAME.design_points()[2]
    beta = np.hypot(*point)
    (axes,) = figures.sliver(FRAME, beta, point / beta).axes
    assert (axes.patches[0].get_path().contains_points(u) == (u @ point > beta**2)).all()
    fails = portal.needed(*loads_at(u), ["combined"]) > FRAME.M
    assert (axes.collections[0].get_paths()[0].contains_points(u) == fails).all()
    assert axes.lines[2].get_xydata() @ point == approx(beta**2)


def test_the_hatching_lies_beyond_two_tangents():
    points = FRAME.design_points()
    betas = np.hypot(*points.T)
    hatched = figures.tangents(FRAME, betas, points / betas[:, None]).axes[0].collections[1]
    u = np.random.default_rng(0).uniform(-2.5, 6, (300, 2))
    twice = (u @ points.T > betas**2).sum(axis=1) > 1
    assert (hatched.get_paths()[0].contains_points(u) == twice).all()


def test_the_arrows_end_at_the_design_points_and_the_key_names_the_hatching():
    points = FRAME.design_points()
    betas = np.hypot(*points.T)
    (axes,) = figures.tangents(FRAME, betas, points / betas[:, None]).axes
    assert np.array([x.xy for x in axes.texts if not x.get_text()]) == approx(points)
    hatches = {x.get_label(): x.get_hatch() for x in axes.get_legend().get_patches()}
    assert hatches == {"collapse": None, "overlap of modes": axes.collections[1].hatches[0]}


def test_one_dominant_mechanism_brings_FORM_closer():
    usual, windy = (
        float(re.search(r"is (\S+) times", drawn(explorers.mechanisms, v_H=v)[2])[1])
        for v in (0.35, 0.5)
    )
    assert 1 < windy < 1.1 and usual == approx(FRAME.probability() / ndtr(-3.5), abs=0.005)


@pytest.mark.parametrize("which", range(3))
def test_the_running_estimate_is_the_weighted_count_of_the_drawn_points(which):
    aim = explorers.falling.controls[1].corners[which]
    frame = inputs.frame(2.5, 0.35, 0.2)
    left, right, _ = drawn(explorers.falling, aim=aim, batches=100, beta=2.5)
    stands, fails, points = *left[3:5], frame.design_points()
    centres = (points[[np.hypot(*points.T).argmin()]], points, [[0, 0]])[which]
    assert len(stands) + len(fails) == 2000
    assert frame.fails(fails).all() and not frame.fails(stands).any()
    h = np.mean([stats.norm.pdf(fails - c).prod(axis=1) for c in centres], axis=0)
    weights = stats.norm.pdf(fails).prod(axis=1) / h
    assert right[0][-1] == approx([2000, weights.sum() / 2000 / frame.probability()])
    assert which == 2 or left[5][0] == approx(fails[weights.argmax()])


@pytest.mark.slow
def test_most_runs_around_one_point_end_too_low_and_jump_on_the_way():
    paths = np.array(
        [drawn(explorers.falling, run=i, batches=100)[1][0][:, 1] for i in range(1, 31)]
    )
    assert np.mean(paths[:, -1] < 0.9) > 0.7
    changes = np.diff(paths[:, 100:])
    assert changes.max() > 10 * -changes.min()
    assert "None of 20 points" in drawn(explorers.falling, aim="the origin (crude)", batches=1)[2]


@pytest.mark.parametrize(("beta", "count"), [(3.5, 4), (5, 7)])
def test_the_levels_follow_the_exact_curve(beta, count):
    _, (curve, dots), sentence = drawn(explorers.levels, level=7, beta=beta)
    assert len(dots) == count and "it is the last" in sentence
    assert curve[0, 1] == approx(inputs.frame(beta, 0.35, 0.2).probability())
    assert np.log(dots[:, 1]) == approx(
        np.interp(dots[:, 0], curve[:, 0], np.log(curve[:, 1])), abs=0.6
    )


def test_a_level_lies_below_the_last_threshold_and_its_dark_points_below_its_own():
    left, (_, dots), _ = drawn(explorers.levels, level=3)
    others, kept = (FRAME.margin(*loads_at(u)) / FRAME.M for u in left[3:5])
    assert kept.max() < dots[2, 0] <= others.min() + 1e-12 and others.max() < dots[1, 0]


def test_the_curvature_explorer_draws_the_parabola_and_the_errors_of_form_and_sorm():
    left, (exact, second, point), _ = drawn(explorers.curvature, kappa=0.4, beta=2.5)
    t, height = left[0].T
    assert inputs.rp22((height + t) / 2**0.5, (height - t) / 2**0.5) == approx(0, abs=1e-12)
    assert point[0] == approx([0.4, np.interp(0.4, *exact.T)])
    assert point[0, 1] == approx(paraboloid.probability(2.5, 0.4) / ndtr(-2.5))
    assert second[:, 1] == approx((1 + 2.5 * second[:, 0]) ** -0.5)

    def errors(kappa):
        ratios = re.findall(r"(\S+) times", drawn(explorers.curvature, kappa=kappa)[2])
        return np.log([float(ratio) for ratio in ratios])

    assert -errors(-0.25)[0] > errors(0.25)[0] > 0
    assert errors(-0.28)[1] > -errors(-0.28)[0]
    assert "breaks down" in drawn(explorers.curvature, kappa=-0.29)[2]


def test_the_chain_explorer_agrees_with_the_exact_systems():
    left, right, _ = drawn(explorers.chain, shared=0.5, count=3)
    three = [3.5] * 3, 0.5 + 0.5 * np.eye(3)
    assert left[0][2] == approx([3, systems.series(*three) / ndtr(-3.5)]) == left[1][0]
    assert right[0][2] == approx([3, -ndtri(systems.parallel(*three))]) == right[2][0]
    assert left[0][9, 1] == approx(9, abs=0.2) and (right[1][1:, 1] > right[0][1:, 1]).all()

    def width(**values):
        sentence = drawn(explorers.chain, **values)[2]
        low, high = map(float, re.search(r"Ditlevsen's (\S+) and (\S+)\. ", sentence).groups())
        return high / low

    assert width(shared=0.9) > 3 and max(width(shared=0.3), width(shared=0.9, count=2)) < 1.05


def test_the_drawn_loads_have_their_correlation_and_the_curve_its_probability():
    left, (curve, point), _ = drawn(explorers.correlated, rho=0.7)
    assert np.corrcoef(np.vstack(left[3:]).T)[0, 1] == approx(0.7, abs=0.04)
    assert point[0] == approx([0.7, FRAME.probability(0.7) / FRAME.probability()]) == curve[12]
    singly = (FRAME.H.sf(FRAME.M) + FRAME.V.sf(0.8 * FRAME.M)) / FRAME.probability()
    assert curve[0, 1] == approx(singly, rel=0.01) and singly > 0.7 and curve[-1, 1] > 5


def test_the_still_figures_draw_what_they_are_given():
    u = np.array([[0, 0], [5, 0], [0, 5.0]])
    axes = figures.clouds(FRAME, {"A": u, "B": u}).axes[0]
    assert axes.get_title("left") == "A: 2 fail" and axes.lines[-1].get_xydata() == approx(u[1:])
    rows = np.array([[2.2, 0.2], [1, 0.2], [9, 0.2]])
    holds, misses = figures.repeats({"A": rows, "B": rows}, 2).axes[0].lines[:2]
    assert holds.get_xydata().tolist() == [[1, 1.1]] and list(misses.get_ydata()) == [0.5, 2]
    alpha = np.array([[0.6, 0.8]])
    assert figures.tangents(FRAME, [3], alpha).axes[0].lines[-1].get_xydata() @ alpha[0] == approx(
        3
    )


@pytest.mark.slow
@pytest.mark.parametrize("explorer", explorers.ALL, ids=lambda explorer: explorer.title)
def test_every_marked_point_is_on_its_axes_at_every_corner(explorer):
    names, figure = [control.name for control in explorer.controls], explorer.stage()
    for corner in itertools.product(*(control.corners for control in explorer.controls)):
        artists, sentence = explorer.paint(figure, dict(zip(names, corner, strict=True)))
        assert "no answer" not in sentence, corner
        for artist in artists:
            if getattr(artist, "get_marker", str)() == "o":
                (x, y), axes = artist.get_xydata().T, artist.axes
                assert x == approx(x.clip(*axes.get_xlim())), corner
                assert y == approx(y.clip(*axes.get_ylim()), abs=0), corner
            artist.remove()
