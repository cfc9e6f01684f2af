"""A region's card and its row of the table. All of users' text is escaped here."""

from html import escape

from ..._answers.regions.names import ratio_text, region_name
from ..._answers.regions.report import nodes_text, region_facts
from ..._answers.regions.sentences import GRADIENT, lead_text, verdict_text
from ..._core.results.region import Region
from ..._core.structures.graph import GraphStructure
from ..._text import pvalue_text
from .card import facts_html, lead_html
from .table import STATUS, TestRow


def region_html(structure: GraphStructure, region: Region, level: float) -> str:
    """Return the card."""
    verdict = f"{verdict_text(region)} ({100 * level:.6g}% confidence)."
    lead = lead_html(f"Region {region.letter}: {lead_text(region)}", verdict, "")
    facts = [*region_facts(region, level), ("where", nodes_text(structure, region))]
    rows = facts_html(facts, f"p {pvalue_text(region.shift_pvalue)}")
    proviso = "" if region.confirmed else f'<div class="gsi-quiet">{escape(GRADIENT)}</div>'
    body = f'<div class="gsi-card-body">{rows}</div>'
    return f'<div class="gsi-card" role="status">{lead}{body}{proviso}</div>'


def region_row(structure: GraphStructure, region: Region, level: float) -> TestRow:
    """Return the row."""
    cells = {
        "Status": STATUS[region.verdict],
        "Test": f"region {region_name(structure, region)}",
        **({"Ratio": ratio_text(region)} if region.counts else {}),
        "Change": region.spelling.size(),
        "Interval": f"{region.spelling.interval()} ({100 * level:g}%)",
        "p-value": pvalue_text(region.shift_pvalue).lstrip("= "),
    }
    return TestRow(cells, region.confirmed)
