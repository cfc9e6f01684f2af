"""The explorer's layout: what is on the page, and how each part is filled in."""

from html import escape

import ipywidgets as widgets

from .._exploration.record import Entry, Record
from .._exploration.revelation import Revelation
from .._text import counted
from .card import card_html, table_html, table_row_html, viewed_line
from .controls import Controls
from .criterion import criterion_figure, draw_criterion
from .style import row, set_visible, stylesheet
from .takeaway import Takeaway
from .view import View


def _button(description: str, tooltip: str) -> widgets.Button:
    return widgets.Button(description=description, tooltip=tooltip, layout={"width": "auto"})


class Page:
    """The explorer's widgets. It decides nothing."""

    def __init__(
        self, record: Record, view: View, controls: Controls, progress: widgets.Widget
    ) -> None:
        structure = record.problem._structure
        self._record, self._structure, self.view = record, structure, view
        self._takeaway = Takeaway(record)
        size = counted(structure.observations.count, "observation")
        title = f"{structure.title[0].upper()}{structure.title[1:]}"
        if structure.name:
            title += f": {structure.name}"
        heading = widgets.HTML(
            f'<span class="gsi-title">{escape(title)}</span> '
            f'<span class="gsi-quiet">{escape(" ".join([f"{size}.", *structure.notes]))}</span>'
        )
        self.status, self.card, self.table = widgets.HTML(), widgets.HTML(), widgets.HTML()
        self.choices = widgets.Dropdown(description="Or pick", layout={"width": "auto"})
        self.test = _button("Test", "Test the one picked in the list")
        self.test_all = _button("Test all", "Test everything in this model")
        self.reveal = _button("Reveal data", "Show the data. Later tests are marked exploratory")
        self._criterion, self._advice = widgets.VBox(), widgets.HTML()
        self._rows: list[str] = []
        self.children = [
            *(stylesheet(), heading, controls.widget, controls.fold),
            *(view.widget, self._criterion, self._advice, self.status),
            *(row(self.choices, self.test, self.test_all, self.reveal), progress),
            *(self.card, self.table, *view.extras, self._takeaway.widget),
        ]
        self._offer([])

    def show_scene(self, revealed: Revelation | None) -> None:
        """Draw the model on show, and clear the card of the one before."""
        scene = self._record.scene
        assert scene is not None and scene.choice.model is not None
        model, tidy = scene.choice.model, scene.settings.tidy
        self.view.draw(model, tidy)
        changes = self._structure.changes(model, tidy)
        self._offer([(change.caption, change.target) for change in changes if change.kept])
        self.card.value = ""
        if revealed is not None:
            self.show_data(revealed)
        self.show_status()

    def show_status(self) -> None:
        """Say what was found, and what a test will account for."""
        scene = self._record.scene
        if scene is None or scene.choice.model is None:
            self.status.value = "No model is drawn yet. Change a setting to try again."
            return
        found = self._structure.describe(scene.choice.model, scene.settings.tidy)
        hint = self.view.hint if self.choices.options else self.view.idle_hint
        hidden = "The data stay hidden, so that your choice cannot bias a test."
        plan = self._record.plan()
        terms = [
            f"New tests are exploratory, because {plan.reason}." if plan.reason else hidden,
            viewed_line(len(plan.viewed), len(self._record.viewed)),
        ]
        if scene.noise.source != "given":
            terms.append(f"Sigma is estimated as {scene.noise.scale:.4g}.")
        self.status.value = (
            f'<div class="gsi-status"><b>{escape(found)}.</b> {hint}'
            f'<div class="gsi-quiet">{" ".join(terms)}</div></div>'
        )

    def show_data(self, revealed: Revelation) -> None:
        """Add the data, the fit and the criterion."""
        self.view.reveal(revealed.y, revealed.fit)
        set_visible(self._criterion, revealed.trace is not None)
        if revealed.trace is not None:
            if not self._criterion.children:
                self._criterion.children = [criterion_figure()]
            draw_criterion(self._criterion.children[0], revealed.trace)
        advice = escape(revealed.advice.replace("Try gsi.Search()", "Choose it under Rule"))
        self._advice.value = advice and f'<div class="gsi-caution">{advice}</div>'
        self.reveal.disabled = True

    def show_entry(self, entry: Entry) -> None:
        """Put a result or a running bound on the card, and shade what it compares."""
        self.card.value = card_html(entry, len(self._record.viewed))
        target = entry.result.target
        self.view.highlight(target, entry.result.contrast)
        if any(target == offered for _, offered in self.choices.options):
            self.choices.value = target

    def show_table(self) -> None:
        """Bring the table of tests up to date."""
        if fresh := self._record.entries[len(self._rows) :]:
            self._rows.extend(map(table_row_html, fresh))
            self.table.value = table_html(self._rows)
            self._takeaway.refresh()

    def _offer(self, options: list[tuple[str, object]]) -> None:
        self.choices.options = options
        self.choices.index = 0 if options else None
        set_visible(self.choices, bool(options))
        self.test.disabled = self.test_all.disabled = not options
