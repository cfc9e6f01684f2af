"""Many separate lines as one mark."""

import bqplot as bq
import numpy as np

from ...._types import Floats


def draw_segments(lines: bq.Lines, segments: Floats) -> None:
    """Draw separate segments, given as (start, end) pairs of points, with one mark."""
    gaps = np.full((len(segments), 1, 2), np.nan)
    with lines.hold_sync():
        lines.x, lines.y = np.concatenate([segments, gaps], axis=1).reshape(-1, 2)[:-1].T.copy()
