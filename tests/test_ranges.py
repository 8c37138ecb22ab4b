"""The range of each bounded argument of the mathematics, and results that cannot be changed."""

import dataclasses
import math
import re

import pytest
from references import standard
from releases import public_modules

import reliability_lib
from reliability_lib import (
    crude_sampling,
    distribution,
    form,
    fujino,
    ikeda,
    importance_sampling,
    komatsu,
    konishi,
    own_data,
    subset_sampling,
    sugiyama,
)
from reliability_lib.methods import sampling, systems
from reliability_lib.models.beyond_form import paraboloid, portal
from reliability_lib.models.eurocode import load_combination
from reliability_lib.models.fujino import first_passage
from reliability_lib.models.konishi import bar_chain, beam
from reliability_lib.models.own_data import predictive

LOAD, MODEL = distribution("gumbel_max", 3, 0.1), distribution("lognormal", 1, 0.1)
PLANE = {"g": lambda x: 2 - x, "variables": standard("x")}
BEAM, STOCK = beam.Beam(), komatsu.Stock.across([0.5], 0.1)
NEXT = predictive.predictive("normal", [9, 10, 12])

# Each row holds a function, valid values for its other arguments, and the range of each argument
# to be tried. A range such as "1..5" means the whole numbers from 1 to 5 inclusive.
CALLS = [
    (
        load_combination.index_over,
        {"periods": 50, "beta": 4},
        {"periods": "[1, 1000]", "beta": "[2, 8]", "lasting": "[0, 1]"},
    ),
    (
        load_combination.characteristic,
        {"model": MODEL, "cov": 0.2, "intervals": 5, "fractile": 0.98},
        {"intervals": "[1, inf)", "fractile": "[0.9, 0.999999999]", "cov": "[0.1, 1]"},
    ),
    (
        load_combination.combination_factor,
        {"cov": 0.2, "intervals": 5, "leading": 3, "other": 0},
        {"cov": "(0, inf)", "intervals": "[1, inf)", "leading": "[0, 8]", "other": "[0, 3]"},
    ),
    (
        load_combination.TwoLoads,
        {"share": 0.5, "v_1": 0.2, "v_2": 0.2, "intervals": 5},
        {"share": "(0, 1)", "v_1": "(0, 1)", "v_2": "(0, 1)", "intervals": "1..1000"},
    ),
    (load_combination.TwoLoads(0.5, 0.2, 0.2, 5).design_value, {}, {"index": "[0, 6]"}),
    (
        bar_chain.cross,
        {"dead_load": 0, "loads": 0, "bars": 4},
        {"dead_load": "[0, 8]", "loads": "[0, inf)", "bars": "2..1000"},
    ),
    (beam.influence_A, {}, {"x": "[0, 1]"}),
    (beam.influence_under, {}, {"x": "[0, 1]"}),
    (beam.dead_moment, {}, {"x": "[0, 1]"}),
    (BEAM.mechanism_load, {}, {"x": "(0, 1)"}),
    (BEAM.moment, {"x": 0.5, "load": 1, "position": 0.5}, {"x": "[0, 1]", "load": "[0, inf)"}),
    (BEAM.span_hinge, {}, {"position": "[0, 1]"}),
    (BEAM.travel, {"load": 1}, {"load": "[0, inf)", "steps": "2..100000"}),
    (distribution, {"family": "normal", "mean": 1, "cov": 1}, {"cov": "(0, 1000)"}),
    (LOAD.ppf, {}, {"q": "(0, 1)"}),
    (LOAD.isf, {}, {"q": "(0, 1)"}),
    (form, PLANE, {"step": "[1e-05, 0.5]", "max_iterations": "1..inf"}),
    (first_passage.required_level, {"cycles": 100, "pf": 0.1}, {"cycles": "(0, inf)"}),
    (first_passage.mean_share, {"delta_S": 0.1}, {"m": "[0, 100]"}),
    (first_passage.mean_probability, {"m": 5, "delta_S": 0.1}, {"cycles": "(0, inf)"}),
    (first_passage.mean_rate_probability, {"m": 5, "delta_S": 0.1}, {"cycles": "(0, inf)"}),
    (first_passage.bandwidth, {}, {"damping": "(0, 1)"}),
    (first_passage.envelope_rate, {"n": 1, "damping": 0.1}, {"level": "[0, inf)"}),
    (
        first_passage.oscillate,
        {"structures": 1, "cycles": 1},
        {"cycles": "1..100000", "structures": "1..3125000", "damping": "(0, 1)"},
    ),
    (fujino.chi_square_bound, {"beta": 3}, {"dimensions": "1..inf"}),
    (ikeda.reliability_index, {"v_L": 0.1, "v_S": 0.1}, {"factor": "(0, inf)"}),
    (ikeda.chart_factor, {"V_S": 0.5}, {"V_L": "[0, inf)"}),
    (ikeda.chart_factor, {"V_L": 0.5}, {"V_S": "[0, inf)"}),
    (komatsu.hand_iteration, {"strength": MODEL, "load": LOAD}, {"steps": "0..1000"}),
    (
        komatsu.tie,
        {"beta": 3, "v_R": 0.1, "v_S": 0.2},
        {"beta": "[0, 10]", "v_R": "(0, 1)", "v_S": "(0, 1)"},
    ),
    (
        komatsu.Member,
        {"group": "steel", "weight": 1, "bias": 1, "v_R": 0.1},
        {"live_share": "[0, 1]"},
    ),
    (STOCK.indices, {}, {"nominal": "(0, inf)"}),
    (STOCK.required, {}, {"beta": "[0, 10]"}),
    (STOCK.calibrate, {"gamma_G": 1, "gamma_Q": 1}, {"target": "[1e-15, 0.1]"}),
    (
        konishi.failure_modes,
        {"beam": BEAM, "load": LOAD, "capacity": 1, "terms": "normal"},
        {"passes": "[1, 1e+09]"},
    ),
    (
        konishi.simulate,
        {"beam": BEAM, "load": LOAD, "passes": 1, "beams": 1},
        {"passes": "1..1000000000", "beams": "1..10000000"},
    ),
    (
        own_data.refits,
        {"model": MODEL, "size": 5, "count": 1},
        {"size": "5..inf", "count": "1..20000"},
    ),
    (own_data.LifetimeMaximum, {"annual": LOAD}, {"years": "1..inf"}),
    (
        paraboloid.probability,
        {"beta": 3, "curvature": 0},
        {"beta": "[0, 8]", "curvature": "[-2, 2]"},
    ),
    (portal.moment_for_index, {"H": LOAD, "V": LOAD}, {"beta": "[0, 8]"}),
    (portal.collapse_probability, {"M": 5, "H": LOAD, "V": LOAD}, {"rho": "[-0.8, 0.95]"}),
    (portal.moment_for_probability, {"H": LOAD, "V": LOAD}, {"target": "[1e-10, 0.1]"}),
    (predictive.fractile_factor, {"tail": 0.05}, {"size": "2..inf"}),
    (predictive.fractile_factor, {"tail": 0.05, "scatter_known": True}, {"size": "1..inf"}),
    (NEXT.ppf, {}, {"q": "(1e-15, 1)"}),
    (NEXT.isf, {}, {"q": "(1e-15, 1)"}),
    (NEXT.posterior, {}, {"count": "1..inf"}),
    (predictive.failure, {"strength": NEXT, "load": NEXT}, {"factor": "(0, inf)"}),
    (predictive.required_factor, {"strength": NEXT, "load": NEXT}, {"target": "(1e-15, 1)"}),
    (reliability_lib.failure_curve, {"strength": MODEL, "load": LOAD}, {"scales": "(0, inf)"}),
    (sampling.proportion, {"failures": 0, "samples": 9}, {"samples": "1..inf", "failures": "0..9"}),
    (crude_sampling, PLANE | {"samples": 9}, {"samples": "1..inf", "seed": "0..inf"}),
    (importance_sampling, PLANE, {"samples": "2..inf", "confidence": "(0, 1)"}),
    (subset_sampling, PLANE, {"samples": "100..inf", "confidence": "(0, 1)"}),
    (sugiyama.fractiles, {"side": "load", "cov": 0.1}, {"tail": "(0, 1)"}),
    (sugiyama.Format(0.1, 0.1, 0.1, 0.1).fan, {}, {"gamma": "(0, inf)"}),
    (sugiyama.loss, {"target": 1e-4, "cost_ratio": 50}, {"pf": "[0, 1]"}),
    (sugiyama.tied_target, {}, {"cost_ratio": "(1e-06, 1e+100)"}),
    (sugiyama.cheapest_probability, {"target": 1e-4}, {"cost_ratio": "(1e-06, 1e+100)"}),
    (systems.both, {"first": 2, "second": 3}, {"rho": "[-1, 1]"}),
    (
        systems.like_modes,
        {"beta": 3, "rho": 0.5, "count": 2},
        {"rho": "[0, 0.999]", "count": "1..10000"},
    ),
]
RANGES = [
    pytest.param(function, usual, name, span, id=f"{function.__qualname__}-{name}")
    for function, usual, spans in CALLS
    for name, span in spans.items()
]


