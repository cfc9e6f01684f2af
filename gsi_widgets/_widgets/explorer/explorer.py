"""The explorer: it keeps the traits, the page and the record in step."""

import copy
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
import traitlets

from ..._api.problem import Problem
from ..._api.selection import Selection, inquiry_of, written
from ..._api.spelling import same
from ..._core.noise.options import is_unknown
from ..._core.results.result import Result
from ..._core.rules.base import Offer
from ..._search.rule import Search
from ..exploration.export import record_csv
from ..exploration.record import Record
from ..exploration.revelation import revelation
from ..exploration.settings import NAMES, Settings
from ..parts.closing import close_all
from ..parts.jobs import Job, Jobs
from ..parts.saved_copy import Stillable
from ..parts.speller import Speller
from ..parts.still import Still, still_html
from ..views.view import Actions, Other, View
from .batch import run_tests
from .controls import Controls
from .editor import Editor
from .page import Page

_DRAWING = "Finding the model"
_PICTURE_PATIENCE = 5.0  # seconds that a cell waits, so that its saved output has the model

# Makes a view, which is told whether its model may be edited.
MakeView = Callable[[Actions, bool], View]


class _Copied(traitlets.Any):
    """A trait that takes and gives copies, so that an edit in place cannot bypass the tests."""

    def get(self, obj: traitlets.HasTraits, cls: Any = None) -> Any:
        return copy.deepcopy(super().get(obj, cls))

    def validate(self, obj: traitlets.HasTraits, value: Any) -> Any:
        return copy.deepcopy(value)


