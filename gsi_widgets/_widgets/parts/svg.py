"""Draw a chart's marks as SVG, on white, from nothing but the state that a browser is sent."""

import re
from base64 import b64encode
from collections.abc import Iterator
from html import escape
from typing import Any

import bqplot as bq
import numpy as np
import pandas as pd

from ..._text import label_text
from ..._types import Floats
from .style import INK, PAPER

_WIDTH = 880
_PLAIN = {INK: "#222", PAPER: "#fff"}
_DASHES = {"dashed": "6 4", "dotted": "2 4"}
_OUTLINES = {"diamond": "M0 -9L6 0L0 9L-6 0z", "square": "M-5 -5H5V5H-5z"}
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")


def figure_svg(figure: bq.Figure) -> str:
    """Return a picture of a figure."""
    return _Canvas(figure).svg()


class _Canvas:
    def __init__(self, figure: bq.Figure) -> None:
        self._figure, layout, margin = figure, figure.layout, figure.fig_margin
        sizes = (own for own in (layout.max_width, layout.width) if own and own.endswith("px"))
        self._size = int(next(sizes, f"{_WIDTH}px")[:-2]), int(layout.height[:-2])
        self._ends = {
            "x": (margin["left"], self._size[0] - margin["right"]),
            "y": (self._size[1] - margin["bottom"], margin["top"]),
        }

    def svg(self) -> str:
        (left, right), (bottom, top) = self._ends.values()
        drawers = {
            bq.Lines: self._lines,
            bq.Scatter: self._dots,
            bq.Label: self._labels,
            bq.Image: self._image,
        }
        marks = (
            part
            for mark in self._figure.marks
            if type(mark) in drawers
            for part in drawers[type(mark)](mark)
        )
        return (
            '<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}" '.format(*self._size)
            + 'font-family="sans-serif" font-size="12"><rect width="100%" height="100%" '
            'fill="#fff"/>'
            f'<clipPath id="plot"><path d="M{left} {top}H{right}V{bottom}H{left}z"/></clipPath>'
            f'<g clip-path="url(#plot)">{"".join(marks)}</g>'
            f"{''.join(part for axis in self._figure.axes for part in self._axis(axis))}</svg>"
        )

    def _range(self, scale: bq.Scale, way: str) -> tuple[float, float]:
        if isinstance(scale, bq.DateScale):
            low, high = np.array([scale.min, scale.max], "datetime64[ms]").astype(float)
            return low, high
        if scale.min is not None and scale.max is not None:
            return scale.min, scale.max
        values = [
            getattr(mark, way) for mark in self._figure.marks if mark.scales.get(way) is scale
        ]
        every = np.concatenate([[], *values])
        low, high = (np.nanmin(every), np.nanmax(every)) if len(every) else (0.0, 1.0)
        return low - 0.05 * (high - low) - 1e-9, high + 0.05 * (high - low) + 1e-9

    def _placed(self, scale: bq.Scale, way: str, values: Any) -> Floats:
        (low, high), (start, stop) = self._range(scale, way), self._ends[way]
        return np.asarray(start + (np.asarray(values, float) - low) / (high - low) * (stop - start))

    def _points(self, mark: bq.Mark) -> list[tuple[float, float]]:
        x, y = (self._placed(mark.scales[way], way, getattr(mark, way)) for way in "xy")
        return list(zip(x.round(1).tolist(), y.round(1).tolist(), strict=False))

    def _lines(self, mark: bq.Lines) -> Iterator[str]:
        if mark.fill_colors and mark.labels:
            yield from self._cells(mark)
            return
        path, joined = [], False
        for x, y in self._points(mark):
            if not np.isnan(x + y):
                step = mark.interpolation == "step-after"
                path.append(f"M{x} {y}" if not joined else f"H{x}V{y}" if step else f"L{x} {y}")
            joined = not np.isnan(x + y)
        colour = _colour(mark.colors, 0)
        fill = (
            f'fill="{colour}" fill-opacity="{mark.fill_opacities[0]}"'
            if mark.fill == "inside"
            else 'fill="none"'
        )
        yield (
            f'<path d="{"".join(path)}" {fill} stroke="{colour}" '
            f'stroke-width="{mark.stroke_width}" '
            f'opacity="{_each(mark.opacities, 0, 1)}" '
            f'stroke-dasharray="{_DASHES.get(mark.line_style, "none")}"/>'
        )

    def _cells(self, mark: bq.Lines) -> Iterator[str]:
        placed = [self._placed(mark.scales[way], way, getattr(mark, way)) for way in "xy"]
        curves = np.stack(np.atleast_2d(*placed), axis=-1).round(1)
        for curve, colour, opacity in zip(
            curves, mark.fill_colors, mark.fill_opacities, strict=True
        ):
            moved = np.append(True, np.diff(curve, axis=0).any(axis=1))
            points = " ".join(map(str, curve[moved].ravel().tolist()))
            yield f'<polygon points="{points}" fill="{colour}" fill-opacity="{opacity}"/>'

    def _dots(self, mark: bq.Scatter) -> Iterator[str]:
        radius = (mark.default_size / np.pi) ** 0.5
        for at, (x, y) in enumerate(self._points(mark)):
            paint = f'fill="{_colour(mark.colors, at)}" opacity="{_each(mark.opacities, at, 1)}"'
            paint += f' stroke="{_colour([mark.stroke], 0)}"' * bool(mark.stroke)
            if mark.marker == "circle":
                yield f'<circle cx="{x}" cy="{y}" r="{radius:.1f}" {paint}/>'
            elif mark.marker in _OUTLINES:
                yield f'<path d="{_OUTLINES[mark.marker]}" transform="translate({x} {y})" {paint}/>'
            else:
                turn = f"translate({x} {y}) rotate({mark.rotation[at]}) scale({radius / 7:.2f})"
                yield f'<path d="M0 -10L9 6H-9z" transform="{turn}" {paint}/>'

    def _labels(self, mark: bq.Label) -> Iterator[str]:
        texts = () if mark.text is None else mark.text
        for (x, y), text in zip(self._points(mark), texts, strict=False):
            style = f'fill="{_colour(mark.colors, 0)}" font-size="{mark.default_size}"'
            yield _text(x + mark.x_offset, y + mark.y_offset + 4, text, mark.align, style)

    def _image(self, mark: bq.Image) -> Iterator[str]:
        (left, bottom), (right, top) = self._points(mark)
        yield (
            f'<image x="{left}" y="{top}" width="{right - left}" height="{bottom - top}" '
            'preserveAspectRatio="none" style="image-rendering:pixelated" '
            f'href="data:image/png;base64,{b64encode(mark.image.value).decode()}"/>'
        )

    def _axis(self, axis: bq.Axis) -> Iterator[str]:
        way = "y" if axis.orientation == "vertical" else "x"
        (left, right), (bottom, top) = self._ends.values()
        values, texts = _ticks(axis, *self._range(axis.scale, way))
        line = f"M{left} {bottom}" + (f"V{top}" if way == "y" else f"H{right}")
        yield f'<path d="{line}" stroke="#888"/>'
        for place, text in zip(self._placed(axis.scale, way, values), texts, strict=True):
            yield (
                _text(left - 5, place + 4, text, "end")
                if way == "y"
                else _text(place, bottom + 16, text)
            )
        if way == "x":
            yield _text((left + right) / 2, bottom + 34, axis.label)
        else:
            yield _text(-(top + bottom) / 2, 11, axis.label, style='transform="rotate(-90)"')


