"""The explorer's layout: what is on the page, and how each part is filled in."""

from collections.abc import Sequence
from html import escape
from typing import Any

import ipywidgets as widgets

from ..._answers.events.overlay import Mark
from ..._answers.events.sentences import (
    date_of,
    doubt_text,
    episode_text,
    percent_text,
    ranked_episodes,
)
from ..._answers.events.story import Story
from ..._answers.regions.names import region_name
from ..._core.results.region import Region
from ..._core.structures.graph import GraphStructure
from ..._core.structures.series import SeriesStructure
from ..._guarantees.simultaneous import Simultaneous
from ..._messages import worded
from ..._text import counted
from ..exploration.record import Entry, Record
from ..exploration.revelation import Revelation
from ..parts.closing import close_all
from ..parts.speller import Speller
from ..parts.style import button, row, set_visible, stylesheet
from ..views.view import Other, View
from .card import card_html, episode_html, event_html, tally_html, without_reason
from .controls import Controls
from .criterion import criterion_figure, draw_criterion
from .naming import Naming
from .picker import Picker
from .region_card import region_html, region_row
from .status import explanation_html, finding_html, terms_html
from .table import TestRow, TestTable, event_row
from .takeaway import Takeaway


class Page:
    """The explorer's widgets. It decides nothing.

    `said` is a note on the data that a page around this one already shows.
    """

    view: View

    def __init__(
        self,
        record: Record,
        controls: Controls,
        editing: Sequence[widgets.Widget],
        progress: widgets.Widget,
        spell: Speller,
        title: str,
        said: str,
    ) -> None:
        structure = record.origin._structure
        self._record, self._spell, self._controls = record, spell, controls
        self._revealed: Revelation | None = None
        self._editing, self._marks = editing, dict[Any, Mark]()
        self.naming = Naming(self._named)
        self._table, self.takeaway = TestTable(), Takeaway(record)
        size = f"{counted(structure.observations.count, 'value')}."
        about = " ".join([size, *(worded(own, spell) for own in structure.notes if own != said)])
        heading = widgets.HTML(
            f'<span class="gsi-title">'
            f"{escape(': '.join(filter(None, (title, structure.name))))}</span> "
            f'<span class="gsi-quiet">{escape(about)}</span>'
        )
        self.status, self.card, self.table = widgets.HTML(), widgets.HTML(), widgets.HTML()
        self.terms, self.explanation = widgets.HTML(), widgets.HTML()
        self._on_card: Entry | None = None
        self._tallied = False
        self.picker = Picker(self.select)
        self.choices = self.picker.choices
        self.test = button("Test", "Test the one picked in the list")
        self.test_all = button("Test all", "Test everything in this model")
        self.reveal = button("Reveal data", "Show the data. Later tests are marked exploratory")
        self.verdicts = button(
            "Show the verdicts", "Test everything, and show the data with the regions that differ"
        )
        self.go_open = button(
            "Switch to the open explorer",
            "Edit the changes over the data, with tests that stay valid",
        )
        self.test.disabled = self.test_all.disabled = True
        for hidden in (self.verdicts, self.go_open):
            set_visible(hidden, False)
        self._stage, self._criterion, self._extras, self._tools = (
            widgets.VBox(),
            widgets.VBox(),
            widgets.VBox(),
            row(),
        )
        self._tools.layout.grid_gap = "0 4px"
        self._edit_tools = row()
        self._edit_tools.layout.grid_gap = "0 4px"
        # Only one row of buttons parts the picture from the card, so both fit a laptop's screen.
        self.children = [
            *(stylesheet(), heading, self.status, self._stage, self._tools, progress, self.card),
            *(self.explanation, self.naming.box, self.terms, self._edit_tools),
            *(controls.widget, controls.fold),
            *(self._criterion, self.table, self._extras, self.takeaway.widget),
        ]

    def use(self, view: View) -> None:
        """Put a view on the page, in place of any other."""
        old = self.view.parts() if self._stage.children else []
        self.view, self._stage.children, self._extras.children = view, [view.widget], view.extras
        actions = self.verdicts, self.test, self.test_all, self.reveal, self.go_open
        self._tools.children = [self.picker.widget, *actions, *view.tools]
        self._edit_tools.children = [*view.edit_tools, *self._editing, self._controls.undo]
        self.takeaway.removes_season = False
        close_all(old)

    def show_scene(self, revealed: Revelation | None, chosen: Any = None) -> None:
        """Draw the model on show. With live tests, one of them is put on the card."""
        record, scene = self._record, self._record.scene
        assert scene is not None and scene.choice.model is not None
        live = scene.settings.abilities.allows_looking
        marks = revealed.overlay.marks if revealed else []
        self._marks = {
            own.location
            if own.finding.is_tabled
            else Other(own.finding.kind.name, own.location): own
            for own in marks
        }
        self._revealed = revealed
        if revealed is None:
            self.explanation.value = ""
        if self._regions and chosen is None:
            chosen = next(iter(self._regions))
        if live and chosen is None:
            chosen = self._most_notable()
        # The answer goes first, since a browser takes a while over each part of the chart.
        self.naming.load(revealed.story if revealed else None, self._marks)
        self.takeaway.names = self.naming.names
        self._fill_card(record.outcomes(record.plan()).get(repr(chosen)))
        self.view.draw(scene.structure, scene.choice.model, scene.settings.tidy)
        self.picker.offer(self._listed(), chosen)
        for control in (self.test, self.test_all):
            control.disabled = not scene.changes
            set_visible(control, not live)
        set_visible(self.reveal, not live)
        set_visible(self.verdicts, scene.analysis.scan is not None and not record.revealed)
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
        hint = self.view.hint if scene.changes or self._marks else self.view.idle_hint
        if self._regions:
            also = ", or two clusters to compare them" if scene.changes else ""
            hint = f"Click a region for its figures{also}."
        if scene.settings.abilities.holds_back and not scene.structure.has_clusters:
            hint = self.view.split_hint
        assert scene.choice.model is not None
        tested = self._record.is_committed
        self._controls.advise(scene.structure, scene.choice.model, scene.settings, tested=tested)
        # A live headline is a verdict, so its cautions go with it. Others follow the card.
        cautions = self._cautions() if self._record.is_live else []
        to_count = [] if self._tallied and not self._record.is_live else self._tested()
        marks, regions = list(self._marks.values()), list(self._regions.values())
        self.status.value = finding_html(self._record, hint, to_count, marks, cautions, regions)
        self._show_terms()

    def show_data(self, revealed: Revelation) -> None:
        """Add values, their fit and any criterion."""
        record, scene = self._record, self._record.scene
        assert scene is not None
        self._revealed = revealed
        self.view.reveal(revealed)
        self.explanation.value = explanation_html(revealed.sentences)
        traced = revealed.trace is not None and scene.settings.abilities.conditions
        set_visible(self._criterion, traced)
        if traced and revealed.trace is not None:
            if not self._criterion.children:
                self._criterion.children = [criterion_figure()]
            draw_criterion(self._criterion.children[0], revealed.trace)
        self.reveal.disabled = record.revealed
        if record.revealed:
            set_visible(self.verdicts, False)
        structure = scene.structure
        editable = isinstance(structure, SeriesStructure) and structure.searchable
        allowed = editable and not Simultaneous.refusal(structure)
        set_visible(
            self.go_open,
            allowed and record.revealed and not scene.settings.abilities.allows_looking,
        )

    def list_regions(self) -> None:
        """Add any that have just been revealed to the list and the table, and show the first."""
        if first := next(iter(self._regions), None):
            self.picker.offer(self._listed(), first)
            self.select(first)
            self.show_table()

    def select(self, target: Any) -> None:
        """Shade a change, and show its result if it has one. This runs no test."""
        if (scene := self._record.scene) is None:
            return
        self.naming.offer(target)
        if isinstance(target, Other):
            if region := self._regions.get(target):
                card = region_html(self._graph, region, scene.settings.level)
            else:
                card = event_html(self._story, self._marks[target], self.naming.name_of(target))
            self._set_card(card + self._episode_of(target))
            self.view.highlight(target, "")
            self.picker.show(target)
        elif (entry := self._record.outcomes(self._record.plan()).get(repr(target))) is not None:
            self.show_entry(entry)
        else:
            self.view.highlight(target, scene.settings.contrast)
            self._set_card("")
        self.show_status()

    def show_entry(self, entry: Entry) -> None:
        """Put a result or a running bound on the card, and shade what it compares."""
        target = entry.result.target
        self.naming.offer(target)
        self._fill_card(entry)
        self.view.highlight(target, entry.result.contrast)
        self.picker.show(target)
        self._show_terms()

    def show_tally(self) -> None:
        """Put the count of confirmed changes on the card."""
        if len(tested := self._tested()) > 1:
            self._set_card(tally_html(tested, self._spell), tally=True)
            self.view.highlight(None, "")
            self.show_status()

    def show_table(self) -> None:
        """Bring the table, the markers and the status up to date."""
        record, tested = self._record, self._tested()
        places = {repr(target): at for at, target in enumerate(self.picker.targets)}
        rows = {entry: places[repr(entry.result.target)] for entry in tested}
        others = {
            place: self._row_of(target)
            for place, target in enumerate(self.picker.targets)
            if isinstance(target, Other)
        }
        shifts = {target for target, own in self._marks.items() if own.finding.verdict == "shift"}
        shifted = {entry for entry in record.live if entry.result.target in shifts}
        self.table.value = self._table.html(
            record.every, rows, others, shifted, live=record.is_live
        )
        settled = (entry for entry in tested if entry.significant or not entry.result.is_bound)
        self.view.mark({entry.result.target: entry.confirmed for entry in settled})
        self.takeaway.refresh()
        self.show_status()

    def restyle(self) -> None:
        """Follow a change to the picture that leaves the model as it is."""
        self.takeaway.removes_season = self.view.removes_season
        self.takeaway.names = self.naming.names
        self.takeaway.withdraw_report()
        self.takeaway.refresh()

    def _show_terms(self) -> None:
        cautions = [] if self._record.is_live else self._cautions()
        unsaid = [each for each in cautions if escape(each) not in self.card.value]
        self.terms.value = terms_html(self._record, self._on_card, unsaid, self._spell)

    def _cautions(self) -> list[str]:
        remarks = self._revealed.remarks if self._revealed else ()
        reason = self._record.plan().reason
        return [
            own for each in remarks if (own := without_reason(worded(each, self._spell), reason))
        ]

    def _fill_card(self, entry: Entry | None) -> None:
        if entry is None:
            self._set_card("")
            return
        bounds = self._revealed.bounds.get(entry.result.target) if self._revealed else None
        target, percent = entry.result.target, ""
        if (mark := self._marks.get(target)) and not mark.finding.units.logged:
            percent = percent_text(self._story.percent(mark.finding))
        viewed, name = len(self._record.viewed), self.naming.name_of(target)
        is_shift = mark is not None and mark.finding.verdict == "shift"
        as_shift = doubt_text(self._story, mark.finding) if mark and is_shift else ""
        card = card_html(entry, viewed, bounds, self._spell, name, percent, as_shift)
        self._set_card(card + self._episode_of(target), entry)

    def _set_card(self, html: str, entry: Entry | None = None, *, tally: bool = False) -> None:
        """Fill the card, and note what it says, which the lines around it then leave out."""
        self.card.value, self._on_card, self._tallied = html, entry, tally

    def _episode_of(self, target: Any) -> str:
        mark = self._marks.get(target)
        return episode_html(episode_text(self._story, mark.finding.point)) if mark else ""

    @property
    def _story(self) -> Story:
        assert self._revealed is not None and self._revealed.story is not None
        return self._revealed.story

    @property
    def _regions(self) -> dict[Other, Region]:
        regions = self._revealed.regions if self._revealed else ()
        return {Other("region", at): own for at, own in enumerate(regions)}

    @property
    def _graph(self) -> GraphStructure:
        structure = self._record.origin._structure
        assert isinstance(structure, GraphStructure)
        return structure

    def _row_of(self, target: Other) -> TestRow:
        assert self._record.scene is not None
        if region := self._regions.get(target):
            return region_row(self._graph, region, self._record.scene.settings.level)
        return event_row(self._story, self._marks[target].finding)

    def _most_notable(self) -> Any:
        """Return the start of the weightiest episode, or else the surest change."""
        if self._marks and self._story.events:
            episode = ranked_episodes(self._story, {})[0][0]
            first = next((event for event in episode if event.main), episode[0]).first
            return next(target for target, mark in self._marks.items() if mark.finding is first)
        surest = min(self._record.live, key=lambda entry: entry.result.pvalue, default=None)
        return surest and surest.result.target

    def _listed(self) -> list[tuple[str, Any]]:
        """Return the caption and the target of each change, and of each other event."""
        assert self._record.scene is not None
        listed: list[tuple[str, Any]] = [
            (change.caption, change.target) for change in self._record.scene.changes
        ]
        others: list[tuple[str, Any]] = [
            (f"{target.kind} at {date_of(self._story, mark.finding.point)}", target)
            for target, mark in self._marks.items()
            if isinstance(target, Other)
        ]
        if others:
            return sorted(listed + others, key=lambda own: getattr(own[1], "location", own[1]))
        regions = self._regions.items()
        return [*((f"region {region_name(self._graph, own)}", at) for at, own in regions), *listed]

    def _named(self, target: Any) -> None:
        self.select(target)
        self.restyle()

    def _tested(self) -> list[Entry]:
        """Return the tests made of the changes on show, on the present terms."""
        outcomes = self._record.outcomes(self._record.plan())
        return [entry for target in self.picker.targets if (entry := outcomes.get(repr(target)))]
