"""What lesson 5 says of its results, at the starting values and elsewhere."""

import math
from types import SimpleNamespace

import nbformat
import numpy as np
import pytest
from in_process import run_lesson
from konishi_reference import E_A, SLOPE, by_convolution, limits, lognormal, section
from scipy import stats

from reliability_lib import distribution, konishi
from reliability_lib.course import ledger
from reliability_lib.lessons.konishi import LESSON, claims, inputs
from reliability_lib.models.konishi import AS_PRINTED, bar_chain, failure_modes
from reliability_lib.models.konishi.beam import LEVER, Beam

BEAM, LOAD = inputs.EXAMPLE
DEAD_LOADS = np.linspace(0, 7.5, 6)


def in_span(beam, load, passes, capacity):
    steps = konishi.increment(beam, load, "C"), konishi.spreading_increment(beam, load)
    return [konishi.rotation_probability(K, passes, capacity, "exact") for K in steps]


def test_the_papers_shakedown_load_is_close_and_its_collapse_load_is_unsafe():
    beams = [Beam(w) for w in DEAD_LOADS]
    assert all(1 < beam.shakedown_load / beam.melan_load() < 1.013 for beam in beams)
    too_high = [beam.eq6_load / beam.collapse_load - 1 for beam in beams]
    assert round(too_high[0], 2) == 0.11 and (np.diff(too_high) > 0).all()
    assert round(BEAM.eq6_load / BEAM.collapse_load - 1, 2) == 0.13


def test_only_above_shakedown_can_a_lighter_load_turn_A_again():
    below, above = bar_chain.cross(2, [[4.5, 4.4, 4.5, 4.55], [4.8, 4.4, 4.4, 4.3]]).at_A > 1e-9
    assert below.tolist() == [1, 0, 0, 1] and above.tolist() == [1, 1, 0, 0]


@pytest.mark.parametrize("w", [0, 7.5])
def test_C_breaks_first_just_when_the_capacity_is_large_enough(w):
    beam = Beam(w)
    load = distribution("lognormal", beam.shakedown_load, 0.02)
    enough = beam.largest_residual / (1 - LEVER) / 3
    for capacity, C_first in ((enough, True), (0.8 * enough, False)):
        fleet = konishi.simulate(beam, load, 1000, 500, capacity=capacity)
        assert (fleet.rotation_C > capacity).all() == C_first


@pytest.mark.parametrize("w", DEAD_LOADS)
def test_no_history_stops_a_load_above_shakedown_from_turning_A(w):
    beam, (spare, low, top) = Beam(w), limits(w)
    most, residual = E_A * low - spare, np.zeros(200)
    for loads in np.random.default_rng(0).uniform(spare / E_A, top, (50, 200)):
        at_A, _, residual = beam.cross(loads, residual)
        assert (at_A[loads > low] > 0).all() and residual.max() <= most + 1e-9
    assert residual.max() > 0.9 * most


def test_when_C_breaks_A_has_turned_about_half_as_far():
    at_A, at_C, residual = np.zeros((3, 500))
    for loads in np.random.default_rng(0).uniform(4, BEAM.collapse_load, (300, 500)):
        *turns, residual = BEAM.cross(loads * (at_C <= 0.3), residual)
        at_A, at_C = at_A + turns[0], at_C + turns[1]
    assert at_C.min() > 0.3 and at_A / at_C == pytest.approx(0.5, abs=0.1)


def test_the_normal_terms_can_be_high_too():
    load = distribution("lognormal", 4.7, 0.1)
    normal, exact = (failure_modes(BEAM, load, 3, 0.3, t).rotation for t in ("normal", "exact"))
    assert normal > 1.25 * exact > 0


def test_a_rare_failure_has_far_more_plastic_passes_than_even_a_large_expected_number():
    K, r = konishi.increment(BEAM, LOAD, "C"), np.arange(1.0, 300)
    terms = stats.binom.pmf(r, round(100 / K.q), K.q) * K.step.sum_exceeds(r, 15.5)
    assert f"{terms.sum():.0e}" == "2e-07"
    assert terms[abs(r - 100) <= 30].sum() < 0.1 * terms.sum()  # three deviations of r


