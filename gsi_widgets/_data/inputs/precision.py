"""What the way that numbers were stored says about them: rounding, and fill values."""

from collections.abc import Callable

import numpy as np

from ..._types import Floats

_SAMPLE = 2_000
_MOST_DECIMALS = 8
# NetCDF and climate models mark a gap with 1e20 or more.
_SMALLEST_FILL = 1e15


def _sample(values: Floats) -> Floats:
    flat = values.ravel()
    sample = flat[:: max(1, len(flat) // _SAMPLE)]
    return sample[~np.isnan(sample)]


def _fit_single_precision(values: Floats) -> bool:
    with np.errstate(over="ignore"):
        return np.array_equal(values.astype(np.float32), values, equal_nan=True)


def restore_decimals(values: Floats) -> Floats:
    """Undo the storage of rounded readings as float32, which would break their ties."""
    sample = _sample(values)
    if not len(sample) or not _fit_single_precision(sample):
        return values
    blur = float(np.spacing(np.float32(np.abs(sample).max())))
    for decimals in range(_MOST_DECIMALS + 1):
        # Any float32 is close to some decimal with enough digits, which proves nothing.
        if 10.0**-decimals < 4 * blur:
            break
        if np.array_equal(sample.round(decimals).astype(np.float32), sample):
            rounded = values.round(decimals)
            with np.errstate(over="ignore"):
                restored = np.array_equal(rounded.astype(np.float32), values, equal_nan=True)
            if restored:
                return rounded
    return values


def is_rounded(values: Floats) -> bool:
    """Say whether the values have so few digits that sums of them could tie."""
    sample = _sample(values)
    return (
        len(np.unique(sample)) < len(sample)
        or _fit_single_precision(sample)
        or (np.abs(sample).max() < 1e6 and np.array_equal(sample.round(_MOST_DECIMALS), sample))
    )


def refuse_fill_values(values: Floats, name: str, where: Callable[[int], str]) -> None:
    """Refuse huge values that stand far apart from all the ordinary ones."""
    flat = values.ravel()
    largest = max(np.fmax.reduce(flat, initial=0.0), -np.fmin.reduce(flat, initial=0.0))
    if largest < _SMALLEST_FILL:
        return
    sizes = np.abs(flat)
    rest = sizes[sizes < largest / 2]
    if len(rest) and 0 < rest.max() < 1e-12 * largest:
        at = int(np.argmax(sizes >= largest / 2))
        raise ValueError(
            f"{name} has {values.flat[at]:g} at {where(at)}, while its ordinary values are at most "
            f"{rest.max():.3g} in size. If that marks missing data, replace it with NaN."
        )
