"""The explorer: it keeps the traits, the page and the record in step."""

import copy
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import ipywidgets as widgets
import pandas as pd
import traitlets

from .._api.problem import Problem
from .._api.selection import Selection
from .._detectors.menu import offers
from .._exploration.export import record_code, record_csv
from .._exploration.record import Record
from .._exploration.revelation import revelation
from .._exploration.settings import NAMES, Settings, same
from .._guarantees.result import Result
from .batch import run_tests
from .closing import close_all
from .controls import Controls
from .jobs import Job, Jobs
from .page import Page
from .view import OnPick, View

_DRAWING = "Finding the model"


class _Copied(traitlets.Any):
    """A trait that takes and gives copies, so that an edit in place cannot bypass the tests."""

    def get(self, obj: traitlets.HasTraits, cls: Any = None) -> Any:
        return copy.deepcopy(super().get(obj, cls))

    def validate(self, obj: traitlets.HasTraits, value: Any) -> Any:
        return copy.deepcopy(value)


class Explorer(widgets.VBox):
    """A blind, clickable view of a problem. Get one from `explore`.

    Attributes
    ----------
    stop, sigma, correlation, declutter, same_sign, contrast, condition_on, alternative, level
        The settings, as in `explore`. They are traits: setting one redraws the page before
        it returns, and moving a control sets one. A value that fails is raised and undone.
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

    def __init__(
        self, problem: Problem, settings: Settings, make_view: Callable[[OnPick], View]
    ) -> None:
        self._record, self._jobs = Record(problem), Jobs()
        self._settings = self._wanted = settings
        self._controls = Controls(problem._structure, offers(problem._sample), self._edited)
        view = make_view(lambda target: self._picked([target]))
        self._page = page = Page(self._record, view, self._controls, self._jobs.widget)
        super().__init__(page.children)
        self.add_class("gsi")
        self._show_settings()
        self.observe(self._trait_set, NAMES)
        page.test.on_click(lambda _: self._picked([page.choices.value]))
        page.test_all.on_click(lambda _: self._picked(None))
        page.reveal.on_click(lambda _: self._clicked("Revealing the data", self._reveal))
        self._jobs.start(_DRAWING, self._drawing(settings))

    @property
    def results(self) -> pd.DataFrame:
        """The tests made, with their settings, a ``planned`` column, and the ``reason`` if not."""
        return self._record.table()

    @property
    def code(self) -> str:
        """Python that reproduces every test made, with the models that it accounted for."""
        return record_code(self._record)

    def to_csv(self) -> str:
        """Return `results` as the download gives it, with no cell that could run as a formula."""
        return record_csv(self._record)

    @property
    def selection(self) -> Selection:
        """The model on show, accounting for the models viewed."""
        self._await_drawing()
        with self._jobs.lock:
            return self._record.plan().selection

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
                [selection._target(target, label)],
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

    def close(self) -> None:
        """Stop any work, and close the widget with all its parts."""
        if self.comm is not None and hasattr(self, "_page"):
            self._jobs.stop()
            close_all([*self.children, self.layout, *self._page.view.spares()])
        super().close()

    def _compromise(self, reason: str) -> None:
        with self._jobs.lock:
            self._record.compromise(reason)
            self._page.show_status()

    def _is_drawing(self) -> bool:
        job = self._jobs.active
        return job is not None and job.label == _DRAWING

    def _await_drawing(self) -> None:
        if self._is_drawing():
            self._jobs.wait()

    def _edited(self, edit: Callable[[Settings], Settings]) -> None:
        """Follow a control. The edit builds on any settings that are still being drawn."""
        with self._jobs.guard():
            try:
                settings = edit(self._wanted)
            except ValueError:
                self._controls.show(self._wanted)
                raise
            self._jobs.start(_DRAWING, self._drawing(settings))

    def _trait_set(self, change: dict[str, Any]) -> None:
        name, value = change["name"], change["new"]
        if same(value, getattr(self._settings, name)):
            return
        self._await_drawing()

        def work(job: Job) -> None:
            job.on_stop = self._show_settings
            self._drawing(replace(self._settings, **{name: value}))(job)

        self._jobs.run(_DRAWING, work)

    def _drawing(self, settings: Settings) -> Callable[[Job], None]:
        def work(job: Job) -> None:
            record = self._record
            with job.current():
                self._wanted = settings
                if record.scene is None:
                    self._settings = settings  # There is no picture to fall back to.
                job.on_stop = self._show_settings
                self._controls.show(settings)
            scene = record.prepare(settings)
            drawable = scene.choice.model is not None
            revealed = revelation(record.problem, scene) if record.revealed and drawable else None
            with job.current():
                record.show(scene)
                self._settings = settings
                self._page.show_scene(revealed)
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
        self._clicked(
            "Testing", lambda job: run_tests(job, self._jobs, self._record, self._page, targets)
        )

    def _reveal(self, job: Job) -> None:
        revealed = revelation(self._record.problem, self._record.plan().scene)
        with job.current():
            self._record.reveal()
            self._page.show_data(revealed)
            self._page.show_status()