def test_in_a_very_short_life_the_mean_residual_can_be_unsafe():
    readings = konishi.SLIPS_FIXED, konishi.CORRECTED
    kept, right = (failure_modes(BEAM, LOAD, 1, 0.02, reading=r).rotation for r in readings)
    assert 0 < kept < 0.5 * right


def test_the_texts_errors_offset_each_other_by_luck():
    n = np.geomspace(1, 1e7, 8).round()
    printed, right = (
        failure_modes(BEAM, LOAD, n, 0.3, reading=r) for r in (AS_PRINTED, konishi.CORRECTED)
    )
    assert (printed.either > right.either - 1e-9).all()
    assert printed.collapse[5] < 1e-6 * right.collapse[5]
    ductile = failure_modes(BEAM, LOAD, 100, 3, reading=AS_PRINTED).either
    assert ductile < 1e-3 * failure_modes(BEAM, LOAD, 100, 3).either


@pytest.mark.parametrize(("w", "mean", "cov"), [(2, 3.8, 0.05), (0, 3, 0.15), (6, 1, 0.25)])
def test_how_the_two_modes_grow(w, mean, cov):
    def powers(capacity):
        modes = failure_modes(Beam(w), distribution("lognormal", mean, cov), [10, 100], capacity)
        return np.log10(
            [modes.rotation[1] / modes.rotation[0], modes.collapse[1] / modes.collapse[0]]
        )

    assert powers(0.3)[0] > 2 and powers(0.3)[1] == pytest.approx(1, abs=0.01)
    assert powers(0.9 * Beam(w).cross(Beam(w).collapse_load, 0)[1])[0] == pytest.approx(1, abs=0.03)


def test_at_one_risk_more_scatter_favours_collapse():
    ratios, beyond = [], []
    for cov in (0.02, 0.05, 0.2):
        mean = BEAM.collapse_load / lognormal(1, cov).isf(1e-7)
        modes = failure_modes(BEAM, distribution("lognormal", mean, cov), 10**5, 0.3)
        ratios.append(modes.collapse / modes.rotation)
        beyond.append(1e-7 / lognormal(mean, cov).sf(BEAM.shakedown_load))
    assert ratios[0] < 1 < ratios[1] < ratios[2] and beyond == sorted(beyond)


@pytest.mark.parametrize("w", [0, 3, 7.5])
def test_the_direction_matters(w):
    _, low, top = limits(w)
    heavy = (low + top) / 2
    loads = [[heavy, heavy], [top, heavy], [0, heavy]]
    from_A, from_B = (bar_chain.cross(w, loads, from_B=back, bars=100) for back in (False, True))
    there, back = from_A.turns[0, 1, 1:], from_B.turns[0, 1, 1:]
    x = from_A.x[1:]
    assert there @ (1 - x) == pytest.approx(back @ (1 - x))  # the same moment is shed
    assert x[there > 1e-9].max() <= x[back > 1e-9].min() and there.sum() < back.sum()
    assert np.ptp(from_A.in_span[:, 1]) < 1e-9 < 1e-3 < np.ptp(from_B.in_span[:, 1])


def test_a_free_hinge_can_halve_the_chance_or_raise_it():
    fixed, free = in_span(BEAM, LOAD, 10**5, 0.3)
    assert 0.4 < free / fixed < 0.5
    fixed, free = in_span(Beam(7.5), distribution("lognormal", 1.65, 0.05), 10**5, 0.3)
    assert free > 10 * fixed


def test_the_ledger_treats_rounding_alike_and_charges_eq_19():
    verdicts = {f.claim.id: f.verdict for f in ledger.check(5)}
    rounded = "5-eq6-span", "5-eq8", "5-eq12-spare", "5-eq12-load"
    assert {verdicts[name] for name in rounded} == {"reproduced"}
    assert verdicts["5-eq19"] == "differs"
    assert list(ledger.effects(5)) == ["5-collapse", "5-eq19", "5-eq17", "5-limit"]
    assert verdicts["5-x-A"] == "reproduced with inferred inputs"


