"""Lesson 5's probabilities against quadrature, convolution, closed forms and simulation."""

import dataclasses
import itertools
import math
from dataclasses import asdict

import numpy as np
import pytest
from konishi_reference import (
    E_A,
    E_C,
    SLOPE,
    B,
    by_convolution,
    by_last_heavy_load,
    limits,
    lognormal,
)
from scipy import integrate, stats

from reliability_lib import ConvergenceError, distribution, konishi
from reliability_lib.models.konishi import (
    AS_PRINTED,
    SLIPS_FIXED,
    Increment,
    Reading,
    bar_chain,
    failure_modes,
)
from reliability_lib.models.konishi.beam import Beam

BEAM, LOAD, TWIN = Beam(2), distribution("lognormal", 3.8, 0.05), lognormal(3.8, 0.05)
SPARE, LOW, TOP = limits(2)
R = E_A * LOW - SPARE  # the largest residual moment
EQ6 = 2 + 2 * math.sqrt(3)  # the collapse load of the paper's eq. 6


def close(expected, rel=1e-6):
    """Like `approx`, but without the absolute tolerance that lets any tiny probability pass."""
    return pytest.approx(expected, rel=rel, abs=1e-300)


def rotation(w, mean, cov, passes, capacity):
    return failure_modes(Beam(w), distribution("lognormal", mean, cov), passes, capacity).rotation


def average(function, low, high, load=TWIN):
    W = np.linspace(low, high, 20_001)
    density = load.pdf(W)
    return integrate.simpson(function(W) * density, x=W) / integrate.simpson(density, x=W)


def eq19(top, load=TWIN):
    """The mean residual moment that a load from the elastic limit to `top` leaves in a new beam."""

    def left(W):
        return np.minimum(E_A * W - SPARE, (1 - 18 / 128 - E_C * W) / B)

    return average(left, SPARE / E_A, top, load)


@pytest.mark.parametrize(("mean", "cov"), [(3.8, 0.05), (4.5, 0.2), (2, 0.05)])
def test_the_mean_residual(mean, cov):
    load = lognormal(mean, cov)
    assert konishi.mean_residual(BEAM, load) == close(eq19(TOP, load))
    assert konishi.mean_residual(BEAM, load, AS_PRINTED) == close(eq19(EQ6, load))


@pytest.mark.parametrize(
    ("hinge", "reading", "slope", "start", "top"),
    [
        ("C", konishi.CORRECTED, SLOPE, LOW, TOP),
        ("C", AS_PRINTED, 10 * SLOPE, LOW, 9),
        ("C", Reading(eq6_collapse=True), SLOPE, LOW, EQ6),
        ("A", SLIPS_FIXED, E_A, (SPARE + eq19(TOP)) / E_A, TOP),
        ("A", AS_PRINTED, E_A, (SPARE + eq19(EQ6)) / E_A, 9),
    ],
)
def test_the_increments(hinge, reading, slope, start, top):
    K = konishi.increment(BEAM, LOAD, hinge, reading)
    mean = average(lambda W: slope * (W - start), start, top)
    variance = average(lambda W: (slope * (W - start) - mean) ** 2, start, top)
    q = (TWIN.sf(start) - TWIN.sf(top)) / TWIN.cdf(top)
    assert (K.q, K.mean, K.variance) == close((q, mean, variance), 1e-5)


@pytest.mark.parametrize(
    ("n", "q", "M"), [(1, 0.3, 0.2), (50, 0.9999, 4), (40, 0.01, 1.5), (10**5, 0.02, 230)]
)
def test_the_papers_terms_against_the_whole_sum(n, q, M):
    K, r = Increment(q, 0.1, 0.004), np.arange(1, min(n, 4000) + 1)
    chances = stats.binom.pmf(r, n, q)

    def ours(*more, **reading):
        return konishi.rotation_probability(K, n, M / 3, *more, reading=Reading(**reading))

    assert ours("gamma") == close(chances @ stats.gamma.sf(M, r, scale=0.1))
    assert ours() == close(chances @ stats.norm.sf(M, 0.1 * r, np.sqrt(0.004 * r)))
    as_printed = chances @ stats.norm.sf(2 / 3 * M, 0.1 * r, 0.004 * r)
    assert ours(short_limit=True, variance_as_deviation=True) == close(as_printed)
    assert ours(**asdict(konishi.AS_PRINTED)) == close(as_printed)


