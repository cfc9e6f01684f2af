"""Where the observations came from, so that other per-observation input can follow them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..._text import listing
from ..._types import Bools, Floats, Ints
from .checks import float_array
from .foreign import as_pandas


@dataclass(frozen=True, eq=False)
class Observations:
    """The link between the user's entries and the values analysed. It holds no values.

    Attributes
    ----------
    index : pandas.Index
        The label of each entry, in the order given.
    used : ndarray or None
        The entry behind each value analysed; None if that is all of them, in order.
    keyed : bool
        Whether the labels are the user's, so that a Series is matched by label.
    shape : tuple or None
        A second shape that is accepted, for images.
    """

    index: pd.Index
    used: Ints | None = None
    keyed: bool = False
    shape: tuple[int, ...] | None = None

    @property
    def count(self) -> int:
        """The number of values analysed."""
        return len(self.index if self.used is None else self.used)

    @property
    def reordered(self) -> bool:
        """Whether the entries were sorted."""
        return self.used is not None and bool((np.diff(self.used) < 0).any())

    def keeping(self, kept: Bools) -> "Observations":
        """Return these with only some of the values analysed."""
        own = np.flatnonzero(kept)
        return replace(self, used=own if self.used is None else self.used[own])

    def contrast(self, v: Any) -> Floats:
        """Return a user's contrast as a weight for each observation."""
        by_label = isinstance(v, Mapping) or (isinstance(v, pd.Series) and self.keyed)
        if self.reordered and not by_label:
            raise ValueError(
                "y was sorted by date, so v could follow either order. Give v as a Series with "
                "the labels of y, or sort y before passing it."
            )
        vector = self.align(v, "v", absent=0.0)
        given = np.nan_to_num(self.entries(v, "v", absent=0.0))
        if np.count_nonzero(given) != np.count_nonzero(vector):
            raise ValueError("v gives weight to entries where y is missing. Make those zero.")
        if not vector.any():
            raise ValueError("v is all zeros, so there is nothing to test.")
        return vector

    def spread_out(self, values: Floats) -> Floats:
        """Return a number for each entry, from one for each value analysed. The rest are NaN."""
        whole = np.full(len(self.index), np.nan)
        whole[slice(None) if self.used is None else self.used] = values
        return whole.reshape(self.shape or -1)

    def entries(
        self, values: Any, name: str, *, absent: float | None = None, strays: bool = False
    ) -> Floats:
        """Return one number for each entry of y.

        `absent` fills labels that a mapping omits. With `strays`, it may have others too.
        """
        values = as_pandas(values)
        if isinstance(values, pd.Series) and self.keyed and not values.index.equals(self.index):
            if not values.index.is_unique:
                raise ValueError(f"{name} has repeated labels, so it cannot be matched to y.")
            values = dict(values.items())
        if isinstance(values, Mapping):
            known = set(self.index)
            if not strays and (unknown := [label for label in values if label not in known]):
                raise ValueError(f"{name} has labels that y does not have: {listing(unknown)}.")
            values = [values.get(label, absent) for label in self.index]
        array = float_array(values, name)
        if array.shape not in ((len(self.index),), self.shape):
            raise ValueError(
                f"{name} must have one value for each of the {len(self.index):,} entries of y; "
                f"got shape {array.shape}."
            )
        return array.ravel()

    def align(self, values: Any, name: str, *, absent: float | None = None) -> Floats:
        """Return one number for each value analysed."""
        array = self.entries(values, name, absent=absent)
        if self.used is not None:
            array = array[self.used]
        if np.isnan(array).any():
            gaps = np.flatnonzero(np.isnan(array))
            labels = self.index[gaps if self.used is None else self.used[gaps]]
            raise ValueError(f"{name} is missing at {listing(labels)}, where y has a value.")
        return array
