"""Spell labels and options as Python. Users' text enters it only through `repr`."""

import ast
import datetime as dt
import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

_IMPORTS = {
    "datetime": "import datetime",
    "decimal": "import decimal",
    "np": "import numpy as np",
    "pd": "import pandas as pd",
}


def script(lines: Iterable[str]) -> str:
    """Join lines of code, under the imports that they need."""
    body = "\n".join(lines)
    used = {node.id for node in ast.walk(ast.parse(body)) if isinstance(node, ast.Name)}
    imports = [own for name, own in _IMPORTS.items() if name in used]
    missing = [own for own in imports if own not in body.split("\n")]
    return "\n".join([*missing, "import gsi_widgets as gsi", "", body])


def plain(value: Any) -> Any:
    """Return a NumPy scalar as Python or pandas holds it. `item` may turn a time into a count."""
    if isinstance(value, np.datetime64):
        return pd.Timestamp(value)
    if isinstance(value, np.timedelta64):
        return pd.Timedelta(value)
    return value.item() if isinstance(value, np.generic) else value


def literal(value: Any) -> str | None:
    """Return code for an equal value, or None if it has none."""
    match value := plain(value):
        case None | bool():
            return repr(value)
        case float() if not math.isfinite(value):
            return f"float('{float(value)}')"
        case str() | bytes() | int() | float():
            # A subclass may have a `repr` that is no code.
            base = next(own for own in (str, bytes, int, float) if isinstance(value, own))
            return base.__repr__(value)
        case Decimal():
            return f"decimal.Decimal({str(value)!r})"
        case list():
            return joined("[{}]", value)
        case tuple():
            return joined("({},)" if len(value) == 1 else "({})", value)
        case frozenset():
            return joined("{{{}}}", sorted(value, key=repr)) if value else "set()"
        case pd.Interval():
            return joined("pd.Interval({})", (value.left, value.right, value.closed))
    return _time_literal(value)


def label_code(label: Any) -> str | None:
    """Return code that finds the same row of a series. A date needs only its text for that."""
    label = plain(label)
    is_date = isinstance(label, dt.date) and label is not pd.NaT
    return repr(_date_text(label)) if is_date else literal(label)


def joined(
    form: str, items: Iterable[Any], spell: Callable[[Any], str | None] = literal
) -> str | None:
    """Put the code of some items into a form such as ``[{}]``, if they all have any."""
    parts = [spell(item) for item in items]
    return None if None in parts else form.format(", ".join(map(str, parts)))


def _time_literal(value: Any) -> str | None:
    match value:
        case dt.datetime() if value is not pd.NaT:
            return f"pd.Timestamp({_date_text(value)!r})"
        case dt.timedelta():
            return f"pd.Timedelta({str(pd.Timedelta(value))!r})"
        case pd.Period():
            # Its own text may be a range, or a fiscal quarter.
            with suppress(ValueError):
                if pd.Period(start := _date_text(value.start_time), value.freqstr) == value:
                    return f"pd.Period({start!r}, {value.freqstr!r})"
            return f"pd.Period(ordinal={value.ordinal}, freq={value.freqstr!r})"
    if type(value) in (dt.date, dt.time):
        return f"datetime.{type(value).__name__}.fromisoformat({value.isoformat()!r})"
    return None


def _date_text(date: dt.date) -> str:
    """Spell a moment in full, with any offset from UTC and any fraction of a second."""
    stamp = pd.Timestamp(date)
    if (offset := stamp.utcoffset()) and offset.seconds % 60:
        stamp = stamp.tz_convert("UTC")  # pandas cannot read the offset of a local mean time.
    return str(stamp.isoformat(" ")).removesuffix(" 00:00:00")