@pytest.mark.parametrize(
    ("w", "mean", "cov", "capacity", "passes"),
    [
        (2, 3.8, 0.05, 0.3, [20, 2000, 10**4, 10**5, 10**6]),
        (0, 4.5, 0.05, 0.05, [1, 2, 100, 10**5]),  # one load can be enough
        (2, 3.8, 0.05, 1.5, [10**5, 4 * 10**5, 10**6, 2 * 10**6, 4 * 10**6]),
        (7.5, 0.5, 0.6, 0.5, [1000, 10**4, 10**5, 3 * 10**5]),
        (1, 7, 0.02, 0.5, [3, 4, 5]),  # nearly every load is just short of collapse
    ],
)
def test_the_exact_sum_against_convolution(w, mean, cov, capacity, passes):
    expected = by_convolution(w, lognormal(mean, cov), passes, capacity, 250)
    assert rotation(w, mean, cov, passes, capacity) == close(expected, 1e-3)


@pytest.mark.parametrize("n", [1, 2, 3, 5])
def test_C_breaks_as_computed_where_every_load_must_be_near_the_heaviest(n):
    """There the density is nearly constant, and the probability is the volume of a simplex."""
    short = 10 ** (n / 2 - 5.5)
    expected = (TWIN.pdf(TOP - short / SLOPE / (n + 1)) / TWIN.cdf(TOP) * short / SLOPE) ** n
    capacity = (n * SLOPE * (TOP - LOW) - short) / 3
    found = failure_modes(BEAM, LOAD, [n, max(n - 1, 1)], capacity).rotation
    assert found[0] == close(expected / math.factorial(n), 2e-3)
    assert n == 1 or found[1] == 0


@pytest.mark.parametrize("n", [2, 3, 40])
def test_nothing_breaks_that_the_heaviest_loads_could_not(n):
    most = n * SLOPE * (TOP - LOW) / 3
    for capacity in most * np.array([1 - 1e-12, 1, 1 + 1e-12]):
        assert rotation(2, 7, 0.02, n, capacity) < 1e-15


def test_exact_terms_of_an_exponential_load_are_the_gamma_terms():
    load, n = stats.expon(LOW - 0.004, 0.002), [10, 100, 300, 1000, 1500, 9500, 12000]
    K = konishi.increment(BEAM, load, "C")
    for capacity in (0.005, 0.2, 2):
        gamma = konishi.rotation_probability(K, n, capacity, "gamma")
        exact = konishi.rotation_probability(K, n, capacity, "exact")
        assert exact[gamma > 1e-20] == close(gamma[gamma > 1e-20], 1e-3)


@pytest.mark.parametrize(
    ("w", "mean", "cov", "capacity", "passes"),
    [
        (2, 3.8, 0.05, 0.06, 1),
        (2, 3.8, 0.05, 0.06, 10**4),
        (2, 3.8, 0.05, 0.074, 30),
        (7.5, 1.85, 0.02, 0.15, 10**6),
        (7.5, 2.1, 0.05, 0.16, 6),
    ],
)
def test_where_A_can_break_first(w, mean, cov, capacity, passes):
    expected = by_last_heavy_load(w, lognormal(mean, cov), passes, capacity, 60)
    assert rotation(w, mean, cov, passes, capacity) == close(expected, 8e-3)


