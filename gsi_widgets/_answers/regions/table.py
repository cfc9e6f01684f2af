"""`Selection.events` on a map."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from ..._core.results.region import Region
from ..._core.structures.graph import GraphStructure
from .names import region_name

_COLUMNS: dict[str, Any] = {
    **{"region": str, "nodes": object, "size": int},
    **dict.fromkeys(("inside", "outside", "change", "low", "high", "pvalue"), float),
    **{"confirmed": bool, "verdict": str, "shift_pvalue": float},
}
_OF_COUNTS = dict.fromkeys(("observed", "expected", "ratio"), float)


def regions_frame(
    structure: GraphStructure, regions: Sequence[Region], *, of_counts: bool
) -> pd.DataFrame:
    """Return a row for each region. An empty table still has its columns."""
    types = _COLUMNS | _OF_COUNTS if of_counts else _COLUMNS
    rows = [
        (
            *(region_name(structure, own), structure.names[own.nodes].tolist(), len(own.nodes)),
            *(own.inside, own.outside),
            *(own.sizes.change, own.sizes.change_low, own.sizes.change_high),
            *(own.pvalue, own.confirmed, own.verdict, own.shift_pvalue),
            *((*own.counts, own.ratio) if own.counts else ()),
        )
        for own in regions
    ]
    return pd.DataFrame(rows, columns=list(types)).astype(types)
