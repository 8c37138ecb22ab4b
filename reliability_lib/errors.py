"""The one exception of the library's own that every method may raise."""


class ConvergenceError(RuntimeError):
    """A numerical method has no answer that it can vouch for."""
