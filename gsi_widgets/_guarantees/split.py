"""Select on a jittered copy of the data, and test on what the jitter held back."""

import math
import zlib
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .._cancel import checkpoint
from .._core.algebra.errors import NotEstimable
from .._core.noise.model import Noise
from .._core.results.options import TestOptions
from .._core.results.pivot import UNTRUNCATED
from .._core.results.result import Result
from .._core.results.terms import Abilities
from .._core.rules.base import Sample
from .._core.structures.base import Question
from .._core.structures.graph import GraphStructure
from .._types import Floats
from .base import Guarantee, Progress

_JITTER = 0.5  # in sigmas; it holds back a fifth of the information
_FINGERPRINTED = 4_096  # values
_BY_HAND = "A model picked by hand is tested validly only if the raw data had no part in it."


class Copies(NamedTuple):
    """Two independent versions of the data, with the noise of each."""

    seen: Sample
    seen_noise: Noise
    held: Floats
    held_noise: Noise
    seed: int


def split(sample: Sample, noise: Noise, seed: int) -> Copies:
    """Add noise to one copy, and take a multiple of it from the other."""
    structure, y = sample.structure, sample.y
    independent = isinstance(structure, GraphStructure) and noise.diagonal
    order = structure.node_order if isinstance(structure, GraphStructure) else slice(None)
    rng = np.random.default_rng([seed, _fingerprint(y[order])])
    if independent:
        jitter = np.empty(len(y))
        jitter[order] = rng.normal(size=len(y))
        jitter *= noise.sigma
    else:
        jitter = noise.draw(rng, len(y))
    return Copies(
        Sample(structure, y + _JITTER * jitter),
        replace(noise, scale=noise.scale * math.hypot(1, _JITTER)),
        y - jitter / _JITTER,
        replace(noise, scale=noise.scale * math.hypot(1, 1 / _JITTER)),
        seed,
    )


def _fingerprint(y: Floats) -> int:
    """Return a number that differs between data sets, but not with their units.

    With the seed alone, every series in a study would get the same jitter, and err together.
    """
    steps = np.diff(y[:: max(1, len(y) // _FINGERPRINTED)])
    ranks = (steps / (np.abs(steps).max() or 1.0)).round(7).argsort(kind="stable")
    return zlib.crc32(ranks.astype("<i8").tobytes())


@dataclass(frozen=True, eq=False, kw_only=True)
class Split(Guarantee):
    """A plain z-test on the copy that had no part in the choice."""

    copies: Copies

    name = "split"
    abilities = Abilities("on the held-back part of a split (seed {seed})", holds_back=True)
    promise = (
        "The model comes from a jittered copy of the data, and the tests from the part that the "
        "jitter held back."
    )

    @property
    def seed(self) -> int:
        return self.copies.seed

    @property
    def provisos(self) -> tuple[str, ...]:
        return () if self.choices[0].rule._repeatable else (_BY_HAND,)

    @property
    def tested_y(self) -> Floats:
        return self.copies.held

    @property
    def seen(self) -> tuple[Floats, Noise]:
        return self.copies.seen.y, self.copies.seen_noise

    def test(
        self, question: Question, contrast: str, options: TestOptions, progress: Progress
    ) -> Result:
        result = self._alone(question, contrast, options)
        if not question.family or self._is_planned(question):
            return result
        key = "family", replace(options, time_limit=None, level=TestOptions.level)
        pvalues = self._once(key, lambda: self._family(contrast, options))
        # Holm's steps. They are never above Bonferroni's, which counts every test each time.
        steps = pvalues * (question.family - np.arange(len(pvalues)))
        adjusted = steps[pvalues <= result.pvalue].max(initial=result.pvalue)
        return replace(result, adjusted_pvalue=min(1.0, float(adjusted)))

    def _alone(self, question: Question, contrast: str, options: TestOptions) -> Result:
        error = self._error(vector := self._contrast(question, contrast))
        estimate, levels = float(vector @ self.tested_y), self._levels(question)
        return self._result(question, contrast, options, estimate, error, UNTRUNCATED, levels)

    def _error(self, vector: Floats) -> float:
        noise = self.copies.held_noise
        return noise.scale * math.sqrt(vector @ noise.spread(vector))

    def _family(self, contrast: str, options: TestOptions) -> Floats:
        """Return the p-values of all the model's tests, in order."""
        structure, pvalues = self.sample.structure, []
        for change in structure.tested(self.model, options.tidy):
            checkpoint()
            with suppress(NotEstimable):
                question = structure.question(self.model, change.target, contrast, options.tidy)
                pvalues.append(self._alone(question, contrast, options).pvalue)
        return np.sort(pvalues)
