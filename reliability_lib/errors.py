"""The exception that a numerical method raises in place of a doubtful answer."""


class ConvergenceError(RuntimeError):
    """A numerical method has no answer that it can vouch for.

    The arguments were valid, but the method does not suit the problem, or needs more samples or
    steps. The message gives the reason and, where there is one, a remedy. An impossible argument
    raises `ValueError` instead.

    Examples
    --------
    A parallel system has a corner at its design point, so SORM has no curvature to work with.

    >>> from reliability_lib import ConvergenceError, distribution, sorm
    >>> bars = dict.fromkeys(["a", "b"], distribution("normal", mean=100, cov=0.1))
    >>> try:
    ...     sorm(lambda a, b: max(a, b) - 80, bars)
    ... except ConvergenceError as error:
    ...     print(error)  # doctest: +ELLIPSIS
    SORM does not hold: the design point is at a corner of g, ... Use importance_sampling.
    """