def test_no_rounding_of_the_position_gives_two_of_eq_6s_constants():
    x = ledger.published("5-x-A") + np.array([-5e-5, 5e-5])
    at_A, in_span, dead = (ledger.published(f"5-eq6-{name}") for name in ("A", "span", "dead"))
    assert (1 / x).max() < at_A - 5e-5
    assert (1 - x).max() < (at_A - 5e-5) / (in_span + 5e-5)  # whatever denominator they share
    assert (-(4 * x * x - 5 * x + 1) / 8).max() < dead - 5e-5


def test_eq_10_differs_by_its_sign_alone():
    assert claims.recompute()["5-eq10"] == pytest.approx(-ledger.published("5-eq10"), abs=1e-6)


def chance_of_failure(M_p, cov=0.05, capacity=0.3):
    """For the example's crane on a girder of this strength, without the library."""
    share = section(600)[0] / M_p
    load = lognormal(3.8 * share, cov)
    spared = load.cdf(limits(2 * share)[2]) ** 10**5
    return 1 - spared * (1 - by_convolution(2 * share, load, 10**5, capacity, cells=100))


@pytest.mark.parametrize(
    ("change", "depth"),
    [
        ({}, 630),
        ({"capacity": 0.075}, 630),
        ({"capacity": 0.15}, 630),
        ({"capacity": 0.9}, 630),
        ({"cov": 0.08}, 700),
    ],
)
def test_the_depth_and_what_it_hangs_on(change, depth):
    enough, short = (chance_of_failure(section(d)[0], **change) for d in (depth, depth - 10))
    assert enough < 1e-4 < short


def test_what_is_said_of_the_sized_girder():
    (M_p, M_y, EI), wheel = section(600), lognormal(3.8 * section(600)[0] / 12, 0.05)
    assert round(chance_of_failure(0.95 * section(630)[0]), 2) == 0.01
    heaviest = wheel.isf(1e-4 / 10**5)
    assert section(780)[1] < heaviest * 12 / 27**0.5 + 2 * M_p / 8 < section(790)[1]
    assert round((6400 + 10 * 758) / (6400 + 10 * 598), 2) == 1.13
    assert section(630)[1] < wheel.mean() * 12 / 27**0.5 + 2 * M_p / 8
    stress = 235 * wheel.mean() * 12 / 27**0.5 / section(630)[1]
    assert 180 < stress < 190
    # A kink at C sags a span by at least its angle times the two lengths, over their sum.
    assert 40 < 0.3 * M_p * 12 / EI * LEVER * (1 - LEVER) * 12_000 < 45
    assert (round(M_y), round(M_p), round(M_p / M_y, 2)) == (547, 629, 1.15)


def test_the_sized_girder_kinks_at_the_wall_and_shakes_down():
    trial, (M_p, _, EI) = section(600)[0], section(630)
    w, load = 2 * trial / M_p, lognormal(3.8 * trial / M_p, 0.05)
    spare, low, top = limits(w)
    assert load.cdf(spare / E_A) ** 10**5 < 1e-9
    usual_record = load.ppf(0.5**1e-5)
    kink = bar_chain.cross(w, [usual_record]).at_A[0] * M_p * 12 / EI
    assert round(math.degrees(kink), 2) == 0.08
    assert (round(low * M_p / 12), round(top * M_p / 12)) == (263, 274)
    assert 10**5 * load.sf(low) == pytest.approx(1e-3, rel=0.1)
    fixed, free = in_span(Beam(w), distribution("lognormal", load.mean(), 0.05), 10**5, 0.3)
    assert max(fixed, free) < 1e-4 * chance_of_failure(M_p)
    assert 10**5 * lognormal(3.8 * trial / section(620)[0], 0.05).sf(
        limits(2 * trial / section(620)[0])[2]
    ) == pytest.approx(1.9e-4, rel=0.05)  # so collapse alone rules out 620 mm, wherever the hinge


@pytest.mark.parametrize("depth", [600, 630])
def test_the_section_is_class_1_but_needs_its_bracing(depth):
    web, flange = depth - 2 * inputs._FLANGE, (inputs._WIDTH - inputs._WEB) / 2
    assert inputs._YIELD == 235 and web / inputs._WEB < 72 and flange / inputs._FLANGE < 9
    weak, torsion = 2 * 16 * 200**3 / 12, (2 * 200 * 16**3 + web * 10**3) / 3
    euler = math.pi**2 * 210_000 * weak / 12_000**2
    critical = math.sqrt(euler * 81_000 * torsion + (euler * (depth - 16) / 2) ** 2) / 1e6
    assert 2 * critical < 0.6 * section(depth)[0]  # doubled, as the moment is not uniform


