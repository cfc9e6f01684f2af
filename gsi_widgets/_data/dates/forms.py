"""The ways to write a date, as patterns over shapes."""

import re
import unicodedata
from functools import lru_cache

# English, German, French, Spanish, Italian, Portuguese and Dutch.
_MONTHS = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_DAY = r"(?P<day>99?)(?:st|nd|rd|th|er)?"
_YEAR = r"(?P<year>9999)"
_ANY_YEAR = r"'?(?P<year>9999|99)"
_GAP = r"(?: de |[-/., ]{0,2})"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_CLOCK = (
    r"(?P<hour>99?):(?P<minute>99)(?::(?P<second>99)(?:[.,](?P<fraction>9{1,6})9*)?)?"
    r" ?(?P<half>[ap]\.?m\.?)?"
)
_ZONE = r" ?(?P<utc>Z|UTC|GMT)?(?:(?P<sign>[-+])(?P<zone_hour>99):?(?P<zone_minute>99)?)?"
_DAYS = (
    rf"{_YEAR}[-/.年] ?(?P<month>99?)[-/.月] ?(?P<day>99?)[.日]?",
    rf"{_YEAR}(?P<month>99)(?P<day>99)",
    rf"(?P<first>99?)(?P<gap>[-/.]) ?(?P<next>99?)(?P=gap) ?{_ANY_YEAR}",
    rf"{_DAY}{_GAP}{_NAME}{_GAP}{_ANY_YEAR}",
    rf"{_NAME}{_GAP}{_DAY}[-/, ]+{_ANY_YEAR}",
    rf"{_YEAR}{_GAP}{_NAME}{_GAP}{_DAY}",
    rf"{_YEAR} day (?P<ordinal>9{{1,3}})",
)
_PERIODS = (
    rf"{_YEAR}(?:[-/年]|[- ]?M)(?P<month>99?)月?",
    rf"{_YEAR}(?P<month>99)",
    rf"(?P<month>99?)[-/.]{_YEAR}",
    rf"{_NAME}{_GAP}{_ANY_YEAR}",
    rf"{_YEAR}{_GAP}{_NAME}",
    rf"{_YEAR}[-/: ]?Q(?P<quarter>9)",
    rf"Q(?P<quarter>9)[-/ ]?{_ANY_YEAR}",
    rf"(?P<quarter>9)Q[-/ ]?{_ANY_YEAR}",
)
_WEEK = r"(?:w|wk|week|kw|cw)[-. ]?(?P<week>99?)"
_WEEKS = (
    rf"{_YEAR}[-/_, ]{{0,2}}{_WEEK}(?:-?(?P<weekday>9))?",
    rf"{_WEEK}[-/_, ]{{1,2}}{_YEAR}",
)
_PACKED = rf"{_DAYS[1]}(?P<hour>99)(?P<minute>99)?(?P<second>99)?"
_TIMES = [rf"{_WEEKDAY}{day}(?:[T, _]+{_CLOCK}{_ZONE})?" for day in _DAYS]
_FORMS = [re.compile(form, re.IGNORECASE) for form in (*_TIMES, _PACKED, *_PERIODS, *_WEEKS)]
CLOCK = re.compile(_CLOCK, re.IGNORECASE)


@lru_cache(maxsize=4096)
def date_form(shape: str) -> re.Match[str] | None:
    """Locate the parts of a date in a shape, or return None if it is no date."""
    for form in _FORMS:
        if match := form.fullmatch(shape):
            name = match.groupdict().get("name")
            if name is None or month_number(name):
                return match
    return None


def is_week(shape: str) -> bool:
    """Tell whether a shape is a year with a week number."""
    return (form := date_form(shape)) is not None and "week" in form.groupdict()


def month_number(name: str) -> int:
    """Return the month that a name or its abbreviation stands for, or 0."""
    start = "".join(filter(str.isalpha, unicodedata.normalize("NFKD", name.casefold())))
    found = [number for number, names in enumerate(_MONTHS, 1) if f" {start}" in f" {names}"]
    return found[0] if len(found) == 1 else 0
