"""Say plainly when the model cannot describe a series, with a next step."""

import math

import numpy as np
from scipy import fft

from ..._messages import Message
from ..._noise.fit import jumps
from ..._noise.model import Noise
from ..._text import counted
from ..._types import Floats, Ints
from .alternatives import as_good_as_a_walk, better_in_logs, better_with_bends
from .assumptions import FEWEST, Settled
from .spread import relative_spread

_FEW = 20
_JUMPY = (
    "The series moves in jumps of all sizes, so only one far beyond the rest counts as a change. "
    "To claim every large jump, give ⟦sigma=|sigma⟧, the size of an ordinary step."
)


def series_concerns(
    settled: Settled, y: Floats, rows: Ints, residuals: Floats, noise: Noise
) -> tuple[str, ...]:
    """Return what is wrong with a fit, the gravest first."""
    n = len(y)
    if noise.source == "none":
        return ()
    if n < _FEW:
        what = "whether the noise drifts or wanders" if n < FEWEST else "a small change from noise"
        remedy = "Use more data" + ", or give ⟦sigma=|sigma⟧" * (noise.source != "given")
        return (Message(f"{n} points are too few to tell {what}. {remedy}."),)
    white = noise.whiten(residuals)
    # Each of these would explain whatever else looks wrong.
    root = (
        _wrong_sigma(settled, y, white, noise)
        or _held(settled, y, rows, noise)
        or _jump_among_bends(settled, y, rows, noise)
        or better_in_logs(settled, y)
        or better_with_bends(settled, y)
    )
    if root:
        return (Message(root),)
    covered = noise.tails or (np.mean(y[1:] == y[:-1]) > 0.2 and not settled.uneven)
    spread = "" if covered else _spread(settled, y, residuals, white)
    pattern = _pattern(settled, white) or as_good_as_a_walk(settled, y, rows)
    found = pattern, spread or _blips(settled, rows)
    return tuple(Message(text) for text in found if text)


def _wrong_sigma(settled: Settled, y: Floats, white: Floats, noise: Noise) -> str:
    if noise.source != "given":
        return ""
    size, steps = math.sqrt(np.mean(white**2)), np.diff(y)
    if size < 0.25 and 0 < steps.std() < 0.35 * noise.scale:
        logs = " On a log scale it is relative: 0.05 for 5%." * settled.structure.units.logged
        return f"The ⟦sigma=|sigma⟧ given is far above the noise, which can hide a change.{logs}"
    if size > 2:
        return "The ⟦sigma=|sigma⟧ given is far below the noise, so a change may be false."
    return ""


def _held(settled: Settled, y: Floats, rows: Ints, noise: Noise) -> str:
    """Notice values that stay put between moves, which are then no smaller than the changes."""
    steps = np.diff(y)
    moves = np.abs(steps[steps != 0])
    if settled.structure.order or not 8 <= len(moves) <= len(y) / 2 or len(np.unique(y)) < 4:
        return ""
    filled = np.mean((steps[1:] != 0) & (steps[:-1] != 0)) < 0.05 * len(moves) / len(y)
    sizes = np.abs(jumps(settled.structure, rows, noise, y)) / np.median(moves)
    # With no level to return to, the changes may be only the largest of many moves.
    largest = 6.0 if noise.tails is None and len(moves) > 2 * len(rows) else 1.5
    if not filled and (len(rows) < 3 or not 0.6 < np.median(sizes) < largest):
        return ""
    return (
        "The values stay put between moves, as after a forward fill or coarse rounding, so a "
        "change here may be an ordinary move. If so, keep one row for each reading, unrounded."
    )


def _jump_among_bends(settled: Settled, y: Floats, rows: Ints, noise: Noise) -> str:
    if not settled.structure.order or len(rows) < 2:
        return ""
    bends = jumps(settled.structure, rows, noise, y)
    undone = np.abs(bends[1:] + bends[:-1]) < 0.4 * np.abs(bends[1:])
    if not (undone & (np.diff(rows) <= 4)).any():
        return ""
    return "Two opposite bends side by side are a jump, and no new slope. Try ⟦change='level'⟧."