@pytest.mark.parametrize(("mean", "cov", "n"), [(2, 0.6, 2), (2, 0.6, 3), (7, 0.02, 3)])
def test_A_breaks_as_computed_where_every_load_must_be_near_the_heaviest(mean, cov, n):
    """The sum at A is b × the earlier steps at C, plus the last load's part: a simplex again."""
    (spare, low, top), load, short = limits(7.5), lognormal(mean, cov), 2e-6
    most = (n - 1) * B * SLOPE * (top - low) + E_A * top - spare
    density = math.exp(load.logpdf(top) - load.logcdf(top))
    expected = (density * short) ** n / (B * SLOPE) ** (n - 1) / E_A / math.factorial(n)
    assert rotation(7.5, mean, cov, n, (most - short) / 3) == close(expected, 0.01)


def test_where_A_can_break_first_a_tiny_chance_is_not_lost_in_rounding():
    """Two heavy loads are too rare to count, so each pass adds the chance of one fatal load."""
    load, n = lognormal(2.8, 0.05), np.array([1, 7, 1000])
    fatal = min((0.18 + SPARE) / E_A, LOW + 0.18 / SLOPE)
    expected = n * (load.sf(fatal) - load.sf(TOP))
    assert expected.max() < 1e-20
    assert rotation(2, 2.8, 0.05, n, 0.06) == close(expected, 1e-4)


def test_a_capacity_that_one_light_load_uses_up():
    beyond = TWIN.cdf((SPARE + 0.09) / E_A) / TWIN.cdf(TOP)
    for terms, reading in [(None, konishi.CORRECTED), ("exact", Reading(tenfold=True))]:
        found = failure_modes(BEAM, LOAD, [1, 500], 0.03, terms, reading).rotation
        assert found == close([1 - beyond, 1 - beyond**500])


@pytest.mark.parametrize("limit", [R, R / (1 - B)])
def test_the_chance_has_no_jump_at_the_capacities_where_the_method_changes(limit):
    below, above = (rotation(2, 3.8, 0.05, [1, 10**4], limit / 3 * f) for f in (0.9999, 1.0001))
    assert below == close(above, 3e-3) and (below > above).all()


def test_with_the_papers_terms_A_is_bounded():
    K = konishi.increment(BEAM, LOAD, "C")
    bound = konishi.rotation_probability(K, 1000, (0.18 - R) / B / 3, "gamma")
    assert failure_modes(BEAM, LOAD, 1000, 0.06, "gamma").rotation == close(bound)


@pytest.mark.parametrize(("reading", "top"), [(AS_PRINTED, EQ6), (SLIPS_FIXED, TOP)])
def test_the_printed_readings_take_the_worse_hinge_with_normal_terms(reading, top):
    n = np.array([30, 300])
    hinges = [
        konishi.rotation_probability(
            konishi.increment(BEAM, LOAD, h, reading), n, 0.3, "normal", reading
        )
        for h in "AC"
    ]
    modes = failure_modes(BEAM, LOAD, n, 0.3, reading=reading)
    assert modes.rotation == close(np.max(hinges, axis=0))
    assert modes.collapse == close(n * TWIN.sf(top), 2e-4)
    assert modes.either == close(1 - (1 - modes.rotation) * (1 - modes.collapse))


def test_loads_that_never_or_always_yield():
    for load in (stats.uniform(1, 1), distribution("lognormal", 0.5, 0.02)):
        for reading, capacity in itertools.product((konishi.CORRECTED, AS_PRINTED), (0.06, 0.3)):
            modes = failure_modes(BEAM, load, [1, 10**9], capacity, reading=reading)
            assert modes.rotation.tolist() == modes.either.tolist() == [0, 0]
    K = konishi.increment(BEAM, stats.uniform(4.75, 0.05), "C")  # every K is from 0.20 to 0.30
    assert konishi.rotation_probability(K, [1, 2], 0.05, "exact").tolist() == [1, 1]
    assert konishi.rotation_probability(K, [3, 5], 0.3, "exact") == close([0, 1])


