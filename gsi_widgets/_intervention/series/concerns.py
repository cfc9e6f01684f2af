"""Say plainly when the model cannot describe a series, with a next step."""

import math

import numpy as np
import scipy

from ..._core.noise.fit import jumps
from ..._core.noise.model import Noise
from ..._core.noise.sigma import MAD_TO_SIGMA
from ..._core.structures.series import SeriesStructure
from ..._messages import Message
from ..._text import counted
from ..._types import Floats, Ints
from .curves import Curves
from .kinds import JUMP
from .regression import Fit
from .spread import fit_spread

FEWEST = 12  # points, under which nothing of the noise but its size is estimated
_FEW = 20


def fit_concerns(structure: SeriesStructure, fit: Fit) -> tuple[str, ...]:
    """Return what the automatic fit cannot allow for, and only the user can mend."""
    y, sigma, points = fit.observed.raw, fit.observed.sigma, fit.description.points(JUMP)
    found = (
        _too_few(len(y), sigma is not None)
        or (sigma is not None and _wrong_sigma(structure, y, _noise_in_sigmas(fit), sigma))
        or _held(y, y[points] - y[points - 1], wide=True)
    )
    return (Message(found),) if found else ()


def independent_concerns(
    structure: SeriesStructure, y: Floats, rows: Ints, residuals: Floats, noise: Noise
) -> tuple[str, ...]:
    """Return what is wrong with a fit under independent noise, the gravest first."""
    if noise.source == "none":
        return ()
    white, given = noise.whiten(residuals), noise.source == "given"
    steps = np.empty(0) if structure.order else jumps(structure, rows, noise, y)
    # Each of these would explain whatever else looks wrong.
    root = (
        _too_few(len(y), given)
        or (given and _wrong_sigma(structure, y, math.sqrt(np.mean(white**2)), noise.scale))
        or (not structure.order and _held(y, steps, wide=noise.tails is None))
        or _jump_among_bends(structure, y, rows, noise)
    )
    if root:
        return (Message(root),)
    tied = noise.tails or np.mean(y[1:] == y[:-1]) > 0.2
    found = _pattern(white), ("" if tied else _spread(white)) or _blips(structure, rows)
    return tuple(Message(text) for text in found if text)


def look_independent(white: Floats) -> bool:
    """Say whether residuals have neither a lag-one correlation nor slow swings."""
    n, total = len(white), float(white @ white) or 1.0
    slowest = scipy.fft.dct(white, norm="ortho")[1 : 1 + max(10, n // 50)]
    smooth = np.mean(slowest**2) > 3.2 * total / n
    return float(white[1:] @ white[:-1]) / total < max(0.2, 3.1 / math.sqrt(n)) and not smooth


def _too_few(n: int, given: bool) -> str:
    if n >= _FEW:
        return ""
    what = "whether the noise drifts or wanders" if n < FEWEST else "a small change from noise"
    remedy = "Use more data" + ", or give ⟦sigma=|sigma⟧" * (not given)
    return f"{n} points are too few to tell {what}. {remedy}."


def _noise_in_sigmas(fit: Fit) -> float:
    """Outliers, surges and jumps make up for too small a sigma, so the steps are measured too."""
    steps, sizes = np.diff(Curves(fit).adjusted), fit.observed.sizes
    widths = math.sqrt(2) if sizes is None else np.hypot(sizes[1:], sizes[:-1])
    typical = MAD_TO_SIGMA * float(np.median(np.abs(steps - np.median(steps)) / widths))
    return max(math.sqrt(fit.error / fit.freedom), typical) / fit.sigma


def _wrong_sigma(structure: SeriesStructure, y: Floats, size: float, sigma: float) -> str:
    """`size` is that of the residuals, in sigmas."""
    if size < 0.25 and 0 < np.diff(y).std() < 0.35 * sigma:
        logs = " On a log scale it is relative: 0.05 for 5%." * structure.units.logged
        return f"The ⟦sigma=|sigma⟧ given is far above the noise, which can hide a change.{logs}"
    if size > 2:
        return "The ⟦sigma=|sigma⟧ given is far below the noise, so a change may be false."
    return ""


def _held(y: Floats, changes: Floats, *, wide: bool) -> str:
    """Notice values that stay put between moves, which are then no smaller than the changes."""
    steps = np.diff(y)
    moves = np.abs(steps[steps != 0])
    if not 8 <= len(moves) <= len(y) / 2 or len(np.unique(y)) < 4:
        return ""
    filled = np.mean((steps[1:] != 0) & (steps[:-1] != 0)) < 0.05 * len(moves) / len(y)
    sizes = np.abs(changes) / np.median(moves)
    # With no level to return to, the changes may be only the largest of many moves.
    largest = 6.0 if wide and len(moves) > 2 * len(changes) else 1.5
    if not filled and (len(changes) < 3 or not 0.6 < np.median(sizes) < largest):
        return ""
    return (
        "The values stay put between moves, as after a forward fill or coarse rounding, so a "
        "change here may be an ordinary move. If so, keep one row for each reading, unrounded."
    )


def _jump_among_bends(structure: SeriesStructure, y: Floats, rows: Ints, noise: Noise) -> str:
    if not structure.order or len(rows) < 2:
        return ""
    bends = jumps(structure, rows, noise, y)
    undone = np.abs(bends[1:] + bends[:-1]) < 0.4 * np.abs(bends[1:])
    if not (undone & (np.diff(rows) <= 4)).any():
        return ""
    return "Two opposite bends side by side are a jump, and no new slope. Try ⟦change='level'⟧."


def _blips(structure: SeriesStructure, rows: Ints) -> str:
    if structure.order or not (count := int(np.sum(np.diff(structure.edges(rows)) <= 2))):
        return ""
    return (
        f"Outliers or heavy tails could explain the {counted(count, 'segment')} of only one or "
        "two points. To set such points aside, use ⟦noise='auto'⟧."
    )


def _pattern(white: Floats) -> str:
    if look_independent(white):
        return ""
    return (
        "The noise is not independent, so some of these changes may be false. Try ⟦noise='auto'⟧."
    )


def _spread(white: Floats) -> str:
    if (sizes := fit_spread(white[:: max(1, len(white) // 20_000)]).sizes) is None:
        return ""
    return (
        f"The spread changes along the series, by a factor of {sizes.max() / sizes.min():.2g}, so "
        "changes where it is wide may be false. Try ⟦noise='auto'⟧."
    )
