"""Say what `detect` assumed of the data."""

from ..._core.noise.model import Noise
from ..._core.results.assumptions import Assumptions
from ..._core.results.terms import Terms
from ..._core.structures.graph import GraphStructure
from ..._text import closed, counted, label_text, listing, number_text


def assumed_text(assumed: Assumptions, terms: Terms) -> str:
    """Return one sentence."""
    noise, structure, seasons = terms.noise, assumed.structure, assumed.seasons
    cycles = f"{'a season' if len(seasons) == 1 else 'seasons'} with {' and '.join(seasons)}"
    covariates = f"{counted(assumed.covariates, 'covariate')} (levels are at the mean of each)"
    aside = 0 if structure.has_clusters else len(assumed.outliers)
    scale = "a log scale" if structure.units.logged else assumed.scale.name
    parts = {
        scale: scale,
        cycles: seasons,
        f"{counted(assumed.holidays, 'holiday')} a year": assumed.holidays,
        covariates: assumed.covariates,
        "a swing whose size changes": assumed.swing_changes,
        "a steady drift": assumed.drifts,
        f"{counted(aside, 'outlier')} set aside": aside,
        "a spread that changes": assumed.spread_changes,
        "a spread that follows the season": assumed.spread_follows_season,
        "less weight for any outliers": structure.has_clusters and assumed.is_estimated,
        "rates that are surer where the exposure is larger": assumed.of_rates,
        "values that are often tied": noise.source == "tied",
    }
    held = [text for text, holds in parts.items() if holds]
    kind = _noise_text(assumed, terms)
    return f"Assumed: {', '.join([*held, kind])}, with {_sigma_text(assumed, noise)}."


def outliers_text(assumed: Assumptions) -> str:
    """List the outliers, if there are any."""
    if not len(assumed.outliers):
        return ""
    values, lead = assumed.outlier_values(), "Outliers, set aside"
    if isinstance(assumed.structure, GraphStructure):
        values.index = assumed.structure.titles[assumed.outliers]
        lead = "Outliers, given less weight"
    units = assumed.structure.units
    each = (
        f"{label_text(label)} ({number_text(units.among * value)}{units.among_text})"
        for label, value in values.items()
    )
    return closed(f"{lead}: {listing(each)}")


def newest_text(assumed: Assumptions | None) -> str:
    """Say so if the last points lie far out. They cannot be told from outliers yet."""
    if assumed is None or not (count := abs(assumed.newest)):
        return ""
    side = "above" if assumed.newest > 0 else "below"
    values = "value lies" if count == 1 else f"{count} values lie"
    return f"The newest {values} far {side} the rest, and may start a change."


def _sigma_text(assumed: Assumptions, noise: Noise) -> str:
    each = noise.source == "given" and noise.sizes is not None
    units, size = assumed.structure.units, number_text(noise.scale)
    if not units.logged:
        size = f"{number_text(units.among * noise.scale)}{units.among_text}"
    text = "the sigmas given" if each else f"sigma {size}"
    if assumed.scale.name:
        text += " at the median level"
    if assumed.of_rates:
        text += " on average"
    return text if noise.field is None else f"{text} between neighbours"


def _noise_text(assumed: Assumptions, terms: Terms) -> str:
    dynamics = assumed.dynamics
    if terms.noise.field is not None:
        return "noise that varies smoothly from place to place"
    if dynamics.momentum:
        return "noise that wanders smoothly, like a curve with no fixed course"
    if (dynamics.walks and not assumed.only_ar1) or dynamics.white:
        return f"noise that wanders{' slowly' * (dynamics.white > 3)}, like a random walk"
    if dynamics.value:
        return f"noise that wanders about a level (lag-1 correlation {dynamics.value:.2f})"
    if terms.may_wander and not assumed.only_ar1:
        return "independent noise, or noise that wanders slowly"
    return "independent noise"
