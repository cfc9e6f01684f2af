"""All the tests that a model offers."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._types import Bools, Ints, Model
from ..structures.base import Change, Structure
from ..structures.series import SeriesStructure
from .options import TestOptions
from .outcome import Outcome

LOCATIONS = ("location_low", "location_high")


class Places(NamedTuple):
    """Where the changes of a series lie, in points. Each array has an entry for each test."""

    points: Ints
    earliest: Ints
    latest: Ints
    planned: Bools


@dataclass(frozen=True, eq=False)
class Summary:
    """An outcome for each change that decluttering keeps. Only a series has `places`."""

    structure: Structure
    model: Model
    options: TestOptions
    outcomes: list[Outcome]
    places: Places | None
    has_known: bool
    guarantee: str
    seed: int | None

    @cached_property
    def changes(self) -> list[Change]:
        """What each outcome is about."""
        return self.structure.tested(self.model, self.options.tidy)

    def frame(self) -> pd.DataFrame:
        """Return `Selection.summary`."""
        structure, places, later = self.structure, self.places, dict[str, Any]()
        if places is None:
            names = structure.columns
            columns: dict[str, Any] = {
                name: [own.columns[name] for own in self.changes] for name in names
            }
        else:
            assert isinstance(structure, SeriesStructure)
            columns = structure.axis.all_sides(places.points)
            ends = map(structure.axis.located, (places.earliest, places.latest))
            later |= zip(LOCATIONS, ends, strict=True)
        for at, (name, dtype) in enumerate(Outcome.__annotations__.items()):
            cells = [own[at] for own in self.outcomes]
            columns[name] = cells if dtype is str else np.array(cells, dtype)
        later["guarantee"] = self.guarantee
        if self.seed is not None:
            later["seed"] = self.seed
        if places is not None and self.has_known:
            later["planned"] = places.planned
        return pd.DataFrame(columns | later)
