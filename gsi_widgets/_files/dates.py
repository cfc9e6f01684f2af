"""Read a column of dates or periods, deciding the order of day and month from all of it."""

import re
from collections import defaultdict
from datetime import timedelta, timezone
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .cells import Column, joined
from .date_forms import date_form, month_number

# Each part of every row's date. A part that a row lacks is zero.
Parts = defaultdict[str, NDArray[np.int32]]

_DIGITS = (
    *("year", "quarter", "month", "day", "first", "next"),
    *("hour", "minute", "second", "fraction", "zone_hour", "zone_minute"),
)
_LAST_SHORT_YEAR = 2049
_REMEDY = "Correct it, or give index=False to keep the file's order."


def as_dates(column: Column, dayfirst: bool | None) -> pd.Index:
    """Return a column as a DatetimeIndex, or a PeriodIndex if it has months or quarters."""
    forms: list[re.Match[str]] = []
    for shape in column.shapes[1]:
        if not (form := date_form(shape)):
            raise column.error(column.first(shape), f"is not a date. {_REMEDY}")
        if forms and _precision(form) != _precision(forms[0]):
            raise column.error(
                column.first(shape),
                f"is a {_precision(form)}, unlike the {_precision(forms[0])} above. {_REMEDY}",
            )
        forms.append(form)
    precision = _precision(forms[0])
    parts = _parts(column, forms)
    _order_day_and_month(column, parts, dayfirst)
    _add_centuries(column, parts)
    if precision == "quarter":
        parts["month"] = 3 * parts["quarter"] - 2
    if precision in ("quarter", "month"):
        parts["day"] += 1

    days, valid = _days(parts["year"], parts["month"], parts["day"])
    seconds = parts["hour"] * 3600 + parts["minute"] * 60 + parts["second"]
    valid &= (seconds <= 86_400) & (parts["minute"] < 60) & (parts["second"] < 60)
    valid &= (parts["zone_hour"] < 24) & (parts["zone_minute"] < 60)
    if not valid.all():
        reading = f" with dayfirst={dayfirst}" if dayfirst is not None and "gap" in parts else ""
        raise column.error(int(valid.argmin()), f"is not a valid date{reading}. {_REMEDY}")
    index = pd.DatetimeIndex(days + seconds.astype("m8[s]") + parts["fraction"].astype("m8[us]"))
    if precision in ("quarter", "month"):
        if parts["short"].any() and precision == "month" and not _in_order(index):
            raise column.error(0, "may end in a day or a year. Write the years in four digits.")
        return index.to_period(precision[0].upper())
    return _in_zone(column, index, parts) if precision == "time with a zone" else index


def _precision(form: re.Match[str]) -> str:
    found = form.groupdict()
    if "hour" in found:
        return "time with a zone" if found["utc"] or found["sign"] else "date without a zone"
    return "quarter" if "quarter" in found else "month"


def _parts(column: Column, forms: list[re.Match[str]]) -> Parts:
    codes = column.shapes[0]
    parts: Parts = defaultdict(lambda: np.zeros(len(codes), np.int32))
    for block, text in joined(column.cells):
        characters = np.frombuffer(f"{text}\0".encode("ascii", "replace"), np.uint8)
        starts = np.r_[0, np.flatnonzero(characters == 0)[:-1] + 1]
        for code in np.unique(codes[block]):
            local = np.flatnonzero(codes[block] == code)
            _fill(parts, local + block.start, forms[code], characters, starts[local])
    return parts


def _fill(
    parts: Parts, rows: Any, form: re.Match[str], characters: NDArray[np.uint8], starts: Any
) -> None:
    """Read the parts of the rows that share a shape, whose digits lie at the same offsets."""
    found = {name: text for name, text in form.groupdict().items() if text}
    for name in found.keys() & _DIGITS:
        number = np.zeros(len(rows), np.int32)
        for offset in range(*form.span(name)):
            number = 10 * number + (characters[starts + offset] - ord("0"))
        parts[name][rows] = number * (10 ** (6 - len(found[name])) if name == "fraction" else 1)
    if "name" in found:
        parts["month"][rows] = month_number(found["name"])
    if "half" in found:
        parts["hour"][rows] = parts["hour"][rows] % 12 + 12 * (found["half"][0] in "pP")
    if "sign" in found:
        parts["sign"][rows] = int(f"{found['sign']}1")
    if "gap" in found:
        parts["gap"][rows] = ord(found["gap"])
    if len(found["year"]) == 2:
        parts["short"][rows] = 1


