"""The library behind the structural reliability workbook.

Import what you need from here. Describe each variable with `distribution`, or with a continuous
distribution of `scipy.stats`, and then choose a method:

- For one strength against one load, `failure_probability`, `failure_curve` and `required_scale`
  integrate exactly.
- For a limit state g of any number of variables, which fails where g < 0, `form` and `sorm`
  approximate, and `crude_sampling`, `importance_sampling` and `subset_sampling` simulate.

`read_sample` reads your own measurements from a file. The lessons' models are here too, as
`ikeda`, `sugiyama`, `fujino`, `komatsu`, `konishi`, `own_data` and `eurocode`.

An impossible argument raises `ValueError`, with its name and its range. A method that cannot
vouch for its answer raises `ConvergenceError`, with the reason.

CONTRIBUTING.md in the workbook's source describes the folders.

Examples
--------
>>> from reliability_lib import distribution, failure_probability, form
>>> R = distribution("lognormal", mean=300, cov=0.1)
>>> S = distribution("gumbel_max", mean=120, cov=0.25)
>>> print(f"{failure_probability(R, S):.1e}")
5.3e-04
>>> result = form(lambda R, S: R - S, {"R": R, "S": S})
>>> print(f"beta = {result.beta:.2f}, pf = {result.pf:.1e}")
beta = 3.27, pf = 5.3e-04
"""

import sys
from functools import partial
from typing import TYPE_CHECKING

from . import _moved
from .errors import ConvergenceError
from .files.sample import read_sample
from .methods.form import FormResult, form
from .methods.integral import failure_curve, failure_probability, required_scale
from .methods.sampling import Estimate, crude_sampling, importance_sampling
from .methods.sorm import SormResult, sorm
from .methods.subset import SubsetEstimate, subset_sampling
from .probability.distributions import FAMILIES, Distribution, distribution

if TYPE_CHECKING:
    from .models import eurocode as eurocode
    from .models import fujino as fujino
    from .models import ikeda as ikeda
    from .models import komatsu as komatsu
    from .models import konishi as konishi
    from .models import own_data as own_data
    from .models import sugiyama as sugiyama
else:  # a lesson's model is imported only when it is asked for
    __getattr__ = partial(_moved.look_up, sys.modules[__name__])

__all__ = [
    "FAMILIES",
    "ConvergenceError",
    "Distribution",
    "Estimate",
    "FormResult",
    "SormResult",
    "SubsetEstimate",
    "crude_sampling",
    "distribution",
    "failure_curve",
    "failure_probability",
    "form",
    "importance_sampling",
    "read_sample",
    "required_scale",
    "sorm",
    "subset_sampling",
]
