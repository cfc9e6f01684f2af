"""A figure fit for a paper."""

from pathlib import Path
from typing import Any

from ..._core.structures.graph import GraphStructure
from ..._core.structures.rows import RowStructure
from .cluster_figure import draw_clusters, scale_name
from .fonts import add_fallback_fonts
from .picture import Picture
from .series_figure import add_tracks, draw_series, legend_options

_LEGEND = {
    "frameon": False,
    "fontsize": "small",
    "borderaxespad": 0.2,
    "columnspacing": 1.2,
    "handlelength": 1.5,
}


def draw(picture: Picture, ax: Any = None) -> Any:
    """Draw on some axes, or on a new figure's, and return them."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=picture.size, layout="constrained")[1]
    lowest = ax
    if isinstance(structure := picture.structure, GraphStructure):
        _add_colour_bar(draw_clusters(picture, structure, ax), picture, ax)
        count, above = len(ax.get_legend_handles_labels()[0]), 18.0
        place = {"loc": "lower left", "bbox_to_anchor": (0, 1), "ncols": count}
    else:
        assert isinstance(structure, RowStructure)
        name, above = draw_series(picture, structure, ax)
        lowest = add_tracks(picture, structure, ax)
        _name_axis(lowest.xaxis, name)
        _name_axis(ax.yaxis, structure.name)
        place = legend_options(lowest, count := len(ax.get_legend_handles_labels()[0]))
    if count:
        legend = lowest.legend(*ax.get_legend_handles_labels(), **place, **_LEGEND)
        for label in legend.get_texts():  # It also names the user's lines.
            add_fallback_fonts(label)
    if picture.title:
        options = {"loc": "left", "y": 1.0, "pad": above + 8, "weight": "bold", "parse_math": False}
        add_fallback_fonts(ax.set_title(picture.title, **options))
    return ax


def new_figure(picture: Picture) -> Any:
    """Draw on a figure that needs no window."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=picture.size, layout="constrained")
    draw(picture, figure.add_subplot())
    return figure


def save(picture: Picture, path: Path) -> None:
    """Write a figure, in the format that the file's ending names."""
    new_figure(picture).savefig(path, format=path.suffix[1:] or "png", dpi=200)


def _add_colour_bar(values: Any, picture: Picture, ax: Any) -> None:
    structure = picture.structure
    assert isinstance(structure, GraphStructure)
    (low, high), y = values.get_clim(), picture.values.y * structure.units.among
    beyond = ("neither", "min", "max", "both")[(y.min() < low) + 2 * (y.max() > high)]
    # As an inset it keeps the height of the picture, whatever the picture's proportions.
    bar = ax.figure.colorbar(values, cax=ax.inset_axes((1.03, 0.05, 0.03, 0.9)), extend=beyond)
    _name_axis(bar.ax.yaxis, scale_name(structure, picture.values))


def _name_axis(axis: Any, name: str) -> None:
    add_fallback_fonts(axis.set_label_text(name, parse_math=False))
