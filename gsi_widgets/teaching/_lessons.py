"""The two lessons that count rejections."""

from typing import Any

import ipywidgets as widgets

from .._detectors.path.rules import AIC, BIC, Steps
from .._inputs.checks import whole_number
from ._tally import Tally
from ._trials import ANALYSTS, NAIVE_METHODS, naive_trial, peeking_trial

_SLIDER: dict[str, Any] = {"continuous_update": False, "layout": {"width": "270px"}}
_NO_CHANGE = "There is no change, so a valid test rejects 5% of the time and follows the diagonal."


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
