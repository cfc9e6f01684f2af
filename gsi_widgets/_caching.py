"""Caches that can be thrown away."""

from functools import cached_property
from typing import Any


class Cached:
    """An object whose cached properties are left out of pickles and copies."""

    def __getstate__(self) -> dict[str, Any]:
        return {
            name: value
            for name, value in self.__dict__.items()
            if not isinstance(getattr(type(self), name, None), cached_property)
        }
