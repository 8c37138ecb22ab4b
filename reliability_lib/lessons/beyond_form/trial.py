"""Lesson 7's closing trial: every method on problems whose answers are known."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from scipy import stats
from scipy.special import log_ndtr

from ...errors import ConvergenceError
from ...methods import systems
from ...methods.form import form
from ...methods.sampling import crude_sampling, importance_sampling
from ...methods.sorm import sorm
from ...methods.subset import subset_sampling
from ...models.beyond_form import paraboloid, portal
from ...probability.distributions import distribution
from ...teaching import page
from ...teaching.text import sci
from . import LESSON, inputs

RUNS = 10  # how many times each sampler is run on each problem


@dataclass(frozen=True)
class Problem:
    """A limit state, its variables, and its exact probability of failure.

    If it is a series system, `modes` may hold the margin of each mode, by name.
    """

    g: Callable[..., Any]
    variables: Mapping[str, Any]
    exact: float
    modes: Mapping[str, Callable[..., Any]] = field(default_factory=dict)


class Method(NamedTuple):
    """A method on trial.

    `solve` is the library's function, and `samples` is its argument of that name, or None if it
    draws none. `trust` completes the table's heading "trust it when".
    """

    solve: Callable[..., Any]
    samples: int | None
    trust: str


class Outcome(NamedTuple):
    """How a method did on a problem.

    `errors` has the relative error of each run that gave an answer, and `refusals` counts the other
    runs. `calls` is the mean number of calls of g in a run.
    """

    errors: list[float]
    refusals: int
    calls: float


METHODS = {
    "FORM": Method(form, None, "one design point, nearly flat"),
    "SORM": Method(sorm, None, "one design point, gently curved"),
    "crude": Method(crude_sampling, 20_000, "you can afford 100/P_f calls"),
    "importance": Method(importance_sampling, 5000, "a few design points describe failure"),
    "subset": Method(subset_sampling, 4000, "g falls steadily towards failure"),
}


def _upper_bound(modes: list[Callable[..., Any]], variables: Mapping[str, Any]) -> SimpleNamespace:
    """Run plain FORM on each mode, and give Ditlevsen's upper bound as `pf`."""
    found = [form(mode, variables, search=False) for mode in modes]
    alphas = np.array([list(mode.alpha.values()) for mode in found])
    bounds = systems.ditlevsen_bounds([mode.beta for mode in found], alphas @ alphas.T)
    return SimpleNamespace(pf=bounds.high)


# The one method that is given a problem's modes in place of its g.
EACH_MODE = Method(_upper_bound, None, "the modes are all listed, and nearly flat")


def _twenty_loads(**normal: Any) -> Any:
    """The margin of 45 over the sum of twenty exponential loads, each with a mean of 1.

    Each argument x is normal, with a mean and a standard deviation of 1. So Φ(1 - x) is uniform,
    and minus its logarithm is exponential.
    """
    return 45 + sum(log_ndtr(1 - x) for x in normal.values())


def problems() -> dict[str, Problem]:
    """The trial's four problems, under their headings. They ignore the notebook's parameters."""
    two = {"a": stats.norm(), "b": stats.norm()}
    frame = inputs.frame(4.5, LESSON.defaults["v_H"], LESSON.defaults["v_V"])
    many = {f"x{i}": distribution("normal", 1, 1) for i in range(20)}
    return {
        "curved": Problem(inputs.rp22, two, float(paraboloid.probability(2.5, 0.4))),
        "three modes": Problem(
            frame.margin,
            {"H": frame.H, "V": frame.V},
            portal.collapse_probability(frame.M, frame.H, frame.V),
        ),
        "corner": Problem(
            lambda a, b: np.maximum(3 - a, 3 - 0.6 * a - 0.8 * b), two, systems.both(3, 3, 0.6)
        ),
        "20 loads": Problem(_twenty_loads, many, stats.gamma.sf(45, 20)),
    }


def measure(method: Method, problem: Problem, seed: int) -> Outcome:
    """Run a method on a problem: once, or `RUNS` times with different seeds if it is a sampler.

    A call is g, or one mode, at one point. The calls of the search for design points count too.
    """
    calls, errors = 0, []

    def counted(margin: Callable[..., Any], /, **values: Any) -> Any:
        nonlocal calls
        margins = margin(**values)
        calls += np.size(margins)
        return margins

    modes = [partial(counted, mode) for mode in problem.modes.values()]
    given = modes if method == EACH_MODE else partial(counted, problem.g)
    seeds = range(RUNS * seed, RUNS * (seed + 1))
    runs = [{"samples": method.samples, "seed": s} for s in seeds] if method.samples else [{}]
    for options in runs:
        try:
            errors.append(method.solve(given, problem.variables, **options).pf / problem.exact - 1)
        except ConvergenceError:
            continue
    return Outcome(errors, len(runs) - len(errors), calls / len(runs))


def _round(number: float) -> str:
    """The number to two significant figures, with commas and no decimals."""
    return f"{float(f'{number:.2g}'):,.0f}"


def _cell(method: Method, outcome: Outcome) -> str:
    """The table's text for an outcome: the error, and in brackets the calls and any refusals."""
    if not outcome.errors:
        return "refuses"
    errors = 100 * np.array(outcome.errors)
    error = f"{errors[0]:+.0f} %".replace("-", "−")
    # A run that saw no failure has an error of -1. If most did so, the error cannot be measured.
    if (blind := outcome.errors.count(-1)) > len(errors) / 2:
        error = f"no failure in {blind} of {len(errors)} runs"
    elif method.samples:
        error = f"±{np.sqrt(np.mean(errors**2)):.0f} %"
    elif errors[0] < -90:
        error = f"{_round(100 / (100 + errors[0]))} times too low"
    refused = f"; {outcome.refusals} refused" * bool(outcome.refusals)
    return f"{error} ({_round(outcome.calls)}{refused})"


def table(seed: int) -> None:
    """Run every method on every problem, and show the errors and the costs."""
    cases = problems()
    rows = [
        (name, *(_cell(method, measure(method, p, seed)) for p in cases.values()), method.trust)
        for name, method in METHODS.items()
    ]
    exact = ("exact P_f", *(sci(p.exact) for p in cases.values()), "")
    page.table(("error (calls of g)", *cases, "trust it when"), [exact, *rows])


def compare(methods: Mapping[str, tuple[Any, ...]], problem: Problem, seed: int) -> None:
    """Show each method's error and cost on one problem. A method has the fields of `Method`."""
    rows = []
    for name, fields in methods.items():
        method = Method(*fields)
        rows.append((name, _cell(method, measure(method, problem, seed)), method.trust))
    page.table(("method", "error in P_f (calls of g)", "trust it when"), rows)
