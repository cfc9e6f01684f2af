"""Draw the values on a graph, a map or an image, with the clusters as regions."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._core.results.region import Region
from ..._core.structures.clustering import Clustering
from ..._core.structures.graph import GraphStructure
from ..._text import counted
from ..._types import Floats, Ints
from ..regions.names import region_label, region_name
from .atlas import broken_line, one_path
from .fonts import add_fallback_fonts
from .layout import Layout, layout_of
from .palette import GREY, ORANGE, ClusterPalette
from .picture import Picture, Values

_MOST_NUMBERED, _MOST_NAMED = 40, 6  # clusters
_MOST_LABELLED = 16  # regions
_MANY = 2_000  # nodes, from which a vector file would be too large
_BORDERS = ((True, "-", 2.2, "confirmed border"), (False, (0, (1, 1.2)), 1.6, "not confirmed"))


def draw_clusters(picture: Picture, structure: GraphStructure, ax: Any) -> Any:
    """Draw on some axes, and return what a colour bar should describe."""
    layout, y, regions = (
        layout_of(structure),
        picture.values.y * structure.units.among,
        picture.regions,
    )
    model = picture.summary.model if picture.has_clusters else frozenset()
    found = structure.clustering(model, picture.summary.options.declutter)
    # A few outliers must not take the whole range of colours.
    calm = np.delete(y, picture.values.outliers)
    colours = {"clim": (calm.min(), calm.max()), "rasterized": structure.n > _MANY}
    if layout.kind == "image":
        image = structure.observations.spread_out(y)
        values = ax.imshow(image, interpolation="nearest", clim=colours["clim"])
        ax.set(xlabel="column", ylabel="row")
    else:
        if layout.kind == "map":
            values = _draw_map(layout, y, colours, ax)
        else:
            values = _draw_graph(layout, structure, found, y, colours, ax)
        ax.autoscale_view()
        ax.set_aspect("equal")
        ax.set_axis_off()
    flip = (1, -1 if layout.kind == "image" else 1)  # An image's rows count downwards.
    segments, pairs = _borders(layout, structure, found)
    tests = zip(picture.summary.changes, picture.summary.outcomes, strict=True)
    verdicts = {change.target: outcome.confirmed for change, outcome in tests}
    _draw_borders(segments * flip, [verdicts.get((a, b)) for a, b in pairs.tolist()], ax)
    shifts = [own for own in regions if not own.confirmed]
    if shifts:
        outlines = np.concatenate([layout.outline(own.nodes, structure.edges) for own in shifts])
        _draw_lines(outlines * flip, "black", "-", 1.4, "real, and may fade at its edge", ax)
        ax.update_datalim(outlines.reshape(-1, 2) * flip)
        ax.autoscale_view()
    if regions:
        _label_regions(regions, layout.label_places([own.nodes for own in regions]) * flip, ax)
    key = [region_name(structure, own) for own in shifts]
    if picture.has_clusters and len(found.members) > 1:
        _draw_numbers(found, layout.number_places(found, shifts) * flip, ax)
        key = [*_cluster_key(structure, found), *key]
    if key and structure.shape is None:  # An image has its axes for that.
        _write_key(key, ax)
    return values


def scale_name(structure: GraphStructure, values: Values) -> str:
    """Return that of the colour scale. A map shows its values after any covariates."""
    if values.adjusted is None:
        return structure.value_name
    return f"{structure.value_name or 'Values'}, adjusted"


def _draw_map(layout: Layout, y: Floats, colours: dict[str, Any], ax: Any) -> Any:
    from matplotlib.collections import PolyCollection

    atlas = layout.atlas
    assert atlas is not None
    values = PolyCollection([*map(one_path, atlas.cells)], array=y, lw=0, **colours)
    ax.add_collection(values)
    if atlas.blanks:
        blanks = [*map(one_path, atlas.blanks)]
        ax.add_collection(PolyCollection(blanks, color=GREY, alpha=0.3, lw=0, label="no value"))
    rims = broken_line([*atlas.cells, *atlas.blanks])
    ax.plot(*rims.T, color=GREY, lw=0.2, rasterized=colours["rasterized"], zorder=1)
    ax.margins(0.01)
    return values


def _draw_graph(
    layout: Layout,
    structure: GraphStructure,
    found: Clustering,
    y: Floats,
    colours: dict[str, Any],
    ax: Any,
) -> Any:
    from matplotlib.collections import LineCollection, PolyCollection

    edges, points, many = structure.edges, layout.points, colours["rasterized"]
    size = float(np.clip(9_000 / edges.nodes, 3, 160))
    if len(found.members) > 1:
        tints = ClusterPalette(edges.nodes).colours(found) / 255
        shade = {"alpha": 0.35, "lw": 0, "rasterized": many}
        if layout.atlas is None:
            ax.scatter(*points.T, s=4 * size, c=tints, **shade)
        else:
            cells = [*map(one_path, layout.atlas.cells)]
            ax.add_collection(PolyCollection(cells, fc=tints, antialiased=False, **shade))
    inner = found.labels[edges.tails] == found.labels[edges.heads]
    lines = points[np.column_stack([edges.tails, edges.heads])[inner]]
    ax.add_collection(LineCollection(lines, color=GREY, lw=0.4, alpha=0.4, rasterized=many))
    ax.margins(0.09 if layout.atlas is None else 0.03)  # for the halos of the outermost nodes
    return ax.scatter(*points.T, s=size, c=y, ec=GREY, lw=0.3, zorder=3, **colours)


def _borders(layout: Layout, structure: GraphStructure, found: Clustering) -> tuple[Floats, Ints]:
    """Return the segments that part the clusters, or else join them, and the pair of each."""
    if layout.atlas is not None:
        return layout.atlas.borders(found.labels)
    cut = structure.edges.between(found.labels)
    ends = np.column_stack([structure.edges.tails[cut], structure.edges.heads[cut]])
    segments = layout.pixel_borders(*ends.T) if layout.kind == "image" else layout.points[ends]
    return segments, np.sort(found.labels[ends], axis=1)


def _draw_borders(segments: Floats, verdicts: list[bool | None], ax: Any) -> None:
    for sure, style, width, label in _BORDERS:
        own = segments[[verdict == sure for verdict in verdicts]]
        _draw_lines(own, ORANGE, style, width, label, ax)


def _draw_lines(
    segments: Floats, colour: str, style: Any, width: float, label: str, ax: Any
) -> None:
    from matplotlib.collections import LineCollection

    if lines := _chained(segments):
        halo = {"color": "white", "lw": width + 1.4, "capstyle": "round"}
        ax.add_collection(LineCollection(lines, zorder=2, **halo), autolim=False)
        border = LineCollection(lines, color=colour, lw=width, ls=style, label=label, zorder=2)
        ax.add_collection(border, autolim=False)


def _label_regions(regions: Sequence[Region], places: Floats, ax: Any) -> None:
    box = {"boxstyle": "round,pad=0.2", "fc": "white", "ec": "none", "alpha": 0.85}
    style = {"color": "black", "weight": "bold", "size": "small", "ha": "center", "va": "center"}
    for region, place in zip(regions[:_MOST_LABELLED], places, strict=False):
        below = (0, -13 if region.confirmed else 0)  # A break has its cluster's number too.
        text = region_label(region)
        ax.annotate(text, place, below, textcoords="offset points", bbox=box, zorder=4, **style)


def _chained(segments: Floats) -> list[Floats]:
    """Join segments that follow one another, so that a dotted line keeps its gaps."""
    if not len(segments):
        return []
    starts = np.flatnonzero((segments[1:, 0] != segments[:-1, 1]).any(axis=1)) + 1
    return [np.vstack([run[0, 0], run[:, 1]]) for run in np.split(segments, starts)]


def _draw_numbers(found: Clustering, places: Floats, ax: Any) -> None:
    from matplotlib.patheffects import withStroke

    halo = [withStroke(linewidth=3, foreground="white")]
    style = {"color": "black", "weight": "bold", "ha": "center", "va": "center", "zorder": 4}
    numbered = _largest(found, _MOST_NUMBERED)
    for host, place in zip(found.members, places, strict=True):
        if host in numbered:
            ax.text(*place, host, path_effects=halo, **style)


def _cluster_key(structure: GraphStructure, found: Clustering) -> list[str]:
    named = _largest(found, _MOST_NAMED)
    lines = [f"{host}: {structure.cluster_text(found.members[host])}" for host in named]
    if rest := len(found.members) - len(named):
        lines.append(f"and {counted(rest, 'smaller cluster')}")
    return lines


def _write_key(lines: list[str], ax: Any) -> None:
    """Say under the picture what each number and letter stands for."""
    lines = [textwrap.shorten(own, 80) for own in lines]
    place = {"xycoords": "axes fraction", "xytext": (0, -4), "textcoords": "offset points"}
    key = ax.annotate("\n".join(lines), (0, 0), va="top", size="small", parse_math=False, **place)
    add_fallback_fonts(key)


def _largest(found: Clustering, most: int) -> list[int]:
    return sorted(sorted(found.members, key=lambda host: -len(found.members[host]))[:most])
