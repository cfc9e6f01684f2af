"""Look at, and click on, widgets without a browser."""

import ipywidgets as widgets
import numpy as np


def sent_state(root):
    """Return all that the browser is sent about a widget and its parts, free of ids."""
    numbers, states = {}, []

    def plain(value):
        if isinstance(value, str) and value.startswith("IPY_MODEL_"):
            return visit(widgets.widget_serialization["from_json"](value, None))
        if isinstance(value, dict):
            return {key: plain(value[key]) for key in sorted(value, key=str)}
        if isinstance(value, list | tuple):
            return [plain(item) for item in value]
        if isinstance(value, memoryview | np.ndarray):
            return value.tobytes()
        return value

    def visit(widget):
        if widget.model_id not in numbers:
            numbers[widget.model_id] = len(numbers)
            states.append(plain(widget.get_state()))
        return numbers[widget.model_id]

    visit(root)
    return states


def settled(explorer):
    """Wait for any work in the background."""
    explorer._jobs.wait()
    return explorer


def page_text(explorer):
    """Return the HTML on the page."""
    states = sent_state(settled(explorer))
    return " ".join(state["value"] for state in states if state["_model_name"] == "HTMLModel")


def click(mark, index):
    mark._handle_custom_msgs(None, {"event": "element_click", "data": {"index": index}}, None)
