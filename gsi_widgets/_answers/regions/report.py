"""The table of a map's regions in a report."""

from ..._core.results.region import Region
from ..._core.structures.graph import GraphStructure
from ..._text import listing, pvalue_text
from ..tested import Tested
from ..text.report import table_html
from .names import ratio_text
from .sentences import levels_text

_MOST_LISTED = 40  # nodes


def regions_html(tested: Tested) -> str:
    """Return it under its heading, or nothing if there are no regions."""
    structure, level = tested.summary.structure, tested.summary.options.level
    if not isinstance(structure, GraphStructure):
        return ""
    rows = [
        {"Region": own.letter, "Where": nodes_text(structure, own)}
        | {"Sharp border": "confirmed" if own.confirmed else "not confirmed"}
        | ({"Ratio": ratio_text(own)} if own.counts else {})
        | {name.capitalize(): text for name, text in region_facts(own, level)}
        | {"p-value": pvalue_text(own.shift_pvalue).lstrip("= ")}
        for own in tested.regions
    ]
    lead = "Each is compared with the rest of the map. Its p-value allows for the search."
    return table_html(rows, "Regions", lead)


def nodes_text(structure: GraphStructure, region: Region) -> str:
    """List a region's nodes, or in an image say where they are."""
    if structure.shape is not None:
        return structure.cluster_text(region.nodes)
    return listing(structure.titles[region.nodes], _MOST_LISTED)


def region_facts(region: Region, level: float) -> list[tuple[str, str]]:
    """Return the name and the text of each of its figures."""
    spelling = region.spelling
    return [
        ("mean" if region.counts is None else "rate", levels_text(region)),
        ("change", spelling.size()),
        (f"{100 * level:g}% interval", spelling.interval()),
    ]
