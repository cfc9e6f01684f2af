"""Checks of single arguments and of numeric arrays."""

import math
import re
from collections.abc import Collection, Sequence
from decimal import Decimal
from functools import partial
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from ..._types import Floats
from .precision import refuse_fill_values, restore_decimals

# Squares of anything larger, summed, overflow a float.
_LARGEST = 1e140


def whole_number(value: object, name: str, least: int = 0) -> int:
    """Return `value` as an int, if it is a whole number of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number, {least} or more; got {value!r}.")
    return int(value)


def real_number(value: object, name: str, *, allow_zero: bool = False) -> float:
    """Return `value` as a float, if it is finite and positive (or zero, if allowed)."""
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        if math.isfinite(number) and (number > 0 or (allow_zero and number == 0)):
            return number
    kind = "zero or a positive number" if allow_zero else "a positive number"
    raise ValueError(f"{name} must be {kind}; got {value!r}.")


def confidence_level(value: object) -> float:
    """Return `value` as a float, if it lies strictly between 0 and 1."""
    if isinstance(value, Real) and 0 < float(value) < 1:
        return float(value)
    raise ValueError(f"level must lie between 0 and 1, such as 0.95; got {value!r}.")


def one_of(value: object, name: str, choices: Collection[str]) -> str:
    """Return `value`, if it is one of `choices`."""
    if isinstance(value, str) and value in choices:
        return value
    raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}.")


def _is_word(item: object) -> bool:
    return isinstance(item, str) and re.fullmatch(r"\s*[-+]?[\d.]+([eE][-+]?\d+)?\s*", item) is None


def place_text(shape: tuple[int, ...], labels: Sequence[object] | None, flat: int) -> str:
    """Name an entry of an array in a message."""
    if labels is not None:
        return repr(labels[flat])
    index = tuple(map(int, np.unravel_index(flat, shape)))
    return f"position {index[0] if len(shape) == 1 else index}"


def data_array(values: Any, name: str, labels: Sequence[object] | None = None) -> Floats:
    """Return `float_array` for the data themselves, as they were before they were stored."""
    array = float_array(values, name, labels)
    refuse_fill_values(array, name, partial(place_text, array.shape, labels))
    return restore_decimals(array)


def float_array(values: Any, name: str, labels: Sequence[object] | None = None) -> Floats:
    """Copy `values` into a float array, with NaN for every kind of missing value.

    `labels` names the entries in messages, in place of their positions.
    """
    if isinstance(values, np.ma.MaskedArray):
        values = np.where(np.ma.getmaskarray(values), np.nan, values.data)
    try:
        raw = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths; make them equal.") from None
    if raw.ndim == 0:
        raise TypeError(f"{name} must be a list, array or Series of numbers; got {values!r:.60}.")

    where = partial(place_text, raw.shape, labels)
    if raw.dtype.kind in "biuf":
        array = raw.astype(np.float64)
    elif raw.dtype.kind in "OUS":
        # NumPy turns the numbers of a mixed list into text, so look at the originals.
        array, items = np.full(raw.shape, np.nan), np.asarray(values, dtype=object)
        for flat, item in enumerate(items.flat):
            if isinstance(item, Real | Decimal | np.bool_):
                array.flat[flat] = float(item)
            elif item is not None and item is not pd.NA:
                # One word turns a whole column into text, so point at the word.
                flat, item = next(
                    (pair for pair in enumerate(items.flat) if _is_word(pair[1])), (flat, item)
                )
                raise ValueError(
                    f"{name} must hold numbers, not text or other objects, but has {item!r:.40} "
                    f"at {where(flat)}. Convert it first, for example with pandas.to_numeric."
                )
    else:
        raise ValueError(f"{name} must hold real numbers; got values of type {raw.dtype}.")

    flat_values = array.ravel()
    if array.size and max(np.fmax.reduce(flat_values), -np.fmin.reduce(flat_values)) > _LARGEST:
        flat = int(np.argmax(np.abs(flat_values) > _LARGEST))
        value = flat_values[flat]
        if math.isinf(value):
            raise ValueError(
                f"{name} has an infinite value at {where(flat)}. Replace it with a finite one, "
                "or with NaN to mark it as missing."
            )
        raise ValueError(f"{name} has {value:g} at {where(flat)}, too large to square. Rescale it.")
    return array