def test_the_hinges_take_turns_short_of_collapse():
    def nearest_to_both(load):
        path = BEAM.travel(load, 0, 2000)
        moments = [
            BEAM.moment([0, float(BEAM.span_hinge(x))], load, x, residual)
            for x, residual in zip(path.positions, path.residual, strict=True)
        ]
        return np.abs(moments).min(axis=1).max()

    assert nearest_to_both(4.74) < 0.97 and nearest_to_both(4.9) > 0.998


def test_two_passes_added_by_hand():
    spent = np.convolve([0.5, 0.5], [0.5, 0.5])
    totals, counts = np.unique(np.add.outer([2, 8], [2, 8]), return_counts=True)
    assert totals.tolist() == [4, 10, 16] and spent.tolist() == (counts / 4).tolist()


def test_large_chances_of_the_two_ways_add_up_to_more_than_one():
    modes = failure_modes(BEAM, LOAD, 10**6, 0.3)
    assert modes.rotation + modes.collapse > 1.5 and modes.either <= 1
    assert modes.rotation > modes.collapse  # it has overtaken


def test_the_gamma_terms_serve_the_sum_that_has_no_cut():
    load, low, r = lognormal(3.8, 0.05), limits(2)[1], np.arange(1, 31)
    edges = low + np.linspace(0, 1.2, 2401)
    q, width = load.sf(low), SLOPE * (edges[1] - edges[0])
    step = -np.diff(load.sf(edges)) / q
    total, exact = np.ones(1), []
    for count in r:
        total = np.convolve(total, step)[:1000]
        room = 0.9 / width - np.arange(total.size) - count / 2
        exact.append(1 - total @ np.clip(room + 0.5, 0, 1))
    gamma = stats.gamma.sf(0.9, r, scale=step @ (np.arange(step.size) + 0.5) * width)
    found = [f"{stats.binom.pmf(r, n, q) @ P:.2g}" for n in (2000, 10**5) for P in (exact, gamma)]
    assert found == ["2.4e-06", "6.6e-06", "0.019", "0.021"]


def test_the_worked_pass_on_a_chain_of_bars():
    M_p, _, EI = section(600)
    kinks = bar_chain.cross(2, [250 * 12 / M_p] * 2)
    assert round(math.radians(3 * EI / 12)) == 640
    assert 3 * M_p * kinks.at_A[0] == pytest.approx(105.8, abs=0.2)
    # The chain's hinge spreads, so it sheds a little more than one that is fixed at C.
    residual = -3 * M_p * kinks.turns.cumsum(axis=0) @ (1 - kinks.x)
    assert residual == pytest.approx([50, 50], abs=1)
    assert round(100 * (1 - BEAM.melan_load() / BEAM.shakedown_load), 1) == 0.1


@pytest.fixture(scope="module")
def run():
    return run_lesson("konishi")