@pytest.mark.parametrize(("function", "usual", "name", "span"), RANGES)
def test_the_first_value_beyond_each_end_is_refused_with_the_range(function, usual, name, span):
    low, high = map(float, re.split(r"\.\.|, ", span.strip("[]()")))
    if ".." in span:
        beyond = [low - 1, high + 1, low + 0.5]
        told = f"from {low:.0f} to {high:.0f}" if high < math.inf else f"of at least {low:.0f}"
    else:
        beyond = [
            math.nextafter(low, -math.inf) if span[0] == "[" else low,
            math.nextafter(high, math.inf) if span[-1] == "]" else high,
        ]
        told = f"in {span[0]}{low:g}, {high:g}{span[-1]}"
    for value in (*(x for x in beyond if math.isfinite(x)), math.nan):
        with pytest.raises(ValueError, match=f"{name} must be a .*number {re.escape(told)}, not"):
            function(**usual | {name: value})


def test_no_result_or_model_can_be_changed_after_it_is_made():
    layers = ("probability", "methods", "models", "course")
    modules = [m for m in public_modules()[1:] if m.__name__.split(".")[1] in layers]
    kinds = {
        kind
        for module in modules
        for kind in vars(module).values()
        if isinstance(kind, type) and dataclasses.is_dataclass(kind)
    }
    assert len(kinds) > 20
    for kind in kinds:
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(object.__new__(kind), dataclasses.fields(kind)[0].name, None)
