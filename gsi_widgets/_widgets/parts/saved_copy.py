"""Keep a still copy of a widget among its cell's outputs, so that a saved notebook has it."""

import logging
import time
from contextvars import copy_context
from threading import Lock, Thread
from typing import Any
from uuid import uuid4

import ipywidgets as widgets
from IPython.core.getipython import get_ipython
from IPython.display import display

from .frontend import has_threads
from .still import sources, still_html

# The copy waits until the page has been still for this many seconds, so that it slows no click,
_REST = 0.3
# but no longer than this, so that a long run of tests is saved as it goes.
_LONGEST_WAIT = 5.0

# Where the widget cannot be drawn, its own output is an error, which this copy makes needless.
_QUIET = (
    "<style>.jp-OutputArea-child:has(+ .jp-OutputArea-child .gsi-fallback):not(:has(.gsi)) "
    "{ display: none; }</style>"
)
_NOTICE = (
    '<div style="margin-bottom:6px"><i>This is a saved picture. To make it live, run the '
    "notebook in Jupyter (Run ▸ Run All Cells), which starts it afresh.</i></div>"
)

_log = logging.getLogger("gsi_widgets")


class Stillable(widgets.VBox):
    """A box that keeps a picture of itself in the notebook, hidden for as long as it is live."""

    _saved: "SavedCopy | None" = None

    def close(self) -> None:
        """Close the widget. The notebook keeps its last picture."""
        self._leave_picture()
        super().close()

    def _leave_picture(self) -> None:
        """Make the last copy, which must come before any part is closed."""
        if self._saved is not None:
            self._saved.close()

    def _await_picture(self) -> None:
        """Wait a little for there to be something to copy."""

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return self._view() | {"text/html": _NOTICE + still_html(self)}

    def _ipython_display_(self, **_: Any) -> None:
        # A front end shows one form of an output, even if that fails. So the copy is another,
        # which can also be replaced without touching the widget.
        display(self._view(), raw=True)
        self._await_picture()
        self._saved = self._saved or SavedCopy(self)
        self._saved.show()

    def _view(self) -> dict[str, Any]:
        view = {"version_major": 2, "version_minor": 0, "model_id": self.model_id}
        return {"text/plain": "", "application/vnd.jupyter.widget-view+json": view}


class SavedCopy:
    """Watches what a widget shows, and replaces its copy in every cell that displayed it."""

    def __init__(self, root: widgets.Widget) -> None:
        self._root, self._id, self._html = root, uuid4().hex, ""
        self._sending, self._waiting = Lock(), Lock()
        self._stale, self._changed_at = False, 0.0
        self._threads, self._shell = has_threads(), get_ipython()
        # Only a kernel has outputs to replace. A terminal would print each one.
        self._follows = hasattr(self._shell, "kernel")
        # A notebook that is run unattended may be saved as soon as a cell ends. With no threads,
        # the end of each event's handler is the only other chance.
        self._event = "post_run_cell" if self._threads else "post_execute"
        if self._follows:
            self._shell.events.register(self._event, self._catch_up)

    def show(self) -> None:
        """Add the copy to the running cell's outputs."""
        with self._sending:
            self._send(self._copy(), update=False)

    def close(self) -> None:
        """Make a last copy, and no more."""
        if self._follows:
            self._catch_up()
            self._follows = False
            self._shell.events.unregister(self._event, self._catch_up)

    def _changed(self, _: object) -> None:
        self._stale, self._changed_at = True, time.monotonic()
        if self._follows and self._threads and self._waiting.acquire(blocking=False):
            # ipykernel 7.0 can send an output only in the context of a request.
            Thread(target=copy_context().run, args=(self._after_rest,), daemon=True).start()

    def _after_rest(self) -> None:
        latest = time.monotonic() + _LONGEST_WAIT
        while (left := min(self._changed_at + _REST, latest) - time.monotonic()) > 0:
            time.sleep(left)
        self._waiting.release()
        self._catch_up()

    def _catch_up(self, *_: object) -> None:
        with self._sending:
            if not (self._stale and self._follows):
                return
            try:
                if (html := self._copy()) != self._html:
                    self._send(html, update=True)
            except Exception:
                # No click waits for a copy, so a chart may be caught half drawn. Another follows.
                if not self._stale:
                    _log.exception("The notebook's copy of a widget could not be updated.")

    def _copy(self) -> str:
        self._stale = False
        for source in sources(self._root):
            source.observe(self._changed)
        return f'{_QUIET}<div class="gsi-fallback">{_NOTICE}{still_html(self._root)}</div>'

    def _send(self, html: str, *, update: bool) -> None:
        self._html = html
        # A display id is not saved, so the metadata repeat it for scripts/keep_copies.py.
        marks: dict[str, Any] = {"display_id": self._id, "metadata": {"gsi_copy": self._id}}
        display({"text/html": html, "text/plain": ""}, raw=True, update=update, **marks)
