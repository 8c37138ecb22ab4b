"""The mathematics behind the structural reliability workbook.

The names below are shared by every lesson. Each paper also has a module of its own:
`ikeda`, `sugiyama`, `fujino`, `komatsu` and `konishi`.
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
