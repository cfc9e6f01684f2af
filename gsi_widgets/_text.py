"""How numbers, labels and lists read in messages and results."""

import math
from collections.abc import Iterable, Sequence
from datetime import datetime, time
from itertools import islice

import numpy as np


def label_text(label: object) -> str:
    """Spell an index label, without a midnight time or a trailing ``.0``."""
    if isinstance(label, datetime) and label.time() == time():
        return label.date().isoformat()
    if isinstance(label, float | np.floating):
        return f"{label:.12g}"
    return str(label)


def listing(items: Iterable[object], most: int = 8) -> str:
    """Join the first few items with commas."""
    shown = [label_text(item) for item in islice(items, most + 1)]
    return ", ".join(shown[:most]) + (", ..." if len(shown) > most else "")


def series_text(words: Sequence[str]) -> str:
    """Join words as in ``"jump, bend and spread"``."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def quoted(texts: Iterable[str]) -> str:
    """List the first few texts in quotes, cutting long ones short."""
    return listing(repr(text if len(text) <= 40 else text[:37] + "...") for text in texts)


def closed(sentence: str) -> str:
    """End a sentence with a stop, unless a list's dots already do."""
    return sentence if sentence.endswith("...") else f"{sentence}."


def counted(count: int, noun: str) -> str:
    """Spell a count with its noun, in the plural where needed."""
    return f"{count:,} {noun if count == 1 else plural(noun)}"


def plural(noun: str) -> str:
    """Spell a regular noun's plural."""
    if noun.endswith("y") and noun[-2] not in "aeou":
        return f"{noun[:-1]}ies"
    return noun + ("es" if noun.endswith("sh") else "s")


def number_text(value: float) -> str:
    """Spell a number to four figures, or to the unit if it has more before the point."""
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    return f"{value:,.0f}" if 9999.5 <= abs(value) < 1e12 else f"{value:.4g}"


def pvalue_text(pvalue: float, *, bound: bool = False) -> str:
    """Spell a p-value with its relation, such as ``= 0.031`` or ``≤ 2.1e-9``."""
    if pvalue < 1e-300:
        return "< 1e-300"
    digits = f"{pvalue:.3g}" if pvalue >= 1e-3 else f"{pvalue:.1e}".replace("e-0", "e-")
    return f"{'≤' if bound else '='} {digits}"


def brief_pvalue_text(pvalue: float, *, bound: bool = False) -> str:
    """Spell a p-value for a sentence, where a very small one is only said to be so."""
    return (
        "< 0.0001" if pvalue < 1e-4 else f"{'≤' if bound else '='} {rounded_text(pvalue, pvalue)}"
    )


def rounded_text(value: float, margin: float) -> str:
    """Spell a number to the place of the second figure of its margin of error."""
    if not (math.isfinite(value) and 0 < margin < math.inf):
        return number_text(value)
    decimals = 1 - math.floor(math.log10(margin) + 1e-9)
    value = round(value, decimals) + 0.0  # The sum turns a negative zero into zero.
    if decimals > 8 or abs(value) >= 1e15:
        return f"{value:.6g}"
    return f"{value:,.{max(decimals, 0)}f}" if value else "0"
