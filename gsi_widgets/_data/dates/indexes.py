"""Recognise the dates in a pandas index, and read a date that a user names as its data would."""

import re
import warnings
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..._messages import worded
from ..cells import TEXT, Cells, shape_of
from .forms import date_form
from .serials import EPOCH_SCALES, SERIAL_ORIGIN, epoch_prefix, may_be_serials
from .written import Dates, read_dates

DATE_INDEXES = (pd.DatetimeIndex, pd.PeriodIndex, pd.TimedeltaIndex)

_SAMPLE = 20  # cells
# What a Python user can do, in place of each option of the file readers.
_IN_PYTHON = {
    "dayfirst": "them to pandas.to_datetime with dayfirst={}",
    "index": "y.to_numpy()",
}


def in_python(message: str | BaseException) -> str:
    """Return a message on dates, with remedies for data that came from no file."""
    return worded(message, lambda own: _IN_PYTHON.get(own.name, str(own)).format(own.value))


def looks_like_dates(index: pd.Index) -> bool:
    """Say whether text starts with dates. ``Mar 12`` and ``202403`` may be any label."""
    cells = index.dropna()[:_SAMPLE]
    if cells.inferred_type != "string":
        return False
    shapes = {shape_of(cell.strip()) for cell in cells}
    return all(date_form(own) and not re.fullmatch(r"\D*99|9{6}", own) for own in shapes)


def as_dates(index: pd.Index, notes: list[str] | None = None) -> Dates:
    """Return dates that pandas holds in Arrow, as categories, as objects or as text.

    Any other index is returned as it is. Text that only looks like dates raises an error.
    """
    if isinstance(index, pd.CategoricalIndex):
        dates = as_dates(pd.Index(index.to_numpy(), name=index.name), notes)
        return dates if isinstance(dates.index, DATE_INDEXES) else Dates(index)
    if isinstance(index.dtype, pd.ArrowDtype) and index.dtype.kind in "mM":
        index = pd.Index(index.to_numpy(object, na_value=pd.NaT).tolist(), name=index.name)
    if isinstance(index, (*DATE_INDEXES, pd.MultiIndex)) or not len(index):
        return Dates(index)
    if index.inferred_type in ("date", "datetime"):
        return Dates(_from_objects(index))
    return (
        _from_text(index, [] if notes is None else notes)
        if looks_like_dates(index)
        else Dates(index)
    )


def as_stamps(index: pd.Index) -> pd.Index:
    """Give months that were written as text the first moment of each, as pandas would."""
    is_monthly = isinstance(index, pd.PeriodIndex) and index.freqstr == "M"
    return pd.DatetimeIndex(index.asi8.astype("M8[M]").astype("M8[us]")) if is_monthly else index


def _from_text(index: pd.Index, notes: list[str]) -> Dates:
    filled = ~index.isna()
    cells = np.strings.strip(np.array(index[filled].astype(str).tolist(), TEXT))
    name = "the index" if index.name is None else str(index.name)
    try:
        dates, dayfirst = read_dates(Cells(name, cells, notes=(said := list[str]())), None)
    except ValueError as error:
        raise ValueError(in_python(error)) from None
    notes += map(in_python, said)
    if not isinstance(dates, DATE_INDEXES):
        return Dates(index)
    places = np.where(filled, filled.cumsum() - 1, -1)
    return Dates(as_stamps(dates).take(places, fill_value=pd.NaT).rename(index.name), dayfirst)


def _from_objects(index: pd.Index) -> pd.Index:
    for utc in (False, True):  # Mixed offsets, as across a clock change, convert only as UTC.
        with suppress(ValueError), warnings.catch_warnings():
            warnings.simplefilter("ignore", FutureWarning)  # pandas 2 warns, and returns objects.
            if isinstance(dates := pd.to_datetime(index, utc=utc), pd.DatetimeIndex):
                return dates
    # pandas 2 converts to nanoseconds, which reach only from 1677 to 2262.
    with suppress(ValueError, TypeError), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # NumPy warns that it turns an offset into UTC.
        plain = index.to_numpy(object, na_value=None)
        return pd.DatetimeIndex(plain.astype("datetime64[us]"), name=index.name)
    return index


def moment_of(label: Any, labels: pd.Index, dayfirst: bool | None) -> pd.Timestamp:
    """Return when a named date begins, by the data's order of day and month and its fiscal year."""
    if isinstance(label, Real):
        if (prefix := epoch_prefix(number := np.array([float(label)]))) is not None:
            return pd.Timestamp(float(label) / EPOCH_SCALES[prefix], unit="s", tz="UTC")
        if may_be_serials(number):
            return pd.Timestamp(SERIAL_ORIGIN) + pd.Timedelta(days=float(label))
        label = str(label)
    if isinstance(label, str):
        label = _written(label.strip(), labels, dayfirst)
    return label.start_time if isinstance(label, pd.Period) else pd.Timestamp(label)


def _written(text: str, labels: pd.Index, dayfirst: bool | None) -> Any:
    """Return a date or a period. Other forms, and nanoseconds, are left to pandas."""
    frequency = labels.freqstr if isinstance(labels, pd.PeriodIndex) else ""
    is_fiscal = re.fullmatch(r"\d*[QY]-\w+", frequency)
    if is_fiscal and (year := re.fullmatch(r"(?:FY ?)?(\d{4})", text)):
        return pd.Period(year=int(year[1]), quarter=1, freq=f"Q-{frequency[-3:]}")
    if (form := date_form(shape_of(text))) is None or re.search(r":\d\d\.\d{7}", text):
        return text
    if gap := form.groupdict().get("gap"):
        first, second = (int(text[slice(*form.span(part))]) for part in ("first", "next"))
        dayfirst = gap == "." if dayfirst is None else dayfirst
        dayfirst = first > 12 or (dayfirst and second <= 12)
    (date,) = read_dates(Cells("", np.array([text], TEXT)), dayfirst).index
    if is_fiscal and "quarter" in form.groupdict():
        return pd.Period(year=date.year, quarter=date.quarter, freq=f"Q-{frequency[-3:]}")
    return date