def test_skipping_elastic_passes_keeps_the_distribution():
    """The reference takes every pass in turn, from statics alone, with no dead load."""
    load, rng = stats.lognorm(0.1, scale=4.8), np.random.default_rng(3)
    top, (at_A, at_C, residual) = limits(0)[2], np.zeros((3, 4000))
    for W in load.ppf(rng.random((40, 4000)) * load.cdf(top)):
        holding_A = np.maximum(residual, W * E_A - 1)
        at_A += (holding_A - residual) / 3
        residual = np.minimum(holding_A, (1 - W * E_C) / B)
        at_C += (holding_A - residual) / 3 / B
    fleet = konishi.simulate(Beam(0), load, 40, 4000)
    for slow, quick in [
        (at_A, fleet.rotation_A),
        (at_C, fleet.rotation_C),
        (residual, fleet.residual),
    ]:
        assert stats.ks_2samp(slow.round(12), quick.round(12)).pvalue > 0.001
    assert np.isinf(fleet.rotation_pass).all()


@pytest.mark.parametrize(("mean", "capacity"), [(4.5, 0.03), (4.5, 0.06), (4.8, 0.2)])
def test_simulated_beams_fail_as_often_as_computed(mean, capacity):
    load, n = distribution("normal", mean, 0.05), [1, 2, 5, 12]
    fleet = konishi.simulate(BEAM, load, 12, capacity=capacity)
    found, expected = fleet.modes(n), failure_modes(BEAM, load, n, capacity)
    for mode in ("rotation", "collapse", "either"):
        assert getattr(found, mode) == pytest.approx(getattr(expected, mode), abs=0.016)
    firsts = np.array([fleet.rotation_pass, fleet.collapse_pass])
    assert firsts.shape == (2, 10_000) and firsts[np.isfinite(firsts)].max() == 12
    assert fleet.rotation_C.max() < capacity + SLOPE * (TOP - LOW) / 3  # a broken beam stops


def test_the_seed_decides_the_fleet():
    first, same, other = (
        konishi.simulate(BEAM, LOAD, 9, 1, **s) for s in ({}, {"seed": 0}, {"seed": 1})
    )
    assert first.residual == same.residual != other.residual


@pytest.mark.parametrize(("w", "mean"), [(2, 3.8), (7.5, 1.7)])
def test_the_spreading_increment_against_travel(w, mean):
    beam, load = Beam(w), lognormal(mean, 0.05)
    K, low, top = konishi.spreading_increment(beam, load), beam.melan_load(), beam.collapse_load
    W = low + (top - low) * (np.arange(40) + 0.5) / 40
    steps = [3 * beam.travel(one, steps=2000).rotation_span[-1] for one in W]
    assert K.q == close((load.sf(low) - load.sf(top)) / load.cdf(top))
    assert K.mean == close(np.average(steps, weights=load.pdf(W)), 2e-3)
    # One step is over the 20th of these if its load is, and two add up as a double sum says.
    alone = konishi.rotation_probability(K, 1, steps[20] / 3, "exact")
    assert alone == close((load.sf(W[20]) - load.sf(top)) / load.cdf(top), 0.01)
    rest = np.interp(1.2 * steps[-1] - np.array(steps), steps, W, right=top)
    pair = np.average(load.sf(rest) - load.sf(top), weights=load.pdf(W)) * K.q
    assert konishi.rotation_probability(K, 2, 0.4 * steps[-1], "exact") == close(pair, 0.02)


