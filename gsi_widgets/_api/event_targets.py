"""Find the row of `events` that a test is asked for."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import pandas as pd

from .._answers.events.story import Story
from .._answers.regions.names import region_name
from .._core.algebra.boundary import rows_of
from .._core.results.finding import Event
from .._core.results.region import Region
from .._core.structures.graph import GraphStructure
from .._core.structures.series import SeriesStructure
from .._types import Model


def event_named(
    structure: SeriesStructure,
    model: Model,
    events: Callable[[], list[Event]],
    target: Any,
    label: Any,
) -> Event | None:
    """Return the event at a location or a label. A change of the model comes first, and gives None.

    The `events` take time, and so are asked for only if they are needed.
    """
    if label is not None:
        with suppress(ValueError):
            structure.find(model, label)
            return None
        signs = {own.point - 1: 1 for own in events()} | dict(model)
        target = structure.find(frozenset(signs.items()), label)
    elif structure.normalise(target) in structure.axis.located(rows_of(model) + 1):
        return None
    return next((own for own in events() if structure.axis.location(own.point) == target), None)


def is_row(target: Any) -> bool:
    """Say whether a target is a row of `events`, as pandas gives one in any of its ways."""
    return _cell(target, "location") is not None and _cell(target, "kind") is not None


def event_of_row(story: Story, row: Any) -> Event:
    """Return the event that a row stands for."""
    location, kind = _cell(row, "location"), _cell(row, "kind")
    for event in story.events:
        if (story.structure.axis.location(event.point), event.kind) == (location, kind):
            return event
    raise ValueError(f"That row is not one of these events, which have no {kind} at {location}.")


def is_region_row(target: Any) -> bool:
    """Say whether a target is a row of a map's `events`."""
    return _cell(target, "region") is not None


def region_of_row(structure: GraphStructure, regions: Sequence[Region], row: Any) -> Region:
    """Return the region that a row stands for."""
    name = _cell(row, "region")
    for region in regions:
        if region_name(structure, region) == name:
            return region
    raise ValueError(f"That row is not one of these events, which have no region {name}.")


def _cell(row: Any, name: str) -> Any:
    if isinstance(row, pd.DataFrame):
        if len(row) != 1:
            raise ValueError(f"Give one row of events to test; got {len(row)}.")
        row = row.iloc[0]
    return row.get(name) if isinstance(row, Mapping | pd.Series) else getattr(row, name, None)
