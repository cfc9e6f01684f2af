"""A robust estimate of sigma, from contrasts that cancel the signal."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..._messages import Message
from ..._types import Bools, Floats
from ..structures.base import Structure
from ..structures.series import SeriesStructure
from .correlation import Correlation

MAD_TO_SIGMA = 1.482602218505602
FEW = 20
_MOST_TIES = 0.05  # above this share, ties would drag the median down
_MOST_AT_MEDIAN = 0.02  # above this share, the median moves in steps of several percent
_FEWEST_UNTIED = 8
_CLIP = 4.0  # robust standard deviations, beyond which a difference is a change
_DIRECTION_BLUR = 1e-7  # relative to a direction's largest entry
_NO_NOISE = "y has no noise, so its changes are exact. Sigma and the p-values are nominal."


class SigmaEstimate(NamedTuple):
    """Sigma, how it was found (a `Noise.source`), and any remarks on it."""

    sigma: float
    source: str
    remarks: tuple[str, ...] = ()


def robust_sigma(y: Floats, structure: Structure, correlation: Correlation | None) -> SigmaEstimate:
    """Return the MAD estimate, or for discrete data a clipped root mean square."""
    if correlation is None and isinstance(structure, SeriesStructure) and not structure.order:
        # The probes are plain differences, which a long series should not pay a matrix for.
        sizes = np.abs(np.diff(y))
        sizes[sizes <= 2e-15 * np.abs(y[1:])] = 0.0
        return _from_sizes(y, sizes / math.sqrt(2), lambda: np.convolve(sizes == 0, [1, 1]).all())
    probes = structure.probes()
    variances = _variances(probes, correlation)
    usable, values = variances > 0, _apply(probes, y)
    sizes = np.abs(values[usable]) / np.sqrt(variances[usable])
    return _from_sizes(y, sizes, lambda: (abs(probes).T @ (usable & (values == 0))).all())


class MovedSigma:
    """Gives `robust_sigma` of ``y + move @ directions``, for many moves at once."""

    def __init__(
        self, y: Floats, directions: Floats, structure: Structure, correlation: Correlation | None
    ) -> None:
        probes = structure.probes()
        variances = _variances(probes, correlation)
        values, rates = _apply(probes, y), (probes @ directions.T).T
        # Rounding error in a direction must not break the ties of y.
        blur = _DIRECTION_BLUR * np.abs(directions).max(axis=1, keepdims=True)
        rates[(values == 0) & (np.abs(rates) <= blur)] = 0.0
        usable = variances > 0
        self._y = y
        self._values = values[usable] / np.sqrt(variances[usable])
        self._rates = rates[:, usable] / np.sqrt(variances[usable])

    def __call__(self, moves: Floats) -> Floats:
        """Return the estimate after each move, or NaN where the data would show no noise."""
        sizes = np.abs(self._values + moves @ self._rates)
        ordered, count = np.sort(sizes, axis=1), sizes.shape[1]
        sigmas = MAD_TO_SIGMA * (ordered[:, (count - 1) // 2] + ordered[:, count // 2]) / 2
        often_tied = ordered[:, int(_MOST_TIES * count)] == 0
        stride = _stride(count)
        sample = ordered if stride == 1 else np.sort(sizes[:, ::stride], axis=1)
        for at in np.flatnonzero(often_tied | _crowded_at_middle(sample)):
            found = _from_sizes(self._y, sizes[at], lambda: True)
            sigmas[at] = math.nan if found.source == "none" else found.sigma
        return sigmas


def block_medians(sizes: Floats, width: int) -> Floats:
    """Return the median of each block of `width` values. The last is filled by reflection."""
    blocks = np.pad(sizes, (0, -len(sizes) % width), mode="reflect").reshape(-1, width)
    return np.asarray(np.median(blocks, axis=1))


def _from_sizes(y: Floats, sizes: Floats, all_paired: Callable[[], object]) -> SigmaEstimate:
    if not len(sizes):
        raise ValueError(Message("No neighbouring values show the noise. Give ⟦sigma=|sigma⟧."))
    untied = sizes if sizes.all() else sizes[sizes > 0]
    tied = len(sizes) - len(untied)
    if not len(untied):
        return SigmaEstimate(1e-9 * float(np.abs(y).max()) or 1.0, "none", (_NO_NOISE,))
    if len(untied) < min(_FEWEST_UNTIED, tied + 1):
        # In a clean step every value has an equal neighbour. A lone spike could be rare noise.
        if not all_paired():
            raise ValueError(
                Message(
                    "The estimated sigma is zero, because most neighbouring values are tied. "
                    "Give ⟦sigma=|sigma⟧, the size of the noise."
                )
            )
        # As if the smallest change were all the noise.
        return SigmaEstimate(float(untied.min()) / math.sqrt(len(sizes)), "none", (_NO_NOISE,))

    often_tied = tied > _MOST_TIES * len(sizes)
    basis = untied if often_tied else sizes
    middle = float(np.median(basis))
    if _is_discrete(basis):
        basis = _without_stuck_stretches(sizes)
        basis = basis[basis <= _CLIP * MAD_TO_SIGMA * middle]
        return SigmaEstimate(math.sqrt(np.mean(basis**2)), "discrete", _if_few(len(basis)))
    remarks = _if_few(len(basis))
    if often_tied:
        remarks = (
            Message(
                f"{tied / len(sizes):.0%} of neighbouring values are tied, so sigma comes from the "
                "others. Give ⟦sigma=|sigma⟧ if you know it."
            ),
            *remarks,
        )
    return SigmaEstimate(MAD_TO_SIGMA * middle, "mad", remarks)


def _is_discrete(sizes: Floats) -> bool:
    """Say whether many sizes equal the middle one, but for the blur of their storage."""
    return bool(_crowded_at_middle(np.sort(sizes[:: _stride(len(sizes))])))


def _stride(count: int) -> int:
    return max(1, count // 5_000)


def _crowded_at_middle(ordered: Floats) -> Bools:
    """Do the work of `_is_discrete` for a sorted sample, or for each row of them."""
    count = ordered.shape[-1]
    middle = ordered[..., count // 2, None]
    equal = np.count_nonzero(np.abs(ordered - middle) <= 1e-3 * middle, axis=-1)
    return np.asarray(equal >= max(4, _MOST_AT_MEDIAN * count))


def _without_stuck_stretches(sizes: Floats) -> Floats:
    """Drop runs of ties that are far longer than the others, as from a sensor that stuck."""
    moving = sizes > 0
    run = np.cumsum(moving)
    lengths = np.bincount(run[~moving])
    runs = np.sort(lengths[lengths > 0])
    if len(runs) < 2:
        return sizes[moving] if len(runs) and runs[0] > FEW else sizes
    # By chance the lengths are geometric, with a mean near their upper quartile.
    longest = runs[3 * (len(runs) - 1) // 4] * (math.log(len(runs)) + 5)
    stuck = np.flatnonzero(lengths > max(longest, FEW))
    return sizes[moving | ~np.isin(run, stuck)]


def _if_few(count: int) -> tuple[str, ...]:
    if count >= FEW:
        return ()
    return (
        Message(
            f"Sigma rests on only {count} of the differences, so p-values may be too small. "
            "Give ⟦sigma=|sigma⟧ if you know it."
        ),
    )


def _variances(probes: sparse.csr_array, correlation: Correlation | None) -> Floats:
    return (probes * probes).sum(axis=1) if correlation is None else correlation.variances(probes)


def _apply(probes: sparse.csr_array, y: Floats) -> Floats:
    """Return ``probes @ y``, with what is only rounding error set to zero."""
    values: Floats = probes @ y
    values[np.abs(values) <= 1e-15 * (abs(probes) @ np.abs(y))] = 0.0
    return values
