"""A refusal that lesson 6 shows in a table, and does not stop at."""


class NoFactor(ValueError):
    """No safety factor reaches the target. `why` is the reason alone, without the target."""

    def __init__(self, message: str, why: str = "") -> None:
        super().__init__(message)
        self.why = why