@pytest.mark.slow
def test_the_numbers_in_the_lessons_text(run):
    n = SimpleNamespace(**run.names)
    K_A, K_C, left = n.one_pass(250, 0)
    at_C = n.E_C * 250 * 12
    quoted = {
        "471.5": n.M_pA,
        "540.3": n.M_pC,
        "204": n.W_Amin,
        "243": n.W_Amax,
        "253": n.W_star,
        "262": BEAM.mechanism_load(0.5) * n.M_p / 12,
        "577.4": n.E_A * 250 * 12,
        "105.8": K_A,
        "0.17": K_A / 640,
        "522.1": at_C,
        "38.7": n.b * K_A,
        "20.5": at_C + n.b * K_A - n.M_pC,
        "153": K_C,
        "0.24": K_C / 640,
        "50": left,
        "566": n.allowance * n.slope,
        "21.9": n.slope,
        "26": n.allowance,
        "90": n.R * n.M_p,
        "4.63": BEAM.melan_load(),
        "4.64": limits(2)[1],
        "10": n.W_star - n.W_Amax,
        "0.019": n.chances[6],
        "0.089": n.P_r[6],
        "0.0017": max(n.chances * n.P_r),
        "0.0068": by_convolution(2, lognormal(3.8, 0.05), 10**5, 0.3),
        "7.24": 1e7 * lognormal(3.8, 0.05).sf(limits(2)[2]),
        "0.116": BEAM.cross(BEAM.collapse_load, 0)[1],
    }
    prose = " ".join(
        cell.source for cell in nbformat.read(LESSON.path, 4).cells if cell.cell_type == "markdown"
    )
    for text, value in quoted.items():
        assert text in prose and f"{value:.{len(text.partition('.')[2])}f}" == text
    assert n.first_yield * 12 / n.M_p == pytest.approx(3.22, abs=0.005)
    assert n.r[np.argmax(n.chances * n.P_r)] == 7 and n.r[n.chances.argmax()] == 2
    assert round(1 - float(n.rows[2][5]) / float(n.rows[2][3]), 1) == 0.2  # the normal terms
    assert n.R * n.M_p < 90 and 90 + n.b * 566 < 300
    assert (abs(n.simulated - n.exact) < 3 * n.error).all()
    assert n.error[1] == pytest.approx(stats.binom.std(10_000, 0.07) / 10_000, rel=0.1)
    assert "Use 630 mm" in run.text
    assert run.results["depth_mm"] == 630


@pytest.mark.slow
def test_the_notebooks_own_numbers(run):
    names, twin = run.names, lognormal(3.8, 0.05)
    assert run.results["pf_rotation"] == pytest.approx(
        by_convolution(2, twin, 10**5, 0.3), rel=1e-3
    )
    assert all(row[2] > 1.5 * float(row[1]) for row in names["rows"])  # far more than expected
    assert [row[-1] for row in names["offsets"]] == ["safe", "safe", "unsafe"]
    assert [float(row[-1].replace(",", "")) for row in names["trials"]] == pytest.approx(
        [2, 4.7, 1030], rel=0.05
    )
    cases = [(Beam(w), distribution("lognormal", mean, v)) for w, mean, v, *_ in names["trials"]]
    collapse = [1 - load.cdf(beam.collapse_load) ** 100_000 for beam, load in cases[:2]]
    assert collapse == pytest.approx([0.53, 0.99], abs=0.005)
    assert names["trials"][-1][:3] == (names["dead_load"], names["load_mean"], names["load_cov"])
    assert (np.diff(names["scattered"][0.4] / names["scattered"][0]) < 0).all()
    u = np.linspace(-6, 5, 111)
    capacities = 0.3 / math.sqrt(1.16) * np.exp(math.sqrt(math.log(1.16)) * u)
    each = [failure_modes(BEAM, LOAD, names["lives"], c).rotation for c in capacities]
    finely = np.average(each, axis=0, weights=np.exp(-u * u / 2))
    assert names["scattered"][0.4] == pytest.approx(finely, rel=0.02)
    # A unit of rotation is the shape factor times twice the yield strain, times span over depth.
    assert names["theta_f"] / 0.3 == pytest.approx(1.15 * 2 * 235 / 210_000 * 20, rel=0.01)
    assert "so it does" in run.text
    low, high = names["intervals"][0]  # too wide to tell the normal terms from the exact ones
    assert all(low < row[0] < high for row in list(names["shares"].values())[2:])


@pytest.mark.slow
@pytest.mark.parametrize(
    "values",
    [
        (0, 0.5, 0.02, 1, 0.005),
        (7.5, 7, 0.02, 10**8, 10),
        (7.5, 0.5, 0.6, 10**8, 0.16),
        (0, 7, 0.6, 3, 0.03),
        (2, 2, 0.1, 10**7, 0.3),
    ],
)
def test_the_notebook_far_from_its_starting_values(values):
    names = "dead_load", "load_mean", "load_cov", "passes", "rotation_capacity"
    run = run_lesson("konishi", **dict(zip(names, values, strict=True)))
    assert run.results["pf"] == pytest.approx(run.results["pf_simulated"], abs=0.02)
    assert (run.names["loads"] < run.results["collapse_load"]).all()
    assert ("already enough" in run.text) == (run.results["depth_mm"] == 600)
    assert ("so A can go first" in run.text) == (values[-1] < 0.3)
