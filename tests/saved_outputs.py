"""Stand in for a notebook, and keep the outputs that it would save."""

from types import SimpleNamespace

from IPython.core.events import EventManager, available_events

from gsi_widgets._widgets.parts import saved_copy


class Notebook:
    """`sent` has every copy in turn, by the id of its widget's copy."""

    def __init__(self, monkeypatch):
        self.sent, self.views = {}, 0
        self._events = EventManager(None, available_events)
        shell = SimpleNamespace(kernel=None, events=self._events)
        monkeypatch.setattr(saved_copy, "get_ipython", lambda: shell)
        monkeypatch.setattr(saved_copy, "display", self._display)

    def show(self, *widgets):
        for widget in widgets:
            widget._ipython_display_()

    def saved(self, widget):
        """End a cell, and return a widget's copy as it then is."""
        self._events.trigger("post_execute")
        self._events.trigger("post_run_cell", None)
        return self.sent[widget._saved._id][-1]

    def _display(self, data, display_id=None, **_):
        if display_id is None:
            self.views += 1
        else:
            self.sent.setdefault(display_id, []).append(data["text/html"])
