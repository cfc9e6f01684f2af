"""What can go wrong in the linear algebra."""


class AccuracyLost(ArithmeticError):
    """The path cannot be followed further in floating point."""

    def __init__(self, cause: str = "its equations become nearly singular") -> None:
        super().__init__(
            f"The path cannot be followed accurately this far: {cause}. Stop at an earlier step, "
            "or for a sparse trend use a lower order or more sparsity."
        )


class NotEstimable(ValueError):
    """The data cannot tell the size of a change."""
