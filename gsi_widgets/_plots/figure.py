"""A figure fit for a paper."""

from pathlib import Path
from typing import Any

import numpy as np

from .._structures.graph import GraphStructure
from .._structures.rows import RowStructure
from .fonts import add_fallback_fonts
from .palette import GREY, ORANGE, ClusterPalette
from .picture import Picture
from .placement import nearest_to_centre, place_nodes
from .series_figure import draw_series, legend_options

_MOST_NUMBERED = 40  # clusters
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
    if isinstance(structure := picture.structure, GraphStructure):
        _draw_clusters(picture, structure, ax)
        count, above = len(ax.get_legend_handles_labels()[0]), 18.0
        place = {"loc": "lower left", "bbox_to_anchor": (0, 1), "ncols": count}
    else:
        assert isinstance(structure, RowStructure)
        name, above = draw_series(picture, structure, ax)
        _name_axis(ax.xaxis, name)
        _name_axis(ax.yaxis, structure.name)
        place = legend_options(ax, count := len(ax.get_legend_handles_labels()[0]))
    if count:
        for label in ax.legend(**place, **_LEGEND).get_texts():  # It also names the user's lines.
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


def _name_axis(axis: Any, name: str) -> None:
    add_fallback_fonts(axis.set_label_text(name, parse_math=False))


def _draw_clusters(picture: Picture, structure: GraphStructure, ax: Any) -> None:
    from matplotlib.collections import LineCollection
    from matplotlib.patheffects import withStroke

    edges, found = structure.edges, structure.clustering(picture.model, picture.radius)
    if structure.shape is None:
        points = place_nodes(edges) if structure.positions is None else structure.positions
        lines = points[np.column_stack([edges.tails, edges.heads])]
        inner = found.labels[edges.tails] == found.labels[edges.heads]
        many = edges.nodes > 2_000
        ax.add_collection(
            LineCollection(lines[inner], color=GREY, lw=0.5, alpha=0.6, rasterized=many)
        )
        size = float(np.clip(9_000 / edges.nodes, 3, 160))
        if len(found.members) > 1:
            colours = ClusterPalette(edges.nodes).colours(found) / 255
            ax.scatter(*points.T, s=4 * size, c=colours, alpha=0.35, lw=0, rasterized=many)
        values = ax.scatter(
            *points.T, s=size, c=picture.values.y, ec=GREY, lw=0.3, zorder=3, rasterized=many
        )
        ax.margins(0.09)  # for the halos of the outermost nodes
        ax.set_aspect("equal")
        ax.set_axis_off()
    else:
        points = np.column_stack(np.divmod(np.arange(edges.nodes), structure.shape[1])[::-1]) * 1.0
        tails, heads = points[edges.tails], points[edges.heads]
        middles, across = (tails + heads) / 2, (heads - tails)[:, ::-1] / 2
        lines = np.stack([middles - across, middles + across], axis=1)
        values = ax.imshow(picture.values.y.reshape(structure.shape), interpolation="nearest")
        ax.set(xlabel="column", ylabel="row")
    _name_axis(ax.figure.colorbar(values, ax=ax, shrink=0.8).ax.yaxis, structure.name)

    halo = [withStroke(linewidth=3, foreground="white")]
    verdicts = list(
        zip((found.borders[pair] for pair in found.signs), picture.table["confirmed"], strict=True)
    )
    for sure, style, label in ((True, "-", "confirmed border"), (False, ":", "not confirmed")):
        if rows := [row for border, own in verdicts if own == sure for row in border]:
            border = LineCollection(
                lines[rows], color=ORANGE, lw=1.8, ls=style, label=label, zorder=2
            )
            ax.add_collection(border)
    for host, members in list(found.members.items())[:_MOST_NUMBERED]:
        place = points[members[nearest_to_centre(points[members])]]
        ax.text(
            *place,
            host,
            color="black",
            weight="bold",
            ha="center",
            va="center",
            path_effects=halo,
            zorder=4,
        )
