"""The largest problems accepted, checked before anything is allocated."""

MAX_POINTS = 20_000_000
MAX_NODES = 2_000_000
MAX_EDGES = 10_000_000
MAX_DENSE_SIDE = 6_000
MAX_DESIGN_ENTRIES = 20_000_000


def check_size(count: int, limit: int, what: str, remedy: str) -> None:
    """Refuse `count` of `what` if it is above `limit`."""
    if count > limit:
        raise ValueError(f"{count:,} {what} is above the limit of {limit:,}. {remedy}")
