"""Work on many rows a few at a time."""

_NUMBERS = 50_000


def batches(count: int, width: int, numbers: int = _NUMBERS) -> list[slice]:
    """Group some rows, so that one array operation serves many and yet stays in the cache."""
    size = max(1, numbers // max(width, 1))
    return [slice(first, first + size) for first in range(0, count, size)]
