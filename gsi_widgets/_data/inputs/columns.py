"""Name a table's series, and tell them from its codes."""

import re
from collections.abc import Hashable

from ..._text import listing

# The key of `DataFrame.attrs` under which a file reader lists the columns that are series.
CHOSEN_COLUMNS = "gsi_chosen_columns"

_ID = re.compile(r"(.*[ _.])?(id|code|key|zip|fips)|index|rows?|row_?names?|no\.?|#|unnamed: \d+")


def name_text(name: Hashable) -> str:
    """Spell a series' name."""
    return ", ".join(map(name_text, name)) if isinstance(name, tuple) else listing([name])


def is_id(name: Hashable) -> bool:
    """Say whether a column's name is that of a code, such as ``shop_id`` or ``shopId``."""
    spelt = str(name).strip()
    return bool(_ID.fullmatch(spelt.lower()) or re.fullmatch(r".*[a-z]I[dD]", spelt))