class Explorer(Stillable):
    """A clickable view of a problem, blind or open. Get one from `explore`.

    Attributes
    ----------
    stop, sigma, correlation, declutter, same_sign, contrast, condition_on, alternative, level
        The settings, as in `explore`. They are traits: setting one redraws the page before
        it returns, and moving a control sets one. A value that fails is raised and undone.
    guarantee, seed, noise, season, log_scale, covariates
        More of them, as in `detect`, where `log_scale` is ``log``. The last four apply only to
        what `detect` returned.
    """

    stop = traitlets.Any()
    sigma = _Copied()
    correlation = _Copied()
    declutter = traitlets.Any()
    same_sign = traitlets.Any()
    contrast = traitlets.Any()
    condition_on = traitlets.Any()
    alternative = traitlets.Any()
    level = traitlets.Any()
    guarantee = traitlets.Any()
    seed = traitlets.Any()
    noise = traitlets.Any()
    season = _Copied()
    log_scale = traitlets.Any()
    covariates = _Copied()

    def __init__(
        self,
        record: Record,
        settings: Settings,
        offers: list[Offer],
        make_view: MakeView,
        outer: Speller | None = None,
        said: str = "",
    ) -> None:
        structure, detected = record.origin._structure, not isinstance(record.origin, Problem)
        self._spell = Speller()
        self._record, self._jobs, self._make_view = record, Jobs(self._spell), make_view
        self._settings = self._wanted = settings
        self._controls = Controls(
            structure, offers, self._edited, self._searched, detected=detected
        )
        self._editor = Editor(record, self._controls, self._edited)
        self._spell.outer = outer
        title = "Changes" if detected else f"{structure.title[0].upper()}{structure.title[1:]}"
        self._page = page = Page(
            record,
            self._controls,
            self._editor.buttons,
            self._jobs.widget,
            self._spell,
            title,
            said,
        )
        self._open: bool | None = None
        self._use_view_for(settings)
        super().__init__(page.children)
        self.add_class("gsi")
        self._show_settings()
        self.observe(self._trait_set, NAMES)
        page.test.on_click(lambda _: self._picked([page.choices.value]))
        page.test_all.on_click(lambda _: self._picked(None))
        page.reveal.on_click(lambda _: self._clicked("Revealing the data", self._reveal))
        page.verdicts.on_click(lambda _: self._clicked("Testing", self._test_and_reveal))
        page.go_open.on_click(lambda _: self._edited(_in_the_open))
        page.takeaway.report.on_click(
            lambda _: self._clicked("Making the report", self._offer_report)
        )
        self._jobs.start(_DRAWING, self._drawing(settings))

    @property
    def results(self) -> pd.DataFrame:
        """The tests made, with their settings, a ``planned`` column, and the ``reason`` if not.

        Under the simultaneous guarantee they end with those of the model on show.
        """
        return self._record.table()

    @property
    def code(self) -> str:
        """Python that reproduces every test made, with the models that it accounted for."""
        return self._page.takeaway.code()

    def to_csv(self) -> str:
        """Return `results` as the download gives it, with no cell that could run as a formula."""
        return record_csv(self._record)

    @property
    def selection(self) -> Selection:
        """The model on show, accounting for the models viewed."""
        self._await_drawing()
        with self._jobs.lock:
            if (selection := self._record.plan().selection) not in self._record.lent:
                self._record.lent.append(selection)
            return selection

    def test(
        self, target: Any = None, *, label: Any = None, time_limit: float | None = None
    ) -> Result:
        """Do what a click does, and return the result.

        Parameters
        ----------
        target, label, time_limit
            As in `Selection.test`.

        Returns
        -------
        Result
        """
        selection = self.selection

        def work(job: Job) -> Result:
            return run_tests(
                job,
                self._jobs,
                self._record,
                self._page,
                [inquiry_of(selection).target(target, label)],
                time_limit,
            )[0]

        return self._jobs.run("Testing", work)

    def test_all(self) -> pd.DataFrame:
        """Test everything in the model on show, and return `results`."""
        self._await_drawing()
        self._jobs.run(
            "Testing", lambda job: run_tests(job, self._jobs, self._record, self._page, None)
        )
        return self.results

    def reveal(self) -> None:
        """Show the data, the fit and the criterion. Later tests are exploratory."""
        self._await_drawing()
        self._jobs.run("Revealing the data", self._reveal)

    def snapshot(self) -> Still:
        """Return the picture and the table as they are now, for a notebook to show and save.

        It holds only what the page shows, so a blind explorer's is blind.
        """
        self._await_drawing()
        with self._jobs.lock:
            return Still(still_html(self))

    def to_html(self, path: str | os.PathLike[str] | None = None) -> str | None:
        """Write a report of the model on show, as `Selection.to_html` does.

        The report shows the data, so this first tests the whole model and then reveals them.
        """
        self._await_drawing()
        return written(self._jobs.run("Making the report", self._report), path)

    def close(self) -> None:
        """Stop any work, and close the widget with all its parts."""
        if self.comm is not None and hasattr(self, "_page"):
            self._jobs.stop()
            self._leave_picture()
            close_all(
                [*self.children, self.layout, *self._page.view.parts(), *self._controls.parts()]
            )
        super().close()

    def _compromise(self, reason: str) -> None:
        with self._jobs.lock:
            self._record.compromise(reason)
            self._page.show_status()

    def _is_drawing(self) -> bool:
        return self._jobs.label == _DRAWING

    def _await_picture(self) -> None:
        self._jobs.wait(_PICTURE_PATIENCE)

    def _use_view_for(self, settings: Settings) -> None:
        self._spell.controls = self._controls.by_option(settings.abilities)
        if self._open != (editable := not settings.abilities.conditions):
            actions = Actions(
                self._marker_picked,
                self._editor.move,
                self._editor.group,
                self._typed,
                self._page.restyle,
            )
            self._page.use(self._make_view(actions, editable))
            self._open = editable

    def _await_drawing(self) -> None:
        if self._is_drawing():
            self._jobs.wait()

    def _edited(self, edit: Callable[[Settings], Settings], chosen: Any = None) -> None:
        """Follow a control. The edit builds on any settings that are still being drawn."""
        with self._jobs.guard():
            try:
                settings = edit(self._wanted)
            except ValueError:
                self._controls.show(self._wanted)
                raise
            self._jobs.start(_DRAWING, self._drawing(settings, chosen))

    def _searched(self, search: Search) -> None:
        self._editor.search(search)

    def _typed(self, label: str, kind: str) -> None:
        with self._jobs.guard():
            self._editor.add_at(label, kind)

    def _trait_set(self, change: dict[str, Any]) -> None:
        name, value = change["name"], change["new"]
        if same(value, getattr(self._settings, name)):
            return
        self._await_drawing()

        def work(job: Job) -> None:
            job.on_stop = self._show_settings
            self._drawing(replace(self._settings, **{name: value}))(job)

        self._jobs.run(_DRAWING, work)

    def _drawing(self, settings: Settings, chosen: Any = None) -> Callable[[Job], None]:
        def work(job: Job) -> None:
            record = self._record
            with job.current():
                self._wanted = settings
                if record.scene is None:
                    self._settings = settings  # There is no picture to fall back to.
                job.on_stop = self._show_settings
                self._controls.show(settings)
            scene = record.prepare(settings)
            live, revealed = record.run_all(scene), None
            if scene.choice.model is not None:
                revealed = revelation(scene, raw=record.revealed, planned=record.planned(scene))
                _ = scene.inquiry.cost_of_auto  # It is slow, and the page will ask for it.
            with job.current():
                record.show(scene, live)
                self._settings = settings
                self._use_view_for(settings)
                self._editor.drawn(settings)
                self._page.show_scene(revealed, chosen)
                job.on_stop = lambda: None
                self._show_settings()

        return work

    def _show_settings(self) -> None:
        """Make the traits and the controls match the picture."""
        with self._jobs.lock:
            self._wanted = self._settings
            self._controls.show(self._settings)
            self._page.show_status()
            for name in NAMES:
                if not same(getattr(self, name), value := getattr(self._settings, name)):
                    setattr(self, name, value)

    def _clicked(self, label: str, work: Callable[[Job], object]) -> None:
        with self._jobs.guard():
            if self._is_drawing():
                raise ValueError("The model is still being found. Wait for it, or press Cancel.")
            self._jobs.start(label, work)

    def _picked(self, targets: Sequence[Any] | None) -> None:
        if targets and isinstance(targets[0], Other):  # It has been tested already.
            self._page.select(targets[0])
            return
        self._clicked(
            "Testing", lambda job: run_tests(job, self._jobs, self._record, self._page, targets)
        )

    def _marker_picked(self, target: Any) -> None:
        # In a split, a test ends the editing, so there a series' marker is only selected.
        split = (
            self._settings.abilities.holds_back and not self._record.origin._structure.has_clusters
        )
        if split or isinstance(target, Other):
            self._page.picker.show(target)
            self._page.select(target)
        else:
            self._picked([target])
        self._page.picker.take_keys()

    def _reveal(self, job: Job) -> None:
        scene = self._record.plan().scene
        revealed = revelation(scene, raw=True, planned=self._record.planned(scene))
        assert revealed is not None
        with job.current():
            self._record.reveal()
            self._page.show_data(revealed)
            self._page.list_regions()
            self._page.takeaway.refresh()
            self._page.show_status()

    def _test_and_reveal(self, job: Job) -> None:
        run_tests(job, self._jobs, self._record, self._page, None)
        self._reveal(job)

    def _report(self, job: Job) -> str:
        record = self._record
        plan = record.plan()
        # A family of tests was fixed by its first, whatever has been seen since.
        made = (entry.plan for entry in record.entries if entry.plan.scene is record.scene)
        plan = next((each for each in made if not each.reason), plan)
        if not record.revealed:
            self._test_and_reveal(job)
        remark = ""
        if plan.reason and not plan.inquiry.guarantee.spoilt:
            remark = f"These tests are exploratory, because {plan.reason}. Treat them as leads."
        options = plan.scene.settings.options
        takeaway = self._page.takeaway
        return plan.inquiry.report(
            record.source,
            self._spell,
            takeaway.titles,
            options,
            remark,
            remove_season=takeaway.removes_season,
        )

    def _offer_report(self, job: Job) -> None:
        report = self._report(job)
        with job.current():
            self._page.takeaway.offer_report(report)


def _in_the_open(settings: Settings) -> Settings:
    rule = settings.stop if settings.stop._weighted else Search()
    if is_unknown(settings.sigma):
        settings = replace(settings, sigma=None)
    return replace(
        settings, guarantee="simultaneous", stop=rule, condition_on="model", alternative="greater"
    )
