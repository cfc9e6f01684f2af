"""The automatic fit as a selection sees it: one named kind of change, on the points kept."""

from dataclasses import dataclass

import numpy as np

from ..._core.noise.background import Background
from ..._core.noise.model import Noise
from ..._core.noise.wander import Wander
from ..._core.rules.base import Choice, Rule, Sample
from ..._core.rules.direct import DirectChoice, DirectRule
from ..._intervention.series.curves import Curves
from ..._intervention.series.kinds import BY_DEGREE
from ..._intervention.series.kinds.base import MeanKind
from ..._intervention.series.regression import Fit
from ..._intervention.series.search import searched_again
from ..._messages import Message
from ..._search.rule import Search
from ..._types import Floats, Ints


@dataclass(frozen=True, eq=False)
class NamedFit:
    """Row r of a selection's model is the change whose first point is kept point ``r + 1``.

    `rate` turns a slope per step into one in the units that are reported, which `per` names.
    `others` are the kept points of the changes of the other kind, if the user has named them.
    """

    fit: Fit
    kind: MeanKind
    per: str
    rate: float
    others: tuple[int, ...] | None = None

    @property
    def kept(self) -> Ints:
        """The points that are no outliers."""
        return self.fit.description.kept

    def noise(self) -> Noise:
        """Return the noise of the points kept, with the drift, seasons and covariates."""
        fit, kept = self.fit, self.kept
        observed, own, columns = fit.observed, fit.description, fit.fixed_rows[:, kept]
        if drifts := own.drifts and not self.kind.degree:
            x = observed.x[kept]
            columns = np.vstack([(x - x.mean()) / np.ptp(x), columns])
        sizes = None if fit.noise.sizes is None else fit.noise.sizes[kept]
        wander = Wander(own.dynamics, observed.lags[kept], sizes) if own.dynamics.value else None
        return Noise(
            fit.sigma * Curves(fit).usual_gain,
            "fit" if observed.sigma is None else "given",
            relative=None if wander else sizes,
            correlation=wander,
            background=Background(columns, drifts) if len(columns) else None,
        )

    def with_rows(self, rows: Ints) -> Fit:
        """Return the fit with these changes of the named kind, and the others as they are."""
        points, own = self.kept[rows + 1], self.fit.description
        if self.others is None and np.array_equal(points, own.points(self.kind)):
            return self.fit
        others = [change for change in own.changes if change[1] != self.kind]
        if self.others is not None:
            other_kind = BY_DEGREE[1 - self.kind.degree]
            others = [*own.passing, *((int(self.kept[at]), other_kind) for at in self.others)]
        named = [(at, self.kind) for at in points.tolist()]
        return Fit(self.fit.observed, own.with_changes([*others, *named]))

    def other_points(self) -> Ints:
        """Return the kept points of the bends if jumps are named, and else of the jumps."""
        if self.others is not None:
            return np.array(self.others, dtype=np.intp)
        return self.kept.searchsorted(self.fit.description.points(BY_DEGREE[1 - self.kind.degree]))

    def choose(self, rule: Rule, sample: Sample, noise: Noise) -> Choice:
        """Apply a rule, beside the changes of other kinds. Any known ones stay in the model."""
        if not isinstance(rule, DirectRule):
            return rule._choose(sample, noise)
        if rule == Search():
            points = self.fit.description.points(self.kind)
        elif isinstance(rule, Search):
            if self.kind not in self.fit.observed.kinds:
                raise ValueError(
                    Message("⟦change='coefficients'⟧ takes no ⟦penalty=⟧ and no ⟦min_size=⟧.")
                )
            points = searched_again(self.fit, self.kind, rule.penalty, rule.min_size)
        else:
            points = self.kept[rule._finder(sample.structure, noise).find(sample.y) + 1]
        known = [at for at, kind in self.fit.observed.known if kind == self.kind]
        points = np.union1d(points, known).astype(np.intp)
        rows = self.kept.searchsorted(points) - 1
        signs = np.where(self._sizes(self.with_rows(rows), points) < 0, -1, 1)
        model = frozenset(zip(rows.tolist(), signs.tolist(), strict=True))
        return DirectChoice(rule, rule, noise, model, structure=sample.structure)

    def _sizes(self, fit: Fit, points: Ints) -> Floats:
        levels = Curves(fit).slopes if self.kind.degree else fit.steps
        return levels[points] - levels[points - 1]
