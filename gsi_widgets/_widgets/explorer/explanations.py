"""What each control does, in a line. None of it depends on the data."""

from ..._core.structures.base import Structure
from .captions import Caption

_KNOBS = {
    "rises": "Stops after this many poor steps in a row",
    "k": "Each model that you view costs the tests some power",
}


def knob_caption(field: str, tooltip: str) -> str:
    """Return the line for a field of a rule. The rule's own will do for most."""
    return _KNOBS.get(field, tooltip)


def setting_captions(structure: Structure) -> dict[str, Caption]:
    """Return the line for each setting, by the name of its control."""
    on_graph = structure.has_clusters
    things = "clusters" if on_graph else "changes"
    return {
        "rule": {
            "BIC": f"Adds {things} while the fit clearly gains",
            "EBIC": f"Stricter than BIC: fewer {things}",
            "AIC": f"Looser than BIC: more {things}",
            "Steps": "Takes that many steps of the lasso",
            "Size": f"Finds that many {things}, real or not",
            "Search": f"Seeks the {things} that fit best",
            "Given": f"The {things} were chosen by hand",
            None: f"How the {things} are chosen",
        },
        "declutter": (
            "Merges clusters of at most this many nodes"
            if on_graph
            else "Tests markers this close as one"
        ),
        "same_sign": "Never merges a marker that points up with one that points down",
        "sensitivity": f"Proposes more or fewer {things} to test",
        "contrast": {
            "segment": f"Compares whole {'clusters' if on_graph else 'segments'}: more power",
            "spike": "Compares only the points beside the change: less power, but about that spot",
        },
        "condition_on": {
            "model": "Allows for the models that you viewed. Exact, and the more powerful",
            "path": "Allows for every step to the model, as the paper does. Exact, with less power",
        },
        "alternative": {
            "greater": "Tests for a change in the direction that the model shows",
            "two-sided": "Tests for a change in either direction",
            "less": "Tests for a change against the direction that the model shows",
        },
        "level": "The confidence of each interval and verdict. Higher confirms less",
        "seed": "Draws the jitter. A new one makes tests exploratory",
        "sigma": {
            "Robust estimate": "The size of the noise, estimated from the data",
            "cv": "The size of the noise, estimated from points left out in turn",
            "unknown": "Needs no sigma, even on few points, if the model misses no change",
            None: "The noise's standard deviation, known from outside these data",
        },
        "correlation": {
            "None": "Takes each point's noise as independent of the last",
            "ar1": "Estimates the share of the noise that carries over",
            "AR(1), given": "The share of the noise that carries over, between -1 and 1",
            None: "How the noise at one point goes with that at another",
        },
        "noise": {
            "auto": (
                "Allows for smooth variation and outliers"
                if on_graph
                else "Slow swings may be chance"
            ),
            "ar1": "AR(1), so a lasting swing counts",
            "independent": "Slow swings count as changes",
        },
        "season": {
            "auto": "Allows for a season, if it finds one",
            "None": "Allows for no season",
            "Every so many points": "The length of one cycle, in points",
            None: "Allows for this season",
        },
        "log_scale": "Fits the logs",
        "covariates": "Takes out what they explain",
    }