def _ticks(axis: bq.Axis, low: float, high: float) -> tuple[Floats, list[str]]:
    if isinstance(axis.scale, bq.DateScale):
        unit = next(
            (own for own, size in (("D", 6e8), ("h", 3e7), ("min", 6e5)) if high - low > size), "s"
        )
        dates = pd.DatetimeIndex(np.linspace(low, high, 11)[1::2].astype("datetime64[ms]")).round(
            unit
        )
        return dates.to_numpy("datetime64[ms]").astype(float), [label_text(date) for date in dates]
    if axis.tick_values is not None:
        values = np.asarray(axis.tick_values, float)
    else:
        power = 10 ** np.floor(np.log10((high - low) / 7))
        step = power * next(own for own in (1, 2, 5, 10) if own * power >= (high - low) / 7)
        values = step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)
    names = getattr(axis, "tick_labels", None) or {}
    return values, [names.get(value, f"{value + 0.0:.7g}") for value in values.tolist()]


def _text(x: float, y: float, text: object, anchor: str = "middle", style: str = "") -> str:
    words = escape(_UNPRINTABLE.sub("", str(text)))
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" {style}>{words}</text>'


def _each(values: Any, at: int, default: Any) -> Any:
    return values[at % len(values)] if values is not None and len(values) else default


def _colour(colours: Any, at: int) -> str:
    colour = _each(colours, at, "#222")
    return str(_PLAIN.get(colour, colour))
