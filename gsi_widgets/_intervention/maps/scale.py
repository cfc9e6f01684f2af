"""Choose the scale on which a map's noise has one size, whatever the level."""

import numpy as np

from ..._core.noise.sigma import MAD_TO_SIGMA
from ..._core.structures.graph import GraphStructure
from ..._core.structures.scales import OWN_SCALE, Scale, SoftLogs, scales_for
from ..._types import Floats
from ..criterion import price_of_scale

_FREEDOM = 4  # of the Student's t by which steps are scored, so that borders weigh little
_QUIET = 0.1  # the quantile of the levels, near which soft logs turn straight


def map_scale(structure: GraphStructure, y: Floats) -> Scale:
    """Return the scale whose gain best predicts the size of the steps between neighbours.

    The gain is taken at the level of the neighbourhood. At the values themselves, logs would suit
    any skewed noise, even one that does not grow with the level.
    """
    edges = structure.edges
    tails, heads = (ends[edges.tails != edges.heads] for ends in (edges.tails, edges.heads))
    steps, around = np.abs(y[heads] - y[tails]), edges.neighbourhood_medians(y)
    around = edges.neighbourhood_medians(around)
    if not len(steps) or not np.median(steps):
        return OWN_SCALE
    levels, scales = (around[heads] + around[tails]) / 2, scales_for(y)
    if y.min() <= 0 < (quiet := float(np.quantile(around, _QUIET))):
        scales += [SoftLogs(quiet / 2), SoftLogs(2 * quiet)]

    def score(scale: Scale) -> float:
        gains = scale.gain(levels)
        widths = gains * MAD_TO_SIGMA * np.median(steps / gains)
        deviances = 2 * np.log(widths) + (_FREEDOM + 1) * np.log1p((steps / widths) ** 2 / _FREEDOM)
        # The steps share their nodes, and so count only as much as those.
        return len(y) * float(deviances.mean()) + price_of_scale(len(y)) * bool(scale.name)

    return min(scales, key=score)
