"""Read a map from GeoJSON."""

import json
import math
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..._text import quoted
from ..cells import STORED, TEXT, folded, tidy
from ..inputs.polygons import FLAWED_IDS, GEOMETRY, id_flaw, map_graph, numbering_note
from .missing import read_values
from .nodes import Names
from .source import Source
from .table import Table

if TYPE_CHECKING:
    import networkx as nx

_CODE = r"(.*[ _])?(id|fips|code)|(geo|object|f)id"
_OTHER_MAPS = (".shp", ".gpkg", ".kml", ".topojson")


def is_geojson(source: Source) -> bool:
    """Tell by the file's name or its start."""
    suffix = Path(source.path).suffix.lower()
    if suffix in _OTHER_MAPS:
        raise source.error(
            "of maps, only GeoJSON is read. Save it as that, or in Python pass "
            "geopandas.read_file(...) as the graph."
        )
    start = source.read(4_096).replace(b"\0", b"")
    is_object = suffix == ".json" or re.match(rb'\W*\{\s*"', start) is not None
    return suffix == ".geojson" or (is_object and re.search(rb'"[Ff]eature', start) is not None)


class GeoJSON:
    """A GeoJSON file, with its features' properties as a table."""

    def __init__(self, source: Source) -> None:
        self._source, data = source, source.read()
        try:
            self._whole = json.loads(data.decode(source.encoding) if source.encoding else data)
        except json.JSONDecodeError as error:
            raise source.error(f"this is not valid JSON ({error.msg}).", error.lineno) from None
        except (UnicodeError, LookupError):
            raise source.error("the text is not UTF-8. Give its ⟦encoding=⟧.") from None
        features = self._whole.get("features") if isinstance(self._whole, dict) else None
        if not isinstance(features, list) or not all(isinstance(own, dict) for own in features):
            raise source.error("this is JSON, but no GeoJSON FeatureCollection.")
        rows = [own.get("properties") or {} for own in features]
        if not rows or not all(isinstance(row, dict) for row in rows):
            raise source.error("the map has no features with readable properties.")
        keys = list(dict.fromkeys(key for row in rows for key in row if key != GEOMETRY))
        cells = np.array([[_cell(row.get(key)) for key in keys] for row in rows], TEXT)
        zeros = np.zeros(len(rows), np.intp)
        self.table = Table(source, keys, cells.reshape(len(rows), len(keys)), zeros, zeros, "")
        self._ids = [tidy(_cell(own.get("id"))) for own in features]

    def graph(self, node: str | int | None, known: pd.Index | None = None) -> "nx.Graph":
        """Return the polygons and their borders. `known` are the names in a table of values."""
        given = self._names(node, known)
        if given is None:
            names = [str(position) for position in range(len(self._ids))]
        else:
            names = [own or f"polygon {position}" for position, own in enumerate(given)]
        if (repeated := pd.Index(names).duplicated()).any():
            twice = quoted(pd.Index(names)[repeated].unique())
            raise self._source.error(f"several polygons are called {twice}. Check ⟦node=⟧.")
        features = zip(self._whole["features"], names, strict=True)
        renamed = [feature | {"id": name} for feature, name in features]
        try:
            graph = map_graph(self._whole | {"type": "FeatureCollection", "features": renamed})
        except ValueError as error:
            raise self._source.error(str(error)) from None
        if given is None and (flaw := id_flaw(self._ids)):
            graph.graph[FLAWED_IDS] = flaw
            self._source.notes.append(numbering_note(flaw))
        return graph

    def values(self, column: str | int, nodes: list[str]) -> pd.Series:
        """Return one property, by node."""
        own = self.table.column(self.table.find(column, "column"))
        return pd.Series(read_values(own), nodes, name=own.name)

    def numeric_columns(self) -> list[str]:
        """Return the properties that hold numbers."""
        return [self.table.names[position] for position in self.table.of_kind("number")]

    def only_column(self, others: list[str]) -> str:
        """Return the one numeric property that is no code, and none of some `others`."""
        table, taken = self.table, {*self.table.named(_CODE)}
        taken |= {table.find(own, "column") for own in others}
        numeric = [position for position in table.of_kind("number") if position not in taken]
        if not numeric:
            raise self._source.error("the polygons have no values. Give their table as ⟦values=⟧.")
        return table.names[table.only(numeric, "numeric values", "column")]

    def _names(self, node: str | int | None, known: pd.Index | None) -> list[str] | None:
        """Return the polygons' names, or None if nothing tells them apart."""
        table = self.table
        columns = {key: [*map(tidy, table.cells[:, at])] for at, key in enumerate(table.heading)}
        if known is not None:
            return self._matched(
                {"their ids": self._ids} | {repr(key): own for key, own in columns.items()}, known
            )
        if node is not None:
            return columns[table.heading[table.find(node, "node")]]
        named = [own for key, own in columns.items() if folded(key) == "name"]
        unique = (own for own in (*named, self._ids) if all(own) and len(set(own)) == len(own))
        return next(unique, None)

    def _matched(self, choices: dict[str, list[str]], known: pd.Index) -> list[str]:
        """Name the polygons as a table does, by whichever property matches it best."""
        names = Names(known.tolist())

        def respelled(cells: list[str]) -> list[str]:
            return [own[0] if len(own := names.matches(cell)) == 1 else cell for cell in cells]

        spelled = {key: respelled(cells) for key, cells in choices.items()}
        counts = {key: len(known.intersection(own)) for key, own in spelled.items()}
        best = max(counts, key=counts.__getitem__)
        if not counts[best]:
            raise self._source.error(
                f"no property names the polygons as the table does: {quoted(known)}. Check ⟦node=⟧."
            )
        # One bad id is enough for a property that merely counts the rows to match better.
        for key, own in spelled.items():
            if counts[key] > counts[best] / 2 and own != spelled[best]:
                self._source.notes.append(
                    f"Joined the values to the polygons by {best}. They also match {key}, "
                    "which would join them differently."
                )
        return spelled[best]


def _cell(value: Any) -> str:
    """Spell a property as a table holds it."""
    if value is None:
        return ""
    if not isinstance(value, float):
        return tidy(str(value))
    if not math.isfinite(value):
        return "" if math.isnan(value) else str(value)
    return str(int(value)) if value.is_integer() else f"{value!r}{STORED}"
