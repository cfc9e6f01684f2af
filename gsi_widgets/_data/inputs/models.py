"""Read a model that a person or their function names: locations, or a label for each node."""

from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np
import pandas as pd

from ..._text import listing
from ..._types import Ints
from .observations import Observations


def locations(answer: Any, source: str, n: int, last: int) -> Ints:
    """Return sorted locations from 1 to `last`. The two ends, 0 and `n`, are no change."""
    listed = isinstance(answer, Iterable) and not isinstance(answer, str | Mapping)
    values = np.asarray(list(answer) if listed else None, dtype=None if listed else object)
    if values.ndim != 1 or values.dtype.kind not in "iuf" or (values != values.round()).any():
        raise ValueError(
            f"{source} must give a list of whole numbers, each the position of the first point "
            f"after a change; got {answer!r:.60}."
        )
    values = np.unique(values[(values != 0) & (values != n)])
    if len(wrong := values[(values < 1) | (values > last)]):
        raise ValueError(
            f"{source} gave {listing(wrong.tolist())}, but a change here lies from 1 to {last:,}. "
            "Locations count rows; y.index.get_loc(label) gives that of a label."
        )
    return values.astype(np.intp)


def node_labels(answer: Any, nodes: Observations, source: str) -> Ints:
    """Return each node's label as a number. Given sets of nodes, the rest form one group."""
    index = nodes.index
    # On an image, a list of lists is a label for each pixel.
    group = Set if nodes.shape else Set | list | tuple
    if isinstance(answer, list | tuple) and all(isinstance(each, group) for each in answer):
        answer = dict.fromkeys(index, -1) | {
            node: number for number, members in enumerate(answer) for node in members
        }
    elif isinstance(answer, pd.Series) and not isinstance(answer.index, pd.RangeIndex):
        answer = dict(answer.items())
    if isinstance(answer, Mapping):
        needed = index if nodes.used is None else index[nodes.used]
        if strays := [*(set(answer) - set(index)), *(set(needed) - set(answer))]:
            raise ValueError(
                f"{source} and the graph do not name the same nodes: only one has "
                f"{listing(sorted(strays, key=repr))}."
            )
        answer = pd.Series([answer.get(node) for node in index])
    labels = np.asarray(answer)
    if labels.shape not in ((len(index),), nodes.shape):
        raise ValueError(
            f"{source} must give a label for each of the {len(index):,} nodes, or a list of sets "
            f"of nodes; got shape {labels.shape}."
        )
    own = labels.ravel() if nodes.used is None else labels.ravel()[nodes.used]
    return np.asarray(pd.factorize(own)[0], dtype=np.intp)
