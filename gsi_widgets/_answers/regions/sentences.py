"""Say how each region differs from the rest of its map."""

from collections.abc import Sequence

from ..._core.results.region import Region
from ..._core.structures.graph import GraphStructure
from ..._text import brief_pvalue_text, counted, number_text, rounded_text
from .names import ratio_text, region_name

GRADIENT = (
    "A region that may fade is real if the noise is independent from place to place. A smooth "
    "gradient also gives such regions, and their outlines are approximate."
)
_MOST_BREAKS = 8  # that get a sentence of their own, beside those on their borders


def regions_headline(regions: Sequence[Region], borders: str = "") -> str:
    """Count the regions. Any headline on the confirmed `borders` counts the breaks."""
    shifts = sum(not own.confirmed for own in regions)
    if not borders:
        verb = "differs" if len(regions) == 1 else "differ"
        return f"{counted(len(regions), 'region')} {verb} from the rest of the map"
    return f"{borders}, and {counted(shifts, 'region')} that may fade" if shifts else borders


def region_sentences(
    structure: GraphStructure, regions: Sequence[Region], level: float
) -> list[str]:
    """Return one for each shift, and for the surest breaks."""
    breaks = [own for own in regions if own.confirmed][:_MOST_BREAKS]
    told = [f"Region {own.letter} is cluster {own.cluster}: {size_text(own)}." for own in breaks]
    return told + [
        f"Region {region_name(structure, own)}: {size_text(own)}. {verdict_text(own)} "
        f"({100 * level:g}% interval: {own.spelling.interval()}; "
        f"p {brief_pvalue_text(own.shift_pvalue)})."
        for own in regions
        if not own.confirmed
    ]


def size_text(region: Region) -> str:
    """Compare it with the rest of the map."""
    if region.counts is None:
        return f"{lead_text(region)}, with a mean of {levels_text(region)}"
    return f"{lead_text(region)}. Its rate is {levels_text(region)}"


def lead_text(region: Region) -> str:
    """Give its ratio, or else its change."""
    if region.counts is None:
        return region.spelling.size()
    return f"{counts_text(region)}, a ratio of {ratio_text(region)}"


def levels_text(region: Region) -> str:
    """Give the level in it, and in the rest."""
    inside, outside = region.spelling.each_level(region.inside, region.outside)
    return f"{inside}{region.units.among_text} against {outside} elsewhere"


def counts_text(region: Region) -> str:
    """Give the counts observed and expected."""
    assert region.counts is not None
    observed, expected = region.counts
    seen = f"{observed:,.0f}" if abs(observed - round(observed)) < 1e-6 else number_text(observed)
    return f"{seen} observed where {rounded_text(expected, min(expected, 10.0))} were expected"


def verdict_text(region: Region) -> str:
    """Say what is claimed of it."""
    if region.confirmed:
        return "A real difference, with a sharp border"
    return "A real difference, which may fade at its edge"
