"""Close a widget together with its parts, which ipywidgets leaves open."""

from collections.abc import Iterable

import ipywidgets as widgets


def close_all(roots: Iterable[widgets.Widget]) -> None:
    """Close widgets, and all that their state refers to: children, layouts, marks and scales."""
    found: dict[int, widgets.Widget] = {}
    waiting: list[object] = list(roots)
    while waiting:
        item = waiting.pop()
        if isinstance(item, widgets.Widget) and id(item) not in found:
            found[id(item)] = item
            waiting.extend(getattr(item, key) for key in item.keys)
        elif isinstance(item, dict):
            waiting.extend(item.values())
        elif isinstance(item, list | tuple):
            waiting.extend(item)
    for widget in found.values():
        widget.close()
