"""Shapes made from a model's positions and signs alone."""

import numpy as np

from ...._types import Floats, Ints

_CURVE_POINTS = 200


def caricature(
    positions: Ints, signs: Floats, length: int, order: int | None
) -> tuple[Ints, Floats, Floats]:
    """Return a line's positions and heights, and each change's height, all within 0 to 1.

    Order 0 takes a unit step at each change, and a higher order adds a unit to that
    derivative. With no order, each change is a stem up or down from a level line.
    """
    last = length - 1
    if order is None:
        x = np.concatenate([[0], np.repeat(positions, 3), [last]])
        stems = np.column_stack([0 * signs, signs, 0 * signs]).ravel()
        return x, 0.5 + np.concatenate([[0], stems, [0]]) / 2, 0.5 + signs / 2
    if order == 0:
        levels = np.concatenate([[0.0], signs.cumsum()])
        x = np.concatenate([[0], np.repeat(positions, 2), [last]])
        line, marks = np.repeat(levels, 2), levels[:-1] + signs / 2
    else:
        x = np.union1d(np.linspace(0, last, _CURVE_POINTS).astype(np.intp), positions)
        if order == 1:
            # The model says nothing of the overall slope. A sketch that only climbs shows no turn.
            slopes = np.append(0.0, signs.cumsum())[positions.searchsorted(x[:-1], "right")]
            line = np.append(0.0, ((slopes - slopes.min()) * np.diff(x)).cumsum())
        else:
            line = (np.maximum(x[:, None] - positions, 0) / length) ** order @ signs
            line = line - np.polynomial.Polynomial.fit(x, line, order)(x)
        marks = line[x.searchsorted(positions)]
    low, span = line.min(), np.ptp(line)
    if not span:
        return x, line + 0.5, marks + 0.5
    return x, (line - low) / span, (marks - low) / span
