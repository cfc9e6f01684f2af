"""Say plainly when the model cannot describe the data, with a next step."""

import math

import numpy as np
from scipy import fft

from ..._messages import Message
from ..._noise.model import Noise
from ..._structures.graph import GraphStructure
from ..._types import Floats
from .assumptions import FEWEST, Settled
from .spread import relative_spread

_FEW = 20
_JUMPY = (
    "The series moves in jumps of all sizes, so only one far beyond the rest counts as a change. "
    "To claim every large jump, give ⟦sigma=|sigma⟧, the size of an ordinary step."
)


def series_concerns(
    settled: Settled, y: Floats, residuals: Floats, noise: Noise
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
    tied = np.mean(y[1:] == y[:-1]) > 0.2 and not settled.uneven
    found = _pattern(settled, white), "" if tied else _spread(settled, y, residuals, white)
    return tuple(Message(text) for text in found if text)


def graph_concerns(structure: GraphStructure, y: Floats, residuals: Floats) -> tuple[str, ...]:
    """Return a warning if neighbours are alike within a cluster, or borders are not sharp."""
    edges = structure.edges
    tails, heads = (ends[edges.tails != edges.heads] for ends in (edges.tails, edges.heads))
    steps = y[heads] - y[tails]
    fitted = steps - (residuals[heads] - residuals[tails])
    inside = np.abs(fitted) <= 1e-9 * np.ptp(y)
    if inside.sum() < _FEW or np.abs(residuals).max() <= 1e-9 * np.ptp(y):
        return ()
    alike = np.mean((residuals[tails] * residuals[heads])[inside]) / np.mean(residuals**2)
    blurred = np.count_nonzero(~inside) >= _FEW and steps @ fitted < 0.7 * (fitted @ fitted)
    if alike < max(0.15, 3.5 / math.sqrt(inside.sum())) and not blurred:
        return ()
    return (
        Message(
            "The values vary smoothly, so the clusters may be mere terraces on a slope, with no "
            "sharp border between them. Subtract a smooth surface first, or to keep only the "
            f"large differences, give ⟦sigma={y.std():.2g}⟧."
        ),
    )


def _pattern(settled: Settled, white: Floats) -> str:
    n, total = len(white), float(white @ white) or 1.0
    if settled.fit is not None and (period := _period(white, settled)):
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
    if stands_out(peak) < 2 * math.log(n) + 10 or power[peak] < 8 * power.mean():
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
