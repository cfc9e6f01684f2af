"""Read a column of dates or periods, deciding the order of day and month from all of it."""

import re
from collections import defaultdict
from datetime import timedelta, timezone
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..cells import Cells, Texts
from .forms import date_form, month_number

# Each part of every row's date. A part that a row lacks is zero.
Parts = defaultdict[str, NDArray[np.int32]]

_BLOCK = 100_000
_FEWEST_GAPS, _LONG_GAP = 12, 4  # the second in usual gaps
_LAST_SHORT_YEAR = 2049
_REMEDY = "Correct it, or give ⟦index=False⟧ to keep the file's order."


class Dates(NamedTuple):
    """Some labels, and whether they were written with the day first, if they had such an order."""

    index: pd.Index
    dayfirst: bool | None = None


def read_dates(column: Cells, dayfirst: bool | None) -> Dates:
    """Return a column as a DatetimeIndex, or a PeriodIndex if it has months or quarters.

    Weeks that the ISO calendar lacks, and years such as 2019/20, are returned as text.
    """
    forms: list[re.Match[str]] = []
    for shape in column.shapes[1]:
        if not (form := date_form(shape)):
            raise column.error(column.first(shape), f"is not a date. {_REMEDY}")
        if forms and _precision(form) != _precision(forms[0]):
            problem = f"is a {_precision(form)}, unlike the {_precision(forms[0])} above."
            raise column.error(column.first(shape), f"{problem} {_REMEDY}")
        forms.append(form)
    precision, parts = _precision(forms[0]), _parts(column, forms)
    if precision == "week":
        return Dates(_from_weeks(column, parts))
    if precision == "month" and _span_two_years(column, parts):
        column.note(f"Read {column.name!r} as labels of years, in the order given.")
        return Dates(pd.Index(column.names()))
    order = None
    if "gap" in parts:
        order = _detect_order(column, parts) if dayfirst is None else dayfirst
        if dayfirst is None and parts["short"].all():
            _refuse_year_first(column, parts, order)
        day, month = ("first", "next") if order else ("next", "first")
        rows = parts["gap"] > 0
        parts["day"][rows], parts["month"][rows] = parts[day][rows], parts[month][rows]
    _add_centuries(column, parts)
    days, valid = _days(parts["year"], parts["month"], parts["day"], parts["ordinal"])
    seconds = parts["hour"] * 3600 + parts["minute"] * 60 + parts["second"]
    valid &= (seconds <= 86_400) & (parts["minute"] < 60) & (parts["second"] < 60)
    valid &= (parts["zone_hour"] < 24) & (parts["zone_minute"] < 60)
    if not valid.all():
        reading = f" with ⟦dayfirst={dayfirst}⟧" if dayfirst is not None and "gap" in parts else ""
        raise column.error(int(valid.argmin()), f"is not a valid date{reading}. {_REMEDY}")
    index = pd.DatetimeIndex(days + seconds.astype("m8[s]") + parts["fraction"].astype("m8[us]"))
    if precision in ("quarter", "month"):
        in_order = index.is_monotonic_increasing or index.is_monotonic_decreasing
        if parts["short"].any() and precision == "month" and not in_order:
            raise column.error(0, "may end in a day or a year. Write the years in four digits.")
        return Dates(index.to_period(precision[0].upper()))
    return Dates(
        _in_zone(column, index, parts) if precision == "time with a zone" else index, order
    )


def _span_two_years(column: Cells, parts: Parts) -> bool:
    """Tell school or fiscal years, such as 2011/12, from months."""
    return len(column.cells) > 1 and bool(((parts["year"] + 1) % 100 == parts["month"]).all())


def _precision(form: re.Match[str]) -> str:
    found = form.groupdict()
    if "hour" in found:
        zoned = found.get("utc") or found.get("sign")
        return "time with a zone" if zoned else "date without a zone"
    return next((period for period in ("week", "quarter") if period in found), "month")


def _from_weeks(column: Cells, parts: Parts) -> pd.Index:
    """Return the day of each ISO week, which is its Monday unless the cell gives another."""
    year, week, weekday = parts["year"], parts["week"], parts["weekday"]
    # A week belongs to the year of its Thursday, and 1970 began on a Thursday.
    new_year, _ = _days(year, 1, np.ones_like(year))
    thursdays, valid = _days(year, 1, 0, -new_year.astype(int) % 7 + 7 * week - 6)
    if not (valid & (weekday >= 1) & (weekday <= 7)).all():
        note = f"{column.name!r} has weeks that the ISO calendar lacks."
        column.note(f"{note} Read them as labels, in the file's order.")
        return pd.Index(column.names())
    column.note(f"Read {column.name!r} as ISO weeks, which start on Mondays.")
    return pd.DatetimeIndex((thursdays + (weekday - 4).astype("m8[D]")).astype("M8[us]"))


