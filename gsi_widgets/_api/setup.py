"""What `detect` assumed, in plain words, and where the data contradict it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._algebra.boundary import rows_of
from .._caching import Cached
from .._detectors.auto.assumptions import Settled
from .._detectors.auto.concerns import series_concerns
from .._detectors.auto.graph_concerns import graph_concerns
from .._noise.model import Noise
from .._noise.wander import Wander
from .._structures.base import Structure
from .._structures.graph import GraphStructure
from .._text import closed, counted, label_text, listing, number_text
from .._types import Floats, Ints, Model


@dataclass(frozen=True, eq=False)
class Setup(Cached):
    """`structure` and `y` have every point, outliers too. A graph has nothing `settled`."""

    structure: Structure
    y: Floats
    settled: Settled | None

    @property
    def guarantee(self) -> str:
        """The strongest for this problem."""
        return "split" if self.structure.has_clusters else "simultaneous"

    @cached_property
    def outliers(self) -> Ints:
        """The points set aside."""
        kept = self.settled.kept if self.settled else None
        return np.empty(0, np.intp) if kept is None else np.flatnonzero(~kept)

    @property
    def independent(self) -> bool:
        """Whether the noise was taken as independent without a look at the alternatives."""
        return self.settled is None or self.settled.fit is None

    def assumed(self, noise: Noise) -> str:
        """Return one sentence."""
        parts = ["a log scale"] * self.structure.units.logged
        if (settled := self.settled) is not None:
            parts += [season.name for season in settled.terms.seasons]
            parts += (
                [f"{counted(count, 'covariate')} (levels are at the mean of each)"]
                if (count := len(settled.terms.covariates))
                else []
            )
            parts += ["a steady drift"] if noise.background and noise.background.drifts else []
            parts += (
                [f"{counted(count, 'outlier')} set aside"] if (count := len(self.outliers)) else []
            )
            parts += ["a spread that changes"] * settled.uneven
        parts += ["values that are often tied"] * (noise.source == "tied")
        parts += ["a spread that follows the season"] * (noise.source == "phased")
        kind = "independent noise" if self.independent else "noise that does not wander"
        if isinstance(wander := noise.correlation, Wander):
            kind = f"noise that carries over from point to point (correlation {wander.value:.2f})"
            if wander.walks or wander.white:
                kind = "noise that wanders" + " slowly" * (wander.white > 3)
        each = noise.source == "given" and noise.sizes is not None
        sigma = "the sigmas given" if each else f"sigma {number_text(noise.scale)}"
        return f"Assumed: {', '.join([*parts, kind])}, with {sigma}."

    def allowances(self, noise: Noise) -> list[str]:
        """Name what was allowed for that independent noise leaves out."""
        found = {
            "drift": noise.background is not None and noise.background.drifts,
            "wandering": noise.correlation is not None,
            "outliers": len(self.outliers) > 0,
            "a spread that changes": self.settled is not None and self.settled.uneven,
        }
        return [name for name, allowed in found.items() if allowed]

    def outliers_text(self) -> str:
        """List the outliers, if there are any."""
        if self.settled is None or not len(self.outliers):
            return ""
        places = self.structure.times()[self.outliers[:9]]
        values = self.structure.units.value(self.y[self.outliers[:9]])
        pairs = zip(self.settled.structure.labels[places], values, strict=True)
        return closed(
            f"Set aside: {listing(f'{label_text(at)} ({number_text(y)})' for at, y in pairs)}"
        )

    def diagnose(self, model: Model, residuals: Floats, noise: Noise) -> tuple[str, ...]:
        """Say where the model cannot describe the data, each with a next step."""
        if self.settled is None:
            assert isinstance(self.structure, GraphStructure)
            return graph_concerns(self.structure, self.y, model, residuals, noise)
        if self.settled.fit is not None:
            return self._concerns
        return self._concerns_of(rows_of(model), residuals, noise)

    @cached_property
    def _concerns(self) -> tuple[str, ...]:
        assert self.settled is not None and self.settled.fit is not None
        fit = self.settled.fit
        return self._concerns_of(fit.rows, fit.residuals, fit.noise)

    def _concerns_of(self, rows: Ints, residuals: Floats, noise: Noise) -> tuple[str, ...]:
        assert self.settled is not None
        y = self.y if self.settled.kept is None else self.y[self.settled.kept]
        return series_concerns(self.settled, y, rows, residuals, noise)
