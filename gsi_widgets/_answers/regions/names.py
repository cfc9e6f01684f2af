"""What a region is called."""

from ..._core.results.region import Region
from ..._core.structures.graph import GraphStructure
from ..._text import rounded_text


def region_name(structure: GraphStructure, region: Region) -> str:
    """Give its letter, with its size and its own nodes' names."""
    by_name = region.nodes[structure.node_order.argsort()[region.nodes].argsort()]
    return f"{region.letter} ({structure.cluster_text(by_name)})"


def region_label(region: Region) -> str:
    """Give its letter, with its ratio or else its change, for a figure."""
    if region.counts is not None:
        return f"{region.letter} ×{ratio_text(region)}"
    return f"{region.letter} {region.spelling.size()}"


def ratio_text(region: Region) -> str:
    """Spell the count observed over that expected."""
    return rounded_text(region.ratio, min(abs(region.ratio - 1), 1.0) or 1.0)