def _days(year: Any, month: Any, day: Any) -> tuple[Any, Any]:
    """Return dates, and which of them exist."""
    months = ((year - 1970) * 12 + month - 1).astype("M8[M]")
    days = months.astype("M8[D]") + (day - 1).astype("m8[D]")
    return days, (year > 0) & (month >= 1) & (month <= 12) & (days.astype("M8[M]") == months)


def _in_order(dates: Any) -> bool:
    index = pd.Index(dates)
    return bool(index.is_monotonic_increasing or index.is_monotonic_decreasing)


def _order_day_and_month(column: Column, parts: Parts, dayfirst: bool | None) -> None:
    if "gap" not in parts:
        return
    rows, first, second = parts["gap"] > 0, parts["first"], parts["next"]
    if dayfirst is None:
        dayfirst = _detect_order(column, parts)
        if parts["short"].all():
            _refuse_year_first(column, parts, dayfirst)
    parts["day"][rows] = (first if dayfirst else second)[rows]
    parts["month"][rows] = (second if dayfirst else first)[rows]


def _detect_order(column: Column, parts: Parts) -> bool:
    first, second = parts["first"], parts["next"]
    if (first > 12).any() and (second > 12).any():
        row = max(int((first > 12).argmax()), int((second > 12).argmax()))
        raise column.error(row, f"swaps the day and month of the dates above. {_REMEDY}")
    if (first > 12).any() or (second > 12).any() or (first == second).all():
        return bool((first > 12).any())
    if (parts["gap"] == ord(".")).all():
        column.source.notes.append(
            "The dates have dots and were read day first. Give dayfirst=False if they are not."
        )
        return True
    raise column.error(
        int((first != second).argmax()),
        "may have the day or the month first. Give dayfirst=True or dayfirst=False.",
    )


def _refuse_year_first(column: Column, parts: Parts, dayfirst: bool) -> None:
    """Refuse dates such as 21-01-05 where they lie much closer together as year, month, day."""
    first, second, last = parts["first"], parts["next"], parts["year"]
    other, valid = _days(2000 + first, second, last)
    usual, _ = _days(2000 + last, *((second, first) if dayfirst else (first, second)))
    if valid.all() and 2 * np.ptp(other.astype(int)) < np.ptp(usual.astype(int)):
        raise column.error(
            0,
            "may start with the year. If so, write the years in four digits; "
            "if not, give dayfirst=True or dayfirst=False.",
        )


def _add_centuries(column: Column, parts: Parts) -> None:
    """Place two-digit years in the shortest span that holds them."""
    if not (short := parts["short"] > 0).any():
        return
    years = np.unique(parts["year"][short])
    if len(years) == 100:
        raise column.error(int(short.argmax()), "has no century. Write the years in four digits.")
    last = years[np.diff(years, append=years[0] + 100).argmax()]
    last = _LAST_SHORT_YEAR - (_LAST_SHORT_YEAR - last) % 100
    parts["year"][short] = full = last - (last - parts["year"][short]) % 100
    column.source.notes.append(f"Read the two-digit years as {full.min()} to {full.max()}.")


def _in_zone(column: Column, index: pd.Index, parts: Parts) -> pd.Index:
    minutes = parts["sign"] * (60 * parts["zone_hour"] + parts["zone_minute"])
    if (minutes == minutes[0]).all():
        return index.tz_localize(timezone(timedelta(minutes=int(minutes[0]))))
    column.source.notes.append("The times have several UTC offsets and were converted to UTC.")
    return (index - minutes.astype("m8[m]")).tz_localize("UTC")