def _parts(column: Cells, forms: list[re.Match[str]]) -> Parts:
    codes = pd.Series(column.shapes[0])
    parts: Parts = defaultdict(lambda: np.zeros(len(codes), np.int32))
    for (code, _), rows in codes.groupby([codes, codes.index // _BLOCK]).indices.items():
        for name, numbers in _read(column.cells[rows], forms[code]).items():
            parts[name][rows] = numbers
    return parts


def _read(cells: Texts, form: re.Match[str]) -> dict[str, Any]:
    """Read the parts of cells that share a shape, whose digits lie at the same offsets."""
    characters = cells.astype(f"U{len(form.string)}").view(np.int32).reshape(len(cells), -1)
    found = {name: text for name, text in form.groupdict().items() if text}
    parts: dict[str, Any] = {"month": 1, "day": int("ordinal" not in found), "weekday": 1}
    for name in (name for name, text in found.items() if text.isdigit()):
        # The last four bits are the digit, at full width too.
        digits = characters[:, slice(*form.span(name))] % 16
        parts[name] = digits @ 10 ** np.arange(len(found[name]))[::-1]
    if "name" in found:
        parts["month"] = month_number(found["name"])
    if "quarter" in found:
        parts["month"] = 3 * parts["quarter"] - 2
    if "half" in found:
        parts["hour"] = parts["hour"] % 12 + 12 * (found["half"][0] in "pP")
    if "fraction" in found:
        parts["fraction"] *= 10 ** (6 - len(found["fraction"]))
    parts["short"] = len(found["year"]) == 2
    return parts | {mark: ord(found[mark]) for mark in ("gap", "sign") if mark in found}


def _days(year: Any, month: Any, day: Any, ordinal: Any = 0) -> tuple[Any, Any]:
    """Return dates from their day of the month or else of the year, and which of them exist."""
    months = ((year - 1970) * 12 + month - 1).astype("M8[M]")
    days = months.astype("M8[D]") + (day + ordinal - 1).astype("m8[D]")
    within = np.where(ordinal, days.astype("M8[Y]"), days.astype("M8[M]")) == months
    return days, (year > 0) & (month >= 1) & (month <= 12) & within


def _detect_order(column: Cells, parts: Parts) -> bool:
    first, second = parts["first"], parts["next"]
    if (first > 12).any() and (second > 12).any():
        row = max(int((first > 12).argmax()), int((second > 12).argmax()))
        raise column.error(row, f"swaps the day and month of the dates above. {_REMEDY}")
    if (first > 12).any() or (second > 12).any() or (first == second).all():
        return bool((first > 12).any())
    if (parts["gap"] == ord(".")).all():
        column.note("Read dotted dates day first. Give ⟦dayfirst=False⟧ if they are not.")
        return True
    regular = [_is_regular(parts, *way) for way in (("first", "next"), ("next", "first"))]
    if sum(regular) == 1:
        part, order = ("day", True) if regular[0] else ("month", False)
        remedy = f"Give ⟦dayfirst={not order}⟧ if that is wrong."
        column.note(f"Read the dates {part} first, since they are then evenly spaced. {remedy}")
        return order
    problem = "may have the day or the month first. Give ⟦dayfirst=True⟧ or ⟦dayfirst=False⟧."
    raise column.error(int((first != second).argmax()), problem)


def _is_regular(parts: Parts, day: str, month: str) -> bool:
    """Tell whether many times follow one another with no long gap, in one order of their parts."""
    days, _ = _days(parts["year"] + 2000 * parts["short"], parts[month], parts[day])
    minutes = days.astype(int) * 1440 + parts["hour"] * 60 + parts["minute"]
    gaps = np.diff(np.unique(minutes))
    return len(gaps) > _FEWEST_GAPS and bool(gaps.max() <= _LONG_GAP * np.median(gaps))


def _refuse_year_first(column: Cells, parts: Parts, dayfirst: bool) -> None:
    """Refuse dates such as 21-01-05 where they lie much closer together as year, month, day."""
    first, second, last = parts["first"], parts["next"], parts["year"]
    other, valid = _days(2000 + first, second, last)
    usual, _ = _days(2000 + last, *((second, first) if dayfirst else (first, second)))
    if valid.all() and 2 * np.ptp(other.astype(int)) < np.ptp(usual.astype(int)):
        remedy = "If so, write it in four digits; if not, give ⟦dayfirst=True⟧ or ⟦dayfirst=False⟧."
        raise column.error(0, f"may start with the year. {remedy}")


def _add_centuries(column: Cells, parts: Parts) -> None:
    """Place two-digit years in the shortest span that holds them."""
    if not (short := parts["short"] > 0).any():
        return
    years = np.unique(parts["year"][short])
    if len(years) == 100:
        raise column.error(int(short.argmax()), "has no century. Write the years in four digits.")
    last = years[np.diff(years, append=years[0] + 100).argmax()]
    last = _LAST_SHORT_YEAR - (_LAST_SHORT_YEAR - last) % 100
    parts["year"][short] = full = last - (last - parts["year"][short]) % 100
    column.note(f"Read the two-digit years as {full.min()} to {full.max()}.")


def _in_zone(column: Cells, index: pd.Index, parts: Parts) -> pd.Index:
    minutes = 60 * parts["zone_hour"] + parts["zone_minute"]
    minutes[parts["sign"] == ord("-")] *= -1
    if (minutes == minutes[0]).all():
        return index.tz_localize(timezone(timedelta(minutes=int(minutes[0]))))
    column.note("The times have several UTC offsets and were converted to UTC.")
    return (index - minutes.astype("m8[m]")).tz_localize("UTC")