def _blips(settled: Settled, rows: Ints) -> str:
    if settled.fit is not None or settled.structure.order:
        return ""
    if not (count := int(np.sum(np.diff(settled.structure.edges(rows)) <= 2))):
        return ""
    return (
        f"Outliers or heavy tails could explain the {counted(count, 'segment')} of only one or "
        "two points. To set such points aside, use ⟦noise='auto'⟧."
    )


def _pattern(settled: Settled, white: Floats) -> str:
    n, total = len(white), float(white @ white) or 1.0
    if settled.fit is not None and (period := _period(white, settled)):
        for season in settled.terms.seasons:
            if abs(period * np.median(np.diff(season.cycles)) - 1) < 0.03:
                return (
                    "The season changes its size or its shape, which can hide a change or fake "
                    "one. Try the sums over whole cycles."
                )
        return (
            f"The series repeats about every {period:g} points, which can hide a change. Try "
            f"⟦season={period:g}⟧."
        )
    least = max(0.3 if settled.fit else 0.2, 3.1 / math.sqrt(n))
    slowest = fft.dct(white, norm="ortho")[1 : 1 + max(10, n // 50)]
    smooth = settled.shocks.smooth or np.mean(slowest**2) > 3.2 * total / n
    if float(white[1:] @ white[:-1]) / total < least and not smooth:
        return _JUMPY * settled.shocks.heavy
    if settled.fit is None:
        return (
            "The noise is not independent, so some of these changes may be false. Try "
            "⟦noise='auto'⟧."
        )
    if not settled.structure.order:
        return "The series is a smooth curve, which steps describe poorly. Try ⟦change='slope'⟧."
    return (
        "The series is a smooth curve, so a bend here marks where it curves, not a sudden event. "
        "For fewer, try ⟦penalty=4⟧."
    )


def _period(white: Floats, settled: Settled) -> float | None:
    """Return the period of a sharp peak in the spectrum, or of the cycle that it is a part of."""
    times = settled.structure.times()
    filled = np.zeros(times[-1] - times[0] + 1)
    filled[times - times[0]] = white
    n = len(filled := filled[:20_000])
    power = np.abs(fft.rfft(filled, 8 * n)) ** 2

    def stands_out(at: int) -> float:
        around = power[max(at - 80, 8) : at + 80]
        return float(power[max(at - 2, 0) : at + 3].max() / np.median(around) * math.log(2))

    peak = 32 + int(power[32:].argmax())
    # At the edge of the range, the peak is the flank of something slower.
    if peak < 36 or stands_out(peak) < 2 * math.log(n) + 10 or power[peak] < 8 * power.mean():
        return None
    period = 8 * n / peak
    parts = (part for part in range(8, 0, -1) if peak // part >= 32)
    period *= next(part for part in parts if part == 1 or stands_out(round(peak / part)) > 12)
    return float(round(period) if abs(period - round(period)) < 0.01 * period else f"{period:.3g}")


def _spread(settled: Settled, y: Floats, residuals: Floats, white: Floats) -> str:
    spread = settled.noise.sizes if settled.uneven else relative_spread(white)
    if spread is None:
        return ""
    text = f"The spread changes along the series, by a factor of {spread.max() / spread.min():.2g}"
    if y.min() > 0 and not settled.structure.units.logged:
        sizes, level = (
            np.log(spread),
            np.log(np.maximum(y - residuals * (settled.fit is None), y.min())),
        )
        if level.std() > 0.2 and np.corrcoef(sizes, level)[0, 1] > 0.6:
            return f"{text}, and grows with the level. Try ⟦log=True⟧."
    if settled.uneven:
        return (
            f"{text}. That is allowed for roughly; if you know it, give each point's "
            f"⟦sigma=|sigma⟧."
        )
    remedy = "Give each point's ⟦sigma=|sigma⟧" if settled.fit else "Try ⟦noise='auto'⟧"
    return f"{text}, so changes where it is wide may be false. {remedy}."
