"""The lessons that count rejections."""

from typing import Any

import ipywidgets as widgets

from .._data.inputs.checks import whole_number
from .._selective.path.rules import AIC, BIC, Steps
from ._tally import Tally
from ._trials import (
    ANALYSTS,
    GUARANTEES,
    NAIVE_METHODS,
    guarantees_trial,
    naive_trial,
    peeking_trial,
)

_SLIDER: dict[str, Any] = {"continuous_update": False, "layout": {"width": "270px"}}
_NO_CHANGE = "There is no change, so a valid test rejects 5% of the time and follows the diagonal."
_TERMS = (
    "<b>Conditional</b> lets you see only the model, and promises each test. It spends "
    "the evidence "
    "that chose the model.<br><b>Simultaneous</b> lets you see everything, and promises "
    "all tests at "
    "once. It sets a high bar.<br><b>Split</b> lets you see a jittered copy, and "
    "promises each test. "
    "It tests on a fifth of the information.<br>"
)


def naive_pvalues(seed: int = 0) -> Tally:
    """Show why naive p-values lie, beside the exact ones under both conditionings.

    Each data set is unit Gaussian noise with one jump in the middle. The changepoint
    nearest the middle is tested.

    Parameters
    ----------
    seed : int, default 0

    Returns
    -------
    Tally
        A widget. Its ``pvalues`` is a DataFrame, and ``draw(count)`` adds data sets.
    """
    rules = [(repr(rule), rule) for rule in (Steps(1), Steps(2), Steps(4), AIC(), BIC())]
    controls = {
        "n": widgets.IntSlider(60, min=10, max=300, step=10, description="Points", **_SLIDER),
        "jump": widgets.FloatSlider(0, min=0, max=3, step=0.25, description="Jump", **_SLIDER),
        "rule": widgets.SelectionSlider(options=rules, index=1, description="Rule", **_SLIDER),
    }

    def meaning(settings: dict[str, Any]) -> str:
        if not settings["jump"]:
            return _NO_CHANGE
        return (
            "There is a change, so more rejections are better, but only for a test that keeps to "
            "5% when the jump is 0."
        )

    title = "Why naive p-values lie"
    return Tally(title, NAIVE_METHODS, naive_trial, controls, meaning, whole_number(seed, "seed"))


def peeking(seed: int = 0) -> Tally:
    """Show what peeking costs, even to an analyst who uses the exact test.

    Three analysts get the same pure noise and the same final model. One sees the fit and
    tests its most striking change. Two move the slider up from one step and test the
    changepoint that appeared first; only one of them conditions on the models viewed.

    Parameters
    ----------
    seed : int, default 0

    Returns
    -------
    Tally
        As for `naive_pvalues`.
    """
    controls = {
        "n": widgets.IntSlider(60, min=20, max=300, step=10, description="Points", **_SLIDER),
        "steps": widgets.IntSlider(5, min=1, max=10, description="Steps", **_SLIDER),
    }
    title, seed = "The cost of peeking", whole_number(seed, "seed")
    return Tally(title, ANALYSTS, peeking_trial, controls, lambda _: _NO_CHANGE, seed)


def guarantees(seed: int = 0) -> Tally:
    """Put the three guarantees side by side, on the same draws.

    Each data set is unit Gaussian noise with one jump in the middle. The conditional and the
    split analysts take some steps of the path, and test the change nearest the middle. The
    simultaneous one looks at the data, and tests the most striking change of a keen search.

    Parameters
    ----------
    seed : int, default 0

    Returns
    -------
    Tally
        As for `naive_pvalues`.
    """
    controls = {
        "n": widgets.IntSlider(60, min=20, max=300, step=10, description="Points", **_SLIDER),
        "jump": widgets.FloatSlider(0, min=0, max=3, step=0.25, description="Jump", **_SLIDER),
        "steps": widgets.IntSlider(3, min=1, max=10, description="Steps", **_SLIDER),
    }

    def meaning(settings: dict[str, Any]) -> str:
        if settings["jump"]:
            return f"{_TERMS}There is a change, so more rejections are better."
        return f"{_TERMS}There is no change, so none may reject more than 5% of the time."

    return Tally(
        "Three guarantees",
        GUARANTEES,
        guarantees_trial,
        controls,
        meaning,
        whole_number(seed, "seed"),
    )
