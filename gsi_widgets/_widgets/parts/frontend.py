"""What differs between the places where the widgets run."""

import sys
from functools import cache
from threading import Thread
from typing import Any

import ipywidgets as widgets

MODERN = int(widgets.__version__.split(".")[0]) >= 8


def in_colab() -> bool:
    """Say whether the kernel is Colab's."""
    return "google.colab" in sys.modules


def has_threads() -> bool:
    """Say whether a thread can start, and its updates be seen. Colab shows none."""
    if in_colab():
        return False
    try:
        Thread(daemon=True).start()
    except RuntimeError:  # As in a browser's Python.
        return False
    return True


@cache
def enable_widgets() -> None:
    """Let Colab draw widgets other than its own."""
    if in_colab():
        from google.colab import output

        output.enable_custom_widget_manager()


def tip(text: str) -> dict[str, str]:
    """Return the argument that gives a labelled control a tooltip."""
    return {"tooltip" if MODERN else "description_tooltip": text}


def fold(title: str, child: widgets.Widget) -> widgets.Accordion:
    """Return a closed fold."""
    accordion = widgets.Accordion([child], selected_index=None)
    accordion.set_title(0, title)
    return accordion


def focus(widget: Any) -> None:
    """Give a control the keyboard, where that can be done."""
    if MODERN:
        widget.focus()