HEAVY = distribution("lognormal", 4.7, 0.02)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: failure_modes(BEAM, 3.8, 10, 0.3), "load must be a continuous"),
        (lambda: failure_modes(BEAM, stats.uniform(6, 1), 10, 0.3), "sometimes be below"),
        (lambda: failure_modes(BEAM, LOAD, 0, 0.3), r"passes must be a number in \[1, 1e\+09\]"),
        (lambda: failure_modes(BEAM, LOAD, 2.5, 0.3), "passes must be whole"),
        (lambda: failure_modes(BEAM, LOAD, 10, 0), "capacity must be"),
        (lambda: failure_modes(BEAM, LOAD, 10, 0.01, "poisson"), "terms must be"),
        (lambda: failure_modes(BEAM, LOAD, 10, 0.3, "exact", AS_PRINTED), "without double_count"),
        (lambda: konishi.rotation_probability(Increment(0, 1, 1), 9, 1, "exact"), "whole law"),
        (lambda: konishi.increment(BEAM, LOAD, "B"), "hinge must be"),
        (lambda: konishi.simulate(BEAM, LOAD, 2.5), "passes must be a whole number from 1 "),
        (lambda: konishi.simulate(BEAM, LOAD, 1, 0), "beams .* from 1 to 10000000,"),
        (lambda: konishi.simulate(BEAM, LOAD, 1, capacity=0), "capacity must be"),
        (lambda: konishi.simulate(BEAM, HEAVY, 10**6), r"passes must be in \[1, \d+\]"),
        (lambda: konishi.simulate(BEAM, HEAVY, 10**6, capacity=2e4), "lower passes"),
        (lambda: konishi.simulate(BEAM, lognormal(15, 0.02), 1), "sometimes be below"),
    ],
)
def test_impossible_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_results_cannot_be_changed():
    fleet, K = konishi.simulate(BEAM, LOAD, 1, 1), konishi.increment(BEAM, LOAD, "C")
    kinks = bar_chain.cross(0, 1, bars=2)
    for result in (fleet, fleet.modes(1), K, K.step, AS_PRINTED, BEAM, BEAM.travel(1), kinks):
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(result, dataclasses.fields(result)[0].name, 0)


def test_a_capacity_lets_a_long_simulation_stop():
    assert konishi.simulate(BEAM, HEAVY, 10**9, 5, capacity=1).modes(100).rotation == 1


def test_steps_too_small_to_follow_at_both_hinges_are_refused():
    with pytest.raises(ConvergenceError, match="varies too little"):
        failure_modes(BEAM, stats.uniform(LOW - 0.001, 0.002), 1000, 0.06)


@pytest.mark.slow
def test_within_half_a_percent_down_to_1e_10_over_the_parameters_ranges():
    rng, grid, worst = np.random.default_rng(1), np.unique(np.geomspace(1, 1e8, 60).round()), []
    for case in range(300):
        w = rng.choice([0, 7.5, rng.uniform(0, 7.5)])
        cov = rng.choice([0.02, 0.6, 0.02 * 30 ** rng.random()])
        spare, low, _ = limits(w)
        mean = np.clip(low * math.exp(-cov * rng.uniform(-3, 7)), 0.5, 7)
        mean = mean if case % 3 else rng.uniform(0.5, 7)
        least = (E_A * low - spare) / 3 / (1 - B)
        capacity = rng.uniform(0.005, least) if case % 2 else least * (10 / least) ** rng.random()
        P = rotation(w, mean, cov, grid, capacity)
        assert (np.diff(P) > -1e-6 * P[1:] - 1e-14).all()
        if not (seen := np.flatnonzero(P > 1e-10)).size:
            continue
        if case % 2:
            seen = [seen[0], rng.choice(seen[:25])]
            load = lognormal(mean, cov)
            expected = [by_last_heavy_load(w, load, int(n), capacity, 400) for n in grid[seen]]
        else:
            expected = by_convolution(w, lognormal(mean, cov), grid[seen], capacity, 600)
        worst.append(np.abs(P[seen] / expected - 1).max())
    print(f"{len(worst)} cases, largest relative gap {max(worst):.2%}")
    assert len(worst) > 250 and max(worst) < 0.005
