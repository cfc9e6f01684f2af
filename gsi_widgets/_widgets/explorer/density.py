"""A small picture of the null density, its truncation and the observed value."""

import numpy as np

from ..._answers.plots.palette import BLUE, GREY, ORANGE
from ..._core.results.reading import Reading
from ..._core.results.result import Result
from ..._text import number_text
from ..._types import Floats

_WIDTH, _BASE, _TOP, _MARGIN = 330, 84, 18, 10


def density_svg(result: Result) -> str:
    """Draw a result on the scale of its signed change."""
    pivot = Reading(result).pivot
    flip = -1.0 if result.sign < 0 else 1.0
    observed = flip * result.estimate / result.std_error
    pad = max(1.5, 0.15 * abs(observed))
    left, right = min(-3.5, observed - pad), max(3.5, observed + pad)
    spans = [sorted(observed + flip * end for end in span) for span in pivot.pieces()]
    pieces = [(max(a, left), min(b, right)) for a, b in spans if a <= right and b >= left]
    pieces = pieces or [(observed, observed)]

    def across(x: Floats | float) -> Floats:
        return np.asarray(np.interp(x, (left, right), (_MARGIN, _WIDTH - _MARGIN)))

    def area(x: Floats, peak_at: float, paint: str) -> str:
        heights = _BASE - (_BASE - _TOP) * pivot.density(x, peak_at)
        corners = zip(across(x[[0, *range(len(x)), -1]]), [_BASE, *heights, _BASE], strict=True)
        return f'<polygon points="{" ".join(f"{a:.1f},{b:.1f}" for a, b in corners)}" {paint}/>'

    def text(x: float, y: int, words: str, anchor: str = "middle") -> str:
        return f'<text x="{x:.1f}" y="{y}" text-anchor="{anchor}">{words}</text>'

    # The truncated density is drawn at full height, or it would often be invisible.
    peak = min((min(max(0.0, low), high) for low, high in pieces), key=abs)
    near_peak = peak + np.linspace(-4, 4, 41) / max(1.0, abs(peak))

    def shaded(low: float, high: float) -> str:
        inside = np.union1d(np.linspace(low, high, 20), np.clip(near_peak, low, high))
        start, end = across(np.array([low, high]))
        return (
            f'<rect x="{start:.1f}" y="{_TOP}" width="{max(end - start, 2):.1f}" '
            f'height="{_BASE - _TOP}" fill="{BLUE}" opacity="0.14"/>'
        ) + area(inside, peak, f'fill="{BLUE}" fill-opacity="0.55" stroke="{BLUE}"')

    mark = float(across(observed))
    anchor = "start" if mark < 70 else "end" if mark > _WIDTH - 70 else "middle"
    parts = [
        area(
            np.linspace(-3.5, 3.5, 41), 0.0, f'fill="none" stroke="{GREY}" stroke-dasharray="3 2"'
        ),
        *(shaded(*piece) for piece in pieces),
        f'<path d="M{_MARGIN} {_BASE}H{_WIDTH - _MARGIN}" stroke="{GREY}"/>',
        f'<path d="M{mark:.1f} {_TOP - 3}V{_BASE}" stroke="{ORANGE}" stroke-width="2.5"/>',
        text(mark, 11, f"observed {number_text(result.change)}", anchor),
        text(float(across(0.0)), _BASE + 13, "0"),
        text(_WIDTH / 2, _BASE + 28, "No-change density: naive (dashed), truncated (shaded)"),
    ]
    return (
        f'<svg width="{_WIDTH}" height="{_BASE + 32}" font-size="11" fill="currentColor" '
        'role="img" aria-label="Null density with the truncation and the observed value">'
        f"{''.join(parts)}</svg>"
    )
