"""The explorer's layout: what is on the page, and how each part is filled in."""

from html import escape
from typing import Any

import ipywidgets as widgets

from .._api.analysis import GUARANTEES
from .._exploration.record import Entry, Record
from .._exploration.revelation import Revelation
from .._messages import worded
from .._structures.series import SeriesStructure
from .._text import counted
from .card import card_html, tally_html
from .closing import close_all
from .controls import Controls
from .criterion import criterion_figure, draw_criterion
from .picker import Picker
from .speller import Speller
from .status import status_html
from .style import button, row, set_visible, stylesheet
from .table import Table
from .takeaway import Takeaway
from .view import View


class Page:
    """The explorer's widgets. It decides nothing."""

    view: View

    def __init__(
        self,
        record: Record,
        controls: Controls,
        progress: widgets.Widget,
        spell: Speller,
        title: str,
    ) -> None:
        structure = record.origin._structure
        self._record, self._spell, self._undo = record, spell, controls.undo
        self._revealed: Revelation | None = None
        self._table, self.takeaway = Table(), Takeaway(record)
        size = f"{counted(structure.observations.count, 'observation')}."
        about = " ".join([size, *(worded(note, spell) for note in structure.notes)])
        heading = widgets.HTML(
            f'<span class="gsi-title">'
            f"{escape(': '.join(filter(None, (title, structure.name))))}</span> "
            f'<span class="gsi-quiet">{escape(about)}</span>'
        )
        self.status, self.card, self.table = widgets.HTML(), widgets.HTML(), widgets.HTML()
        self.picker = Picker(self.select)
        self.choices = self.picker.choices
        self.test = button("Test", "Test the one picked in the list")
        self.test_all = button("Test all", "Test everything in this model")
        self.reveal = button("Reveal data", "Show the data. Later tests are marked exploratory")
        self.go_open = button(
            "Go on in the open", "Edit the changes over the data, with tests that stay valid"
        )
        self.test.disabled = self.test_all.disabled = True
        set_visible(self.go_open, False)
        self._stage, self._criterion, self._extras, self._tools = (
            widgets.VBox(),
            widgets.VBox(),
            widgets.VBox(),
            row(),
        )
        self._tools.layout.grid_gap = "0 4px"
        self.children = [
            *(stylesheet(), heading, controls.widget, controls.fold, self._stage, self._criterion),
            *(
                self._tools,
                self.status,
                progress,
                self.card,
                self.table,
                self._extras,
                self.takeaway.widget,
            ),
        ]

    def use(self, view: View) -> None:
        """Put a view on the page, in place of any other."""
        old = self.view.parts() if self._stage.children else []
        self.view, self._stage.children, self._extras.children = view, [view.widget], view.extras
        actions = self.test, self.test_all, self.reveal, self.go_open
        self._tools.children = [self.picker.widget, *actions, *view.tools, self._undo]
        close_all(old)

    def show_scene(self, revealed: Revelation | None, chosen: Any = None) -> None:
        """Draw the model on show. With live tests, one of them is put on the card."""
        record, scene = self._record, self._record.scene
        assert scene is not None and scene.choice.model is not None
        live = scene.settings.guarantee == "simultaneous"
        if live and chosen is None and record.live:
            chosen = min(record.live, key=lambda entry: entry.result.pvalue).result.target
        # The answer goes first, since a browser takes a while over each part of the chart.
        self._revealed = revealed
        self._fill_card(record.outcomes(record.plan()).get(repr(chosen)))
        self.view.draw(scene.structure, scene.choice.model, scene.settings.tidy)
        self.picker.offer(scene.changes, chosen)
        for control in (self.test, self.test_all):
            control.disabled = not scene.changes
            set_visible(control, not live)
        set_visible(self.reveal, not live)
        if revealed is not None:
            self.show_data(revealed)
        self.takeaway.withdraw_report()
        self.select(chosen if chosen in self.picker.targets else None)
        self.show_table()

    def show_status(self) -> None:
        """Say what was found, and what a test will account for."""
        if (scene := self._record.scene) is None:
            self.status.value = "No model is drawn yet. Change a setting to try again."
            return
        hint = self.view.hint if scene.changes else self.view.idle_hint
        if scene.settings.guarantee == "split" and not scene.structure.has_clusters:
            hint = self.view.split_hint
        remarks = self._revealed.remarks if self._revealed else ()
        self.status.value = status_html(self._record, hint, self._tested(), remarks, self._spell)

    def show_data(self, revealed: Revelation) -> None:
        """Add values, their fit and any criterion."""
        record, scene = self._record, self._record.scene
        assert scene is not None
        self._revealed = revealed
        self.view.reveal(revealed)
        traced = revealed.trace is not None and scene.settings.guarantee == "conditional"
        set_visible(self._criterion, traced)
        if traced and revealed.trace is not None:
            if not self._criterion.children:
                self._criterion.children = [criterion_figure()]
            draw_criterion(self._criterion.children[0], revealed.trace)
        self.reveal.disabled = record.revealed
        structure = scene.structure
        editable = isinstance(structure, SeriesStructure) and structure.searchable
        allowed = editable and not GUARANTEES["simultaneous"].refusal(structure)
        set_visible(
            self.go_open, allowed and record.revealed and scene.settings.guarantee != "simultaneous"
        )

    def select(self, target: Any) -> None:
        """Shade a change, and show its result if it has one. This runs no test."""
        if (scene := self._record.scene) is None:
            return
        if (entry := self._record.outcomes(self._record.plan()).get(repr(target))) is not None:
            self.show_entry(entry)
        else:
            self.view.highlight(target, scene.settings.contrast)
            self.card.value = ""

    def show_entry(self, entry: Entry) -> None:
        """Put a result or a running bound on the card, and shade what it compares."""
        target = entry.result.target
        self._fill_card(entry)
        self.view.highlight(target, entry.result.contrast)
        self.picker.show(target)

    def show_tally(self) -> None:
        """Put the count of confirmed changes on the card."""
        if len(tested := self._tested()) > 1:
            self.card.value = tally_html(tested, self._spell)
            self.view.highlight(None, "")

    def show_table(self) -> None:
        """Bring the table, the markers and the status up to date."""
        record, tested = self._record, self._tested()
        places = {repr(target): at for at, target in enumerate(self.picker.targets)}
        rows = {entry: places[repr(entry.result.target)] for entry in tested}
        self.table.value = self._table.html(record.every, rows, live=bool(record.live))
        settled = (entry for entry in tested if entry.significant or not entry.result.is_bound)
        self.view.mark({entry.result.target: entry.confirmed for entry in settled})
        self.takeaway.refresh()
        self.show_status()

    def _fill_card(self, entry: Entry | None) -> None:
        if entry is None:
            self.card.value = ""
            return
        bounds = self._revealed.bounds.get(entry.result.target) if self._revealed else None
        self.card.value = card_html(entry, len(self._record.viewed), bounds, self._spell)

    def _tested(self) -> list[Entry]:
        """Return the tests made of the changes on show, on the present terms."""
        outcomes = self._record.outcomes(self._record.plan())
        return [entry for target in self.picker.targets if (entry := outcomes.get(repr(target)))]
