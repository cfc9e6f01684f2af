"""Fonts for labels in any script. Matplotlib falls back only on the fonts that it is told of."""

from contextlib import suppress
from typing import Any

# It claims every character, and draws a box for each.
_PLACEHOLDER = "lastresort"
# What a damaged, missing or bitmap font raises.
_UNUSABLE = (OSError, RuntimeError, ValueError)


def add_fallback_fonts(label: Any) -> None:
    """Follow a label's own fonts with installed ones that have the characters which those lack."""
    from matplotlib import font_manager

    families = list(label.get_fontfamily())
    missing = {character for character in label.get_text() if not character.isspace()}
    for family in families:
        properties = label.get_fontproperties().copy()
        properties.set_family(family)
        missing -= _drawable(font_manager.findfont(properties), missing)
    if not missing:
        return
    _register_new_fonts()
    offers = {family: _drawable(file, missing) for family, file in _plainest_files().items()}
    # The fewest fonts, so that a word is not patched together from several.
    while missing:
        best = max(offers, key=lambda family: len(offers[family] & missing))
        if not offers[best] & missing:
            break
        families.append(best)
        missing -= offers[best]
    label.set_fontfamily(families)


def _drawable(file: str, characters: set[str]) -> set[str]:
    from matplotlib.ft2font import FT2Font

    with suppress(*_UNUSABLE):
        if (font := FT2Font(file)).scalable:
            return {character for character in characters if font.get_char_index(ord(character))}
    return set()


def _register_new_fonts() -> None:
    """Add the fonts that were installed after Matplotlib made its list, which it never renews."""
    from matplotlib import font_manager

    known = {entry.fname for entry in font_manager.fontManager.ttflist}
    for file in sorted(set(font_manager.findSystemFonts()) - known):
        with suppress(*_UNUSABLE):
            font_manager.fontManager.addfont(file)


def _plainest_files() -> dict[str, str]:
    """Return each family's most regular file, with the sans-serif families first."""
    from matplotlib import font_manager

    def oddness(entry: Any) -> tuple[bool, bool, int, str]:
        weight = font_manager.weight_dict.get(entry.weight, entry.weight)
        is_sans = "Sans" in entry.name or "Gothic" in entry.name
        return entry.style != "normal", not is_sans, abs(weight - 400), entry.name

    files: dict[str, str] = {}
    for entry in sorted(font_manager.fontManager.ttflist, key=oddness):
        if _PLACEHOLDER not in entry.name.lower().replace(" ", ""):
            files.setdefault(entry.name, entry.fname)
    return files
