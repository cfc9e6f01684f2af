"""The effects of known dates, and changes in the coefficients of a regression."""

from collections.abc import Callable
from functools import partial
from typing import Any

from numpy.random import Generator

import gsi_widgets as gsi
from tests.regression_cases import NOISES, ar1, intervened, relation

from ..paper.simulation import Record, Study
from ..speed.measure import print_table

_EFFECT = -3.0
_WHITE = NOISES["White"]
# The noise, and the covariates.
_RELATIONS: dict[str, tuple[Callable[..., Any], Callable[..., Any]]] = {
    "Both white": (_WHITE, _WHITE),
    "Both AR(1), 0.6": (ar1, ar1),
    "Both AR(1), 0.9": (partial(ar1, value=0.9), partial(ar1, value=0.9)),
    "Noise t, 3 degrees of freedom": (lambda rng, n: rng.standard_t(3, n), _WHITE),
    "Noise a slow walk": (NOISES["A slow walk under white noise"], ar1),
}


def _covered(noise: str, ends: bool, rng: Generator) -> Record:
    y, options, span = intervened(rng, noise, _EFFECT, ends=ends)
    found = gsi.detect(y, **options)
    row, slope = found.effects.iloc[0], found.coefficients.iloc[0]
    return {
        "effect": row["low"] <= _EFFECT <= row["high"],
        "total": row["total_low"] <= _EFFECT * (span.stop - span.start) <= row["total_high"],
        "coefficient": slope["low"] <= 0.8 <= slope["high"],
    }


def _claimed(noise: str, rng: Generator) -> Record:
    y, options, _ = intervened(rng, noise, 0.0, ends=bool(rng.integers(2)))
    found = gsi.detect(y, **options)
    return {
        "confirmed": found.events.query("planned")["confirmed"].item(),
        "effect": found.effects["pvalue"].item() <= 0.05,
    }


def effects(study: Study) -> None:
    """Count how often the intervals cover, and how often a date with no effect is claimed."""
    rows = []
    for noise in NOISES:
        shares = []
        for ends in (False, True):
            draw = partial(_covered, noise, ends)
            means = study.repeat(f"effect {noise} {ends}", draw, full=300, quick=1).mean()
            shares += [means["effect"], means["total"]]
        nulls = study.repeat(f"no effect {noise}", partial(_claimed, noise), full=1_000, quick=1)
        shares += [means["coefficient"], *nulls.mean()[["confirmed", "effect"]]]
        rows.append((noise, *(f"{own:.1%}" for own in shares)))
    covered = "Date: effect", "Total", "Period: effect", "Total", "Coefficient"
    print_table(("Noise", *covered, "No effect: confirmed", "p ≤ 0.05"), rows)


def _changed(name: str, errors: float, rng: Generator) -> Record:
    noise, covariate = _RELATIONS[name]
    y, table, at = relation(rng, errors, noise=noise, covariate=covariate)
    events = gsi.detect(y, covariates=table, change="coefficients").events
    near = events[(events["kind"] == "coefficients") & (abs(events["location"] - at) <= 10)]
    claims = {"break": events["confirmed"].any(), "any": (events["verdict"] != "unclear").any()}
    return claims | {"found": near["confirmed"].any()}


def changed_coefficients(study: Study) -> None:
    """Count the false claims, and the changes of 8 standard errors that are confirmed and dated."""
    rows = []
    for place, name in enumerate(_RELATIONS):
        nulls = study.repeat(f"steady {name}", partial(_changed, name, 0.0), full=300, quick=1)
        power = ""
        if place < 2:  # The size of the change is set for these noises.
            draws = study.repeat(f"split {name}", partial(_changed, name, 8.0), full=300, quick=1)
            power = f"{draws['found'].mean():.1%}"
        rows.append((name, *(f"{nulls[own].mean():.1%}" for own in ("break", "any")), power))
    claims = "No change: a break", "A shift or a break"
    print_table(("Noise and covariates", *claims, "Confirmed and dated"), rows)
