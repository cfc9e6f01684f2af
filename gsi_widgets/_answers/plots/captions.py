"""Label a figure's main episodes in one row above its axes, so that no two labels overlap."""

import unicodedata
from typing import Any

import numpy as np

from ..._types import Floats
from ..events.overlay import Caption
from .fonts import add_fallback_fonts
from .palette import GREY

_SIZE = 8.5  # points
_LINE = 1.25 * _SIZE
_RISE, _GAP = 14.0, 8.0  # points above the axes, and between two labels
_LONGEST = 28  # characters


def draw_captions(ax: Any, captions: list[Caption], along: Any) -> float:
    """Draw the weightiest that fit, and return their height in points. `along` places the rows."""
    room = 72 * ax.figure.get_figwidth() * ax.get_position().width
    shown, total = [], 0.0
    for caption in captions:
        lines = [
            own if len(own) <= _LONGEST else f"{own[: _LONGEST - 1]}…" for own in caption.lines
        ]
        if total + (width := max(map(_width, lines)) + _GAP) <= room:
            shown.append((caption.location, "\n".join(lines), width / room))
            total += width
    if not shown:
        return 0.0
    shown.sort()
    x = np.asarray(ax.convert_xunits(along[[own[0] for own in shown]]), dtype=float)
    low, high = ax.get_xlim()
    centres = _spread_out((x - low) / (high - low), np.array([own[2] for own in shown]))
    for (_, text, _), at, centre in zip(shown, x, centres, strict=True):
        label = ax.annotate(
            text,
            xy=(at, 1),
            xycoords=ax.get_xaxis_transform(),
            xytext=(centre, _RISE),
            textcoords=("axes fraction", "offset points"),
            ha="center",
            va="bottom",
            fontsize=_SIZE,
            parse_math=False,
            arrowprops={
                "arrowstyle": "-",
                "color": GREY,
                "lw": 0.6,
                "relpos": (0.5, 0),
                "shrinkA": 0,
                "shrinkB": 4,
            },
        )
        add_fallback_fonts(label)
    return _RISE + _LINE * max(own[1].count("\n") + 1 for own in shown)


def _width(line: str) -> float:
    wide = sum(unicodedata.east_asian_width(letter) in "WF" or letter in "MW%m" for letter in line)
    return _SIZE * (0.58 * len(line) + 0.42 * wide)


def _spread_out(wanted: Floats, widths: Floats) -> Floats:
    """Return the centres from 0 to 1 that are nearest to those wanted, with no overlap."""
    from scipy.optimize import isotonic_regression

    packed = widths.cumsum() - widths / 2
    return packed + np.clip(isotonic_regression(wanted - packed).x, 0, 1 - widths.sum())
