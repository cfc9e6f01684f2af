"""Find what a map's polygons are called, and what kind of place they are."""

import re
from collections.abc import Hashable
from typing import Any

_NAME = re.compile(r"name|nom|nombre|naam|label|title", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d_]{2}")
_KINDS = (
    *("county", "municipality", "district", "tract", "parish", "borough", "ward"),
    *("province", "region", "state", "country"),
)


def place_names(graph: Any, nodes: list[Hashable]) -> tuple[list[str] | None, str]:
    """Return a name for each polygon, unless the nodes will do, and the noun for one."""
    columns = {
        str(key): [graph.nodes[node].get(key) for node in nodes] for key in graph.nodes[nodes[0]]
    }
    texts = {key: own for key, own in columns.items() if _are_names(own)}
    # A column such as COUNTY_ID says what the places are, if each has its own.
    distinct = " ".join(key for key, own in columns.items() if _differ(own)).lower()
    distinct = distinct.replace("cnty", "county")
    noun = next((kind for kind in _KINDS if kind in distinct), "area")
    named = [key for key in texts if _NAME.search(key)]
    if not texts or (_are_names(nodes) and not named):
        return None, noun
    best = min(named or texts, key=len)
    return [own or str(node) for own, node in zip(texts[best], nodes, strict=True)], noun


def _differ(values: list[Any]) -> bool:
    """Say whether most differ. Many states have a Washington County."""
    return len({own for own in values if isinstance(own, str | int | float)}) > len(values) / 2


def _are_names(values: list[Any]) -> bool:
    texts = [own for own in values if own is not None]
    return all(isinstance(own, str) for own in texts) and _differ(
        [own if own and _WORD.search(own) else None for own in values]
    )
