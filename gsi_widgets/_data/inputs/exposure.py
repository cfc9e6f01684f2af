"""Check counts against their exposure: the populations or totals that they are counted in."""

from typing import Any

import numpy as np

from ..._messages import Message
from ..._text import counted, listing
from ..._types import Floats
from .foreign import as_pandas
from .observations import Observations


def exposure_of(counts: Floats, given: Any, observations: Observations) -> tuple[Floats, str]:
    """Return each count's exposure, which is NaN where it gives no rate, and a note on those."""
    given = as_pandas(given)
    if getattr(given, "ndim", 1) == 2 and hasattr(given, "columns") and given.shape[1] == 1:
        given = given.iloc[:, 0]
    exposure = observations.entries(given, "exposure", absent=np.nan, strays=True)
    labels = observations.index
    if observations.used is not None:
        exposure, labels = exposure[observations.used], labels[observations.used]
    faults = {
        "⟦exposure=⟧ is negative at {}. Give the populations or totals.": exposure < 0,
        "⟦exposure=⟧ needs counts, but y is negative at {}.": counts < 0,
        "⟦exposure=⟧ is zero at {}, but the count is not. Correct one, or mark it as missing.": (
            (exposure == 0) & (counts > 0)
        ),
    }
    for message, wrong in faults.items():
        if wrong.any():
            raise ValueError(Message(message.format(listing(labels[wrong]))))
    usable = exposure > 0
    if usable.sum() < 2:
        raise ValueError(
            Message(
                f"⟦exposure=⟧ is positive for {counted(int(usable.sum()), 'value')} of y. Check "
                "that it has the same labels."
            )
        )
    skipped = f"{counted(int((~usable).sum()), 'count')} with no exposure"
    note = "" if usable.all() else f"Skipped {skipped}: {listing(labels[~usable])}."
    return np.where(usable, exposure, np.nan), note
