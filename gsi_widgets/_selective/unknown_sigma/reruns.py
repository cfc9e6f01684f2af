"""Rerun every rule that was viewed on moved data, each with the sigma that it would have had."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._cancel import checkpoint
from ..._core.noise.correlation import Correlation
from ..._core.noise.fit import jumps
from ..._core.noise.model import Noise
from ..._core.noise.sigma import MovedSigma
from ..._core.rules.base import Choice, Sample
from ..._core.rules.direct import DirectChoice, DirectRule
from ..._search.function import Detector
from ..._types import Bools, Floats
from ..path.primal.plane import plane_of
from ..path.rules import PathChoice, by_method


class Reruns:
    """Says at which points ``y + move @ directions`` all the choices stay as they are.

    A rule that had the robust estimate of sigma gets that of the moved data. Any other keeps
    its sigma.
    """

    def __init__(self, sample: Sample, directions: Floats, choices: Sequence[Choice]) -> None:
        self._sample, self._directions = sample, directions
        groups = by_method([choice for choice in choices if isinstance(choice, PathChoice)])
        self._on_path = [choice for group in groups for choice in group]
        self._direct = [choice for choice in choices if isinstance(choice, DirectChoice)]
        self._paths = [(len(group), plane_of(sample, directions, group)) for group in groups]
        self._estimators: dict[Correlation | None, MovedSigma] = {}
        for choice in self._direct:
            # A function may read a variable that has changed since the selection.
            if isinstance(choice.rule, Detector):
                choice.rule._finder(sample.structure, Noise(1.0)).insist(
                    sample.y, choice._signed_rows[0]
                )

    def __call__(self, moves: Floats) -> Bools:
        """Judge each move. Neighbours should be next to one another, since they share work."""
        checkpoint()
        sigmas = self._sigmas(moves)
        holds: Bools = np.isfinite(sigmas.sum(axis=0))
        for choice in self._direct:
            holds &= self._keeps_signs(choice, moves)
        first = 0
        for count, paths in self._paths:
            if holds.any():
                holds[holds] = paths.holds(moves[holds], sigmas[first : first + count, holds])
            first += count
        for choice, own in zip(self._direct, sigmas[len(self._on_path) :], strict=True):
            for at in np.flatnonzero(holds):
                checkpoint()
                holds[at] = self._keeps_rows(choice, moves[at], float(own[at]))
        return holds

    def _sigmas(self, moves: Floats) -> Floats:
        """Return a row for each choice, those on the path first."""
        sample, estimates = self._sample, {}
        sigmas = np.ones((len(self._on_path) + len(self._direct), len(moves)))
        for own, choice in zip(sigmas, (*self._on_path, *self._direct), strict=True):
            if (noise := choice.whole_noise) is None:
                continue
            if not noise.robust:
                own[:] = noise.scale
                continue
            if (linked := noise.correlation) not in self._estimators:
                estimator = MovedSigma(sample.y, self._directions, sample.structure, linked)
                self._estimators[linked] = estimator
            if linked not in estimates:
                estimates[linked] = self._estimators[linked](moves)
            own[:] = estimates[linked]
        return sigmas

    def _keeps_signs(self, choice: DirectChoice, moves: Floats) -> Bools:
        assert choice.noise is not None
        rows, signs = choice._signed_rows
        sizes, *rates = (
            jumps(choice.structure, rows, choice.noise, each)
            for each in (self._sample.y, *self._directions)
        )
        return np.asarray(((sizes + moves @ np.array(rates) < 0) == (signs < 0)).all(axis=1))

    def _keeps_rows(self, choice: DirectChoice, move: Floats, sigma: float) -> bool:
        assert choice.noise is not None and isinstance(choice.explicit_rule, DirectRule)
        finder = choice.explicit_rule._finder(choice.structure, replace(choice.noise, scale=sigma))
        rows = finder.find(self._sample.y + move @ self._directions)
        return np.array_equal(rows, choice._signed_rows[0])
